//! Buffers of the wrong length, and indices that name nothing.

use arago_fresnel::{Complex64, Point, Propagator, Shape, Targets};
use arago_study::{Error, Petals, Study, Telescope};

use crate::{error, hypergaussian, pinhole, realize, scene};

const WAVELENGTHS: [f64; 2] = [0.04, 0.07];

fn propagator(shape: &Shape) -> Propagator {
    let propagator = Propagator::occulter(shape).distance(1e3);
    propagator.shortest_wavelength(WAVELENGTHS[0])
}

#[test]
fn a_buffer_of_the_wrong_length_is_refused_and_left_alone() {
    let disc = Shape::disc(5.0).unwrap();
    let propagator = propagator(&disc);
    let targets = Targets::Points(&[Point::ZERO; 3]);
    for errors in [vec![], vec![error("tilt", &[("angle", 0.3)])]] {
        let shade = realize(&disc, &errors);
        for len in [0, 3, 5, 6, 7] {
            let mut fields = vec![Complex64::ZERO; len];
            let changed = shade.add_change(&propagator, targets, &WAVELENGTHS, &mut fields);
            let raised = shade.add_relief(&propagator, targets, &WAVELENGTHS, &mut fields);
            assert_eq!([changed.is_ok(), raised.is_ok()], [len == 6; 2]);
            assert!(len == 6 || fields.iter().all(|&u| u == Complex64::ZERO));
        }
    }
}

#[test]
fn a_trial_of_a_perturbation_that_is_not_there_is_an_error() {
    let disc = Shape::disc(5.0).unwrap();
    let scene = scene(&disc, &[pinhole(1.0, 0.0, 0.1)]);
    let telescope = Telescope::new(1.0).unwrap();
    let study = Study::new(&scene, &propagator(&disc), &telescope, &WAVELENGTHS, 0).unwrap();
    assert_eq!(study.trial_of_one(0, 0), study.trial(0));
    let refusal = study.trial_of_one(0, 1);
    assert!(matches!(
        refusal,
        Err(Error::NoSuchIndex {
            index: 1,
            count: 1,
            ..
        })
    ));
}

#[test]
fn the_height_of_another_shapes_petal_is_an_error() {
    let shade = hypergaussian();
    let piece = &shade.loops()[0][0];
    let [tip, root] = match piece.ends() {
        [a, b] if a.norm() > b.norm() => [a, b],
        [a, b] => [b, a],
    };
    let bend = error("petal-bend", &[("height", 1e-3)]).on(Petals::All);
    let bent = realize(&shade, &[bend]);
    assert!((bent.try_height(piece, tip).unwrap() - 1e-3).abs() < 1e-9);
    assert!(bent.try_height(piece, root).unwrap().abs() < 1e-9);

    let disc = realize(&Shape::disc(5.0).unwrap(), &[]);
    assert!(matches!(
        disc.try_height(piece, tip),
        Err(Error::NoSuchIndex { .. })
    ));
    assert_eq!(disc.height(piece, tip), 0.0);
}
