//! Points sorted into tiles that fit the first-level cache.
//!
//! A *strip* is a run of `STRIP_LINES` lines of the fine grid, and a *tile* is `TILE_CELLS` cells
//! of a strip. A point belongs to the tile in which its kernel starts. A *crowd* is a run of some
//! thousand points of one tile, which a thread can take on its own.
//!
//! ```text
//!            cells →
//!  lines   ┌──────┬──────┬──────┐
//!    ↓     │ tile │      │      │  strip 0
//!          ├──────┼──────┼──────┤
//!          │      │      │      │  strip 1
//!          └──────┴──────┴──────┘
//! ```
//!
//! One counting sort deals the points to their strips, and a second orders each strip by tile. Both
//! are stable, so the order depends on the points alone.

use std::ops::Range;
use std::slice::IterMut;

use arago_numerics::{
    Buffer, Cancellation, Cancelled, Isa, Simd, try_with_capacity, try_zeroed_vec, vectorize,
};
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

use crate::checks::ITEMS_PER_CHECK;
use crate::error::Error;
use crate::footprint::Footprints;
use crate::kernel::{BATCH, Kernel};
use crate::memory::touch_pages;
use crate::placement::{Layout, Placement};

/// With the widest kernel, the points of a tile of these sides touch 23 kB.
pub(crate) const STRIP_LINES: usize = 32;
pub(crate) const TILE_CELLS: usize = 16;
/// The longest line whose cells a record can number.
pub(crate) const MAX_LINE: usize = u32::MAX as usize / STRIP_LINES;
/// A tile with this many points is split into crowds.
const CROWD: usize = 2048;
/// The fewest points that are worth handing to a thread.
const LEAST_SHARE: usize = 1 << 14;
/// Each share of the points keeps a count for every strip, so there are few.
const SHARES_PER_THREAD: usize = 2;
/// Several tasks for each thread even out what their estimates miss.
const TASKS_PER_THREAD: usize = 3;
/// Transforming this many cells is taken to cost as much as one point. It only balances the tasks.
const CELLS_PER_POINT: usize = 8;

/// A point as the inner loops want it.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Record {
    along_offset: f64,
    across_offset: f64,
    /// Where the kernel starts: `cell · STRIP_LINES + line`, with the line counted in its strip.
    corner: u32,
    /// The point's index in the caller's order.
    pub index: u32,
}

impl Record {
    /// The first cell of the kernel.
    pub fn cell(&self) -> usize {
        self.corner as usize / STRIP_LINES
    }

    /// The first line of the kernel, within its strip.
    pub fn line(&self) -> usize {
        self.corner as usize % STRIP_LINES
    }

    /// The tile, within its strip.
    pub fn tile(&self) -> usize {
        self.cell() / TILE_CELLS
    }

    /// Becomes point `slot` of a batch, on a grid that starts at `first_cell`.
    #[inline(always)]
    pub fn load_into(&self, batch: &mut Footprints, slot: usize, first_cell: usize) {
        batch.along_offsets[slot] = self.along_offset;
        batch.across_offsets[slot] = self.across_offset;
        batch.cells[slot] = (self.cell() - first_cell) as u32;
        batch.lines[slot] = self.line() as u32;
    }
}

/// The points of one strip, as ranges of the sorted records.
#[derive(Debug)]
pub(crate) struct Strip {
    pub records: Range<usize>,
    /// Runs of `CROWD` to twice as many records that share a tile.
    pub crowds: Vec<Range<usize>>,
}

impl Strip {
    /// The number of points that are in no crowd.
    pub fn loose_points(&self) -> usize {
        let crowded: usize = self.crowds.iter().map(Range::len).sum();
        self.records.len() - crowded
    }
}

#[derive(Debug)]
pub(crate) struct SortedPoints {
    pub records: Buffer<Record>,
    pub strips: Vec<Strip>,
}

impl SortedPoints {
    pub fn new<const D: usize>(
        isa: Isa,
        kernel: &Kernel,
        layout: &Layout,
        points: &[[f64; D]],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let sorter = Sorter {
            isa,
            kernel,
            layout,
            cancellation,
        };
        let mut sorted = sorter.sort_by_strip(points)?;
        sorter.sort_by_tile(&mut sorted)?;
        cancellation.check()?;
        Ok(sorted)
    }

    /// Splits the strips into tasks. The work of a strip is that of its lines of `line_len` cells,
    /// and of its loose points.
    pub fn tasks(&self, line_len: usize) -> Vec<Range<usize>> {
        let work = |strip: &Strip| (!strip.records.is_empty()).then(|| strip.loose_points());
        tasks(line_len, self.strips.iter().map(work))
    }
}

/// Splits strips into *tasks*: runs with about equal work, a few for each thread. A strip has lines
/// of `line_len` cells and so many points, or is skipped.
pub(crate) fn tasks(
    line_len: usize,
    strips: impl ExactSizeIterator<Item = Option<usize>> + Clone,
) -> Vec<Range<usize>> {
    let lines_cost = line_len * STRIP_LINES / CELLS_PER_POINT;
    let costs = strips.map(|points| points.map_or(0, |points| lines_cost + points));
    let strip_count = costs.len();
    let total: usize = costs.clone().sum();
    // Each cut repeats some work where the tasks overlap, so a lone thread makes none.
    let task_count = match rayon::current_num_threads() {
        1 => 1,
        threads => TASKS_PER_THREAD * threads,
    };

    let mut tasks = Vec::new();
    let mut start = 0;
    let mut cost_so_far = 0;
    for (index, cost) in costs.enumerate() {
        cost_so_far += cost;
        let is_full = cost_so_far * task_count > total * (tasks.len() + 1);
        if is_full || index + 1 == strip_count {
            tasks.push(start..index + 1);
            start = index + 1;
        }
    }
    tasks
}

/// What the steps of the sort share.
struct Sorter<'a> {
    isa: Isa,
    kernel: &'a Kernel,
    layout: &'a Layout,
    cancellation: &'a Cancellation,
}

/// For each strip, the records that one share of the points has yet to fill.
type Slots<'a> = Vec<IterMut<'a, Record>>;

impl Sorter<'_> {
    fn strip_count(&self) -> usize {
        self.layout.lines().div_ceil(STRIP_LINES)
    }

    fn sort_by_strip<const D: usize>(&self, points: &[[f64; D]]) -> Result<SortedPoints, Error> {
        let share_count = SHARES_PER_THREAD * rayon::current_num_threads();
        let share = points.len().div_ceil(share_count).max(LEAST_SHARE);
        let counts: Vec<Vec<usize>> = points
            .par_chunks(share)
            .map(|points| self.count_by_strip(points))
            .collect::<Result<_, _>>()?;

        let mut records = Buffer::try_zeroed(points.len())?;
        touch_pages(&mut records, self.cancellation)?;

        // Each share of the points owns a slice of each strip, so threads fill them side by side.
        let mut slots: Vec<Slots> = Vec::with_capacity(counts.len());
        for _ in &counts {
            slots.push(try_with_capacity(self.strip_count())?);
        }
        let mut strips = try_with_capacity(self.strip_count())?;
        let mut rest = &mut records[..];
        let mut end = 0;
        for strip in 0..self.strip_count() {
            let start = end;
            for (slots, counts) in slots.iter_mut().zip(&counts) {
                let slice = rest.split_off_mut(..counts[strip]).unwrap_or_default();
                slots.push(slice.iter_mut());
                end += counts[strip];
            }
            strips.push(Strip {
                records: start..end,
                crowds: Vec::new(),
            });
        }

        let shares = points.par_chunks(share).zip(slots).enumerate();
        shares.try_for_each(|(number, (points, mut slots))| {
            self.deal(points, number * share, &mut slots)
        })?;
        Ok(SortedPoints { records, strips })
    }

    fn count_by_strip<const D: usize>(&self, points: &[[f64; D]]) -> Result<Vec<usize>, Error> {
        let Some(across) = &self.layout.across else {
            return Ok(vec![points.len()]);
        };
        let mut counts = try_zeroed_vec(self.strip_count())?;
        for run in points.chunks(ITEMS_PER_CHECK) {
            self.cancellation.check()?;
            vectorize!(self.isa, |simd| count_run(simd, across, run, &mut counts));
        }
        Ok(counts)
    }

    /// Writes the record of each point to the next slot of its strip.
    fn deal<const D: usize>(
        &self,
        points: &[[f64; D]],
        mut first_index: usize,
        slots: &mut Slots,
    ) -> Result<(), Cancelled> {
        let mut batch = Footprints::new(self.kernel, self.layout);
        for run in points.chunks(ITEMS_PER_CHECK) {
            self.cancellation.check()?;
            vectorize!(self.isa, |simd| {
                deal_run(simd, self.layout, &mut batch, run, first_index, slots)
            });
            first_index += run.len();
        }
        Ok(())
    }

    fn sort_by_tile(&self, sorted: &mut SortedPoints) -> Result<(), Error> {
        let mut rest = &mut sorted.records[..];
        let mut slices = try_with_capacity(sorted.strips.len())?;
        for strip in &sorted.strips {
            let len = strip.records.len();
            slices.push(rest.split_off_mut(..len).unwrap_or_default());
        }
        let strips = sorted.strips.par_iter_mut().zip(slices);
        strips.try_for_each_init(
            || Buffer::zeroed(0),
            |copy, (strip, records)| self.sort_strip(strip, records, copy),
        )
    }

    /// Sorts the records of one strip by tile, and notes its crowds. `copy` is room to work in.
    fn sort_strip(
        &self,
        strip: &mut Strip,
        records: &mut [Record],
        copy: &mut Buffer<Record>,
    ) -> Result<(), Error> {
        if records.is_empty() {
            return Ok(());
        }
        if copy.len() < records.len() {
            // A quarter to spare, so that a slightly fuller strip needs no new buffer.
            *copy = Buffer::try_zeroed(records.len() * 5 / 4)?;
        }
        let copy = &mut copy[..records.len()];

        let tile_count = self.layout.cells_per_line().div_ceil(TILE_CELLS);
        let mut counts: Vec<usize> = try_zeroed_vec(tile_count)?;
        let runs = records.chunks(ITEMS_PER_CHECK);
        for (run, copy) in runs.zip(copy.chunks_mut(ITEMS_PER_CHECK)) {
            self.cancellation.check()?;
            for record in run {
                counts[record.tile()] += 1;
            }
            copy.copy_from_slice(run);
        }

        // Each tile's count turns into the place of its next record.
        strip.crowds = try_with_capacity(records.len() / CROWD)?;
        let mut next_slots = counts;
        let mut filled = 0;
        for slot in &mut next_slots {
            let count = std::mem::replace(slot, filled);
            strip
                .crowds
                .extend(crowds(strip.records.start + filled, count));
            filled += count;
        }

        for run in copy.chunks(ITEMS_PER_CHECK) {
            self.cancellation.check()?;
            for record in run {
                let slot = &mut next_slots[record.tile()];
                records[*slot] = *record;
                *slot += 1;
            }
        }
        Ok(())
    }
}

/// Splits the `count` records of a tile, from `first` on, into equal crowds; none if they are few.
fn crowds(first: usize, count: usize) -> impl Iterator<Item = Range<usize>> {
    let parts = count / CROWD;
    let start = move |part: usize| first + count * part / parts;
    (0..parts).map(move |part| start(part)..start(part + 1))
}

#[inline(always)]
fn count_run<S: Simd, const D: usize>(
    simd: S,
    across: &Placement,
    points: &[[f64; D]],
    counts: &mut [usize],
) {
    let mut lines = [0; BATCH];
    let mut offsets = [0.0; BATCH];
    for points in points.chunks(BATCH) {
        across.locate(simd, points, &mut lines, &mut offsets);
        for &line in &lines[..points.len()] {
            counts[line as usize / STRIP_LINES] += 1;
        }
    }
}

#[inline(always)]
fn deal_run<S: Simd, const D: usize>(
    simd: S,
    layout: &Layout,
    batch: &mut Footprints,
    points: &[[f64; D]],
    first_index: usize,
    slots: &mut [IterMut<'_, Record>],
) {
    for (number, points) in points.chunks(BATCH).enumerate() {
        batch.locate(simd, layout, points);
        for point in 0..points.len() {
            let cell = batch.cells[point] as usize;
            let line = batch.lines[point] as usize;
            let record = Record {
                along_offset: batch.along_offsets[point],
                across_offset: batch.across_offsets[point],
                corner: (cell * STRIP_LINES + line % STRIP_LINES) as u32,
                index: (first_index + number * BATCH + point) as u32,
            };
            let slot = slots[line / STRIP_LINES].next();
            *slot.expect("every point was counted") = record;
        }
    }
}
