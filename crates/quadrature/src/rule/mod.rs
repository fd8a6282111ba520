//! Rules: nodes and weights that integrate over a shape.

mod areal;
mod boundary;
mod condense;
mod dilation;
mod fractal;
mod grid;
mod lowpass;
mod order;
mod periodic;
mod petals;
mod raster;

pub use areal::{ArealNodes, ArealRule};
pub use boundary::{BoundaryNode, BoundaryRule};
pub use grid::{GridAxis, GridDesign, GridRule};

use crate::Error;

/// Rules refuse to hold more nodes than this at once, which is 32 GB of them.
const MOST_STORED_NODES: f64 = 1e9;

fn check_node_count(count: f64) -> Result<(), Error> {
    if count <= MOST_STORED_NODES {
        Ok(())
    } else {
        Err(Error::TooManyNodes(count))
    }
}

/// `ln(1/tolerance)`. Nothing is gained below 1e-17.
fn digits(tolerance: f64) -> Result<f64, Error> {
    crate::error::require(
        tolerance > 0.0 && tolerance < 1.0,
        "tolerance",
        tolerance,
        "between 0 and 1",
    )?;
    Ok(-tolerance.max(1e-17).ln())
}
