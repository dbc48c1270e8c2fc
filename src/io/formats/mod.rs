//! File formats, as bytes in memory: what is written for a script's parts, and what a script can
//! import.
//!
//! The same parts give the same bytes on every run. Whatever bytes a reader is given, it answers
//! with a shape or an error, within the [`limits`]. Nothing here opens a file.

mod contacts;
mod export;
mod facets;
mod flat;
mod import;
mod limits;
mod mesh;
mod obj;
mod part;
mod pictures;
mod polygon;
mod raster;
mod solids;
mod step;
mod stl;
#[cfg(test)]
mod tests;
mod text;
mod threemf;

pub use contacts::contacts;
pub use export::{ExportOptions, Format, export};
pub use flat::{Align, Lettering, VerticalAlign};
pub use import::{ImportOptions, Imported, import};
pub use mesh::PartMesh;
pub use part::{Animation, Content, Part, PartName};
pub use pictures::picture;
pub use text::{decode_text, printable};

use crate::kernel::geom::{Error, Result};

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(error.to_string())
    }
}
