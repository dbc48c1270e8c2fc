//! Rolls one ball until it comes to a corner, returns to its start, or has left its edges well
//! behind.

use glam::DVec3;

use super::corner::Corner;
use super::ribbon::{Stop, goes_straight, overrun};
use super::section::Section;
use super::site::Site;
use crate::kernel::brep::{EdgeId, FaceId};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::solve::root;
use crate::kernel::geom::tolerance::{FINE, SMOOTH, SPECK, WELD};

/// A ribbon with more stops than this is going round in circles.
const MAX_STOPS: usize = 20_001;
/// How many times in a row the ball may change faces on the spot.
const MAX_SWITCHES: usize = 4;
/// In radii, the step that is always taken toward another face. A ball that dips into a face and
/// out again within it has only grazed that face.
const LEAST_APPROACH: f64 = 0.25;
/// In radii, how far from its edge a ball on a brink still counts as beside it.
const BRINK_REACH: f64 = 1.5;
/// In radii, how far beyond its own width a ball may be from a flaw that it mends.
const TROUBLE_REACH: f64 = 6.0;
/// Below this angle between its faces a blend has shrunk to a point.
pub(super) const FADED: f64 = 0.02;

pub(super) enum End {
    Corner(Corner),
    /// It came out of this corner, so all before lay under the corner's ball.
    OutOf(Corner),
    Closed,
    /// It is well past its edges, or on the track of another ball.
    Open,
    /// The faces let it go no farther.
    Stuck,
}

/// Whether another ball has been at a place. It is told whether this one is beside its edge.
type IsTaken<'a> = &'a dyn Fn(&Section, bool) -> bool;

pub(super) struct March<'a> {
    site: &'a Site<'a>,
    is_taken: IsTaken<'a>,
    pub stops: Vec<Stop>,
    /// The chains that it swallows somewhere.
    swallowed: Vec<usize>,
    /// The chains on whose own faces it rolls.
    pub chains: Vec<usize>,
    /// Whether one of those runs through its pocket now.
    in_core: bool,
    /// How much farther it goes if none does.
    leeway: f64,
}

/// What ends a step early.
enum Event {
    Switch([FaceId; 2]),
    End(End),
}

impl<'a> March<'a> {
    pub fn new(site: &'a Site, is_taken: IsTaken<'a>, start: Section, chains: Vec<usize>) -> Self {
        let mut march = Self {
            site,
            is_taken,
            stops: Vec::new(),
            swallowed: Vec::new(),
            chains,
            in_core: false,
            leeway: 0.0,
        };
        march.adopt(&start);
        march.in_core = march.is_on_edge(&start);
        march.leeway = march.overrun(&start);
        march.push(start);
        march
    }

    fn push(&mut self, section: Section) {
        let is_core = self.in_core;
        self.stops.push(Stop { section, is_core });
    }

    fn overrun(&self, ball: &Section) -> f64 {
        overrun(
            self.site,
            ball,
            &[&self.chains[..], &self.swallowed].concat(),
        )
    }

    fn here(&self) -> Section {
        self.stops[self.stops.len() - 1].section
    }

    fn is_on_edge(&self, ball: &Section) -> bool {
        let through = self.site.edges_through(ball).into_iter();
        let mut chains = through.filter_map(|(edge, _)| self.site.chain_of(edge));
        let is_own = |chain: usize| self.chains.contains(&chain);
        // On a brink it rolls round the end of its edge, to where another takes over.
        let rounds_end = || {
            let near = self
                .site
                .chords_in(Bounds::of([ball.middle()]).grown(BRINK_REACH * self.site.size));
            near.filter_map(|chord| self.site.chain_of(chord.edge))
                .any(is_own)
        };

        chains.any(is_own)
            || self.mends_a_flaw(ball)
            || (!self.swallowed.is_empty() && !self.site.swallowed_by(ball).is_empty())
            || (ball.supports != ball.faces && rounds_end() && ball.rests_on_faces(self.site))
    }

    /// Round a tight bend a ball's plane can miss the edge that it rolls over. Near a flaw it is
    /// enough that it fits, and that the nearest edge is picked.
    fn mends_a_flaw(&self, ball: &Section) -> bool {
        let site = self.site;
        let reach = ball.width() + TROUBLE_REACH * site.size;
        let is_near = |place: &DVec3| place.distance(ball.middle()) <= reach;
        let is_picked = |edge: EdgeId| site.chain_of(edge).is_some();
        site.troubles.iter().any(is_near)
            && site.fits(ball)
            && site.edge_behind(ball).is_some_and(is_picked)
    }

    /// Takes on the edges that lie between the same faces as its own, and notes those it swallows.
    fn adopt(&mut self, ball: &Section) {
        let site = self.site;
        for (edge, _) in site.edges_through(ball) {
            let Some(chain) = site
                .chain_of(edge)
                .filter(|chain| !self.chains.contains(chain))
            else {
                continue;
            };
            if site
                .faces_of(edge)
                .iter()
                .all(|face| ball.faces.contains(face))
            {
                self.chains.push(chain);
            } else if !self.swallowed.contains(&chain) && site.swallowed_by(ball).contains(&edge) {
                self.swallowed.push(chain);
            }
        }
    }

    /// `from_corner` says that it starts at one, and so not under another.
    pub fn run(&mut self, from_corner: bool) -> End {
        let site = self.site;
        let from_corner = from_corner || site.fits(&self.here());
        let (mut trust, mut switches) = (site.size, 0);
        while self.stops.len() < MAX_STOPS && !site.job.context.is_cancelled() {
            let here = self.here();
            if !self.in_core && self.leeway <= site.job.close {
                return End::Open;
            }
            if !self.in_core && goes_straight(site, &here, self.leeway) {
                return End::Stuck;
            }
            let faces = site.faces_in_reach(&here, trust);
            let step = trust.min(self.safe_step(&here, &faces));
            let Some(next) = site.rolled(&here, step) else {
                trust = step / 2.0;
                if trust < SPECK * site.size {
                    return End::Stuck;
                }
                continue;
            };
            trust = (1.5 * step).min(2.0 * site.size.max(here.width()));
            let (next, event) = self.first_event(&here, next, &faces, from_corner);
            let has_moved = next.place().distance(here.place()) > site.job.close;
            switches = if has_moved { 0 } else { switches + 1 };
            if has_moved {
                self.go_to(&here, next);
            }
            match event {
                Some(Event::End(end)) => return end,
                Some(Event::Switch(_)) if switches > MAX_SWITCHES => return End::Stuck,
                Some(Event::Switch(faces)) => match site.center_ahead(&next, faces, 0.0) {
                    // Past a face that is too tight for it, the ball would have to jump.
                    Some(center)
                        if center.distance(next.place()) <= site.margin + SMOOTH * site.size =>
                    {
                        self.push(Section::of_ball(site, faces, center, next.along));
                    }
                    _ => return End::Stuck,
                },
                None if (self.is_taken)(&next, self.in_core) => return End::Open,
                None if next.sweep() < FADED && next.sweep() < 0.9 * here.sweep() => {
                    return End::Stuck;
                }
                None => {}
            }
        }
        End::Stuck
    }

    /// A step in which the ball cannot pass through one of `faces`, nor far beyond its leeway.
    fn safe_step(&self, here: &Section, faces: &[FaceId]) -> f64 {
        let site = self.site;
        let curved = faces.iter().filter(|&&face| !site.is_flat(face));
        let gaps = curved.map(|&face| site.clearance(face, here.place()).distance.abs());
        let step = gaps
            .fold(f64::INFINITY, f64::min)
            .max(LEAST_APPROACH * site.size);
        if self.in_core {
            step
        } else {
            step.min(self.leeway)
        }
    }

    /// Adds a stop, and one before it where the ball leaves its edges or comes back to them.
    fn go_to(&mut self, here: &Section, next: Section) {
        self.adopt(&next);
        let mut from = here.place();
        if self.is_on_edge(&next) != self.in_core {
            let has_changed = |ball: &Section| self.is_on_edge(ball) != self.in_core;
            let change = self.first_where(here, next, has_changed);
            from = change.place();
            let is_apart =
                |other: &Section| from.distance(other.place()) > WELD * self.site.job.close;
            if !is_apart(&next) {
                self.push(next);
            } else if is_apart(here) {
                self.push(change);
            }
            self.in_core = !self.in_core;
            self.leeway = self.overrun(&change);
            if !is_apart(&next) || (!self.in_core && self.leeway == 0.0) {
                return;
            }
        }
        self.leeway -= from.distance(next.place());
        self.push(next);
    }

    /// The first ball between two for which `holds` does, as it does for `last`.
    fn first_where(
        &self,
        from: &Section,
        mut last: Section,
        holds: impl Fn(&Section) -> bool,
    ) -> Section {
        let site = self.site;
        let (mut near, mut far) = (0.0, from.ahead(last.place()));
        while far - near > FINE * site.job.close {
            let middle = near.midpoint(far);
            let Some(ball) = self.ball_at(from, middle) else {
                break;
            };
            if holds(&ball) {
                (far, last) = (middle, ball);
            } else {
                near = middle;
            }
        }
        last
    }

    fn ball_at(&self, from: &Section, distance: f64) -> Option<Section> {
        let center = self.site.center_ahead(from, from.supports, distance)?;
        Some(Section::of_ball(
            self.site,
            from.supports,
            center,
            from.along,
        ))
    }

    /// Cuts a step short at the first thing that happens in it.
    fn first_event(
        &self,
        here: &Section,
        mut next: Section,
        faces: &[FaceId],
        from_corner: bool,
    ) -> (Section, Option<Event>) {
        let (site, mut event) = (self.site, None);
        let under = |ball: &Section| site.supports_under(ball.supports, ball.place());
        if under(&next) != next.supports {
            next = self.first_where(here, next, |ball| under(ball) != ball.supports);
            event = Some(Event::Switch(under(&next)));
        }
        if self.comes_home(here, next.place()) {
            (next, event) = (self.stops[0].section, Some(Event::End(End::Closed)));
        }
        for &face in faces {
            let gap = |center: DVec3| site.clearance(face, center).distance;
            let (before, after, close) = (gap(here.place()), gap(next.place()), site.job.close);
            let comes_to = before > close && after <= close;
            let comes_from = !from_corner && before < -close && after >= -close;
            if !comes_to && !comes_from {
                continue;
            }
            let gap_at = |distance: f64| {
                site.center_ahead(here, here.supports, distance)
                    .map_or(f64::NAN, gap)
            };
            let distance = root(gap_at, (0.0, before), (here.ahead(next.place()), after));
            if let Some(ball) = self.ball_at(here, distance)
                && let Some(corner) = site.corner_at(&ball, face, faces)
            {
                let end = if comes_to {
                    End::Corner(corner)
                } else {
                    End::OutOf(corner)
                };
                (next, event) = (ball, Some(Event::End(end)));
            }
        }
        (next, event)
    }

    /// Whether the step to `next` passes through the ball that it started from.
    fn comes_home(&self, here: &Section, next: DVec3) -> bool {
        let start = &self.stops[0].section;
        let distance = here.ahead(start.place());
        let is_there = |center: DVec3| center.distance(start.place()) <= self.site.margin;
        self.stops.len() > 2
            && here.supports == start.supports
            && distance > 0.0
            && distance <= here.ahead(next) + self.site.job.close
            && here.along.dot(start.along) > 0.0
            && self
                .site
                .center_ahead(here, here.supports, distance)
                .is_some_and(is_there)
    }
}
