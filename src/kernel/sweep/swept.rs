//! The skin of one sketch that travels along legs, turning and growing on its way.

use std::f64::consts::TAU;

use glam::{DMat3, DVec2, DVec3};

use super::recognise::Axis;
use super::skin::{Skin, Survey, Wall};
use super::travel::Travel;
use crate::kernel::geom::curve::grid::ONE_WAY;
use crate::kernel::geom::curve::numeric::{between, direction, steps, subdivide};
use crate::kernel::geom::curve::{Spline, polynomial_through, turn_cuts};
use crate::kernel::geom::solve::{Newton, closest_approach};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE, ROUNDING, steps_to_cover};
use crate::kernel::geom::{Result, STENCIL, arc_segments, check_triangles};
use crate::kernel::sketch::{Cuts, Segment, Shape, Sketch};

/// The size of the section along its own x and y, over the share of the length travelled.
#[derive(Debug, Clone)]
pub enum Scale {
    /// Evenly from 1 to these factors.
    Reaching(DVec2),
    /// The x and y of a spline over 0..1.
    Following(Spline),
}

impl Scale {
    pub const NONE: Self = Self::Reaching(DVec2::ONE);

    pub fn at(&self, share: f64) -> DVec2 {
        match self {
            Self::Reaching(end) => DVec2::ONE * (1.0 - share) + end * share,
            Self::Following(spline) => spline.point(share).truncate(),
        }
    }
}

/// How a leg meets the one after it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Joint {
    /// Both end square to their curves.
    Square,
    /// Both run on, or stop short, to the plane through the corner with this normal.
    Mitre(DVec3),
    /// Each point of the section runs on, or stops short, to where its two tracks cross.
    Crossing,
}

pub struct Leg {
    pub travel: Travel,
    /// The shares of the whole length at which it starts and ends.
    pub shares: [f64; 2],
    pub joint: Joint,
    /// On a curved leg with a mitre, for each loop and segment, where its points enter (x) and
    /// leave (y) the leg.
    pub passages: Vec<Vec<Spline>>,
}

pub struct Swept {
    pub profile: Sketch,
    pub legs: Vec<Leg>,
    /// In radians, counter-clockwise in the profile's plane, over the whole length.
    pub twist: f64,
    pub scale: Scale,
    /// How far a rigid profile slides in its own plane over its only leg.
    pub drift: DVec2,
}

impl Swept {
    /// A profile that keeps its shape on one leg.
    pub fn rigid(profile: &Sketch, travel: Travel) -> Self {
        let legs = vec![Leg {
            travel,
            shares: [0.0, 1.0],
            joint: Joint::Square,
            passages: Vec::new(),
        }];
        Self {
            profile: profile.clone(),
            legs,
            twist: 0.0,
            scale: Scale::NONE,
            drift: DVec2::ZERO,
        }
    }

    fn is_rigid(&self) -> bool {
        self.twist == 0.0 && matches!(self.scale, Scale::Reaching(DVec2::ONE))
    }

    /// Whether the section keeps its proportions and attitude, and grows evenly if at all.
    fn is_similar(&self) -> bool {
        self.twist == 0.0 && matches!(self.scale, Scale::Reaching(end) if end.x == end.y)
    }

    /// Where a point of the profile lies in the frame after a share of the whole length.
    fn in_frame(&self, point: DVec2, share: f64) -> DVec3 {
        direction(self.twist * share)
            .rotate(point * self.scale.at(share))
            .extend(0.0)
    }

    /// The legs before and after the joint at the end of `leg`.
    fn sides(&self, leg: usize) -> [&Leg; 2] {
        [&self.legs[leg], &self.legs[(leg + 1) % self.legs.len()]]
    }

    fn previous(&self, leg: usize) -> usize {
        leg.checked_sub(1).unwrap_or(self.legs.len() - 1)
    }

    /// The parameter at which a point of the profile leaves `leg` (`side` 0) or enters the next one
    /// (`side` 1).
    fn handover(&self, leg: usize, side: usize, point: DVec2) -> f64 {
        let (legs, square) = (self.sides(leg), [1.0, 0.0]);
        let track = |side: usize| {
            let held = self.in_frame(point, legs[side].shares[1 - side]);
            move |v: f64| legs[side].travel.carry(held, v)
        };
        match legs[0].joint {
            Joint::Square => square[side],
            Joint::Crossing => closest_approach(track(0), track(1), square)[side],
            Joint::Mitre(normal) => {
                let (track, corner) = (track(side), legs[1].travel.frame(0.0).translation);
                let height = |v: f64| (track(v) - corner).dot(normal);
                if let Travel::Straight { step, .. } = legs[side].travel {
                    return square[side] - height(square[side]) / step.dot(normal);
                }
                let step = |v: f64| Some(height(v) * NUDGE / (height(v) - height(v + NUDGE)));
                Newton::within(ROUNDING)
                    .at_most(8)
                    .solve(square[side], step)
                    .at
            }
        }
    }

    /// The parameters at which a point of the profile enters and leaves a leg.
    fn passage(&self, leg: usize, point: DVec2) -> DVec2 {
        if !self.is_mitred(leg) {
            return DVec2::Y;
        }
        DVec2::new(
            self.handover(self.previous(leg), 1, point),
            self.handover(leg, 0, point),
        )
    }

    /// Solves the mitres of curved legs once and for all, since their faces are asked for very many
    /// points.
    pub fn with_passages(mut self) -> Self {
        for leg in 0..self.legs.len() {
            let along = |segment: &Segment| {
                let breaks = subdivide(&segment.span().breaks(), |_, _| 4);
                let piece = |pair: &[f64]| {
                    polynomial_through(|t| {
                        self.passage(leg, segment.point(between(pair[0], pair[1], t)))
                            .extend(0.0)
                    })
                };
                Spline {
                    pieces: breaks.windows(2).map(piece).collect(),
                    breaks,
                }
            };
            if self.is_mitred(leg)
                && (!matches!(self.legs[leg].travel, Travel::Straight { .. })
                    || self.has_crossing(leg))
            {
                self.legs[leg].passages = self
                    .profile
                    .loops()
                    .iter()
                    .map(|segments| segments.iter().map(along).collect())
                    .collect();
            }
        }
        self
    }

    fn has_crossing(&self, leg: usize) -> bool {
        [leg, self.previous(leg)]
            .iter()
            .any(|&leg| self.legs[leg].joint == Joint::Crossing)
    }

    fn carried(&self, point: DVec2, leg: usize, passage: DVec2, v: f64) -> DVec3 {
        let Leg { travel, shares, .. } = &self.legs[leg];
        let held = if self.is_rigid() {
            (point + self.drift * v).extend(0.0)
        } else {
            self.in_frame(point, between(shares[0], shares[1], travel.share(v)))
        };
        travel.carry(held, between(passage.x, passage.y, v))
    }

    /// Where a leg that is not mitred has the profile's plane at `v`: the images of its x and y,
    /// and of its origin.
    fn placement(&self, leg: usize, v: f64) -> DMat3 {
        let Leg { travel, shares, .. } = &self.legs[leg];
        let frame = travel.frame(v);
        if self.is_rigid() {
            let origin = frame.transform_point3((self.drift * v).extend(0.0));
            return DMat3::from_cols(frame.x_axis, frame.y_axis, origin);
        }
        let share = between(shares[0], shares[1], travel.share(v));
        let (way, scale) = (direction(self.twist * share), self.scale.at(share));
        let axis = |flat: DVec2| frame.transform_vector3(flat.extend(0.0));
        DMat3::from_cols(
            axis(way * scale.x),
            axis(way.perp() * scale.y),
            frame.translation,
        )
    }

    /// The widest gap between the section in which `leg` ends and that in which the next starts;
    /// infinite if unknown.
    pub fn gap_after(&self, leg: usize) -> f64 {
        let points = self
            .profile
            .segments()
            .flat_map(|segment| [0.0, 0.21, 0.47, 0.69].map(|u| segment.point(u)));
        let at = |point: DVec2, leg: usize, v: f64| {
            self.carried(point, leg, self.passage(leg, point), v)
        };
        let gaps = points
            .map(|point| at(point, leg, 1.0).distance(at(point, (leg + 1) % self.legs.len(), 0.0)));
        gaps.map(|gap| if gap.is_nan() { f64::INFINITY } else { gap })
            .fold(0.0, f64::max)
    }

    fn is_mitred(&self, leg: usize) -> bool {
        self.legs[leg].joint != Joint::Square
            || self.legs[self.previous(leg)].joint != Joint::Square
    }

    fn survey(&self, leg: usize) -> Survey {
        match self.legs[leg].travel {
            // A mitre against a curved leg bends the straight sides of a section.
            Travel::Straight { .. } if self.has_crossing(leg) => Survey::Everything,
            Travel::Straight { .. }
                if self.is_rigid() || (self.is_similar() && !self.is_mitred(leg)) =>
            {
                Survey::Nothing
            }
            Travel::Screw { rise, .. } if self.is_rigid() && !self.is_mitred(leg) => {
                if rise == 0.0 && self.drift == DVec2::ZERO {
                    Survey::Nothing
                } else {
                    Survey::OneRow
                }
            }
            _ => Survey::Everything,
        }
    }

    fn has_curves(&self) -> bool {
        self.profile
            .segments()
            .any(|segment| segment.shape != Shape::Line)
    }

    /// How many rows a full turn of a screw leg gets.
    pub fn rows_per_turn(&self, leg: usize, tolerance: f64) -> usize {
        let Travel::Screw { start, axis, .. } = &self.legs[leg].travel else {
            return 4;
        };
        let points = self.profile.segments().flat_map(|segment| {
            segment
                .span()
                .samples()
                .into_iter()
                .map(|u| segment.point(u))
        });
        let reach = points
            .flat_map(|point| [point, point + self.drift])
            .map(|point| axis.distance(start.transform_point3(point.extend(0.0))))
            .fold(0.0, f64::max);
        match self.survey(leg) {
            Survey::Nothing => arc_segments(
                reach,
                if self.has_curves() {
                    tolerance / 2.0
                } else {
                    tolerance
                },
            ),
            Survey::OneRow => arc_segments(
                reach,
                tolerance * if self.has_curves() { ONE_WAY } else { 0.6 },
            ),
            Survey::Everything => 4,
        }
    }
}

impl Skin for Swept {
    fn legs(&self) -> usize {
        self.legs.len()
    }

    fn point(&self, wall: Wall, u: f64, v: f64) -> DVec3 {
        let point = self.profile.loops()[wall.ring][wall.segment].point(u);
        let solved = self.legs[wall.leg]
            .passages
            .get(wall.ring)
            .map(|segments| segments[wall.segment].point(u).truncate());
        self.carried(
            point,
            wall.leg,
            solved.unwrap_or_else(|| self.passage(wall.leg, point)),
            v,
        )
    }

    fn stencil(&self, wall: Wall, us: [f64; 3], vs: [f64; 3]) -> [DVec3; 6] {
        if self.is_mitred(wall.leg) {
            return STENCIL.map(|[i, j]| self.point(wall, us[i], vs[j]));
        }
        let segment = &self.profile.loops()[wall.ring][wall.segment];
        let (mut points, mut placements) = ([DVec3::ZERO; 3], [DMat3::ZERO; 3]);
        for i in 0..3 {
            points[i] = segment.point(us[i]).extend(1.0);
            placements[i] = self.placement(wall.leg, vs[i]);
        }
        let mut stencil = [DVec3::ZERO; 6];
        for (point, [i, j]) in stencil.iter_mut().zip(STENCIL) {
            *point = placements[j] * points[i];
        }
        stencil
    }

    fn columns(&self, tolerance: f64) -> Result<Cuts> {
        let share = |leg: usize| match (self.survey(leg), &self.legs[leg].travel) {
            (Survey::Nothing, Travel::Straight { .. }) => 1.0,
            (Survey::Nothing, _) => 0.5,
            _ => ONE_WAY,
        };
        let growth = steps(32)
            .iter()
            .map(|&t| self.scale.at(t).max_element())
            .fold(0.0, f64::max);
        let tolerance = tolerance * (0..self.legs.len()).map(share).fold(1.0, f64::min) / growth;
        Ok(self.profile.first_cuts(tolerance))
    }

    fn rows(&self, leg: usize, tolerance: f64) -> Result<(Vec<f64>, Survey)> {
        let Leg { travel, shares, .. } = &self.legs[leg];
        let mut rows = match travel {
            Travel::Straight { .. } => steps(1),
            &Travel::Screw { angle, .. } => {
                let count = self.rows_per_turn(leg, tolerance);
                check_triangles(6.0 * count as f64 * angle / TAU)?;
                turn_cuts(0.0, angle, count)
            }
            Travel::Along(stations) => stations.span.cuts(16.0 * tolerance),
        };
        // Rows are refined by looking between them, which must not miss a whole turn or a whole
        // bulge.
        let quarters = 4.0 * self.twist.abs() * (shares[1] - shares[0]) / TAU;
        check_triangles(24.0 * quarters)?;
        let pieces = if let Scale::Following(spline) = &self.scale {
            spline.pieces.len().min(64)
        } else {
            1
        };
        let least = quarters.max(pieces as f64 * (shares[1] - shares[0]));
        rows = subdivide(&rows, |from, to| {
            steps_to_cover(least * (to - from)) as usize
        });
        Ok((rows, self.survey(leg)))
    }

    fn repeats(&self, leg: usize) -> bool {
        matches!(self.legs[leg].travel, Travel::Straight { .. })
            && matches!(self.scale, Scale::Reaching(DVec2::ONE))
            && !self.is_mitred(leg)
    }

    fn untangled(&self, columns: Cuts) -> Cuts {
        self.profile.untangled(columns)
    }

    fn is_flat(&self, wall: Wall) -> bool {
        self.profile.loops()[wall.ring][wall.segment].shape == Shape::Line
            && matches!(self.legs[wall.leg].travel, Travel::Straight { .. })
            && self.survey(wall.leg) == Survey::Nothing
    }

    fn axis(&self, wall: Wall) -> Option<Axis> {
        match (
            &self.legs[wall.leg].travel,
            &self.profile.loops()[wall.ring][wall.segment].shape,
        ) {
            (Travel::Screw { axis, .. }, _) => Some(*axis),
            (Travel::Straight { start, .. }, Shape::Arc(arc)) => Some(Axis {
                origin: start.transform_point3(arc.center.extend(0.0)),
                direction: start.z_axis,
            }),
            _ => None,
        }
    }

    fn may_cross(&self) -> bool {
        match &self.legs[..] {
            [
                Leg {
                    travel: Travel::Straight { .. },
                    ..
                },
            ] => false,
            [
                Leg {
                    travel: Travel::Screw { angle, rise, .. },
                    ..
                },
            ] if self.is_rigid() => {
                let [low, high] = self.profile.extent();
                let is_planar_ring = *rise == 0.0 && *angle <= TAU * (1.0 + ROUNDING);
                !(is_planar_ring || (rise * TAU / angle).abs() > 1.6 * low.distance(high))
            }
            _ => true,
        }
    }

    fn spine(&self) -> Option<Axis> {
        let (scale, end) = (
            self.scale.at(1.0).abs(),
            self.legs[self.legs.len() - 1].travel.frame(1.0),
        );
        let along = DVec2::select(
            scale.cmpgt(DVec2::splat(NEGLIGIBLE)),
            DVec2::ONE,
            DVec2::ZERO,
        );
        let direction = end.transform_vector3(direction(self.twist).rotate(along).extend(0.0));
        (along.element_sum() == 1.0).then_some(Axis {
            origin: end.translation,
            direction,
        })
    }

    fn advice(&self) -> &'static str {
        "the section is too large for the bend or corner there; make it smaller, or the bend wider"
    }
}
