//! What MATLAB, Octave and SciPy save, as `files/make.py` and `files/make.m` wrote it.

use crate::*;

const RECTANGLE: [[f64; 2]; 4] = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]];

fn bytes_of(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

/// One matrix of a level 4 file. The code's digits are the byte order, 0, the type and the kind.
fn level_4(code: u32, name: &str, [rows, columns]: [u32; 2], data: &[u8]) -> Vec<u8> {
    let words = [code, rows, columns, 0, name.len() as u32 + 1];
    let in_order = if code < 1000 {
        u32::to_le_bytes
    } else {
        u32::to_be_bytes
    };
    let header = words.map(in_order).concat();
    [&header, name.as_bytes(), b"\0", data].concat()
}

#[test]
fn every_way_to_save_a_rectangle_gives_it_back() {
    for name in [
        "octave-default.mat",
        "octave-y-x.txt",
        "octave-xy.h5",
        "v4.mat",
        "struct.mat",
    ] {
        let rectangle = Geometry::Outline(vec![RECTANGLE.to_vec()]);
        assert_eq!(only(name).unwrap().geometry, rectangle, "{name}");
        // Octave writes whichever format it is told to under either name.
        for other_name in ["saved.mat", "saved"] {
            let renamed = shape(other_name, bytes_of(name), &ReadOptions::default());
            assert_eq!(renamed.unwrap().geometry, rectangle, "{name}");
        }
    }
}

#[test]
fn only_table_is_found_among_other_variables_and_inside_structures() {
    for name in [
        "level4.mat",
        "structure.mat",
        "structure-v73.mat",
        "octave-all.txt",
        "octave-all.h5",
        "octave-text.gz",
        "octave-v6.gz",
    ] {
        let shape = only(name).unwrap();
        assert_eq!(shape.geometry, triangle(), "{name}");
        assert!(shape.warnings.is_empty(), "{name}");
    }
}

#[test]
fn matrix_outside_structures_comes_before_one_inside() {
    assert_eq!(only("beside-structure.mat").unwrap().geometry, triangle());
}

#[test]
fn field_is_picked_with_dots_slashes_or_its_path_in_hdf5() {
    for dataset in [
        "mask.edge.x,mask.edge.y",
        "edge/x,edge/y",
        "x,y",
        "/mask/value/edge/value/x/value,y/value",
    ] {
        let shape = picked("octave-all.h5", dataset).unwrap();
        assert_eq!(shape.geometry, triangle(), "{dataset}");
    }
}

#[test]
fn range_ends_on_its_limit() {
    for name in ["octave-all.txt", "octave-all.h5"] {
        let shape = read_shape(&fixture(name), &ReadOptions::default().petals(4)).unwrap();
        let expected = Geometry::Profile {
            radii: vec![1.0, 1.1, 1.2, 1.3],
            values: vec![1.0, 0.75, 0.25, 0.0],
            inner: 1.0,
            outer: 1.3,
        };
        assert_eq!(shape.geometry, expected, "{name}");
    }
}

#[test]
fn range_cannot_claim_gigabytes() {
    let range =
        |name| format!("# name: {name}\n# type: range\n# base, limit, increment\n0 9e7 1\n");
    assert_refused(outline(&(range("x") + &range("y"))), "range has over");
}

#[test]
fn level_4_has_six_number_types_in_two_byte_orders() {
    macro_rules! in_both_orders {
        ($($number:ty),+) => {[$({
            let values = [0u8, 4, 4, 0, 0, 0, 3, 3].map(<$number>::from);
            [<$number>::to_le_bytes, <$number>::to_be_bytes].map(|it| values.map(it).concat())
        }),+]};
    }
    for (digit, orders) in (0..).zip(in_both_orders!(f64, f32, i32, i16, u16, u8)) {
        for (order, data) in (0..).zip(orders) {
            let code = 1000 * order + 10 * digit;
            let bytes = level_4(code, "P", [4, 2], &data);
            let shape = shape("a.mat", bytes, &ReadOptions::default()).unwrap();
            let expected = Geometry::Outline(vec![RECTANGLE.to_vec()]);
            assert_eq!(shape.geometry, expected, "{code}");
        }
    }
}

#[test]
fn file_cut_inside_its_last_variable_is_refused() {
    for (name, lost) in [
        ("v4.mat", 1..60),
        ("struct.mat", 1..80),
        ("octave-default.mat", 4..50),
        ("octave-text.gz", 1..100),
    ] {
        let bytes = bytes_of(name);
        for lost in lost {
            let cut = shape(name, &bytes[..bytes.len() - lost], &ReadOptions::default());
            assert_refused(cut, "cut off");
        }
    }
}

#[test]
fn octave_text_may_have_any_line_ends_and_an_added_unit() {
    let text = String::from_utf8(bytes_of("octave-all.txt")).unwrap();
    for line_end in ["\r\n", "\r"] {
        let shape = outline(&text.replace('\n', line_end)).unwrap();
        assert_eq!(shape.geometry, triangle());
    }
    let matrix = "# units: mm\n# name: P\n# type: matrix\n# rows: 3\n# columns: 2\n";
    let shape = outline(&format!("{matrix}0 0\n1500 0\n0 2000\n")).unwrap();
    assert_eq!(shape.geometry, triangle());
    let longer = outline(&format!("{matrix}0 0\n1500 0\n0 2000\n1 1\n"));
    assert_refused(longer, "line 9: there are more values");
}

#[test]
fn table_whose_comments_give_a_name_and_a_type_is_still_a_table() {
    let shape = outline("# name: mask 3\n# type: matrix\n0,0\n1.5,0\n0,2\n").unwrap();
    assert_eq!(shape.geometry, triangle());
}

#[test]
fn nesting_is_bounded() {
    let level = "# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n";
    assert_refused(outline(&level.repeat(10_000)), "nested more than 32 deep");
}

#[test]
fn octave_rows_with_other_names_are_read_in_order_with_a_warning() {
    let row = |name, values| {
        format!("# name: {name}\n# type: matrix\n# rows: 1\n# columns: 3\n {values}\n\n")
    };
    let two_rows = row("east", "0 1.5 0") + &row("north", "0 0 2");
    let shape = outline(&two_rows).unwrap();
    assert_eq!(shape.geometry, triangle());
    assert_warns(&shape, "read in that order");
    assert_refused(outline(&(two_rows + &row("up", "1 5 2"))), "--dataset");
}
