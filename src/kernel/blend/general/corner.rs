//! Ball corners: where a rolling ball comes to touch three or more faces, each two of which have a
//! blend between them.

use glam::DVec3;

use super::section::{DEEPEST, Section};
use super::site::Site;
use crate::kernel::brep::FaceId;
use crate::kernel::geom::solve::{correction, settle};
use crate::kernel::geom::tolerance::{GRAZING, WELD};
use crate::kernel::geom::{Bounds, Probe, SurfaceKind};

/// In radii, how far from where its faces meet an edge may lie and still be theirs at this corner.
const EDGE_REACH: f64 = 1.5;

pub(super) struct Corner {
    pub center: DVec3,
    /// Each has the face on its left that the one before has on its right.
    pub arms: Vec<Arm>,
    /// Where the faces meet, or would if they were flat.
    pub apex: DVec3,
}

/// The section in which a blend leaves a corner.
pub(super) struct Arm {
    pub section: Section,
    /// The chains between its faces. It has none if it only swallows edges.
    pub chains: Vec<usize>,
    /// Whether the solid has this blend already, as a round of the same radius.
    pub is_made: bool,
}

impl Corner {
    /// Whether `p` lies in the pocket behind the ball.
    pub fn covers(&self, site: &Site, p: DVec3) -> bool {
        let is_behind =
            |arm: &Arm| arm.section.ahead(p) <= site.margin && arm.section.is_above_faces(site, p);
        self.arms.iter().all(is_behind) && self.bounds().distance_squared(p) == 0.0
    }

    /// Whether the ball sits in the tip of a cone. It touches that along an arc, which no arm is.
    pub fn is_in_a_tip(&self, site: &Site) -> bool {
        let surfaces = self
            .arms
            .iter()
            .map(|arm| site.brep.surface(arm.section.faces[0]));
        let cones = surfaces.filter(|surface| surface.kind() == SurfaceKind::Cone);
        let mut tips = cones
            .filter_map(|cone| cone.offset(site.side * site.size))
            .flat_map(|cone| cone.poles());
        tips.any(|tip| tip.distance(self.center) <= site.margin)
    }

    pub fn bounds(&self) -> Bounds {
        let arms: Bounds = self.arms.iter().map(|arm| arm.section.bounds()).collect();
        arms.with(self.apex)
    }
}

impl Site<'_> {
    /// The faces beside the picked edges near a ball, and their smooth neighbours: all with which
    /// it could make a corner within `distance`.
    pub fn faces_in_reach(&self, ball: &Section, distance: f64) -> Vec<FaceId> {
        let region = ball.bounds().with(ball.place());
        let near = self.chords_in(region.grown(distance + ball.width() + 2.0 * self.size));
        let picked = near.filter(|chord| self.chain_of(chord.edge).is_some());
        let mut faces: Vec<FaceId> = picked.flat_map(|chord| self.faces_of(chord.edge)).collect();
        faces.sort_unstable();
        faces.dedup();

        for face in faces.clone() {
            faces.extend(self.borders(face).map(|border| border.1));
        }
        faces.sort_unstable();
        faces.dedup();
        faces.retain(|&face| !ball.supports.contains(&face) && !self.is_tight(face));
        faces
    }

    /// The corner that a ball makes with a `third` face that it touches, and with any of `others`
    /// that it touches too.
    pub fn corner_at(&self, ball: &Section, third: FaceId, others: &[FaceId]) -> Option<Corner> {
        let center = ball.place();
        let mut faces = ball.supports.to_vec();
        for &face in [third].iter().chain(others) {
            let Probe { distance, normal } = self.clearance(face, center);
            let is_new =
                |&known: &FaceId| self.probe(known, center).normal.distance(normal) > GRAZING;

            let is_under = || self.support_under(face, center, |next| !self.is_tight(next)) == face;
            if distance.abs() <= WELD * self.job.close && faces.iter().all(is_new) && is_under() {
                faces.push(face);
            }
        }
        faces.get(2).filter(|&&face| face == third)?;
        let whole = self.corner_of(center, faces.clone());
        whole.or_else(|| (faces.len() > 3).then(|| self.corner_of(center, faces[..3].to_vec()))?)
    }

    fn corner_of(&self, center: DVec3, mut faces: Vec<FaceId>) -> Option<Corner> {
        let normal = |face: FaceId| self.probe(face, center).normal;
        let axis = faces
            .iter()
            .map(|&face| normal(face))
            .sum::<DVec3>()
            .try_normalize()?;
        let x = axis.any_orthonormal_vector();
        let y = x.cross(axis) * self.side;
        let bearing = |face: &FaceId| normal(*face).dot(y).atan2(normal(*face).dot(x));
        faces.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
        let planes = faces.iter().map(|&face| self.probe(face, center));
        let apex = center + correction(planes, GRAZING).clamp_length_max(DEEPEST * self.size);
        let arm = |i: usize| {
            let [left, right, next] = [0, 1, 2].map(|k| faces[(i + k) % faces.len()]);
            let section = Section::of_ball(self, [left, right], center, axis);
            (section.along.dot(normal(next)) > GRAZING).then_some(())?;
            self.arm(section, apex)
        };
        let arms: Vec<Arm> = (0..faces.len()).map(arm).collect::<Option<_>>()?;
        let walls = [0, 1, 2].map(|i| arms[i].section.faces[0]);
        let is_deeper = |own: &DVec3| {
            (apex.distance(center)..DEEPEST * self.size).contains(&own.distance(center))
                && arms.iter().all(|arm| arm.section.ahead(*own) < 0.0)
        };
        let true_apex = settle(apex, |p| walls.map(|face| self.probe(face, p))).filter(is_deeper);
        Some(Corner {
            center,
            apex: true_apex.unwrap_or(apex),
            arms,
        })
    }

    /// `None` if no blend is wanted between the section's faces.
    fn arm(&self, section: Section, apex: DVec3) -> Option<Arm> {
        let is_made = self.has_round_between(&section);
        let chains = self.chains_between(&section, apex);
        (is_made || !chains.is_empty() || !self.swallowed_by(&section).is_empty()).then_some(Arm {
            section,
            chains,
            is_made,
        })
    }

    /// The chains of the picked edges nearby that lie between the faces of a section, or that run
    /// through it between faces that lead smoothly to those.
    fn chains_between(&self, section: &Section, apex: DVec3) -> Vec<usize> {
        let reach = EDGE_REACH * self.size;
        let near = self.chords_in(Bounds::of([section.apex, apex]).grown(reach));
        let is_between = |edge| {
            section
                .faces
                .iter()
                .all(|face| self.faces_of(edge).contains(face))
        };
        let own = near
            .map(|chord| chord.edge)
            .filter(|&edge| is_between(edge));
        let leads_to = |from: FaceId, to: FaceId| {
            from == to || self.smooth_borders(from).any(|border| border.1 == to)
        };
        let [left, right] = section.faces;
        let through = self.edges_through(section).into_iter().map(|found| found.0);
        let beside = through.filter(|&edge| {
            let [a, b] = self.faces_of(edge);
            (leads_to(a, left) && leads_to(b, right)) || (leads_to(b, left) && leads_to(a, right))
        });
        let mut chains: Vec<usize> = own
            .chain(beside)
            .filter_map(|edge| self.chain_of(edge))
            .collect();
        chains.dedup();
        chains
    }

    fn has_round_between(&self, section: &Section) -> bool {
        let [left, right] = section.faces;
        let holds_arc = |round: FaceId| {
            let gap = |share: f64| self.probe(round, section.across(share).0).distance.abs();
            self.is_tight(round)
                && self.brep.surface(round).is_exact()
                && [0.25, 0.5, 0.75]
                    .map(gap)
                    .iter()
                    .all(|&gap| gap <= WELD * self.job.close)
        };
        let mut beside = self.smooth_borders(left).chain(self.smooth_borders(right));
        beside.any(|(_, round)| holds_arc(round))
    }
}
