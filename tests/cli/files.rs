//! Shapes from files, all the way to their fields.

use std::f64::consts::PI;

use arago_fresnel::Complex64;

use crate::harness::{Folder, largest_difference};

#[test]
fn an_outline_that_crosses_itself_is_refused_with_the_place() {
    let folder = Folder::new();
    folder
        .write("bow.csv", "0,0\n4,2\n4,0\n0,2\n")
        .assert_refused(
            "shape bow.csv",
            &["bow.csv", "crosses itself", "x = 2.0", "y = 1.0"],
        );
}

#[test]
fn a_washer_drawn_from_arcs_matches_its_closed_form() {
    let arc = |radius: f64, [start, end]: [i32; 2]| {
        format!("0\nARC\n8\nmask\n10\n0\n20\n0\n40\n{radius}\n50\n{start}\n51\n{end}\n")
    };
    let arcs = [
        arc(2.0, [10, 200]),
        arc(0.7, [0, 90]),
        arc(2.0, [200, 10]),
        arc(0.7, [90, 360]),
    ]
    .concat();
    let other = "0\nLINE\n8\nnotes\n10\n5\n20\n5\n11\n6\n21\n6\n";
    let header = "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n";
    let folder = Folder::new();
    folder.write(
        "washer.dxf",
        format!("{header}0\nSECTION\n2\nENTITIES\n{arcs}{other}0\nENDSEC\n0\nEOF\n"),
    );

    let field = |shape: &str| {
        folder.field(&format!(
            "{shape} --lambda-z 3e-7 --grid 21 --half-width 3mm --tol 1e-11"
        ))
    };
    let (washer, wave) = (field("washer.dxf --layer mask"), |radius: f64| {
        Complex64::cis(PI * radius * radius / 3e-7)
    });
    assert!((washer[220] - (wave(0.7e-3) - wave(2e-3))).norm() < 1e-10);
    let discs: Vec<_> = field("disc:radius=2mm")
        .iter()
        .zip(field("disc:radius=0.7mm"))
        .map(|(outer, inner)| outer - inner)
        .collect();
    assert!(largest_difference(&washer, &discs) < 1e-10);
    folder.assert_refused("shape washer.dxf", &["washer.dxf", "--layer"]);
}

#[test]
fn a_pupil_with_crossing_spiders_keeps_the_tolerance() {
    // Each quarter is the outer arc, a spider's side, the inner arc backward, and the other spider's side.
    let (folder, half) = (Folder::new(), 0.0125f64);
    let mut edge = Vec::new();
    for turn in (0..4).map(|quarter| Complex64::cis(PI / 4.0 + PI / 2.0 * f64::from(quarter))) {
        for (s, weight) in arago_numerics::gauss_legendre(200).iter() {
            for (radius, sign) in [(1.2, 1.0), (0.36, -1.0)] {
                let sweep = PI / 4.0 - (half / radius).asin();
                let point = turn * Complex64::from_polar(radius, PI / 4.0 + s * sweep);
                edge.push((point, Complex64::I * point * sign * sweep * weight));
            }
            let [near, far] = [0.36f64, 1.2].map(|radius| (radius * radius - half * half).sqrt());
            let (along, step) = (
                near + (far - near) * (1.0 + s) / 2.0,
                (far - near) / 2.0 * weight,
            );
            edge.extend([
                (turn * Complex64::new(along, half), turn * step),
                (
                    turn * Complex64::new(half, along),
                    -turn * Complex64::I * step,
                ),
            ]);
        }
    }
    let exact = |target: Complex64| {
        let term = |&(x, ds): &(Complex64, Complex64)| {
            let r = x - target;
            (1.0 - Complex64::cis(PI * r.norm_sqr() / 0.2)) * (r.conj() * ds).im
                / (2.0 * PI * r.norm_sqr())
        };
        edge.iter().map(term).sum::<Complex64>()
    };
    let targets = (0..81)
        .map(|index| Complex64::new(f64::from(index % 9 - 4), f64::from(index / 9 - 4)) * 0.4);
    folder.write("pupil.toml", include_str!("../../docs/examples/pupil.toml"));
    let field =
        folder.field("pupil.toml --lambda-z 0.2 --grid 9 --pitch 0.4 --tol 1e-11 --method grid");
    assert!(largest_difference(&field, &targets.map(exact).collect::<Vec<_>>()) < 1e-11);
}

#[test]
fn a_buried_part_does_not_change_what_a_petal_shift_does() {
    let (folder, shift) = (
        Folder::new(),
        "[[perturbation]]\nkind = 'petal-shift'\npetal = 3\nradial = '1mm'\n",
    );
    let [plain, with_part] = ["", "[[part]]\nshape = 'disc'\n"].map(|part| {
        folder
            .write(
                "scene.toml",
                format!("shape = 'hypergaussian'\n{part}{shift}"),
            )
            .field("scene.toml --lambda-z 40 --grid 16 --tol 1e-10")
    });
    assert!(largest_difference(&plain, &with_part) < 2e-10);
    folder.write(
        "scene.toml",
        "shape = 'disc'\n[[perturbation]]\nkind = 'notch'\nposition = 9\nwidth = 0.1\ndepth = 0.1\n",
    );
    folder.assert_refused("shape scene.toml", &["line 2", "off the edge"]);
}
