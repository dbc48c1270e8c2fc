//! New edges that no old edge leads to: where the faces beside two borders meet across a wound.

use glam::DVec3;

use super::ray::{Joint, Ray};
use super::rim::{Coedge, Remains};
use crate::kernel::brep::Bend;
use crate::kernel::geom::CurvePoint;
use crate::kernel::geom::solve::onto_both;
use crate::kernel::geom::tolerance::TANGENT;

/// The least cosine between a crease and the borders beside it.
const ALONGSIDE: f64 = 0.5;
/// The point of a crease may lie past the end of its edge, by this many times its depth.
const OVERSHOOT: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Crease {
    pub borders: [Coedge; 2],
    /// On each border, the parameter across from `through`.
    pub at: [f64; 2],
    /// A point of the crease, with the direction of the first border.
    through: CurvePoint,
    /// How far that is from the farther border.
    pub depth: f64,
    /// How far apart the borders are there.
    pub width: f64,
    /// For each face, whether it must grow to get there, rather than shrink.
    pub grows: [bool; 2],
    /// Whether both borders are smooth, as those of a fillet are.
    pub is_under_fillet: bool,
}

impl Crease {
    /// The crease across from the middle of the shorter border. For sharp borders, the faces must
    /// grow or shrink all along it, which those at the two ends of a hole do not.
    pub fn between(remains: &Remains, mut borders: [Coedge; 2]) -> Option<Self> {
        borders.sort_by(|a, b| {
            remains
                .curve(*a)
                .span()
                .total_cmp(&remains.curve(*b).span())
        });
        let crease = Self::across_from(remains, borders, 0.5)?;
        let agrees = |share: f64| {
            Self::across_from(remains, borders, share).is_some_and(|c| c.grows == crease.grows)
        };
        (crease.is_under_fillet || (agrees(0.2) && agrees(0.8))).then_some(crease)
    }

    fn across_from(remains: &Remains, borders: [Coedge; 2], share: f64) -> Option<Self> {
        let faces = borders.map(|border| remains.faces(border)[0]);
        if faces[0] == faces[1] {
            return None;
        }
        let surfaces = remains.surfaces(faces);
        let curves = borders.map(|border| remains.curve(border));
        let own = share * curves[0].span();
        let across = curves[1].nearest(curves[0].point(own));
        let at = [own, across.clamp(0.0, curves[1].span())];
        let feet = [0, 1].map(|i| curves[i].sample(at[i]));
        let point = onto_both(
            surfaces[0],
            surfaces[1],
            feet[0].point.midpoint(feet[1].point),
        )?;
        let along = surfaces[0].normal(point).cross(surfaces[1].normal(point));
        if along.length() < TANGENT {
            return None;
        }
        let tangent = along.normalize() * along.dot(feet[0].tangent).signum();
        if tangent
            .dot(feet[0].tangent)
            .min(-tangent.dot(feet[1].tangent))
            < ALONGSIDE
        {
            return None;
        }
        let to_wound = |i: usize| feet[i].tangent.cross(surfaces[i].normal(feet[i].point));
        let is_smooth = |border: &Coedge| remains.brep.geometry(border.0).bend == Bend::Smooth;
        Some(Self {
            borders,
            at,
            through: CurvePoint { point, tangent },
            depth: point
                .distance(feet[0].point)
                .max(point.distance(feet[1].point)),
            width: feet[0].point.distance(feet[1].point),
            grows: [0, 1].map(|i| (point - feet[i].point).dot(to_wound(i)) > remains.close),
            is_under_fillet: borders.iter().all(is_smooth),
        })
    }

    pub fn point(&self) -> DVec3 {
        self.through.point
    }

    /// The ray that runs against one of the two borders.
    pub fn ray(&self, remains: &Remains, side: usize) -> Ray {
        let faces = [1 - side, side].map(|i| remains.faces(self.borders[i])[0]);
        let origin = if side == 0 {
            self.through.reversed()
        } else {
            self.through
        };
        Ray::new(
            faces,
            origin,
            Joint::Crease(self.borders),
            OVERSHOOT * self.depth,
        )
    }
}
