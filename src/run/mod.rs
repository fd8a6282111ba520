//! One module for each command: settings in, an owned result out.
//!
//! Each has a function `run`, which takes a [`Call`](call::Call). Those that propagate light first
//! make a [`Request`](request::Request) of it.

pub(crate) mod call;
pub(crate) mod field;
pub(crate) mod image;
pub(crate) mod merge;
pub(crate) mod pupils;
mod request;
pub(crate) mod shape;
pub(crate) mod sweep;
mod telescope;
pub(crate) mod tolerance;
