//! Points that have been checked and measured.

use std::borrow::Cow;

use arago_numerics::{Cancellation, extremes};
use rayon::prelude::*;

use crate::error::{Error, check_finite};

/// The least and the greatest coordinate along each axis.
pub(crate) type Bounds<const D: usize> = [[f64; 2]; D];

/// Finite points, with their range. Plans that differ in their scale can share the pass that finds it.
#[derive(Clone, Debug)]
pub struct Points<'a, const D: usize> {
    pub(crate) points: Cow<'a, [[f64; D]]>,
    pub(crate) bounds: Bounds<D>,
}

impl<'a, const D: usize> Points<'a, D> {
    /// Borrows a slice, or owns a `Vec`.
    ///
    /// # Errors
    /// If a point is not finite.
    pub fn new(points: impl Into<Cow<'a, [[f64; D]]>>) -> Result<Self, Error> {
        Self::named("point", points.into())
    }

    /// [`new`](Self::new), until `cancellation` is raised.
    ///
    /// # Errors
    /// As for `new`, and if the flag is raised.
    pub fn cancellable(
        points: impl Into<Cow<'a, [[f64; D]]>>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        cancellation.check()?;
        Self::new(points)
    }

    /// The least and the greatest coordinate along each axis; zeros if there are no points.
    pub fn bounds(&self) -> [[f64; 2]; D] {
        self.bounds
    }

    pub(crate) fn named(what: &'static str, points: Cow<'a, [[f64; D]]>) -> Result<Self, Error> {
        const { assert!(D == 1 || D == 2, "transforms have one or two dimensions") };
        let parts: Option<Vec<Bounds<D>>> = points.par_chunks(1 << 15).map(extremes).collect();
        if parts.is_none() {
            check_finite(what, points.as_flattened(), D)?;
        }
        let union = |a: Bounds<D>, b: Bounds<D>| {
            std::array::from_fn(|d| [a[d][0].min(b[d][0]), a[d][1].max(b[d][1])])
        };
        Ok(Self {
            points,
            bounds: parts
                .into_iter()
                .flatten()
                .reduce(union)
                .unwrap_or([[0.0; 2]; D]),
        })
    }

    pub(crate) fn borrowed(&self) -> Points<'_, D> {
        Points {
            points: Cow::Borrowed(&self.points),
            bounds: self.bounds,
        }
    }
}
