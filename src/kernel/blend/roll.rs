//! Rolls a blend along its guide. Where a contact crosses a smooth edge the blend rests on the next
//! face, and a new stretch begins.

use glam::DVec3;

use super::chain::Link;
use super::job::{Attempt, Reason};
use super::station::{Roller, Station};
use super::trim_curve::{TrimCurve, Watch};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::tolerance::{FINE, SPECK};
use crate::kernel::geom::{Bounds, Shape, Surface};

/// Stations in the guide's order, all on one pair of faces.
#[derive(Clone)]
pub(super) struct Stretch {
    pub supports: [FaceId; 2],
    pub stations: Vec<Station>,
}

impl Stretch {
    pub fn range(&self) -> [f64; 2] {
        [self.stations[0].s, self.stations[self.stations.len() - 1].s]
    }

    /// A guess at the station at `s`.
    pub fn guess(&self, s: f64) -> Station {
        let next = self
            .stations
            .partition_point(|station| station.s < s)
            .clamp(1, self.stations.len() - 1);
        self.stations[next - 1].towards(&self.stations[next], s)
    }
}

impl Roller<'_> {
    pub fn surfaces(&self, supports: [FaceId; 2]) -> [&Surface; 2] {
        supports.map(|face| self.job.brep.surface(face))
    }

    /// The stretches along `links`, which make up the guide. An open guide is followed past its
    /// ends by `margins`, or as far as the blend exists.
    pub fn roll(&self, links: &[Link], margins: [f64; 2]) -> Attempt<Vec<Stretch>> {
        let parts = &self.guide.parts;
        let longest = (0..parts.len())
            .max_by(|&a, &b| parts[a].1.span().total_cmp(&parts[b].1.span()))
            .unwrap_or(0);
        let grown = [0.5, 0.25, 0.75].into_iter().find_map(|share| {
            self.grow(
                parts[longest].0 + share * parts[longest].1.span(),
                links[longest].faces,
            )
        });
        let start = grown.ok_or(Reason::NoFit.at(parts[longest].1.middle()))?;
        let (s, width) = (start.stations[0].s, self.width(&start.stations[0]));
        let length = self.guide.length;
        if self.guide.closed {
            let mut stretches = self.run(links, start, s + length, width);
            let last = stretches.len() - 1;
            if stretches[last].range()[1] < s + length - self.job.close
                || stretches[last].supports != stretches[0].supports
            {
                return Err(
                    Reason::NoFit.at(self.guide.curve_point(stretches[last].range()[1]).point)
                );
            }
            if last > 0 {
                let first = stretches.remove(0);
                stretches[last - 1]
                    .stations
                    .extend(first.stations[1..].iter().map(|station| Station {
                        s: station.s + length,
                        ..*station
                    }));
            }
            return Ok(self.with_length(stretches));
        }
        // A circle must not be carried on into itself.
        let room = |part: usize| {
            parts[part].1.period().map_or(f64::INFINITY, |period| {
                0.49 * (period - parts[part].1.span())
            })
        };
        let [before, after] = [(0, 0), (1, parts.len() - 1)].map(|(end, part)| {
            if self.tips[end] {
                0.0
            } else {
                margins[end].min(room(part))
            }
        });
        let mut stretches = self.run(links, start.clone(), -before, width);
        stretches.reverse();
        stretches
            .iter_mut()
            .for_each(|stretch| stretch.stations.reverse());
        let (mut onward, middle) = (
            self.run(links, start, length + after, width),
            stretches.len() - 1,
        );
        stretches[middle]
            .stations
            .extend(&onward.remove(0).stations[1..]);
        stretches.append(&mut onward);
        Some(self.with_length(stretches))
            .filter(|stretches| !stretches.is_empty())
            .ok_or(Reason::NoFit.at(self.guide.curve_point(s).point))
    }

    fn with_length(&self, mut stretches: Vec<Stretch>) -> Vec<Stretch> {
        stretches.retain(|stretch| stretch.range()[1] - stretch.range()[0] > 0.1 * self.job.close);
        stretches
    }

    /// How far a station's contacts lie from the edge.
    pub fn width(&self, station: &Station) -> f64 {
        let point = self.guide.curve_point(station.s).point;
        station.contacts[0]
            .distance(point)
            .max(station.contacts[1].distance(point))
    }

    /// The first station. The blend grows from nothing, so that it finds the right faces and the
    /// right branch.
    fn grow(&self, s: f64, mut supports: [FaceId; 2]) -> Option<Stretch> {
        let is_plain = |face: FaceId| {
            self.job.brep.surface(face).is_plane()
                && self.job.smooth_trim_curves(face).all.is_empty()
        };
        let mut scale = if self.pivot.is_some() || supports.into_iter().all(is_plain) {
            1.0
        } else {
            0.02
        };
        let mut station = self.solve(
            &self.guess(s, scale, self.surfaces(supports)),
            scale,
            self.surfaces(supports),
        )?;
        let (origin, mut step) = (self.guide.curve_point(s).point, 0.25f64);
        for _ in 0..100 {
            if scale >= 1.0 {
                return Some(Stretch {
                    supports,
                    stations: vec![station],
                });
            }
            let (from, known) = (scale, station);
            let at = |to: f64| {
                let scaled = |p: DVec3| origin.lerp(p, to / from);
                self.solve(
                    &Station {
                        s,
                        center: scaled(known.center),
                        contacts: known.contacts.map(scaled),
                    },
                    to,
                    self.surfaces(supports),
                )
            };
            let to = (from + step).min(1.0);
            match at(to) {
                None => step = Some(step / 2.0).filter(|step| *step > SPECK)?,
                Some(found) => match self.rolls_over(supports, &at, [(from, known), (to, found)]) {
                    None => (scale, station) = (to, found),
                    Some((when, side, face)) => {
                        (scale, station) = (when, at(when)?);
                        supports[side] = face;
                    }
                },
            }
        }
        None
    }

    /// The first smooth edge that a contact crosses between two stations: when, on which side, and
    /// on to which face.
    fn rolls_over(
        &self,
        supports: [FaceId; 2],
        at: &impl Fn(f64) -> Option<Station>,
        ends: [(f64, Station); 2],
    ) -> Option<(f64, usize, FaceId)> {
        let [(from, first), (to, last)] = ends;
        let crossings = (0..2).filter(|_| self.pivot.is_none()).filter_map(|side| {
            let (a, b) = (first.contacts[side], last.contacts[side]);
            let near = self
                .job
                .smooth_trim_curves(supports[side])
                .near(Bounds::of([a, b]).grown(0.3 * a.distance(b) + self.job.close));
            let path = |x: f64| {
                if x == from {
                    a
                } else if x == to {
                    b
                } else {
                    at(x).map_or(DVec3::NAN, |station| station.contacts[side])
                }
            };
            let exit = Watch::new(
                self.job.brep.surface(supports[side]),
                near.filter(|trim_curve| !self.shunned.contains(&trim_curve.other)),
                &[],
                self.job.close,
            )
            .exit(path, from, to)?;
            Some((exit.when, side, exit.trim_curve.other))
        });
        crossings.min_by(|a, b| (a.0 - from).abs().total_cmp(&(b.0 - from).abs()))
    }

    /// From the one station of `start` towards the parameter `goal`, either way, for as long as the
    /// blend exists.
    fn run(&self, links: &[Link], start: Stretch, goal: f64, width: f64) -> Vec<Stretch> {
        let (close, way) = (self.job.close, (goal - start.stations[0].s).signum());
        let mut stretches = vec![start];
        let (mut trust, mut switches) = (f64::INFINITY, 0);
        let mut link = self.guide.locate(stretches[0].stations[0].s).0;
        while let Some(stretch) = stretches.last_mut() {
            let (supports, here) = (
                stretch.supports,
                stretch.stations[stretch.stations.len() - 1],
            );
            if (goal - here.s) * way <= 0.0 || switches > 8 || stretch.stations.len() > 20_000 {
                break;
            }
            let (part, at) = self.guide.locate(here.s + way * FINE * close);
            if std::mem::replace(&mut link, part) != part {
                let onward = [0, 1].map(|side| {
                    self.face_ahead(supports[side], links[part].faces[side], here.contacts[side])
                });
                // A bevel is measured from the edge, so it changes with the edge even where its
                // faces stay.
                if onward != supports || !self.job.profile.is_round() {
                    stretches.push(Stretch {
                        supports: onward,
                        stations: vec![here],
                    });
                    continue;
                }
            }
            let curve = &self.guide.parts[part].1;
            let to_joint = Some(if way > 0.0 { curve.span() - at } else { at } + FINE * close)
                .filter(|left| *left > FINE * close);
            let bent = self
                .surfaces(supports)
                .iter()
                .any(|surface| !surface.is_plane())
                && curve.stride(at, 1.0) < 1e12;
            let mut step = curve
                .stride(at, if bent { 0.15 } else { 0.3 })
                .min(trust)
                .min(self.free_step(supports, &here, width));
            let is_last =
                step * 1.2 >= (goal - here.s).abs().min(to_joint.unwrap_or(f64::INFINITY));
            if is_last {
                step = (goal - here.s).abs().min(to_joint.unwrap_or(f64::INFINITY));
            }
            let to = if step == (goal - here.s).abs() {
                goal
            } else {
                here.s + way * step
            };
            let earlier = stretch.stations[stretch.stations.len().saturating_sub(2)];
            let solve = |s: f64| {
                self.solve(
                    &self.carried(&earlier, &here, s),
                    1.0,
                    self.surfaces(supports),
                )
            };
            let Some(found) =
                solve(to).filter(|found| self.follows(&here, found) && !self.comes_round(found))
            else {
                trust = step / 2.0;
                // Past the end of the edge a blend that is hard to follow is not worth following.
                if trust
                    < if (0.0..=self.guide.length).contains(&here.s) || self.guide.closed {
                        SPECK
                    } else {
                        0.05
                    } * width
                {
                    break;
                }
                continue;
            };
            trust = trust.max(2.0 * step);
            match self
                .rolls_over(supports, &solve, [(here.s, here), (to, found)])
                .filter(|over| !self.is_held(over.0))
            {
                None => {
                    stretch.stations.push(found);
                    switches = 0;
                }
                Some((when, side, face)) => {
                    let Some(there) = (if (when - here.s).abs() <= 0.1 * close {
                        Some(here)
                    } else {
                        solve(when)
                    }) else {
                        break;
                    };
                    stretch
                        .stations
                        .extend((there.s != here.s).then_some(there));
                    let mut supports = supports;
                    supports[side] = face;
                    stretches.push(Stretch {
                        supports,
                        stations: vec![there],
                    });
                    switches += 1;
                }
            }
        }
        stretches
    }

    /// Whether a blend that is carried on past one end of its guide is by now nearer to the other.
    fn comes_round(&self, station: &Station) -> bool {
        let is_past = !self.guide.closed && (station.s < 0.0 || station.s > self.guide.length);
        if !is_past
            || matches!(
                self.guide.parts[self.guide.locate(station.s).0].1.shape,
                Shape::Line { .. }
            )
        {
            return false;
        }
        let [own, other] = if station.s < 0.0 {
            [0.0, self.guide.length]
        } else {
            [self.guide.length, 0.0]
        }
        .map(|s| self.guide.curve_point(s));
        let is_ahead =
            (other.point - own.point).dot(own.tangent) * station.s.signum() > self.job.close;
        is_ahead && station.center.distance(other.point) < station.center.distance(own.point)
    }

    /// At a joint of the guide, a contact that lies on the border of the next edge's face goes on
    /// to that face.
    fn face_ahead(&self, support: FaceId, next: FaceId, contact: DVec3) -> FaceId {
        let surface = self.job.brep.surface(support);
        let borders = |trim_curve: &TrimCurve| {
            trim_curve.other == next && trim_curve.sight(surface, contact).gap <= self.job.close
        };
        // A face is parted in two where something touches its border.
        let size = self.job.brep.bounds().size().max_element();
        let is_same = surface.coincides(
            self.job.brep.surface(next),
            contact,
            size,
            self.job.brep.slack(),
        );
        if is_same || self.job.smooth_trim_curves(support).all.iter().any(borders) {
            next
        } else {
            support
        }
    }

    /// A step that cannot jump over a smooth edge and back.
    fn free_step(&self, supports: [FaceId; 2], station: &Station, width: f64) -> f64 {
        let clearance = |side: usize| {
            let trim_curves = &self.job.smooth_trim_curves(supports[side]).all;
            Watch::new(
                self.job.brep.surface(supports[side]),
                trim_curves,
                &[],
                self.job.close,
            )
            .clearance(station.contacts[side])
        };
        clearance(0)
            .min(clearance(1))
            .max(0.5 * width)
            .max(self.guide.length / 200.0)
    }

    /// A guess at the station at `s`: the last one, turned and moved with the guide, and drifting
    /// as it has.
    fn carried(&self, earlier: &Station, last: &Station, s: f64) -> Station {
        let carry = |station: &Station| {
            let (from, to) = (self.guide.curve_point(station.s), self.guide.curve_point(s));
            let turn = glam::DQuat::from_rotation_arc(from.tangent, to.tangent);
            let moved = |p: DVec3| to.point + turn * (p - from.point);
            Station {
                s: station.s,
                center: moved(station.center),
                contacts: station.contacts.map(moved),
            }
        };
        let reach = (s - last.s).abs() <= 3.0 * (last.s - earlier.s).abs();
        carry(last).towards(&carry(if reach { earlier } else { last }), s)
    }

    /// Whether a station continues the one before it: no contact turns back, and the section turns
    /// only a little.
    fn follows(&self, before: &Station, after: &Station) -> bool {
        let ahead = (self.guide.section(before.s).tangent + self.guide.section(after.s).tangent)
            * (after.s - before.s).signum();
        (0..2).all(|side| {
            let [a, b] = [before, after]
                .map(|station| (station.contacts[side] - station.center).normalize_or_zero());
            let turns_little = a.dot(b) > 0.92 || a == DVec3::ZERO || b == DVec3::ZERO;
            (after.contacts[side] - before.contacts[side]).dot(ahead) >= -0.1 * self.job.close
                && turns_little
        })
    }
}
