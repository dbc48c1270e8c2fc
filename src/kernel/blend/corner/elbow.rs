//! Where three blends of both convexities meet: two run round the odd one.

use glam::DVec3;

use super::Arm;
use crate::kernel::blend::job::Reason;
use crate::kernel::blend::piece::RAILS;
use crate::kernel::blend::pieces::Pieces;
use crate::kernel::blend::trim_curve::{TrimCurve, TrimKind};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::solve::{onto_both, root};
use crate::kernel::geom::{CurvePoint, EdgeCurve, Intersection, Surface};

impl Pieces<'_> {
    /// The two arms of one convexity run round the blend of the odd one, on the face that they
    /// share.
    pub(super) fn elbow(
        &mut self,
        [odd, first, second]: [Arm; 3],
        place: DVec3,
    ) -> Result<(), Reason> {
        let (near, [odd_strip, first_strip]) = self.rails_cross(odd, first, place)?;
        let (far, [second_strip, other_strip]) = self.rails_cross(second, odd, place)?;
        let floor_rails = [(first_strip, first.side(1)), (second_strip, second.side(0))]
            .map(|(strip, side)| self.piece(strip).sides[RAILS[side]].clone());
        let floor = floor_rails[0].other;
        if odd_strip != other_strip || floor != floor_rails[1].other {
            return Err(Reason::Corner);
        }
        if !self.job.profile.is_round() {
            return self.flat_elbow([odd, first, second], [near, far], floor_rails, odd_strip);
        }
        let height = self.job.profile.size() * if first.convex { -1.0 } else { 1.0 };
        let curve_point = |contact: DVec3, towards: DVec3| {
            let normal = self.surface(odd_strip).normal(contact);
            let point = contact + normal * height;
            let along = normal.cross(self.surface(floor).normal(point)).normalize();
            CurvePoint {
                point,
                tangent: along * along.dot(towards).signum(),
            }
        };
        let ends = [
            curve_point(near, -first.away),
            curve_point(far, second.away),
        ];
        let elbow = self.bridge(
            EdgeCurve::through(&ends, false, 0.0),
            [odd_strip, floor],
            first.convex,
        )?;
        for (end, arm) in [first, second].into_iter().enumerate() {
            let strip = self.cut_arm_at_ball(arm, elbow, ends[end].point)?.other;
            self.join(elbow, end, strip);
        }
        self.piece_mut(elbow).sides[RAILS[0]].kind = TrimKind::Seam;
        let seam = self.piece(elbow).sides[RAILS[0]].curve.clone();
        let link = |_: &Surface, a: DVec3, _: DVec3| {
            if a.distance(seam.start()) < a.distance(seam.end()) {
                seam.clone()
            } else {
                seam.reversed()
            }
        };
        self.cut_arm(odd, elbow, |_| [far, near], link).map(drop)
    }

    /// For chamfers the elbow is a flat face from the `tops`, on the odd chamfer, down to the
    /// floor.
    fn flat_elbow(
        &mut self,
        [odd, first, second]: [Arm; 3],
        tops: [DVec3; 2],
        floor_rails: [TrimCurve; 2],
        odd_strip: FaceId,
    ) -> Result<(), Reason> {
        let (floor, size) = (floor_rails[0].other, self.job.profile.size());
        let [wall, ground] = [odd_strip, floor].map(|face| self.surface(face).clone());
        let base = onto_both(&wall, &ground, tops[0].midpoint(tops[1])).ok_or(Reason::Corner)?;
        let outward = wall
            .normal(base)
            .reject_from(ground.normal(base))
            .normalize()
            * if first.convex { -size } else { size };
        let foot = ground.nearest(base + outward);
        let plane = Surface::plane(foot, (tops[0] - foot).cross(tops[1] - foot))
            .facing(foot, wall.normal(base) + ground.normal(base));
        let meet = |rail: &TrimCurve| {
            let (at, height) = (rail.curve.nearest(foot), |at: f64| {
                plane.distance(rail.curve.point(at))
            });
            rail.curve.point(root(
                height,
                (at - size, height(at - size)),
                (at + size, height(at + size)),
            ))
        };
        let feet = [meet(&floor_rails[0]), meet(&floor_rails[1])];
        let rail = TrimCurve::new(
            Intersection([&plane, &ground]).between(feet[0], feet[1], self.job.brep.slack()),
            TrimKind::Rail,
            floor,
        );
        let cap = self.add_cap(plane, first);
        let sides = vec![
            rail,
            self.cut_arm_by_plane(first, cap, [tops[0], feet[0]])?,
            self.cut_arm_by_plane(second, cap, [feet[1], tops[1]])?,
            self.cut_arm_by_plane(odd, cap, [tops[1], tops[0]])?,
        ];
        self.enclose(cap, sides);
        Ok(())
    }
}
