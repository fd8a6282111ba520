//! The wavelength axis that results share.

use arago_formats::{Results, format_length};

/// The wavelengths of a result, in the order in which they were asked for.
#[derive(Clone, Debug, PartialEq)]
pub struct Wavelengths {
    metres: Option<Vec<f64>>,
    lambda_z: Vec<f64>,
}

impl Wavelengths {
    /// From wavelengths with their distance, or from products λz with none.
    pub(crate) fn new(given: Vec<f64>, distance: Option<f64>) -> Self {
        match distance {
            Some(distance) => Self {
                lambda_z: given.iter().map(|lambda| lambda * distance).collect(),
                metres: Some(given),
            },
            None => Self {
                metres: None,
                lambda_z: given,
            },
        }
    }

    /// As a result has stored them, unless it has none or they do not agree in number.
    pub(crate) fn stored_in(results: &Results) -> Option<Self> {
        let (_, lambda_z) = results.reals("lambda_z")?;
        let metres = results
            .reals("wavelength")
            .map(|(_, values)| values.to_vec());
        let wavelengths = Self {
            metres,
            lambda_z: lambda_z.to_vec(),
        };
        let is_sound = !lambda_z.is_empty() && wavelengths.as_given().len() == lambda_z.len();
        is_sound.then_some(wavelengths)
    }

    /// How many there are: at least one.
    pub fn count(&self) -> usize {
        self.lambda_z.len()
    }

    /// The wavelengths in metres, unless only their products with the distance were given.
    pub fn metres(&self) -> Option<&[f64]> {
        self.metres.as_deref()
    }

    /// Their products λz with the distance, in m².
    pub fn lambda_z(&self) -> &[f64] {
        &self.lambda_z
    }

    /// The wavelengths, or else the products. A plan takes these.
    pub(crate) fn as_given(&self) -> &[f64] {
        self.metres().unwrap_or(&self.lambda_z)
    }

    /// The least of those.
    pub(crate) fn shortest(&self) -> f64 {
        self.as_given().iter().copied().fold(f64::MAX, f64::min)
    }

    /// The greatest of those.
    pub(crate) fn longest(&self) -> f64 {
        self.as_given().iter().copied().fold(0.0, f64::max)
    }

    /// One of them, as in "λ = 500 nm".
    pub(crate) fn label(&self, index: usize) -> String {
        match self.metres {
            Some(_) => format!("λ = {}", self.short_label(index)),
            None => self.short_label(index),
        }
    }

    /// The same without the symbol, where the unit says enough.
    pub(crate) fn short_label(&self, index: usize) -> String {
        match &self.metres {
            Some(metres) => format_length(metres[index]),
            None => format!("λz = {} m²", self.lambda_z[index]),
        }
    }

    /// Adds them to `results`, as the coordinates of one dimension.
    pub(crate) fn add_to<'a>(&'a self, results: Results<'a>, dimension: usize) -> Results<'a> {
        let results = results.axis("lambda_z", dimension, &self.lambda_z);
        match &self.metres {
            Some(metres) => results.axis("wavelength", dimension, metres),
            None => results,
        }
    }
}
