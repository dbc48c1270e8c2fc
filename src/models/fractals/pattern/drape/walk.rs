//! Walks over a surface in steps: straight on, which is along a geodesic, or on a level.

use glam::{DQuat, DVec3};

use super::faces::{Axis, Footing, SmoothFaces};
use crate::kernel::geom::tolerance::{NUDGE, SPECK};

/// Into how many steps the faces' size is cut to follow a level line round them.
const STEPS_ACROSS: f64 = 500.0;
/// A step that comes out longer or shorter by this share has jumped to another part of the surface.
const JUMP: f64 = 0.5;
/// So many steps past the faces are taken, however small those are.
const FEW_STEPS: f64 = 3.0;

#[derive(Clone, Copy)]
pub(super) struct Walker {
    pub footing: Footing,
    /// A unit tangent.
    pub way: DVec3,
    /// Past the faces' edges, a walk crosses holes and notches on their surface. Where that has
    /// turned by a right angle, or after half the faces' size, the walk is lost for good, and goes
    /// on through the air.
    pub is_lost: bool,
    last_on_face: Footing,
    /// The axis along which it neither rises nor falls.
    level: Option<Axis>,
}

impl Walker {
    pub fn new(footing: Footing, way: DVec3, level: Option<Axis>) -> Self {
        Self {
            footing,
            way,
            is_lost: false,
            last_on_face: footing,
            level,
        }
    }

    /// Turned as seen from outside, to the left for 1 and to the right for -1, to go straight on.
    pub fn turned(self, side: f64) -> Self {
        Self {
            way: side * self.footing.normal.cross(self.way),
            level: None,
            ..self
        }
    }

    /// The walkers from `behind` steps back to `ahead` steps on.
    pub fn line(self, faces: &SmoothFaces, step: f64, [behind, ahead]: [u32; 2]) -> Vec<Self> {
        let from_here = |step: f64| {
            std::iter::successors(Some(self), move |last| Some(last.advanced(faces, step)))
        };
        let mut line: Vec<Self> = from_here(-step).take(behind as usize + 1).collect();
        line.reverse();
        line.extend(from_here(step).skip(1).take(ahead as usize));
        line
    }

    /// After how long it is back at its start, if that is within `most`.
    pub fn way_round(self, faces: &SmoothFaces, most: f64) -> Option<f64> {
        let step = faces.size / STEPS_ACROSS;
        let beyond = |walker: &Self| (walker.footing.point - self.footing.point).dot(self.way);
        let mut last = self.advanced(faces, step);
        for taken in 1..=(most * (1.0 + SPECK) / step) as usize + 1 {
            let next = last.advanced(faces, step);
            if next.is_lost {
                break;
            }
            let is_near = next.footing.point.distance(self.footing.point) < 2.0 * step;
            if is_near && beyond(&last) < 0.0 && beyond(&next) >= 0.0 {
                let share = beyond(&last) / (beyond(&last) - beyond(&next));
                return Some((taken as f64 + share) * step);
            }
            last = next;
        }
        None
    }

    /// A trial step finds how much the way turns. The true one is the chord of that arc.
    fn advanced(&self, faces: &SmoothFaces, length: f64) -> Self {
        let from = self.footing.point;
        let lost = Self {
            footing: Footing {
                point: from + self.way * length,
                face: None,
                ..self.footing
            },
            is_lost: true,
            ..*self
        };
        if self.is_lost {
            return lost;
        }
        let later_way = self.way_at(faces.footing(lost.footing.point));
        let half_turn = (self.way.angle_between(later_way) / 2.0).max(NUDGE);
        let chord = (self.way + later_way).normalize_or(self.way) * half_turn.sin() / half_turn;
        let footing = faces.footing(from + chord * length);
        let is_steady = (footing.point.distance(from) / length.abs() - 1.0).abs() < JUMP;
        let last_on_face = if footing.face.is_some() {
            footing
        } else {
            self.last_on_face
        };
        let is_near = footing.point.distance(last_on_face.point)
            < faces.size / 2.0 + FEW_STEPS * length.abs();
        if !(is_steady && is_near && footing.normal.dot(last_on_face.normal) > 0.0) {
            return lost;
        }
        Self {
            footing,
            way: self.way_at(footing),
            last_on_face,
            ..*self
        }
    }

    /// Its way at another point.
    fn way_at(&self, footing: Footing) -> DVec3 {
        let normal = footing.normal.normalize_or(self.footing.normal);
        let carried = DQuat::from_rotation_arc(self.footing.normal, normal) * self.way;
        let straight_on = carried
            .reject_from_normalized(normal)
            .normalize_or(self.way);
        match self.level.map(|axis| axis.level_at(footing)) {
            Some(level) if level.length() > SPECK => {
                level.normalize() * level.dot(straight_on).signum()
            }
            _ => straight_on,
        }
    }
}
