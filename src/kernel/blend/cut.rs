//! One leg of the walk along the curve in which a piece crosses another face, up to the first border of either.

use glam::DVec3;

use super::job::{Attempt, Reason};
use super::trim_curve::{Exit, TrimCurve, TrimKind, Watch, crossing};
use super::walk::{Leg, Track, Walker};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::solve::root;
use crate::kernel::geom::{CurvePoint, Intersection, Trace};

/// A face that no fence announces: one that two mitred blends both overrun, or the other one of those blends.
#[derive(Clone, Copy)]
struct Obstacle {
    face: FaceId,
    /// Whether the overrun edge is convex.
    convex: bool,
}

impl Walker<'_, '_> {
    pub fn along_cut(&self, number: FaceId, other: FaceId, start: CurvePoint) -> Attempt<Leg> {
        let sheet = &self.yard.sheet;
        let (piece, close, slack) = (sheet.piece(number), sheet.job.close, sheet.job.brep.slack());
        if !sheet.surface(other).can_be_meshed() {
            return Err(Reason::Faceted.at(start.point));
        }
        let meeting = Intersection([&piece.surface, sheet.surface(other)]);
        let own = Watch::new(&piece.surface, &piece.sides, &piece.taken, close);
        // The way back to a support is over the piece's own rail, which the cut crosses at a clear angle.
        let theirs = self
            .yard
            .fences(other)
            .all
            .iter()
            .filter(|fence| !piece.rests_on(fence.other) && fence.other != number);
        let theirs = Watch::new(sheet.surface(other), theirs, &piece.taken, close);
        let obstacles = self.obstacles(number, other);
        let mut knots = vec![start];
        let finish = |mut knots: Vec<CurvePoint>, end: DVec3, next: Option<Track>| {
            let keep = knots
                .iter()
                .rposition(|knot| knot.point.distance(end) > 0.02 * piece.width)
                .map_or(1, |last| last + 1);
            knots.truncate(keep);
            knots.push(CurvePoint {
                point: end,
                tangent: meeting.direction(end),
            });
            knots[0].tangent = meeting.direction(start.point);
            let is_dot = knots.len() == 2 && end.distance(start.point) <= close;
            Leg {
                trace: if is_dot {
                    Trace::line(start.point, end)
                } else {
                    meeting.through(knots, next.is_none(), slack)
                },
                next,
            }
        };
        for count in 0..20_000 {
            let here = knots[knots.len() - 1];
            let step = own
                .clearance(here.point)
                .min(theirs.clearance(here.point))
                .max(0.12 * piece.width)
                .min(piece.width * (0.25 + 0.05 * f64::from(count)));
            if let Some((point, track)) = self
                .mitre_top(number, other, here, step)
                .or_else(|| self.pinch(number, other, here, step))
            {
                return Ok(finish(knots, point, Some(track)));
            }
            let next = meeting
                .advance(here, step)
                .ok_or(Reason::NoEnd.at(here.point))?;
            let chord = next.point - here.point;
            let path = |share: f64| match share {
                0.0 => here.point,
                1.0 => next.point,
                _ => meeting
                    .project(here.point + chord * share)
                    .map_or(here.point + chord * share, |knot| knot.point),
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
                    self.yard
                        .fences(exit.fence.other)
                        .all
                        .iter()
                        .filter(|fence| {
                            obstacles
                                .iter()
                                .any(|obstacle| obstacle.face == fence.other)
                        })
                };
                matches!(exit.fence.kind, TrimKind::Edge(_))
                    && beyond().any(|fence| {
                        self.covers(fence, exit.fence.other, path(exit.when), &piece.taken)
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
                return Ok(finish(knots, path(when), Some(track?)));
            }
            let to_start = start.point - here.point;
            if count > 3
                && (0.0..=chord.length_squared()).contains(&to_start.dot(chord))
                && to_start.reject_from(chord).length() < 0.1 * chord.length()
            {
                return Ok(finish(knots, start.point, None));
            }
            knots.push(next);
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
        let sheet = &self.yard.sheet;
        let theirs = &self.yard.fences(other).all;
        let touches = |fence: &TrimCurve| {
            fence.kind == TrimKind::Rail
                || matches!(fence.kind, TrimKind::Edge(edge) if !sheet.job.is_sharp(edge))
        };
        let close = sheet.job.close;
        sheet
            .piece(number)
            .sides
            .iter()
            .enumerate()
            .filter(|(_, rail)| rail.kind == TrimKind::Rail)
            .find_map(|(side, rail)| {
                (rail.trace.distance(here.point) < 2.0 * step).then_some(())?;
                theirs
                    .iter()
                    .filter(|fence| fence.other == rail.other && touches(fence))
                    .find_map(|fence| {
                        let [at, their_at] =
                            crossing(&rail.trace, &fence.trace, here.point, close)?;
                        let within =
                            |at: f64, [lo, hi]: [f64; 2]| (lo - close..=hi + close).contains(&at);
                        let ahead = rail.trace.point(at) - here.point;
                        let is_next = (close..2.0 * step).contains(&ahead.length())
                            && ahead.normalize().dot(here.tangent) > 0.9;
                        (is_next && within(at, rail.full) && within(their_at, fence.full)).then(
                            || {
                                (
                                    rail.trace.point(at),
                                    Track::Side {
                                        piece: number,
                                        side,
                                        at,
                                    },
                                )
                            },
                        )
                    })
            })
    }

    /// Where a face only touches a fillet's support, the cut comes up to the rail, and turns away again there.
    fn pinch(
        &self,
        number: FaceId,
        other: FaceId,
        here: CurvePoint,
        step: f64,
    ) -> Option<(DVec3, Track)> {
        let sheet = &self.yard.sheet;
        let (surface, close) = (sheet.surface(other), sheet.job.close);
        let is_joined = |support: FaceId| {
            sheet.is_piece(other)
                || sheet
                    .job
                    .smooth_fences(support)
                    .all
                    .iter()
                    .any(|fence| fence.other == other)
        };
        let rails = sheet
            .piece(number)
            .sides
            .iter()
            .filter(|side| side.kind == TrimKind::Rail && !is_joined(side.other));
        rails
            .filter(|rail| rail.trace.distance(here.point) < 2.0 * step)
            .find_map(|rail| {
                let slope = |at: f64| {
                    surface
                        .normal(rail.trace.point(at))
                        .dot(rail.trace.knot(at).tangent)
                };
                let [before, after] = [-2.0, 2.0]
                    .map(|steps| rail.trace.nearest(here.point) + steps * step)
                    .map(|at| (at, slope(at)));
                (before.1 * after.1 < -1e-10).then_some(())?;
                let CurvePoint { point, tangent } = rail.trace.knot(root(slope, before, after));
                let way = (point - here.point).normalize_or_zero();
                let is_next =
                    point.distance(here.point) > 3.0 * close && way.dot(here.tangent) > 0.9;
                let touches =
                    Intersection([sheet.surface(number), surface]).direction(point) == DVec3::ZERO;
                let knot = CurvePoint {
                    point,
                    tangent: -way.reflect(tangent),
                };
                (is_next && touches && surface.distance(point).abs() <= close).then_some((
                    point,
                    Track::Cut {
                        piece: number,
                        other,
                        knot,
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
        let sides = &self.yard.sheet.piece(number).sides;
        match (
            exit.fence.kind,
            sides.iter().position(|side| std::ptr::eq(side, exit.fence)),
        ) {
            (TrimKind::Rail, Some(side)) => Ok(Track::Side {
                piece: number,
                side,
                at: exit.at,
            }),
            (TrimKind::Seam, _) => {
                let into_next = -exit
                    .fence
                    .inward(self.yard.sheet.surface(exit.fence.other), exit.at);
                Ok(self.cut_towards(
                    exit.fence.other,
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
            exit.fence.kind,
            TrimKind::Open | TrimKind::Tip | TrimKind::Settled
        ) {
            return Err(Reason::NoEnd.at(point));
        }
        let into_next = -exit
            .fence
            .inward(self.yard.sheet.surface(exit.fence.other), exit.at);
        Ok(self.cut_towards(
            number,
            exit.fence.other,
            point,
            into_next,
            heading.normalize(),
        ))
    }

    fn obstacles(&self, number: FaceId, other: FaceId) -> Vec<Obstacle> {
        let sheet = &self.yard.sheet;
        let overruns = |piece: FaceId, face: FaceId| {
            let covered = self
                .yard
                .covered_by(piece)
                .iter()
                .find(|covered| covered.beyond == face && !sheet.piece(piece).rests_on(face));
            covered.map(|covered| covered.convex)
        };
        if sheet.is_piece(other) {
            let own = self
                .yard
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
        let ribbon = sheet.ribbons.iter().find(|ribbon| ribbon.contains(&number));
        let meets = |&face: &FaceId| {
            sheet
                .piece(face)
                .taken
                .iter()
                .any(|corner| sheet.piece(number).taken.contains(corner))
                && sheet.piece(face).sides.iter().any(|side| {
                    side.kind == TrimKind::Rail && sheet.piece(number).rests_on(side.other)
                })
                && !ribbon.is_some_and(|ribbon| ribbon.contains(&face))
        };
        sheet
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
        let sheet = &self.yard.sheet;
        let (surface, close) = (sheet.surface(obstacle.face), sheet.job.close);
        let height = |share: f64| surface.distance(path(share));
        let (before, after) = (height(0.0), height(1.0));
        (before.abs() > close && before * after <= 0.0).then_some(())?;
        let when = root(height, (0.0, before), (1.0, after));
        let (point, sign) = (path(when), if obstacle.convex { 1.0 } else { -1.0 });
        let hint = if sheet.is_piece(obstacle.face) {
            sheet
                .piece(obstacle.face)
                .holds(point, close)
                .then_some(())?;
            sheet.surface(other).normal(point) * -sign
        } else {
            let mut borders = sheet.job.smooth_fences(obstacle.face).all.iter();
            (before * sign < 0.0
                && borders.all(|fence| fence.sight(surface, point).depth >= -close))
            .then_some(())?;
            sheet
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
