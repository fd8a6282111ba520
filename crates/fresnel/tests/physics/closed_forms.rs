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
    let rule = gauss(24);
    let step = (to - from) / 24.0;
    let mut total = Complex64::ZERO;
    for panel in (0..24).map(f64::from) {
        let mut sum = Complex64::ZERO;
        for (t, weight) in &rule {
            sum += f(from + step * (panel + t)) * weight * step;
        }
        total += sum;
    }
    total
}

/// `Jₙ(x)` by Bessel's integral, whose integrand is periodic and so suits the trapezoidal rule.
pub fn bessel(order: f64, x: f64) -> f64 {
    let mut sum = 0.0;
    for node in 0..256 {
        let t = TAU * f64::from(node) / 256.0;
        sum += (order * t - x * t.sin()).cos();
    }
    sum / 256.0
}

pub fn largest_difference(a: &[Complex64], b: &[Complex64]) -> f64 {
    let differences = a.iter().zip(b).map(|(a, b)| (a - b).norm());
    differences.max_by(f64::total_cmp).unwrap()
}

/// Checks a grid, and the same targets as scattered points.
#[track_caller]
pub fn assert_field(
    propagator: &Propagator,
    methods: &[Method],
    grid: Grid,
    wavelength: f64,
    tolerance: f64,
    exact: impl Fn(Point) -> Complex64,
) {
    let mut points = Vec::new();
    for y in grid.y() {
        for x in grid.x() {
            points.push(Point::new(x, y));
        }
    }
    let exact = Vec::from_iter(points.iter().map(|&point| exact(point)));

    for &method in methods {
        let propagator = propagator.clone().method(method).tolerance(tolerance);
        for targets in [Targets::from(&grid), Targets::from(&points)] {
            let field = propagator.plan(targets).unwrap().field(wavelength).unwrap();
            let error = largest_difference(&field, &exact);
            assert!(
                error <= tolerance,
                "{method} is off by {error:e} at {targets:.0?}"
            );
        }
    }
}

#[test]
fn disc_matches_its_bessel_integral() {
    let lambda_z = 0.1;
    let exact = |at: Point| {
        // The integral around each ring is a Bessel function.
        let ring = |r: f64| {
            let chirp = Complex64::cis(PI * (r * r + at.dot(at)) / lambda_z);
            chirp * bessel(0.0, TAU * r * at.norm() / lambda_z) * r
        };
        integral(0.0, 1.0, ring) * TAU / Complex64::new(0.0, lambda_z)
    };
    let on_axis = 1.0 - Complex64::cis(PI / lambda_z);
    assert!((exact(Point::ZERO) - on_axis).norm() < 1e-13);

    let propagator = Propagator::aperture(&Shape::disc(1.0).unwrap()).lambda_z(lambda_z);
    let grid = Grid::new(6, 5).pitch(0.5);
    assert_field(&propagator, &ALL, grid, lambda_z, 1e-12, exact);
}

#[test]
fn rectangle_matches_its_fresnel_integrals_on_edges_and_corners_too() {
    let lambda_z = 0.1;
    let slit = |half_width: f64, at: f64| {
        let chirp = |x: f64| Complex64::cis(PI * (x - at).powi(2) / lambda_z);
        integral(-half_width, half_width, chirp)
    };
    let exact = |at: Point| slit(1.0, at.x) * slit(0.5, at.y) / Complex64::new(0.0, lambda_z);

    let propagator = Propagator::aperture(&Shape::rectangle(2.0, 1.0).unwrap()).lambda_z(lambda_z);
    let grid = Grid::new(11, 8).pitch(0.25).center([0.25, -0.5]);
    assert_field(&propagator, &ALL, grid, lambda_z, 1e-12, exact);
}

#[test]
fn kite_matches_the_edge_integral() {
    let kite = |turns: f64| {
        let t = TAU * turns;
        let point = Point::new((t.cos() + (2.0 * t).cos()) / 2.0, t.sin());
        let derivative = Point::new(-t.sin() / 2.0 - (2.0 * t).sin(), t.cos()) * TAU;
        (point, derivative)
    };
    let mut edge = Boundary::default();
    edge.add(kite, 35.0, 8);
    let lambda_z = 0.1;
    let exact = |at: Point| 1.0 - edge.field(lambda_z, at);

    let propagator = Propagator::occulter(&Shape::kite()).lambda_z(lambda_z);
    let grid = Grid::square(20).half_width(1.5);
    assert_field(&propagator, &ALL, grid, lambda_z, 1e-12, exact);
}

#[test]
fn gaussian_beam_through_a_wide_aperture_spreads_as_in_free_space() {
    let wavelength = 633e-9;
    let distance = 2.0;
    let waist = 0.4e-3;
    // The beam's complex parameter, over its value at the waist.
    let q = Complex64::new(1.0, wavelength * distance / (PI * waist * waist));
    let exact = |at: Point| (-at.dot(at) / (q * waist * waist)).exp() / q;

    // Six waists from the axis the amplitude is down to 2e-16.
    let propagator = Propagator::aperture(&Shape::disc(6.0 * waist).unwrap())
        .distance(distance)
        .shortest_wavelength(wavelength)
        .light(Light::plane().beam_waist(waist));
    let grid = Grid::square(15).half_width(3e-3);
    assert_field(&propagator, &AREAL, grid, wavelength, 1e-11, exact);
}

#[test]
fn focus_of_a_lens_is_the_airy_pattern() {
    let wavelength = 500e-9;
    let focal_length = 0.3;
    let radius = 1e-3;
    let lambda_z = wavelength * focal_length;
    let exact = |at: Point| {
        let x = TAU * radius * at.norm() / lambda_z;
        let airy = if x == 0.0 {
            1.0
        } else {
            2.0 * bessel(1.0, x) / x
        };
        let chirp = Complex64::cis(PI * at.dot(at) / lambda_z);
        chirp * airy * PI * radius * radius / Complex64::new(0.0, lambda_z)
    };

    let disc = Shape::disc(radius).unwrap();
    let grid = Grid::square(14).half_width(4e-4);
    let lens = Light::plane().focal_length(focal_length);
    let at_focus = |propagator: Propagator| {
        propagator
            .distance(focal_length)
            .shortest_wavelength(wavelength)
    };
    let focused = at_focus(Propagator::aperture(&disc)).light(lens);
    assert_field(&focused, &AREAL, grid, wavelength, 1e-10, exact);
    let far_field = at_focus(Propagator::aperture(&disc)).model(Model::Fraunhofer);
    assert_field(&far_field, &AREAL, grid, wavelength, 1e-10, exact);

    // The unobstructed light comes to an infinite spike, which an occulter's field leaves out.
    let occulter = at_focus(Propagator::occulter(&disc)).light(lens);
    assert_field(&occulter, &AREAL, grid, wavelength, 1e-10, |at| -exact(at));
    let plan = occulter.plan(grid).unwrap();
    assert!(plan.warnings().contains(&Warning::SpikeLeftOut));
}

#[test]
fn every_mix_of_light_matches_separable_integrals_off_axis() {
    let wavelength = 1e-6;
    let distance = 0.5;
    let center = Point::new(0.7e-3, -0.2e-3);
    let shape = Shape::rectangle(2e-3, 1e-3).unwrap().translated(center);
    let grid = Grid::new(5, 4).half_width(1e-3);

    // Each bit switches on one property of the light.
    for mix in 0..16 {
        let has_source = mix & 1 != 0;
        let has_lens = mix & 2 != 0;
        let is_beam = mix & 4 != 0;
        let is_tilted = mix & 8 != 0;
        let source = if has_source { 1.0 } else { f64::INFINITY };
        let focal = if has_lens { 1.0 / 3.0 } else { f64::INFINITY };
        let waist = if is_beam { 0.8e-3 } else { f64::INFINITY };
        let tilt = if is_tilted { 1e-3 } else { 0.0 };

        // The Fresnel integral over a rectangle is the product of one along each axis.
        let curvature = 1.0 / source - 1.0 / focal;
        let along = |[from, to]: [f64; 2], at: f64, tilt: f64| {
            integral(from, to, |x| {
                let twice_path = x * x * curvature + 2.0 * tilt * x + (x - at).powi(2) / distance;
                let amplitude = (-(x / waist).powi(2)).exp();
                Complex64::cis(PI / wavelength * twice_path) * amplitude
            })
        };
        let scale = Complex64::new(0.0, wavelength * distance).inv();
        let over = |xs, ys, at: Point| along(xs, at.x, tilt) * along(ys, at.y, -tilt) * scale;
        let through = |at: Point| over([-0.3e-3, 1.7e-3], [-0.7e-3, 0.3e-3], at);

        let light = Light::plane()
            .source_distance(source)
            .focal_length(focal)
            .beam_waist(waist)
            .tilt([tilt, -tilt]);
        let lit = |propagator: Propagator| {
            propagator
                .distance(distance)
                .shortest_wavelength(wavelength)
                .light(light)
        };

        // The edge integral needs an even amplitude, and targets that are not at a focus.
        let is_at_focus = has_source && has_lens;
        let methods: &[Method] = if is_beam || is_at_focus { &AREAL } else { &ALL };
        let aperture = lit(Propagator::aperture(&shape));
        assert_field(&aperture, methods, grid, wavelength, 1e-10, through);

        if is_beam {
            // This square, 5.5 waists to each side, passes the whole beam.
            let wide = [-4.4e-3, 4.4e-3];
            let around = |at: Point| over(wide, wide, at) - through(at);
            let occulter = lit(Propagator::occulter(&shape));
            assert_field(&occulter, &AREAL, grid, wavelength, 1e-10, around);
        }
    }
}

#[test]
fn custom_illumination_matches_the_plane_waves_that_it_is_made_of() {
    let lambda_z = 0.2;
    let shape = Shape::rectangle(1.0, 1.0).unwrap();
    let grid = Grid::square(7).half_width(1.0);
    let grating = Illumination::new(|x, _| (TAU * 3.0 * x.x).cos().into(), 3.0);
    let slit = |at: f64, cycles: f64| {
        integral(-0.5, 0.5, |x| {
            Complex64::cis(PI * (x - at).powi(2) / lambda_z) * (TAU * cycles * x).cos()
        })
    };
    let through = |at: Point| slit(at.x, 3.0) * slit(at.y, 0.0) / Complex64::new(0.0, lambda_z);
    let aperture = Propagator::aperture(&shape)
        .lambda_z(lambda_z)
        .illumination(grating.clone());
    assert_field(&aperture, &AREAL, grid, lambda_z, 1e-11, through);

    // An occulter must be told what the light does when nothing is in its way.
    let occulter = Propagator::occulter(&shape).lambda_z(lambda_z);
    let untold = occulter.clone().illumination(grating.clone());
    assert!(matches!(untold.plan(grid), Err(Error::Missing(_))));

    // Both plane waves of the cosine lag by πλzf², at f = 3 cycles per unit length.
    let free =
        |at: Point, lambda_z: f64| Complex64::cis(-PI * 9.0 * lambda_z) * (TAU * 3.0 * at.x).cos();
    let told = occulter.illumination(grating.unobstructed(free));
    let around = |at: Point| free(at, lambda_z) - through(at);
    assert_field(&told, &AREAL, grid, lambda_z, 1e-11, around);
}

#[test]
fn nodes_of_the_callers_own_match_direct_summation() {
    let lambda_z = 0.3;
    let mut nodes = Vec::new();
    for j in (0..3000).map(f64::from) {
        let point = Point::new(3.0 + j.sin(), (j * j).cos());
        let weight = (3.0 * j).cos() * 1e-3;
        nodes.push((point, weight));
    }
    let exact = |at: Point| {
        let mut sum = Complex64::ZERO;
        for &(x, weight) in &nodes {
            sum += Complex64::cis(PI * (x - at).dot(x - at) / lambda_z) * weight;
        }
        sum / Complex64::new(0.0, lambda_z)
    };

    let rule = ArealRule::from_nodes(nodes.clone()).unwrap();
    let propagator = Propagator::aperture(&rule).lambda_z(lambda_z);
    let methods = [Method::Nufft, Method::Direct];
    let grid = Grid::new(31, 18).pitch(0.1).center([2.0, 0.5]);
    for tolerance in [1e-3, 1e-7, 1e-11] {
        assert_field(&propagator, &methods, grid, lambda_z, tolerance, exact);
    }
}

/// Under the filter of the grid rule, the chirp then runs through the whole passband.
#[test]
fn a_shape_of_less_than_a_fringe_keeps_a_fine_tolerance() {
    let disc = Shape::disc(1.0).unwrap();
    let axis = Grid::square(1).pitch(1e-3);
    for lambda_z in [3.0, 10.0, 30.0, 100.0] {
        for tolerance in [1e-7, 1e-10, 1e-13] {
            let propagator = Propagator::aperture(&disc)
                .lambda_z(lambda_z)
                .method(Method::Grid);
            let plan = propagator.tolerance(tolerance).plan(axis).unwrap();
            let exact = 1.0 - Complex64::cis(PI / lambda_z);
            let error = (plan.field(lambda_z).unwrap()[0] - exact).norm();
            // The rule has a quarter of the tolerance, and here its filter is the only error.
            assert!(
                error < tolerance / 4.0,
                "{error:e} at {lambda_z}, {tolerance:e}"
            );
        }
    }
}
