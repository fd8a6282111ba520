//! The crossings of rays with the boundary, as functions of the angle.
//!
//! Seen from the target, a curve may turn back on itself. It does so where a ray is tangent to it.
//! Cut there, it falls into *branches*, on each of which the distance `R(θ)` has one value.

use std::f64::consts::FRAC_PI_2;

use arago_numerics::gauss_legendre;
use arago_quadrature::{Point, Stretch};

/// A curved part is searched for tangent rays in this many steps. Two within a step are missed,
/// but then the rules disagree and the part is halved.
const SEARCH_STEPS: u32 = 8;
/// Enough for bisection alone to reach rounding.
const MOST_ITERATIONS: usize = 52;
/// Newton's method squares its error, so it is done after a step this small, relative to the
/// branch.
const LAST_STEP: f64 = 1e-9;

/// A part of a stretch that each ray from the target crosses once at most.
pub(crate) struct Branch<'a> {
    stretch: &'a Stretch,
    target: Point,
    /// The stretch's parameter at the first point and at the last.
    range: [f64; 2],
    /// From the target to the first point.
    start: Point,
    /// The angle from there to the last point. It is positive if rays leave the shape here, and
    /// negative if they enter.
    sweep: f64,
}

impl<'a> Branch<'a> {
    /// The part of `stretch` in a range of its parameter, cut at each tangent ray. It must subtend
    /// less than half a turn.
    pub fn between_tangents(
        stretch: &'a Stretch,
        [from, to]: [f64; 2],
        target: Point,
    ) -> Vec<Self> {
        let moves_left = |s: f64| {
            let (point, velocity) = stretch.at(s);
            (point - target).cross(velocity) > 0.0
        };
        let mut branches = Vec::new();
        let mut last_cut = from;
        if !stretch.is_straight() {
            let mut previous = from;
            let mut moved_left = moves_left(from);
            for step in 1..=SEARCH_STEPS {
                let s = from + (to - from) * f64::from(step) / f64::from(SEARCH_STEPS);
                if moves_left(s) != moved_left {
                    let cut = bisect([previous, s], |s| moves_left(s) == moved_left);
                    branches.push(Self::new(stretch, [last_cut, cut], target));
                    last_cut = cut;
                    moved_left = !moved_left;
                }
                previous = s;
            }
        }
        branches.push(Self::new(stretch, [last_cut, to], target));
        branches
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

    /// Calls `ray(R², dθ)` for each ray of a Gauss rule in the angle. `dθ` has the sweep's sign.
    pub fn cast(&self, order: usize, mut ray: impl FnMut(f64, f64)) {
        for &(t, weight) in gauss_legendre(order).iter() {
            // At a tangent ray, R(θ) ends in a square root. The substitution θ ∼ sin(πt/2) makes
            // that smooth. A straight side has no tangent rays.
            let (warped, derivative) = if self.stretch.is_straight() {
                (t, 1.0)
            } else {
                sine_map(t)
            };
            let turn = Point::polar(1.0, self.sweep * (1.0 + warped) / 2.0);
            let direction = self.start * turn.x + self.start.turned_left() * turn.y;
            let crossing = self.crossing(direction, (1.0 + t) / 2.0);
            let angle = self.sweep / 2.0 * derivative * weight;
            ray(crossing.dot(crossing), angle);
        }
    }

    /// From the target to where the ray along `direction` crosses. It is found by Newton's method
    /// within a bracket, from the `guess` that is a fraction of the range.
    fn crossing(&self, direction: Point, guess: f64) -> Point {
        let [mut low, mut high] = self.range;
        let last_step = LAST_STEP * (high - low);
        let mut s = low + (high - low) * guess;
        for _ in 0..MOST_ITERATIONS {
            let (point, velocity) = self.stretch.at(s);
            let miss = direction.cross(point - self.target);
            let step = -miss / direction.cross(velocity);
            let next = s + step;
            // On a straight side, the first step is exact.
            let is_exact = (low..=high).contains(&next) && self.stretch.is_straight();
            if step.abs() <= last_step || is_exact {
                return point - self.target + velocity * step;
            }
            let is_short_of_ray = miss * self.sweep < 0.0;
            if is_short_of_ray {
                low = s;
            } else {
                high = s;
            }
            // A step that leaves the bracket gives way to bisection.
            s = if low < next && next < high {
                next
            } else {
                low.midpoint(high)
            };
        }
        let (point, _) = self.stretch.at(s);
        point - self.target
    }
}

/// `sin(πt/2)` and its derivative.
fn sine_map(t: f64) -> (f64, f64) {
    let (sine, cosine) = (FRAC_PI_2 * t).sin_cos();
    (sine, FRAC_PI_2 * cosine)
}

/// The parameter at which `holds` turns false.
fn bisect([mut low, mut high]: [f64; 2], holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..MOST_ITERATIONS {
        let middle = low.midpoint(high);
        if holds(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}
