//! The faces of the solid and of the blend with all their trimming curves, and what each piece
//! reaches over.

use std::cell::OnceCell;

use glam::DVec3;

use super::chain::Chain;
use super::extension::edge_extension;
use super::piece::{Piece, RAILS};
use super::pieces::Pieces;
use super::trim_curve::{TrimCurve, TrimCurves, TrimKind};
use crate::kernel::brep::{Bend, EdgeId, FaceId, IdVec, VertexId};
use crate::kernel::geom::{Bounds, CurvePoint, EdgeCurve, Intersection, Shape};

pub(super) struct Trimming<'a> {
    pub blend: Pieces<'a>,
    /// For each edge of the solid, whether it is blended.
    pub blended: IdVec<EdgeId, bool>,
    /// For each piece, the sharp edges of its supports that lie under it, in part or whole.
    pub covered: Vec<Vec<Covered>>,
    /// For each face of the solid, the rails and edge extensions on it.
    rails: IdVec<FaceId, Vec<TrimCurve>>,
    trim_curves: IdVec<FaceId, OnceCell<TrimCurves>>,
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

impl<'a> Trimming<'a> {
    pub fn new(mut blend: Pieces<'a>, chains: &[Chain], blended: IdVec<EdgeId, bool>) -> Self {
        let job = blend.job;
        let mut rails = IdVec::filled(Vec::new(), job.brep.faces().len());
        for face in blend.faces() {
            for rail in blend
                .piece(face)
                .sides
                .iter()
                .filter(|side| side.kind == TrimKind::Rail)
            {
                rails[rail.other].push(rail.reversed(face));
            }
        }
        let widest = blend
            .pieces
            .iter()
            .map(|piece| piece.width)
            .fold(0.0, f64::max);
        for (face, extension) in chains
            .iter()
            .flat_map(|chain| {
                [0, 1].map(|end| edge_extension(job, chain, end, &blended, 8.0 * widest))
            })
            .flatten()
        {
            rails[extension.other].push(extension.reversed(face));
            rails[face].push(extension);
        }
        let plain: IdVec<FaceId, OnceCell<TrimCurves>> =
            rails.iter().map(|_| OnceCell::new()).collect();
        let edges_of = |face: FaceId| {
            let kept = job.brep.topology().face_edges[face]
                .iter()
                .filter(|&&edge| !blended[edge]);
            plain[face].get_or_init(|| {
                TrimCurves::new(
                    kept.map(|&edge| TrimCurve::of_edge(job, edge, face))
                        .collect(),
                )
            })
        };
        let (mut covered, mut corners) = (Vec::new(), Vec::new());
        for piece in &blend.pieces {
            let found = RAILS
                .iter()
                .filter(|_| !piece.probes.is_empty())
                .filter_map(|&rail| piece.sides.get(rail));
            let (edges, taken): (Vec<_>, Vec<_>) = found
                .map(|rail| under(&blend, piece, rail, edges_of(rail.other)))
                .unzip();
            covered.push(edges.concat());
            corners.push(taken.concat());
        }
        let first = job.brep.faces().len();
        for (ribbon, chain) in blend.ribbons.iter().zip(chains) {
            for (link, beyond) in &chain.skipped {
                let skipped = Covered {
                    edge: link.edge,
                    beyond: *beyond,
                    convex: chain.convex,
                    point: link.curve.middle(),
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
                .for_each(|strip| blend.pieces[strip.index() - first].taken.extend(&all));
        }
        let mut taken = IdVec::filled(false, job.corner_of.len());
        blend
            .pieces
            .iter()
            .flat_map(|piece| &piece.taken)
            .for_each(|&corner| taken[corner] = true);
        Self {
            trim_curves: (0..first + blend.pieces.len())
                .map(|_| OnceCell::new())
                .collect(),
            blend,
            blended,
            covered,
            rails,
            widest,
            taken,
        }
    }

    pub fn covered_by(&self, piece: FaceId) -> &[Covered] {
        &self.covered[self.blend.position(piece)]
    }

    /// A piece's sides; for a face of the solid, its edges that are not blended and the rails on
    /// it.
    pub fn trim_curves(&self, face: FaceId) -> &TrimCurves {
        self.trim_curves[face].get_or_init(|| {
            if self.blend.is_piece(face) {
                return TrimCurves::new(self.blend.piece(face).sides.clone());
            }
            let kept = self.blend.job.brep.topology().face_edges[face]
                .iter()
                .filter(|&&edge| !self.blended[edge]);
            TrimCurves::new(
                kept.map(|&edge| self.edge_trim_curve(edge, face))
                    .chain(self.rails[face].iter().cloned())
                    .collect(),
            )
        })
    }

    /// An edge as a trimming curve, cut to length at the corners that are settled already.
    fn edge_trim_curve(&self, edge: EdgeId, face: FaceId) -> TrimCurve {
        let mut trim_curve = self.carried_on(edge, face);
        let is_forward = self.blend.job.brep.topology().edges[edge].faces[0] == face;
        for end in 0..2 {
            if let Some(&place) = self.blend.edge_ends.get(&(edge, (end == 0) == is_forward)) {
                let at = trim_curve.curve.nearest(place);
                (
                    trim_curve.core[end],
                    trim_curve.full[end],
                    trim_curve.gates[end],
                ) = (at, at, None);
            }
        }
        trim_curve
    }

    /// An edge as a trimming curve, carried on past the corners that a blend takes away.
    fn carried_on(&self, edge: EdgeId, face: FaceId) -> TrimCurve {
        let job = self.blend.job;
        let mut trim_curve = TrimCurve::of_edge(job, edge, face);
        let span = trim_curve.curve.span();
        let room = trim_curve
            .curve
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
        let wanted = trim_curve.gates.map(|gate| {
            if span > job.close && gate.is_some_and(|corner| self.taken[corner] && !runs_on(corner))
            {
                room
            } else {
                0.0
            }
        });
        let Shape::Spline { .. } = trim_curve.curve.shape else {
            trim_curve.full = [-wanted[0], span + wanted[1]];
            return trim_curve;
        };
        if wanted == [0.0; 2] || job.brep.geometry(edge).bend == Bend::Smooth {
            return trim_curve;
        }
        let intersection =
            Intersection([job.brep.surface(face), job.brep.surface(trim_curve.other)]);
        let mut curve_points = onward(intersection, &trim_curve.curve.reversed(), wanted[0]);
        curve_points.reverse();
        curve_points.extend(
            trim_curve
                .curve
                .cuts(job.brep.tolerance())
                .into_iter()
                .map(|at| trim_curve.curve.sample(at)),
        );
        curve_points.extend(onward(intersection, &trim_curve.curve, wanted[1]));
        let longer = intersection.through(curve_points, false, job.brep.slack());
        let core =
            [trim_curve.curve.start(), trim_curve.curve.end()].map(|end| longer.nearest(end));
        if core[0] < core[1] {
            TrimCurve {
                core,
                full: [0.0, longer.span()],
                curve: longer,
                ..trim_curve
            }
        } else {
            trim_curve
        }
    }
}

/// Points that carry a curve on past its end for up to `length`, stopping well short of its start.
fn onward(intersection: Intersection, curve: &EdgeCurve, length: f64) -> Vec<CurvePoint> {
    let (mut curve_points, mut last, mut travelled) = (Vec::new(), curve.sample(curve.span()), 0.0);
    let first = last;
    while travelled < length && last.tangent.dot(first.tangent) > 0.3 {
        let clear = |next: &CurvePoint| {
            next.point.distance(curve.start()) > 1.05 * next.point.distance(first.point)
        };
        let Some(next) = intersection.advance(last, length / 16.0).filter(clear) else {
            break;
        };
        travelled += next.point.distance(last.point).max(length / 64.0);
        last = next;
        curve_points.push(next);
    }
    curve_points
}

/// The sharp edges and the corners of a support that lie between a strip's rail and its edge.
fn under(
    blend: &Pieces,
    piece: &Piece,
    rail: &TrimCurve,
    edges: &TrimCurves,
) -> (Vec<Covered>, Vec<VertexId>) {
    let (job, mut covered, mut corners) = (blend.job, Vec::new(), Vec::new());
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
            && (rail.curve.is_closed() || (lo - job.close..=hi + job.close).contains(&sight.at))
    };
    for trim_curve in edges.near(
        rail.curve
            .part(lo, hi)
            .bounds()
            .union(Bounds::of(piece.probes.iter().map(|probe| probe.0)))
            .grown(piece.width),
    ) {
        let TrimKind::Edge(edge) = trim_curve.kind else {
            continue;
        };
        let points = [0.5, 0.25, 0.75, 0.0, 1.0]
            .map(|share| trim_curve.curve.point(share * trim_curve.curve.span()));
        let inside = points.map(is_under);
        corners.extend(
            (0..2)
                .filter(|&end| inside[3 + end])
                .filter_map(|end| trim_curve.gates[end]),
        );
        if let (Some(first), true) = (inside.iter().position(|&is| is), job.is_sharp(edge)) {
            let convex = job.brep.geometry(edge).bend == Bend::Convex;
            covered.push(Covered {
                edge,
                beyond: trim_curve.other,
                convex,
                point: points[first],
                wholly: inside.iter().all(|&is| is),
            });
        }
    }
    (covered, corners)
}
