//! The length of one drawing unit.

use crate::Fault;

const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// The values of `$INSUNITS`, from 1 on.
const UNITS: [(&str, f64); 24] = [
    ("in", 0.0254),
    ("ft", 0.3048),
    ("mi", 1609.344),
    ("mm", 1e-3),
    ("cm", 1e-2),
    ("m", 1.0),
    ("km", 1e3),
    ("microinches", 2.54e-8),
    ("mils", 2.54e-5),
    ("yd", 0.9144),
    ("angstroms", 1e-10),
    ("nm", 1e-9),
    ("um", 1e-6),
    ("dm", 0.1),
    ("dam", 10.0),
    ("hm", 100.0),
    ("Gm", 1e9),
    ("au", 149_597_870_700.0),
    ("light years", 9_460_730_472_580_800.0),
    ("pc", 3.085_677_581_491_367e16),
    ("US survey feet", SURVEY_FOOT),
    ("US survey inches", SURVEY_FOOT / 12.0),
    ("US survey yards", SURVEY_FOOT * 3.0),
    ("US survey miles", SURVEY_FOOT * 5280.0),
];

pub struct Unit {
    pub metres: f64,
    pub source: &'static str,
}

impl Unit {
    /// The unit that the drawing names, or else the one given, or else metres.
    pub fn choose(
        code: usize,
        given: Option<f64>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        if let Some(metres) = given.filter(|metres| !(1e-12..=1e18).contains(metres)) {
            return Err(Fault::Unit(metres));
        }
        Ok(match (UNITS.get(code.wrapping_sub(1)), given) {
            (Some(&(name, metres)), _) => {
                if given.is_some_and(|given| !is_same(given, metres)) {
                    warnings.push(format!(
                        "--unit is ignored, since the drawing says that it is in {name}"
                    ));
                }
                Self {
                    metres,
                    source: "from the drawing",
                }
            }
            (None, Some(metres)) => Self {
                metres,
                source: "from --unit",
            },
            (None, None) => {
                warnings.push(
                    "the drawing names no unit, so it is read in metres; give another with --unit"
                        .into(),
                );
                Self {
                    metres: 1.0,
                    source: "assumed",
                }
            }
        })
    }

    pub fn name(&self) -> String {
        let known = UNITS.iter().find(|unit| is_same(unit.1, self.metres));
        known.map_or_else(
            || format!("units of {:e} m", self.metres),
            |unit| unit.0.into(),
        )
    }
}

fn is_same(length: f64, other: f64) -> bool {
    (length / other - 1.0).abs() < 1e-12
}
