//! The bytes of a file as groups, each a code and a value, and the groups as records.

use arago_quadrature::Point;

use crate::report::quoted;
use crate::{Fault, Place, limits};

const BINARY_SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
const COMMENT: u16 = 999;

#[derive(Clone, Copy)]
pub struct Group<'a> {
    pub code: u16,
    pub bytes: &'a [u8],
    pub place: Place,
}

/// How a binary file stores a value.
enum Storage {
    Text,
    Chunk,
    Real,
    Integer(usize),
}

fn storage(code: u16) -> Storage {
    match code {
        10..60 | 110..150 | 210..240 | 460..470 | 1010..1060 => Storage::Real,
        290..300 => Storage::Integer(1),
        60..80 | 170..180 | 270..290 | 370..390 | 400..410 | 1060..1071 => Storage::Integer(2),
        90..100 | 420..430 | 440..460 | 1071 => Storage::Integer(4),
        160..170 => Storage::Integer(8),
        310..320 | 1004 => Storage::Chunk,
        _ => Storage::Text,
    }
}

fn parse<T: std::str::FromStr>(bytes: &[u8]) -> Option<T> {
    str::from_utf8(bytes).ok()?.parse().ok()
}

impl Group<'_> {
    pub fn number(&self) -> Result<f64, Fault> {
        let number = match (self.place, storage(self.code), self.bytes) {
            (Place::Line(_), _, text) => parse(text),
            (_, Storage::Real, bytes) => bytes.try_into().ok().map(f64::from_le_bytes),
            (_, Storage::Integer(_), &[a, b]) => Some(i16::from_le_bytes([a, b]).into()),
            (_, Storage::Integer(_), &[a, b, c, d]) => {
                Some(i32::from_le_bytes([a, b, c, d]).into())
            }
            _ => None,
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| {
            Fault::damaged(
                self.place,
                format!(
                    "group {} holds {}, not a finite number",
                    self.code,
                    quoted(self.bytes)
                ),
            )
        })
    }
}

/// A group of code 0, and those that follow it up to the next.
pub struct Record<'a> {
    pub kind: &'a [u8],
    pub place: Place,
    pub groups: Vec<Group<'a>>,
}

impl<'a> Record<'a> {
    pub fn find(&self, code: u16) -> Option<&Group<'a>> {
        self.groups.iter().find(|group| group.code == code)
    }

    pub fn text(&self, code: u16) -> Option<&'a [u8]> {
        self.find(code).map(|group| group.bytes)
    }

    pub fn number(&self, code: u16) -> Result<f64, Fault> {
        self.find(code)
            .ok_or_else(|| self.damaged(&format!("lacks group {code}")))?
            .number()
    }

    pub fn number_or(&self, code: u16, default: f64) -> Result<f64, Fault> {
        self.find(code).map_or(Ok(default), Group::number)
    }

    pub fn numbers(&self, code: u16) -> Result<Vec<f64>, Fault> {
        self.groups
            .iter()
            .filter(|group| group.code == code)
            .map(Group::number)
            .collect()
    }

    /// Whether any of `bits` is set in the flags, which are group 70.
    pub fn has_flag(&self, bits: i64) -> Result<bool, Fault> {
        Ok(self.number_or(70, 0.0)? as i64 & bits != 0)
    }

    /// The point whose x is group `code`. Its y is ten codes on, and its z twenty.
    pub fn point(&self, code: u16) -> Result<Point, Fault> {
        Ok(Point::new(self.number(code)?, self.number(code + 10)?))
    }

    pub fn point_or_origin(&self, code: u16) -> Result<Point, Fault> {
        Ok(Point::new(
            self.number_or(code, 0.0)?,
            self.number_or(code + 10, 0.0)?,
        ))
    }

    /// Every point whose x is group `code`. Their number must match group `count_code`, if that gives one.
    pub fn points(&self, code: u16, count_code: u16) -> Result<Vec<Point>, Fault> {
        let (xs, ys, count) = (
            self.numbers(code)?,
            self.numbers(code + 10)?,
            self.number_or(count_code, 0.0)?,
        );
        // A count in 16 bits wraps around.
        if xs.len() != ys.len() || (count != 0.0 && (count - xs.len() as f64) % 65536.0 != 0.0) {
            return Err(self.damaged(&format!(
                "counts {count} points, with {} x and {} y",
                xs.len(),
                ys.len()
            )));
        }
        Ok(xs
            .into_iter()
            .zip(ys)
            .map(|(x, y)| Point::new(x, y))
            .collect())
    }

    pub fn damaged(&self, problem: &str) -> Fault {
        Fault::damaged(
            self.place,
            format!("the record {} {problem}", quoted(self.kind)),
        )
    }

    pub fn unusable(&self, problem: impl Into<String>) -> Fault {
        Fault::Entity {
            kind: String::from_utf8_lossy(self.kind).into(),
            place: self.place,
            problem: problem.into(),
        }
    }

    pub fn out_of_plane(&self) -> Fault {
        Fault::OutOfPlane {
            kind: String::from_utf8_lossy(self.kind).into(),
            place: self.place,
        }
    }
}

#[derive(Clone, Copy)]
enum Form {
    Ascii,
    /// Up to R12, a code is one byte, or 255 and two more.
    ShortCodes,
    LongCodes,
}

pub struct Reader<'a> {
    rest: &'a [u8],
    length: usize,
    lines: u32,
    form: Form,
    /// The group that starts the next record.
    head: Option<Group<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, Fault> {
        let (form, rest) = match bytes.strip_prefix(BINARY_SENTINEL) {
            Some(rest @ ([0, 0, ..] | [0xe7, 3, ..])) => (Form::LongCodes, rest),
            Some(rest) => (Form::ShortCodes, rest),
            None => (Form::Ascii, bytes),
        };
        let mut reader = Self {
            rest,
            length: bytes.len(),
            lines: 0,
            form,
            head: None,
        };
        reader.head = reader
            .group()
            .ok()
            .flatten()
            .filter(|head| head.code == 0 && head.bytes == b"SECTION");
        if reader.head.is_some() {
            Ok(reader)
        } else {
            Err(Fault::NotDxf)
        }
    }

    pub fn place(&self) -> Place {
        match self.form {
            Form::Ascii => Place::Line(self.lines),
            _ => Place::Byte((self.length - self.rest.len()) as u32),
        }
    }

    pub fn next_is(&self, kind: &[u8]) -> bool {
        self.head.is_some_and(|head| head.bytes == kind)
    }

    pub fn record(&mut self) -> Result<Option<Record<'a>>, Fault> {
        let Some(head) = self.head.take().filter(|head| head.bytes != b"EOF") else {
            return Ok(None);
        };
        let mut groups = Vec::new();
        while let Some(group) = self.group()? {
            if group.code == 0 {
                self.head = Some(group);
                break;
            }
            groups.push(group);
            limits::GROUPS.check(groups.len() as u64)?;
        }
        Ok(Some(Record {
            kind: head.bytes,
            place: head.place,
            groups,
        }))
    }

    fn group(&mut self) -> Result<Option<Group<'a>>, Fault> {
        loop {
            let group = match self.form {
                Form::Ascii => self.ascii_group()?,
                _ => self.binary_group(),
            };
            if group.is_none_or(|group| group.code != COMMENT) {
                return Ok(group);
            }
        }
    }

    fn ascii_group(&mut self) -> Result<Option<Group<'a>>, Fault> {
        let Some(text) = std::iter::from_fn(|| self.line()).find(|line| !line.is_empty()) else {
            return Ok(None);
        };
        let code = parse(text).ok_or_else(|| {
            Fault::damaged(
                self.place(),
                format!("{} is not a group code", quoted(text)),
            )
        })?;
        Ok(self.line().map(|bytes| Group {
            code,
            bytes,
            place: self.place(),
        }))
    }

    fn line(&mut self) -> Option<&'a [u8]> {
        if self.rest.is_empty() {
            return None;
        }
        let end = self
            .rest
            .iter()
            .position(|byte| matches!(byte, b'\r' | b'\n'))
            .unwrap_or(self.rest.len());
        let (line, ending) = self.rest.split_at(end);
        // A text-mode copy of a Windows file doubles its carriage returns.
        let ([b'\r', b'\r', b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest) =
            ending;
        (self.rest, self.lines) = (rest, self.lines + 1);
        Some(line.trim_ascii())
    }

    fn binary_group(&mut self) -> Option<Group<'a>> {
        let place = self.place();
        let code = match (self.form, self.byte()?) {
            (Form::ShortCodes, 255) => u16::from_le_bytes([self.byte()?, self.byte()?]),
            (Form::ShortCodes, code) => code.into(),
            (_, low) => u16::from_le_bytes([low, self.byte()?]),
        };
        let (length, terminator) = match storage(code) {
            Storage::Text => (self.rest.iter().position(|&byte| byte == 0)?, 1),
            Storage::Chunk => (self.byte()?.into(), 0),
            Storage::Real => (8, 0),
            Storage::Integer(length) => (length, 0),
        };
        Some(Group {
            code,
            bytes: &self.rest.split_off(..length + terminator)?[..length],
            place,
        })
    }

    fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }
}
