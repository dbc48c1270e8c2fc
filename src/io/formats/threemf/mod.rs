//! 3MF: a zip archive of XML, with units, named objects and colours.

mod read;
mod write;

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
