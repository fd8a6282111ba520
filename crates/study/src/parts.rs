//! Shapes that are added to a scene's own, or taken from it.

use arago_fresnel::{Piece, Shape};

use crate::Error;

/// What a part does to the shape before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// The union.
    Add,
    /// The difference.
    Subtract,
}

/// The base with each part in order. A run of the same operation takes one pass.
pub(crate) fn composed(base: &Shape, parts: &[(Operation, Shape)]) -> Result<Shape, Error> {
    let mut shape = base.clone();
    for run in parts.chunk_by(|a, b| a.0 == b.0) {
        let oriented = |pieces: &Vec<Piece>| match run[0].0 {
            Operation::Add => pieces.clone(),
            Operation::Subtract => pieces.iter().rev().map(Piece::reversed).collect(),
        };
        let loops = shape.loops().iter().cloned().chain(
            run.iter()
                .flat_map(|(_, part)| part.loops().iter().map(oriented)),
        );
        shape = Shape::covered_by(&loops.collect::<Vec<_>>())?;
    }
    Ok(shape)
}
