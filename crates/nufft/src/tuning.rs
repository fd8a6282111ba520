//! The choice of oversampling and kernel width, by a cost model.
//!
//! Costs are nanoseconds on one AVX2 core. Only their ratios matter, and they take no account of the
//! threads, which must not change the result.

use crate::interpolate::UNSORTED_CELLS;
use crate::kernel::{KernelShape, MAX_WIDTH};
use crate::sort::MAX_LINE;

/// The range over which the kernel's error was measured.
pub(crate) const OVERSAMPLINGS: [f64; 12] = [
    1.25, 1.33, 1.42, 1.5, 1.62, 1.75, 2.0, 2.15, 2.3, 2.6, 3.0, 4.0,
];
/// The error of an FFT and the passes around it, relative to the sum of the inputs.
const ROUNDING: f64 = 8e-16;
/// First writing a cell of fresh memory, and reading it back by columns.
pub(crate) const PANEL_CELL_COST: f64 = 4.0;
pub(crate) const SORT_COST: f64 = 16.0;

/// The length of at least `least` whose FFT is quickest, and the cost of that FFT.
pub(crate) fn fast_size(least: f64) -> (f64, f64) {
    // rustfft is at its best on 4·2ᵃ·3ᵇ. A factor of 5 or 7 costs it about a fifth more.
    const ODD_PARTS: [(f64, f64); 12] = [
        (1.0, 1.0),
        (3.0, 1.0),
        (9.0, 1.0),
        (27.0, 1.0),
        (81.0, 1.05),
        (243.0, 1.1),
        (5.0, 1.15),
        (15.0, 1.15),
        (45.0, 1.15),
        (135.0, 1.2),
        (7.0, 1.2),
        (21.0, 1.2),
    ];
    let candidates = ODD_PARTS.iter().map(|(odd, penalty)| {
        let size = odd * (least / odd).log2().ceil().max(2.0).exp2();
        (size, size * (0.3 * penalty * size.log2() + 0.6))
    });
    candidates
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or_default()
}

/// The narrowest kernel whose error in `dimensions` is within `tolerance`, if there is one.
pub(crate) fn narrowest_kernel(
    oversampling: f64,
    dimensions: usize,
    tolerance: f64,
) -> Option<KernelShape> {
    let error = |shape: &KernelShape| {
        dimensions as f64 * shape.aliasing()
            + ROUNDING * shape.magnification().powi(dimensions as i32)
    };
    (2..=MAX_WIDTH)
        .map(|width| KernelShape {
            width,
            oversampling,
        })
        .find(|shape| error(shape) <= tolerance)
}

/// Spreading or interpolating one point.
pub(crate) fn point_cost(width: usize, dimensions: usize) -> f64 {
    let (vectors, lines) = (
        width.div_ceil(2) as f64,
        width.pow(dimensions as u32 - 1) as f64,
    );
    4.0 + 0.45 * vectors * lines + 0.04 * (dimensions * width * (width + 4)) as f64
}

/// A fine grid for a transform of type 1 or 2. Sizes are floating point, so that no request overflows them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning<const D: usize> {
    pub kernel: KernelShape,
    pub sizes: [f64; D],
    pub cost: f64,
    /// Working memory; beyond any limit if a line is too long to index.
    pub bytes: f64,
}

/// A transform of type 1 or 2, as far as its cost goes.
pub(crate) struct Workload<const D: usize> {
    pub modes: [f64; D],
    /// The share of the period that holds points, along each axis.
    pub coverage: [f64; D],
    pub points: usize,
    /// The contiguous axis of the modes, and the other.
    pub axes: (usize, usize),
}

impl<const D: usize> Workload<D> {
    /// The cheapest grid that keeps `tolerance`, if any does.
    pub fn tune(&self, tolerance: f64) -> Option<Tuning<D>> {
        let candidates = OVERSAMPLINGS
            .iter()
            .filter_map(|&oversampling| self.at(oversampling, tolerance));
        candidates.min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    fn at(&self, least_oversampling: f64, tolerance: f64) -> Option<Tuning<D>> {
        let ffts = self
            .modes
            .map(|modes| fast_size(least_oversampling * modes.max(1.0)));
        let oversampling = (0..D)
            .map(|axis| ffts[axis].0 / self.modes[axis])
            .fold(4.0, f64::min);
        let kernel = narrowest_kernel(oversampling, D, tolerance)?;
        let cells = |axis: usize| self.coverage[axis] * ffts[axis].0 + kernel.width as f64;
        let ((fast, slow), points) = (self.axes, self.points as f64);

        let (mut cost, mut stored) = (points * point_cost(kernel.width, D), 3.0 * ffts[slow].0);
        if D == 1 {
            cost += ffts[0].1 + PANEL_CELL_COST * ffts[0].0;
        } else {
            let panel = self.modes[slow] * cells(fast);
            cost += self.modes[slow] * ffts[fast].1
                + cells(fast) * ffts[slow].1
                + PANEL_CELL_COST * panel;
            // Either the points are sorted, or each share of them pulls the grid through the cache.
            cost += points * SORT_COST * (cells(0) * cells(D - 1) / UNSORTED_CELLS as f64).min(1.0);
            stored = panel + 128.0 * ffts[slow].0 + 16.0 * ffts[fast].0;
        }
        let fits = ffts.iter().all(|(size, _)| size + 64.0 < MAX_LINE as f64);
        let bytes = 16.0 * stored + 40.0 * points;
        Some(Tuning {
            kernel,
            sizes: ffts.map(|fft| fft.0),
            cost,
            bytes: if fits { bytes } else { bytes.max(1e20) },
        })
    }
}
