//! The choice of oversampling and kernel width, by a cost model.
//!
//! More oversampling makes the FFTs longer and the kernel narrower, so the best depends on how many
//! points there are for each mode.
//!
//! Costs are nanoseconds on one AVX2 core, and their constants are tuned to timings. Only their
//! ratios matter, and they take no account of the threads, which must not change the result.

use crate::fft::FftSize;
use crate::interpolate::UNSORTED_CELLS;
use crate::kernel::{KernelShape, MAX_WIDTH};
use crate::options::ModeAxes;
use crate::sort::MAX_LINE;

/// The oversamplings that are tried. They span the range over which the kernel's error was
/// measured.
pub(crate) const OVERSAMPLINGS: [f64; 12] = [
    1.25,
    1.33,
    1.42,
    1.5,
    1.62,
    1.75,
    2.0,
    2.15,
    2.3,
    2.6,
    3.0,
    MOST_OVERSAMPLING,
];
/// A grid that is finer still gets the kernel of this one.
pub(crate) const MOST_OVERSAMPLING: f64 = 4.0;
/// The error of an FFT and the passes around it, relative to the sum of the inputs.
const ROUNDING: f64 = 8e-16;

/// First writing a cell of the transpose buffer, which is fresh memory, and reading it back.
pub(crate) const TRANSPOSE_COST: f64 = 4.0;
/// Sorting one point.
pub(crate) const SORT_COST: f64 = 16.0;
/// Fetching and placing one point, whatever its kernel.
const POINT_COST: f64 = 4.0;
/// One vector of two cells under a kernel.
const VECTOR_COST: f64 = 0.45;
/// One term of the polynomial of one cell, of which there are taken to be four more than the width.
const POLYNOMIAL_TERM_COST: f64 = 0.04;

pub(crate) const COMPLEX_BYTES: f64 = 16.0;
/// A point's sorted record, of 24 bytes, and its value.
const POINT_BYTES: f64 = 40.0;
/// An allowance for the working arrays of a 1D transform, in lines.
const LINES_IN_1D: f64 = 3.0;
/// Allowances for those of a 2D transform: strips along the grid's lines, and groups across them.
const LINES_ALONG: f64 = 128.0;
const LINES_ACROSS: f64 = 16.0;
/// More cells than the kernels and the padding add to a period.
const LINE_MARGIN: f64 = 64.0;
/// More than any memory limit, since that is a `u64`.
const IMPOSSIBLE_BYTES: f64 = 1e20;

/// The narrowest kernel whose error in `dimensions` is within `tolerance`, if there is one.
pub(crate) fn narrowest_kernel(
    oversampling: f64,
    dimensions: usize,
    tolerance: f64,
) -> Option<KernelShape> {
    let keeps_tolerance = |shape: &KernelShape| {
        let aliasing = dimensions as f64 * shape.aliasing();
        let rounding = ROUNDING * shape.magnification().powi(dimensions as i32);
        aliasing + rounding <= tolerance
    };
    (2..=MAX_WIDTH)
        .map(|width| KernelShape {
            width,
            oversampling,
        })
        .find(keeps_tolerance)
}

/// Spreading or interpolating one point.
pub(crate) fn point_cost(width: usize, dimensions: usize) -> f64 {
    let vectors = width.div_ceil(2) as f64;
    let lines = width.pow(dimensions as u32 - 1) as f64;
    let terms = (dimensions * width * (width + 4)) as f64;
    POINT_COST + VECTOR_COST * vectors * lines + POLYNOMIAL_TERM_COST * terms
}

/// A fine grid for a transform of type 1 or 2. Sizes are floating point, so that no request
/// overflows them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning<const D: usize> {
    pub kernel: KernelShape,
    /// The length of the FFT along each axis.
    pub periods: [f64; D],
    pub cost: f64,
    /// Working memory; beyond any limit if a line is too long to index.
    pub bytes: f64,
}

/// A transform of type 1 or 2, as far as its cost goes.
pub(crate) struct Workload<const D: usize> {
    pub modes: [f64; D],
    /// The fraction of the period that holds points, along each axis.
    pub coverage: [f64; D],
    pub points: usize,
    pub axes: ModeAxes,
}

impl<const D: usize> Workload<D> {
    pub fn mode_count(&self) -> f64 {
        self.modes.iter().product()
    }

    /// The cheapest grid that keeps `tolerance`, if any does.
    pub fn tune(&self, tolerance: f64) -> Option<Tuning<D>> {
        OVERSAMPLINGS
            .iter()
            .filter_map(|&least| self.oversampled(least, tolerance))
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// The grid that is oversampled by at least `least`, if a kernel keeps `tolerance` on it.
    fn oversampled(&self, least: f64, tolerance: f64) -> Option<Tuning<D>> {
        let ffts = self
            .modes
            .map(|modes| FftSize::quickest(least * modes.max(1.0)));
        // Quick lengths are rounded up, and the axes share the kernel of the less oversampled.
        let oversampling = (0..D)
            .map(|axis| ffts[axis].len / self.modes[axis])
            .fold(MOST_OVERSAMPLING, f64::min);
        let kernel = narrowest_kernel(oversampling, D, tolerance)?;

        let points = self.points as f64;
        let mut cost = points * point_cost(kernel.width, D);
        let stored_cells = if D == 1 {
            cost += ffts[0].cost + TRANSPOSE_COST * ffts[0].len;
            LINES_IN_1D * ffts[0].len
        } else {
            let ModeAxes { fast, slow } = self.axes;
            let window = |axis: usize| self.coverage[axis] * ffts[axis].len + kernel.width as f64;
            let transposed_cells = self.modes[slow] * window(fast);
            let fft_cost = self.modes[slow] * ffts[fast].cost + window(fast) * ffts[slow].cost;
            cost += fft_cost + TRANSPOSE_COST * transposed_cells;
            // Either the points are sorted, or each share of them pulls the grid through the cache.
            let grid_cells = window(fast) * window(slow);
            cost += points * SORT_COST * (grid_cells / UNSORTED_CELLS as f64).min(1.0);
            transposed_cells + LINES_ALONG * ffts[slow].len + LINES_ACROSS * ffts[fast].len
        };

        let bytes = COMPLEX_BYTES * stored_cells + POINT_BYTES * points;
        let fits = ffts
            .iter()
            .all(|fft| fft.len + LINE_MARGIN < MAX_LINE as f64);
        Some(Tuning {
            kernel,
            periods: ffts.map(|fft| fft.len),
            cost,
            bytes: if fits {
                bytes
            } else {
                bytes.max(IMPOSSIBLE_BYTES)
            },
        })
    }
}
