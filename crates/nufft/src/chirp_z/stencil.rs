//! The inner loops of interpolation. A *stencil* makes a few consecutive fine outputs from the
//! coarse ones near them, which are its *sources*.

use std::ops::Range;

use arago_numerics::{
    OutOfMemory, Simd, Vector, complex_product, load_complex, multiply, store_complex,
    try_with_capacity,
};
use bytemuck::cast_slice_mut;
use num_complex::Complex64;

use crate::kernel::MAX_WIDTH;
use crate::transpose::GROUP;

/// Fine outputs that are made together, and share each load.
pub(super) const STENCIL_OUTPUTS: usize = 4;
/// The most sources that those need, since they are less than one coarse output apart.
pub(super) const MOST_SOURCES: usize = MAX_WIDTH + STENCIL_OUTPUTS;

/// The step from the coarse outputs of an axis to the fine ones:
/// `fine[k] = factors[k] · Σ weights[source][k] · coarse[source]`.
#[derive(Debug)]
pub(super) struct Refinement {
    kernel_width: usize,
    stencils: Vec<Stencil>,
    /// For each source of each stencil in turn.
    weights: Vec<[f64; STENCIL_OUTPUTS]>,
    factors: Vec<Complex64>,
}

#[derive(Debug)]
struct Stencil {
    sources: Range<usize>,
    /// The index of its first source's weights.
    first_weights: usize,
}

impl Refinement {
    /// One with no stencils yet, for fine outputs that have these `factors`.
    pub fn with_room(factors: Vec<Complex64>, kernel_width: usize) -> Result<Self, OutOfMemory> {
        let count = factors.len().div_ceil(STENCIL_OUTPUTS);
        Ok(Self {
            kernel_width,
            stencils: try_with_capacity(count)?,
            weights: try_with_capacity(count * (kernel_width + STENCIL_OUTPUTS))?,
            factors,
        })
    }

    /// Adds the next stencil. The kernel of each of its outputs begins at the coarse output
    /// `firsts[output]`, and has the values `kernel(output, cell)`.
    pub fn push(&mut self, firsts: &[u32], kernel: impl Fn(usize, usize) -> f64) {
        let sources = firsts[0] as usize..firsts[firsts.len() - 1] as usize + self.kernel_width;
        let first_weights = self.weights.len();
        self.weights
            .resize(first_weights + sources.len(), [0.0; STENCIL_OUTPUTS]);
        for (output, &first) in firsts.iter().enumerate() {
            let shift = first as usize - sources.start;
            let under_kernel = &mut self.weights[first_weights + shift..][..self.kernel_width];
            for (cell, weights) in under_kernel.iter_mut().enumerate() {
                weights[output] = kernel(output, cell);
            }
        }
        self.stencils.push(Stencil {
            sources,
            first_weights,
        });
    }

    /// The number of fine outputs.
    pub fn outputs(&self) -> usize {
        self.factors.len()
    }

    /// The most sources of any stencil.
    pub fn most_sources(&self) -> usize {
        let counts = self.stencils.iter().map(|stencil| stencil.sources.len());
        counts.max().unwrap_or(0)
    }

    /// The sources of stencil `number`.
    pub fn sources(&self, number: usize) -> Range<usize> {
        self.stencils[number].sources.clone()
    }

    #[inline(always)]
    fn weights_of(&self, stencil: &Stencil) -> &[[f64; STENCIL_OUTPUTS]] {
        &self.weights[stencil.first_weights..][..stencil.sources.len()]
    }

    /// Applies stencil `number` where each output is a row of `columns` values. `coarse` holds the
    /// rows of its sources.
    #[inline(always)]
    pub fn between_rows<S: Simd>(
        &self,
        simd: S,
        number: usize,
        coarse: &[&[Complex64]],
        out: &mut [Complex64],
        columns: usize,
    ) {
        let weights = self.weights_of(&self.stencils[number]);
        let row_count = out.len() / columns;
        let mut factors = [Complex64::ZERO; STENCIL_OUTPUTS];
        factors[..row_count]
            .copy_from_slice(&self.factors[number * STENCIL_OUTPUTS..][..row_count]);
        for column in (0..columns).step_by(S::LANES) {
            // The last vectors overlap those before them.
            let column = column.min(columns - S::LANES);
            let mut sums = [[simd.splat(0.0); 2]; STENCIL_OUTPUTS];
            for (source, weights) in coarse.iter().zip(weights) {
                let values = load_complex(simd, &source[column..column + S::LANES]);
                for (sums, &weight) in sums.iter_mut().zip(weights) {
                    for (sum, value) in sums.iter_mut().zip(values) {
                        *sum = value.mul_add(simd.splat(weight), *sum);
                    }
                }
            }
            // A loop of fixed length keeps the sums in registers.
            for (row, (sums, &factor)) in sums.into_iter().zip(&factors).enumerate() {
                if row < row_count {
                    let values = complex_product(sums, [simd.splat_complex(factor); 2]);
                    store_complex::<S>(values, &mut out[row * columns + column..]);
                }
            }
        }
    }

    /// Applies every stencil along each of `GROUP` lines. Empty ones of `fine` are skipped.
    #[inline(always)]
    pub fn along_lines<S: Simd>(
        &self,
        simd: S,
        coarse: [&[Complex64]; GROUP],
        mut fine: [&mut [Complex64]; GROUP],
    ) {
        let count = self.outputs();
        let (whole, short) = self.stencils.split_at(count / STENCIL_OUTPUTS);
        for (number, stencil) in whole.iter().enumerate() {
            let sums = self.sums_along(simd, stencil, coarse);
            for (line, sums) in fine.iter_mut().zip(sums) {
                if let Some(outputs) = line.as_chunks_mut().0.get_mut(number) {
                    *outputs = sums;
                }
            }
        }
        let first = whole.len() * STENCIL_OUTPUTS;
        for stencil in short {
            let sums = self.sums_along(simd, stencil, coarse);
            for (line, sums) in fine.iter_mut().zip(sums) {
                if let Some(outputs) = line.get_mut(first..count) {
                    outputs.copy_from_slice(&sums[..count - first]);
                }
            }
        }
        for line in fine {
            if !line.is_empty() {
                multiply(simd, &mut line[..count], &self.factors);
            }
        }
    }

    /// One stencil's outputs before their factors, as `[line][output]`.
    #[inline(always)]
    fn sums_along<S: Simd>(
        &self,
        simd: S,
        stencil: &Stencil,
        coarse: [&[Complex64]; GROUP],
    ) -> [[Complex64; STENCIL_OUTPUTS]; GROUP] {
        let weights = self.weights_of(stencil);
        // Slices as long as the weights spare the loop its bounds checks.
        let mut sources = coarse;
        for line in &mut sources {
            *line = &line[stencil.sources.start..][..weights.len()];
        }
        let outputs_per_vector = S::LANES / 2;
        let vectors = STENCIL_OUTPUTS / outputs_per_vector;
        let mut sums = [[simd.splat(0.0); STENCIL_OUTPUTS]; GROUP];
        for source in 0..weights.len() {
            for (sums, line) in sums.iter_mut().zip(sources) {
                let value = simd.splat_complex(line[source]);
                for (v, sum) in sums[..vectors].iter_mut().enumerate() {
                    let weight = simd.load_doubled(&weights[source][v * outputs_per_vector..], 1);
                    *sum = value.mul_add(weight, *sum);
                }
            }
        }
        let mut outputs = [[Complex64::ZERO; STENCIL_OUTPUTS]; GROUP];
        for (outputs, sums) in outputs.iter_mut().zip(sums) {
            let numbers: &mut [f64] = cast_slice_mut(outputs);
            for (to, sum) in numbers.chunks_exact_mut(S::LANES).zip(sums) {
                sum.store(to);
            }
        }
        outputs
    }
}
