use std::fs::{self, File};

use arago_formats::{OutlineFormat, write_outline};

use crate::*;

const TITLE: &str = "=1,<b>&µ\n0\nEOF\nunits: mm";

/// A square with a triangular hole.
fn frame(scale: f64) -> Vec<Vec<[f64; 2]>> {
    let square = vec![[0.0, 0.0], [3.0, 0.0], [3.0, 3.0], [0.0, 3.0]];
    let hole = vec![[1.125, 1.0], [0.1 + 0.2, 2.0], [2.0, 4.0 / 3.0]];
    mapped(vec![square, hole], |value| value * scale)
}

fn mapped(mut loops: Vec<Vec<[f64; 2]>>, map: impl Fn(f64) -> f64) -> Vec<Vec<[f64; 2]>> {
    for vertex in loops.iter_mut().flatten() {
        *vertex = vertex.map(&map);
    }
    loops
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
    let metres = [(9, "$INSUNITS"), (70, "6")];
    assert!(text.is_ascii());
    assert!(groups.windows(2).any(|pair| pair == metres));
    assert_eq!(
        groups.iter().position(|&group| group == (0, "EOF")),
        Some(groups.len() - 1)
    );

    let mut closed_polylines = Vec::new();
    for entity in groups.chunk_by(|_, &(code, _)| code != 0) {
        if entity[0] == (0, "LWPOLYLINE") && entity.contains(&(70, "1")) {
            let coordinates: Vec<f64> = entity
                .iter()
                .filter(|(code, _)| matches!(code, 10 | 20))
                .map(|(_, value)| value.parse().unwrap())
                .collect();
            closed_polylines.push(coordinates);
        }
    }
    let expected: Vec<_> = frame(1e-9)
        .iter()
        .map(|vertices| vertices.concat())
        .collect();
    assert_eq!(closed_polylines, expected);
}

#[test]
fn dxf_layer_points_to_the_normal_plot_style() {
    let text = written(&frame(1.0), OutlineFormat::Dxf).unwrap();
    let lines: Vec<_> = text.lines().collect();
    let groups: &[[&str; 2]] = lines.as_chunks().0;
    let objects = Vec::from_iter(groups.chunk_by(|_, [code, _]| *code != "0"));
    let object_with = |group: [&str; 2]| {
        let mut found = objects.iter().filter(|object| object.contains(&group));
        let object = *found.next().unwrap();
        assert!(found.next().is_none(), "{group:?} is in two objects");
        object
    };
    let value = |object: &[[&str; 2]], code: &str| {
        let group = object.iter().find(|group| group[0] == code);
        group.unwrap()[1].to_owned()
    };
    // A dictionary has the handle of an entry right after its name.
    let entry = |dictionary: &[[&str; 2]], name: &str| {
        let at = dictionary.iter().position(|&group| group == ["3", name]);
        object_with(["5", &value(&dictionary[at.unwrap()..], "350")])
    };

    let root = object_with(["3", "ACAD_GROUP"]);
    let styles = entry(root, "ACAD_PLOTSTYLENAME");
    let normal = entry(styles, "Normal");
    assert_eq!(
        value(object_with(["0", "LAYER"]), "390"),
        value(normal, "5")
    );
    assert_eq!(value(styles, "340"), value(normal, "5"));
    for (object, kind, owner) in [
        (styles, "ACDBDICTIONARYWDFLT", root),
        (normal, "ACDBPLACEHOLDER", styles),
    ] {
        assert_eq!(object[0], ["0", kind]);
        assert_eq!(value(object, "330"), value(owner, "5"));
        assert_eq!(object_with(["1", kind])[0], ["0", "CLASS"]);
    }
}

/// The numbers in an attribute, in the single precision of a viewer.
fn numbers_in(svg: &str, attribute: &str) -> Vec<f32> {
    let (_, after_name) = svg.split_once(attribute).unwrap();
    let value = after_name.split('"').nth(1).unwrap();
    value
        .split([' ', '\n', 'M', 'L', 'Z'])
        .filter(|word| !word.is_empty())
        .map(|word| word.parse().unwrap())
        .collect()
}

#[test]
fn svg_fills_its_view_with_y_up_at_any_scale() {
    for (scale, shift) in [(1e-9, 0.0), (1.0, 0.0), (1e4, 0.0), (1e-6, 1e3)] {
        let loops = mapped(frame(scale), |value| value + shift);
        let text = written(&loops, OutlineFormat::Svg).unwrap();
        assert!(text.contains("<title>=1,&lt;b&gt;&amp;µ 0 EOF units: mm</title>"));
        let view = numbers_in(&text, " viewBox=");
        let path = numbers_in(&text, " d=");
        // The square's lower left and upper right corners, as fractions of the view from its
        // upper left.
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
