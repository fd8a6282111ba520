//! The angular spectrum against the Rayleigh–Sommerfeld integral.

use std::f64::consts::{PI, TAU};

use arago_fresnel::*;

use crate::closed_forms::{assert_field, integral, largest_difference};
use crate::reference::{gauss, rayleigh_sommerfeld};

const AREAL: [Method; 2] = [Method::Grid, Method::Direct];
const ALL: [Method; 3] = [Method::Grid, Method::Direct, Method::NonSingular];

/// Lengths are in units of the shortest wavelength.
fn wide(propagator: Propagator, distance: f64) -> Propagator {
    propagator
        .model(Model::AngularSpectrum)
        .distance(distance)
        .shortest_wavelength(1.0)
}

/// The plan under a memory limit that is tightened until it takes `least` pieces or more, unless
/// pieces save no memory.
pub fn in_pieces<'a>(
    propagator: &Propagator,
    targets: Targets<'a>,
    least: usize,
) -> Option<Plan<'a>> {
    let mut propagator = propagator.clone();
    loop {
        let choice = propagator.choice(targets).ok()?;
        if choice.pieces >= least {
            return Some(propagator.plan(targets).unwrap());
        }
        propagator = propagator.memory_limit(choice.bytes as u64 - 1);
    }
}

fn field_by(method: Method, propagator: &Propagator, targets: Targets) -> Field {
    let plan = propagator.clone().method(method).plan(targets).unwrap();
    plan.field(1.0).unwrap()
}

/// Checks the edge integral at each target alone, and at all together.
#[track_caller]
fn assert_by_edge(propagator: &Propagator, targets: &[Point], exact: impl Fn(Point) -> Complex64) {
    let exact = Vec::from_iter(targets.iter().map(|&target| exact(target)));
    for tolerance in [1e-3, 1e-8, 1e-12] {
        let propagator = propagator.clone().tolerance(tolerance);
        let propagator = propagator.method(Method::NonSingular);
        for count in [1, targets.len()] {
            for (targets, exact) in targets.chunks(count).zip(exact.chunks(count)) {
                let plan = propagator.plan(targets).unwrap();
                let error = largest_difference(&plan.field(1.0).unwrap(), exact);
                let promised = tolerance.max(plan.choice().rounding_floor);
                assert!(error <= promised, "{error:e} > {promised:e} at {targets:?}");
            }
        }
    }
}

/// `∫ f` from 0 to `end`, on intervals that double in length from `finest` on.
fn graded_integral(finest: f64, end: f64, f: impl Fn(f64) -> Complex64) -> Complex64 {
    let mut total = integral(0.0, finest, &f);
    let mut from = finest;
    while from < end {
        total += integral(from, end.min(2.0 * from), &f);
        from *= 2.0;
    }
    total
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
            assert_field(&aperture, &ALL, axis, wavelength, tolerance, exact);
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
        assert_field(&aperture, &AREAL, grid, 1.0, tolerance, passed);
        assert_field(&occulter, &ALL, grid, 1.0, tolerance, around);
    }
}

#[test]
fn close_behind_a_disc_the_edge_integral_holds_on_and_near_the_rim() {
    let radius = 4.0;
    let disc = Shape::disc(radius).unwrap();
    for distance in [0.3, 1e-2, 1e-4, 1e-7] {
        let exact = |target: Point| {
            let inside = radius - target.x;
            let term = |angle: f64| {
                let versine = 2.0 * (angle / 2.0).sin().powi(2);
                let square = inside * inside + 2.0 * radius * target.x * versine;
                let rho = square.sqrt().hypot(distance);
                let path = square / (rho + distance);
                let lost =
                    Complex64::new(0.0, -2.0 * (PI * path).sin()) * Complex64::cis(PI * path);
                (path + distance * lost) / (rho * square) * radius * (inside + target.x * versine)
            };
            graded_integral(distance / radius, PI, term) / PI
        };
        let steps = [0.0, 1e-6, -0.3, 1.0, -4.0, 11.0];
        let mut targets = steps
            .map(|step| Point::new(radius + step * distance, 0.0))
            .to_vec();
        targets.extend([0.0, 2.5, 3.9, 9.0].map(|x| Point::new(x, 0.0)));
        assert_by_edge(
            &wide(Propagator::aperture(&disc), distance),
            &targets,
            exact,
        );
    }
}

#[test]
fn far_below_the_wavelength_a_rectangle_gives_its_solid_angle() {
    let unit = 1e-16;
    let rectangle = Shape::rectangle(2.0 * unit, unit).unwrap();
    for distance in [1.0, 1e-3, 1e-6].map(|ratio| ratio * unit) {
        let exact = |target: Point| {
            let mut solid_angle = 0.0;
            for x in [unit - target.x, unit + target.x] {
                for y in [unit / 2.0 - target.y, unit / 2.0 + target.y] {
                    solid_angle += (x * y / (distance * x.hypot(y).hypot(distance))).atan();
                }
            }
            Complex64::from(solid_angle / TAU)
        };
        let corner = Point::new(unit, unit / 2.0);
        let targets = [
            corner,
            corner + Point::new(-2.0, 0.5) * distance,
            Point::new(0.3 * unit, corner.y),
            Point::new(0.0, corner.y - distance),
            Point::ZERO,
        ];
        let aperture = wide(Propagator::aperture(&rectangle), distance);
        assert_by_edge(&aperture, &targets, exact);
    }
}

#[test]
fn the_edge_integral_matches_the_direct_sum_for_any_outline_and_tilt() {
    let vertex = |index| Point::polar(2.0, TAU * f64::from(index) / 300.0);
    let shapes = [
        Shape::kite(),
        Shape::polygon((0..300).map(vertex)).unwrap(),
        Shape::zone_plate(3, 2.0).unwrap(),
        Shape::koch(2, 2.0).unwrap(),
        Shape::koch(8, 2.0).unwrap(),
    ];
    let lights = [
        (Point::ZERO, 0.4),
        (Point::new(0.5, -0.6), 0.5),
        (Point::new(-0.98, 0.0), 0.7),
        (Point::new(0.1, 0.2), 60.0),
    ];
    for shape in &shapes {
        for (tilt, distance) in lights {
            let aperture = wide(Propagator::aperture(shape), distance);
            let aperture = aperture.light(Light::plane().tilt(tilt)).tolerance(1e-9);
            // The first target lies on the edge of the shadow.
            let on_edge = shape.polygons_within(1.0)[0][0];
            let landing = tilt * (distance / (1.0 - tilt.dot(tilt)).sqrt());
            let points = [on_edge + landing, on_edge, landing, Point::new(-1.5, 0.7)];
            let [by_edge, by_area] = [Method::NonSingular, Method::Direct]
                .map(|method| field_by(method, &aperture, Targets::from(&points)));
            let difference = largest_difference(&by_edge, &by_area);
            assert!(difference < 1e-9, "{difference:e} at {tilt:?}");
        }
    }
}

#[test]
fn the_transform_gives_the_same_field_in_any_number_of_pieces() {
    let kite = Shape::kite()
        .transformed(Transform::scaling(6.0, 6.0))
        .unwrap();
    let plane = wide(Propagator::occulter(&kite), 9.0);
    let beam = Light::plane()
        .tilt([0.2, -0.3])
        .focal_length(40.0)
        .beam_waist(7.0);
    let focused = wide(Propagator::aperture(&kite), 9.0).light(beam);

    let centred = Grid::new(40, 27).pitch(0.6).center(kite.bounds().center());
    let aside = Grid::new(5, 12).pitch(0.05).center([7.0, -4.0]);
    let point = |j: f64| Point::new(9.0 * j.sin(), 2.0 + 11.0 * (j * j).cos());
    let points = Vec::from_iter((0..50).map(f64::from).map(point));
    for (propagator, reference) in [(plane, Method::NonSingular), (focused, Method::Direct)] {
        for targets in [centred.into(), aside.into(), Targets::from(&points)] {
            let whole = propagator
                .clone()
                .method(Method::Grid)
                .plan(targets)
                .unwrap();
            let field = whole.field(1.0).unwrap();
            let verification = whole.verify(1.0, &field).unwrap();
            assert_eq!(verification.reference, reference);
            assert!(verification.largest_difference < 1e-8);

            for least in [2, 3, 10, 100] {
                let by_transform = propagator.clone().method(Method::Grid);
                let plan = in_pieces(&by_transform, targets, least).unwrap();
                assert!(plan.choice().bytes < whole.choice().bytes);
                let difference = largest_difference(&plan.field(1.0).unwrap(), &field);
                assert!(difference < 1e-9, "{difference:e} in {least} pieces");
            }
        }
    }
}

#[test]
fn the_bits_do_not_depend_on_the_threads() {
    let kite = Shape::kite()
        .transformed(Transform::scaling(6.0, 6.0))
        .unwrap();
    let aperture = wide(Propagator::aperture(&kite), 2.0);
    let grid = Grid::new(50, 45).pitch(0.4);
    let point = |j: f64| Point::new(9.0 * j.sin(), 11.0 * (j * j).cos());
    let points = Vec::from_iter((0..50).map(f64::from).map(point));
    for targets in [Targets::from(grid), Targets::from(&points)] {
        let by_transform = aperture.clone().method(Method::Grid);
        let by_edge = aperture.clone().method(Method::NonSingular);
        let plans = [
            by_transform.plan(targets).unwrap(),
            by_edge.plan(targets).unwrap(),
            in_pieces(&by_transform, targets, 2).unwrap(),
        ];
        for plan in plans {
            let [alone, together] = [1, 5].map(|threads| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
                pool.unwrap().install(|| plan.field(1.0).unwrap())
            });
            assert_eq!(*alone, *together);
        }
    }
}

#[test]
fn the_edge_integral_is_picked_close_behind_the_screen_and_its_cost_barely_grows() {
    let disc = Shape::disc(10.0).unwrap();
    let grid = Grid::square(200).half_width(12.0);
    let [near, nearer] = [2e-2, 2e-6].map(|distance| {
        let aperture = wide(Propagator::aperture(&disc), distance);
        aperture.choice(grid).unwrap()
    });
    assert_eq!([near.method, nearer.method], [Method::NonSingular; 2]);
    assert!(nearer.seconds < 3.0 * near.seconds);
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

    let by_the_edge = aperture.method(Method::NonSingular);
    let even = Illumination::new(|_, _| Complex64::ONE, 0.0);
    for unserved in [
        by_the_edge.clone().light(Light::plane().beam_waist(1.0)),
        by_the_edge.clone().light(Light::plane().focal_length(9.0)),
        by_the_edge
            .clone()
            .light(Light::plane().source_distance(9.0)),
        by_the_edge.clone().illumination(even),
        by_the_edge.method(Method::Line),
    ] {
        assert!(matches!(
            unserved.plan(grid),
            Err(Error::Unsupported { .. })
        ));
    }
}
