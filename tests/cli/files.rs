//! Shapes from files, all the way to their fields.

use std::f64::consts::PI;

use arago_fresnel::Complex64;

use crate::harness::{Folder, largest_difference, minus};

#[test]
fn an_outline_that_crosses_itself_is_refused_with_the_place() {
    let folder = Folder::new();
    folder.write("bow.csv", "0,0\n4,2\n4,0\n0,2\n");
    let phrases = ["bow.csv", "crosses itself", "x = 2.0", "y = 1.0"];
    folder.assert_refused("shape bow.csv", &phrases);
}

/// A DXF file in millimetres, with a washer on the layer `mask` and a stray line on another.
fn washer_drawing() -> String {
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
    let stray = "0\nLINE\n8\nnotes\n10\n5\n20\n5\n11\n6\n21\n6\n";
    let header = "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n";
    format!("{header}0\nSECTION\n2\nENTITIES\n{arcs}{stray}0\nENDSEC\n0\nEOF\n")
}

#[test]
fn a_washer_drawn_from_arcs_matches_its_closed_form() {
    let folder = Folder::new();
    folder.write("washer.dxf", washer_drawing());
    let flags = "--lambda-z 3e-7 --grid 21 --half-width 3mm --tol 1e-11";
    let field = |shape: &str| folder.field(&format!("{shape} {flags}"));
    let washer = field("washer.dxf --layer mask");

    let edge_wave = |radius: f64| Complex64::cis(PI * radius * radius / 3e-7);
    let on_axis = washer[10 * 21 + 10];
    assert!((on_axis - (edge_wave(0.7e-3) - edge_wave(2e-3))).norm() < 1e-10);

    let discs = minus(&field("disc:radius=2mm"), &field("disc:radius=0.7mm"));
    assert!(largest_difference(&washer, &discs) < 1e-10);
    folder.assert_refused("shape washer.dxf", &["washer.dxf", "--layer"]);
}

/// A quadrature node on an edge.
struct EdgeNode {
    point: Complex64,
    /// The line element, which has the opening on its left.
    step: Complex64,
}

/// The edge of the pupil in `docs/examples/pupil.toml`. Each of its four openings is bounded by the
/// outer arc, a spider's side, the inner arc backward, and the next spider's side.
fn pupil_edge() -> Vec<EdgeNode> {
    const OUTER: f64 = 1.2;
    const INNER: f64 = 0.36;
    const HALF_SPIDER: f64 = 0.0125;

    // How far along a spider its side meets each circle.
    let near = (INNER * INNER - HALF_SPIDER * HALF_SPIDER).sqrt();
    let far = (OUTER * OUTER - HALF_SPIDER * HALF_SPIDER).sqrt();

    let mut edge = Vec::new();
    for quarter in 0..4 {
        // The opening is laid out between the positive axes, and then turned into place.
        let turn = Complex64::cis(PI / 4.0 + PI / 2.0 * f64::from(quarter));
        let mut add = |point: Complex64, step: Complex64| {
            edge.push(EdgeNode {
                point: turn * point,
                step: turn * step,
            });
        };
        for (s, weight) in arago_numerics::gauss_legendre(200).iter() {
            for (radius, direction) in [(OUTER, 1.0), (INNER, -1.0)] {
                let half_sweep = PI / 4.0 - (HALF_SPIDER / radius).asin();
                let point = Complex64::from_polar(radius, PI / 4.0 + s * half_sweep);
                add(
                    point,
                    Complex64::I * point * direction * half_sweep * weight,
                );
            }
            let along = near + (far - near) * (1.0 + s) / 2.0;
            let length = (far - near) / 2.0 * weight;
            add(Complex64::new(along, HALF_SPIDER), length.into());
            add(Complex64::new(HALF_SPIDER, along), -Complex64::I * length);
        }
    }
    edge
}

/// An aperture's field, as the integral of `(1 − exp(iπr²/λz)) dθ/2π` around its edge.
fn edge_integral(edge: &[EdgeNode], lambda_z: f64, target: Complex64) -> Complex64 {
    let mut sum = Complex64::ZERO;
    for node in edge {
        let r = node.point - target;
        let angle = (r.conj() * node.step).im / r.norm_sqr();
        sum += (1.0 - Complex64::cis(PI * r.norm_sqr() / lambda_z)) * angle / (2.0 * PI);
    }
    sum
}

#[test]
fn a_pupil_with_crossing_spiders_keeps_the_tolerance() {
    let edge = pupil_edge();
    let mut exact = Vec::new();
    for row in -4..=4 {
        for column in -4..=4 {
            let target = Complex64::new(f64::from(column), f64::from(row)) * 0.4;
            exact.push(edge_integral(&edge, 0.2, target));
        }
    }

    let folder = Folder::new();
    folder.write("pupil.toml", include_str!("../../docs/examples/pupil.toml"));
    let words = "pupil.toml --lambda-z 0.2 --grid 9 --pitch 0.4 --tol 1e-11 --method grid";
    assert!(largest_difference(&folder.field(words), &exact) < 1e-11);
}

#[test]
fn a_buried_part_does_not_change_what_a_petal_shift_does() {
    let folder = Folder::new();
    let shift = "[[perturbation]]\nkind = 'petal-shift'\npetal = 3\nradial = '1mm'\n";
    let field = |part: &str| {
        let scene = format!("shape = 'hypergaussian'\n{part}{shift}");
        folder.write("scene.toml", scene);
        folder.field("scene.toml --lambda-z 40 --grid 16 --tol 1e-10")
    };
    let plain = field("");
    let with_part = field("[[part]]\nshape = 'disc'\n");
    assert!(largest_difference(&plain, &with_part) < 2e-10);
}

#[test]
fn a_notch_beyond_the_end_of_the_edge_is_refused() {
    let folder = Folder::new();
    let notch = "[[perturbation]]\nkind = 'notch'\nposition = 9\nwidth = 0.1\ndepth = 0.1\n";
    folder.write("scene.toml", format!("shape = 'disc'\n{notch}"));
    folder.assert_refused("shape scene.toml", &["line 2", "off the edge"]);
}
