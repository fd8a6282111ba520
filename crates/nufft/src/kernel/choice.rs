//! Which kernels keep a tolerance.

use super::shape::{KernelShape, MAX_WIDTH, MEASURED_OVERSAMPLINGS};

/// Halvings of the range of oversamplings, in the search for the least that a width needs. They
/// leave 0.3% of it.
const BISECTIONS: usize = 10;
/// The error of an FFT and the passes around it, relative to the sum of the inputs.
const ROUNDING: f64 = 8e-16;

/// Whether the error of `kernel` in `dimensions` is within `tolerance`.
fn keeps(kernel: KernelShape, dimensions: usize, tolerance: f64) -> bool {
    let aliasing = dimensions as f64 * kernel.aliasing();
    let rounding = ROUNDING * kernel.magnification().powi(dimensions as i32);
    aliasing + rounding <= tolerance
}

/// The narrowest kernel whose error in `dimensions` is within `tolerance`, if there is one.
pub(crate) fn narrowest_kernel(
    oversampling: f64,
    dimensions: usize,
    tolerance: f64,
) -> Option<KernelShape> {
    (2..=MAX_WIDTH)
        .map(|width| KernelShape {
            width,
            oversampling,
        })
        .find(|&kernel| keeps(kernel, dimensions, tolerance))
}

/// The kernel of `width` that keeps `tolerance` with the least oversampling, if there is one.
pub(crate) fn coarsest_kernel(
    width: usize,
    dimensions: usize,
    tolerance: f64,
) -> Option<KernelShape> {
    let kernel = |oversampling: f64| KernelShape {
        width,
        oversampling,
    };
    let suffices = |oversampling: f64| keeps(kernel(oversampling), dimensions, tolerance);
    let [mut low, mut high] = MEASURED_OVERSAMPLINGS;
    if suffices(low) {
        return Some(kernel(low));
    }
    if !suffices(high) {
        return None;
    }
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        if suffices(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    Some(kernel(high))
}
