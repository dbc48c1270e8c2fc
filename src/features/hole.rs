//! Drilled holes.
