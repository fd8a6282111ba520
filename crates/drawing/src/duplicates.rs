//! Strands and loops that are drawn twice.

use arago_quadrature::{Bounds, Point, Transform};

use crate::nearby::Nearby;
use crate::strand::{Link, Strand};

/// Few distinct curves share a key. The cap keeps the time linear when many do.
const MOST_RIVALS: usize = 64;

/// Drops each open strand that repeats an earlier one in either direction, and returns those dropped.
pub fn drop_strands<'a>(strands: &mut Vec<Strand<'a>>, rounding: f64) -> Vec<Strand<'a>> {
    let is_same = |a: &[Point], b: &[Point]| {
        agree(a, b.iter(), rounding) || agree(a, b.iter().rev(), rounding)
    };
    drop_repeats(
        strands,
        |strand| strand.marks().collect(),
        is_same,
        rounding,
    )
}

/// Drops each loop that repeats an earlier one from any start, and returns a strand of each.
pub fn drop_loops<'a>(loops: &mut Vec<Vec<Link<'a>>>, rounding: f64) -> Vec<Strand<'a>> {
    let is_same = |a: &[Point], b: &[Point]| {
        let distance = |index: &usize| (b[*index] - a[0]).norm();
        let start = (0..b.len())
            .min_by(|i, j| distance(i).total_cmp(&distance(j)))
            .unwrap_or(0);
        let from = |start: usize| b[start..].iter().chain(&b[..start]);
        agree(a, from(start), rounding) || agree(a, from(start + 1).rev(), rounding)
    };
    let dropped = drop_repeats(
        loops,
        |links| loop_marks(links, rounding),
        is_same,
        rounding,
    );
    dropped.iter().map(|links| *links[0].strand()).collect()
}

fn loop_marks(links: &[Link], rounding: f64) -> Vec<Point> {
    let conic = |link: &Link| link.strand().conic().map(conic_marks);
    match conic(&links[0]) {
        Some(marks)
            if links
                .iter()
                .all(|link| conic(link).is_some_and(|own| agree(&marks, own.iter(), rounding))) =>
        {
            marks.to_vec()
        }
        _ => links
            .iter()
            .flat_map(|link| link.marks().into_iter().skip(1))
            .collect(),
    }
}

/// The extreme points of an ellipse along ±x and ±y, which do not depend on where it starts or how it is cut up.
/// The centre follows, so that no polygon has the same marks.
fn conic_marks(frame: Transform) -> [Point; 6] {
    let (center, axes) = (
        frame.point(Point::ZERO),
        [[1.0, 0.0], [0.0, 1.0]].map(|axis| frame.vector(axis.into())),
    );
    let [right, top] = [
        Point::new(axes[0].x, axes[1].x),
        Point::new(axes[0].y, axes[1].y),
    ]
    .map(|row| frame.vector(row * row.norm().max(f64::MIN_POSITIVE).recip()));
    [
        center + right,
        center + top,
        center - right,
        center - top,
        center,
        center,
    ]
}

fn agree<'a>(marks: &[Point], others: impl Iterator<Item = &'a Point>, rounding: f64) -> bool {
    marks
        .iter()
        .zip(others)
        .all(|(&mark, &other)| (mark - other).norm() <= rounding)
}

fn drop_repeats<T>(
    items: &mut Vec<T>,
    marks_of: impl Fn(&T) -> Vec<Point>,
    is_same: impl Fn(&[Point], &[Point]) -> bool,
    rounding: f64,
) -> Vec<T> {
    let (mut keys, mut seen) = (Nearby::new(2.0 * rounding), Vec::<Vec<Point>>::new());
    let is_repeat = |item: &mut T| {
        let marks = marks_of(item);
        // Off centre, so that neither concentric loops nor those that share a corner share a key.
        let bounds = Bounds::around(marks.iter().copied());
        let key = bounds.min + bounds.size() * 0.382;
        let mut rivals = keys.around(key).take(MOST_RIVALS).map(|index| &seen[index]);
        let is_repeat = rivals.any(|rival| rival.len() == marks.len() && is_same(&marks, rival));
        drop(rivals);
        if !is_repeat {
            keys.add(key, seen.len());
            seen.push(marks);
        }
        is_repeat
    };
    items.extract_if(.., is_repeat).collect()
}
