//! What the methods are built from.
//!
//! | Module | Its job |
//! |---|---|
//! | `algorithm` | The two traits that a method implements |
//! | `cost` | The prices that several methods share |
//! | `babinet` | From an aperture's field to an occulter's |
//! | `chirps` | The factors before and after a paraxial Fourier sum |
//! | `pieces` | Adding up a field that is computed in pieces |
//! | `plane_wave` | Using an edge integral for light other than a plane wave |
//! | `lines` | Feeding a transform from a source that can fail |
//! | `areal_rule`, `grid_rule` | Pricing, building and reading those rules |

pub(crate) mod algorithm;
pub(crate) mod areal_rule;
pub(crate) mod babinet;
pub(crate) mod chirps;
pub(crate) mod cost;
pub(crate) mod grid_rule;
pub(crate) mod lines;
pub(crate) mod pieces;
pub(crate) mod plane_wave;
