//! One cross-section of a blend: where the ball or the bevel meets its two faces.

use glam::DVec3;

use super::chain::Link;
use super::guide::Guide;
use super::job::Job;
use super::{Profile, Slope};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::solve::{Newton, plane_probe, settle};
use crate::kernel::geom::tolerance::{CURVATURE_STEP, FINE, NEGLIGIBLE, ROUNDING, SPECK};
use crate::kernel::geom::{CurvePoint, EdgeCurve, Intersection, Probe, Shape, Surface};

#[derive(Debug, Clone, Copy)]
pub(super) struct Station {
    /// The parameter of the guide.
    pub s: f64,
    /// The ball's centre, or for a bevel the point of the edge.
    pub center: DVec3,
    /// On the left and on the right.
    pub contacts: [DVec3; 2],
}

impl Station {
    pub fn points(&self) -> [DVec3; 3] {
        [self.contacts[0], self.contacts[1], self.center]
    }

    /// A guess at the station at `s`, on the line through two others.
    pub fn towards(&self, other: &Self, s: f64) -> Self {
        let share = if self.s == other.s {
            0.0
        } else {
            (s - self.s) / (other.s - self.s)
        };
        Self {
            s,
            center: self.center.lerp(other.center, share),
            contacts: [0, 1].map(|i| self.contacts[i].lerp(other.contacts[i], share)),
        }
    }
}

/// Solves the stations along one guide.
pub(super) struct Roller<'a> {
    pub job: &'a Job<'a>,
    pub guide: Guide,
    /// 1 if the ball rolls outside the material, on a concave edge; else -1.
    pub side: f64,
    /// The side of the face that takes an uneven chamfer's first distance.
    pub first: usize,
    /// The centre of a ball that only turns on the spot.
    pub pivot: Option<DVec3>,
    /// Whether the blend shrinks to a point at the start, and at the end.
    pub tips: [bool; 2],
    /// Whether it stays on its last faces past the start, and past the end.
    pub held: [bool; 2],
    /// Faces too tightly curved to roll on.
    pub shunned: Vec<FaceId>,
}

impl<'a> Roller<'a> {
    pub fn new(job: &'a Job, guide: Guide, convex: bool) -> Self {
        Self {
            job,
            guide,
            side: if convex { -1.0 } else { 1.0 },
            first: 0,
            pivot: None,
            tips: [false; 2],
            held: [false; 2],
            shunned: Vec::new(),
        }
    }

    pub fn size(&self, s: f64) -> f64 {
        let size = self
            .job
            .profile
            .size_at(s / self.guide.length, self.guide.closed);
        if self.job.profile.is_round() {
            return size;
        }
        // A fillet narrows to a tip by itself. A chamfer is made to.
        let run_out = (4.0 * size).min(self.guide.length / 2.0);
        let fade = |(is_tip, left): (bool, f64)| {
            if is_tip {
                1.0 - (1.0 - left / run_out).max(0.0).powi(2)
            } else {
                1.0
            }
        };
        size * [(self.tips[0], s), (self.tips[1], self.guide.length - s)]
            .map(fade)
            .iter()
            .product::<f64>()
    }

    /// Makes a tip of each end at which a varying radius is zero.
    pub fn find_zero_ends(&mut self) {
        for end in (0..2).filter(|_| !self.guide.closed) {
            self.tips[end] |= self.job.profile.size_at(end as f64, false) == 0.0;
        }
    }

    pub fn is_tip(&self, s: f64) -> bool {
        (self.tips[0] && s <= NEGLIGIBLE * self.guide.length)
            || (self.tips[1] && s >= (1.0 - NEGLIGIBLE) * self.guide.length)
            || self
                .pinches()
                .any(|pinch| (pinch - s).abs() <= NEGLIGIBLE * self.guide.length)
    }

    /// The parameters between the guide's ends at which a varying radius is zero.
    pub fn pinches(&self) -> impl Iterator<Item = f64> {
        let radii = if let Profile::Varying(radii) = &self.job.profile {
            &radii[..]
        } else {
            &[]
        };
        let spans = radii.len().saturating_sub(usize::from(!self.guide.closed));
        let inner =
            usize::from(!self.guide.closed)..spans + usize::from(self.guide.closed && spans > 0);
        inner
            .filter(|&i| radii[i % radii.len()] == 0.0)
            .map(move |i| i as f64 / spans as f64 * self.guide.length)
    }

    pub fn is_held(&self, s: f64) -> bool {
        (self.held[0] && s <= self.job.close)
            || (self.held[1] && s >= self.guide.length - self.job.close)
    }

    /// The station of a blend at `scale` times its size if both faces were flat.
    pub fn guess(&self, s: f64, scale: f64, faces: [&Surface; 2]) -> Station {
        let (CurvePoint { point, tangent }, size) =
            (self.guide.curve_point(s), self.size(s) * scale);
        let [left, right] = faces.map(|face| face.normal(point));
        if !self.job.profile.is_round() {
            return Station {
                s,
                center: point,
                contacts: [
                    point + left.cross(tangent) * size,
                    point + tangent.cross(right) * size,
                ],
            };
        }
        let center =
            point + (left + right) * (self.side * size / (1.0 + left.dot(right)).max(NEGLIGIBLE));
        Station {
            s,
            center,
            contacts: [left, right].map(|normal| center - normal * (self.side * size)),
        }
    }

    /// The station near `guess` of a blend at `scale` times its size.
    pub fn solve(&self, guess: &Station, scale: f64, faces: [&Surface; 2]) -> Option<Station> {
        let (s, curve_point, size) = (
            guess.s,
            self.guide.curve_point(guess.s),
            self.size(guess.s) * scale,
        );
        if !self.job.profile.is_round() && self.is_tip(s) {
            return Some(Station {
                s,
                center: curve_point.point,
                contacts: [curve_point.point; 2],
            });
        }
        (size > 0.0 || self.is_tip(s)).then_some(())?;
        if !self.job.profile.is_round() {
            let scale = size / self.job.profile.size();
            return Some(Station {
                s,
                center: curve_point.point,
                contacts: self.bevel(curve_point, guess, scale, faces)?,
            });
        }
        let height = self.side * size;
        if let Some(center) = self.pivot {
            let outward = |face: &Surface| match spine_direction(face, curve_point.point, height)
                .filter(|_| is_tube(face, height, self.job.close))
            {
                Some(_) => {
                    let touch = center - face.normal(curve_point.point) * height;
                    let axis = spine_direction(face, touch, height).unwrap_or_default();
                    (face.normal(curve_point.point)
                        - axis * axis.dot(face.normal(curve_point.point)))
                    .normalize()
                }
                None => face.normal(center),
            };
            return Some(Station {
                s,
                center,
                contacts: faces.map(|face| center - outward(face) * height),
            });
        }
        if self.is_tip(s) {
            return Some(Station {
                s,
                center: curve_point.point + faces[0].normal(curve_point.point) * height,
                contacts: [curve_point.point; 2],
            });
        }
        let lifted = |face: &Surface, p: DVec3| face.probe(p).lifted(height);
        let (curve_point, start) = self
            .guide
            .on_spine(s)
            .filter(|_| scale == 1.0)
            .map_or((curve_point, guess.center), |curve_point| {
                (curve_point, curve_point.point)
            });
        let center = settle(start, |p| {
            [
                lifted(faces[0], p),
                lifted(faces[1], p),
                plane_probe(curve_point.point, curve_point.tangent, p),
            ]
        })?;
        let [left, right] = faces.map(|face| face.normal(center));
        // The other crossing of two curved faces has a ball too, on which left and right are
        // swapped.
        (left.cross(right).dot(curve_point.tangent) * self.side < 0.0).then_some(())?;
        Some(Station {
            s,
            center,
            contacts: [left, right].map(|normal| center - normal * height),
        })
    }

    fn bevel(
        &self,
        curve_point: CurvePoint,
        guess: &Station,
        scale: f64,
        faces: [&Surface; 2],
    ) -> Option<[DVec3; 2]> {
        let in_section = |p: DVec3| plane_probe(curve_point.point, curve_point.tangent, p);
        let at_distance = |side: usize, distance: f64| {
            settle(guess.contacts[side], |p| {
                [
                    faces[side].probe(p),
                    in_section(p),
                    Probe::around(p - curve_point.point, distance, DVec3::Z),
                ]
            })
        };
        let size = self.job.profile.size() * scale;
        let (first, second) = (at_distance(self.first, size)?, 1 - self.first);
        let other = match self.job.profile {
            Profile::Uneven {
                other: Slope::Distance(distance),
                ..
            } => at_distance(second, distance * scale)?,
            Profile::Uneven {
                other: Slope::Degrees(degrees),
                ..
            } => {
                let back = (curve_point.point - first) / size;
                let across = curve_point.tangent.cross(back);
                let down =
                    across * (self.side * across.dot(faces[self.first].normal(first))).signum();
                let ray = back * degrees.to_radians().cos() + down * degrees.to_radians().sin();
                let on_ray = |p: DVec3| {
                    [
                        faces[second].probe(p),
                        in_section(p),
                        plane_probe(first, ray.cross(curve_point.tangent), p),
                    ]
                };
                settle(curve_point.point, on_ray).filter(|p| (p - first).dot(ray) > 0.0)?
            }
            _ => at_distance(second, size)?,
        };
        Some(if self.first == 0 {
            [first, other]
        } else {
            [other, first]
        })
    }
}

impl Roller<'_> {
    /// The path of the ball's centre along one link of the guide, if the link's own planes would
    /// crowd together on it.
    pub fn spine_if_crowded(&self, part: usize, link: &Link) -> Option<EdgeCurve> {
        let (Profile::Round(radius), Shape::Spline { .. }) = (&self.job.profile, &link.curve.shape)
        else {
            return None;
        };
        let (faces, start) = (self.surfaces(link.faces), self.guide.parts[part].0);
        let guesses: Vec<Station> = link
            .curve
            .cuts(0.002 * radius)
            .into_iter()
            .map(|at| self.guess(start + at * (1.0 - ROUNDING), 1.0, faces))
            .collect();
        let crowds = |pair: &[Station]| {
            let [a, b] = [pair[0].s, pair[1].s].map(|s| self.guide.curve_point(s));
            (pair[0].center - a.point).dot(b.tangent - a.tangent) > 0.6 * (pair[1].s - pair[0].s)
        };
        guesses.windows(2).any(crowds).then_some(())?;
        let lifted = [
            faces[0].offset(self.side * radius)?,
            faces[1].offset(self.side * radius)?,
        ];
        let intersection = Intersection([&lifted[0], &lifted[1]]);
        let at = |guess: &Station| match link.ends {
            Some(_) => self.solve(guess, 1.0, faces).map(|station| station.center),
            None => intersection
                .project(guesses[0].center)
                .map(|curve_point| curve_point.point),
        };
        let (first, last) = (at(&guesses[0])?, at(&guesses[guesses.len() - 1])?);
        let heading =
            Some(intersection.direction(first) * -self.side).filter(|way| *way != DVec3::ZERO);
        let mut curve_points = vec![CurvePoint {
            point: first,
            tangent: heading.unwrap_or(link.curve.sample(0.0).tangent),
        }];
        let mut step = link.curve.span().min(4.0 * radius) / 16.0;
        while curve_points.len() < 3
            || curve_points[curve_points.len() - 1].point.distance(last) > 1.5 * step
        {
            let here = curve_points[curve_points.len() - 1];
            curve_points.push(
                intersection
                    .advance(here, step)
                    .filter(|_| curve_points.len() < 4000)?,
            );
            step = step
                .min(0.5 * here.point.distance(last).max(0.1 * radius))
                .max(if here.point.distance(last) > *radius {
                    radius / 4.0
                } else {
                    0.0
                });
        }
        curve_points.push(CurvePoint {
            point: last,
            tangent: intersection.direction(last),
        });
        Some(intersection.through(curve_points, link.ends.is_none(), self.job.brep.slack()))
    }
}

/// Whether a face is itself swept by a ball that lies `height` above it.
fn is_tube(face: &Surface, height: f64, close: f64) -> bool {
    face.radius()
        .is_some_and(|radius| (radius * face.sign() + height).abs() <= close)
}

/// The direction of a tube's centre line beside `p`, a point of the tube. A sphere has none.
fn spine_direction(tube: &Surface, p: DVec3, height: f64) -> Option<DVec3> {
    let center = |p: DVec3| tube.nearest(p) + tube.normal(p) * height;
    let (h, (x, y)) = (
        CURVATURE_STEP * height.abs(),
        tube.normal(p).any_orthonormal_pair(),
    );
    let [a, b] = [x, y].map(|way| center(p + way * h) - center(p - way * h));
    Some(if a.length() > b.length() { a } else { b })
        .filter(|way| way.length() > SPECK * h)
        .map(DVec3::normalize)
}

/// Along the edge of a tube of its own radius the ball cannot roll. This is where it sits, if
/// `link` is such an edge.
pub(super) fn pivot_of(job: &Job, link: &Link, convex: bool) -> Option<DVec3> {
    let Profile::Round(radius) = job.profile else {
        return None;
    };
    let height = if convex { -radius } else { radius };
    let [a, b] = link.faces.map(|face| job.brep.surface(face));
    [(a, b), (b, a)]
        .into_iter()
        .filter(|(tube, _)| is_tube(tube, height, job.close))
        .find_map(|(tube, other)| {
            let center_at = |p: DVec3| tube.nearest(p) + tube.normal(p) * height;
            let step = |p: DVec3| {
                let (normal, along) = (tube.normal(p), spine_direction(tube, p, height)?);
                let probe = other.probe(center_at(p));
                if (probe.distance - height).abs() <= FINE * job.close {
                    return Some(DVec3::ZERO);
                }
                let slope = Some(probe.normal.dot(along)).filter(|slope| slope.abs() > 0.02)?;
                let advance = ((height - probe.distance) / slope).clamp(-radius, radius);
                Some(center_at(p) - normal * height + along * advance - p)
            };
            let newton = Newton::within(0.0);
            newton
                .solve(link.curve.middle(), step)
                .converged()
                .map(center_at)
        })
}
