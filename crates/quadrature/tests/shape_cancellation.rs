//! The slow operations on shapes stop when they are cancelled.

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};

use arago_quadrature::{Cancellation, Error, Outline, Piece, Point, Shape, Site};

fn circle(sides: u32) -> impl Iterator<Item = Point> {
    (0..sides).map(move |index| Point::polar(1.0, TAU * f64::from(index) / f64::from(sides)))
}

#[track_caller]
fn assert_cancelled<T>(result: Result<T, Error>) {
    assert_eq!(result.err(), Some(Error::Cancelled));
}

#[test]
fn a_flag_raised_beforehand_stops_every_operation() {
    let flag = Cancellation::new();
    flag.cancel();
    let plate = Shape::zone_plate(9, 1.0).unwrap();
    let turned = plate.rotated(1.0);
    assert_cancelled(Shape::polygons_cancellable([circle(9)], &flag));
    assert_cancelled(Shape::from_loops_cancellable(plate.loops().to_vec(), &flag));
    assert_cancelled(Shape::covered_by_cancellable(plate.loops(), &flag));
    assert_cancelled(plate.polygons_within_cancellable(1e-3, &flag));
    assert_cancelled(plate.bounds_cancellable(&flag));
    assert_cancelled(plate.area_cancellable(&flag));
    assert_cancelled(plate.radius_cancellable(&flag));
    assert_cancelled(plate.with_hole_cancellable(Point::ZERO, 0.1, &flag));
    assert_cancelled(plate.change_from_cancellable(&turned, &flag));
    assert_cancelled(plate.loops()[0][0].warped_cancellable(|site| site.point, &flag));
    assert_cancelled(Outline::new_cancellable(&plate, &flag));
}

#[test]
fn a_cancelled_measurement_is_not_remembered() {
    let flag = Cancellation::new();
    flag.cancel();
    let square = Shape::rectangle(2.0, 2.0).unwrap();
    assert_cancelled(square.bounds_cancellable(&flag));
    assert_eq!(square.bounds().max, Point::new(1.0, 1.0));
    assert_eq!(square.perimeter(), 8.0);
}

#[test]
fn a_long_polygon_is_not_read_to_its_end() {
    let flag = Cancellation::new();
    let mut vertices_read = 0;
    let vertices = circle(10_000_000).inspect(|_| {
        vertices_read += 1;
        flag.cancel();
    });
    assert_cancelled(Shape::polygons_cancellable([vertices], &flag));
    assert!(vertices_read < 100_000, "{vertices_read}");
}

#[test]
fn a_warp_stops_being_called() {
    let sides = 100_000;
    let flag = Cancellation::new();
    let calls = AtomicUsize::new(0);
    let warp = |site: Site| {
        if calls.fetch_add(1, Ordering::Relaxed) == 1000 {
            flag.cancel();
        }
        site.point * 2.0
    };
    let piece = Piece::polyline(circle(sides)).unwrap();
    assert_cancelled(piece.warped_cancellable(warp, &flag));
    // The whole warp takes at least eight calls for each side.
    assert!(calls.into_inner() < sides as usize);
}
