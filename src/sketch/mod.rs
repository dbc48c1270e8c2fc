//! Flat regions that keep their lines and arcs.
