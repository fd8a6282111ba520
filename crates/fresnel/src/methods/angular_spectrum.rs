//! The method `grid` beyond the paraxial: the angular spectrum.
//!
//! The field is the lit shape convolved with a kernel, which `period` makes a finite sum of plane
//! waves. That takes three transforms:
//!
//! 1. Samples of the kernel give its amplitude in each wave: the *transfer function*.
//! 2. The grid rule gives the lit shape's amplitude in each wave, and the two are multiplied.
//! 3. The waves are summed at the targets.
//!
//! It works in one piece, so it needs all its memory at once.

use std::f64::consts::TAU;
use std::sync::Arc;

use arago_nufft::{ChirpZ, ChirpZAxis, Sign};
use arago_numerics::{Buffer, cis};
use arago_quadrature::{GridRule, Point};
use num_complex::Complex64;

use crate::engine::algorithm::{Algorithm, Estimate, Solver};
use crate::engine::babinet::complement;
use crate::engine::cost::{COMPLEX_BYTES, KERNEL_COST, LINE_SCRATCH_BYTES, NufftModel, fft_cost};
use crate::engine::grid_rule::{
    self, READING_SHARE, RulePrice, Strengths, TARGET_BYTES, TARGET_COST,
};
use crate::engine::lines::{columns_of, feed};
use crate::error::Error;
use crate::grid::{Grid, X, Y, coordinate};
use crate::method::Method;
use crate::period::{Period, kernel};
use crate::problem::Problem;
use crate::runs::tabulate;
use crate::targets::Targets;

/// The three transforms take about as long as this many 2D FFTs of the waves, with each line padded
/// to twice its length as a chirp-z transform pads it.
const TRANSFORM_FFTS: f64 = 4.0;
/// An allowance of arrays as large as the waves: themselves, the transfer function, and panels.
const WAVE_ARRAYS: f64 = 4.0;

pub(super) struct AngularSpectrum;

impl Algorithm for AngularSpectrum {
    fn method(&self) -> Method {
        Method::Grid
    }

    fn objection(&self, problem: &Problem) -> Option<&'static str> {
        grid_rule::objection(problem)
    }

    fn is_automatic(&self, problem: &Problem) -> bool {
        grid_rule::is_light_known_outside(problem)
    }

    fn estimate(&self, problem: &Problem) -> Result<Estimate, Error> {
        let rule = RulePrice::of(problem, &grid_rule::design(problem)?);
        let targets = problem.target_count() as f64;
        let [waves_x, waves_y] = Period::of(problem).map(|period| period.count as f64);

        let kernel_cost = KERNEL_COST * waves_x * waves_y;
        let padded_fft = waves_x * fft_cost(2.0 * waves_y) + waves_y * fft_cost(2.0 * waves_x);
        let target_cost = targets * (NufftModel::of(problem).point_cost + TARGET_COST);

        // The second transform's buffer has the rule's columns, and the third's has the targets'
        // rows. Scattered targets are counted as a square.
        let [target_columns, target_rows] = match problem.targets() {
            Targets::Grid(grid) => grid.counts.map(|count| count as f64),
            Targets::Points(_) => [targets.sqrt(); 2],
        };
        let lines = waves_x + waves_y + target_columns + target_rows;
        let wave_bytes = COMPLEX_BYTES * (WAVE_ARRAYS * waves_x + rule.columns) * waves_y;
        let last_buffer_bytes = COMPLEX_BYTES * waves_x * target_rows;
        Ok(Estimate {
            cost: rule.cost + kernel_cost + TRANSFORM_FFTS * padded_fft + target_cost,
            rule_bytes: rule.bytes,
            thread_bytes: rule.thread_bytes.max(LINE_SCRATCH_BYTES * lines),
            fixed_bytes: wave_bytes + last_buffer_bytes + TARGET_BYTES * targets,
            ..Estimate::default()
        })
    }

    fn prepare(&self, problem: &Problem) -> Result<Arc<dyn Solver>, Error> {
        let rule = grid_rule::build(problem, &grid_rule::design(problem)?)?;
        Ok(Arc::new(SpectrumSolver { rule }))
    }
}

#[derive(Debug)]
struct SpectrumSolver {
    rule: GridRule,
}

impl Solver for SpectrumSolver {
    fn node_count(&self) -> usize {
        grid_rule::node_count(&self.rule)
    }

    fn propagate(
        &self,
        problem: &Problem,
        lambda_z: f64,
        _pieces: usize,
        field: &mut [Complex64],
    ) -> Result<(), Error> {
        let spectrum = Spectrum {
            problem,
            lambda_z,
            periods: Period::of(problem),
        };
        let transfer = spectrum.transfer_function()?;
        let waves = spectrum.waves(&self.rule, transfer)?;
        match problem.targets() {
            Targets::Grid(grid) => spectrum.sum_at_grid(&waves, &grid, field)?,
            Targets::Points(_) => spectrum.sum_at_points(&waves, field)?,
        }
        complement(problem, lambda_z, field)?;
        problem.advance(1.0 - READING_SHARE);
        Ok(())
    }
}

/// A problem at one wavelength, with its plane waves. An array over the waves goes row by row.
struct Spectrum<'a> {
    problem: &'a Problem<'a>,
    lambda_z: f64,
    periods: [Period; 2],
}

impl Spectrum<'_> {
    /// The Fourier coefficients of the tapered kernel.
    fn transfer_function(&self) -> Result<Buffer<Complex64>, Error> {
        let cancellation = self.problem.cancellation();
        let distance = self.problem.optics.distance;
        let wavelength = self.problem.optics.wavelength(self.lambda_z);
        let [x, y] = self.periods;
        let mut transfer = Buffer::try_zeroed(x.count.saturating_mul(y.count))?;

        // With a step of one turn over the count, a chirp-z transform is a plain Fourier transform.
        let transform = self.exact_transform(|axis| {
            let period = self.periods[axis];
            let weight = |index| Complex64::from(period.weight(index));
            let weights = tabulate(period.count, cancellation, weight)?;
            let step = -1.0 / period.count as f64;
            Ok(ChirpZAxis::new(weights, step, self.ones(period.count)?))
        })?;

        let separations_x = tabulate(x.count, cancellation, |column| x.separation(column))?;
        let separations_y = tabulate(y.count, cancellation, |row| y.separation(row))?;
        let samples = columns_of(y.count, cancellation, |column, row| {
            let separation = Point::new(separations_x[column], separations_y[row]);
            kernel(separation.dot(separation), distance, wavelength)
        });
        feed(samples, |lines| {
            transform.execute(lines, &mut transfer, |_, _| ())
        })?;
        Ok(transfer)
    }

    /// The amplitude of each wave at the middle of the targets. The transfer function is used up,
    /// so that its memory is free for the last transform.
    fn waves(
        &self,
        rule: &GridRule,
        transfer: Buffer<Complex64>,
    ) -> Result<Buffer<Complex64>, Error> {
        let cancellation = self.problem.cancellation();
        let transform = self.exact_transform(|axis| {
            let nodes = rule.axes()[axis];
            let period = self.periods[axis];
            let light = tabulate(nodes.count, cancellation, |index| {
                let optics = &self.problem.optics;
                optics.light_along(axis, self.lambda_z, nodes.node(index))
            })?;
            // The nodes, the kernel's samples and the targets are each counted from their own
            // middle. A linear phase on the waves makes up the difference.
            let pivot = coordinate(self.problem.pivot(), axis);
            let turns_per_wave = (pivot - period.center - nodes.center) / period.length;
            let recentring = tabulate(period.count, cancellation, |wave| {
                cis(period.steps(wave) * turns_per_wave)
            })?;
            let step = -nodes.spacing / period.length;
            Ok(ChirpZAxis::new(light, step, recentring))
        })?;

        let columns = self.periods[X].count;
        let apply_transfer = |row: usize, waves: &mut [Complex64]| {
            for (wave, factor) in waves.iter_mut().zip(&transfer[row * columns..]) {
                *wave *= factor;
            }
        };
        let mut waves = Buffer::try_zeroed(transfer.len())?;
        let strengths = Strengths::new(rule, self.problem, self.lambda_z);
        feed(strengths.source(), |lines| {
            transform.execute(lines, &mut waves, apply_transfer)
        })?;
        Ok(waves)
    }

    fn sum_at_grid(
        &self,
        waves: &[Complex64],
        grid: &Grid,
        field: &mut [Complex64],
    ) -> Result<(), Error> {
        let transform = self.exact_transform(|axis| {
            let period = self.periods[axis];
            let before = self.ones(period.count)?;
            let after = self.ones(grid.counts[axis])?;
            Ok(ChirpZAxis::new(before, grid.pitch / period.length, after))
        })?;
        let [columns, rows] = self.periods.map(|period| period.count);
        let source = columns_of(rows, self.problem.cancellation(), |column, row| {
            waves[row * columns + column]
        });
        feed(source, |lines| transform.execute(lines, field, |_, _| ()))
    }

    fn sum_at_points(&self, waves: &[Complex64], field: &mut [Complex64]) -> Result<(), Error> {
        let nufft = self.problem.nufft().sign(Sign::Positive);
        let transform = nufft
            .cancellable(self.problem.cancellation())
            .type2_scaled(
                self.problem.nufft_points()?,
                self.problem.pivot_from_axis().into(),
                self.periods.map(|period| TAU / period.length),
                self.periods.map(|period| period.count),
            )?;
        Ok(transform.execute_into(waves, field)?)
    }

    /// The chirp-z transform with these axes, and no error but rounding.
    fn exact_transform(
        &self,
        along: impl Fn(usize) -> Result<ChirpZAxis, Error>,
    ) -> Result<ChirpZ, Error> {
        let cancellation = self.problem.cancellation();
        Ok(ChirpZ::cancellable(0.0, along(X)?, along(Y)?, cancellation))
    }

    fn ones(&self, count: usize) -> Result<Vec<Complex64>, Error> {
        tabulate(count, self.problem.cancellation(), |_| Complex64::ONE)
    }
}
