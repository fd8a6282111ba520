//! One petal, and what has happened to it as a whole.
//!
//! In its own frame, a petal points along +x from the centre of the shade:
//!
//! ```text
//!   y            root ___
//!   ↑               |    ‾‾--__
//!   centre → x      |          >  tip
//!                   |___ __--‾‾
//!              root_radius     tip_radius
//! ```

use arago_fresnel::{PetalPart, Piece, Point, Shape, Transform};

use crate::pose::Pose;

/// The secant method reaches rounding in about six steps for the strongest bend.
const MOST_SECANT_STEPS: usize = 16;
/// A few roundings of a fraction that is at most about 1.
const SECANT_TOLERANCE: f64 = 8.0 * f64::EPSILON;

/// The extent of a petal, and its errors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Petal {
    pub root_radius: f64,
    pub tip_radius: f64,
    /// Its shift, clocking and stretch, in its own frame.
    pub motion: Transform,
    /// The height of the tip, toward the targets.
    pub bend: f64,
    /// The length that is missing from the tip.
    pub cut: f64,
}

/// Which petal the first piece of a shape's petals belongs to, if the shape has any.
pub(crate) fn first_petal_part(shape: &Shape) -> Option<&PetalPart> {
    shape.loops().iter().flatten().find_map(Piece::petal_part)
}

/// How many petals a perturbation can name on a shape.
pub(crate) fn petal_count(shape: &Shape) -> usize {
    first_petal_part(shape).map_or(0, |part| part.count)
}

/// The distance of a point from the centre of the shade, in the frame of this part's petal.
pub(crate) fn radius_on_petal(part: &PetalPart, point: Point) -> f64 {
    part.frame.inverse().point(point).norm()
}

impl Petal {
    /// Every petal of a shape, with no errors.
    pub fn all_of(shape: &Shape) -> Vec<Self> {
        let Some(part) = first_petal_part(shape) else {
            return Vec::new();
        };
        let ideal = Self {
            root_radius: part.inner,
            tip_radius: part.outer,
            motion: Transform::IDENTITY,
            bend: 0.0,
            cut: 0.0,
        };
        vec![ideal; part.count]
    }

    pub fn length(&self) -> f64 {
        self.tip_radius - self.root_radius
    }

    pub fn is_ideal(&self) -> bool {
        self.motion == Transform::IDENTITY && self.bend == 0.0 && self.cut <= 0.0
    }

    /// How far along the petal a point of its own frame is, from 0 at the root to 1 at the tip.
    pub fn fraction(&self, local: Point) -> f64 {
        (local.norm() - self.root_radius) / self.length()
    }

    /// The lean of `pose`, in the frame of this petal, to which `part` belongs.
    pub fn lean(&self, part: &PetalPart, pose: &Pose) -> Point {
        // The bend acts first, so the lean is carried back through all that follows it.
        let to_screen = self.motion.then(part.frame).then(pose.projection());
        to_screen.inverse().vector(pose.lean())
    }

    /// How far the bend moves the projection of a point at this fraction, in the petal's frame.
    ///
    /// If the shade is tilted, each unit of height shows as the step `lean`.
    pub fn drift(&self, fraction: f64, lean: Point) -> Point {
        // A bent petal is a parabola of the same length, so its points draw in toward the root by
        // the integral of half the slope's square.
        let drawn_in = 2.0 / 3.0 * self.bend.powi(2) / self.length() * fraction.powi(3);
        lean * self.rise(fraction) - Point::new(drawn_in, 0.0)
    }

    /// The derivative of [`drift`](Self::drift) with respect to the fraction.
    pub fn drift_rate(&self, fraction: f64, lean: Point) -> Point {
        let drawn_in = 2.0 * self.bend.powi(2) / self.length() * fraction.powi(2);
        lean * self.rise_rate(fraction) - Point::new(drawn_in, 0.0)
    }

    /// How far the bend has raised the point that has drifted to `local`.
    pub fn rise_at(&self, local: Point, lean: Point) -> f64 {
        // The point came from the fraction at which this vanishes. The secant method finds it.
        let residual_at = |fraction| self.fraction(local - self.drift(fraction, lean)) - fraction;

        // The root does not drift, so its residual is the point's own fraction.
        let mut last_fraction = 0.0;
        let mut last_residual = self.fraction(local);
        let mut fraction = last_residual;
        for _ in 0..MOST_SECANT_STEPS {
            let residual = residual_at(fraction);
            if residual.abs() <= SECANT_TOLERANCE || residual == last_residual {
                break;
            }
            let step = residual * (fraction - last_fraction) / (residual - last_residual);
            last_fraction = fraction;
            last_residual = residual;
            fraction -= step;
        }
        self.rise(fraction)
    }

    /// How far the bend raises the point at this fraction.
    pub fn rise(&self, fraction: f64) -> f64 {
        self.bend * fraction.powi(2)
    }

    /// The derivative of that.
    pub fn rise_rate(&self, fraction: f64) -> f64 {
        2.0 * self.bend * fraction
    }
}
