//! Scattered targets so many that the transform takes a very fine grid and a narrow kernel.

use arago_fresnel::{Method, Point, Propagator, Shape};

/// Points all over the square of this half-width, in no order.
fn scattered(count: u32, half_width: f64) -> Vec<Point> {
    let point = |j: f64| Point::new(j.sin(), (j * j).cos()) * half_width;
    (0..count).map(f64::from).map(point).collect()
}

#[test]
fn dense_targets_keep_the_tolerance() {
    // The transform's error is largest for what lies at the edge of the shape's box, so two of
    // these fill theirs. Most of the slit's rule lies beyond it.
    let shapes = [
        Shape::rectangle(2.0, 1.5).unwrap(),
        Shape::rectangle(2.0, 0.02).unwrap(),
        Shape::kite(),
    ];
    let targets = scattered(60_000, 1.2);
    for (number, shape) in shapes.iter().enumerate() {
        for lambda_z in [3.0, 0.2, 0.03] {
            for tolerance in [1e-3, 1e-7, 1e-11] {
                let propagator = Propagator::aperture(shape)
                    .distance(1.0)
                    .shortest_wavelength(lambda_z)
                    .tolerance(tolerance);
                let plan = propagator.method(Method::Grid).plan(&targets).unwrap();
                let field = plan.field(lambda_z).unwrap();
                let error = plan.verify(lambda_z, &field).unwrap().largest_difference;
                assert!(
                    error < tolerance,
                    "shape {number}, λz {lambda_z}: {error:e}"
                );
            }
        }
    }
}
