//! The pictures of Arago: maps and curves with labelled axes, as PNG.
