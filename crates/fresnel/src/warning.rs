//! What the user of a field should know about it.

use std::f64::consts::FRAC_PI_4;
use std::fmt;

use arago_quadrature::Bounds;

use crate::problem::Problem;
use crate::propagator::Role;
use crate::{Choice, Model, Targets};

/// A reason to doubt a field, or its picture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Rounding may exceed the tolerance.
    #[non_exhaustive]
    ToleranceOutOfReach {
        /// The tolerance that holds instead.
        reached: f64,
    },
    /// The condition `r⁴ ≪ λz³` fails for the farthest pair of a point of the shape and a target.
    #[non_exhaustive]
    NotParaxial {
        /// The first term that the Fresnel approximation drops, `πr⁴/4λz³`, in radians.
        phase_error: f64,
    },
    /// The Fraunhofer model is used too near the shape.
    #[non_exhaustive]
    NotFarField {
        /// The term that it drops, `π|x|²/λz`, in radians.
        phase_error: f64,
    },
    /// The grid has fewer than two targets on the finest fringe. Each value is right, but a picture aliases.
    #[non_exhaustive]
    CoarseGrid {
        /// The pitch that would show every fringe.
        needed_pitch: f64,
    },
    /// A singular edge integral cannot keep the tolerance at some targets.
    #[non_exhaustive]
    NearEdge {
        /// How many.
        targets: usize,
    },
    /// An occulter is seen at a focus, where the unobstructed light is a spike of no width.
    SpikeLeftOut,
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ToleranceOutOfReach { reached } => {
                write!(formatter, "rounding puts the tolerance out of reach here; the field is good to {reached:.1e}")
            }
            Self::NotParaxial { phase_error } => write!(
                formatter,
                "the Fresnel approximation fails here: it needs r⁴ ≪ λz³, and drops a phase of {phase_error:.1e} rad"
            ),
            Self::NotFarField { phase_error } => {
                write!(formatter, "this is not the far field: the Fraunhofer model drops a phase of {phase_error:.1e} rad")
            }
            Self::CoarseGrid { needed_pitch } => write!(
                formatter,
                "the grid is too coarse to show the finest fringes, which takes a pitch of {needed_pitch:.2e} m; \
                 each value is still right"
            ),
            Self::NearEdge { targets } => {
                write!(formatter, "{targets} of the targets lie too near the edge for this method to keep the tolerance")
            }
            Self::SpikeLeftOut => formatter.write_str(
                "at a focus the light that passes an occulter gathers in one infinitely bright point, which is left out",
            ),
        }
    }
}

pub(crate) fn all(problem: &Problem, choice: &Choice) -> Vec<Warning> {
    let Problem {
        settings,
        optics,
        screen_bounds: screen,
        target_bounds: targets,
        ..
    } = problem;
    let (lambda_z, mut warnings) = (optics.shortest_lambda_z, Vec::new());
    if choice.rounding_floor > settings.tolerance {
        warnings.push(Warning::ToleranceOutOfReach {
            reached: choice.rounding_floor,
        });
    }
    let farthest = Bounds {
        min: targets.min - screen.max,
        max: targets.max - screen.min,
    }
    .reach()
    .norm();
    let phase_error = FRAC_PI_4 * (farthest * farthest / optics.distance).powi(2) / lambda_z;
    if settings.distance.is_some() && problem.is_paraxial() && phase_error > 1.0 {
        warnings.push(Warning::NotParaxial { phase_error });
    }
    let reach = screen.mapped(1.0, optics.origin).reach();
    let phase_error = std::f64::consts::PI * reach.x.max(reach.y).powi(2) / lambda_z;
    if settings.model == Model::Fraunhofer && phase_error > 1.0 {
        warnings.push(Warning::NotFarField { phase_error });
    }
    if let Targets::Grid(grid) = problem.targets() {
        // Two points of the shape, a distance d apart, make fringes of period λz/d.
        let sizes = [screen.size().x, screen.size().y]
            .into_iter()
            .zip(grid.counts)
            .filter(|&(_, count)| count > 1);
        let needed_pitch = lambda_z / (2.0 * sizes.map(|(size, _)| size).fold(0.0, f64::max));
        // Without the approximation, no fringe is finer than half a wavelength.
        let needed_pitch = needed_pitch.max(if problem.is_paraxial() {
            0.0
        } else {
            lambda_z / optics.distance / 4.0
        });
        if grid.pitch > needed_pitch {
            warnings.push(Warning::CoarseGrid { needed_pitch });
        }
    }
    if settings.role == Role::Occulter
        && optics.true_phase.magnification == 0.0
        && optics.gaussian == 0.0
    {
        warnings.push(Warning::SpikeLeftOut);
    }
    warnings
}
