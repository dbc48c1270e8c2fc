//! What a contact rests on, and how it passes from one support to the next.
//!
//! A support is a face, or a *brink*: a cliff that will itself be blended in a later turn. A ball
//! rolls on a brink as on a tube of no radius, so that the later blend finds its edge where it was.
//! Brinks have face numbers after those of the solid.

use glam::DVec3;

use super::site::{EdgeRole, Site};
use crate::kernel::brep::{Brep, EdgeId, FaceId, VertexId};
use crate::kernel::geom::tolerance::{FINE, NUDGE, SMOOTH};
use crate::kernel::geom::triangle::nearest_on_triangle;
use crate::kernel::geom::{Bounds, Canal, CurvePoint, Probe, Shape, Surface};

/// How many borders a contact may lie beyond the support on which it was looked for.
const MAX_HOPS: usize = 4;
/// In sizes, how far from a corner of three edges a brink counts as a plain cliff.
const CORNER_REACH: f64 = 4.0;

pub(super) struct Brink {
    pub edge: EdgeId,
    /// It looks away from the edge.
    tube: Surface,
}

impl Brink {
    pub fn new(brep: &Brep, edge: EdgeId) -> Self {
        let curve = &brep.geometry(edge).curve;
        let tube = match curve.shape {
            Shape::Line { origin, direction } => Surface::cylinder(origin, direction, 0.0),
            Shape::Circle {
                center,
                x,
                y,
                radius,
            } => Surface::torus(center, x.cross(y), radius, 0.0),
            Shape::Spline { .. } => Surface::field(Canal::new(curve.clone(), 0.0, Vec::new())),
        };
        Self { edge, tube }
    }
}

impl Site<'_> {
    fn brink(&self, support: FaceId) -> Option<&Brink> {
        self.brinks
            .get(support.index().checked_sub(self.brep.faces().len())?)
    }

    pub fn is_brink(&self, support: FaceId) -> bool {
        self.brink(support).is_some()
    }

    pub fn is_flat(&self, support: FaceId) -> bool {
        !self.is_brink(support) && self.brep.surface(support).is_plane()
    }

    /// How `p` lies to a support, with the blend's side as the outside.
    pub fn probe(&self, support: FaceId, p: DVec3) -> Probe {
        if let Some(brink) = self.brink(support) {
            return brink.tube.probe(p);
        }
        let probe = self.brep.surface(support).probe(p);
        Probe {
            distance: probe.distance * self.side,
            normal: probe.normal * self.side,
        }
    }

    pub fn nearest(&self, support: FaceId, p: DVec3) -> DVec3 {
        let probe = self.probe(support, p);
        p - probe.normal * probe.distance
    }

    /// The face itself, or that face of a brink which leaves `contact` more nearly along `way`.
    pub fn face_toward(&self, support: FaceId, contact: DVec3, way: DVec3) -> FaceId {
        let Some(&Brink { edge, .. }) = self.brink(support) else {
            return support;
        };
        let foot = self.foot_on(edge, contact);
        let [left, right] = self
            .faces_of(edge)
            .map(|face| self.way_into(edge, face, foot).dot(way));
        self.faces_of(edge)[usize::from(right > left)]
    }

    fn foot_on(&self, edge: EdgeId, p: DVec3) -> CurvePoint {
        let curve = &self.brep.geometry(edge).curve;
        curve.sample(curve.nearest(p))
    }

    /// The direction in which one of its faces leaves an edge.
    fn way_into(&self, edge: EdgeId, face: FaceId, foot: CurvePoint) -> DVec3 {
        let to_left = self
            .brep
            .surface(face)
            .normal(foot.point)
            .cross(foot.tangent);
        if self.faces_of(edge)[0] == face {
            to_left
        } else {
            -to_left
        }
    }

    /// Whether a face is a round that bends no less tightly than the blend, which cannot rest on
    /// it.
    pub fn is_tight(&self, support: FaceId) -> bool {
        let is_small = |radius: f64| radius <= self.size + self.job.close;
        !self.is_brink(support) && {
            let surface = self.brep.surface(support);
            !surface.can_be_meshed()
                || (surface.sign() * self.side < 0.0 && surface.radius().is_some_and(is_small))
        }
    }

    fn edges_of(&self, support: FaceId) -> impl Iterator<Item = EdgeId> {
        let edges = self
            .brep
            .topology()
            .face_edges
            .get(support)
            .into_iter()
            .flatten()
            .copied();
        edges.filter(|&edge| self.brep.geometry(edge).curve.span() > self.job.close)
    }

    /// The smooth edges of a face, each with the face beyond.
    pub fn smooth_borders(&self, face: FaceId) -> impl Iterator<Item = (EdgeId, FaceId)> {
        let smooth = self
            .edges_of(face)
            .filter(|&edge| self.roles[edge] == EdgeRole::Smooth);
        smooth.map(move |edge| (edge, self.brep.topology().edges[edge].other_face(face)))
    }

    /// The edges of a face that a contact can cross, each with the support that it then rests on.
    pub fn borders(&self, face: FaceId) -> impl Iterator<Item = (EdgeId, FaceId)> {
        let brinks = self
            .edges_of(face)
            .filter_map(|edge| Some((edge, self.brink_on(edge)?)));
        self.smooth_borders(face).chain(brinks)
    }

    pub fn brink_on(&self, edge: EdgeId) -> Option<FaceId> {
        let position = self
            .brinks
            .binary_search_by_key(&edge, |brink| brink.edge)
            .ok()?;
        Some(FaceId::new(self.brep.faces().len() + position))
    }

    /// How far `p` is from the triangles of a face, or from a brink, if that is within `reach`.
    pub fn gap_to(&self, support: FaceId, p: DVec3, reach: f64) -> Option<f64> {
        let (mesh, mut least) = (self.brep.mesh(), f64::INFINITY);
        let is_near = |bounds: &Bounds| bounds.distance_squared(p) <= reach * reach;
        match self.brink(support) {
            Some(brink) => least = self.brep.geometry(brink.edge).curve.distance(p),
            None => self.brep.index().search(is_near, |triangle| {
                if mesh.face_at(triangle) == support {
                    least = least.min(nearest_on_triangle(mesh.corners(triangle), p).distance(p));
                }
            }),
        }
        (least <= reach).then_some(least)
    }

    /// The support under `p`, which was placed on the surface of `support`: that one, or one to
    /// which its borders lead and which `may_rest` allows. Past a cliff it is the nearest of those.
    pub fn support_under(
        &self,
        mut support: FaceId,
        p: DVec3,
        may_rest: impl Fn(FaceId) -> bool,
    ) -> FaceId {
        let mut before = support;
        for _ in 0..MAX_HOPS {
            let next = match self.brink(support) {
                Some(brink) => self.beyond_brink(brink.edge, p),
                None => self.beyond_face(support, self.nearest(support, p)),
            };
            match next.filter(|&next| next != before && may_rest(next)) {
                Some(next) => (before, support) = (support, next),
                None => break,
            }
        }
        support
    }

    fn beyond_face(&self, face: FaceId, contact: DVec3) -> Option<FaceId> {
        let brinks = self
            .borders(face)
            .filter(|&(edge, other)| self.is_brink(other) && self.can_roll_on(edge, contact));
        let smooth = self.beyond_border(face, contact, self.smooth_borders(face));
        smooth.or_else(|| self.beyond_border(face, contact, brinks))
    }

    /// The support past the nearest of some borders of a face, if the contact has crossed that.
    fn beyond_border(
        &self,
        face: FaceId,
        contact: DVec3,
        borders: impl Iterator<Item = (EdgeId, FaceId)>,
    ) -> Option<FaceId> {
        let gap_of = |(edge, other): (EdgeId, FaceId)| {
            (
                self.brep.geometry(edge).curve.distance(contact),
                edge,
                other,
            )
        };
        let (gap, edge, other) = borders.map(gap_of).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let foot = self.foot_on(edge, contact);
        if (contact - foot.point).dot(self.way_into(edge, face, foot)) >= -FINE * self.job.close {
            return None;
        }
        // The line of an edge goes on past its ends, where it parts nothing: the facets tell that.
        let theirs = self.gap_to(other, contact, gap + self.margin)?;
        let own = self.gap_to(face, contact, theirs);
        own.is_none_or(|own| own + self.margin >= theirs)
            .then_some(other)
    }

    /// Where a brink meets the blend's own edge at a corner of three, the blend is mitred or ends
    /// flush as it would at any cliff, and the later blend runs over that.
    fn can_roll_on(&self, edge: EdgeId, contact: DVec3) -> bool {
        let is_plain_corner = |end: VertexId| {
            let corner = self.job.corner_of[end];
            self.job.sharp_spokes(corner) <= 3
                && self.job.spokes[corner]
                    .iter()
                    .any(|spoke| self.chain_of(spoke.0).is_some())
                && self.brep.place(corner).distance(contact) <= CORNER_REACH * self.size
        };
        !self.brep.topology().edges[edge]
            .ends
            .into_iter()
            .flatten()
            .any(is_plain_corner)
    }

    fn beyond_brink(&self, edge: EdgeId, center: DVec3) -> Option<FaceId> {
        let (curve, foot) = (&self.brep.geometry(edge).curve, self.foot_on(edge, center));
        let leans_over = |face: &FaceId| {
            (center - foot.point).dot(self.way_into(edge, *face, foot)) > NUDGE * self.size
        };
        let onward = || {
            let at = curve.nearest(center);
            let is_past = [
                at < -FINE * self.job.close,
                at > curve.span() + FINE * self.job.close,
            ];
            let end =
                self.brep.topology().edges[edge].ends?[is_past.iter().position(|&past| past)?];
            let own = curve.sample(at.clamp(0.0, curve.span())).tangent * at.signum();
            let mut spokes = self.job.spokes[self.job.corner_of[end]].iter();
            let next = spokes.find(|&&spoke| {
                self.job.away(spoke).distance(own) < SMOOTH && self.brink_on(spoke.0).is_some()
            })?;
            self.brink_on(next.0)
        };
        onward().or_else(|| self.faces_of(edge).into_iter().find(leans_over))
    }
}
