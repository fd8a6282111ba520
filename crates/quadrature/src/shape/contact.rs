//! Where two spans cross, or start or stop running together.

use super::span::Span;
use crate::Point;

/// Spans are halved until their tangents stay within about this many radians of their chords.
const MOST_BEND: f64 = 0.2;
const MOST_HALVINGS: u32 = 60;

/// A root of `f` between two places where its signs differ, by the Illinois method; else the end nearer to one.
pub(crate) fn find_root(f: impl Fn(f64) -> f64, [mut a, mut b]: [f64; 2]) -> f64 {
    let (mut at_a, mut at_b) = (f(a), f(b));
    if at_a == 0.0 || at_b == 0.0 || (at_a > 0.0) == (at_b > 0.0) {
        return if at_a.abs() < at_b.abs() { a } else { b };
    }
    let resolution = f64::EPSILON * a.abs().max(b.abs());
    for round in 0..200 {
        // Late rounds bisect by turns, since a multiple root starves the secant.
        let next = if round > 16 && round % 2 == 0 {
            a.midpoint(b)
        } else {
            b - at_b * ((b - a) / (at_b - at_a))
        };
        let at_next = f(next);
        if at_next == 0.0
            || (b - a).abs() <= resolution
            || (round <= 16 && (next - b).abs() <= resolution && at_next.abs() < at_a.abs() * 1e-9)
        {
            return next;
        }
        (a, at_a) = if (at_next > 0.0) == (at_b > 0.0) {
            (a, at_a / 2.0)
        } else {
            (b, at_b)
        };
        (b, at_b) = (next, at_next);
    }
    b
}

impl Span {
    /// The parameter in `range` at which the span is `level` along `direction`. It must advance steadily that way.
    pub(super) fn reaching(&self, direction: Point, level: f64, range: [f64; 2]) -> f64 {
        match *self.terms() {
            [middle, half] if half.dot(direction) != 0.0 => {
                ((level - middle.dot(direction)) / half.dot(direction)).clamp(range[0], range[1])
            }
            _ => find_root(|s| self.at(s).0.dot(direction) - level, range),
        }
    }

    /// A bound on how far the velocity strays from its linear term, relative to that.
    fn bend(&self) -> f64 {
        self.terms()
            .iter()
            .enumerate()
            .skip(2)
            .map(|(m, term)| (m * m) as f64 * term.norm())
            .sum::<f64>()
            / self.terms()[1].norm()
    }

    /// An interval that holds the span's extent along `direction`.
    fn shadow(&self, direction: Point) -> [f64; 2] {
        let [start, end] = self.ends().map(|end| end.dot(direction));
        let bulge: f64 = self.terms()[2..]
            .iter()
            .map(|term| 2.0 * term.dot(direction).abs())
            .sum();
        [start.min(end) - bulge, start.max(end) + bulge]
    }
}

/// Reports every place where the distance between two spans changes its sign, or passes `noise`. Between
/// those places the spans either keep their sides, or coincide for all purposes.
pub(super) fn contacts(a: &Span, b: &Span, noise: f64, report: &mut impl FnMut(Point)) {
    let mut pending = vec![(*a, *b, 0)];
    while let Some((a, b, depth)) = pending.pop() {
        let [along_a, along_b] = [&a, &b]
            .map(|span| span.terms()[1] * span.terms()[1].norm().max(f64::MIN_POSITIVE).recip());
        let separates = |direction: Point| {
            let ([low_a, high_a], [low_b, high_b]) = (a.shadow(direction), b.shadow(direction));
            low_a > high_b + 2.0 * noise || low_b > high_a + 2.0 * noise
        };
        if [
            along_a.turned_left(),
            along_b.turned_left(),
            along_a,
            along_b,
        ]
        .into_iter()
        .any(separates)
        {
            continue;
        }
        if let Some(speck) = [&a, &b]
            .into_iter()
            .find(|span| span.speed() <= noise || depth == MOST_HALVINGS)
        {
            report(speck.terms()[0]);
        } else if a.bend() > MOST_BEND && (b.bend() <= MOST_BEND || a.speed() >= b.speed()) {
            pending.extend(a.halves().map(|half| (half, b, depth + 1)));
        } else if b.bend() > MOST_BEND {
            pending.extend(b.halves().map(|half| (a, half, depth + 1)));
        } else {
            // Both are graphs over the bisector of their chords, whatever the angle between them.
            let bisector = along_a + along_b * 1f64.copysign(along_a.dot(along_b));
            contacts_of_graphs(&a, &b, bisector * bisector.norm().recip(), noise, report);
        }
    }
}

fn contacts_of_graphs(
    a: &Span,
    b: &Span,
    direction: Point,
    noise: f64,
    report: &mut impl FnMut(Point),
) {
    let [[start_a, end_a], [start_b, end_b]] =
        [a, b].map(|span| span.ends().map(|end| end.dot(direction)));
    let (low, high) = (
        start_a.min(end_a).max(start_b.min(end_b)),
        start_a.max(end_a).min(start_b.max(end_b)),
    );
    if low > high + noise {
        return;
    }
    let at = |span: &Span, level: f64| span.at(span.reaching(direction, level, [-1.0, 1.0]));
    // The gap between the graphs, and its slope.
    let gap = |level: f64| {
        let ((on_a, along_a), (on_b, along_b)) = (at(a, level), at(b, level));
        let slope = |along: Point| direction.cross(along) / direction.dot(along);
        (
            direction.cross(on_a - on_b),
            slope(along_a) - slope(along_b),
        )
    };
    let side = |gap: f64| {
        if gap.abs() <= noise {
            0.0
        } else {
            gap.signum()
        }
    };
    let mut compare = |from: (f64, f64), to: (f64, f64)| {
        if side(from.1) != side(to.1) {
            let threshold = noise * (side(from.1) + side(to.1));
            report(
                at(
                    a,
                    find_root(|level| gap(level).0 - threshold, [from.0, to.0]),
                )
                .0,
            );
        }
    };
    let steps = a.terms().len().max(b.terms().len()) - 1;
    let (mut level, (mut value, mut slope)) = (low, gap(low));
    for next in (1..=steps).map(|step| low + (high - low) * step as f64 / steps as f64) {
        let (next_value, next_slope) = gap(next);
        // Two crossings between samples have an extreme between them.
        if slope * next_slope < 0.0
            && value.abs().min(next_value.abs())
                <= noise + 2.0 * (slope - next_slope).abs() * (next - level)
        {
            let turn = find_root(|level| gap(level).1, [level, next]);
            let at_turn = gap(turn).0;
            compare((level, value), (turn, at_turn));
            (level, value) = (turn, at_turn);
        }
        compare((level, value), (next, next_value));
        (level, value, slope) = (next, next_value, next_slope);
    }
}
