//! The length of one drawing unit.

use std::ops::RangeInclusive;

use crate::error::Fault;

/// The units that a caller may give, in metres.
const USABLE: RangeInclusive<f64> = 1e-12..=1e18;
const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// The units that have a name, and their lengths in metres.
const NAMED: [(&str, f64); 24] = [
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

/// The length in metres of the unit with this name.
pub fn length_of(name: &str) -> Option<f64> {
    let (_, metres) = NAMED.iter().find(|&&(known, _)| known == name)?;
    Some(*metres)
}

/// The unit in which a drawing is read.
pub struct DrawingUnit {
    pub metres: f64,
    /// Who chose it, in the words of the description.
    pub provenance: &'static str,
}

impl DrawingUnit {
    /// The unit that the drawing states, or else the one that the caller gave, or else the metre.
    pub fn choose(
        stated: Option<f64>,
        given: Option<f64>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        if let Some(metres) = given
            && !USABLE.contains(&metres)
        {
            return Err(Fault::Unit(metres));
        }
        if let Some(metres) = stated {
            let unit = Self {
                metres,
                provenance: "from the drawing",
            };
            if given.is_some_and(|given| !is_same(given, metres)) {
                warnings.push(format!(
                    "--unit is ignored, since the drawing says that it is in {}",
                    unit.name()
                ));
            }
            return Ok(unit);
        }
        if let Some(metres) = given {
            return Ok(Self {
                metres,
                provenance: "from --unit",
            });
        }
        warnings.push(
            "the drawing names no unit, so it is read in metres; give another with --unit".into(),
        );
        Ok(Self {
            metres: 1.0,
            provenance: "assumed",
        })
    }

    pub fn name(&self) -> String {
        match NAMED
            .iter()
            .find(|&&(_, metres)| is_same(metres, self.metres))
        {
            Some(&(name, _)) => name.into(),
            None => format!("units of {:e} m", self.metres),
        }
    }
}

/// Whether two lengths differ only by rounding.
fn is_same(length: f64, other: f64) -> bool {
    (length / other - 1.0).abs() < 1e-12
}
