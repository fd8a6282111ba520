//! Type 3: spread onto a grid, take that grid as the modes of a type 2, and correct.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use arago_numerics::{Buffer, Cancellation, Isa, multiply, multiply_into, rotate, vectorize};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::error::{check_input, check_length};
use crate::kernel::{BATCH, Kernel, KernelShape};
use crate::placement::{Angles, Layout, Placement};
use crate::points::{Bounds, Points};
use crate::spread::Spreader;
use crate::tuning::{OVERSAMPLINGS, SORT_COST, Workload, narrowest_kernel, point_cost};
use crate::{Error, Nufft, Type2};

/// One term of the direct sum, in the units of the cost model.
const TERM_COST: f64 = 25.0;
/// What any fast plan costs, however small.
const FIXED_COST: f64 = 1e5;
/// The most terms that stand in for a grid too large for the memory: some seconds' worth.
const MOST_TERMS: f64 = 1e9;
const SHARE: usize = 128 * BATCH;

/// A plan for `f[k] = Σⱼ c[j]·exp(±i s[k]·x[j])`, made by [`Nufft::type3`].
#[derive(Debug)]
pub struct Type3<const D: usize> {
    point_count: usize,
    frequency_count: usize,
    method: Method<D>,
    pub(crate) cancellation: Cancellation,
}

#[derive(Debug)]
enum Method<const D: usize> {
    Direct {
        sign: f64,
        points: Vec<[f64; D]>,
        frequencies: Vec<[f64; D]>,
    },
    Fast(Box<Fast<D>>),
}

/// With both sets centred, `s·x = s₀·(x − x₀) + (s − s₀)·(x − x₀) + s·x₀`: a phase before, the transform, a phase after.
#[derive(Debug)]
struct Fast<const D: usize> {
    isa: Isa,
    phases_before: Option<Buffer<Complex64>>,
    spreader: Spreader,
    inner: Type2<'static, D>,
    corrections: Buffer<f64>,
    phases_after: Option<Buffer<Complex64>>,
}

/// A centre and a radius along each axis. A centre near zero becomes zero, which saves its phase.
fn extent<const D: usize>(bounds: Bounds<D>) -> ([f64; D], [f64; D]) {
    let centers = bounds.map(|[low, high]| (low / 2.0 + high / 2.0, high / 2.0 - low / 2.0));
    let centers = centers.map(|(center, radius)| {
        if center.abs() < 0.02 * radius {
            0.0
        } else {
            center
        }
    });
    (
        centers,
        from_fn(|axis| (bounds[axis][1] - centers[axis]).max(centers[axis] - bounds[axis][0])),
    )
}

/// The outer kernel and grid, and what is left of the tolerance for the type 2.
struct Choice<const D: usize> {
    kernel: KernelShape,
    spacings: [f64; D],
    inner_tolerance: f64,
    cost: f64,
    bytes: f64,
}

impl<const D: usize> Choice<D> {
    fn new(
        options: &Nufft,
        oversampling: f64,
        points: &Points<D>,
        frequencies: &Points<D>,
    ) -> Option<Self> {
        let (radii, bands) = (extent(points.bounds).1, extent(frequencies.bounds).1);
        let kernel = narrowest_kernel(oversampling, D, options.tolerance / 2.0)?;
        // With next to no bandwidth any spacing will do, but it must be finite.
        let spacings: [f64; D] =
            from_fn(|axis| (PI / (oversampling * bands[axis])).min(1e3 * radii[axis].max(1e-200)));
        let workload = Workload::<D> {
            modes: from_fn(|axis| 2.0 * radii[axis] / spacings[axis] + kernel.width as f64 + 1.0),
            coverage: from_fn(|axis| bands[axis] * spacings[axis] / PI),
            points: frequencies.points.len(),
            axes: options.fast_and_slow::<D>(),
        };
        let magnification = kernel.magnification().powi(D as i32);
        // At the very bottom of the range only rounding is left, which a mild correction does not magnify in full.
        let least = if magnification < 3.0 {
            Nufft::MIN_TOLERANCE / 2.0
        } else {
            0.0
        };
        let inner_tolerance = (options.tolerance / 2.0 / magnification).max(least);
        let inner = workload.tune(inner_tolerance)?;
        let (count, cells) = (
            points.points.len() as f64,
            workload.modes.iter().product::<f64>(),
        );
        let cost =
            FIXED_COST + count * (SORT_COST + point_cost(kernel.width, D)) + cells + inner.cost;
        let bytes = inner.bytes + 16.0 * cells + 72.0 * count + 40.0 * workload.points as f64;
        (cost.is_finite() && bytes.is_finite()).then_some(Self {
            kernel,
            spacings,
            inner_tolerance,
            cost,
            bytes,
        })
    }
}

impl<const D: usize> Type3<D> {
    pub(crate) fn new(
        options: &Nufft,
        points: &Points<D>,
        frequencies: &Points<D>,
    ) -> Result<Self, Error> {
        let choices = OVERSAMPLINGS
            .iter()
            .filter_map(|&oversampling| Choice::new(options, oversampling, points, frequencies));
        let largest = |bounds: Bounds<D>| {
            bounds
                .as_flattened()
                .iter()
                .fold(0.0, |most, x| x.abs().max(most))
        };
        let choice = (choices.min_by(|a, b| a.cost.total_cmp(&b.cost)))
            .filter(|_| (2.0 * largest(points.bounds) * largest(frequencies.bounds)).is_finite())
            .ok_or(Error::TooLarge {
                bytes: f64::INFINITY,
                limit: options.memory_limit,
            })?;

        let terms = points.points.len() as f64 * frequencies.points.len() as f64;
        let is_direct = if choice.bytes > options.memory_limit {
            terms <= MOST_TERMS
        } else {
            terms * TERM_COST <= choice.cost
        };
        let method = if is_direct {
            Method::Direct {
                sign: options.sign.value(),
                points: points.points.to_vec(),
                frequencies: frequencies.points.to_vec(),
            }
        } else {
            options.check_memory(choice.bytes)?;
            Method::Fast(Box::new(Fast::new(options, &choice, points, frequencies)?))
        };
        Ok(Self {
            point_count: points.points.len(),
            frequency_count: frequencies.points.len(),
            method,
            cancellation: Cancellation::new(),
        })
    }

    /// The sum `f` at each frequency, for one strength `c` at each point.
    ///
    /// # Errors
    /// If a strength is not finite, or their number is not that of the points.
    pub fn execute(&self, strengths: &[Complex64]) -> Result<Vec<Complex64>, Error> {
        let mut sums = bytemuck::zeroed_vec(self.frequency_count);
        self.execute_into(strengths, &mut sums)?;
        Ok(sums)
    }

    /// Like [`execute`](Self::execute), but overwrites the caller's array.
    ///
    /// # Errors
    /// As for `execute`, and if `sums` has the wrong length.
    pub fn execute_into(
        &self,
        strengths: &[Complex64],
        sums: &mut [Complex64],
    ) -> Result<(), Error> {
        check_input("strength", self.point_count, strengths)?;
        check_length("sums", self.frequency_count, sums.len())?;
        match &self.method {
            Method::Fast(fast) => fast.execute(strengths, sums),
            Method::Direct {
                sign,
                points,
                frequencies,
            } => sums.par_iter_mut().zip(frequencies).for_each(|(sum, s)| {
                let phase = |x: &[f64; D]| sign * (0..D).map(|axis| s[axis] * x[axis]).sum::<f64>();
                *sum = points
                    .iter()
                    .zip(strengths)
                    .map(|(x, strength)| strength * Complex64::cis(phase(x)))
                    .sum();
            }),
        }
        Ok(self.cancellation.check()?)
    }
}

impl<const D: usize> Fast<D> {
    fn new(
        options: &Nufft,
        choice: &Choice<D>,
        points: &Points<D>,
        frequencies: &Points<D>,
    ) -> Result<Self, Error> {
        let ((center, radii), (mean_frequency, _)) =
            (extent(points.bounds), extent(frequencies.bounds));
        let (kernel, spacings) = (Kernel::new(choice.kernel), choice.spacings);
        let placements: [Placement; D] = from_fn(|axis| {
            Placement::centered(
                axis,
                center[axis],
                radii[axis],
                spacings[axis],
                kernel.width,
            )
        });

        let mut corrections = Buffer::zeroed(frequencies.points.len());
        corrections
            .par_chunks_mut(SHARE)
            .zip(frequencies.points.par_chunks(SHARE))
            .for_each(|(corrections, frequencies)| {
                vectorize!(options.isa, |_simd| correct(
                    &kernel,
                    frequencies,
                    mean_frequency,
                    spacings,
                    corrections
                ));
            });
        let angles = Angles::new(frequencies.borrowed(), mean_frequency, spacings)?;
        let modes = placements.map(|placement| placement.window.len);
        let inner_options = Nufft {
            tolerance: choice.inner_tolerance,
            memory_limit: f64::MAX,
            ..*options
        };
        let inner = Type2::new(&inner_options, angles, modes)?.into_owned();

        let (fast, slow) = options.fast_and_slow::<D>();
        let layout = Layout {
            along: placements[fast],
            across: (D == 2).then_some(placements[slow]),
        };
        Ok(Self {
            isa: options.isa,
            phases_before: phases(options, &points.points, center, mean_frequency),
            spreader: Spreader::new(options.isa, kernel, layout, &points.points),
            inner,
            corrections,
            phases_after: phases(options, &frequencies.points, [0.0; D], center),
        })
    }

    fn execute(&self, strengths: &[Complex64], sums: &mut [Complex64]) {
        let turned = self.phases_before.as_ref().map(|phases| {
            let mut turned = Buffer::zeroed(strengths.len());
            let inputs = strengths.par_chunks(SHARE).zip(phases.par_chunks(SHARE));
            turned
                .par_chunks_mut(SHARE)
                .zip(inputs)
                .for_each(|(turned, (strengths, phases))| {
                    vectorize!(self.isa, |simd| multiply_into(
                        simd, turned, strengths, phases
                    ));
                });
            turned
        });
        let (mut panel, strengths) = (self.inner.panel(), turned.as_deref().unwrap_or(strengths));
        let first_pass = |scratch: &mut _, line: &mut [_], row: &mut [_]| {
            self.inner.first_pass(scratch, line, row)
        };
        self.spreader.spread(
            strengths,
            0,
            &mut panel,
            || self.inner.line_scratch(),
            first_pass,
        );
        self.inner.second_pass(&panel, sums, &|first, sums| {
            sums.iter_mut()
                .zip(&self.corrections[first..])
                .for_each(|(sum, correction)| *sum *= correction);
            if let Some(phases) = &self.phases_after {
                vectorize!(self.isa, |simd| multiply(simd, sums, &phases[first..]));
            }
        });
    }
}

/// One over the kernel's transform at each frequency.
#[inline(always)]
fn correct<const D: usize>(
    kernel: &Kernel,
    frequencies: &[[f64; D]],
    mean: [f64; D],
    spacings: [f64; D],
    out: &mut [f64],
) {
    for (frequencies, out) in frequencies.chunks(BATCH).zip(out.chunks_mut(BATCH)) {
        let (mut angles, mut factors) = ([0.0; BATCH], [1.0; BATCH]);
        for axis in 0..D {
            for (angle, frequency) in angles.iter_mut().zip(frequencies) {
                *angle = (frequency[axis] - mean[axis]) * spacings[axis];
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
) -> Option<Buffer<Complex64>> {
    let turns = |x: &[f64; D]| {
        (0..D)
            .map(|axis| (x[axis] - origin[axis]) * slope[axis])
            .sum::<f64>()
            / TAU
    };
    (slope != [0.0; D]).then(|| {
        let (mut phases, sign) = (Buffer::zeroed(points.len()), options.sign.value());
        phases
            .par_chunks_mut(SHARE)
            .zip(points.par_chunks(SHARE))
            .for_each(|(phases, points)| {
                phases.fill(Complex64::ONE);
                vectorize!(options.isa, |simd| rotate(
                    simd,
                    phases,
                    Complex64::ONE,
                    |j| sign * turns(&points[j])
                ));
            });
        phases
    })
}
