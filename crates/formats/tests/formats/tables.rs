use arago_formats::{Geometry, ReadOptions, read_points};

use crate::*;

/// The text gives the triangle, with no warning, in every encoding, with every line end and under
/// every name.
#[track_caller]
fn assert_is_triangle(text: &str) {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', line_end);
        let marked = format!("\u{FEFF}{text}{line_end}");
        let files: [(&str, Vec<u8>); 6] = [
            ("a.csv", text.clone().into()),
            ("a.CSV", marked.clone().into()),
            (
                "a.txt",
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            ),
            (
                "a.dat",
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ),
            (
                "a",
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            ),
            ("a.tsv", encoding_rs::WINDOWS_1252.encode(&text).0.into()),
        ];
        for (name, bytes) in files {
            let shape = shape(name, bytes, &ReadOptions::default())
                .unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_eq!(
                (shape.geometry, shape.warnings),
                (triangle(), vec![]),
                "{name}: {text:?}"
            );
        }
    }
}

fn loop_sizes(shape: &ShapeFile) -> Vec<usize> {
    let Geometry::Outline(loops) = &shape.geometry else {
        panic!("not an outline")
    };
    loops.iter().map(Vec::len).collect()
}

fn points(text: &str) -> Result<Vec<[f64; 2]>, Error> {
    with_file("points.csv", text, |path| {
        read_points(path, &ReadOptions::default())
    })
    .map(|file| file.points)
}

#[test]
fn outline_may_be_open_closed_or_clockwise() {
    assert_is_triangle("0,0\n1.5,0\n0,2");
    assert_is_triangle("0,0\n1.5,0\n0,2\n0,0");
    assert_is_triangle("0,0\n1.5,0\n0,2\n0,-2.4e-16");
    let clockwise = Geometry::Outline(vec![TRIANGLE.into_iter().rev().collect()]);
    assert_eq!(outline("0,2\n1.5,0\n0,0").unwrap().geometry, clockwise);
}

#[test]
fn blanks_comments_and_fortran_exponents_are_read() {
    assert_is_triangle("% outline\n  0.0D+00  0.0D+00\n  1.5D+00  0.0D+00\n  0.0D+00  2.0D+00");
    assert_is_triangle("0\t\t0\n1.5\t0 # corner\n// top\n0\t\t2");
    assert_is_triangle("0, 0;\n1.5, 0;\n0, 2;");
}

#[test]
fn european_spreadsheet_with_a_title_is_read() {
    assert_is_triangle("Blende 3;\n;\nX;Y\n0;0\n1,5;0\n0;2");
    assert_is_triangle("0,0 0,0\n1,5 0,0\n0,0 2,0");
    assert_is_triangle("\"x\",\"y\"\n\"0\",\"0\"\n\"1,5\",\"0\"\n\"0\",\"2\"");
}

#[test]
fn units_in_the_header_apply() {
    assert_is_triangle("x (mm),y [mm]\n0,0\n1500,0\n0,2000");
    assert_is_triangle("x/µm;y_cm\n0;0\n1.500.000;0\n0;200");
    assert_is_triangle("x,y\nmm,mm\n0,0\n1500,0\n0,2000");
    assert_is_triangle("# y (mm) x (mm)\n0 0\n0 1500\n2000 0");
    assert_is_triangle("# Units: mm\n0 0\n1500 0\n0 2000");
    assert_is_triangle("across (mm),up (mm)\n0,0\n1500,0\n0,2000");
}

#[test]
fn named_columns_are_found_among_others() {
    assert_is_triangle(",Y,X,z\n0,0,0,0\n1,0,1.5,0\n2,2,0,0");
    assert_is_triangle("size,3,4\nname,x error,y,x\n\"A, first\",9,0,0\nB,,0,1.5\nC,9,2,0");
}

#[test]
fn two_rows_serve_as_two_columns() {
    assert_is_triangle("0,1.5,0\n0,0,2");
    assert_is_triangle("y (mm),0,0,2000\nx (mm),0,1500,0");
}

#[test]
fn repeated_vertex_and_stray_blank_row_change_nothing() {
    assert_is_triangle("0,0\n1.5,0\n1.5,0\n\n0,2");
}

#[test]
fn columns_that_carry_nothing_are_left_out_with_a_warning() {
    for text in [
        "0,0,7\n1.5,0,7\n0,2,7",
        "1,0,0\n2,1.5,0\n3,0,2",
        ",0,1\n0,0.0,0.0\n1,1.5,0.0\n2,0.0,2.0",
    ] {
        let shape = outline(text).unwrap();
        assert_warns(&shape, "left out");
        assert_eq!(shape.geometry, triangle());
    }
    assert_refused(outline("0,0,1\n1.5,0,5\n0,2,2"), "3 × 3");
}

#[test]
fn nan_row_or_blank_row_after_a_closed_loop_starts_another() {
    for between in ["NaN,NaN\n", "nan\n", "0,0\n\n", "0,0\n# hole\n"] {
        let shape = outline(&format!("0,0\n9,0\n9,9\n0,9\n{between}1,1\n2,1\n1,2\n")).unwrap();
        assert_eq!((loop_sizes(&shape), shape.warnings), (vec![4, 3], vec![]));
    }
}

#[test]
fn blank_row_that_could_mean_either_gets_a_warning() {
    let shape = outline("0,0\n9,0\n0,9\n\n1,1\n2,1\n1,2\n").unwrap();
    assert_eq!(loop_sizes(&shape), [6]);
    assert_warns(&shape, "line 5");
}

#[test]
fn bad_cell_is_reported_with_file_line_and_column_in_any_row() {
    for separator in [",", ";", "\t"] {
        for header in ["", "x,y\n", "left,right\n"] {
            for bad in [
                "", "oops", "inf", "1e999", "#DIV/0!", "#N/A", "1.2.3", "5 %",
            ] {
                for (row, column) in [(0, 0), (0, 1), (2, 0), (2, 1), (4, 0), (4, 1)] {
                    let mut rows = [["0", "0"], ["3", "0"], ["3", "2"], ["1", "4"], ["0", "2"]];
                    rows[row][column] = bad;
                    let body = rows.map(|row| row.join(",")).join("\n");
                    let text = format!("{header}{body}").replace(',', separator);
                    let line = header.lines().count() + row + 1;
                    let place = format!("shape.csv, line {line}, column {}", column + 1);
                    let message = outline(&text).expect_err(&text).to_string();
                    assert!(message.contains(&place), "{text:?}: {message}");
                }
            }
        }
    }
}

#[test]
fn rows_that_do_not_fit_are_refused() {
    assert_refused(outline("0,0\n1.5,NaN\n0,2\n1,1"), "line 2");
    assert_refused(outline("x,y\n0,0\n1,5,0\n0,2"), "line 3, column 3");
    assert_refused(outline("0,0\n1,5,0\n0,2"), "missing");
    assert_refused(outline("id x y z\n1 0 0 0\n2 1.5 0\n3 0 2 0"), "line 3");
    assert_refused(outline("0;0\n1,5;0\n0;2.5"), "decimal mark");
    assert_refused(outline("0,0\n1,1\n0,0"), "3 distinct vertices");
}

#[test]
fn other_numbers_settle_what_a_comma_before_three_digits_means() {
    assert_eq!(points("1,500\t2,5").unwrap(), [[1.5, 2.5]]);
    assert_eq!(points("1,500\t2.5").unwrap(), [[1500.0, 2.5]]);
    assert_eq!(points("1.234,5;−1\u{A0}000").unwrap(), [[1234.5, -1000.0]]);
    assert_refused(points("\"1,500\",2"), "decimals or thousands");
    assert_refused(points("1.500;2"), "decimals or thousands");
    assert_warns(&outline("0;0\n1,500;0\n0;2").unwrap(), "decimals");
}

#[test]
fn doubts_about_the_unit_are_voiced() {
    let millimetres = ReadOptions::default().unit("mm".parse().unwrap());
    assert_eq!(
        shape("a.csv", "0,0\n1500,0\n0,2000", &millimetres)
            .unwrap()
            .geometry,
        triangle()
    );
    let overruled = shape("a.csv", "x (m),y (m)\n0,0\n1.5,0\n0,2", &millimetres).unwrap();
    assert_warns(&overruled, "--unit mm does not apply");
    assert_eq!(overruled.geometry, triangle());
    assert_warns(
        &outline("# drawn in microns\n0,0\n1.5,0\n0,2").unwrap(),
        "--unit µm",
    );
    assert_refused(outline("x (px),y (px)\n0,0\n1.5,0\n0,2"), "--unit");
}

#[test]
fn column_numbers_from_pandas_get_a_warning() {
    assert_warns(
        &outline("0,1\n0.0,0.0\n1.5,0.0\n0.0,2.0").unwrap(),
        "header",
    );
}

#[test]
fn description_gives_kind_count_size_and_unit() {
    let shape = outline("x (mm),y (mm)\n0,0\n1500,0\n0,2000").unwrap();
    assert_eq!(
        shape.description,
        "outline of 3 vertices in 1 loop, 1.5 m × 2 m (in mm)"
    );
}

#[test]
fn points_keep_their_order_and_repeats_and_must_be_finite() {
    assert_eq!(
        points("1,2\n1,2\n\n0,0\n1,2").unwrap(),
        [[1.0, 2.0], [1.0, 2.0], [0.0, 0.0], [1.0, 2.0]]
    );
    assert_refused(points("1,2\nnan,nan"), "line 2");
}

#[test]
fn empty_cut_off_and_misnamed_files_are_told_apart() {
    let read = |name, bytes: &[u8]| shape(name, bytes, &ReadOptions::default());
    assert_refused(outline(""), "empty");
    assert_refused(outline("\n \n"), "empty");
    assert_refused(outline("x,y\n"), "no rows of numbers");
    assert_refused(outline("0,0\n1.5,0\n0,2\n1,"), "cut off");
    assert_refused(read("a.csv", b"PK\x03\x04\x14\0\0\0"), "zip");
    assert_refused(
        read("a.csv", &std::fs::read(fixture("plain.npy")).unwrap()),
        "holds a NumPy array",
    );
    assert_refused(read("a.mat", b"0 0\n1.5 0\n0 2"), "holds text");
    assert_refused(read("a.mat", b"MATLAB 7.3 MAT-file"), "cut off");
    assert_refused(
        read_shape(&fixture("absent.csv"), &ReadOptions::default()),
        "cannot read",
    );
}
