use std::fs::{self, File};

use arago_formats::{OutlineFormat, write_outline};

use crate::*;

const TITLE: &str = "=1,<b>&µ\n0\nEOF\nunits: mm";

/// A square with a triangular hole.
fn frame(scale: f64) -> Vec<Vec<[f64; 2]>> {
    let square = vec![[0.0, 0.0], [3.0, 0.0], [3.0, 3.0], [0.0, 3.0]];
    let hole = vec![[1.125, 1.0], [0.1 + 0.2, 2.0], [2.0, 4.0 / 3.0]];
    [square, hole]
        .map(|vertices| {
            vertices
                .iter()
                .map(|vertex| vertex.map(|value| value * scale))
                .collect()
        })
        .to_vec()
}

fn written(loops: &[Vec<[f64; 2]>], format: OutlineFormat) -> Result<String, Error> {
    with_file("out", "", |path| {
        write_outline(loops, TITLE, format, &mut File::create(path).unwrap())?;
        Ok(fs::read_to_string(path).unwrap())
    })
}

#[test]
fn every_extension_names_its_outline_format() {
    let formats = OutlineFormat::extensions()
        .map(|name| OutlineFormat::from_path(format!("a.{name}").to_uppercase().as_ref()));
    assert!(formats.eq([OutlineFormat::Csv, OutlineFormat::Dxf, OutlineFormat::Svg].map(Some)));
}

#[test]
fn csv_outline_comes_back_to_the_bit() {
    for scale in [1e-9, 1e-3, 1.0, 1e3, 1e17] {
        let text = written(&frame(scale), OutlineFormat::Csv).unwrap();
        let shape = outline(&text).unwrap();
        assert_eq!(
            (shape.geometry, shape.warnings),
            (Geometry::Outline(frame(scale)), vec![])
        );
    }
}

#[test]
fn dxf_has_closed_exact_polylines_in_metres() {
    let text = written(&frame(1e-9), OutlineFormat::Dxf).unwrap();
    let lines: Vec<_> = text.lines().collect();
    let groups: Vec<(u16, &str)> = lines
        .chunks(2)
        .map(|pair| (pair[0].parse().unwrap(), pair[1]))
        .collect();
    assert!(
        text.is_ascii()
            && groups
                .windows(2)
                .any(|pair| pair == [(9, "$INSUNITS"), (70, "6")])
    );
    assert_eq!(
        groups.iter().position(|&group| group == (0, "EOF")),
        Some(groups.len() - 1)
    );
    let polylines = groups
        .chunk_by(|_, next| next.0 != 0)
        .filter(|entity| entity[0].1 == "LWPOLYLINE");
    let numbers = polylines
        .filter(|entity| entity.contains(&(70, "1")))
        .map(|entity| {
            let coordinates = entity.iter().filter(|group| matches!(group.0, 10 | 20));
            coordinates
                .map(|group| group.1.parse().unwrap())
                .collect::<Vec<f64>>()
        });
    assert!(numbers.eq(frame(1e-9).iter().map(|vertices| vertices.concat())));
}

#[test]
fn svg_fills_its_view_with_y_up_at_any_scale() {
    let numbers = |text: &str, attribute: &str| -> Vec<f32> {
        let value = text
            .split_once(attribute)
            .unwrap()
            .1
            .split('"')
            .nth(1)
            .unwrap();
        value
            .split([' ', '\n', 'M', 'L', 'Z'])
            .filter(|word| !word.is_empty())
            .map(|word| word.parse().unwrap())
            .collect()
    };
    for (scale, shift) in [(1e-9, 0.0), (1.0, 0.0), (1e4, 0.0), (1e-6, 1e3)] {
        let mut loops = frame(scale);
        loops
            .iter_mut()
            .flatten()
            .flatten()
            .for_each(|value| *value += shift);
        let text = written(&loops, OutlineFormat::Svg).unwrap();
        assert!(text.contains("<title>=1,&lt;b&gt;&amp;µ 0 EOF units: mm</title>"));
        let (view, path) = (numbers(&text, " viewBox="), numbers(&text, " d="));
        // The square's lower left and upper right corners, as fractions of the view from its upper left.
        let fractions = [0, 1, 4, 5].map(|at| (path[at] - view[at % 2]) / view[2 + at % 2]);
        assert_eq!(
            fractions.map(|fraction| (100.0 * fraction).round()),
            [2.0, 98.0, 98.0, 2.0]
        );
    }
}

#[test]
fn malformed_outline_is_not_written() {
    for loops in [vec![], vec![vec![[0.0, 0.0], [1.0, 1.0]]], frame(f64::NAN)] {
        assert!(matches!(
            written(&loops, OutlineFormat::Svg),
            Err(Error::Inconsistent(_))
        ));
    }
}
