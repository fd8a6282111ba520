//! Points that have been checked and measured.

use std::borrow::Cow;

use arago_numerics::{Cancellation, extremes};
use rayon::prelude::*;

use crate::checks::check_finite;
use crate::error::Error;

/// Points that a thread measures at a time.
const SHARE: usize = 1 << 15;

/// The least and the greatest coordinate along each axis.
pub(crate) type Bounds<const D: usize> = [[f64; 2]; D];

/// Finite points, with their range. Plans that differ in their scale can share the pass that finds
/// it.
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
        Self::cancellable(points, &Cancellation::new())
    }

    /// [`new`](Self::new), until `cancellation` is raised.
    ///
    /// # Errors
    /// As for `new`, and if the flag is raised.
    pub fn cancellable(
        points: impl Into<Cow<'a, [[f64; D]]>>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        Self::named("point", points.into(), cancellation)
    }

    /// The least and the greatest coordinate along each axis; zeros if there are no points.
    pub fn bounds(&self) -> [[f64; 2]; D] {
        self.bounds
    }

    /// `what` is the name that an error gives to one of the points.
    pub(crate) fn named(
        what: &'static str,
        points: Cow<'a, [[f64; D]]>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        const { assert!(D == 1 || D == 2, "transforms have one or two dimensions") };
        let measure = |share: &[[f64; D]]| {
            cancellation.check().ok()?;
            extremes(share)
        };
        let parts: Option<Vec<Bounds<D>>> = points.par_chunks(SHARE).map(measure).collect();
        cancellation.check()?;
        if parts.is_none() {
            // Some point is not finite, and this finds the first.
            check_finite(what, points.as_flattened(), D, cancellation)?;
        }
        let bounds = parts.into_iter().flatten().reduce(union);
        Ok(Self {
            points,
            bounds: bounds.unwrap_or([[0.0; 2]; D]),
        })
    }

    pub(crate) fn count(&self) -> usize {
        self.points.len()
    }

    pub(crate) fn borrowed(&self) -> Points<'_, D> {
        Points {
            points: Cow::Borrowed(&self.points),
            bounds: self.bounds,
        }
    }
}

fn union<const D: usize>(a: Bounds<D>, b: Bounds<D>) -> Bounds<D> {
    std::array::from_fn(|axis| {
        let [a_low, a_high] = a[axis];
        let [b_low, b_high] = b[axis];
        [a_low.min(b_low), a_high.max(b_high)]
    })
}
