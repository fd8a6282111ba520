//! How threads share fine rows that are interpolated between coarse ones.
//!
//! A thread walks along consecutive fine rows, and keeps its last coarse rows in a *ring*. Where
//! two walks meet, both make the same coarse rows, so the walks are as few as the threads. Two of
//! them start from the opposite ends of a *band*, and meet wherever their speeds bring them.

use std::iter::Enumerate;
use std::ops::Range;
use std::slice::ChunksMut;
use std::sync::{Mutex, PoisonError};

use num_complex::Complex64;

use super::stencil::{MOST_SOURCES, Refinement, STENCIL_OUTPUTS};
use crate::transpose::{GROUP, padded_stride};

/// The sizes of the walks.
#[derive(Clone, Copy)]
pub(super) struct Walks {
    pub count: usize,
    /// If all were equally quick.
    stencils_per_walk: usize,
    columns: usize,
    ring_rows: usize,
}

impl Walks {
    pub fn new(refinement: &Refinement, columns: usize) -> Self {
        let stencils = refinement.outputs().div_ceil(STENCIL_OUTPUTS);
        let stencils_per_walk = stencils.div_ceil(rayon::current_num_threads()).max(1);
        Self {
            count: stencils.div_ceil(stencils_per_walk),
            stencils_per_walk,
            columns,
            // Coarse rows are made in whole groups, which may run beyond a stencil's sources.
            ring_rows: (refinement.most_sources() + GROUP - 1).next_multiple_of(GROUP),
        }
    }

    /// The values in one ring.
    pub fn ring_len(&self) -> usize {
        self.ring_rows * padded_stride(self.columns)
    }

    /// The bands of `out`. Walks `2n` and `2n + 1` share band `n`.
    pub fn bands<'a>(&self, out: &'a mut [Complex64]) -> Vec<Band<'a>> {
        let stencil_len = STENCIL_OUTPUTS * self.columns;
        let stencils_per_band = 2 * self.stencils_per_walk;
        let band = |(number, rows): (usize, &'a mut [Complex64])| Band {
            first_stencil: number * stencils_per_band,
            left: Mutex::new(rows.chunks_mut(stencil_len).enumerate()),
        };
        let bands = out.chunks_mut(stencils_per_band * stencil_len);
        bands.enumerate().map(band).collect()
    }

    /// An empty ring in `cells`, of which there are [`ring_len`](Self::ring_len).
    pub fn ring<'a>(&self, cells: &'a mut [Complex64]) -> Ring<'a> {
        Ring {
            cells,
            stride: padded_stride(self.columns),
            groups: vec![None; self.ring_rows / GROUP],
        }
    }
}

pub(super) struct Band<'a> {
    first_stencil: usize,
    /// The rows that no walk has taken yet, stencil by stencil.
    left: Mutex<Enumerate<ChunksMut<'a, Complex64>>>,
}

impl<'a> Band<'a> {
    /// The number and the rows of the next stencil for `walk`, until it meets the other.
    pub fn next_for(&self, walk: usize) -> Option<(usize, &'a mut [Complex64])> {
        let mut left = self.left.lock().unwrap_or_else(PoisonError::into_inner);
        let (index, rows) = match walk % 2 {
            0 => left.next(),
            _ => left.next_back(),
        }?;
        Some((self.first_stencil + index, rows))
    }
}

pub(super) struct Ring<'a> {
    cells: &'a mut [Complex64],
    stride: usize,
    /// Which group of coarse rows each part of the ring holds.
    groups: Vec<Option<usize>>,
}

impl Ring<'_> {
    /// The coarse rows from the first of `sources` on. Each group that is missing is made by
    /// `make(first_row, rows)`.
    pub fn rows(
        &mut self,
        sources: Range<usize>,
        mut make: impl FnMut(usize, ChunksMut<Complex64>),
    ) -> [&[Complex64]; MOST_SOURCES] {
        let group_len = GROUP * self.stride;
        for group in sources.start / GROUP..sources.end.div_ceil(GROUP) {
            let part = group % self.groups.len();
            if self.groups[part].replace(group) != Some(group) {
                let cells = &mut self.cells[part * group_len..][..group_len];
                make(group * GROUP, cells.chunks_mut(self.stride));
            }
        }
        let ring_rows = GROUP * self.groups.len();
        std::array::from_fn(|source| {
            &self.cells[(sources.start + source) % ring_rows * self.stride..][..self.stride]
        })
    }
}
