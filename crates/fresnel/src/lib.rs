//! Fresnel diffraction from hard-edged apertures and occulters, to a tolerance.
//!
//! ```
//! use arago_fresnel::{Grid, Propagator, Starshade};
//!
//! let shade = Starshade::hypergaussian(12.5, 12.5, 6.0).radius(31.0).petals(16).build()?;
//! let pupil = Grid::square(256).half_width(1.2);
//! let plan = Propagator::occulter(&shade).distance(8.0e7).shortest_wavelength(400e-9).tolerance(1e-9).plan(&pupil)?;
//! let field = plan.field(500e-9)?;
//!
//! assert!(field.iter().all(|u| u.norm_sqr() < 1e-9));
//! # Ok::<(), arago_fresnel::Error>(())
//! ```
//!
//! # Conventions
//! For an aperture Ω lit by `g`, the field at the target `ξ` is
//!
//! `u(ξ) = 1/(iλz) ∬_Ω g(x)·exp(iπ|ξ − x|²/λz) dx`.
//!
//! An occulter gives the unobstructed wave minus that. The factor `exp(2πiz/λ)` is left out. Lengths
//! are in metres, and angles in radians.
//!
//! # The tolerance
//! The tolerance bounds the absolute error of `u` at every target. A plan finds its own node counts, and
//! picks the quickest [`Method`] that fits the memory. If rounding puts the tolerance out of reach,
//! [`Plan::warnings`] says so.
//!
//! # Threads
//! Plans run on the current rayon pool, and give the same bits for every number of threads.

mod change;
mod engine;
mod error;
mod field;
mod light;
mod memory;
mod optics;
mod plan;
mod planner;
mod problem;
mod propagator;
mod pupils;
mod targets;
mod verify;
mod warning;
mod wide_angle;

pub use arago_numerics::Cancellation;
pub use arago_quadrature::{
    ArealRule, Bounds, Error as ShapeError, PetalPart, PetalSide, Piece, Point, Shape, Site,
    Starshade, Transform,
};
pub use error::Error;
pub use field::Field;
pub use light::{Illumination, Light};
pub use memory::available_memory;
pub use num_complex::Complex64;
pub use plan::Plan;
pub use planner::{Choice, Method};
pub use propagator::{Model, Propagator, Screen, Settings};
pub use pupils::Pupils;
pub use targets::{Grid, Targets};
pub use verify::Verification;
pub use warning::Warning;
