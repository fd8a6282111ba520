//! The result of `shape`.

use std::fs::File;
use std::path::Path;

use arago_formats::{OutlineFormat, write_outline_cancellable};
use arago_fresnel::{Point, Shape};
use arago_plot::{Axis, Figure, Panel};

use super::product::{Product, unknown_format};
use crate::control::Control;
use crate::error::Result;

/// How far an exported polygon may stray from a curve by default, over the shape's size.
const EXPORT_DEVIATION: f64 = 1e-8;
/// The same for a picture: a small part of a pixel.
const PICTURE_DEVIATION: f64 = 5e-5;

/// A shape as the light sees it in one trial, from [`Setup::shape`](crate::Setup::shape).
///
/// Its files and its picture show polygons. Those cut off a fractal at level 7.
#[derive(Clone, Debug)]
pub struct Outline {
    pub(crate) shape: Shape,
    pub(crate) name: String,
    /// In metres, if the caller gave it.
    pub(crate) deviation: Option<f64>,
}

impl Outline {
    /// The exact shape, in metres. It knows its area, its radius and its loops.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The diagonal of the shape's box.
    fn size(&self, control: &Control) -> Result<f64> {
        let bounds = self.shape.bounds_cancellable(control.cancellation())?;
        Ok(bounds.size().norm())
    }

    fn polygons(&self, deviation: f64, control: &Control) -> Result<Vec<Vec<[f64; 2]>>> {
        let cancellation = control.cancellation();
        let polygons = self
            .shape
            .polygons_within_cancellable(deviation, cancellation)?;
        let as_pairs = |vertices: Vec<Point>| vertices.into_iter().map(Point::into).collect();
        Ok(polygons.into_iter().map(as_pairs).collect())
    }
}

impl Product for Outline {
    fn data_extensions() -> Vec<&'static str> {
        OutlineFormat::extensions().collect()
    }

    fn write_data(&self, path: &Path, file: &mut File, control: &Control) -> Result<()> {
        let format = OutlineFormat::from_path(path).ok_or_else(unknown_format)?;
        let deviation = self
            .deviation
            .unwrap_or(EXPORT_DEVIATION * self.size(control)?);
        let polygons = self.polygons(deviation, control)?;
        write_outline_cancellable(&polygons, &self.name, format, file, control.cancellation())?;
        Ok(())
    }

    fn figure(&self, control: &Control) -> Result<Figure> {
        let polygons = self.polygons(PICTURE_DEVIATION * self.size(control)?, control)?;
        let first_color = 0;
        let panel = Panel::new(Axis::length("x"), Axis::length("y"))
            .equal_aspect()
            .region(&polygons, first_color);
        Ok(Figure::new().title(&self.name).panel(panel))
    }
}
