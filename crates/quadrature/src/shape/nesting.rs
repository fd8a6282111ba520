//! Which loops are holes, and which way each must run.

use std::collections::BTreeMap;

use super::chain::SWEEP;
use super::measure::signed_area;
use super::reverse;
use super::span::Span;
use super::tree::Tree;
use crate::error::check_length;
use crate::{Bounds, Error, Piece, Point, Shape};

/// A gap up to this fraction of the shape's reach is rounding.
const GAP: f64 = 1e-13;
/// Consecutive spans lie together, so this many share a box.
const LEAF_SPANS: usize = 16;

pub(super) fn oriented(loops: Vec<Vec<Piece>>) -> Result<Shape, Error> {
    if let Some(index) = loops.iter().position(Vec::is_empty).or(loops.is_empty().then_some(0)) {
        return Err(Error::NoArea(index));
    }
    let mut shape = Shape::from_oriented(loops);
    let reach = shape.bounds().reach().norm();
    let depths = depths(&shape.loops);
    for (index, pieces) in shape.loops.iter_mut().enumerate() {
        for (piece, next) in pieces.iter().zip(pieces.iter().cycle().skip(1)) {
            let (end @ Point { x, y }, start) = (piece.ends()[1], next.ends()[0]);
            if (start - end).norm() > GAP * reach {
                return Err(Error::Gap { gap: (start - end).norm(), x, y });
            }
        }
        let area = signed_area(pieces);
        if area.abs() <= (GAP * reach).powi(2) {
            return Err(Error::NoArea(index));
        }
        if (area > 0.0) != depths[index].is_multiple_of(2) {
            reverse(pieces);
        }
    }
    check_length("size of the shape", reach)?;
    Ok(shape)
}

/// For each loop, how many others enclose it.
fn depths(loops: &[Vec<Piece>]) -> Vec<usize> {
    if loops.len() == 1 {
        return vec![0];
    }
    let mut leaves = Vec::new();
    for (owner, piece) in
        loops.iter().enumerate().flat_map(|(owner, pieces)| pieces.iter().map(move |piece| (owner, piece)))
    {
        for spans in
            (0..piece.span_count()).step_by(LEAF_SPANS).map(|start| start..piece.span_count().min(start + LEAF_SPANS))
        {
            let bounds = piece.fold_spans(spans.clone(), Bounds::EMPTY, |bounds, span| bounds.union(span.bounds()));
            leaves.push((bounds, (owner, piece, spans)));
        }
    }
    let tree = Tree::new(leaves);
    let depth_at = |index: usize, point: Point| {
        let mut windings = BTreeMap::<usize, i32>::new();
        tree.visit(
            |bounds| meets_ray(bounds, point),
            |(owner, piece, spans)| {
                *windings.entry(*owner).or_default() +=
                    spans.clone().map(|span| crossings(&piece.span(span), point, 0)).sum::<i32>();
            },
        );
        windings.iter().filter(|&(&owner, &winding)| owner != index && winding != 0).count()
    };
    // Loops may touch, so three places along each one vote.
    let depth = |(index, pieces): (usize, &Vec<Piece>)| {
        let mut votes = [0.13, 0.47, 0.81].map(|fraction: f64| {
            let place = fraction * pieces.len() as f64;
            let piece = &pieces[place as usize];
            depth_at(index, piece.span((place.fract() * piece.span_count() as f64) as usize).at(0.0731).0)
        });
        votes.sort_unstable();
        votes[1]
    };
    loops.iter().enumerate().map(depth).collect()
}

fn meets_ray(Bounds { min, max }: Bounds, from: Point) -> bool {
    let side = |x: f64, y: f64| SWEEP.cross(Point::new(x, y) - from);
    max.x >= from.x && max.y >= from.y && side(min.x, max.y) >= 0.0 && side(max.x, min.y) <= 0.0
}

/// A span crosses the ray as often as its chord does, unless the ray starts between the two.
fn crossings(span: &Span, from: Point, depth: u32) -> i32 {
    let [start, end] = span.ends().map(|end| end - from);
    let is_near = || {
        start.cross(end).abs() <= span.bulge() * (end - start).norm() && span.bounds().overlaps(Bounds::around([from]))
    };
    if span.terms().len() > 2 && depth < 40 && is_near() {
        return crossings(&span.restricted(-1.0, 0.0), from, depth + 1)
            + crossings(&span.restricted(0.0, 1.0), from, depth + 1);
    }
    match (SWEEP.cross(start) > 0.0, SWEEP.cross(end) > 0.0, start.cross(end) > 0.0) {
        (false, true, true) => 1,
        (true, false, false) => -1,
        _ => 0,
    }
}
