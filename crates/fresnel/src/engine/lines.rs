//! Feeding a transform from a source that can fail.
//!
//! A 2D transform asks its source for a range of *lines*, the columns of its input, and the source
//! passes each of them to a *sink*. So the input is never held in memory as a whole.

use std::ops::Range;
use std::sync::OnceLock;

use arago_nufft::LineSource;
use num_complex::Complex64;

use crate::error::Error;

/// What takes the lines, one at a time.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[Complex64]);

/// A [`LineSource`] that may stop with an error.
pub(crate) trait FallibleSource: Fn(Range<usize>, Sink) -> Result<(), Error> + Sync {}

impl<F: Fn(Range<usize>, Sink) -> Result<(), Error> + Sync> FallibleSource for F {}

/// Runs `transform` on the lines of `source`, and returns the first error of either.
pub(crate) fn feed(
    source: impl FallibleSource,
    transform: impl FnOnce(&dyn LineSource) -> Result<(), arago_nufft::Error>,
) -> Result<(), Error> {
    // A transform cannot pass on its source's error, so that is kept here until it returns.
    let failure = OnceLock::new();
    let outcome = transform(&|lines: Range<usize>, sink: Sink| {
        if let Err(error) = source(lines, sink) {
            let _ = failure.set(error);
        }
    });
    match failure.into_inner() {
        Some(error) => Err(error),
        None => Ok(outcome?),
    }
}
