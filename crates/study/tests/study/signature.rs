//! The numbers by which a stored study knows its geometry.

use std::f64::consts::{PI, TAU};

use arago_fresnel::{Cancellation, Complex64, Point, Shape};
use arago_study::{Operation, Scene, Signature};

use crate::{error, hypergaussian, scene};

fn signature(scene: &Scene) -> Signature {
    scene.signature(&Cancellation::new()).unwrap()
}

fn are_alike(one: &Scene, other: &Scene) -> bool {
    let [one, other] = [one, other].map(signature);
    let mut pairs = one.sums.iter().zip(&other.sums);
    one.scale == other.scale && pairs.all(|(a, b)| (a - b).norm() <= one.uncertainty)
}

/// Stored studies hold these numbers, so this test must never change.
#[test]
fn that_of_a_rectangle_is_a_product_of_sines() {
    let size = Point::new(3.0, 1.0);
    let center = Point::new(0.5, 0.25);
    let rectangle = Shape::rectangle(size.x, size.y).unwrap().translated(center);
    let found = signature(&Scene::new(&rectangle));
    assert_eq!(found.scale, 4.0);

    let golden_angle = PI * (3.0 - 5f64.sqrt());
    for (index, sum) in found.sums.iter().enumerate() {
        let wave = Point::polar(
            TAU * f64::from(1 << index) / 4.0,
            golden_angle * (index + 1) as f64,
        );
        let sines = 4.0 * (wave.x * size.x / 2.0).sin() * (wave.y * size.y / 2.0).sin();
        let over_area = Complex64::cis(wave.dot(center)) * sines / (wave.x * wave.y);
        // By the divergence theorem.
        let along_edge = Complex64::I * wave.norm() * over_area / 4.0;
        assert!(
            (sum - along_edge).norm() < found.uncertainty / 10.0,
            "{index}"
        );
    }
}

#[test]
fn rounding_does_not_tell_two_shades_apart_and_a_small_defect_does() {
    let shade = hypergaussian();
    let ideal = Scene::new(&shade);
    assert!(are_alike(
        &ideal,
        &Scene::new(&shade.rotated(0.7).rotated(-0.7))
    ));

    for other in [
        shade.translated(Point::new(0.0, 1e-9)),
        shade.rotated(1e-10),
        // The outline is the same, and the petals have other numbers.
        shade.rotated(TAU / 16.0),
        shade.with_hole(Point::new(3.0, 1.0), 3e-5).unwrap(),
    ] {
        assert!(!are_alike(&ideal, &Scene::new(&other)));
    }
    // This part is hidden until a petal moves.
    let hidden = Shape::disc(0.01).unwrap().translated(Point::new(20.0, 0.0));
    let with_part = ideal
        .clone()
        .with_parts([(Operation::Add, hidden)])
        .unwrap();
    assert!(!are_alike(&ideal, &with_part));
}

#[test]
fn where_a_loop_starts_counts_only_if_a_perturbation_measures_from_there() {
    let disc = Shape::disc(1.0).unwrap();
    let turned = disc.rotated(1.0);
    assert!(are_alike(&Scene::new(&disc), &Scene::new(&turned)));

    let ripple = [error(
        "edge-ripple",
        &[("amplitude", 0.01), ("cycles", 3.0)],
    )];
    assert!(!are_alike(&scene(&disc, &ripple), &scene(&turned, &ripple)));
}
