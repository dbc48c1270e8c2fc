//! The networks of edges that close a ring of rays, the shortest first.
//!
//! Two rays that are next to each other share a face. Where they cross is a corner, from which a
//! ray between their other two faces goes on; if those are one face, they run into each other and
//! end. So a run of rays leaves one ray or none, and the best ways for each run follow from those
//! of the shorter runs, as in the minimum-weight triangulation of a polygon.

use std::rc::Rc;

use glam::DVec3;

use super::ray::{End, Joint, Piece, Ray};
use super::rim::Remains;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::SPECK;

/// How many ways to keep for each run. The work grows with its square.
const WAYS_KEPT: usize = 6;
/// A ring of more rays than this keeps only two.
const MANY_RAYS: usize = 10;
/// Faces are meant to grow, so to shorten an edge costs this much more than to lengthen it.
const SHORTENING_COST: f64 = 2.0;

/// One way to bring a run of rays together.
#[derive(Clone, Default)]
pub(super) struct Closing {
    pub pieces: Vec<Rc<Piece>>,
    /// The ray that is left over.
    open: Option<Rc<Ray>>,
    cost: f64,
    /// The sum of its corners, by which one network is known again when it is found twice.
    corners: DVec3,
}

impl Closing {
    fn with(mut self, piece: Piece) -> Self {
        self.cost += piece.length.max(-SHORTENING_COST * piece.length);
        self.pieces.push(Rc::new(piece));
        self
    }
}

/// Each ray has on its left the face that is on the right of the next.
pub(super) fn closings(rays: Vec<Ray>, remains: &Remains, context: &BuildContext) -> Vec<Closing> {
    let count = rays.len();
    let kept = if count > MANY_RAYS { 2 } else { WAYS_KEPT };
    let alone = |ray: Ray| {
        vec![Closing {
            open: Some(Rc::new(ray)),
            ..Closing::default()
        }]
    };
    // `runs[length - 1][first]` holds the ways for that many rays from that one on.
    let mut runs: Vec<Vec<Vec<Closing>>> = vec![rays.into_iter().map(alone).collect()];
    for length in 2..=count {
        let ways_from = |first: usize| {
            let mut ways = Vec::new();
            for split in (1..length).take_while(|_| !context.is_cancelled()) {
                for before in &runs[split - 1][first] {
                    for after in &runs[length - split - 1][(first + split) % count] {
                        ways.extend(combined(before, after, remains));
                    }
                }
            }
            ways.retain(|way| length < count || way.open.is_none());
            best(ways, kept, remains)
        };
        let row = (0..count).map(ways_from).collect();
        runs.push(row);
    }
    let mut whole = runs.pop().unwrap_or_default().concat();
    whole.retain(|way| way.open.is_none());
    best(whole, kept, remains)
}

fn best(mut ways: Vec<Closing>, count: usize, remains: &Remains) -> Vec<Closing> {
    ways.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut distinct: Vec<Closing> = Vec::new();
    for way in ways {
        let repeats = |other: &Closing| {
            (way.cost - other.cost).abs() <= SPECK * way.cost + remains.close
                && way.corners.distance(other.corners) <= remains.close
                && way.open.is_some() == other.open.is_some()
        };
        if distinct.len() < count && !distinct.iter().any(repeats) {
            distinct.push(way);
        }
    }
    distinct
}

/// The ways for two runs that follow each other.
fn combined(before: &Closing, after: &Closing, remains: &Remains) -> Vec<Closing> {
    let both = |open: Option<Rc<Ray>>| Closing {
        pieces: [&before.pieces[..], &after.pieces].concat(),
        open,
        cost: before.cost + after.cost,
        corners: before.corners + after.corners,
    };
    let (Some(first), Some(second)) = (&before.open, &after.open) else {
        return vec![both(before.open.clone().or(after.open.clone()))];
    };
    let outer = [second.faces[0], first.faces[1]];
    if outer[0] == outer[1] {
        let mut pieces = joins(first, second, remains);
        pieces.extend(joins(second, first, remains));
        return pieces
            .into_iter()
            .map(|piece| both(None).with(piece))
            .collect();
    }
    let mut ways = Vec::new();
    for corner in first
        .course(remains)
        .crossings(second.course(remains), remains)
    {
        let onward = Rc::new(Ray::of_corner(remains, outer, corner));
        let [own, others] = [first, second].map(|ray| ray.pieces_to(End::corner(corner), remains));
        for (own, _) in &own {
            for (other, _) in &others {
                let mut way = both(Some(onward.clone()))
                    .with(own.clone())
                    .with(other.clone());
                way.corners += corner;
                ways.push(way);
            }
        }
    }
    ways
}

/// The ways in which `ray` runs into the origin of `target`, head on.
fn joins(ray: &Ray, target: &Ray, remains: &Remains) -> Vec<Piece> {
    let least = match (ray.joint, target.joint) {
        // Only the other ray knows which way the edge runs.
        (None, Some(_)) => return Vec::new(),
        (Some(a), Some(b)) if a == b => remains.close,
        (Some(Joint::Spoke(_)), Some(Joint::Spoke(_))) => -remains.close,
        _ => f64::NEG_INFINITY,
    };
    let is_head_on = |way: DVec3| target.joint.is_none() || way.dot(target.origin.tangent) < 0.0;
    let pieces = ray.pieces_to(target.start(), remains).into_iter();
    pieces
        .filter(|(piece, way)| piece.length >= least && is_head_on(*way))
        .map(|(piece, _)| piece)
        .collect()
}
