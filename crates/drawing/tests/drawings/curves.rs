use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI};

use crate::*;

#[test]
fn washer_of_arcs_matches_closed_form() {
    let cuts = [[200.0, 10.0], [10.0, 77.7], [77.7, 200.0]];
    let ring = |radius| {
        cuts.map(|[start, end]| arc([3.0, -2.0], radius, start, end))
            .concat()
    };
    let drawing = read(&(ring(0.4) + &ring(1.0))).unwrap();
    assert_area(&drawing, PI * 0.84);
    assert!(drawing.warnings.is_empty());
    assert!(
        drawing
            .description
            .contains("2 loops from 6 ARC on layer 0; in m"),
        "{}",
        drawing.description
    );
}

#[test]
fn bulges_make_circular_segments() {
    for bulge in [1e-12, 1e-5, -0.2, 1.0, 30.0_f64] {
        let sweep = 4.0 * bulge.atan();
        let segment = if bulge.abs() < 1e-4 {
            sweep / 12.0
        } else {
            (sweep - sweep.sin()) / (8.0 * (sweep / 2.0).sin().powi(2))
        };
        let light = format!("0=LWPOLYLINE 90=3 70=1 10=0 20=1 10=0 20=0 42={bulge} 10=1 20=0");
        let heavy = format!(
            "0=POLYLINE 70=1 0=VERTEX 10=1 20=0 0=VERTEX 10=0 20=1 \
             0=VERTEX 10=0 20=0 42={bulge} 0=SEQEND"
        );
        assert_area(&read(&light).unwrap(), 0.5 + segment);
        assert_area(&read(&heavy).unwrap(), 0.5 + segment);
    }
}

#[test]
fn ellipses_may_be_turned_partial_or_reversed() {
    assert_area(
        &read("0=ELLIPSE 10=1 20=1 11=3 21=4 40=0.2 41=0 42=6.28319").unwrap(),
        5.0 * PI,
    );
    for side in [1.0, -1.0_f64] {
        let quarter =
            format!("0=ELLIPSE 10=5 20=0 11=2 21=0 230={side} 40=0.5 41=0 42={FRAC_PI_2} ");
        let drawing = read(&(quarter + &lines(&[[7.0, 0.0], [5.0, 0.0], [5.0, side]]))).unwrap();
        assert_area(&drawing, FRAC_PI_2);
    }
}

#[test]
fn downward_extrusion_mirrors_arcs_and_polylines_but_not_lines() {
    let arc =
        arc([3.0, 0.0], 1.0, 270.0, 90.0) + "230=-1 " + &line([-3.0, -1.0], [-3.0, 1.0]) + "230=-1";
    for half_disc in [&arc, "0=LWPOLYLINE 70=1 10=3 20=-1 42=1 10=3 20=1 230=-1"] {
        let drawing = read(half_disc).unwrap();
        assert_area(&drawing, FRAC_PI_2);
        assert_bounds(&drawing, [-4.0, -1.0, -3.0, 1.0]);
    }
}

fn spline(flags: u8, degree: usize, knots: &[u32], points: &[[f64; 2]]) -> String {
    let knots: String = knots.iter().map(|knot| format!("40={knot} ")).collect();
    let points: String = points
        .iter()
        .map(|[x, y]| format!("10={x} 20={y} "))
        .collect();
    format!("0=SPLINE 70={flags} 71={degree} {knots} {points}")
}

#[test]
fn rational_spline_is_an_exact_circle() {
    let points = [
        [1, 0],
        [1, 1],
        [0, 1],
        [-1, 1],
        [-1, 0],
        [-1, -1],
        [0, -1],
        [1, -1],
        [1, 0],
    ];
    let curve = spline(
        4,
        2,
        &[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4],
        &points.map(|point| point.map(f64::from)),
    );
    assert_area(
        &read(&(curve + &format!("41=1 41={FRAC_1_SQRT_2} ").repeat(4) + "41=1")).unwrap(),
        PI,
    );
}

#[test]
fn spline_of_each_degree_is_the_graph_of_that_power() {
    for degree in 1..=31 {
        let points = Vec::from_iter(
            (0..=degree).map(|index| [index as f64 / degree as f64, (index / degree) as f64]),
        );
        let curve = spline(
            0,
            degree,
            &[vec![0; degree + 1], vec![1; degree + 1]].concat(),
            &points,
        );
        let drawing =
            read(&(curve + &lines(&[[1.0, 1.0], [1.0, 0.0], [0.0, -1.0], [0.0, 0.0]]))).unwrap();
        assert_area(&drawing, 0.5 + 1.0 / (degree + 1) as f64);
    }
}

#[test]
fn periodic_spline_may_be_wrapped_or_one_period() {
    // A square of area 2, and four parabolic segments of 1/3.
    let corners = [
        [1.0, 1.0],
        [-1.0, 1.0],
        [-1.0, -1.0],
        [1.0, -1.0],
        [1.0, 1.0],
        [-1.0, 1.0],
    ];
    assert_area(
        &read(&spline(3, 2, &[0, 1, 2, 3, 4, 5, 6, 7, 8], &corners)).unwrap(),
        10.0 / 3.0,
    );
    assert_area(
        &read(&spline(3, 2, &[0, 1, 2, 3, 4], &corners[..4])).unwrap(),
        10.0 / 3.0,
    );
}

#[test]
fn fit_points_give_the_natural_clamped_or_periodic_cubic() {
    // Each half of the arch is y = (3x − x³)/2.
    let arch =
        read(&("0=SPLINE 11=0 21=0 11=1 21=1 11=2 21=0 ".to_owned() + &line([0.0; 2], [2.0, 0.0])))
            .unwrap();
    assert_area(&arch, 1.25);
    assert_warns(&arch, "1 SPLINE interpolated");
    // x = 3t² − 2t³ and y = t − t².
    let clamped = "0=SPLINE 12=0 22=1 13=0 23=-1 11=0 21=0 11=1 21=0 ".to_owned()
        + &line([0.0; 2], [1.0, 0.0]);
    assert_area(&read(&clamped).unwrap(), 0.2);
    // Each quarter is the Bézier curve (1, 0), (1, ½), (½, 1), (0, 1).
    assert_area(
        &read("0=SPLINE 70=1 11=1 21=0 11=0 21=1 11=-1 21=0 11=0 21=-1").unwrap(),
        3.05,
    );
}

#[test]
fn entities_out_of_the_plane_are_refused() {
    let disc = circle([0.0; 2], 1.0);
    for stray in [
        "0=CIRCLE 10=0 20=0 40=2 210=1 230=1",
        "0=CIRCLE 10=0 20=0 30=1 40=2",
        "0=LINE 10=0 20=0 11=1 21=0 31=1",
    ] {
        assert!(
            matches!(read(&(disc.clone() + stray)), Err(Fault::OutOfPlane { .. })),
            "{stray}"
        );
    }
    assert_warns(&read(&(disc + "30=5")).unwrap(), "z = 5");
}

#[test]
fn spline_without_knots_gets_even_ones_and_runs_from_end_to_end() {
    // Two parabolas that meet at (2, 2). Each holds a triangle of 2 and a segment of 2/3.
    let points = [[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    let arch = spline(0, 2, &[], &points) + &line([0.0; 2], [4.0, 0.0]);
    assert_area(&read(&arch).unwrap(), 16.0 / 3.0);

    // This cubic is x = 3t(1 − t)², y = 3t²(1 − t).
    let drop = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]];
    assert_area(&read(&spline(1, 3, &[], &drop)).unwrap(), 0.15);
}

#[test]
fn spline_that_is_only_flagged_as_closed_is_told_so() {
    let points = [[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    for knots in [&[][..], &[0, 0, 0, 1, 2, 2, 2]] {
        let arch = spline(1, 2, knots, &points);
        let message = read(&arch).unwrap_err().to_string();
        let expected = "is flagged as closed, but runs from (0, 0) to (4, 0)";
        assert!(message.contains(expected), "{message}");
        // The flag does no harm where other entities close the loop.
        let closed = arch + &line([0.0; 2], [4.0, 0.0]);
        assert_area(&read(&closed).unwrap(), 16.0 / 3.0);
    }
}
