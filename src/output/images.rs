//! The result of `image`.

use std::fs::File;
use std::path::Path;

use arago_formats::Results;
use arago_plot::{Axis, Figure, Panel};

use super::pictures::{log_colors, shown};
use super::product::{Arrays, Product, Propagation, Provenance, write_arrays};
use super::wavelengths::Wavelengths;
use crate::control::Control;
use crate::error::Result;
use crate::extremes::Range;
use crate::memory;

/// The rings of an Airy pattern are worth seeing this far below its peak, and its zeros are not.
const LOG_DEPTH: f64 = 1e-7;

/// The focal plane of a telescope at each wavelength, from [`Setup::image`](crate::Setup::image).
///
/// Its values are contrast: the intensity over that at the peak of the unobstructed star.
#[derive(Clone, Debug)]
pub struct Images {
    pub(crate) provenance: Provenance,
    pub(crate) angles: Vec<f64>,
    pub(crate) contrast: Vec<f64>,
    pub(crate) range: Range,
}

impl Images {
    /// The contrast, with the last of the [`dimensions`](Self::dimensions) running fastest.
    pub fn values(&self) -> &[f64] {
        &self.contrast
    }

    /// `[wavelengths, rows, columns]`.
    pub fn dimensions(&self) -> [usize; 3] {
        let pixels = self.angles.len();
        [self.wavelengths().count(), pixels, pixels]
    }

    /// The coordinates of the first dimension.
    pub fn wavelengths(&self) -> &Wavelengths {
        &self.provenance.wavelengths
    }

    /// The tilt that each row or column looks at, in radians.
    pub fn angles(&self) -> &[f64] {
        &self.angles
    }

    /// The method that ran, and the tolerance that holds for the square root of the contrast.
    pub fn propagation(&self) -> &Propagation {
        &self.provenance.propagation
    }
}

impl Arrays for Images {
    fn arrays(&self, _: &Control) -> Result<Results<'_>> {
        let results = Results::new(self.provenance.record.clone());
        let results = results.with("contrast", &self.dimensions(), &self.contrast);
        let results = self.wavelengths().add_to(results, 0);
        Ok(results
            .axis("x", 2, &self.angles)
            .axis("y", 1, &self.angles))
    }
}

impl Product for Images {
    fn write_data(&self, path: &Path, file: &mut File, control: &Control) -> Result<()> {
        write_arrays(self, path, file, control)
    }

    fn figure(&self, control: &Control) -> Result<Figure> {
        let shown_range = Range {
            least: self.range.least.max(LOG_DEPTH * self.range.greatest),
            greatest: self.range.greatest,
        };
        let pixels = self.angles.len().pow(2);
        let mut figure = Figure::new().title(&self.provenance.title);
        for index in shown(self.wavelengths().count()) {
            let image = &self.contrast[index * pixels..][..pixels];
            let values = memory::mapped(image, |&contrast| contrast, control)?;
            let colors = log_colors("contrast", shown_range);
            let panel = Panel::new(Axis::angle("θx"), Axis::angle("θy"))
                .equal_aspect()
                .title(self.wavelengths().label(index))
                .map(values, &self.angles, &self.angles, colors);
            figure = figure.panel(panel);
        }
        Ok(figure)
    }
}
