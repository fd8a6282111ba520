//! How many Gauss nodes a span needs.
//!
//! If the integrand grows by `exp(G)` on the Bernstein ellipse `s = cos(θ + iτ)`, then `n` nodes have a
//! relative error of at most `2.2·exp(G − 2nτ)/(1 − exp(−2τ))` (Trefethen, *Approximation Theory and
//! Approximation Practice*, theorem 19.3). The Chebyshev terms of the span bound `G`, so the count
//! follows from the band and the curve's own smoothness, with no trial.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::LazyLock;

use arago_numerics::gauss_legendre;

use crate::shape::span::{MAX_TERMS, Span};
use crate::{Band, Bounds};

/// Spans are cut into panels of at most this many radians of phase from middle to end: about 60 nodes.
const PANEL_PHASE: f64 = 80.0;

struct Ellipse {
    tau: f64,
    /// The logarithm of the bound's constant.
    overhead: f64,
    /// `[sinh mτ, cosh mτ − 1, bound on the derivative of Tₘ]`, for `m` from 1.
    growth: [[f64; 3]; MAX_TERMS - 1],
}

static ELLIPSES: LazyLock<Vec<Ellipse>> = LazyLock::new(|| {
    let ellipse = |tau: f64| Ellipse {
        tau,
        overhead: (2.2 / (1.0 - (-2.0 * tau).exp())).ln(),
        growth: std::array::from_fn(|index| {
            let m = (index + 1) as f64;
            [
                (m * tau).sinh(),
                (m * tau).cosh() - 1.0,
                m * (m * tau).sinh() / tau.sinh(),
            ]
        }),
    };
    (0..24)
        .map(|step| ellipse(14.0 * 0.78f64.powi(step)))
        .collect()
});

/// What a rule must resolve, in any direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Resolution {
    /// Cycles per unit length.
    pub frequency: f64,
    pub chirp: f64,
    /// `ln(1/tolerance)`.
    pub digits: f64,
}

impl Resolution {
    pub fn new(band: &Band, region: Bounds, digits: f64) -> Self {
        // Green's theorem adds a factor linear in x. A radian across the region covers it.
        let linear = (TAU * region.size().norm()).recip();
        Self {
            frequency: band.highest(region).norm() + linear,
            chirp: band.chirp.abs(),
            digits,
        }
    }

    /// The Gauss order for a curve whose Chebyshev terms, from the linear one on, have these sizes.
    pub fn order(&self, amplitudes: &[f64]) -> usize {
        ((self.terms(amplitudes) / 2.0).ceil() as usize).max(1)
    }

    /// The Gauss order for a straight side. Where that is low, the classical remainder `cₙ·max|f⁽²ⁿ⁾|` is sharper.
    fn side_order(&self, half_length: f64) -> usize {
        const REMAINDERS: [f64; 3] = [1.0 / 6.0, 1.0 / 270.0, 1.0 / 31_500.0];
        let is_enough = |&order: &usize| {
            let rate = half_length
                * (TAU * self.frequency + (TAU * self.chirp * (2 * order) as f64).sqrt());
            REMAINDERS[order - 1] * rate.powi(2 * order as i32) <= (-self.digits).exp()
        };
        (1..=REMAINDERS.len())
            .find(is_enough)
            .unwrap_or_else(|| self.order(&[half_length]))
    }

    /// The Chebyshev points that interpolate the integrands along one side of a box.
    pub fn interpolation_points(&self, half_length: f64) -> usize {
        // The bound has twice the constant, and the other side's Lebesgue constant multiplies it.
        (Self {
            digits: self.digits + 2.5,
            ..*self
        }
        .terms(&[half_length])
        .ceil() as usize)
            .max(1)
    }

    /// How many Chebyshev terms of the integrand matter.
    fn terms(&self, amplitudes: &[f64]) -> f64 {
        let speed: f64 = amplitudes.iter().sum();
        let mut best = f64::INFINITY;
        for ellipse in ELLIPSES.iter() {
            let mut sums = [0.0; 3];
            for (amplitude, growth) in amplitudes.iter().zip(&ellipse.growth) {
                sums.iter_mut()
                    .zip(growth)
                    .for_each(|(sum, growth)| *sum += amplitude * growth);
            }
            let [imaginary, overshoot, velocity] = sums;
            let growth = TAU * (self.frequency + self.chirp * overshoot) * imaginary
                + (velocity / speed).max(1.0).ln();
            let terms = (growth + ellipse.overhead + self.digits) / ellipse.tau;
            if terms > best {
                break;
            }
            best = terms;
        }
        best
    }

    /// Calls `panel(part, [from, to], order)` for each panel of `span`.
    pub fn panels(&self, span: &Span, mut panel: impl FnMut(&Span, [f64; 2], usize)) {
        let count = (TAU * self.frequency * span.speed() / PANEL_PHASE)
            .ceil()
            .max(1.0);
        for index in 0..count as usize {
            let [from, to] = [index, index + 1].map(|index| 2.0 * index as f64 / count - 1.0);
            let part = span.restricted(from, to);
            let mut amplitudes = [0.0; MAX_TERMS - 1];
            amplitudes
                .iter_mut()
                .zip(&part.terms()[1..])
                .for_each(|(amplitude, term)| *amplitude = term.norm());
            panel(
                &part,
                [from, to],
                self.order(&amplitudes[..part.terms().len() - 1]),
            );
        }
    }

    /// Whether a straight side of this half-length is one panel.
    pub fn is_one_panel(&self, half_length: f64) -> bool {
        TAU * self.frequency * half_length <= PANEL_PHASE
    }

    /// The rule with the fewest nodes for a straight segment, on `[−1, 1]`.
    ///
    /// Gauss nodes crowd at the ends, which costs a factor π/2 on a long segment. The map
    /// `arcsin(s·sech τ)` of Kosloff and Tal-Ezer evens them out, and is analytic within the ellipse `τ`.
    pub fn segment_rule(&self, half_length: f64) -> Vec<(f64, f64)> {
        let transplanted = ELLIPSES.iter().map(|Ellipse { tau, overhead, .. }| {
            let (squeeze, range) = (tau.cosh().recip(), tau.cosh().recip().asin());
            let frequency = self.frequency + self.chirp * half_length * (FRAC_PI_2 / range - 1.0);
            let growth = TAU * frequency * half_length * tau.tanh().asinh() / range;
            (
                ((growth + overhead + self.digits) / (2.0 * tau)).ceil() as usize,
                squeeze,
                range,
            )
        });
        let plain = self.order(&[half_length]);
        let Some((order, squeeze, range)) = transplanted
            .min_by_key(|rule| rule.0)
            .filter(|rule| rule.0 < plain)
        else {
            return gauss_legendre(plain).into_owned();
        };
        let transplant = |&(s, weight): &(f64, f64)| {
            (
                (squeeze * s).asin() / range,
                weight * squeeze / (range * (1.0 - (squeeze * s).powi(2)).sqrt()),
            )
        };
        gauss_legendre(order).iter().map(transplant).collect()
    }
}

/// The orders of straight sides, remembered by length, since an outline may have millions.
pub(super) struct SideOrders {
    resolution: Resolution,
    known: [(u64, usize); 64],
}

impl SideOrders {
    pub fn new(resolution: Resolution) -> Self {
        Self {
            resolution,
            known: [(0, 0); 64],
        }
    }

    #[inline]
    pub fn of(&mut self, half_length: f64) -> usize {
        // The length rounded up to three bits.
        let key = (half_length.to_bits() >> 49) + 1;
        let entry = &mut self.known[key as usize % 64];
        if entry.0 != key {
            *entry = (key, self.resolution.side_order(f64::from_bits(key << 49)));
        }
        entry.1
    }
}
