//! What every stage of one blend shares: the solid, the profile, and how things go wrong.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use glam::DVec3;

use super::Profile;
use super::trim_curve::{TrimCurve, TrimCurves};
use crate::kernel::brep::{Bend, Brep, EdgeId, FaceId, IdVec, VertexId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{GRAZING, LOOSE, NUDGE, SPECK};
use crate::kernel::geom::{EdgeCurve, components};

pub(super) struct Job<'a> {
    pub brep: &'a Brep,
    pub context: &'a BuildContext,
    pub profile: Profile,
    /// For an uneven chamfer, the faces that take the first distance.
    pub first_faces: Option<&'a [FaceId]>,
    /// Whether a pick runs on along the edges that continue it.
    pub runs_on: bool,
    /// Edges that it does not run on to all the same.
    pub barred: &'a [EdgeId],
    /// The picked edges on which the ball has no place, as they were before the first turn.
    pub placeless: &'a [EdgeCurve],
    /// Points closer than this are one.
    pub close: f64,
    /// For each vertex, the one that stands for all those at its place.
    pub corner_of: IdVec<VertexId, VertexId>,
    /// For each of those, the edges that start there (`true`) or end there.
    pub spokes: IdVec<VertexId, Vec<(EdgeId, bool)>>,
    smooth: IdVec<FaceId, OnceLock<TrimCurves>>,
}

/// Why a blend cannot be made, and where.
#[derive(Debug, Clone, Copy)]
pub(super) struct Failure {
    pub reason: Reason,
    pub place: DVec3,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    NoFit,
    TooShort,
    Corner,
    NoEnd,
    Overlap,
    BreaksThrough,
    Faceted,
    UsesUpBody,
    Undone,
}

pub(super) type Attempt<T> = Result<T, Failure>;

impl Reason {
    pub fn at(self, place: DVec3) -> Failure {
        Failure {
            reason: self,
            place,
        }
    }

    pub fn explain(self) -> &'static str {
        match self {
            Self::NoFit => "its faces are too small or curve too tightly for it",
            Self::TooShort => "the corners at its two ends run into each other",
            Self::Corner => "the blends that meet at its corner cannot be joined",
            Self::NoEnd => "no face is left for it to end on",
            Self::Overlap => {
                "it overlaps another blend, or takes more than the faces beside it have"
            }
            Self::BreaksThrough => "it would break through another face",
            Self::UsesUpBody => "the blends overlap, and leave no face of the body",
            Self::Undone => "the blends of the other convexity beside it take it away again",
            Self::Faceted => "it meets a face that is only facets, or implicit",
        }
    }
}

impl<'a> Job<'a> {
    pub fn new(
        brep: &'a Brep,
        profile: Profile,
        first_faces: Option<&'a [FaceId]>,
        context: &'a BuildContext,
    ) -> Self {
        let topology = brep.topology();
        let close = (2.0 * LOOSE * brep.slack()).min(2.0 * SPECK * profile.size());
        // Facets split a vertex of four or more edges into several, joined by edges of no true
        // length.
        let is_dot =
            |[a, b]: [VertexId; 2]| a != b && brep.place(a).distance(brep.place(b)) <= close;
        let dots = |edge: &EdgeId| {
            topology.edges[*edge].ends.is_some_and(is_dot)
                && brep.geometry(*edge).curve.span() <= close
        };
        let links = brep
            .edge_ids()
            .filter(dots)
            .filter_map(|edge| topology.edges[edge].ends);
        let links = links.map(|ends| ends.map(VertexId::index));
        let leaders = components(topology.vertices.len(), links);
        let corner_of: IdVec<_, _> = leaders.into_iter().map(VertexId::new).collect();
        let mut spokes = IdVec::filled(Vec::new(), corner_of.len());
        for edge in brep.edge_ids().filter(|edge| !dots(edge)) {
            for (&end, starts) in topology.edges[edge]
                .ends
                .iter()
                .flatten()
                .zip([true, false])
            {
                spokes[corner_of[end]].push((edge, starts));
            }
        }
        let smooth = brep.faces().iter().map(|_| OnceLock::new()).collect();
        Self {
            brep,
            context,
            profile,
            first_faces,
            runs_on: true,
            barred: &[],
            placeless: &[],
            close,
            corner_of,
            spokes,
            smooth,
        }
    }

    pub fn with_profile(&self, profile: Profile) -> Self {
        Self {
            runs_on: self.runs_on,
            barred: self.barred,
            ..Self::new(self.brep, profile, self.first_faces, self.context)
        }
    }

    pub fn is_placeless_at(&self, p: DVec3) -> bool {
        let reach = 2.0 * self.brep.tolerance();
        self.placeless
            .iter()
            .any(|curve| curve.distance(p) <= reach)
    }

    pub fn is_sharp(&self, edge: EdgeId) -> bool {
        let curve = self.brep.geometry(edge);
        curve.bend != Bend::Smooth && curve.curve.span() > self.close
    }

    /// The direction in which an edge leaves the corner at its start, or else at its end.
    pub fn away(&self, (edge, starts): (EdgeId, bool)) -> DVec3 {
        let curve = &self.brep.geometry(edge).curve;
        if starts {
            curve.sample(0.0).tangent
        } else {
            -curve.sample(curve.span()).tangent
        }
    }

    /// The face on the left, or else on the right, of an edge as it leaves a corner.
    pub fn face_beside(&self, (edge, starts): (EdgeId, bool), left: bool) -> FaceId {
        self.brep.topology().edges[edge].faces[usize::from(starts != left)]
    }

    pub fn sharp_spokes(&self, corner: VertexId) -> usize {
        self.spokes[corner]
            .iter()
            .filter(|spoke| self.is_sharp(spoke.0))
            .count()
    }

    /// A corner's edges, counter-clockwise, if its faces make one fan.
    pub fn spokes_in_order(&self, corner: VertexId) -> Option<Vec<(EdgeId, bool)>> {
        let mut spokes = self.spokes[corner].clone();
        for i in 1..spokes.len() {
            let (shared, from) = (
                self.face_beside(spokes[i - 1], true),
                self.away(spokes[i - 1]),
            );
            let normal = self.brep.surface(shared).normal(self.brep.place(corner));
            let angle = |j: &usize| {
                let to = self.away(spokes[*j]);
                (from.cross(to).dot(normal).atan2(from.dot(to)) + GRAZING).rem_euclid(TAU)
            };
            let next = (i..spokes.len()).filter(|&j| self.face_beside(spokes[j], false) == shared);
            let next = next.min_by(|a, b| angle(a).total_cmp(&angle(b)))?;
            spokes.swap(i, next);
        }
        Some(spokes)
    }

    /// Whether a face spans more than half a turn at a corner.
    pub fn is_reflex(&self, corner: VertexId, face: FaceId) -> bool {
        let spoke = |leaving: bool| {
            self.spokes[corner]
                .iter()
                .find(|&&spoke| self.face_beside(spoke, leaving) == face)
                .map(|&spoke| self.away(spoke))
        };
        let normal = || self.brep.surface(face).normal(self.brep.place(corner));
        spoke(true)
            .zip(spoke(false))
            .is_some_and(|(out, back)| out.cross(back).dot(normal()) < -NUDGE)
    }

    /// The smooth edges of a face, over which a blend rolls on to the next face.
    pub fn smooth_trim_curves(&self, face: FaceId) -> &TrimCurves {
        self.smooth[face].get_or_init(|| {
            let edges = self.brep.topology().face_edges[face].iter().copied();
            let smooth = edges.filter(|&edge| self.brep.geometry(edge).bend == Bend::Smooth);
            TrimCurves::new(
                smooth
                    .map(|edge| TrimCurve::of_edge(self, edge, face))
                    .collect(),
            )
        })
    }
}
