//! What the writers of drawings take: the curves of a part, laid on the page.

use glam::DVec3;

use crate::io::render::Color;
use crate::kernel::geom::curve::{Curve, Turn, common_plane};
use crate::kernel::geom::tolerance::NEGLIGIBLE;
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
        let is_level = sketch.normal().truncate().length() < NEGLIGIBLE;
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

pub(super) fn is_level(curve: &Curve) -> bool {
    let size = curve.bounds().size();
    size.z <= NEGLIGIBLE * size.length()
}

/// The radius of a turn that is a circular arc, level with XY.
pub(super) fn level_radius(turn: &Turn) -> Option<f64> {
    turn.radius().filter(|radius| {
        turn.u.z.abs() + turn.v.z.abs() + turn.rise.length() <= NEGLIGIBLE * radius
    })
}
