//! The periodic trapezoid rule, on loops that are one smooth closed curve.
//!
//! With `n` nodes its error is `exp(G − na)`, where the integrand grows by `exp(G)` at a distance `a`
//! from the real axis. The curve's Fourier series gives `G`, direction by direction.

use std::f64::consts::TAU;

use arago_numerics::cis;
use num_complex::Complex64;

use super::boundary::BoundaryNode;
use crate::shape::path::{Path, Smooth};
use crate::{Band, Piece, Point};

/// A curve with more harmonics than a quarter of this is left to Gauss panels.
const MOST_SAMPLES: usize = 256;

pub(super) struct Curve<'a> {
    piece: &'a Piece,
    smooth: &'a Smooth,
    /// `x(θ) = Re Σ harmonics[m][0]·exp(imθ)`, and likewise `y`.
    harmonics: Vec<[Complex64; 2]>,
}

impl<'a> Curve<'a> {
    /// The loop as a periodic curve, if it is one.
    pub fn new(pieces: &'a [Piece]) -> Option<Self> {
        let [piece] = pieces else { return None };
        let Path::Smooth(smooth) = &*piece.path else {
            return None;
        };
        let mut curve = Self {
            piece,
            smooth,
            harmonics: Vec::new(),
        };
        let narrowest = smooth
            .breaks
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .fold(f64::MAX, f64::min);
        let least = (8.0 * curve.period() / narrowest).round() as usize;
        curve.harmonics = [32, 64, 128, MOST_SAMPLES]
            .into_iter()
            .filter(|&count| count >= least)
            .find_map(|count| curve.analyse(count))?;
        (piece.ascending_range() == [0.0, piece.path.span_count()]).then_some(curve)
    }

    fn period(&self) -> f64 {
        self.smooth.breaks[self.smooth.breaks.len() - 1] - self.smooth.breaks[0]
    }

    fn analyse(&self, count: usize) -> Option<Vec<[Complex64; 2]>> {
        let points: Vec<Point> = self
            .trapezoid(count)
            .iter()
            .map(|node| node.position)
            .collect();
        let roots: Vec<Complex64> = (0..count)
            .map(|j| cis(-(j as f64) / count as f64))
            .collect();
        let harmonic = |m: usize| {
            let terms = points
                .iter()
                .enumerate()
                .map(|(j, point)| (roots[m * j % count], point));
            let sums = terms.fold([Complex64::ZERO; 2], |[x, y], (root, point)| {
                [x + root * point.x, y + root * point.y]
            });
            sums.map(|sum| sum * (if m == 0 { 1.0 } else { 2.0 } / count as f64))
        };
        let mut harmonics: Vec<_> = (0..count / 2).map(harmonic).collect();
        let noise =
            4.0 * f64::EPSILON * points.iter().map(|point| point.norm()).fold(0.0, f64::max);
        harmonics.truncate(
            harmonics
                .iter()
                .rposition(|[x, y]| x.norm() + y.norm() > noise)?
                + 1,
        );
        (harmonics.len() <= count / 4).then_some(harmonics)
    }

    pub fn trapezoid(&self, count: usize) -> Vec<BoundaryNode> {
        let step = self.period() / count as f64;
        let node = |index: usize| {
            let t = self.smooth.breaks[0] + self.period() * index as f64 / count as f64;
            let (position, velocity) = self.smooth.at(t, &self.piece.transform);
            BoundaryNode {
                position,
                weight: velocity
                    * if self.piece.is_reversed() {
                        -step
                    } else {
                        step
                    },
            }
        };
        (0..count).map(node).collect()
    }

    /// The node count for the curve shrunk toward `center` by each of `scales`.
    pub fn counts(&self, band: &Band, center: Point, scales: &[f64], digits: f64) -> Vec<usize> {
        let (mean, spread) = (
            band.frequencies.center() + center * band.chirp,
            band.frequencies.size() * 0.5,
        );
        let (samples, mut counts) = (32 * self.harmonics.len(), vec![f64::MAX; scales.len()]);
        let size = |[x, y]: &[Complex64; 2]| x.norm() + y.norm();
        for distance in (0..20).map(|step| 6.0 * 0.68f64.powi(step)) {
            let mut growths = vec![0.0f64; scales.len()];
            for sample in 0..samples {
                let (real, imaginary) = self.continued(sample as f64 / samples as f64, distance);
                let (quadratic, linear) = (
                    band.chirp * (real - center).dot(imaginary),
                    mean.dot(imaginary),
                );
                for (growth, scale) in growths.iter_mut().zip(scales) {
                    *growth = growth.max(
                        scale * ((scale * quadratic + linear).abs() + spread.dot(imaginary.abs())),
                    );
                }
            }
            // The weight x × dx grows too.
            let weight = |a: f64| {
                (1..)
                    .zip(&self.harmonics[1..])
                    .map(|(m, term)| size(term) * f64::from(m) * (f64::from(m) * a).cosh())
                    .sum::<f64>()
            };
            let overhead = 2.0 * (weight(distance) / weight(0.0)).ln() + 2f64.ln();
            for (count, growth) in counts.iter_mut().zip(growths) {
                // The hundredth covers a maximum that falls between samples.
                *count = count.min((1.01 * TAU * growth + overhead + digits) / distance);
            }
        }
        counts
            .into_iter()
            .map(|count| count.ceil() as usize)
            .collect()
    }

    /// The real and imaginary parts of the point at `θ = 2π·turns + i·distance`.
    fn continued(&self, turns: f64, distance: f64) -> (Point, Point) {
        let (step, mut wave) = (cis(turns), Complex64::ONE);
        let (mut real, mut imaginary, mut growth, factor) =
            (Point::ZERO, Point::ZERO, 1.0, distance.exp());
        for [x, y] in &self.harmonics {
            let (x, y) = (x * wave, y * wave);
            real = real + Point::new(x.re, y.re) * ((growth + 1.0 / growth) / 2.0);
            imaginary = imaginary - Point::new(x.im, y.im) * ((growth - 1.0 / growth) / 2.0);
            (wave, growth) = (wave * step, growth * factor);
        }
        (real, imaginary)
    }
}
