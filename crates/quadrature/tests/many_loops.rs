//! Shapes with so many loops, or such crowded ones, that a sweep finds how they nest.

use std::f64::consts::{PI, TAU};

use arago_quadrature::{Error, Piece, Point, Shape, Transform};

const COUNT: usize = 300;

fn polygon(corners: &[[f64; 2]]) -> Vec<Piece> {
    let closed = corners.iter().chain(&corners[..1]);
    vec![Piece::polyline(closed.map(|&[x, y]| Point::new(x, y))).unwrap()]
}

fn rectangle([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Vec<Piece> {
    polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]])
}

fn circle([x, y]: [f64; 2], radius: f64) -> Vec<Piece> {
    // The radius also serves as the angle to start from, so that no two circles start alike.
    vec![Piece::arc(Point::new(x, y), radius, radius, TAU).unwrap()]
}

fn reversed(pieces: &[Piece]) -> Vec<Piece> {
    pieces.iter().rev().map(Piece::reversed).collect()
}

/// Slits of width 1/2 and length 1000, one for each whole x.
fn slits() -> Vec<Vec<Piece>> {
    let slit = |index| rectangle([index as f64, index as f64 + 0.5], [0.0, 1000.0]);
    (0..COUNT).map(slit).collect()
}

const AREA_OF_SLITS: f64 = 500.0 * COUNT as f64;

fn rings() -> Vec<Vec<Piece>> {
    let ring = |radius| circle([0.0; 2], radius as f64);
    (1..=COUNT).map(ring).collect()
}

/// The sum of ±πr², with the outermost circle added.
const AREA_OF_RINGS: f64 = PI * (COUNT * (COUNT + 1) / 2) as f64;

/// The shape of the loops at several angles, with every third one reversed.
fn turned_shapes(loops: &[Vec<Piece>]) -> impl Iterator<Item = Result<Shape, Error>> {
    // At the last angle, the short sides of the slits lie along the sweeping line.
    let across_the_sweep = 0.355_771_916_317_423_9_f64.asin() + PI / 2.0;
    let angles = [0.0, 0.7, PI / 2.0, 4.0, across_the_sweep];
    angles.into_iter().map(move |angle| {
        let mut turned = Vec::new();
        for (index, pieces) in loops.iter().enumerate() {
            let turn = |piece: &Piece| piece.transformed(Transform::rotation(angle));
            let pieces: Vec<_> = pieces.iter().map(turn).collect();
            turned.push(if index % 3 == 0 {
                reversed(&pieces)
            } else {
                pieces
            });
        }
        Shape::from_loops(turned)
    })
}

#[track_caller]
fn assert_area(shape: Result<Shape, Error>, area: f64) {
    let found = shape.unwrap().area();
    assert!((found / area - 1.0).abs() < 1e-11, "{found} is not {area}");
}

#[track_caller]
fn assert_area_at_any_angle(loops: &[Vec<Piece>], area: f64) {
    for shape in turned_shapes(loops) {
        assert_area(shape, area);
    }
}

#[test]
fn slits_are_openings_alone_and_holes_in_a_plate() {
    let mut loops = slits();
    assert_area_at_any_angle(&loops, AREA_OF_SLITS);
    loops.push(rectangle([-1.0, 999.0], [-1.0, 1999.0]));
    assert_area_at_any_angle(&loops, 2e6 - AREA_OF_SLITS);
}

#[test]
fn concentric_circles_are_solid_and_hollow_by_turns() {
    assert_area_at_any_angle(&rings(), AREA_OF_RINGS);
}

#[test]
fn slanted_comb_is_one_loop_with_its_teeth() {
    let mut corners = vec![[0.0, -1.0]];
    for left in (0..4 * COUNT).map(|index| index as f64) {
        let right = left + 0.5;
        corners.extend([
            [left, 1000.0],
            [right, 1000.0],
            [right, 0.0],
            [left + 1.0, 0.0],
        ]);
    }
    let width = 4.0 * COUNT as f64;
    corners.push([width, -1.0]);
    assert_area_at_any_angle(&[polygon(&corners)], 4.0 * AREA_OF_SLITS + width);
}

#[test]
fn loops_may_touch_among_many() {
    let mut loops = slits();
    loops.push(rectangle([7.5, 8.0], [100.0, 200.0]));
    assert_area_at_any_angle(&loops, AREA_OF_SLITS + 50.0);
}

#[test]
fn one_crossing_is_found_among_many_loops() {
    let figure_of_eight = polygon(&[[-9.0, 0.0], [-5.0, 4.0], [-5.0, 0.0], [-9.0, 5.0]]);
    for (mut loops, stray) in [
        (slits(), rectangle([7.25, 7.75], [100.0, 700.0])),
        (slits(), figure_of_eight),
        (slits(), circle([-399.9, 500.0], 400.0)),
        (rings(), circle([0.3, 0.2], 100.2)),
    ] {
        loops.push(stray);
        for shape in turned_shapes(&loops) {
            assert!(matches!(shape, Err(Error::Crossing { .. })), "{shape:?}");
        }
    }
}

#[test]
fn covered_region_of_many_loops_drops_those_that_bound_nothing() {
    let mut loops: Vec<_> = slits().iter().map(|slit| reversed(slit)).collect();
    // The plate has holes from the first 100 slits, and the rest take from nothing.
    loops.push(rectangle([-0.25, 99.75], [-1.0, 1999.0]));
    loops.push(circle([50.0, 1500.0], 10.0));
    let shape = Shape::covered_by(&loops);
    assert_eq!(shape.as_ref().unwrap().loops().len(), 101);
    assert_area(shape, 2e5 - 100.0 * 500.0);
}

#[test]
fn covered_region_of_many_loops_counts_an_overlap_once() {
    let mut loops = slits();
    loops.push(rectangle([-1.0, COUNT as f64], [400.0, 402.0]));
    let between_slits = 2.0 * (1.0 + 0.5 * COUNT as f64);
    assert_area(Shape::covered_by(&loops), AREA_OF_SLITS + between_slits);
}

#[test]
fn side_that_cuts_the_arc_that_it_joins_is_found_among_many_loops() {
    // The side from the arc's end cuts it at (−8, 4). That leaves a segment which runs
    // counter-clockwise, and a clockwise lobe which covers nothing.
    let center = Point::new(-11.0, 0.0);
    let half_angle = 4.0_f64.atan2(3.0);
    let start = center + Point::new(5.0 * 0.8_f64.cos(), 5.0 * 0.8_f64.sin());
    let sides = [Point::new(-14.0, 4.0), Point::new(-5.0, 4.0), start];
    let mut loops = slits();
    loops.push(vec![
        Piece::arc(center, 5.0, 0.8, PI - half_angle - 0.8).unwrap(),
        Piece::polyline(sides).unwrap(),
    ]);
    let segment = 25.0 * (PI / 2.0 - half_angle) - 12.0;
    assert_area(Shape::covered_by(&loops), AREA_OF_SLITS + segment);
}
