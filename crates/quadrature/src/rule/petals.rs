//! The areal rule of an ideal starshade: a disc, and Gauss nodes across each petal at each radius.
//!
//! The radii are those of a boundary rule on one edge of one petal. At each, a petal is an arc from
//! `−half_angle` to `half_angle`, and the element of area is `r dr dθ`.

use std::f64::consts::TAU;
use std::sync::Arc;

use arago_numerics::Cancellation;

use super::node::BoundaryNode;
use super::order::Resolution;
use super::panels::push_panels;
use super::patch::{Arcs, Patch};
use super::storage::push_mapped;
use super::{counted, dilation};
use crate::band::Band;
use crate::error::Error;
use crate::geometry::Transform;
use crate::shape::Shape;
use crate::shape::span::MAX_TERMS;
use crate::shape::starshade::Petals;

/// An edge's angle below this many radians has wrapped around from beyond π. A lone petal may span
/// a whole turn, and its spline a little more.
const WRAPPED_ANGLE: f64 = -2.0;

/// The rule that resolves `band`.
pub(super) fn patches(
    shape: &Shape,
    petals: &Petals,
    band: &Band,
    e_folds: f64,
    cancellation: &Cancellation,
) -> Result<Vec<Patch>, Error> {
    // The petals are described in the frame that they were built in.
    let stretch = shape.frame.stretch();
    let resolution = Resolution::new(band, shape.bounds(), e_folds).before_scaling(stretch);

    // A line of nodes at a fixed fraction of the petal's width bends less than the edge, so the
    // edge sets the radii. The weight is the half-angle, which varies as the edge does over the
    // petal's own width: a tenth of a cycle for each petal, across the shape, allows for that.
    let for_weight = petals.count as f64 / (10.0 * shape.bounds().size().norm() / stretch);
    let along_edge = Resolution {
        frequency: resolution.frequency + for_weight,
        ..resolution
    };
    let mut edge = Vec::new();
    for span in petals.edge.spans() {
        push_panels(&mut edge, &span, along_edge, cancellation)?;
    }

    let mut patches = match central_disc(shape, petals)? {
        Some(disc) => dilation::patches(&disc, band, e_folds, cancellation)?,
        None => Vec::new(),
    };
    let order = |radius, half_angle| arc_order(resolution, radius, half_angle);
    push_arcs(&mut patches, shape, petals, &edge, cancellation, order)?;
    Ok(patches)
}

/// The rule with `across` nodes across a petal at each of `radial` radii.
pub(super) fn patches_with_counts(
    shape: &Shape,
    petals: &Petals,
    across: usize,
    radial: usize,
    cancellation: &Cancellation,
) -> Result<Vec<Patch>, Error> {
    // A ring of the disc gets three tenths of the nodes that a ring across the petals has.
    let around = (3 * petals.count * across / 10).max(1);
    let mut patches = match central_disc(shape, petals)? {
        Some(disc) => dilation::patches_with_counts(&disc, around, radial, cancellation)?,
        None => Vec::new(),
    };
    let edge = counted::on_starshade_piece(petals, &petals.edge, radial, cancellation)?;
    let order = |_, _| across;
    push_arcs(&mut patches, shape, petals, &edge, cancellation, order)?;
    Ok(patches)
}

fn central_disc(shape: &Shape, petals: &Petals) -> Result<Option<Shape>, Error> {
    if petals.has_disc && petals.inner > 0.0 {
        let disc = Shape::disc(petals.inner)?;
        Ok(Some(disc.transformed(shape.frame)?))
    } else {
        Ok(None)
    }
}

/// The Gauss nodes that an arc needs.
fn arc_order(resolution: Resolution, radius: f64, half_angle: f64) -> usize {
    // The Chebyshev terms of an arc are Bessel functions, at most 2r(θ/2)ᵐ/m!.
    let mut amplitudes = [0.0; MAX_TERMS - 1];
    let mut bound = 2.0 * radius;
    for (m, amplitude) in (1..).zip(&mut amplitudes) {
        bound *= half_angle / (2.0 * f64::from(m));
        *amplitude = bound;
    }
    if half_angle > 0.0 {
        resolution.order(&amplitudes)
    } else {
        0
    }
}

/// Appends a patch for each node on the `edge` of petal 0, with `order(radius, half_angle)` nodes
/// across each petal.
fn push_arcs(
    patches: &mut Vec<Patch>,
    shape: &Shape,
    petals: &Petals,
    edge: &[BoundaryNode],
    cancellation: &Cancellation,
    order: impl Fn(f64, f64) -> usize,
) -> Result<(), Error> {
    let frame_of_petal = |index| petals.turn(index).then(shape.frame);
    let frames: Arc<[Transform]> = (0..petals.count).map(frame_of_petal).collect();
    let area_scale = shape.frame.determinant().abs();
    push_mapped(patches, edge, cancellation, |node| {
        let radius = node.position.norm();
        let angle = node.position.y.atan2(node.position.x);
        let lost_turn = if angle < WRAPPED_ANGLE { TAU } else { 0.0 };
        let half_angle = angle + lost_turn;
        // r·dr is x·ds.
        let r_dr = node.position.dot(node.weight);
        Patch::Arcs(Arcs {
            frames: Arc::clone(&frames),
            radius,
            half_angle,
            order: order(radius, half_angle.abs()),
            weight: r_dr * half_angle * area_scale,
        })
    })
}
