//! All the pieces of a blend, laid along their chains. A piece's face number follows those of the
//! solid.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::chain::{Chain, Link};
use super::guide::Guide;
use super::job::{Attempt, Job, Reason};
use super::junction::Junctions;
use super::piece::{ENDS, NO_FACE, Piece, RAILS};
use super::station::{Roller, pivot_of};
use super::trim_curve::TrimKind;
use crate::kernel::brep::{EdgeId, FaceId, VertexId};
use crate::kernel::geom::{EdgeCurve, Surface};

pub(super) struct Pieces<'a> {
    pub job: &'a Job<'a>,
    pub pieces: Vec<Piece>,
    /// For each chain, the face numbers of its strips in order.
    pub ribbons: Vec<Vec<FaceId>>,
    pub junctions: Junctions<'a>,
    /// The edges at the corners that are settled before the walk, each with the faces on its left
    /// and right.
    pub junction_edges: Vec<([FaceId; 2], EdgeCurve)>,
    /// Where the edges of the solid end there, by the edge and whether that is its start.
    pub edge_ends: FxHashMap<(EdgeId, bool), DVec3>,
}

impl<'a> Pieces<'a> {
    pub fn roll(job: &'a Job, chains: &[Chain], junctions: Junctions<'a>) -> Attempt<Self> {
        let mut blend = Self {
            job,
            pieces: Vec::new(),
            ribbons: Vec::new(),
            junctions,
            junction_edges: Vec::new(),
            edge_ends: FxHashMap::default(),
        };
        let ends = || chains.iter().flat_map(Chain::ends).flatten();
        let is_junction = |corner: VertexId| {
            junctions.corners.contains(&corner)
                && job.spokes[corner].len() > 3
                && ends().filter(|&end| end == corner).count() < job.sharp_spokes(corner)
        };
        let ribbon = |chain: &Chain| strips_along(job, chain, &is_junction, junctions.runs_out);
        let light = chains
            .iter()
            .flat_map(|chain| &chain.links)
            .map(|link| {
                if link.curve.stride(0.0, 1e9) < 1e9 {
                    10
                } else {
                    1
                }
            })
            .sum::<usize>()
            < 40;
        let ribbons: Vec<_> = if light {
            chains.iter().map(ribbon).collect()
        } else {
            chains.par_iter().map(ribbon).collect()
        };
        for (chain, strips) in chains.iter().zip(ribbons) {
            let faces: Vec<FaceId> = strips?.into_iter().map(|strip| blend.add(strip)).collect();
            let closing =
                (chain.closed && faces.len() > 1).then(|| [faces[faces.len() - 1], faces[0]]);
            for [before, after] in faces
                .windows(2)
                .map(|pair| [pair[0], pair[1]])
                .chain(closing)
            {
                blend.join(before, 1, after);
                blend.join(after, 0, before);
            }
            blend.ribbons.push(faces);
        }
        Ok(blend)
    }

    pub fn add(&mut self, piece: Piece) -> FaceId {
        self.pieces.push(piece);
        FaceId::new(self.job.brep.faces().len() + self.pieces.len() - 1)
    }

    /// The face numbers of the pieces.
    pub fn faces(&self) -> impl Iterator<Item = FaceId> + use<> {
        let first = self.job.brep.faces().len();
        (first..first + self.pieces.len()).map(FaceId::new)
    }

    pub fn is_piece(&self, face: FaceId) -> bool {
        let first = self.job.brep.faces().len();
        (first..first + self.pieces.len()).contains(&face.index())
    }

    /// Where a piece is in `pieces`.
    pub fn position(&self, face: FaceId) -> usize {
        face.index() - self.job.brep.faces().len()
    }

    pub fn piece(&self, face: FaceId) -> &Piece {
        &self.pieces[self.position(face)]
    }

    pub fn piece_mut(&mut self, face: FaceId) -> &mut Piece {
        let number = self.position(face);
        &mut self.pieces[number]
    }

    pub fn surface(&self, face: FaceId) -> &Surface {
        if self.is_piece(face) {
            &self.piece(face).surface
        } else {
            self.job.brep.surface(face)
        }
    }

    /// Makes an end of a strip its seam with `neighbour`.
    pub fn join(&mut self, strip: FaceId, end: usize, neighbour: FaceId) {
        let side = &mut self.piece_mut(strip).sides[ENDS[end]];
        (side.kind, side.other) = (TrimKind::Seam, neighbour);
    }

    /// The strips of a ribbon that are left, from its start (0) or its end (1) inward.
    pub fn inward_from(&self, ribbon: usize, end: usize) -> Vec<FaceId> {
        let mut strips = self.ribbons[ribbon].clone();
        strips.retain(|&strip| !self.piece(strip).sides.is_empty());
        if end == 1 {
            strips.reverse();
        }
        strips
    }

    /// Takes away the strips of a ribbon that lie beyond `strip`, towards one end.
    pub fn drop_beyond(&mut self, ribbon: usize, end: usize, strip: FaceId) {
        for beyond in self
            .inward_from(ribbon, end)
            .into_iter()
            .take_while(|&beyond| beyond != strip)
        {
            self.piece_mut(beyond).sides.clear();
        }
    }
}

/// Where a ball at `center` touches the two supports of a strip.
pub(super) fn contacts_of(job: &Job, strip: &Piece, center: DVec3) -> [DVec3; 2] {
    RAILS.map(|rail| job.brep.surface(strip.sides[rail].other).nearest(center))
}

/// At a corner for which `is_junction` holds, the blend stays on the faces of its last edge.
fn strips_along(
    job: &Job,
    chain: &Chain,
    is_junction: &impl Fn(VertexId) -> bool,
    runs_out: bool,
) -> Attempt<Vec<Piece>> {
    if let Some(link) = chain.links.iter().find(|link| {
        link.faces
            .iter()
            .any(|&face| !job.brep.surface(face).can_be_meshed())
    }) {
        return Err(Reason::Faceted.at(link.curve.middle()));
    }
    // Links on which the ball turns on the spot part the chain into runs that are rolled one by
    // one.
    let mut links: Vec<_> = chain
        .links
        .iter()
        .map(|link| (link.clone(), pivot_of(job, link, chain.convex)))
        .collect();
    let first_pivot = links
        .iter()
        .position(|link| link.1.is_some())
        .filter(|_| chain.closed);
    links.rotate_left(first_pivot.unwrap_or(0));
    let runs: Vec<_> = links
        .chunk_by(|a, b| a.1.is_none() && b.1.is_none())
        .collect();
    let ends = chain.ends().map_or([None; 2], |ends| ends.map(Some));
    let junctions = ends.map(|end| end.filter(|&corner| is_junction(corner)));
    let spokes = junctions
        .iter()
        .flatten()
        .flat_map(|&corner| &job.spokes[corner]);
    let around = spokes.flat_map(|spoke| job.brep.topology().edges[spoke.0].faces);
    let foreign = around.filter(|face| !chain.links.iter().any(|link| link.faces.contains(face)));
    let shunned: Vec<FaceId> = chain
        .skipped
        .iter()
        .map(|skipped| skipped.1)
        .chain(foreign)
        .collect();
    let mut strips = Vec::new();
    for (position, run) in runs.iter().enumerate() {
        let beside =
            [position + runs.len() - 1, position + 1].map(|other| runs[other % runs.len()][0].1);
        let is_free =
            [position == 0, position + 1 == runs.len()].map(|outermost| outermost && !chain.closed);
        let own: Vec<Link> = run.iter().map(|link| link.0.clone()).collect();
        let mut roller = roller_for(job, &own, chain.closed && runs.len() == 1, chain.convex);
        roller.pivot = run[0].1;
        let last_links = [&own[0], &own[own.len() - 1]];
        let stops = (0..2)
            .filter(|&end| is_free[end])
            .filter_map(|end| last_links[end].smooth_stop(job, end));
        roller.shunned = shunned.iter().copied().chain(stops).collect();
        roller.held = [0, 1].map(|end| is_free[end] && junctions[end].is_some());
        let floors = [0, 1].map(|end| {
            last_links[end]
                .smooth_floor(job, end)
                .filter(|_| is_free[end] && !job.profile.is_round())
        });
        roller.tips = [0, 1].map(|end| {
            is_free[end]
                && (job.profile.is_round() || (runs_out && floors[end].is_none()))
                && last_links[end].fades_at(job, end)
        });
        roller.find_zero_ends();
        if let Some(pinch) = roller.pinches().next() {
            return Err(Reason::TooShort.at(roller.guide.curve_point(pinch).point));
        }
        roller.guide.spines = own
            .iter()
            .enumerate()
            .map(|(part, link)| roller.spine_if_crowded(part, link))
            .collect();
        let margin = |end: usize| {
            if floors[end].is_some() {
                0.0
            } else if is_free[end] {
                margin_at(job, last_links[end], end)
            } else {
                3.0 * job.profile.size() * f64::from(roller.pivot.is_none())
            }
        };
        let place = own[0].curve.middle();
        let mut stretches = roller.roll(&own, [margin(0), margin(1)])?;
        // A bevel ends where it has come to lie in a floor.
        stretches.retain(|stretch| {
            !floors
                .iter()
                .flatten()
                .any(|&floor| stretch.supports == [floor; 2])
        });
        let made: Option<Vec<_>> = stretches
            .iter()
            .map(|stretch| roller.strip(stretch, roller.surfaces(stretch.supports)))
            .collect();
        let mut made = made
            .filter(|made| !made.is_empty())
            .ok_or(Reason::NoFit.at(place))?;
        for (end, floor) in floors
            .into_iter()
            .enumerate()
            .filter_map(|(end, floor)| Some((end, floor?)))
        {
            let last = end * (made.len() - 1);
            let side = &mut made[last].sides[ENDS[end]];
            let lies_in = |p: DVec3| job.brep.surface(floor).distance(p).abs() <= job.close;
            (lies_in(side.curve.start()) && lies_in(side.curve.end()))
                .then_some(())
                .ok_or(Reason::NoEnd.at(side.curve.middle()))?;
            (side.kind, side.other) = (TrimKind::Rail, floor);
        }
        for end in (0..2).filter(|&end| !is_free[end] && roller.pivot.is_none()) {
            if let Some(center) = beside[end] {
                stop_at_pivot(job, &mut made, end, center).ok_or(Reason::TooShort.at(place))?;
            }
        }
        strips.append(&mut made);
    }
    for strip in &mut strips {
        strip.taken.extend(
            ends.iter().flatten().chain(
                chain
                    .skipped
                    .iter()
                    .flat_map(|skipped| skipped.0.ends.iter().flatten()),
            ),
        );
        (strip.sides[RAILS[0]].gates, strip.sides[RAILS[1]].gates) = ([ends[1], ends[0]], ends);
    }
    Ok(strips)
}

pub(super) fn roller_for<'a>(
    job: &'a Job,
    links: &[Link],
    closed: bool,
    convex: bool,
) -> Roller<'a> {
    let mut roller = Roller::new(
        job,
        Guide::new(links.iter().map(|link| link.curve.clone()), closed),
        convex,
    );
    if !job.profile.is_round() {
        roller.guide.ends = Some(
            [0, links.len() - 1]
                .map(|link| links[link].faces.map(|face| job.brep.surface(face).clone())),
        );
    }
    let preference = |side: usize| {
        let picked = job.first_faces.map(|faces| {
            links
                .iter()
                .filter(|link| faces.contains(&link.faces[side]))
                .count()
        });
        let normal = job
            .brep
            .surface(links[0].faces[side])
            .normal(links[0].curve.middle());
        (
            picked,
            [normal.z.abs(), normal.z, normal.y, normal.x].map(|c| (c * 1e6).round() as i64),
        )
    };
    roller.first = usize::from(preference(1) > preference(0));
    roller
}

/// How far a strip must run on past a corner. The flatter the other edges there lie to it, and the
/// wider the blends on them would be, the farther its end is.
fn margin_at(job: &Job, link: &Link, end: usize) -> f64 {
    let own = link.curve.sample(end as f64 * link.curve.span());
    let spokes = || link.ends.iter().flat_map(|ends| &job.spokes[ends[end]]);
    let slants = spokes()
        .filter(|&&spoke| own.tangent.cross(job.away(spoke)).length() > 0.02)
        .map(|&spoke| {
            own.tangent.dot(job.away(spoke)).abs() / own.tangent.cross(job.away(spoke)).length()
        });
    let widths = spokes().map(|spoke| {
        let [a, b] = job.brep.topology().edges[spoke.0]
            .faces
            .map(|face| job.brep.surface(face).normal(own.point));
        if job.profile.is_round() {
            a.distance(b) / (a + b).length().max(0.05)
        } else {
            1.5
        }
    });
    // A face that ends in a cusp is wide enough for a corner only some way on.
    let is_cusp =
        |a: &(EdgeId, bool)| spokes().any(|b| a < b && job.away(*a).dot(job.away(*b)) > 0.999);
    let slants = slants.chain(spokes().any(is_cusp).then_some(4.0));
    (2.5 + 2.5 * slants.fold(0.0, f64::max)).min(30.0)
        * widths.fold(0.0, f64::max)
        * job.profile.size()
}

fn stop_at_pivot(job: &Job, strips: &mut Vec<Piece>, end: usize, center: DVec3) -> Option<()> {
    let count = strips.len();
    let mut inward = (0..count).map(|i| if end == 0 { count - 1 - i } else { i });
    let kept = inward.find(|&i| {
        let contacts = contacts_of(job, &strips[i], center);
        strips[i]
            .cut_off(end, contacts, NO_FACE, job.close, |_, a, b| {
                EdgeCurve::arc(center, a, b)
            })
            .is_some()
    })?;
    strips.drain(if end == 0 { 0..kept } else { kept + 1..count });
    Some(())
}
