//! Problems that leave most of their boxes empty, and are solved in tight frames.

use std::f64::consts::PI;
use std::sync::{Arc, Mutex};

use arago_fresnel::*;

use crate::reference::Boundary;
use crate::sides::polygon_field;

/// Checks that `propagator` takes frames, and that a sample of its field is `exact`.
#[track_caller]
fn check(
    propagator: Propagator,
    lambda_z: f64,
    points: &[Point],
    exact: impl Fn(Point) -> Complex64,
) {
    let total = Arc::new(Mutex::new(0.0));
    let counter = total.clone();
    let propagator = propagator.on_progress(move |share| *counter.lock().unwrap() += share);
    let plan = propagator.lambda_z(lambda_z).plan(points).unwrap();
    assert!(
        plan.choice().is_framed && plan.choice().seconds < 1.0,
        "{:?}",
        plan.choice()
    );

    let field = plan.field(lambda_z).unwrap();
    assert!((*total.lock().unwrap() - 1.0f64).abs() < 1e-9);
    for index in (0..points.len()).step_by(points.len().div_ceil(23)) {
        let error = (field[index] - exact(points[index])).norm();
        assert!(error < 1e-8, "{error:e} at {index}");
    }
    assert!(plan.verify(lambda_z, &field).unwrap().largest_difference < 1e-8);
}

fn scattered(count: u32, half_width: f64) -> Vec<Point> {
    let point = |j: f64| Point::new(j.sin(), (j * j).cos()) * half_width;
    (0..count).map(f64::from).map(point).collect()
}

/// A beam of unit waist with no screen.
fn free_beam(lambda_z: f64, target: Point) -> Complex64 {
    let q = Complex64::new(1.0, lambda_z / PI);
    (-target.dot(target) / q).exp() / q
}

#[test]
fn a_beam_that_meets_no_edge_passes_or_is_stopped_whole() {
    let beam = Light::plane().beam_waist(1.0);
    let wide = Shape::disc(30.0).unwrap();
    let ring = wide.with_hole(Point::ZERO, 20.0).unwrap();
    let points = scattered(5, 1.5);
    let passed = |target| free_beam(1e-4, target);
    check(
        Propagator::aperture(&wide).light(beam),
        1e-4,
        &points,
        passed,
    );
    check(
        Propagator::occulter(&wide).light(beam),
        1e-4,
        &points,
        |_| Complex64::ZERO,
    );
    check(
        Propagator::aperture(&ring).light(beam),
        1e-4,
        &points,
        |_| Complex64::ZERO,
    );
    check(
        Propagator::occulter(&ring).light(beam),
        1e-4,
        &points,
        passed,
    );
}

#[test]
fn a_beam_is_right_wherever_a_large_shape_cuts_it() {
    let lambda_z = 0.5;
    let points = scattered(6, 2.0);
    // The edge passes the beam's middle, and cuts a cap from either side. The last two shapes wind
    // around the beam, or enter it twice.
    let plate = |left: f64| {
        vec![
            [left, -14.0],
            [16.0, -12.0],
            [16.0, 14.0],
            [left + 1.0, 14.0],
        ]
    };
    let notched = vec![
        [-15.0, -15.0],
        [15.0, -15.0],
        [15.0, -1.0],
        [1.0, 0.0],
        [15.0, 2.0],
        [0.0, 15.0],
    ];
    let bar = vec![[-17.0, -1.0], [17.0, -2.0], [17.0, 1.0], [-17.0, 0.5]];
    for corners in [plate(-0.5), plate(-3.5), plate(2.5), notched, bar] {
        let corners = Vec::from_iter(corners.into_iter().map(Point::from));
        let mut boundary = Boundary::default();
        boundary.add_polygon(&corners, 30.0);
        let exact = |target: Point| {
            let chirp = Complex64::new(-1.0, PI / lambda_z);
            let integral =
                boundary.integrate_gaussian(Point::ZERO, chirp, target * (-2.0 * PI / lambda_z));
            integral * Complex64::cis(PI * target.dot(target) / lambda_z)
                / Complex64::new(0.0, lambda_z)
        };
        let shape = Shape::polygon(corners.clone()).unwrap();
        let aperture = Propagator::aperture(&shape).light(Light::plane().beam_waist(1.0));
        check(aperture.clone(), lambda_z, &points, exact);
        // In the caller's own light the unobstructed wave is not known, so the beam's disc is
        // summed.
        let unit = Illumination::new(|_, _| Complex64::ONE, 0.0);
        check(aperture.illumination(unit), lambda_z, &points, exact);
    }
}

#[test]
fn a_fractal_is_clipped_between_its_copies() {
    let beam = Light::plane().beam_waist(1.0);
    let points = scattered(3, 1.0);
    for (level, mirror) in [(3, 1.0), (9, -1.0)] {
        let place =
            Transform::scaling(mirror, 1.0).then(Transform::translation(Point::new(0.3, -11.0)));
        let snowflake = Shape::koch(level, 12.0)
            .unwrap()
            .transformed(place)
            .unwrap();
        // A rule that the caller made is never clipped.
        let band = arago_quadrature::Band::up_to(2.5).chirp(0.1);
        let whole = ArealRule::new(&snowflake, &band, 1e-12).unwrap();
        let unclipped = Propagator::aperture(&whole)
            .light(beam)
            .lambda_z(10.0)
            .method(Method::Direct);
        let exact = |target| unclipped.plan(&[target]).unwrap().field(10.0).unwrap()[0];
        check(
            Propagator::aperture(&snowflake)
                .light(beam)
                .method(Method::Grid),
            10.0,
            &points,
            exact,
        );
    }
    let limit = Shape::koch(u32::MAX, 1000.0).unwrap();
    check(
        Propagator::aperture(&limit).light(beam),
        1e-3,
        &points,
        |target| free_beam(1e-3, target),
    );
}

#[test]
fn only_what_is_lit_makes_fringes() {
    let needed_pitch = |offset: f64| {
        let stop = Shape::disc(100.0)
            .unwrap()
            .translated(Point::new(offset, 0.0));
        let propagator = Propagator::aperture(&stop).light(Light::plane().beam_waist(1.0));
        match propagator
            .lambda_z(1.0)
            .plan(Grid::square(4))
            .unwrap()
            .warnings()[..]
        {
            [Warning::CoarseGrid { needed_pitch, .. }] => Some(needed_pitch),
            _ => None,
        }
    };
    assert_eq!(needed_pitch(0.0), None);
    // The beam is lit over about ten waists.
    assert!((0.04..0.06).contains(&needed_pitch(100.0).unwrap()));
}

#[test]
fn the_paraxial_model_is_judged_where_the_beam_is() {
    let is_warned = |offset: f64, light: Light, distance: f64| {
        let stop = Shape::disc(0.05)
            .unwrap()
            .translated(Point::new(offset, 0.0));
        let propagator = Propagator::aperture(&stop).light(light).distance(distance);
        let plan = propagator.shortest_wavelength(500e-9).plan(&[Point::ZERO]);
        matches!(plan.unwrap().warnings()[..], [Warning::NotParaxial { .. }])
    };
    let beam = Light::plane().beam_waist(5e-4);
    // An edge through the beam sends light to the axis from all that is lit of it.
    assert!(is_warned(0.05, Light::plane(), 1.0));
    assert!(!is_warned(0.05, beam, 1.0));
    assert!(is_warned(0.05, beam, 0.05));
    // With no edge, only the beam's own rays count.
    assert!(!is_warned(0.0, beam, 1e-3));
    assert!(is_warned(0.0, beam.focal_length(5e-3), 1e-3));
}

#[test]
fn a_slanted_slit_costs_what_an_upright_one_does_in_tilted_light() {
    let lambda_z = 5e-4;
    let upright = [[-0.004, -1.0], [0.004, -1.0], [0.004, 1.0], [-0.004, 1.0]].map(Point::from);
    let corners =
        upright.map(|corner| Transform::rotation(0.6).point(corner) + Point::new(0.1, 0.0));
    let shift = Point::new(0.05, -0.02);
    let grid = Grid::square(300).half_width(1.0);
    let plan = |corners: [Point; 4]| {
        let slit = Propagator::occulter(&Shape::polygon(corners).unwrap())
            .light(Light::plane().tilt(shift));
        let slit = slit.distance(1.0).shortest_wavelength(lambda_z);
        slit.method(Method::Grid).plan(grid).unwrap()
    };
    let slanted = plan(corners);
    assert!(slanted.node_count() < 2 * plan(upright).node_count());

    let field = slanted.field(lambda_z).unwrap();
    let [x, y] = [grid.x(), grid.y()];
    for index in (0..field.len()).step_by(299) {
        let target = Point::new(x[index % 300], y[index / 300]);
        let wave = Complex64::cis(PI * shift.dot(target * 2.0 - shift) / lambda_z);
        let exact = wave * (1.0 - polygon_field(&corners, lambda_z, target - shift));
        assert!((field[index] - exact).norm() < 1e-8);
    }
}

#[test]
fn far_apart_openings_and_a_hole_in_one_add_up() {
    let square = |middle: Point, half: f64| {
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|corner| middle + Point::from(corner) * half)
    };
    let middles = [[-1.0, 0.0], [0.9, 0.7], [0.2, -1.0]].map(Point::from);
    let openings = middles.map(|middle| square(middle, 0.01));
    let hole = square(middles[0], 0.004);
    let shape = Shape::polygons(openings.into_iter().chain([hole])).unwrap();
    let exact = |target: Point| {
        let field = |corners: &[Point; 4]| polygon_field(corners, 5e-4, target);
        openings.iter().map(field).sum::<Complex64>() - field(&hole)
    };
    check(
        Propagator::aperture(&shape),
        5e-4,
        &scattered(50_000, 1.2),
        exact,
    );
}

fn far_clusters() -> Vec<Point> {
    let middles = [[0.0, 0.0], [300.0, 0.0], [0.0, 300.0], [-100.0, -200.0]].map(Point::from);
    let cluster = scattered(4000, 0.05);
    Vec::from_iter(
        cluster
            .iter()
            .zip(middles.iter().cycle())
            .map(|(&point, &middle)| middle + point),
    )
}

#[test]
fn far_apart_clusters_of_targets_keep_their_order() {
    let corners = [[1.0, 0.1], [-0.3, 0.9], [-0.7, -0.6]].map(Point::from);
    let occulter = Propagator::occulter(&Shape::polygon(corners).unwrap());
    let exact = |target: Point| 1.0 - polygon_field(&corners, 0.05, target);
    check(occulter, 0.05, &far_clusters(), exact);
}

#[test]
fn frames_give_the_same_bits_on_any_threads() {
    let points = far_clusters();
    let kite = Propagator::aperture(&Shape::kite()).lambda_z(0.05);
    let on_threads = |count: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
        pool.unwrap().install(|| {
            let plan = kite.plan(&points).unwrap().into_owned().unwrap();
            assert!(plan.choice().is_framed);
            plan.fields(&[0.05, 0.07]).unwrap().to_vec()
        })
    };
    assert!(on_threads(1) == on_threads(3));
}

#[test]
fn a_window_too_large_for_the_memory_is_tiled() {
    let corners = [[1.0, 0.1], [-0.3, 0.9], [-0.7, -0.6]].map(Point::from);
    let limit = 25_000_000;
    let aperture = Propagator::aperture(&Shape::polygon(corners).unwrap());
    let tight = aperture.method(Method::Window).memory_limit(limit);
    let points = scattered(2000, 0.2);
    assert!(tight.clone().lambda_z(1e-3).choice(&points).unwrap().bytes <= limit as f64);
    check(tight, 1e-3, &points, |target| {
        polygon_field(&corners, 1e-3, target)
    });
}
