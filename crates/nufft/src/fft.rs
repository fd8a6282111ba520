//! Uniform FFTs: their quick lengths, their plans and the room that they work in.

use std::hint::black_box;
use std::sync::Arc;

use arago_numerics::{Buffer, Cancellation, OutOfMemory, try_with_capacity};
use num_complex::Complex64;
use rustfft::{Fft, FftDirection, FftPlanner};

use crate::error::Error;

/// The odd parts of the quick lengths, each with its time relative to a power of two. rustfft is at
/// its best on 4·2ᵃ·3ᵇ, and a factor of 5 or 7 costs it about a fifth more.
const ODD_PARTS: [(f64, f64); 12] = [
    (1.0, 1.0),
    (3.0, 1.0),
    (9.0, 1.0),
    (27.0, 1.0),
    (81.0, 1.05),
    (243.0, 1.1),
    (5.0, 1.15),
    (15.0, 1.15),
    (45.0, 1.15),
    (135.0, 1.2),
    (7.0, 1.2),
    (21.0, 1.2),
];
/// An FFT takes this many nanoseconds for each cell and each doubling of its length. It is tuned.
const BUTTERFLY_COST: f64 = 0.3;
/// It takes this many more for each cell, whatever its length. It is tuned too.
const CELL_COST: f64 = 0.6;
/// Shorter FFTs have tables of under 64 MB, which are not worth a trial allocation.
const LEAST_TRIED_LEN: usize = 1 << 22;

/// A length of FFT. It is floating point, so that no request overflows it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FftSize {
    pub len: f64,
    /// The time of one FFT, in nanoseconds.
    pub cost: f64,
}

impl FftSize {
    /// The length of at least `least` whose FFT is quickest.
    pub fn quickest(least: f64) -> Self {
        let candidates = ODD_PARTS.iter().map(|(odd, penalty)| {
            let doublings = (least / odd).log2().ceil().max(2.0);
            let len = odd * doublings.exp2();
            let cost = len * (BUTTERFLY_COST * penalty * len.log2() + CELL_COST);
            Self { len, cost }
        });
        candidates
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
            .unwrap_or_default()
    }
}

/// Plans the FFT whose exponent has the sign of `sign`.
pub(crate) fn plan_fft(
    planner: &mut FftPlanner<f64>,
    len: usize,
    sign: f64,
    cancellation: &Cancellation,
) -> Result<Arc<dyn Fft<f64>>, Error> {
    cancellation.check()?;
    if len >= LEAST_TRIED_LEN {
        // rustfft aborts if it cannot have its twiddle factors, which are about one for each cell.
        // So ask for twice that memory first, and hand it back.
        drop(black_box(try_with_capacity::<[Complex64; 2]>(len)?));
    }
    let direction = if sign < 0.0 {
        FftDirection::Forward
    } else {
        FftDirection::Inverse
    };
    Ok(planner.plan_fft(len, direction))
}

/// The room in which one thread transforms lines.
pub(crate) struct Workspace {
    /// One line, or several of equal length.
    pub lines: Buffer<Complex64>,
    /// The scratch of an FFT in place.
    pub scratch: Buffer<Complex64>,
}

impl Workspace {
    pub fn new(cells: usize, scratch_len: usize) -> Result<Self, OutOfMemory> {
        Ok(Self {
            lines: Buffer::try_zeroed(cells)?,
            scratch: Buffer::try_zeroed(scratch_len)?,
        })
    }
}

/// Adds what lies beyond the first `len` cells onto those, as if the line were wound around a
/// circle, and returns that one period.
pub(crate) fn fold(line: &mut [Complex64], len: usize) -> &mut [Complex64] {
    let (period, beyond) = line.split_at_mut(len);
    for winding in beyond.chunks(len) {
        for (cell, alias) in period.iter_mut().zip(winding) {
            *cell += alias;
        }
    }
    period
}
