//! Every builtin, declared once. Each folder lists its topics; [`crate::lang::eval::Builtin`]
//! explains a declaration.

mod basics;
mod files;
mod fractals;
pub mod help;
mod sketches;
pub mod solids;
#[cfg(test)]
mod tests;
mod trees;

use std::sync::OnceLock;

use crate::lang::eval::Library;

pub fn library() -> &'static Library {
    static LIBRARY: OnceLock<Library> = OnceLock::new();
    let topics = [
        basics::TOPICS,
        solids::TOPICS,
        sketches::TOPICS,
        files::TOPICS,
        trees::TOPICS,
        fractals::TOPICS,
    ];
    LIBRARY.get_or_init(|| Library::new(topics.into_iter().flatten()))
}
