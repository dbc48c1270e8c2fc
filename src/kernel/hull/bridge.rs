//! Rolls a supporting plane on two sites, until a third is in its way or one of the two ends.

use glam::DVec3;

use super::site::{Contact, Sites};
use crate::kernel::geom::solve::closest_approach;
use crate::kernel::geom::tolerance::{CONVERGED, FINE, NEGLIGIBLE, SPECK};
use crate::kernel::geom::{Error, Result};

/// The most that the plane turns in one step, in radians. A site that pokes through and goes again
/// within a step, by less than 2e-4 of its radius, is not seen.
const MAX_STEP: f64 = 0.04;

/// The most that a ruling or the tangent at a contact turns in one step.
const MAX_SWING: f64 = 0.12;

const MAX_RULINGS: usize = 5000;

/// A contact jumps as the plane passes the direction from which its curve is flat, so rolling
/// stops this angle short of that. A site that comes in between is still higher by then.
const FLAT_APPROACH: f64 = 2e-5;

/// Halvings that bring a step down to rounding.
const BISECTIONS: usize = 40;

/// A plane that touches two sites, and the segment between them. Seen from outside with the first
/// end on the right, the plane rolls away from the viewer.
#[derive(Debug, Clone, Copy)]
pub struct Ruling {
    pub normal: DVec3,
    pub ends: [Contact; 2],
}

impl Ruling {
    pub fn across(&self) -> DVec3 {
        self.ends[1].point - self.ends[0].point
    }

    /// The way in which the normal turns next; zero at a tip.
    pub fn heading(&self) -> DVec3 {
        self.across().cross(self.normal).normalize_or_zero()
    }

    pub fn height(&self) -> f64 {
        self.ends[0].point.dot(self.normal)
    }

    pub fn reversed(&self) -> Self {
        Self {
            normal: self.normal,
            ends: [self.ends[1], self.ends[0]],
        }
    }

    /// About the largest angle by which anything turns from here to `next`.
    pub fn swing_to(&self, next: &Self) -> f64 {
        let headings = [self.heading(), next.heading()];
        let mut swing = self.normal.distance(next.normal);
        if !headings.contains(&DVec3::ZERO) {
            swing = swing.max(headings[0].distance(headings[1]));
        }
        (0..2).fold(swing, |swing, end| {
            swing.max(self.ends[end].tangent.distance(next.ends[end].tangent))
        })
    }

    /// The plane near `normal` that touches the sites of `near`, by Newton's method: the difference
    /// of their heights changes with the normal by the vector between the contacts.
    pub fn solve(sites: &Sites, near: [Contact; 2], mut normal: DVec3) -> Option<Self> {
        const MAX_ROUNDS: usize = 16;
        let mut ends = near;
        for round in 1..=MAX_ROUNDS {
            normal = normal.try_normalize()?;
            ends = [
                sites.follow(&ends[0], normal)?,
                sites.follow(&ends[1], normal)?,
            ];
            let ruling = Self { normal, ends };
            let (rise, length) = (ruling.across().dot(normal), ruling.across().length());
            if length <= sites.weld() {
                return None;
            }
            let is_level = round == MAX_ROUNDS && rise.abs() <= CONVERGED * sites.size;
            let noise = 4.0 * f64::EPSILON * (length + ends[0].point.length());
            if is_level || rise.abs() <= noise {
                return Some(ruling);
            }
            let slope = ruling.across() - normal * rise;
            normal -= slope * (rise / slope.length_squared());
        }
        None
    }

    /// The ruling at a share of the way to the next one.
    pub fn toward(&self, next: &Self, share: f64, sites: &Sites) -> Result<Self> {
        let near = if share < 0.5 { self } else { next };
        Self::solve(sites, near.ends, self.normal.lerp(next.normal, share))
            .ok_or_else(|| self.lost())
    }

    fn lost(&self) -> Error {
        Error::fault("a bridge of the hull cannot be followed").at(self.ends[0].point)
    }
}

/// How a bridge ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum End {
    /// At the node with this normal.
    Node(DVec3),
    /// In a point where its two curves meet.
    Tip,
    /// Where it began.
    Closed,
}

pub struct Roller<'a> {
    pub sites: &'a Sites,
    /// The normal and the height of each plane of the hull that touches a whole curve.
    pub flats: Vec<(DVec3, f64)>,
}

impl Roller<'_> {
    /// The rulings from `first` on, and how they end.
    pub fn roll(&self, first: Ruling, may_close: bool) -> Result<(Vec<Ruling>, End)> {
        let (mut rulings, mut last) = (vec![first], first);
        let (mut step, mut longest) = (MAX_STEP, 0.0f64);
        while rulings.len() < MAX_RULINGS {
            step = MAX_STEP.min(2.0 * step);
            if let Some(flat) = self.flat_ahead(&last) {
                let left = flat.distance(last.normal);
                if left <= FLAT_APPROACH {
                    return Ok((rulings, End::Node(flat)));
                }
                step = step.min(0.8 * left);
            }
            let mut next = self.advance(&last, &mut step)?;
            let closes = may_close && rulings.len() > 2 && passes(&last, &next, &first);
            if closes {
                next = first;
            }
            if let Some(mut stop) = self.obstacle(&last, next)? {
                // It may have begun a step earlier, by too little to be sure of.
                if stop.normal.distance(last.normal) <= NEGLIGIBLE && rulings.len() > 1 {
                    rulings.pop();
                    stop = self
                        .obstacle(&rulings[rulings.len() - 1], next)?
                        .unwrap_or(stop);
                }
                rulings.push(stop);
                return Ok((rulings, End::Node(stop.normal)));
            }
            longest = longest.max(last.across().length());
            let is_shrinking = next.across().length() < last.across().length();
            rulings.push(next);
            last = next;
            if closes {
                return Ok((rulings, End::Closed));
            }
            if is_shrinking
                && last.across().length() <= SPECK * longest
                && let Some(tip) = self.tip_near(&last)
            {
                rulings.push(tip);
                return Ok((rulings, End::Tip));
            }
        }
        Err(last.lost())
    }

    /// The next ruling, as far ahead as `step` or as is safe, to which `step` is then cut.
    fn advance(&self, from: &Ruling, step: &mut f64) -> Result<Ruling> {
        let heading = from.heading();
        while *step > NEGLIGIBLE {
            let ahead = Ruling::solve(self.sites, from.ends, from.normal + heading * *step);
            if let Some(next) = ahead
                && from.swing_to(&next) <= MAX_SWING
                && (next.normal - from.normal).dot(heading) > 0.5 * *step
                && next.across().length() > 0.3 * from.across().length()
            {
                return Ok(next);
            }
            *step /= 2.0;
        }
        Err(from.lost())
    }

    /// The normal of a flat face close ahead, on which both sites lie and one of them lies flat.
    fn flat_ahead(&self, ruling: &Ruling) -> Option<DVec3> {
        let sites = self.sites;
        let is_reached = |&&(normal, height): &&(DVec3, f64)| {
            let way = normal - ruling.normal;
            let lies_on_it = |end: &Contact| {
                let summit = sites.follow(end, normal);
                summit.is_some_and(|top| (top.point.dot(normal) - height).abs() <= sites.level())
            };
            way.length() < 2.0 * MAX_STEP
                && way.dot(ruling.heading()) > 0.5 * way.length()
                && way.length() > NEGLIGIBLE
                && ruling
                    .ends
                    .iter()
                    .any(|end| sites.lies_flat(end.site, normal))
                && ruling.ends.iter().all(lies_on_it)
        };
        self.flats.iter().find(is_reached).map(|flat| flat.0)
    }

    /// The first ruling after `from`, and up to `to`, at which the two sites no longer do.
    fn obstacle(&self, from: &Ruling, mut to: Ruling) -> Result<Option<Ruling>> {
        const MAX_OBSTACLES: usize = 50;
        let sites = self.sites;
        for round in 0..MAX_OBSTACLES {
            if let Some(end) = (0..2).find(|&end| !sites.is_real(&to.ends[end])) {
                // A contact may have run along the very edge of its site until now.
                let edge = sites.margin(&from.ends[end]).min(0.0) - FINE * FINE * sites.slack;
                to = self.first_where(from, &to, |at| sites.margin(&at.ends[end]) < edge)?;
            } else if let Some(rival) = self.rival(&to) {
                to = self.first_where(from, &to, |at| {
                    let contact = sites.follow(&rival, at.normal);
                    contact.is_some_and(|contact| self.displaces(&contact, at, 0.0))
                })?;
            } else {
                return Ok((round > 0).then_some(to));
            }
        }
        Err(from.lost())
    }

    /// The highest of the contacts that clearly displace an end of a ruling.
    fn rival(&self, ruling: &Ruling) -> Option<Contact> {
        let (sites, normal) = (self.sites, ruling.normal);
        let mut summits = Vec::new();
        for site in 0..sites.all.len() {
            sites.summits(site, normal, ruling.height() - sites.level(), &mut summits);
        }
        summits.retain(|summit| self.displaces(summit, ruling, sites.slack));
        summits
            .into_iter()
            .max_by(|a, b| a.point.dot(normal).total_cmp(&b.point.dot(normal)))
    }

    /// Whether a contact is above a ruling's plane, or has taken over from an end that lies on its
    /// border, by more than `lead`. In the second case the heights part too slowly to tell where.
    fn displaces(&self, contact: &Contact, ruling: &Ruling, lead: f64) -> bool {
        let sites = self.sites;
        let gain = contact.point.dot(ruling.normal) - ruling.height();
        let succeeds = |end: &Contact| {
            sites.rank(contact.site).0 > sites.rank(end.site).0 && sites.takes_in(contact, end)
        };
        if gain >= -sites.level() && gain <= sites.level() && ruling.ends.iter().any(succeeds) {
            let margin = sites.margin(contact);
            if margin.abs() <= SPECK * sites.size {
                return margin > lead;
            }
        }
        gain > 2.0 * lead && sites.is_real(contact)
    }

    /// The ruling at which `holds` becomes true, as it is at `to`.
    pub fn first_where(
        &self,
        from: &Ruling,
        to: &Ruling,
        holds: impl Fn(&Ruling) -> bool,
    ) -> Result<Ruling> {
        let (mut before, mut after) = (*from, *to);
        for _ in 0..BISECTIONS {
            let middle = before.toward(&after, 0.5, self.sites)?;
            if holds(&middle) {
                after = middle;
            } else {
                before = middle;
            }
        }
        Ok(after)
    }

    /// The ruling of no length where the curves of a short one meet, if they do.
    fn tip_near(&self, ruling: &Ruling) -> Option<Ruling> {
        let sites = self.sites;
        let track = |end: usize| Some(&sites.tracks[sites.rim(ruling.ends[end].site)?.track]);
        let tracks = [track(0)?, track(1)?];
        let start = ruling.ends.map(|end| end.at);
        let met = closest_approach(|s| tracks[0].point(s), |s| tracks[1].point(s), start);
        let knots = [0, 1].map(|end| tracks[end].sample(met[end]));
        let normal = knots[0].tangent.cross(knots[1].tangent).try_normalize();
        let ends = [0, 1].map(|end| Contact {
            site: ruling.ends[end].site,
            point: knots[0].point,
            at: met[end],
            tangent: knots[end].tangent,
        });
        let normal = normal
            .map(|normal| normal * normal.dot(ruling.normal).signum())
            .filter(|normal| normal.distance(ruling.normal) < MAX_STEP)
            .unwrap_or(ruling.normal);
        (knots[0].point.distance(knots[1].point) <= sites.weld()).then_some(Ruling { normal, ends })
    }
}

/// Whether `ruling` comes between two neighbours on one bridge, or just after them.
pub fn passes(from: &Ruling, to: &Ruling, ruling: &Ruling) -> bool {
    let (step, way) = (to.normal - from.normal, ruling.normal - from.normal);
    let share = way.dot(step) / step.length_squared();
    (-FINE..=1.0 + FINE).contains(&share)
        && way.distance(step * share) <= MAX_SWING * step.length()
        && [from, to]
            .iter()
            .any(|own| own.heading().dot(ruling.heading()) > 0.9)
}

/// Rulings from the first to the last, at equal steps of the sum of `need` and no more than 1 of
/// it apart, in a number of steps that is a multiple of `unit`. Each has its place among `rulings`.
pub fn resampled(
    sites: &Sites,
    rulings: &[Ruling],
    unit: usize,
    need: impl Fn(&Ruling, &Ruling) -> f64,
) -> Result<Vec<(f64, Ruling)>> {
    let mut sums = vec![0.0];
    for pair in rulings.windows(2) {
        sums.push(sums[sums.len() - 1] + need(&pair[0], &pair[1]));
    }
    let (last, total) = (rulings.len() - 1, sums[sums.len() - 1]);
    let count = (total.ceil().max(1.0) as usize).next_multiple_of(unit);
    let mut samples = vec![(0.0, rulings[0])];
    for step in 1..count {
        let place = place_among(&sums, total * step as f64 / count as f64);
        let before = (place as usize).min(last - 1);
        let share = place - before as f64;
        samples.push((
            place,
            rulings[before].toward(&rulings[before + 1], share, sites)?,
        ));
    }
    samples.push((last as f64, rulings[last]));
    Ok(samples)
}

/// The index, with a fraction, at which rising `sums` reach `value`.
pub fn place_among(sums: &[f64], value: f64) -> f64 {
    let next = sums
        .partition_point(|&sum| sum < value)
        .clamp(1, sums.len() - 1);
    let width = (sums[next] - sums[next - 1]).max(f64::MIN_POSITIVE);
    (next - 1) as f64 + ((value - sums[next - 1]) / width).clamp(0.0, 1.0)
}
