use arago_plot::{Axis, Colors, Curve, Error, Figure, Marker, Panel};

use crate::picture::*;

fn error_of(panel: Panel) -> Error {
    Figure::new()
        .panel(plain())
        .panel(panel)
        .to_png()
        .unwrap_err()
}

#[test]
fn mismatched_lengths_name_the_panel_and_both_counts() {
    let mismatch = |places, expected, found| Error::LengthMismatch {
        panel: 2,
        places,
        expected,
        found,
    };
    let map = plain().map(vec![0.0; 3], &[0.0, 1.0], &[0.0, 1.0], Colors::linear(""));
    assert_eq!(error_of(map), mismatch("map cells", 4, 3));
    assert_eq!(
        error_of(plain().dots(&[[0.0; 2]], &[], Colors::linear(""))),
        mismatch("dots", 1, 0)
    );
    assert_eq!(
        error_of(plain().bars(&[0.0, 1.0], &[1.0, 1.0])),
        mismatch("bars", 1, 2)
    );
}

#[test]
fn centres_out_of_order_are_refused() {
    for (x, at) in [([0.0, 2.0, 1.0], 2), ([0.0, f64::NAN, 1.0], 1)] {
        let error = error_of(plain().map(vec![0.0; 3], &x, &[0.0], Colors::linear("")));
        assert!(
            matches!(error, Error::NotMonotone { panel: 2, index, .. } if index == at),
            "{error}"
        );
    }
}

#[test]
fn reversed_range_is_refused() {
    let error = error_of(Panel::new(Axis::new("x").range(2.0, 1.0), Axis::new("y")));
    assert_eq!(
        error.to_string(),
        "panel 2: the range of \"x\" runs from 2 down to 1; swap its ends"
    );
}

#[test]
fn no_panels_and_too_many_are_refused() {
    assert_eq!(Figure::new().to_png(), Err(Error::NoPanels));
    let crowd = (0..401).fold(Figure::new(), |figure, _| figure.panel(plain()));
    assert_eq!(
        crowd.to_png(),
        Err(Error::TooManyPanels {
            panels: 401,
            limit: 400
        })
    );
}

#[test]
fn awkward_numbers_in_every_layer_still_give_framed_axes_with_ticks() {
    let samples: [&[f64]; 11] = [
        &[],
        &[0.0],
        &[-3.0, -3.0],
        &[f64::NEG_INFINITY, f64::NAN, f64::INFINITY],
        &[f64::MIN, 0.0, f64::MAX],
        &[1e308, f64::MAX],
        &[0.0, 5e-324],
        &[1e-300, 1e300],
        &[40.0 - 1e-6, 40.0 + 1e-6],
        &[1.0, 1.0 + f64::EPSILON],
        &[-1.0, 0.0, 1e-30],
    ];
    let colors = [
        Colors::linear("v"),
        Colors::log("v"),
        Colors::cyclic("v"),
        Colors::diverging("v"),
    ];
    for (index, values) in samples.into_iter().enumerate() {
        let finite: Vec<f64> = values
            .iter()
            .copied()
            .filter(|value| value.is_finite())
            .collect();
        let points: Vec<[f64; 2]> = values
            .iter()
            .flat_map(|&x| values.iter().map(move |&y| [x, y]))
            .collect();
        let heights: Vec<f64> = points.iter().map(|point| point[1]).collect();
        let ranged = Axis::new("x").range(
            *values.first().unwrap_or(&0.0),
            *values.last().unwrap_or(&0.0),
        );
        let axes = [
            Axis::length("x"),
            Axis::angle("x").log(),
            ranged.clone(),
            ranged.log(),
        ];
        for (turn, (axis, colors)) in axes
            .iter()
            .zip(colors.iter().cycle().skip(index))
            .enumerate()
        {
            let panel = Panel::new(axis.clone(), axes[(turn + index) % 4].clone())
                .map(
                    heights[..finite.len().pow(2)].to_vec(),
                    &finite,
                    &finite,
                    colors.clone(),
                )
                .bars(&finite, finite.get(1..).unwrap_or_default())
                .region(&[points.clone(), Vec::new()], usize::MAX)
                .dots(&points, &heights, colors.clone())
                .curve(
                    Curve::new(points.clone())
                        .label("c")
                        .dashed()
                        .markers(Marker::Square),
                )
                .vertical_line(*values.first().unwrap_or(&f64::NAN), "line");
            for picture in [panel.clone(), panel.equal_aspect()].map(Picture::of) {
                assert_has_ticks(&picture, &format!("{values:?} {turn}"));
            }
        }
    }
}

/// At least two ticks must stand below the first frame, and two beside it.
#[track_caller]
fn assert_has_ticks(picture: &Picture, case: &str) {
    let frame = picture.frames[0];
    let bottom = frame.top + frame.height;
    let below = &picture.rows[bottom + 5][frame.left - 1..=frame.left + frame.width];
    let rows = &picture.rows[frame.top - 1..=bottom];
    let beside = rows.iter().map(|row| row[frame.left - 6]);
    assert!(
        below.iter().filter(|&&pixel| pixel == BLACK).count() >= 2,
        "{case}"
    );
    assert!(
        beside.filter(|&pixel| pixel == BLACK).count() >= 2,
        "{case}"
    );
}
