//! Fresnel diffraction by integrals along the edge of an aperture.
//!
//! For a unit plane wave, the field behind an aperture Ω is
//! `u(ξ) = 1/(iλz) ∬_Ω exp(iπ|ξ − x|²/λz) dx`. Green's theorem turns that into a line integral,
//! whose cost is the number of boundary nodes times the number of targets. It uses no Fourier
//! transform, so it can check one.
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

mod non_singular;

pub use non_singular::NonSingular;
