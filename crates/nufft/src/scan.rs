//! *Scans*: points that follow one another along a line of the grid, as the rows of a pupil do.
//!
//! The points of a scan share one kernel across the lines. So the lines are summed once, and each
//! point reads that sum as in one dimension. The operations on each cell are the same as for a lone
//! point, and so are the bits.

use std::ops::Range;

use arago_numerics::{Isa, MAX_LANES, Simd, Strided, Vector, vectorize};
use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use crate::footprint::{Footprints, OVERHANG};
use crate::kernel::{BATCH, Kernel, MAX_WIDTH};
use crate::placement::Layout;

/// The cells in the widest vector. Sums start on a multiple of it, so each cell keeps its lane.
const VECTOR_CELLS: usize = MAX_LANES / 2;
/// Sharing pays if the sums are this many times shorter than the batch's kernels, laid end to end.
const LEAST_SAVING: usize = 2;

/// The scans of one batch.
#[repr(C, align(64))]
pub(crate) struct Scans {
    /// The summed lines of each scan, end to end.
    sums: [Complex64; BATCH * MAX_WIDTH / LEAST_SAVING + OVERHANG],
    /// The batch's points, as if those sums were a 1D grid.
    on_sums: Footprints,
    scans: Vec<Scan>,
    /// The offset and the kernel of each scan across the lines.
    offsets: [f64; BATCH],
    across: [[f64; BATCH]; MAX_WIDTH],
}

/// The part of the grid under the kernels of one scan.
struct Scan {
    first_line: usize,
    cells: Range<usize>,
}

impl Scans {
    pub fn new(kernel: &Kernel, layout: &Layout) -> Self {
        let one_line = Layout {
            across: None,
            ..*layout
        };
        Self {
            sums: [Complex64::ZERO; _],
            on_sums: Footprints::new(kernel, &one_line),
            scans: Vec::with_capacity(BATCH),
            offsets: [0.0; BATCH],
            across: [[0.0; BATCH]; MAX_WIDTH],
        }
    }

    /// The values that [`Footprints::interpolate`] would give, if the batch holds scans that are
    /// worth sharing.
    pub fn interpolate(
        &mut self,
        isa: Isa,
        kernel: &Kernel,
        batch: &Footprints,
        grid: &[Complex64],
        stride: usize,
    ) -> Option<&[Complex64]> {
        if !vectorize!(isa, |_simd| self.find(batch, kernel.width)) {
            return None;
        }
        vectorize!(isa, |simd| {
            self.sum_lines(simd, kernel, cast_slice(grid), 2 * stride)
        });
        self.on_sums.interpolate(isa, kernel, &self.sums, 0);
        Some(&self.on_sums.values[..batch.len])
    }

    /// Splits a batch into scans, and places its points on their sums. Gives up, and returns
    /// `false`, where those grow too long.
    #[inline(always)]
    fn find(&mut self, batch: &Footprints, width: usize) -> bool {
        let ends = scan_ends(batch);
        if LEAST_SAVING * ends.count_ones() as usize > BATCH {
            return false;
        }
        self.scans.clear();
        let mut first = 0;
        let mut summed_cells = 0;
        while first < batch.len {
            let end = first + (ends >> first).trailing_zeros() as usize + 1;
            let first_cells = &batch.cells[first..end];
            let cells = covered_cells(first_cells, width);
            if LEAST_SAVING * (summed_cells + cells.len()) > batch.len * width {
                return false;
            }
            for (on_sums, cell) in self.on_sums.cells[first..end].iter_mut().zip(first_cells) {
                *on_sums = cell - cells.start as u32 + summed_cells as u32;
            }
            summed_cells += cells.len();
            self.offsets[self.scans.len()] = batch.across_offsets[first];
            self.scans.push(Scan {
                first_line: batch.lines[first] as usize,
                cells,
            });
            first = end;
        }
        self.on_sums.len = batch.len;
        self.on_sums.along_offsets = batch.along_offsets;
        true
    }

    /// Sums the lines under each scan. The grid is plain numbers, two for each cell.
    #[inline(always)]
    fn sum_lines<S: Simd>(&mut self, simd: S, kernel: &Kernel, grid: &[f64], stride: usize) {
        for start in (0..self.scans.len()).step_by(S::LANES) {
            kernel.evaluate_from::<S, 1>(simd, start, &self.offsets, &mut self.across);
        }
        // A piece is `VECTOR_CELLS` cells, however many vectors that takes.
        let (pieces, _) = cast_slice_mut::<_, f64>(&mut self.sums).as_chunks_mut::<MAX_LANES>();
        let mut pieces = pieces.iter_mut();
        for (number, Scan { first_line, cells }) in self.scans.iter().enumerate() {
            let corner = first_line * stride + 2 * cells.start;
            let lines = Strided::new(&grid[corner..], [kernel.width, 2 * cells.len()], stride);
            for (piece, out) in (0..cells.len() / VECTOR_CELLS).zip(&mut pieces) {
                let mut sums = [simd.splat(0.0); VECTOR_CELLS];
                for (index, across) in self.across[..kernel.width].iter().enumerate() {
                    let (line, _) = lines.line(index).as_chunks::<MAX_LANES>();
                    let vectors = line[piece].chunks_exact(S::LANES);
                    let across = simd.splat(across[number]);
                    for (sum, vector) in sums.iter_mut().zip(vectors) {
                        *sum = simd.load(vector).mul_add(across, *sum);
                    }
                }
                for (sum, out) in sums.iter().zip(out.chunks_exact_mut(S::LANES)) {
                    sum.store(out);
                }
            }
        }
    }
}

/// A mask whose bit `j` says that a scan ends with point `j`.
#[inline(always)]
fn scan_ends(batch: &Footprints) -> u32 {
    let lines = &batch.lines;
    let offsets = &batch.across_offsets;
    let mut ends = 1u32 << (batch.len - 1);
    // A fixed length and no branch let the loop run in vectors.
    for point in 0..BATCH - 1 {
        let moves = (offsets[point] != offsets[point + 1]) | (lines[point] != lines[point + 1]);
        ends |= u32::from(moves) << point;
    }
    ends
}

/// The cells under kernels that start at `first_cells`, rounded out to whole vectors.
#[inline(always)]
fn covered_cells(first_cells: &[u32], width: usize) -> Range<usize> {
    let mut low = u32::MAX;
    let mut high = 0;
    for &cell in first_cells {
        low = low.min(cell);
        high = high.max(cell);
    }
    let start = low as usize / VECTOR_CELLS * VECTOR_CELLS;
    let end = (high as usize + width).next_multiple_of(VECTOR_CELLS);
    start..end
}
