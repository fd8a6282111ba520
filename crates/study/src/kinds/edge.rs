//! Errors of an edge, along its outward normal. Places are radii on a petal, and lengths along any other outline.

use super::Dimension::{Angle, Length, Number};
use super::{Kind, Scope, Target, optional, required};
use crate::displacement::Displacement;
use crate::draft::Draft;

const MOST_CYCLES: f64 = 1e4;

fn displace(draft: &mut Draft, target: Target, displacement: Displacement) -> Result<(), String> {
    draft.displacements.push((target, displacement));
    Ok(())
}

pub(super) const OFFSET: Kind = Kind {
    name: "edge-offset",
    scope: Scope::Edge,
    parameters: &[required("distance", Length)],
    apply: |draft, target, values| displace(draft, target, Displacement::Offset(values[0])),
};

pub(super) const RIPPLE: Kind = Kind {
    name: "edge-ripple",
    scope: Scope::Edge,
    parameters: &[
        required("amplitude", Length),
        required("cycles", Number),
        optional("phase", Angle),
    ],
    apply: |draft, target, values| {
        if values[1].abs() > MOST_CYCLES {
            return Err(format!(
                "has {} cycles; the limit is {MOST_CYCLES}",
                values[1]
            ));
        }
        displace(
            draft,
            target,
            Displacement::Ripple {
                amplitude: values[0],
                cycles: values[1],
                phase: values[2],
            },
        )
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
    apply: |draft, target, values| {
        let ends = [-0.5, 0.5].map(|side| values[0] + side * values[1].max(0.0));
        displace(
            draft,
            target,
            Displacement::Segment {
                ends,
                distance: -values[2],
            },
        )
    },
};
