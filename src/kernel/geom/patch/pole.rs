//! A side of a patch that has shrunk to a point, as at the tip of a turned outline or a loft.
//!
//! There one derivative vanishes and every value of one parameter names the same point, so a
//! search in both parameters at once is singular. The *meridians*, the curves that leave the pole,
//! are each regular, though. So the search is nested: the nearest point of one meridian, inside a
//! search for the meridian whose normal plane holds the target.
//!
//! ```text
//!        \ | /     past a pointed pole, meridians go on straight
//!         \|/
//!          *  radius 0
//!         /|\
//!        / | \     angle: which meridian
//!       /  |  \    radius: how far along it
//! ```

use glam::{DVec2, DVec3};

use super::{Foot, Patch};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::solve::{Newton, root};
use crate::kernel::geom::tolerance::{
    COINCIDENT, GRAZING, NEGLIGIBLE, ROUNDING, SLOPE_STEP, SPECK,
};

pub(super) struct Pole {
    /// The parameter that leads away from the pole.
    pub axis: usize,
    /// Whether that parameter is 0 or 1 here.
    pub side: usize,
    pub point: DVec3,
    /// The angles of some meridians all round, each with the unit vector along which it leaves.
    pub meridians: Vec<(f64, DVec3)>,
    /// The sides of the patch's cells, and its size in space.
    cell: DVec2,
    size: f64,
}

/// A place on a meridian, with its first and second derivatives by the radius.
struct Station {
    point: DVec3,
    outward: DVec3,
    bend: DVec3,
    /// The unit tangent square to the meridian, toward greater angles.
    sideways: DVec3,
}

/// What becomes of a pole on an offset of its patch.
#[derive(Clone, Copy)]
pub(super) struct Tip {
    /// Where the offset meridians come together: before a pointed pole, or past it.
    pub radius: f64,
    pub point: DVec3,
    /// By how much they miss each other. They meet only if the pole is smooth or a round cone.
    pub spread: f64,
}

/// The poles of a patch of about this `size`.
pub(super) fn poles_of(patch: &impl Patch, cell: DVec2, size: f64) -> Vec<Pole> {
    let mut poles = Vec::new();
    for (axis, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let mut pole = Pole {
            axis,
            side,
            point: DVec3::ZERO,
            meridians: Vec::new(),
            cell,
            size,
        };
        pole.point = patch.at(pole.uv(0.0, 0.0));
        let stays =
            |angle: f64| patch.at(pole.uv(angle, 0.0)).distance(pole.point) <= COINCIDENT * size;
        if patch.closed()[axis] || ![0.41, 0.17, 0.63, 0.89, 1.0].into_iter().all(stays) {
            continue;
        }
        let count = cell[1 - axis].recip().round() as usize;
        let meridian = |i: usize| {
            let angle = (i as f64 + 0.5) / count as f64;
            (
                angle,
                pole.station(patch, angle, 0.0).outward.normalize_or_zero(),
            )
        };
        pole.meridians = (0..count).map(meridian).collect();
        poles.push(pole);
    }
    poles
}

impl Pole {
    /// The value of the parameter `axis` at a radius, and equally the radius at a value of it.
    pub fn parameter(&self, radius: f64) -> f64 {
        if self.side == 0 { radius } else { 1.0 - radius }
    }

    pub fn radius(&self, uv: DVec2) -> f64 {
        self.parameter(uv[self.axis])
    }

    pub fn uv(&self, angle: f64, radius: f64) -> DVec2 {
        let mut uv = DVec2::splat(angle);
        uv[self.axis] = self.parameter(radius);
        uv
    }

    /// 1 if angles grow counter-clockwise round the pole, seen from outside, else -1.
    pub fn sense(&self) -> f64 {
        if self.axis == self.side { 1.0 } else { -1.0 }
    }

    fn station(&self, patch: &impl Patch, angle: f64, radius: f64) -> Station {
        // Derivatives are read no nearer than their own stencil, which must not reach past the
        // pole.
        let stencil = self.cell * SPECK;
        let read_at = radius.max(stencil[self.axis]);
        let here = patch.derivatives(self.uv(angle, read_at), stencil);
        let sign = if self.side == 0 { 1.0 } else { -1.0 };
        let (mut point, mut outward) = (here.point, here.first[self.axis] * sign);
        let mut bend = here.second[self.axis];
        if radius < read_at {
            let at_pole = outward - bend * read_at;
            // A meridian that sets off from rest shows its direction only once it moves.
            let sets_off_moving = at_pole.dot(outward) > 0.5 * outward.length_squared();
            let leaving = if sets_off_moving { at_pole } else { outward };
            let share = (radius / read_at).max(0.0);
            outward = leaving.lerp(outward, share);
            point = self.point + (leaving + outward) * (radius / 2.0);
            bend = DVec3::ZERO;
        }
        let sideways = here.first[1 - self.axis].reject_from(outward);
        Station {
            point,
            outward,
            bend,
            sideways: sideways.normalize_or_zero(),
        }
    }

    pub fn foot_at(&self, patch: &impl Patch, angle: f64, radius: f64) -> Foot {
        let station = self.station(patch, angle, radius);
        Foot {
            uv: self.uv(angle, radius),
            point: station.point,
            normal: station.outward.cross(station.sideways).normalize_or_zero() * self.sense(),
        }
    }

    /// The radius at which a meridian comes nearest to `p`.
    fn nearest_on_meridian(&self, patch: &impl Patch, angle: f64, start: f64, p: DVec3) -> f64 {
        let step = |radius: f64| {
            let here = self.station(patch, angle, radius);
            let (offset, speed) = (p - here.point, here.outward.length_squared());
            let rate = (speed - offset.dot(here.bend)).max(0.05 * speed);
            let farthest = (radius.max(0.0) + self.cell[self.axis]).min(1.0);
            Some((offset.dot(here.outward) / rate).min(farthest - radius))
        };
        Newton::within(NEGLIGIBLE).at_most(12).solve(start, step).at
    }

    /// The point nearest to `p`, which is known to lie near the pole, at an angle within `limits`.
    pub fn nearest(&self, patch: &impl Patch, p: DVec3, [least, most]: [f64; 2]) -> Foot {
        let lead = |way: DVec3| way.dot(p - self.point);
        let toward = self
            .meridians
            .iter()
            .max_by(|a, b| lead(a.1).total_cmp(&lead(b.1)));
        let mut angle = toward.map_or(0.5, |meridian| meridian.0);

        // How far `p` lies beside a meridian; zero once that is lost in the error of `sideways`.
        let mut radius = 0.0;
        let mut beside = |angle: f64| {
            radius = self.nearest_on_meridian(patch, angle, radius, p);
            let here = self.station(patch, angle, radius);
            let offset = p - here.point;
            let miss = offset.dot(here.sideways);
            let noise = COINCIDENT * offset.length() + ROUNDING * self.size;
            if miss.abs() > noise { miss } else { 0.0 }
        };

        // Turn toward `p`, a cell at a time, until it lies on the other side.
        let mut miss = beside(angle);
        for _ in 0..2 * self.meridians.len() {
            let next = (angle + self.cell[1 - self.axis].copysign(miss)).clamp(least, most);
            if miss == 0.0 || next == angle {
                break;
            }
            let next_miss = beside(next);
            if miss * next_miss < 0.0 {
                angle = root(&mut beside, (angle, miss), (next, next_miss));
                break;
            }
            (angle, miss) = (next, next_miss);
        }
        self.foot_at(patch, angle, radius)
    }

    /// The tip of the surface that lies `offset` outside the patch.
    pub fn tip(&self, patch: &impl Patch, offset: f64) -> Tip {
        let ring = |radius: f64| -> Vec<DVec3> {
            let lifted = |&(angle, _): &(f64, DVec3)| {
                let foot = self.foot_at(patch, angle, radius);
                foot.point + foot.normal * offset
            };
            self.meridians.iter().map(lifted).collect()
        };
        let tip_at = |radius: f64| {
            let points = ring(radius);
            Tip {
                radius,
                point: points.iter().sum::<DVec3>() / points.len() as f64,
                spread: Bounds::of(points).size().length(),
            }
        };
        let smooth = tip_at(0.0);
        if smooth.spread <= GRAZING * offset.abs() + COINCIDENT * self.size {
            return smooth;
        }
        // The offset of a ring round a pointed pole runs backward on one side of the tip.
        let ways: Vec<DVec3> = self
            .meridians
            .windows(2)
            .map(|two| two[1].1 - two[0].1)
            .collect();
        let girth = |radius: f64| -> f64 {
            let points = ring(radius);
            let advances = points.windows(2).zip(&ways);
            advances.map(|(two, way)| (two[1] - two[0]).dot(*way)).sum()
        };
        let step = |radius: f64| {
            let here = girth(radius);
            let slope = (girth(radius + SLOPE_STEP) - here) / SLOPE_STEP;
            Some((-here / slope).min(1.0 - radius))
        };
        tip_at(Newton::within(COINCIDENT).at_most(12).solve(0.0, step).at)
    }
}
