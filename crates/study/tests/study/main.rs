//! Perturbed fields, images and studies, against outlines and integrals that are built here from formulas.

mod defects;
mod instruments;
mod kinds;
mod outline;
#[allow(dead_code, reason = "only its Gauss rule is needed")]
#[path = "../../../fresnel/tests/physics/reference.rs"]
mod reference;

use arago_fresnel::{Shape, Starshade};
use arago_study::{Draw, Kind, Perturbation, Realization, Scene};

fn error(kind: &str, values: &[(&str, f64)]) -> Perturbation {
    values.iter().fold(
        Perturbation::new(Kind::named(kind).unwrap()),
        |it, &(name, value)| it.set(name, value).unwrap(),
    )
}

fn pinhole(x: f64, y: f64, radius: f64) -> Perturbation {
    error("pinhole", &[("radius", radius)])
        .set_point("center", x, y)
        .unwrap()
}

fn scene(shape: &Shape, errors: &[Perturbation]) -> Scene {
    errors.iter().fold(Scene::new(shape), |scene, error| {
        scene.with(error.clone()).unwrap()
    })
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
