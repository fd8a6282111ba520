//! The periodic trapezoid rule, on loops that are one smooth closed curve.
//!
//! Its nodes are equal steps of the curve's parameter `θ`. With `n` of them its error is
//! `exp(G − na)`, where the integrand grows by `exp(G)` at a distance `a` from the real axis of
//! `θ`. The curve's Fourier series gives `G`, direction by direction.

use std::f64::consts::TAU;

use arago_numerics::cis;
use num_complex::Complex64;

use super::node::BoundaryNode;
use crate::band::Band;
use crate::geometry::Point;
use crate::shape::Piece;
use crate::shape::path::{Path, Smooth};

/// The numbers of samples from which a Fourier series is tried. A curve with more harmonics than a
/// quarter of the last is left to Gauss panels.
const SAMPLE_COUNTS: [usize; 4] = [32, 64, 128, 256];
/// The narrowest span gets this many samples, so that no fine detail falls between them.
const SAMPLES_PER_SPAN: f64 = 8.0;
/// The growth of the integrand is sought at this many places for each harmonic.
const PROBES_PER_HARMONIC: usize = 32;
/// The growth is raised by a hundredth, for a maximum that falls between those places.
const GROWTH_MARGIN: f64 = 1.01;

/// A loop that is a short Fourier series, to rounding.
pub(super) struct PeriodicCurve<'a> {
    piece: &'a Piece,
    smooth: &'a Smooth,
    /// `x(θ) = Re Σ harmonics[m].x·exp(imθ)`, and likewise `y`.
    harmonics: Vec<Harmonic>,
}

#[derive(Clone, Copy, Default)]
struct Harmonic {
    x: Complex64,
    y: Complex64,
}

impl Harmonic {
    fn size(&self) -> f64 {
        self.x.norm() + self.y.norm()
    }
}

/// A point of the curve at a complex `θ`.
struct ComplexPoint {
    real: Point,
    imaginary: Point,
}

impl<'a> PeriodicCurve<'a> {
    /// The loop as a periodic curve, if it is one.
    pub fn new(pieces: &'a [Piece]) -> Option<Self> {
        let [piece] = pieces else { return None };
        let Path::Smooth(smooth) = &*piece.path else {
            return None;
        };
        let is_whole_path = piece.ascending_range() == [0.0, piece.path.span_count()];
        if !is_whole_path {
            return None;
        }
        let mut curve = Self {
            piece,
            smooth,
            harmonics: Vec::new(),
        };
        let widths = smooth.breaks.windows(2).map(|pair| pair[1] - pair[0]);
        let narrowest = widths.fold(f64::MAX, f64::min);
        let least_samples = (SAMPLES_PER_SPAN * curve.period() / narrowest).round() as usize;
        curve.harmonics = SAMPLE_COUNTS
            .into_iter()
            .filter(|&count| count >= least_samples)
            .find_map(|count| curve.fourier_series(count))?;
        Some(curve)
    }

    /// Node `index` of the rule with `count` nodes.
    pub fn trapezoid_node(&self, index: usize, count: usize) -> BoundaryNode {
        let step = self.period() / count as f64;
        let signed_step = if self.piece.is_reversed() {
            -step
        } else {
            step
        };
        let parameter = self.smooth.breaks[0] + self.period() * index as f64 / count as f64;
        let (position, velocity) = self.smooth.at(parameter, &self.piece.transform);
        BoundaryNode {
            position,
            weight: velocity * signed_step,
        }
    }

    /// The node count for the curve shrunk toward `center` by each of `scales`.
    pub fn counts(&self, band: &Band, center: Point, scales: &[f64], e_folds: f64) -> Vec<usize> {
        let mut counts = vec![f64::MAX; scales.len()];
        // Every distance gives a bound. These fall from 6 to 0.004 in equal ratios.
        for distance in (0..20).map(|step| 6.0 * 0.68f64.powi(step)) {
            // The weight x × dx has two factors that grow, and the bound has a factor of two.
            let speedup = self.speed_bound(distance) / self.speed_bound(0.0);
            let overhead = 2.0 * speedup.ln() + 2f64.ln();
            let phases = self.imaginary_phases(band, center, scales, distance);
            for (count, turns) in counts.iter_mut().zip(phases) {
                let growth = GROWTH_MARGIN * TAU * turns;
                *count = count.min((growth + overhead + e_folds) / distance);
            }
        }
        counts.iter().map(|count| count.ceil() as usize).collect()
    }

    fn period(&self) -> f64 {
        let breaks = &self.smooth.breaks;
        breaks[breaks.len() - 1] - breaks[0]
    }

    /// The series from `count` samples, if it has died out well before they alias it.
    fn fourier_series(&self, count: usize) -> Option<Vec<Harmonic>> {
        let sample = |index| self.trapezoid_node(index, count).position;
        let points: Vec<Point> = (0..count).map(sample).collect();
        let root_of_unity = |index| cis(-(index as f64) / count as f64);
        let roots: Vec<Complex64> = (0..count).map(root_of_unity).collect();

        let mut harmonics = vec![Harmonic::default(); count / 2];
        for (m, harmonic) in harmonics.iter_mut().enumerate() {
            for (index, point) in points.iter().enumerate() {
                let root = roots[m * index % count];
                harmonic.x += root * point.x;
                harmonic.y += root * point.y;
            }
            // The curve is real, so harmonic m stands for −m too.
            let factor = if m == 0 { 1.0 } else { 2.0 } / count as f64;
            harmonic.x *= factor;
            harmonic.y *= factor;
        }

        let radius = points.iter().map(|point| point.norm()).fold(0.0, f64::max);
        let noise = 4.0 * f64::EPSILON * radius;
        let last = harmonics.iter().rposition(|term| term.size() > noise)?;
        harmonics.truncate(last + 1);
        (harmonics.len() <= count / 4).then_some(harmonics)
    }

    /// A bound on `|dx/dθ|` at `distance` from the real axis.
    fn speed_bound(&self, distance: f64) -> f64 {
        let bound = |(m, harmonic): (usize, &Harmonic)| {
            harmonic.size() * m as f64 * (m as f64 * distance).cosh()
        };
        self.harmonics.iter().enumerate().skip(1).map(bound).sum()
    }

    /// For each scale, the largest imaginary part of any integrand's phase, in turns, at
    /// `distance` from the real axis.
    fn imaginary_phases(
        &self,
        band: &Band,
        center: Point,
        scales: &[f64],
        distance: f64,
    ) -> Vec<f64> {
        let mean_frequency = band.frequencies.center() + center * band.chirp;
        let frequency_spread = band.frequencies.size() * 0.5;
        let probes = PROBES_PER_HARMONIC * self.harmonics.len();
        let mut phases = vec![0.0f64; scales.len()];
        for probe in 0..probes {
            let point = self.continued(probe as f64 / probes as f64, distance);
            let from_chirp = band.chirp * (point.real - center).dot(point.imaginary);
            let from_mean = mean_frequency.dot(point.imaginary);
            let from_spread = frequency_spread.dot(point.imaginary.abs());
            for (phase, scale) in phases.iter_mut().zip(scales) {
                // The chirp's share goes as the square of the scale, and the rest as the scale.
                let here = scale * ((scale * from_chirp + from_mean).abs() + from_spread);
                *phase = phase.max(here);
            }
        }
        phases
    }

    /// The point at `θ = 2π·turns + i·distance`.
    fn continued(&self, turns: f64, distance: f64) -> ComplexPoint {
        let wave_step = cis(turns);
        let growth_step = distance.exp();
        // For harmonic m, these are exp(2πi·m·turns) and exp(m·distance).
        let mut wave = Complex64::ONE;
        let mut growth = 1.0;
        let mut real = Point::ZERO;
        let mut imaginary = Point::ZERO;
        for harmonic in &self.harmonics {
            let x = harmonic.x * wave;
            let y = harmonic.y * wave;
            let cosh = (growth + 1.0 / growth) / 2.0;
            let sinh = (growth - 1.0 / growth) / 2.0;
            real = real + Point::new(x.re, y.re) * cosh;
            imaginary = imaginary - Point::new(x.im, y.im) * sinh;
            wave *= wave_step;
            growth *= growth_step;
        }
        ComplexPoint { real, imaginary }
    }
}
