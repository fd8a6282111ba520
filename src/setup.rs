//! The flags that all commands share, resolved once into a typed request.

use std::path::{Path, PathBuf};

use arago_formats::{Results, format_length};
use arago_fresnel::{Grid, Light, Plan, Propagator, Targets, Warning};
use arago_study::{Draw, Realization};
use serde_json::{Value, json};

use crate::args::{CommonArgs, GridArgs, METHODS, MODELS, OpticsArgs, TrialArgs, named};
use crate::failure::{Failure, Result};
use crate::progress::Progress;
use crate::report::{Report, Stage};
use crate::subject::{Loader, Subject};

/// A bare wavelength of this many metres or more was probably meant in nanometres or microns.
const SUSPICIOUS_WAVELENGTH: f64 = 0.1;

pub struct Setup {
    pub subject: Subject,
    /// The shape in the trial that was asked for.
    pub shade: Realization,
    draw: Draw,
    /// The scenes and the other files that the shape came from.
    scenes: Vec<Value>,
    pub files: Vec<PathBuf>,
    pub optics: OpticsArgs,
    pub is_occulter: bool,
    /// The products λz instead, if there is no distance.
    pub wavelengths: Vec<f64>,
    pub distance: Option<f64>,
}

impl Setup {
    pub fn new(args: &CommonArgs, trial: &TrialArgs, report: &mut Report) -> Result<Self> {
        let mut loader = Loader::new(report);
        let subject = loader.load(&args.shape.shape, Path::new(""), &args.shape.reading)?;
        let Loader { scenes, files, .. } = loader;
        let shade = if trial.is_unperturbed {
            subject.scene.unperturbed()
        } else {
            subject.realize(trial, report)?
        };
        let optics = args.optics.clone();
        let (wavelengths, distance) = match (
            &optics.lambda_z,
            &optics.wavelength,
            optics.distance.or(subject.distance),
        ) {
            (Some(products), _, _) => (products.values.clone(), None),
            (None, Some(wavelengths), Some(distance)) => {
                (wavelengths.values.clone(), Some(distance))
            }
            (None, Some(_), None) => {
                return Err(Failure::input("give --distance too, such as --distance 2m"));
            }
            (None, None, Some(_)) => {
                return Err(Failure::input(
                    "give --wavelength, such as --wavelength 500nm",
                ));
            }
            (None, None, None) => {
                return Err(Failure::input(
                    "give --wavelength and --distance, or their product as --lambda-z",
                ));
            }
        };
        if distance.is_none()
            && (optics.tilt.is_some() || optics.source_distance.or(optics.focal_length).is_some())
        {
            return Err(Failure::input(
                "--tilt, --source-distance and --focal-length need --wavelength and --distance, not --lambda-z",
            ));
        }
        if optics
            .wavelength
            .as_ref()
            .is_some_and(|given| given.is_bare && given.values[0] >= SUSPICIOUS_WAVELENGTH)
        {
            let first = wavelengths[0];
            report.warn(format!(
                "--wavelength {first} was read as {first} metres; add a unit, as in {first}nm or {first}um"
            ));
        }
        let is_occulter = optics.occulter || (subject.is_starshade && !optics.aperture);
        Ok(Self {
            subject,
            shade,
            draw: trial.draw(),
            scenes,
            files,
            optics,
            is_occulter,
            wavelengths,
            distance,
        })
    }

    /// The distance, for a command that cannot do with λz alone.
    pub fn required_distance(&self, command: &str) -> Result<f64> {
        self.distance.ok_or_else(|| {
            Failure::input(format!(
                "{command} needs --wavelength and --distance, not --lambda-z"
            ))
        })
    }

    pub fn tolerance(&self) -> f64 {
        self.optics.tol.unwrap_or(1e-8)
    }

    pub fn shortest_wavelength(&self) -> f64 {
        self.wavelengths.iter().copied().fold(f64::MAX, f64::min)
    }

    pub fn light(&self) -> Light {
        let light = Light::plane().tilt(self.optics.tilt.unwrap_or_default());
        let light = self
            .optics
            .source_distance
            .into_iter()
            .fold(light, Light::source_distance);
        let light = self
            .optics
            .focal_length
            .into_iter()
            .fold(light, Light::focal_length);
        self.optics
            .beam_waist
            .into_iter()
            .fold(light, Light::beam_waist)
    }

    pub fn propagator(&self) -> Propagator {
        let (optics, shape) = (&self.optics, self.subject.shape());
        let propagator = if self.is_occulter {
            Propagator::occulter(shape)
        } else {
            Propagator::aperture(shape)
        };
        let propagator = self.distance.into_iter().fold(
            propagator.lambda_z(self.shortest_wavelength()),
            Propagator::distance,
        );
        let propagator = optics
            .nodes
            .into_iter()
            .fold(propagator, |it, [along, radial]| {
                it.node_counts(along, radial)
            });
        let propagator = optics
            .max_memory
            .into_iter()
            .fold(propagator, Propagator::memory_limit);
        let propagator = optics
            .max_hours
            .into_iter()
            .fold(propagator, |it, hours| it.time_limit(3600.0 * hours));
        let (model, method) = (
            optics.model.unwrap_or_default(),
            optics.method.unwrap_or_default(),
        );
        propagator
            .tolerance(self.tolerance())
            .light(self.light())
            .model(model)
            .method(method)
    }

    /// The propagator, with a progress bar for the fields at all wavelengths and what perturbations add to them.
    pub fn propagator_with_progress(&self) -> (Propagator, Progress) {
        let passes = 1
            + usize::from(!self.subject.scene.perturbations().is_empty())
            + usize::from(!self.shade.is_flat());
        let progress = Progress::new(passes * self.wavelengths.len());
        (self.propagator().on_progress(progress.advancer()), progress)
    }

    /// The grid that the flags ask for. With no size given it frames the shadow, wherever that falls.
    pub fn grid(&self, args: &GridArgs, default_side: usize) -> Result<Grid> {
        let [columns, rows] = args.grid.unwrap_or([default_side; 2]);
        let grid = match (args.half_width, args.pitch) {
            (Some(half_width), _) => Grid::new(columns, rows).half_width(half_width),
            (_, Some(pitch)) => Grid::new(columns, rows).pitch(pitch),
            _ => self.propagator().framing(
                columns,
                rows,
                self.wavelengths.iter().copied().fold(0.0, f64::max),
            )?,
        };
        Ok(args.center.into_iter().fold(grid, Grid::center))
    }

    /// Plans, and passes on the plan's warnings before the work starts.
    pub fn plan<'a>(
        &self,
        propagator: Propagator,
        targets: Targets<'a>,
        report: &mut Report,
    ) -> Result<Plan<'a>> {
        let plan = propagator.plan(targets)?;
        for warning in plan.warnings() {
            report.warn(match warning {
                Warning::NotParaxial { .. } => {
                    format!("{warning}; --model angular-spectrum does without it")
                }
                Warning::CoarseGrid { .. } => {
                    format!("{warning}. Raise --grid, or lower --half-width")
                }
                Warning::NearEdge { .. } => format!("{warning}; --method nsli is accurate there"),
                _ => warning.to_string(),
            });
        }
        report.enter(Stage::Propagate);
        Ok(plan)
    }

    pub fn lambda_z(&self) -> Vec<f64> {
        self.wavelengths
            .iter()
            .map(|wavelength| wavelength * self.distance.unwrap_or(1.0))
            .collect()
    }

    /// How wavelength number `index` is labelled.
    pub fn label(&self, index: usize) -> String {
        match self.distance {
            Some(_) => format!("λ = {}", format_length(self.wavelengths[index])),
            None => format!("λz = {} m²", self.wavelengths[index]),
        }
    }

    pub fn title(&self) -> String {
        let role = format!(
            "{} {}",
            self.subject.name,
            if self.is_occulter {
                "occulter"
            } else {
                "aperture"
            }
        );
        self.distance.map_or(role.clone(), |distance| {
            format!("{role}, z = {}", format_length(distance))
        })
    }

    /// Everything that the numbers depend on, in metres and radians. Threads and times are not among them.
    pub fn settings(&self, command: &str) -> Value {
        let optics = &self.optics;
        let (seed, trial) = if let Draw::Trial { seed, trial } = self.draw {
            Some((seed, trial))
        } else {
            None
        }
        .unzip();
        json!({
            "program": concat!("arago ", env!("CARGO_PKG_VERSION")),
            "command": command,
            "shape": self.subject.description,
            "scenes": self.scenes,
            "seed": seed,
            "trial": trial,
            "role": if self.is_occulter { "occulter" } else { "aperture" },
            "distance": self.distance,
            "tol": self.tolerance(),
            "model": named(&MODELS, optics.model.unwrap_or_default()).0,
            "method": named(&METHODS, optics.method.unwrap_or_default()).0,
            "nodes": optics.nodes,
            "source_distance": optics.source_distance,
            "tilt": optics.tilt.map(<[f64; 2]>::from),
            "beam_waist": optics.beam_waist,
            "focal_length": optics.focal_length,
        })
    }

    /// Adds the wavelengths, as the coordinates of one dimension of `results`.
    pub fn with_wavelengths<'a>(&'a self, results: Results<'a>, dimension: usize) -> Results<'a> {
        let results = results.axis("lambda_z", dimension, self.lambda_z());
        if self.distance.is_some() {
            results.axis("wavelength", dimension, &self.wavelengths)
        } else {
            results
        }
    }

    /// The lines of the report that say what was computed, and how.
    pub fn describe(&self, plan: &Plan, report: &mut Report) {
        let role = if self.is_occulter {
            "occulter"
        } else {
            "aperture"
        };
        report.line("shape", format!("{} ({role})", self.subject.description));
        report
            .set("shape", &*self.subject.description)
            .set("role", role);

        let (count, last) = (self.wavelengths.len(), self.wavelengths.len() - 1);
        let light = if count == 1 {
            self.label(0)
        } else {
            format!(
                "{count} wavelengths, {} to {}",
                self.label(0),
                self.label(last)
            )
        };
        report.line(
            "light",
            self.distance.map_or(light.clone(), |distance| {
                format!("{light}, z = {}", format_length(distance))
            }),
        );

        let fresnel_number = self.subject.radius().powi(2)
            / (self.shortest_wavelength() * self.distance.unwrap_or(1.0));
        report
            .line("Fresnel number", crate::report::number(fresnel_number))
            .set("fresnel_number", fresnel_number);

        let (choice, nodes) = (plan.choice(), plan.node_count());
        let (name, _, meaning) = named(&METHODS, choice.method);
        let pieces = if choice.pieces > 1 {
            format!(", in {} pieces", choice.pieces)
        } else {
            String::new()
        };
        report
            .line("method", format!("{name}: {meaning}{pieces}"))
            .set("method", name)
            .set("pieces", choice.pieces);
        report.line("nodes", nodes).set("nodes", nodes);
        let reached = self.tolerance().max(choice.rounding_floor);
        report
            .line("tolerance", format!("{reached:.1e}"))
            .set("tolerance", reached);
    }
}
