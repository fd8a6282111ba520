//! Sorting marks into crowds, which lie on one square each, and the moments of a crowd.

use arago_numerics::{MAX_LANES, Rows, Simd, add_transposed_product};

use super::block::{X, Y};
use super::lowpass::MAX_TERMS;
use super::marking::{MOST_MARKS, Mark};

/// The marks whose powers are tabulated together.
const PART: usize = 32;
/// Room for the powers of an offset, in whole vectors.
const MAX_POWERS: usize = MAX_TERMS.next_multiple_of(MAX_LANES);

/// Room to sort marks by their column, and within that by their row.
#[derive(Default)]
pub(super) struct Sorter {
    /// For each square, where its next mark goes.
    places: Vec<u16>,
    order: Vec<u16>,
}

impl Sorter {
    /// The indices of `marks` in that order. Their corners lie from `low` to `high`.
    #[inline(always)]
    pub fn order(&mut self, marks: &[Mark], low: [usize; 2], high: [usize; 2]) -> &[u16] {
        const { assert!(MOST_MARKS <= u16::MAX as usize) };
        let height = high[Y] - low[Y] + 1;
        let square = |corner: [usize; 2]| (corner[X] - low[X]) * height + (corner[Y] - low[Y]);
        // The squares are few, so the marks of each are counted, and then put in their places.
        self.places.clear();
        self.places.resize(square(high) + 1, 0);
        for mark in marks {
            self.places[square(mark.corner)] += 1;
        }
        let mut before = 0;
        for place in &mut self.places {
            before += std::mem::replace(place, before);
        }
        self.order.resize(marks.len(), 0);
        for (index, mark) in (0..).zip(marks) {
            let place = &mut self.places[square(mark.corner)];
            self.order[usize::from(*place)] = index;
            *place += 1;
        }
        &self.order
    }
}

/// The room for the moments of a crowd. Each part starts on a cache line.
#[repr(align(64))]
pub(super) struct CrowdMoments {
    /// For a part of a crowd, the powers of the offsets, as `[axis][mark][power]`.
    powers: [[[f64; MAX_POWERS]; PART]; 2],
    /// For a crowd, as `[power of t][power of s]`.
    moments: [[f64; MAX_POWERS]; MAX_TERMS],
}

impl CrowdMoments {
    pub fn new() -> Box<Self> {
        Box::new(Self {
            powers: [[[0.0; MAX_POWERS]; PART]; 2],
            moments: [[0.0; MAX_POWERS]; MAX_TERMS],
        })
    }

    /// `moments[q][p] = Σ strength·tᵠ·sᵖ` over the marks whose indices are `crowd`, for `p` and `q`
    /// below `terms`.
    #[inline(always)]
    pub fn of<S: Simd>(
        &mut self,
        simd: S,
        marks: &[Mark],
        crowd: &[u16],
        terms: usize,
    ) -> Rows<&[f64]> {
        let padded_terms = terms.next_multiple_of(MAX_LANES);
        self.moments[..terms].fill([0.0; MAX_POWERS]);
        for indices in crowd.chunks(PART) {
            let [s_powers, t_powers] = &mut self.powers;
            for ((s, t), &index) in s_powers.iter_mut().zip(t_powers.iter_mut()).zip(indices) {
                let mark = &marks[usize::from(index)];
                fill_powers(1.0, mark.offsets[X], &mut s[..padded_terms]);
                fill_powers(mark.strength, mark.offsets[Y], &mut t[..padded_terms]);
            }
            let moments = rows_mut(&mut self.moments);
            let sizes = [terms, padded_terms, indices.len()];
            add_transposed_product(simd, moments, rows(t_powers), rows(s_powers), sizes);
        }
        rows(&self.moments)
    }
}

/// Sets `powers[p]` to `factor·baseᵖ`. It takes four at a time, which do not wait for each other.
#[inline(always)]
fn fill_powers(factor: f64, base: f64, powers: &mut [f64]) {
    let square = base * base;
    let mut four = [
        factor,
        factor * base,
        factor * square,
        factor * base * square,
    ];
    for chunk in powers.as_chunks_mut().0 {
        *chunk = four;
        for power in &mut four {
            *power *= square * square;
        }
    }
}

#[inline(always)]
fn rows<const N: usize>(matrix: &[[f64; N]]) -> Rows<&[f64]> {
    Rows {
        numbers: matrix.as_flattened(),
        stride: N,
    }
}

#[inline(always)]
fn rows_mut<const N: usize>(matrix: &mut [[f64; N]]) -> Rows<&mut [f64]> {
    Rows {
        numbers: matrix.as_flattened_mut(),
        stride: N,
    }
}
