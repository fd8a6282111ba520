use std::f64::consts::{PI, TAU};

use arago_plot::{Axis, Colors, Panel};

use crate::picture::*;

fn indices(count: usize) -> Vec<f64> {
    (0..count).map(|i| i as f64).collect()
}

fn strip(values: &[f64], colors: Colors) -> Picture {
    Picture::of(plain().map(values.to_vec(), &indices(values.len()), &[0.0], colors))
}

/// The colours in which a row of cells is drawn.
fn colors_of<const N: usize>(values: [f64; N], colors: Colors) -> [Rgb; N] {
    let picture = strip(&values, colors);
    std::array::from_fn(|i| picture.at((i as f64 + 0.5) / N as f64, 0.5))
}

#[track_caller]
fn assert_colors<const N: usize>(found: [Rgb; N], expected: [Rgb; N]) {
    for (found, expected) in found.into_iter().zip(expected) {
        assert_color(found, expected);
    }
}

#[test]
fn x_runs_right_and_y_runs_up_whichever_way_the_centres_run() {
    let [low, middle, high] = VIRIDIS;
    let rising = plain().map(
        vec![0.0, 1.0, 2.0, f64::NAN],
        &[0.0, 1.0],
        &[0.0, 1.0],
        Colors::linear("v"),
    );
    let falling = plain().map(
        vec![f64::NAN, 2.0, 1.0, 0.0],
        &[1.0, 0.0],
        &[1.0, 0.0],
        Colors::linear("v"),
    );
    for picture in [rising, falling].map(Picture::of) {
        let corners = [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]];
        assert_colors(
            corners.map(|[x, y]| picture.at(x, y)),
            [low, middle, high, WHITE],
        );
    }
}

#[test]
fn color_bar_runs_upward_through_the_same_colors() {
    let picture = strip(&[0.0, 1.0], Colors::linear("v"));
    assert_colors(
        [0.001, 0.5, 0.999].map(|y| picture.within(1, 0.5, y)),
        VIRIDIS,
    );
}

#[test]
fn log_colors_reach_fourteen_decades_down() {
    let [low, middle, high] = INFERNO;
    let values = [1.0, 1e-7, 1e-14, 1e-30, 0.0, -1.0, f64::INFINITY];
    assert_colors(
        colors_of(values, Colors::log("I")),
        [high, middle, low, low, low, low, WHITE],
    );
}

#[test]
fn values_beyond_a_fixed_range_take_its_end_colors() {
    assert_colors(
        colors_of([-50.0, 3.0, 90.0], Colors::linear("v").range(2.0, 4.0)),
        VIRIDIS,
    );
    assert_colors(
        colors_of([1e-40, 1e-10, 5.0], Colors::log("v").range(1e-20, 1.0)),
        INFERNO,
    );
}

#[test]
fn diverging_colors_are_pale_at_zero() {
    let [negative, zero, positive] = colors_of([-1.0, 0.0, 3.0], Colors::diverging("v"));
    assert!(zero.iter().all(|&channel| channel > 230));
    assert!(negative[2] > negative[0] && positive[0] > positive[2]);
}

#[test]
fn cyclic_colors_close_and_wrap() {
    let [start, end, one, wrapped, minus_one] =
        colors_of([-PI, PI, 1.0, 1.0 + TAU, -1.0], Colors::cyclic("φ"));
    assert_colors([start, one], [end, wrapped]);
    assert_ne!(one, minus_one);
}

#[test]
fn cells_finer_than_pixels_are_averaged_before_coloring() {
    let values: Vec<f64> = (0..200_000).map(|i| [0.0, 2e-3, f64::NAN][i % 3]).collect();
    let picture = strip(&values, Colors::log("I").range(1e-6, 1.0));
    for step in 1..20 {
        assert_color(picture.at(f64::from(step) / 20.0, 0.5), INFERNO[1]);
    }
}

#[test]
fn phases_on_both_sides_of_the_cut_average_to_the_cut() {
    let values: Vec<f64> = (0..200_000).map(|i| [PI - 0.3, 0.3 - PI][i % 2]).collect();
    assert_color(
        strip(&values, Colors::cyclic("φ")).at(0.5, 0.5),
        colors_of([PI], Colors::cyclic("φ"))[0],
    );
}

#[test]
fn uneven_cells_meet_halfway_between_their_centres() {
    // The edges are −1, 1, 5 and 11, or those powers of two.
    let linear = (Axis::new("x"), [0.0, 2.0, 8.0]);
    let log = (Axis::new("x").log(), [1.0, 4.0, 256.0]);
    for (axis, x) in [linear, log] {
        let panel = Panel::new(axis, Axis::new("y")).map(
            vec![0.0, 1.0, 2.0],
            &x,
            &[0.0],
            Colors::linear("v"),
        );
        let picture = Picture::of(panel);
        assert_colors(
            [0.164, 0.169, 0.497, 0.503].map(|x| picture.at(x, 0.5)),
            [0, 1, 1, 2].map(|i| VIRIDIS[i]),
        );
    }
}

#[test]
fn constant_single_cell_fills_the_frame_with_the_middle_color() {
    for value in [0.0, 40.0, -1e-200] {
        let picture = strip(&[value], Colors::linear("v"));
        assert_colors(
            [picture.at(0.01, 0.01), picture.at(0.99, 0.99)],
            [VIRIDIS[1]; 2],
        );
    }
}
