//! The shape, target, scene and result files of Arago, and quantities with units.
//!
//! ```
//! use arago_formats::{Format, Geometry, OutputFile, ReadOptions, Results, parse_length, read_shape};
//! # let folder = tempfile::tempdir()?;
//! # let (input, output) = (folder.path().join("triangle.csv"), folder.path().join("field.npz"));
//!
//! std::fs::write(&input, "x (mm);y (mm)\n0;0\n1,5;0\n0;2\n")?;
//! let shape = read_shape(&input, &ReadOptions::default())?;
//! assert_eq!(shape.geometry, Geometry::Outline(vec![vec![[0.0, 0.0], [0.0015, 0.0], [0.0, 0.002]]]));
//!
//! let file = OutputFile::create(&output)?;
//! let results = Results::new(serde_json::json!({ "wavelength": parse_length("500nm")? }))
//!     .with("intensity", &[3], vec![1.0, 0.5, 0.25])
//!     .axis("x", 0, vec![0.0, 0.1, 0.2]);
//! file.write_with(|file| results.write(Format::Npz, file))?.commit()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Lengths come out in metres and angles in radians. Nothing is printed: what a reader had to assume is
//! returned as warnings.

mod error;
mod input;
mod output;
#[allow(dead_code)]
mod pieces;
mod quantity;

pub use arago_numerics::Cancellation;
pub use error::{Error, Place};
#[doc(hidden)]
pub use input::parse_scene;
pub use input::{
    Entry, Geometry, PointsFile, ReadOptions, SceneValue, Section, ShapeFile, read_points,
    read_results, read_scene, read_shape, read_tilts,
};
#[doc(hidden)]
pub use output::write_outline_cancellable;
pub use output::{Format, OutlineFormat, OutputFile, Results, StagedFile, Values, write_outline};
pub use quantity::{
    QuantityError, Unit, format_bytes, format_length, parse_angle, parse_bytes, parse_length,
    parse_lengths,
};
