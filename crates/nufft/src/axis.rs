//! One axis of the uniform transform, between a line of modes and a line of the fine grid.
//!
//! The modes ascend through zero. The FFT keeps the negative ones at the end of its period, and the
//! frequencies between the two halves are the price of oversampling:
//!
//! ```text
//! modes    −3 −2 −1  0  1  2
//! period    0  1  2  ·  ·  ·  ·  ·  · −3 −2 −1
//! ```

use std::f64::consts::TAU;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use arago_numerics::{
    Buffer, Cancellation, Isa, OutOfMemory, cis, multiply_into, try_with_capacity, vectorize,
};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::error::Error;
use crate::fft::{Workspace, fold, plan_fft};
use crate::kernel::Kernel;
use crate::options::Nufft;
use crate::placement::Window;
use crate::transpose::{GROUP, TransposeBuffer, padded_stride};

/// A line starts at the first cell of the window, wherever that is in the period. The FFT runs on
/// it in place, and the phase of that shift is part of the corrections.
pub(crate) struct FineAxis {
    isa: Isa,
    fft: Arc<dyn Fft<f64>>,
    /// For each mode, the shift's phase over the kernel's transform.
    corrections: Vec<Complex64>,
    /// Cells in the window.
    pub cells: usize,
}

/// The negative modes, or the others.
struct Half {
    modes: Range<usize>,
    /// Where the FFT keeps the first of them.
    first_cell: usize,
}

impl FineAxis {
    /// An axis of `modes` modes, on a grid whose period is `period` cells.
    pub fn new(
        options: &Nufft,
        kernel: &Kernel,
        modes: usize,
        period: usize,
        window: Window,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        cancellation.check()?;
        let sign = options.sign.value();
        let mode = |index: usize| index as i64 - (modes / 2) as i64;
        let frequency = |index: usize| TAU * mode(index) as f64 / period as f64;
        let factors = kernel.corrections(modes, frequency)?;

        let shift = window.first.rem_euclid(period as i64);
        let mut corrections = try_with_capacity(modes)?;
        for (index, factor) in factors.into_iter().enumerate() {
            let turns = reduced_turns(mode(index) * shift, period as i64);
            corrections.push(cis(sign * turns) * factor);
        }
        Ok(Self {
            isa: options.isa,
            fft: plan_fft(&mut FftPlanner::new(), period, sign, cancellation)?,
            corrections,
            cells: window.len,
        })
    }

    pub fn modes(&self) -> usize {
        self.corrections.len()
    }

    fn period(&self) -> usize {
        self.fft.len()
    }

    /// The room that a line needs.
    pub fn line_len(&self) -> usize {
        self.period().max(self.cells)
    }

    /// The scratch of the FFT.
    pub fn scratch(&self) -> Result<Buffer<Complex64>, OutOfMemory> {
        Buffer::try_zeroed(self.fft.get_inplace_scratch_len())
    }

    /// Room to transform `GROUP` lines.
    pub fn group_workspace(&self) -> Result<Workspace, OutOfMemory> {
        let cells = GROUP * padded_stride(self.line_len());
        Workspace::new(cells, self.fft.get_inplace_scratch_len())
    }

    fn halves(&self) -> [Half; 2] {
        let zero = self.modes() / 2;
        let negative = Half {
            modes: 0..zero,
            first_cell: self.period() - zero,
        };
        let others = Half {
            modes: zero..self.modes(),
            first_cell: 0,
        };
        [negative, others]
    }

    /// Transforms a line of cells, zero beyond the window, to `modes`. It overwrites the line.
    pub fn cells_to_modes(
        &self,
        line: &mut [Complex64],
        modes: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        let period = fold(&mut line[..self.line_len()], self.period());
        self.fft.process_with_scratch(period, scratch);
        for half in self.halves() {
            let cells = &period[half.first_cell..];
            let corrections = &self.corrections[half.modes.start..];
            let out = &mut modes[half.modes];
            vectorize!(self.isa, |simd| multiply_into(
                simd,
                out,
                cells,
                corrections
            ));
        }
    }

    /// Transforms `modes` to a line of cells.
    pub fn modes_to_cells(
        &self,
        modes: &[Complex64],
        line: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        for half in self.halves() {
            let out = &mut line[half.first_cell..][..half.modes.len()];
            let corrections = &self.corrections[half.modes.clone()];
            let modes = &modes[half.modes];
            vectorize!(self.isa, |simd| multiply_into(
                simd,
                out,
                modes,
                corrections
            ));
        }
        let [negative, others] = self.halves();
        let (period, beyond) = line[..self.line_len()].split_at_mut(self.period());
        period[others.modes.len()..negative.first_cell].fill(Complex64::ZERO);
        self.fft.process_with_scratch(period, scratch);
        // A window that is longer than the period sees it repeat.
        for winding in beyond.chunks_mut(period.len()) {
            winding.copy_from_slice(&period[..winding.len()]);
        }
    }

    /// Transforms `GROUP` columns of cells to the rows of `modes`, of which there may be fewer.
    pub fn columns_to_modes(
        &self,
        transpose: &TransposeBuffer,
        first_column: usize,
        modes: &mut [Complex64],
        workspace: &mut Workspace,
    ) {
        let lines = &mut workspace.lines[..];
        let scratch = &mut workspace.scratch[..];
        vectorize!(self.isa, |_simd| {
            transpose.read_columns(first_column, 0..self.cells, lines, 0, |_, value| value)
        });
        let stride = lines.len() / GROUP;
        let rows = modes.chunks_exact_mut(self.modes());
        for (line, row) in lines.chunks_exact_mut(stride).zip(rows) {
            line[self.cells..].fill(Complex64::ZERO);
            self.cells_to_modes(line, row, scratch);
        }
    }
}

/// `cells/period` less the nearest whole number of turns, which integers drop exactly.
fn reduced_turns(cells: i64, period: i64) -> f64 {
    let half = period / 2;
    ((cells + half).rem_euclid(period) - half) as f64 / period as f64
}

impl fmt::Debug for FineAxis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} modes on {} of {} cells",
            self.modes(),
            self.cells,
            self.period()
        )
    }
}
