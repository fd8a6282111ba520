//! Each command's values, and the order of its dimensions.

use std::f64::consts::PI;

use arago::geometry::{Point, Shape};
use arago::{Outcome, Saveable, Setting, Setup};

use crate::disc::{self, DISTANCE, RADIUS, TELESCOPE, TOLERANCE, WAVELENGTHS};
use crate::disc::{assert_intensity, hole};

#[test]
fn a_field_on_a_grid_runs_by_wavelength_then_row_then_column() {
    let setup = hole().grid([5, 3]).pitch(1e-4).center([2e-4, -1e-4]);
    let fields = setup.field().unwrap();
    assert_eq!(fields.dimensions(), [2, 3, 5]);
    assert_eq!(fields.wavelengths().metres(), Some(&WAVELENGTHS[..]));

    let grid = fields.grid().unwrap();
    let mut values = fields.values().iter();
    for wavelength in WAVELENGTHS {
        for y in grid.y() {
            for x in grid.x() {
                let exact = disc::field(RADIUS, wavelength, Point::new(x, y));
                assert!((values.next().unwrap() - exact).norm() < TOLERANCE);
            }
        }
    }
}

#[test]
fn a_shape_and_points_of_the_callers_own_give_a_verified_field() {
    let points = vec![Point::new(3e-4, 1e-4), Point::new(0.0, -6e-4)];
    let setup = disc::lit(Setup::new(Shape::disc(RADIUS).unwrap()));
    let fields = setup.points(points.clone()).verify(true).field().unwrap();
    assert_eq!(fields.points(), Some(&points[..]));
    assert!(fields.verification().unwrap().largest_difference < TOLERANCE);

    let mut values = fields.values().iter();
    for wavelength in WAVELENGTHS {
        for &point in &points {
            let exact = disc::field(RADIUS, wavelength, point);
            assert!((values.next().unwrap() - exact).norm() < TOLERANCE);
        }
    }
}

#[test]
fn a_sweep_runs_by_wavelength_then_ring() {
    let sweep = hole().radius(6e-4).radii(4).angles(5).sweep().unwrap();
    assert_eq!(sweep.dimensions(), [2, 4]);
    assert_eq!(sweep.radii()[3], 6e-4);

    let mut values = sweep.values().iter();
    for wavelength in WAVELENGTHS {
        for &radius in sweep.radii() {
            let exact = disc::field(RADIUS, wavelength, Point::new(radius, 0.0));
            assert_intensity(*values.next().unwrap(), exact.norm_sqr());
        }
    }
}

#[test]
fn pupils_run_by_wavelength_then_source_and_see_the_pattern_moved() {
    let setup = hole().grid([3, 2]).pitch(1e-4);
    let tilts = vec![[0.0, 0.0], [3e-4, -2e-4]];
    let pupils = setup.tilts(tilts).pupils().unwrap();
    assert_eq!(pupils.dimensions(), [2, 2, 2, 3]);

    let mut values = pupils.values().iter();
    for wavelength in WAVELENGTHS {
        for &tilt in pupils.tilts() {
            for y in pupils.grid().y() {
                for x in pupils.grid().x() {
                    let exact = disc::field(RADIUS, wavelength, Point::new(x, y) - tilt * DISTANCE);
                    assert_intensity(values.next().unwrap().norm_sqr(), exact.norm_sqr());
                }
            }
        }
    }
}

#[test]
fn the_middle_of_an_image_is_the_square_of_the_pupils_mean_field() {
    let images = hole().telescope(TELESCOPE).pixels(3).image().unwrap();
    assert_eq!(images.dimensions(), [2, 3, 3]);
    assert_eq!(images.angles()[1], 0.0);

    for (image, wavelength) in images.values().chunks(9).zip(WAVELENGTHS) {
        let mean = disc::pupil_mean(|point| disc::field(RADIUS, wavelength, point));
        assert_intensity(image[4], mean.norm_sqr());
    }
}

#[test]
fn an_outline_knows_its_area() {
    let outline = hole().shape().unwrap();
    assert!((outline.shape().area() / (PI * RADIUS * RADIUS) - 1.0).abs() < 1e-13);
}

#[test]
fn a_plan_outlives_its_setup_and_serves_longer_wavelengths_on_any_thread() {
    let target = Point::new(2e-4, 3e-4);
    let plan = hole().points(vec![target]).plan().unwrap();
    let worker = std::thread::spawn(move || {
        let fields = plan.field(700e-9).unwrap();
        let exact = disc::field(RADIUS, 700e-9, target);
        assert!((fields.values()[0] - exact).norm() < TOLERANCE);

        for unplanned in [400e-9, f64::NAN] {
            let error = plan.field(unplanned).unwrap_err();
            assert_eq!(error.settings(), [Setting::Wavelength]);
        }
    });
    worker.join().unwrap();
}

#[test]
fn saving_afterwards_writes_what_the_setting_output_writes() {
    let folder = tempfile::tempdir().unwrap();
    let early = folder.path().join("early");
    let late = folder.path().join("late");
    for extension in ["npz", "csv", "fits", "mat", "h5", "png"] {
        let early = early.with_extension(extension);
        let late = late.with_extension(extension);
        let fields = hole().grid(4).output(&early).field().unwrap();
        fields.save([&late]).unwrap();
        let bytes = std::fs::read(late).unwrap();
        assert_eq!(bytes, std::fs::read(early).unwrap(), "{extension}");
        if extension == "png" {
            assert_eq!(bytes, fields.to_png().unwrap());
        }
    }
}

#[test]
fn one_function_can_draw_any_result() {
    fn signature(outcome: &Outcome<impl Saveable>) -> Vec<u8> {
        outcome.to_png().unwrap()[..4].to_vec()
    }
    assert_eq!(signature(&hole().shape().unwrap()), b"\x89PNG");
    assert_eq!(signature(&hole().grid(4).field().unwrap()), b"\x89PNG");
}

#[test]
fn the_named_arrays_are_the_results_own() {
    let fields = hole().grid([4, 3]).field().unwrap();
    let arrays = fields.arrays().unwrap();
    let (dimensions, values) = arrays.complexes("field").unwrap();
    assert_eq!(dimensions, [2, 3, 4]);
    assert!(std::ptr::eq(values, fields.values()));
    assert_eq!(arrays.reals("x").unwrap().1, fields.grid().unwrap().x());
}
