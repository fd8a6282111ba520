//! The two passes from a plane of modes to the lines of a fine grid.
//!
//! The first pass transforms each line of modes, and writes it as a row of the *panel*. The second
//! transforms the panel's columns, each of which becomes a line of the grid.
//!
//! The panel is cut into *blocks* of a few rows, which one thread writes. A block is stored as
//! *tiles*, each a bundle of columns wide, so that the second pass reads long runs of memory.
//!
//! ```text
//!             columns →
//!   rows    ┌──────┬──────┬──────┐
//!    ↓      │ tile │      │      │  block 0
//!           ├──────┼──────┼──────┤
//!           │      │      │      │  block 1
//!           └──────┴──────┴──────┘
//! ```

use arago_numerics::{Buffer, Cancellation, MAX_LANES, OutOfMemory, prefetch};
use num_complex::Complex64;
use rayon::prelude::*;

use super::axis::{self, BundleAxis, Strides};
use super::size::AxisSize;
use crate::error::Error;
use crate::footprint::OVERHANG;
use crate::kernel::Kernel;
use crate::options::Nufft;
use crate::placement::Window;
use crate::transpose::{GROUP, LineSource};

/// The rows of a block. A tile then has 1 kB with AVX2.
const BLOCK_ROWS: usize = 2 * MAX_LANES;
/// Several shares of the blocks for each thread even out lines of unequal cost.
const SHARES_PER_THREAD: usize = 4;
/// The tiles ahead of a read that are prefetched. The hardware does not follow strides this long.
const LOOKAHEAD: usize = 2;

/// The FFTs of a 2D transform of type 2.
#[derive(Debug)]
pub(crate) struct Plane {
    lanes: usize,
    /// Along the lines of the modes, which is across those of the grid.
    first: BundleAxis,
    second: BundleAxis,
}

/// The array between the passes.
pub(crate) struct Panel(Buffer<Complex64>);

/// The room in which one thread takes a pass.
pub(crate) struct Workspace {
    /// A bundle of input, as `[mode][line]`.
    modes: Buffer<Complex64>,
    of_axis: axis::Workspace,
}

impl Plane {
    /// Each array has the axis along the lines of the modes first.
    pub fn new(
        options: &Nufft,
        kernel: &Kernel,
        modes: [usize; 2],
        sizes: [AxisSize; 2],
        mut windows: [Window; 2],
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        windows[1].len += OVERHANG;
        let plan = |pass: usize| {
            let window = windows[pass];
            BundleAxis::new(
                options,
                kernel,
                modes[pass],
                sizes[pass],
                window,
                cancellation,
            )
        };
        Ok(Self {
            lanes: options.isa.lanes(),
            first: plan(0)?,
            second: plan(1)?,
        })
    }

    /// The lines of the grid that are made at a time.
    pub fn bundle_lines(&self) -> usize {
        self.lanes
    }

    /// The cells that are written to each line of the grid.
    pub fn line_len(&self) -> usize {
        self.second.cells()
    }

    /// Room for [`second_pass`](Self::second_pass).
    pub fn workspace(&self) -> Result<Workspace, OutOfMemory> {
        self.workspace_for(&self.second)
    }

    fn workspace_for(&self, axis: &BundleAxis) -> Result<Workspace, OutOfMemory> {
        Ok(Workspace {
            modes: Buffer::try_zeroed(axis.modes * self.lanes)?,
            of_axis: axis.workspace()?,
        })
    }

    /// Transforms each line of `source` to a row of the panel.
    pub fn first_pass(
        &self,
        source: &dyn LineSource,
        cancellation: &Cancellation,
    ) -> Result<Panel, Error> {
        let rows = self.second.modes;
        let whole_bundles = rows.next_multiple_of(self.lanes);
        let mut panel = Buffer::try_scratch(whole_bundles.saturating_mul(self.first.cells()))?;
        let share_count = SHARES_PER_THREAD * rayon::current_num_threads();
        let share = rows
            .div_ceil(share_count)
            .max(1)
            .next_multiple_of(BLOCK_ROWS);
        let shares = panel.par_chunks_mut(share * self.first.cells()).enumerate();
        shares.with_max_len(1).try_for_each(|(number, blocks)| {
            cancellation.check()?;
            let mut workspace = self.workspace_for(&self.first)?;
            let first = number * share;
            let count = share.min(rows - first);
            let mut row = 0;
            source(first..first + count, &mut |line| {
                if row == count || cancellation.is_cancelled() {
                    return;
                }
                let lane = row % self.lanes;
                let slots = workspace.modes.chunks_exact_mut(self.lanes);
                for (slot, mode) in slots.zip(&line[..self.first.modes]) {
                    slot[lane] = *mode;
                }
                row += 1;
                // The spare lanes of the last bundle fill rows that nobody reads.
                if lane + 1 == self.lanes || row == count {
                    self.write_rows(&mut workspace, blocks, row - 1 - lane);
                }
            });
            // Rows are missing if the flag was raised meanwhile.
            Ok::<_, Error>(cancellation.check()?)
        })?;
        Ok(Panel(panel))
    }

    /// Transforms the bundle in `workspace` to the rows of `blocks` from `first_row` on.
    fn write_rows(&self, workspace: &mut Workspace, blocks: &mut [Complex64], first_row: usize) {
        let columns = self.first.cells();
        let block = &mut blocks[first_row / BLOCK_ROWS * BLOCK_ROWS * columns..];
        let block_rows = BLOCK_ROWS.min(block.len() / columns);
        let strides = Strides {
            line: self.lanes,
            piece: self.lanes * block_rows,
        };
        let out = &mut block[first_row % BLOCK_ROWS * self.lanes..];
        let Workspace { modes, of_axis } = workspace;
        self.first.transform(modes, of_axis, out, strides);
    }

    /// Makes one bundle of the grid's lines, from `first_line` on. They share `lines` evenly.
    pub fn second_pass(
        &self,
        panel: &Panel,
        first_line: usize,
        workspace: &mut Workspace,
        lines: &mut [Complex64],
    ) {
        let Workspace { modes, of_axis } = workspace;
        let panel = &panel.0[..];
        let block_len = BLOCK_ROWS * self.first.cells();
        for (block, tile) in modes.chunks_mut(BLOCK_ROWS * self.lanes).enumerate() {
            let block_rows = tile.len().div_ceil(self.lanes * self.lanes) * self.lanes;
            let start = block * block_len + first_line * block_rows;
            for cell in (start..start + tile.len()).step_by(GROUP) {
                prefetch(panel, cell + LOOKAHEAD * block_len);
            }
            tile.copy_from_slice(&panel[start..][..tile.len()]);
        }
        let strides = Strides {
            line: lines.len() / self.lanes,
            piece: self.lanes,
        };
        self.second.transform(modes, of_axis, lines, strides);
    }
}
