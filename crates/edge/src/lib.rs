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
//! | [`Angular`] | keeps them, by refining | a check that shares no nodes with the others |
//!
//! All four are written with the same terms. A *target* `ξ` is a point where the field is wanted.
//! From there, a point `x` of the edge lies at `r = x − ξ`, and a step `ds` along the edge subtends
//! the angle `dθ = r × ds/|r|²`. The *winding number* `∮ dθ/2π` is 1 inside the shape and 0
//! outside. An integral is *singular* if its integrand has the pole that `dθ` has at `r = 0`.
//!
//! ```
//! use arago_edge::NonSingular;
//! use arago_quadrature::{Bounds, Point, Shape};
//!
//! // On the axis of a disc, u = 1 − exp(iπa²/λz).
//! let axis = Bounds::around([Point::ZERO]);
//! let edge = NonSingular::for_targets(&Shape::disc(1.0)?, axis, 2.0, 1e-12)?;
//! let u = edge.field(2.0, Point::ZERO);
//! assert!((u.re - 1.0).abs() < 1e-12 && (u.im + 1.0).abs() < 1e-12);
//! # Ok::<(), arago_quadrature::Error>(())
//! ```
//!
//! The methods that return no `Result` panic if there is no memory for their nodes or their fields.

mod angular;
mod arrays;
mod boundary_wave;
mod branch;
mod checks;
mod line;
mod near;
mod nodes;
mod non_singular;
mod placement;
mod raised;
mod resolution;
mod singular;
mod slopes;
mod streamed;
mod wide_angle;

pub use angular::Angular;
pub use boundary_wave::BoundaryWave;
pub use line::Line;
pub use non_singular::NonSingular;
pub use placement::Placement;
pub use raised::Raised;
#[doc(hidden)]
pub use slopes::SlopeTerms;
#[doc(hidden)]
pub use streamed::Streamed;
#[doc(hidden)]
pub use wide_angle::{PlaneWave, WideAngle};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
