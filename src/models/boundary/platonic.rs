//! The regular solids besides the cube, centred on the origin.

use std::f64::consts::{FRAC_1_SQRT_2, GOLDEN_RATIO};

use glam::{DVec3, Vec3Swizzles};

use crate::kernel::geom::Bounds;
use crate::kernel::solid::{Solid, hull};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platonic {
    Tetrahedron,
    Octahedron,
    Dodecahedron,
    Icosahedron,
}

impl Platonic {
    pub fn solid(self, edge: f64) -> Solid {
        let corners = self.vertices().into_iter().map(|vertex| vertex * edge);
        hull(Vec::new(), corners.collect(), Vec::new())
    }

    /// For an edge of 1; some are repeated.
    fn vertices(self) -> Vec<DVec3> {
        let signs = Bounds {
            lo: DVec3::NEG_ONE,
            hi: DVec3::ONE,
        }
        .corners();
        let every_way = |p: DVec3| {
            [p, p.yzx(), p.zxy()]
                .into_iter()
                .flat_map(move |p| signs.map(|sign| p * sign))
        };
        match self {
            Platonic::Tetrahedron => signs
                .iter()
                .filter(|sign| sign.element_product() > 0.0)
                .map(|sign| sign * 0.5 * FRAC_1_SQRT_2)
                .collect(),
            Platonic::Octahedron => every_way(DVec3::X * FRAC_1_SQRT_2).collect(),
            Platonic::Dodecahedron => {
                every_way(DVec3::new(0.0, 0.5, 0.5 * GOLDEN_RATIO * GOLDEN_RATIO))
                    .chain(signs.map(|sign| sign * 0.5 * GOLDEN_RATIO))
                    .collect()
            }
            Platonic::Icosahedron => every_way(DVec3::new(0.0, 0.5, 0.5 * GOLDEN_RATIO)).collect(),
        }
    }
}
