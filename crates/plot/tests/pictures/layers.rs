use arago_plot::{Axis, Colors, Curve, Marker, Panel};

use crate::picture::*;

fn square(lo: f64, hi: f64) -> Vec<[f64; 2]> {
    vec![[lo, lo], [hi, lo], [hi, hi], [lo, hi]]
}

fn level(y: f64) -> Curve {
    Curve::new(vec![[0.0, y], [1.0, y]])
}

#[test]
fn dots_sit_at_their_points_in_their_colors() {
    let points = [[0.1, 0.2], [0.5, 0.9], [0.8, 0.3]];
    let picture = Picture::of(unit_square().dots(&points, &[0.0, 1.0, 2.0], Colors::linear("v")));
    for ([x, y], color) in points.into_iter().zip(VIRIDIS) {
        assert_color(picture.at(x, y), color);
    }
    assert_eq!(picture.at(0.5, 0.5), WHITE);
}

#[test]
fn power_law_is_straight_on_log_axes() {
    let points = (0..=30)
        .map(|k| 10f64.powf(0.1 * f64::from(k)))
        .map(|n| [n, n.powi(-2)])
        .collect();
    let panel = Panel::new(
        Axis::new("n").log(),
        Axis::new("error").log().range(1e-6, 1.0),
    );
    let picture = Picture::of(panel.curve(Curve::new(points)));
    let Frame {
        left,
        top,
        width,
        height,
    } = picture.frames[0];
    let pixels = picture.find(BLUE);
    assert!(pixels.len() > width);
    for [x, y] in pixels {
        let across = (x - left) as f64 / width as f64;
        let down = (y - top) as f64 / height as f64;
        assert!((across - down).abs() < 0.004);
    }
}

#[test]
fn curve_breaks_at_nan_and_keeps_its_slope_towards_distant_points() {
    let points = vec![
        [-1e6, -1e6],
        [0.4, 0.4],
        [0.5, f64::NAN],
        [0.6, 0.6],
        [1e6, 1e6],
    ];
    let picture = Picture::of(unit_square().curve(Curve::new(points)));
    assert_eq!(
        [0.2, 0.5, 0.8].map(|t| picture.at(t, t) == WHITE),
        [false, true, false]
    );
}

#[test]
fn one_spike_among_a_million_points_shows() {
    let points =
        (0..1_000_000).map(|i| [f64::from(i) * 1e-6, if i == 500_123 { 0.9 } else { 0.1 }]);
    let picture = Picture::of(unit_square().curve(Curve::new(points.collect())));
    assert_eq!(
        [picture.at(0.5, 0.85), picture.at(0.5, 0.95)],
        [BLUE, WHITE]
    );
}

#[test]
fn curves_take_colors_in_turn_and_dashes_leave_gaps() {
    let picture = Picture::of(unit_square().curve(level(0.25)).curve(level(0.75).dashed()));
    let share = picture.find(VERMILION).len() as f64 / picture.find(BLUE).len() as f64;
    assert!((0.3..0.8).contains(&share), "{share}");
}

#[test]
fn markers_can_stand_without_a_line() {
    for marker in [
        Marker::Circle,
        Marker::Square,
        Marker::Triangle,
        Marker::Diamond,
    ] {
        let curve = Curve::new(vec![[0.2, 0.5], [0.8, 0.5]])
            .markers(marker)
            .without_line();
        let picture = Picture::of(unit_square().curve(curve));
        assert_eq!(
            [0.2, 0.5, 0.8].map(|x| picture.at(x, 0.5)),
            [BLUE, WHITE, BLUE]
        );
    }
}

#[test]
fn region_fills_by_non_zero_winding() {
    let mut inner = square(0.4, 0.6);
    let solid = Picture::of(unit_square().region(&[square(0.1, 7.0), inner.clone()], 0));
    inner.reverse();
    let holed = Picture::of(unit_square().region(&[square(0.1, 7.0), inner], 0));
    let is_filled = |picture: &Picture| [0.05, 0.25, 0.5, 0.99].map(|t| picture.at(t, t) != WHITE);
    assert_eq!(is_filled(&solid), [false, true, true, true]);
    assert_eq!(is_filled(&holed), [false, true, false, true]);
}

#[test]
fn later_layers_cover_earlier_ones() {
    let panel = unit_square().region(&[square(0.0, 1.0)], 0).dots(
        &[[0.5, 0.5]],
        &[1.0],
        Colors::linear("v"),
    );
    assert_color(Picture::of(panel).at(0.5, 0.5), VIRIDIS[1]);
}

#[test]
fn bars_rise_to_their_heights() {
    let picture = Picture::of(unit_square().bars(&[0.0, 0.5, 1.0], &[0.3, 0.8]));
    let probes = [[0.25, 0.29], [0.25, 0.31], [0.75, 0.79], [0.75, 0.81]];
    assert_eq!(
        probes.map(|[x, y]| picture.at(x, y) != WHITE),
        [true, false, true, false]
    );
}

#[test]
fn vertical_line_stands_at_its_x() {
    let picture = Picture::of(unit_square().vertical_line(0.3, "here"));
    let ink = |x| {
        (1..100)
            .filter(|&k| picture.at(x, f64::from(k) / 100.0) != WHITE)
            .count()
    };
    assert!(ink(0.3) > 50 && ink(0.29) == 0);
}

#[test]
fn legend_takes_a_clear_corner() {
    let panel = unit_square()
        .curve(level(0.95).color(1))
        .curve(Curve::new(Vec::new()).color(0).label("a"));
    let picture = Picture::of(panel);
    let Frame {
        left,
        top,
        width,
        height,
    } = picture.frames[0];
    let sample = picture.find(BLUE);
    assert!(
        !sample.is_empty()
            && sample
                .iter()
                .all(|&[x, y]| x < left + width && y > top + height / 2)
    );
}

#[test]
fn legend_moves_outside_a_full_panel() {
    let panel = unit_square()
        .region(&[square(0.0, 1.0)], 1)
        .curve(Curve::new(Vec::new()).label("a"));
    let picture = Picture::of(panel);
    let Frame { left, width, .. } = picture.frames[0];
    let sample = picture.find(BLUE);
    assert!(!sample.is_empty() && sample.iter().all(|&[x, _]| x > left + width));
}
