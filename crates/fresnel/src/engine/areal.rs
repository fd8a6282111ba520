//! The algorithm of Barnett (2021): an areal rule, a chirp, a NUFFT, a chirp.

use std::f64::consts::TAU;

use arago_nufft::Points;
use arago_numerics::{Buffer, Isa, multiply, rotate, vectorize};
use arago_quadrature::{ArealNodes, ArealRule, Point};
use bytemuck::cast_slice;
use num_complex::Complex64;
use rayon::prelude::*;

use super::accumulate;
use super::chirp::{Chirps, SHARE};
use crate::{Error, Grid, Targets};

/// How the Fourier sum is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sum {
    Fast,
    Direct,
}

pub(super) fn propagate(
    rule: &ArealRule,
    sum: Sum,
    chirps: &Chirps,
    pieces: usize,
    field: &mut [Complex64],
) -> Result<(), Error> {
    let targets = chirps.problem.targets();
    accumulate(
        rule.batches(rule.node_count().div_ceil(pieces)),
        field,
        |nodes: ArealNodes, sums| {
            let mut strengths = Buffer::zeroed(nodes.points().len());
            chirps.strengths(nodes.points(), nodes.weights(), &mut strengths);
            let share = strengths.len() as f64 / rule.node_count() as f64;
            match (sum, targets) {
                (Sum::Direct, _) => {
                    sum_directly(chirps, nodes.points(), &strengths, share, sums);
                    return Ok(());
                }
                (Sum::Fast, Targets::Grid(grid)) => {
                    type1(chirps, nodes.points(), &strengths, &grid, sums)?
                }
                (Sum::Fast, Targets::Points(points)) => {
                    type3(chirps, nodes.points(), &strengths, points, sums)?
                }
            }
            chirps.problem.advance(share);
            Ok(())
        },
    )?;
    match targets {
        Targets::Grid(grid) => finish_grid(chirps, &grid, field),
        Targets::Points(points) => chirps.finish(points, field, Point::ZERO),
    }
    Ok(())
}

fn type1(
    chirps: &Chirps,
    nodes: &[Point],
    strengths: &[Complex64],
    grid: &Grid,
    sums: &mut [Complex64],
) -> Result<(), Error> {
    let scale = TAU * grid.pitch / chirps.lambda_z;
    let plan = chirps.problem.nufft().type1_scaled(
        Points::new(cast_slice(nodes))?,
        [0.0; 2],
        [scale; 2],
        grid.counts,
    )?;
    Ok(plan.execute_into(strengths, sums)?)
}

fn type3(
    chirps: &Chirps,
    nodes: &[Point],
    strengths: &[Complex64],
    targets: &[Point],
    sums: &mut [Complex64],
) -> Result<(), Error> {
    let (mut frequencies, pivot, scale) = (
        Buffer::<Point>::zeroed(targets.len()),
        chirps.pivot_from_axis(),
        TAU / chirps.lambda_z,
    );
    frequencies
        .par_iter_mut()
        .zip(targets)
        .with_min_len(SHARE)
        .for_each(|(frequency, &target)| *frequency = (target - pivot) * scale);
    let plan = chirps
        .problem
        .nufft()
        .type3::<2>(cast_slice(nodes), cast_slice(&frequencies))?;
    Ok(plan.execute_into(strengths, sums)?)
}

fn sum_directly(
    chirps: &Chirps,
    nodes: &[Point],
    strengths: &[Complex64],
    share: f64,
    sums: &mut [Complex64],
) {
    const BLOCK: usize = 256;
    let (problem, pivot, count) = (chirps.problem, chirps.pivot(), sums.len());
    sums.par_iter_mut().enumerate().for_each(|(index, sum)| {
        let frequency = (pivot - problem.targets().relative(index, problem.optics.origin))
            * chirps.lambda_z.recip();
        let mut terms = [Complex64::ZERO; BLOCK];
        let of_block = |(nodes, strengths): (&[Point], &[Complex64])| {
            let terms = &mut terms[..nodes.len()];
            terms.copy_from_slice(strengths);
            vectorize!(Isa::best(), |simd| rotate(
                simd,
                terms,
                Complex64::ONE,
                |j| nodes[j].dot(frequency)
            ));
            terms.iter().sum::<Complex64>()
        };
        *sum = nodes
            .chunks(BLOCK)
            .zip(strengths.chunks(BLOCK))
            .map(of_block)
            .sum();
        if index % 64 == 0 {
            problem.advance(share * (count - index).min(64) as f64 / count as f64);
        }
    });
}

/// On a grid, the last chirp is an outer product.
fn finish_grid(chirps: &Chirps, grid: &Grid, sums: &mut [Complex64]) {
    let [across, up] = [0, 1].map(|axis| chirps.after_along(axis, grid, 0.0));
    sums.par_chunks_mut(across.len())
        .zip(up)
        .enumerate()
        .for_each(|(index, (row, factor))| {
            vectorize!(Isa::best(), |simd| {
                multiply(simd, row, &across);
                for value in row.iter_mut() {
                    *value *= factor;
                }
            });
            chirps.complement(index * across.len(), row);
        });
}
