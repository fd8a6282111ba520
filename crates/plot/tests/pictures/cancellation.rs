use std::sync::atomic::{AtomicUsize, Ordering};

use arago_plot::{Colors, Compression, Curve, Error, Figure, Marker, Panel};

use crate::picture::*;

fn spiral(count: usize) -> Vec<[f64; 2]> {
    let point = |index| {
        let radius = index as f64 / count as f64;
        let (sin, cos) = (30.0 * radius).sin_cos();
        [radius * cos, radius * sin]
    };
    (0..count).map(point).collect()
}

/// A panel for each kind of layer that can be large, with `side²` values or points.
fn panels(side: usize) -> [Panel; 4] {
    let centres = Vec::from_iter((0..side).map(|index| index as f64));
    let points = spiral(side * side);
    let values = Vec::from_iter(points.iter().map(|&[x, _]| x));
    [
        plain().dots(&points, &values, Colors::linear("v")),
        plain().map(values, &centres, &centres, Colors::linear("v")),
        plain().curve(Curve::new(points.clone())),
        plain().region(&[points], 0),
    ]
}

/// Draws a figure, and cancels at the question with this index. Returns how often it was asked.
fn draw_until(figure: &Figure, last_question: usize) -> (Result<Vec<u8>, Error>, usize) {
    let questions = AtomicUsize::new(0);
    let is_cancelled = || questions.fetch_add(1, Ordering::Relaxed) == last_question;
    let outcome = figure.to_png_unless(&is_cancelled);
    (outcome, questions.into_inner())
}

#[test]
fn figure_that_is_not_cancelled_has_the_same_bytes() {
    let marked = Curve::new(spiral(20)).markers(Marker::Circle).label("a");
    let outline = plain().region(&[spiral(5000)], 0).curve(marked);
    for compression in [Compression::Fast, Compression::Small] {
        let figure = Figure::new().panel(outline.clone());
        let figure = figure.compression(compression);
        assert!(figure.to_png_unless(&|| false).unwrap() == figure.to_png().unwrap());
    }
}

#[test]
fn drawing_stops_at_the_first_yes() {
    for panel in panels(40) {
        let figure = Figure::new().panel(panel);
        for question in 0..12 {
            let (outcome, asked) = draw_until(&figure, question);
            if asked > question {
                assert_eq!(outcome, Err(Error::Cancelled));
                assert_eq!(asked, question + 1);
            } else {
                assert!(question > 5 && outcome.is_ok());
            }
        }
    }
}

#[test]
fn large_layer_asks_at_least_once_for_every_ten_thousand_items() {
    for panel in panels(700) {
        let (outcome, asked) = draw_until(&Figure::new().panel(panel), usize::MAX);
        assert!(outcome.is_ok());
        assert!(asked >= 700 * 700 / 10_000, "{asked}");
    }
}
