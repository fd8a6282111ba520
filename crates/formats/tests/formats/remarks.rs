//! Units and the names of columns, wherever a file keeps them.

use std::f64::consts::PI;

use arago_formats::{read_points, read_tilts};

use crate::*;

fn tilts(text: &str) -> Vec<[f64; 2]> {
    let read = |path: &Path| read_tilts(path, &ReadOptions::default());
    with_file("tilts.txt", text, read).unwrap().points
}

#[test]
fn each_column_may_have_its_own_unit() {
    let rectangle = vec![[0.0, 0.0], [0.01, 0.0], [0.01, 0.005], [0.0, 0.005]];
    let shape = only("units-per-column.h5").unwrap();
    assert_eq!(shape.geometry, Geometry::Outline(vec![rectangle]));
}

#[test]
fn attributes_are_understood_in_any_spelling_type_and_place() {
    for dataset in [
        "list",
        "bytes",
        "commas",
        "spaces",
        "axes",
        "swapped",
        "three",
        "packed",
        "inherits",
        "own",
        "block0_values",
    ] {
        let shape = picked("remarks.h5", dataset).unwrap();
        assert_eq!(shape.geometry, triangle(), "{dataset}");
    }
}

#[test]
fn attributes_serve_profiles_points_and_tilts() {
    let path = fixture("remarks.h5");
    let profile = read_shape(&path, &picking("profile").petals(4)).unwrap();
    assert!(matches!(
        profile.geometry,
        Geometry::Profile { outer: 2.0, .. }
    ));
    let points = read_points(&path, &picking("swapped")).unwrap();
    assert_eq!(points.points, TRIANGLE);
    let angles = read_tilts(&path, &picking("angles")).unwrap();
    assert_eq!(angles.points, [[PI, 1.0]]);
}

#[test]
fn length_unit_of_a_group_is_not_that_of_its_tilts() {
    let path = fixture("remarks.h5");
    let tilts = read_tilts(&path, &picking("tilts")).unwrap();
    assert_eq!(tilts.points, [[0.5, 0.25]]);
    assert_refused(read_tilts(&path, &picking("own")), "\"cm\"");
}

#[test]
fn unit_that_is_not_understood_is_an_error_unless_the_caller_gives_one() {
    for (dataset, found) in [
        ("number", "other than short text"),
        ("record", "other than short text"),
        ("unknown", "\"furlongs\""),
        ("long", "\"mm, mm, mm\""),
        ("twice", "\"cm or mm\""),
    ] {
        let path = fixture("remarks.h5");
        assert_refused(picked("remarks.h5", dataset), found);
        assert_refused(read_points(&path, &picking(dataset)), found);
        assert_refused(read_tilts(&path, &picking(dataset)), "\"units\"");
        let in_metres = picking(dataset).unit("m".parse().unwrap());
        assert_eq!(read_shape(&path, &in_metres).unwrap().geometry, triangle());
    }
}

#[test]
fn archive_gives_units_and_order_in_texts_or_in_names() {
    assert_eq!(only("units.npz").unwrap().geometry, triangle());
    for dataset in ["x_mm,y_cm", "x_in,y_in"] {
        let shape = picked("suffixes.npz", dataset).unwrap();
        assert_eq!(shape.geometry, triangle(), "{dataset}");
    }
}

#[test]
fn comment_gives_the_unit_of_each_column() {
    for text in [
        "# units: mm, cm\n0 0\n1500 0\n0 200",
        "# x_unit = mm\n# y_unit = cm\n0 0\n1500 0\n0 200",
        "# units: cm mm\ny,x\n0,0\n0,1500\n200,0",
        "Unit: Optics\n0,0\n1.5,0\n0,2",
    ] {
        assert_eq!(outline(text).unwrap().geometry, triangle(), "{text}");
    }
    assert_eq!(tilts("# units: deg\n180 90\n"), [[PI, PI / 2.0]]);
    assert_refused(outline("# units: px\n0 0\n1 0\n0 1"), "\"px\"");
}

#[test]
fn two_rows_are_taken_by_name_wherever_the_names_stand() {
    for text in [
        "y 0 0 2\nx 0 1.5 0",
        "# y\n0 0 2000\n# x (mm)\n0 1500 0",
        "# y, x\n0 0 2\n0 1.5 0",
        "y x\n0 0 2\n0 1.5 0",
        "# y against x, in two rows\n0 1.5 0\n0 0 2",
    ] {
        assert_eq!(outline(text).unwrap().geometry, triangle(), "{text}");
    }
}
