//! Errors of the shape as a whole.

use arago_fresnel::Point;

use super::kind::Dimension::{self, Angle, Length, Number};
use super::kind::{Kind, Scope, numbers, optional, required, stretch};
use crate::deformation::Pinhole;

/// A shape that is tilted by more radians than this is seen nearly edge on.
const MOST_TILT: f64 = 1.4;

pub(super) const PINHOLE: Kind = Kind {
    name: "pinhole",
    scope: Scope::Whole,
    parameters: &[
        required("center", Dimension::Point),
        required("radius", Length),
    ],
    apply: |deformation, _, values| {
        let [x, y, radius] = numbers(values);
        // A random radius may fall below zero, and that trial then has no pinhole.
        if radius > 0.0 {
            let center = Point::new(x, y);
            deformation.pinholes.push(Pinhole { center, radius });
        }
        Ok(())
    },
};

pub(super) const SHIFT: Kind = Kind {
    name: "shift",
    scope: Scope::Whole,
    parameters: &[optional("x", Length), optional("y", Length)],
    apply: |deformation, _, values| {
        let [x, y] = numbers(values);
        deformation.pose.shift(Point::new(x, y));
        Ok(())
    },
};

pub(super) const TILT: Kind = Kind {
    name: "tilt",
    scope: Scope::Whole,
    parameters: &[required("angle", Angle), optional("axis", Angle)],
    apply: |deformation, _, values| {
        let [angle, axis] = numbers(values);
        if angle.abs() > MOST_TILT {
            return Err(format!(
                "is {angle} rad, which is nearly edge on; write degrees as \"2deg\""
            ));
        }
        deformation.pose.tilt(angle, axis);
        Ok(())
    },
};

pub(super) const SPIN: Kind = Kind {
    name: "spin",
    scope: Scope::Whole,
    parameters: &[required("angle", Angle)],
    apply: |deformation, _, values| {
        let [angle] = numbers(values);
        deformation.pose.spin(angle);
        Ok(())
    },
};

pub(super) const SCALE: Kind = Kind {
    name: "scale",
    scope: Scope::Whole,
    parameters: &[required("strain", Number)],
    apply: |deformation, _, values| {
        let [strain] = numbers(values);
        deformation.pose.scale(stretch(strain)?);
        Ok(())
    },
};
