//! Curves, parametric surfaces and their intersections.
