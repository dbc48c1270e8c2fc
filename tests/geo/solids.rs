//! Tests of solids.
