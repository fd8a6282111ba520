//! One axis of the transform, from a bundle of modes to a bundle of cells.

use std::f64::consts::TAU;
use std::fmt;

use arago_numerics::{
    Buffer, Cancellation, Isa, MAX_LANES, OutOfMemory, Simd, Vector, load_complex, store_complex,
    vectorize,
};
use num_complex::Complex64;

use super::butterflies::Lanes;
use super::fft::{BundleFft, root_of_unity};
use super::size::AxisSize;
use crate::error::Error;
use crate::kernel::Kernel;
use crate::memory::tabulate;
use crate::options::Nufft;
use crate::placement::Window;

pub(super) struct BundleAxis {
    isa: Isa,
    fft: BundleFft,
    pub modes: usize,
    phases: usize,
    /// As `[phase][mode]`: the mode's turn for that phase, over the kernel's transform.
    factors: Vec<Complex64>,
    /// For each cell of the window, where the FFTs leave it. There are whole vectors of cells.
    places: Vec<u32>,
}

/// The room in which one thread transforms bundles: `[phase][place][re or im][lane]`.
pub(super) struct Workspace(Buffer<f64>);

/// Where the cells of a bundle go. They are written in *pieces* of a vector's worth of cells.
#[derive(Clone, Copy)]
pub(super) struct Strides {
    /// From one line of the bundle to the next.
    pub line: usize,
    /// From one piece of a line to the next.
    pub piece: usize,
}

impl BundleAxis {
    pub fn new(
        options: &Nufft,
        kernel: &Kernel,
        modes: usize,
        size: AxisSize,
        window: Window,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let phases = size.phases as usize;
        let period = size.period() as usize;
        let fft = BundleFft::new(options.isa, size.len as usize, cancellation)?;

        let mode = |index: usize| index as i64 - (modes / 2) as i64;
        let frequency = |index: usize| TAU * mode(index) as f64 / period as f64;
        let corrections = kernel.corrections(modes, frequency)?;
        let factors = tabulate(phases * modes, cancellation, |entry| {
            let phase = (entry / modes) as i64;
            let index = entry % modes;
            root_of_unity(mode(index) * phase, period) * corrections[index]
        })?;

        // The FFT's sign is negative, so the other sign reads the period backwards.
        let direction = -options.sign.value() as i64;
        let cells = window.len.next_multiple_of(options.isa.lanes());
        let places = tabulate(cells, cancellation, |cell| {
            let cell =
                (direction * (window.first + cell as i64)).rem_euclid(period as i64) as usize;
            (cell % phases * fft.len() + fft.place_of(cell / phases)) as u32
        })?;
        Ok(Self {
            isa: options.isa,
            fft,
            modes,
            phases,
            factors,
            places,
        })
    }

    /// The cells that are written for each line.
    pub fn cells(&self) -> usize {
        self.places.len()
    }

    pub fn workspace(&self) -> Result<Workspace, OutOfMemory> {
        let numbers = 2 * self.isa.lanes() * self.phases * self.fft.len();
        Buffer::try_scratch(numbers).map(Workspace)
    }

    /// Transforms a bundle of `modes`, which lie as `[mode][line]`, and writes its cells to `out`.
    pub fn transform(
        &self,
        modes: &[Complex64],
        workspace: &mut Workspace,
        out: &mut [Complex64],
        strides: Strides,
    ) {
        let numbers = &mut workspace.0[..];
        let bundles = numbers.chunks_exact_mut(2 * self.isa.lanes() * self.fft.len());
        for (phase, bundle) in bundles.enumerate() {
            let factors = &self.factors[phase * self.modes..][..self.modes];
            vectorize!(self.isa, |simd| lay_out(simd, modes, factors, bundle));
            self.fft.transform(bundle);
        }
        vectorize!(self.isa, |simd| self.copy_out(simd, numbers, out, strides));
    }

    #[inline(always)]
    fn copy_out<S: Simd>(&self, simd: S, numbers: &[f64], out: &mut [Complex64], strides: Strides) {
        for (piece, places) in self.places.chunks_exact(S::LANES).enumerate() {
            // The compiler keeps this square in registers, and transposes it there.
            let mut square = [[Complex64::ZERO; MAX_LANES]; MAX_LANES];
            for (of_lines, &place) in square.iter_mut().zip(places) {
                let Lanes { re, im } = Lanes::load(simd, &numbers[place as usize * 2 * S::LANES..]);
                store_complex::<S>(re.unpack(im), of_lines);
            }
            for line in 0..S::LANES {
                let start = piece * strides.piece + line * strides.line;
                for (cell, of_lines) in out[start..][..S::LANES].iter_mut().zip(&square) {
                    *cell = of_lines[line];
                }
            }
        }
    }
}

/// Fills the input of an FFT: the modes from zero up, then zeros, and then the negative modes.
#[inline(always)]
fn lay_out<S: Simd>(simd: S, modes: &[Complex64], factors: &[Complex64], bundle: &mut [f64]) {
    let per_value = 2 * S::LANES;
    let zero = factors.len() / 2;
    let (others, rest) = bundle.split_at_mut((factors.len() - zero) * per_value);
    let (gap, negative) = rest.split_at_mut(rest.len() - zero * per_value);
    gap.fill(0.0);
    for (first, half) in [(0, negative), (zero, others)] {
        let inputs = modes[first * S::LANES..].chunks_exact(S::LANES);
        let outputs = half.chunks_exact_mut(per_value);
        for ((input, factor), output) in inputs.zip(&factors[first..]).zip(outputs) {
            let [low, high] = load_complex(simd, input);
            // This puts the lanes out of order, and `copy_out` puts them back.
            let [re, im] = low.unpack(high);
            Lanes { re, im }.times(simd, factor).store(simd, output);
        }
    }
}

impl fmt::Debug for BundleAxis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} modes on {} of {} × {} cells",
            self.modes,
            self.cells(),
            self.phases,
            self.fft.len()
        )
    }
}
