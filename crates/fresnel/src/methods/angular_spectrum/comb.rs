//! The plane waves along one axis, and the pieces that they are dealt into.
//!
//! Wave number `k` has the frequency `k/length`. Of `P` pieces, each takes every `P`th wave, so its
//! waves lie like the teeth of a *comb*:
//!
//! ```text
//!   k         −4 −3 −2 −1  0  1  2  3  4
//!   piece      0  1  2  0  1  2  0  1  2
//! ```
//!
//! The period holds a whole number of the rule's nodes, and of the kernel's samples, and both
//! numbers are multiples of `P`. So a piece's waves come from an FFT that is `P` times shorter, and
//! all the pieces together take no more FFT work than one would.

use arago_quadrature::GridAxis;

use super::line::quick_length;
use crate::period::Period;

/// A period that is a whole number of nodes but for this much rounding counts as one.
const LENGTH_SLACK: f64 = 1e-12;

/// Counts are floating point, so that no request overflows them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Comb {
    pub period: Period,
    pub nodes: GridAxis,
    pub pieces: usize,
    /// The length of the period, which is no less than `period` asks for.
    pub length: f64,
    /// The waves of one piece. Their number is odd, so that they lie evenly about the middle one.
    pub waves: f64,
    /// The length of the FFT that takes the rule's nodes to those waves.
    pub node_cells: f64,
    /// The same for the kernel's samples.
    pub sample_cells: f64,
}

impl Comb {
    pub fn new(period: Period, nodes: GridAxis, pieces: usize) -> Self {
        let stride = pieces as f64;
        let least_nodes = (1.0 - LENGTH_SLACK) * period.length / nodes.spacing;
        let node_cells = quick_length(least_nodes / stride);
        let length = stride * node_cells * nodes.spacing;

        // The middle waves of the pieces reach this far from zero on both sides.
        let of_middles = ((pieces - 1) / 2) as f64;
        let last_wave = (period.highest_frequency * length).floor();
        let waves = 2.0 * ((last_wave - of_middles) / stride).ceil() + 1.0;
        Self {
            period,
            nodes,
            pieces,
            length,
            waves,
            node_cells,
            sample_cells: quick_length(waves),
        }
    }

    /// The number `k` of wave `index` of a piece.
    pub fn wave(&self, piece: usize, index: usize) -> i64 {
        let steps = index as i64 - (self.waves / 2.0) as i64;
        self.middle_wave(piece) + steps * self.pieces as i64
    }

    /// The number of the wave in the middle of a piece.
    pub fn middle_wave(&self, piece: usize) -> i64 {
        piece as i64 - (self.pieces / 2) as i64
    }

    /// The step in frequency between the waves of a piece.
    pub fn frequency_step(&self) -> f64 {
        self.pieces as f64 / self.length
    }

    /// The samples of the kernel in one period.
    pub fn samples_per_period(&self) -> f64 {
        self.pieces as f64 * self.sample_cells
    }

    /// The samples under the taper. Their number is odd, and they may span more than a period.
    pub fn samples(&self) -> f64 {
        2.0 * (self.period.reach / self.sample_spacing()).floor() + 1.0
    }

    /// How many of those are computed. In an even kernel, the rest mirror these first ones.
    pub fn distinct_samples(&self) -> f64 {
        if self.period.is_even() {
            (self.samples() + 1.0) / 2.0
        } else {
            self.samples()
        }
    }

    /// How far sample `index` lies from the middle one.
    pub fn sample_offset(&self, index: usize) -> f64 {
        (index as f64 - (self.samples() - 1.0) / 2.0) * self.sample_spacing()
    }

    fn sample_spacing(&self) -> f64 {
        self.length / self.samples_per_period()
    }
}
