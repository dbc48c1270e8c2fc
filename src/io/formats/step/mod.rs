//! STEP (ISO 10303): solids with exact faces, in the clear text of Part 21.
//!
//! The geometry and topology are those of Part 42, which AP203, AP214 and AP242 share.

mod read;
mod strings;
#[cfg(test)]
pub(super) mod tests;
mod write;

pub use read::read;
pub use write::write;
