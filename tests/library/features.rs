//! The optional features. `cargo test --all-features` runs these.

#[cfg(feature = "ndarray")]
#[test]
fn a_view_indexes_by_wavelength_row_and_column() {
    use crate::disc::{self, RADIUS, TOLERANCE, WAVELENGTHS};

    let fields = disc::hole().grid([5, 3]).pitch(1e-4).field().unwrap();
    let view = fields.view();
    assert_eq!(view.shape(), [2, 3, 5]);
    let exact = disc::field(RADIUS, WAVELENGTHS[1], [2e-4, -1e-4].into());
    assert!((view[[1, 0, 4]] - exact).norm() < TOLERANCE);

    let sweep = disc::hole().radius(1e-4).radii(3).sweep().unwrap();
    assert_eq!(sweep.view()[[1, 2]], sweep.values()[5]);
}

#[cfg(feature = "serde")]
mod serde {
    use arago::{Settings, Setup};
    use serde_json::json;

    #[test]
    fn stored_settings_of_version_1_open() {
        let stored = json!({
            "version": 1,
            "wavelength": [5e-7, 6e-7],
            "distance": 2.0,
            "points": [[0.0, 1e-3]],
            "occulter": true,
        });
        let expected = Setup::open("disc")
            .wavelength([5e-7, 6e-7])
            .distance(2.0)
            .points(vec![[0.0, 1e-3]])
            .occulter(true);
        let settings: Settings = serde_json::from_value(stored.clone()).unwrap();
        assert_eq!(settings, *expected.settings());
        assert_eq!(serde_json::to_value(settings).unwrap(), stored);
    }

    #[test]
    fn settings_that_cannot_be_right_are_refused() {
        let cases = [
            (json!({ "version": 2 }), "version 2"),
            (json!({ "gird": 3 }), "grid"),
            (json!({ "distance": "3kg" }), "`distance`"),
            (json!({ "pitch": 1, "half_width": 1 }), "cannot go with"),
        ];
        for (stored, phrase) in cases {
            let error = serde_json::from_value::<Settings>(stored).unwrap_err();
            assert!(error.to_string().contains(phrase), "{error}");
        }
        let not_a_number = Setup::open("disc").distance(f64::NAN);
        assert!(serde_json::to_value(not_a_number.settings()).is_err());
    }

    #[test]
    fn a_report_serializes_with_its_warnings() {
        let coarse = Setup::open("disc").lambda_z(0.05).grid(20).field().unwrap();
        let report = serde_json::to_value(coarse.report()).unwrap();
        assert_eq!(report["targets"], 400);

        let warning = json!(coarse.warnings()[0]);
        assert_eq!(warning["message"], report["warnings"][0]);
        assert_eq!(warning["settings"], json!(["grid", "half_width"]));
    }
}
