//! The low-pass filter of the grid rule, as a polynomial on each cell.
//!
//! `φ(t) = sinc(πt)·exp(β(√(1 − z²) − 1))`, with `z = 2t/width`. It interpolates samples on the integers
//! to about `exp(−β)`, for frequencies up to `1/2 − β/(π·width)` cycles per cell.

use std::f64::consts::PI;

use arago_numerics::{ChebyshevGrid, MAX_LANES, chebyshev_to_monomials};

/// The most terms of a piece. Half a cycle per cell reaches rounding in 17.
pub(super) const MAX_TERMS: usize = 20;
/// The most cells that a table may span.
pub(super) const MAX_CELLS: usize = 128;

#[derive(Clone, Debug)]
pub(super) struct Lowpass {
    /// One more than the filter's width: a multiple of every lane count.
    pub cells: usize,
    pub terms: usize,
    /// `[power][cell]`: `φ(cell + 1 − width/2 − f)` in powers of `s = 1 − 2f`, for a fraction `f` in `[0, 1]`.
    pub filter: Vec<f64>,
    /// Likewise for the integral of `φ` over the unit interval that ends there.
    pub rise: Vec<f64>,
}

impl Lowpass {
    pub fn new(cells: usize, beta: f64) -> Self {
        debug_assert!(cells.is_multiple_of(MAX_LANES) && cells <= MAX_CELLS);
        let (width, grid) = ((cells - 1) as f64, ChebyshevGrid::new(MAX_TERMS - 1));
        let value = |t: f64| {
            let z = 2.0 * t / width;
            // The sine of a small argument keeps its digits far from the middle.
            let sine =
                (PI * (t - t.round())).sin() * if t.round() % 2.0 == 0.0 { 1.0 } else { -1.0 };
            (if t == 0.0 { 1.0 } else { sine / (PI * t) })
                * (-beta * z * z / (1.0 + (1.0 - z * z).sqrt())).exp()
        };
        let series: Vec<Vec<f64>> = (0..cells - 1)
            .map(|cell| grid.fit(|s| value(cell as f64 + (1.0 + s - width) / 2.0)))
            .collect();
        let negligible = (0.05 * (-beta).exp()).max(1e-16);
        let needed = |series: &Vec<f64>| {
            series
                .iter()
                .rposition(|term| term.abs() > negligible)
                .map_or(1, |last| last + 1)
        };
        let terms = (series.iter().map(needed).fold(1, usize::max) + 1).next_multiple_of(2);

        let (mut filter, mut rise) = (vec![0.0; terms * cells], vec![0.0; terms * cells]);
        let mut total = 0.0;
        for (cell, series) in series.iter().enumerate() {
            for (power, coefficient) in chebyshev_to_monomials(&series[..terms - 1])
                .into_iter()
                .enumerate()
            {
                filter[power * cells + cell] = coefficient;
                // The part of this piece below s belongs to this cell, and the rest to the next.
                let integral = coefficient / (2.0 * (power + 1) as f64);
                let at_start = if power % 2 == 0 { -integral } else { integral };
                rise[(power + 1) * cells + cell] += integral;
                rise[cell] -= at_start;
                rise[(power + 1) * cells + cell + 1] -= integral;
                rise[cell + 1] += integral;
                total += integral - at_start;
            }
        }
        filter
            .iter_mut()
            .chain(&mut rise)
            .for_each(|coefficient| *coefficient /= total);
        Self {
            cells,
            terms,
            filter,
            rise,
        }
    }
}
