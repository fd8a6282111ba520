//! Errors of the shape as a whole.

use arago_fresnel::Point;

use super::Dimension::{Angle, Length, Number};
use super::{Dimension, Kind, Scope, optional, required, stretch};
use crate::draft::Pose;

/// A shape that is tilted further is seen nearly edge on.
const MOST_TILT: f64 = 1.4;

pub(super) const PINHOLE: Kind = Kind {
    name: "pinhole",
    scope: Scope::Whole,
    parameters: &[
        required("center", Dimension::Point),
        required("radius", Length),
    ],
    apply: |draft, _, values| {
        draft
            .holes
            .extend((values[2] > 0.0).then_some((Point::new(values[0], values[1]), values[2])));
        Ok(())
    },
};

pub(super) const SHIFT: Kind = Kind {
    name: "shift",
    scope: Scope::Whole,
    parameters: &[optional("x", Length), optional("y", Length)],
    apply: |draft, _, values| {
        draft.pose.0[0][3] += values[0];
        draft.pose.0[1][3] += values[1];
        Ok(())
    },
};

pub(super) const TILT: Kind = Kind {
    name: "tilt",
    scope: Scope::Whole,
    parameters: &[required("angle", Angle), optional("axis", Angle)],
    apply: |draft, _, values| {
        if values[0].abs() > MOST_TILT {
            return Err(format!(
                "is {} rad, which is nearly edge on; write degrees as \"2deg\"",
                values[0]
            ));
        }
        draft.pose = draft
            .pose
            .turned(Pose::XY, -values[1])
            .turned(Pose::YZ, values[0])
            .turned(Pose::XY, values[1]);
        Ok(())
    },
};

pub(super) const SPIN: Kind = Kind {
    name: "spin",
    scope: Scope::Whole,
    parameters: &[required("angle", Angle)],
    apply: |draft, _, values| {
        draft.pose = draft.pose.turned(Pose::XY, values[0]);
        Ok(())
    },
};

pub(super) const SCALE: Kind = Kind {
    name: "scale",
    scope: Scope::Whole,
    parameters: &[required("strain", Number)],
    apply: |draft, _, values| {
        let factor = stretch(values[0])?;
        draft
            .pose
            .0
            .as_flattened_mut()
            .iter_mut()
            .for_each(|entry| *entry *= factor);
        Ok(())
    },
};
