//! Where fillets of one convexity meet: what the ball can reach.

use glam::DVec3;

use super::Arm;
use crate::kernel::blend::job::Reason;
use crate::kernel::blend::piece::ENDS;
use crate::kernel::blend::pieces::Pieces;
use crate::kernel::brep::FaceId;
use crate::kernel::geom::fan::all_triples;
use crate::kernel::geom::solve::settle;
use crate::kernel::geom::tolerance::TANGENT;
use crate::kernel::geom::{EdgeCurve, Surface};

impl Pieces<'_> {
    /// What the ball can reach: a sphere wherever it touches three or more faces, and a strip
    /// between two such places.
    pub(super) fn ball_corner(&mut self, arms: &[Arm], place: DVec3) -> Result<(), Reason> {
        let mut faces: Vec<FaceId> = arms.iter().flat_map(|arm| arm.faces).collect();
        faces.dedup();
        faces.truncate(faces.len() - usize::from(faces[0] == faces[faces.len() - 1]));
        let convex = arms[0].convex;
        let radius = self.job.profile.size_at(arms[0].end as f64, false);
        let balls = self.resting_places(&faces, place, if convex { -radius } else { radius }, arms);
        let caps: Vec<FaceId> = balls
            .iter()
            .map(|ball| {
                self.add_cap(
                    Surface {
                        flipped: !convex,
                        ..Surface::sphere(ball.0, radius)
                    },
                    arms[0],
                )
            })
            .collect();
        let mut sides = vec![Vec::new(); balls.len()];
        for &arm in arms {
            let touched = |ball: &usize| {
                balls.len() == 1 || arm.faces.iter().all(|face| balls[*ball].1.contains(face))
            };
            let ball = (0..balls.len()).find(touched).ok_or(Reason::NoFit)?;
            sides[ball].push(self.cut_arm_at_ball(arm, caps[ball], balls[ball].0)?);
        }
        for (a, b) in (0..balls.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let shared: Vec<FaceId> = balls[a]
                .1
                .iter()
                .copied()
                .filter(|face| balls[b].1.contains(face))
                .collect();
            let [p, q] = shared[..] else { continue };
            let (from, to) = (balls[a].0, balls[b].0);
            let turn = self
                .surface(p)
                .normal(from)
                .cross(self.surface(q).normal(from))
                .dot(to - from);
            let bridge = self.bridge(
                EdgeCurve::line(from, to),
                if (turn > 0.0) == convex {
                    [p, q]
                } else {
                    [q, p]
                },
                convex,
            )?;
            for (end, ball) in [a, b].into_iter().enumerate() {
                self.join(bridge, end, caps[ball]);
                sides[ball].push(self.piece(bridge).sides[ENDS[end]].reversed(bridge));
            }
        }
        caps.into_iter()
            .zip(sides)
            .for_each(|(cap, sides)| self.enclose(cap, sides));
        Ok(())
    }

    /// The centres near `place` of balls that lie `height` above three or more of `faces` and are
    /// clear of the rest, each with the faces that it touches.
    fn resting_places(
        &self,
        faces: &[FaceId],
        place: DVec3,
        height: f64,
        arms: &[Arm],
    ) -> Vec<(DVec3, Vec<FaceId>)> {
        let (count, close) = (faces.len(), self.job.close);
        let lifted = |face: FaceId, p: DVec3| self.surface(face).probe(p).lifted(height);
        let mut balls: Vec<(DVec3, Vec<FaceId>)> = Vec::new();
        for triple in all_triples(count) {
            let triple = triple.map(|i| faces[i]);
            let known = balls
                .iter()
                .any(|ball| triple.iter().all(|face| ball.1.contains(face)));
            let are_apart = |center: &DVec3| {
                let normals = triple.map(|face| self.surface(face).normal(*center));
                (0..3).all(|i| normals[i].distance(normals[(i + 1) % 3]) > TANGENT)
            };
            let within = |face: FaceId, center: DVec3| {
                let contact = self.surface(face).nearest(center);
                let borders = self
                    .job
                    .smooth_trim_curves(face)
                    .all
                    .iter()
                    .filter(|trim_curve| faces.contains(&trim_curve.other));
                borders
                    .into_iter()
                    .all(|trim_curve| trim_curve.sight(self.surface(face), contact).depth >= -close)
            };
            // Of faces that continue one another only one counts: the one that the ball really
            // touches.
            let has_smooth = count > arms.len();
            let fits = |&center: &DVec3| {
                let clear = |&face: &FaceId| {
                    lifted(face, center).distance * height.signum() >= -close
                        || (has_smooth && !within(face, center))
                };
                faces.iter().all(clear)
                    && (!has_smooth || triple.into_iter().all(|face| within(face, center)))
            };
            // Where a face ends in a cusp, the ball is found only from along one of its edges.
            let inside = place
                + faces
                    .iter()
                    .map(|&face| self.surface(face).normal(place))
                    .sum::<DVec3>()
                    .normalize_or_zero()
                    * height;
            let starts = [place]
                .into_iter()
                .chain(arms.iter().map(|arm| inside + arm.away * height.abs()));
            let centers = starts
                .filter(|_| !known)
                .filter_map(|start| settle(start, |p| triple.map(|face| lifted(face, p))));
            if let Some(center) = centers.filter(are_apart).find(fits) {
                let touched = faces
                    .iter()
                    .copied()
                    .filter(|&face| lifted(face, center).distance.abs() <= close);
                balls.push((center, touched.collect()));
            }
        }
        balls
    }
}
