//! The faces that a blend adds, before they are trimmed: strips along the edges and caps on the
//! corners.

use glam::DVec3;

use super::Profile;
use super::roll::Stretch;
use super::station::{Roller, Station};
use super::surfaces::{Arch, Bevel, Section, Skin};
use super::trim_curve::{TrimCurve, TrimKind};
use crate::kernel::brep::{FaceId, VertexId};
use crate::kernel::geom::tolerance::{CURVATURE_STEP, SPECK, WELD};
use crate::kernel::geom::{Canal, CurvePoint, EdgeCurve, Shape, Surface};

/// The positions in a strip's sides of its left and right rails, and of its start and end.
pub(super) const RAILS: [usize; 2] = [2, 0];
pub(super) const ENDS: [usize; 2] = [3, 1];

/// What lies beyond a side that has no neighbour yet.
pub(super) const NO_FACE: FaceId = FaceId::new(usize::MAX);

#[derive(Clone)]
pub(super) struct Piece {
    pub surface: Surface,
    /// In order round it, counter-clockwise. A piece that a corner has taken away has none.
    pub sides: Vec<TrimCurve>,
    /// How far it reaches from its edge.
    pub width: f64,
    /// Some points of its edge, each with the contacts beside it.
    pub probes: Vec<(DVec3, [DVec3; 2])>,
    /// The corners of the solid that it, or another piece of its chain, takes away.
    pub taken: Vec<VertexId>,
    /// The faces that it is generated from. It takes the colour of the earlier.
    pub parents: [FaceId; 2],
    pub convex: bool,
}

impl Piece {
    /// The faces of the solid that it rests on.
    pub fn rests_on(&self, face: FaceId) -> bool {
        self.sides
            .iter()
            .any(|side| side.kind == TrimKind::Rail && side.other == face)
    }

    /// Whether a point of its surface lies within its sides, or no more than `margin` outside.
    pub fn holds(&self, p: DVec3, margin: f64) -> bool {
        let within = |side: &TrimCurve| {
            side.length() <= margin.abs() || side.sight(&self.surface, p).depth >= -margin
        };
        // An end of a long curved strip also faces places far along it, so ends only count nearby.
        self.sides
            .iter()
            .filter(|side| {
                side.kind == TrimKind::Rail || side.curve.distance(p) <= 2.0 * self.width
            })
            .all(within)
            && self.sides.iter().any(|side| {
                side.curve
                    .point(
                        side.curve
                            .nearest(p)
                            .clamp(side.full[0].min(side.full[1]), side.full[1]),
                    )
                    .distance(p)
                    <= 2.0 * self.width
            })
    }

    /// Cuts a strip off at its start (0) or end (1), through `contacts` on the left and right.
    /// `link` makes the new side between two points. Returns that side as `neighbour` sees it, or
    /// `None` if a contact is off its rail.
    pub fn cut_off(
        &mut self,
        end: usize,
        contacts: [DVec3; 2],
        neighbour: FaceId,
        close: f64,
        link: impl Fn(&Surface, DVec3, DVec3) -> EdgeCurve,
    ) -> Option<EdgeCurve> {
        let place = |side: usize| {
            let rail = self.sides.get(RAILS[side])?;
            let at = rail.curve.nearest(contacts[side]);
            (rail.curve.point(at).distance(contacts[side]) <= WELD * close
                && (rail.full[0] - close..=rail.full[1] + close).contains(&at))
            .then_some(at)
        };
        for (side, at) in [place(0)?, place(1)?].into_iter().enumerate() {
            let (rail, bound) = (&mut self.sides[RAILS[side]], usize::from(end == side));
            (rail.full[bound], rail.core[bound], rail.gates[bound]) = (at, at, None);
        }
        let curve = link(&self.surface, contacts[end], contacts[1 - end]);
        self.sides[ENDS[end]] = TrimCurve::new(curve.clone(), TrimKind::Seam, neighbour);
        Some(curve.reversed())
    }
}

impl Roller<'_> {
    /// The strip along a stretch, with both ends open. `faces` are the surfaces of its supports.
    ///
    /// There is no formula for each pair of surfaces. Eight stations are solved, and lines or
    /// circles fitted to their rails and spine: a straight spine gives a cylinder, a circular one a
    /// torus. Anything else gets a freeform surface through as many stations as it needs.
    pub fn strip(&self, stretch: &Stretch, faces: [&Surface; 2]) -> Option<Piece> {
        let [from, to] = stretch.range();
        let (slack, closed) = (
            self.job.brep.slack(),
            self.guide.closed && to - from >= self.guide.length - self.job.close,
        );
        let station = |s: f64| self.solve(&stretch.guess(s), 1.0, faces);
        let samples: Vec<Station> = (0..=7)
            .map(|i| station(from + (to - from) * f64::from(i) / 7.0))
            .collect::<Option<_>>()?;
        let plain = |i: usize| {
            let curve_points: Vec<_> = samples
                .iter()
                .map(|station| CurvePoint {
                    point: station.points()[i],
                    tangent: DVec3::ZERO,
                })
                .collect();
            Some(EdgeCurve::through(&curve_points, closed, slack))
                .filter(|curve| !matches!(curve.shape, Shape::Spline { .. }))
        };
        let mut curves = [0, 1, 2].map(plain);
        let simple = if let [Some(left), Some(right), Some(spine)] = &curves {
            self.simple_surface([left, right, spine], &samples)
        } else {
            None
        };
        let surface = match simple {
            Some(surface) => surface,
            None => {
                let sections = self.sections(stretch, faces)?;
                for (i, curve) in curves.iter_mut().enumerate() {
                    let curve_point = |section: &Section| CurvePoint {
                        point: section.points[i],
                        tangent: section.rates[i].normalize_or_zero(),
                    };
                    curve.get_or_insert_with(|| {
                        EdgeCurve::through(
                            &sections.iter().map(curve_point).collect::<Vec<_>>(),
                            closed,
                            slack,
                        )
                    });
                }
                self.general_surface(
                    [
                        curves[0].as_ref()?,
                        curves[1].as_ref()?,
                        curves[2].as_ref()?,
                    ],
                    sections,
                    &samples,
                    closed,
                )
            }
        };
        let [left, right] = samples[3].contacts;
        let surface = match self.job.profile {
            Profile::Round(_) => Surface {
                flipped: self.side > 0.0,
                ..surface
            },
            _ => surface.facing(
                left.midpoint(right),
                faces[0].normal(left) + faces[1].normal(right),
            ),
        };
        // The core of a rail is what lies beside the edge itself.
        let core = [from.max(0.0), to.min(self.guide.length)];
        let rail = |side: usize| {
            let mut rail = TrimCurve::new(
                curves[side].clone()?,
                TrimKind::Rail,
                stretch.supports[side],
            );
            for end in (0..2).filter(|&end| !self.guide.closed && core[end] != [from, to][end]) {
                let none = [f64::INFINITY, f64::NEG_INFINITY][end];
                rail.core[end] = if core[0] > core[1] {
                    none
                } else {
                    rail.curve.nearest(station(core[end])?.contacts[side])
                };
            }
            Some(if side == 0 {
                rail.reversed(rail.other)
            } else {
                rail
            })
        };
        let across = |station: &Station, end: usize| {
            let (a, b) = (station.contacts[end], station.contacts[1 - end]);
            let curve = if self.job.profile.is_round() {
                EdgeCurve::arc(station.center, a, b)
            } else {
                EdgeCurve::line(a, b)
            };
            TrimCurve::new(
                if closed { EdgeCurve::line(a, a) } else { curve },
                if closed || self.is_tip(station.s) {
                    TrimKind::Tip
                } else {
                    TrimKind::Open
                },
                NO_FACE,
            )
        };
        let [lo, hi] = if self.guide.closed { [from, to] } else { core };
        let shares = [0.5, 0.3, 0.7, 0.15, 0.85, 0.04, 0.96]
            .into_iter()
            .filter(|_| lo < hi);
        let probes = shares
            .filter_map(|share| station(lo + (hi - lo) * share))
            .map(|at| (self.guide.curve_point(at.s).point, at.contacts));
        let widest = samples.iter().map(|at| {
            if (lo..=hi).contains(&at.s) {
                self.width(at)
            } else {
                at.contacts[0].distance(at.contacts[1]) / 2.0
            }
        });
        Some(Piece {
            surface,
            sides: vec![
                rail(1)?,
                across(&samples[7], 1),
                rail(0)?,
                across(&samples[0], 0),
            ],
            width: widest.fold(0.0, f64::max),
            probes: probes.collect(),
            taken: Vec::new(),
            parents: stretch.supports,
            convex: self.side < 0.0,
        })
    }

    /// The plane, cylinder, cone, sphere or torus that a strip with these rails and this spine lies
    /// on, if any.
    fn simple_surface(
        &self,
        [left, right, spine]: [&EdgeCurve; 3],
        samples: &[Station],
    ) -> Option<Surface> {
        let slack = WELD * self.job.brep.slack();
        if let Profile::Round(radius) = self.job.profile {
            return match spine.shape {
                Shape::Line { origin, .. } if spine.span() <= slack => {
                    Some(Surface::sphere(origin, radius))
                }
                Shape::Line { origin, direction } => {
                    Some(Surface::cylinder(origin, direction, radius))
                }
                Shape::Circle {
                    center,
                    x,
                    y,
                    radius: major,
                } => Some(Surface::torus(center, x.cross(y), major, radius)),
                Shape::Spline { .. } => None,
            };
        }
        let [a, b] = samples[3].contacts;
        let surface = match (&left.shape, &right.shape) {
            _ if self.job.profile.is_round() => return None,
            (Shape::Circle { center, x, y, .. }, _) | (_, Shape::Circle { center, x, y, .. }) => {
                Surface::turned_line(*center, x.cross(*y), a, b)
            }
            _ => Surface::plane(
                a,
                (b - a).cross(samples[7].contacts[0] - samples[0].contacts[0]),
            ),
        };
        let holds = |&[a, b]: &[DVec3; 2]| {
            [a, b, a.midpoint(b)]
                .iter()
                .all(|&p| surface.distance(p).abs() <= slack)
        };
        samples
            .iter()
            .all(|station| holds(&station.contacts))
            .then_some(surface)
    }

    fn general_surface(
        &self,
        curves: [&EdgeCurve; 3],
        sections: Vec<Section>,
        samples: &[Station],
        closed: bool,
    ) -> Surface {
        let (Profile::Round(radius), spine) = (&self.job.profile, curves[2]) else {
            let skin = Skin { sections, closed };
            return match self.job.profile.is_round() {
                true => Surface::patch(Arch(skin)),
                false => Surface::patch(Bevel(skin)),
            };
        };
        self.simple_surface(curves, samples).unwrap_or_else(|| {
            let middle = |Section {
                              points: [left, right, center],
                              ..
                          }: &Section| {
                (
                    spine.nearest(*center),
                    (left + right - 2.0 * center).normalize(),
                )
            };
            let mut middles: Vec<_> = sections.iter().map(middle).collect();
            (middles[0].0, middles[sections.len() - 1].0) = (0.0, spine.span());
            Surface::field(Canal::new(spine.clone(), *radius, middles))
        })
    }

    /// Enough sections that cubics through them follow the rails and the spine.
    fn sections(&self, stretch: &Stretch, faces: [&Surface; 2]) -> Option<Vec<Section>> {
        let [from, to] = stretch.range();
        let points = |s: f64| {
            self.solve(&stretch.guess(s), 1.0, faces)
                .map(|station| station.points())
        };
        let size_at = |s: f64| {
            if self.job.profile.is_round() {
                // Toward a radius of zero the sections would get no steps.
                self.size(s).max(0.05 * self.job.profile.size())
            } else {
                self.job.profile.size()
            }
        };
        let section = |s: f64| {
            let size = (to - from).min(size_at(s));
            let h =
                size * if self.is_tip(s) {
                    0.02
                } else {
                    5.0 * CURVATURE_STEP
                } * if s + size * 0.05 > to { -1.0 } else { 1.0 };
            let [here, near, far] = [points(s)?, points(s + h)?, points(s + 2.0 * h)?];
            Some(Section {
                s,
                points: here,
                rates: [0, 1, 2].map(|i| (4.0 * near[i] - 3.0 * here[i] - far[i]) / (2.0 * h)),
            })
        };
        let count = (stretch.stations.len() / 2).max(4);
        let mut places: Vec<f64> = (0..=count)
            .map(|i| from + (to - from) * i as f64 / count as f64)
            .collect();
        // Where the guide runs on past its edge its curvature jumps, which no cubic can follow.
        let step = (to - from) / count as f64;
        for end in [0.0, self.guide.length] {
            if !self.guide.closed && (from + SPECK * step..to - SPECK * step).contains(&end) {
                let nearest = ((end - from) / step).round() as usize;
                match nearest % count {
                    0 => places.push(end),
                    _ => places[nearest] = end,
                }
            }
        }
        places.sort_by(|a, b| b.total_cmp(a));
        let mut ahead: Vec<Section> = places.into_iter().map(section).collect::<Option<_>>()?;
        let mut sections = vec![ahead.pop()?];
        while let Some(&next) = ahead.last() {
            let last = sections[sections.len() - 1];
            let middle = last.s.midpoint(next.s);
            let strays = |exact: [DVec3; 3]| {
                let stray = |(i, guess): (usize, DVec3)| {
                    (guess - exact[i])
                        .reject_from((next.points[i] - last.points[i]).normalize_or(DVec3::X))
                        .length()
                };
                last.towards(&next, middle)
                    .into_iter()
                    .enumerate()
                    .any(|found| stray(found) > self.job.brep.slack())
            };
            let finer =
                next.s - last.s > 0.02 * size_at(middle) && points(middle).is_some_and(strays);
            match finer.then(|| section(middle)).flatten() {
                Some(between) => ahead.push(between),
                None => sections.extend(ahead.pop()),
            }
        }
        Some(sections)
    }
}
