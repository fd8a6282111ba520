//! Interpolation from the fine grid: the adjoint of spreading.
//!
//! A small grid is made whole, and the points are read a share at a time. A large one is made a
//! strip at a time, for points that were put in order.

use std::borrow::Cow;
use std::ops::Range;

use arago_numerics::{Buffer, Cancellation, Isa, Scatter};
use bytemuck::cast_slice_mut;
use num_complex::Complex64;
use rayon::prelude::*;

use crate::bundle::{Panel, Plane};
use crate::error::Error;
use crate::kernel::{BATCH, Kernel};
use crate::memory::try_copy;
use crate::order::{CHUNK, StripOrder};
use crate::placement::Layout;
use crate::read::{Lines, Reader, as_pairs};
use crate::sort::{STRIP_LINES, tasks};
use crate::transpose::{Finish, LEAST_GROUPS, padded_stride};

/// Up to this many cells, each share of the points can afford to pull the whole grid through the
/// cache, which costs less than ordering them all.
pub(crate) const WHOLE_CELLS: usize = 1 << 18;
/// The points that a thread takes at a time are at least as many as this, unless they are few.
const SHARE: usize = 512 * BATCH;
/// On a whole grid there is one for so many cells, so that each cell is used a few times once it is
/// in cache.
const CELLS_PER_POINT: usize = 4;
/// Few points are cut finer, into this many shares, but no finer than the least. The threads play
/// no part in that, since the batches decide which points are read as scans.
const FEWEST_SHARES: usize = 16;
const LEAST_SHARE: usize = SHARE / 8;
/// Only this many shares of a strip are worth moving it to another core's cache.
const LEAST_MOVED_SHARES: usize = 4;

/// How many of so many `points` a thread reads at a time from a whole grid of so many `cells`.
pub(crate) fn share_len(points: usize, cells: usize) -> usize {
    let wanted = (cells.min(WHOLE_CELLS) / CELLS_PER_POINT).max(SHARE);
    let share = points.div_ceil(FEWEST_SHARES).clamp(LEAST_SHARE, wanted);
    share.next_multiple_of(BATCH)
}

#[derive(Debug)]
pub(crate) struct Interpolator<'a, const D: usize> {
    isa: Isa,
    kernel: Kernel,
    layout: Layout,
    points: Cow<'a, [[f64; D]]>,
    /// Their order, if the grid is large.
    order: Option<StripOrder>,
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
        let is_large = layout.lines() * layout.cells_per_line() > WHOLE_CELLS;
        let order = match &layout.across {
            Some(across) if is_large => Some(StripOrder::new(isa, across, &points, cancellation)?),
            _ => None,
        };
        Ok(Self {
            isa,
            kernel,
            layout,
            points,
            order,
            cancellation: cancellation.clone(),
        })
    }

    pub fn into_owned(self) -> Result<Interpolator<'static, D>, Error> {
        let points = match self.points {
            Cow::Borrowed(points) => try_copy(points, &self.cancellation)?,
            Cow::Owned(points) => points,
        };
        Ok(Interpolator {
            isa: self.isa,
            kernel: self.kernel,
            layout: self.layout,
            points: points.into(),
            order: self.order,
            cancellation: self.cancellation,
        })
    }

    pub fn point_count(&self) -> usize {
        self.points.len()
    }

    /// Interpolates the one line of a 1D grid. `finish` gets each run of values, with the index of
    /// its first.
    pub fn interpolate_line(
        &self,
        line: &[Complex64],
        values: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        self.read_whole_grid(line, 0, values, finish)
    }

    /// The same for the 2D grid that the second pass of `plane` makes of `panel`.
    pub fn interpolate(
        &self,
        plane: &Plane,
        panel: Panel,
        values: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        let grid = PendingGrid {
            plane,
            panel,
            stride: padded_stride(plane.line_len()),
            lines: self.layout.lines().next_multiple_of(plane.bundle_lines()),
        };
        let Some(order) = &self.order else {
            let cells = self.make_whole_grid(&grid)?;
            drop(grid.panel);
            return self.read_whole_grid(&cells, grid.stride, values, finish);
        };

        // The array of the values first holds the sorted points.
        let chunks = as_pairs(&self.points).par_chunks(CHUNK);
        let chunks = chunks.zip(values.par_chunks_mut(CHUNK)).enumerate();
        chunks.try_for_each(|(chunk, (points, sorted))| {
            self.cancellation.check()?;
            order.sort_chunk(chunk, points, cast_slice_mut(sorted));
            Ok::<_, Error>(())
        })?;

        let shared = Scatter::new(values);
        let work = |&count: &usize| (count > 0).then_some(count);
        let tasks = tasks(grid.stride, order.counts.iter().map(work)).into_par_iter();
        tasks
            .with_max_len(1)
            .try_for_each(|task| self.read_strips(order, task, &grid, &shared))?;

        let chunks = values.par_chunks_mut(CHUNK).enumerate();
        chunks.try_for_each_init(Vec::new, |sorted, (chunk, values)| {
            self.cancellation.check()?;
            sorted.clear();
            sorted.extend_from_slice(values);
            order.unsort_chunk(chunk, sorted, values);
            finish(chunk * CHUNK, values);
            Ok(())
        })
    }

    fn reader<'r>(&'r self, lines: Lines<'r>) -> Reader<'r> {
        Reader {
            isa: self.isa,
            kernel: &self.kernel,
            layout: &self.layout,
            lines,
        }
    }

    fn make_whole_grid(&self, grid: &PendingGrid) -> Result<Buffer<Complex64>, Error> {
        let bundle_lines = grid.plane.bundle_lines();
        let mut cells = Buffer::try_scratch(grid.lines * grid.stride)?;
        let bundles = cells.par_chunks_mut(bundle_lines * grid.stride).enumerate();
        bundles.with_min_len(LEAST_GROUPS).try_for_each_init(
            || grid.plane.workspace(),
            |workspace, (number, lines)| {
                self.cancellation.check()?;
                let workspace = workspace.as_mut().map_err(|refusal| *refusal)?;
                let first_line = number * bundle_lines;
                grid.plane
                    .second_pass(&grid.panel, first_line, workspace, lines);
                Ok::<_, Error>(())
            },
        )?;
        Ok(cells)
    }

    fn read_whole_grid(
        &self,
        cells: &[Complex64],
        stride: usize,
        values: &mut [Complex64],
        finish: Finish,
    ) -> Result<(), Error> {
        let lines = Lines {
            cells,
            stride,
            starts: 0..self.layout.lines(),
        };
        let reader = self.reader(lines);
        let share = share_len(self.points.len(), cells.len());
        let values = values.par_chunks_mut(share);
        let shares = self.points.par_chunks(share).zip(values).enumerate();
        shares
            .with_max_len(1)
            .try_for_each(|(number, (points, values))| {
                self.cancellation.check()?;
                reader.read(points, values)?;
                finish(number * share, values);
                Ok(())
            })
    }

    /// Makes each of `strips` that has points, with the overlap beyond it that their kernels reach,
    /// and reads those points.
    fn read_strips(
        &self,
        order: &StripOrder,
        strips: Range<usize>,
        grid: &PendingGrid,
        shared: &Scatter,
    ) -> Result<(), Error> {
        let stride = grid.stride;
        let bundle_lines = grid.plane.bundle_lines();
        let overlap = (self.layout.kernel_height() - 1).next_multiple_of(bundle_lines);
        let mut cells = Buffer::try_scratch((STRIP_LINES + overlap).min(grid.lines) * stride)?;
        let mut workspace = grid.plane.workspace()?;
        // The lines at the top of a strip that were made as the overlap of the one before.
        let mut carried = 0;
        for strip in strips {
            if order.counts[strip] == 0 {
                carried = 0;
                continue;
            }
            let first = strip * STRIP_LINES;
            if carried > 0 {
                cells.copy_within(STRIP_LINES * stride.., 0);
            }
            let first_lines = (first + carried..grid.lines).step_by(bundle_lines);
            let bundles = cells[carried * stride..].chunks_exact_mut(bundle_lines * stride);
            for (first_line, lines) in first_lines.zip(bundles) {
                self.cancellation.check()?;
                grid.plane
                    .second_pass(&grid.panel, first_line, &mut workspace, lines);
            }

            let lines = Lines {
                cells: &cells,
                stride,
                starts: first..first + STRIP_LINES,
            };
            let reader = self.reader(lines);
            let shares = order.shares(strip, SHARE).into_par_iter();
            shares
                .with_min_len(LEAST_MOVED_SHARES)
                .try_for_each(|runs| {
                    self.cancellation.check()?;
                    Ok::<_, Error>(reader.read_runs(&runs, shared)?)
                })?;
            carried = overlap;
        }
        Ok(())
    }
}

/// A fine grid that waits for its second pass.
struct PendingGrid<'a> {
    plane: &'a Plane,
    panel: Panel,
    /// The room for a line.
    stride: usize,
    /// Its lines, in whole bundles.
    lines: usize,
}
