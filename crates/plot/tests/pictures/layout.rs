use arago_plot::{Axis, Colors, Compression, Curve, Figure, Panel};

use crate::picture::*;

fn shaded(value: f64) -> Panel {
    plain().map(
        vec![value],
        &[0.0],
        &[0.0],
        Colors::linear("v").range(0.0, 2.0),
    )
}

#[test]
fn lone_panel_is_about_a_thousand_pixels_wide() {
    for panel in [plain(), shaded(1.0), shaded(1.0).equal_aspect()] {
        assert!((950..1050).contains(&Picture::of(panel).rows[0].len()));
    }
}

#[test]
fn ticks_are_drawn_at_round_numbers() {
    let picture = Picture::of(Panel::new(
        Axis::new("x").range(-0.13, 1.07),
        Axis::new("y"),
    ));
    let Frame {
        left,
        top,
        width,
        height,
    } = picture.frames[0];
    let marks = (0..width).filter(|x| picture.rows[top + height + 3][left + x] == BLACK);
    let values: Vec<f64> = marks
        .map(|x| -0.13 + 1.2 * (x as f64 + 0.5) / width as f64)
        .collect();
    assert_eq!(values.len(), 6);
    for (value, round) in values.into_iter().zip([0.0, 0.2, 0.4, 0.6, 0.8, 1.0]) {
        assert!((value - round).abs() < 1.2 / width as f64, "{value}");
    }
}

#[test]
fn equal_aspect_gives_both_axes_one_scale() {
    let panel = Panel::new(
        Axis::length("x").range(0.0, 2.0),
        Axis::length("y").range(5.0, 6.0),
    );
    let Frame { width, height, .. } = Picture::of(panel.equal_aspect()).frames[0];
    assert!(width.abs_diff(2 * height) <= 1);
}

#[test]
fn panels_fill_rows_from_the_top_left() {
    let mut figure = Figure::new().columns(2);
    for value in [0.0, 1.0, 2.0] {
        figure = figure.panel(shaded(value));
    }
    let picture = Picture::decode(&figure.to_png().unwrap());
    // Each frame is followed by its colour bar.
    let [first, second, third] = [0, 2, 4].map(|index| picture.frames[index]);
    assert_eq!((first.top, first.left), (second.top, third.left));
    for (index, color) in VIRIDIS.into_iter().enumerate() {
        assert_color(picture.within(2 * index, 0.5, 0.5), color);
    }
}

#[test]
fn long_words_stay_inside_the_picture() {
    let words = "λ = 0.5 µm, 10⁻⁹ ".repeat(20);
    let curve = Curve::new(vec![[0.0, 0.0], [1.0, 1.0]]).label(&words);
    let panel = Panel::new(Axis::new(&words), Axis::new(&words))
        .title(&words)
        .curve(curve);
    let rows = Picture::decode(&Figure::new().title(&words).panel(panel).to_png().unwrap()).rows;
    assert!(
        rows[0]
            .iter()
            .chain(&rows[rows.len() - 1])
            .all(|&pixel| pixel == WHITE)
    );
    assert!(
        rows.iter()
            .all(|row| row[0] == WHITE && row[row.len() - 1] == WHITE)
    );
}

#[test]
fn small_compression_keeps_the_pixels_in_fewer_bytes() {
    let figure = Figure::new().panel(shaded(1.0));
    let fast = figure.to_png().unwrap();
    let small = figure.compression(Compression::Small).to_png().unwrap();
    assert!(small.len() < fast.len());
    assert!(Picture::decode(&small).rows == Picture::decode(&fast).rows);
}
