//! Errors of a whole petal. Each acts in the petal's own frame, where it points along +x.

use arago_fresnel::{Point, Transform};

use super::kind::Dimension::{Angle, Length, Number};
use super::kind::{Kind, Scope, numbers, optional, required, stretch};
use crate::deformation::Deformation;
use crate::petal::Petal;
use crate::selection::Selection;

/// The most that a tip may rise, over the petal's length. The model of a bend needs small slopes.
const MOST_BEND: f64 = 0.25;

fn selected(deformation: &mut Deformation, selection: Selection) -> &mut Petal {
    // A scene refuses a perturbation of these kinds that names no petal.
    &mut deformation.petals[selection.petal.unwrap_or_default()]
}

/// Adds a map that holds the middle of the petal's root still.
fn move_about_root(petal: &mut Petal, motion: Transform) {
    // A petal that does not move must keep the exact identity, which rounding could spoil.
    if motion == Transform::IDENTITY {
        return;
    }
    let root = Point::new(petal.root_radius, 0.0);
    let about_root = Transform::translation(-root)
        .then(motion)
        .then(Transform::translation(root));
    petal.motion = petal.motion.then(about_root);
}

pub(super) const SHIFT: Kind = Kind {
    name: "petal-shift",
    scope: Scope::Petal,
    parameters: &[optional("radial", Length), optional("tangential", Length)],
    apply: |deformation, selection, values| {
        let [radial, tangential] = numbers(values);
        let shift = Transform::translation(Point::new(radial, tangential));
        let petal = selected(deformation, selection);
        petal.motion = petal.motion.then(shift);
        Ok(())
    },
};

pub(super) const CLOCKING: Kind = Kind {
    name: "petal-clocking",
    scope: Scope::Petal,
    parameters: &[required("angle", Angle)],
    apply: |deformation, selection, values| {
        let [angle] = numbers(values);
        move_about_root(selected(deformation, selection), Transform::rotation(angle));
        Ok(())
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
    apply: |deformation, selection, values| {
        let [strain, length_strain, width_strain] = numbers(values);
        let along = stretch(strain + length_strain)?;
        let across = stretch(strain + width_strain)?;
        let scaling = Transform::scaling(along, across);
        move_about_root(selected(deformation, selection), scaling);
        Ok(())
    },
};

pub(super) const BEND: Kind = Kind {
    name: "petal-bend",
    scope: Scope::Petal,
    parameters: &[required("height", Length)],
    apply: |deformation, selection, values| {
        let [height] = numbers(values);
        let petal = selected(deformation, selection);
        petal.bend += height;
        if petal.bend.abs() <= MOST_BEND * petal.length() {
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
    apply: |deformation, selection, values| {
        let [length] = numbers(values);
        let petal = selected(deformation, selection);
        // Each cut is measured from the ideal tip, so the longest one hides the others.
        petal.cut = petal.cut.max(length);
        if petal.cut < petal.length() {
            Ok(())
        } else {
            Err(format!("removes {} m, which is the whole petal", petal.cut))
        }
    },
};
