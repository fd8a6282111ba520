//! Totals and means that a spreadsheet has added to a table.

use arago_formats::{PointsFile, read_points, read_tilts};

use crate::*;

fn points(text: &str) -> PointsFile {
    let read = |path: &Path| read_points(path, &ReadOptions::default());
    with_file("points.csv", text, read).unwrap()
}

#[test]
fn labelled_summary_is_left_out_with_a_warning() {
    for (text, place) in [
        ("name,x,y\na,0,0\nb,1.5,0\nc,0,2\nTotal,1.5,2", "line 5"),
        (
            "n;x;y\n1;0;0\n2;1,5;0\n3;0;2\n\nSumme:;;2\nMittelwert;0,5;0,7",
            "line 6",
        ),
        ("x,y,note\n0,0,\n1.5,0,\n1.5,0,SUBTOTAL\n0,2,", "line 4"),
        ("a 0 0\nb 1.5 0\nc 0 2\nmean 0.5 0.67", "line 4"),
        ("sum,0,1.5,2\ny,0,0,2\nx,0,1.5,0", "line 1"),
        ("name,a,b,c,Total\nx,0,1.5,0,1.5\ny,0,0,2,2", "column 5"),
    ] {
        let shape = outline(text).unwrap();
        assert_eq!(shape.geometry, triangle(), "{text}");
        assert_warns(&shape, &format!("{place}, labelled"));
        assert_eq!(points(text).points, TRIANGLE, "{text}");
    }
}

#[test]
fn summary_is_left_out_of_profiles_and_tilts() {
    let text = "row,r,A\n1,1,1\n2,2,0.5\nAverage,1.5,0.75\n";
    let profile = shape("a.csv", text, &ReadOptions::default().petals(4)).unwrap();
    assert!(matches!(profile.geometry, Geometry::Profile { radii, .. } if radii == [1.0, 2.0]));

    let read = |path: &Path| read_tilts(path, &ReadOptions::default());
    let tilts = with_file("a.csv", "star,x,y\nA,1,2\nTotal,1,2\n", read).unwrap();
    assert_eq!((tilts.points.len(), tilts.warnings.len()), (1, 1));
}

#[test]
fn row_that_may_be_data_is_kept_with_a_warning() {
    for (text, count) in [
        ("name,x,y\ncentre,0,0\nmax,1,2", 2),
        ("0.1,1\n0.2,2\n0.3,1\n0.4,5\n1,9", 5),
    ] {
        let file = points(text);
        assert_eq!(file.points.len(), count);
        assert!(file.warnings[0].contains("was read as data"), "{text}");
    }
}

#[test]
fn data_that_only_resemble_a_summary_bring_no_warning() {
    for text in [
        "0,0\n1,0\n0,1\n1,1",
        "name,x,y\ntotal eclipse,0,0\nsummit,1,2",
        "position,mean\n0,0\n1,2",
    ] {
        assert_eq!(points(text).warnings, [""; 0], "{text}");
    }
}
