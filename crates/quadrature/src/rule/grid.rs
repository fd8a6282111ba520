//! The grid rule: real weights on a uniform grid, for any outline.
//!
//! A band-limited `f` is the sum of its samples times a low-pass filter `φ`, so `∬ f = Σ f(node)·weight`,
//! where a weight is the integral of its node's filter over the shape. By Green's theorem that is
//! `∮ φ(x − xₐ)·Φ(y_b − y) dx`, with `Φ' = φ`. Each boundary node thus marks a small square of the grid
//! with the rise of `Φ`, and a running sum up each column gives the weights. The cost is linear in the
//! boundary, and any column can be made on its own.

use std::f64::consts::PI;
use std::ops::Range;

use arago_numerics::{Buffer, MAX_LANES};
use rayon::prelude::*;

use super::boundary::BoundaryRule;
use super::lowpass::{Lowpass, MAX_CELLS};
use super::raster::{CROWDED, Raster, SLACK};
use super::{check_node_count, digits};
use crate::{Band, Error, Shape};

/// What one node of the grid costs whoever uses the rule, in nanoseconds: its share of a few FFTs.
const NODE_COST: f64 = 20.0;
/// Marking one cell for one boundary node, in nanoseconds.
const MARK_COST: f64 = 0.11;
/// The filter's error is below `exp(−β)` times this, over both axes. The worst that was measured is at the edge of a narrow passband.
const FILTER_ERROR: f64 = 10.0;
/// Columns that are made at a time when the weights are not kept.
const BLOCK: usize = 128;
/// Weights up to this many are kept: 2 MB, about what stays in cache.
const MOST_KEPT: usize = 1 << 18;

/// The nodes of a grid along one axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GridAxis {
    /// The number of nodes.
    pub count: usize,
    /// The distance between them.
    pub spacing: f64,
    /// The place of node `⌊count/2⌋`.
    pub center: f64,
}

impl GridAxis {
    /// The nodes that filters reach from a stretch of this size, or from half a step beyond it.
    fn covering(size: f64, center: f64, spacing: f64, filter_cells: usize) -> Self {
        Self {
            count: (size / spacing + filter_cells as f64 + 4.0) as usize,
            spacing,
            center,
        }
    }

    /// How many steps node `index` lies from the centre.
    pub fn steps(&self, index: usize) -> f64 {
        index as f64 - (self.count / 2) as f64
    }

    /// The place of node `index`.
    pub fn node(&self, index: usize) -> f64 {
        self.center + self.steps(index) * self.spacing
    }
}

/// The sizes of a grid rule, found at next to no cost before it is built.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GridDesign {
    /// The nodes along x and along y.
    pub axes: [GridAxis; 2],
    /// About how long one thread takes to make the weights, in seconds.
    pub seconds: f64,
    size: [f64; 2],
    band: Band,
    tolerance: f64,
    filter_cells: usize,
    beta: f64,
}

impl GridDesign {
    /// The cheapest design that integrates the functions of `band` to `tolerance` times the area.
    ///
    /// A wider filter allows a coarser grid, but costs more at each boundary node, and reaches further beyond
    /// the shape. `reach_cost` is what it would cost the rule's user, in seconds, if that doubled the grid's area.
    ///
    /// # Errors
    /// If the tolerance is not between 0 and 1.
    pub fn new(shape: &Shape, band: &Band, tolerance: f64, reach_cost: f64) -> Result<Self, Error> {
        let (bounds, beta) = (
            BoundaryRule::region(shape, band),
            (digits(tolerance)? + FILTER_ERROR.ln()).clamp(5.0, 36.0),
        );
        let (highest, size, center) = (band.highest(bounds), bounds.size(), bounds.center());
        let boundary_nodes = BoundaryRule::estimate(shape, band);
        let design = |filter_cells: usize| {
            let width = (filter_cells - 1) as f64;
            let passband = 0.5 - beta / (PI * width);
            let axis = |highest: f64, size: f64, center: f64| {
                // The chirp goes on rising under the filter: `spacing·(highest + chirp·spacing·width/2) = passband`.
                let root = (highest * highest + 2.0 * band.chirp.abs() * width * passband).sqrt();
                let spacing =
                    (2.0 * passband / (highest + root)).min(size.max(1e-9 * bounds.size().norm()));
                GridAxis::covering(size, center, spacing, filter_cells)
            };
            let axes = [
                axis(highest.x, size.x, center.x),
                axis(highest.y, size.y, center.y),
            ];
            let crossed_cells = 1.3 * shape.perimeter() / axes[0].spacing.min(axes[1].spacing);
            let marks = boundary_nodes.min(CROWDED as f64 * crossed_cells)
                * (width + SLACK as f64)
                * (width + SLACK as f64 + 40.0);
            let seconds = 1e-9 * (MARK_COST * marks + 30.0 * boundary_nodes + 2000.0 * width);
            (passband > 0.1).then_some(Self {
                axes,
                seconds,
                size: size.into(),
                band: *band,
                tolerance,
                filter_cells,
                beta,
            })
        };
        let designs = (2 * MAX_LANES..=MAX_CELLS)
            .step_by(MAX_LANES)
            .filter_map(design);
        let cost = |design: &Self| {
            let area = design.node_count() * design.axes[0].spacing * design.axes[1].spacing;
            design.seconds + 1e-9 * NODE_COST * design.node_count() + reach_cost * area.log2()
        };
        designs
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .ok_or(Error::TooManyNodes(f64::INFINITY))
    }

    /// The same design with these spacings along x and y, where they are positive and no wider but for rounding.
    #[must_use]
    pub fn refined(self, spacings: [f64; 2]) -> Self {
        let axis = |axis: usize| {
            let (own, spacing) = (self.axes[axis], spacings[axis]);
            let is_finer = spacing > 0.0 && spacing <= own.spacing * (1.0 + 1e-11);
            if is_finer {
                GridAxis::covering(self.size[axis], own.center, spacing, self.filter_cells)
            } else {
                own
            }
        };
        Self {
            axes: [axis(0), axis(1)],
            ..self
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> f64 {
        self.axes[0].count as f64 * self.axes[1].count as f64
    }

    /// The rule for the shape that the design was made for.
    ///
    /// # Errors
    /// If the boundary, or one column of the grid, would have more than 10⁹ nodes.
    pub fn build(&self, shape: &Shape) -> Result<GridRule, Error> {
        self.axes
            .iter()
            .try_for_each(|axis| check_node_count(axis.count as f64))?;
        let overhang = self.axes[0].spacing.min(self.axes[1].spacing) / 2.0;
        let boundary = BoundaryRule::condensed(shape, &self.band, self.tolerance, overhang)?;
        let raster = Raster::new(
            boundary,
            Lowpass::new(self.filter_cells, self.beta),
            self.axes,
        );
        let [columns, rows] = self.axes.map(|axis| axis.count);
        // Weights are also kept if they take less room than the boundary that they come from.
        if columns * rows > MOST_KEPT.max(4 * raster.node_count()) {
            return Ok(GridRule {
                axes: self.axes,
                weights: Weights::OnDemand(raster),
            });
        }
        let (stride, share) = (
            raster.stride(),
            columns.div_ceil(rayon::current_num_threads()),
        );
        let mut weights = Buffer::zeroed(columns * stride);
        weights
            .par_chunks_mut(share * stride)
            .enumerate()
            .for_each(|(part, block)| raster.fill(part * share, block));
        Ok(GridRule {
            axes: self.axes,
            weights: Weights::Kept { weights, stride },
        })
    }
}

/// Real weights on a uniform grid, with `∬ f dx dy ≈ Σ f(node)·weight`.
///
/// The grid reaches some way beyond the shape, and `f` must keep to its band there too.
#[derive(Clone, Debug)]
pub struct GridRule {
    axes: [GridAxis; 2],
    weights: Weights,
}

#[derive(Clone, Debug)]
enum Weights {
    Kept { weights: Buffer<f64>, stride: usize },
    OnDemand(Raster),
}

impl GridRule {
    /// The rule of [`GridDesign::new`].
    ///
    /// # Errors
    /// If the tolerance is not between 0 and 1, or the boundary would have more than 10⁹ nodes.
    pub fn new(shape: &Shape, band: &Band, tolerance: f64) -> Result<Self, Error> {
        GridDesign::new(shape, band, tolerance, 0.0)?.build(shape)
    }

    /// The nodes along x and along y.
    pub fn axes(&self) -> [GridAxis; 2] {
        self.axes
    }

    /// Calls `column(index, weights)` for each of `columns` in order, with its weights from the lowest y up.
    ///
    /// A large rule makes them as they are asked for, with the same bits however they are asked for.
    ///
    /// # Panics
    /// May panic if `columns` goes beyond the grid.
    pub fn for_each_column(&self, columns: Range<usize>, mut column: impl FnMut(usize, &[f64])) {
        let rows = self.axes[1].count;
        match &self.weights {
            Weights::Kept { weights, stride } => {
                columns.for_each(|index| column(index, &weights[index * stride..][..rows]))
            }
            Weights::OnDemand(raster) => {
                let (stride, size) = (
                    raster.stride(),
                    columns.len().div_ceil(columns.len().div_ceil(BLOCK).max(1)),
                );
                let mut block = Buffer::zeroed(size * stride);
                for first in columns.clone().step_by(size.max(1)) {
                    let block = &mut block[..size.min(columns.end - first) * stride];
                    raster.fill(first, block);
                    for (weights, index) in block.chunks_exact_mut(stride).zip(first..) {
                        column(index, &weights[..rows]);
                        weights.fill(0.0);
                    }
                }
            }
        }
    }
}
