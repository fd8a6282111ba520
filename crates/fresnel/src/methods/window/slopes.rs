//! The field of a plane wave on a grid, from its slopes.
//!
//! With `t` the step from the middle target, and `τ = ξ − shift` at that target, the plane wave
//! that stands for the light has the slopes
//!
//! ```text
//! ∂u/∂t = ∓1/(iλz) · exp(iπ(|t|² + 2t·τ)/Mλz) · Σ strength·exp(−2πi x·t/λz)
//! ```
//!
//! Along x the sign is − and the strengths hold `dy`; along y it is + and they hold `dx`. All of
//! this is linear in the edge, which is therefore taken a batch of points at a time.

use std::f64::consts::TAU;
use std::ops::Range;

use arago_edge::SlopeTerms;
use arago_nufft::{Antiderivative, CancellableNufft, ModeOrder, Nufft, Points};
use arago_numerics::{Buffer, cis};
use arago_quadrature::{PhaseRule, Point};
use bytemuck::cast_slice;
use num_complex::Complex64;
use rayon::prelude::*;

use super::sampling::{Row, Sampling};
use super::taper::Taper;
use crate::error::Error;
use crate::grid::{X, Y, coordinate};
use crate::problem::Problem;
use crate::runs::{for_each_run, tabulate};

/// A batch may always have this many points.
pub(super) const LEAST_BATCH: f64 = 131_072.0;

/// The share of a batch's progress that is reported once its points are made.
const EDGE_SHARE: f64 = 0.3;

/// A sampling with its rule.
pub(super) struct Slopes<'a> {
    pub problem: &'a Problem<'a>,
    pub sampling: &'a Sampling,
    pub rule: &'a PhaseRule,
    pub pieces: usize,
}

impl Slopes<'_> {
    /// Overwrites `field`, row by row, and reports this `share` of the progress.
    pub fn plane_wave_field(&self, share: f64, field: &mut [Complex64]) -> Result<(), Error> {
        let sampling = self.sampling;
        let rule = self.rule;
        let points: usize = (0..rule.run_count())
            .map(|run| rule.fewest_points_in(run))
            .sum();
        let batch_size = sampling.batch_size().min(points as f64) / self.pieces as f64;
        let batch_size = batch_size.max(LEAST_BATCH) as usize;
        let batches = rule.batches(batch_size, PhaseRule::fewest_points_in);

        let line_count = sampling.lines[sampling.across()].targets.count as usize;
        let lines_per_piece = line_count.div_ceil(self.pieces);
        for first in (0..line_count).step_by(lines_per_piece) {
            let piece = self.piece(first..line_count.min(first + lines_per_piece))?;
            let mut lines = Buffer::try_zeroed(piece.sampling.sample_count() as usize)?;
            let share = share * piece.lines.len() as f64 / (line_count * batches.len()) as f64;
            for (number, runs) in batches.iter().enumerate() {
                let terms = piece.terms(rule, runs.clone())?;
                self.problem.advance(EDGE_SHARE * share);
                let middles = piece.middle_line(&terms)?;
                piece.integrate_lines(&terms, &mut lines)?;
                piece.store(&middles, &lines, number == 0, field)?;
                self.problem.advance((1.0 - EDGE_SHARE) * share);
            }
        }
        Ok(())
    }

    /// Some of the lines, as a window of their own.
    fn piece(&self, lines: Range<usize>) -> Result<Piece<'_>, Error> {
        let mut sampling = *self.sampling;
        let across = sampling.across();
        let Row { count, pitch } = sampling.lines[across].targets;
        let steps = (lines.start + lines.len() / 2) as f64 - (count / 2.0).floor();
        match across {
            X => sampling.center.x += steps * pitch,
            _ => sampling.center.y += steps * pitch,
        }
        sampling.lines[across].targets.count = lines.len() as f64;

        let cancellation = self.problem.cancellation();
        let nufft = Nufft::new(sampling.transform_error).memory_limit(u64::MAX);
        let order = match sampling.along {
            X => ModeOrder::FirstAxisFastest,
            _ => ModeOrder::LastAxisFastest,
        };
        let integral = |axis| antiderivative(self.problem, &sampling, axis);
        Ok(Piece {
            problem: self.problem,
            columns: self.sampling.lines[X].targets.count as usize,
            nufft: nufft.mode_order(order).cancellable(cancellation),
            integrals: [integral(X)?, integral(Y)?],
            sampling,
            lines,
        })
    }
}

/// The factor `exp(iπ(t² + 2tτ)/Mλz)` of the slopes, at the step `t` along one axis.
fn chirp(sampling: &Sampling, axis: usize, t: f64) -> Complex64 {
    let area = t * (t + 2.0 * coordinate(sampling.center, axis));
    cis(area / (2.0 * sampling.magnification * sampling.lambda_z))
}

/// What turns the Fourier sums along `axis` into differences of the field. A single target has
/// none.
fn antiderivative(
    problem: &Problem,
    sampling: &Sampling,
    axis: usize,
) -> Result<Option<Antiderivative>, Error> {
    let line = sampling.lines[axis];
    if line.targets.count <= 1.0 {
        return Ok(None);
    }
    let count = line.count() as usize;
    let taper = Taper::new(sampling.transform_error).factors(count, line.margin as usize);
    let sign = if axis == X { -1.0 } else { 1.0 };
    let scale = sign * line.step() / Complex64::new(0.0, sampling.lambda_z);
    let factors = tabulate(count, problem.cancellation(), |index| {
        let t = (index as f64 - (count / 2) as f64) * line.step();
        chirp(sampling, axis, t) * scale * taper(index)
    })?;

    let center = coordinate(sampling.center, axis);
    let frequency = center * line.step() / (sampling.magnification * sampling.lambda_z);
    Ok(Some(Antiderivative::new(
        factors,
        frequency,
        problem.cancellation(),
    )?))
}

/// Some consecutive lines, with the transforms that every batch shares.
struct Piece<'a> {
    problem: &'a Problem<'a>,
    /// About the piece's own middle.
    sampling: Sampling,
    /// Which of the whole window's lines it has.
    lines: Range<usize>,
    /// The columns of the whole window.
    columns: usize,
    nufft: CancellableNufft,
    integrals: [Option<Antiderivative>; 2],
}

impl Piece<'_> {
    fn terms(&self, rule: &PhaseRule, runs: Range<usize>) -> Result<SlopeTerms, Error> {
        let magnification = self.sampling.magnification;
        let lambda_z = self.sampling.lambda_z / magnification;
        let target = self.sampling.center * magnification.recip();
        Ok(SlopeTerms::new(
            rule,
            runs,
            lambda_z,
            target,
            self.problem.cancellation(),
        )?)
    }

    /// The field at the middle target of each line.
    fn middle_line(&self, terms: &SlopeTerms) -> Result<Vec<Complex64>, Error> {
        let axis = self.sampling.across();
        let Some(integral) = &self.integrals[axis] else {
            return Ok(vec![terms.field]);
        };
        let line = self.sampling.lines[axis];
        let mut samples = Buffer::try_zeroed(line.count() as usize)?;
        self.sum_on_line(terms, axis, &mut samples)?;
        integral.execute(&mut samples, self.lines.len(), line.refinement as usize)?;
        tabulate(self.lines.len(), self.problem.cancellation(), |index| {
            terms.field + samples[index]
        })
    }

    /// Starts each of `lines` with the integrals of its Fourier sums, from its middle to its
    /// targets.
    fn integrate_lines(&self, terms: &SlopeTerms, lines: &mut [Complex64]) -> Result<(), Error> {
        let axis = self.sampling.along;
        let Some(integral) = &self.integrals[axis] else {
            return Ok(());
        };
        if self.lines.len() == 1 {
            self.sum_on_line(terms, axis, lines)?;
        } else {
            self.sum_on_lines(terms, lines)?;
        }
        let line = self.sampling.lines[axis];
        let targets = line.targets.count as usize;
        Ok(integral.execute(lines, targets, line.refinement as usize)?)
    }

    /// The Fourier sum for the slope along `axis`, on the line through the middle target.
    fn sum_on_line(
        &self,
        terms: &SlopeTerms,
        axis: usize,
        sums: &mut [Complex64],
    ) -> Result<(), Error> {
        let cancellation = self.problem.cancellation();
        let mut places = Buffer::<f64>::try_zeroed(terms.positions.len())?;
        for_each_run(&mut places, cancellation, |first, run| {
            for (place, &position) in run.iter_mut().zip(&terms.positions[first..]) {
                *place = coordinate(position, axis);
            }
        })?;
        let points = Points::<1>::cancellable(cast_slice(&places), cancellation)?;
        let scale = TAU * self.sampling.lines[axis].step() / self.sampling.lambda_z;
        let transform = self
            .nufft
            .type1_scaled(points, [0.0], [scale], [sums.len()])?;
        Ok(transform.execute_into(&terms.strengths[1 - axis], sums)?)
    }

    /// The same on every line.
    fn sum_on_lines(&self, terms: &SlopeTerms, sums: &mut [Complex64]) -> Result<(), Error> {
        let sampling = &self.sampling;
        let mut steps = sampling.lines.map(|line| line.targets.pitch);
        let mut counts = [self.lines.len(); 2];
        steps[sampling.along] = sampling.lines[sampling.along].step();
        counts[sampling.along] = sampling.lines[sampling.along].count() as usize;

        let positions: &[Point] = &terms.positions;
        let points = Points::cancellable(cast_slice(positions), self.problem.cancellation())?;
        let scales = steps.map(|step| TAU * step / sampling.lambda_z);
        let transform = self.nufft.type1_scaled(points, [0.0; 2], scales, counts)?;
        Ok(transform.execute_into(&terms.strengths[sampling.across()], sums)?)
    }

    /// Adds a batch's field to the piece's part of `field`, or overwrites that if it `is_first`.
    fn store(
        &self,
        middles: &[Complex64],
        lines: &[Complex64],
        is_first: bool,
        field: &mut [Complex64],
    ) -> Result<(), Error> {
        let sampling = &self.sampling;
        let cancellation = self.problem.cancellation();
        let line_len = sampling.lines[sampling.along].count() as usize;
        let pitch = sampling.lines[sampling.across()].targets.pitch;
        // The factor of the chirp that is the same all along a line.
        let chirps = tabulate(middles.len(), cancellation, |line| {
            let t = (line as f64 - (middles.len() / 2) as f64) * pitch;
            chirp(sampling, sampling.across(), t)
        })?;
        let put = |value: &mut Complex64, line: usize, target: usize| {
            let before = if is_first { Complex64::ZERO } else { *value };
            *value = before + middles[line] + chirps[line] * lines[line * line_len + target];
        };

        let rows = field.par_chunks_mut(self.columns).enumerate();
        rows.try_for_each(|(row, values)| {
            cancellation.check()?;
            if sampling.along == Y {
                for (line, value) in values[self.lines.clone()].iter_mut().enumerate() {
                    put(value, line, row);
                }
            } else if self.lines.contains(&row) {
                for (column, value) in values.iter_mut().enumerate() {
                    put(value, row - self.lines.start, column);
                }
            }
            Ok(())
        })
    }
}
