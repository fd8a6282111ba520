//! An order in which a few thousand points reuse the cells that are in cache. It changes no value.
//!
//! The grid is cut into square blocks, and a counting sort lists the points block by block.

use arago_numerics::{Isa, Simd, vectorize};

use crate::kernel::BATCH;
use crate::placement::{Layout, Placement};

/// The side of a block, in cells. With the widest kernel, its points touch 15 kB.
const BLOCK_SIDE: u32 = 16;
/// Batches of points that are looked at to see whether they are in a good order already.
const PROBES: usize = 4;
/// A good order has fewer jumps than this among those: a quarter of their steps.
const FEW_JUMPS: usize = PROBES * BATCH / 4;

/// The arrays of the sort, which a thread keeps from one share of the points to the next.
#[derive(Default)]
pub(crate) struct BlockOrder {
    /// The block of each point.
    blocks: Vec<u32>,
    /// For each block, first the number of its points, and then the slot of its next one.
    slots: Vec<u16>,
    indices: Vec<u16>,
}

/// The two axes of a 2D grid.
struct Axes {
    along: Placement,
    across: Placement,
}

/// The first cell and the first line of the kernels of a batch.
struct Corners {
    cells: [u32; BATCH],
    lines: [u32; BATCH],
}

impl BlockOrder {
    /// The indices of fewer than 2¹⁶ points, block by block; or `None` if their own order is as
    /// good.
    pub fn of<const D: usize>(
        &mut self,
        isa: Isa,
        layout: &Layout,
        points: &[[f64; D]],
    ) -> Option<&[u16]> {
        let axes = Axes {
            along: layout.along,
            across: layout.across?,
        };
        if vectorize!(isa, |simd| follow_paths(simd, &axes, points)) {
            return None;
        }
        vectorize!(isa, |simd| self.count_by_block(simd, &axes, points));

        let mut filled = 0;
        for slot in &mut self.slots {
            let count = std::mem::replace(slot, filled);
            filled += count;
        }
        self.indices.resize(points.len(), 0);
        let slots = &mut self.slots[..];
        let indices = &mut self.indices[..];
        for (index, &block) in self.blocks[..points.len()].iter().enumerate() {
            let slot = &mut slots[block as usize];
            indices[usize::from(*slot)] = index as u16;
            *slot += 1;
        }
        Some(indices)
    }

    /// Finds each point's block, and counts the points of each block.
    #[inline(always)]
    fn count_by_block<S: Simd, const D: usize>(
        &mut self,
        simd: S,
        axes: &Axes,
        points: &[[f64; D]],
    ) {
        let columns = (axes.along.window.len as u32).div_ceil(BLOCK_SIDE);
        let rows = (axes.across.window.len as u32).div_ceil(BLOCK_SIDE);
        self.slots.clear();
        self.slots.resize((columns * rows) as usize, 0);
        self.blocks.resize(points.len().next_multiple_of(BATCH), 0);
        let counts = &mut self.slots[..];
        let (batches, _) = self.blocks.as_chunks_mut::<BATCH>();
        for (points, blocks) in points.chunks(BATCH).zip(batches) {
            let Corners { cells, lines } = corners(simd, axes, points);
            // A whole batch runs in vectors. Its padding may lie outside the grid, and so may wrap.
            for point in 0..BATCH {
                let row_start = (lines[point] / BLOCK_SIDE).wrapping_mul(columns);
                blocks[point] = row_start.wrapping_add(cells[point] / BLOCK_SIDE);
            }
            for &block in &blocks[..points.len()] {
                counts[block as usize] += 1;
            }
        }
    }
}

/// Whether most points lie within half a block of the one before, as those of scans and small grids
/// do.
#[inline(always)]
fn follow_paths<S: Simd, const D: usize>(simd: S, axes: &Axes, points: &[[f64; D]]) -> bool {
    let mut jumps = 0;
    for run in points.chunks(points.len().div_ceil(PROBES).max(BATCH)) {
        let len = run.len().min(BATCH);
        let Corners { cells, lines } = corners(simd, axes, &run[..len]);
        for point in 1..len {
            let step_along = cells[point].abs_diff(cells[point - 1]);
            let step_across = lines[point].abs_diff(lines[point - 1]);
            jumps += usize::from(step_along.max(step_across) > BLOCK_SIDE / 2);
        }
    }
    jumps < FEW_JUMPS
}

#[inline(always)]
fn corners<S: Simd, const D: usize>(simd: S, axes: &Axes, points: &[[f64; D]]) -> Corners {
    let mut cells = [0; BATCH];
    let mut lines = [0; BATCH];
    let mut offsets = [0.0; BATCH];
    axes.along.locate(simd, points, &mut cells, &mut offsets);
    axes.across.locate(simd, points, &mut lines, &mut offsets);
    Corners { cells, lines }
}
