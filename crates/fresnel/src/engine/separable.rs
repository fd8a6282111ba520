//! Propagation from the grid rule. Its nodes form a grid, so nothing is spread, and the chirp is an outer product.

use std::f64::consts::TAU;
use std::ops::Range;

use arago_nufft::{ChirpZ, ChirpZAxis, LineSource, ModeOrder};
use arago_numerics::{Isa, cis, fractional_product, vectorize};
use arago_quadrature::{GridRule, Point};
use num_complex::Complex64;

use super::accumulate;
use super::chirp::Chirps;
use crate::{Error, Grid, Targets};

/// The part of the progress that is reported as the weights are used up.
pub(super) const FIRST_PASS: f64 = 0.6;

pub(super) fn propagate(
    rule: &GridRule,
    chirps: &Chirps,
    pieces: usize,
    field: &mut [Complex64],
) -> Result<(), Error> {
    match chirps.problem.targets() {
        Targets::Grid(grid) => to_grid(rule, chirps, &grid, pieces, field),
        Targets::Points(points) => to_points(rule, chirps, points, pieces, field),
    }
}

/// Each piece is a band of rows.
fn to_grid(
    rule: &GridRule,
    chirps: &Chirps,
    grid: &Grid,
    pieces: usize,
    field: &mut [Complex64],
) -> Result<(), Error> {
    let (axes, [columns, rows]) = (rule.axes(), grid.counts);
    let steps = axes.map(|axis| -axis.spacing * grid.pitch / chirps.lambda_z);
    let [before_x, before_y] = before(rule, chirps);
    let [after_x, after_y] = [0, 1].map(|axis| chirps.after_along(axis, grid, axes[axis].center));
    let height = rows.div_ceil(pieces);
    for (first_row, band) in (0..)
        .step_by(height)
        .zip(field.chunks_mut(height * columns))
    {
        // The transform counts rows from the middle of the band, and this phase moves that to the grid's middle.
        let count = band.len() / columns;
        let offset = (first_row + count / 2) as f64 - (rows / 2) as f64;
        let moved = |(row, factor): (usize, &Complex64)| {
            factor * cis(fractional_product(steps[1], offset * axes[1].steps(row)))
        };
        let x = ChirpZAxis::new(before_x.clone(), steps[0], after_x.clone());
        let y = ChirpZAxis::new(
            before_y.iter().enumerate().map(moved).collect(),
            steps[1],
            after_y[first_row..][..count].to_vec(),
        );

        let share = count as f64 / rows as f64;
        let finish = |row: usize, values: &mut [Complex64]| {
            chirps.complement((first_row + row) * columns, values)
        };
        let transform = ChirpZ::within(chirps.problem.transform_tolerance(), x, y);
        transform.execute(strengths(rule, chirps, 0, None, share), band, finish)?;
        chirps.problem.advance((1.0 - FIRST_PASS) * share);
    }
    Ok(())
}

/// Each piece is a slab of the rule's columns, which are the modes of a type 2 transform.
fn to_points(
    rule: &GridRule,
    chirps: &Chirps,
    targets: &[Point],
    pieces: usize,
    field: &mut [Complex64],
) -> Result<(), Error> {
    let ([across, up], before) = (rule.axes(), before(rule, chirps));
    let (pivot, width) = (chirps.pivot_from_axis(), across.count.div_ceil(pieces));
    let nufft = chirps
        .problem
        .nufft()
        .mode_order(ModeOrder::LastAxisFastest);
    let scale = [across, up].map(|axis| TAU * axis.spacing / chirps.lambda_z);
    let (center, is_whole) = (Point::new(across.center, up.center), width == across.count);
    accumulate((0..across.count).step_by(width), field, |first, sums| {
        let count = width.min(across.count - first);
        let plan = nufft.type2_scaled(
            chirps.problem.held.measured()?,
            pivot.into(),
            scale,
            [count, up.count],
        )?;
        plan.execute_from(
            strengths(rule, chirps, first, Some(&before), 1.0),
            sums,
            |start, sums| {
                if is_whole {
                    chirps.finish_run(targets, start, sums, center);
                } else {
                    chirps.move_center(
                        &targets[start..],
                        sums,
                        across.steps(first + count / 2) * across.spacing,
                    );
                }
            },
        )?;
        chirps
            .problem
            .advance((1.0 - FIRST_PASS) * count as f64 / across.count as f64);
        Ok(())
    })?;
    if !is_whole {
        chirps.finish(targets, field, center);
    }
    Ok(())
}

fn before(rule: &GridRule, chirps: &Chirps) -> [Vec<Complex64>; 2] {
    let axes = rule.axes();
    [0, 1].map(|axis| {
        chirps.before_along(
            axis,
            (0..axes[axis].count).map(|index| axes[axis].node(index)),
        )
    })
}

/// The columns of weights from `first` on, times the caller's illumination and any `factors` of the axes.
pub(super) fn strengths(
    rule: &GridRule,
    chirps: &Chirps,
    first: usize,
    factors: Option<&[Vec<Complex64>; 2]>,
    share: f64,
) -> impl LineSource {
    let ([across, up], custom) = (rule.axes(), chirps.problem.custom_factor(chirps.lambda_z));
    move |lines: Range<usize>, sink: &mut dyn FnMut(&[Complex64])| {
        let mut line = vec![Complex64::ZERO; up.count];
        rule.for_each_column(first + lines.start..first + lines.end, |column, weights| {
            vectorize!(Isa::best(), |_simd| weigh(
                weights,
                factors.map(|[x, y]| (x[column], &y[..])),
                &mut line
            ));
            if let Some(factor) = &custom {
                line.iter_mut().enumerate().for_each(|(row, value)| {
                    *value *= factor(Point::new(across.node(column), up.node(row)))
                });
            }
            sink(&line);
        });
        chirps
            .problem
            .advance(FIRST_PASS * share * lines.len() as f64 / across.count as f64);
    }
}

#[inline(always)]
fn weigh(weights: &[f64], factors: Option<(Complex64, &[Complex64])>, line: &mut [Complex64]) {
    if let Some((of_column, of_rows)) = factors {
        for ((value, weight), of_row) in line.iter_mut().zip(weights).zip(of_rows) {
            *value = of_row * of_column * weight;
        }
    } else {
        for (value, &weight) in line.iter_mut().zip(weights) {
            *value = weight.into();
        }
    }
}
