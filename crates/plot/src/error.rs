//! What can go wrong between a figure and its PNG.

use crate::watch::Cancelled;

/// Why a figure cannot be drawn. Panels are numbered from 1, in the order they were added.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The figure is empty.
    #[error("the figure has no panels; add at least one")]
    NoPanels,
    /// The number of values does not fit the number of places for them.
    #[error("panel {panel} has {found} values for {expected} {places}; give one value for each")]
    LengthMismatch {
        /// The panel at fault.
        panel: usize,
        /// What the values belong to: "map cells", "dots" or "bars".
        places: &'static str,
        /// The number of places.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// Cell centres or bar edges turn back, or are not finite.
    #[error("panel {panel}: the {coordinates} must be finite and sorted, but index {index} is not")]
    NotMonotone {
        /// The panel at fault.
        panel: usize,
        /// Which list is at fault.
        coordinates: &'static str,
        /// The first entry out of order, from 0.
        index: usize,
    },
    /// A range has its ends the wrong way round.
    #[error("panel {panel}: the range of \"{label}\" runs from {lo} down to {hi}; swap its ends")]
    ReversedRange {
        /// The panel at fault.
        panel: usize,
        /// The label of the axis or colour bar.
        label: String,
        /// The end given as the lower.
        lo: f64,
        /// The end given as the upper.
        hi: f64,
    },
    /// The picture would be too large to view.
    #[error("{panels} panels are too many for one figure; draw at most {limit} in each")]
    TooManyPanels {
        /// The number of panels.
        panels: usize,
        /// The most that a figure holds.
        limit: usize,
    },
    /// The PNG encoder failed.
    #[error("cannot encode the picture as PNG: {0}")]
    Encoding(String),
    /// The caller asked for the drawing to stop.
    #[error("the work was cancelled")]
    Cancelled,
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
