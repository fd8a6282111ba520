//! From the SHAPE argument to a shape.

use std::path::Path;

use arago_formats::{Geometry, ReadOptions, read_shape};
use arago_fresnel::{Point, Shape, Starshade};

use crate::args::ReadingArgs;
use crate::builtin::{BUILTINS, Builtin};
use crate::failure::{Failure, Result, suggestion};
use crate::report::{Report, Stage};

/// A shape, and what its source says about it.
pub struct Subject {
    pub shape: Shape,
    /// A short name, for the title of a picture.
    pub name: String,
    /// How the argument was understood.
    pub description: String,
    pub is_starshade: bool,
    pub distance: Option<f64>,
}

impl Subject {
    /// Builds or reads `spec`. A relative path starts from `folder`.
    pub fn load(spec: &str, folder: &Path, reading: &ReadingArgs, report: &mut Report) -> Result<Self> {
        let Some((builtin, keys)) = Builtin::find(spec) else { return Self::read(&folder.join(spec), reading, report) };
        if reading.unit.is_some() {
            report.warn("--unit applies to files; a built-in shape takes units in its keys, as in disc:radius=2mm");
        }
        let (shape, description) = builtin.build(keys, reading).map_err(|failure| failure.about(builtin.name))?;
        let is_starshade = shape.petal_count().is_some();
        Ok(Self { shape, name: builtin.name.to_owned(), description, is_starshade, distance: None })
    }

    fn read(path: &Path, reading: &ReadingArgs, report: &mut Report) -> Result<Self> {
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        let stem = name.split(':').next().unwrap_or_default();
        if !path.exists() && !stem.contains('.') {
            let advice = suggestion(stem, BUILTINS.iter().map(|builtin| builtin.name));
            return Err(Failure::input(format!(
                "'{}' is neither a file nor a built-in shape; {advice}",
                path.display()
            )));
        }
        let options = reading.unit.into_iter().fold(ReadOptions::default(), ReadOptions::unit);
        let options = reading.petals.into_iter().fold(options, ReadOptions::petals);
        report.enter(Stage::Read);
        let file = read_shape(path, &options)?;
        report.enter(Stage::Rule);
        file.warnings.iter().for_each(|warning| report.warn(warning));

        let shape = match file.geometry {
            Geometry::Outline(_) if reading.no_disc => {
                return Err(Failure::input("--no-disc is for profiles, and needs --petals"));
            }
            Geometry::Outline(loops) => Shape::polygons(loops),
            Geometry::Profile { radii, values, inner, outer } => {
                let shade = Starshade::sampled(radii, values).inner_radius(inner).radius(outer);
                let shade = reading.petals.into_iter().fold(shade, Starshade::petals);
                if reading.no_disc { shade.without_disc() } else { shade }.build()
            }
        };
        let shape = shape.map_err(|error| Failure::from(error).about(path.display()))?;
        let description = format!("{name}: {}", file.description);
        Ok(Self { shape, name, description, is_starshade: file.is_starshade, distance: file.distance })
    }

    /// The greatest distance from the axis, or from the shape's own middle if the axis misses its box.
    pub fn radius(&self) -> f64 {
        let (center, half) = (self.shape.bounds().center(), self.shape.bounds().size() * 0.5);
        let is_on_axis = center.x.abs() <= half.x && center.y.abs() <= half.y;
        self.shape.translated(if is_on_axis { Point::ZERO } else { -center }).radius()
    }
}
