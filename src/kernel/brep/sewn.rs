//! Edges and vertices between faces from a file.
//!
//! Such faces meet only to within the file's gaps. Where they graze each other they may then cross
//! far from their edge, or several times, or never. But their mesh was cut from the file's own
//! curves, so there it is the mesh that says where the edge lies.

use glam::DVec3;

use super::{Brep, Edge};
use crate::kernel::geom::solve::correction;
use crate::kernel::geom::tolerance::{FINE, WELD};
use crate::kernel::geom::{CurvePoint, Surface};

/// Surfaces that cross at a smaller sine turn a gap into a far larger shift of their edge.
pub const FIRM_CROSSING: f64 = 0.1;

/// In mesh tolerances, how far a point of the mesh can lie from its edge: a boolean leaves it on a
/// chord.
const REACH: f64 = 2.0;

/// At how many of its grazing points an edge is tried, to see whether it can be solved.
const TRIALS: usize = 8;

pub(super) struct SewnEdge<'a> {
    brep: &'a Brep,
    edge: &'a Edge,
    /// The simpler one is first.
    surfaces: [&'a Surface; 2],
    /// How far the mesh's line lies off the faces, if solving does not lead to it.
    gap: Option<f64>,
}

impl<'a> SewnEdge<'a> {
    /// `None` unless both faces are from a file. `line` is the mesh's.
    pub fn of(brep: &'a Brep, edge: &'a Edge, line: &[DVec3]) -> Option<Self> {
        if !edge.faces.iter().all(|&face| brep.face(face).is_sewn) {
            return None;
        }
        let mut surfaces = edge.faces.map(|face| brep.surface(face));
        surfaces.sort_by_key(|surface| surface.kind());
        let mut sewn = Self {
            brep,
            edge,
            surfaces,
            gap: None,
        };
        let mut grazing = match line {
            [start, end] => vec![start.midpoint(*end)],
            _ => line[1..line.len() - 1].to_vec(),
        };
        grazing.retain(|&p| sewn.grazes(p));
        let mut trials = grazing.iter().step_by(grazing.len() / TRIALS + 1);
        if trials.any(|&p| sewn.solved_nearby(p).is_none()) {
            let gaps = (line.iter()).flat_map(|&p| surfaces.map(|it| it.distance(p).abs()));
            sewn.gap = Some(gaps.fold(0.0, f64::max));
        }
        Some(sewn)
    }

    /// How closely its curve is worth following.
    pub fn slack(&self) -> f64 {
        let blur = (WELD * self.gap.unwrap_or(0.0)).min(FINE * self.brep.tolerance());
        blur.max(self.brep.slack())
    }

    /// As [`Brep::onto`].
    pub fn project(&self, p: DVec3) -> Option<CurvePoint> {
        if !self.grazes(p) {
            return self.brep.onto(self.edge, p);
        }
        let solved = self.gap.is_none().then(|| self.solved_nearby(p));
        solved.flatten().or_else(|| {
            Some(CurvePoint {
                point: self.surfaces[0].nearest(p),
                tangent: DVec3::ZERO,
            })
        })
    }

    fn grazes(&self, p: DVec3) -> bool {
        let [a, b] = self.surfaces.map(|surface| surface.normal(p));
        a.cross(b).length() < FIRM_CROSSING
    }

    fn solved_nearby(&self, p: DVec3) -> Option<CurvePoint> {
        let solved = self.brep.onto(self.edge, p);
        solved.filter(|found| self.brep.is_within_sewing(p, found.point))
    }
}

impl Brep {
    /// Whether a place that was solved for can be the one that a point of the mesh stands for.
    pub(super) fn is_within_sewing(&self, start: DVec3, solved: DVec3) -> bool {
        start.distance(solved) <= REACH * self.tolerance()
    }
}

/// The point near `start` on those surfaces that cross the ones before them firmly.
pub fn settled_where_firm<'a>(
    surfaces: impl Iterator<Item = &'a Surface> + Clone,
    start: DVec3,
) -> DVec3 {
    let step = |p: DVec3| p + correction(surfaces.clone().map(|it| it.probe(p)), FIRM_CROSSING);
    step(step(start))
}
