//! The memory that a result takes, and what writing it takes beside that.

use std::path::Path;

use arago_formats::Format;

use super::files::Outputs;
use super::pictures::shown;
use super::product::is_picture;
use crate::error::Result;
use crate::ledger::Ledger;

const REAL_BYTES: f64 = 8.0;
/// A dot or the point of a curve: its value and its place, as given and as drawn.
const MARK_BYTES: f64 = 48.0;

/// What is known of a result before it is computed.
pub struct Footprint {
    /// Those of its largest array.
    dimensions: Vec<usize>,
    /// All its arrays.
    bytes: f64,
    /// The coordinates that are laid out for a file.
    coordinate_bytes: f64,
    picture_bytes: f64,
}

impl Footprint {
    /// For one array of `T`, and one coordinate for each index of each dimension.
    pub fn of<T>(dimensions: &[usize]) -> Self {
        let lengths = dimensions.iter().map(|&length| length as f64);
        Self {
            dimensions: dimensions.to_vec(),
            bytes: size_of::<T>() as f64 * lengths.clone().product::<f64>(),
            coordinate_bytes: REAL_BYTES * lengths.sum::<f64>(),
            picture_bytes: 0.0,
        }
    }

    /// With a second coordinate for each of `count` points.
    pub fn with_points(mut self, count: usize) -> Self {
        self.coordinate_bytes += REAL_BYTES * count as f64;
        self
    }

    /// Its picture has a map for each of `fields`. One row or column is drawn as a curve.
    pub fn drawn_as_maps(self, fields: usize, [rows, columns]: [usize; 2]) -> Self {
        if rows == 1 || columns == 1 {
            return self.drawn_as_marks(fields, rows * columns);
        }
        let cells = shown(fields).count() as f64 * rows as f64 * columns as f64;
        Self {
            picture_bytes: REAL_BYTES * cells,
            ..self
        }
    }

    /// Its picture has `count` dots, or a curve of so many points, for each of `fields`.
    pub fn drawn_as_marks(self, fields: usize, count: usize) -> Self {
        let marks = shown(fields).count() as f64 * count as f64;
        Self {
            picture_bytes: MARK_BYTES * marks,
            ..self
        }
    }

    pub fn bytes(&self) -> f64 {
        self.bytes
    }

    /// Fails if the result fits the memory, but one of `outputs` could then not be written. A
    /// result that does not fit is left for the work to refuse, which knows its whole need.
    pub fn check_writing(&self, outputs: &Outputs, memory: &Ledger) -> Result<()> {
        if !memory.has_room_for(self.bytes) {
            return Ok(());
        }
        for path in outputs.paths() {
            let what = format_args!("the result and the writing of {}", path.display());
            let advice = match Format::from_path(path) {
                Some(Format::Hdf5 | Format::Mat) => "write .npz or .fits, which need no copy",
                _ => "ask for fewer values",
            };
            memory.check(self.bytes + self.writing_bytes(path), what, advice)?;
        }
        Ok(())
    }

    fn writing_bytes(&self, path: &Path) -> f64 {
        if is_picture(path) {
            return self.coordinate_bytes + self.picture_bytes;
        }
        let all_bytes = self.bytes + self.coordinate_bytes;
        let of_writer = |format: Format| format.scratch_bytes(&self.dimensions, all_bytes);
        self.coordinate_bytes + Format::from_path(path).map_or(0.0, of_writer)
    }
}
