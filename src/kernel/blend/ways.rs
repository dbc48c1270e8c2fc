//! The ways to one blend: a direct attempt, and where that gives up, the general way.

use std::sync::Arc;

use glam::DVec3;

use super::chain::{Chain, Link, bend_left_out, chains};
use super::job::{Attempt, Failure, Job, Reason};
use super::junction::Junctions;
use super::remark::{Blended, Remark};
use super::turns::{Order, edges_left, has_elbows, heirs, is_mixed, is_sharp_at, unasked};
use super::{Extent, Profile, attempt, faceted, general};
use crate::kernel::brep::{Brep, Descent, EdgeId, FaceId, IdVec};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::EdgeCurve;

pub(super) struct Request<'a> {
    pub profile: Profile,
    pub extent: Extent,
    pub tag: Option<&'a Arc<str>>,
    pub context: &'a BuildContext,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Direct,
    General,
}

/// Edges of both convexities take at most this many turns, after which one whole kind goes first.
const MAX_SPLITS: usize = 3;

/// The edges to blend on one solid.
pub(super) struct Picks<'a> {
    pub brep: &'a Brep,
    pub edges: &'a [EdgeId],
    /// The faces that take an uneven chamfer's first distance.
    pub first_faces: Option<&'a [FaceId]>,
    /// Edges that the picks must not run on to.
    pub barred: &'a [EdgeId],
    pub placeless: &'a [EdgeCurve],
}

impl Request<'_> {
    pub fn blend(&self, picks: &Picks) -> Attempt<Blended> {
        let Picks {
            brep,
            edges,
            first_faces,
            ..
        } = *picks;
        let lacks_surface = |face: FaceId| !brep.surface(face).can_be_meshed();
        let on_facets = || {
            let brep = faceted::blended(
                brep,
                &self.profile,
                edges,
                first_faces,
                self.tag,
                self.context,
            )?;
            Ok(Blended::new(brep, Vec::new()))
        };
        let mut beside = edges
            .iter()
            .flat_map(|&edge| brep.topology().edges[edge].faces);
        if beside.any(lacks_surface) {
            return on_facets();
        }

        match self.in_best_order(picks, Way::Direct) {
            Ok(direct) if direct.is_doubtful => {
                let general = self
                    .generally(picks)
                    .ok()
                    .filter(|own| own.remarks.iter().all(Remark::is_crease));
                Ok(general.unwrap_or(direct))
            }
            Ok(direct) => Ok(direct),
            // Exact edges cannot be solved where a blend runs into facets.
            Err(_) if brep.face_ids().any(lacks_surface) => {
                on_facets().or_else(|_: Failure| self.generally(picks))
            }
            Err(_) => self.generally(picks),
        }
    }

    /// The general way, whether or not a direct attempt would do.
    pub fn generally(&self, picks: &Picks) -> Attempt<Blended> {
        let job = self.job(picks);
        let placeless = &general::placeless(&job, &chains(&job, picks.edges).0);
        self.in_best_order(
            &Picks {
                placeless,
                ..*picks
            },
            Way::General,
        )
    }

    /// Where both convexities are picked, it takes the first order in which the earlier turns leave
    /// every later edge its blend.
    fn in_best_order(&self, picks: &Picks, way: Way) -> Attempt<Blended> {
        let job = self.job(picks);
        let (chains, taken) = chains(&job, picks.edges);
        if way == Way::Direct
            && let Some(outcome) = self.at_once(&job, &chains, &taken)
        {
            return outcome;
        }
        let (mut tried, mut doubtful, mut first_failure) = (Vec::new(), Vec::new(), None);
        for order in Order::ALL {
            let is_first = order.first_turn(&job, &chains);
            if tried.contains(&is_first) || self.context.is_cancelled() {
                continue;
            }
            tried.push(is_first);
            let outcome = self.in_turns(picks, way, order, 0);
            match outcome.and_then(|blended| checked(&job, &chains, way, blended)) {
                Ok(blended)
                    if way == Way::Direct && order != Order::Odd && has_elbows(&job, &chains) =>
                {
                    // It has mitres where the general way may yet make the elbows.
                    return Ok(Blended {
                        is_doubtful: true,
                        ..blended
                    });
                }
                Ok(blended) if !blended.is_doubtful => return Ok(blended),
                Ok(blended) => doubtful.push(blended),
                Err(failure) => first_failure = first_failure.or(Some(failure)),
            }
        }
        let best = doubtful.into_iter().min_by_key(|own| own.remarks.len());
        best.ok_or(first_failure.unwrap_or(Reason::NoFit.at(picks.brep.bounds().center())))
    }

    /// The picked edges, with those that they run on to.
    pub fn reach(&self, picks: &Picks) -> Vec<EdgeId> {
        let (_, taken) = chains(&self.job(picks), picks.edges);
        taken.ids().filter(|&edge| taken[edge]).collect()
    }

    /// If a ball fits nowhere on the chain through `place`, the largest radius that does.
    pub fn room_at(&self, picks: &Picks, place: DVec3) -> Option<f64> {
        matches!(self.profile, Profile::Round(_)).then_some(())?;
        let job = self.job(picks);
        let passes = |link: &Link| link.curve.distance(place) <= 2.0 * job.brep.tolerance();
        let (chains, _) = chains(&job, picks.edges);
        let chain = chains.iter().find(|chain| chain.links.iter().any(passes))?;
        let room = general::most_room(&job, chain);
        (0.0 < room && room < self.profile.size()).then_some(room)
    }

    fn job<'a>(&'a self, picks: &Picks<'a>) -> Job<'a> {
        let mut job = Job::new(
            picks.brep,
            self.profile.clone(),
            picks.first_faces,
            self.context,
        );
        job.barred = picks.barred;
        job.placeless = picks.placeless;
        job.runs_on = self.extent == Extent::RunOn;
        job
    }

    /// The direct attempt at all the chains. `None` if they should be blended in turns instead.
    fn at_once(
        &self,
        job: &Job,
        chains: &[Chain],
        taken: &IdVec<EdgeId, bool>,
    ) -> Option<Attempt<Blended>> {
        if !is_mixed(chains) {
            return Some(self.directly(job, chains, taken));
        }
        // An edge that is left out stays sharp only if its own kind goes first.
        bend_left_out(job, taken)
            .is_none()
            .then(|| self.directly(job, chains, taken))
            .filter(Result::is_ok)
    }

    fn in_turns(&self, picks: &Picks, way: Way, order: Order, turn: usize) -> Attempt<Blended> {
        let Picks {
            brep, first_faces, ..
        } = *picks;
        let mut job = self.job(picks);
        let (chains, taken) = chains(&job, picks.edges);

        match (turn > 0 || chains.is_empty())
            .then(|| self.at_once(&job, &chains, &taken))
            .flatten()
        {
            Some(outcome) if way == Way::Direct => return outcome,
            Some(Ok(direct)) if !direct.is_doubtful => return Ok(direct),
            _ if !is_mixed(&chains) => return general::blended(&job, &chains, &[], self.tag),
            _ => {}
        }

        let is_first = order.first_turn(&job, &chains);
        let (mut first, mut waiting) = (Vec::new(), Vec::new());
        let mut is_taken = IdVec::filled(false, taken.len());
        for (chain, is_first) in chains.into_iter().zip(is_first) {
            if is_first {
                chain
                    .all_links()
                    .for_each(|link| is_taken[link.edge] = true);
                first.push(chain);
            } else {
                waiting.extend(chain.all_links().map(|link| link.edge));
            }
        }
        let input = brep.unused_input();
        let traced = brep.traced(input);
        job.brep = &traced;
        let Blended {
            brep: between,
            mut remarks,
            is_doubtful,
        } = match way {
            Way::Direct => self.directly(&job, &first, &is_taken)?,
            Way::General => general::blended(&job, &first, &waiting, self.tag)?,
        };
        let was_first = |face: &FaceId| {
            let mut sources = between.face(*face).sources_in(input);
            sources.any(|own| {
                own.descent == Descent::Kept
                    && first_faces.is_some_and(|faces| faces.contains(&own.face))
            })
        };
        let still_first: Vec<FaceId> = between.face_ids().filter(was_first).collect();
        let next_order = if turn + 1 < MAX_SPLITS {
            Order::Odd
        } else {
            Order::Concave
        };
        let later = Picks {
            brep: &between.untraced(&[input]),
            edges: &heirs(brep, &between, input, &waiting, self.profile.size()),
            first_faces: first_faces.map(|_| &still_first[..]),
            barred: &[],
            placeless: picks.placeless,
        };
        // A blend of the earlier turn can lead a later one on to an edge that nobody picked.
        let strays = unasked(brep, &between, input, &waiting, &self.reach(&later));
        let barred = if way == Way::General {
            &strays[..]
        } else {
            &[]
        };
        let later = Picks { barred, ..later };
        let mut blended = self.in_turns(&later, way, next_order, turn + 1)?;
        blended.remarks.append(&mut remarks);
        blended.is_doubtful |= is_doubtful || !strays.is_empty();
        Ok(blended)
    }

    /// The walk finds most corners by itself. Those of four or more edges, and chamfers on edges
    /// that fade out, are otherwise settled before it.
    fn directly(
        &self,
        job: &Job,
        chains: &[Chain],
        taken: &IdVec<EdgeId, bool>,
    ) -> Attempt<Blended> {
        if chains.is_empty() {
            return Ok(Blended::new(job.brep.with_faces(|_, _| {}), Vec::new()));
        }
        if let Some(chain) = chains.iter().find(|chain| chain.stops_short(job)) {
            return Err(Reason::NoEnd.at(chain.links[0].curve.start()));
        }
        attempt::blended(job, chains, taken, self.tag, None).or_else(|failure| {
            let ends = chains.iter().flat_map(Chain::ends).flatten();
            let corners: Vec<_> = ends
                .filter(|&corner| job.spokes[corner].len() > 3)
                .collect();
            let fades = |chain: &Chain| {
                !chain.closed && (0..2).any(|end| chain.last_link(end).fades_at(job, end))
            };
            let runs_out = !job.profile.is_round() && chains.iter().any(fades);
            if corners.is_empty() && !runs_out {
                return Err(failure);
            }
            attempt::blended(
                job,
                chains,
                taken,
                self.tag,
                Some(Junctions {
                    corners: &corners,
                    runs_out,
                }),
            )
        })
    }
}

/// A blend in turns may have left an edge flush in a face that another blend has made grow. A
/// direct one is then doubtful. The general way has no better to come, and fails.
fn checked(job: &Job, chains: &[Chain], way: Way, mut blended: Blended) -> Attempt<Blended> {
    let left = is_mixed(chains).then(|| edges_left(job, chains, &blended.brep));
    for place in left.unwrap_or_default() {
        if way == Way::General {
            return Err(Reason::Undone.at(place));
        }
        blended.is_doubtful = true;
        let is_sharp = is_sharp_at(&blended.brep, place);
        blended
            .remarks
            .extend(is_sharp.then_some(Remark::LeftSharp(place)));
    }
    Ok(blended)
}
