//! Areal rules by dilation: `∬ f = ∮ (∫₀¹ f(αx) α dα) x × ds`.

use std::sync::Arc;

use arago_numerics::gauss_legendre;

use super::areal::Patch;
use super::boundary::{BoundaryNode, BoundaryRule};
use super::fractal;
use super::order::Resolution;
use super::periodic::Curve;
use crate::{Band, Bounds, Error, Point, Shape};

/// Rings share this many boundary rules, each made for the largest of its rings. That wastes about 1/LEVELS.
const LEVELS: usize = 32;
/// Past this many nodes, most are there for the corners, and every ring needs them.
const MOST_NODES_FOR_LEVELS: f64 = 2e5;
const PATCH_NODES: usize = 1 << 14;

type Template = Arc<[(Point, f64)]>;

fn template<'a>(nodes: impl Iterator<Item = &'a BoundaryNode>, center: Point) -> Template {
    nodes
        .map(|node| {
            (
                node.position - center,
                (node.position - center).cross(node.weight),
            )
        })
        .collect()
}

pub(super) fn ring(
    template: &Template,
    center: Point,
    scale: f64,
    weight: f64,
) -> impl Iterator<Item = Patch> {
    let ranges = (0..template.len())
        .step_by(PATCH_NODES)
        .map(|start| start..template.len().min(start + PATCH_NODES));
    ranges.map(move |range| Patch::Ring {
        template: template.clone(),
        range,
        center,
        scale,
        weight,
    })
}

/// One ring for each node of `radial`, a rule on `[−1, 1]`. The templates go from the smallest rings to the largest.
fn rings(templates: &[Template], center: Point, radial: &[(f64, f64)]) -> Vec<Patch> {
    let rings = radial.iter().flat_map(|(s, weight)| {
        let scale = (1.0 + s) / 2.0;
        ring(
            &templates[(scale * templates.len() as f64) as usize],
            center,
            scale,
            scale * weight / 2.0,
        )
    });
    rings.collect()
}

pub(super) fn patches_with_counts(
    shape: &Shape,
    along: usize,
    radial: usize,
) -> Result<Vec<Patch>, Error> {
    let center = shape.frame.point(Point::ZERO);
    Ok(rings(
        &[template(
            BoundaryRule::with_count(shape, along)?.nodes(),
            center,
        )],
        center,
        &gauss_legendre(radial),
    ))
}

pub(super) fn patches(shape: &Shape, band: &Band, digits: f64) -> Vec<Patch> {
    let (bounds, outline) = (
        BoundaryRule::region(shape, band),
        shape.polygons_within(1e-4 * shape.bounds().size().norm()),
    );
    // The most cycles along a spoke, and the longest spoke. Rings shrink toward the centre that needs fewer of them.
    let spokes = |center: Point| {
        let spoke = |&end: &Point| {
            [
                band.along(center, end - center)
                    .max(band.along(end, end - center)),
                (end - center).norm(),
            ]
        };
        (
            center,
            outline
                .iter()
                .flatten()
                .map(spoke)
                .fold([0.0f64; 2], |most, own| {
                    [most[0].max(own[0]), most[1].max(own[1])]
                }),
        )
    };
    let (middle, origin) = (spokes(bounds.center()), shape.frame.point(Point::ZERO));
    let inside = Some(origin).filter(|&origin| bounds.overlaps(Bounds::around([origin])));
    let (center, [cycles, longest]) = inside
        .map(spokes)
        .filter(|own| own.1[0] < middle.1[0])
        .unwrap_or(middle);
    let levels = if BoundaryRule::estimate(shape, band) < MOST_NODES_FOR_LEVELS {
        LEVELS
    } else {
        2
    };
    let scales: Vec<f64> = (1..=levels)
        .map(|level| level as f64 / levels as f64)
        .collect();

    let (mut nodes, mut panelled) = (vec![Vec::new(); levels], Vec::new());
    for pieces in &shape.loops {
        match Curve::new(pieces) {
            Some(curve) => nodes
                .iter_mut()
                .zip(curve.counts(band, center, &scales, digits))
                .for_each(|(nodes, count)| nodes.extend(curve.trapezoid(count))),
            None => panelled.extend(pieces),
        }
    }
    let at_level = |(nodes, &scale): (&Vec<BoundaryNode>, &f64)| {
        let shrunk = Resolution::new(band, bounds.mapped(scale, center * (1.0 - scale)), digits);
        let resolution = Resolution {
            frequency: shrunk.frequency * scale,
            chirp: shrunk.chirp * scale * scale,
            digits,
        };
        template(
            nodes
                .iter()
                .chain(BoundaryRule::on_pieces(panelled.iter().copied(), resolution).nodes()),
            center,
        )
    };
    let templates: Vec<Template> = nodes.iter().zip(&scales).map(at_level).collect();

    // The worst spoke, taken as a segment of unit length.
    let overhang = fractal::overhang(shape, band);
    let (cycles, longest) = (
        cycles + 2.0 * overhang * band.highest(bounds).norm(),
        longest + overhang,
    );
    let spoke = Resolution {
        frequency: 1.001 * cycles + 0.3,
        chirp: band.chirp.abs() * longest * longest,
        digits,
    };
    rings(&templates, center, &spoke.segment_rule(0.5))
}
