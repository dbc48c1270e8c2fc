//! Boundary tables and Euler operators.
