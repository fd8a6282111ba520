//! Shapes and targets from files: bytes → [`Contents`] → [`Table`] → outline, profile or points.

mod archive;
mod element;
mod hdf5;
mod mat;
mod npy;
mod npz;
mod outline;
mod profile;
mod registry;
mod results;
mod scene;
mod sister;
mod table;
mod text;
mod variables;

use std::path::Path;

pub use results::read_results;
pub use scene::{Entry, SceneValue, Section, parse_scene, read_scene};

use crate::error::{Error, Fault};
use crate::{Cancellation, Unit, format_length};
use table::{Pair, Table};
use variables::Variables;

/// The most rows in a table.
const MAX_ROWS: usize = 100_000_000;
/// The most bytes in a file, and in what it unpacks to.
const MAX_BYTES: u64 = 4_000_000_000;
/// Deflate spends at least two bits on a run of 258 bytes.
const MAX_COMPRESSION: u64 = 1032;

/// What a file does not say about itself.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    unit: Option<Unit>,
    petals: Option<usize>,
    dataset: Option<String>,
    cancellation: Cancellation,
}

impl ReadOptions {
    /// The unit of a file that names none. The default is the metre.
    #[must_use]
    pub fn unit(mut self, unit: Unit) -> Self {
        self.unit = Some(unit);
        self
    }

    /// Reads a shape as the profile of a starshade with this many petals, rather than as an outline.
    #[must_use]
    pub fn petals(mut self, petals: usize) -> Self {
        self.petals = Some(petals);
        self
    }

    /// Picks among the arrays of an `.npz`, MATLAB or HDF5 file: a matrix by its name or path, or two vectors as
    /// `x,y`. For a format without named arrays it is an error.
    #[must_use]
    pub fn dataset(mut self, name: impl Into<String>) -> Self {
        self.dataset = Some(name.into());
        self
    }

    /// Stops the reading with [`Error::Cancelled`] soon after this flag is raised.
    #[must_use]
    pub fn cancellation(mut self, cancellation: Cancellation) -> Self {
        self.cancellation = cancellation;
        self
    }
}

/// The numbers that define a shape, in metres.
#[derive(Clone, Debug, PartialEq)]
pub enum Geometry {
    /// Loops of three or more vertices, with no vertex repeated in a row and no closing vertex.
    /// Their orientation, nesting and crossings are as in the file.
    Outline(Vec<Vec<[f64; 2]>>),
    /// The samples of a starshade's profile A(r).
    Profile {
        /// Two or more radii, strictly ascending, from `inner` to `outer` or just inside them.
        radii: Vec<f64>,
        /// A(r), the fraction of each circle that the petals cover, from 0 to 1.
        values: Vec<f64>,
        /// The radius at which the petals start.
        inner: f64,
        /// The radius of the tips.
        outer: f64,
    },
}

/// A shape, and how its file was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShapeFile {
    /// The outline or profile.
    pub geometry: Geometry,
    /// The distance to the telescope in metres, if the file gives it.
    pub distance: Option<f64>,
    /// Whether this is a profile or a SISTER design, and so an occulter by default.
    pub is_starshade: bool,
    /// One line with the kind of shape, the number of points, the size and the unit.
    pub description: String,
    /// What had to be assumed.
    pub warnings: Vec<String>,
}

/// Target points, and how their file was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PointsFile {
    /// One or more finite points in metres, or tilts in radians, in the order of the file.
    pub points: Vec<[f64; 2]>,
    /// One line with the number of points, their extent and the unit.
    pub description: String,
    /// What had to be assumed.
    pub warnings: Vec<String>,
}

/// What a format's reader makes of a file.
enum Contents {
    /// A single table.
    Table(Box<Table>),
    /// Named arrays, among which the table is still to be found.
    Variables(Variables),
}

impl Contents {
    fn into_table(self, wanted: Pair, options: &ReadOptions) -> Result<Table, Fault> {
        match self {
            Self::Table(_) if options.dataset.is_some() => Err(Fault::new(
                "the file is a single table, so leave out --dataset, which is for .npz, .mat and HDF5 files",
            )),
            Self::Table(table) => Ok(*table),
            Self::Variables(variables) => variables.table(wanted, options.dataset.as_deref()),
        }
    }
}

/// Reads an outline, or with [`ReadOptions::petals`] a profile, from a text table, NumPy, MATLAB or HDF5 file.
///
/// # Errors
/// The file is unreadable, malformed, ambiguous, over 4 GB or 100 million rows, or not that kind of shape.
pub fn read_shape(path: &Path, options: &ReadOptions) -> Result<ShapeFile, Error> {
    options.cancellation.check()?;
    let wanted = if options.petals.is_some() {
        Pair::Profile
    } else {
        Pair::Coordinates
    };
    let shape = match registry::read(path, wanted)? {
        Contents::Variables(design) if sister::applies(&design, options) => {
            sister::shape(&design, options)
        }
        contents => contents
            .into_table(wanted, options)
            .and_then(|table| match options.petals {
                Some(petals) => profile::shape(table, options.unit, petals, None),
                None => outline::shape(table, options.unit),
            }),
    };
    shape.map_err(|fault| fault.in_file(path))
}

/// Reads two columns of points from a text table, NumPy, MATLAB or HDF5 file.
/// [`ReadOptions::petals`] plays no part.
///
/// # Errors
/// The file is unreadable, malformed, ambiguous, over 4 GB or 100 million rows, or has a point that is not finite.
pub fn read_points(path: &Path, options: &ReadOptions) -> Result<PointsFile, Error> {
    options.cancellation.check()?;
    let table = registry::read(path, Pair::Coordinates)?.into_table(Pair::Coordinates, options);
    table
        .and_then(|table| points(table, options.unit))
        .map_err(|fault| fault.in_file(path))
}

/// Reads two columns of source directions, in radians unless the header names another unit of angle.
/// Of the options, only [`ReadOptions::dataset`] plays a part.
///
/// # Errors
/// Those of [`read_points`], and a unit that is not an angle.
pub fn read_tilts(path: &Path, options: &ReadOptions) -> Result<PointsFile, Error> {
    options.cancellation.check()?;
    let table = registry::read(path, Pair::Coordinates)?.into_table(Pair::Coordinates, options);
    table.and_then(tilts).map_err(|fault| fault.in_file(path))
}

fn tilts(mut table: Table) -> Result<PointsFile, Fault> {
    table.convert_to_radians()?;
    table.require_finite()?;
    let [x, y] =
        table::bounds(&table.rows).map(|ends| ends.map(|end| format!("{end:.3e}")).join(" to "));
    let description = table.describe(format!(
        "{}, x from {x} rad, y from {y} rad",
        counted(table.rows.len(), "tilt")
    ));
    Ok(PointsFile {
        points: table.rows,
        description,
        warnings: table.warnings,
    })
}

fn points(mut table: Table, unit: Option<Unit>) -> Result<PointsFile, Fault> {
    if table.named == Some(Pair::Profile) {
        return Err(Fault::new(
            "the header names a radius, but points need columns of x and y",
        ));
    }
    table.convert_to_metres(Pair::Coordinates, unit)?;
    table.require_finite()?;
    let [x, y] = table::bounds(&table.rows).map(|ends| ends.map(format_length).join(" to "));
    let description = table.describe(format!(
        "{}, x from {x}, y from {y}",
        counted(table.rows.len(), "point")
    ));
    Ok(PointsFile {
        points: table.rows,
        description,
        warnings: table.warnings,
    })
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
