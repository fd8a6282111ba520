//! Errors of an edge, along its outward normal.
//!
//! Positions are radii on a petal, and lengths along any other outline.

use super::kind::Dimension::{Angle, Length, Number};
use super::kind::{Kind, Scope, numbers, optional, required};
use crate::deformation::Deformation;
use crate::selection::Selection;
use crate::term::{Displacement, Profile};

/// The edge is fitted anew through every cycle of a ripple, so their number bounds the work.
const MOST_CYCLES: f64 = 1e4;

fn displace(deformation: &mut Deformation, selection: Selection, profile: Profile) {
    let displacement = Displacement { selection, profile };
    deformation.displacements.push(displacement);
}

pub(super) const OFFSET: Kind = Kind {
    name: "edge-offset",
    scope: Scope::Edge,
    parameters: &[required("distance", Length)],
    apply: |deformation, selection, values| {
        let [distance] = numbers(values);
        displace(deformation, selection, Profile::Offset(distance));
        Ok(())
    },
};

pub(super) const RIPPLE: Kind = Kind {
    name: "edge-ripple",
    scope: Scope::Edge,
    parameters: &[
        required("amplitude", Length),
        required("cycles", Number),
        optional("phase", Angle),
    ],
    apply: |deformation, selection, values| {
        let [amplitude, cycles, phase] = numbers(values);
        if cycles.abs() > MOST_CYCLES {
            return Err(format!("has {cycles} cycles; the limit is {MOST_CYCLES}"));
        }
        let ripple = Profile::Ripple {
            amplitude,
            cycles,
            phase,
        };
        displace(deformation, selection, ripple);
        Ok(())
    },
};

pub(super) const NOTCH: Kind = Kind {
    name: "notch",
    scope: Scope::Edge,
    parameters: &[
        required("position", Length),
        required("width", Length),
        required("depth", Length),
    ],
    apply: |deformation, selection, values| {
        let [position, width, depth] = numbers(values);
        // A random width may fall below zero, and that trial then has no notch.
        let half_width = 0.5 * width.max(0.0);
        let notch = Profile::Segment {
            start: position - half_width,
            end: position + half_width,
            distance: -depth,
        };
        displace(deformation, selection, notch);
        Ok(())
    },
};
