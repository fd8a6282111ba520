//! The angular spectrum against the Rayleigh–Sommerfeld integral.

use std::f64::consts::{PI, TAU};

use arago_fresnel::*;

use crate::closed_forms::{assert_field, integral};
use crate::reference::gauss;

const METHODS: [Method; 2] = [Method::Grid, Method::Direct];

fn wide(propagator: Propagator, distance: f64) -> Propagator {
    propagator
        .model(Model::AngularSpectrum)
        .distance(distance)
        .shortest_wavelength(1.0)
}

#[test]
fn the_axis_of_a_disc_matches_its_closed_form() {
    for (radius, distance, wavelength) in [
        (10.0, 15.0, 1.0),
        (10.0, 15.0, 1.7),
        (2.0, 0.3, 1.0),
        (0.2, 3.0, 1.0),
        (3e3, 1e6, 1.0),
    ] {
        let rho = f64::hypot(radius, distance);
        let exact = 1.0
            - distance / rho
                * Complex64::cis(TAU * radius * radius / (rho + distance) / wavelength);
        let disc = Shape::disc(radius).unwrap();
        for tolerance in [1e-3, 1e-8, 1e-11] {
            assert_field(
                &wide(Propagator::aperture(&disc), distance),
                &METHODS,
                Grid::square(1),
                wavelength,
                tolerance,
                |_| exact,
            );
        }
    }
}

#[test]
fn an_offset_rectangle_in_any_light_matches_the_integral() {
    let (distance, shape, tilt) = (
        4.0,
        Shape::rectangle(6.0, 3.0)
            .unwrap()
            .translated(Point::new(2.0, -1.0)),
        Point::new(0.3, -0.1),
    );
    let through = |at: Point, light: &dyn Fn(Point) -> Complex64| {
        let point = |x: Point| {
            let rho = (x - at).norm().hypot(distance);
            light(x)
                * Complex64::cis(TAU * (rho - distance))
                * Complex64::new(1.0 / rho, -TAU)
                * distance
                / (TAU * rho * rho)
        };
        gauss(48)
            .iter()
            .map(|(t, weight)| {
                integral(-1.0, 5.0, |x| point(Point::new(x, -2.5 + 3.0 * t))) * 3.0 * weight
            })
            .sum::<Complex64>()
    };
    let grid = Grid::new(4, 3).pitch(4.0).center([3.0, 1.0]);
    let tilted = |x: Point| Complex64::cis(TAU * tilt.dot(x));
    let focused =
        |x: Point| tilted(x) * Complex64::cis(-PI * x.dot(x) / 9.0) * (-x.dot(x) / 16.0).exp();
    let light = Light::plane().tilt(tilt);
    for tolerance in [1e-4, 1e-10] {
        let lens = wide(Propagator::aperture(&shape), distance)
            .light(light.focal_length(9.0).beam_waist(4.0));
        assert_field(&lens, &METHODS, grid, 1.0, tolerance, |at| {
            through(at, &focused)
        });
        let free = |at: Point| {
            tilted(at) * Complex64::cis(TAU * distance * ((1.0 - tilt.dot(tilt)).sqrt() - 1.0))
        };
        assert_field(
            &wide(Propagator::occulter(&shape), distance).light(light),
            &METHODS,
            grid,
            1.0,
            tolerance,
            |at| free(at) - through(at, &tilted),
        );
    }
}

#[test]
fn what_the_angular_spectrum_cannot_do_is_refused() {
    let (disc, grid) = (Shape::disc(3.0).unwrap(), Grid::square(4));
    assert!(matches!(
        wide(Propagator::aperture(&disc), 5.0)
            .lambda_z(1.0)
            .plan(grid),
        Err(Error::Missing(_))
    ));
    assert!(matches!(
        wide(Propagator::occulter(&disc), 5.0)
            .light(Light::plane().beam_waist(1.0))
            .plan(grid),
        Err(Error::Missing(_))
    ));
    assert!(matches!(
        wide(Propagator::aperture(&disc), 5.0)
            .method(Method::NonSingular)
            .plan(grid),
        Err(Error::Unsupported { .. })
    ));
}
