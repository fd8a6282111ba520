//! Loose strands become closed loops, whatever format they came from.
//!
//! 1. Specks, which are strands too short to tell their ends apart, and copies are dropped.
//! 2. The ends of the open strands are paired, the closest first, and followed round into loops.
//! 3. Loops that are drawn twice are dropped.
//! 4. The gaps that remain within each loop are mended.
//!
//! Coordinates are rounded in proportion to their size. So most lengths here are fractions of the
//! *reach*: the distance from the origin to the farthest corner of the drawing.

mod duplicates;
mod ends;
mod link;
mod mend;
mod nearby;
mod precision;

use arago_numerics::Cancellation;
use arago_quadrature::Piece;

use self::ends::Ends;
use self::link::Link;
use self::precision::Precision;
use crate::error::Fault;
use crate::strand::Strand;

/// The pieces of each loop, end to end and without gaps.
pub fn loops(
    mut strands: Vec<Strand>,
    warnings: &mut Vec<String>,
    cancellation: &Cancellation,
) -> Result<Vec<Vec<Piece>>, Fault> {
    let precision = Precision::of(&strands);
    let rounding = precision.rounding();
    let mut specks = take_if(&mut strands, |strand| strand.size() <= rounding);
    cancellation.check()?;
    let closed = take_if(&mut strands, |strand| {
        let [start, end] = strand.ends();
        (start - end).norm() <= rounding
    });
    let mut repeats = duplicates::drop_strands(&mut strands, rounding, cancellation)?;

    let mut ends = Ends::of(&strands, cancellation);
    specks.extend(ends.pair_up(rounding, precision.widest_gap(&strands))?);

    let alone = |strand| vec![Link::Forward(strand)];
    let mut loops: Vec<_> = closed.iter().map(alone).collect();
    loops.extend(ends.loops()?);
    repeats.extend(duplicates::drop_loops(&mut loops, rounding, cancellation)?);

    warnings.extend(left_out("exact duplicates", &repeats));
    warnings.extend(left_out("pieces too short to join", &specks));
    if loops.is_empty() {
        return Err(Fault::Empty {
            notes: std::mem::take(warnings),
        });
    }
    warnings.extend(ends.bridging_warning(precision.negligible_gap()));
    loops
        .iter()
        .map(|links| mend::closed_pieces(links, cancellation))
        .collect()
}

fn take_if<'a>(
    strands: &mut Vec<Strand<'a>>,
    is_taken: impl Fn(&Strand) -> bool,
) -> Vec<Strand<'a>> {
    strands.extract_if(.., |strand| is_taken(strand)).collect()
}

/// The warning for dropped strands, if there are any.
fn left_out(what: &str, dropped: &[Strand]) -> Option<String> {
    let first = dropped.first()?.source;
    let count = dropped.len();
    Some(format!("{what} left out: {count}, starting with {first}"))
}
