//! `arago sweep` and `arago pupils`, against `arago field`; and the other models and methods.

use std::f64::consts::TAU;

use arago_fresnel::Complex64;

use crate::harness::{Folder, largest_difference, warns};

#[test]
fn a_sweep_holds_the_brightest_target_of_each_ring() {
    let folder = Folder::new();
    let kite = "kite --lambda-z 0.3,0.1,0.2";
    let words = format!("sweep {kite} --radius 1.5 --radii 4 --angles 7 -o map.png");
    let sweep = folder.result(&words, "intensity");
    let radii = [0.0, 0.5, 1.0, 1.5];
    assert_eq!(sweep.shape, [3, 4]);
    assert_eq!(folder.array("out.npz", "radius").numbers, radii);

    let mut rings = String::new();
    for radius in radii {
        for step in 0..7 {
            let target = Complex64::from_polar(radius, TAU * f64::from(step) / 7.0);
            rings += &format!("{},{}\n", target.re, target.im);
        }
    }
    folder.write("rings.csv", rings);
    let field = folder.field(&format!("{kite} --points rings.csv --method nsli"));
    for (ring, value) in field.chunks(7).zip(sweep.numbers) {
        let brightest = ring.iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
        assert!((brightest - value).abs() < 5e-8);
    }

    // A sweep of a single value can be drawn too.
    folder.report("sweep kite --lambda-z 0.3 --radius 1 --radii 1 -o curve.png");
}

#[test]
fn each_pupil_is_the_field_under_its_tilt() {
    let folder = Folder::new();
    folder.write("sky.csv", "x (mas),y (mas)\n0,0\n60,-25\n-5,90\n");
    let tilts = ["0,0", "60mas,-25mas", "-5mas,90mas"];
    let shade = "hypergaussian --wavelength 500nm,700nm --distance 80000km";
    for light in ["", "--source-distance 1e9 --beam-waist 40"] {
        let common = format!("{shade} --grid 5x4 --pitch 40cm {light}");
        let words = format!("pupils {common} --tilts sky.csv -o pupils.png");
        let pupils = folder.result(&words, "field");
        assert_eq!(pupils.shape, [2, 3, 4, 5]);

        for (source, tilt) in tilts.into_iter().enumerate() {
            // Each wavelength has three pupils of 20 targets.
            let mut stored = Vec::new();
            for at_wavelength in pupils.complex().chunks(3 * 20) {
                stored.extend_from_slice(&at_wavelength[20 * source..][..20]);
            }
            let alone = folder.field(&format!("{common} --tilt {tilt}"));
            assert!(largest_difference(&stored, &alone) < 2e-8);
        }
    }

    let words = "pupils disc --lambda-z 1 --tilts sky.csv --pitch 1";
    folder.assert_refused(words, &["--distance"]);
    folder.write("bare.csv", "0,0\n60,0\n");
    let words = "pupils disc --wavelength 1um --distance 1 --tilts bare.csv --pitch 1";
    folder.assert_refused(words, &["radians"]);
}

#[test]
fn the_angular_spectrum_gives_the_exact_field_on_the_axis_of_a_disc() {
    let light = "--wavelength 500nm --distance 7.5um --model angular-spectrum";
    let u = Folder::new().field(&format!("disc:radius=5um {light} --grid 64"));
    // In wavelengths, the radius is 10 and the distance 15.
    let to_rim = f64::hypot(10.0, 15.0);
    let exact = 1.0 - 15.0 / to_rim * Complex64::cis(TAU * (to_rim - 15.0));
    assert!((u[32 * 64 + 32] - exact).norm() < 1e-8);
}

#[test]
fn singular_edge_methods_agree_away_from_the_edge_and_warn_near_it() {
    let folder = Folder::new();
    folder.write("away.csv", "0.2,0\n0.4,-0.3\n1.5,1\n");
    folder.write("near.csv", "0.2,0\n0.9999999,0\n");
    let exact = folder.field("kite --lambda-z 0.1 --points away.csv --method grid --tol 1e-11");
    for method in ["nsli", "line", "angular", "bdw"] {
        let words = |file: &str| format!("kite --lambda-z 0.1 --points {file} --method {method}");
        let field = folder.field(&words("away.csv"));
        assert!(largest_difference(&field, &exact) < 1e-8, "{method}");

        let warns_at = |file: &str| {
            let report = folder.report(&format!("field {}", words(file)));
            warns(&report, "near the edge")
        };
        let is_singular = ["line", "bdw"].contains(&method);
        assert!(!warns_at("away.csv"), "{method}");
        assert_eq!(warns_at("near.csv"), is_singular, "{method}");
    }
}
