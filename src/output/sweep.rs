//! The result of `sweep`.

use std::fs::File;
use std::path::Path;

use arago_formats::Results;
use arago_plot::{Axis, Figure, Panel};

use super::pictures::{curve, log_colors};
use super::product::{Arrays, Product, Propagation, Provenance, write_arrays};
use super::wavelengths::Wavelengths;
use crate::control::Control;
use crate::error::Result;
use crate::extremes::Range;
use crate::memory;

const LABEL: &str = "greatest intensity |u|² on the ring";

/// The greatest intensity `|u|²` on each ring about the axis, at each wavelength, from
/// [`Setup::sweep`](crate::Setup::sweep).
#[derive(Clone, Debug)]
pub struct Sweep {
    pub(crate) provenance: Provenance,
    pub(crate) radii: Vec<f64>,
    pub(crate) intensity: Vec<f64>,
    pub(crate) range: Range,
}

impl Sweep {
    /// The intensities, with the last of the [`dimensions`](Self::dimensions) running fastest.
    pub fn values(&self) -> &[f64] {
        &self.intensity
    }

    /// `[wavelengths, rings]`.
    pub fn dimensions(&self) -> [usize; 2] {
        [self.wavelengths().count(), self.radii.len()]
    }

    /// The coordinates of the first dimension.
    pub fn wavelengths(&self) -> &Wavelengths {
        &self.provenance.wavelengths
    }

    /// The radius of each ring, in metres.
    pub fn radii(&self) -> &[f64] {
        &self.radii
    }

    /// The method that ran, and the tolerance that holds for the field.
    pub fn propagation(&self) -> &Propagation {
        &self.provenance.propagation
    }

    /// The indices of the distinct wavelengths, from the shortest, since a map needs sorted axes.
    fn ascending_wavelengths(&self) -> Vec<usize> {
        let given = self.wavelengths().as_given();
        let mut indices: Vec<usize> = (0..given.len()).collect();
        indices.sort_by(|&one, &other| given[one].total_cmp(&given[other]));
        indices.dedup_by_key(|index| given[*index]);
        indices
    }

    fn curve_panel(&self) -> Result<Panel> {
        let panel = Panel::new(Axis::length("radius"), Axis::new(LABEL).log());
        let panel = panel.title(self.wavelengths().label(0));
        Ok(panel.curve(curve(&self.radii, &self.intensity)?))
    }

    /// The wavelengths with these indices run across the map, and the radius runs up.
    fn map_panel(&self, indices: &[usize], control: &Control) -> Result<Panel> {
        let rings = self.radii.len();
        let mut values = memory::with_room(rings * indices.len())?;
        for ring in 0..rings {
            control.check()?;
            values.extend(
                indices
                    .iter()
                    .map(|index| self.intensity[index * rings + ring]),
            );
        }

        let given = self.wavelengths().as_given();
        let across: Vec<f64> = indices.iter().map(|&index| given[index]).collect();
        let axis = match self.wavelengths().metres() {
            Some(_) => Axis::length("wavelength"),
            None => Axis::new("λz (m²)"),
        };
        let panel = Panel::new(axis, Axis::length("radius"));
        Ok(panel.map(values, &across, &self.radii, log_colors(LABEL, self.range)))
    }
}

impl Arrays for Sweep {
    fn arrays(&self, _: &Control) -> Result<Results<'_>> {
        let results = Results::new(self.provenance.record.clone());
        let results = results.with("intensity", &self.dimensions(), &self.intensity);
        let results = self.wavelengths().add_to(results, 0);
        Ok(results.axis("radius", 1, &self.radii))
    }
}

impl Product for Sweep {
    fn write_data(&self, path: &Path, file: &mut File, control: &Control) -> Result<()> {
        write_arrays(self, path, file, control)
    }

    /// The map over wavelength and radius, or a curve if there is one wavelength.
    fn figure(&self, control: &Control) -> Result<Figure> {
        let panel = match &self.ascending_wavelengths()[..] {
            [_] => self.curve_panel()?,
            indices => self.map_panel(indices, control)?,
        };
        Ok(Figure::new().title(&self.provenance.title).panel(panel))
    }
}
