//! From the strands that a format's reader found to a shape in metres.

use arago_numerics::Cancellation;
use arago_quadrature::{Shape, Transform};

use crate::chain;
use crate::description::{Tally, describe};
use crate::error::Fault;
use crate::strand::Strand;
use crate::unit::DrawingUnit;

/// A drawing, as it was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawing {
    /// The region that the loops enclose, in metres.
    pub shape: Shape,
    /// One line that gives the entities, loops, layers, unit and size.
    pub description: String,
    /// Whatever was left out, assumed or mended.
    pub warnings: Vec<String>,
}

/// All that the reader of a format hands over.
pub struct Linework<'a> {
    /// The name of the format, such as "DXF".
    pub format: &'static str,
    /// In the drawing's own unit, in any order and direction.
    pub strands: Vec<Strand<'a>>,
    pub unit: DrawingUnit,
    pub tally: Tally<'a>,
    pub warnings: Vec<String>,
}

impl Linework<'_> {
    /// Chains the strands into loops, and finds the region that those enclose.
    pub fn into_drawing(mut self, cancellation: &Cancellation) -> Result<Drawing, Fault> {
        let loops = chain::loops(self.strands, &mut self.warnings, cancellation)?;
        let shape = Shape::from_loops_cancellable(loops, cancellation).map_err(Fault::of_loops)?;

        // Scaling comes last, so that every place in a message is in the drawing's own units.
        let to_metres = Transform::scaling(self.unit.metres, self.unit.metres);
        let shape = shape.transformed(to_metres).map_err(Fault::of_loops)?;
        cancellation.check()?;

        Ok(Drawing {
            description: describe(self.format, &self.tally, &shape, &self.unit),
            shape,
            warnings: self.warnings,
        })
    }
}
