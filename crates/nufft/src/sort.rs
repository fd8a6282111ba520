//! Points sorted into tiles that fit the first-level cache.
//!
//! The sort is stable, so the order depends on the points alone.

use std::hint::black_box;
use std::ops::Range;

use arago_numerics::{Buffer, HUGE_PAGE, Isa, Simd, vectorize};
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

use crate::footprint::Footprints;
use crate::kernel::{BATCH, Kernel};
use crate::placement::Layout;

/// A strip is a row of tiles. With the widest kernel, a tile touches 23 kB.
pub(crate) const STRIP_LINES: usize = 32;
pub(crate) const TILE_CELLS: usize = 16;
/// The longest line whose cells a record can number.
pub(crate) const MAX_LINE: usize = u32::MAX as usize / STRIP_LINES;
/// A tile with more points than this is shared out among threads.
const CROWD: usize = 2048;

/// A point as the inner loops want it.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Record {
    offsets: [f64; 2],
    /// The first cell of the kernel, and its first line within the strip.
    place: u32,
    pub index: u32,
}

impl Record {
    pub fn cell(&self) -> usize {
        self.place as usize / STRIP_LINES
    }

    pub fn line(&self) -> usize {
        self.place as usize % STRIP_LINES
    }

    /// Becomes point `slot` of a batch, on a grid that starts at `first_cell`.
    #[inline(always)]
    pub fn load_into(&self, batch: &mut Footprints, slot: usize, first_cell: usize) {
        [batch.offsets[0][slot], batch.offsets[1][slot]] = self.offsets;
        (batch.cells[slot], batch.lines[slot]) =
            ((self.cell() - first_cell) as u32, self.line() as u32);
    }
}

/// The records whose kernels start in one run of `STRIP_LINES` lines.
#[derive(Debug)]
pub(crate) struct Strip {
    pub records: Range<usize>,
    /// Runs of `CROWD` to twice as many records that share a tile.
    pub crowds: Vec<Range<usize>>,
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
    ) -> Self {
        let strip_count = layout.lines().div_ceil(STRIP_LINES);
        let share = points
            .len()
            .div_ceil(2 * rayon::current_num_threads())
            .max(1 << 14);
        let count = |points: &[[f64; D]]| {
            vectorize!(isa, |simd| count_by_strip(
                simd,
                layout,
                points,
                strip_count
            ))
        };
        let counts: Vec<Vec<usize>> = points.par_chunks(share).map(count).collect();

        // Each share of the points owns a slice of each strip, so threads fill them side by side.
        let mut records = Buffer::zeroed(points.len());
        touch_pages(&mut records);
        let (mut rest, mut slices) = (
            &mut records[..],
            Vec::from_iter(counts.iter().map(|_| Vec::new())),
        );
        for strip in 0..strip_count {
            for (slices, counts) in slices.iter_mut().zip(&counts) {
                slices.push(
                    rest.split_off_mut(..counts[strip])
                        .unwrap_or_default()
                        .iter_mut(),
                );
            }
        }
        points
            .par_chunks(share)
            .zip(slices)
            .enumerate()
            .for_each(|(part, (points, mut slots))| {
                let mut batch = Footprints::new(kernel, layout);
                vectorize!(isa, |simd| deal(
                    simd,
                    layout,
                    &mut batch,
                    points,
                    part * share,
                    &mut slots
                ));
            });

        let (mut rest, mut start) = (&mut records[..], 0);
        let mut unsorted = Vec::with_capacity(strip_count);
        for strip in 0..strip_count {
            let len = counts.iter().map(|counts| counts[strip]).sum();
            unsorted.push((start, rest.split_off_mut(..len).unwrap_or_default()));
            start += len;
        }
        let tiles = layout.along.window.len.div_ceil(TILE_CELLS);
        let strips = unsorted
            .into_par_iter()
            .map_init(
                || Buffer::zeroed(0),
                |copy, (start, records)| sort_strip(records, start, tiles, copy),
            )
            .collect();
        Self { records, strips }
    }

    /// Runs of strips with about equal work, a few for each thread. `strip_cost` is in points.
    pub fn tasks(&self, strip_cost: usize, points: impl Fn(&Strip) -> usize) -> Vec<Range<usize>> {
        let cost = |strip: &Strip| {
            if strip.records.is_empty() {
                0
            } else {
                strip_cost + points(strip)
            }
        };
        let threads = rayon::current_num_threads();
        let total: usize = self.strips.iter().map(cost).sum();
        let (count, mut done, mut tasks) =
            (if threads == 1 { 1 } else { 3 * threads }, 0, Vec::new());
        let mut start = 0;
        for (index, strip) in self.strips.iter().enumerate() {
            done += cost(strip);
            if done * count > total * (tasks.len() + 1) || index + 1 == self.strips.len() {
                tasks.push(start..index + 1);
                start = index + 1;
            }
        }
        tasks
    }
}

/// Prepares an array that threads will overwrite in no order. Two that reach a fresh page at once would each clear one.
pub(crate) fn touch_pages<T: Pod + Send>(values: &mut [T]) {
    values
        .par_chunks_mut(HUGE_PAGE.div_ceil(size_of::<T>()))
        .for_each(|page| *black_box(&mut page[0]) = T::zeroed());
}

#[inline(always)]
fn count_by_strip<S: Simd, const D: usize>(
    simd: S,
    layout: &Layout,
    points: &[[f64; D]],
    strips: usize,
) -> Vec<usize> {
    let Some(across) = &layout.across else {
        return vec![points.len()];
    };
    let (mut counts, mut lines, mut offsets) = (vec![0; strips], [0; BATCH], [0.0; BATCH]);
    for points in points.chunks(BATCH) {
        across.locate(simd, points, &mut lines, &mut offsets);
        for &line in &lines[..points.len()] {
            counts[line as usize / STRIP_LINES] += 1;
        }
    }
    counts
}

#[inline(always)]
fn deal<S: Simd, const D: usize>(
    simd: S,
    layout: &Layout,
    batch: &mut Footprints,
    points: &[[f64; D]],
    first_index: usize,
    slots: &mut [std::slice::IterMut<'_, Record>],
) {
    for (number, points) in points.chunks(BATCH).enumerate() {
        batch.locate(simd, layout, points);
        for point in 0..points.len() {
            let line = batch.lines[point] as usize;
            *slots[line / STRIP_LINES]
                .next()
                .expect("every point was counted") = Record {
                offsets: [batch.offsets[0][point], batch.offsets[1][point]],
                place: (batch.cells[point] as usize * STRIP_LINES + line % STRIP_LINES) as u32,
                index: (first_index + number * BATCH + point) as u32,
            };
        }
    }
}

/// Sorts the records of one strip, which begin at `start`, by tile.
fn sort_strip(
    records: &mut [Record],
    start: usize,
    tiles: usize,
    copy: &mut Buffer<Record>,
) -> Strip {
    let mut strip = Strip {
        records: start..start + records.len(),
        crowds: Vec::new(),
    };
    if records.is_empty() {
        return strip;
    }
    let mut next = vec![0; tiles];
    records
        .iter()
        .for_each(|record| next[record.cell() / TILE_CELLS] += 1);
    let mut filled = 0;
    for slot in &mut next {
        let (count, first) = (*slot, start + filled);
        let parts = count / CROWD;
        strip.crowds.extend(
            (0..parts).map(|part| first + count * part / parts..first + count * (part + 1) / parts),
        );
        (*slot, filled) = (filled, filled + count);
    }
    if copy.len() < records.len() {
        *copy = Buffer::zeroed(records.len() * 5 / 4);
    }
    let copy = &mut copy[..records.len()];
    copy.copy_from_slice(records);
    for record in copy {
        let slot = &mut next[record.cell() / TILE_CELLS];
        records[*slot] = *record;
        *slot += 1;
    }
    strip
}
