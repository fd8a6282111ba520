//! Fresnel diffraction by integrals along the edge of an aperture.
//!
//! For a unit plane wave, the field behind an aperture Ω is
//! `u(ξ) = 1/(iλz) ∬_Ω exp(iπ|ξ − x|²/λz) dx`. Green's theorem turns that into a line integral,
//! whose cost is the number of boundary nodes times the number of targets. It uses no Fourier
//! transform, so it can check one.
//!
//! | Integral | Near the edge | Use |
//! |---|---|---|
//! | [`NonSingular`] | keeps its digits | the default, and deep shadows |
//! | [`Line`] | loses them | Cash's formula |
//! | [`BoundaryWave`] | loses them | tilted light, edges out of the plane, many wavelengths |
//! | [`Angular`] | keeps them, by refining for each target | a check that shares no nodes with the others |
//!
//! ```
//! use arago_edge::NonSingular;
//! use arago_quadrature::{Bounds, Point, Shape};
//!
//! // On the axis of a disc, u = 1 − exp(iπa²/λz).
//! let edge = NonSingular::for_targets(&Shape::disc(1.0)?, Bounds::around([Point::ZERO]), 2.0, 1e-12)?;
//! let u = edge.field(2.0, Point::ZERO);
//! assert!((u.re - 1.0).abs() < 1e-12 && (u.im + 1.0).abs() < 1e-12);
//! # Ok::<(), arago_quadrature::Error>(())
//! ```

mod angular;
mod boundary_wave;
mod branch;
mod design;
mod line;
mod nodes;
mod non_singular;
mod placement;
mod raised;
mod view;

pub use angular::Angular;
pub use boundary_wave::BoundaryWave;
pub use line::Line;
pub use non_singular::NonSingular;
pub use placement::Placement;
pub use raised::Raised;
