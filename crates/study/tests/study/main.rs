//! Perturbed fields, images and studies, against outlines and integrals that are built here from
//! formulas.

mod cancellation;
mod defects;
mod instruments;
mod kinds;
mod misuse;
mod outline;
mod plans;
#[allow(dead_code, reason = "only its Gauss rule is needed")]
#[path = "../../../fresnel/tests/physics/reference.rs"]
mod reference;
mod signature;
mod trials;

use arago_fresnel::{Shape, Starshade};
use arago_study::{Draw, Kind, Perturbation, Realization, Scene};

fn error(kind: &str, values: &[(&str, f64)]) -> Perturbation {
    let mut perturbation = Perturbation::new(Kind::named(kind).unwrap());
    for &(name, value) in values {
        perturbation = perturbation.set(name, value).unwrap();
    }
    perturbation
}

fn pinhole(x: f64, y: f64, radius: f64) -> Perturbation {
    error("pinhole", &[("radius", radius)])
        .set_point("center", x, y)
        .unwrap()
}

fn scene(shape: &Shape, errors: &[Perturbation]) -> Scene {
    let mut scene = Scene::new(shape);
    for error in errors {
        scene = scene.with(error.clone()).unwrap();
    }
    scene
}

fn realize(shape: &Shape, errors: &[Perturbation]) -> Realization {
    scene(shape, errors).realize(Draw::Mean).unwrap()
}

fn hypergaussian() -> Shape {
    Starshade::hypergaussian(12.5, 12.5, 6.0)
        .radius(31.0)
        .build()
        .unwrap()
}
