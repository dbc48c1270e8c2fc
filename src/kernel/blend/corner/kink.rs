//! Where one blend nearly continues another. Their surfaces cross too flatly for the walk to find
//! the mitre, or curve and cross again close by. So the mitre is laid between the two points in
//! which their rails meet.

use glam::DVec3;

use super::Arm;
use crate::kernel::blend::pieces::Pieces;
use crate::kernel::brep::FaceId;
use crate::kernel::geom::{Intersection, Surface, SurfaceKind};

/// Up to this kink, of about 3 degrees, the mitre is taken to be flat. That leaves a step of a few
/// ten-thousandths of the blend's size at most.
const SLIGHT: f64 = 0.05;
/// Up to this one, of about 30 degrees, curved strips may cross again within their overruns.
const MODERATE: f64 = 0.5;

impl Pieces<'_> {
    fn kink(&self, [first, second]: [Arm; 2], place: DVec3) -> f64 {
        let crease = |side: usize| {
            let faces = [first.faces[side], second.faces[1 - side]];
            let [own, next] = faces.map(|face| self.surface(face).normal(place));
            own.distance(next)
        };
        let turn = (first.away + second.away).length();
        turn.max(crease(0)).max(crease(1))
    }

    /// `None` if the corner is left to the walk.
    pub(super) fn join_at_kink(&mut self, [first, second]: [Arm; 2], place: DVec3) -> Option<()> {
        let is_freeform = |&face: &FaceId| self.surface(face).kind() == SurfaceKind::Freeform;
        let widest = match first.faces.iter().chain(&second.faces).any(is_freeform) {
            true => MODERATE,
            false => SLIGHT,
        };
        let kink = self.kink([first, second], place);
        (first.convex == second.convex && kink < widest).then_some(())?;
        let (right, [own, next]) = self.rails_meet(first, second, place, |_| true).ok()?;
        let (left, strips) = self.rails_meet(second, first, place, |_| true).ok()?;
        (strips == [next, own]).then_some(())?;

        let across = (second.away - first.away).reject_from(right - left);
        let cutter = match kink < SLIGHT {
            true => Surface::plane(left, across.try_normalize()?),
            false => self.surface(next).clone(),
        };
        let slack = self.job.brep.slack();
        let mitre = |surface: &Surface, a, b| Intersection([surface, &cutter]).between(a, b, slack);
        let seam = self.cut_arm(first, next, |_| [left, right], mitre).ok()?;
        self.cut_arm(second, own, |_| [right, left], |_, _, _| seam.curve.clone())
            .ok()
            .map(drop)
    }
}
