//! A ball of one radius on two faces: where it rests, and where it rolls to.
//!
//! Its centre runs along the crossing of the two surfaces, each offset by the radius. That *spine*
//! is followed by predictor and corrector, so the picked edge is needed only to start from.

use glam::DVec3;

use super::section::Section;
use super::site::{Chord, EdgeRole, Site};
use crate::kernel::brep::{EdgeId, FaceId};
use crate::kernel::geom::solve::{plane_probe, settle};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, TANGENT};
use crate::kernel::geom::triangle::{nearest_on_segment, nearest_on_triangle};
use crate::kernel::geom::{Bounds, CurvePoint, Probe};

/// The most that the spine or a contact may turn in one step, in radians.
const MAX_TURN: f64 = 0.25;
/// The share of its size with which a ball starts to grow from its edge, and the least and the most
/// by which it grows in a step.
const FIRST_SHARE: f64 = 0.02;
const GROWTH: [f64; 2] = [0.01, 0.25];
/// In radii, how far from the edges that it swallows a ball may touch. Farther off it has dropped
/// down the sides of a wall or a slot, which must stay.
const SWALLOW_REACH: f64 = 2.0;

impl Site<'_> {
    /// The probe of the surface on which the centres of all balls lie that touch a face.
    pub fn clearance(&self, face: FaceId, center: DVec3) -> Probe {
        self.probe(face, center).lifted(self.size)
    }

    /// The centre near `start`, in the plane through `plane`, of a ball on two faces.
    fn center_in(
        &self,
        faces: [FaceId; 2],
        radius: f64,
        plane: CurvePoint,
        start: DVec3,
    ) -> Option<DVec3> {
        let center = settle(start, |p| {
            let [left, right] = faces.map(|face| self.probe(face, p).lifted(radius));
            [left, right, plane_probe(plane.point, plane.tangent, p)]
        })?;
        // The other crossing of two curved faces has a ball too, with left and right swapped.
        let [left, right] = faces.map(|face| self.probe(face, center).normal);
        (right.cross(left).dot(plane.tangent) * self.side > TANGENT).then_some(center)
    }

    /// Where the centre would be if the faces were flat, as they are at `p`.
    fn flat_center(&self, faces: [FaceId; 2], radius: f64, p: DVec3) -> DVec3 {
        let [left, right] = faces.map(|face| self.probe(face, p).normal);
        p + (left + right) * (radius / (1.0 + left.dot(right)).max(NEGLIGIBLE))
    }

    /// The ball on just these faces, in the plane square to an edge at one of its points.
    pub fn ball_on(&self, faces: [FaceId; 2], edge: CurvePoint) -> Option<Section> {
        let start = self.flat_center(faces, self.size, edge.point);
        let center = self.center_in(faces, self.size, edge, start)?;
        Some(Section::of_ball(self, faces, center, edge.tangent))
    }

    /// The ball that grows out of an edge between `faces`, and rolls over smooth edges as it does.
    pub fn ball_from(&self, faces: [FaceId; 2], edge: CurvePoint) -> Option<Section> {
        let (share, faces, center) = self.grown(faces, edge, |_, _| true)?;
        let fits = share == 1.0 && !faces.iter().any(|&face| self.is_tight(face));
        fits.then(|| Section::of_ball(self, faces, center, edge.tangent))
    }

    /// The radius to which that ball can grow, up to the blend's, and keep the edge in its pocket.
    pub fn largest_ball(&self, faces: [FaceId; 2], edge: CurvePoint) -> f64 {
        if self
            .ball_from(faces, edge)
            .is_some_and(|ball| self.fits(&ball))
        {
            return self.size;
        }
        let holds_edge = |faces, center| {
            Section::of_ball(self, faces, center, edge.tangent).spans(edge.point, self.margin)
        };
        let grown = self.grown(faces, edge, holds_edge);
        let tight = faces.into_iter().filter(|&face| self.is_tight(face));
        let radii = tight.filter_map(|face| self.brep.surface(face).radius());
        radii.fold(grown.map_or(0.0, |own| own.0 * self.size), f64::min)
    }

    /// The share of its size that it reaches while `is_allowed` holds for its faces and its
    /// centre, and those.
    fn grown(
        &self,
        mut faces: [FaceId; 2],
        edge: CurvePoint,
        is_allowed: impl Fn([FaceId; 2], DVec3) -> bool,
    ) -> Option<(f64, [FaceId; 2], DVec3)> {
        let start = self.flat_center(faces, FIRST_SHARE * self.size, edge.point);
        let mut center = self.center_in(faces, FIRST_SHARE * self.size, edge, start)?;
        let (mut grown, mut step) = (FIRST_SHARE, GROWTH[1]);
        while grown < 1.0 && step >= GROWTH[0] {
            let share = (grown + step).min(1.0);
            let radius = share * self.size;
            let start = self.flat_center(faces, radius - grown * self.size, center);
            let reseated = |found: DVec3| {
                let under = self.supports_under(faces, found);
                let moved = (under != faces).then(|| self.center_in(under, radius, edge, found));
                moved
                    .flatten()
                    .map_or((faces, found), |moved| (under, moved))
            };
            match self.center_in(faces, radius, edge, start).map(reseated) {
                Some(next) if is_allowed(next.0, next.1) => {
                    (grown, (faces, center)) = (share, next)
                }
                _ => step /= 2.0,
            }
        }
        Some((grown, faces, center))
    }

    /// The faces that a ball touches, which was placed on the surfaces of `faces`.
    pub fn supports_under(&self, faces: [FaceId; 2], center: DVec3) -> [FaceId; 2] {
        [0, 1].map(|i| {
            let may_rest = |face: FaceId| face != faces[1 - i] && !self.is_tight(face);
            self.support_under(faces[i], center, may_rest)
        })
    }

    /// The centre `distance` ahead of a ball, if that is on `faces`.
    pub fn center_ahead(&self, from: &Section, faces: [FaceId; 2], distance: f64) -> Option<DVec3> {
        let point = from.place() + from.along * distance;
        let plane = CurvePoint {
            point,
            tangent: from.along,
        };
        self.center_in(faces, self.size, plane, point)
    }

    /// The ball `distance` ahead on the same faces, unless it has turned too much on the way.
    pub fn rolled(&self, from: &Section, distance: f64) -> Option<Section> {
        let center = self.center_ahead(from, from.supports, distance)?;
        let next = Section::of_ball(self, from.supports, center, from.along);
        let turns_little = |a: DVec3, b: DVec3| a.distance(b) < MAX_TURN;
        let runs_forward = |i: usize| from.ahead(next.contacts[i]) >= -self.job.close;
        let follows = turns_little(from.along, next.along)
            && center.distance(from.place()) <= distance / MAX_TURN.cos() + self.job.close
            && (0..2).all(|i| turns_little(from.normals[i], next.normals[i]) && runs_forward(i));
        follows.then_some(next)
    }

    /// Whether a ball is clear of all the faces that `counts` allows.
    pub fn is_free(&self, ball: &Section, counts: impl Fn(FaceId) -> bool) -> bool {
        let (center, mesh) = (ball.place(), self.brep.mesh());
        let least = (self.size - self.margin).powi(2);
        let mut is_free = true;
        self.brep.index().search(
            |bounds| bounds.distance_squared(center) < least,
            |triangle| {
                let nearest = || nearest_on_triangle(mesh.corners(triangle), center);
                is_free = is_free
                    && (!counts(mesh.face_at(triangle))
                        || nearest().distance_squared(center) >= least);
            },
        );
        is_free
    }

    /// Whether a ball rests on its faces, and is clear of the whole solid.
    pub fn fits(&self, ball: &Section) -> bool {
        ball.rests_on_faces(self) && self.is_free(ball, |_| true)
    }

    /// The sharp edge nearest to a ball's pocket, other than those that it may roll on.
    pub fn edge_behind(&self, ball: &Section) -> Option<EdgeId> {
        let p = ball.across(0.5).0;
        let reach = ball.width() + self.size;
        let near = self.chords_in(Bounds::of([p]).grown(reach));
        let fixed = near.filter(|chord| self.brink_on(chord.edge).is_none());
        let gap = |chord: &&Chord| nearest_on_segment(chord.ends[0], chord.ends[1], p).distance(p);
        let nearest = fixed.min_by(|a, b| gap(a).total_cmp(&gap(b)));
        nearest.map(|chord| chord.edge)
    }

    /// The picked edges in the pocket of a ball that rests on the faces beyond them. There are none
    /// if anything stands in its way, or if it would also take an edge that is to stay.
    pub fn swallowed_by(&self, ball: &Section) -> Vec<EdgeId> {
        let mut within = self.edges_through(ball);
        within.retain(|&(_, p)| ball.is_above_faces(self, p));
        let is_in_way = |&(edge, p): &(EdgeId, DVec3)| {
            self.roles[edge] == EdgeRole::Unpicked
                || p.distance(ball.place()) < self.size - self.margin
        };
        if within.is_empty() || within.iter().any(is_in_way) {
            return Vec::new();
        }
        within.retain(|&(edge, _)| self.chain_of(edge).is_some());
        let is_near = |contact: &DVec3| {
            let mut gaps = within.iter().map(|(_, p)| p.distance(*contact));
            gaps.any(|gap| gap <= SWALLOW_REACH * self.size)
        };
        let is_swallowed = |face: FaceId| {
            !ball.faces.contains(&face)
                && within
                    .iter()
                    .any(|own| self.faces_of(own.0).contains(&face))
        };
        if !ball.contacts.iter().all(is_near)
            || !ball.rests_on_faces(self)
            || !self.is_free(ball, is_swallowed)
        {
            return Vec::new();
        }
        within.into_iter().map(|(edge, _)| edge).collect()
    }
}
