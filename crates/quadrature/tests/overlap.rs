//! Unions, differences and changes, against closed forms and inclusion–exclusion.

use std::collections::BTreeSet;
use std::f64::consts::{PI, TAU};

use arago_quadrature::{Band, BoundaryRule, Error, Piece, Point, Shape, Starshade, Transform};
use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A wave vector, in radians per unit length.
const WAVE: Point = Point::new(1.3, -0.7);

fn disc(x: f64, y: f64, radius: f64) -> Shape {
    Shape::disc(radius).unwrap().translated(Point::new(x, y))
}

fn block([left, bottom, right, top]: [f64; 4]) -> Shape {
    Shape::polygon([[left, bottom], [right, bottom], [right, top], [left, top]]).unwrap()
}

/// `∬ exp(ik·x) dx`, by the divergence theorem.
///
/// A gap in the boundary or a wrong part of it shows here.
fn transform(shape: &Shape) -> Complex64 {
    let rule = BoundaryRule::new(shape, &Band::up_to(0.25), 1e-14).unwrap();
    let mut flux = Complex64::ZERO;
    for node in rule.nodes() {
        flux += Complex64::cis(WAVE.dot(node.position)) * WAVE.cross(node.weight);
    }
    flux / Complex64::new(0.0, WAVE.dot(WAVE))
}

/// The area and the transform, both of which add up over disjoint shapes.
fn measures(shape: Result<Shape, Error>) -> [Complex64; 2] {
    if matches!(shape, Err(Error::Empty)) {
        return [Complex64::ZERO; 2];
    }
    let shape = shape.unwrap();
    [shape.area().into(), transform(&shape)]
}

/// The union is either shape, plus what the other has beyond it.
#[track_caller]
fn check_inclusion_exclusion(a: &Shape, b: &Shape) {
    let union = measures(a.union(b));
    let bound = 1e-13 * (a.perimeter() + b.perimeter()) * (1.0 + a.radius().max(b.radius()));
    for (first, second) in [(a, b), (b, a)] {
        let whole = measures(Ok(first.clone()));
        let rest = measures(second.subtract(first));
        for index in 0..2 {
            let miss = (whole[index] + rest[index] - union[index]).norm();
            assert!(miss < bound, "measure {index} is off by {miss:e}");
        }
    }
}

#[track_caller]
fn check(shape: Result<Shape, Error>, area: f64, loops: usize) {
    let shape = shape.unwrap();
    let found = shape.area();
    // Rounding moves each point of the edge in proportion to its distance from the origin.
    let bound = 1e-13 * (1.0 + shape.radius()) * shape.perimeter();
    assert!((found - area).abs() < bound, "{found} against {area}");
    assert_eq!(shape.loops().len(), loops);
}

/// The area that two crossing discs share.
fn lens(a: f64, b: f64, distance: f64) -> f64 {
    let segment = |r: f64, other: f64| {
        let angle = ((distance * distance + r * r - other * other) / (2.0 * distance * r)).acos();
        r * r * (angle - angle.sin() * angle.cos())
    };
    segment(a, b) + segment(b, a)
}

#[test]
fn crossing_discs_share_a_lens_wherever_they_are() {
    for center in [0.0, 1e3, 1e6] {
        for (radius, distance) in [(1.0, 1.0), (0.5, 0.75), (2.0, 2.875)] {
            let a = disc(center, center, 1.0);
            let b = disc(center + distance, center, radius);
            let shared = lens(1.0, radius, distance);
            check(a.union(&b), PI * (1.0 + radius * radius) - shared, 1);
            check(a.subtract(&b), PI - shared, 1);
            let bitten = a.with_hole(Point::new(center + distance, center), radius);
            check(bitten, PI - shared, 1);
        }
    }
}

#[test]
fn secondary_and_spiders_leave_four_sectors() {
    // The area of a disc of radius `r` that lies within `half` of a diameter.
    let strip =
        |r: f64, half: f64| 2.0 * (half * (r * r - half * half).sqrt() + r * r * (half / r).asin());
    let area = PI * 0.91 - 2.0 * (strip(1.0, 0.02) - strip(0.3, 0.02));
    let spider = |angle: f64| Shape::rectangle(3.0, 0.04).unwrap().rotated(angle);
    for angle in [0.0, 0.3, PI / 4.0] {
        let spiders = spider(angle).union(&spider(angle + PI / 2.0)).unwrap();
        let pupil = disc(0.0, 0.0, 1.0).subtract(&spiders).unwrap();
        check(pupil.with_hole(Point::ZERO, 0.3), area, 4);
    }
}

#[test]
fn holes_count_only_where_there_is_something_to_remove() {
    let center = Point::new(0.2, 0.1);
    let pierced = disc(0.0, 0.0, 1.0).with_hole(center, 0.25).unwrap();
    // The same hole, one inside it, and one outside the disc.
    for (x, radius) in [(0.2, 0.25), (0.2, 0.1), (5.0, 1.0)] {
        let unchanged = pierced.with_hole(Point::new(x, 0.1), radius);
        check(unchanged, PI * 0.9375, 2);
    }
    check(pierced.with_hole(center, 0.5), PI * 0.75, 2);
    let swallowed = pierced.with_hole(Point::ZERO, 2.0);
    assert_eq!(swallowed.unwrap_err(), Error::Empty);
}

#[test]
fn shape_covers_itself_once() {
    let shade = Starshade::hypergaussian(1.0, 1.0, 6.0).build().unwrap();
    let circle = disc(0.0, 0.0, 1.0);
    let square = Shape::rectangle(2.0, 2.0).unwrap();
    let kite = Shape::kite();
    // Each turn takes its shape onto itself.
    for (shape, angle) in [
        (&circle, 1e-9),
        (&circle, 0.4),
        (&circle, PI / 2.0),
        (&square, PI / 2.0),
        (&shade, TAU / 16.0),
        (&circle, 0.0),
        (&square, 0.0),
        (&shade, 0.0),
        (&kite, 0.0),
    ] {
        let turned = shape.rotated(angle);
        check(shape.union(&turned), shape.area(), 1);
        let area_left = shape.subtract(&turned).map(|rest| rest.area());
        assert_eq!(area_left, Err(Error::Empty), "{angle}");
    }
}

#[test]
fn shared_edges_vanish() {
    for (angle, offset) in [(0.0, 0.0), (0.7, 0.0), (2.0, 1e4)] {
        let placed = |corners| {
            block(corners)
                .rotated(angle)
                .translated(Point::new(offset, -offset))
        };
        let square = placed([0.0, 0.0, 2.0, 2.0]);
        check(square.union(&placed([2.0, 0.0, 3.0, 2.0])), 6.0, 1);
        check(square.union(&placed([2.0, 1.0, 3.0, 4.0])), 7.0, 1);
        check(square.union(&placed([1.0, 0.0, 3.0, 1.0])), 5.0, 1);
        check(square.subtract(&placed([2.0, 0.5, 3.0, 1.5])), 4.0, 1);
        check(square.subtract(&placed([0.0, 0.0, 1.0, 1.0])), 3.0, 1);
        check(square.subtract(&placed([0.5, 0.0, 1.0, 2.0])), 3.0, 2);
    }
}

#[test]
fn touching_shapes_keep_their_areas() {
    let circle = disc(0.0, 0.0, 1.0);
    for step in 0..24 {
        let angle = TAU * f64::from(step) / 24.0;
        let outside = disc(1.5, 0.0, 0.5).rotated(angle);
        let inside = disc(0.5, 0.0, 0.5).rotated(angle);
        let square = block([-1.0, -1.0, 1.0, 1.0]).rotated(angle);
        let wedge = Shape::polygon([[1.0, 0.25], [2.0, 0.0], [2.0, 1.0]]);
        let wedge = wedge.unwrap().rotated(angle);
        check(circle.union(&inside), PI, 1);
        check(circle.subtract(&outside), PI, 1);
        check(square.union(&circle), 4.0, 1);
        check(square.subtract(&wedge), 4.0, 1);
        // Loops that meet at a point may be joined there or not.
        for (shape, area, most_loops) in [
            (circle.union(&outside), 1.25 * PI, 2),
            (circle.subtract(&inside), 0.75 * PI, 2),
            (square.union(&wedge), 4.5, 2),
            (square.subtract(&circle), 4.0 - PI, 4),
        ] {
            let loops = shape.as_ref().unwrap().loops().len();
            assert!(loops <= most_loops, "{loops} loops");
            check(shape, area, loops);
        }
        check_inclusion_exclusion(&circle, &outside);
        check_inclusion_exclusion(&circle, &inside);
    }
}

#[test]
fn crossing_loops_cover_what_they_go_around_counter_clockwise() {
    let covered =
        |vertices: Vec<Point>| Shape::covered_by(&[vec![Piece::polyline(vertices).unwrap()]]);

    // A pentagram goes around its middle twice, which counts once.
    let star = (0..5).map(|step| Point::polar(1.0, 0.4 * TAU * f64::from(step)));
    let star_area = 5.0 * (0.2 * PI).sin() * (0.4 * PI).cos() / (0.2 * PI).cos();
    check(covered(star.collect()), star_area, 1);

    // A bow tie goes around its upper half clockwise, which does not count.
    let bow_tie = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [2.0, 2.0]].map(Point::from);
    check(covered(bow_tie.to_vec()), 1.0, 1);

    for nothing in [&[][..], &[vec![]]] {
        assert_eq!(Shape::covered_by(nothing).unwrap_err(), Error::Empty);
    }
}

#[test]
fn change_holds_only_the_pieces_that_differ() {
    let shade = Starshade::hypergaussian(1.0, 1.0, 6.0).build().unwrap();
    assert!(shade.change_from(&shade.clone()).is_none());
    let rebuilt = Shape::covered_by(shade.loops()).unwrap();
    assert!(rebuilt.change_from(&shade).is_none());

    // At radius 2 the profile is 1/e, so this point is on the side of the first petal.
    let on_edge = Point::polar(2.0, PI / 16.0 / 1f64.exp());
    let bitten = shade.with_hole(on_edge, 0.01).unwrap();
    let change = bitten.change_from(&shade).unwrap();
    assert!(change.perimeter() < 0.06, "{}", change.perimeter());
    let expected = transform(&bitten) - transform(&shade);
    assert!((transform(&change) - expected).norm() < 1e-12);
}

/// The side of a lattice's cells.
const CELL: f64 = 0.1;

/// A rectangle of whole cells, on a lattice that is turned by `angle`.
fn on_lattice([x, y, width, height]: [i32; 4], angle: f64) -> Shape {
    let sides = [x, y, x + width, y + height];
    block(sides.map(|side| CELL * f64::from(side))).rotated(angle)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn lattice_rectangles_cover_their_cells(
        steps in prop::collection::vec(([0..5, 0..5, 1..4, 1..4], prop::bool::weighted(0.7)), 1..8),
        angle in prop_oneof![Just(0.0), 0.0..TAU],
    ) {
        // No step reaches this cell, so the shape is never empty.
        let mut shape = on_lattice([8, 0, 1, 1], angle);
        let mut cells = BTreeSet::from([[8, 0]]);
        for ([x, y, width, height], is_added) in steps {
            let rectangle = on_lattice([x, y, width, height], angle);
            let mut covered = BTreeSet::new();
            for column in x..x + width {
                for row in y..y + height {
                    covered.insert([column, row]);
                }
            }
            if is_added {
                shape = shape.union(&rectangle).unwrap();
                cells.extend(covered);
            } else {
                shape = shape.subtract(&rectangle).unwrap();
                cells.retain(|cell| !covered.contains(cell));
            }
        }

        let mut expected = Complex64::ZERO;
        for &[x, y] in &cells {
            expected += transform(&on_lattice([x, y, 1, 1], angle));
        }
        prop_assert!((shape.area() - 0.01 * cells.len() as f64).abs() < 1e-13);
        prop_assert!((transform(&shape) - expected).norm() < 1e-13);

        // No loop is a sliver: each goes around one cell at least.
        for pieces in shape.loops() {
            let length: f64 = pieces.iter().map(Piece::length).sum();
            prop_assert!(length > 0.399);
        }
    }

    #[test]
    fn any_two_shapes_obey_inclusion_exclusion(
        kinds in [0..4usize, 0..4usize],
        [x, y, angle] in [-1.0..1.0, -1.0..1.0, -PI..PI],
        closeness in prop_oneof![Just(0.0), 0.0..16.0],
        far in prop_oneof![Just(0.0), Just(1e4)],
    ) {
        let shapes = [
            disc(0.0, 0.0, 1.0),
            Shape::kite(),
            Shape::rectangle(2.0, 1.0).unwrap(),
            Starshade::hypergaussian(0.5, 0.5, 4.0).petals(5).build().unwrap(),
        ];
        let first = &shapes[kinds[0]];
        // A small motion is hardest between two copies of a shape, whose edges almost coincide.
        let second = if closeness == 0.0 { &shapes[kinds[1]] } else { first };
        let size = 10f64.powf(-closeness);
        let far = Point::new(far, 0.3 * far);
        let moved = second.rotated(angle * size).translated(Point::new(x, y) * size + far);
        check_inclusion_exclusion(&first.translated(far), &moved);
    }

    #[test]
    fn shifted_petals_make_one_closed_outline(
        shifts in prop::collection::vec([-1.0..1.0, -1.0..1.0], 16),
        digits in 0..=12,
    ) {
        let shade = Starshade::hypergaussian(12.5, 12.5, 6.0).radius(31.0).build().unwrap();
        let size = 0.1f64.powi(digits);
        let mut pieces = Vec::new();
        for piece in &shade.loops()[0] {
            let petal = piece.petal_part().unwrap().index;
            let shift = Point::from(shifts[petal]) * size;
            pieces.push(piece.transformed(Transform::translation(shift)));
        }
        let trial = Shape::covered_by(std::slice::from_ref(&pieces)).unwrap();

        // A sliver between two petals may be closed off, but there is one for each gap at most.
        prop_assert!(trial.loops().len() <= 17, "{} loops", trial.loops().len());
        let most_swept = size * shade.perimeter() / 2.0;
        prop_assert!((trial.area() - shade.area()).abs() < 1e-10 + most_swept);
        for pieces in trial.loops() {
            for (index, piece) in pieces.iter().enumerate() {
                let next = &pieces[(index + 1) % pieces.len()];
                prop_assert!((piece.ends()[1] - next.ends()[0]).norm() < 1e-13);
            }
        }

        // The sweep meets a turned copy in quite another order.
        let turn = Transform::rotation(1.0);
        let turned = Vec::from_iter(pieces.iter().map(|piece| piece.transformed(turn)));
        let again = Shape::covered_by(&[turned]).unwrap().rotated(-1.0);
        prop_assert!((transform(&again) - transform(&trial)).norm() < 1e-10);

        let change = trial.change_from(&shade).unwrap();
        prop_assert!((transform(&change) + transform(&shade) - transform(&trial)).norm() < 1e-10);
    }
}
