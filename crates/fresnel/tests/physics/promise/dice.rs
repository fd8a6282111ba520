//! Random numbers that depend on the number of the draw alone.

use std::f64::consts::TAU;

use arago_fresnel::Point;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub struct Dice(TestRng);

impl Dice {
    pub fn new(draw: u64) -> Self {
        let seed = draw.to_le_bytes().repeat(4);
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    /// Ten to a power between `low` and `high`.
    pub fn decades(&mut self, low: f64, high: f64) -> f64 {
        10f64.powf(self.between(low, high))
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    pub fn count(&mut self, low: usize, high: usize) -> usize {
        self.0.random_range(low..=high)
    }

    pub fn sign(&mut self) -> f64 {
        if self.chance(0.5) { 1.0 } else { -1.0 }
    }

    /// One of `choices`, each as often as its weight says.
    pub fn pick<T: Copy>(&mut self, choices: &[(T, f64)]) -> T {
        let total = choices.iter().map(|(_, weight)| weight).sum();
        let mut rest = self.between(0.0, total);
        for &(choice, weight) in choices {
            rest -= weight;
            if rest < 0.0 {
                return choice;
            }
        }
        choices[0].0
    }

    /// A point spread evenly over a disc.
    pub fn point(&mut self, radius: f64) -> Point {
        let distance = radius * self.between(0.0, 1.0).sqrt();
        Point::polar(distance, self.between(0.0, TAU))
    }

    /// A polygon that goes once around the origin, with its corners between two radii.
    pub fn star(&mut self, corners: usize, [inner, outer]: [f64; 2]) -> Vec<Point> {
        let mut vertices = Vec::new();
        for index in 0..corners {
            let radius = self.between(inner, outer);
            let angle = TAU * (index as f64 + self.between(0.0, 0.4)) / corners as f64;
            vertices.push(Point::polar(radius, angle));
        }
        vertices
    }
}
