//! DXF, after Autodesk's DXF Reference.
//!
//! A file is read in four steps: `groups` parts its bytes into codes and values, `records` gathers
//! those into layers, blocks and entities, `entities` and `splines` give each entity its curves,
//! and `read` places the curves and joins them into a region.

mod entities;
mod groups;
mod read;
mod records;
mod splines;
mod write;

pub use read::read;
pub use write::write;
