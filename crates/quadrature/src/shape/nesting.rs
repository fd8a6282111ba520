//! Which loops are holes, and which way each must run.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::index::Index;
use super::measure::signed_area;
use super::reverse;
use crate::error::check_length;
use crate::{Error, Piece, Point, Shape};

/// A gap up to this fraction of the shape's reach is rounding.
const GAP: f64 = 1e-13;

pub(super) fn oriented(loops: Vec<Vec<Piece>>) -> Result<Shape, Error> {
    if let Some(index) = loops
        .iter()
        .position(Vec::is_empty)
        .or(loops.is_empty().then_some(0))
    {
        return Err(Error::NoArea(index));
    }
    let mut shape = Shape::from_oriented(loops);
    let reach = shape.bounds().reach().norm();
    check_length("size of the shape", reach)?;
    for (piece, next) in shape
        .loops
        .iter()
        .flat_map(|pieces| pieces.iter().zip(pieces.iter().cycle().skip(1)))
    {
        let (end @ Point { x, y }, start) = (piece.ends()[1], next.ends()[0]);
        if (start - end).norm() > GAP * reach {
            return Err(Error::Gap {
                gap: (start - end).norm(),
                x,
                y,
            });
        }
    }

    let coarse: Vec<Vec<Piece>> = shape
        .loops
        .iter()
        .map(|pieces| pieces.iter().map(Piece::coarse).collect())
        .collect();
    let (index, areas) = rayon::join(
        || Index::new(&coarse),
        || {
            coarse
                .iter()
                .map(|pieces| signed_area(pieces))
                .collect::<Vec<_>>()
        },
    );
    let sign = |(number, area): (usize, &f64)| {
        if (*area >= 0.0) == depth(&index, &coarse, number).is_multiple_of(2) {
            1
        } else {
            -1
        }
    };
    let signs: Vec<i32> = areas
        .par_iter()
        .enumerate()
        .with_min_len(64)
        .map(sign)
        .collect();
    if let Some(Point { x, y }) = index.crossing(&signs, reach) {
        return Err(Error::Crossing { x, y });
    }
    if let Some(number) = areas
        .iter()
        .position(|area| area.abs() <= (GAP * reach).powi(2))
    {
        return Err(Error::NoArea(number));
    }
    shape
        .loops
        .iter_mut()
        .zip(signs)
        .filter(|&(_, sign)| sign < 0)
        .for_each(|(pieces, _)| reverse(pieces));
    Ok(shape)
}

/// How many other loops enclose loop `number`. Loops may touch, so three places along it vote.
fn depth(index: &Index, loops: &[Vec<Piece>], number: usize) -> usize {
    let mut votes = [0.13, 0.47, 0.81].map(|fraction: f64| {
        let place = fraction * loops[number].len() as f64;
        let (piece, mut windings) = (
            &loops[number][place as usize],
            BTreeMap::<usize, i32>::new(),
        );
        let point = piece
            .span((place.fract() * piece.span_count() as f64) as usize)
            .at(0.0731)
            .0;
        index.cast_ray(point, |owner, crossings| {
            *windings.entry(owner).or_default() += crossings
        });
        windings
            .iter()
            .filter(|&(&owner, &winding)| owner != number && winding != 0)
            .count()
    });
    votes.sort_unstable();
    votes[1]
}
