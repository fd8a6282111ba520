//! Shapes have the sizes that they should, and bad ones are refused.

use std::f64::consts::{PI, TAU};

use arago_quadrature::*;

fn square(center: f64, half: f64) -> [[f64; 2]; 4] {
    [
        [center - half, -half],
        [center + half, -half],
        [center + half, half],
        [center - half, half],
    ]
}

#[test]
fn areas_and_radii_match_closed_forms() {
    let cases = [
        (Shape::disc(2e-9).unwrap(), 4e-18 * PI, 2e-9),
        (Shape::rectangle(3.0, 4.0).unwrap(), 12.0, 2.5),
        (Shape::zone_plate(10, 1.0).unwrap(), PI / 2.0, 0.9f64.sqrt()),
        (
            Shape::disc(1.0).unwrap().translated(Point::polar(3.0, 0.7)),
            PI,
            4.0,
        ),
        (
            Shape::disc(1.0)
                .unwrap()
                .transformed(Transform::scaling(-2.0, 3.0))
                .unwrap()
                .rotated(0.4),
            6.0 * PI,
            3.0,
        ),
        (
            Starshade::profile(|r| 2.0 - r, 1.0, 2.0)
                .petals(5)
                .build()
                .unwrap(),
            PI + TAU * 2.0 / 3.0,
            2.0,
        ),
        (
            Starshade::sampled(vec![1.0, 2.0], vec![1.0, 0.0])
                .without_disc()
                .build()
                .unwrap(),
            TAU * 2.0 / 3.0,
            2.0,
        ),
    ];
    for (shape, area, radius) in cases {
        assert!(
            (shape.area() / area - 1.0).abs() < 1e-14,
            "{} for {area}",
            shape.area()
        );
        assert!(
            (shape.radius() / radius - 1.0).abs() < 1e-14,
            "{} for {radius}",
            shape.radius()
        );
    }
}

#[test]
fn a_loop_inside_a_loop_is_a_hole_and_one_inside_that_an_island() {
    let shape = Shape::polygons([
        square(0.0, 1.0),
        square(0.0, 3.0),
        square(9.0, 1.0),
        square(0.0, 2.0),
    ])
    .unwrap();
    assert_eq!(shape.area(), 36.0 - 16.0 + 4.0 + 4.0);
    let circle = |radius: f64| vec![Piece::arc(Point::ZERO, radius, 0.3 * radius, TAU).unwrap()];
    assert!(
        (Shape::from_loops(vec![circle(0.999), circle(1.0)])
            .unwrap()
            .area()
            - PI * (1.0 - 0.999f64.powi(2)))
        .abs()
            < 1e-14
    );
}

#[test]
fn corners_of_a_curve_are_found() {
    let diamond =
        Shape::curve(|t| Point::polar(1.0 / ((t + 0.3).cos().abs() + (t + 0.3).sin().abs()), -t))
            .unwrap();
    assert!((diamond.area() - 2.0).abs() < 1e-13);
}

#[test]
fn bounds_hold_the_shape_tightly() {
    let size = Shape::kite().bounds().size();
    assert!(
        (1.5625..1.565).contains(&size.x) && (2.0..2.003).contains(&size.y),
        "{size:?}"
    );
    assert!((Shape::disc(1.0).unwrap().perimeter() / TAU - 1.0).abs() < 1e-3);
}

#[test]
fn bad_shapes_are_refused_with_the_cause() {
    let message = |shape: Result<Shape, Error>| shape.unwrap_err().to_string();
    assert!(message(Shape::disc(-1.0)).contains("radius is -1"));
    assert!(message(Shape::rectangle(1.0, f64::NAN)).contains("height"));
    assert!(message(Shape::polygon([[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]])).contains("no area"));
    assert!(message(Shape::polygon([[0.0, 0.0], [1.0, f64::NAN], [2.0, 2.0]])).contains("index 1"));
    assert!(message(Shape::curve(|t| Point::polar(1.0 + t, t))).contains("gap"));
    assert!(
        message(Shape::curve(|t| Point::polar(
            if (1.0..2.0).contains(&t) { 2.0 } else { 1.0 },
            t
        )))
        .contains("smooth near")
    );
    assert!(message(Shape::curve(|t| Point::polar((1.0 - t).sqrt(), t))).contains("not finite"));
    assert!(
        message(Shape::curve(|t| Point::polar(
            1.0 + 1e-6 * (1e12 * t).sin().signum(),
            t
        )))
        .contains("smooth near")
    );
    assert!(
        message(Starshade::sampled(vec![1.0, 3.0, 2.0], vec![1.0; 3]).build()).contains("sample 2")
    );
    assert!(message(Starshade::profile(|r| r, 1.0, 2.0).build()).contains("between 0 and 1"));
    assert!(
        message(Starshade::hypergaussian(5.0, 1.0, 6.0).radius(4.0).build())
            .contains("inner radius")
    );
    assert!(message(Starshade::hypergaussian(5.0, 1.0, 6.0).petals(0).build()).contains("petals"));
}

#[test]
fn a_crossing_is_reported_with_its_place() {
    let place = |shape: Result<Shape, Error>| match shape {
        Err(Error::Crossing { x, y }) => Point::new(x, y),
        other => panic!("{other:?}"),
    };
    let eight = |t: f64| Point::new(2.0 + t.sin(), 1.0 + (2.0 * t).sin());
    for (shape, exact) in [
        (
            Shape::polygon([[0.0, 0.0], [4.0, 2.0], [4.0, 0.0], [0.0, 2.0]]),
            [2.0, 1.0],
        ),
        (
            Shape::polygon([
                [0.0, 0.0],
                [1.0, 1.0],
                [3.0, 3.0],
                [3.0, -1.0],
                [1.0, 1.0],
                [0.0, 2.0],
            ]),
            [1.0, 1.0],
        ),
        (
            Shape::polygon((0..10_000).map(|step| eight(TAU * f64::from(step) / 1e4))),
            [2.0, 1.0],
        ),
        (Shape::curve(|t| eight(t + 0.2)), [2.0, 1.0]),
    ] {
        assert!((place(shape) - exact.into()).norm() < 1e-9);
    }
    assert!((place(Shape::polygons([square(0.0, 1.0), square(1.2, 0.5)])).x - 1.0).abs() < 1e-9);
}

#[test]
fn loops_may_touch_and_run_along_themselves() {
    assert_eq!(
        Shape::polygons([square(0.0, 1.0), square(2.0, 1.0), square(3.5, 0.5)])
            .unwrap()
            .area(),
        9.0
    );
    let keyhole = [
        [0, 0],
        [4, 0],
        [4, 4],
        [0, 4],
        [0, 0],
        [1, 1],
        [1, 3],
        [3, 3],
        [3, 1],
        [1, 1],
    ];
    assert_eq!(
        Shape::polygon(keyhole.map(|corner| corner.map(f64::from)))
            .unwrap()
            .area(),
        12.0
    );
    let shade = Starshade::hypergaussian(12.5, 12.5, 6.0)
        .radius(31.0)
        .build()
        .unwrap();
    assert!(
        (Shape::polygons(shade.polygons_within(1e-6)).unwrap().area() / shade.area() - 1.0).abs()
            < 1e-6
    );
}
