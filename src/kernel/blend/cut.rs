//! One leg of the walk along the curve in which a piece crosses another face, up to the first
//! border of either.

use glam::DVec3;

use super::job::{Attempt, Reason};
use super::trim_curve::{Exit, TrimCurve, TrimKind, Watch, crossing};
use super::walk::{Leg, Track, Walker};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::solve::root;
use crate::kernel::geom::tolerance::TANGENT;
use crate::kernel::geom::{CurvePoint, EdgeCurve, Intersection};

/// A face that no trimming curve announces: one that two mitred blends both overrun, or the other
/// one of those blends.
#[derive(Clone, Copy)]
struct Obstacle {
    face: FaceId,
    /// Whether the overrun edge is convex.
    convex: bool,
}

impl Walker<'_, '_> {
    pub fn along_cut(&self, number: FaceId, other: FaceId, start: CurvePoint) -> Attempt<Leg> {
        let blend = &self.trimming.blend;
        let (piece, close, slack) = (blend.piece(number), blend.job.close, blend.job.brep.slack());
        if !blend.surface(other).can_be_meshed() {
            return Err(Reason::Faceted.at(start.point));
        }
        let intersection = Intersection([&piece.surface, blend.surface(other)]);
        let own = Watch::new(&piece.surface, &piece.sides, &piece.taken, close);
        // The way back to a support is over the piece's own rail, which the cut crosses at a clear
        // angle.
        let theirs = self
            .trimming
            .trim_curves(other)
            .all
            .iter()
            .filter(|trim_curve| !piece.rests_on(trim_curve.other) && trim_curve.other != number);
        let theirs = Watch::new(blend.surface(other), theirs, &piece.taken, close);
        let obstacles = self.obstacles(number, other);
        let mut curve_points = vec![start];
        let finish = |mut curve_points: Vec<CurvePoint>, end: DVec3, next: Option<Track>| {
            let keep = curve_points
                .iter()
                .rposition(|curve_point| curve_point.point.distance(end) > 0.02 * piece.width)
                .map_or(1, |last| last + 1);
            curve_points.truncate(keep);
            curve_points.push(CurvePoint {
                point: end,
                tangent: intersection.direction(end),
            });
            curve_points[0].tangent = intersection.direction(start.point);
            let is_dot = curve_points.len() == 2 && end.distance(start.point) <= close;
            Leg {
                curve: if is_dot {
                    EdgeCurve::line(start.point, end)
                } else {
                    intersection.through(curve_points, next.is_none(), slack)
                },
                next,
            }
        };
        for count in 0..20_000 {
            let here = curve_points[curve_points.len() - 1];
            let step = own
                .clearance(here.point)
                .min(theirs.clearance(here.point))
                .max(0.12 * piece.width)
                .min(piece.width * (0.25 + 0.05 * f64::from(count)));
            if let Some((point, track)) = self
                .mitre_top(number, other, here, step)
                .or_else(|| self.pinch(number, other, here, step))
            {
                return Ok(finish(curve_points, point, Some(track)));
            }
            let next = intersection
                .advance(here, step)
                .ok_or(Reason::NoEnd.at(here.point))?;
            let chord = next.point - here.point;
            let path = |share: f64| match share {
                0.0 => here.point,
                1.0 => next.point,
                _ => intersection
                    .project(here.point + chord * share)
                    .map_or(here.point + chord * share, |curve_point| curve_point.point),
            };
            let tie = close / chord.length();
            let mut events: Vec<(f64, Attempt<Track>)> = Vec::new();
            if let Some(exit) = own.exit(path, 0.0, 1.0) {
                events.push((
                    exit.when,
                    self.over_own(number, other, exit, path(exit.when), chord),
                ));
            }
            // An edge whose other face lies under an obstacle is gone there.
            let is_gone = |exit: &Exit| {
                let beyond = || {
                    self.trimming
                        .trim_curves(exit.trim_curve.other)
                        .all
                        .iter()
                        .filter(|trim_curve| {
                            obstacles
                                .iter()
                                .any(|obstacle| obstacle.face == trim_curve.other)
                        })
                };
                matches!(exit.trim_curve.kind, TrimKind::Edge(_))
                    && beyond().any(|trim_curve| {
                        self.covers(
                            trim_curve,
                            exit.trim_curve.other,
                            path(exit.when),
                            &piece.taken,
                        )
                    })
            };
            if let Some(exit) = theirs.exit(path, 0.0, 1.0).filter(|exit| !is_gone(exit)) {
                events.push((
                    exit.when,
                    self.over_theirs(number, exit, path(exit.when), chord),
                ));
            }
            events.extend(
                obstacles
                    .iter()
                    .filter_map(|&obstacle| self.meets_obstacle(number, other, obstacle, &path))
                    .map(|(when, track)| (when, Ok(track))),
            );
            if let Some((when, track)) = events.into_iter().reduce(|first, event| {
                if event.0 < first.0 - tie {
                    event
                } else {
                    first
                }
            }) {
                return Ok(finish(curve_points, path(when), Some(track?)));
            }
            let to_start = start.point - here.point;
            if count > 3
                && (0.0..=chord.length_squared()).contains(&to_start.dot(chord))
                && to_start.reject_from(chord).length() < 0.1 * chord.length()
            {
                return Ok(finish(curve_points, start.point, None));
            }
            curve_points.push(next);
        }
        Err(Reason::NoEnd.at(start.point))
    }

    /// A fillet touches another, or a face tangent to its support, where its rail meets that.
    /// So the cut cannot be followed right up to there. It is aimed at.
    fn mitre_top(
        &self,
        number: FaceId,
        other: FaceId,
        here: CurvePoint,
        step: f64,
    ) -> Option<(DVec3, Track)> {
        let blend = &self.trimming.blend;
        let theirs = &self.trimming.trim_curves(other).all;
        let touches = |trim_curve: &TrimCurve| {
            trim_curve.kind == TrimKind::Rail
                || matches!(trim_curve.kind, TrimKind::Edge(edge) if !blend.job.is_sharp(edge))
        };
        let close = blend.job.close;
        blend
            .piece(number)
            .sides
            .iter()
            .enumerate()
            .filter(|(_, rail)| rail.kind == TrimKind::Rail)
            .find_map(|(side, rail)| {
                (rail.curve.distance(here.point) < 2.0 * step).then_some(())?;
                theirs
                    .iter()
                    .filter(|trim_curve| trim_curve.other == rail.other && touches(trim_curve))
                    .find_map(|trim_curve| {
                        let [at, their_at] =
                            crossing(&rail.curve, &trim_curve.curve, here.point, close)?;
                        let within =
                            |at: f64, [lo, hi]: [f64; 2]| (lo - close..=hi + close).contains(&at);
                        let ahead = rail.curve.point(at) - here.point;
                        let is_next = (close..2.0 * step).contains(&ahead.length())
                            && ahead.normalize().dot(here.tangent) > 0.9;
                        (is_next && within(at, rail.full) && within(their_at, trim_curve.full))
                            .then(|| {
                                (
                                    rail.curve.point(at),
                                    Track::Side {
                                        piece: number,
                                        side,
                                        at,
                                    },
                                )
                            })
                    })
            })
    }

    /// Where a face only touches a fillet's support, the cut comes up to the rail, and turns away
    /// again there.
    fn pinch(
        &self,
        number: FaceId,
        other: FaceId,
        here: CurvePoint,
        step: f64,
    ) -> Option<(DVec3, Track)> {
        let blend = &self.trimming.blend;
        let (surface, close) = (blend.surface(other), blend.job.close);
        let is_joined = |support: FaceId| {
            blend.is_piece(other)
                || blend
                    .job
                    .smooth_trim_curves(support)
                    .all
                    .iter()
                    .any(|trim_curve| trim_curve.other == other)
        };
        let rails = blend
            .piece(number)
            .sides
            .iter()
            .filter(|side| side.kind == TrimKind::Rail && !is_joined(side.other));
        rails
            .filter(|rail| rail.curve.distance(here.point) < 2.0 * step)
            .find_map(|rail| {
                let slope = |at: f64| {
                    surface
                        .normal(rail.curve.point(at))
                        .dot(rail.curve.sample(at).tangent)
                };
                let [before, after] = [-2.0, 2.0]
                    .map(|steps| rail.curve.nearest(here.point) + steps * step)
                    .map(|at| (at, slope(at)));
                (before.1 * after.1 < -0.01 * TANGENT * TANGENT).then_some(())?;
                let CurvePoint { point, tangent } = rail.curve.sample(root(slope, before, after));
                let way = (point - here.point).normalize_or_zero();
                let is_next =
                    point.distance(here.point) > 3.0 * close && way.dot(here.tangent) > 0.9;
                let touches =
                    Intersection([blend.surface(number), surface]).direction(point) == DVec3::ZERO;
                let curve_point = CurvePoint {
                    point,
                    tangent: -way.reflect(tangent),
                };
                (is_next && touches && surface.distance(point).abs() <= close).then_some((
                    point,
                    Track::Cut {
                        piece: number,
                        other,
                        curve_point,
                    },
                ))
            })
    }

    fn over_own(
        &self,
        number: FaceId,
        other: FaceId,
        exit: Exit,
        point: DVec3,
        heading: DVec3,
    ) -> Attempt<Track> {
        let sides = &self.trimming.blend.piece(number).sides;
        match (
            exit.trim_curve.kind,
            sides
                .iter()
                .position(|side| std::ptr::eq(side, exit.trim_curve)),
        ) {
            (TrimKind::Rail, Some(side)) => Ok(Track::Side {
                piece: number,
                side,
                at: exit.at,
            }),
            (TrimKind::Seam, _) => {
                let into_next = -exit
                    .trim_curve
                    .inward(self.trimming.blend.surface(exit.trim_curve.other), exit.at);
                Ok(self.cut_towards(
                    exit.trim_curve.other,
                    other,
                    point,
                    into_next,
                    heading.normalize(),
                ))
            }
            _ => Err(Reason::NoEnd.at(point)),
        }
    }

    fn over_theirs(
        &self,
        number: FaceId,
        exit: Exit,
        point: DVec3,
        heading: DVec3,
    ) -> Attempt<Track> {
        if matches!(
            exit.trim_curve.kind,
            TrimKind::Open | TrimKind::Tip | TrimKind::Settled
        ) {
            return Err(Reason::NoEnd.at(point));
        }
        let into_next = -exit
            .trim_curve
            .inward(self.trimming.blend.surface(exit.trim_curve.other), exit.at);
        Ok(self.cut_towards(
            number,
            exit.trim_curve.other,
            point,
            into_next,
            heading.normalize(),
        ))
    }

    fn obstacles(&self, number: FaceId, other: FaceId) -> Vec<Obstacle> {
        let blend = &self.trimming.blend;
        let overruns = |piece: FaceId, face: FaceId| {
            let covered = self
                .trimming
                .covered_by(piece)
                .iter()
                .find(|covered| covered.beyond == face && !blend.piece(piece).rests_on(face));
            covered.map(|covered| covered.convex)
        };
        if blend.is_piece(other) {
            let own = self
                .trimming
                .covered_by(number)
                .iter()
                .map(|covered| covered.beyond)
                .filter(|&face| overruns(number, face).is_some());
            return own
                .filter_map(|face| {
                    Some(Obstacle {
                        face,
                        convex: overruns(other, face)?,
                    })
                })
                .collect();
        }
        let Some(convex) = overruns(number, other) else {
            return Vec::new();
        };
        let ribbon = blend.ribbons.iter().find(|ribbon| ribbon.contains(&number));
        let meets = |&face: &FaceId| {
            blend
                .piece(face)
                .taken
                .iter()
                .any(|corner| blend.piece(number).taken.contains(corner))
                && blend.piece(face).sides.iter().any(|side| {
                    side.kind == TrimKind::Rail && blend.piece(number).rests_on(side.other)
                })
                && !ribbon.is_some_and(|ribbon| ribbon.contains(&face))
        };
        blend
            .faces()
            .filter(|&face| overruns(face, other).is_some())
            .filter(meets)
            .map(|face| Obstacle { face, convex })
            .collect()
    }

    fn meets_obstacle(
        &self,
        number: FaceId,
        other: FaceId,
        obstacle: Obstacle,
        path: &impl Fn(f64) -> DVec3,
    ) -> Option<(f64, Track)> {
        let blend = &self.trimming.blend;
        let (surface, close) = (blend.surface(obstacle.face), blend.job.close);
        let height = |share: f64| surface.distance(path(share));
        let (before, after) = (height(0.0), height(1.0));
        (before.abs() > close && before * after <= 0.0).then_some(())?;
        let when = root(height, (0.0, before), (1.0, after));
        let (point, sign) = (path(when), if obstacle.convex { 1.0 } else { -1.0 });
        let hint = if blend.is_piece(obstacle.face) {
            blend
                .piece(obstacle.face)
                .holds(point, close)
                .then_some(())?;
            blend.surface(other).normal(point) * -sign
        } else {
            let mut borders = blend.job.smooth_trim_curves(obstacle.face).all.iter();
            (before * sign < 0.0
                && borders.all(|trim_curve| trim_curve.sight(surface, point).depth >= -close))
            .then_some(())?;
            blend
                .surface(number)
                .normal(point)
                .cross(surface.normal(point))
                * sign
        };
        Some((
            when,
            self.cut_towards(number, obstacle.face, point, hint, hint),
        ))
    }
}
