//! Spreading, a strip at a time.
//!
//! The fine grid never exists as a whole. Each task keeps one strip in cache, with the *overlap*:
//! the lines beyond it that its kernels reach. It hands the strip's finished lines on, and carries
//! the overlap to the top for the next strip.
//!
//! ```text
//!  ┌─────────────┐             ┌─────────────┐
//!  │ strip       │ → finished  │ overlap     │
//!  │             │           ↗ ├ ─ ─ ─ ─ ─ ─ ┤
//!  ├─────────────┤          ╱  │ zeros       │
//!  │ overlap     │ ─────────   │             │
//!  └─────────────┘             └─────────────┘
//! ```
//!
//! Crowds are spread beforehand, in parallel, each onto a small grid of its own: a *patch*. A
//! cell's sum runs in the sorted order of the points wherever the tasks are cut, and that is why
//! the bits do not depend on the threads.

use std::ops::Range;

use arago_numerics::{
    Buffer, Cancellation, Cancelled, Isa, OutOfMemory, prefetch, try_with_capacity,
};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::checks::ITEMS_PER_CHECK;
use crate::error::Error;
use crate::footprint::{Footprints, OVERHANG};
use crate::kernel::{BATCH, Kernel, MAX_WIDTH};
use crate::placement::Layout;
use crate::sort::{Record, STRIP_LINES, SortedPoints, Strip, TILE_CELLS};
use crate::transpose::{GROUP, TransposeBuffer, padded_stride};

/// The line length of a patch: a tile and what its kernels reach, in whole cache lines.
const PATCH_CELLS: usize = (TILE_CELLS + MAX_WIDTH + OVERHANG).next_multiple_of(GROUP);

type Patch = Buffer<Complex64>;

#[derive(Debug)]
pub(crate) struct Spreader {
    isa: Isa,
    kernel: Kernel,
    layout: Layout,
    points: SortedPoints,
    cancellation: Cancellation,
}

/// A part of the fine grid that points are spread onto: a strip with its overlap, or a patch.
struct Subgrid<'a> {
    cells: &'a mut [Complex64],
    stride: usize,
    /// The cell of the fine grid at which its lines start.
    first_cell: usize,
}

impl Spreader {
    pub fn new<const D: usize>(
        isa: Isa,
        kernel: Kernel,
        layout: Layout,
        points: &[[f64; D]],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        Ok(Self {
            points: SortedPoints::new(isa, &kernel, &layout, points, cancellation)?,
            isa,
            kernel,
            layout,
            cancellation: cancellation.clone(),
        })
    }

    pub fn point_count(&self) -> usize {
        self.points.records.len()
    }

    /// The lines of the fine grid.
    pub fn lines(&self) -> usize {
        self.layout.lines()
    }

    /// The cells of a line that kernels may cover.
    pub fn cells_per_line(&self) -> usize {
        self.layout.cells_per_line()
    }

    fn lines_per_strip(&self) -> usize {
        STRIP_LINES.min(self.lines())
    }

    fn overlap(&self) -> usize {
        self.layout.kernel_height() - 1
    }

    /// Zeros for the lines of a strip and of its overlap.
    fn blank_strip(&self, stride: usize) -> Result<Buffer<Complex64>, OutOfMemory> {
        Buffer::try_zeroed((self.lines_per_strip() + self.overlap()) * stride)
    }

    /// Spreads `strengths`, and calls `transform(workspace, line, row)` for each line that is not
    /// empty, with its row of `transpose`. A line has at least `line_len` cells, and may be
    /// overwritten.
    pub fn spread<W>(
        &self,
        strengths: &[Complex64],
        line_len: usize,
        transpose: &mut TransposeBuffer,
        new_workspace: impl Fn() -> Result<W, OutOfMemory> + Sync,
        transform: impl Fn(&mut W, &mut [Complex64], &mut [Complex64]) + Sync,
    ) -> Result<(), Error> {
        let patches = self.spread_crowds(strengths)?;
        let stride = padded_stride(line_len.max(self.layout.cells_per_line() + OVERHANG));
        let tasks = self.points.tasks(stride);
        let rows = transpose.split_rows(tasks.iter().map(|task| task.len() * STRIP_LINES));

        let tasks = tasks.into_par_iter().zip(rows).with_max_len(1);
        tasks.try_for_each(|(task, mut rows)| {
            let mut cells = self.blank_strip(stride)?;
            let mut workspace = new_workspace()?;
            let mut grid = Subgrid {
                cells: &mut cells,
                stride,
                first_cell: 0,
            };
            self.spread_task(task, &patches, strengths, &mut grid, |line| {
                // An empty line leaves its row zero.
                if let Some(row) = rows.next()
                    && let Some(line) = line
                {
                    transform(&mut workspace, line, row);
                }
            })?;
            Ok(())
        })
    }

    /// Spreads the strips of `task`, and gives their lines to `sink` in order: `None` for an empty
    /// one.
    fn spread_task(
        &self,
        task: Range<usize>,
        patches: &[Vec<Patch>],
        strengths: &[Complex64],
        grid: &mut Subgrid,
        mut sink: impl FnMut(Option<&mut [Complex64]>),
    ) -> Result<(), Cancelled> {
        let strips = &self.points.strips;
        let mut has_overlap = false;
        if let Some(previous) = task.start.checked_sub(1)
            && !strips[previous].records.is_empty()
        {
            // Of the strip before the task, only the kernels that reach its overlap matter.
            let first_line = STRIP_LINES - self.overlap();
            self.spread_strip(
                &strips[previous],
                &patches[previous],
                strengths,
                first_line,
                grid,
            )?;
            self.carry_overlap(grid);
            has_overlap = true;
        }

        for index in task.clone() {
            let strip = &strips[index];
            let is_empty = strip.records.is_empty() && !has_overlap;
            self.spread_strip(strip, &patches[index], strengths, 0, grid)?;
            let lines = grid.cells.chunks_exact_mut(grid.stride);
            for line in lines.take(self.lines_per_strip()) {
                self.cancellation.check()?;
                sink((!is_empty).then_some(line));
            }
            if !is_empty && index + 1 < task.end {
                self.carry_overlap(grid);
            }
            has_overlap = !strip.records.is_empty();
        }
        Ok(())
    }

    /// Moves the overlap to the top, and clears the rest.
    fn carry_overlap(&self, grid: &mut Subgrid) {
        let overlap_start = self.lines_per_strip() * grid.stride;
        grid.cells.copy_within(overlap_start.., 0);
        grid.cells[self.overlap() * grid.stride..].fill(Complex64::ZERO);
    }

    /// The cell at which the patch of `crowd` starts.
    fn first_cell(&self, crowd: &Range<usize>) -> usize {
        self.points.records[crowd.start].tile() * TILE_CELLS
    }

    /// One patch for each crowd of each strip.
    fn spread_crowds(&self, strengths: &[Complex64]) -> Result<Vec<Vec<Patch>>, Error> {
        let strips = &self.points.strips;
        let mut patches = try_with_capacity(strips.len())?;
        patches.resize_with(strips.len(), Vec::new);
        let spread = |crowd| self.spread_crowd(crowd, strengths);
        patches
            .par_iter_mut()
            .zip(strips)
            .filter(|(_, strip)| !strip.crowds.is_empty())
            .try_for_each(|(patches, strip)| {
                *patches = strip
                    .crowds
                    .par_iter()
                    .map(spread)
                    .collect::<Result<_, _>>()?;
                Ok::<_, Error>(())
            })?;
        Ok(patches)
    }

    fn spread_crowd(&self, crowd: &Range<usize>, strengths: &[Complex64]) -> Result<Patch, Error> {
        let mut patch = self.blank_strip(PATCH_CELLS)?;
        let mut grid = Subgrid {
            cells: &mut patch,
            stride: PATCH_CELLS,
            first_cell: self.first_cell(crowd),
        };
        self.spread_range(crowd.clone(), strengths, 0, &mut grid)?;
        Ok(patch)
    }

    /// Adds a strip's loose points and its patches to `grid`, in their sorted order.
    fn spread_strip(
        &self,
        strip: &Strip,
        patches: &[Patch],
        strengths: &[Complex64],
        first_line: usize,
        grid: &mut Subgrid,
    ) -> Result<(), Cancelled> {
        let mut next = strip.records.start;
        for (crowd, patch) in strip.crowds.iter().zip(patches) {
            self.cancellation.check()?;
            self.spread_range(next..crowd.start, strengths, first_line, grid)?;
            add_patch(patch, self.first_cell(crowd), grid);
            next = crowd.end;
        }
        self.spread_range(next..strip.records.end, strengths, first_line, grid)
    }

    /// Spreads a range of the records, but for kernels that start before `first_line`.
    fn spread_range(
        &self,
        records: Range<usize>,
        strengths: &[Complex64],
        first_line: usize,
        grid: &mut Subgrid,
    ) -> Result<(), Cancelled> {
        for run in self.points.records[records].chunks(ITEMS_PER_CHECK) {
            self.cancellation.check()?;
            self.spread_records(run, strengths, first_line, grid);
        }
        Ok(())
    }

    fn spread_records(
        &self,
        records: &[Record],
        strengths: &[Complex64],
        first_line: usize,
        grid: &mut Subgrid,
    ) {
        let first_cell = grid.first_cell;
        let mut batch = Footprints::new(&self.kernel, &self.layout);
        let mut next = 0;
        while next < records.len() {
            let mut filled = 0;
            while filled < BATCH && next < records.len() {
                // The strengths lie in the caller's order, so each read would miss the cache.
                if let Some(later) = records.get(next + BATCH) {
                    prefetch(strengths, later.index as usize);
                }
                let record = &records[next];
                record.load_into(&mut batch, filled, first_cell);
                batch.values[filled] = strengths[record.index as usize];
                // A point that is not wanted is overwritten by the next, which takes no branch.
                filled += usize::from(record.line() >= first_line);
                next += 1;
            }
            batch.len = filled;
            batch.spread(self.isa, &self.kernel, grid.cells, grid.stride);
        }
    }
}

fn add_patch(patch: &[Complex64], first_cell: usize, grid: &mut Subgrid) {
    let lines = grid.cells.chunks_exact_mut(grid.stride);
    for (line, patch_line) in lines.zip(patch.chunks_exact(PATCH_CELLS)) {
        for (cell, part) in line[first_cell..].iter_mut().zip(patch_line) {
            *cell += part;
        }
    }
}
