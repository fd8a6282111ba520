use std::f64::consts::PI;

use arago_formats::{PointsFile, read_tilts};

use crate::*;

fn read(text: &str) -> Result<PointsFile, Error> {
    let options = ReadOptions::default();
    with_file("tilts.csv", text, |path| read_tilts(path, &options))
}

#[test]
fn header_gives_the_unit_of_tilts() {
    const MAS: f64 = PI / 648e6;
    for (header, [x_unit, y_unit]) in [
        ("", [1.0, 1.0]),
        ("x (mas),y (mas)\n", [MAS, MAS]),
        ("# x_mas,y_mas\n", [MAS, MAS]),
        ("x,y\nurad,urad\n", [1e-6, 1e-6]),
        ("x [deg],y [arcsec]\n", [PI / 180.0, 1e3 * MAS]),
    ] {
        let tilts = read(&format!("{header}60,-2\n0,0\n")).unwrap().points;
        assert_eq!(tilts[1..], [[0.0, 0.0]]);
        let [x, y] = tilts[0];
        assert!((x / (60.0 * x_unit) - 1.0).abs() < 1e-15, "{header}: {x}");
        assert!((y / (-2.0 * y_unit) - 1.0).abs() < 1e-15, "{header}: {y}");
    }
}

#[test]
fn tilts_are_finite_angles() {
    assert_refused(read("x (mm),y (mm)\n1,2\n"), "in the header");
    assert_refused(read("x,y\n1,2\nnan,nan\n"), "line 3");
}
