//! One cross-section of a blend, and the *pocket* between it and its two faces.
//!
//! ```text
//!   contact o . . . . o center
//!           |'        .
//!           | '.      .
//!           |   '- .  .
//!      apex o---------o contact
//! ```

use glam::DVec3;

use super::site::Site;
use crate::kernel::brep::FaceId;
use crate::kernel::geom::solve::{plane_probe, settle};
use crate::kernel::geom::tolerance::{ACCURACY, TINY, steps_to_cover};
use crate::kernel::geom::{Bounds, arc_step};

/// In radii, the farthest that the faces of a ball are followed to where they meet. They then
/// close at 4 degrees.
pub(super) const DEEPEST: f64 = 30.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Section {
    /// On the left and on the right.
    pub supports: [FaceId; 2],
    /// The faces that bound its pocket: its supports, or for a brink the face that leads into it.
    pub faces: [FaceId; 2],
    pub contacts: [DVec3; 2],
    /// The faces' normals there, toward the blend.
    pub normals: [DVec3; 2],
    /// A bevel has none.
    pub center: Option<DVec3>,
    /// The normal of its plane, in the direction of travel.
    pub along: DVec3,
    /// Where the two surfaces meet behind it.
    pub apex: DVec3,
    /// At each contact, the direction in its face toward the apex.
    pub inward: [DVec3; 2],
}

impl Section {
    /// Of the ball at `center`, which touches both faces. `fallback` is the direction of travel if
    /// the faces are tangent.
    pub fn of_ball(site: &Site, faces: [FaceId; 2], center: DVec3, fallback: DVec3) -> Self {
        let probes = faces.map(|face| site.probe(face, center));
        let contacts = probes.map(|probe| center - probe.normal * probe.distance);
        Self::round(site, faces, center, contacts, fallback)
    }

    pub fn round(
        site: &Site,
        faces: [FaceId; 2],
        center: DVec3,
        contacts: [DVec3; 2],
        fallback: DVec3,
    ) -> Self {
        let radius = center.distance(contacts[0]);
        let normals = [0, 1].map(|i| match radius > site.job.close {
            true => (center - contacts[i]).normalize(),
            false => site.probe(faces[i], center).normal,
        });
        let crossing = normals[1].cross(normals[0]) * site.side;
        let is_open = crossing.length() > ACCURACY;
        let along = if is_open {
            crossing.normalize()
        } else {
            fallback
        };
        let sum = normals[0] + normals[1];
        let depth = (2.0 / sum.length().max(TINY)).min(DEEPEST) * radius;
        let between = sum.normalize_or(along.cross(normals[0]) * -site.side);
        let mut section = Self::new(
            site,
            faces,
            contacts,
            normals,
            along,
            center - between * depth,
        );
        section.center = Some(center);
        if is_open && !faces.iter().all(|&face| site.is_flat(face)) {
            section.apex = section.true_apex(site, radius).unwrap_or(section.apex);
        }
        section
    }

    pub fn bevel(
        site: &Site,
        faces: [FaceId; 2],
        contacts: [DVec3; 2],
        along: DVec3,
        apex: DVec3,
    ) -> Self {
        let in_plane = |i: usize| {
            let normal = site.probe(faces[i], contacts[i]).normal;
            normal.reject_from_normalized(along).normalize_or(normal)
        };
        Self::new(site, faces, contacts, [0, 1].map(in_plane), along, apex)
    }

    fn new(
        site: &Site,
        supports: [FaceId; 2],
        contacts: [DVec3; 2],
        normals: [DVec3; 2],
        along: DVec3,
        apex: DVec3,
    ) -> Self {
        let inward = [along.cross(normals[0]), normals[1].cross(along)].map(|way| way * site.side);
        Self {
            supports,
            faces: [0, 1].map(|i| site.face_toward(supports[i], contacts[i], inward[i])),
            contacts,
            normals,
            center: None,
            along,
            apex,
            inward,
        }
    }

    /// Where curved faces meet, starting from where flat ones would.
    fn true_apex(&self, site: &Site, radius: f64) -> Option<DVec3> {
        let [left, right] = self.faces;
        let probes = |p: DVec3| {
            let plane = plane_probe(self.contacts[0], self.along, p);
            [site.probe(left, p), site.probe(right, p), plane]
        };
        let is_behind = |apex: &DVec3| {
            let lies_inward = |i: usize| {
                (*apex - self.contacts[i]).dot(self.inward[i]) > 0.0
                    || self.supports[i] != self.faces[i]
            };
            lies_inward(0) && lies_inward(1) && apex.distance(self.middle()) < DEEPEST * radius
        };
        let start = self.apex.move_towards(self.middle(), 0.5 * self.depth());
        settle(start, probes).filter(is_behind)
    }

    /// The same section, travelling the other way.
    pub fn reversed(mut self) -> Self {
        self.supports.reverse();
        self.faces.reverse();
        self.contacts.reverse();
        self.normals.reverse();
        self.inward.reverse();
        self.along = -self.along;
        self
    }

    /// The same section, carried straight on.
    pub fn advanced(self, distance: f64) -> Self {
        let moved = |p: DVec3| p + self.along * distance;
        Self {
            contacts: self.contacts.map(moved),
            center: self.center.map(moved),
            apex: moved(self.apex),
            ..self
        }
    }

    /// The ball's centre, or the middle of a bevel.
    pub fn place(&self) -> DVec3 {
        self.center.unwrap_or(self.middle())
    }

    pub fn middle(&self) -> DVec3 {
        self.contacts[0].midpoint(self.contacts[1])
    }

    fn depth(&self) -> f64 {
        self.apex.distance(self.middle())
    }

    /// How far its contacts lie from the apex.
    pub fn width(&self) -> f64 {
        let [left, right] = self.contacts.map(|contact| contact.distance(self.apex));
        left.max(right)
    }

    /// The angle between its faces' normals.
    pub fn sweep(&self) -> f64 {
        let [left, right] = self.normals;
        left.cross(right).length().atan2(left.dot(right))
    }

    /// Into how many chords it is cut. They get half of the tolerance.
    pub fn chords(&self, site: &Site) -> usize {
        let step = arc_step(site.size, site.brep.tolerance() / 2.0);
        match self.center {
            Some(_) => (steps_to_cover(self.sweep() / step) as usize).max(2),
            None => 1,
        }
    }

    pub fn chord_length(&self, site: &Site) -> f64 {
        self.contacts[0].distance(self.across(1.0 / self.chords(site) as f64).0)
    }

    /// The point of the blend at a share of the way from left to right, and its normal.
    pub fn across(&self, share: f64) -> (DVec3, DVec3) {
        let [left, right] = self.normals;
        let rise = right
            .reject_from_normalized(left)
            .normalize_or(-self.inward[0]);
        let (sin, cos) = (share * self.sweep()).sin_cos();
        let normal = left * cos + rise * sin;
        let point = match self.center {
            Some(center) => center - normal * center.distance(self.contacts[0]),
            None => self.contacts[0].lerp(self.contacts[1], share),
        };
        (point, normal)
    }

    /// How far `p` lies in front of its plane.
    pub fn ahead(&self, p: DVec3) -> f64 {
        (p - self.contacts[0]).dot(self.along)
    }

    /// A box round the pocket, with room for faces that curve.
    pub fn bounds(&self) -> Bounds {
        Bounds::of([self.contacts[0], self.contacts[1], self.apex]).grown(0.25 * self.width())
    }

    /// Whether a point of its plane lies between its contacts, and not far behind its apex.
    pub fn spans(&self, p: DVec3, margin: f64) -> bool {
        let reach = 1.25 * self.width().max(self.depth()) + margin;
        let is_within = |i: usize| {
            (p - self.contacts[i]).dot(self.inward[i]) >= -margin
                || self.supports[i] != self.faces[i]
        };
        (0..2).all(is_within) && p.distance(self.middle()) <= reach
    }

    /// Whether a point of its plane lies in front of both faces.
    pub fn is_above_faces(&self, site: &Site, p: DVec3) -> bool {
        let is_above = |&face: &FaceId| site.probe(face, p).distance >= -site.margin;
        self.faces.iter().all(is_above)
    }

    /// Whether both contacts lie on their faces, and not just on their surfaces.
    pub fn rests_on_faces(&self, site: &Site) -> bool {
        (0..2).all(|i| {
            site.gap_to(self.supports[i], self.contacts[i], site.margin)
                .is_some()
        })
    }
}
