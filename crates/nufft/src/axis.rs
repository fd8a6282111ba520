//! One axis of the uniform transform, between a line of modes and a line of the fine grid.

use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

use arago_numerics::{Buffer, Isa, cis, multiply_into, vectorize};
use num_complex::Complex64;
use rustfft::{Fft, FftDirection, FftPlanner};

use crate::kernel::Kernel;
use crate::panel::{GROUP, Panel};
use crate::placement::Window;
use crate::{Nufft, Sign};

/// A line starts at the first cell of the window, wherever that is in the period. The FFT runs on it in
/// place, and the phase of that shift is part of the corrections.
pub(crate) struct FineAxis {
    isa: Isa,
    fft: Arc<dyn Fft<f64>>,
    /// For each mode, the shift's phase over the kernel's transform.
    corrections: Vec<Complex64>,
    /// Cells in the window.
    pub cells: usize,
}

impl FineAxis {
    pub fn new(
        options: &Nufft,
        kernel: &Kernel,
        modes: usize,
        size: usize,
        window: Window,
    ) -> Self {
        let direction = if options.sign == Sign::Negative {
            FftDirection::Forward
        } else {
            FftDirection::Inverse
        };
        let mode = |index: usize| index as i64 - (modes / 2) as i64;
        let (period, shift) = (size as i64, window.first.rem_euclid(size as i64));
        let turns = |index| {
            ((mode(index) * shift + period / 2).rem_euclid(period) - period / 2) as f64
                / size as f64
        };
        let factors = kernel
            .corrections(modes, |index| TAU * mode(index) as f64 / size as f64)
            .into_iter();
        let corrections = factors
            .zip(0..)
            .map(|(factor, k)| cis(options.sign.value() * turns(k)) * factor)
            .collect();
        Self {
            isa: options.isa,
            fft: FftPlanner::new().plan_fft(size, direction),
            corrections,
            cells: window.len,
        }
    }

    pub fn modes(&self) -> usize {
        self.corrections.len()
    }

    /// The room that a line needs.
    pub fn line_len(&self) -> usize {
        self.fft.len().max(self.cells)
    }

    pub fn scratch(&self) -> Buffer<Complex64> {
        Buffer::zeroed(self.fft.get_inplace_scratch_len())
    }

    /// Transforms a line of cells, zero beyond the window, to `modes`. It overwrites the line.
    pub fn cells_to_modes(
        &self,
        line: &mut [Complex64],
        modes: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        let (size, negative, modes) =
            (self.fft.len(), self.modes() / 2, &mut modes[..self.modes()]);
        let period = fold(&mut line[..self.line_len()], size);
        self.fft.process_with_scratch(period, scratch);
        let (below, above) = modes.split_at_mut(negative);
        for (modes, first_cell, first_mode) in [(below, size - negative, 0), (above, 0, negative)] {
            let (cells, corrections) = (&period[first_cell..], &self.corrections[first_mode..]);
            vectorize!(self.isa, |simd| multiply_into(
                simd,
                modes,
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
        let (size, negative) = (self.fft.len(), self.modes() / 2);
        for (first_cell, range) in [(size - negative, 0..negative), (0, negative..self.modes())] {
            let cells = &mut line[first_cell..first_cell + range.len()];
            vectorize!(self.isa, |simd| multiply_into(
                simd,
                cells,
                &modes[range.clone()],
                &self.corrections[range]
            ));
        }
        self.pad_and_transform(line, scratch);
    }

    /// Transforms `GROUP` columns of modes to as many lines of cells.
    pub fn columns_to_cells(
        &self,
        panel: &Panel,
        first_column: usize,
        lines: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        let (size, negative) = (self.fft.len(), self.modes() / 2);
        for (first_cell, rows) in [(size - negative, 0..negative), (0, negative..self.modes())] {
            let correct = |row: usize, value: Complex64| value * self.corrections[row];
            vectorize!(self.isa, |_simd| panel.read_columns(
                first_column,
                rows,
                lines,
                first_cell,
                correct
            ));
        }
        lines
            .chunks_exact_mut(lines.len() / GROUP)
            .for_each(|line| self.pad_and_transform(line, scratch));
    }

    /// Transforms `GROUP` columns of cells to the rows of `modes`, of which there may be fewer.
    pub fn columns_to_modes(
        &self,
        panel: &Panel,
        first_column: usize,
        modes: &mut [Complex64],
        lines: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        vectorize!(self.isa, |_simd| panel.read_columns(
            first_column,
            0..self.cells,
            lines,
            0,
            |_, value| value
        ));
        for (line, modes) in lines
            .chunks_exact_mut(lines.len() / GROUP)
            .zip(modes.chunks_exact_mut(self.modes()))
        {
            line[self.cells..].fill(Complex64::ZERO);
            self.cells_to_modes(line, modes, scratch);
        }
    }

    fn pad_and_transform(&self, line: &mut [Complex64], scratch: &mut [Complex64]) {
        let (size, negative) = (self.fft.len(), self.modes() / 2);
        let (period, beyond) = line[..self.line_len()].split_at_mut(size);
        period[self.modes() - negative..size - negative].fill(Complex64::ZERO);
        self.fft.process_with_scratch(period, scratch);
        beyond
            .chunks_mut(size)
            .for_each(|again| again.copy_from_slice(&period[..again.len()]));
    }
}

/// Adds what lies beyond the first `size` cells onto those, as if the line were wound around a circle.
pub(crate) fn fold(line: &mut [Complex64], size: usize) -> &mut [Complex64] {
    let (period, beyond) = line.split_at_mut(size);
    for again in beyond.chunks(size) {
        period
            .iter_mut()
            .zip(again)
            .for_each(|(cell, again)| *cell += again);
    }
    period
}

impl fmt::Debug for FineAxis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} modes on {} of {} cells",
            self.modes(),
            self.cells,
            self.fft.len()
        )
    }
}
