use std::f64::consts::PI;

use arago_formats::{PointsFile, read_tilts};

use crate::*;

fn read(path: &Path) -> Result<PointsFile, Error> {
    read_tilts(path, &ReadOptions::default())
}

#[test]
fn header_gives_the_unit_of_tilts() {
    const MAS: f64 = PI / 648e6;
    for (header, [x, y]) in [
        ("", [1.0, 1.0]),
        ("x (mas),y (mas)\n", [MAS, MAS]),
        ("# x_mas,y_mas\n", [MAS, MAS]),
        ("x,y\nurad,urad\n", [1e-6, 1e-6]),
        ("x [deg],y [arcsec]\n", [PI / 180.0, 1e3 * MAS]),
    ] {
        let tilts = with_file("tilts.csv", format!("{header}60,-2\n0,0\n"), read)
            .unwrap()
            .points;
        assert_eq!(tilts[1..], [[0.0, 0.0]]);
        let errors = [
            tilts[0][0] / (60.0 * x) - 1.0,
            tilts[0][1] / (-2.0 * y) - 1.0,
        ];
        assert!(
            errors.iter().all(|error| error.abs() < 1e-15),
            "{header}: {tilts:?}"
        );
    }
}

#[test]
fn tilts_are_finite_angles() {
    assert_refused(
        with_file("tilts.csv", "x (mm),y (mm)\n1,2\n", read),
        "in the header",
    );
    assert_refused(
        with_file("tilts.csv", "x,y\n1,2\nnan,nan\n", read),
        "line 3",
    );
}
