//! Sketches, curves, surfaces and sweeps.

use crate::eval::Topic;

pub const TOPICS: &[Topic] = &[];
