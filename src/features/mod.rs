//! Selectors, blends, shells and holes: what is done to the faces and edges of a solid.

mod record;
mod select;

pub use record::{Element, Record, describe};
pub use select::{Criteria, Picked, Selector};
