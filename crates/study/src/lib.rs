//! Tolerancing: perturbed shapes, the telescope's image of them, and Monte Carlo studies.
//!
//! - A [`Perturbation`] is one error, such as a shifted petal. Its size may be fixed or random.
//! - A [`Scene`] is a *nominal* shape, which is the one that was designed, and its perturbations.
//! - A [`Realization`] is the shape that a scene gives for one [`Draw`] of its random sizes.
//! - A [`Study`] gives the light that reaches a [`Telescope`] in each of many draws, or *trials*.
//! - A [`Camera`] gives the image at the telescope's focus.
//!
//! ```
//! use arago_fresnel::{Propagator, Starshade};
//! use arago_study::{Kind, Perturbation, Petals, Scene, Spread, Study, Telescope};
//!
//! let shade = Starshade::hypergaussian(12.5, 12.5, 6.0).radius(31.0).build()?;
//! let shift = Perturbation::new(Kind::named("petal-shift").unwrap())
//!     .on(Petals::Each)
//!     .set("radial", Spread::normal(1e-3))?;
//! let scene = Scene::new(&shade).with(shift)?;
//!
//! let propagator = Propagator::occulter(&shade).distance(8e7).shortest_wavelength(500e-9);
//! let study = Study::new(&scene, &propagator, &Telescope::new(2.4)?, &[500e-9], 1)?;
//! assert!(study.trial(0)?[0] > study.nominal()[0]);
//! # Ok::<(), arago_study::Error>(())
//! ```
//!
//! A perturbed field is the nominal one plus that of the pieces that changed. Lengths are in
//! metres, and angles in radians.
//!
//! Whatever takes a propagator stops when its
//! [cancellation](arago_fresnel::Propagator::cancellation) is raised.

mod bessel;
mod camera;
mod deformation;
mod displacement;
mod error;
mod focus;
mod kinds;
mod link;
mod parts;
mod perturbation;
mod petal;
mod plan;
mod pointwise;
mod pose;
mod random;
mod realization;
mod relief;
mod scene;
mod selection;
mod shortcut;
mod signature;
mod spin;
mod statistics;
mod study;
mod telescope;
mod term;

pub use camera::Camera;
pub use error::Error;
pub use kinds::{Dimension, Kind, Parameter};
pub use parts::Operation;
pub use perturbation::Perturbation;
#[doc(hidden)]
pub use plan::RealizationPlan;
pub use random::{Draw, Spread};
pub use realization::Realization;
pub use scene::Scene;
pub use selection::{Edges, Petals};
#[doc(hidden)]
pub use signature::Signature;
pub use statistics::Statistics;
#[doc(hidden)]
pub use study::Shares;
pub use study::Study;
pub use telescope::Telescope;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
