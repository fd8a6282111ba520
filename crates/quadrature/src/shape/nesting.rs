//! Which loops are holes, and which way each must run.

use std::collections::BTreeMap;

use super::measure::signed_area;
use super::reverse;
use super::tree::Tree;
use crate::error::check_length;
use crate::{Error, Piece, Point, Shape};

/// A gap up to this fraction of the shape's reach is rounding.
const GAP: f64 = 1e-13;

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
    let owners: Vec<usize> =
        loops.iter().enumerate().flat_map(|(index, pieces)| pieces.iter().map(move |_| index)).collect();
    let tree = Tree::new(loops.iter().flatten().collect());
    let depth_at = |index: usize, point: Point| {
        let mut windings = BTreeMap::<usize, i32>::new();
        tree.cast_ray(point, |piece, crossings| *windings.entry(owners[piece]).or_default() += crossings);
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
