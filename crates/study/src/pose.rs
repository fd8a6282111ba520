//! Where a shape lies in space: its shift, tilt, spin and scale.
//!
//! Space has the axes x and y of the screen's plane, and the height, which points toward the
//! targets.

use arago_fresnel::{Point, Transform};

/// One coordinate of a posed point, as an affine function of the point's own three.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Row {
    per_x: f64,
    per_y: f64,
    per_height: f64,
    offset: f64,
}

impl Row {
    const ZERO: Self = Self {
        per_x: 0.0,
        per_y: 0.0,
        per_height: 0.0,
        offset: 0.0,
    };

    /// The row whose every entry is `combine` of the same entry in the two rows.
    fn combined(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            per_x: combine(self.per_x, other.per_x),
            per_y: combine(self.per_y, other.per_y),
            per_height: combine(self.per_height, other.per_height),
            offset: combine(self.offset, other.offset),
        }
    }

    fn scale(&mut self, factor: f64) {
        self.per_x *= factor;
        self.per_y *= factor;
        self.per_height *= factor;
        self.offset *= factor;
    }
}

/// Turns space by `angle`, from the axis of `first` toward that of `second`.
fn rotate(first: &mut Row, second: &mut Row, angle: f64) {
    let (sine, cosine) = angle.sin_cos();
    let old_first = *first;
    *first = old_first.combined(*second, |a, b| cosine * a - sine * b);
    *second = old_first.combined(*second, |a, b| sine * a + cosine * b);
}

/// An affine map of space, with a row for each coordinate of the result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    x: Row,
    y: Row,
    height: Row,
}

impl Pose {
    pub const IDENTITY: Self = Self {
        x: Row {
            per_x: 1.0,
            ..Row::ZERO
        },
        y: Row {
            per_y: 1.0,
            ..Row::ZERO
        },
        height: Row {
            per_height: 1.0,
            ..Row::ZERO
        },
    };

    /// Adds a step across the optical axis.
    pub fn shift(&mut self, step: Point) {
        self.x.offset += step.x;
        self.y.offset += step.y;
    }

    /// Adds a counter-clockwise turn about the optical axis.
    pub fn spin(&mut self, angle: f64) {
        rotate(&mut self.x, &mut self.y, angle);
    }

    /// Adds a turn by `angle` about the line of the plane that lies at `axis_angle` from x.
    pub fn tilt(&mut self, angle: f64, axis_angle: f64) {
        // Bring that line onto the x axis, turn about x, and put the line back.
        self.spin(-axis_angle);
        rotate(&mut self.y, &mut self.height, angle);
        self.spin(axis_angle);
    }

    /// Adds a magnification about the origin.
    pub fn scale(&mut self, factor: f64) {
        self.x.scale(factor);
        self.y.scale(factor);
        self.height.scale(factor);
    }

    /// Whether a flat shape stays square to the optical axis.
    pub fn is_level(&self) -> bool {
        self.height.per_x == 0.0 && self.height.per_y == 0.0
    }

    /// The flat shape's map onto the screen's plane, as seen along the optical axis.
    pub fn projection(&self) -> Transform {
        Transform::new(
            Point::new(self.x.per_x, self.y.per_x),
            Point::new(self.x.per_y, self.y.per_y),
            Point::new(self.x.offset, self.y.offset),
        )
    }

    /// How far a point's projection moves for each unit that the point rises from the flat shape.
    pub fn lean(&self) -> Point {
        Point::new(self.x.per_height, self.y.per_height)
    }

    /// The height, once posed, of the point that stands `rise` above `foot` on the flat shape.
    pub fn height(&self, foot: Point, rise: f64) -> f64 {
        let row = self.height;
        row.per_x * foot.x + row.per_y * foot.y + row.per_height * rise + row.offset
    }
}
