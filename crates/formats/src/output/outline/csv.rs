//! An outline as a table.

use std::io::{self, Write};

use super::{Loop, write_vertex};

/// The title is left out: a reader could take its words for a unit, and a spreadsheet for a formula.
pub fn write(loops: &[Loop], _title: &str, out: &mut dyn Write) -> io::Result<()> {
    // As a comment, the header is no obstacle to `numpy.loadtxt`.
    writeln!(out, "# x (m),y (m)")?;
    for (index, vertices) in loops.iter().enumerate() {
        if index > 0 {
            writeln!(out, "NaN,NaN")?;
        }
        vertices
            .iter()
            .chain(vertices.first())
            .try_for_each(|&vertex| write_vertex(out, ["", ","], vertex))?;
    }
    Ok(())
}
