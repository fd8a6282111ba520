//! A boundary rule that resolves only the phase along the edge, and makes its nodes on demand.
//!
//! A [`BoundaryRule`](super::BoundaryRule) resolves the band's highest frequency in every direction,
//! as the rules that are made from it need. A line integral needs only the frequency along the
//! tangent. On a circle that is seen from its axis that is nearly zero, however large the circle.
//!
//! The rule keeps a few bytes for each hundred nodes, and whoever sums over it asks for one *run* of
//! them at a time. A run is a row of *arcs*. An arc is a span or a part of one, and is cut into
//! equal panels of Gauss nodes.
//!
//! # Stations
//! Every wave of a band is its middle wave times a slower one. Where the band is narrow, that slower
//! factor is a polynomial along a whole arc, fixed by its values at a few Chebyshev points: the arc's
//! *stations*. So a sum over the nodes can be taken once, with the middle wave alone, and handed to
//! the stations. They then stand for the arc in the sum for every other wave.
//!
//! ```text
//!   |..·.··.·..|..·.··.·..|..·.··.·..|..·.··.·..|     nodes, in four panels
//!    o   o      o        o         o      o    o      stations
//! ```

mod block;
mod forecast;
mod sizes;

use std::ops::Range;

use arago_numerics::Cancellation;

pub use block::{NodeBlock, Stations};
pub use forecast::PhaseForecast;
use sizes::{ArcSize, Sizer};

use super::boundary::BoundaryRule;
use super::fractal;
use super::limits::{check_node_count, e_folds};
use super::node::BoundaryNode;
use super::order::Resolution;
use super::storage::{in_parallel, reserve};
use crate::band::Band;
use crate::error::Error;
use crate::shape::path::Path;
use crate::shape::span::Span;
use crate::shape::{Piece, Shape};

/// About how many nodes a run has. They stay in the second-level cache.
const RUN_NODES: f64 = 4096.0;
/// The rule stores at most about a byte for each node, where a stored rule takes this many.
const STORED_NODE_BYTES: f64 = size_of::<BoundaryNode>() as f64;

/// Nodes with `∮ f·ds ≈ Σ f(position)·weight` for the waves of a band, made a run at a time.
#[derive(Clone, Debug)]
pub struct PhaseRule {
    shape: Shape,
    runs: Vec<Run>,
}

/// The nodes that one thread makes at a time.
#[derive(Clone, Debug)]
enum Run {
    Arcs {
        place: Place,
        sizes: Vec<ArcSize>,
    },
    /// A fractal has too many sides to visit, so its nodes come from its self-similarity.
    Stored(Vec<BoundaryNode>),
}

/// Where the arcs of a run lie.
#[derive(Clone, Debug)]
struct Place {
    loop_index: usize,
    piece_index: usize,
    spans: Range<usize>,
    /// Into how many arcs each of those spans is cut,
    cuts: usize,
    /// and which of them belong to the run.
    arcs: Range<usize>,
}

impl Place {
    fn for_each_arc(&self, shape: &Shape, mut visit: impl FnMut(&Span)) {
        let piece = &shape.loops[self.loop_index][self.piece_index];
        // In this form a span is cut at the same places whichever way it runs.
        let cut = |index: usize| (2.0 * index as f64 - self.cuts as f64) / self.cuts as f64;
        piece.fold_spans(self.spans.clone(), (), |(), span| {
            if self.cuts == 1 {
                return visit(span);
            }
            for arc in self.arcs.clone() {
                visit(&span.restricted(cut(arc), cut(arc + 1)));
            }
        });
    }
}

/// Consecutive spans that are one arc each, or one span of several arcs.
struct Row {
    place: Place,
    /// About how many nodes it gets.
    nodes: f64,
}

impl PhaseRule {
    /// The rule whose error is within `tolerance` times the perimeter, for the waves of `band`.
    ///
    /// # Errors
    /// If the tolerance is not between 0 and 1, the rule would have more than 3·10¹⁰ nodes, the
    /// memory runs out, or the work is cancelled.
    pub fn new(
        shape: &Shape,
        band: &Band,
        tolerance: f64,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        let bounds = shape.bounds_cancellable(cancellation)?;
        let e_folds = e_folds(tolerance)?;
        let sizer = Sizer::new(band, bounds, e_folds);
        let rows = rows(shape, &sizer, cancellation)?;
        let nodes: f64 = rows.iter().map(|row| row.nodes).sum();
        check_node_count(nodes / STORED_NODE_BYTES).map_err(|_| Error::TooManyNodes(nodes))?;

        let mut runs = in_parallel(places(rows)?, |place| {
            cancellation.check()?;
            let mut sizes = Vec::with_capacity(place.spans.len() * place.arcs.len());
            place.for_each_arc(shape, |arc| sizes.push(sizer.size(arc)));
            Ok(Run::Arcs { place, sizes })
        })?;

        for piece in shape.pieces() {
            let Some(level) = fine_fractal(piece, &sizer) else {
                continue;
            };
            let cycles = sizer.highest_frequency * piece.transform.stretch();
            check_node_count(fractal::estimate(level, cycles))?;
            let resolution = Resolution::new(band, BoundaryRule::region(shape, band), e_folds);
            let nodes = fractal::koch_nodes(piece, level, resolution, cancellation)?;
            let stored = |nodes: &[BoundaryNode]| Run::Stored(nodes.to_vec());
            runs.extend(nodes.chunks(RUN_NODES as usize).map(stored));
        }
        Ok(Self {
            shape: shape.clone(),
            runs,
        })
    }

    /// The number of runs.
    pub fn run_count(&self) -> usize {
        self.runs.len()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        (0..self.run_count()).map(|run| self.nodes_in(run)).sum()
    }

    /// The nodes in one run.
    pub fn nodes_in(&self, run: usize) -> usize {
        self.count_in(run, ArcSize::nodes)
    }

    /// What is left of them if each arc that has stations counts those instead.
    pub fn fewest_points_in(&self, run: usize) -> usize {
        self.count_in(run, ArcSize::fewest_points)
    }

    /// The runs in consecutive batches, each as long as keeps the sum of `size(rule, run)` within
    /// `most`, but of one run at least.
    pub fn batches(&self, most: usize, size: fn(&Self, usize) -> usize) -> Vec<Range<usize>> {
        let mut batches: Vec<Range<usize>> = Vec::new();
        let mut total = 0;
        for run in 0..self.run_count() {
            let size = size(self, run);
            total += size;
            match batches.last_mut() {
                Some(batch) if total <= most => batch.end += 1,
                _ => {
                    batches.push(run..run + 1);
                    total = size;
                }
            }
        }
        batches
    }

    fn count_in(&self, run: usize, count: impl Fn(&ArcSize) -> usize) -> usize {
        match &self.runs[run] {
            Run::Arcs { sizes, .. } => sizes.iter().map(count).sum(),
            Run::Stored(nodes) => nodes.len(),
        }
    }

    /// Makes the nodes of one run in `block`, and passes them to `visit` in one or more parts. An
    /// arc that has stations is a part of its own, and comes with them.
    pub fn visit_run(
        &self,
        run: usize,
        block: &mut NodeBlock,
        mut visit: impl FnMut(&NodeBlock, Option<Stations>),
    ) {
        let mut flush = |block: &mut NodeBlock, arc: Option<(&Span, usize)>| {
            if block.count() > 0 {
                block.pad();
                visit(block, arc.map(|(arc, count)| Stations::new(arc, count)));
                block.clear();
            }
        };
        match &self.runs[run] {
            Run::Stored(nodes) => nodes.iter().for_each(|node| block.push(node)),
            Run::Arcs { place, sizes } => {
                let mut sizes = sizes.iter();
                place.for_each_arc(&self.shape, |arc| {
                    let Some(size) = sizes.next() else { return };
                    let Some(stations) = size.stations() else {
                        return block.push_arc(arc, size);
                    };
                    flush(block, None);
                    block.push_arc(arc, size);
                    flush(block, Some((arc, stations)));
                });
            }
        }
        flush(block, None);
    }
}

/// The level of `piece`, if it is a fractal whose sides are too short to be worth a visit each.
fn fine_fractal(piece: &Piece, sizer: &Sizer) -> Option<u32> {
    let Path::Koch(level) = *piece.path else {
        return None;
    };
    let side = piece.transform.stretch() / 3f64.powi(level as i32);
    let is_coarse = piece.coarse().range == piece.range;
    let is_resolved = is_coarse && side * sizer.highest_frequency >= 1.0;
    (!is_resolved).then_some(level)
}

/// The spans of `shape` in rows, fine fractals apart.
fn rows(shape: &Shape, sizer: &Sizer, cancellation: &Cancellation) -> Result<Vec<Row>, Error> {
    let mut places = Vec::new();
    for (loop_index, pieces) in shape.loops.iter().enumerate() {
        cancellation.check()?;
        for (piece_index, piece) in pieces.iter().enumerate() {
            if fine_fractal(piece, sizer).is_none() {
                places.extend(piece.runs().map(|spans| Place {
                    loop_index,
                    piece_index,
                    spans,
                    cuts: 1,
                    arcs: 0..1,
                }));
            }
        }
    }
    let of_places = in_parallel(places, |place| {
        cancellation.check()?;
        Ok(rows_at(shape, &place, sizer))
    })?;
    Ok(of_places.into_iter().flatten().collect())
}

/// The same for the spans at one `place`, which are not cut yet.
fn rows_at(shape: &Shape, place: &Place, sizer: &Sizer) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    let mut index = place.spans.start;
    place.for_each_arc(shape, |span| {
        let outlook = sizer.outlook(span);
        let has_room = |row: &&mut Row| row.place.cuts == 1 && row.nodes < RUN_NODES;
        match rows.last_mut().filter(has_room) {
            Some(row) if outlook.cuts == 1 => {
                row.place.spans.end += 1;
                row.nodes += outlook.nodes;
            }
            _ => rows.push(Row {
                place: Place {
                    spans: index..index + 1,
                    cuts: outlook.cuts,
                    arcs: 0..outlook.cuts,
                    ..*place
                },
                nodes: outlook.nodes,
            }),
        }
        index += 1;
    });
    rows
}

/// The places of the runs: the rows, with each long span shared among several.
fn places(rows: Vec<Row>) -> Result<Vec<Place>, Error> {
    let mut places = Vec::new();
    for Row { place, nodes } in rows {
        let arcs_per_run = (RUN_NODES / nodes * place.cuts as f64).max(1.0) as usize;
        let arcs_per_run = arcs_per_run.min(place.cuts);
        reserve(&mut places, place.cuts.div_ceil(arcs_per_run))?;
        for first in (0..place.cuts).step_by(arcs_per_run) {
            places.push(Place {
                arcs: first..place.cuts.min(first + arcs_per_run),
                ..place.clone()
            });
        }
    }
    Ok(places)
}
