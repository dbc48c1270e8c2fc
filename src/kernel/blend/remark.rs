//! What a blend tells its maker: why it cannot be made, and where it is not quite what was asked.

use glam::DVec3;

use super::Profile;
use super::job::{Failure, Job, Reason};
use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::geom::{Error, show_number, show_point};

/// The cosine, of 120 degrees, beyond which two faces are the sides of a wall or a slot.
const OPPOSED: f64 = -0.5;

pub(super) struct Blended {
    pub brep: Brep,
    pub remarks: Vec<Remark>,
    /// Whether another way may do better: find a ball where this has a crease, or leave no edge
    /// out.
    pub is_doubtful: bool,
}

impl Blended {
    pub fn new(brep: Brep, remarks: Vec<Remark>) -> Self {
        Self {
            brep,
            remarks,
            is_doubtful: false,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Remark {
    /// Two blends trim each other on a wall or in a slot.
    Crease(DVec3),
    /// A part of a picked edge has no blend.
    LeftSharp(DVec3),
    /// A fillet has no room, and narrows to this radius.
    Narrowed(DVec3, f64),
    /// A blend has found no face to end on.
    SquareEnd(DVec3),
}

impl Remark {
    pub fn is_crease(&self) -> bool {
        matches!(self, Self::Crease(_))
    }
}

/// What it means that two blends cross.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Crossing {
    Mitre,
    /// They stand on the two sides of a wall or a slot.
    Crease,
    /// They have swallowed a face between them, so a ball may fit on the faces beyond.
    Swallowing,
}

impl Job<'_> {
    /// `parents` holds the faces of each blend.
    pub(super) fn crossing(&self, parents: [&[FaceId]; 2], place: DVec3) -> Crossing {
        let topology = self.brep.topology();
        let kind = |a: FaceId, b: FaceId| {
            // An elbow rests on another blend, which is no face of the solid.
            let [edges, _] = [topology.face_edges.get(a)?, topology.face_edges.get(b)?];
            let meets = |&edge: &EdgeId| topology.edges[edge].other_face(a) == b;
            let [own, other] = [a, b].map(|face| self.brep.surface(face).normal(place));
            let apart = if own.dot(other) < OPPOSED {
                Crossing::Crease
            } else {
                Crossing::Swallowing
            };
            (!edges.iter().any(meets)).then_some(apart)
        };
        let only_in = |own: usize| {
            parents[own]
                .iter()
                .filter(move |face| !parents[1 - own].contains(face))
        };
        let shares_a_face = only_in(0).count() < parents[0].len();
        let mut kinds = only_in(0).flat_map(|&a| only_in(1).filter_map(move |&b| kind(a, b)));
        kinds
            .find(|&kind| kind == Crossing::Crease || shares_a_face)
            .unwrap_or(Crossing::Mitre)
    }
}

/// The edges that one call blends, for its messages.
pub(super) struct Subject<'a> {
    pub brep: &'a Brep,
    pub profile: &'a Profile,
    pub picked: &'a [EdgeId],
    /// With those that the picks ran on to.
    pub reached: Vec<EdgeId>,
}

impl Subject<'_> {
    fn nearest_edge(&self, place: DVec3) -> EdgeId {
        let distance = |edge: &EdgeId| self.brep.geometry(*edge).curve.distance(place);
        let edges = self.picked.iter().chain(&self.reached).copied();
        edges
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(self.picked[0])
    }

    fn describe(&self, edge: EdgeId, place: DVec3) -> String {
        let curve = &self.brep.geometry(edge).curve;
        if curve.is_closed() {
            return format!(
                "closed edge through {}",
                show_point(curve.point(curve.nearest(place)))
            );
        }
        format!(
            "edge from {} to {}",
            show_point(curve.start()),
            show_point(curve.end())
        )
    }

    /// Adds to a hint that the blend at `place` is of edges that were not picked, if that is so.
    fn hinted(&self, error: Error, place: DVec3, hint: String) -> Error {
        let gap = |edge: EdgeId| self.brep.geometry(edge).curve.distance(place);
        let reach = gap(self.nearest_edge(place)) + self.profile.size();
        let mut unpicked = self
            .reached
            .iter()
            .filter(|edge| !self.picked.contains(edge));
        let ran_on = match unpicked.any(|&edge| gap(edge) <= reach) {
            true => "; the pick ran on to there along its tangents, which `run_on: false` stops",
            false => "",
        };
        error.at(place).hint(hint + ran_on)
    }

    /// `working` is a smaller size that works.
    pub fn refusal(
        &self,
        Failure { reason, place }: Failure,
        working: Option<f64>,
        is_largest: bool,
    ) -> Error {
        let (name, size) = (self.profile.name(), show_number(self.profile.size()));
        let hint = match working {
            Some(size) if is_largest => {
                format!("the largest {name} that works here is {size}")
            }
            Some(size) => format!("a {name} of {size} works here"),
            None => format!(
                "no smaller size was found to work: leave that edge out, or {name} the parts \
                 before they are combined"
            ),
        };
        let edge = self.describe(self.nearest_edge(place), place);
        let message = format!(
            "a {name} of {size} does not fit the {edge}: {}",
            reason.explain()
        );
        self.hinted(Error::impossible(message), place, hint)
    }

    pub fn warning(&self, remark: Remark) -> Error {
        let (name, size) = (self.profile.name(), show_number(self.profile.size()));
        let narrows;
        let (place, what) = match remark {
            Remark::Narrowed(place, radius) => {
                narrows = format!("has no room, and narrows to {}", show_number(radius));
                (place, narrows.as_str())
            }
            Remark::Crease(place) => (
                place,
                "is too wide for the wall or slot, and meets itself in a crease",
            ),
            Remark::LeftSharp(place) => (place, "has no room, and leaves a part of its edge sharp"),
            Remark::SquareEnd(place) => (place, "finds no face to end on, and is cut off square"),
        };
        let message = format!("the {name} of {size} {what} at {}", show_point(place));
        self.hinted(
            Error::impossible(message),
            place,
            format!("a smaller {name} may avoid that"),
        )
    }
}

impl Reason {
    /// Whether no blend of that size exists, as against none being found.
    pub fn is_impossible(self) -> bool {
        matches!(self, Self::NoFit | Self::UsesUpBody)
    }
}
