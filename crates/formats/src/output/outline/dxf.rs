//! An outline as an AutoCAD 2000 drawing.
//!
//! A drawing is a list of *groups*. Each takes two lines: a code that says what the value means,
//! and then the value.
//!
//! The `dxf` crate would serve, but it rounds coordinates to 12 decimals and stamps each file with
//! the time.

use std::fmt::Display;
use std::io::{self, Write};

use super::figure::{Figure, Loop, write_vertex};

// Group codes.
const KIND: u16 = 0;
const TEXT: u16 = 1;
const NAME: u16 = 2;
const OTHER_TEXT: u16 = 3;
const HANDLE: u16 = 5;
const LAYER: u16 = 8;
const VARIABLE: u16 = 9;
const Z: u16 = 30;
const INTEGER: u16 = 70;
const VERTEX_COUNT: u16 = 90;
const PROXY_FLAGS: u16 = 90;
const SUBCLASS: u16 = 100;
/// Dimension styles use group 5 for something else.
const DIMSTYLE_HANDLE: u16 = 105;
const WAS_PROXY: u16 = 280;
const IS_ENTITY: u16 = 281;
/// In a dictionary: what becomes of an entry when a drawing with one of the same name is inserted.
const ON_DUPLICATE: u16 = 281;
const OWNER: u16 = 330;
const DEFAULT_ENTRY: u16 = 340;
const OWNED: u16 = 350;
const PLOT_STYLE: u16 = 390;

/// The value of `$INSUNITS`.
const METRES: u8 = 6;
/// The value of `$MEASUREMENT`.
const METRIC: u8 = 1;
const NO_FLAGS: u8 = 0;
const FALSE: u8 = 0;
/// A value of [`ON_DUPLICATE`].
const KEEP_EXISTING: u8 = 1;
/// The flag of a polyline that returns to its start.
const CLOSED: u8 = 1;
/// The longest string that every reader takes.
const MAX_TEXT: usize = 255;

// Every object has a number, its handle. These are the ones that others refer to.
const NO_OWNER: usize = 0;
const MODEL_SPACE: usize = 1;
const PAPER_SPACE: usize = 2;
const ROOT_DICTIONARY: usize = 3;
const GROUP_DICTIONARY: usize = 4;
const PLOT_STYLE_DICTIONARY: usize = 5;
const NORMAL_PLOT_STYLE: usize = 6;
/// The other handles count up from here.
const FIRST_FREE: usize = 0x10;
/// More handles than the tables and blocks use.
const FIXED_HANDLES: usize = 0x100;

const MODEL_SPACE_NAME: &str = "*Model_Space";
const PAPER_SPACE_NAME: &str = "*Paper_Space";

/// A kind of object that is not built into the format, so that a drawing must declare it.
struct Class {
    kind: &'static str,
    name: &'static str,
}

const DICTIONARY_WITH_DEFAULT: Class = Class {
    kind: "ACDBDICTIONARYWDFLT",
    name: "AcDbDictionaryWithDefault",
};
/// An object with no contents, which exists to be pointed at.
const PLACEHOLDER: Class = Class {
    kind: "ACDBPLACEHOLDER",
    name: "AcDbPlaceHolder",
};

/// A list of named styles, layers or the like.
struct SymbolTable {
    kind: &'static str,
    /// The class of its records is `AcDb{class}TableRecord`.
    class: &'static str,
    /// One for each record.
    names: &'static [&'static str],
    /// What each record holds beside its name.
    groups: &'static [(u16, &'static str)],
}

impl SymbolTable {
    const fn new(kind: &'static str, class: &'static str, names: &'static [&'static str]) -> Self {
        Self {
            kind,
            class,
            names,
            groups: &[],
        }
    }

    const fn with(self, groups: &'static [(u16, &'static str)]) -> Self {
        Self { groups, ..self }
    }
}

/// No description, the one alignment that exists, no dashes, and a pattern of no length.
const SOLID_LINE: &[(u16, &str)] = &[(3, ""), (72, "65"), (73, "0"), (40, "0.0")];
/// The colour white, the line type, and the default weight of line.
const PLAIN_LAYER: &[(u16, &str)] = &[(62, "7"), (6, "Continuous"), (370, "-3")];
const PLAIN_TEXT: &[(u16, &str)] = &[
    (40, "0.0"), // no fixed height
    (41, "1.0"), // the width factor
    (50, "0.0"), // the slant
    (71, "0"),   // not mirrored
    (42, "1.0"), // the last height used
    (3, "txt"),  // the font
    (4, ""),     // no big font
];

/// The symbol tables that a drawing must have.
const TABLES: &[SymbolTable] = &[
    SymbolTable::new("VPORT", "Viewport", &[]),
    SymbolTable::new("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous"]).with(SOLID_LINE),
    SymbolTable::new("LAYER", "Layer", &["0"]).with(PLAIN_LAYER),
    SymbolTable::new("STYLE", "TextStyle", &["Standard"]).with(PLAIN_TEXT),
    SymbolTable::new("VIEW", "View", &[]),
    SymbolTable::new("UCS", "UCS", &[]),
    SymbolTable::new("APPID", "RegApp", &["ACAD"]),
    SymbolTable::new("DIMSTYLE", "DimStyle", &["Standard"]),
    SymbolTable::new(
        "BLOCK_RECORD",
        "Block",
        &[MODEL_SPACE_NAME, PAPER_SPACE_NAME],
    ),
];

pub fn write(figure: &Figure, out: &mut dyn Write) -> io::Result<()> {
    let mut drawing = Drawing {
        out,
        last_handle: FIRST_FREE - 1,
    };
    drawing.section("HEADER", |drawing| drawing.header(figure))?;
    drawing.section("CLASSES", Drawing::classes)?;
    drawing.section("TABLES", Drawing::tables)?;
    drawing.section("BLOCKS", Drawing::blocks)?;
    drawing.section("ENTITIES", |drawing| drawing.polylines(figure.loops))?;
    drawing.section("OBJECTS", Drawing::dictionaries)?;
    drawing.group(KIND, "EOF")
}

struct Drawing<'a> {
    out: &'a mut dyn Write,
    last_handle: usize,
}

impl Drawing<'_> {
    fn new_handle(&mut self) -> usize {
        self.last_handle += 1;
        self.last_handle
    }

    fn group(&mut self, code: u16, value: impl Display) -> io::Result<()> {
        writeln!(self.out, "{code}\n{value}")
    }

    /// A group whose value is a handle, which is written in hexadecimal.
    fn handle(&mut self, code: u16, handle: usize) -> io::Result<()> {
        self.group(code, format_args!("{handle:X}"))
    }

    /// The groups 10 and 20, which are x and y.
    fn vertex(&mut self, vertex: [f64; 2]) -> io::Result<()> {
        write_vertex(self.out, ["10\n", "\n20\n"], vertex)
    }

    fn point_in_space(&mut self, vertex: [f64; 2]) -> io::Result<()> {
        self.vertex(vertex)?;
        self.group(Z, "0.0")
    }

    /// What an object says first: which it is, what owns it, and its most general class.
    fn identity(&mut self, handle: usize, owner: usize, class: &str) -> io::Result<()> {
        self.handle(HANDLE, handle)?;
        self.handle(OWNER, owner)?;
        self.group(SUBCLASS, class)
    }

    fn section(
        &mut self,
        name: &str,
        body: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.group(KIND, "SECTION")?;
        self.group(NAME, name)?;
        body(self)?;
        self.group(KIND, "ENDSEC")
    }

    fn header(&mut self, figure: &Figure) -> io::Result<()> {
        self.group(VARIABLE, "$ACADVER")?;
        self.group(TEXT, "AC1015")?;
        self.group(VARIABLE, "$DWGCODEPAGE")?;
        self.group(OTHER_TEXT, "ANSI_1252")?;
        // An editor numbers its own objects from here, so it must be above every handle in use.
        self.group(VARIABLE, "$HANDSEED")?;
        self.handle(HANDLE, FIXED_HANDLES + figure.loops.len())?;
        self.group(VARIABLE, "$INSUNITS")?;
        self.group(INTEGER, METRES)?;
        self.group(VARIABLE, "$MEASUREMENT")?;
        self.group(INTEGER, METRIC)?;
        self.group(VARIABLE, "$EXTMIN")?;
        self.point_in_space(figure.bounds.low)?;
        self.group(VARIABLE, "$EXTMAX")?;
        self.point_in_space(figure.bounds.high)?;
        self.group(VARIABLE, "$PROJECTNAME")?;
        self.group(TEXT, escape(figure.title))
    }

    fn classes(&mut self) -> io::Result<()> {
        for class in [DICTIONARY_WITH_DEFAULT, PLACEHOLDER] {
            self.group(KIND, "CLASS")?;
            self.group(TEXT, class.kind)?;
            self.group(NAME, class.name)?;
            // The application that defines it.
            self.group(OTHER_TEXT, "ObjectDBX Classes")?;
            self.group(PROXY_FLAGS, NO_FLAGS)?;
            self.group(WAS_PROXY, FALSE)?;
            self.group(IS_ENTITY, FALSE)?;
        }
        Ok(())
    }

    fn tables(&mut self) -> io::Result<()> {
        for table in TABLES {
            let handle = self.new_handle();
            self.group(KIND, "TABLE")?;
            self.group(NAME, table.kind)?;
            self.identity(handle, NO_OWNER, "AcDbSymbolTable")?;
            self.group(INTEGER, table.names.len())?;
            if table.kind == "DIMSTYLE" {
                self.group(SUBCLASS, "AcDbDimStyleTable")?;
            }
            for name in table.names {
                self.record(name, table, handle)?;
            }
            self.group(KIND, "ENDTAB")?;
        }
        Ok(())
    }

    fn record(&mut self, name: &str, table: &SymbolTable, table_handle: usize) -> io::Result<()> {
        let handle = match name {
            MODEL_SPACE_NAME => MODEL_SPACE,
            PAPER_SPACE_NAME => PAPER_SPACE,
            _ => self.new_handle(),
        };
        let handle_code = match table.kind {
            "DIMSTYLE" => DIMSTYLE_HANDLE,
            _ => HANDLE,
        };
        self.group(KIND, table.kind)?;
        self.handle(handle_code, handle)?;
        self.handle(OWNER, table_handle)?;
        self.group(SUBCLASS, "AcDbSymbolTableRecord")?;
        self.group(SUBCLASS, format_args!("AcDb{}TableRecord", table.class))?;
        self.group(NAME, name)?;
        self.group(INTEGER, NO_FLAGS)?;
        for &(code, value) in table.groups {
            self.group(code, value)?;
        }
        if table.kind == "LAYER" {
            // AutoCAD discards a drawing with a layer that has none.
            self.handle(PLOT_STYLE, NORMAL_PLOT_STYLE)?;
        }
        Ok(())
    }

    fn blocks(&mut self) -> io::Result<()> {
        self.empty_block(MODEL_SPACE_NAME, MODEL_SPACE)?;
        self.empty_block(PAPER_SPACE_NAME, PAPER_SPACE)
    }

    fn empty_block(&mut self, name: &str, record: usize) -> io::Result<()> {
        self.begin_entity("BLOCK", "AcDbBlockBegin", record)?;
        self.group(NAME, name)?;
        self.group(INTEGER, NO_FLAGS)?;
        self.point_in_space([0.0, 0.0])?;
        // The name once more, and the path of an external drawing, which there is not.
        self.group(OTHER_TEXT, name)?;
        self.group(TEXT, "")?;
        self.begin_entity("ENDBLK", "AcDbBlockEnd", record)
    }

    fn polylines(&mut self, loops: &[Loop]) -> io::Result<()> {
        for vertices in loops {
            self.begin_entity("LWPOLYLINE", "AcDbPolyline", MODEL_SPACE)?;
            self.group(VERTEX_COUNT, vertices.len())?;
            self.group(INTEGER, CLOSED)?;
            for &vertex in vertices {
                self.vertex(vertex)?;
            }
        }
        Ok(())
    }

    fn begin_entity(&mut self, kind: &str, class: &str, owner: usize) -> io::Result<()> {
        let handle = self.new_handle();
        self.group(KIND, kind)?;
        self.identity(handle, owner, "AcDbEntity")?;
        self.group(LAYER, "0")?;
        self.group(SUBCLASS, class)
    }

    /// The root dictionary, and the two entries that it must have.
    fn dictionaries(&mut self) -> io::Result<()> {
        self.group(KIND, "DICTIONARY")?;
        self.identity(ROOT_DICTIONARY, NO_OWNER, "AcDbDictionary")?;
        self.group(OTHER_TEXT, "ACAD_GROUP")?;
        self.handle(OWNED, GROUP_DICTIONARY)?;
        self.group(OTHER_TEXT, "ACAD_PLOTSTYLENAME")?;
        self.handle(OWNED, PLOT_STYLE_DICTIONARY)?;
        self.group(KIND, "DICTIONARY")?;
        self.identity(GROUP_DICTIONARY, ROOT_DICTIONARY, "AcDbDictionary")?;
        self.plot_styles()
    }

    /// The dictionary of plot styles, and its one style.
    fn plot_styles(&mut self) -> io::Result<()> {
        self.group(KIND, DICTIONARY_WITH_DEFAULT.kind)?;
        self.identity(PLOT_STYLE_DICTIONARY, ROOT_DICTIONARY, "AcDbDictionary")?;
        self.group(ON_DUPLICATE, KEEP_EXISTING)?;
        self.group(OTHER_TEXT, "Normal")?;
        self.handle(OWNED, NORMAL_PLOT_STYLE)?;
        self.group(SUBCLASS, DICTIONARY_WITH_DEFAULT.name)?;
        self.handle(DEFAULT_ENTRY, NORMAL_PLOT_STYLE)?;

        self.group(KIND, PLACEHOLDER.kind)?;
        self.handle(HANDLE, NORMAL_PLOT_STYLE)?;
        self.handle(OWNER, PLOT_STYLE_DICTIONARY)
    }
}

/// As much of the text as fits on one line of ASCII, with nothing that a reader would take for a
/// control code.
fn escape(text: &str) -> String {
    /// For the characters that four hexadecimal digits cannot spell.
    const REPLACEMENT: u16 = char::REPLACEMENT_CHARACTER as u16;
    let mut line = String::new();
    for c in text.chars() {
        let piece = match c {
            _ if c.is_control() => " ".into(),
            ' '..='~' if !matches!(c, '\\' | '^' | '%') => c.to_string(),
            _ => format!("\\U+{:04X}", u16::try_from(c).unwrap_or(REPLACEMENT)),
        };
        if line.len() + piece.len() > MAX_TEXT {
            break;
        }
        line.push_str(&piece);
    }
    line
}
