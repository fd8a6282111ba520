//! Closes the small gaps between the pieces of a loop.

use arago_numerics::Cancellation;
use arago_quadrature::{Error, Piece, Point};

use super::link::Link;
use super::precision::{NEGLIGIBLE, ROUNDING};
use crate::error::Fault;

/// The pieces of a loop, with a straight line across each gap.
pub fn closed_pieces(links: &[Link], cancellation: &Cancellation) -> Result<Vec<Piece>, Fault> {
    let mut pieces = Vec::with_capacity(links.len());
    // The reach of this loop alone: one near the origin is more precise than the whole drawing.
    let mut reach = 0.0;
    for link in links {
        cancellation.check()?;
        link.append_pieces(&mut pieces);
        reach = link.strand().marks().map(Point::norm).fold(reach, f64::max);
    }
    trim_overshoots(&mut pieces, NEGLIGIBLE * reach, cancellation)?;

    // A gap well within rounding needs no bridge.
    let unbridged = ROUNDING / 4.0 * reach;
    let mut closed = Vec::with_capacity(pieces.len());
    for (index, piece) in pieces.iter().enumerate() {
        cancellation.check()?;
        let [_, end] = piece.ends();
        let [next_start, _] = pieces[(index + 1) % pieces.len()].ends();
        closed.push(piece.clone());
        if (next_start - end).norm() > unbridged {
            closed.push(Piece::polyline([end, next_start]).map_err(Fault::Outline)?);
        }
    }
    Ok(closed)
}

/// Cuts back ends that run past each other, each by twice their gap. A bridge between them would
/// run backward, and tie a tiny knot.
fn trim_overshoots(
    pieces: &mut [Piece],
    negligible: f64,
    cancellation: &Cancellation,
) -> Result<(), Fault> {
    for before in 0..pieces.len() {
        cancellation.check()?;
        let after = (before + 1) % pieces.len();
        let [_, end] = pieces[before].ends();
        let [start, _] = pieces[after].ends();
        let gap = start - end;
        if gap.norm() > negligible && runs_backward(gap, &pieces[before], &pieces[after]) {
            let cut = 2.0 * gap.norm();
            pieces[before] = without_end(&pieces[before], cut).map_err(Fault::Outline)?;
            pieces[after] = without_start(&pieces[after], cut).map_err(Fault::Outline)?;
        }
    }
    Ok(())
}

/// Whether the step across a gap goes against the piece on either side of it.
fn runs_backward(gap: Point, before: &Piece, after: &Piece) -> bool {
    let [_, arriving] = before.directions();
    let [leaving, _] = after.directions();
    gap.dot(arriving) < 0.0 || gap.dot(leaving) < 0.0
}

/// The piece less its first `length`, or as it is if it is shorter.
fn without_start(piece: &Piece, length: f64) -> Result<Piece, Error> {
    let mut parts = piece.split(|site| site.length, &[length])?;
    Ok(parts.pop().unwrap_or_else(|| piece.clone()))
}

fn without_end(piece: &Piece, length: f64) -> Result<Piece, Error> {
    Ok(without_start(&piece.reversed(), length)?.reversed())
}
