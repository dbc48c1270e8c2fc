//! The faces of the solid and of the blend with all their fences, and what each piece reaches over.

use std::cell::OnceCell;

use glam::DVec3;

use super::blend_face::BlendFace;
use super::chain::Chain;
use super::piece::{Piece, RAILS};
use super::spur::spur;
use super::trim_curve::{Fences, TrimCurve, TrimKind};
use crate::kernel::brep::{Bend, EdgeId, FaceId, IdVec, VertexId};
use crate::kernel::geom::{Bounds, CurvePoint, Intersection, Shape, Trace};

pub(super) struct Yard<'a> {
    pub sheet: BlendFace<'a>,
    /// For each edge of the solid, whether it is blended.
    pub blended: IdVec<EdgeId, bool>,
    /// For each piece, the sharp edges of its supports that lie under it, in part or whole.
    pub covered: Vec<Vec<Covered>>,
    /// For each face of the solid, the rails and spurs on it.
    rails: IdVec<FaceId, Vec<TrimCurve>>,
    fences: IdVec<FaceId, OnceCell<Fences>>,
    /// The width of the widest piece.
    pub widest: f64,
    /// The corners that some piece takes away.
    taken: IdVec<VertexId, bool>,
}

#[derive(Clone, Copy)]
pub(super) struct Covered {
    pub edge: EdgeId,
    /// The face on the far side of the edge from the support.
    pub beyond: FaceId,
    pub convex: bool,
    /// A point of the edge under the piece.
    pub point: DVec3,
    pub wholly: bool,
}

impl<'a> Yard<'a> {
    pub fn new(mut sheet: BlendFace<'a>, chains: &[Chain], blended: IdVec<EdgeId, bool>) -> Self {
        let job = sheet.job;
        let mut rails = IdVec::filled(Vec::new(), job.brep.faces().len());
        for face in sheet.faces() {
            for rail in sheet
                .piece(face)
                .sides
                .iter()
                .filter(|side| side.kind == TrimKind::Rail)
            {
                rails[rail.other].push(rail.reversed(face));
            }
        }
        let widest = sheet
            .pieces
            .iter()
            .map(|piece| piece.width)
            .fold(0.0, f64::max);
        for (face, spur) in chains
            .iter()
            .flat_map(|chain| [0, 1].map(|end| spur(job, chain, end, &blended, 8.0 * widest)))
            .flatten()
        {
            rails[spur.other].push(spur.reversed(face));
            rails[face].push(spur);
        }
        let plain: IdVec<FaceId, OnceCell<Fences>> =
            rails.iter().map(|_| OnceCell::new()).collect();
        let edges_of = |face: FaceId| {
            let kept = job.brep.topology().face_edges[face]
                .iter()
                .filter(|&&edge| !blended[edge]);
            plain[face].get_or_init(|| {
                Fences::new(
                    kept.map(|&edge| TrimCurve::of_edge(job, edge, face))
                        .collect(),
                )
            })
        };
        let (mut covered, mut corners) = (Vec::new(), Vec::new());
        for piece in &sheet.pieces {
            let found = RAILS
                .iter()
                .filter(|_| !piece.probes.is_empty())
                .filter_map(|&rail| piece.sides.get(rail));
            let (edges, taken): (Vec<_>, Vec<_>) = found
                .map(|rail| under(&sheet, piece, rail, edges_of(rail.other)))
                .unzip();
            covered.push(edges.concat());
            corners.push(taken.concat());
        }
        let first = job.brep.faces().len();
        for (ribbon, chain) in sheet.ribbons.iter().zip(chains) {
            for (link, beyond) in &chain.skipped {
                let skipped = Covered {
                    edge: link.edge,
                    beyond: *beyond,
                    convex: chain.convex,
                    point: link.trace.middle(),
                    wholly: false,
                };
                ribbon
                    .iter()
                    .for_each(|strip| covered[strip.index() - first].push(skipped));
            }
            let all: Vec<VertexId> = ribbon
                .iter()
                .flat_map(|strip| corners[strip.index() - first].clone())
                .collect();
            ribbon
                .iter()
                .for_each(|strip| sheet.pieces[strip.index() - first].taken.extend(&all));
        }
        let mut taken = IdVec::filled(false, job.corner_of.len());
        sheet
            .pieces
            .iter()
            .flat_map(|piece| &piece.taken)
            .for_each(|&corner| taken[corner] = true);
        Self {
            fences: (0..first + sheet.pieces.len())
                .map(|_| OnceCell::new())
                .collect(),
            sheet,
            blended,
            covered,
            rails,
            widest,
            taken,
        }
    }

    pub fn covered_by(&self, piece: FaceId) -> &[Covered] {
        &self.covered[self.sheet.position(piece)]
    }

    /// A piece's sides; for a face of the solid, its edges that are not blended and the rails on it.
    pub fn fences(&self, face: FaceId) -> &Fences {
        self.fences[face].get_or_init(|| {
            if self.sheet.is_piece(face) {
                return Fences::new(self.sheet.piece(face).sides.clone());
            }
            let kept = self.sheet.job.brep.topology().face_edges[face]
                .iter()
                .filter(|&&edge| !self.blended[edge]);
            Fences::new(
                kept.map(|&edge| self.edge_fence(edge, face))
                    .chain(self.rails[face].iter().cloned())
                    .collect(),
            )
        })
    }

    /// An edge as a fence, cut to length at the corners that are settled already.
    fn edge_fence(&self, edge: EdgeId, face: FaceId) -> TrimCurve {
        let mut fence = self.carried_on(edge, face);
        let is_forward = self.sheet.job.brep.topology().edges[edge].faces[0] == face;
        for end in 0..2 {
            if let Some(&place) = self.sheet.edge_ends.get(&(edge, (end == 0) == is_forward)) {
                let at = fence.trace.nearest(place);
                (fence.core[end], fence.full[end], fence.gates[end]) = (at, at, None);
            }
        }
        fence
    }

    /// An edge as a fence, carried on past the corners that a blend takes away.
    fn carried_on(&self, edge: EdgeId, face: FaceId) -> TrimCurve {
        let job = self.sheet.job;
        let mut fence = TrimCurve::of_edge(job, edge, face);
        let span = fence.trace.span();
        let room = fence
            .trace
            .period()
            .map_or(f64::INFINITY, |period| 0.499 * (period - span))
            .min(8.0 * self.widest);
        // Where the face's outline runs on smoothly, the next edge is the continuation.
        let runs_on = |corner: VertexId| {
            let borders = |spoke: &&(EdgeId, bool)| {
                !self.blended[spoke.0] && job.brep.topology().edges[spoke.0].faces.contains(&face)
            };
            let beyond = |edge: EdgeId| {
                job.brep
                    .surface(job.brep.topology().edges[edge].other_face(face))
                    .normal(job.brep.place(corner))
            };
            let ways: Vec<_> = job.spokes[corner]
                .iter()
                .filter(borders)
                .map(|&spoke| (job.away(spoke), beyond(spoke.0)))
                .collect();
            matches!(ways[..], [a, b] if (a.0 + b.0).length() < 0.01 && a.1.distance(b.1) < 0.01)
        };
        let wanted = fence.gates.map(|gate| {
            if span > job.close && gate.is_some_and(|corner| self.taken[corner] && !runs_on(corner))
            {
                room
            } else {
                0.0
            }
        });
        let Shape::Spline { .. } = fence.trace.shape else {
            fence.full = [-wanted[0], span + wanted[1]];
            return fence;
        };
        if wanted == [0.0; 2] || job.brep.curve(edge).bend == Bend::Smooth {
            return fence;
        }
        let meeting = Intersection([job.brep.surface(face), job.brep.surface(fence.other)]);
        let mut knots = onward(meeting, &fence.trace.reversed(), wanted[0]);
        knots.reverse();
        knots.extend(
            fence
                .trace
                .cuts(job.brep.tolerance())
                .into_iter()
                .map(|at| fence.trace.knot(at)),
        );
        knots.extend(onward(meeting, &fence.trace, wanted[1]));
        let longer = meeting.through(knots, false, job.brep.slack());
        let core = [fence.trace.start(), fence.trace.end()].map(|end| longer.nearest(end));
        if core[0] < core[1] {
            TrimCurve {
                core,
                full: [0.0, longer.span()],
                trace: longer,
                ..fence
            }
        } else {
            fence
        }
    }
}

/// Knots that carry a curve on past its end for up to `length`, stopping well short of its start.
fn onward(meeting: Intersection, trace: &Trace, length: f64) -> Vec<CurvePoint> {
    let (mut knots, mut last, mut travelled) = (Vec::new(), trace.knot(trace.span()), 0.0);
    let first = last;
    while travelled < length && last.tangent.dot(first.tangent) > 0.3 {
        let clear = |next: &CurvePoint| {
            next.point.distance(trace.start()) > 1.05 * next.point.distance(first.point)
        };
        let Some(next) = meeting.advance(last, length / 16.0).filter(clear) else {
            break;
        };
        travelled += next.point.distance(last.point).max(length / 64.0);
        last = next;
        knots.push(next);
    }
    knots
}

/// The sharp edges and the corners of a support that lie between a strip's rail and its edge.
fn under(
    sheet: &BlendFace,
    piece: &Piece,
    rail: &TrimCurve,
    edges: &Fences,
) -> (Vec<Covered>, Vec<VertexId>) {
    let (job, mut covered, mut corners) = (sheet.job, Vec::new(), Vec::new());
    let [lo, hi] = [
        rail.core[0].max(rail.full[0]),
        rail.core[1].min(rail.full[1]),
    ];
    if rail.kind != TrimKind::Rail || hi - lo <= job.close {
        return (covered, corners);
    }
    let support = job.brep.surface(rail.other);
    let side = usize::from(std::ptr::eq(rail, &piece.sides[RAILS[1]]));
    let width_near = |p: DVec3| {
        let nearest = piece
            .probes
            .iter()
            .min_by(|a, b| a.0.distance(p).total_cmp(&b.0.distance(p)));
        nearest.map_or(piece.width, |probe| probe.0.distance(probe.1[side]))
    };
    let is_under = |p: DVec3| {
        let sight = rail.sight(support, p);
        sight.depth > job.close
            && sight.gap <= 1.05 * width_near(p)
            && (rail.trace.is_closed() || (lo - job.close..=hi + job.close).contains(&sight.at))
    };
    for fence in edges.near(
        rail.trace
            .part(lo, hi)
            .bounds()
            .union(Bounds::of(piece.probes.iter().map(|probe| probe.0)))
            .grown(piece.width),
    ) {
        let TrimKind::Edge(edge) = fence.kind else {
            continue;
        };
        let points =
            [0.5, 0.25, 0.75, 0.0, 1.0].map(|share| fence.trace.point(share * fence.trace.span()));
        let inside = points.map(is_under);
        corners.extend(
            (0..2)
                .filter(|&end| inside[3 + end])
                .filter_map(|end| fence.gates[end]),
        );
        if let (Some(first), true) = (inside.iter().position(|&is| is), job.is_sharp(edge)) {
            let convex = job.brep.curve(edge).bend == Bend::Convex;
            covered.push(Covered {
                edge,
                beyond: fence.other,
                convex,
                point: points[first],
                wholly: inside.iter().all(|&is| is),
            });
        }
    }
    (covered, corners)
}
