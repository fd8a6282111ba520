//! Points that follow one another along a line of the grid, as the rows of a pupil do.
//!
//! Such a scan shares one kernel across the lines. So the lines are summed once, and each point reads that sum as in
//! one dimension. The operations on each cell are the same as for a lone point, and so are the bits.

use std::ops::Range;

use arago_numerics::{Isa, MAX_LANES, Simd, Strided, Vector, vectorize};
use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use crate::footprint::{Footprints, OVERHANG};
use crate::kernel::{BATCH, Kernel, MAX_WIDTH};
use crate::placement::Layout;

/// The cells in the widest vector. Sums start on a multiple of it, so each cell keeps its lane.
const BLOCK: usize = MAX_LANES / 2;
/// Sharing pays if the sums are this many times shorter than the batch's kernels, laid end to end.
const LEAST_SAVING: usize = 2;

#[repr(C, align(64))]
pub(crate) struct Scans {
    /// The summed lines of each scan, end to end.
    sums: [Complex64; BATCH * MAX_WIDTH / LEAST_SAVING + OVERHANG],
    /// The batch's kernels along those sums.
    flat: Footprints,
    scans: Vec<Scan>,
    /// The offset and the kernel of each scan across the lines.
    offsets: [f64; BATCH],
    across: [[f64; BATCH]; MAX_WIDTH],
}

struct Scan {
    line: usize,
    cells: Range<usize>,
}

impl Scans {
    pub fn new(kernel: &Kernel, layout: &Layout) -> Self {
        Self {
            sums: [Complex64::ZERO; _],
            flat: Footprints::new(
                kernel,
                &Layout {
                    across: None,
                    ..*layout
                },
            ),
            scans: Vec::with_capacity(BATCH),
            offsets: [0.0; BATCH],
            across: [[0.0; BATCH]; MAX_WIDTH],
        }
    }

    /// The values that [`Footprints::interpolate`] would give, if the batch holds scans that are worth sharing.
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
        vectorize!(isa, |simd| self.sum_lines(
            simd,
            kernel,
            cast_slice(grid),
            2 * stride
        ));
        self.flat.interpolate(isa, kernel, &self.sums, 0);
        Some(&self.flat.values[..batch.len])
    }

    /// Splits a batch into scans, and places its points on their sums. Gives up where those grow too long.
    #[inline(always)]
    fn find(&mut self, batch: &Footprints, width: usize) -> bool {
        let (lines, offsets) = (&batch.lines, &batch.offsets[1]);
        // Bit `j` says that a scan ends with point `j`.
        let mut ends = 1u32 << (batch.len - 1);
        for point in 0..BATCH - 1 {
            ends |= u32::from(
                (offsets[point] != offsets[point + 1]) | (lines[point] != lines[point + 1]),
            ) << point;
        }
        if LEAST_SAVING * ends.count_ones() as usize > BATCH {
            return false;
        }
        self.scans.clear();
        let (mut first, mut summed) = (0, 0);
        while first < batch.len {
            let points = first..first + (ends >> first).trailing_zeros() as usize + 1;
            let [low, high] = batch.cells[points.clone()]
                .iter()
                .fold([u32::MAX, 0], |[low, high], &cell| {
                    [low.min(cell), high.max(cell)]
                });
            let cells =
                low as usize / BLOCK * BLOCK..(high as usize + width).next_multiple_of(BLOCK);
            if LEAST_SAVING * (summed + cells.len()) > batch.len * width {
                return false;
            }
            for (moved, cell) in self.flat.cells[points.clone()]
                .iter_mut()
                .zip(&batch.cells[points.clone()])
            {
                *moved = cell - cells.start as u32 + summed as u32;
            }
            (self.offsets[self.scans.len()], summed) = (offsets[first], summed + cells.len());
            self.scans.push(Scan {
                line: lines[first] as usize,
                cells,
            });
            first = points.end;
        }
        (self.flat.len, self.flat.offsets[0]) = (batch.len, batch.offsets[0]);
        true
    }

    #[inline(always)]
    fn sum_lines<S: Simd>(&mut self, simd: S, kernel: &Kernel, grid: &[f64], stride: usize) {
        for start in (0..self.scans.len()).step_by(S::LANES) {
            kernel.evaluate_from::<S, 1>(simd, start, &self.offsets, &mut self.across);
        }
        let mut blocks = cast_slice_mut::<_, f64>(&mut self.sums)
            .as_chunks_mut::<MAX_LANES>()
            .0
            .iter_mut();
        for (number, Scan { line, cells }) in self.scans.iter().enumerate() {
            let lines = Strided::new(
                &grid[line * stride + 2 * cells.start..],
                [kernel.width, 2 * cells.len()],
                stride,
            );
            for (block, out) in (0..cells.len() / BLOCK).zip(&mut blocks) {
                let mut sums = [simd.splat(0.0); BLOCK];
                for (index, across) in self.across[..kernel.width].iter().enumerate() {
                    let (cells, across) = (
                        &lines.line(index).as_chunks::<MAX_LANES>().0[block],
                        simd.splat(across[number]),
                    );
                    for (sum, cells) in sums.iter_mut().zip(cells.chunks_exact(S::LANES)) {
                        *sum = simd.load(cells).mul_add(across, *sum);
                    }
                }
                for (sum, out) in sums.iter().zip(out.chunks_exact_mut(S::LANES)) {
                    sum.store(out);
                }
            }
        }
    }
}
