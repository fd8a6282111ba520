//! Interpolation from the fine grid: the adjoint of spreading.

use std::borrow::Cow;

use arago_numerics::{Buffer, Isa, Scatter, prefetch, vectorize};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::footprint::{Footprints, OVERHANG};
use crate::kernel::{BATCH, Kernel};
use crate::panel::{GROUP, padded_stride};
use crate::placement::Layout;
use crate::scan::Scans;
use crate::sort::{Record, STRIP_LINES, SortedPoints, touch_pages};
use crate::tile_order::TileOrder;

/// Up to this many cells, each share of the points can afford to pull the whole grid through the cache, which
/// costs less than sorting them all.
pub(crate) const UNSORTED_CELLS: usize = 1 << 18;
/// Up to this many cells, the grid stays in the first-level cache, and no order helps.
const RESIDENT_CELLS: usize = 1 << 11;
/// Points that a thread takes at a time.
const SHARE: usize = 512 * BATCH;

/// What is done to each run of finished values, given the index of its first, while it is in cache.
pub(crate) type Finish<'a> = &'a (dyn Fn(usize, &mut [Complex64]) + Sync);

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
        Self {
            isa,
            kernel,
            layout,
            points,
        }
    }

    pub fn into_owned(self) -> Interpolator<'static, D> {
        let points = match self.points {
            Points::AsGiven(points) => Points::AsGiven(Cow::Owned(points.into_owned())),
            Points::Sorted(points) => Points::Sorted(points),
        };
        Interpolator {
            isa: self.isa,
            kernel: self.kernel,
            layout: self.layout,
            points,
        }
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
        finish: Finish,
    ) {
        let (lines, used) = (
            self.layout.lines().next_multiple_of(GROUP),
            self.layout.along.window.len + OVERHANG,
        );
        let stride = padded_stride(line_len.max(used));
        let Points::Sorted(points) = &self.points else {
            let narrow = padded_stride(used);
            let mut grid = Buffer::zeroed(lines * narrow);
            let groups = grid
                .par_chunks_mut(GROUP * narrow)
                .enumerate()
                .with_min_len(4);
            let start = || (scratch(), Buffer::zeroed(GROUP * stride));
            groups.for_each_init(start, |(scratch, wide), (group, lines)| {
                produce(scratch, group * GROUP, wide);
                for (line, wide) in lines
                    .chunks_exact_mut(narrow)
                    .zip(wide.chunks_exact(stride))
                {
                    line[..used].copy_from_slice(&wide[..used]);
                }
            });
            return self.interpolate_whole(&grid, narrow, values, finish);
        };

        touch_pages(values);
        let (scatter, overlap) = (
            Scatter::new(values),
            (self.layout.height() - 1).next_multiple_of(GROUP),
        );
        let tasks = points.tasks(stride * STRIP_LINES / 8, |strip| strip.records.len());
        tasks.into_par_iter().with_max_len(1).for_each(|strips| {
            let (mut grid, mut scratch) =
                (Buffer::zeroed((STRIP_LINES + overlap) * stride), scratch());
            let mut carried = 0;
            for index in strips {
                let records = &points.records[points.strips[index].records.clone()];
                if records.is_empty() {
                    carried = 0;
                    continue;
                }
                grid.copy_within(STRIP_LINES * stride..(STRIP_LINES + carried) * stride, 0);
                let fresh = (index * STRIP_LINES + carried..lines).step_by(GROUP);
                for (first_line, group) in
                    fresh.zip(grid[carried * stride..].chunks_exact_mut(GROUP * stride))
                {
                    produce(&mut scratch, first_line, group);
                }
                let read = |records| self.read_sorted(records, &grid, stride, &scatter);
                // Only a crowded strip is worth moving to another core's cache.
                records.par_chunks(SHARE).with_min_len(4).for_each(read);
                carried = overlap;
            }
        });
        values
            .par_chunks_mut(SHARE)
            .enumerate()
            .for_each(|(share, values)| finish(share * SHARE, values));
    }

    /// Interpolates a grid that is all in memory, at points that were left unsorted.
    pub fn interpolate_whole(
        &self,
        grid: &[Complex64],
        stride: usize,
        values: &mut [Complex64],
        finish: Finish,
    ) {
        let Points::AsGiven(points) = &self.points else {
            unreachable!("sorted points are read strip by strip")
        };
        let share = points
            .len()
            .div_ceil(4 * rayon::current_num_threads())
            .clamp(SHARE / 8, SHARE);
        let shares = points
            .par_chunks(share)
            .zip(values.par_chunks_mut(share))
            .enumerate();
        shares.for_each_init(TileOrder::default, |order, (number, (points, values))| {
            match (grid.len() > RESIDENT_CELLS)
                .then(|| order.of(self.isa, &self.layout, points))
                .flatten()
            {
                Some(indices) => self.read_in_order(points, indices, grid, stride, values),
                None => self.read_as_given(points, grid, stride, values),
            }
            finish(number * share, values);
        });
    }

    fn read_in_order(
        &self,
        points: &[[f64; D]],
        indices: &[u16],
        grid: &[Complex64],
        stride: usize,
        values: &mut [Complex64],
    ) {
        let (mut batch, mut gathered) = (
            Footprints::new(&self.kernel, &self.layout),
            [[0.0; D]; BATCH],
        );
        let mut batches = indices.chunks(BATCH).peekable();
        while let Some(indices) = batches.next() {
            for (point, &index) in gathered.iter_mut().zip(indices) {
                *point = points[usize::from(index)];
                prefetch(values, index.into());
            }
            batches
                .peek()
                .into_iter()
                .flat_map(|next| *next)
                .for_each(|&index| prefetch(points, index.into()));
            vectorize!(self.isa, |simd| batch.locate(
                simd,
                &self.layout,
                &gathered[..indices.len()]
            ));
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
            } else if let Some(shared) =
                scans.interpolate(self.isa, &self.kernel, &batch, grid, stride)
            {
                values.copy_from_slice(shared);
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
