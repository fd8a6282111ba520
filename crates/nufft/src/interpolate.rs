//! Interpolation from the fine grid: the adjoint of spreading.

use std::borrow::Cow;

use arago_numerics::{Buffer, Isa, Scatter, Simd, vectorize};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::footprint::{Footprints, OVERHANG};
use crate::kernel::{BATCH, Kernel};
use crate::panel::{GROUP, padded_stride};
use crate::placement::Layout;
use crate::sort::{Record, STRIP_LINES, SortedPoints};

/// Up to this many cells, each share of the points can afford to pull the whole grid through the cache, which
/// costs less than sorting them all.
pub(crate) const UNSORTED_CELLS: usize = 1 << 18;
/// Up to this many cells, the grid stays in the first-level cache, and no order helps.
const RESIDENT_CELLS: usize = 1 << 11;
/// The side of the tiles by which a share is ordered.
const TILE: usize = 16;
/// Points that a thread takes at a time.
const SHARE: usize = 256 * BATCH;

#[derive(Debug)]
enum Points<'a, const D: usize> {
    AsGiven(Cow<'a, [[f64; D]]>),
    Sorted(SortedPoints),
}

#[derive(Debug)]
pub(crate) struct Interpolator<'a, const D: usize> {
    isa: Isa,
    kernel: Kernel,
    layout: Layout,
    points: Points<'a, D>,
}

impl<'a, const D: usize> Interpolator<'a, D> {
    pub fn new(isa: Isa, kernel: Kernel, layout: Layout, points: Cow<'a, [[f64; D]]>) -> Self {
        let points = if D == 1 || layout.lines() * layout.along.window.len <= UNSORTED_CELLS {
            Points::AsGiven(points)
        } else {
            Points::Sorted(SortedPoints::new(isa, &kernel, &layout, &points))
        };
        Self { isa, kernel, layout, points }
    }

    pub fn into_owned(self) -> Interpolator<'static, D> {
        let points = match self.points {
            Points::AsGiven(points) => Points::AsGiven(Cow::Owned(points.into_owned())),
            Points::Sorted(points) => Points::Sorted(points),
        };
        Interpolator { isa: self.isa, kernel: self.kernel, layout: self.layout, points }
    }

    pub fn point_count(&self) -> usize {
        match &self.points {
            Points::AsGiven(points) => points.len(),
            Points::Sorted(points) => points.records.len(),
        }
    }

    /// Interpolates a 2D grid that `produce(scratch, first_line, lines)` makes `GROUP` lines at a time.
    /// It gets room for at least `line_len` cells in each.
    pub fn interpolate<T>(
        &self,
        line_len: usize,
        scratch: impl Fn() -> T + Sync,
        produce: impl Fn(&mut T, usize, &mut [Complex64]) + Sync,
        values: &mut [Complex64],
    ) {
        let (lines, used) = (self.layout.lines().next_multiple_of(GROUP), self.layout.along.window.len + OVERHANG);
        let stride = padded_stride(line_len.max(used));
        let Points::Sorted(points) = &self.points else {
            let narrow = padded_stride(used);
            let mut grid = Buffer::zeroed(lines * narrow);
            let groups = grid.par_chunks_mut(GROUP * narrow).enumerate().with_min_len(4);
            let start = || (scratch(), Buffer::zeroed(GROUP * stride));
            groups.for_each_init(start, |(scratch, wide), (group, lines)| {
                produce(scratch, group * GROUP, wide);
                for (line, wide) in lines.chunks_exact_mut(narrow).zip(wide.chunks_exact(stride)) {
                    line[..used].copy_from_slice(&wide[..used]);
                }
            });
            return self.interpolate_whole(&grid, narrow, values);
        };

        let (values, overlap) = (Scatter::new(values), (self.layout.height() - 1).next_multiple_of(GROUP));
        let tasks = points.tasks(stride * STRIP_LINES / 8, |strip| strip.records.len());
        tasks.into_par_iter().with_max_len(1).for_each(|strips| {
            let (mut grid, mut scratch) = (Buffer::zeroed((STRIP_LINES + overlap) * stride), scratch());
            let mut carried = 0;
            for index in strips {
                let records = &points.records[points.strips[index].records.clone()];
                if records.is_empty() {
                    carried = 0;
                    continue;
                }
                grid.copy_within(STRIP_LINES * stride..(STRIP_LINES + carried) * stride, 0);
                let fresh = (index * STRIP_LINES + carried..lines).step_by(GROUP);
                for (first_line, group) in fresh.zip(grid[carried * stride..].chunks_exact_mut(GROUP * stride)) {
                    produce(&mut scratch, first_line, group);
                }
                let read = |records| self.read_sorted(records, &grid, stride, &values);
                // Only a crowded strip is worth moving to another core's cache.
                records.par_chunks(SHARE).with_min_len(4).for_each(read);
                carried = overlap;
            }
        });
    }

    /// Interpolates a grid that is all in memory, at points that were left unsorted.
    pub fn interpolate_whole(&self, grid: &[Complex64], stride: usize, values: &mut [Complex64]) {
        let Points::AsGiven(points) = &self.points else { unreachable!("sorted points are read strip by strip") };
        let shares = points.par_chunks(SHARE).zip(values.par_chunks_mut(SHARE));
        shares.for_each_init(LocalOrder::default, |order, (points, values)| {
            if D == 1 || grid.len() <= RESIDENT_CELLS {
                self.read_as_given(points, grid, stride, values);
            } else {
                vectorize!(self.isa, |simd| order.arrange(simd, &self.kernel, &self.layout, points));
                self.read_in_order(order, grid, stride, values);
            }
        });
    }

    fn read_in_order(&self, order: &LocalOrder, grid: &[Complex64], stride: usize, values: &mut [Complex64]) {
        let mut batch = Footprints::new(&self.kernel, &self.layout);
        for indices in order.indices.chunks(BATCH) {
            for (slot, &index) in indices.iter().enumerate() {
                ([batch.offsets[0][slot], batch.offsets[1][slot]], [batch.cells[slot], batch.lines[slot]]) =
                    order.places[usize::from(index)];
            }
            batch.len = indices.len();
            batch.interpolate(self.isa, &self.kernel, grid, stride);
            for (&index, value) in indices.iter().zip(&batch.values) {
                values[usize::from(index)] = *value;
            }
        }
    }

    fn read_as_given(&self, points: &[[f64; D]], grid: &[Complex64], stride: usize, values: &mut [Complex64]) {
        let mut batch = Footprints::new(&self.kernel, &self.layout);
        for (points, values) in points.chunks(BATCH).zip(values.chunks_mut(BATCH)) {
            vectorize!(self.isa, |simd| batch.locate(simd, &self.layout, points));
            if D == 1 {
                batch.prefetch(grid, stride);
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

/// One share of the points, located and ordered by tile, all within the second-level cache.
#[derive(Default)]
struct LocalOrder {
    /// Each point's offsets, and its first cell and line.
    places: Vec<([f64; 2], [u32; 2])>,
    indices: Vec<u16>,
    starts: Vec<u16>,
}

impl LocalOrder {
    #[inline(always)]
    fn arrange<S: Simd, const D: usize>(&mut self, simd: S, kernel: &Kernel, layout: &Layout, points: &[[f64; D]]) {
        let columns = layout.along.window.len.div_ceil(TILE);
        let tile = |[cell, line]: [u32; 2]| line as usize / TILE * columns + cell as usize / TILE;
        self.starts.clear();
        self.starts.resize(layout.lines().div_ceil(TILE) * columns, 0);
        self.places.resize(points.len(), Default::default());
        self.indices.resize(points.len(), 0);

        let mut batch = Footprints::new(kernel, layout);
        for (points, places) in points.chunks(BATCH).zip(self.places.chunks_mut(BATCH)) {
            batch.locate(simd, layout, points);
            for (slot, place) in places.iter_mut().enumerate() {
                *place = ([batch.offsets[0][slot], batch.offsets[1][slot]], [batch.cells[slot], batch.lines[slot]]);
                self.starts[tile(place.1)] += 1;
            }
        }
        let mut total = 0;
        for start in &mut self.starts {
            (*start, total) = (total, total + *start);
        }
        for (index, place) in self.places.iter().enumerate() {
            let next = &mut self.starts[tile(place.1)];
            self.indices[usize::from(*next)] = index as u16;
            *next += 1;
        }
    }
}
