//! The ways that are tried for one blend, the plainest first: at once, with ever more corners
//! settled by search, and, where both convexities meet, in turn, the later chains over the earlier.

use std::cell::Cell;
use std::sync::Arc;

use super::chain::{Chain, bend_left_out, chains};
use super::job::{Attempt, Job, Reason};
use super::junction::Junctions;
use super::orders::Orders;
use super::{Profile, attempt};
use crate::kernel::brep::{Bend, Brep, Descent, EdgeId, FaceId, IdVec, Input, VertexId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::APART;

/// After this many failed attempts only the plainest ways are still tried.
const MAX_FAILURES: usize = 32;
/// How many corners of one pass may fail in turn and be settled by search.
const MAX_CULPRITS: usize = 6;

pub(super) struct Passes<'a> {
    profile: Profile,
    tag: Option<&'a Arc<str>>,
    failures: Cell<usize>,
    context: &'a BuildContext,
}

impl<'a> Passes<'a> {
    pub fn new(profile: Profile, tag: Option<&'a Arc<str>>, context: &'a BuildContext) -> Self {
        Self {
            profile,
            tag,
            failures: Cell::new(0),
            context,
        }
    }

    /// `first_faces` belong to `brep`, so a blend that has them is made in one pass.
    pub fn blend(
        &self,
        brep: &Brep,
        picks: &[EdgeId],
        first_faces: Option<&[FaceId]>,
    ) -> Attempt<Brep> {
        let job = Job::new(brep, self.profile.clone(), first_faces, self.context);
        let (chains, taken) = chains(&job, picks);
        let at_once = || self.at_once(&job, &chains, &taken);
        if first_faces.is_some() || chains.iter().all(|chain| chain.convex == chains[0].convex) {
            return at_once();
        }
        let mut tried = vec![vec![false; chains.len()], vec![true; chains.len()]];
        let mut in_turn = |early: Vec<bool>| {
            (!tried.contains(&early) && !self.context.is_cancelled()).then_some(())?;
            tried.push(early.clone());
            self.in_turn(brep, &chains, &early)
        };
        let of_kind = |convex: bool| chains.iter().map(|chain| chain.convex == convex).collect();
        // An edge that is left out stays sharp if its own kind goes first. Otherwise that kind
        // would run on along it.
        if let Some(blended) =
            bend_left_out(&job, &taken).and_then(|bend| in_turn(of_kind(bend == Bend::Convex)))
        {
            return Ok(blended);
        }
        at_once().or_else(|failure| {
            let orders = Orders::new(&job, &chains);
            let kinds: [Vec<bool>; 2] = [false, true].map(of_kind);
            let faithful = kinds
                .iter()
                .filter(|early| orders.keeps_corners(early))
                .cloned();
            let partial = [
                orders.crowded_first(false),
                orders.crowded_first(true),
                orders.odd_first(),
            ];
            faithful
                .chain(partial.into_iter().filter(|_| self.may_go_on()))
                .chain(kinds.clone())
                .find_map(in_turn)
                .ok_or(failure)
        })
    }

    fn may_go_on(&self) -> bool {
        self.failures.get() < MAX_FAILURES && !self.context.is_cancelled()
    }

    fn at_once(&self, job: &Job, chains: &[Chain], taken: &IdVec<EdgeId, bool>) -> Attempt<Brep> {
        let attempt = |junctions: Option<Junctions>| {
            let result = attempt::blended(job, chains, taken, self.tag, junctions);
            result.inspect_err(|_| self.failures.set(self.failures.get() + 1))
        };
        let first = match attempt(None) {
            Err(failure) if failure.reason != Reason::Faceted => failure,
            done => return done,
        };
        let all: Vec<VertexId> = chains.iter().flat_map(Chain::ends).flatten().collect();
        let mut corners: Vec<VertexId> = all
            .iter()
            .copied()
            .filter(|&corner| job.spokes[corner].len() > 3)
            .collect();
        for _ in (0..MAX_CULPRITS).take_while(|_| self.may_go_on()) {
            let place = match attempt(Some(Junctions {
                corners: &corners,
                holds_faces: true,
                runs_out: false,
            })) {
                Ok(brep) => return Ok(brep),
                Err(failure) => failure.place,
            };
            let gap = |corner: &&VertexId| job.brep.place(**corner).distance(place);
            match all.iter().min_by(|a, b| gap(a).total_cmp(&gap(b))) {
                Some(culprit) if !corners.contains(culprit) => corners.push(*culprit),
                _ => break,
            }
        }
        let fades = |chain: &Chain| {
            !chain.closed && (0..2).any(|end| chain.last_link(end).fades_at(job, end))
        };
        let last_resorts = [
            (!all.is_empty()).then_some(Junctions {
                corners: &all,
                holds_faces: false,
                runs_out: false,
            }),
            (!job.profile.is_round() && chains.iter().any(fades)).then_some(Junctions {
                corners: &corners,
                holds_faces: true,
                runs_out: true,
            }),
        ];
        last_resorts
            .into_iter()
            .flatten()
            .filter(|_| self.may_go_on())
            .find_map(|way| attempt(Some(way)).ok())
            .ok_or(first)
    }

    fn in_turn(&self, brep: &Brep, chains: &[Chain], early: &[bool]) -> Option<Brep> {
        let edges = |wanted: bool| -> Vec<EdgeId> {
            let own = chains
                .iter()
                .zip(early)
                .filter(|(_, early)| **early == wanted);
            own.flat_map(|(chain, _)| chain.links.iter().map(|link| link.edge))
                .collect()
        };
        let input = brep.unused_input();
        let between = self.blend(&brep.traced(input), &edges(true), None).ok()?;
        let later = heirs(brep, &between, input, &edges(false), self.profile.size())?;
        self.blend(&between.untraced(&[input]), &later, None).ok()
    }
}

/// The edges of `after` that stand for the `edges` of `before`, which was traced as `input`: what
/// is left of each, or else the new edges that a blend of this `size` has put in its place.
fn heirs(
    before: &Brep,
    after: &Brep,
    input: Input,
    edges: &[EdgeId],
    size: f64,
) -> Option<Vec<EdgeId>> {
    let mut remains_of = IdVec::filled(Vec::new(), before.topology().edges.len());
    for edge in after.edge_ids() {
        for (old, descent) in after.edge_sources(edge, before, input) {
            // Two faces can meet in several edges, so their history alone does not tell which.
            let lies_on_it = || gap(before, old, after, edge) <= APART * before.slack();
            if descent == Descent::Kept && lies_on_it() {
                remains_of[old].push(edge);
            }
        }
    }
    let mut found = Vec::new();
    for &old in edges {
        let mut own = remains_of[old].clone();
        if own.is_empty() {
            own = replacements(before, old, after, size);
        }
        if own.is_empty() {
            return None;
        }
        found.append(&mut own);
    }
    Some(found)
}

/// The edges that have taken the place of one that a blend swallowed. Its faces may be gone with
/// it, so they have no history to follow: they are those that lie nearer to it than to any other.
fn replacements(before: &Brep, old: EdgeId, after: &Brep, size: f64) -> Vec<EdgeId> {
    let tie = APART * before.slack();
    let replaces = |&edge: &EdgeId| {
        let own = gap(before, old, after, edge);
        let is_no_nearer = |other| gap(before, other, after, edge) >= own - tie;
        own <= 2.0 * size && before.edge_ids().all(is_no_nearer)
    };
    after.edge_ids().filter(replaces).collect()
}

/// How far the middle of `edge` lies from `old`; without end if they bend differently.
fn gap(before: &Brep, old: EdgeId, after: &Brep, edge: EdgeId) -> f64 {
    let (old, new) = (before.geometry(old), after.geometry(edge));
    if old.bend != new.bend {
        return f64::INFINITY;
    }
    let gap_at = |share: f64| {
        old.curve
            .distance(new.curve.point(share * new.curve.span()))
    };
    gap_at(0.4).max(gap_at(0.6))
}
