//! Builtins for the classical representations: trees of cells and strips, boundaries, and solids
//! from functions.

mod boundary;
mod cell_value;
mod cells;
mod euler;
mod implicit;
mod strips;

use crate::lang::eval::Topic;

pub const TOPICS: &[Topic] = &[
    Topic {
        title: "Octrees and quadtrees",
        builtins: cells::BUILTINS,
    },
    Topic {
        title: "Strip trees",
        builtins: strips::BUILTINS,
    },
    Topic {
        title: "Solids from functions",
        builtins: implicit::BUILTINS,
    },
    Topic {
        title: "Boundary tables and regular solids",
        builtins: boundary::BUILTINS,
    },
    Topic {
        title: "Euler operators",
        builtins: euler::BUILTINS,
    },
];
