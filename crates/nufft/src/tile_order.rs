//! An order in which a few thousand points reuse the cells that are in cache. It changes no value.

use arago_numerics::{Isa, Simd, vectorize};

use crate::kernel::BATCH;
use crate::placement::{Layout, Placement};

/// The side of a tile. With the widest kernel, it touches 15 kB.
const TILE: u32 = 16;
/// Runs of points that are looked at to see whether they are in a good order already.
const PROBES: usize = 4;

#[derive(Default)]
pub(crate) struct TileOrder {
    tiles: Vec<u32>,
    starts: Vec<u16>,
    indices: Vec<u16>,
}

impl TileOrder {
    /// The indices of fewer than 2¹⁶ points, tile by tile; or `None` if their own order is as good.
    pub fn of<const D: usize>(
        &mut self,
        isa: Isa,
        layout: &Layout,
        points: &[[f64; D]],
    ) -> Option<&[u16]> {
        let axes = [layout.along, layout.across?];
        vectorize!(isa, |simd| (!follow_paths(simd, &axes, points)).then(
            #[inline(always)]
            || self.find_tiles(simd, &axes, points)
        ))?;
        let mut total = 0;
        for start in &mut self.starts {
            (*start, total) = (total, total + *start);
        }
        self.indices.resize(points.len(), 0);
        let (starts, indices) = (&mut self.starts[..], &mut self.indices[..]);
        for (index, &tile) in self.tiles[..points.len()].iter().enumerate() {
            let next = &mut starts[tile as usize];
            indices[usize::from(*next)] = index as u16;
            *next += 1;
        }
        Some(indices)
    }

    /// Finds each point's tile, and counts the points of each tile.
    #[inline(always)]
    fn find_tiles<S: Simd, const D: usize>(
        &mut self,
        simd: S,
        axes: &[Placement; 2],
        points: &[[f64; D]],
    ) {
        let [columns, rows] = axes.map(|axis| (axis.window.len as u32).div_ceil(TILE));
        self.starts.clear();
        self.starts.resize((columns * rows) as usize, 0);
        self.tiles.resize(points.len().next_multiple_of(BATCH), 0);
        let starts = &mut self.starts[..];
        for (points, tiles) in points
            .chunks(BATCH)
            .zip(self.tiles.as_chunks_mut::<BATCH>().0)
        {
            let [cells, lines] = corners(simd, axes, points);
            for slot in 0..BATCH {
                tiles[slot] = (lines[slot] / TILE)
                    .wrapping_mul(columns)
                    .wrapping_add(cells[slot] / TILE);
            }
            for &tile in &tiles[..points.len()] {
                starts[tile as usize] += 1;
            }
        }
    }
}

/// Whether most points lie within half a tile of the one before, as those of scans and small grids do.
#[inline(always)]
fn follow_paths<S: Simd, const D: usize>(
    simd: S,
    axes: &[Placement; 2],
    points: &[[f64; D]],
) -> bool {
    let mut jumps = 0;
    for run in points.chunks(points.len().div_ceil(PROBES).max(BATCH)) {
        let len = run.len().min(BATCH);
        let [cells, lines] = corners(simd, axes, &run[..len]);
        let step = |slot: usize| {
            cells[slot]
                .abs_diff(cells[slot - 1])
                .max(lines[slot].abs_diff(lines[slot - 1]))
        };
        jumps += (1..len).filter(|&slot| step(slot) > TILE / 2).count();
    }
    jumps < PROBES * BATCH / 4
}

/// The first cell and the first line of each kernel.
#[inline(always)]
fn corners<S: Simd, const D: usize>(
    simd: S,
    axes: &[Placement; 2],
    points: &[[f64; D]],
) -> [[u32; BATCH]; 2] {
    let (mut corners, mut offsets) = ([[0; BATCH]; 2], [0.0; BATCH]);
    for (axis, corners) in axes.iter().zip(&mut corners) {
        axis.locate(simd, points, corners, &mut offsets);
    }
    corners
}
