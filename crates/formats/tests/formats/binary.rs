//! Files from NumPy and SciPy, which `files/make.py` wrote, and real designs from the folder
//! `ARAGO_DATA`.

use crate::*;

fn read(name: &str, options: ReadOptions) -> Result<ShapeFile, Error> {
    read_shape(&fixture(name), &options)
}

#[test]
fn arrays_load_in_any_order_and_number_type() {
    for name in [
        "plain.npy",
        "fortran.npy",
        "rows-big-endian.npy",
        "matrix.mat",
    ] {
        assert_eq!(
            read(name, ReadOptions::default()).unwrap().geometry,
            triangle(),
            "{name}"
        );
    }
    let millimetres = ReadOptions::default().unit("mm".parse().unwrap());
    assert_eq!(
        read("millimetres.npy", millimetres).unwrap().geometry,
        triangle()
    );
}

#[test]
fn long_array_keeps_every_point_in_each_layout() {
    // Over a megabyte, so that it is read in several pieces.
    const COUNT: u32 = 70_001;
    let mut points = Vec::from_iter((0..COUNT).map(f64::from).map(|j| [j.sin(), -j]));
    let read = |points: &[[f64; 2]], is_fortran: bool| {
        let (order, numbers) = if is_fortran {
            let column = |axis: usize| points.iter().map(move |point| point[axis]);
            ("True", column(0).chain(column(1)).collect())
        } else {
            ("False", points.concat())
        };
        let header = format!("{{'descr': '<f8', 'fortran_order': {order}, 'shape': ({COUNT}, 2)}}");
        let data = Vec::from_iter(numbers.into_iter().flat_map(f64::to_le_bytes));
        with_file("a.npy", npy(&header, &data), |path| {
            arago_formats::read_points(path, &ReadOptions::default())
        })
    };
    for is_fortran in [false, true] {
        let file = read(&points, is_fortran).unwrap();
        assert!(file.points == points);
        assert!(
            file.description.contains("y from -70 km to 0"),
            "{}",
            file.description
        );
    }
    points[69_000][1] = f64::NAN;
    assert_refused(read(&points, false), "69001");
}

#[test]
fn unusable_arrays_are_named() {
    assert_refused(read("complex.npy", ReadOptions::default()), "c16");
    assert_refused(
        read("ambiguous.mat", ReadOptions::default()),
        "\"first\" (3 × 2), \"second\" (3 × 2)",
    );
}

#[test]
fn header_that_claims_too_much_is_refused() {
    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (9000000000000000000, 2), }";
    let bytes = npy(header, &[0; 48]);
    assert_refused(shape("a.npy", bytes, &ReadOptions::default()), "cut off");
}

#[test]
fn sister_design_gives_outline_profile_and_distance() {
    let whole = read("design.mat", ReadOptions::default()).unwrap();
    assert_eq!(
        (whole.geometry, whole.distance, whole.is_starshade),
        (triangle(), Some(4e7), true)
    );
    let expected = Geometry::Profile {
        radii: vec![2.5, 3.5, 4.5],
        values: vec![0.9, 0.5, 0.1],
        inner: 2.0,
        outer: 5.0,
    };
    assert_eq!(
        read("design.mat", ReadOptions::default().petals(8))
            .unwrap()
            .geometry,
        expected
    );
}

#[test]
#[ignore = "needs the data folder that ARAGO_DATA names"]
fn published_designs_load_as_they_are() {
    let read = |name, options| read_shape(&published(name), &options);
    let summary = |shape: ShapeFile| match shape.geometry {
        Geometry::Profile {
            radii,
            inner,
            outer,
            ..
        } if shape.warnings.is_empty() => (radii.len(), inner, outer),
        _ => panic!("{}: {:?}", shape.description, shape.warnings),
    };

    let ni2 = read("NI2.mat", ReadOptions::default()).unwrap();
    assert_eq!(ni2.distance, Some(37_242_256.683_503_51));
    let Geometry::Outline(loops) = ni2.geometry else {
        panic!("not an outline")
    };
    assert_eq!((loops.len(), loops[0].len()), (1, 192_000));
    let edges = loops[0].iter().zip(loops[0].iter().cycle().skip(1));
    let area: f64 = edges.map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum();
    assert!((area - 333.283_432_724_239).abs() < 1e-9, "{area}");
    assert_eq!(
        summary(read("NI2.mat", ReadOptions::default().petals(16)).unwrap()),
        (2462, 5.0, 13.0)
    );

    let micrometres = ReadOptions::default()
        .petals(22)
        .unit("um".parse().unwrap());
    assert_eq!(
        summary(read("wfirst.dat", micrometres.clone()).unwrap()),
        (4000, 5.0, 13.0)
    );
    assert_eq!(summary(read("lab_ss.dat", micrometres).unwrap()).0, 40_584);
    assert_warns(
        &read("wfirst.dat", ReadOptions::default().petals(22)).unwrap(),
        "--unit",
    );
    assert_refused(read("lab_ss.dat", ReadOptions::default()), "--petals");
}
