//! The angular spectrum against the Rayleigh–Sommerfeld integral.

use std::f64::consts::{PI, TAU};

use arago_fresnel::*;

use crate::closed_forms::{assert_field, integral};
use crate::reference::{gauss, rayleigh_sommerfeld};

const METHODS: [Method; 2] = [Method::Grid, Method::Direct];

/// Lengths are in units of the shortest wavelength.
fn wide(propagator: Propagator, distance: f64) -> Propagator {
    propagator
        .model(Model::AngularSpectrum)
        .distance(distance)
        .shortest_wavelength(1.0)
}

#[test]
fn the_axis_of_a_disc_matches_its_closed_form() {
    let axis = Grid::square(1);
    for (radius, distance, wavelength) in [
        (10.0, 15.0, 1.0),
        (10.0, 15.0, 1.7),
        (2.0, 0.3, 1.0),
        (0.2, 3.0, 1.0),
        (3e3, 1e6, 1.0),
    ] {
        let to_rim = f64::hypot(radius, distance);
        // The phase of the path `to_rim − distance`, without the cancellation.
        let phase = TAU * radius * radius / (to_rim + distance) / wavelength;
        let exact = |_| 1.0 - distance / to_rim * Complex64::cis(phase);

        let disc = Shape::disc(radius).unwrap();
        let aperture = wide(Propagator::aperture(&disc), distance);
        for tolerance in [1e-3, 1e-8, 1e-11] {
            assert_field(&aperture, &METHODS, axis, wavelength, tolerance, exact);
        }
    }
}

#[test]
fn an_offset_rectangle_in_any_light_matches_the_integral() {
    let distance = 4.0;
    let center = Point::new(2.0, -1.0);
    let shape = Shape::rectangle(6.0, 3.0).unwrap().translated(center);
    let through = |at: Point, light: &dyn Fn(Point) -> Complex64| {
        let integrand =
            |point: Point| light(point) * rayleigh_sommerfeld(point - at, 1.0, distance);
        let mut sum = Complex64::ZERO;
        for (t, weight) in gauss(48) {
            let y = -2.5 + 3.0 * t;
            sum += integral(-1.0, 5.0, |x| integrand(Point::new(x, y))) * 3.0 * weight;
        }
        sum
    };

    let tilt = Point::new(0.3, -0.1);
    let light = Light::plane().tilt(tilt);
    let tilted = |x: Point| Complex64::cis(TAU * tilt.dot(x));

    let beam = light.focal_length(9.0).beam_waist(4.0);
    let aperture = wide(Propagator::aperture(&shape), distance).light(beam);
    let focused =
        |x: Point| tilted(x) * Complex64::cis(-PI * x.dot(x) / 9.0) * (-x.dot(x) / 16.0).exp();
    let passed = |at: Point| through(at, &focused);

    let occulter = wide(Propagator::occulter(&shape), distance).light(light);
    // Along the axis a tilted wave gains phase more slowly, by the cosine of its angle.
    let cosine = (1.0 - tilt.dot(tilt)).sqrt();
    let free = |at: Point| tilted(at) * Complex64::cis(TAU * distance * (cosine - 1.0));
    let around = |at: Point| free(at) - through(at, &tilted);

    let grid = Grid::new(4, 3).pitch(4.0).center([3.0, 1.0]);
    for tolerance in [1e-4, 1e-10] {
        assert_field(&aperture, &METHODS, grid, 1.0, tolerance, passed);
        assert_field(&occulter, &METHODS, grid, 1.0, tolerance, around);
    }
}

#[test]
fn what_the_angular_spectrum_cannot_do_is_refused() {
    let disc = Shape::disc(3.0).unwrap();
    let aperture = wide(Propagator::aperture(&disc), 5.0);
    let occulter = wide(Propagator::occulter(&disc), 5.0);
    let grid = Grid::square(4);

    let only_lambda_z = aperture.clone().lambda_z(1.0).plan(grid);
    assert!(matches!(only_lambda_z, Err(Error::Missing(_))));
    let blocked_beam = occulter.light(Light::plane().beam_waist(1.0)).plan(grid);
    assert!(matches!(blocked_beam, Err(Error::Missing(_))));
    let by_the_edge = aperture.method(Method::NonSingular).plan(grid);
    assert!(matches!(by_the_edge, Err(Error::Unsupported { .. })));
}
