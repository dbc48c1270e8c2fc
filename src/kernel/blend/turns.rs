//! Where edges of both convexities are picked, one kind is blended first and the other runs over
//! it.

use std::collections::BTreeMap;

use glam::DVec3;

use super::chain::{Chain, Link};
use super::job::Job;
use crate::kernel::brep::{Bend, Brep, Descent, EdgeId, IdVec, Input, VertexId};
use crate::kernel::geom::tolerance::APART;

/// In mesh tolerances, the least depth of a blend that can be told from none.
const VISIBLE: f64 = 4.0;
/// In sizes, how far from its edge a concave blend fills a notch of 15 degrees.
const NOTCH_REACH: f64 = 8.0;
/// In sizes, how far from a swallowed edge the edges may lie that take its place.
const HEIR_REACH: f64 = 2.0;

/// Which edges go first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// It gives every corner of three edges its elbow, where one order can.
    Odd,
    Concave,
    Convex,
}

impl Order {
    pub const ALL: [Self; 3] = [Self::Odd, Self::Concave, Self::Convex];

    /// For each chain, whether it is blended in the first turn. These all bend one way.
    pub fn first_turn(self, job: &Job, chains: &[Chain]) -> Vec<bool> {
        let of_kind = |convex: bool| chains.iter().map(|chain| chain.convex == convex).collect();
        match self {
            _ if !is_mixed(chains) => vec![true; chains.len()],
            Self::Odd => odd_first(job, chains),
            Self::Concave => of_kind(false),
            Self::Convex => of_kind(true),
        }
    }
}

pub(super) fn is_mixed(chains: &[Chain]) -> bool {
    chains.iter().any(|chain| chain.convex != chains[0].convex)
}

/// Whether one whole kind of edges can go first, and so give elbows to corners that need them.
pub(super) fn has_elbows(job: &Job, chains: &[Chain]) -> bool {
    let is_first = odd_first(job, chains);
    let ends = |early: bool| {
        let own = chains
            .iter()
            .zip(&is_first)
            .filter(move |own| *own.1 == early);
        own.flat_map(|own| own.0.ends()).flatten()
    };
    let mut later = chains
        .iter()
        .zip(&is_first)
        .filter(|own| !own.1)
        .map(|own| own.0.convex);
    let kind = later.next();
    later.all(|convex| Some(convex) == kind)
        && ends(true)
            .any(|corner| job.sharp_spokes(corner) == 3 && ends(false).any(|end| end == corner))
}

/// The middles of the picked edges that are still on the surface, though their blends
/// would have moved them visibly. An earlier turn has then taken that edge away, or a later one its
/// blend. Beside an elbow that is as it should be, if the concave edge has filled a notch.
pub(super) fn edges_left(job: &Job, chains: &[Chain], result: &Brep) -> Vec<DVec3> {
    let (size, tolerance) = (job.profile.size(), result.tolerance());
    let is_elbow = |&corner: &VertexId| {
        let bends = job.spokes[corner]
            .iter()
            .map(|spoke| job.brep.geometry(spoke.0).bend);
        let arms = chains
            .iter()
            .flat_map(Chain::ends)
            .flatten()
            .filter(|&end| end == corner);
        bends.filter(|&bend| bend == Bend::Convex).count() == 2 && arms.count() == 3
    };
    let is_in_notch = |p: DVec3| {
        let ends = chains
            .iter()
            .filter(|chain| !chain.convex)
            .flat_map(Chain::ends)
            .flatten();
        ends.filter(|&end| job.brep.place(end).distance(p) <= NOTCH_REACH * size)
            .any(|end| is_elbow(&end))
    };
    // A blend keeps its shape over a round that is tighter than itself, and may leave its edge.
    let is_run_over = |link: &Link| {
        let is_convex = job.brep.geometry(link.edge).bend == Bend::Convex;
        link.faces.iter().all(|&face| {
            let surface = job.brep.surface(face);
            surface.flipped != is_convex && surface.radius().is_some_and(|radius| radius < size)
        })
    };
    let is_left = |link: &&Link| {
        let middle = link.curve.middle();
        let [a, b] = link.faces.map(|face| job.brep.surface(face).normal(middle));
        let depth = size * (1.0 - (a + b).length() / 2.0);
        depth > VISIBLE * tolerance
            && link.curve.span() > 0.5 * size
            && !is_run_over(link)
            && result
                .nearest_triangle(middle)
                .is_some_and(|near| near.1 < tolerance / 2.0)
            && !(job.brep.geometry(link.edge).bend == Bend::Convex && is_in_notch(middle))
    };
    chains
        .iter()
        .flat_map(Chain::all_links)
        .filter(is_left)
        .map(|link| link.curve.middle())
        .collect()
}

pub(super) fn is_sharp_at(brep: &Brep, place: DVec3) -> bool {
    let edges = brep.edge_ids().map(|edge| brep.geometry(edge));
    let mut sharp = edges.filter(|edge| edge.bend != Bend::Smooth);
    sharp.any(|edge| edge.curve.distance(place) <= brep.tolerance())
}

/// At a corner of three edges the odd one must go first, so that the other two can run round it.
/// That holds also if one of those two is left sharp.
fn odd_first(job: &Job, chains: &[Chain]) -> Vec<bool> {
    let mut arms = BTreeMap::<VertexId, Vec<usize>>::new();
    for (number, chain) in chains.iter().enumerate() {
        for corner in chain.ends().into_iter().flatten() {
            arms.entry(corner).or_default().push(number);
        }
    }
    // For each chain, whether it should go before another, and whether after one.
    let (mut leads, mut follows) = (vec![false; chains.len()], vec![false; chains.len()]);
    for (&corner, own) in &arms {
        let convex = own.iter().filter(|&&arm| chains[arm].convex).count();
        if convex == 0 || convex == own.len() || job.sharp_spokes(corner) != 3 {
            continue;
        }
        let spokes = job.spokes[corner].iter();
        let bends = spokes.filter(|spoke| job.brep.geometry(spoke.0).bend == Bend::Convex);
        let most_are_convex = bends.count() == 2;
        let convex_leads = if own.len() == 3 {
            !most_are_convex
        } else {
            most_are_convex
        };
        for &arm in own {
            let marks = if chains[arm].convex == convex_leads {
                &mut leads
            } else {
                &mut follows
            };
            marks[arm] = true;
        }
    }
    let of_kind = |convex: bool| (0..chains.len()).filter(move |&i| chains[i].convex == convex);
    let whole = [false, true].into_iter().find(|&convex| {
        of_kind(convex).next().is_some() && !of_kind(convex).any(|chain| follows[chain])
    });
    let only_leading = [true, false]
        .into_iter()
        .find(|&convex| of_kind(convex).any(|chain| leads[chain] && !follows[chain]));
    let is_first = |i: usize| match (whole, only_leading) {
        (Some(convex), _) => chains[i].convex == convex,
        (None, Some(convex)) => chains[i].convex == convex && leads[i] && !follows[i],
        (None, None) => !chains[i].convex,
    };
    (0..chains.len()).map(is_first).collect()
}

/// The edges of `after` that stand for the `waiting` edges of `before`, which was traced as
/// `input`: what is left of each, and the new edges that a blend of this `size` has put in its
/// place.
pub(super) fn heirs(
    before: &Brep,
    after: &Brep,
    input: Input,
    waiting: &[EdgeId],
    size: f64,
) -> Vec<EdgeId> {
    let mut is_waiting = IdVec::filled(false, before.topology().edges.len());
    waiting.iter().for_each(|&edge| is_waiting[edge] = true);
    let is_heir = |&edge: &EdgeId| {
        let bend = after.geometry(edge).bend;
        let gap = |old: EdgeId| (old, gap(before, old, after, edge));
        let sources = after.edge_sources(edge, before, input).into_iter();
        let kept = sources
            .filter(|source| source.1 == Descent::Kept && before.geometry(source.0).bend == bend)
            .map(|source| gap(source.0));
        // Two faces can meet in several edges, so their history alone does not tell which.
        if let Some((old, gap)) = kept.min_by(|a, b| a.1.total_cmp(&b.1))
            && gap <= HEIR_REACH * size
        {
            return is_waiting[old];
        }
        let alike = before
            .edge_ids()
            .filter(|&old| before.geometry(old).bend == bend);
        let gaps: Vec<(EdgeId, f64)> = alike.map(gap).collect();
        let least = gaps
            .iter()
            .map(|found| found.1)
            .fold(f64::INFINITY, f64::min);
        let mut nearest = gaps
            .iter()
            .filter(|found| found.1 <= least + APART * before.slack());
        least <= HEIR_REACH * size && nearest.any(|found| is_waiting[found.0])
    };
    let sharp = after
        .edge_ids()
        .filter(|&edge| after.geometry(edge).bend != Bend::Smooth);
    sharp.filter(is_heir).collect()
}

/// Those of `edges` that are what is left of sharp edges of `before` which are not `waiting`.
pub(super) fn unasked(
    before: &Brep,
    after: &Brep,
    input: Input,
    waiting: &[EdgeId],
    edges: &[EdgeId],
) -> Vec<EdgeId> {
    let is_unasked = |&edge: &EdgeId| {
        after
            .edge_sources(edge, before, input)
            .into_iter()
            .any(|(old, descent)| {
                descent == Descent::Kept
                    && !waiting.contains(&old)
                    && before.geometry(old).bend != Bend::Smooth
                    && gap(before, old, after, edge) <= APART * before.slack()
            })
    };
    edges.iter().copied().filter(is_unasked).collect()
}

/// How far the middle of `edge` lies from `old`.
fn gap(before: &Brep, old: EdgeId, after: &Brep, edge: EdgeId) -> f64 {
    let (old, new) = (&before.geometry(old).curve, &after.geometry(edge).curve);
    let gap_at = |share: f64| old.distance(new.point(share * new.span()));
    gap_at(0.4).max(gap_at(0.6))
}
