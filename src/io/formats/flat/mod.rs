//! Flat drawings: SVG and DXF both ways, and lettering. Lines stay lines and arcs stay arcs.

mod dxf;
mod figure;
mod join;
mod lettering;
mod paths;
mod svg_read;
mod svg_survey;
mod svg_write;

pub use dxf::{read as read_dxf, write as write_dxf};
pub use figure::Figure;
pub use lettering::{Align, Lettering, VerticalAlign};
pub use svg_read::read as read_svg;
pub use svg_write::write as write_svg;
