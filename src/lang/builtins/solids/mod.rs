//! Solids and their features, and the motions, set operations and measures that every kind of
//! geometry shares.

mod blends;
mod defeature;
mod holes;
pub mod lineage;
mod measures;
mod motions;
pub mod notes;
mod object;
mod placing;
mod primitives;
mod selectors;

pub use object::doubt;
pub use primitives::read_regular_polygon;
pub use selectors::{as_selector, read_selector};

use crate::lang::eval::Topic;

pub const TOPICS: &[Topic] = &[
    Topic {
        title: "Solids",
        builtins: primitives::BUILTINS,
    },
    Topic {
        title: "Motions, patterns and booleans",
        builtins: motions::BUILTINS,
    },
    Topic {
        title: "Placing",
        builtins: placing::BUILTINS,
    },
    Topic {
        title: "Selectors",
        builtins: selectors::BUILTINS,
    },
    Topic {
        title: "Blends and shells",
        builtins: blends::BUILTINS,
    },
    Topic {
        title: "Removing features",
        builtins: defeature::BUILTINS,
    },
    Topic {
        title: "Holes",
        builtins: holes::BUILTINS,
    },
    Topic {
        title: "Measures",
        builtins: measures::BUILTINS,
    },
    Topic {
        title: "Colours, materials and notes",
        builtins: notes::BUILTINS,
    },
];
