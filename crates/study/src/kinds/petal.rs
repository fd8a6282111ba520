//! Errors of a whole petal. Each acts in the petal's own frame, where it points along +x.

use arago_fresnel::{Point, Transform};

use super::Dimension::{Angle, Length, Number};
use super::{Kind, Scope, Target, optional, required, stretch};
use crate::draft::{Draft, Petal};

fn petal(draft: &mut Draft, target: Target) -> &mut Petal {
    &mut draft.petals[target.petal.unwrap_or_default()]
}

/// Adds a map that holds the middle of the petal's root still.
fn move_about_root(petal: &mut Petal, motion: Transform) -> Result<(), String> {
    let root = Point::new(petal.inner, 0.0);
    if motion != Transform::IDENTITY {
        petal.motion = petal.motion.then(
            Transform::translation(-root)
                .then(motion)
                .then(Transform::translation(root)),
        );
    }
    Ok(())
}

pub(super) const SHIFT: Kind = Kind {
    name: "petal-shift",
    scope: Scope::Petal,
    parameters: &[optional("radial", Length), optional("tangential", Length)],
    apply: |draft, target, values| {
        let petal = petal(draft, target);
        petal.motion = petal
            .motion
            .then(Transform::translation(Point::new(values[0], values[1])));
        Ok(())
    },
};

pub(super) const CLOCKING: Kind = Kind {
    name: "petal-clocking",
    scope: Scope::Petal,
    parameters: &[required("angle", Angle)],
    apply: |draft, target, values| {
        move_about_root(petal(draft, target), Transform::rotation(values[0]))
    },
};

pub(super) const SCALE: Kind = Kind {
    name: "petal-scale",
    scope: Scope::Petal,
    parameters: &[
        optional("strain", Number),
        optional("length_strain", Number),
        optional("width_strain", Number),
    ],
    apply: |draft, target, values| {
        let scaling = Transform::scaling(
            stretch(values[0] + values[1])?,
            stretch(values[0] + values[2])?,
        );
        move_about_root(petal(draft, target), scaling)
    },
};

pub(super) const BEND: Kind = Kind {
    name: "petal-bend",
    scope: Scope::Petal,
    parameters: &[required("height", Length)],
    apply: |draft, target, values| {
        let petal = petal(draft, target);
        petal.bend += values[0];
        let is_slight = petal.bend.abs() <= 0.25 * (petal.outer - petal.inner);
        if is_slight {
            Ok(())
        } else {
            Err(format!(
                "lifts a tip by {} m; the limit is a quarter of the petal's length",
                petal.bend
            ))
        }
    },
};

pub(super) const TIP_CUT: Kind = Kind {
    name: "tip-cut",
    scope: Scope::Petal,
    parameters: &[required("length", Length)],
    apply: |draft, target, values| {
        let petal = petal(draft, target);
        petal.cut = petal.cut.max(values[0]);
        if petal.cut < petal.outer - petal.inner {
            Ok(())
        } else {
            Err(format!("removes {} m, which is the whole petal", petal.cut))
        }
    },
};
