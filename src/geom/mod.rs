//! Exact surfaces, tolerances and errors: what every other layer stands on.
