//! A fast type 3 transform: spread onto a grid, take that grid as the modes of a type 2, and
//! correct.
//!
//! The grid is smallest for points and frequencies that are centred on zero. With their centres at
//! `x₀` and `s₀`,
//!
//! `s·x = s₀·(x − x₀) + (s − s₀)·(x − x₀) + s·x₀`,
//!
//! which is a phase before, the centred transform, and a phase after.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::Range;

use arago_numerics::{
    Buffer, Cancellation, Cancelled, Isa, multiply, multiply_into, rotate, vectorize,
};
use bytemuck::Pod;
use num_complex::Complex64;
use rayon::prelude::*;

use super::tuning::{Extent, OuterGrid};
use crate::angles::Angles;
use crate::error::Error;
use crate::kernel::{BATCH, Kernel};
use crate::options::Nufft;
use crate::placement::{Layout, Placement, Scale};
use crate::points::Points;
use crate::spread::Spreader;
use crate::transpose::TransposeBuffer;
use crate::type2::Type2;

/// Points or frequencies that a thread takes at a time.
const SHARE: usize = 128 * BATCH;

#[derive(Debug)]
pub(super) struct FastSum<const D: usize> {
    isa: Isa,
    /// One for each point, unless all are 1.
    phases_before: Option<Buffer<Complex64>>,
    spreader: Spreader,
    inner: Type2<'static, D>,
    /// The outer kernel's correction at each frequency.
    corrections: Buffer<f64>,
    /// One for each frequency, unless all are 1.
    phases_after: Option<Buffer<Complex64>>,
}

impl<const D: usize> FastSum<D> {
    pub fn new(
        options: &Nufft,
        grid: &OuterGrid<D>,
        points: &Points<D>,
        frequencies: &Points<D>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let isa = options.isa;
        let spacings = grid.spacings;
        let kernel = Kernel::new(grid.kernel);
        let Extent { center, radii } = Extent::of(points);
        let carrier = Extent::of(frequencies).center;
        let placements: [Placement; D] = from_fn(|axis| {
            let scale = Scale::reciprocal(spacings[axis]);
            Placement::centered(axis, center[axis], scale, radii[axis], kernel.width)
        });

        let corrections = fill_by_shares(frequencies.count(), cancellation, |first, out| {
            let frequencies = &frequencies.points[first..][..out.len()];
            vectorize!(isa, |_simd| correct(
                &kernel,
                frequencies,
                carrier,
                spacings,
                out
            ));
        })?;

        // The inner transform's points are the centred frequencies, in radians per cell.
        let angles = Angles::new(frequencies.borrowed(), carrier, spacings, cancellation)?;
        let modes = placements.map(|placement| placement.window.len);
        let inner_options = Nufft {
            tolerance: grid.inner_tolerance,
            // The outer grid's estimate has counted its memory.
            memory_limit: f64::MAX,
            ..*options
        };
        let inner = Type2::new(&inner_options, angles, modes, cancellation)?.into_owned()?;

        // Each line of the outer grid is then a line of the inner modes.
        let axes = options.mode_axes::<D>();
        let layout = Layout {
            along: placements[axes.fast],
            across: (D == 2).then_some(placements[axes.slow]),
        };
        Ok(Self {
            isa,
            phases_before: phases(options, &points.points, center, carrier, cancellation)?,
            spreader: Spreader::new(isa, kernel, layout, &points.points, cancellation)?,
            inner,
            corrections,
            phases_after: phases(options, &frequencies.points, [0.0; D], center, cancellation)?,
        })
    }

    pub fn execute(
        &self,
        strengths: &[Complex64],
        sums: &mut [Complex64],
        cancellation: &Cancellation,
    ) -> Result<(), Error> {
        let rotated;
        let strengths = match &self.phases_before {
            None => strengths,
            Some(phases) => {
                rotated = fill_by_shares(strengths.len(), cancellation, |first, out| {
                    let strengths = &strengths[first..];
                    let phases = &phases[first..];
                    vectorize!(self.isa, |simd| multiply_into(simd, out, strengths, phases));
                })?;
                &rotated
            }
        };
        let line_len = self.spreader.cells_per_line();
        let mut outer_grid = TransposeBuffer::zeroed(self.spreader.lines(), line_len)?;
        self.spreader.spread(
            strengths,
            line_len,
            &mut outer_grid,
            || Ok(()),
            |(), line, row| row[..line_len].copy_from_slice(&line[..line_len]),
        )?;
        let source = |lines: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
            for line in lines {
                sink(outer_grid.row(line));
            }
        };
        let finish = |first: usize, sums: &mut [Complex64]| self.finish(first, sums);
        self.inner.execute_from(source, sums, finish)
    }

    /// Applies the corrections and the phases to the sums from index `first` on.
    fn finish(&self, first: usize, sums: &mut [Complex64]) {
        for (sum, correction) in sums.iter_mut().zip(&self.corrections[first..]) {
            *sum *= correction;
        }
        if let Some(phases) = &self.phases_after {
            vectorize!(self.isa, |simd| multiply(simd, sums, &phases[first..]));
        }
    }
}

/// An array of `len` values, each share of which is set by `fill(first_index, share)`.
fn fill_by_shares<T: Pod + Send>(
    len: usize,
    cancellation: &Cancellation,
    fill: impl Fn(usize, &mut [T]) + Sync,
) -> Result<Buffer<T>, Error> {
    let mut values = Buffer::try_zeroed(len)?;
    let shares = values.par_chunks_mut(SHARE).enumerate();
    shares.try_for_each(|(number, share)| {
        cancellation.check()?;
        fill(number * SHARE, share);
        Ok::<_, Cancelled>(())
    })?;
    Ok(values)
}

/// One over the kernel's transform at each frequency less the carrier.
#[inline(always)]
fn correct<const D: usize>(
    kernel: &Kernel,
    frequencies: &[[f64; D]],
    carrier: [f64; D],
    spacings: [f64; D],
    out: &mut [f64],
) {
    for (frequencies, out) in frequencies.chunks(BATCH).zip(out.chunks_mut(BATCH)) {
        let mut angles = [0.0; BATCH];
        let mut factors = [1.0; BATCH];
        for axis in 0..D {
            for (angle, frequency) in angles.iter_mut().zip(frequencies) {
                *angle = (frequency[axis] - carrier[axis]) * spacings[axis];
            }
            kernel.correct(&angles, &mut factors);
        }
        out.copy_from_slice(&factors[..out.len()]);
    }
}

/// `exp(±i (point − origin)·slope)` at each point, unless that is 1 everywhere.
fn phases<const D: usize>(
    options: &Nufft,
    points: &[[f64; D]],
    origin: [f64; D],
    slope: [f64; D],
    cancellation: &Cancellation,
) -> Result<Option<Buffer<Complex64>>, Error> {
    if slope == [0.0; D] {
        return Ok(None);
    }
    let sign = options.sign.value();
    let phases = fill_by_shares(points.len(), cancellation, |first, out| {
        let points = &points[first..][..out.len()];
        let turns = move |j: usize| {
            let terms = (0..D).map(|axis| (points[j][axis] - origin[axis]) * slope[axis]);
            sign * (terms.sum::<f64>() / TAU)
        };
        out.fill(Complex64::ONE);
        vectorize!(options.isa, |simd| rotate(simd, out, Complex64::ONE, turns));
    })?;
    Ok(Some(phases))
}
