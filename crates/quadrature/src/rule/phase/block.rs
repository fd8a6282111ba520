//! The nodes of a run as they are made: in arrays that vectors can read.

use std::sync::OnceLock;

use arago_numerics::{ChebyshevGrid, Isa, MAX_LANES, Simd, Vector, gauss_legendre, vectorize};

use super::sizes::{ArcSize, MOST_STATIONS};
use crate::geometry::Point;
use crate::rule::node::BoundaryNode;
use crate::shape::span::Span;

/// Some nodes, with an array for each of their numbers. When a visitor sees them, the arrays are
/// filled up to whole vectors with nodes of no weight.
#[derive(Debug, Default)]
pub struct NodeBlock {
    /// The positions.
    pub x: Vec<f64>,
    /// The positions.
    pub y: Vec<f64>,
    /// The line elements.
    pub dx: Vec<f64>,
    /// The line elements.
    pub dy: Vec<f64>,
    /// Where each node lies on its arc, from −1 to 1.
    pub parameters: Vec<f64>,
    /// Its weight in an integral over that parameter.
    pub weights: Vec<f64>,
    count: usize,
}

impl NodeBlock {
    /// The number of nodes, without those that fill up the last vector.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Those nodes.
    pub fn nodes(&self) -> impl Iterator<Item = BoundaryNode> {
        (0..self.count).map(|index| BoundaryNode {
            position: Point::new(self.x[index], self.y[index]),
            weight: Point::new(self.dx[index], self.dy[index]),
        })
    }

    pub(super) fn clear(&mut self) {
        self.count = 0;
    }

    /// Appends a node that lies on no arc.
    pub(super) fn push(&mut self, node: &BoundaryNode) {
        let index = self.count;
        self.make_room(1);
        self.x[index] = node.position.x;
        self.y[index] = node.position.y;
        self.dx[index] = node.weight.x;
        self.dy[index] = node.weight.y;
        self.count += 1;
    }

    pub(super) fn push_arc(&mut self, arc: &Span, size: &ArcSize) {
        let first = self.count;
        self.make_room(size.nodes());
        self.count += size.nodes();

        let rule = gauss_legendre(usize::from(size.order));
        let half_width = f64::from(size.panels).recip();
        let parameters = self.parameters[first..].chunks_exact_mut(rule.len());
        let weights = self.weights[first..].chunks_exact_mut(rule.len());
        for ((panel, parameters), weights) in (0..size.panels).zip(parameters).zip(weights) {
            let half_widths_to_middle = 2.0 * f64::from(panel) + 1.0 - f64::from(size.panels);
            for (index, &(node, weight)) in rule.iter().enumerate() {
                parameters[index] = (half_widths_to_middle + node) * half_width;
                weights[index] = weight * half_width;
            }
        }
        vectorize!(Isa::best(), |simd| self.evaluate(simd, arc, first));
    }

    /// Fills the last vector with nodes of no weight, and ends the arrays there.
    pub(super) fn pad(&mut self) {
        let len = self.count.next_multiple_of(MAX_LANES);
        let count = self.count;
        for array in self.arrays() {
            array.truncate(len);
            array[count..].fill(0.0);
        }
    }

    /// Lets `more` nodes be written, in whole vectors.
    fn make_room(&mut self, more: usize) {
        let len = self.count + more + MAX_LANES;
        if self.x.len() < len {
            for array in self.arrays() {
                array.resize(len, 0.0);
            }
        }
    }

    fn arrays(&mut self) -> [&mut Vec<f64>; 6] {
        [
            &mut self.x,
            &mut self.y,
            &mut self.dx,
            &mut self.dy,
            &mut self.parameters,
            &mut self.weights,
        ]
    }

    /// Finds the positions and line elements of the nodes from `first` on, which lie on `arc`.
    #[inline(always)]
    fn evaluate<S: Simd>(&mut self, simd: S, arc: &Span, first: usize) {
        let terms = arc.terms();
        let zero = simd.splat(0.0);
        for start in (first..self.count).step_by(S::LANES) {
            let s = simd.load(&self.parameters[start..]);
            // Tₘ′ = m·Uₘ₋₁, and both kinds of polynomial obey Pₘ₊₁ = 2s·Pₘ − Pₘ₋₁.
            let mut first_kind = [simd.splat(1.0), s];
            let mut second_kind = [zero, simd.splat(1.0)];
            let mut offset = [zero; 2];
            let mut velocity = [zero; 2];
            for (m, term) in terms.iter().enumerate().skip(1) {
                let slope = second_kind[1] * simd.splat(m as f64);
                for (axis, coefficient) in [term.x, term.y].into_iter().enumerate() {
                    offset[axis] = simd.splat(coefficient).mul_add(first_kind[1], offset[axis]);
                    velocity[axis] = simd.splat(coefficient).mul_add(slope, velocity[axis]);
                }
                first_kind = [first_kind[1], (s + s) * first_kind[1] - first_kind[0]];
                second_kind = [second_kind[1], (s + s) * second_kind[1] - second_kind[0]];
            }
            let weight = simd.load(&self.weights[start..]);
            (simd.splat(terms[0].x) + offset[0]).store(&mut self.x[start..]);
            (simd.splat(terms[0].y) + offset[1]).store(&mut self.y[start..]);
            (velocity[0] * weight).store(&mut self.dx[start..]);
            (velocity[1] * weight).store(&mut self.dy[start..]);
        }
    }
}

/// The Chebyshev points of an arc that interpolate what the waves of a band differ by.
#[derive(Clone, Copy, Debug)]
pub struct Stations<'a> {
    arc: &'a Span,
    /// Their parameters, and the weights that they take from the moments of the nodes.
    pub grid: &'static ChebyshevGrid,
}

impl<'a> Stations<'a> {
    /// The most stations that an arc has.
    pub const MOST: usize = MOST_STATIONS;

    pub(super) fn new(arc: &'a Span, count: usize) -> Self {
        static GRIDS: [OnceLock<ChebyshevGrid>; MOST_STATIONS + 1] =
            [const { OnceLock::new() }; MOST_STATIONS + 1];
        let grid = GRIDS[count].get_or_init(|| ChebyshevGrid::new(count));
        Self { arc, grid }
    }

    /// Each station as a node whose weight is the line element for a unit of the parameter.
    pub fn nodes(&self) -> impl Iterator<Item = BoundaryNode> {
        self.grid.points().iter().map(|&s| {
            let (position, weight) = self.arc.at(s);
            BoundaryNode { position, weight }
        })
    }
}
