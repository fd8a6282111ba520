//! Files of named arrays, which `files/make.py` wrote with NumPy and h5py.

use std::f64::consts::PI;

use arago_formats::{read_points, read_tilts};

use crate::*;

#[test]
fn only_table_is_found_in_any_layout() {
    for name in ["foreign.npz", "vectors.npz", "headed.h5", "chunked.h5"] {
        let shape = only(name).unwrap();
        assert_eq!(
            (shape.geometry, shape.warnings),
            (triangle(), vec![]),
            "{name}"
        );
    }
}

#[test]
fn dataset_picks_by_name_path_or_pair() {
    for (name, dataset) in [
        ("several.npz", "rows"),
        ("several.npz", "across, up"),
        ("ambiguous.mat", "second"),
        ("chunked.h5", "edge"),
        ("latest.h5", "plain"),
        ("several.hdf5", "old/edge"),
        ("several.hdf5", "/new/edge"),
    ] {
        let shape = picked(name, dataset).unwrap();
        assert_eq!(shape.geometry, triangle(), "{name}: {dataset}");
    }
}

#[test]
fn square_matrix_has_a_point_in_each_row_as_its_writer_saw_it() {
    let all = ReadOptions::default();
    for (name, options) in [
        ("several.npz", picking("square")),
        ("several.hdf5", picking("square")),
        ("square-v73.mat", all),
    ] {
        assert_eq!(
            read_points(&fixture(name), &options).unwrap().points,
            [[1.0, 2.0], [3.0, 4.0]],
            "{name}"
        );
    }
}

#[test]
fn attribute_gives_the_unit_of_tilts() {
    let tilts = read_tilts(&fixture("several.hdf5"), &picking("east,north")).unwrap();
    assert_eq!(tilts.points, [[0.0, PI], [PI / 2.0, 0.0]]);
    assert_refused(
        read_points(&fixture("several.hdf5"), &picking("east,north")),
        "not a unit of length",
    );
}

#[test]
fn sister_design_is_the_same_in_both_matlab_formats() {
    let petals = ReadOptions::default().petals(8);
    for options in [
        ReadOptions::default(),
        picking("xVals,yVals"),
        petals.clone(),
        petals.dataset("r,Profile"),
    ] {
        let [old, new] = ["design.mat", "design-v73.mat"]
            .map(|name| read_shape(&fixture(name), &options).unwrap());
        assert_eq!(
            (new.geometry, new.distance, new.is_starshade),
            (old.geometry, Some(4e7), true)
        );
    }
}

#[test]
fn unclear_or_wrong_choice_lists_the_arrays() {
    assert_refused(
        only("several.npz"),
        "\"rows\" (2 × 3), \"square\" (2 × 2), \"across\" (3 × 1), \"up\" (3)",
    );
    assert_refused(only("several.hdf5"), "--dataset NAME");
    assert_refused(picked("several.hdf5", "edge"), "several groups");
    assert_refused(picked("several.hdf5", "absent"), "\"old/edge\" (3 × 2)");
    assert_refused(picked("several.npz", "field"), "does not hold real numbers");
    assert_refused(picked("matrix.mat", "note"), "does not hold real numbers");
    assert_refused(picked("several.npz", "rows,up"), "vectors of one length");
    assert_refused(picked("several.npz", "across"), "--dataset x,y");
    assert_refused(picked("design.mat", "r,Profile"), "--petals");
    assert_refused(picked("plain.npy", "x"), "leave out --dataset");
    assert_refused(
        shape("a.csv", "0,0\n1,0\n0,1", &picking("x,y")),
        "leave out --dataset",
    );
}

#[test]
fn data_that_were_never_stored_are_not_read_as_zeros() {
    assert_refused(picked("several.hdf5", "unwritten"), "never written");
    assert_refused(picked("several.hdf5", "partial"), "never written");
    assert_refused(picked("several.hdf5", "hollow"), "claims");
}

#[test]
fn layout_that_cannot_be_read_comes_with_its_fix() {
    assert_refused(picked("latest.h5", "packed"), "without libver");
    assert_refused(picked("several.hdf5", "growing"), "without maxshape");
}

#[test]
fn rows_and_nesting_are_bounded() {
    assert_refused(picked("several.hdf5", "long"), "limit of 100000000 rows");
    assert_refused(only("circular.h5"), "contains itself");
}

#[test]
fn file_over_the_size_limit_is_refused_unread() {
    let result = with_file("sparse.h5", "", |path| {
        std::fs::File::create(path)
            .unwrap()
            .set_len(4_000_000_001)
            .unwrap();
        read_shape(path, &ReadOptions::default())
    });
    assert_refused(result, "over the limit");
}

#[test]
fn misnamed_file_is_told_what_it_holds() {
    let formats = [
        ("plain.npy", "a NumPy array"),
        ("vectors.npz", "a zip archive of NumPy arrays"),
        ("design-v73.mat", "a MATLAB file"),
        ("chunked.h5", "an HDF5 file"),
    ];
    for (source, format) in formats {
        let bytes = std::fs::read(fixture(source)).unwrap();
        let mut names = vec!["a.csv"];
        names.extend(formats.map(|(name, _)| name));
        names.retain(|&name| name != source);
        for name in names {
            assert_refused(
                shape(name, &bytes, &ReadOptions::default()),
                &format!("holds {format};"),
            );
        }
        assert_eq!(
            shape("unnamed", &bytes, &ReadOptions::default())
                .unwrap()
                .geometry,
            triangle()
        );
    }
}

#[test]
#[ignore = "needs the data folder that ARAGO_DATA names"]
fn published_hdf5_files_load_as_they_are() {
    let read = |name, options| read_shape(&published(name), &options);

    let Geometry::Outline(loops) = read("kite_loci_file.h5", ReadOptions::default())
        .unwrap()
        .geometry
    else {
        panic!("not an outline")
    };
    assert_eq!((loops.len(), loops[0].len()), (1, 9999));
    for (index, [x, y]) in loops[0].iter().enumerate() {
        let t = 2.0 * PI * index as f64 / 9999.0;
        assert!(
            (x - (t.cos() + (2.0 * t).cos()) / 2.0).hypot(y - t.sin()) < 1e-14,
            "vertex {index}"
        );
    }

    let profile = read("hg_apod_file.h5", ReadOptions::default().petals(16)).unwrap();
    let Geometry::Profile {
        radii,
        values,
        outer,
        ..
    } = profile.geometry
    else {
        panic!("not a profile")
    };
    assert_eq!((outer, profile.warnings), (13.0, vec![]));
    for (radius, value) in radii.iter().zip(values) {
        let hypergaussian = (-((radius - 5.0) / 4.8).powi(6)).exp();
        assert!((value - hypergaussian).abs() < 1e-14, "radius {radius}");
    }
    assert_refused(read("hg_apod_file.h5", ReadOptions::default()), "--petals");
}
