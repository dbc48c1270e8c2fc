//! Where a ball has no place on a part of its edge, as toward the tip of a thin fin, the fillet
//! narrows to a ball that has.

use std::collections::{BTreeMap, BTreeSet};

use super::flaw::Flaw;
use super::guided;
use super::ribbon::Ribbon;
use super::site::Site;
use crate::kernel::blend::Profile;
use crate::kernel::blend::chain::{Chain, Link};
use crate::kernel::blend::guide::Guide;
use crate::kernel::blend::job::Job;
use crate::kernel::blend::remark::Remark;
use crate::kernel::geom::{Bounds, CurvePoint, EdgeCurve};

/// The share that a narrowed ball keeps of the largest that fits, which would use up both faces.
const HEADROOM: f64 = 0.7;
/// The most that the radius changes for each length of the edge.
const TAPER: f64 = 0.15;
/// The fewest and the most radii along a chain. Between these they are half a size apart.
const RADII: [f64; 2] = [8.0, 200.0];
/// In mesh tolerances, the least radius: a smaller blend could not be told from its lips.
const LEAST_RADIUS: f64 = 5.0;
/// At how many places a ball is tried before an edge is said to have no room for it.
const TRIALS: usize = 12;
/// In sizes, how far from a place of trouble the chains are narrowed that may have caused it.
const NARROWING_REACH: f64 = 3.0;

/// For some chains, by their numbers, the radii that they have in place of the blend's own.
pub(super) type Narrowed = BTreeMap<usize, Vec<f64>>;

/// The chains that have no room for the ball near a fatal flaw. There are none if a whole picked
/// edge is left on which the ball has no place: that must be swallowed, or the blend refused.
pub(super) fn chains_near(site: &Site, flaws: &[Flaw]) -> Narrowed {
    let mut narrowed = Narrowed::new();
    let mut seen = BTreeSet::new();
    for flaw in flaws.iter().filter(|flaw| flaw.is_fatal) {
        let place = flaw.failure.place;
        if flaw.is_whole && site.job.is_placeless_at(place) {
            return Narrowed::new();
        }
        let near = site.chords_in(Bounds::of([place]).grown(NARROWING_REACH * site.size));
        for chain in near.filter_map(|chord| site.chain_of(chord.edge)) {
            if seen.insert(chain) {
                let radii = radii(site, &site.chains[chain]);
                narrowed.extend(radii.map(|radii| (chain, radii)));
            }
        }
    }
    narrowed
}

/// The picked edges on which a ball has no place anywhere.
pub(in crate::kernel::blend) fn placeless(job: &Job, chains: &[Chain]) -> Vec<EdgeCurve> {
    let mut found = Vec::new();
    for convex in [false, true] {
        let alike = chains.iter().filter(|chain| chain.convex == convex);
        let alike: Vec<Chain> = alike.cloned().collect();
        if alike.is_empty() || !matches!(job.profile, Profile::Round(_)) {
            continue;
        }
        let site = Site::new(job, &alike, &[]);
        for chain in &alike {
            if chain.links.iter().all(|link| is_placeless(&site, link)) {
                found.extend(chain.links.iter().map(|link| link.curve.clone()));
            }
        }
    }
    found
}

/// The largest ball that has a place somewhere on a chain.
pub(in crate::kernel::blend) fn most_room(job: &Job, chain: &Chain) -> f64 {
    let site = Site::new(job, std::slice::from_ref(chain), &[]);
    let rooms = (chain.links.iter())
        .flat_map(|link| trial_places(link).map(|place| site.largest_ball(link.faces, place)));
    rooms.fold(0.0, f64::max)
}

fn trial_places(link: &Link) -> impl Iterator<Item = CurvePoint> {
    let step = link.curve.span() / TRIALS as f64;
    (0..TRIALS).map(move |trial| link.curve.sample(step * (trial as f64 + 0.5)))
}

/// Whether the full ball has no place anywhere along an edge.
fn is_placeless(site: &Site, link: &Link) -> bool {
    trial_places(link).all(|place| site.ball_from(link.faces, place).is_none())
}

/// Radii for a chain, evenly spaced along it. `None` if the full ball fits everywhere.
fn radii(site: &Site, chain: &Chain) -> Option<Vec<f64>> {
    let guide = guide_of(chain);
    let spans = (2.0 * guide.length / site.size).clamp(RADII[0], RADII[1]) as usize;
    let step = guide.length / spans as f64;
    let count = spans + usize::from(!chain.closed);
    let room_at = |i: usize| {
        // At its very ends an edge may fade out, and then tells nothing.
        let s = (i as f64 * step).clamp(0.1 * step, guide.length - 0.1 * step);
        let faces = chain.links[guide.locate(s).0].faces;
        site.largest_ball(faces, guide.curve_point(s))
    };
    let rooms: Vec<(usize, f64)> = (0..count).map(|i| (i, room_at(i))).collect();
    // One radius for each tight stretch, since the ball would bob if it followed the room.
    let mut tight = Vec::new();
    for stretch in rooms.split(|&(_, room)| room >= site.size) {
        let least = stretch.iter().map(|own| own.1).fold(site.size, f64::min);
        let radius = (HEADROOM * least).max(LEAST_RADIUS * site.brep.tolerance());
        tight.extend(stretch.iter().map(|own| (own.0, radius)));
    }
    tight.first()?;

    let steps_between = |a: usize, b: usize| match chain.closed {
        true => a.abs_diff(b).min(count - a.abs_diff(b)),
        false => a.abs_diff(b),
    };
    let radius_at = |i: usize| {
        let allowed = |&(j, radius): &(usize, f64)| {
            radius + TAPER * step * steps_between(i, j).saturating_sub(1) as f64
        };
        tight.iter().map(allowed).fold(site.size, f64::min)
    };
    Some((0..count).map(radius_at).collect())
}

/// The ribbons of one of the site's chains, with these radii.
pub(super) fn ribbons(site: &Site, chain: usize, radii: Vec<f64>) -> Vec<Ribbon> {
    let job = site.job.with_profile(Profile::Varying(radii));
    let narrowed = Site::new(&job, site.chains, &[]);
    guided::ribbons(&narrowed, chain, &site.chains[chain].links, None)
}

/// Tells of the narrowest place.
pub(super) fn remark(chain: &Chain, radii: &[f64]) -> Remark {
    let (position, &radius) = (radii.iter().enumerate())
        .min_by(|a, b| a.1.total_cmp(b.1))
        .unwrap_or((0, &0.0));
    let guide = guide_of(chain);
    let spans = radii.len() - usize::from(!chain.closed);
    let place = guide.curve_point(guide.length * position as f64 / spans as f64);
    Remark::Narrowed(place.point, radius)
}

fn guide_of(chain: &Chain) -> Guide {
    let curves = chain.links.iter().map(|link| link.curve.clone());
    Guide::new(curves, chain.closed)
}
