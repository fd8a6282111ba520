//! Spreading, a strip at a time.
//!
//! The fine grid never exists as a whole. Each task keeps one strip in cache, hands its finished lines
//! on, and carries the overlap into the next. A cell's sum runs in the sorted order of the points
//! wherever the tasks are cut, and that is why the bits do not depend on the threads.

use std::ops::Range;

use arago_numerics::{Buffer, Isa, prefetch};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::footprint::{Footprints, OVERHANG};
use crate::kernel::{BATCH, Kernel, MAX_WIDTH};
use crate::panel::{Panel, padded_stride};
use crate::placement::Layout;
use crate::sort::{Record, STRIP_LINES, SortedPoints, Strip, TILE_CELLS};

/// The line length of a patch: the small grid that a crowd is spread onto.
const PATCH_CELLS: usize = (TILE_CELLS + MAX_WIDTH + OVERHANG).next_multiple_of(4);

#[derive(Debug)]
pub(crate) struct Spreader {
    isa: Isa,
    kernel: Kernel,
    pub layout: Layout,
    points: SortedPoints,
}

impl Spreader {
    pub fn new<const D: usize>(
        isa: Isa,
        kernel: Kernel,
        layout: Layout,
        points: &[[f64; D]],
    ) -> Self {
        Self {
            points: SortedPoints::new(isa, &kernel, &layout, points),
            isa,
            kernel,
            layout,
        }
    }

    pub fn point_count(&self) -> usize {
        self.points.records.len()
    }

    /// Spreads `strengths`, and gives each line that is not empty to `finish`, with the row of `panel`
    /// that belongs to it. A line has at least `line_len` cells, and `finish` may overwrite it.
    pub fn spread<T>(
        &self,
        strengths: &[Complex64],
        line_len: usize,
        panel: &mut Panel,
        scratch: impl Fn() -> T + Sync,
        finish: impl Fn(&mut T, &mut [Complex64], &mut [Complex64]) + Sync,
    ) {
        let patches = self.spread_crowds(strengths);
        let stride = padded_stride(line_len.max(self.layout.along.window.len + OVERHANG));
        let loose = |strip: &Strip| {
            strip.records.len() - strip.crowds.iter().map(Range::len).sum::<usize>()
        };
        let tasks = self.points.tasks(stride * STRIP_LINES / 8, loose);
        let rows = panel.split_rows(tasks.iter().map(|strips| strips.len() * STRIP_LINES));
        let (own_lines, overlap) = (self.strip_lines(), self.layout.height() - 1);

        tasks
            .into_par_iter()
            .zip(rows)
            .with_max_len(1)
            .for_each(|(strips, mut rows)| {
                let (mut grid, mut scratch) =
                    (Buffer::zeroed((own_lines + overlap) * stride), scratch());
                let mut carried = false;
                for (index, patches) in patches
                    .iter()
                    .enumerate()
                    .take(strips.end)
                    .skip(strips.start.saturating_sub(1))
                {
                    let (strip, is_own) = (&self.points.strips[index], strips.contains(&index));
                    let is_empty = strip.records.is_empty() && !carried;
                    // Of the strip before this task, only what reaches into the first of its own matters.
                    let first_line = if is_own { 0 } else { STRIP_LINES - overlap };
                    self.spread_strip(strip, patches, strengths, first_line, &mut grid, stride);
                    if is_own {
                        for (line, row) in
                            grid.chunks_exact_mut(stride).take(own_lines).zip(&mut rows)
                        {
                            if !is_empty {
                                finish(&mut scratch, line, row);
                            }
                        }
                    }
                    if !is_empty && index + 1 < strips.end {
                        grid.copy_within(own_lines * stride.., 0);
                        grid[overlap * stride..].fill(Complex64::ZERO);
                    }
                    carried = !strip.records.is_empty();
                }
            });
    }

    fn strip_lines(&self) -> usize {
        STRIP_LINES.min(self.layout.lines())
    }

    fn first_cell(&self, crowd: &Range<usize>) -> usize {
        self.points.records[crowd.start].cell() / TILE_CELLS * TILE_CELLS
    }

    /// One patch for each crowd of each strip.
    fn spread_crowds(&self, strengths: &[Complex64]) -> Vec<Vec<Buffer<Complex64>>> {
        let spread = |crowd: &Range<usize>| {
            let mut patch =
                Buffer::zeroed((self.strip_lines() + self.layout.height() - 1) * PATCH_CELLS);
            let (records, corner) = (
                &self.points.records[crowd.clone()],
                [self.first_cell(crowd), 0],
            );
            self.spread_records(records, strengths, corner, &mut patch, PATCH_CELLS);
            patch
        };
        self.points
            .strips
            .par_iter()
            .map(|strip| strip.crowds.par_iter().map(spread).collect())
            .collect()
    }

    fn spread_strip(
        &self,
        strip: &Strip,
        patches: &[Buffer<Complex64>],
        strengths: &[Complex64],
        first_line: usize,
        grid: &mut [Complex64],
        stride: usize,
    ) {
        let (records, mut next) = (&self.points.records, strip.records.start);
        for (crowd, patch) in strip.crowds.iter().zip(patches) {
            self.spread_records(
                &records[next..crowd.start],
                strengths,
                [0, first_line],
                grid,
                stride,
            );
            for (line, patch) in grid
                .chunks_exact_mut(stride)
                .zip(patch.chunks_exact(PATCH_CELLS))
            {
                line[self.first_cell(crowd)..]
                    .iter_mut()
                    .zip(patch)
                    .for_each(|(cell, part)| *cell += part);
            }
            next = crowd.end;
        }
        self.spread_records(
            &records[next..strip.records.end],
            strengths,
            [0, first_line],
            grid,
            stride,
        );
    }

    /// Spreads onto a grid that begins at `first_cell`, and skips kernels that start before `first_line`.
    fn spread_records(
        &self,
        records: &[Record],
        strengths: &[Complex64],
        [first_cell, first_line]: [usize; 2],
        grid: &mut [Complex64],
        stride: usize,
    ) {
        let (mut batch, mut next) = (Footprints::new(&self.kernel, &self.layout), 0);
        while next < records.len() {
            let mut filled = 0;
            while filled < BATCH && next < records.len() {
                if let Some(later) = records.get(next + BATCH) {
                    prefetch(strengths, later.index as usize);
                }
                records[next].load_into(&mut batch, filled, first_cell);
                batch.values[filled] = strengths[records[next].index as usize];
                filled += usize::from(records[next].line() >= first_line);
                next += 1;
            }
            batch.len = filled;
            batch.spread(self.isa, &self.kernel, grid, stride);
        }
    }
}
