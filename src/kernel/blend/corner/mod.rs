//! Corners where every sharp edge is blended: a ball, a flat cap, or an elbow round the odd edge.
//! Plain ends and all but slight mitres need nothing here: the walk or a junction finds them.

mod ball;
mod elbow;
mod flat;
mod kink;

use std::collections::BTreeMap;

use glam::DVec3;

use super::chain::Chain;
use super::guide::Guide;
use super::job::{Attempt, Reason};
use super::piece::{Piece, RAILS};
use super::pieces::{Pieces, contacts_of};
use super::roll::Stretch;
use super::station::{Roller, Station};
use super::trim_curve::{TrimCurve, TrimKind, crossing};
use crate::kernel::brep::{FaceId, VertexId};
use crate::kernel::geom::{EdgeCurve, Intersection, Surface};

/// One end of a chain, at a corner.
#[derive(Clone, Copy)]
struct Arm {
    ribbon: usize,
    end: usize,
    convex: bool,
    /// On its left and right as it comes towards the corner.
    faces: [FaceId; 2],
    /// The direction in which it leaves the corner.
    away: DVec3,
}

impl Arm {
    /// The side of its strips that is the left (0) or right (1) coming towards the corner.
    fn side(&self, side: usize) -> usize {
        if self.end == 1 { side } else { 1 - side }
    }
}

impl Pieces<'_> {
    pub fn close_corners(&mut self, chains: &[Chain]) -> Attempt<()> {
        let mut arms_at = BTreeMap::<VertexId, Vec<Arm>>::new();
        for (ribbon, chain) in chains.iter().enumerate() {
            for (end, &corner) in chain.ends().iter().flatten().enumerate() {
                let link = chain.last_link(end);
                let faces = if end == 1 {
                    link.faces
                } else {
                    [link.faces[1], link.faces[0]]
                };
                let away = link.away(end);
                if !((self.job.profile.is_round() || self.junctions.runs_out)
                    && link.fades_at(self.job, end))
                {
                    arms_at.entry(corner).or_default().push(Arm {
                        ribbon,
                        end,
                        convex: chain.convex,
                        faces,
                        away,
                    });
                }
            }
        }
        for (corner, arms) in arms_at {
            let place = self.job.brep.place(corner);
            if let [first, second] = arms[..]
                && self.join_at_kink([first, second], place).is_some()
            {
                continue;
            }
            let is_full = arms.len() >= 3 && arms.len() == self.job.sharp_spokes(corner);
            let is_junction = self.junctions.corners.contains(&corner);
            match if is_full {
                self.cap(&arms, place)
            } else {
                Ok(false)
            } {
                Ok(false) if is_junction => drop(self.settle_junction(chains, corner)),
                Err(Reason::Corner) if is_junction && !self.job.profile.is_round() => {
                    self.faceted_corner(&arms, place)
                        .map_err(|reason| reason.at(place))?;
                }
                outcome => drop(outcome.map_err(|reason| reason.at(place))?),
            }
        }
        Ok(())
    }

    /// Tells whether the corner has a cap.
    fn cap(&mut self, arms: &[Arm], place: DVec3) -> Result<bool, Reason> {
        let arms = self.in_order(arms, place)?;
        let odd = (0..3).find(|&i| {
            arms.len() == 3
                && arms
                    .iter()
                    .filter(|arm| arm.convex == arms[i].convex)
                    .count()
                    == 1
        });
        match odd {
            Some(i) => self
                .elbow([i, i + 1, i + 2].map(|k| arms[k % 3]), place)
                .map(|()| true),
            None if arms.iter().any(|arm| arm.convex != arms[0].convex) => Err(Reason::Corner),
            None if self.job.profile.is_round() => self.ball_corner(&arms, place).map(|()| true),
            None => self.flat_corner(&arms, place),
        }
    }

    /// So that each arm's right face is, or is tangent to, the left face of the next.
    fn in_order(&self, arms: &[Arm], place: DVec3) -> Result<Vec<Arm>, Reason> {
        let mut arms = arms.to_vec();
        let normal = |face: FaceId| self.surface(face).normal(place);
        for i in 1..arms.len() {
            let face = arms[i - 1].faces[1];
            let next = (i..arms.len()).find(|&j| arms[j].faces[0] == face);
            let next = next.or_else(|| {
                (i..arms.len()).find(|&j| normal(arms[j].faces[0]).distance(normal(face)) < 0.01)
            });
            arms.swap(i, next.ok_or(Reason::Corner)?);
        }
        Ok(arms)
    }

    /// Cuts an arm's ribbon off at the contacts, left and right of the arm, that `contacts` gives
    /// for one of its strips. Returns that strip and the new side as `neighbour` sees it.
    fn cut_arm(
        &mut self,
        arm: Arm,
        neighbour: FaceId,
        contacts: impl Fn(&Piece) -> [DVec3; 2],
        link: impl Fn(&Surface, DVec3, DVec3) -> EdgeCurve,
    ) -> Result<TrimCurve, Reason> {
        let close = self.job.close;
        for strip in self.inward_from(arm.ribbon, arm.end) {
            let found = contacts(self.piece(strip));
            if let Some(curve) = self.piece_mut(strip).cut_off(
                arm.end,
                [0, 1].map(|side| found[arm.side(side)]),
                neighbour,
                close,
                &link,
            ) {
                self.drop_beyond(arm.ribbon, arm.end, strip);
                return Ok(TrimCurve::new(curve, TrimKind::Seam, strip));
            }
        }
        Err(Reason::TooShort)
    }

    fn cut_arm_at_ball(
        &mut self,
        arm: Arm,
        neighbour: FaceId,
        center: DVec3,
    ) -> Result<TrimCurve, Reason> {
        let job = self.job;
        let contacts =
            |strip: &Piece| [0, 1].map(|side| contacts_of(job, strip, center)[arm.side(side)]);
        self.cut_arm(arm, neighbour, contacts, |_, a, b| {
            EdgeCurve::arc(center, a, b)
        })
    }

    fn add_cap(&mut self, surface: Surface, arm: Arm) -> FaceId {
        let like = self.piece(self.ribbons[arm.ribbon][0]);
        self.add(Piece {
            surface,
            sides: Vec::new(),
            probes: Vec::new(),
            ..like.clone()
        })
    }

    /// Gives a cap its sides, each after the one that ends where it starts.
    fn enclose(&mut self, cap: FaceId, mut sides: Vec<TrimCurve>) {
        for i in 1..sides.len() {
            let gap = |j: &usize| sides[*j].curve.start().distance(sides[i - 1].curve.end());
            let next = (i..sides.len())
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
                .unwrap_or(i);
            sides.swap(i, next);
        }
        self.piece_mut(cap).sides = sides;
    }

    /// The strip of a ball that rolls on two faces from one end of `path` to the other.
    fn bridge(
        &mut self,
        path: EdgeCurve,
        supports: [FaceId; 2],
        convex: bool,
    ) -> Result<FaceId, Reason> {
        let roller = Roller::new(self.job, Guide::new([path.clone()], false), convex);
        let faces = supports.map(|face| self.surface(face));
        let station = |i: u32| {
            let s = path.span() * f64::from(i) / 12.0;
            roller.solve(
                &Station {
                    s,
                    center: path.point(s),
                    contacts: [DVec3::ZERO; 2],
                },
                1.0,
                faces,
            )
        };
        let stations = (0..=12)
            .map(station)
            .collect::<Option<_>>()
            .ok_or(Reason::NoFit)?;
        let strip = roller
            .strip(&Stretch { supports, stations }, faces)
            .ok_or(Reason::NoFit)?;
        Ok(self.add(Piece {
            probes: Vec::new(),
            ..strip
        }))
    }

    /// Where the right rail of one arm crosses the left rail of the next: the point, and the two
    /// strips.
    fn rails_cross(
        &self,
        first: Arm,
        second: Arm,
        place: DVec3,
    ) -> Result<(DVec3, [FaceId; 2]), Reason> {
        self.rails_meet(first, second, place, |[own, next]| own == next)
    }

    /// The same for rails on any two faces that `may_meet` allows.
    fn rails_meet(
        &self,
        first: Arm,
        second: Arm,
        place: DVec3,
        may_meet: impl Fn([FaceId; 2]) -> bool,
    ) -> Result<(DVec3, [FaceId; 2]), Reason> {
        let mut found = Vec::new();
        for a in self.inward_from(first.ribbon, first.end) {
            for b in self.inward_from(second.ribbon, second.end) {
                let rails = [
                    &self.piece(a).sides[RAILS[first.side(1)]],
                    &self.piece(b).sides[RAILS[second.side(0)]],
                ];
                let within = |at: &[f64; 2]| {
                    (0..2).all(|i| {
                        (rails[i].full[0] - self.job.close..=rails[i].full[1] + self.job.close)
                            .contains(&at[i])
                    })
                };
                let start = place + (first.away + second.away) * (0.01 * self.piece(a).width);
                let at = may_meet(rails.map(|rail| rail.other))
                    .then(|| crossing(&rails[0].curve, &rails[1].curve, start, self.job.close));
                found.extend(
                    at.flatten()
                        .filter(within)
                        .map(|at| (rails[0].curve.point(at[0]), [a, b])),
                );
            }
        }
        found
            .into_iter()
            .min_by(|a, b| a.0.distance(place).total_cmp(&b.0.distance(place)))
            .ok_or(Reason::TooShort)
    }

    fn cut_arm_by_plane(
        &mut self,
        arm: Arm,
        cap: FaceId,
        contacts: [DVec3; 2],
    ) -> Result<TrimCurve, Reason> {
        let (plane, slack) = (self.surface(cap).clone(), self.job.brep.slack());
        self.cut_arm(
            arm,
            cap,
            |_| contacts,
            |surface, a, b| Intersection([surface, &plane]).between(a, b, slack),
        )
    }
}
