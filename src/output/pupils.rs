//! The result of `pupils`.

use std::f64::consts::PI;
use std::fs::File;
use std::path::Path;

use arago_formats::Results;
use arago_fresnel::{Complex64, Field, Grid, Point};
use arago_plot::Figure;

use super::pictures::FieldPicture;
use super::product::{Arrays, Product, Propagation, Provenance, write_arrays};
use super::wavelengths::Wavelengths;
use crate::control::Control;
use crate::error::Result;
use crate::load::points::LoadedPoints;
use crate::memory;
use crate::settings::values::Plot;
use crate::words::number;

/// In radians.
const MILLIARCSECOND: f64 = PI / (180.0 * 3600.0 * 1000.0);

/// The complex field on a pupil under each of many sources, from
/// [`Setup::pupils`](crate::Setup::pupils).
#[derive(Clone, Debug)]
pub struct PupilFields {
    pub(crate) provenance: Provenance,
    pub(crate) grid: Grid,
    pub(crate) tilts: LoadedPoints,
    pub(crate) values: Field,
    pub(crate) plot: Plot,
}

impl PupilFields {
    /// The field, with the last of the [`dimensions`](Self::dimensions) running fastest.
    pub fn values(&self) -> &[Complex64] {
        &self.values
    }

    /// `[wavelengths, sources, rows, columns]`.
    pub fn dimensions(&self) -> [usize; 4] {
        [
            self.wavelengths().count(),
            self.tilts().len(),
            self.grid.rows(),
            self.grid.columns(),
        ]
    }

    /// The coordinates of the first dimension.
    pub fn wavelengths(&self) -> &Wavelengths {
        &self.provenance.wavelengths
    }

    /// The direction of each source, in radians.
    pub fn tilts(&self) -> &[Point] {
        self.tilts.points()
    }

    /// The pupil, whose `x()` and `y()` are in metres.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The method that ran, and the tolerance that holds.
    pub fn propagation(&self) -> &Propagation {
        &self.provenance.propagation
    }

    /// The field's own memory, with no copy.
    pub fn into_values(self) -> Field {
        self.values
    }

    /// The wavelength and the source of the pupil with this index.
    fn label(&self, index: usize) -> String {
        let sources = self.tilts().len();
        let wavelength = self.wavelengths().label(index / sources);
        let tilt = self.tilts()[index % sources] * MILLIARCSECOND.recip();
        format!("{wavelength}, ({}, {}) mas", number(tilt.x), number(tilt.y))
    }
}

impl Arrays for PupilFields {
    fn arrays(&self, control: &Control) -> Result<Results<'_>> {
        let tilt_x = memory::mapped(self.tilts(), |tilt| tilt.x, control)?;
        let tilt_y = memory::mapped(self.tilts(), |tilt| tilt.y, control)?;
        let results = Results::new(self.provenance.record.clone());
        let results = results.with("field", &self.dimensions(), self.values());
        let results = self.wavelengths().add_to(results, 0);
        Ok(results
            .axis("tilt_x", 1, tilt_x)
            .axis("tilt_y", 1, tilt_y)
            .axis("x", 3, self.grid.x())
            .axis("y", 2, self.grid.y()))
    }
}

impl Product for PupilFields {
    fn write_data(&self, path: &Path, file: &mut File, control: &Control) -> Result<()> {
        write_arrays(self, path, file, control)
    }

    fn figure(&self, control: &Control) -> Result<Figure> {
        let picture = FieldPicture {
            title: &self.provenance.title,
            plot: self.plot,
            values: &self.values,
            label: &|index| self.label(index),
            control,
        };
        picture.on_grid(&self.grid.x(), &self.grid.y())
    }
}
