//! Where points fall on the fine grid.
//!
//! A kernel covers the `width` cells nearest to its point. So a point comes down to the first of
//! those cells, and to an *offset*: how far their middle lies beyond the point, in half cells.
//!
//! ```text
//!        first       middle
//!          ↓           ↓
//!          ●       ●     x ●       ●        width 4, offset −0.5
//!                        ↑
//!                      point
//! ```

use arago_numerics::{Simd, Vector};

use crate::kernel::BATCH;

/// The cells by which a window exceeds the kernels' reach, so that no rounding puts one outside.
const WINDOW_MARGIN: f64 = 0.01;
/// 1.5·2⁵². Adding it to a small integer leaves that integer in the low bits of the sum.
const INTEGER_TO_BITS: f64 = (3u64 << 51) as f64;

/// Cells per unit of a coordinate, to twice the usual precision: `value + error`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub value: f64,
    pub error: f64,
}

impl Scale {
    /// `a·b`.
    pub fn product(a: f64, b: f64) -> Self {
        let value = a * b;
        let error = a.mul_add(b, -value);
        Self { value, error }
    }

    /// `1/spacing`.
    pub fn reciprocal(spacing: f64) -> Self {
        let value = spacing.recip();
        let error = value.mul_add(-spacing, 1.0) * value;
        Self { value, error }
    }
}

/// The run of cells that the kernels of all points cover. It may be longer than the period.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub first: i64,
    pub len: usize,
}

impl Window {
    fn around([low, high]: [f64; 2], width: usize) -> Self {
        let reach = width as f64 / 2.0 + WINDOW_MARGIN;
        let first = (low - reach).ceil();
        let last = (high + reach).floor();
        Self {
            first: first as i64,
            len: (last - first) as usize + 1,
        }
    }
}

/// The map from one coordinate to cells. Cell 0 lies at `origin`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    axis: usize,
    origin: f64,
    scale: Scale,
    /// In cells; zero if nothing needs folding.
    period: f64,
    width: usize,
    pub window: Window,
}

impl Placement {
    /// For points that fall between the two positions of `range`, in cells.
    pub fn between(axis: usize, origin: f64, scale: Scale, range: [f64; 2], width: usize) -> Self {
        Self {
            axis,
            origin,
            scale,
            period: 0.0,
            width,
            window: Window::around(range, width),
        }
    }

    /// For coordinates within `radius` of `origin`, which becomes the middle of the window.
    pub fn centered(axis: usize, origin: f64, scale: Scale, radius: f64, width: usize) -> Self {
        let reach = radius * scale.value;
        Self::between(axis, origin, scale, [-reach, reach], width)
    }

    /// For points that fall anywhere, and are folded into the period around cell 0.
    pub fn periodic(axis: usize, origin: f64, scale: Scale, period: f64, width: usize) -> Self {
        let reach = period / 2.0;
        Self {
            period,
            ..Self::between(axis, origin, scale, [-reach, reach], width)
        }
    }

    /// Finds, for up to `BATCH` points, the first cell of each kernel in the window, and the offset
    /// in `[−1, 1]` at which to evaluate it.
    #[inline(always)]
    pub fn locate<S: Simd, const D: usize>(
        &self,
        simd: S,
        points: &[[f64; D]],
        cells: &mut [u32; BATCH],
        offsets: &mut [f64; BATCH],
    ) {
        let mut padded;
        let points = if let Ok(whole) = <&[_; BATCH]>::try_from(points) {
            whole
        } else {
            padded = [[self.origin; D]; BATCH];
            padded[..points.len()].copy_from_slice(points);
            &padded
        };
        let scale = simd.splat(self.scale.value);
        let scale_error = simd.splat(self.scale.error);
        let period = simd.splat(self.period);
        let to_middle = simd.splat((self.width - 1) as f64 / 2.0);
        let per_period = simd.splat(self.period.recip());
        let to_bits = simd.splat(INTEGER_TO_BITS - self.window.first as f64);

        let mut firsts = [0.0; BATCH];
        let inputs = points.as_flattened().chunks_exact(D * S::LANES);
        let outputs = offsets
            .chunks_exact_mut(S::LANES)
            .zip(firsts.chunks_exact_mut(S::LANES));
        for (points, (offsets, firsts)) in inputs.zip(outputs) {
            let mut coordinate = simd.load(points);
            if D == 2 {
                let [x, y] = coordinate.deinterleave(simd.load(&points[S::LANES..]));
                coordinate = if self.axis == 0 { x } else { y };
            }
            coordinate = coordinate - simd.splat(self.origin);
            let unfolded = coordinate * scale;
            let error = coordinate.mul_add(scale_error, coordinate.product_error(scale));
            let position = if self.period > 0.0 {
                unfolded - simd.round(unfolded * per_period) * period
            } else {
                unfolded
            };
            let first = simd.round(position - to_middle);
            // The large numbers cancel first, so that the small error still counts.
            let half_offset = ((first + to_middle) - position) - error;
            (half_offset + half_offset).store(offsets);
            (first + to_bits).store(firsts);
        }
        for (cell, first) in cells.iter_mut().zip(firsts) {
            *cell = first.to_bits() as u32;
        }
    }
}

/// The fine grid as lines of cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub along: Placement,
    /// `None` in 1D, where there is one line.
    pub across: Option<Placement>,
}

impl Layout {
    pub fn lines(&self) -> usize {
        self.across.map_or(1, |across| across.window.len)
    }

    /// The cells of a line that kernels may cover.
    pub fn cells_per_line(&self) -> usize {
        self.along.window.len
    }

    /// The lines that one kernel covers.
    pub fn kernel_height(&self) -> usize {
        self.across.map_or(1, |across| across.width)
    }
}
