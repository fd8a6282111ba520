//! Where points fall on the fine grid.

use std::borrow::Cow;
use std::f64::consts::TAU;

use arago_numerics::{Simd, Vector};
use rayon::prelude::*;

use crate::error::{Error, check_finite};
use crate::kernel::BATCH;
use crate::points::{Bounds, Points};

/// What `TAU` lacks of 2π.
const TAU_REMAINDER: f64 = 2.449_293_598_294_706_4e-16;
/// Angles beyond this are folded ahead of time, so that a cell number always keeps its fraction.
const LARGEST_ANGLE: f64 = 1e4;

/// The points of a type 1 or 2 transform: the angles `(points[j] − origin) · scale`.
pub(crate) struct Angles<'a, const D: usize> {
    pub points: Cow<'a, [[f64; D]]>,
    origin: [f64; D],
    scale: [f64; D],
    bounds: Bounds<D>,
}

impl<'a, const D: usize> Angles<'a, D> {
    pub fn new(
        Points { points, bounds }: Points<'a, D>,
        origin: [f64; D],
        scale: [f64; D],
    ) -> Result<Self, Error> {
        check_finite("origin", &origin, 1).and(check_finite("scale", &scale, 1))?;
        let angles = Self {
            points,
            origin,
            scale,
            bounds,
        };
        if angles.points.is_empty() {
            return Ok(Self {
                origin: [0.0; D],
                scale: [1.0; D],
                ..angles
            });
        }
        if (0..D).all(|axis| {
            angles
                .range(axis)
                .iter()
                .all(|angle| angle.abs() <= LARGEST_ANGLE)
        }) {
            return Ok(angles);
        }
        let fold = |angle: f64| {
            if angle.abs() <= TAU / 2.0 {
                angle
            } else {
                angle.sin().atan2(angle.cos())
            }
        };
        let fold_point = |point: &[f64; D]| {
            std::array::from_fn(|axis| fold((point[axis] - origin[axis]) * scale[axis]))
        };
        let folded: Vec<[f64; D]> = angles.points.par_iter().map(fold_point).collect();
        Self::new(Points::new(folded)?, [0.0; D], [1.0; D])
    }

    fn range(&self, axis: usize) -> [f64; 2] {
        let [a, b] = self.bounds[axis].map(|x| (x - self.origin[axis]) * self.scale[axis]);
        [a.min(b), a.max(b)]
    }

    /// The share of the period that the points cover along each axis.
    pub fn coverage(&self) -> [f64; D] {
        std::array::from_fn(|axis| self.range(axis))
            .map(|[low, high]| ((high - low) / TAU).min(1.0))
    }

    /// Places the points along `axis` on a periodic grid of `size` cells.
    pub fn placement(&self, axis: usize, size: usize, width: usize) -> Placement {
        let size = size as f64;
        // Cells per radian, to twice the usual precision: else a mode k would be off by k roundings.
        let density = size / TAU;
        let density_error = (density.mul_add(-TAU, size) - density * TAU_REMAINDER) / TAU;
        let scale = self.scale[axis] * density;
        let scale_error =
            self.scale[axis].mul_add(density, -scale) + self.scale[axis] * density_error;

        let [low, high] = self.range(axis).map(|angle| angle * density);
        let (period, [low, high]) = if high - low > size {
            (size, [-size / 2.0, size / 2.0])
        } else {
            (0.0, [low, high])
        };
        let window = Window::around(low, high, width);
        Placement {
            axis,
            origin: self.origin[axis],
            scale: [scale, scale_error],
            period,
            width,
            window,
        }
    }
}

/// The run of cells that the kernels of all points cover. It may be longer than the period.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub first: i64,
    pub len: usize,
}

impl Window {
    fn around(low: f64, high: f64, width: usize) -> Self {
        let reach = width as f64 / 2.0 + 0.01;
        let (first, last) = ((low - reach).ceil(), (high + reach).floor());
        Self {
            first: first as i64,
            len: (last - first) as usize + 1,
        }
    }
}

/// The map from one coordinate to cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    axis: usize,
    origin: f64,
    /// Cells per unit, and the rounding error of that.
    scale: [f64; 2],
    /// Zero if nothing needs folding.
    period: f64,
    width: usize,
    pub window: Window,
}

impl Placement {
    /// Places coordinates within `radius` of `origin` on a grid without period, whose middle cell lies at `origin`.
    pub fn centered(axis: usize, origin: f64, radius: f64, spacing: f64, width: usize) -> Self {
        let scale = spacing.recip();
        Self {
            axis,
            origin,
            ..Self::scaled([scale, scale.mul_add(-spacing, 1.0) * scale], radius, width)
        }
    }

    /// Likewise about zero on a line, at `scale[0] + scale[1]` cells per unit.
    pub fn scaled(scale: [f64; 2], radius: f64, width: usize) -> Self {
        let window = Window::around(-radius * scale[0], radius * scale[0], width);
        Self {
            axis: 0,
            origin: 0.0,
            scale,
            period: 0.0,
            width,
            window,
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
        let (scale, scale_error) = (simd.splat(self.scale[0]), simd.splat(self.scale[1]));
        let (period, middle) = (
            simd.splat(self.period),
            simd.splat((self.width - 1) as f64 / 2.0),
        );
        let per_period = simd.splat(self.period.recip());
        // Adding this leaves an integer in the low bits.
        let to_bits = simd.splat((3u64 << 51) as f64 - self.window.first as f64);
        let mut firsts = [0.0; BATCH];
        let outputs = offsets
            .chunks_exact_mut(S::LANES)
            .zip(firsts.chunks_exact_mut(S::LANES));
        for (points, (offsets, firsts)) in points
            .as_flattened()
            .chunks_exact(D * S::LANES)
            .zip(outputs)
        {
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
            let first = simd.round(position - middle);
            let half_offset = ((first + middle) - position) - error;
            (half_offset + half_offset).store(offsets);
            (first + to_bits).store(firsts);
        }
        for (cell, first) in cells.iter_mut().zip(firsts) {
            *cell = first.to_bits() as u32;
        }
    }
}

/// The fine grid as lines of cells. In 1D there is one line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub along: Placement,
    pub across: Option<Placement>,
}

impl Layout {
    pub fn lines(&self) -> usize {
        self.across.map_or(1, |across| across.window.len)
    }

    /// The lines that one kernel covers.
    pub fn height(&self) -> usize {
        self.across.map_or(1, |across| across.width)
    }
}
