//! Fields that are known in closed form, by every method.

use std::f64::consts::{PI, TAU};

use arago_fresnel::*;

use crate::reference::{Boundary, gauss};

const AREAL: [Method; 3] = [Method::Grid, Method::Nufft, Method::Direct];
const ALL: [Method; 4] = [
    Method::Grid,
    Method::Nufft,
    Method::Direct,
    Method::NonSingular,
];

/// `∫ f` by composite Gauss quadrature.
pub fn integral(from: f64, to: f64, f: impl Fn(f64) -> Complex64) -> Complex64 {
    let (rule, step) = (gauss(24), (to - from) / 24.0);
    (0..24)
        .map(|panel| {
            rule.iter()
                .map(|(t, weight)| f(from + step * (f64::from(panel) + t)) * weight * step)
                .sum::<Complex64>()
        })
        .sum()
}

pub fn bessel(order: f64, x: f64) -> f64 {
    (0..256)
        .map(|j| TAU * f64::from(j) / 256.0)
        .map(|t| (order * t - x * t.sin()).cos())
        .sum::<f64>()
        / 256.0
}

/// Checks a grid, and the same targets as scattered points.
pub fn assert_field(
    propagator: &Propagator,
    methods: &[Method],
    grid: Grid,
    wavelength: f64,
    tolerance: f64,
    exact: impl Fn(Point) -> Complex64,
) {
    let points: Vec<Point> = grid
        .y()
        .into_iter()
        .flat_map(|y| grid.x().into_iter().map(move |x| Point::new(x, y)))
        .collect();
    let exact: Vec<Complex64> = points.iter().map(|&point| exact(point)).collect();
    for (&method, targets) in methods.iter().flat_map(|method| {
        [
            (method, Targets::from(&grid)),
            (method, Targets::from(&points)),
        ]
    }) {
        let field = propagator
            .clone()
            .method(method)
            .tolerance(tolerance)
            .plan(targets)
            .unwrap()
            .field(wavelength)
            .unwrap();
        let error = field
            .iter()
            .zip(&exact)
            .map(|(u, exact)| (u - exact).norm())
            .max_by(f64::total_cmp)
            .unwrap();
        assert!(
            error <= tolerance,
            "{method} is off by {error:e} at {targets:.0?}"
        );
    }
}

#[test]
fn disc_matches_its_bessel_integral() {
    let exact = |at: Point| {
        let ring = |r: f64| {
            Complex64::cis(PI * (r * r + at.dot(at)) / 0.1)
                * bessel(0.0, TAU * r * at.norm() / 0.1)
                * r
        };
        integral(0.0, 1.0, ring) * TAU / Complex64::new(0.0, 0.1)
    };
    assert!((exact(Point::ZERO) - (1.0 - Complex64::cis(PI / 0.1))).norm() < 1e-13);
    assert_field(
        &Propagator::aperture(&Shape::disc(1.0).unwrap()).lambda_z(0.1),
        &ALL,
        Grid::new(6, 5).pitch(0.5),
        0.1,
        1e-12,
        exact,
    );
}

#[test]
fn rectangle_matches_its_fresnel_integrals_on_edges_and_corners_too() {
    let slit =
        |half: f64, at: f64| integral(-half, half, |x| Complex64::cis(PI * (x - at).powi(2) / 0.1));
    let exact = |at: Point| slit(1.0, at.x) * slit(0.5, at.y) / Complex64::new(0.0, 0.1);
    let propagator = Propagator::aperture(&Shape::rectangle(2.0, 1.0).unwrap()).lambda_z(0.1);
    assert_field(
        &propagator,
        &ALL,
        Grid::new(11, 8).pitch(0.25).center([0.25, -0.5]),
        0.1,
        1e-12,
        exact,
    );
}

#[test]
fn kite_matches_the_edge_integral() {
    let mut edge = Boundary::default();
    let kite = |t: f64| {
        (
            Point::new((t.cos() + (2.0 * t).cos()) / 2.0, t.sin()),
            Point::new(-t.sin() / 2.0 - (2.0 * t).sin(), t.cos()) * TAU,
        )
    };
    edge.add(|t| kite(TAU * t), 35.0, 8);
    let propagator = Propagator::occulter(&Shape::kite()).lambda_z(0.1);
    assert_field(
        &propagator,
        &ALL,
        Grid::square(20).half_width(1.5),
        0.1,
        1e-12,
        |at| 1.0 - edge.field(0.1, at),
    );
}

#[test]
fn gaussian_beam_through_a_wide_aperture_spreads_as_in_free_space() {
    let (wavelength, distance, waist) = (633e-9, 2.0, 0.4e-3);
    let q = Complex64::new(1.0, wavelength * distance / (PI * waist * waist));
    let propagator = Propagator::aperture(&Shape::disc(6.0 * waist).unwrap())
        .distance(distance)
        .shortest_wavelength(wavelength);
    let exact = |at: Point| (-at.dot(at) / (q * waist * waist)).exp() / q;
    assert_field(
        &propagator.light(Light::plane().beam_waist(waist)),
        &AREAL,
        Grid::square(15).half_width(3e-3),
        wavelength,
        1e-11,
        exact,
    );
}

#[test]
fn focus_of_a_lens_is_the_airy_pattern() {
    let (wavelength, focal_length, radius) = (500e-9, 0.3, 1e-3);
    let lambda_z = wavelength * focal_length;
    let exact = |at: Point| {
        let x = TAU * radius * at.norm() / lambda_z;
        let airy = if x == 0.0 {
            1.0
        } else {
            2.0 * bessel(1.0, x) / x
        };
        Complex64::cis(PI * at.dot(at) / lambda_z) * airy * PI * radius * radius
            / Complex64::new(0.0, lambda_z)
    };
    let (disc, grid) = (
        Shape::disc(radius).unwrap(),
        Grid::square(14).half_width(4e-4),
    );
    let settings = |propagator: Propagator| {
        propagator
            .distance(focal_length)
            .shortest_wavelength(wavelength)
    };
    let lens = Light::plane().focal_length(focal_length);
    assert_field(
        &settings(Propagator::aperture(&disc)).light(lens),
        &AREAL,
        grid,
        wavelength,
        1e-10,
        exact,
    );
    assert_field(
        &settings(Propagator::aperture(&disc)).model(Model::Fraunhofer),
        &AREAL,
        grid,
        wavelength,
        1e-10,
        exact,
    );
    let occulter = settings(Propagator::occulter(&disc)).light(lens);
    assert_field(&occulter, &AREAL, grid, wavelength, 1e-10, |at| -exact(at));
    assert!(
        occulter
            .plan(grid)
            .unwrap()
            .warnings()
            .contains(&Warning::SpikeLeftOut)
    );
}

#[test]
fn every_mix_of_light_matches_separable_integrals_off_axis() {
    let (wavelength, distance, center) = (1e-6, 0.5, Point::new(0.7e-3, -0.2e-3));
    let shape = Shape::rectangle(2e-3, 1e-3).unwrap().translated(center);
    for mix in 0..16 {
        let pick = |bit: u32, value: f64| {
            if mix >> bit & 1 == 1 {
                value
            } else {
                f64::INFINITY
            }
        };
        let (source, focal, waist, tilt) = (
            pick(0, 1.0),
            pick(1, 1.0 / 3.0),
            pick(2, 0.8e-3),
            if mix & 8 == 8 { 1e-3 } else { 0.0 },
        );
        let along = |from: f64, to: f64, at: f64, tilt: f64| {
            let phase = |x: f64| {
                PI / wavelength
                    * (x * x * (1.0 / source - 1.0 / focal)
                        + 2.0 * tilt * x
                        + (x - at).powi(2) / distance)
            };
            integral(from, to, |x| {
                Complex64::cis(phase(x)) * (-(x / waist).powi(2)).exp()
            })
        };
        let scale = Complex64::new(0.0, wavelength * distance).inv();
        let through = |at: Point| {
            along(-0.3e-3, 1.7e-3, at.x, tilt) * along(-0.7e-3, 0.3e-3, at.y, -tilt) * scale
        };
        let light = Light::plane()
            .source_distance(source)
            .focal_length(focal)
            .beam_waist(waist)
            .tilt([tilt, -tilt]);
        let settings = |propagator: Propagator| {
            propagator
                .distance(distance)
                .shortest_wavelength(wavelength)
                .light(light)
        };
        let (grid, is_even) = (
            Grid::new(5, 4).half_width(1e-3),
            waist.is_infinite() && mix & 3 != 3,
        );
        assert_field(
            &settings(Propagator::aperture(&shape)),
            if is_even { &ALL } else { &AREAL },
            grid,
            wavelength,
            1e-10,
            through,
        );
        if waist.is_finite() {
            let free = |at: Point| {
                along(-4.4e-3, 4.4e-3, at.x, tilt) * along(-4.4e-3, 4.4e-3, at.y, -tilt) * scale
            };
            assert_field(
                &settings(Propagator::occulter(&shape)),
                &AREAL,
                grid,
                wavelength,
                1e-10,
                |at| free(at) - through(at),
            );
        }
    }
}

#[test]
fn custom_illumination_matches_the_plane_waves_that_it_is_made_of() {
    let (shape, grid) = (
        Shape::rectangle(1.0, 1.0).unwrap(),
        Grid::square(7).half_width(1.0),
    );
    let grating = Illumination::new(|x, _| (TAU * 3.0 * x.x).cos().into(), 3.0);
    let slit = |at: f64, cycles: f64| {
        integral(-0.5, 0.5, |x| {
            Complex64::cis(PI * (x - at).powi(2) / 0.2) * (TAU * cycles * x).cos()
        })
    };
    let through = |at: Point| slit(at.x, 3.0) * slit(at.y, 0.0) / Complex64::new(0.0, 0.2);
    assert_field(
        &Propagator::aperture(&shape)
            .lambda_z(0.2)
            .illumination(grating.clone()),
        &AREAL,
        grid,
        0.2,
        1e-11,
        through,
    );

    let free =
        |at: Point, lambda_z: f64| Complex64::cis(-PI * 9.0 * lambda_z) * (TAU * 3.0 * at.x).cos();
    let occulter = Propagator::occulter(&shape).lambda_z(0.2);
    assert!(matches!(
        occulter.clone().illumination(grating.clone()).plan(grid),
        Err(Error::Missing(_))
    ));
    assert_field(
        &occulter.illumination(grating.unobstructed(free)),
        &AREAL,
        grid,
        0.2,
        1e-11,
        |at| free(at, 0.2) - through(at),
    );
}

#[test]
fn nodes_of_the_callers_own_match_direct_summation() {
    let nodes = Vec::from_iter((0..3000).map(f64::from).map(|j| {
        (
            Point::new(3.0 + j.sin(), (j * j).cos()),
            (3.0 * j).cos() * 1e-3,
        )
    }));
    let exact = |at: Point| {
        nodes
            .iter()
            .map(|&(x, weight)| Complex64::cis(PI * (x - at).dot(x - at) / 0.3) * weight)
            .sum::<Complex64>()
            / Complex64::new(0.0, 0.3)
    };
    let propagator =
        Propagator::aperture(&ArealRule::from_nodes(nodes.clone()).unwrap()).lambda_z(0.3);
    for tolerance in [1e-3, 1e-7, 1e-11] {
        assert_field(
            &propagator,
            &[Method::Nufft, Method::Direct],
            Grid::new(31, 18).pitch(0.1).center([2.0, 0.5]),
            0.3,
            tolerance,
            exact,
        );
    }
}
