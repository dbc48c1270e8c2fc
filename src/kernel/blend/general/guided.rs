//! Blends whose sections are solved in the planes square to their edges: chamfers, fillets whose
//! radius varies, and a ball that turns on the spot.

use glam::DVec3;

use super::ribbon::{Ribbon, Stop, Strip, goes_straight, overrun, refined};
use super::section::Section;
use super::site::Site;
use crate::kernel::blend::chain::Link;
use crate::kernel::blend::pieces::roller_for;
use crate::kernel::blend::roll::Stretch;
use crate::kernel::blend::station::{Roller, Station};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::Shape;
use crate::kernel::geom::curve::numeric::subdivide;
use crate::kernel::geom::tolerance::FINE;

/// The most sections along one edge, other than those that its own bends need.
const MAX_STEPS: f64 = 64.0;
/// How often a section is solved again on the faces that its contacts were found on.
const MAX_RESEATINGS: usize = 3;

/// A section with its place on the guide.
#[derive(Clone, Copy)]
struct Mark {
    station: Station,
    section: Section,
}

struct Course<'a> {
    site: &'a Site<'a>,
    roller: Roller<'a>,
    links: &'a [Link],
    chain: usize,
}

/// The ribbons along some links of a chain. There are several if the blend has no place somewhere.
pub(super) fn ribbons(
    site: &Site,
    chain: usize,
    links: &[Link],
    pivot: Option<DVec3>,
) -> Vec<Ribbon> {
    let whole = &site.chains[chain];
    let is_closed = whole.closed && links.len() == whole.links.len();
    let mut roller = roller_for(site.job, links, is_closed, whole.convex);
    roller.pivot = pivot;
    roller.tips = [0, 1].map(|end| {
        let link = &links[end * (links.len() - 1)];
        !is_closed && site.job.profile.is_round() && link.fades_at(site.job, end)
    });
    roller.find_zero_ends();
    Course {
        site,
        roller,
        links,
        chain,
    }
    .ribbons()
}

impl Course<'_> {
    fn ribbons(&self) -> Vec<Ribbon> {
        let mut ribbons = vec![Ribbon::default()];
        for part in 0..self.links.len() {
            let places = self.places(part);
            let marks: Vec<Option<Mark>> = places.iter().map(|&s| self.mark(part, s)).collect();
            let mut row = Vec::new();
            for pair in marks.windows(2) {
                let step = pair[0]
                    .zip(pair[1])
                    .filter(|(from, to)| self.goes_forward(from, to));
                let Some((from, to)) = step else {
                    self.end_strip(&mut row, &mut ribbons);
                    ribbons.push(Ribbon::default());
                    continue;
                };
                row.extend(row.is_empty().then_some(from));
                while let Some([before, after]) = self.switch(part, row[row.len() - 1], to) {
                    row.push(before);
                    self.end_strip(&mut row, &mut ribbons);
                    row.push(after);
                }
                row.push(to);
                if self.roller.is_tip(to.station.s) {
                    self.end_strip(&mut row, &mut ribbons);
                }
            }
            self.end_strip(&mut row, &mut ribbons);
        }
        let count = ribbons.len();
        for (number, ribbon) in ribbons.iter_mut().enumerate() {
            ribbon.is_closed = count == 1 && self.roller.guide.closed;
            for (end, is_broken_off) in [(1, number + 1 < count), (0, number > 0)] {
                if is_broken_off || (self.is_free(end) && self.overrun_at(end).is_none()) {
                    ribbon.run_out(self.site, &[self.chain]);
                }
                ribbon.reverse();
            }
        }
        ribbons
    }

    /// How far it follows its faces past its start (0) or its end (1). `None` if it goes straight.
    fn overrun_at(&self, end: usize) -> Option<f64> {
        let inset = FINE * self.site.job.close;
        let s = if end == 0 {
            inset
        } else {
            self.roller.guide.length - inset
        };
        let section = self.mark(end * (self.links.len() - 1), s)?.section;
        let outward = if end == 0 {
            section.reversed()
        } else {
            section
        };
        let distance = overrun(self.site, &outward, &[self.chain]);
        (!goes_straight(self.site, &outward, distance)).then_some(distance)
    }

    fn is_free(&self, end: usize) -> bool {
        !self.roller.guide.closed && !self.roller.tips[end] && self.roller.pivot.is_none()
    }

    /// The parameters of the guide at which one link has sections, with those past an open end.
    fn places(&self, part: usize) -> Vec<f64> {
        let (site, guide) = (self.site, &self.roller.guide);
        let (start, curve) = &guide.parts[part];
        let is_plain = |face: FaceId| {
            site.brep.surface(face).is_plane() && site.smooth_borders(face).next().is_none()
        };
        let is_even = matches!(curve.shape, Shape::Line { .. })
            && !site.job.profile.is_round()
            && self.links[part].faces.into_iter().all(is_plain);
        // A joint's own parameter would fall in the next link.
        let inside =
            |at: f64| start + at.clamp(FINE * site.job.close, curve.span() - FINE * site.job.close);
        let mut places: Vec<f64> = curve
            .cuts(site.brep.tolerance())
            .into_iter()
            .map(inside)
            .collect();

        let room = curve
            .period()
            .map_or(f64::INFINITY, |period| 0.49 * (period - curve.span()));
        let last = places.len() - 1;
        let ends = [(0, part == 0), (last, part + 1 == self.links.len())];
        for (end, (position, is_outermost)) in ends.into_iter().enumerate().rev() {
            if is_outermost && (self.roller.tips[end] || (guide.closed && self.links.len() == 1)) {
                places[position] = end as f64 * guide.length;
            } else if is_outermost
                && self.is_free(end)
                && let Some(past) = self.overrun_at(end)
            {
                let way = if end == 0 { -1.0 } else { 1.0 };
                places.insert(position + end, places[position] + way * past.min(room));
            }
        }
        places.extend(
            self.roller
                .pinches()
                .filter(|&pinch| guide.locate(pinch).0 == part),
        );
        places.sort_by(f64::total_cmp);
        places.dedup();
        let step = (1.5 * site.size).max(curve.span() / MAX_STEPS);
        subdivide(&places, |from, to| {
            if is_even {
                1
            } else {
                ((to - from) / step).ceil() as usize
            }
        })
    }

    fn mark(&self, part: usize, s: f64) -> Option<Mark> {
        let (site, roller, mut faces) = (self.site, &self.roller, self.links[part].faces);
        let mut station = roller.guess(s, 1.0, roller.surfaces(faces));
        for _ in 0..MAX_RESEATINGS {
            station = roller.solve(&station, 1.0, roller.surfaces(faces))?;
            let under = [0, 1].map(|i| {
                let may_rest = |face: FaceId| {
                    let fits = match site.job.profile.is_round() {
                        true => !site.is_tight(face),
                        false => site.brep.surface(face).can_be_meshed(),
                    };
                    fits && face != faces[1 - i] && roller.pivot.is_none()
                };
                site.support_under(faces[i], station.contacts[i], may_rest)
            });
            if under == faces
                || roller
                    .solve(&station, 1.0, roller.surfaces(under))
                    .is_none()
            {
                break;
            }
            faces = under;
        }
        self.mark_on(faces, &station)
    }

    fn mark_on(&self, faces: [FaceId; 2], guess: &Station) -> Option<Mark> {
        let (site, roller) = (self.site, &self.roller);
        let station = roller.solve(guess, 1.0, roller.surfaces(faces))?;
        let along = roller.guide.curve_point(station.s).tangent;
        let section = match site.job.profile.is_round() {
            true => Section::round(site, faces, station.center, station.contacts, along),
            false => Section::bevel(site, faces, station.contacts, along, station.center),
        };
        section
            .spans(section.apex, site.margin)
            .then_some(Mark { station, section })
    }

    /// Round a bend that is tighter than the blend, a contact runs backwards.
    fn goes_forward(&self, from: &Mark, to: &Mark) -> bool {
        let ahead = from.section.along + to.section.along;
        let advance = |i: usize| (to.section.contacts[i] - from.section.contacts[i]).dot(ahead);
        (0..2).all(|i| advance(i) >= -self.site.job.close)
    }

    /// The marks on either side of the first change of faces between two.
    fn switch(&self, part: usize, mut before: Mark, mut after: Mark) -> Option<[Mark; 2]> {
        (before.section.faces != after.section.faces).then_some(())?;
        while after.station.s - before.station.s > FINE * self.site.job.close {
            match self.mark(part, before.station.s.midpoint(after.station.s)) {
                Some(mark) if mark.section.faces == before.section.faces => before = mark,
                Some(mark) => after = mark,
                None => break,
            }
        }
        Some([before, after])
    }

    /// Empties a row of marks on one pair of faces into a strip of the last ribbon.
    fn end_strip(&self, row: &mut Vec<Mark>, ribbons: &mut [Ribbon]) {
        let mut marks = std::mem::take(row);
        marks.dedup_by(|next, kept| next.station.s - kept.station.s <= self.site.job.close);
        if let (Some(strip), Some(ribbon)) = (self.strip(&marks), ribbons.last_mut()) {
            ribbon.strips.push(strip);
        }
    }

    fn strip(&self, marks: &[Mark]) -> Option<Strip> {
        let (roller, faces) = (&self.roller, marks.get(1)?.section.faces);
        let stretch = Stretch {
            supports: faces,
            stations: marks.iter().map(|mark| mark.station).collect(),
        };
        let surface = roller.strip(&stretch, roller.surfaces(faces))?.surface;
        let mut stops = Vec::new();
        for pair in marks.windows(2) {
            let middle = pair[0].station.s.midpoint(pair[1].station.s);
            let is_core = (0.0..roller.guide.length).contains(&middle);
            let halfway = |from: &Mark, to: &Mark| {
                let s = from.station.s.midpoint(to.station.s);
                self.mark_on(faces, &from.station.towards(&to.station, s))
            };
            let finer = refined(self.site, [pair[0], pair[1]], |mark| mark.section, halfway);
            let fresh = finer.into_iter().skip(usize::from(!stops.is_empty()));
            stops.extend(fresh.map(|Mark { section, .. }| Stop { section, is_core }));
        }
        Some(Strip { surface, stops })
    }
}
