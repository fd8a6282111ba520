//! A figure in its place in the drawing.

use arago_quadrature::{Bounds, Piece, Point, Transform};

use crate::document::Entity;
use crate::figure::Figure;

/// The figure has at least one piece.
#[derive(Clone, Copy)]
pub struct Strand<'a> {
    pub entity: &'a Entity,
    pub figure: &'a Figure,
    pub frame: Transform,
}

impl Strand<'_> {
    pub fn marks(&self) -> impl DoubleEndedIterator<Item = Point> {
        self.figure.marks.iter().map(|&mark| self.frame.point(mark))
    }

    pub fn pieces(&self) -> impl DoubleEndedIterator<Item = Piece> {
        self.figure
            .pieces
            .iter()
            .map(|piece| piece.transformed(self.frame))
    }

    pub fn ends(&self) -> [Point; 2] {
        [0, self.figure.marks.len() - 1].map(|index| self.frame.point(self.figure.marks[index]))
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.marks())
    }

    pub fn conic(&self) -> Option<Transform> {
        self.figure.conic.map(|conic| conic.then(self.frame))
    }

    pub fn name(&self) -> String {
        format!("the {} at {}", self.entity.kind, self.entity.place)
    }
}

pub fn bounds(strands: &[Strand]) -> Bounds {
    strands
        .iter()
        .map(Strand::bounds)
        .fold(Bounds::EMPTY, Bounds::union)
}

/// A strand as part of a loop.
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

    pub fn marks(self) -> Vec<Point> {
        match self {
            Self::Forward(strand) => strand.marks().collect(),
            Self::Backward(strand) => strand.marks().rev().collect(),
        }
    }

    pub fn pieces(self) -> Vec<Piece> {
        match self {
            Self::Forward(strand) => strand.pieces().collect(),
            Self::Backward(strand) => strand
                .pieces()
                .rev()
                .map(|piece| piece.reversed())
                .collect(),
        }
    }
}
