//! Solids from a function of space.
