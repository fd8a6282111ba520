//! Unions, differences and changes, against closed forms and inclusion–exclusion.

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

/// `∬ exp(ik·x) dx`, by the divergence theorem. A gap in the boundary or a wrong part of it shows here.
fn transform(shape: &Shape) -> Complex64 {
    let rule = BoundaryRule::new(shape, &Band::up_to(0.25), 1e-14).unwrap();
    let flux: Complex64 = rule
        .nodes()
        .map(|node| Complex64::cis(WAVE.dot(node.position)) * WAVE.cross(node.weight))
        .sum();
    flux / Complex64::new(0.0, WAVE.dot(WAVE))
}

fn measures(shape: Result<Shape, Error>) -> [Complex64; 2] {
    match shape {
        Err(Error::Empty) => [Complex64::ZERO; 2],
        shape => shape
            .map(|shape| [shape.area().into(), transform(&shape)])
            .unwrap(),
    }
}

/// The union is either shape, plus what the other has beyond it.
#[track_caller]
fn check_inclusion_exclusion(a: &Shape, b: &Shape) {
    let union = measures(a.union(b));
    let bound = 1e-13 * (a.perimeter() + b.perimeter()) * (1.0 + a.radius().max(b.radius()));
    for (first, second) in [(a, b), (b, a)] {
        let (whole, rest) = (
            measures(Ok(first.clone())),
            measures(second.subtract(first)),
        );
        for index in 0..2 {
            let miss = (whole[index] + rest[index] - union[index]).norm();
            assert!(miss < bound, "measure {index} is off by {miss:e}");
        }
    }
}

#[track_caller]
fn check(shape: Result<Shape, Error>, area: f64, loops: usize) {
    let shape = shape.unwrap();
    assert!(
        (shape.area() - area).abs() < 1e-13 * (1.0 + shape.radius()) * shape.perimeter(),
        "{} against {area}",
        shape.area()
    );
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
    for (center, (radius, distance)) in [0.0, 1e3, 1e6]
        .into_iter()
        .flat_map(|x| [(1.0, 1.0), (0.5, 0.75), (2.0, 2.875)].map(|it| (x, it)))
    {
        let (a, b, shared) = (
            disc(center, center, 1.0),
            disc(center + distance, center, radius),
            lens(1.0, radius, distance),
        );
        check(a.union(&b), PI * (1.0 + radius * radius) - shared, 1);
        check(a.subtract(&b), PI - shared, 1);
        check(
            a.with_hole(Point::new(center + distance, center), radius),
            PI - shared,
            1,
        );
    }
}

#[test]
fn secondary_and_spiders_leave_four_sectors() {
    let strip =
        |r: f64, half: f64| 2.0 * (half * (r * r - half * half).sqrt() + r * r * (half / r).asin());
    for angle in [0.0, 0.3, PI / 4.0] {
        let spiders = [angle, angle + PI / 2.0]
            .map(|angle| Shape::rectangle(3.0, 0.04).unwrap().rotated(angle));
        let pupil = disc(0.0, 0.0, 1.0)
            .subtract(&spiders[0].union(&spiders[1]).unwrap())
            .unwrap();
        check(
            pupil.with_hole(Point::ZERO, 0.3),
            PI * 0.91 - 2.0 * (strip(1.0, 0.02) - strip(0.3, 0.02)),
            4,
        );
    }
}

#[test]
fn holes_count_only_where_there_is_something_to_remove() {
    let pierced = disc(0.0, 0.0, 1.0)
        .with_hole(Point::new(0.2, 0.1), 0.25)
        .unwrap();
    for (x, radius) in [(0.2, 0.25), (0.2, 0.1), (5.0, 1.0)] {
        check(
            pierced.with_hole(Point::new(x, 0.1), radius),
            PI * 0.9375,
            2,
        );
    }
    check(pierced.with_hole(Point::new(0.2, 0.1), 0.5), PI * 0.75, 2);
    assert_eq!(
        pierced.with_hole(Point::ZERO, 2.0).unwrap_err(),
        Error::Empty
    );
}

#[test]
fn shape_covers_itself_once() {
    let shade = Starshade::hypergaussian(1.0, 1.0, 6.0).build().unwrap();
    let (circle, square) = (disc(0.0, 0.0, 1.0), Shape::rectangle(2.0, 2.0).unwrap());
    let turns = [
        (&circle, 1e-9),
        (&circle, 0.4),
        (&circle, PI / 2.0),
        (&square, PI / 2.0),
        (&shade, TAU / 16.0),
    ];
    for (shape, angle) in turns
        .into_iter()
        .chain([&circle, &square, &shade, &Shape::kite()].map(|shape| (shape, 0.0)))
    {
        check(shape.union(&shape.rotated(angle)), shape.area(), 1);
        assert_eq!(
            shape
                .subtract(&shape.rotated(angle))
                .map(|rest| rest.area()),
            Err(Error::Empty),
            "{angle}"
        );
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
    let (circle, square) = (disc(0.0, 0.0, 1.0), block([-1.0, -1.0, 1.0, 1.0]));
    for angle in (0..24).map(|step| TAU * f64::from(step) / 24.0) {
        let (outside, inside) = (
            disc(1.5, 0.0, 0.5).rotated(angle),
            disc(0.5, 0.0, 0.5).rotated(angle),
        );
        let wedge = Shape::polygon([[1.0, 0.25], [2.0, 0.0], [2.0, 1.0]])
            .unwrap()
            .rotated(angle);
        check(circle.union(&inside), PI, 1);
        check(circle.subtract(&outside), PI, 1);
        check(square.rotated(angle).union(&circle), 4.0, 1);
        check(square.rotated(angle).subtract(&wedge), 4.0, 1);
        // Loops that meet at a point may be joined there or not.
        for (shape, area, most_loops) in [
            (circle.union(&outside), 1.25 * PI, 2),
            (circle.subtract(&inside), 0.75 * PI, 2),
            (square.rotated(angle).union(&wedge), 4.5, 2),
            (square.rotated(angle).subtract(&circle), 4.0 - PI, 4),
        ] {
            let loops = shape.as_ref().unwrap().loops().len().min(most_loops);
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
    let star = (0..5)
        .map(|step| Point::polar(1.0, 0.4 * TAU * f64::from(step)))
        .collect();
    check(
        covered(star),
        5.0 * (0.2 * PI).sin() * (0.4 * PI).cos() / (0.2 * PI).cos(),
        1,
    );
    check(
        covered(
            [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [2.0, 2.0]]
                .map(Point::from)
                .to_vec(),
        ),
        1.0,
        1,
    );
    for nothing in [&[][..], &[vec![]]] {
        assert_eq!(Shape::covered_by(nothing).unwrap_err(), Error::Empty);
    }
}

#[test]
fn change_holds_only_the_pieces_that_differ() {
    let shade = Starshade::hypergaussian(1.0, 1.0, 6.0).build().unwrap();
    assert!(shade.change_from(&shade.clone()).is_none());
    assert!(
        Shape::covered_by(shade.loops())
            .unwrap()
            .change_from(&shade)
            .is_none()
    );
    let bitten = shade
        .with_hole(Point::polar(2.0, PI / 16.0 / 1f64.exp()), 0.01)
        .unwrap();
    let change = bitten.change_from(&shade).unwrap();
    assert!(change.perimeter() < 0.06, "{}", change.perimeter());
    assert!((transform(&change) - (transform(&bitten) - transform(&shade))).norm() < 1e-12);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn lattice_rectangles_cover_their_cells(
        steps in prop::collection::vec(([0..5, 0..5, 1..4, 1..4], prop::bool::weighted(0.7)), 1..8),
        angle in prop_oneof![Just(0.0), 0.0..TAU],
    ) {
        let placed = |[x, y, width, height]: [i32; 4]| block([x, y, x + width, y + height].map(|it| 0.1 * f64::from(it))).rotated(angle);
        let (mut shape, mut cells) = (placed([8, 0, 1, 1]), std::collections::BTreeSet::from([[8, 0]]));
        for (rectangle @ [x, y, width, height], is_added) in steps {
            shape = if is_added { shape.union(&placed(rectangle)) } else { shape.subtract(&placed(rectangle)) }.unwrap();
            for cell in (x..x + width).flat_map(|x| (y..y + height).map(move |y| [x, y])) {
                if is_added { cells.insert(cell) } else { cells.remove(&cell) };
            }
        }
        let expected: Complex64 = cells.iter().map(|&[x, y]| transform(&placed([x, y, 1, 1]))).sum();
        prop_assert!((shape.area() - 0.01 * cells.len() as f64).abs() < 1e-13);
        prop_assert!((transform(&shape) - expected).norm() < 1e-13);
        // No loop is a sliver.
        for pieces in shape.loops() {
            prop_assert!(pieces.iter().map(Piece::length).sum::<f64>() > 0.399);
        }
    }

    #[test]
    fn any_two_shapes_obey_inclusion_exclusion(
        kinds in [0..4usize, 0..4usize],
        [x, y, angle] in [-1.0..1.0, -1.0..1.0, -PI..PI],
        closeness in prop_oneof![Just(0.0), 0.0..16.0],
        far in prop_oneof![Just(0.0), Just(1e4)],
    ) {
        let flower = Starshade::hypergaussian(0.5, 0.5, 4.0).petals(5).build().unwrap();
        let shapes = [disc(0.0, 0.0, 1.0), Shape::kite(), Shape::rectangle(2.0, 1.0).unwrap(), flower];
        let (size, far) = (10f64.powf(-closeness), Point::new(far, 0.3 * far));
        let other = &shapes[kinds[usize::from(closeness == 0.0)]];
        let moved = other.rotated(angle * size).translated(Point::new(x, y) * size + far);
        check_inclusion_exclusion(&shapes[kinds[0]].translated(far), &moved);
    }

    #[test]
    fn shifted_petals_make_one_closed_outline(shifts in prop::collection::vec([-1.0..1.0, -1.0..1.0], 16), digits in 0..=12) {
        let (shade, size) = (Starshade::hypergaussian(12.5, 12.5, 6.0).radius(31.0).build().unwrap(), 0.1f64.powi(digits));
        let shifted = |piece: &Piece| {
            piece.transformed(Transform::translation(Point::from(shifts[piece.petal_part().unwrap().index]) * size))
        };
        let pieces = Vec::from_iter(shade.loops()[0].iter().map(shifted));
        let trial = Shape::covered_by(std::slice::from_ref(&pieces)).unwrap();
        // A sliver between two petals may be closed off, but there is one for each gap at most.
        prop_assert!(trial.loops().len() <= 17, "{} loops", trial.loops().len());
        prop_assert!((trial.area() - shade.area()).abs() < 1e-10 + size * shade.perimeter() / 2.0);
        for pieces in trial.loops() {
            for (piece, next) in pieces.iter().zip(pieces.iter().cycle().skip(1)) {
                prop_assert!((piece.ends()[1] - next.ends()[0]).norm() < 1e-13);
            }
        }
        // The sweep meets a turned copy in quite another order.
        let turned = Vec::from_iter(pieces.iter().map(|piece| piece.transformed(Transform::rotation(1.0))));
        let again = Shape::covered_by(&[turned]).unwrap().rotated(-1.0);
        prop_assert!((transform(&again) - transform(&trial)).norm() < 1e-10);
        prop_assert!((transform(&trial.change_from(&shade).unwrap()) + transform(&shade) - transform(&trial)).norm() < 1e-10);
    }
}
