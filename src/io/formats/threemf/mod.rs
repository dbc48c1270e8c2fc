//! 3MF: a zip archive of XML, with units, named objects and colours.
//!
//! `read` places the objects of each `model`, and `write` makes the `objects` that keep parts
//! together. What is no material, and which of the `filaments` prints what, is only in the
//! `slicers`' own files.

mod filaments;
mod model;
mod objects;
mod read;
mod slicers;
mod write;
mod xml;

pub use read::read;
pub use write::write;

const MODEL_PATH: &str = "/3D/3dmodel.model";
const RELATIONSHIPS_PATH: &str = "/_rels/.rels";
const MODEL_RELATIONSHIP: &str = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";

impl From<zip::result::ZipError> for super::Error {
    fn from(error: zip::result::ZipError) -> Self {
        Self::new(format!("the zip archive is at fault: {error}"))
    }
}
