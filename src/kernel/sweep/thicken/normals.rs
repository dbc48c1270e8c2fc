//! The normals of a thickened surface, and how far each may go.

use glam::{DVec2, DVec3};

use crate::kernel::geom::curve::extent;
use crate::kernel::geom::curve::numeric::steps;
use crate::kernel::geom::tolerance::{CURVATURE_STEP, SPECK};
use crate::kernel::geom::{NurbsSurface, Patch};

/// Within this much of a pole's parameter, curvature is mostly noise, and is extrapolated.
const POLE_ZONE: f64 = 5.0 * SPECK;

/// A side that sags by this many tolerances over one cell was not refined, because it jumps.
const CREASE_SAG: f64 = 5.0;

/// A place is `u`, `v` and a side, which runs from -1 at one end of the normal to 1 at the other.
#[derive(Clone)]
pub(super) struct Normals {
    surface: NurbsSurface,
    /// Half the thickness.
    length: f64,
    /// For each parameter and each of its ends, whether that border is a single point.
    poles: [[bool; 2]; 2],
    /// Whether any was seen to reach its centre of curvature. Until then, none is measured.
    stop_short: bool,
}

/// The parameters at `t` on the border where the parameter `axis` is `end`.
pub(super) fn on_border(axis: usize, end: f64, t: f64) -> [f64; 2] {
    if axis == 0 { [end, t] } else { [t, end] }
}

impl Normals {
    pub fn new(surface: &NurbsSurface, length: f64, slack: f64) -> Self {
        let is_pole = |axis: usize, end: f64| {
            let places = steps(13).into_iter().map(|t| on_border(axis, end, t));
            extent(places.map(|[u, v]| surface.point(u, v))) <= slack
        };
        Self {
            surface: surface.clone(),
            length,
            poles: [0, 1].map(|axis| [0.0, 1.0].map(|end| is_pole(axis, end))),
            stop_short: false,
        }
    }

    pub fn is_pole(&self, axis: usize, end: usize) -> bool {
        self.poles[axis][end]
    }

    pub fn stop_short(&self) -> bool {
        self.stop_short
    }

    /// Looks for tight bends in these cells and at the poles, and tells whether it found the first.
    pub fn watch(&mut self, cuts: &[Vec<f64>; 2]) -> bool {
        let [us, vs] = [0, 1].map(|axis| {
            let middles = cuts[axis].windows(2).map(|pair| pair[0].midpoint(pair[1]));
            let poles = (0..2).filter(|&end| self.poles[axis][end]);
            middles
                .chain(poles.map(|end| end as f64))
                .collect::<Vec<_>>()
        });
        let is_tight = |u: f64, v: f64| {
            let radii = [1.0, -1.0].map(|side| self.focal_distance([u, v, side]));
            radii[0].min(radii[1]) <= self.length * (1.0 + SPECK * SPECK)
        };
        let is_first = !self.stop_short && us.iter().any(|&u| vs.iter().any(|&v| is_tight(u, v)));
        self.stop_short |= is_first;
        is_first
    }

    /// A place where the normal jumps, so that no cuts could keep the sides within the tolerance.
    pub fn crease(&self, [us, vs]: &[Vec<f64>; 2], tolerance: f64) -> Option<DVec3> {
        for (u, v) in us
            .windows(2)
            .flat_map(|u| vs.windows(2).map(move |v| (u, v)))
        {
            let [own, east, north] = [[u[0], v[0]], [u[1], v[0]], [u[0], v[1]]]
                .map(|[u, v]| self.direction([u, v, 1.0]));
            let turn = own.distance(east).max(own.distance(north));
            let reach = self
                .reach([u[0], v[0], 1.0])
                .max(self.reach([u[0], v[0], -1.0]));
            if reach * turn * turn / 8.0 > CREASE_SAG * tolerance {
                return Some(self.foot(u[0], v[0]));
            }
        }
        None
    }

    pub fn stops_short(&self, place: [f64; 3]) -> bool {
        self.reach(place) < self.length
    }

    pub fn foot(&self, u: f64, v: f64) -> DVec3 {
        self.surface.point(u, v)
    }

    /// The unit normal towards a side.
    pub fn direction(&self, [u, v, side]: [f64; 3]) -> DVec3 {
        self.surface.point_and_normal(u, v).1 * side
    }

    pub fn point(&self, [u, v, side]: [f64; 3]) -> DVec3 {
        let (foot, normal) = self.surface.point_and_normal(u, v);
        if side.abs() == 1.0 {
            return foot + normal * (side * self.reach([u, v, side]));
        }
        let (below, above) = (self.reach([u, v, -1.0]), self.reach([u, v, 1.0]));
        foot + normal * ((above - below + side * (above + below)) / 2.0)
    }

    fn reach(&self, place: [f64; 3]) -> f64 {
        if self.stop_short {
            self.focal_distance(place).min(self.length)
        } else {
            self.length
        }
    }

    /// How far off the nearer centre of curvature is on one side.
    fn focal_distance(&self, place: [f64; 3]) -> f64 {
        for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let zones = (place[axis] - end as f64).abs() / POLE_ZONE;
            if self.poles[axis][end] && zones < 1.0 {
                let [near, far] = [1.0, 2.0].map(|zones| {
                    let mut farther = place;
                    farther[axis] = (end as f64 - zones * POLE_ZONE).abs();
                    self.radius_of_curvature(farther)
                });
                // At the tip of a cone it is zero, and what is left is the error of extrapolating.
                let radius = near + (far - near) * (zones - 1.0);
                return if radius < 0.1 * near { 0.0 } else { radius };
            }
        }
        self.radius_of_curvature(place)
    }

    /// The least principal radius on one side, from the two fundamental forms. It is capped far
    /// above any that matters.
    fn radius_of_curvature(&self, [u, v, side]: [f64; 3]) -> f64 {
        let at = self
            .surface
            .derivatives(DVec2::new(u, v), DVec2::splat(CURVATURE_STEP));
        let ([du, dv], normal) = (at.first, at.normal() * side);
        let [e, f, g] = [du.dot(du), du.dot(dv), dv.dot(dv)];
        let [l, m, n] = [at.second[0], at.mixed, at.second[1]].map(|bend| bend.dot(normal));
        let mean = (e * n - 2.0 * f * m + g * l) / (2.0 * (e * g - f * f));
        let gaussian = (l * n - m * m) / (e * g - f * f);
        let greatest = mean + (mean * mean - gaussian).max(0.0).sqrt();
        1.0 / greatest.max(SPECK / self.length)
    }
}
