//! Tolerancing: perturbed shapes, the telescope's image of them, and Monte Carlo studies.
//!
//! ```
//! use arago_fresnel::{Propagator, Starshade};
//! use arago_study::{Kind, Perturbation, Petals, Scene, Spread, Study, Telescope};
//!
//! let shade = Starshade::hypergaussian(12.5, 12.5, 6.0).radius(31.0).build()?;
//! let shift = Perturbation::new(Kind::named("petal-shift").unwrap()).on(Petals::Each).set("radial", Spread::normal(1e-3))?;
//! let scene = Scene::new(&shade).with(shift)?;
//!
//! let propagator = Propagator::occulter(&shade).distance(8e7).shortest_wavelength(500e-9);
//! let study = Study::new(&scene, &propagator, &Telescope::new(2.4)?, &[500e-9], 1)?;
//! assert!(study.trial(0)?[0] > study.nominal()[0]);
//! # Ok::<(), arago_study::Error>(())
//! ```
//!
//! A perturbed field is the nominal one plus that of the pieces that changed. Lengths are in metres, and
//! angles in radians.

mod deformation;
mod displacement;
mod error;
mod image;
mod kinds;
mod parts;
mod perturbation;
mod petal;
mod plan;
mod pose;
mod random;
mod realization;
mod relief;
mod scene;
mod selection;
mod study;
mod telescope;

pub use error::Error;
pub use image::Camera;
pub use kinds::{Dimension, Kind, Parameter};
pub use parts::Operation;
pub use perturbation::Perturbation;
#[doc(hidden)]
pub use plan::RealizationPlan;
pub use random::{Draw, Spread};
pub use realization::Realization;
pub use scene::Scene;
pub use selection::{Edges, Petals};
pub use study::{Statistics, Study};
pub use telescope::Telescope;
