//! The pictures of Arago: maps, curves and dots with labelled axes, as PNG.
//!
//! ```
//! use arago_plot::{Axis, Colors, Figure, Panel};
//!
//! let x: Vec<f64> = (-50..=50).map(|i| f64::from(i) * 1e-4).collect();
//! let spot = |x: f64, y: f64| (-(x * x + y * y) / 2e-6).exp();
//! let values = x.iter().flat_map(|&y| x.iter().map(move |&x| spot(x, y))).collect();
//! let panel = Panel::new(Axis::length("x"), Axis::length("y"))
//!     .title("λ = 500 nm")
//!     .equal_aspect()
//!     .map(values, &x, &x, Colors::log("intensity |u|²"));
//! let png = Figure::new().panel(panel).to_png()?;
//! assert!(png.starts_with(b"\x89PNG"));
//! # Ok::<(), arago_plot::Error>(())
//! ```
//!
//! A [`Figure`] is a grid of [`Panel`]s. A panel has two [`Axis`] and a stack of layers.
//! The font is embedded, so a picture needs nothing from the system.
//! NaN and infinite data are left blank.

// A figure is drawn in three steps:
//
// 1. Each panel becomes a `Plot`. Its frame is fitted to the data (`framing`), its layers are drawn
//    on a canvas of the frame's size, and its ticks are chosen.
// 2. The plots are laid out (`grid`) and pasted on one canvas, with their axes around them.
// 3. That canvas is encoded.

mod axis;
mod bars;
mod canvas;
mod colors;
mod curve;
mod dots;
mod encode;
mod error;
mod figure;
mod frame;
mod framing;
mod grid;
mod layer;
mod legend;
mod map;
mod panel;
mod path;
mod plot;
mod ruler;
mod scale;
mod text;
mod ticks;
mod units;
mod watch;

pub use axis::Axis;
pub use colors::Colors;
pub use curve::{Curve, Marker};
pub use encode::Compression;
pub use error::Error;
pub use figure::Figure;
pub use panel::Panel;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
