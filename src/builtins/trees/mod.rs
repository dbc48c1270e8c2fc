//! Trees, tables and implicit solids.

use crate::eval::Topic;

pub const TOPICS: &[Topic] = &[];
