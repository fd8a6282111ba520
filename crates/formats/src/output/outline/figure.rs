//! An outline that is fit to be written, and the spelling of its vertices.

use std::io::{self, Write};

use arago_numerics::{Cancellation, Cancelled};

use crate::bounds::Bounds;
use crate::error::Error;
use crate::pieces;

pub type Loop = Vec<[f64; 2]>;

/// One or more loops of three or more finite vertices, with a title.
pub struct Figure<'a> {
    pub loops: &'a [Loop],
    pub title: &'a str,
    pub bounds: Bounds,
}

impl<'a> Figure<'a> {
    pub fn new(
        loops: &'a [Loop],
        title: &'a str,
        cancellation: &Cancellation,
    ) -> Result<Self, Error> {
        if !are_sound(loops, cancellation)? {
            return Err(Error::Inconsistent(
                "an outline needs loops of three or more vertices, all finite".into(),
            ));
        }
        let bounds = Bounds::around(loops, cancellation)?;
        Ok(Self {
            loops,
            title,
            bounds,
        })
    }
}

fn are_sound(loops: &[Loop], cancellation: &Cancellation) -> Result<bool, Cancelled> {
    for vertices in loops {
        let is_finite = |index: usize| vertices[index].iter().all(|value| value.is_finite());
        if vertices.len() < 3 || !pieces::all(vertices.len(), cancellation, is_finite)? {
            return Ok(false);
        }
    }
    Ok(!loops.is_empty())
}

/// Writes x and y, each after its prefix and in the fewest digits that read back to the same bits.
pub fn write_vertex(
    out: &mut dyn Write,
    [before_x, before_y]: [&str; 2],
    [x, y]: [f64; 2],
) -> io::Result<()> {
    let mut x_digits = ryu::Buffer::new();
    let mut y_digits = ryu::Buffer::new();
    let x = x_digits.format(x);
    let y = y_digits.format(y);
    writeln!(out, "{before_x}{x}{before_y}{y}")
}
