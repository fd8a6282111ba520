//! Chooses the ranges of a panel's axes, and the size of its frame.

use crate::axis::Axis;
use crate::frame::Frame;
use crate::layer::{Direction, Layer, Reach};
use crate::panel::{Aspect, Panel};
use crate::scale::{Extent, Scale};
use crate::watch::{Cancelled, Watch};

/// The margin around curves and dots, as a fraction of their span.
const DATA_MARGIN: f64 = 0.04;
/// The height of a frame over its width, where the data leave that open.
const LANDSCAPE: f64 = 0.66;

/// The frame that holds every layer, at most `side` pixels each way.
pub(crate) fn frame_for(panel: &Panel, side: f64, watch: Watch) -> Result<Frame, Cancelled> {
    let x = scale_for(&panel.x_axis, Direction::X, &panel.layers, watch)?;
    let y = scale_for(&panel.y_axis, Direction::Y, &panel.layers, watch)?;
    Ok(match panel.aspect {
        Aspect::Equal => Frame::with_equal_aspect(x, y, side),
        Aspect::Free => Frame {
            x,
            y,
            size: [side, (LANDSCAPE * side).round()],
        },
    })
}

fn scale_for(
    axis: &Axis,
    direction: Direction,
    layers: &[Layer],
    watch: Watch,
) -> Result<Scale, Cancelled> {
    let mut reach = Reach {
        loose: Extent::empty(axis.spacing),
        tight: Extent::empty(axis.spacing),
    };
    for layer in layers {
        layer.extend(&mut reach, direction, watch)?;
    }
    let Reach { loose, tight } = reach;

    let mut extent = tight;
    extent.include([loose.lo, loose.hi]);
    let mut padded = extent;
    padded.pad(DATA_MARGIN);
    // An end gets the margin only if what lies outermost there wants one.
    if loose.lo <= tight.lo {
        extent.lo = padded.lo;
    }
    if loose.hi >= tight.hi {
        extent.hi = padded.hi;
    }
    Ok(Scale::new(extent.overridden(axis.range)))
}
