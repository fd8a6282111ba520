//! A strand as part of a loop.

use arago_quadrature::{Piece, Point};

use crate::strand::Strand;

/// A strand, and the direction in which its loop runs along it.
#[derive(Clone, Copy)]
pub enum Link<'a> {
    Forward(&'a Strand<'a>),
    Backward(&'a Strand<'a>),
}

impl<'a> Link<'a> {
    pub fn strand(self) -> &'a Strand<'a> {
        let (Self::Forward(strand) | Self::Backward(strand)) = self;
        strand
    }

    /// Adds the marks in the loop's direction, but for the first, which ends the link before.
    pub fn append_marks(self, marks: &mut Vec<Point>) {
        match self {
            Self::Forward(strand) => marks.extend(strand.marks().skip(1)),
            Self::Backward(strand) => marks.extend(strand.marks().rev().skip(1)),
        }
    }

    /// Adds the pieces in the loop's direction.
    pub fn append_pieces(self, pieces: &mut Vec<Piece>) {
        match self {
            Self::Forward(strand) => pieces.extend(strand.pieces()),
            Self::Backward(strand) => {
                pieces.extend(strand.pieces().rev().map(|piece| piece.reversed()));
            }
        }
    }
}
