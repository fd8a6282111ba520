//! The angular spectrum: the plane waves of the lit shape, times those of the kernel, summed at the targets.

use std::f64::consts::TAU;
use std::ops::Range;

use arago_nufft::{ChirpZ, ChirpZAxis, Sign};
use arago_numerics::{Buffer, cis};
use arago_quadrature::{ArealRule, GridRule, Point};
use num_complex::Complex64;
use rayon::prelude::*;

use super::accumulate;
use super::chirp::Chirps;
use super::separable::strengths;
use crate::wide_angle::{Period, kernel};
use crate::{Error, Targets};

pub(super) fn propagate(
    rule: &GridRule,
    chirps: &Chirps,
    field: &mut [Complex64],
) -> Result<(), Error> {
    let (problem, periods) = (chirps.problem, Period::of(chirps.problem));
    let transfer = transfer_function(chirps, &periods)?;

    // The waves are counted from the middle of the targets, less the middle of the differences.
    let pivot: [f64; 2] = chirps.pivot().into();
    let [x, y] = [0, 1].map(|axis| {
        let (nodes, period) = (rule.axes()[axis], periods[axis]);
        let light = chirps.light_along(axis, (0..nodes.count).map(|index| nodes.node(index)));
        let offset = (pivot[axis] - period.center - nodes.center) / period.length;
        ChirpZAxis::new(
            light,
            -nodes.spacing / period.length,
            (0..period.count)
                .map(|wave| cis(period.steps(wave) * offset))
                .collect(),
        )
    });
    let ([columns, rows], mut waves) = (
        periods.map(|period| period.count),
        Buffer::zeroed(transfer.len()),
    );
    let apply = |row: usize, waves: &mut [Complex64]| {
        waves
            .iter_mut()
            .zip(&transfer[row * columns..])
            .for_each(|(wave, factor)| *wave *= factor)
    };
    ChirpZ::new(x, y).execute(strengths(rule, chirps, 0, None, 1.0), &mut waves, apply)?;
    drop(transfer);

    match problem.targets() {
        Targets::Grid(grid) => {
            let ones = |count: usize| vec![Complex64::ONE; count];
            let [x, y] = [0, 1].map(|axis| {
                ChirpZAxis::new(
                    ones(periods[axis].count),
                    grid.pitch / periods[axis].length,
                    ones(grid.counts[axis]),
                )
            });
            let by_column = |lines: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
                lines.for_each(|column| {
                    sink(
                        &waves[column..]
                            .iter()
                            .step_by(columns)
                            .copied()
                            .collect::<Vec<_>>(),
                    )
                });
            };
            ChirpZ::new(x, y).execute(by_column, field, |_, _| ())?;
        }
        Targets::Points(_) => {
            let (nufft, scale) = (
                problem.nufft().sign(Sign::Positive),
                periods.map(|period| TAU / period.length),
            );
            nufft
                .type2_scaled(
                    problem.held.measured()?,
                    chirps.pivot_from_axis().into(),
                    scale,
                    [columns, rows],
                )?
                .execute_into(&waves, field)?;
        }
    }
    chirps.complement(0, field);
    problem.advance(1.0 - super::separable::FIRST_PASS);
    Ok(())
}

/// The Fourier coefficients of the tapered kernel, row by row.
fn transfer_function(chirps: &Chirps, periods: &[Period; 2]) -> Result<Buffer<Complex64>, Error> {
    let distance = chirps.problem.optics.distance;
    let [across, up] = periods.map(|period| period.samples().collect::<Vec<_>>());
    let [x, y] = [&across, &up].map(|samples| {
        let tapers = samples.iter().map(|&(_, taper)| taper.into()).collect();
        ChirpZAxis::new(
            tapers,
            -1.0 / samples.len() as f64,
            vec![Complex64::ONE; samples.len()],
        )
    });
    let samples = |lines: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
        for (x, _) in &across[lines] {
            sink(
                &up.iter()
                    .map(|(y, _)| kernel(x * x + y * y, distance, chirps.lambda_z / distance))
                    .collect::<Vec<_>>(),
            );
        }
    };
    let mut transfer = Buffer::zeroed(across.len() * up.len());
    ChirpZ::new(x, y).execute(samples, &mut transfer, |_, _| ())?;
    Ok(transfer)
}

/// The Rayleigh–Sommerfeld integral, summed at each target.
pub(super) fn sum_directly(
    rule: &ArealRule,
    chirps: &Chirps,
    pieces: usize,
    field: &mut [Complex64],
) -> Result<(), Error> {
    let (problem, custom) = (
        chirps.problem,
        chirps.problem.custom_factor(chirps.lambda_z),
    );
    let (distance, count) = (problem.optics.distance, field.len());
    accumulate(
        rule.batches(rule.node_count().div_ceil(pieces)),
        field,
        |nodes, sums| {
            let [across, up] = [0, 1].map(|axis| {
                chirps.light_along(
                    axis,
                    nodes
                        .points()
                        .iter()
                        .map(|&node| <[f64; 2]>::from(node)[axis]),
                )
            });
            let lit = |index: usize| {
                across[index]
                    * up[index]
                    * custom
                        .as_ref()
                        .map_or(Complex64::ONE, |factor| factor(nodes.points()[index]))
            };
            let sources: Vec<(Point, Complex64)> = (0..across.len())
                .map(|index| (nodes.points()[index], lit(index) * nodes.weights()[index]))
                .collect();
            sums.par_iter_mut().enumerate().for_each(|(index, sum)| {
                let target = problem.targets().relative(index, problem.optics.origin);
                let term = |&(node, strength): &(Point, Complex64)| {
                    strength
                        * kernel(
                            (target - node).dot(target - node),
                            distance,
                            chirps.lambda_z / distance,
                        )
                };
                *sum = sources
                    .chunks(256)
                    .map(|block| block.iter().map(term).sum::<Complex64>())
                    .sum();
                problem.advance(sources.len() as f64 / rule.node_count() as f64 / count as f64);
            });
            Ok(())
        },
    )?;
    chirps.complement(0, field);
    Ok(())
}
