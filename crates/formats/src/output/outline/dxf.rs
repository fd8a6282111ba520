//! An outline as an AutoCAD 2000 drawing: pairs of lines, a group code and then its value.
//!
//! The `dxf` crate would serve, but it rounds coordinates to 12 decimals and stamps each file with the time.

use std::io::{self, Write};

use super::{Loop, corners, write_vertex};

/// The value of `$INSUNITS`.
const METRES: u8 = 6;
/// The longest string that every reader takes.
const MAX_TEXT: usize = 255;

/// Every object has a handle. These are the ones that others refer to; the rest count up from `FIRST_FREE`.
const MODEL_SPACE: usize = 1;
const PAPER_SPACE: usize = 2;
const ROOT: usize = 3;
const GROUPS: usize = 4;
const FIRST_FREE: usize = 0x10;
/// More than the tables and blocks use.
const FIXED_HANDLES: usize = 0x100;

const SPACES: [(&str, usize); 2] = [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)];

/// The symbol tables that a drawing must have: the type, its records' class, their names, and their other groups.
const TABLES: &[(&str, &str, &[&str], &str)] = &[
    ("VPORT", "Viewport", &[], ""),
    (
        "LTYPE",
        "Linetype",
        &["ByBlock", "ByLayer", "Continuous"],
        "3\n\n72\n65\n73\n0\n40\n0.0\n",
    ),
    ("LAYER", "Layer", &["0"], "62\n7\n6\nContinuous\n"),
    (
        "STYLE",
        "TextStyle",
        &["Standard"],
        "40\n0.0\n41\n1.0\n50\n0.0\n71\n0\n42\n1.0\n3\ntxt\n4\n\n",
    ),
    ("VIEW", "View", &[], ""),
    ("UCS", "UCS", &[], ""),
    ("APPID", "RegApp", &["ACAD"], ""),
    ("DIMSTYLE", "DimStyle", &["Standard"], ""),
    ("BLOCK_RECORD", "Block", &[SPACES[0].0, SPACES[1].0], ""),
];

pub fn write(loops: &[Loop], title: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut drawing = Drawing {
        out,
        last_handle: FIRST_FREE - 1,
    };
    drawing.section("HEADER", |drawing| drawing.header(loops, title))?;
    drawing.section("CLASSES", |_| Ok(()))?;
    drawing.section("TABLES", Drawing::tables)?;
    drawing.section("BLOCKS", Drawing::blocks)?;
    drawing.section("ENTITIES", |drawing| {
        loops
            .iter()
            .try_for_each(|vertices| drawing.polyline(vertices))
    })?;
    drawing.section("OBJECTS", Drawing::dictionaries)?;
    writeln!(drawing.out, "0\nEOF")
}

struct Drawing<'a> {
    out: &'a mut dyn Write,
    last_handle: usize,
}

impl Drawing<'_> {
    fn handle(&mut self) -> usize {
        self.last_handle += 1;
        self.last_handle
    }

    fn section(
        &mut self,
        name: &str,
        body: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        writeln!(self.out, "0\nSECTION\n2\n{name}")?;
        body(self)?;
        writeln!(self.out, "0\nENDSEC")
    }

    fn header(&mut self, loops: &[Loop], title: &str) -> io::Result<()> {
        writeln!(
            self.out,
            "9\n$ACADVER\n1\nAC1015\n9\n$DWGCODEPAGE\n3\nANSI_1252"
        )?;
        writeln!(
            self.out,
            "9\n$HANDSEED\n5\n{:X}",
            FIXED_HANDLES + loops.len()
        )?;
        writeln!(
            self.out,
            "9\n$INSUNITS\n70\n{METRES}\n9\n$MEASUREMENT\n70\n1"
        )?;
        for (name, corner) in ["$EXTMIN", "$EXTMAX"].into_iter().zip(corners(loops)) {
            writeln!(self.out, "9\n{name}")?;
            write_vertex(self.out, ["10\n", "\n20\n"], corner)?;
            writeln!(self.out, "30\n0.0")?;
        }
        writeln!(self.out, "9\n$PROJECTNAME\n1\n{}", escape(title))
    }

    fn tables(&mut self) -> io::Result<()> {
        for &(kind, class, names, groups) in TABLES {
            let table = self.handle();
            writeln!(
                self.out,
                "0\nTABLE\n2\n{kind}\n5\n{table:X}\n330\n0\n100\nAcDbSymbolTable\n70\n{}",
                names.len()
            )?;
            // Dimension styles use group 5 for something else.
            let handle_code = if kind == "DIMSTYLE" { 105 } else { 5 };
            if kind == "DIMSTYLE" {
                writeln!(self.out, "100\nAcDbDimStyleTable")?;
            }
            for name in names {
                let handle = SPACES
                    .iter()
                    .find(|space| space.0 == *name)
                    .map_or_else(|| self.handle(), |space| space.1);
                writeln!(
                    self.out,
                    "0\n{kind}\n{handle_code}\n{handle:X}\n330\n{table:X}\n100\nAcDbSymbolTableRecord"
                )?;
                write!(
                    self.out,
                    "100\nAcDb{class}TableRecord\n2\n{name}\n70\n0\n{groups}"
                )?;
            }
            writeln!(self.out, "0\nENDTAB")?;
        }
        Ok(())
    }

    fn blocks(&mut self) -> io::Result<()> {
        for (name, record) in SPACES {
            self.entity("BLOCK", "AcDbBlockBegin", record)?;
            writeln!(
                self.out,
                "2\n{name}\n70\n0\n10\n0.0\n20\n0.0\n30\n0.0\n3\n{name}\n1\n"
            )?;
            self.entity("ENDBLK", "AcDbBlockEnd", record)?;
        }
        Ok(())
    }

    fn polyline(&mut self, vertices: &Loop) -> io::Result<()> {
        const CLOSED: u8 = 1;
        self.entity("LWPOLYLINE", "AcDbPolyline", MODEL_SPACE)?;
        writeln!(self.out, "90\n{}\n70\n{CLOSED}", vertices.len())?;
        vertices
            .iter()
            .try_for_each(|&vertex| write_vertex(self.out, ["10\n", "\n20\n"], vertex))
    }

    /// Starts an entity on layer 0.
    fn entity(&mut self, kind: &str, class: &str, owner: usize) -> io::Result<()> {
        let handle = self.handle();
        writeln!(
            self.out,
            "0\n{kind}\n5\n{handle:X}\n330\n{owner:X}\n100\nAcDbEntity\n8\n0\n100\n{class}"
        )
    }

    fn dictionaries(&mut self) -> io::Result<()> {
        writeln!(
            self.out,
            "0\nDICTIONARY\n5\n{ROOT:X}\n330\n0\n100\nAcDbDictionary\n3\nACAD_GROUP\n350\n{GROUPS:X}"
        )?;
        writeln!(
            self.out,
            "0\nDICTIONARY\n5\n{GROUPS:X}\n330\n{ROOT:X}\n100\nAcDbDictionary"
        )
    }
}

/// As much of the text as fits on one line of ASCII, with nothing that a reader would take for a control code.
fn escape(text: &str) -> String {
    let mut line = String::new();
    for c in text.chars() {
        let piece = match c {
            _ if c.is_control() => " ".into(),
            ' '..='~' if !matches!(c, '\\' | '^' | '%') => c.to_string(),
            _ => format!("\\U+{:04X}", u16::try_from(c).unwrap_or(0xFFFD)),
        };
        if line.len() + piece.len() > MAX_TEXT {
            break;
        }
        line.push_str(&piece);
    }
    line
}
