//! `arago sweep` and `arago pupils`, against `arago field`; and the other models and methods.

use std::f64::consts::TAU;

use arago_fresnel::Complex64;

use crate::harness::{Folder, largest_difference, warns};

#[test]
fn a_sweep_holds_the_brightest_target_of_each_ring() {
    let folder = Folder::new();
    let sweep = folder.result(
        "sweep kite --lambda-z 0.3,0.1,0.2 --radius 1.5 --radii 4 --angles 7 -o map.png",
        "intensity",
    );
    assert_eq!(
        (sweep.shape, folder.array("out.npz", "radius").numbers),
        (vec![3, 4], vec![0.0, 0.5, 1.0, 1.5])
    );
    let target = |index: i32| {
        Complex64::from_polar(0.5 * f64::from(index / 7), TAU * f64::from(index % 7) / 7.0)
    };
    folder.write(
        "rings.csv",
        (0..28)
            .map(target)
            .map(|at| format!("{},{}\n", at.re, at.im))
            .collect::<String>(),
    );
    for (ring, value) in folder
        .field("kite --lambda-z 0.3,0.1,0.2 --points rings.csv --method nsli")
        .chunks(7)
        .zip(sweep.numbers)
    {
        assert!((ring.iter().map(Complex64::norm_sqr).fold(0.0, f64::max) - value).abs() < 5e-8);
    }
    folder.report("sweep kite --lambda-z 0.3 --radius 1 --radii 1 -o curve.png");
}

#[test]
fn each_pupil_is_the_field_under_its_tilt() {
    let folder = Folder::new();
    folder.write("sky.csv", "x (mas),y (mas)\n0,0\n60,-25\n-5,90\n");
    for light in ["", "--source-distance 1e9 --beam-waist 40"] {
        let common = format!(
            "hypergaussian --wavelength 500nm,700nm --distance 80000km --grid 5x4 --pitch 40cm {light}"
        );
        let pupils = folder.result(
            &format!("pupils {common} --tilts sky.csv -o pupils.png"),
            "field",
        );
        assert_eq!(pupils.shape, [2, 3, 4, 5]);
        for (source, tilt) in ["0,0", "60mas,-25mas", "-5mas,90mas"]
            .into_iter()
            .enumerate()
        {
            let own: Vec<_> = pupils
                .complex()
                .chunks(20)
                .skip(source)
                .step_by(3)
                .flatten()
                .copied()
                .collect();
            assert!(
                largest_difference(&own, &folder.field(&format!("{common} --tilt {tilt}"))) < 2e-8
            );
        }
    }
    folder.assert_refused(
        "pupils disc --lambda-z 1 --tilts sky.csv --pitch 1",
        &["--distance"],
    );
    folder.write("bare.csv", "0,0\n60,0\n").assert_refused(
        "pupils disc --wavelength 1um --distance 1 --tilts bare.csv --pitch 1",
        &["radians"],
    );
}

#[test]
fn the_angular_spectrum_gives_the_exact_field_on_the_axis_of_a_disc() {
    let u = Folder::new().field(
        "disc:radius=5um --wavelength 500nm --distance 7.5um --model angular-spectrum --grid 64",
    );
    let rho = f64::hypot(10.0, 15.0);
    assert!(
        (u[32 * 64 + 32] - (1.0 - 15.0 / rho * Complex64::cis(TAU * (rho - 15.0)))).norm() < 1e-8
    );
}

#[test]
fn singular_edge_methods_agree_away_from_the_edge_and_warn_near_it() {
    let folder = Folder::new();
    folder
        .write("away.csv", "0.2,0\n0.4,-0.3\n1.5,1\n")
        .write("near.csv", "0.2,0\n0.9999999,0\n");
    let exact = folder.field("kite --lambda-z 0.1 --points away.csv --method grid --tol 1e-11");
    for method in ["nsli", "line", "angular", "bdw"] {
        assert!(
            largest_difference(
                &folder.field(&format!(
                    "kite --lambda-z 0.1 --points away.csv --method {method}"
                )),
                &exact
            ) < 1e-8
        );
        let warns_at = |file: &str| {
            warns(
                &folder.report(&format!(
                    "field kite --lambda-z 0.1 --points {file} --method {method}"
                )),
                "near the edge",
            )
        };
        assert_eq!(
            [warns_at("away.csv"), warns_at("near.csv")],
            [false, ["line", "bdw"].contains(&method)],
            "{method}"
        );
    }
}
