//! The settings and the targets, checked and moved to the middle of the shape, with the error budget.

use std::f64::consts::{PI, TAU};

use arago_nufft::{ChirpZSizes, Nufft};
use arago_quadrature::{ArealRule, Band, Bounds, GridDesign, Point, Shape};

use crate::error::{Error, require};
use crate::optics::{Optics, Phase};
use crate::propagator::Role;
use crate::targets::HeldTargets;
use crate::wide_angle::Period;
use crate::{Grid, Light, Model, Propagator, Screen, Targets, available_memory};

/// The error that rounding leaves, per radian of the largest phase and unit of amplitude.
const PHASE_ROUNDING: f64 = 1.2e-16;
/// The same for the sums and transforms, however small the phases.
const SUM_ROUNDING: f64 = 1.5e-14;

#[derive(Clone, Debug)]
pub(crate) struct Problem<'a> {
    pub settings: Propagator,
    pub optics: Optics,
    /// The screen, about its own middle.
    pub screen: Screen,
    pub screen_bounds: Bounds,
    pub held: HeldTargets<'a>,
    /// The targets' box, from the middle of the screen.
    pub target_bounds: Bounds,
    pub memory_limit: f64,
    /// `Σ|weight|/λz`, roughly: what the field would be if everything were in phase.
    coherent_gain: f64,
    /// A bound on the field, which is far smaller when the shape spans many zones.
    gain: f64,
}

impl<'a> Problem<'a> {
    pub fn new(settings: &Propagator, targets: Targets<'a>) -> Result<Self, Error> {
        settings.cancellation.check()?;
        let optics = Optics::new(settings)?;
        require(
            settings.tolerance > 0.0 && settings.tolerance <= 0.1,
            "tolerance",
            settings.tolerance,
            "above 0 and at most 0.1",
        )?;
        if let Some(illumination) = &settings.illumination {
            require(
                (0.0..1e40).contains(&illumination.bandwidth),
                "bandwidth",
                illumination.bandwidth,
                "finite, and 0 or more",
            )?;
            if settings.role == Role::Occulter && illumination.unobstructed.is_none() {
                return Err(Error::Missing(
                    "an occulter in a custom illumination needs its unobstructed wave",
                ));
            }
        }
        let is_paraxial = settings.model != Model::AngularSpectrum;
        if !is_paraxial && settings.distance.is_none() {
            return Err(Error::Missing(
                "the angular spectrum needs the wavelength and the distance, not only λz",
            ));
        }
        let is_plane = settings.light == Light::plane().tilt(settings.light.tilt)
            || settings.illumination.is_some();
        if !is_paraxial && settings.role == Role::Occulter && !is_plane {
            return Err(Error::Missing(
                "in the angular spectrum an occulter needs a plane wave; for other light, use a wide aperture with the occulter as its hole",
            ));
        }
        let (lambda_z, magnification) =
            (optics.shortest_lambda_z, optics.phase.magnification.abs());
        let (screen, coherent_gain, gain) = match &settings.screen {
            Screen::Shape(shape) => {
                let size = shape.bounds().size();
                let coherent = size.x * size.y / lambda_z;
                // By the edge integral, each Fresnel length of edge adds at most 1/2π to the geometric field.
                let by_edge = (1.0 + shape.perimeter() * (magnification / lambda_z).sqrt() / TAU)
                    / magnification;
                let is_plain = settings.illumination.is_none() && is_paraxial;
                (
                    Screen::Shape(shape.translated(-optics.origin)),
                    coherent,
                    if is_plain {
                        by_edge.min(coherent)
                    } else {
                        coherent
                    },
                )
            }
            Screen::Rule(rule) => {
                let mut total = 0.0;
                rule.for_each(|_, weight| total += weight.abs() / lambda_z);
                (Screen::Rule(rule.translated(-optics.origin)), total, total)
            }
        };
        let (target_bounds, points) = targets.checked(optics.origin)?;
        Ok(Self {
            settings: settings.clone(),
            optics,
            screen_bounds: screen.bounds(),
            screen,
            held: HeldTargets::Borrowed(targets, points),
            target_bounds,
            memory_limit: settings.memory_limit.unwrap_or_else(available_memory) as f64,
            coherent_gain,
            gain,
        })
    }

    pub fn shape(&self) -> Option<&Shape> {
        if let Screen::Shape(shape) = &self.screen {
            Some(shape)
        } else {
            None
        }
    }

    /// The Fresnel number, for an error's message. It takes a walk along the whole edge.
    pub fn fresnel_number(&self) -> f64 {
        self.settings.screen.radius().powi(2) / self.optics.shortest_lambda_z
    }

    pub fn targets(&self) -> Targets<'_> {
        self.held.get()
    }

    pub fn into_owned(self) -> Result<Problem<'static>, Error> {
        Ok(Problem {
            held: self.held.into_owned(),
            settings: self.settings,
            optics: self.optics,
            screen: self.screen,
            screen_bounds: self.screen_bounds,
            target_bounds: self.target_bounds,
            memory_limit: self.memory_limit,
            coherent_gain: self.coherent_gain,
            gain: self.gain,
        })
    }

    pub fn band(&self) -> Band {
        let own = self
            .settings
            .illumination
            .as_ref()
            .map_or(0.0, |illumination| illumination.bandwidth);
        let spread = own + self.optics.beam_bandwidth(self.areal_tolerance());
        if self.is_paraxial() {
            self.optics.band(self.target_bounds, spread)
        } else {
            Period::band(self, spread)
        }
    }

    /// The highest frequency of the field itself, among the targets.
    pub fn field_bandwidth(&self) -> f64 {
        let (
            Phase {
                magnification,
                shift,
                ..
            },
            lambda_z,
        ) = (self.optics.true_phase, self.optics.shortest_lambda_z);
        let largest = |bounds: Bounds| bounds.reach().x.max(bounds.reach().y);
        // A chirp of this rate spreads its local frequency by about this much, down to the tolerance.
        let spread = |rate: f64| (-self.settings.tolerance.ln() * rate.abs() / PI).sqrt();
        let (screen, targets) = (self.screen_bounds, self.target_bounds);
        let diffracted = largest(Bounds {
            min: targets.min - screen.max,
            max: targets.max - screen.min,
        }) / lambda_z
            + spread(lambda_z.recip());
        let q = magnification.hypot(lambda_z * self.optics.gaussian / PI);
        if self.settings.role == Role::Aperture || q == 0.0 {
            return diffracted;
        }
        let (own, rate) = (
            self.settings
                .illumination
                .as_ref()
                .map_or(0.0, |it| it.bandwidth),
            (magnification - 1.0) / (q * lambda_z),
        );
        let free = largest(targets.mapped(rate, shift * (q * lambda_z).recip())) + spread(rate);
        diffracted.max(free + own + self.optics.beam_bandwidth(self.settings.tolerance) / q)
    }

    pub fn is_paraxial(&self) -> bool {
        self.settings.model != Model::AngularSpectrum
    }

    /// The relative error that a stage may have, if it takes `share` of the tolerance and `gain` multiplies it.
    /// A faint field keeps its digits too, since the gain counts as 1 at least.
    fn allowance(&self, share: f64, gain: f64) -> f64 {
        (share * self.settings.tolerance / gain.max(1.0)).max(1e-17)
    }

    /// Quadrature errors need not cancel between zones, as the field does.
    pub fn areal_tolerance(&self) -> f64 {
        self.allowance(0.25, self.coherent_gain)
    }

    /// A filter's or a kernel's error is a smooth factor on the integrand, so it cancels as the field does.
    fn grid_tolerance(&self) -> f64 {
        self.allowance(0.25, self.gain)
    }

    pub fn nufft(&self) -> Nufft {
        Nufft::new(self.transform_tolerance()).memory_limit(u64::MAX)
    }

    pub fn transform_tolerance(&self) -> f64 {
        self.allowance(0.65, self.gain).max(Nufft::MIN_TOLERANCE)
    }

    pub fn grid_design(&self, shape: &Shape) -> Result<GridDesign, Error> {
        // A grid that reaches further makes the field's fine grid denser, and each scattered target about this much dearer.
        let scattered = if let Targets::Points(points) = self.targets() {
            points.len() as f64
        } else {
            0.0
        };
        let design = GridDesign::new(shape, &self.band(), self.grid_tolerance(), 5e-9 * scattered)?;
        let (Targets::Grid(grid), true) = (self.targets(), self.is_paraxial()) else {
            return Ok(design);
        };
        // Nodes a little closer together can make the sum an FFT, at the shortest wavelength.
        let sizes = self.chirp_z_sizes(&design, &grid);
        let spacing = |axis: usize| {
            let (own, length) = (
                design.axes[axis].spacing,
                self.optics.shortest_lambda_z / grid.pitch,
            );
            sizes[axis]
                .quick_period()
                .map(|period| length / period)
                .filter(|&it| it > 0.85 * own)
                .unwrap_or(own)
        };
        Ok(design.refined([spacing(0), spacing(1)]))
    }

    /// The transform from a grid rule to a grid of targets, at the shortest wavelength.
    pub fn chirp_z_sizes(&self, design: &GridDesign, grid: &Grid) -> [ChirpZSizes; 2] {
        let step =
            |axis: usize| -design.axes[axis].spacing * grid.pitch / self.optics.shortest_lambda_z;
        [0, 1].map(|axis| ChirpZSizes::new(design.axes[axis].count, step(axis), grid.counts[axis]))
    }

    pub fn areal_rule(&self) -> Result<ArealRule, Error> {
        Ok(match (&self.screen, self.settings.node_counts) {
            (Screen::Rule(rule), _) => rule.clone(),
            (Screen::Shape(shape), Some([along, radial])) => {
                ArealRule::with_counts(shape, along, radial)?
            }
            (Screen::Shape(shape), None) => {
                ArealRule::new(shape, &self.band(), self.areal_tolerance())?
            }
        })
    }

    /// The targets' box as an edge integral sees it: the plane wave's targets that the light maps them to.
    pub fn plane_wave_targets(&self) -> Bounds {
        let Phase {
            magnification,
            shift,
            ..
        } = self.optics.phase;
        self.target_bounds
            .mapped(magnification.recip(), -shift * magnification.recip())
    }

    /// The error that rounding alone may leave in a field from a transform or a direct sum.
    pub fn rounding_floor(&self) -> f64 {
        let Phase {
            magnification,
            shift,
            piston,
        } = self.optics.phase;
        let (radius, target) = (
            self.screen_bounds.reach().norm(),
            self.target_bounds.reach().norm(),
        );
        let largest = magnification.abs() * radius * radius
            + 2.0 * radius * (target + shift.norm())
            + target * target
            + piston.abs();
        if !self.is_paraxial() {
            // A slanted path is longer than the distance by less than its sideways step.
            let light = (magnification - 1.0).abs() * radius * radius
                + 2.0 * radius * shift.norm()
                + piston.abs();
            let largest = largest.min(light + 2.0 * (radius + target) * self.optics.distance);
            let amplitude = if magnification == 1.0 {
                2.0
            } else {
                self.gain.max(1.0)
            };
            return (2.0 * PHASE_ROUNDING * PI * largest / self.optics.shortest_lambda_z
                + SUM_ROUNDING)
                * amplitude;
        }
        // Few shapes come near the bound on the field, but then few errors are in phase with it.
        let amplitude = self.gain.min((self.gain / magnification.abs()).sqrt());
        let own = PHASE_ROUNDING * PI * largest / self.optics.shortest_lambda_z * amplitude
            + SUM_ROUNDING * self.gain;
        own + if self.settings.role == Role::Occulter {
            self.free_wave_floor(&self.optics.true_phase)
        } else {
            0.0
        }
    }

    /// The rounding error of the unobstructed wave, which grows without bound toward a focus.
    pub fn free_wave_floor(&self, phase: &Phase) -> f64 {
        let q = phase
            .magnification
            .hypot(self.optics.shortest_lambda_z * self.optics.gaussian / PI);
        let (target, shift) = (self.target_bounds.reach().norm(), phase.shift.norm());
        let largest = ((phase.magnification - 1.0).abs() * target * target
            + shift * (2.0 * target + shift))
            / q
            + phase.piston.abs();
        // The magnification is itself a rounded difference.
        let largest = largest + (phase.magnification - 1.0).abs() * ((target + shift) / q).powi(2);
        if q == 0.0 {
            0.0
        } else {
            4.0 * PHASE_ROUNDING * (1.0 + PI * largest / self.optics.shortest_lambda_z) / q
        }
    }

    /// The same for an edge integral, whose phases are those of a plane wave at λz/M.
    pub fn edge_floor(&self) -> f64 {
        let magnification = self.optics.phase.magnification.abs();
        let farthest = self.screen_bounds.reach().norm() + self.plane_wave_targets().reach().norm();
        // A phase error is weighed by the angle that the edge subtends.
        let angle = (self.shape().map_or(0.0, Shape::perimeter) / (TAU * farthest)).min(1.0);
        let phase = PI * farthest * farthest * magnification / self.optics.shortest_lambda_z;
        PHASE_ROUNDING * phase * angle / magnification
            + self.free_wave_floor(&self.optics.phase) * (self.gain * magnification).min(1.0)
    }

    /// Reports that `share` of one field is done.
    pub fn advance(&self, share: f64) {
        self.settings
            .progress
            .iter()
            .for_each(|progress| (progress.0)(share));
    }

    /// The caller's illumination at `x` from the middle.
    pub fn custom_factor(&self, lambda_z: f64) -> Option<impl Fn(Point) -> num_complex::Complex64> {
        let (origin, wavelength) = (self.optics.origin, lambda_z / self.optics.distance);
        self.settings
            .illumination
            .as_ref()
            .map(move |illumination| move |x: Point| (illumination.factor)(x + origin, wavelength))
    }
}
