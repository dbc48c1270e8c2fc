//! Solids made by moving a sketch.
