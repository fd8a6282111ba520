//! Input that is refused.

use super::support::*;
use crate::{Complex64, Error, Nufft};

#[test]
fn what_is_not_finite_is_named_by_its_index() {
    let options = Nufft::new(1e-6);
    let good = [[0.0; 2]; 20];
    let not_finite = |what, index| Some(Error::NotFinite { what, index });
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let mut points = good;
        let mut values = [Complex64::ONE; 20];
        points[17][1] = bad;
        values[3].im = bad;
        assert_eq!(
            options.type1(&points, [4, 5]).err(),
            not_finite("point", 17)
        );
        assert_eq!(
            options.type2(&points, [4, 5]).err(),
            not_finite("point", 17)
        );
        assert_eq!(
            options.type3(&good, &points).err(),
            not_finite("frequency", 17)
        );
        assert_eq!(
            options.type1(&good, [4, 5]).unwrap().execute(&values).err(),
            not_finite("strength", 3)
        );
        assert_eq!(
            options.type2(&good, [4, 5]).unwrap().execute(&values).err(),
            not_finite("mode", 3)
        );
        assert_eq!(
            options.type3(&good, &good).unwrap().execute(&values).err(),
            not_finite("strength", 3)
        );
    }
}

#[test]
fn the_first_of_many_bad_points_is_named() {
    let mut points = vec![[0.0; 2]; 200_000];
    points[70_001][1] = f64::NAN;
    points[199_999][0] = f64::NAN;
    let error = Nufft::new(1e-6).type1(&points, [4, 5]).unwrap_err();
    assert!(matches!(error, Error::NotFinite { index: 70_001, .. }));
}

#[test]
fn a_tolerance_out_of_range_is_refused_with_the_range() {
    for tolerance in [1e-17, 0.0, -1.0, f64::NAN, 0.5] {
        let message = Nufft::new(tolerance)
            .type1(&[[0.0]], [4])
            .unwrap_err()
            .to_string();
        assert!(message.contains("between 1e-14 and 1e-1"), "{message}");
    }
}

#[test]
fn a_vast_type_3_is_summed_directly_or_refused() {
    let few = random_points::<2>(&mut rng(1), 30, 0.0, 1e6);
    let many = random_points::<2>(&mut rng(2), 50_000, 0.0, 1e6);
    check_type_3(Nufft::new(1e-9), &few, &few, 4e-16 * 1e12);
    let refusal = Nufft::new(1e-9).type3(&many, &many);
    assert!(matches!(refusal, Err(Error::TooLarge { bytes, .. }) if bytes > 1e20));
    assert!(matches!(
        Nufft::new(1e-9).type3(&[[1e200], [0.0]], &[[1e200], [0.0]]),
        Err(Error::TooLarge { .. })
    ));
    assert!(matches!(
        Nufft::new(1e-9).type1(&few, [usize::MAX; 2]),
        Err(Error::TooLarge { .. })
    ));
}

#[test]
fn arrays_of_the_wrong_length_are_refused() {
    let plan = Nufft::new(1e-6).type1(&[[0.0]], [4]).unwrap();
    assert!(matches!(
        plan.execute(&[]),
        Err(Error::Length {
            expected: 1,
            given: 0,
            ..
        })
    ));
    assert!(matches!(
        plan.execute_into(&[Complex64::ONE], &mut []),
        Err(Error::Length { expected: 4, .. })
    ));
}
