//! What the caller chooses about the reading of a drawing.

use arago_numerics::Cancellation;

/// How to read a drawing.
///
/// ```no_run
/// use arago_drawing::{DrawingOptions, read_drawing};
///
/// // Two layers of a file that does not say that it is in millimetres.
/// let options = DrawingOptions::default().unit(1e-3).layer("rim").layer("slots");
/// let mask = read_drawing("mask.dxf".as_ref(), &options)?.shape;
/// # Ok::<(), arago_drawing::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct DrawingOptions {
    pub(crate) unit: Option<f64>,
    pub(crate) layers: Vec<String>,
    pub(crate) cancellation: Cancellation,
}

impl DrawingOptions {
    /// The unit of a drawing that names none. Without it such a drawing is read in metres, with a
    /// warning.
    #[must_use]
    pub fn unit(mut self, metres_per_unit: f64) -> Self {
        self.unit = Some(metres_per_unit);
        self
    }

    /// Adds a layer to read, even if it is frozen or off. Case is ignored. With none, all visible
    /// layers are read.
    #[must_use]
    pub fn layer(mut self, name: impl Into<String>) -> Self {
        self.layers.push(name.into());
        self
    }

    /// A flag that stops the reading, which then ends in
    /// [`Fault::Cancelled`](crate::Fault::Cancelled).
    #[must_use]
    pub fn cancellation(mut self, cancellation: Cancellation) -> Self {
        self.cancellation = cancellation;
        self
    }
}
