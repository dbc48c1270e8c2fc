//! The nearest point of a patch.
//!
//! The unit square is cut into cells, each with a parallelogram that stands in for it. The
//! nearest of those gives a start, from which Newton's method minimises the squared distance
//! (point projection, in section 6.1 of Piegl and Tiller's *The NURBS Book*). Where that runs into
//! a pole, the search of `pole.rs` takes over.

use std::sync::OnceLock;

use glam::{DMat2, DVec2, DVec3};

use super::pole::{Pole, poles_of};
use super::{Derivatives, Foot, Patch};
use crate::kernel::geom::solve::{Newton, least_squares};
use crate::kernel::geom::tolerance::SPECK;
use crate::kernel::geom::{Bounds, Bvh};

/// How far past its square a patch is followed when it is the surface of a face.
const OVERHANG: f64 = 0.5;

/// Within this share of a cell from a pole, the parameters are too distorted for Newton's method.
const POLE_ZONE: f64 = 0.05;

/// A patch, with what it takes to find its nearest points.
pub struct Projector<P> {
    pub(super) patch: P,
    /// The sides of a cell, as parameters.
    pub(super) cell: DVec2,
    overhang: f64,
    grid: OnceLock<Grid>,
}

pub(super) struct Grid {
    pub cells: Vec<Cell>,
    pub poles: Vec<Pole>,
    index: Bvh,
    /// The least and the greatest parameters that Newton's method may try.
    limits: [DVec2; 2],
}

/// The parallelogram that stands in for one cell.
pub(super) struct Cell {
    pub uv: DVec2,
    pub middle: DVec3,
    /// From the middle to the middles of two sides.
    arms: [DVec3; 2],
    /// An offset's products with these are the multiples of the arms that come nearest to it.
    duals: [DVec3; 2],
}

impl Cell {
    fn new(uv: DVec2, middle: DVec3, arms: [DVec3; 2]) -> Self {
        let [x, y, z] = DVec3::AXES.map(|axis| least_squares(arms[0], arms[1], axis));
        Self {
            uv,
            middle,
            arms,
            duals: [DVec3::new(x.x, y.x, z.x), DVec3::new(x.y, y.y, z.y)],
        }
    }

    fn bounds(&self) -> Bounds {
        let reach = self.arms[0].abs() + self.arms[1].abs();
        Bounds {
            lo: self.middle - reach,
            hi: self.middle + reach,
        }
    }

    /// The nearest point to `p`, as multiples of the arms, and the square of its distance.
    fn nearest(&self, p: DVec3) -> (DVec2, f64) {
        let (offset, [a, b]) = (p - self.middle, self.arms);
        let with_gap = |at: DVec2| (at, (a * at.x + b * at.y).distance_squared(offset));
        let free = DVec2::new(self.duals[0].dot(offset), self.duals[1].dot(offset));
        let inside = free.clamp(DVec2::NEG_ONE, DVec2::ONE);
        let mut best = with_gap(inside);
        // On a slanted cell, holding one coordinate to its side changes the best of the other.
        for held in (0..2).filter(|&axis| inside[axis] != free[axis]) {
            let (mut at, along) = (inside, self.arms[1 - held]);
            let rest = offset - self.arms[held] * at[held];
            at[1 - held] = (rest.dot(along) / along.length_squared()).clamp(-1.0, 1.0);
            let on_side = with_gap(at);
            if on_side.1 < best.1 {
                best = on_side;
            }
        }
        best
    }
}

impl<P: Patch> Projector<P> {
    /// Onto the patch as it goes on past its square.
    pub fn extended(patch: P) -> Self {
        Self {
            overhang: OVERHANG,
            ..Self::bounded(patch)
        }
    }

    /// Onto the patch within its square.
    pub fn bounded(patch: P) -> Self {
        Self {
            cell: DVec2::from_array(patch.divisions().map(|count| 1.0 / count.max(4) as f64)),
            patch,
            overhang: 0.0,
            grid: OnceLock::new(),
        }
    }

    /// The step over which derivatives are differenced.
    pub(super) fn stencil(&self) -> DVec2 {
        self.cell * SPECK
    }

    pub(super) fn grid(&self) -> &Grid {
        self.grid.get_or_init(|| self.sample())
    }

    fn sample(&self) -> Grid {
        let counts = self.cell.recip().round().as_uvec2();
        let mut cells = Vec::new();
        for i in 0..counts.x {
            for j in 0..counts.y {
                let uv = (DVec2::new(i.into(), j.into()) + 0.5) * self.cell;
                let arm = |way: DVec2| {
                    let half = way * self.cell / 2.0;
                    (self.patch.at(uv + half) - self.patch.at(uv - half)) / 2.0
                };
                let arms = [arm(DVec2::X), arm(DVec2::Y)];
                cells.push(Cell::new(uv, self.patch.at(uv), arms));
            }
        }
        let size = cells.iter().map(Cell::bounds).collect::<Bounds>().size();
        let poles = poles_of(&self.patch, self.cell, size.length());
        let past = self.patch.closed().map(|is_closed| match is_closed {
            true => f64::INFINITY,
            false => self.overhang,
        });
        let mut limits = [-DVec2::from_array(past), DVec2::from_array(past) + 1.0];
        for pole in &poles {
            limits[pole.side][pole.axis] = pole.parameter(POLE_ZONE * self.cell[pole.axis]);
        }
        Grid {
            index: Bvh::new(cells.iter().map(Cell::bounds)),
            cells,
            poles,
            limits,
        }
    }

    /// The point nearest to `p`. Past the tip of a pointed pole it lies on the straight line
    /// that continues a meridian, as on a cone; its parameter is then outside the square.
    pub fn nearest(&self, p: DVec3) -> Foot {
        let grid = self.grid();
        let nearest_cell = grid.index.nearest(p, |cell| grid.cells[cell].nearest(p).1);
        let start = nearest_cell.map_or(DVec2::splat(0.5), |(cell, _)| {
            grid.cells[cell].uv + grid.cells[cell].nearest(p).0 * self.cell / 2.0
        });
        let [lo, hi] = grid.limits;
        let (foot, is_minimum) = self.descend(start.clamp(lo, hi), p);
        for pole in &grid.poles {
            let cells_away = pole.radius(foot.uv) / self.cell[pole.axis];
            if cells_away < 2.0 * POLE_ZONE || (cells_away < 1.0 && !is_minimum) {
                let around = 1 - pole.axis;
                return pole.nearest(&self.patch, p, [lo[around], hi[around]]);
            }
        }
        foot
    }

    /// The point and the normal at some parameters, which may lie at a pole or past it.
    pub fn foot_at(&self, uv: DVec2) -> Foot {
        let is_near = |pole: &&Pole| pole.radius(uv) < POLE_ZONE * self.cell[pole.axis];
        if let Some(pole) = self.grid().poles.iter().find(is_near) {
            return pole.foot_at(&self.patch, uv[1 - pole.axis], pole.radius(uv));
        }
        let here = self.patch.derivatives(uv, self.stencil());
        Foot {
            uv,
            point: here.point,
            normal: here.normal(),
        }
    }

    /// Newton's method from `start`, and whether it came to rest in a true minimum.
    fn descend(&self, start: DVec2, p: DVec3) -> (Foot, bool) {
        let stencil = self.stencil();
        let mut best: Option<(DVec2, Derivatives)> = None;
        let mut is_convex = false;
        // Measured in stencils, since a step within one can be taken on Taylor's series.
        let step = |place: DVec2| {
            let uv = place * stencil;
            let here = self.patch.derivatives(uv, stencil);
            if let Some((before, there)) = &best
                && here.point.distance_squared(p) > there.point.distance_squared(p)
            {
                return Some((*before - uv) / 2.0 / stencil);
            }
            let change;
            (change, is_convex) = self.step_from(uv, &here, p);
            best = Some((uv, here));
            Some(change / stencil)
        };
        let end = Newton::within(1.0).at_most(30).solve(start / stencil, step);
        let (mut uv, mut here) = best.expect("the first step is always kept");
        if let Some(place) = end.converged() {
            (uv, here) = (place * stencil, here.advanced(place * stencil - uv));
        }
        let mut normal = here.normal();
        if normal == DVec3::ZERO {
            // The patch stands still here, so the normal is that of the points beside it.
            let inward = (DVec2::splat(0.5) - uv).signum() * stencil;
            normal = self.patch.derivatives(uv + inward, stencil).normal();
        }
        let foot = Foot {
            uv,
            point: here.point,
            normal,
        };
        (foot, end.is_converged && is_convex)
    }

    /// One step toward `p` that keeps to the limits, and whether the distance is convex here.
    fn step_from(&self, uv: DVec2, here: &Derivatives, p: DVec3) -> (DVec2, bool) {
        let ([du, dv], offset) = (here.first, p - here.point);
        let slope = DVec2::new(offset.dot(du), offset.dot(dv));
        let mixed = du.dot(dv) - offset.dot(here.mixed);
        let diagonal =
            [0, 1].map(|axis| here.first[axis].length_squared() - offset.dot(here.second[axis]));
        let hessian = DMat2::from_cols_array(&[diagonal[0], mixed, mixed, diagonal[1]]);
        let is_convex =
            diagonal[0] > 0.0 && hessian.determinant() > 0.01 * du.cross(dv).length_squared();
        // Near a centre of curvature Newton's step may climb, but one along the tangents cannot.
        let mut step = if is_convex {
            hessian.inverse() * slope
        } else {
            least_squares(du * self.cell.x, dv * self.cell.y, offset) * self.cell
        };
        let [lo, hi] = self.grid().limits;
        let is_blocked = |axis: usize| {
            let limit = if step[axis] < 0.0 { lo } else { hi };
            (limit[axis] - uv[axis]).abs() < SPECK * self.stencil()[axis]
        };
        if let Some(held) = (0..2).find(|&axis| is_blocked(axis)) {
            let free = 1 - held;
            step[held] = 0.0;
            step[free] = slope[free] / diagonal[free].max(0.1 * here.first[free].length_squared());
        }
        // The step is shortened as a whole, since on a slanted cell its two parts nearly cancel.
        let cells = (step / self.cell).abs().max_element();
        step *= (2.0 / cells).min(1.0);
        ((uv + step).clamp(lo, hi) - uv, is_convex)
    }
}
