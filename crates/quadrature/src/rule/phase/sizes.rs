//! How many panels, nodes and stations an arc needs.
//!
//! Along a span, the phase `chirp·|x|²/2 + k·x` of a wave is itself a Chebyshev series. The sizes
//! of its terms bound the wave's growth on a Bernstein ellipse, and so give the order, as in
//! [`order`](crate::rule::order). Whatever the phase does across the edge never enters.

use std::f64::consts::TAU;

use crate::band::Band;
use crate::geometry::{Bounds, Point};
use crate::rule::order::{
    ELLIPSES, Ellipse, INTERPOLATION_E_FOLDS, Resolution, least_over_ellipses, short_side_order,
};
use crate::shape::span::{MAX_TERMS, Span};

/// The highest order of a panel. Gauss rules up to this are kept.
const MOST_ORDER: f64 = 128.0;
/// The radians of phase from the middle of such a panel to its end, at the finest tolerance.
const PANEL_PHASE: f64 = 170.0;
/// An arc has about this many panels at most, so that its nodes stay in cache.
const MOST_PANELS: f64 = 32.0;
/// The radians by which the waves may part from the middle one, from the middle of an arc to its
/// end. That takes about 35 stations. Longer arcs would leave fewer, at more work for each node.
const SPREAD_PHASE: f64 = 10.0;
/// The most stations of an arc.
pub(super) const MOST_STATIONS: usize = 48;
/// Stations pay only if they are at most this share of the nodes.
const STATIONS_SHARE: f64 = 0.6;

// For estimates.
/// A full panel has 128 nodes for its 60 cycles.
const NODES_PER_CYCLE: f64 = 2.15;
/// The nodes that a span gets beyond those for its cycles: few if it is far shorter than a cycle,
/// and up to the second number if it is longer.
const SPARE_NODES: [f64; 2] = [2.5, 16.0];
/// The stations of a full arc for each cycle of its spread, and those that it has with no spread.
const STATIONS_PER_CYCLE: f64 = 8.0;
const SPARE_STATIONS: f64 = 9.0;

/// The nodes of one arc.
#[derive(Clone, Copy, Debug)]
pub(super) struct ArcSize {
    pub panels: u32,
    /// The nodes of each panel.
    pub order: u8,
    /// Zero if stations would not pay.
    stations: u8,
}

impl ArcSize {
    pub fn nodes(&self) -> usize {
        self.panels as usize * usize::from(self.order)
    }

    pub fn stations(&self) -> Option<usize> {
        (self.stations > 0).then_some(usize::from(self.stations))
    }

    pub fn fewest_points(&self) -> usize {
        self.stations().unwrap_or(self.nodes())
    }
}

/// What a span will need, roughly.
pub(super) struct Outlook {
    /// Into how many arcs it is cut.
    pub cuts: usize,
    pub nodes: f64,
    /// The same with stations in place of nodes, where they pay.
    pub fewest_points: f64,
}

/// The sizes of the Chebyshev terms of three things along a span, each from the linear term on.
struct Amplitudes {
    /// The curve.
    curve: [f64; MAX_TERMS - 1],
    /// The phase of any wave less that of the middle one, in radians.
    spread: [f64; MAX_TERMS - 1],
    /// The phase of any wave, in radians. It is quadratic in the curve, so it has twice the terms.
    phase: [f64; 2 * (MAX_TERMS - 1)],
    /// The curve's degree.
    degree: usize,
}

impl Amplitudes {
    fn curve(&self) -> &[f64] {
        &self.curve[..self.degree]
    }

    fn spread(&self) -> &[f64] {
        &self.spread[..self.degree]
    }

    fn phase(&self) -> &[f64] {
        &self.phase[..2 * self.degree]
    }

    /// The logarithm of how much the line element grows on `ellipse`.
    fn line_element_growth(&self, ellipse: &Ellipse) -> f64 {
        if self.degree == 1 {
            return 0.0;
        }
        let real_speed: f64 = self.curve().iter().sum();
        let speed = ellipse.excursion_of(self.curve()).speed;
        (speed / real_speed).max(1.0).ln()
    }
}

/// A band and a tolerance, ready to size arcs.
pub(super) struct Sizer {
    chirp: f64,
    middle_frequency: Point,
    /// How far a frequency may lie from that one, along each axis.
    spread: Point,
    /// In any direction, anywhere on the shape.
    pub highest_frequency: f64,
    longest_sides: [f64; 3],
    e_folds: f64,
}

impl Sizer {
    pub fn new(band: &Band, region: Bounds, e_folds: f64) -> Self {
        // Green's theorem adds a factor linear in x. A radian across the region covers it.
        let linear = (TAU * region.size().norm()).recip();
        let resolution = Resolution::new(band, region, e_folds);
        Self {
            chirp: band.chirp,
            middle_frequency: band.frequencies.center(),
            spread: band.frequencies.widened(linear).size() * 0.5,
            highest_frequency: resolution.frequency,
            longest_sides: resolution.longest_sides(),
            e_folds,
        }
    }

    pub fn outlook(&self, span: &Span) -> Outlook {
        // An outline may have millions of spans that are far too short to be cut.
        let most_phase = TAU * self.highest_frequency * span.speed();
        if most_phase < 1.0 {
            let nodes = nodes_for(most_phase);
            return Outlook {
                cuts: 1,
                nodes,
                fewest_points: nodes,
            };
        }
        let amplitudes = self.amplitudes(span);
        let phase = slope(amplitudes.phase());
        let spread = slope(amplitudes.spread());

        let panels = phase / PANEL_PHASE;
        let for_stations = (spread / SPREAD_PHASE).max(panels / MOST_PANELS);
        let cuts = for_stations.min(panels).ceil().max(1.0);
        let nodes = nodes_for(phase);
        let stations = STATIONS_PER_CYCLE * cycles(spread) + SPARE_STATIONS * cuts;
        Outlook {
            cuts: cuts as usize,
            nodes,
            fewest_points: nodes.min(stations),
        }
    }

    pub fn size(&self, arc: &Span) -> ArcSize {
        // An outline may have millions of short sides, so they take a quick way.
        if let [_, half] = arc.terms()
            && let Some(order) = short_side_order(self.longest_sides, half.norm())
        {
            return ArcSize {
                panels: 1,
                order: order as u8,
                stations: 0,
            };
        }
        let amplitudes = self.amplitudes(arc);
        // What the bound holds besides the growth of the wave.
        let allowance = |ellipse: &Ellipse| {
            amplitudes.line_element_growth(ellipse) + ellipse.overhead + self.e_folds
        };
        let terms = |amplitudes: &[f64], further_e_folds: f64| {
            least_over_ellipses(|ellipse| {
                let growth = ellipse.excursion_of(amplitudes).imaginary;
                (growth + allowance(ellipse) + further_e_folds) / ellipse.tau
            })
        };

        // Each Gauss node integrates two terms.
        let mut panels = 1.0;
        let mut order = (terms(amplitudes.phase(), 0.0) / 2.0).ceil().max(1.0);
        if order > MOST_ORDER {
            (panels, order) = composite(amplitudes.phase(), allowance);
        }

        let affordable = (STATIONS_SHARE * panels * order).floor();
        let mut stations = 0.0;
        if affordable >= SPARE_STATIONS {
            let needed = terms(amplitudes.spread(), INTERPOLATION_E_FOLDS).ceil();
            if needed <= affordable.min(MOST_STATIONS as f64) {
                stations = needed;
            }
        }
        ArcSize {
            panels: panels as u32,
            order: order as u8,
            stations: stations as u8,
        }
    }

    fn amplitudes(&self, span: &Span) -> Amplitudes {
        let [middle, terms @ ..] = span.terms() else {
            unreachable!("a span has two terms or more")
        };
        let mut amplitudes = Amplitudes {
            curve: [0.0; MAX_TERMS - 1],
            spread: [0.0; MAX_TERMS - 1],
            phase: [0.0; 2 * (MAX_TERMS - 1)],
            degree: terms.len(),
        };

        // With x = middle + y, the middle wave's phase is frequency·y + chirp·|y|²/2 and a
        // constant.
        let frequency = *middle * self.chirp + self.middle_frequency;
        let turns = span.quadratic_series(self.chirp, frequency);

        for (index, term) in terms.iter().enumerate() {
            amplitudes.curve[index] = term.norm();
            amplitudes.spread[index] = TAU * self.spread.dot(term.abs());
            amplitudes.phase[index] = amplitudes.spread[index];
        }
        for (amplitude, turns) in amplitudes.phase.iter_mut().zip(&turns[1..]) {
            *amplitude += TAU * turns.abs();
        }
        amplitudes
    }
}

/// The number of equal panels, and their order, for an arc whose phase has these amplitudes.
///
/// The ellipse of a panel lies within the same ellipse of the whole arc, where the slope of the
/// phase is bounded. And it leaves the real axis by only `sinh(τ)/panels`.
fn composite(phase: &[f64], allowance: impl Fn(&Ellipse) -> f64) -> (f64, f64) {
    let mut best = (f64::INFINITY, MOST_ORDER);
    for ellipse in ELLIPSES.iter() {
        let room = 2.0 * ellipse.tau * MOST_ORDER - allowance(ellipse);
        let growth = ellipse.excursion_of(phase).speed * ellipse.tau.sinh();
        let panels = (growth / room).ceil();
        let terms = (growth / panels + allowance(ellipse)) / ellipse.tau;
        let order = (terms / 2.0).ceil().min(MOST_ORDER);
        if room > 0.0 && panels * order < best.0 * best.1 {
            best = (panels, order);
        }
    }
    best
}

/// About the greatest slope of a series whose terms have these sizes.
fn slope(amplitudes: &[f64]) -> f64 {
    (1..)
        .zip(amplitudes)
        .map(|(m, size)| f64::from(m) * size)
        .sum()
}

/// The cycles of a span whose phase changes by `phase` radians from its middle to its end.
fn cycles(phase: f64) -> f64 {
    2.0 * phase / TAU
}

/// About how many nodes such a span gets.
fn nodes_for(phase: f64) -> f64 {
    let [least, most] = SPARE_NODES;
    // The order of a Gauss rule exceeds its share of the cycles by about their cube root.
    NODES_PER_CYCLE * cycles(phase) + (least + 5.0 * phase.cbrt()).min(most)
}
