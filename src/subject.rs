//! From the SHAPE argument to a shape.

use std::path::{Path, PathBuf};

use arago_drawing::{DrawingOptions, read_drawing};
use arago_formats::{Geometry, PointsFile, ReadOptions, Unit, read_shape};
use arago_fresnel::{Point, Shape, Starshade};
use arago_study::{Draw, Realization, Scene};
use serde_json::Value;

use crate::args::{ReadingArgs, ShapeArgs, TrialArgs};
use crate::builtin::{BUILTINS, Builtin};
use crate::failure::{Failure, Result, suggestion};
use crate::report::{Report, Stage};
use crate::scene;

/// Scenes may name scenes this deep, which also ends one that names itself.
const MOST_DEPTH: usize = 8;
const MOST_SHAPES: usize = 100_000;

/// A shape with any perturbations, and what its source says about it.
pub struct Subject {
    pub scene: Scene,
    /// A short name, for the title of a picture.
    pub name: String,
    /// How the argument was understood.
    pub description: String,
    pub is_starshade: bool,
    pub distance: Option<f64>,
}

/// Builds and reads shapes, and remembers what went into them.
pub struct Loader<'a> {
    report: &'a mut Report,
    depth: usize,
    count: usize,
    pub scenes: Vec<Value>,
    pub files: Vec<PathBuf>,
}

impl<'a> Loader<'a> {
    pub fn new(report: &'a mut Report) -> Self {
        Self {
            report,
            depth: 0,
            count: 0,
            scenes: Vec::new(),
            files: Vec::new(),
        }
    }

    /// Builds or reads `spec`. A relative path starts from `folder`.
    pub fn load(&mut self, spec: &str, folder: &Path, reading: &ReadingArgs) -> Result<Subject> {
        self.count += 1;
        if self.depth == MOST_DEPTH || self.count > MOST_SHAPES {
            return Err(Failure::input(format!(
                "scenes may nest {MOST_DEPTH} deep and name {MOST_SHAPES} shapes in all; does one name itself?"
            )));
        }
        let path = folder.join(spec);
        match Builtin::find(spec) {
            Some((builtin, keys)) => self.build(builtin, keys, reading),
            None if scene::is_scene(&path) => {
                self.depth += 1;
                scene::load(&path, reading, self).inspect(|_| self.depth -= 1)
            }
            None => self.read(&path, reading),
        }
    }

    fn build(&mut self, builtin: &Builtin, keys: &str, reading: &ReadingArgs) -> Result<Subject> {
        if reading.unit.is_some() {
            self.report
                .warn("--unit applies to files; a built-in shape takes units in its keys, as in disc:radius=2mm");
        }
        if !reading.layer.is_empty() {
            return Err(Failure::input("--layer is for DXF drawings").about(builtin.name));
        }
        let (shape, description) = builtin
            .build(keys, reading)
            .map_err(|failure| failure.about(builtin.name))?;
        let is_starshade = shape.petal_count().is_some();
        Ok(Subject {
            scene: Scene::new(&shape),
            name: builtin.name.to_owned(),
            description,
            is_starshade,
            distance: None,
        })
    }

    fn read(&mut self, path: &Path, reading: &ReadingArgs) -> Result<Subject> {
        let name = path
            .file_name()
            .unwrap_or(path.as_os_str())
            .to_string_lossy()
            .into_owned();
        let stem = name.split(':').next().unwrap_or_default();
        if (!path.exists() || path.is_dir()) && !stem.contains('.') {
            let advice = suggestion(stem, BUILTINS.iter().map(|builtin| builtin.name));
            return Err(Failure::input(format!(
                "'{}' is neither a file nor a built-in shape; {advice}",
                path.display()
            )));
        }
        if path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("dxf"))
        {
            return self.read_drawing(path, name, reading);
        }
        if !reading.layer.is_empty() {
            return Err(Failure::input("--layer is for DXF drawings").about(path.display()));
        }
        let options = reading
            .unit
            .into_iter()
            .fold(ReadOptions::default(), ReadOptions::unit);
        let options = reading
            .petals
            .into_iter()
            .fold(options, ReadOptions::petals);
        let options = reading.dataset.iter().fold(options, ReadOptions::dataset);
        self.report.enter(Stage::Read);
        let file = read_shape(path, &options)?;
        self.report.enter(Stage::Rule);
        file.warnings
            .iter()
            .for_each(|warning| self.report.warn(warning));
        self.files.push(path.to_owned());

        let shape = match file.geometry {
            Geometry::Outline(_) if reading.no_disc => {
                return Err(Failure::input(
                    "--no-disc is for profiles, and needs --petals",
                ));
            }
            Geometry::Outline(loops) => Shape::polygons(loops),
            Geometry::Profile {
                radii,
                values,
                inner,
                outer,
            } => {
                let shade = Starshade::sampled(radii, values)
                    .inner_radius(inner)
                    .radius(outer);
                let shade = reading.petals.into_iter().fold(shade, Starshade::petals);
                if reading.no_disc {
                    shade.without_disc()
                } else {
                    shade
                }
                .build()
            }
        };
        let scene = Scene::new(&shape.map_err(|error| Failure::from(error).about(path.display()))?);
        let description = format!("{name}: {}", file.description);
        Ok(Subject {
            scene,
            name,
            description,
            is_starshade: file.is_starshade,
            distance: file.distance,
        })
    }

    fn read_drawing(
        &mut self,
        path: &Path,
        name: String,
        reading: &ReadingArgs,
    ) -> Result<Subject> {
        if reading.petals.is_some() || reading.no_disc || reading.dataset.is_some() {
            return Err(Failure::input(
                "--petals, --no-disc and --dataset do not apply to a drawing",
            )
            .about(path.display()));
        }
        let options = reading
            .unit
            .map(Unit::metres)
            .into_iter()
            .fold(DrawingOptions::default(), DrawingOptions::unit);
        self.report.enter(Stage::Read);
        let drawing = read_drawing(
            path,
            &reading.layer.iter().fold(options, DrawingOptions::layer),
        )
        .map_err(Failure::input)?;
        self.report.enter(Stage::Rule);
        drawing
            .warnings
            .iter()
            .for_each(|warning| self.report.warn(warning));
        self.files.push(path.to_owned());
        let description = format!("{name}: {}", drawing.description);
        Ok(Subject {
            scene: Scene::new(&drawing.shape),
            name,
            description,
            is_starshade: false,
            distance: None,
        })
    }
}

/// Reads targets or tilts. `flag` picks their array, and so does `--dataset` beside a built-in shape.
pub fn read_table(
    read: impl Fn(&ReadOptions) -> std::result::Result<PointsFile, arago_formats::Error>,
    (flag, dataset): (&str, &Option<String>),
    shape: &ShapeArgs,
    report: &mut Report,
) -> Result<PointsFile> {
    let spare = shape
        .reading
        .dataset
        .as_ref()
        .filter(|_| Builtin::find(&shape.shape).is_some());
    report.enter(Stage::Read);
    let file = read(
        &dataset
            .as_ref()
            .or(spare)
            .into_iter()
            .fold(ReadOptions::default(), ReadOptions::dataset),
    )
    .map_err(Failure::from);
    let file = file.map_err(|failure| Failure {
        message: failure.message.replace("--dataset", flag),
        ..failure
    })?;
    report.enter(Stage::Rule);
    file.warnings
        .iter()
        .for_each(|warning| report.warn(warning));
    Ok(file)
}

impl Subject {
    /// The shape with no perturbation.
    pub fn shape(&self) -> &Shape {
        self.scene.nominal()
    }

    /// The greatest distance from the axis, or from the shape's own middle if the axis misses its box.
    pub fn radius(&self) -> f64 {
        let (center, half) = (
            self.shape().bounds().center(),
            self.shape().bounds().size() * 0.5,
        );
        let is_on_axis = center.x.abs() <= half.x && center.y.abs() <= half.y;
        self.shape()
            .translated(if is_on_axis { Point::ZERO } else { -center })
            .radius()
    }

    /// The shape in the trial that the flags ask for.
    pub fn realize(&self, args: &TrialArgs, report: &mut Report) -> Result<Realization> {
        let is_random = self
            .scene
            .perturbations()
            .iter()
            .any(|perturbation| perturbation.is_random());
        let draw = args.draw();
        match draw {
            Draw::Mean if is_random => report
                .warn("random quantities take their means; --seed S --trial K shows one trial"),
            Draw::Trial { .. } if !is_random => {
                report.warn("nothing in this shape is random, so --seed and --trial change nothing")
            }
            Draw::Trial { seed, trial } => {
                _ = report.line("trial", format!("{trial} of seed {seed}"))
            }
            Draw::Mean => {}
        }
        Ok(self.scene.realize(draw)?)
    }
}
