//! Checks, numbers, vectors and lists.

mod checks;
mod lists;
mod numbers;
mod solve;
mod vectors;

use crate::lang::eval::Topic;

pub const TOPICS: &[Topic] = &[
    Topic {
        title: "Checks",
        builtins: checks::BUILTINS,
    },
    Topic {
        title: "Numbers",
        builtins: numbers::BUILTINS,
    },
    Topic {
        title: "Vectors",
        builtins: vectors::BUILTINS,
    },
    Topic {
        title: "Lists",
        builtins: lists::BUILTINS,
    },
];
