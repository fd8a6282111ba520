//! From a plane of modes to the lines of a fine grid, by FFTs of *bundles*.
//!
//! A bundle is as many lines as a vector has lanes. Each lane holds one line, and the real parts
//! lie in one vector and the imaginary parts in the next. So a butterfly is plain arithmetic, with
//! no shuffles, and a lane's bits do not depend on the lines beside it.
//!
//! | Module | Its job |
//! |---|---|
//! | `butterflies` | The FFTs of 3 to 8 values |
//! | `fft` | The FFT of a bundle, in place |
//! | `size` | The choice of a period, and its cost |
//! | `axis` | A bundle of modes to a bundle of cells |
//! | `plane` | The two passes, and the array between them |

mod axis;
mod butterflies;
mod fft;
mod plane;
mod size;

pub(crate) use plane::{Panel, Plane};
pub(crate) use size::{AxisSize, MODE_COST, OUTPUT_COST};
