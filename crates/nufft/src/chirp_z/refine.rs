//! Rows that lie closer than their bandwidth needs are interpolated between fewer, as in a type 2 transform.
//!
//! All of a row shares one kernel, so this costs a few multiply-adds for each value, where an FFT costs dozens.

use std::f64::consts::TAU;
use std::ops::Range;

use arago_numerics::{
    Isa, MAX_LANES, Simd, Vector, complex_product, load_complex, store_complex, vectorize,
};
use num_complex::Complex64;

use super::{ChirpZAxis, ChirpZSizes};
use crate::kernel::{BATCH, Kernel, KernelShape, MAX_WIDTH};
use crate::placement::Placement;
use crate::tuning::{OVERSAMPLINGS, fast_size, narrowest_kernel};

/// Rows that are made together, and share each load.
pub(super) const ROWS: usize = 4;
/// The most coarse rows that those need, since they are less than one coarse row apart.
pub(super) const MOST_SOURCES: usize = MAX_WIDTH + ROWS;

/// A way to get the outputs of an axis from coarser ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Coarsening {
    kernel: KernelShape,
    pub sizes: ChirpZSizes,
}

impl Coarsening {
    /// Those that keep `tolerance`, for rows of `columns` values.
    pub fn all(fine: ChirpZSizes, columns: f64, tolerance: f64) -> impl Iterator<Item = Self> {
        OVERSAMPLINGS.iter().filter_map(move |least| {
            let period = fast_size(least * fine.inputs).0;
            let kernel = narrowest_kernel((period / fine.inputs).min(4.0), 1, tolerance)?;
            let outputs = fine.step.abs() * period * fine.outputs + kernel.width as f64 + 1.0;
            let sizes = ChirpZSizes {
                step: fine.step.signum() / period,
                outputs,
                ..fine
            };
            (outputs < fine.outputs && columns >= MAX_LANES as f64)
                .then_some(Self { kernel, sizes })
        })
    }

    /// The cost of one value.
    pub fn value_cost(&self) -> f64 {
        0.5 + 0.13 * self.kernel.width as f64
    }

    /// The axis that gives the coarse rows, and the step from those to the rows of `fine`.
    pub fn plan(&self, isa: Isa, fine: ChirpZAxis) -> (ChirpZAxis, Refinement) {
        let ChirpZAxis {
            mut before,
            step,
            after,
        } = fine;
        let (kernel, period) = (
            Kernel::new(self.kernel),
            self.sizes.step.abs().recip().round(),
        );
        let from_middle = |index: usize, count: usize| index as f64 - (count / 2) as f64;
        let corrections = kernel.corrections(before.len(), |index| {
            TAU * from_middle(index, before.len()) / period
        });
        before
            .iter_mut()
            .zip(corrections)
            .for_each(|(factor, correction)| *factor *= correction);

        let scale = step.abs() * period;
        let radius = (after.len() / 2) as f64;
        let placement = Placement::scaled(
            [scale, step.abs().mul_add(period, -scale)],
            radius,
            kernel.width,
        );
        let places: Vec<[f64; 1]> = (0..after.len())
            .map(|row| [from_middle(row, after.len())])
            .collect();
        let mut stencils = Vec::with_capacity(after.len().div_ceil(ROWS));
        for (places, factors) in places.chunks(BATCH).zip(after.chunks(BATCH)) {
            let (mut firsts, mut offsets, mut values) =
                ([0; BATCH], [0.0; BATCH], [[0.0; BATCH]; MAX_WIDTH]);
            vectorize!(isa, |simd| {
                placement.locate(simd, places, &mut firsts, &mut offsets);
                kernel.evaluate(simd, &offsets, &mut values);
            });
            for (start, factors) in (0..).step_by(ROWS).zip(factors.chunks(ROWS)) {
                let sources = firsts[start] as usize
                    ..firsts[start + factors.len() - 1] as usize + kernel.width;
                let mut stencil = Stencil {
                    sources,
                    weights: [[0.0; ROWS]; MOST_SOURCES],
                    factors: [Complex64::ZERO; ROWS],
                };
                for (row, &factor) in factors.iter().enumerate() {
                    let weights =
                        &mut stencil.weights[(firsts[start + row] - firsts[start]) as usize..];
                    (0..kernel.width)
                        .for_each(|cell| weights[cell][row] = values[cell][start + row]);
                    stencil.factors[row] = factor;
                }
                stencils.push(stencil);
            }
        }
        let coarse = ChirpZAxis::new(
            before,
            self.sizes.step,
            vec![Complex64::ONE; placement.window.len],
        );
        (
            coarse,
            Refinement {
                stencils,
                most_sources: kernel.width + ROWS,
            },
        )
    }
}

#[derive(Debug)]
pub(super) struct Refinement {
    /// One for every `ROWS` rows.
    pub stencils: Vec<Stencil>,
    pub most_sources: usize,
}

/// `out[row] = factors[row] · Σ weights[source][row] · coarse[source]`.
#[derive(Debug)]
pub(super) struct Stencil {
    pub sources: Range<usize>,
    weights: [[f64; ROWS]; MOST_SOURCES],
    factors: [Complex64; ROWS],
}

impl Stencil {
    /// Overwrites up to `ROWS` rows of `columns` values.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        coarse: &[&[Complex64]],
        out: &mut [Complex64],
        columns: usize,
    ) {
        let count = out.len() / columns;
        for column in (0..columns).step_by(S::LANES) {
            // The last vectors overlap those before them.
            let (column, mut sums) = (column.min(columns - S::LANES), [[simd.splat(0.0); 2]; ROWS]);
            for (source, weights) in coarse.iter().zip(&self.weights) {
                let values = load_complex(simd, &source[column..column + S::LANES]);
                for (sums, &weight) in sums.iter_mut().zip(weights) {
                    for (sum, value) in sums.iter_mut().zip(values) {
                        *sum = value.mul_add(simd.splat(weight), *sum);
                    }
                }
            }
            for (row, (sums, &factor)) in sums.into_iter().zip(&self.factors).enumerate() {
                if row < count {
                    let values = complex_product(sums, [simd.splat_complex(factor); 2]);
                    store_complex::<S>(values, &mut out[row * columns + column..]);
                }
            }
        }
    }
}
