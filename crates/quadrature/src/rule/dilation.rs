//! Areal rules by dilation: `∬ f = ∮ (∫₀¹ f(αx) α dα) x × ds`, with `x` taken from a centre.
//!
//! A *spoke* runs from the centre to a point of the boundary. The inner integral is along a spoke,
//! and every spoke takes the same rule. So the nodes lie on *rings*: copies of the boundary rule,
//! each shrunk by one `α`. Where a spoke leaves the shape and comes back, the signs of `x × ds`
//! cancel what lies outside.
//!
//! A small ring crosses fewer cycles than a large one. So the range of `α` is cut into *tiers*, and
//! each tier has its own boundary rule as the template of its rings.

use std::sync::Arc;

use arago_numerics::{Cancellation, gauss_legendre};

use super::boundary::BoundaryRule;
use super::fractal;
use super::node::BoundaryNode;
use super::order::Resolution;
use super::patch::{Patch, Template, TemplateNode, push_ring};
use super::periodic::PeriodicCurve;
use super::storage::{VALUES_PER_CHECK, push_mapped, push_tabulated, reserve};
use crate::band::Band;
use crate::error::Error;
use crate::geometry::{Bounds, Point};
use crate::shape::Shape;

/// A template is made for the largest ring of its tier, which wastes about 1/`TIERS` of the nodes.
const TIERS: usize = 32;
/// Past this many boundary nodes, most are there for the corners, and every ring needs them.
const MOST_NODES_FOR_TIERS: f64 = 2e5;
/// The tiers of such a boundary.
const FEWEST_TIERS: usize = 2;
/// Spokes are measured to a polygon that is this close to the boundary, over the shape's size.
const POLYGON_DEVIATION: f64 = 1e-4;
/// A factor on the cycles along a spoke, since the boundary may lie beyond that polygon.
const CYCLES_MARGIN: f64 = 1.001;
/// Cycles that are added along a spoke, for the factor `α` of the integrand.
const SPARE_CYCLES: f64 = 0.3;

/// Into how many tiers the rings of a boundary with so many nodes are cut.
pub(super) fn tier_count(boundary_nodes: f64) -> usize {
    if boundary_nodes < MOST_NODES_FOR_TIERS {
        TIERS
    } else {
        FEWEST_TIERS
    }
}

/// The rule that resolves `band`.
pub(super) fn patches(
    shape: &Shape,
    band: &Band,
    e_folds: f64,
    cancellation: &Cancellation,
) -> Result<Vec<Patch>, Error> {
    let region = BoundaryRule::region(shape, band);
    let spokes = easiest_spokes(shape, band, region, cancellation)?;
    let templates = templates(shape, band, spokes.center, e_folds, cancellation)?;

    // The nodes of a fractal may lie beyond the polygon, and their spokes are longer by that much.
    let overhang = fractal::overhang(shape, band);
    let cycles = spokes.most_cycles + 2.0 * overhang * band.highest(region).norm();
    let longest = spokes.longest + overhang;
    // The worst spoke, taken as a segment of unit length.
    let along_spoke = Resolution {
        frequency: CYCLES_MARGIN * cycles + SPARE_CYCLES,
        chirp: band.chirp.abs() * longest * longest,
        e_folds,
    };
    let radial = along_spoke.segment_rule(0.5);
    rings(&templates, spokes.center, &radial, cancellation)
}

/// The rule with `along` nodes on each of `radial` rings, about the origin of the shape's frame.
pub(super) fn patches_with_counts(
    shape: &Shape,
    along: usize,
    radial: usize,
    cancellation: &Cancellation,
) -> Result<Vec<Patch>, Error> {
    let center = shape.frame.point(Point::ZERO);
    let boundary = BoundaryRule::with_count_cancellable(shape, along, cancellation)?;
    let mut template = Vec::new();
    push_boundary(&mut template, &boundary, center, cancellation)?;
    let templates = [Arc::new(template)];
    rings(&templates, center, &gauss_legendre(radial), cancellation)
}

/// The worst of the spokes from one centre.
struct Spokes {
    center: Point,
    most_cycles: f64,
    longest: f64,
}

impl Spokes {
    fn measure(
        center: Point,
        polygons: &[Vec<Point>],
        band: &Band,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let mut most_cycles = 0.0f64;
        let mut longest = 0.0f64;
        for vertices in polygons.iter().flat_map(|all| all.chunks(VALUES_PER_CHECK)) {
            cancellation.check()?;
            for &end in vertices {
                // The local frequency is linear along a spoke, so it is highest at one end.
                let spoke = end - center;
                let cycles = band.along(center, spoke).max(band.along(end, spoke));
                most_cycles = most_cycles.max(cycles);
                longest = longest.max(spoke.norm());
            }
        }
        Ok(Self {
            center,
            most_cycles,
            longest,
        })
    }
}

/// The spokes from the middle of `region`, or from the origin of the shape's frame if that lies in
/// the region and takes fewer rings.
fn easiest_spokes(
    shape: &Shape,
    band: &Band,
    region: Bounds,
    cancellation: &Cancellation,
) -> Result<Spokes, Error> {
    let deviation = POLYGON_DEVIATION * shape.bounds().size().norm();
    let polygons = shape.polygons_within_cancellable(deviation, cancellation)?;
    let from_middle = Spokes::measure(region.center(), &polygons, band, cancellation)?;
    let origin = shape.frame.point(Point::ZERO);
    if region.overlaps(Bounds::around([origin])) {
        let from_origin = Spokes::measure(origin, &polygons, band, cancellation)?;
        if from_origin.most_cycles < from_middle.most_cycles {
            return Ok(from_origin);
        }
    }
    Ok(from_middle)
}

/// The template of each tier, from the smallest rings to the largest.
fn templates(
    shape: &Shape,
    band: &Band,
    center: Point,
    e_folds: f64,
    cancellation: &Cancellation,
) -> Result<Vec<Template>, Error> {
    let tiers = tier_count(BoundaryRule::estimate(shape, band));
    let scales: Vec<f64> = (1..=tiers).map(|tier| tier as f64 / tiers as f64).collect();
    let mut templates = vec![Vec::new(); tiers];

    // Smooth closed loops take the trapezoid rule, which needs fewer nodes than Gauss panels.
    let mut other_pieces = Vec::new();
    for pieces in shape.loops() {
        cancellation.check()?;
        let Some(curve) = PeriodicCurve::new(pieces) else {
            other_pieces.extend(pieces);
            continue;
        };
        let counts = curve.counts(band, center, &scales, e_folds);
        for (template, count) in templates.iter_mut().zip(counts) {
            let node = |index| template_node(&curve.trapezoid_node(index, count), center);
            push_tabulated(template, count, cancellation, node)?;
        }
    }

    let region = BoundaryRule::region(shape, band);
    for (template, &scale) in templates.iter_mut().zip(&scales) {
        let shrunk_region = region.mapped(scale, center * (1.0 - scale));
        let resolution = Resolution::new(band, shrunk_region, e_folds).before_scaling(scale);
        let pieces = other_pieces.iter().copied();
        let boundary = BoundaryRule::on_pieces(pieces, resolution, cancellation)?;
        push_boundary(template, &boundary, center, cancellation)?;
    }
    Ok(templates.into_iter().map(Arc::new).collect())
}

fn push_boundary(
    template: &mut Vec<TemplateNode>,
    boundary: &BoundaryRule,
    center: Point,
    cancellation: &Cancellation,
) -> Result<(), Error> {
    reserve(template, boundary.node_count())?;
    for run in &boundary.runs {
        push_mapped(template, run, cancellation, |node| {
            template_node(node, center)
        })?;
    }
    Ok(())
}

fn template_node(node: &BoundaryNode, center: Point) -> TemplateNode {
    let offset = node.position - center;
    TemplateNode {
        offset,
        weight: offset.cross(node.weight),
    }
}

/// One ring for each node of `radial`, which is a rule on `[−1, 1]`.
fn rings(
    templates: &[Template],
    center: Point,
    radial: &[(f64, f64)],
    cancellation: &Cancellation,
) -> Result<Vec<Patch>, Error> {
    let mut patches = Vec::new();
    for (s, radial_weight) in radial {
        let scale = (1.0 + s) / 2.0;
        let template = &templates[(scale * templates.len() as f64) as usize];
        // α dα, where dα = ds/2.
        let weight = scale * radial_weight / 2.0;
        push_ring(&mut patches, template, center, scale, weight, cancellation)?;
    }
    Ok(patches)
}
