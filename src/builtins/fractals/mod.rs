//! Fractals, particles and patterns.

use crate::eval::Topic;

pub const TOPICS: &[Topic] = &[];
