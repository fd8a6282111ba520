use crate::*;

fn profile(text: &str) -> Result<ShapeFile, Error> {
    shape("profile.csv", text, &ReadOptions::default().petals(16))
}

fn expected() -> Geometry {
    Geometry::Profile {
        radii: vec![2.0, 3.0, 4.0],
        values: vec![1.0, 0.5, 0.0],
        inner: 2.0,
        outer: 4.0,
    }
}

#[test]
fn petals_run_from_the_last_one_to_the_first_zero() {
    let shape = profile("0,1\n1,1\n2,1.00000001\n3,0.5\n4,0\n5,-1e-17").unwrap();
    assert!(shape.is_starshade);
    assert_eq!(shape.geometry, expected());
}

#[test]
fn radii_may_all_descend() {
    let shape = profile("5,0\n4,0\n3,0.5\n3,0.5\n2,1\n1,1").unwrap();
    assert_eq!(shape.geometry, expected());
}

#[test]
fn unit_scales_the_radius_alone() {
    let shape = profile("A(r),r (mm)\n1,2000\n0.5,3000\n0,4000").unwrap();
    assert_eq!(shape.geometry, expected());
}

#[test]
fn bad_value_or_order_is_reported_with_its_row() {
    assert_refused(profile("1,1\n2,1.01\n3,0"), "line 2");
    assert_refused(profile("1,1\n2,0.8\n4,0.5\n3,0.2\n5,0"), "line 4");
    assert_refused(profile("1,1\n2,0.8\n2,0.5\n5,0"), "line 3");
    assert_refused(profile("1,1\n2,1"), "at least 2 samples");
}

#[test]
fn profile_without_petals_names_the_flag() {
    for text in [
        "1,1\n2,0.5\n3,0",
        "1,0.1\n2,0.5\n3,0.9\n4,0.4\n5,0.1",
        "radius,weight\n1,1\n2,3\n3,0",
    ] {
        assert_refused(outline(text), "looks like a profile");
        assert_refused(outline(text), "--petals");
    }
    assert_warns(&outline("0,0\n1,1\n2,0").unwrap(), "--petals");
}

#[test]
fn profile_in_unnamed_micrometres_gets_a_warning_with_its_radius() {
    let shape = profile("5000000,0.9\n13000000,0.1").unwrap();
    assert_warns(&shape, "13000 km");
    assert_warns(&shape, "--unit");
}
