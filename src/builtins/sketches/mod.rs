//! Sketches, curves, surfaces and sweeps.

use crate::eval::Topic;

pub const TOPICS: &[Topic] = &[];

impl crate::eval::Object for crate::sketch::Sketch {
    fn kind(&self) -> &'static str {
        "sketch"
    }
}
