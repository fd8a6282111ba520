//! How many Gauss nodes a span needs. That number is the rule's *order*.
//!
//! If the integrand grows by `exp(G)` on the Bernstein ellipse `s = cos(θ + iτ)`, then `n` nodes
//! have a relative error of at most `2.2·exp(G − 2nτ)/(1 − exp(−2τ))` (Trefethen, *Approximation
//! Theory and Approximation Practice*, theorem 19.3). The Chebyshev terms of the span bound `G`, so
//! the count follows from the band and the curve's own smoothness, with no trial.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::LazyLock;

use arago_numerics::gauss_legendre;

use crate::band::Band;
use crate::geometry::Bounds;
use crate::shape::span::{MAX_TERMS, Span};

/// The most radians of phase from the middle of a panel to its end. That takes about 60 nodes.
const PANEL_PHASE: f64 = 80.0;
/// The constant of the bound, 32/15, rounded up.
const BOUND_CONSTANT: f64 = 2.2;
/// The classical error of `n` Gauss nodes is `cₙ·max|f⁽²ⁿ⁾|` times the length of `[−1, 1]`. These
/// are `c₁`, `c₂` and `c₃`.
const REMAINDERS: [f64; 3] = [1.0 / 6.0, 1.0 / 270.0, 1.0 / 31_500.0];
/// What interpolation in a box needs beyond quadrature. Its bound has twice the constant, and the
/// Lebesgue constant of the box's other side multiplies that.
pub(super) const INTERPOLATION_E_FOLDS: f64 = 2.5;
/// The error in a box is that along one side, plus that along the other times a Lebesgue constant,
/// which is below 3 for [`MAX_TERMS`] points.
const BOX_ERROR_GROWTH: f64 = 4.0;

/// The ellipses to try, from wide to narrow: `τ` falls from 14 to 0.05 in equal ratios.
pub(super) static ELLIPSES: LazyLock<[Ellipse; 24]> =
    LazyLock::new(|| std::array::from_fn(|step| Ellipse::new(14.0 * 0.78f64.powi(step as i32))));

/// A Bernstein ellipse around `[−1, 1]`.
pub(super) struct Ellipse {
    pub tau: f64,
    /// The logarithm of the bound's constant.
    pub overhead: f64,
    /// For each Chebyshev polynomial from `T₁` on, up to the degree of a span's square.
    excursions: [Excursion; 2 * (MAX_TERMS - 1)],
}

/// Bounds on a polynomial, or on a curve, anywhere on an ellipse.
#[derive(Clone, Copy, Default)]
pub(super) struct Excursion {
    /// The size of its imaginary part.
    pub imaginary: f64,
    /// How far its real part goes beyond its range on `[−1, 1]`.
    overshoot: f64,
    /// The size of its derivative.
    pub speed: f64,
}

impl Ellipse {
    fn new(tau: f64) -> Self {
        // There, Tₘ(s) = cos(mθ + imτ).
        let sinh_tau = tau.sinh();
        let excursion = |m: f64| {
            // One exponential gives sinh and cosh, since mτ is never small enough to cancel.
            let growth = (m * tau).exp();
            let sinh = (growth - growth.recip()) / 2.0;
            Excursion {
                imaginary: sinh,
                overshoot: (growth + growth.recip()) / 2.0 - 1.0,
                speed: m * sinh / sinh_tau,
            }
        };
        Self {
            tau,
            overhead: (BOUND_CONSTANT / (1.0 - (-2.0 * tau).exp())).ln(),
            excursions: std::array::from_fn(|index| excursion((index + 1) as f64)),
        }
    }

    /// The bounds on a curve whose Chebyshev terms, from the linear one on, have these sizes.
    pub fn excursion_of(&self, amplitudes: &[f64]) -> Excursion {
        let mut total = Excursion::default();
        for (amplitude, term) in amplitudes.iter().zip(&self.excursions) {
            total.imaginary += amplitude * term.imaginary;
            total.overshoot += amplitude * term.overshoot;
            total.speed += amplitude * term.speed;
        }
        total
    }
}

/// The least `count` that any of the ellipses gives.
pub(super) fn least_over_ellipses(count: impl Fn(&Ellipse) -> f64) -> f64 {
    let mut least = f64::INFINITY;
    for ellipse in ELLIPSES.iter() {
        let count = count(ellipse);
        // Wide ellipses lose by their growth, and narrow ones by their slow convergence. So the
        // search ends when the count turns upward.
        if count > least {
            break;
        }
        least = count;
    }
    least
}

/// What a rule must resolve, in any direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Resolution {
    /// The highest local frequency, in cycles per unit length.
    pub frequency: f64,
    /// How fast that rises, per unit length, where a curve is continued beyond the shape.
    pub chirp: f64,
    /// `ln(1/tolerance)`.
    pub e_folds: f64,
}

impl Resolution {
    /// For the integrands of `band`, anywhere in `region`.
    pub fn new(band: &Band, region: Bounds, e_folds: f64) -> Self {
        // Green's theorem adds a factor linear in x. A radian across the region covers it.
        let linear = (TAU * region.size().norm()).recip();
        Self {
            frequency: band.highest(region).norm() + linear,
            chirp: band.chirp.abs(),
            e_folds,
        }
    }

    /// What a curve must resolve if it is enlarged by `scale` before it meets the integrands.
    pub fn before_scaling(self, scale: f64) -> Self {
        Self {
            frequency: self.frequency * scale,
            chirp: self.chirp * scale * scale,
            ..self
        }
    }

    /// The order for a curve whose Chebyshev terms, from the linear one on, have these sizes.
    pub fn order(&self, amplitudes: &[f64]) -> usize {
        // Each Gauss node integrates two terms.
        let order = (self.integrand_terms(amplitudes) / 2.0).ceil() as usize;
        order.max(1)
    }

    /// Into how many panels `span` is cut.
    pub fn panel_count(&self, span: &Span) -> f64 {
        let phase = TAU * self.frequency * span.speed();
        (phase / PANEL_PHASE).ceil().max(1.0)
    }

    /// The order for one panel.
    pub fn panel_order(&self, panel: &Span) -> usize {
        let terms = &panel.terms()[1..];
        let mut amplitudes = [0.0; MAX_TERMS - 1];
        for (amplitude, term) in amplitudes.iter_mut().zip(terms) {
            *amplitude = term.norm();
        }
        self.order(&amplitudes[..terms.len()])
    }

    /// Whether a straight side of this half-length is one panel.
    pub fn is_one_panel(&self, half_length: f64) -> bool {
        TAU * self.frequency * half_length <= PANEL_PHASE
    }

    /// The longest half-length of a straight side that one, two and three nodes serve. For so few,
    /// the classical remainder is sharper than the bound from ellipses.
    pub fn longest_sides(&self) -> [f64; REMAINDERS.len()] {
        std::array::from_fn(|index| {
            // Each derivative multiplies the integrand by this rate at most.
            let derivatives = 2.0 * (index + 1) as f64;
            let rate = TAU * self.frequency + (TAU * self.chirp * derivatives).sqrt();
            let log_ratio = -self.e_folds - REMAINDERS[index].ln();
            (log_ratio / derivatives).exp() / rate
        })
    }

    /// The order for a straight side.
    fn side_order(&self, half_length: f64) -> usize {
        short_side_order(self.longest_sides(), half_length)
            .unwrap_or_else(|| self.order(&[half_length]))
    }

    /// How many Chebyshev points interpolate the integrands along one side of a box.
    pub fn interpolation_points(&self, half_length: f64) -> usize {
        let stricter = Self {
            e_folds: self.e_folds + INTERPOLATION_E_FOLDS,
            ..*self
        };
        let points = stricter.integrand_terms(&[half_length]).ceil() as usize;
        points.max(1)
    }

    /// The same for a box whose points are used once, and not condensed again. For a few points,
    /// the classical remainder is sharper than the bound from ellipses.
    pub fn box_points(&self, half_length: f64) -> usize {
        let allowed = (-self.e_folds).exp() / BOX_ERROR_GROWTH;
        let by_ellipses = self.interpolation_points(half_length);
        let mut factorial = 1.0;
        for points in 1..by_ellipses.min(MAX_TERMS + 1) {
            factorial *= points as f64;
            let rate = TAU * self.frequency + (TAU * self.chirp * points as f64).sqrt();
            // The error of n Chebyshev points is at most 2·max|f⁽ⁿ⁾|·(half_length/2)ⁿ/n!.
            if 2.0 * (rate * half_length / 2.0).powi(points as i32) / factorial <= allowed {
                return points;
            }
        }
        by_ellipses
    }

    /// How many Chebyshev terms of the integrand matter, by the ellipse that gives the fewest.
    fn integrand_terms(&self, amplitudes: &[f64]) -> f64 {
        let real_speed: f64 = amplitudes.iter().sum();
        least_over_ellipses(|ellipse| {
            let excursion = ellipse.excursion_of(amplitudes);
            let frequency = self.frequency + self.chirp * excursion.overshoot;
            let wave_growth = TAU * frequency * excursion.imaginary;
            let line_element_growth = (excursion.speed / real_speed).max(1.0).ln();
            let growth = wave_growth + line_element_growth;
            (growth + ellipse.overhead + self.e_folds) / ellipse.tau
        })
    }

    /// The `(node, weight)` pairs on `[−1, 1]` of the smallest rule for a straight segment.
    pub fn segment_rule(&self, half_length: f64) -> Vec<(f64, f64)> {
        let plain_order = self.order(&[half_length]);
        let best = ELLIPSES
            .iter()
            .map(|ellipse| self.evened_rule(half_length, ellipse))
            .min_by_key(|rule| rule.order);
        match best {
            Some(rule) if rule.order < plain_order => rule.nodes(),
            _ => gauss_legendre(plain_order).into_owned(),
        }
    }

    /// The evened rule whose map is analytic within `ellipse`, and no further.
    fn evened_rule(&self, half_length: f64, ellipse: &Ellipse) -> EvenedRule {
        let tau = ellipse.tau;
        let squeeze = tau.cosh().recip();
        let end = squeeze.asin();
        // On the ellipse, the map's real part reaches (π/2)/end, and its imaginary part
        // asinh(tanh τ)/end.
        let frequency = self.frequency + self.chirp * half_length * (FRAC_PI_2 / end - 1.0);
        let growth = TAU * frequency * half_length * tau.tanh().asinh() / end;
        let order = ((growth + ellipse.overhead + self.e_folds) / (2.0 * tau)).ceil() as usize;
        EvenedRule {
            order,
            squeeze,
            end,
        }
    }
}

/// The order of a straight side, if it is no longer than one of the
/// [`longest_sides`](Resolution::longest_sides).
#[inline]
pub(super) fn short_side_order(longest_sides: [f64; 3], half_length: f64) -> Option<usize> {
    let index = longest_sides.iter().position(|&most| half_length <= most)?;
    Some(index + 1)
}

/// A Gauss rule under the map `s ↦ arcsin(squeeze·s)/end` of Kosloff and Tal-Ezer.
///
/// Gauss nodes crowd at the ends, which costs a factor π/2 on a long segment. The map evens them.
struct EvenedRule {
    order: usize,
    squeeze: f64,
    /// `arcsin(squeeze)`, so that the map keeps the ends of `[−1, 1]`.
    end: f64,
}

impl EvenedRule {
    fn nodes(&self) -> Vec<(f64, f64)> {
        let mapped = |&(s, weight): &(f64, f64)| {
            let sine = self.squeeze * s;
            let cosine = (1.0 - sine.powi(2)).sqrt();
            let node = sine.asin() / self.end;
            (node, weight * self.squeeze / (self.end * cosine))
        };
        gauss_legendre(self.order).iter().map(mapped).collect()
    }
}

/// Shifting out this many bits of an `f64` leaves its exponent and three bits more. So lengths
/// fall into classes, eight to an octave.
const BITS_WITHIN_CLASS: u32 = 49;
/// The classes that are remembered at once: eight octaves.
const REMEMBERED_CLASSES: usize = 64;

/// The orders of straight sides, remembered by length, since an outline may have millions.
pub(super) struct SideOrders {
    resolution: Resolution,
    known: [KnownOrder; REMEMBERED_CLASSES],
}

#[derive(Clone, Copy, Default)]
struct KnownOrder {
    /// Zero, which no length has, marks an empty slot.
    class: u64,
    order: usize,
}

impl SideOrders {
    pub fn new(resolution: Resolution) -> Self {
        Self {
            resolution,
            known: [KnownOrder::default(); REMEMBERED_CLASSES],
        }
    }

    /// The order for the longest side in the class of this one.
    #[inline]
    pub fn of(&mut self, half_length: f64) -> usize {
        let class = (half_length.to_bits() >> BITS_WITHIN_CLASS) + 1;
        let slot = &mut self.known[class as usize % REMEMBERED_CLASSES];
        if slot.class != class {
            let rounded_up = f64::from_bits(class << BITS_WITHIN_CLASS);
            let order = self.resolution.side_order(rounded_up);
            *slot = KnownOrder { class, order };
        }
        slot.order
    }
}
