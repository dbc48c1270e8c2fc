//! Holes and forms: the named shapes that are cut from a solid or added to it.

pub mod forms;
pub mod hole;
pub mod parts;
#[cfg(test)]
mod tests;
