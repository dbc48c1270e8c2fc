//! One side of a crease, as a plane square to the crease cuts it.

use glam::{DVec2, DVec3};

use super::facets::{Facets, Wall, following};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::tolerance::{ACCURACY, SPECK};

/// A flank that has turned so far that this is the cosine is on its way back, and holds no blend.
const TURNED_BACK: f64 = -0.2;

/// A plane square to a crease, with its origin on it. From the left flank to the right one,
/// counter-clockwise, lies the wedge: material at a convex crease, and air at a concave one.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub origin: DVec3,
    /// Along the crease.
    pub way: DVec3,
    axes: [DVec3; 2],
    pub convex: bool,
}

impl Frame {
    pub fn new(origin: DVec3, way: DVec3, convex: bool) -> Self {
        let x = way.any_orthonormal_vector();
        let y = if convex { x.cross(way) } else { way.cross(x) };
        Self {
            origin,
            way,
            axes: [x, y],
            convex,
        }
    }

    pub fn flat(&self, vector: DVec3) -> DVec2 {
        DVec2::from_array(self.axes.map(|axis| axis.dot(vector)))
    }

    pub fn vector(&self, flat: DVec2) -> DVec3 {
        self.axes[0] * flat.x + self.axes[1] * flat.y
    }

    pub fn point(&self, flat: DVec2) -> DVec3 {
        self.origin + self.vector(flat)
    }

    /// The direction in which a facet with this normal runs on the left (0) or the right (1).
    fn heading(&self, normal: DVec3, side: usize) -> DVec2 {
        self.flat(normal.cross(self.way)).normalize_or_zero() * sense(side)
    }
}

/// 1 on the left and -1 on the right: the wedge lies this way of a flank's `perp`.
pub(super) fn sense(side: usize) -> f64 {
    1.0 - 2.0 * side as f64
}

/// A face that rises against a flank's end, as the floor does at the foot of a step.
#[derive(Clone, Copy)]
pub(super) struct Floor {
    pub wall: Wall,
    pub foot: DVec2,
    /// Along the floor, away from the foot.
    pub heading: DVec2,
    /// Square to it, towards the crease.
    up: DVec2,
}

impl Floor {
    pub fn height(&self, p: DVec2) -> f64 {
        (p - self.foot).dot(self.up)
    }

    /// Where the floor parts a point above it from one below.
    pub fn crossing(&self, above: DVec2, below: DVec2) -> DVec2 {
        let (high, low) = (self.height(above), self.height(below));
        above.lerp(below, (high / (high - low)).clamp(0.0, 1.0))
    }
}

/// A polyline from the origin. Where its face ends, it goes straight on.
#[derive(Clone)]
pub(super) struct Flank {
    side: usize,
    pub points: Vec<DVec2>,
    pub floor: Option<Floor>,
}

/// How a flank is followed.
#[derive(Clone, Copy)]
pub(super) struct Walk<'a> {
    pub facets: Facets<'a>,
    pub frame: Frame,
    /// How far from the crease.
    pub reach: f64,
    /// Faces at the ends of the span, which are never its floor.
    pub end_faces: &'a [FaceId],
}

impl Walk<'_> {
    /// The flank as it would be if the facet left of `half` had no end.
    pub fn straight(&self, half: usize, side: usize) -> Flank {
        let heading = self.frame.heading(self.facets.normal(half), side);
        Flank {
            side,
            points: vec![DVec2::ZERO, heading * self.reach],
            floor: None,
        }
    }

    /// The flank that starts in the triangle of `half`, whose ends lie on either side of the plane.
    /// It passes over the first `swallowed` floors.
    pub fn flank(&self, mut half: usize, side: usize, mut swallowed: usize) -> Flank {
        let (facets, frame) = (self.facets, self.frame);
        let depth = |p: DVec3| (p - frame.origin).dot(frame.way);
        let straddles = |half: &usize| {
            let [from, to] = facets.ends(*half).map(depth);
            (from > 0.0) != (to > 0.0)
        };
        let first_heading = frame.heading(facets.normal(half), side);
        let (mut points, mut floor) = (vec![DVec2::ZERO], None);
        let (start, mut here) = (half, DVec2::ZERO);
        while let Some(exit) = [following(half), following(following(half))]
            .into_iter()
            .find(straddles)
        {
            let [from, to] = facets.ends(exit);
            let crossing = from.lerp(to, depth(from) / (depth(from) - depth(to)));
            here = frame.flat(crossing - frame.origin);
            let step = here - points[points.len() - 1];
            if step.length() > ACCURACY * self.reach {
                points.push(here);
            }
            let beyond = facets.twin(exit);
            let turns_back = step.length() > SPECK * self.reach
                && step.normalize().dot(first_heading) < TURNED_BACK;
            if here.length() >= self.reach || turns_back || beyond == start {
                break;
            }
            if facets.is_crease(exit) {
                let rises = (facets.bend(exit) > 0.0) != frame.convex;
                if !rises || self.end_faces.contains(&facets.face(beyond)) {
                    break;
                }
                if swallowed == 0 {
                    floor = self.floor_at(here, beyond, side);
                    break;
                }
                swallowed -= 1;
            }
            half = beyond;
        }
        points.push(here + frame.heading(facets.normal(half), side) * self.reach);
        Flank {
            side,
            points,
            floor,
        }
    }

    fn floor_at(&self, foot: DVec2, half: usize, side: usize) -> Option<Floor> {
        let wall = self.facets.wall(half);
        let heading = self.frame.heading(wall.normal, side);
        let floor = Floor {
            wall,
            foot,
            heading,
            up: heading.perp() * -sense(side),
        };
        (floor.height(DVec2::ZERO) > 0.0).then_some(floor)
    }
}

impl Flank {
    /// The nearest point, and the flank's normal there, into the wedge and in line with `p`.
    pub fn nearest(&self, p: DVec2) -> (DVec2, DVec2) {
        let mut best = (f64::INFINITY, DVec2::ZERO, DVec2::ZERO);
        for pair in self.points.windows(2) {
            let step = pair[1] - pair[0];
            let share = (p - pair[0]).dot(step) / step.length_squared();
            let foot = pair[0] + step * share.clamp(0.0, 1.0);
            if foot.distance(p) < best.0 {
                let inward = step.perp().normalize() * sense(self.side);
                let away = (p - foot).normalize_or(inward);
                best = (foot.distance(p), foot, away * away.dot(inward).signum());
            }
        }
        (best.1, best.2)
    }

    /// The first point that is this far from the crease in a straight line.
    pub fn at_distance(&self, distance: f64) -> Option<DVec2> {
        let pair = self
            .points
            .windows(2)
            .find(|pair| pair[1].length() >= distance)?;
        let way = (pair[1] - pair[0]).normalize();
        let (along, across) = (pair[0].dot(way), pair[0].perp_dot(way));
        Some(pair[0] + way * ((distance * distance - across * across).max(0.0).sqrt() - along))
    }

    /// The first point that a ray meets.
    pub fn hit_by(&self, origin: DVec2, ray: DVec2) -> Option<DVec2> {
        self.points.windows(2).find_map(|pair| {
            let share = (origin - pair[0]).perp_dot(ray) / (pair[1] - pair[0]).perp_dot(ray);
            let hit = pair[0].lerp(pair[1], share);
            ((0.0..=1.0).contains(&share) && (hit - origin).dot(ray) > 0.0).then_some(hit)
        })
    }

    /// Square to the chord from the crease to `contact`, and out of the wedge.
    pub fn outward(&self, contact: DVec2) -> DVec2 {
        contact.perp().normalize_or_zero() * -sense(self.side)
    }

    /// How far it stands out of the wedge beyond that chord.
    pub fn bulge(&self, contact: DVec2) -> f64 {
        let before = self
            .points
            .iter()
            .take_while(|p| p.length() < contact.length());
        before
            .map(|p| p.dot(self.outward(contact)))
            .fold(0.0, f64::max)
    }
}
