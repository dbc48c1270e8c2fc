//! Tests of fractals.
