//! One module for each command: settings in, an owned result out.
//!
//! ```text
//! Setup ──► Call ──────► Request ──────► the command's own work ──► Outcome
//!           the shape,   the trial's
//!           settings,    shape, the
//!           outputs      light
//! ```
//!
//! Each command has a function `run`, which takes a [`Call`](call::Call). Those that propagate
//! light first make a [`Request`](request::Request) of it. All along, the call's
//! [`Job`](crate::job::Job) gathers the report and passes on the warnings.

pub(crate) mod call;
pub(crate) mod field;
pub(crate) mod image;
mod inputs;
pub(crate) mod merge;
pub(crate) mod pupils;
mod request;
pub(crate) mod shape;
pub(crate) mod sweep;
mod telescope;
pub(crate) mod tolerance;
