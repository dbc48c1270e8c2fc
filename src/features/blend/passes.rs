//! Blends of both convexities that cannot be made at once are made in turn, the later ones over the earlier.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::chain::{Chain, bend_left_out, chains};
use super::job::{Attempt, Job};
use super::{Profile, sew};
use crate::geom::is_cancelled;
use crate::solid::{Bend, Brep};

/// How many passes may fail before the blend is refused.
const MOST_FAILURES: usize = 10;

pub(super) struct Passes<'a> {
    profile: Profile,
    tag: Option<&'a Arc<str>>,
    failures: Cell<usize>,
}

impl<'a> Passes<'a> {
    pub fn new(profile: Profile, tag: Option<&'a Arc<str>>) -> Self {
        Self { profile, tag, failures: Cell::new(0) }
    }

    /// `first_faces` belong to `brep`, so a blend that has them is made in one pass.
    pub fn blend(&self, brep: &Brep, picks: &[usize], first_faces: Option<&[usize]>) -> Attempt<Brep> {
        let job = Job::new(brep, self.profile.clone(), first_faces);
        let (chains, taken) = chains(&job, picks);
        let at_once = || {
            sew::blended(&job, &chains, &taken, self.tag).inspect_err(|_| self.failures.set(self.failures.get() + 1))
        };
        if first_faces.is_some() || chains.iter().all(|chain| chain.convex == chains[0].convex) {
            return at_once();
        }
        let mut tried = vec![vec![false; chains.len()], vec![true; chains.len()]];
        let mut in_turn = |early: Vec<bool>| {
            (!tried.contains(&early) && self.failures.get() < MOST_FAILURES && !is_cancelled()).then_some(())?;
            tried.push(early.clone());
            self.in_turn(brep, &chains, &early)
        };
        let of_kind = |convex: bool| chains.iter().map(|chain| chain.convex == convex).collect();
        // An edge that is left out stays sharp if its own kind goes first. Otherwise that kind would run on along it.
        if let Some(blended) = bend_left_out(&job, &taken).and_then(|bend| in_turn(of_kind(bend == Bend::Convex))) {
            return Ok(blended);
        }
        at_once().or_else(|failure| {
            let corners = Corners::new(&job, &chains);
            let orders = [corners.crowded_first(false), corners.crowded_first(true), corners.odd_first()];
            orders.into_iter().chain([false, true].map(of_kind)).find_map(in_turn).ok_or(failure)
        })
    }

    fn in_turn(&self, brep: &Brep, chains: &[Chain], early: &[bool]) -> Option<Brep> {
        let edges = |wanted: bool| -> Vec<usize> {
            let own = chains.iter().zip(early).filter(|(_, early)| **early == wanted);
            own.flat_map(|(chain, _)| chain.links.iter().map(|link| link.edge)).collect()
        };
        let between = self.blend(brep, &edges(true), None).ok()?;
        self.blend(&between, &heirs(brep, &between, &edges(false), self.profile.size())?, None).ok()
    }
}

/// The edges of `after` that stand for the `edges` of `before`: what is left of each, or else the new edges that a
/// blend has put in its place.
fn heirs(before: &Brep, after: &Brep, edges: &[usize], size: f64) -> Option<Vec<usize>> {
    let gap = |edge: usize, old: usize| {
        let (curve, old) = (after.curve(edge), before.curve(old));
        let gaps = [0.4, 0.6].map(|share| old.trace.distance(curve.trace.point(share * curve.trace.span())));
        if curve.bend == old.bend { gaps[0].max(gaps[1]) } else { f64::INFINITY }
    };
    let (all, slight) = (0..after.topology().edges.len(), 100.0 * before.slack());
    let mut found = Vec::new();
    for &old in edges {
        let mut own: Vec<usize> = all.clone().filter(|&edge| gap(edge, old) <= slight).collect();
        if own.is_empty() {
            let is_nearest = |edge: usize| {
                (0..before.topology().edges.len()).all(|other| gap(edge, other) >= gap(edge, old) - slight)
            };
            own.extend(all.clone().filter(|&edge| gap(edge, old) <= 2.0 * size && is_nearest(edge)));
        }
        (!own.is_empty()).then_some(())?;
        found.append(&mut own);
    }
    Some(found)
}

/// The chains that end at each corner, which limit the orders that give the same solid as one pass would.
struct Corners<'a> {
    chains: &'a [Chain],
    /// Each with how many sharp edges it has.
    arms: Vec<(Vec<usize>, usize)>,
    is_round: bool,
}

impl<'a> Corners<'a> {
    fn new(job: &Job, chains: &'a [Chain]) -> Self {
        let mut arms = BTreeMap::<usize, Vec<usize>>::new();
        for (number, chain) in chains.iter().enumerate() {
            chain.ends().into_iter().flatten().for_each(|corner| arms.entry(corner).or_default().push(number));
        }
        let arms = arms.into_iter().map(|(corner, arms)| (arms, job.sharp_spokes(corner))).collect();
        Self { chains, arms, is_round: job.profile.is_round() }
    }

    fn of_kind(&self, arms: &[usize], convex: bool) -> Vec<usize> {
        arms.iter().copied().filter(|&arm| self.chains[arm].convex == convex).collect()
    }

    /// One kind of the chains at the corners where four or more edges of both kinds meet.
    fn crowded_first(&self, convex: bool) -> Vec<bool> {
        let crowded = self.arms.iter().filter(|(arms, sharp)| *sharp > 3 && !self.of_kind(arms, !convex).is_empty());
        self.with_companions(crowded.flat_map(|(arms, _)| self.of_kind(arms, convex)))
    }

    /// The odd chains of corners, unless they are elsewhere among those that run round an odd one.
    fn odd_first(&self) -> Vec<bool> {
        let mixed = self.arms.iter().filter(|(arms, _)| arms.len() == 3);
        let kinds: Vec<_> = mixed.flat_map(|(arms, _)| [true, false].map(|convex| self.of_kind(arms, convex))).collect();
        let is_leading = |arm: &usize| !kinds.iter().any(|kind| kind.len() == 2 && kind.contains(arm));
        self.with_companions(kinds.iter().filter(|kind| kind.len() == 1).map(|kind| kind[0]).filter(is_leading))
    }

    /// Marks some chains, and all those that must not come later if their corners are to keep their shape. Only one
    /// fillet of three can go first alone: any of a ball corner, or the odd one.
    fn with_companions(&self, first: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut early = vec![false; self.chains.len()];
        first.for_each(|chain| early[chain] = true);
        while let Some(missing) = self.arms.iter().find_map(|(arms, sharp)| {
            let marked: Vec<usize> = arms.iter().copied().filter(|&arm| early[arm]).collect();
            let kin = self.of_kind(arms, self.chains[*marked.first()?].convex);
            let can_lead = self.is_round && arms.len() == 3 && marked.len() == 1 && kin.len() != 2;
            let companions = if *sharp > 3 { &kin } else { arms };
            companions.iter().copied().find(|&arm| !early[arm]).filter(|_| *sharp > 3 || !can_lead)
        }) {
            early[missing] = true;
        }
        early
    }
}
