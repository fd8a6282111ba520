//! Where two spans cross, or start or stop running together.
//!
//! The spans are halved until they are clearly apart, or both nearly straight. Two that are nearly
//! straight are graphs over one axis, and their contacts are roots of the gap between the graphs:
//!
//! ```text
//!   gap │ ╲                         ╱
//! noise ┤┈┈●┈┈┈┈┈┈┈┈┈┈┈┈┈┈┈┈┈┈┈┈┈┈┈●┈┈      ● a contact
//!     0 ┼───╲─────────────────────╱───► position along the axis
//!       │    ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
//!        apart     together       apart
//! ```

use super::root::find_root;
use super::span::Span;
use crate::geometry::Point;

/// Spans are halved until their tangents stay within about this many radians of their chords.
const MOST_BEND: f64 = 0.2;
/// A cusp never becomes straight, so halving stops here.
const MOST_HALVINGS: u32 = 60;

/// Reports every place where the distance between two spans changes its sign, or passes `noise`.
/// Between those places the spans either keep their sides, or coincide for all purposes.
pub(super) fn contacts(a: &Span, b: &Span, noise: f64, report: &mut impl FnMut(Point)) {
    let mut pending = vec![(*a, *b, 0)];
    while let Some((a, b, halvings)) = pending.pop() {
        let along_a = a.direction();
        let along_b = b.direction();
        let axes = [
            along_a.turned_left(),
            along_b.turned_left(),
            along_a,
            along_b,
        ];
        if axes.iter().any(|&axis| are_apart(&a, &b, axis, noise)) {
            continue;
        }

        // A span that has shrunk to a point, and is not apart from the other, touches it.
        let is_point = |span: &Span| span.speed() <= noise || halvings == MOST_HALVINGS;
        if is_point(&a) {
            report(a.terms()[0]);
        } else if is_point(&b) {
            report(b.terms()[0]);
        } else if a.bend() > MOST_BEND && (b.bend() <= MOST_BEND || a.speed() >= b.speed()) {
            pending.extend(a.halves().map(|half| (half, b, halvings + 1)));
        } else if b.bend() > MOST_BEND {
            pending.extend(b.halves().map(|half| (a, half, halvings + 1)));
        } else {
            // Each chord is within 45° of their bisector, so both spans are graphs over it.
            let bisector = along_a + along_b * 1f64.copysign(along_a.dot(along_b));
            let graphs = Graphs {
                a: &a,
                b: &b,
                axis: bisector * bisector.norm().recip(),
                noise,
            };
            graphs.report_contacts(report);
        }
    }
}

/// Whether the projections of two spans on `axis` are clear of each other.
fn are_apart(a: &Span, b: &Span, axis: Point, noise: f64) -> bool {
    let [low_a, high_a] = a.projection(axis);
    let [low_b, high_b] = b.projection(axis);
    low_a > high_b + 2.0 * noise || low_b > high_a + 2.0 * noise
}

impl Span {
    /// The parameter in `range` at which the span is at `position` along `axis`. It must advance
    /// steadily one way along that axis.
    pub(super) fn reaching(&self, axis: Point, position: f64, range: [f64; 2]) -> f64 {
        match *self.terms() {
            [middle, half] if half.dot(axis) != 0.0 => {
                let s = (position - middle.dot(axis)) / half.dot(axis);
                s.clamp(range[0], range[1])
            }
            _ => find_root(|s| self.point_at(s).dot(axis) - position, range),
        }
    }

    /// The unit vector along the linear term, which is about along the chord.
    fn direction(&self) -> Point {
        let linear = self.terms()[1];
        linear * linear.norm().max(f64::MIN_POSITIVE).recip()
    }

    /// A bound on how far the velocity strays from the linear term, relative to that.
    fn bend(&self) -> f64 {
        self.wobble(Point::norm) / self.terms()[1].norm()
    }

    /// An interval that holds the span's extent along `axis`.
    fn projection(&self, axis: Point) -> [f64; 2] {
        let [start, end] = self.ends().map(|end| end.dot(axis));
        let curved_terms = self.terms()[2..].iter();
        let bulge: f64 = curved_terms.map(|term| 2.0 * term.dot(axis).abs()).sum();
        [start.min(end) - bulge, start.max(end) + bulge]
    }
}

/// Two spans that each advance steadily along one axis.
struct Graphs<'a> {
    a: &'a Span,
    b: &'a Span,
    axis: Point,
    noise: f64,
}

/// How far one graph lies to the left of the other, at a position along their axis.
#[derive(Clone, Copy)]
struct Gap {
    position: f64,
    width: f64,
    /// The derivative of the width along the axis.
    slope: f64,
}

impl Graphs<'_> {
    fn report_contacts(&self, report: &mut impl FnMut(Point)) {
        let [start_a, end_a] = self.a.ends().map(|end| end.dot(self.axis));
        let [start_b, end_b] = self.b.ends().map(|end| end.dot(self.axis));
        let low = start_a.min(end_a).max(start_b.min(end_b));
        let high = start_a.max(end_a).min(start_b.max(end_b));
        if low > high + self.noise {
            return;
        }

        // One step for each degree of the series, which is about as often as the gap can turn.
        let steps = self.a.terms().len().max(self.b.terms().len()) - 1;
        let mut previous = self.gap_at(low);
        for step in 1..=steps {
            let next = self.gap_at(low + (high - low) * step as f64 / steps as f64);
            if self.may_close_between(previous, next) {
                // Two contacts between samples have an extreme of the gap between them.
                let bracket = [previous.position, next.position];
                let turn = self.gap_at(find_root(|at| self.gap_at(at).slope, bracket));
                self.report_between(previous, turn, report);
                previous = turn;
            }
            self.report_between(previous, next, report);
            previous = next;
        }
    }

    /// The point and the velocity of `span` at a position along the axis.
    fn on(&self, span: &Span, position: f64) -> (Point, Point) {
        span.at(span.reaching(self.axis, position, [-1.0, 1.0]))
    }

    fn gap_at(&self, position: f64) -> Gap {
        let (on_a, along_a) = self.on(self.a, position);
        let (on_b, along_b) = self.on(self.b, position);
        let slope = |along: Point| self.axis.cross(along) / self.axis.dot(along);
        Gap {
            position,
            width: self.axis.cross(on_a - on_b),
            slope: slope(along_a) - slope(along_b),
        }
    }

    /// Whether the gap turns between two samples, and their slopes could take it to the noise.
    fn may_close_between(&self, from: Gap, to: Gap) -> bool {
        let turns = from.slope * to.slope < 0.0;
        let most_change = 2.0 * (from.slope - to.slope).abs() * (to.position - from.position);
        turns && from.width.abs().min(to.width.abs()) <= self.noise + most_change
    }

    /// 1 or −1 if the first graph is clearly to the left or the right of the second, and else 0.
    fn side(&self, gap: Gap) -> f64 {
        if gap.width.abs() <= self.noise {
            0.0
        } else {
            gap.width.signum()
        }
    }

    /// Reports the contact between two samples, if they are on different sides.
    fn report_between(&self, from: Gap, to: Gap, report: &mut impl FnMut(Point)) {
        if self.side(from) == self.side(to) {
            return;
        }
        // Zero for a clean crossing, and ±noise where the graphs come together or part.
        let width = self.noise * (self.side(from) + self.side(to));
        let bracket = [from.position, to.position];
        let position = find_root(|at| self.gap_at(at).width - width, bracket);
        let (point, _) = self.on(self.a, position);
        report(point);
    }
}
