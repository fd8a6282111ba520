//! Plane shapes, and rules that integrate band-limited functions over them.
