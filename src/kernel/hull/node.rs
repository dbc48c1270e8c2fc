//! A plane at which bridges end. It lies on the flat hull of all that it touches, and from each
//! straight side of that a bridge goes on. Where a contact only passes from a site to its border,
//! the flat hull is a segment, with one bridge on either side.

use std::f64::consts::TAU;

use glam::DVec3;

use super::bridge::Ruling;
use super::site::{Contact, Sites};
use crate::kernel::geom::tolerance::{CONVERGED, FINE, NUDGE, SPECK};
use crate::kernel::geom::triangle::nearest_on_segment;
use crate::kernel::geom::{Error, Result, Shape};

/// From how many directions a flat hull with curves is looked at, before the changes are sought.
const LOOKS: usize = 256;

/// The first of those directions, in radians: one that no drawing favours.
const FIRST_LOOK: f64 = 0.012_345_678;

/// The angles by which the plane is tipped over a side to see which sites it rolls on. What tells
/// them apart grows with the square of this; the second is for bridges that bend sharply at once.
const TIPS: [f64; 2] = [2e-3, 5e-5];

/// The share of a tip by which the plane also leans along a side, toward one site's own region.
const LEAN: f64 = 0.05;

pub struct Node {
    pub normal: DVec3,
    /// Counter-clockwise.
    pub outline: Vec<Piece>,
}

pub enum Piece {
    /// A straight side or a part of one, as the first ruling of the bridge beyond it.
    Side(Ruling),
    Arc(Arc),
}

/// A stretch of a flat curve. Both ends of a whole one are the same.
pub struct Arc {
    pub ends: [Contact; 2],
    /// The angle by which the outline turns on it.
    pub turn: f64,
    /// Whether the outline runs the way that the curve does.
    pub forward: bool,
}

/// At this angle of its outward direction, the outline passes from one contact to another.
struct Change {
    angle: f64,
    ends: [Contact; 2],
}

/// What one plane touches.
struct Table<'a> {
    sites: &'a Sites,
    normal: DVec3,
    /// The contacts that are single points.
    spots: Vec<Contact>,
    /// One of the `spots` at each place.
    places: Vec<Contact>,
    /// The curves and tori that lie flat on it.
    flats: Vec<usize>,
}

impl Node {
    pub fn new(sites: &Sites, normal: DVec3, height: f64) -> Result<Self> {
        let outline = Table::new(sites, normal, height).outline();
        let outline = outline.ok_or_else(|| {
            Error::fault("a flat face of the hull has no outline").at(normal * height)
        })?;
        Ok(Self { normal, outline })
    }
}

impl<'a> Table<'a> {
    fn new(sites: &'a Sites, normal: DVec3, height: f64) -> Self {
        let (mut spots, mut flats) = (Vec::new(), Vec::new());
        for site in 0..sites.all.len() {
            let known = spots.len();
            sites.summits(site, normal, height - sites.level(), &mut spots);
            if spots.len() > known && sites.lies_flat(site, normal) {
                if spots[known].point.dot(normal) <= height + sites.level() {
                    flats.push(site);
                }
                spots.truncate(known);
            }
        }
        spots.retain(|spot| sites.margin(spot) >= -sites.weld());
        spots.sort_by_key(|spot| sites.rank(spot.site).0);
        let mut places: Vec<Contact> = Vec::new();
        for spot in &spots {
            if places
                .iter()
                .all(|place| place.point.distance(spot.point) > sites.weld())
            {
                places.push(*spot);
            }
        }
        Self {
            sites,
            normal,
            spots,
            places,
            flats,
        }
    }

    fn outward(&self, angle: f64) -> DVec3 {
        let x = self.normal.any_orthonormal_vector();
        x * angle.cos() + self.normal.cross(x) * angle.sin()
    }

    fn is_flat(&self, contact: &Contact) -> bool {
        self.flats.contains(&contact.site)
    }

    fn flat_rims(&self) -> impl Iterator<Item = usize> {
        let flats = self.flats.iter().copied();
        flats.filter(|&site| self.sites.rim(site).is_some())
    }

    /// The contact that lies farthest out in a direction of the plane.
    fn outermost(&self, angle: f64) -> Option<Contact> {
        let (sites, outward) = (self.sites, self.outward(angle));
        let mut found = Vec::new();
        for site in self.flat_rims() {
            sites.summits(site, outward, f64::NEG_INFINITY, &mut found);
        }
        found.retain(|contact| sites.is_real(contact));
        let rank = |site: usize| {
            if self.flats.contains(&site) {
                sites.rank(site)
            } else {
                (0, 0.0)
            }
        };
        let reach = |contact: &&Contact| contact.point.dot(outward);
        found.extend(
            self.places
                .iter()
                .max_by(|a, b| reach(a).total_cmp(&reach(b))),
        );
        sites.highest(&found, outward, rank)
    }

    /// Whether `later`, the outermost at `angle`, is `earlier` or follows from it without a jump.
    fn continues(&self, earlier: &Contact, later: &Contact, angle: f64) -> bool {
        let sites = self.sites;
        let is_circle = sites
            .rim(later.site)
            .is_some_and(|rim| matches!(sites.tracks[rim.track].shape, Shape::Circle { .. }));
        if earlier.site != later.site || is_circle {
            return earlier.site == later.site;
        }
        let moved = if self.is_flat(earlier) {
            sites.follow(earlier, self.outward(angle))
        } else {
            Some(*earlier)
        };
        moved.is_some_and(|moved| sites.are_near(&moved, later))
    }

    fn seek_changes(
        &self,
        from: (f64, Contact),
        to: (f64, Contact),
        changes: &mut Vec<Change>,
    ) -> Option<()> {
        if self.continues(&from.1, &to.1, to.0) {
            return Some(());
        }
        if to.0 - from.0 > CONVERGED {
            let angle = from.0.midpoint(to.0);
            let middle = (angle, self.outermost(angle)?);
            self.seek_changes(from, middle, changes)?;
            return self.seek_changes(middle, to, changes);
        }
        match changes.last_mut() {
            // Contacts in a row, which rounding has put in some order.
            Some(last) if to.0 - last.angle <= NUDGE => last.ends[1] = to.1,
            _ => changes.push(Change {
                angle: to.0,
                ends: [from.1, to.1],
            }),
        }
        Some(())
    }

    fn outline(&self) -> Option<Vec<Piece>> {
        let looks = if self.flats.is_empty() { 4 } else { LOOKS };
        let first = self.outermost(FIRST_LOOK)?;
        let (mut from, mut changes) = ((FIRST_LOOK, first), Vec::new());
        for look in 1..=looks {
            let angle = FIRST_LOOK + TAU * look as f64 / looks as f64;
            let to = (angle, self.outermost(angle)?);
            self.seek_changes(from, to, &mut changes)?;
            from = to;
        }
        if changes.is_empty() {
            return self
                .is_flat(&first)
                .then(|| vec![self.arc([first; 2], FIRST_LOOK, TAU)]);
        }
        changes.iter_mut().for_each(|change| self.polish(change));
        let mut outline = Vec::new();
        for (number, change) in changes.iter().enumerate() {
            if self.is_side(change) {
                outline.extend(self.bridges_from(change)?.into_iter().map(Piece::Side));
            }
            let next = &changes[(number + 1) % changes.len()];
            let lap = if number + 1 == changes.len() {
                TAU
            } else {
                0.0
            };
            if self.is_flat(&change.ends[1]) {
                let turn = next.angle + lap - change.angle;
                outline.push(self.arc([change.ends[1], next.ends[0]], change.angle, turn));
            }
        }
        Some(outline)
    }

    fn arc(&self, ends: [Contact; 2], first_angle: f64, turn: f64) -> Piece {
        let along = self.normal.cross(self.outward(first_angle));
        Piece::Arc(Arc {
            ends,
            turn,
            forward: ends[0].tangent.dot(along) > 0.0,
        })
    }

    fn is_side(&self, change: &Change) -> bool {
        change.ends[0].point.distance(change.ends[1].point) > self.sites.weld()
    }

    /// Makes a side the exact tangent of the curves at its ends.
    fn polish(&self, change: &mut Change) {
        for _ in 0..3 {
            if !self.is_side(change) {
                return;
            }
            let outward = self.outward_of(change);
            for end in &mut change.ends {
                if self.is_flat(end) {
                    *end = self.sites.follow(end, outward).unwrap_or(*end);
                }
            }
        }
    }

    fn outward_of(&self, side: &Change) -> DVec3 {
        (side.ends[1].point - side.ends[0].point)
            .cross(self.normal)
            .normalize()
    }

    /// All the contacts on a side, in order, gathered by place.
    fn contacts_on(&self, side: &Change) -> Vec<Vec<Contact>> {
        let (sites, outward) = (self.sites, self.outward_of(side));
        let [from, to] = side.ends.map(|end| end.point);
        let mut found = self.spots.clone();
        for &site in &self.flats {
            let known = found.len();
            sites.summits(site, outward, f64::NEG_INFINITY, &mut found);
            // A torus has been touched at its equator, and the plane lies on its crest.
            if let Some(minor) = sites.dome(site).and_then(|dome| dome.surface.radius()) {
                found[known].point += (self.normal - outward) * minor;
            }
        }
        found.retain(|contact| {
            nearest_on_segment(from, to, contact.point).distance(contact.point) <= sites.weld()
                && sites.margin(contact) >= -sites.weld()
        });
        found.sort_by(|a, b| a.point.dot(to - from).total_cmp(&b.point.dot(to - from)));
        let together = |a: &Contact, b: &Contact| a.point.distance(b.point) <= sites.weld();
        found.chunk_by(together).map(<[Contact]>::to_vec).collect()
    }

    fn is_well_within(&self, contact: &Contact) -> bool {
        self.sites.margin(contact) > self.sites.weld()
    }

    /// The radius with which a contact's site curves away over a side, unless it ends there.
    fn radius_over(&self, contact: &Contact, outward: DVec3) -> Option<f64> {
        let tip = TIPS[0];
        let moved = self
            .sites
            .follow(contact, (self.normal + outward * tip).normalize())?;
        // The true bridge bends away from this direction, and a contact with it.
        let doubt = 5.0 * tip * tip * self.sites.size;
        let is_there = self.is_flat(contact)
            || self.is_well_within(contact)
            || self.sites.margin(&moved) >= -doubt;
        is_there.then(|| (moved.point - contact.point).dot(outward) / tip)
    }

    /// The bridges beyond a side. There are several if a contact within it curves away more slowly
    /// than those at its ends: they join the corners of the upper hull of the radii.
    fn bridges_from(&self, side: &Change) -> Option<Vec<Ruling>> {
        let outward = self.outward_of(side);
        let along = self.normal.cross(outward);
        let mut chain: Vec<Stand> = Vec::new();
        for contacts in self.contacts_on(side) {
            let rated = contacts
                .iter()
                .filter_map(|contact| Some((self.radius_over(contact, outward)?, *contact)));
            let choices: Vec<_> = rated.collect();
            let Some(radius) = choices.iter().map(|choice| choice.0).reduce(f64::max) else {
                continue;
            };
            let stand = Stand {
                position: contacts[0].point.dot(along),
                radius,
                choices,
            };
            while let [.., before, last] = &chain[..]
                && !last.stands_out(before, &stand, self.sites)
            {
                chain.pop();
            }
            chain.push(stand);
        }
        let bridge = |pair: &[Stand]| {
            let firsts = self.by_preference(&pair[0], outward, -along);
            let seconds = self.by_preference(&pair[1], outward, along);
            let mut pairs = firsts
                .iter()
                .flat_map(|&a| seconds.iter().map(move |&b| [a, b]));
            let ends = pairs.find(|&ends| self.can_roll_on(ends, outward))?;
            Some(Ruling {
                normal: self.normal,
                ends,
            })
        };
        (chain.len() > 1).then_some(())?;
        chain.windows(2).map(bridge).collect()
    }

    /// The contacts at one place: first those that stay highest as the plane tips `outward`, and
    /// of those, as it also leans `aside`.
    fn by_preference(&self, stand: &Stand, outward: DVec3, aside: DVec3) -> Vec<Contact> {
        let sites = self.sites;
        let leaning = (self.normal + (outward + aside * LEAN) * TIPS[0]).normalize();
        let merit = |&(radius, contact): &(f64, Contact)| {
            let is_widest = radius >= stand.radius - doubt_of(stand.radius, sites);
            let moved = sites.follow(&contact, leaning).unwrap_or(contact);
            let lift = (moved.point - contact.point).dot(leaning);
            let radius = if is_widest { stand.radius } else { radius };
            ((radius, sites.rank(contact.site).0, lift), contact)
        };
        let mut rated: Vec<_> = stand.choices.iter().map(merit).collect();
        rated.sort_by(|(a, _), (b, _)| {
            (b.0.total_cmp(&a.0))
                .then(b.1.cmp(&a.1))
                .then(b.2.total_cmp(&a.2))
        });
        rated.into_iter().map(|(_, contact)| contact).collect()
    }

    /// Whether both sites go on beyond the side, each on its own side of the bridge.
    fn can_roll_on(&self, ends: [Contact; 2], outward: DVec3) -> bool {
        let sites = self.sites;
        let tipped = |&tip: &f64| {
            Ruling::solve(sites, ends, self.normal + outward * tip).map(|ruling| (tip, ruling))
        };
        let Some((tip, ruling)) = TIPS.iter().find_map(tipped) else {
            return false;
        };
        let aside = ruling.across().normalize() * (LEAN * tip);
        let has_room = |end: &Contact, aside: DVec3| {
            let margin = sites.margin(end);
            if !(-sites.slack..FINE * sites.slack).contains(&margin)
                || sites.dome(end.site).is_none()
            {
                return margin >= -sites.slack;
            }
            let beside = sites.follow(end, (ruling.normal + aside).normalize());
            beside.is_some_and(|beside| sites.margin(&beside) > margin)
        };
        [(0, -aside), (1, aside)].into_iter().all(|(end, aside)| {
            self.is_well_within(&ends[end]) || has_room(&ruling.ends[end], aside)
        })
    }
}

/// The contacts at one place of a side.
struct Stand {
    position: f64,
    /// The largest of the radii with which they curve away over the side.
    radius: f64,
    choices: Vec<(f64, Contact)>,
}

impl Stand {
    fn stands_out(&self, before: &Self, after: &Self, sites: &Sites) -> bool {
        let share = (self.position - before.position) / (after.position - before.position);
        let between = before.radius + (after.radius - before.radius) * share;
        self.radius > between + SPECK * SPECK * sites.size + LEAN * TIPS[0] * self.radius
    }
}

/// By how much a radius that is measured over a tip of the plane may be off.
fn doubt_of(radius: f64, sites: &Sites) -> f64 {
    5.0 * TIPS[0] * radius.abs() + SPECK * SPECK * sites.size
}
