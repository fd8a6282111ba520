//! The shape, target and result files of Arago.
