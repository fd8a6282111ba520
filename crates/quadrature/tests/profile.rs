//! An owned profile has the values that it should, and makes the same shade as the builder does.

use std::f64::consts::PI;

use arago_quadrature::{Error, Profile, Starshade};

const RADII: [f64; 5] = [1.0, 1.2, 1.5, 1.9, 2.0];

/// Falls from 1 at radius 1 to 0 at radius 2.
fn cubic(radius: f64) -> f64 {
    1.0 - (radius - 1.0).powi(2) * (5.0 - 2.0 * radius)
}

fn sampled_cubic() -> Profile {
    Profile::sampled(RADII.to_vec(), RADII.map(cubic).to_vec()).unwrap()
}

#[test]
fn samples_of_a_cubic_give_that_cubic() {
    let profile = sampled_cubic();
    for radius in [0.9, 1.1, 1.7, 2.1] {
        assert!((profile.at(radius) - cubic(radius)).abs() < 1e-14);
    }
    assert_eq!(profile.inner_radius(), 1.0);
    assert_eq!(profile.outer_radius(), 2.0);
    assert_eq!(profile.samples(), Some((&RADII[..], &RADII.map(cubic)[..])));
}

#[test]
fn a_hypergaussian_falls_from_one_to_a_hundred_thousandth() {
    let profile = Profile::hypergaussian(3.0, 2.0, 6.0).unwrap();
    assert_eq!(profile.inner_radius(), 3.0);
    assert_eq!(profile.at(1.0), 1.0);
    assert!((profile.at(5.0) - (-1f64).exp()).abs() < 1e-15);
    assert!((profile.at(profile.outer_radius()) - 1e-5).abs() < 1e-17);
    assert_eq!(profile.samples(), None);
}

#[test]
fn a_profile_makes_the_same_shade_as_the_builder_to_the_bit() {
    let pairs = [
        (
            sampled_cubic(),
            Starshade::sampled(RADII.to_vec(), RADII.map(cubic).to_vec()),
        ),
        (
            Profile::hypergaussian(3.0, 2.0, 6.0).unwrap(),
            Starshade::hypergaussian(3.0, 2.0, 6.0),
        ),
        (
            Profile::from_fn(cubic, 1.0, 2.0).unwrap(),
            Starshade::profile(cubic, 1.0, 2.0),
        ),
    ];
    let outline = |builder: Starshade| builder.petals(7).build().unwrap().polygons_within(1e-6);
    for (profile, builder) in pairs {
        assert_eq!(outline(profile.into()), outline(builder));
    }
}

#[test]
fn a_profile_can_be_built_on_another_thread() {
    let profile = Profile::from_fn(|radius| 2.0 - radius, 1.0, 2.0).unwrap();
    let worker = std::thread::spawn(move || Starshade::from(profile).build());
    let shade = worker.join().unwrap().unwrap();
    assert!((shade.area() - 7.0 * PI / 3.0).abs() < 1e-13);
}

#[test]
fn bad_profiles_are_refused_with_the_cause() {
    let message = |profile: Result<Profile, Error>| profile.unwrap_err().to_string();
    let sampled = |radii: &[f64], values: &[f64]| Profile::sampled(radii.into(), values.into());
    assert!(message(sampled(&[], &[])).contains("two or more"));
    assert!(message(sampled(&[1.0, 2.0], &[1.0])).contains("one value for each"));
    assert!(message(sampled(&[1.0, 3.0, 2.0], &[1.0; 3])).contains("sample 2"));
    assert!(message(sampled(&[1.0, 2.0], &[1.0, f64::NAN])).contains("index 1"));
    assert!(message(Profile::hypergaussian(-1.0, 1.0, 6.0)).contains("inner radius"));
    assert!(message(Profile::hypergaussian(1.0, 0.0, 6.0)).contains("petal scale"));
    assert!(message(Profile::hypergaussian(1.0, 1.0, 0.5)).contains("power"));
    assert!(message(Profile::from_fn(cubic, 2.0, 1.0)).contains("inner radius"));
}
