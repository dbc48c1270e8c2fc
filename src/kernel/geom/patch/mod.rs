//! Parametric surfaces: a point for each pair of parameters.
//!
//! A [`Patch`] only has to give its points. `projector` finds its nearest points, `pole` does so
//! where a side of the patch has shrunk to a point, and `layout` lays it flat for meshing.

mod layout;
mod pole;
mod projector;
#[cfg(test)]
mod tests;

use glam::{DVec2, DVec3};
pub use projector::Projector;

/// Where a patch is asked, to difference it. Along u and v, 0 is the middle, 1 ahead and 2 behind.
pub const STENCIL: [[usize; 2]; 6] = [[0, 0], [1, 0], [2, 0], [0, 1], [0, 2], [1, 1]];

/// A smooth surface over the unit square, whose outside lies along `du x dv`. It should go on
/// smoothly a little way past the square, since blends extend faces. A side may be a single point,
/// a *pole*; the patch is never asked for points past that.
pub trait Patch: Send + Sync {
    fn point(&self, u: f64, v: f64) -> DVec3;

    /// Whether it closes on itself along u and along v. It is then asked only within 0..=1.
    fn closed(&self) -> [bool; 2] {
        [false; 2]
    }

    /// Into how many parts to cut u and v so that none turns by more than about 20 degrees.
    fn divisions(&self) -> [usize; 2];

    /// The point at any parameters: those of a closed direction go round.
    fn at(&self, uv: DVec2) -> DVec3 {
        let [around_u, around_v] = self.closed();
        let wrapped = |t: f64, is_closed: bool| if is_closed { t.rem_euclid(1.0) } else { t };
        self.point(wrapped(uv.x, around_u), wrapped(uv.y, around_v))
    }

    /// The points at [`STENCIL`]'s pairs of these parameters. A patch can often share work among
    /// them.
    fn stencil(&self, us: [f64; 3], vs: [f64; 3]) -> [DVec3; 6] {
        STENCIL.map(|[i, j]| self.point(us[i], vs[j]))
    }

    /// Unless a patch knows its derivatives, they are differences over `step`.
    fn derivatives(&self, uv: DVec2, step: DVec2) -> Derivatives {
        let closed = self.closed();
        let spread = |axis: usize| {
            let plain = [uv[axis], uv[axis] + step[axis], uv[axis] - step[axis]];
            let goes_round = closed[axis] && (plain[2] < 0.0 || plain[1] >= 1.0);
            if goes_round {
                plain.map(|t| t.rem_euclid(1.0))
            } else {
                plain
            }
        };
        let [point, east, west, north, south, north_east] = self.stencil(spread(0), spread(1));
        Derivatives {
            point,
            first: [
                (east - west) / (2.0 * step.x),
                (north - south) / (2.0 * step.y),
            ],
            second: [
                (east + west - 2.0 * point) / (step.x * step.x),
                (north + south - 2.0 * point) / (step.y * step.y),
            ],
            mixed: (north_east - east - north + point) / (step.x * step.y),
        }
    }
}

/// A point of a patch, and how it changes with the parameters.
#[derive(Debug, Clone, Copy)]
pub struct Derivatives {
    pub point: DVec3,
    /// Along u, and along v.
    pub first: [DVec3; 2],
    /// Twice along u, and twice along v.
    pub second: [DVec3; 2],
    /// Once along each.
    pub mixed: DVec3,
}

impl Derivatives {
    /// The unit normal; zero at a pole.
    pub fn normal(&self) -> DVec3 {
        self.first[0].cross(self.first[1]).normalize_or_zero()
    }

    /// The same a short `step` away, by Taylor's series.
    fn advanced(&self, step: DVec2) -> Self {
        let [du, dv] = self.first;
        let du_there = du + self.second[0] * step.x + self.mixed * step.y;
        let dv_there = dv + self.mixed * step.x + self.second[1] * step.y;
        Self {
            point: self.point + ((du + du_there) * step.x + (dv + dv_there) * step.y) / 2.0,
            first: [du_there, dv_there],
            ..*self
        }
    }
}

/// A place on a patch.
#[derive(Debug, Clone, Copy)]
pub struct Foot {
    pub uv: DVec2,
    pub point: DVec3,
    pub normal: DVec3,
}
