//! Which chains can go in an earlier pass than the rest, and still leave every plain corner as one
//! pass would.

use std::collections::BTreeMap;

use super::chain::Chain;
use super::job::Job;
use crate::kernel::brep::VertexId;

pub(super) struct Orders<'a> {
    chains: &'a [Chain],
    /// The chains that end at each corner, with how many sharp edges it has.
    arms: Vec<(Vec<usize>, usize)>,
    is_round: bool,
}

impl<'a> Orders<'a> {
    pub fn new(job: &Job, chains: &'a [Chain]) -> Self {
        let mut arms = BTreeMap::<VertexId, Vec<usize>>::new();
        for (number, chain) in chains.iter().enumerate() {
            chain
                .ends()
                .into_iter()
                .flatten()
                .for_each(|corner| arms.entry(corner).or_default().push(number));
        }
        let arms = arms
            .into_iter()
            .map(|(corner, arms)| (arms, job.sharp_spokes(corner)))
            .collect();
        Self {
            chains,
            arms,
            is_round: job.profile.is_round(),
        }
    }

    fn of_kind(&self, arms: &[usize], convex: bool) -> Vec<usize> {
        arms.iter()
            .copied()
            .filter(|&arm| self.chains[arm].convex == convex)
            .collect()
    }

    pub fn keeps_corners(&self, early: &[bool]) -> bool {
        self.with_companions((0..early.len()).filter(|&chain| early[chain])) == early
    }

    /// One kind of the chains at the corners where four or more edges of both kinds meet.
    pub fn crowded_first(&self, convex: bool) -> Vec<bool> {
        let crowded = self
            .arms
            .iter()
            .filter(|(arms, sharp)| *sharp > 3 && !self.of_kind(arms, !convex).is_empty());
        self.with_companions(crowded.flat_map(|(arms, _)| self.of_kind(arms, convex)))
    }

    /// The odd chains of corners, unless they are elsewhere among those that run round an odd one.
    pub fn odd_first(&self) -> Vec<bool> {
        let mixed = self.arms.iter().filter(|(arms, _)| arms.len() == 3);
        let kinds: Vec<_> = mixed
            .flat_map(|(arms, _)| [true, false].map(|convex| self.of_kind(arms, convex)))
            .collect();
        let is_leading = |arm: &usize| {
            !kinds
                .iter()
                .any(|kind| kind.len() == 2 && kind.contains(arm))
        };
        self.with_companions(
            kinds
                .iter()
                .filter(|kind| kind.len() == 1)
                .map(|kind| kind[0])
                .filter(is_leading),
        )
    }

    /// Marks some chains, and all those that must not come later if their corners are to keep their
    /// shape. Only one fillet of three can go first alone: any of a ball corner, or the odd one.
    fn with_companions(&self, first: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut early = vec![false; self.chains.len()];
        first.for_each(|chain| early[chain] = true);
        while let Some(missing) = self.arms.iter().find_map(|(arms, sharp)| {
            let marked: Vec<usize> = arms.iter().copied().filter(|&arm| early[arm]).collect();
            let kin = self.of_kind(arms, self.chains[*marked.first()?].convex);
            let can_lead = self.is_round && arms.len() == 3 && marked.len() == 1 && kin.len() != 2;
            let companions = if *sharp > 3 { &kin } else { arms };
            companions
                .iter()
                .copied()
                .find(|&arm| !early[arm])
                .filter(|_| *sharp > 3 || !can_lead)
        }) {
            early[missing] = true;
        }
        early
    }
}
