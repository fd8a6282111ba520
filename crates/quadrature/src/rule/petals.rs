//! The rules of an ideal starshade: a disc, and Gauss nodes across each petal at each radius.

use std::sync::Arc;

use arago_numerics::gauss_legendre;

use super::areal::Patch;
use super::boundary::{BoundaryNode, push_gauss};
use super::dilation;
use super::order::Resolution;
use crate::error::require;
use crate::shape::path::Path;
use crate::shape::span::MAX_TERMS;
use crate::shape::starshade::Petals;
use crate::{Band, Error, Piece, Shape, Transform};

/// Nodes on a tip or a gap, when the counts are given by hand.
const ARC_NODES: usize = 4;

/// Gauss nodes over the whole length of a piece that is a petal edge. Other pieces are arcs.
pub(super) fn edge_nodes(petals: &Petals, piece: &Piece, count: usize) -> Vec<BoundaryNode> {
    let mut nodes = Vec::new();
    match &*piece.path {
        Path::Smooth(edge) if Arc::ptr_eq(&piece.path, &petals.edge.path) => {
            let half = (edge.breaks[edge.breaks.len() - 1] - edge.breaks[0]) / 2.0;
            nodes.extend(gauss_legendre(count).iter().map(|&(s, weight)| {
                let (position, velocity) =
                    edge.at(edge.breaks[0] + half * (1.0 + s), &piece.transform);
                BoundaryNode {
                    position,
                    weight: velocity * weight * if piece.is_reversed() { -half } else { half },
                }
            }));
        }
        _ => piece
            .spans()
            .for_each(|span| push_gauss(&mut nodes, &span, ARC_NODES)),
    }
    nodes
}

/// One arc of nodes for each node on the edge of petal 0, with `order(radius, half_angle)` across.
fn arcs(
    shape: &Shape,
    petals: &Petals,
    edge: &[BoundaryNode],
    order: impl Fn(f64, f64) -> usize,
) -> Vec<Patch> {
    let frames: Arc<[Transform]> = (0..petals.count)
        .map(|index| petals.turn(index).then(shape.frame))
        .collect();
    let arc = |&BoundaryNode { position, weight }: &BoundaryNode| {
        let (radius, mut half_angle) = (position.norm(), position.y.atan2(position.x));
        // A lone petal may span a whole turn, and its spline a little more.
        half_angle += if half_angle < -2.0 {
            std::f64::consts::TAU
        } else {
            0.0
        };
        // r·dr is x·ds.
        let weight = position.dot(weight) * half_angle * shape.frame.determinant().abs();
        Patch::Arcs {
            frames: frames.clone(),
            radius,
            half_angle,
            order: order(radius, half_angle.abs()),
            weight,
        }
    };
    edge.iter().map(arc).collect()
}

fn disc(shape: &Shape, petals: &Petals) -> Result<Option<Shape>, Error> {
    (petals.has_disc && petals.inner > 0.0)
        .then(|| Shape::disc(petals.inner)?.transformed(shape.frame))
        .transpose()
}

pub(super) fn patches(
    shape: &Shape,
    petals: &Petals,
    band: &Band,
    digits: f64,
) -> Result<Vec<Patch>, Error> {
    let (outer, stretch) = (
        Resolution::new(band, shape.bounds(), digits),
        shape.frame.stretch(),
    );
    let resolution = Resolution {
        frequency: outer.frequency * stretch,
        chirp: outer.chirp * stretch * stretch,
        digits,
    };
    // A line of nodes at a fixed fraction of the petal's width bends less than the edge, so the edge sets
    // the radii. The weight is the half-angle, which varies as the edge does over the petal's own width.
    let along = Resolution {
        frequency: resolution.frequency
            + petals.count as f64 / (10.0 * shape.bounds().size().norm() / stretch),
        ..resolution
    };
    let mut edge = Vec::new();
    petals
        .edge
        .spans()
        .for_each(|span| along.panels(&span, |part, _, order| push_gauss(&mut edge, part, order)));

    let across = |radius: f64, half_angle: f64| {
        // The Chebyshev terms of an arc are Bessel functions, at most 2r(θ/2)ᵐ/m!.
        let mut term = 2.0 * radius;
        let terms: [f64; MAX_TERMS - 1] = std::array::from_fn(|m| {
            term *= half_angle / (2.0 * (m + 1) as f64);
            term
        });
        if half_angle > 0.0 {
            resolution.order(&terms)
        } else {
            0
        }
    };
    let mut patches =
        disc(shape, petals)?.map_or_else(Vec::new, |disc| dilation::patches(&disc, band, digits));
    patches.extend(arcs(shape, petals, &edge, across));
    Ok(patches)
}

pub(super) fn patches_with_counts(
    shape: &Shape,
    petals: &Petals,
    across: usize,
    radial: usize,
) -> Result<Vec<Patch>, Error> {
    require(
        (1..=100_000).contains(&across),
        "number of nodes across a petal",
        across as f64,
        "from 1 to 100000",
    )?;
    let around = (3 * petals.count * across / 10).max(1);
    let mut patches = disc(shape, petals)?.map_or(Ok(Vec::new()), |disc| {
        dilation::patches_with_counts(&disc, around, radial)
    })?;
    patches.extend(arcs(
        shape,
        petals,
        &edge_nodes(petals, &petals.edge, radial),
        |_, _| across,
    ));
    Ok(patches)
}
