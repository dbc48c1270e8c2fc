//! Flat drawings: SVG and DXF both ways, and lettering. Lines stay lines and arcs stay arcs.

mod dxf_load;
mod dxf_read;
mod dxf_write;
mod join;
mod lettering;
mod paths;
mod svg_read;
mod svg_write;

pub use dxf_read::read as read_dxf;
pub use dxf_write::write as write_dxf;
use glam::DVec3;
pub use lettering::{Align, Lettering, VerticalAlign};
pub use svg_read::read as read_svg;
pub use svg_write::write as write_svg;

use crate::io::render::Color;
use crate::kernel::geom::curve::{Curve, Turn, common_plane};
use crate::kernel::sketch::{Sketch, plane_frame};

/// A part on the page. What lay in another plane has been laid down in XY.
pub struct Figure {
    pub name: String,
    pub curves: Vec<Curve>,
    /// Whether the curves are the outlines of a region.
    pub is_filled: bool,
    pub color: Option<Color>,
}

impl Figure {
    pub fn of_sketch(name: &str, sketch: &Sketch) -> Self {
        let is_level = sketch.normal().truncate().length() < 1e-9;
        let curves = if is_level {
            sketch.outlines()
        } else {
            sketch.placed(Default::default()).outlines()
        };
        Self {
            name: name.into(),
            curves,
            is_filled: true,
            color: sketch.color.map(Color),
        }
    }

    /// A curve that lies in no plane is left in space.
    pub fn of_curve(name: &str, curve: &Curve) -> Self {
        let normal = (!is_level(curve))
            .then(|| common_plane(&curve.samples()))
            .flatten();
        let laid_down = normal
            .map(|normal: DVec3| curve.transformed(&plane_frame(curve.start(), normal).inverse()));
        Self {
            name: name.into(),
            curves: vec![laid_down.unwrap_or_else(|| curve.clone())],
            is_filled: false,
            color: curve.color.map(Color),
        }
    }

    pub fn is_level(&self) -> bool {
        self.curves.iter().all(is_level)
    }
}

fn is_level(curve: &Curve) -> bool {
    let size = curve.bounds().size();
    size.z <= 1e-9 * size.length()
}

/// The radius of a turn that is a circular arc, level with XY.
fn level_radius(turn: &Turn) -> Option<f64> {
    turn.radius()
        .filter(|radius| turn.u.z.abs() + turn.v.z.abs() + turn.rise.length() <= 1e-9 * radius)
}
