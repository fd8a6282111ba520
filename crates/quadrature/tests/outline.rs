//! An outline knows which points are inside it and which are near it, against closed forms.

use std::f64::consts::TAU;

use arago_quadrature::{Outline, Piece, Point, Shape};

/// A lattice over `[−1.2, 1.2]²`.
fn lattice() -> impl Iterator<Item = Point> {
    let coordinates = || (0..97).map(|index| 0.0249 * f64::from(index) - 1.1971);
    coordinates().flat_map(move |x| coordinates().map(move |y| Point::new(x, y)))
}

#[test]
fn the_odd_zones_of_a_plate_are_wound_around_once() {
    let outline = Outline::new(&Shape::zone_plate(25, 1.0).unwrap()).unwrap();
    for point in lattice() {
        let zone = (25.0 * point.dot(point)).ceil() as i32;
        let is_inside = zone <= 25 && zone % 2 == 1;
        assert_eq!(outline.winding_number(point), i32::from(is_inside));
    }
}

#[test]
fn a_polygon_of_many_sides_is_as_near_as_its_circle() {
    let vertex = |index| Point::polar(1.0, TAU * f64::from(index) / 1e4);
    let outline = Outline::new(&Shape::polygon((0..10_000).map(vertex)).unwrap()).unwrap();
    for point in lattice() {
        let beyond = point.norm() - 1.0;
        assert_eq!(outline.winding_number(point), i32::from(beyond < 0.0));
        if !(0.0999..0.1021).contains(&beyond.abs()) {
            assert_eq!(outline.is_within(0.1, point), beyond.abs() < 0.1);
        }
    }
}

#[test]
fn a_gap_of_rounding_lets_no_point_out() {
    // The right side of this square has a gap of 1e-13 at (1, 0).
    let corners = [
        [1.0, 5e-14],
        [1.0, 1.0],
        [-1.0, 1.0],
        [-1.0, -1.0],
        [1.0, -1.0],
        [1.0, -5e-14],
    ];
    let square = Shape::from_loops(vec![vec![Piece::polyline(corners).unwrap()]]).unwrap();
    let outline = Outline::new(&square).unwrap();
    // Some of these points, just inside the gap, look straight through it.
    for step in -20..=20 {
        let point = Point::new(1.0 - 1e-13, 1e-14 * f64::from(step));
        assert_eq!(outline.winding_number(point), 1, "{step}");
    }
}
