//! An outline as a table.

use std::io::{self, Write};

use super::figure::{Figure, write_vertex};

/// The title is left out: a reader could take its words for a unit, and a spreadsheet for a
/// formula.
pub fn write(figure: &Figure, out: &mut dyn Write) -> io::Result<()> {
    // As a comment, the header is no obstacle to `numpy.loadtxt`.
    writeln!(out, "# x (m),y (m)")?;
    for (index, vertices) in figure.loops.iter().enumerate() {
        if index > 0 {
            writeln!(out, "NaN,NaN")?;
        }
        for &vertex in vertices.iter().chain(vertices.first()) {
            write_vertex(out, ["", ","], vertex)?;
        }
    }
    Ok(())
}
