//! The neutral plane of a draft, and what a surface becomes as it turns about its curve there.

use glam::DVec3;

use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::geom::tolerance::{LOOSE, NUDGE, PARALLEL};
use crate::kernel::geom::{Form, Surface};
use crate::kernel::sweep::Leaned;

#[derive(Clone, Copy)]
pub(super) struct Hinge {
    /// A unit vector.
    pub pull: DVec3,
    pub level: f64,
}

/// Whether a face is a wall that has no draft yet.
pub(super) fn runs_along(brep: &Brep, face: FaceId, pull: DVec3) -> bool {
    let surface = brep.surface(face);
    match surface.form {
        Form::Plane { normal, .. } => normal.dot(pull).abs() < PARALLEL,
        Form::Cylinder { axis, .. } => axis.cross(pull).length() < PARALLEL,
        Form::Freeform(_) => brep
            .points_of(face)
            .all(|p| surface.normal(p).dot(pull).abs() < NUDGE),
        _ => false,
    }
}

impl Hinge {
    pub fn height(&self, p: DVec3) -> f64 {
        p.dot(self.pull) - self.level
    }

    /// Whether an edge lies in the neutral plane, where it stays put whatever faces it has.
    pub fn holds(&self, brep: &Brep, edge: EdgeId) -> bool {
        let curve = &brep.geometry(edge).curve;
        let heights =
            [0.0, 0.3, 0.7, 1.0].map(|share| self.height(curve.point(share * curve.span())));
        heights
            .iter()
            .all(|height| height.abs() <= LOOSE * brep.slack())
    }

    pub fn can_lean(&self, brep: &Brep, face: FaceId) -> bool {
        match brep.surface(face).form {
            Form::Freeform(_) => runs_along(brep, face, self.pull),
            _ => self.leaned(brep.surface(face), 0.1).is_some(),
        }
    }

    /// The surface turned by `angle` radians. A freeform one must run along the pull.
    pub fn leaned(&self, surface: &Surface, angle: f64) -> Option<Surface> {
        let Self { pull, level } = *self;
        let (origin, on_it) = match surface.form {
            Form::Plane { origin, .. } => (origin, origin),
            Form::Cylinder { origin, axis, .. }
            | Form::Cone {
                apex: origin, axis, ..
            } if axis.cross(pull).length() < PARALLEL => (
                origin,
                surface.nearest(origin + axis + pull.any_orthonormal_vector()),
            ),
            Form::Freeform(_) => {
                let (upright, slope) = (surface.clone(), angle.tan());
                return Some(Surface::field(Leaned {
                    upright,
                    pull,
                    level,
                    slope,
                }));
            }
            _ => return None,
        };
        let normal = surface.normal(on_it);
        let up = Some(pull.reject_from_normalized(normal))
            .filter(|up| up.length() > NUDGE)?
            .normalize();
        let pivot = on_it - up * (self.height(on_it) / up.dot(pull));
        let (sin, cos) = angle.sin_cos();
        let outward = normal * cos + up * sin;
        if surface.is_plane() {
            return Some(Surface::plane(pivot, outward));
        }
        let step = 0.1 * (pivot - origin).cross(pull).length();
        let higher = pivot + (up * cos - normal * sin) * step;
        Some(Surface::turned_line(origin, pull, pivot, higher).facing(pivot, outward))
    }
}
