//! Selectors, blends, shells and holes: what is done to the faces and edges of a solid.

mod blend;
mod fan;
pub mod forms;
pub mod hole;
pub mod intersect;
mod limit;
mod network;
mod record;
mod reshape;
mod select;
mod touches;

pub use blend::{Profile, Slope, blend, blend_seam};
pub use record::{Element, Record, describe};
pub use reshape::{draft, offset, shell};
pub use select::{Criteria, Selector};
