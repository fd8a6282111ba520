//! The size of a rule, from a sample of its spans.

use super::copies::Copies;
use super::sizes::Sizer;
use super::{RUN_NODES, Run};
use crate::band::Band;
use crate::rule::node::BoundaryNode;
use crate::shape::Shape;

/// The spans that are looked at. Many would slow the planning of a field that takes milliseconds.
const SAMPLES: f64 = 48.0;
/// The multiples of this number, modulo 1, keep the samples out of step with a repeating outline.
const GOLDEN_FRACTION: f64 = 0.618_033_988_749_895;
/// The forecast is for a tolerance of about 1e-13.
const E_FOLDS: f64 = 30.0;
/// A run with the allocation of its arcs, and its row while the rule is made.
const RUN_BYTES: f64 = 3.0 * size_of::<Run>() as f64;
const ARC_BYTES: f64 = 8.0;
const NODE_BYTES: f64 = size_of::<BoundaryNode>() as f64;
/// The least nodes that an arc has when it is a part of a span.
const NODES_PER_CUT: f64 = 64.0;

/// About what a [`PhaseRule`](super::PhaseRule) would have.
#[derive(Clone, Copy, Debug, Default)]
pub struct PhaseForecast {
    /// Its nodes.
    pub nodes: f64,
    /// What is left of them if each arc that has stations counts those instead.
    pub fewest_points: f64,
    /// Its arcs, each of which takes some work of its own.
    pub arcs: f64,
    /// Its memory.
    pub bytes: f64,
}

impl PhaseForecast {
    /// The forecast for the waves of `band` along the edge of `shape`, at next to no cost.
    pub fn new(shape: &Shape, band: &Band) -> Self {
        let sizer = Sizer::new(band, shape.bounds(), E_FOLDS);
        let mut forecast = Self::default();
        let mut plain_pieces = Vec::new();
        let mut fractals = Self::default();
        for piece in shape.pieces() {
            let Some(copies) = Copies::of(piece, &sizer) else {
                plain_pieces.push(piece);
                continue;
            };
            fractals.nodes += copies.count() * copies.nodes_of_each();
            fractals.bytes += RUN_BYTES * copies.count() + NODE_BYTES * copies.nodes_of_each();
        }

        let span_count: usize = plain_pieces.iter().map(|piece| piece.span_count()).sum();
        let stride = (span_count as f64 / SAMPLES).ceil() as usize;
        let mut sampled_length = 0.0;
        let mut samples = 0;
        let mut passed = 0;
        for piece in &plain_pieces {
            loop {
                let jitter = (samples as f64 * GOLDEN_FRACTION).fract() * stride as f64;
                let index = samples * stride + jitter as usize - passed;
                if index >= piece.span_count() {
                    break;
                }
                let span = piece.span(index);
                let outlook = sizer.outlook(&span);
                forecast.nodes += outlook.nodes;
                forecast.fewest_points += outlook.fewest_points;
                forecast.arcs += outlook.cuts as f64;
                sampled_length += 2.0 * span.speed();
                samples += 1;
            }
            passed += piece.span_count();
        }

        let scale = span_count as f64 / samples.max(1) as f64;
        forecast.nodes *= scale;
        forecast.fewest_points *= scale;
        forecast.arcs *= scale;
        if stride > 1 && fractals.nodes == 0.0 {
            forecast.add_missed(shape.perimeter() - scale * sampled_length, &sizer);
        }

        let runs = plain_pieces.len() as f64 + 2.0 * forecast.nodes / RUN_NODES;
        forecast.bytes = RUN_BYTES * runs + ARC_BYTES * forecast.arcs;
        forecast.bytes += fractals.bytes;
        forecast.nodes += fractals.nodes;
        forecast.fewest_points += fractals.nodes;
        forecast
    }

    /// Counts a `length` of edge that the sample has missed, as it misses a few long sides among
    /// many short ones.
    fn add_missed(&mut self, length: f64, sizer: &Sizer) {
        // Nothing is known of it, so it is taken to run at half the highest frequency.
        let nodes = length.max(0.0) * sizer.highest_frequency;
        self.nodes += nodes;
        self.fewest_points += nodes;
        self.arcs += nodes / NODES_PER_CUT;
    }
}
