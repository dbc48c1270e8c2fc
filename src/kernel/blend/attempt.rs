//! The direct attempt at a blend, from the picked edges to the checked solid.

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::Profile;
use super::chain::Chain;
use super::job::{Attempt, Job, Reason};
use super::junction::Junctions;
use super::piece::ENDS;
use super::pieces::Pieces;
use super::remark::{Blended, Crossing, Remark};
use super::trim_curve::{TrimCurve, TrimKind};
use super::trimming::Trimming;
use super::walk::Walker;
use crate::kernel::brep::{Brep, EdgeId, FaceId, IdVec};
use crate::kernel::geom::tolerance::SMOOTH;
use crate::kernel::geom::{Intersection, triangle};
use crate::kernel::tessellate::network::Network;
use crate::kernel::tessellate::touches::join_touches;
use crate::kernel::tessellate::{FrameEdge, Wireframe};

/// A point on a border that no rail leads to, such as the rim of a hole that lies wholly under a
/// piece.
#[derive(Clone, Copy)]
struct Seed {
    piece: FaceId,
    other: FaceId,
    point: DVec3,
    /// Whether the piece and the other face meet in a convex edge.
    convex: bool,
}

/// `blended` tells for each edge whether it is in one of the chains. With `junctions` the attempt
/// is thorough: it also looks for borders that no rail leads to under capped strips, and joins
/// edges that touch.
pub(super) fn blended(
    job: &Job,
    chains: &[Chain],
    blended: &IdVec<EdgeId, bool>,
    tag: Option<&Arc<str>>,
    junctions: Option<Junctions>,
) -> Attempt<Blended> {
    let mut blend = Pieces::roll(job, chains, junctions.unwrap_or_default())?;
    blend.close_corners(chains)?;
    let trimming = Trimming::new(blend, chains, blended.clone());
    let blend = &trimming.blend;
    let mut seeds: Vec<Seed> = Vec::new();
    loop {
        let mut frame = Wireframe::of(job.brep);
        for piece in &blend.pieces {
            let [a, b] = piece.parents;
            let mut face = frame.faces[a.min(b)].offspring(piece.surface.clone(), tag);
            face.generate_from(&frame.faces[a]);
            face.generate_from(&frame.faces[b]);
            frame.faces.push(face);
        }
        let network = trim(
            &trimming,
            Network::new(frame, job.close),
            &seeds,
            junctions.is_some(),
        )?;
        let mut frame = network.into_frame();
        if junctions.is_some() {
            join_touches(&mut frame, job.close);
        }
        let crossings = crossings(blend, &frame);
        let place_of = |kind: Crossing| Some(crossings.iter().find(|found| found.0 == kind)?.1);
        let remarks = Vec::from_iter(place_of(Crossing::Crease).map(Remark::Crease));
        let is_doubtful =
            matches!(job.profile, Profile::Round(_)) && place_of(Crossing::Swallowing).is_some();
        let (brep, sources) = frame
            .into_brep(job.context)
            .map_err(|flaw| Reason::Overlap.at(flaw.place))?;
        let is_piece = |face: FaceId| blend.is_piece(sources[face]);
        let Some(crossing) = brep.self_crossing(is_piece) else {
            if let Some(place) = lost_face(job, chains, &brep, &sources) {
                return Err(Reason::Overlap.at(place));
            }
            return if brep.cavities_are_enclosed() {
                Ok(Blended {
                    brep,
                    remarks,
                    is_doubtful,
                })
            } else {
                Err(Reason::BreaksThrough.at(chains[0].links[0].curve.middle()))
            };
        };
        // The blend has reached a face that lies behind its own: it is trimmed there as well.
        let [piece, other] = crossing.faces.map(|face| sources[face]);
        let repeats = seeds.iter().any(|seed| {
            (seed.piece, seed.other) == (piece, other)
                && seed.point.distance(crossing.point) <= job.close
        });
        if repeats || seeds.len() > 64 || blend.is_piece(other) || job.context.is_cancelled() {
            return Err(Reason::BreaksThrough.at(crossing.point));
        }
        seeds.push(Seed {
            piece,
            other,
            point: crossing.point,
            convex: blend.piece(piece).convex,
        });
    }
}

/// The sharp edges between pieces, each with a point.
fn crossings(blend: &Pieces, frame: &Wireframe) -> Vec<(Crossing, DVec3)> {
    let between_pieces = frame
        .edges
        .iter()
        .filter(|edge| edge.faces.iter().all(|&face| blend.is_piece(face)));
    let crossing = |edge: &FrameEdge| {
        let ([a, b], place) = (
            edge.faces.map(|face| blend.piece(face)),
            frame.curve(edge).middle(),
        );
        let is_sharp = a.surface.normal(place).distance(b.surface.normal(place)) > SMOOTH;
        is_sharp.then(|| (blend.job.crossing([&a.parents, &b.parents], place), place))
    };
    between_pieces.filter_map(crossing).collect()
}

/// A point of a face that the stitching has dropped, and no blend has swallowed: one out of their
/// reach, or one whose loss takes a handle away. That happens to a hole whose rim hangs on to the
/// other edges only by a vertex under the blend.
fn lost_face(
    job: &Job,
    chains: &[Chain],
    result: &Brep,
    sources: &IdVec<FaceId, FaceId>,
) -> Option<DVec3> {
    /// How many times its width a blend may reach, where it runs out or over a corner.
    const REACH: f64 = 3.0;
    const SAMPLES: usize = 32;
    let (brep, kept): (_, FxHashSet<FaceId>) = (job.brep, sources.iter().copied().collect());
    let first_lost = brep.face_ids().find(|face| !kept.contains(face))?;
    if result.counts().genus < brep.counts().genus {
        return brep.points_of(first_lost).next();
    }
    let is_reached = |p: DVec3| {
        chains.iter().flat_map(|chain| &chain.links).any(|link| {
            let on_edge = link
                .curve
                .point(link.curve.nearest(p).clamp(0.0, link.curve.span()));
            let [a, b] = link.faces.map(|face| brep.surface(face).normal(on_edge));
            let widening = (a.distance(b) / (a + b).length()).max(1.0);
            on_edge.distance(p) <= REACH * widening * job.profile.size()
        })
    };
    let is_gone = |p: DVec3| {
        result
            .nearest_triangle(p)
            .is_none_or(|near| near.1 > 3.0 * brep.tolerance())
    };
    brep.face_ids()
        .filter(|face| !kept.contains(face))
        .find_map(|face| {
            let stride = brep.triangles_of(face).count() / SAMPLES + 1;
            let middle = |triangle| triangle::centroid(brep.mesh().corners(triangle));
            let mut middles = brep.triangles_of(face).step_by(stride).map(middle);
            middles.find(|&p| !is_reached(p) && is_gone(p))
        })
}

fn trim<'a>(
    trimming: &Trimming<'a>,
    network: Network<'a>,
    seeds: &[Seed],
    is_thorough: bool,
) -> Attempt<Network<'a>> {
    let blend = &trimming.blend;
    let mut walker = Walker::new(trimming, network);
    walker.walk_from_rails()?;
    for (faces, curve) in &blend.junction_edges {
        walker.network.add_once(*faces, curve.clone());
    }
    let mut lost = Vec::new();
    for piece in blend.faces() {
        for covered in trimming
            .covered_by(piece)
            .iter()
            .filter(|covered| !blend.piece(piece).rests_on(covered.beyond))
        {
            let seed = Seed {
                piece,
                other: covered.beyond,
                point: covered.point,
                convex: covered.convex,
            };
            // Other edges are met from a mitre or an end, unless the blends there close with caps.
            let is_capped = || {
                ENDS.iter()
                    .all(|&end| blend.piece(piece).sides[end].kind == TrimKind::Seam)
            };
            let is_island = covered.wholly && is_island(trimming, covered.edge);
            if is_island || (is_thorough && is_capped()) {
                let is_cut =
                    walker.network.joins(piece, seed.other) || walk_from(&mut walker, seed)?;
                lost.extend((is_cut && is_island).then_some(covered.edge));
            }
        }
    }
    for &seed in seeds {
        walk_from(&mut walker, seed).map_err(|failure| Reason::BreaksThrough.at(failure.place))?;
    }
    trimming.stitch(&mut walker.network, &lost)?;
    // A strip beside its edge that no border reached would be missing without a curve.
    let is_missing = |ribbon: &&Vec<FaceId>| {
        let has_length = |strip: FaceId| {
            let own =
                |side: &TrimCurve| side.core[1].min(side.full[1]) - side.core[0].max(side.full[0]);
            blend
                .piece(strip)
                .sides
                .iter()
                .all(|side| own(side) > 20.0 * blend.job.close)
        };
        ribbon.iter().any(|&strip| has_length(strip))
            && !ribbon.iter().any(|&strip| walker.network.has_face(strip))
    };
    match blend.ribbons.iter().find(is_missing).and_then(|ribbon| {
        ribbon
            .iter()
            .find_map(|&strip| blend.piece(strip).probes.first())
    }) {
        Some(probe) => Err(Reason::Overlap.at(probe.0)),
        None => Ok(walker.network),
    }
}

/// Whether an edge touches no blended one.
fn is_island(trimming: &Trimming, edge: EdgeId) -> bool {
    let topology = trimming.blend.job.brep.topology();
    topology.edges[edge]
        .ends
        .iter()
        .flatten()
        .flat_map(|&end| &topology.vertices[end].edges)
        .all(|&near| !trimming.blended[near])
}

/// Walks the border through a seed, and tells whether the seed lay on its piece.
fn walk_from(walker: &mut Walker, seed: Seed) -> Attempt<bool> {
    let blend = &walker.trimming.blend;
    let piece = blend.piece(seed.piece);
    let Some(curve_point) = Intersection([&piece.surface, blend.surface(seed.other)])
        .project(seed.point)
        .filter(|curve_point| piece.holds(curve_point.point, -blend.job.close))
    else {
        return Ok(false);
    };
    let way = if seed.convex {
        curve_point.tangent
    } else {
        -curve_point.tangent
    };
    walker
        .walk(walker.cut_towards(seed.piece, seed.other, curve_point.point, way, way))
        .map(|()| true)
}
