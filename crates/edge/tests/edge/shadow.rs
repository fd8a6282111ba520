//! The deep-shadow form of the non-singular integral.

use std::f64::consts::PI;

use arago_edge::NonSingular;
use arago_quadrature::{BoundaryRule, Point, Shape, Starshade};
use num_complex::Complex64;

use crate::{areal, spiral, worst};

fn complement(fields: Vec<Complex64>) -> Vec<Complex64> {
    fields.into_iter().map(|field| 1.0 - field).collect()
}

/// The second-order rule of older starshade codes: a node amid each of `steps` chords of a
/// petal's edge.
fn midpoint_rule(steps: u32) -> BoundaryRule {
    let vertex = |petal: u32, side: f64, step: u32| {
        let radius = 12.5 + 18.5 * f64::from(step) / f64::from(steps);
        let profile = (-(radius / 12.5 - 1.0).powi(6)).exp();
        Point::polar(
            radius,
            PI / 16.0 * (2.0 * f64::from(petal) + side * profile),
        )
    };
    let petal = |petal| {
        let outward = (1..=steps).map(move |step| vertex(petal, -1.0, step));
        outward.chain((0..=steps).rev().map(move |step| vertex(petal, 1.0, step)))
    };
    BoundaryRule::with_count(&Shape::polygon((0..16).flat_map(petal)).unwrap(), 1).unwrap()
}

#[test]
fn a_coarse_rule_keeps_relative_accuracy_in_a_deep_shadow() {
    let shade = Starshade::hypergaussian(12.5, 12.5, 6.0)
        .radius(31.0)
        .petals(16)
        .build()
        .unwrap();
    let lambda_z = 40.0;
    let targets = spiral(12, 2.0);
    let exact = complement(areal(&shade, lambda_z, Point::ZERO, &targets));
    let depth = exact.iter().map(|field| field.norm()).fold(0.0, f64::max);
    let coarse = NonSingular::new(&midpoint_rule(300));
    let deep = worst(&coarse.occulter_fields(lambda_z, &targets), &exact);
    let plain = worst(&complement(coarse.fields(lambda_z, &targets)), &exact);
    assert!(
        depth < 1e-4 && deep < 0.01 * depth && plain > 10.0 * deep,
        "{deep} and {plain} in a shadow of {depth}"
    );
}

#[test]
fn near_the_edge_the_deep_shadow_form_is_the_plain_one() {
    let kite = Shape::kite();
    let lambda_z = 0.1;
    let targets =
        [0.5, 0.1, 0.03, 1e-3, 1e-9, 0.0, -1e-3, -0.5].map(|gap| Point::new(1.0 - gap, 0.0));
    let edge = NonSingular::new(&BoundaryRule::with_count(&kite, 400).unwrap());
    let fields = edge.occulter_fields(lambda_z, &targets);
    assert_eq!(
        fields[2..7],
        complement(edge.fields(lambda_z, &targets[2..7]))
    );
    let exact = complement(areal(&kite, lambda_z, Point::ZERO, &targets));
    assert!(worst(&fields, &exact) < 1e-11);
}
