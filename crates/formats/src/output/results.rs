//! Named arrays and the settings that made them, in no particular format.

use std::borrow::Cow;

use num_complex::Complex64;

/// The elements of an array, borrowed or owned, with the last index running fastest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Values<'a> {
    /// Complex doubles.
    Complex(Cow<'a, [Complex64]>),
    /// Doubles.
    Real(Cow<'a, [f64]>),
    /// Integers.
    Integer(Cow<'a, [i64]>),
}

macro_rules! values_from {
    ($variant:ident, $element:ty) => {
        impl<'a> From<&'a [$element]> for Values<'a> {
            fn from(values: &'a [$element]) -> Self {
                Self::$variant(values.into())
            }
        }

        impl<'a> From<&'a Vec<$element>> for Values<'a> {
            fn from(values: &'a Vec<$element>) -> Self {
                Self::$variant(values.into())
            }
        }

        impl From<Vec<$element>> for Values<'_> {
            fn from(values: Vec<$element>) -> Self {
                Self::$variant(values.into())
            }
        }
    };
}

values_from!(Complex, Complex64);
values_from!(Real, f64);
values_from!(Integer, i64);

impl Values<'_> {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Complex(values) => values.len(),
            Self::Real(values) => values.len(),
            Self::Integer(values) => values.len(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Array<'a> {
    pub name: String,
    pub shape: Vec<usize>,
    pub values: Values<'a>,
}

#[derive(Clone, Debug)]
pub(super) struct Axis<'a> {
    pub dimension: usize,
    pub array: Array<'a>,
}

/// Named arrays, their coordinates, and the settings that made them.
#[derive(Clone, Debug)]
pub struct Results<'a> {
    pub(super) settings: serde_json::Value,
    /// The first is the main array.
    pub(super) arrays: Vec<Array<'a>>,
    pub(super) axes: Vec<Axis<'a>>,
}

impl<'a> Results<'a> {
    /// Results with no arrays yet.
    pub fn new(settings: serde_json::Value) -> Self {
        Self {
            settings,
            arrays: Vec::new(),
            axes: Vec::new(),
        }
    }

    /// Adds an array. The first is the main one: axes run along it, and a CSV has one row for each of its
    /// elements. A CSV leaves out further arrays unless they have the same shape.
    #[must_use]
    pub fn with(
        mut self,
        name: impl Into<String>,
        shape: &[usize],
        data: impl Into<Values<'a>>,
    ) -> Self {
        self.arrays.push(Array {
            name: name.into(),
            shape: shape.to_vec(),
            values: data.into(),
        });
        self
    }

    /// Adds coordinates that run along one dimension of the main array. A dimension may have several.
    #[must_use]
    pub fn axis(
        mut self,
        name: impl Into<String>,
        dimension: usize,
        values: impl Into<Values<'a>>,
    ) -> Self {
        let values = values.into();
        self.axes.push(Axis {
            dimension,
            array: Array {
                name: name.into(),
                shape: vec![values.len()],
                values,
            },
        });
        self
    }

    /// The settings that made the results.
    pub fn settings(&self) -> &serde_json::Value {
        &self.settings
    }

    /// The shape and elements of the array or axis with this name, if there is one and it holds doubles.
    pub fn reals(&self, name: &str) -> Option<(&[usize], &[f64])> {
        match self.find(name)? {
            Array {
                shape,
                values: Values::Real(values),
                ..
            } => Some((shape, values)),
            _ => None,
        }
    }

    /// The same as [`reals`](Self::reals), for integers.
    pub fn integers(&self, name: &str) -> Option<(&[usize], &[i64])> {
        match self.find(name)? {
            Array {
                shape,
                values: Values::Integer(values),
                ..
            } => Some((shape, values)),
            _ => None,
        }
    }

    /// The same as [`reals`](Self::reals), for complex doubles.
    pub fn complexes(&self, name: &str) -> Option<(&[usize], &[Complex64])> {
        match self.find(name)? {
            Array {
                shape,
                values: Values::Complex(values),
                ..
            } => Some((shape, values)),
            _ => None,
        }
    }

    fn find(&self, name: &str) -> Option<&Array<'a>> {
        self.all_arrays().find(|array| array.name == name)
    }

    pub(super) fn all_arrays(&self) -> impl Iterator<Item = &Array<'a>> {
        self.arrays
            .iter()
            .chain(self.axes.iter().map(|axis| &axis.array))
    }

    /// The unit of the coordinates with this name, as FITS spells it. Those of an image are directions on the sky.
    pub(super) fn unit_of(&self, name: &str) -> Option<&'static str> {
        match name {
            "x" | "y" if self.arrays[0].name == "contrast" => Some("rad"),
            "tilt_x" | "tilt_y" => Some("rad"),
            "x" | "y" | "radius" | "wavelength" => Some("m"),
            "lambda_z" => Some("m2"),
            _ => None,
        }
    }

    /// Checks all that the writers rely on.
    pub(super) fn check(&self) -> Result<(), String> {
        const MAX_NAME: usize = 63; // MATLAB's limit
        const MAX_DIMENSIONS: usize = 32; // NumPy's
        let main = self.arrays.first().ok_or("there is no array")?;
        let mut taken = vec!["settings", "format_version"];
        for Array {
            name,
            shape,
            values,
        } in self.all_arrays()
        {
            let is_plain = name
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
            let is_word =
                is_plain && name.starts_with(char::is_alphabetic) && name.len() <= MAX_NAME;
            // FITS knows no letter case.
            if !is_word || taken.iter().any(|other| other.eq_ignore_ascii_case(name)) {
                return Err(format!(
                    "the name {name:?} is taken, or is not a short word"
                ));
            }
            taken.push(name);
            let count = shape
                .iter()
                .try_fold(1usize, |count, &length| count.checked_mul(length));
            if count != Some(values.len()) || shape.len() > MAX_DIMENSIONS {
                return Err(format!(
                    "{name} has {} values and the shape {shape:?}",
                    values.len()
                ));
            }
        }
        match self
            .axes
            .iter()
            .find(|axis| main.shape.get(axis.dimension) != Some(&axis.array.values.len()))
        {
            Some(Axis { dimension, array }) => Err(format!(
                "the axis {} does not fit dimension {dimension} of {:?}",
                array.name, main.shape
            )),
            None => Ok(()),
        }
    }
}
