//! Fractals, particles and patterns.
