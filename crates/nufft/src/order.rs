//! Orders in which points reuse the cells that are in cache.
//!
//! The grid is cut into *strips* of lines, and those into *tiles*, as in `sort`. A large grid is
//! made a strip at a time, so a [`StripOrder`] groups the points by strip. Then each share of the
//! points is put in the order of its tiles, by a [`Tiling`].
//!
//! Both are counting sorts of no more points than stay in cache, so main memory is only
//! ever walked in runs. A point is as large as its value, which overwrites it once it is read.

use std::ops::Range;

use arago_numerics::{Buffer, Cancellation, Isa, Simd, try_zeroed_vec, vectorize};
use bytemuck::{Pod, Zeroable};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::error::Error;
use crate::kernel::BATCH;
use crate::placement::{Layout, Placement};
use crate::sort::{STRIP_LINES, TILE_CELLS};

/// Sparse points get longer tiles, until there are this many points for each.
const POINTS_PER_TILE: usize = 8;
/// Batches of points that are looked at to see whether they are in a good order already.
const PROBES: usize = 4;
/// A good order has fewer jumps than this among those: a quarter of their steps.
const FEW_JUMPS: usize = PROBES * BATCH / 4;
/// The points that are sorted by strip at a time, which fill half of a second-level cache.
pub(crate) const CHUNK: usize = 1 << 14;
/// Points whose keys are all loaded before any is counted. A processor does not move a load ahead
/// of a store whose address it has yet to load, and would otherwise take them one by one.
const UNROLLED: usize = 8;

/// Some strips cut into tiles, which are numbered along the lines first.
pub(crate) struct Tiling {
    isa: Isa,
    along: Placement,
    across: Placement,
    first_line: u32,
    /// A tile is 2 to this power cells long.
    cell_bits: u32,
    columns: usize,
    rows: usize,
}

/// The cells in which the kernels of a tile's points start.
pub(crate) struct Tile {
    pub lines: Range<usize>,
    pub cells: Range<usize>,
}

/// Where a point goes in a sort.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Place {
    /// Its tile or its strip.
    key: u32,
    /// The points before it: first among those of its key, and in the end among all.
    pub rank: u32,
}

/// The first cell and the first line of the kernels of a batch.
struct Corners {
    cells: [u32; BATCH],
    lines: [u32; BATCH],
}

impl Tiling {
    /// The tiles for `points` whose kernels start in `lines`; or none if their own order is as
    /// good.
    pub fn new<const D: usize>(
        isa: Isa,
        layout: &Layout,
        lines: Range<usize>,
        points: &[[f64; D]],
    ) -> Option<Self> {
        let rows = lines.len().div_ceil(STRIP_LINES);
        let most_columns = (points.len() / POINTS_PER_TILE / rows).max(1);
        let cells = layout.cells_per_line().div_ceil(most_columns);
        let cells = cells.max(TILE_CELLS).next_power_of_two();
        let tiling = Self {
            isa,
            along: layout.along,
            across: layout.across?,
            first_line: lines.start as u32,
            cell_bits: cells.ilog2(),
            columns: layout.cells_per_line().div_ceil(cells),
            rows,
        };
        let is_ordered = vectorize!(isa, |simd| tiling.follow_paths(simd, points));
        (!is_ordered).then_some(tiling)
    }

    /// A tile, with its lines counted from the first.
    pub fn tile(&self, number: usize) -> Tile {
        let row = number / self.columns;
        let column = number % self.columns;
        Tile {
            lines: row * STRIP_LINES..(row + 1) * STRIP_LINES,
            cells: column << self.cell_bits..(column + 1) << self.cell_bits,
        }
    }

    /// Copies `points` to `sorted`, tile by tile, and notes the place of each. Returns where each
    /// tile's points start, and their number.
    pub fn sort(
        &self,
        points: &[[f64; 2]],
        sorted: &mut [[f64; 2]],
        places: &mut [Place],
    ) -> Vec<u32> {
        let mut starts = vec![0; self.columns * self.rows + 1];
        vectorize!(self.isa, |simd| {
            for (points, places) in points.chunks(BATCH).zip(places.chunks_mut(BATCH)) {
                rank(&self.tiles(simd, points), &mut starts, places);
            }
        });
        counts_to_starts(&mut starts);
        for place in places.iter_mut() {
            place.rank += starts[place.key as usize];
        }
        for (point, place) in points.iter().zip(places) {
            sorted[place.rank as usize] = *point;
        }
        starts
    }

    /// The tile of each point of a batch.
    #[inline(always)]
    fn tiles<S: Simd>(&self, simd: S, points: &[[f64; 2]]) -> [u32; BATCH] {
        let Corners { cells, lines } = self.corners(simd, points);
        // A whole batch runs in vectors. Its padding may lie outside the grid, and so may wrap.
        let mut tiles = [0; BATCH];
        for point in 0..BATCH {
            let row = lines[point].wrapping_sub(self.first_line) / STRIP_LINES as u32;
            let row_start = row.wrapping_mul(self.columns as u32);
            tiles[point] = row_start.wrapping_add(cells[point] >> self.cell_bits);
        }
        tiles
    }

    /// Whether most points lie within half a tile of the one before, as those of scans and small
    /// grids do.
    #[inline(always)]
    fn follow_paths<S: Simd, const D: usize>(&self, simd: S, points: &[[f64; D]]) -> bool {
        let mut jumps = 0;
        for run in points.chunks(points.len().div_ceil(PROBES).max(BATCH)) {
            let len = run.len().min(BATCH);
            let Corners { cells, lines } = self.corners(simd, &run[..len]);
            for point in 1..len {
                let step_along = cells[point].abs_diff(cells[point - 1]);
                let step_across = lines[point].abs_diff(lines[point - 1]);
                jumps += usize::from(step_along.max(step_across) as usize > TILE_CELLS / 2);
            }
        }
        jumps < FEW_JUMPS
    }

    #[inline(always)]
    fn corners<S: Simd, const D: usize>(&self, simd: S, points: &[[f64; D]]) -> Corners {
        Corners {
            cells: self.along.first_cells(simd, points),
            lines: self.across.first_cells(simd, points),
        }
    }
}

/// The points by strip. Each *chunk* of consecutive points is sorted on its own.
#[derive(Debug)]
pub(crate) struct StripOrder {
    /// The place of each point in its sorted chunk.
    places: Buffer<u16>,
    /// As `[chunk][strip]`: where the points of the strip start, and one more for their end.
    starts: Vec<u32>,
    /// The number of points in each strip.
    pub counts: Vec<usize>,
}

impl StripOrder {
    /// `across` places the points on the lines.
    pub fn new<const D: usize>(
        isa: Isa,
        across: &Placement,
        points: &[[f64; D]],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let strip_count = across.window.len.div_ceil(STRIP_LINES);
        let chunk_count = points.len().div_ceil(CHUNK);
        let mut places = Buffer::try_scratch(points.len())?;
        let mut starts = try_zeroed_vec(chunk_count.saturating_mul(strip_count + 1))?;
        let chunks = points.par_chunks(CHUNK).zip(places.par_chunks_mut(CHUNK));
        let chunks = chunks.zip(starts.par_chunks_mut(strip_count + 1));
        chunks.try_for_each_init(Vec::new, |ranked, ((points, places), starts)| {
            cancellation.check()?;
            ranked.resize(points.len(), Place::default());
            vectorize!(isa, |simd| rank_by_strip(
                simd, across, points, starts, ranked
            ));
            counts_to_starts(starts);
            for (place, ranked) in places.iter_mut().zip(ranked) {
                *place = (starts[ranked.key as usize] + ranked.rank) as u16;
            }
            Ok::<_, Error>(())
        })?;

        let mut counts = try_zeroed_vec(strip_count)?;
        for starts in starts.chunks_exact(strip_count + 1) {
            cancellation.check()?;
            for (count, ends) in counts.iter_mut().zip(starts.windows(2)) {
                *count += (ends[1] - ends[0]) as usize;
            }
        }
        Ok(Self {
            places,
            starts,
            counts,
        })
    }

    /// Copies the `points` of a chunk to `sorted`.
    pub fn sort_chunk(&self, chunk: usize, points: &[[f64; 2]], sorted: &mut [[f64; 2]]) {
        for (point, &place) in points.iter().zip(&self.places[chunk * CHUNK..]) {
            sorted[usize::from(place)] = *point;
        }
    }

    /// Copies the `sorted` values of a chunk back to the order of its points.
    pub fn unsort_chunk(&self, chunk: usize, sorted: &[Complex64], values: &mut [Complex64]) {
        for (value, &place) in values.iter_mut().zip(&self.places[chunk * CHUNK..]) {
            *value = sorted[usize::from(place)];
        }
    }

    /// Splits the points of a strip into shares of about equal size, between `least` and three
    /// times that unless they are fewer. A share is some runs of the sorted points.
    pub fn shares(&self, strip: usize, least: usize) -> Vec<Vec<Range<usize>>> {
        let count = self.counts[strip];
        let even = count.div_ceil((count / least).max(1));
        let mut shares: Vec<Vec<Range<usize>>> = Vec::new();
        let mut room = 0;
        for (chunk, starts) in self.starts.chunks_exact(self.counts.len() + 1).enumerate() {
            let [start, end] = [strip, strip + 1].map(|at| chunk * CHUNK + starts[at] as usize);
            if start == end {
                continue;
            }
            if room == 0 {
                shares.push(Vec::new());
                room = even;
            }
            if let Some(share) = shares.last_mut() {
                share.push(start..end);
            }
            room = room.saturating_sub(end - start);
        }
        shares
    }
}

#[inline(always)]
fn rank_by_strip<S: Simd, const D: usize>(
    simd: S,
    across: &Placement,
    points: &[[f64; D]],
    counts: &mut [u32],
    places: &mut [Place],
) {
    for (points, places) in points.chunks(BATCH).zip(places.chunks_mut(BATCH)) {
        let mut strips = across.first_cells(simd, points);
        for strip in &mut strips {
            *strip /= STRIP_LINES as u32;
        }
        rank(&strips, counts, places);
    }
}

/// Counts the points of a batch under their `keys`, and notes the rank of each within its key.
#[inline(always)]
fn rank(keys: &[u32; BATCH], counts: &mut [u32], places: &mut [Place]) {
    let mut rank_one = |key: u32, place: &mut Place| {
        let count = &mut counts[key as usize];
        *place = Place { key, rank: *count };
        *count += 1;
    };
    let (groups, rest) = places.as_chunks_mut::<UNROLLED>();
    for (&key, place) in keys[groups.len() * UNROLLED..].iter().zip(rest) {
        rank_one(key, place);
    }
    for (&keys, places) in keys.as_chunks::<UNROLLED>().0.iter().zip(groups) {
        for point in 0..UNROLLED {
            rank_one(keys[point], &mut places[point]);
        }
    }
}

/// Replaces each count by the sum of those before it.
fn counts_to_starts(counts: &mut [u32]) {
    let mut filled = 0;
    for count in counts {
        filled += std::mem::replace(count, filled);
    }
}
