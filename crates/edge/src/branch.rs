//! The crossings of rays with the boundary, as functions of the angle.

use std::f64::consts::FRAC_PI_2;

use arago_numerics::gauss_legendre;
use arago_quadrature::{Point, Stretch};

/// A curved part is searched for tangent rays in this many steps. Two within a step are missed,
/// but then the rules disagree and the part is halved.
const SEARCH_STEPS: u32 = 8;
/// Enough for bisection alone to reach rounding.
const MOST_ITERATIONS: usize = 52;
/// Newton's method squares its error, so after a step this small, relative to the branch, it is done.
const LAST_STEP: f64 = 1e-9;

/// A part of a stretch that each ray from the target crosses once at most, so that `R(θ)` has one value.
pub(crate) struct Branch<'a> {
    stretch: &'a Stretch,
    target: Point,
    range: [f64; 2],
    /// From the target to the first point.
    start: Point,
    /// The angle from there to the last point. It is positive if rays leave the shape here, and negative if they enter.
    sweep: f64,
}

impl<'a> Branch<'a> {
    /// The part of `stretch` in `range`, cut at each tangent ray. It must subtend less than half a turn.
    pub fn between_tangents(
        stretch: &'a Stretch,
        [from, to]: [f64; 2],
        target: Point,
    ) -> Vec<Self> {
        let turns_left = |s: f64| {
            let (point, velocity) = stretch.at(s);
            (point - target).cross(velocity) > 0.0
        };
        let mut cuts = vec![from];
        if !stretch.is_straight() {
            let (mut before, mut was_left) = (from, turns_left(from));
            for s in (1..=SEARCH_STEPS)
                .map(|step| from + (to - from) * f64::from(step) / f64::from(SEARCH_STEPS))
            {
                if turns_left(s) != was_left {
                    cuts.push(bisect([before, s], |s| turns_left(s) == was_left));
                    was_left = !was_left;
                }
                before = s;
            }
        }
        cuts.push(to);
        cuts.windows(2)
            .map(|pair| Self::new(stretch, [pair[0], pair[1]], target))
            .collect()
    }

    fn new(stretch: &'a Stretch, range: [f64; 2], target: Point) -> Self {
        let [start, end] = range.map(|s| stretch.at(s).0 - target);
        Self {
            stretch,
            target,
            range,
            start,
            sweep: start.cross(end).atan2(start.dot(end)),
        }
    }

    /// `R²` and the signed weight `dθ` of each ray of a Gauss rule in the angle.
    pub fn cast(&self, order: usize, mut ray: impl FnMut(f64, f64)) {
        for &(t, weight) in gauss_legendre(order).iter() {
            // At a tangent ray, R(θ) ends in a square root. The substitution θ ∼ sin(πt/2) makes that smooth.
            let (sine, cosine) = if self.stretch.is_straight() {
                (t, 1.0)
            } else {
                sine_map(t)
            };
            let turn = Point::polar(1.0, self.sweep * (1.0 + sine) / 2.0);
            let crossing = self.crossing(
                self.start * turn.x + self.start.turned_left() * turn.y,
                (1.0 + t) / 2.0,
            );
            ray(crossing.dot(crossing), self.sweep / 2.0 * cosine * weight);
        }
    }

    /// From the target to where the ray along `direction` crosses: Newton's method within a bracket,
    /// from the `guess` that is a fraction of the range.
    fn crossing(&self, direction: Point, guess: f64) -> Point {
        let [mut low, mut high] = self.range;
        let (mut s, last_step) = (low + (high - low) * guess, LAST_STEP * (high - low));
        for _ in 0..MOST_ITERATIONS {
            let (point, velocity) = self.stretch.at(s);
            let miss = direction.cross(point - self.target);
            let step = -miss / direction.cross(velocity);
            let is_inside = (low..=high).contains(&(s + step));
            if step.abs() <= last_step || (is_inside && self.stretch.is_straight()) {
                return point - self.target + velocity * step;
            }
            *(if miss * self.sweep < 0.0 {
                &mut low
            } else {
                &mut high
            }) = s;
            s = if low < s + step && s + step < high {
                s + step
            } else {
                low.midpoint(high)
            };
        }
        self.stretch.at(s).0 - self.target
    }
}

/// `sin(πt/2)` and its derivative.
fn sine_map(t: f64) -> (f64, f64) {
    let (sine, cosine) = (FRAC_PI_2 * t).sin_cos();
    (sine, FRAC_PI_2 * cosine)
}

/// The place where `holds` turns false.
fn bisect([mut low, mut high]: [f64; 2], holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..MOST_ITERATIONS {
        let middle = low.midpoint(high);
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}
