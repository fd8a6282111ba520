//! Interpolation from the fine grid: the adjoint of spreading.
//!
//! A small grid is made whole, and the points are read in the caller's order. A large one is made a
//! strip at a time, for points that were sorted.

use std::borrow::Cow;
use std::ops::Range;

use arago_numerics::{
    Buffer, Cancellation, Cancelled, Isa, OutOfMemory, Scatter, prefetch, vectorize,
};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::block_order::BlockOrder;
use crate::error::Error;
use crate::footprint::{Footprints, OVERHANG};
use crate::kernel::{BATCH, Kernel};
use crate::memory::{touch_pages, try_copy};
use crate::placement::Layout;
use crate::scan::Scans;
use crate::sort::{Record, STRIP_LINES, SortedPoints};
use crate::transpose::{Finish, GROUP, LEAST_GROUPS, padded_stride};

/// Up to this many cells, each share of the points can afford to pull the whole grid through the
/// cache, which costs less than sorting them all.
pub(crate) const UNSORTED_CELLS: usize = 1 << 18;
/// Up to this many cells, the grid stays in the first-level cache, and no order helps.
const RESIDENT_CELLS: usize = 1 << 11;
/// Points that a thread takes at a time. A [`BlockOrder`] numbers them with 16 bits.
const SHARE: usize = 512 * BATCH;
/// Few points are cut finer, into this many shares for each thread, but no finer than the least.
const SHARES_PER_THREAD: usize = 4;
const LEAST_SHARE: usize = SHARE / 8;
/// Only this many shares of a strip are worth moving it to another core's cache.
const LEAST_MOVED_SHARES: usize = 4;

#[derive(Debug)]
enum Arrangement<'a, const D: usize> {
    AsGiven(Cow<'a, [[f64; D]]>),
    Sorted(SortedPoints),
}

#[derive(Debug)]
pub(crate) struct Interpolator<'a, const D: usize> {
    isa: Isa,
    kernel: Kernel,
    layout: Layout,
    points: Arrangement<'a, D>,
    cancellation: Cancellation,
}

impl<'a, const D: usize> Interpolator<'a, D> {
    pub fn new(
        isa: Isa,
        kernel: Kernel,
        layout: Layout,
        points: Cow<'a, [[f64; D]]>,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let points = if D == 1 || layout.lines() * layout.cells_per_line() <= UNSORTED_CELLS {
            Arrangement::AsGiven(points)
        } else {
            let sorted = SortedPoints::new(isa, &kernel, &layout, &points, cancellation)?;
            Arrangement::Sorted(sorted)
        };
        Ok(Self {
            isa,
            kernel,
            layout,
            points,
            cancellation: cancellation.clone(),
        })
    }

    pub fn into_owned(self) -> Result<Interpolator<'static, D>, Error> {
        let points = match self.points {
            Arrangement::AsGiven(Cow::Borrowed(points)) => {
                Arrangement::AsGiven(try_copy(points, &self.cancellation)?.into())
            }
            Arrangement::AsGiven(Cow::Owned(points)) => Arrangement::AsGiven(points.into()),
            Arrangement::Sorted(points) => Arrangement::Sorted(points),
        };
        Ok(Interpolator {
            isa: self.isa,
            kernel: self.kernel,
            layout: self.layout,
            points,
            cancellation: self.cancellation,
        })
    }

    pub fn point_count(&self) -> usize {
        match &self.points {
            Arrangement::AsGiven(points) => points.len(),
            Arrangement::Sorted(points) => points.records.len(),
        }
    }

    /// The lines of the grid, in whole groups.
    fn padded_lines(&self) -> usize {
        self.layout.lines().next_multiple_of(GROUP)
    }

    /// The cells of a line that are read.
    fn used_cells(&self) -> usize {
        self.layout.cells_per_line() + OVERHANG
    }

    /// Interpolates the one line of a 1D grid. `finish` gets each run of values, with the index of
    /// its first.
    pub fn interpolate_line(
        &self,
        line: &[Complex64],
        values: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        let Arrangement::AsGiven(points) = &self.points else {
            unreachable!("points are not sorted in 1D")
        };
        Ok(self.read_whole_grid(points, line, 0, values, finish)?)
    }

    /// The same for a 2D grid that `produce(scratch, first_line, lines)` makes `GROUP` lines at a
    /// time. It gets room for at least `line_len` cells in each.
    pub fn interpolate<W>(
        &self,
        line_len: usize,
        new_scratch: impl Fn() -> Result<W, OutOfMemory> + Sync,
        produce: impl Fn(&mut W, usize, &mut [Complex64]) + Sync,
        values: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        let stride = padded_stride(line_len.max(self.used_cells()));
        match &self.points {
            Arrangement::AsGiven(points) => {
                let grid = self.make_whole_grid(stride, new_scratch, produce)?;
                let grid_stride = padded_stride(self.used_cells());
                self.read_whole_grid(points, &grid, grid_stride, values, finish)?;
            }
            Arrangement::Sorted(points) => {
                touch_pages(values, &self.cancellation)?;
                let scatter = Scatter::new(values);
                let tasks = points.tasks(stride, |strip| strip.records.len());
                tasks.into_par_iter().with_max_len(1).try_for_each(|task| {
                    let mut scratch = new_scratch()?;
                    self.read_task(points, task, stride, &scatter, |first_line, lines| {
                        produce(&mut scratch, first_line, lines);
                    })
                })?;
                self.finish_all(values, finish)?;
            }
        }
        Ok(())
    }

    /// Makes all lines, with `wide_stride` cells of room each, and keeps only their used cells.
    fn make_whole_grid<W>(
        &self,
        wide_stride: usize,
        new_scratch: impl Fn() -> Result<W, OutOfMemory> + Sync,
        produce: impl Fn(&mut W, usize, &mut [Complex64]) + Sync,
    ) -> Result<Buffer<Complex64>, Error> {
        let used = self.used_cells();
        let stride = padded_stride(used);
        let mut grid = Buffer::try_zeroed(self.padded_lines() * stride)?;
        let groups = grid.par_chunks_mut(GROUP * stride).enumerate();
        groups.with_min_len(LEAST_GROUPS).try_for_each_init(
            || (new_scratch(), Buffer::try_zeroed(GROUP * wide_stride)),
            |(scratch, wide_lines), (group, lines)| {
                self.cancellation.check()?;
                let scratch = scratch.as_mut().map_err(|refusal| *refusal)?;
                let wide_lines = wide_lines.as_mut().map_err(|refusal| *refusal)?;
                produce(scratch, group * GROUP, wide_lines);
                let wide_lines = wide_lines.chunks_exact(wide_stride);
                for (line, wide_line) in lines.chunks_exact_mut(stride).zip(wide_lines) {
                    line[..used].copy_from_slice(&wide_line[..used]);
                }
                Ok::<_, Error>(())
            },
        )?;
        Ok(grid)
    }

    /// Makes each strip of `task` that has points, with the overlap beyond it that their kernels
    /// reach, and reads those points.
    fn read_task(
        &self,
        points: &SortedPoints,
        task: Range<usize>,
        stride: usize,
        values: &Scatter,
        mut produce: impl FnMut(usize, &mut [Complex64]),
    ) -> Result<(), Error> {
        let overlap = (self.layout.kernel_height() - 1).next_multiple_of(GROUP);
        let mut grid = Buffer::try_zeroed((STRIP_LINES + overlap) * stride)?;
        // The lines at the top of a strip that were made as the overlap of the one before.
        let mut carried = 0;
        for index in task {
            let records = &points.records[points.strips[index].records.clone()];
            if records.is_empty() {
                carried = 0;
                continue;
            }
            grid.copy_within(STRIP_LINES * stride..(STRIP_LINES + carried) * stride, 0);
            let first_lines = (index * STRIP_LINES + carried..self.padded_lines()).step_by(GROUP);
            let groups = grid[carried * stride..].chunks_exact_mut(GROUP * stride);
            for (first_line, group) in first_lines.zip(groups) {
                self.cancellation.check()?;
                produce(first_line, group);
            }
            let shares = records.par_chunks(SHARE).with_min_len(LEAST_MOVED_SHARES);
            shares.try_for_each(|records| {
                self.cancellation.check()?;
                self.read_sorted(records, &grid, stride, values);
                Ok::<_, Cancelled>(())
            })?;
            carried = overlap;
        }
        Ok(())
    }

    /// Sorted points get their values in no order, so those are finished in a pass of their own.
    fn finish_all(&self, values: &mut [Complex64], finish: Finish) -> Result<(), Cancelled> {
        let shares = values.par_chunks_mut(SHARE).enumerate();
        shares.try_for_each(|(number, values)| {
            self.cancellation.check()?;
            finish(number * SHARE, values);
            Ok(())
        })
    }

    fn read_whole_grid(
        &self,
        points: &[[f64; D]],
        grid: &[Complex64],
        stride: usize,
        values: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Cancelled> {
        let share_count = SHARES_PER_THREAD * rayon::current_num_threads();
        let share = points.len().div_ceil(share_count).clamp(LEAST_SHARE, SHARE);
        let shares = points.par_chunks(share).zip(values.par_chunks_mut(share));
        shares.enumerate().try_for_each_init(
            BlockOrder::default,
            |order, (number, (points, values))| {
                self.cancellation.check()?;
                if grid.len() > RESIDENT_CELLS
                    && let Some(indices) = order.of(self.isa, &self.layout, points)
                {
                    self.read_in_order(points, indices, grid, stride, values);
                } else {
                    self.read_as_given(points, grid, stride, values);
                }
                finish(number * share, values);
                Ok(())
            },
        )
    }

    /// Reads `points` in the order of `indices`.
    fn read_in_order(
        &self,
        points: &[[f64; D]],
        indices: &[u16],
        grid: &[Complex64],
        stride: usize,
        values: &mut [Complex64],
    ) {
        let mut batch = Footprints::new(&self.kernel, &self.layout);
        let mut gathered = [[0.0; D]; BATCH];
        let mut batches = indices.chunks(BATCH).peekable();
        while let Some(indices) = batches.next() {
            for (point, &index) in gathered.iter_mut().zip(indices) {
                *point = points[usize::from(index)];
                prefetch(values, index.into());
            }
            if let Some(&next_indices) = batches.peek() {
                for &index in next_indices {
                    prefetch(points, index.into());
                }
            }
            let gathered = &gathered[..indices.len()];
            vectorize!(self.isa, |simd| batch.locate(simd, &self.layout, gathered));
            batch.interpolate(self.isa, &self.kernel, grid, stride);
            for (&index, value) in indices.iter().zip(&batch.values) {
                values[usize::from(index)] = *value;
            }
        }
    }

    fn read_as_given(
        &self,
        points: &[[f64; D]],
        grid: &[Complex64],
        stride: usize,
        values: &mut [Complex64],
    ) {
        let mut batch = Footprints::new(&self.kernel, &self.layout);
        let mut scans = Scans::new(&self.kernel, &self.layout);
        for (points, values) in points.chunks(BATCH).zip(values.chunks_mut(BATCH)) {
            vectorize!(self.isa, |simd| batch.locate(simd, &self.layout, points));
            if D == 1 {
                batch.prefetch(grid, stride);
            } else if let Some(scanned) =
                scans.interpolate(self.isa, &self.kernel, &batch, grid, stride)
            {
                values.copy_from_slice(scanned);
                continue;
            }
            batch.interpolate(self.isa, &self.kernel, grid, stride);
            values.copy_from_slice(&batch.values[..points.len()]);
        }
    }

    fn read_sorted(&self, records: &[Record], grid: &[Complex64], stride: usize, values: &Scatter) {
        let mut batch = Footprints::new(&self.kernel, &self.layout);
        for records in records.chunks(BATCH) {
            for (slot, record) in records.iter().enumerate() {
                record.load_into(&mut batch, slot, 0);
                values.prefetch(record.index as usize);
            }
            batch.len = records.len();
            batch.interpolate(self.isa, &self.kernel, grid, stride);
            for (record, value) in records.iter().zip(&batch.values) {
                values.set(record.index as usize, *value);
            }
        }
    }
}
