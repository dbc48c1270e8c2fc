//! A patch as the surface of a face, and the flat maps in which such a face is meshed.
//!
//! The patch's own parameters serve, except on a face that reaches a pole: they tear that point
//! into a whole side. Such a patch is wrapped round a ball, with its poles on the ball's, and the
//! ball is projected from a point that the face leaves out. This stereographic map keeps circles,
//! so the Delaunay triangles of a grid of parameters are still the cells of that grid.
//!
//! ```text
//!  v  +----------+          .--+--.
//!  ^  |   face   |   =>    |   *   |     the side v = 0 is the point *
//!     +====*=====+          '--+--'
//!              > u
//! ```

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use glam::{DQuat, DVec2, DVec3};

use super::pole::{Pole, Tip};
use super::{Patch, Projector};
use crate::kernel::geom::chart::{is_outside, way_outside};
use crate::kernel::geom::freeform::SEED_CLEARANCE;
use crate::kernel::geom::solve::Newton;
use crate::kernel::geom::tolerance::{NUDGE, SPECK, steps_to_cover};
use crate::kernel::geom::{Field, Layout, MAX_TRIANGLES, Probe};

impl<P: Patch> Field for Projector<P> {
    fn probe(&self, p: DVec3) -> Probe {
        let foot = self.nearest(p);
        Probe {
            distance: (p - foot.point).dot(foot.normal),
            normal: foot.normal,
        }
    }

    fn layout(&self, border: &[[DVec3; 2]], tolerance: f64) -> Option<Box<dyn Layout + '_>> {
        self.offset_layout(border, tolerance, 0.0)
    }

    fn offset_layout(
        &self,
        border: &[[DVec3; 2]],
        tolerance: f64,
        offset: f64,
    ) -> Option<Box<dyn Layout + '_>> {
        let square = Square::new(self, offset, tolerance);
        if square.tips.is_empty() || border.is_empty() {
            return Some(Box::new(square));
        }
        let outline: Vec<_> = border
            .iter()
            .map(|ends| ends.map(|p| square.flatten(p)))
            .collect();
        let globe = Globe::new(&square, &outline);
        let on_globe: Vec<_> = outline
            .iter()
            .map(|ends| ends.map(|uv| globe.point(uv)))
            .collect();
        let is_closed = self.patch.closed()[1 - globe.pole.axis];
        let is_reached = |pole: &Pole| {
            let is_near = |ends: &[DVec2; 2]| pole.radius(ends[0]) < self.cell[pole.axis];
            outline.iter().any(is_near) || (is_closed && !is_outside(&on_globe, globe.end(pole)))
        };
        let reached: Vec<_> = square
            .tips
            .iter()
            .copied()
            .filter(|tip| is_reached(tip.0))
            .collect();
        let eye = match reached[..] {
            [] => return Some(Box::new(square)),
            [(pole, tip)] if tip.spread > tolerance => {
                return Some(Box::new(TopView::new(square, pole, border)?));
            }
            [(pole, _)] => -globe.end(pole),
            _ if reached.iter().any(|(_, tip)| tip.spread > tolerance) => return None,
            _ => way_outside(&on_globe)?,
        };
        Some(Box::new(Polar {
            square,
            globe,
            turn: DQuat::from_rotation_arc(eye, DVec3::NEG_Z),
        }))
    }

    fn poles(&self, offset: f64) -> Vec<DVec3> {
        let tip = |pole: &Pole| pole.tip(&self.patch, offset).point;
        self.grid().poles.iter().map(tip).collect()
    }
}

/// The patch's own parameters, stretched so that the tips of an offset lie at 0 and at 1.
struct Square<'a, P> {
    surface: &'a Projector<P>,
    offset: f64,
    tolerance: f64,
    /// The poles at the ends of one parameter.
    tips: Vec<(&'a Pole, Tip)>,
    /// The patch's parameters at two opposite corners.
    corners: [DVec2; 2],
    step: DVec2,
}

impl<'a, P: Patch> Square<'a, P> {
    fn new(surface: &'a Projector<P>, offset: f64, tolerance: f64) -> Self {
        let poles = &surface.grid().poles;
        let (mut tips, mut corners) = (Vec::new(), [DVec2::ZERO, DVec2::ONE]);
        for pole in poles.iter().filter(|pole| pole.axis == poles[0].axis) {
            let tip = pole.tip(&surface.patch, offset);
            corners[pole.side][pole.axis] = pole.parameter(tip.radius);
            tips.push((pole, tip));
        }
        Self {
            surface,
            offset,
            tolerance,
            tips,
            corners,
            step: step_within(surface, tolerance) / (corners[1] - corners[0]).max(DVec2::ONE),
        }
    }

    /// The corners of cells that are about within the tolerance, between two angles round a pole.
    /// Each comes with the corners that are next to it, farther round and nearer to the pole.
    fn seeds(&self, pole: &Pole, [first, last]: [f64; 2]) -> Vec<[DVec2; 3]> {
        let (around, is_closed) = (1 - pole.axis, self.surface.patch.closed()[1 - pole.axis]);
        let rings = steps_to_cover(1.0 / self.step[pole.axis]).max(1.0);
        let spokes = steps_to_cover((last - first) / self.step[around]).max(2.0);
        if rings * spokes > MAX_TRIANGLES as f64 {
            return Vec::new();
        }
        let corner = |spoke: usize, ring: usize| {
            pole.uv(
                first + (last - first) * spoke as f64 / spokes,
                ring as f64 / rings,
            )
        };
        let mut seeds = Vec::new();
        for ring in 1..rings as usize {
            for spoke in usize::from(!is_closed)..spokes as usize {
                seeds.push([
                    corner(spoke, ring),
                    corner(spoke + 1, ring),
                    corner(spoke, ring - 1),
                ]);
            }
        }
        seeds
    }
}

/// The sides of a cell whose two triangles are about within the tolerance.
fn step_within<P: Patch>(surface: &Projector<P>, tolerance: f64) -> DVec2 {
    let (patch, half) = (&surface.patch, surface.cell / 2.0);
    let (mut sag, mut twist) = (DVec2::ZERO, 0.0f64);
    for cell in &surface.grid().cells {
        let [east, west, north, south] =
            [DVec2::X, -DVec2::X, DVec2::Y, -DVec2::Y].map(|way| patch.at(cell.uv + way * half));
        sag = sag.max(DVec2::new(
            east.midpoint(west).distance(cell.middle),
            north.midpoint(south).distance(cell.middle),
        ));
        let normal = (east - west).cross(north - south).normalize_or_zero();
        let warp = patch.at(cell.uv + half) - east - north + cell.middle;
        twist = twist.max(warp.dot(normal).abs());
    }
    // A cell's sag falls with the square of its size; its twist counts against both directions.
    let share = |sag: f64| {
        if sag < NUDGE * tolerance {
            f64::INFINITY
        } else {
            (0.5 * tolerance / sag).sqrt().min(1.0)
        }
    };
    (sag + twist).map(share) * surface.cell
}

impl<P: Patch> Layout for Square<'_, P> {
    fn flatten(&self, p: DVec3) -> DVec2 {
        let [lo, hi] = self.corners;
        (self.surface.nearest(p).uv - lo) / (hi - lo)
    }

    fn lift(&self, at: DVec2) -> DVec3 {
        let [lo, hi] = self.corners;
        let uv = lo + (hi - lo) * at;
        if self.offset == 0.0 && self.tips.iter().all(|(pole, _)| pole.radius(uv) >= 0.0) {
            return self.surface.patch.at(uv);
        }
        let foot = self.surface.foot_at(uv);
        foot.point + foot.normal * self.offset
    }

    fn period(&self) -> DVec2 {
        let closed = self.surface.patch.closed();
        DVec2::from_array(closed.map(|is_closed| if is_closed { 1.0 } else { f64::INFINITY }))
    }

    fn step(&self) -> DVec2 {
        self.step
    }
}

/// How a [`Square`] is wrapped round the unit sphere, with its outside out.
struct Globe<'a> {
    /// It lies at +Z.
    pole: &'a Pole,
    /// The angles round the pole that the face covers.
    angles: [f64; 2],
    /// The radians of longitude, and of colatitude, to one unit of a parameter.
    scale: DVec2,
}

impl<'a> Globe<'a> {
    fn new<P: Patch>(square: &Square<'a, P>, outline: &[[DVec2; 2]]) -> Self {
        let pole = square.tips[0].0;
        let around = 1 - pole.axis;
        let colatitude = if square.tips.len() == 2 {
            PI
        } else {
            FRAC_PI_2
        };
        let (mut angles, mut longitude) = ([0.0f64, 1.0f64], TAU);
        if !square.surface.patch.closed()[around] {
            // At a tip the angle means nothing.
            let has_angle = |uv: &DVec2| square.tips.iter().all(|tip| tip.0.radius(*uv) > SPECK);
            let mut widest = 0.0f64;
            for [from, to] in outline.iter().filter(|ends| ends.iter().all(has_angle)) {
                angles = [angles[0].min(from[around]), angles[1].max(from[around])];
                widest = widest.max((to[around] - from[around]).abs());
            }
            // A sector leaves a gap to look through, and no side of it may cut a corner too widely.
            longitude = (0.75 * TAU / (angles[1] - angles[0])).min(FRAC_PI_4 / widest);
        }
        Self {
            pole,
            angles,
            scale: DVec2::new(longitude * pole.sense(), colatitude),
        }
    }

    fn end(&self, pole: &Pole) -> DVec3 {
        if pole.side == self.pole.side {
            DVec3::Z
        } else {
            DVec3::NEG_Z
        }
    }

    fn middle(&self) -> f64 {
        self.angles[0].midpoint(self.angles[1])
    }

    fn point(&self, uv: DVec2) -> DVec3 {
        let longitude = (uv[1 - self.pole.axis] - self.middle()) * self.scale.x;
        let (sin, cos) = (self.pole.radius(uv) * self.scale.y)
            .clamp(0.0, PI)
            .sin_cos();
        (DVec2::from_angle(longitude) * sin).extend(cos)
    }

    fn parameters(&self, point: DVec3) -> DVec2 {
        let flat = point.truncate();
        let polar = DVec2::new(flat.to_angle(), flat.length().atan2(point.z)) / self.scale;
        self.pole.uv(polar.x + self.middle(), polar.y)
    }
}

/// The stereographic map of a [`Globe`].
struct Polar<'a, P> {
    square: Square<'a, P>,
    globe: Globe<'a>,
    /// It takes the point from which the globe is seen to -Z.
    turn: DQuat,
}

impl<P: Patch> Polar<'_, P> {
    fn site(&self, uv: DVec2) -> DVec2 {
        let point = self.turn * self.globe.point(uv);
        point.truncate() / (1.0 + point.z)
    }
}

impl<P: Patch> Layout for Polar<'_, P> {
    fn flatten(&self, p: DVec3) -> DVec2 {
        self.site(self.square.flatten(p))
    }

    fn lift(&self, site: DVec2) -> DVec3 {
        let point = (2.0 * site).extend(1.0 - site.length_squared());
        self.square
            .lift(self.globe.parameters(self.turn.inverse() * point))
    }

    fn interior(&self, lo: DVec2, hi: DVec2) -> Vec<(DVec2, f64)> {
        let cells = self.square.seeds(self.globe.pole, self.globe.angles);
        let mut seeds: Vec<_> = cells
            .into_iter()
            .map(|corners| with_clearance(corners.map(|uv| self.site(uv))))
            .collect();
        for (pole, _) in &self.square.tips {
            // A tip may be pointed, so it is a corner of the mesh however near the outline runs.
            let [tip, beside] = [0.0, SPECK].map(|radius| self.site(pole.uv(0.5, radius)));
            seeds.push((tip, tip.distance(beside)));
        }
        seeds.retain(|(site, _)| site.cmpgt(lo).all() && site.cmplt(hi).all());
        seeds
    }
}

/// The first of three corners of a cell, and how far it must keep from the outline.
fn with_clearance([site, beside, inward]: [DVec2; 3]) -> (DVec2, f64) {
    (
        site,
        SEED_CLEARANCE * site.distance(beside).max(site.distance(inward)),
    )
}

/// The offset of a pointed pole that is not round, seen from above. Its meridians cross in a
/// crease, so the patch's parameters no longer map it; but it still is a height over a plane.
struct TopView<'a, P> {
    square: Square<'a, P>,
    pole: &'a Pole,
    /// The two directions of the plane, and its normal.
    axes: [DVec3; 3],
}

/// A surface is no use as a height where its normal has less than this along the view.
const STEEPEST: f64 = 0.02;

impl<'a, P: Patch> TopView<'a, P> {
    fn new(square: Square<'a, P>, pole: &'a Pole, border: &[[DVec3; 2]]) -> Option<Self> {
        let surface = square.surface;
        let at_pole = |&(angle, _): &(f64, DVec3)| surface.foot_at(pole.uv(angle, 0.0)).normal;
        let mut normals: Vec<DVec3> = pole.meridians.iter().map(at_pole).collect();
        let mean_normal = normals.iter().sum::<DVec3>().normalize_or_zero();
        let middle: DVec3 = pole.meridians.iter().map(|meridian| meridian.1).sum();
        let middle = middle.normalize_or_zero();
        normals.extend(border.iter().map(|ends| surface.nearest(ends[0]).normal));
        let least_rise = |up: &DVec3| normals.iter().map(|n| n.dot(*up)).fold(1.0, f64::min);
        let up = [middle, -middle, mean_normal]
            .into_iter()
            .max_by(|a, b| least_rise(a).total_cmp(&least_rise(b)))
            .filter(|up| least_rise(up) > STEEPEST)?;
        let (x, y) = up.any_orthonormal_pair();
        Some(Self {
            square,
            pole,
            axes: [x, y, up],
        })
    }

    fn probe(&self, p: DVec3) -> Probe {
        self.square.surface.probe(p).lifted(self.square.offset)
    }
}

impl<P: Patch> Layout for TopView<'_, P> {
    fn flatten(&self, p: DVec3) -> DVec2 {
        let offset = p - self.pole.point;
        DVec2::new(offset.dot(self.axes[0]), offset.dot(self.axes[1]))
    }

    fn lift(&self, site: DVec2) -> DVec3 {
        let [x, y, up] = self.axes;
        let step = |p: DVec3| {
            let probe = self.probe(p);
            Some(up * (-probe.distance / probe.normal.dot(up).max(STEEPEST)))
        };
        let start = self.pole.point + x * site.x + y * site.y;
        Newton::within(NUDGE * self.square.tolerance)
            .solve(start, step)
            .at
    }

    fn interior(&self, lo: DVec2, hi: DVec2) -> Vec<(DVec2, f64)> {
        let mut seeds = Vec::new();
        for corners in self.square.seeds(self.pole, [0.0, 1.0]) {
            let points = corners.map(|uv| self.square.lift(uv));
            // A meridian that has passed through the crease is no longer on the surface.
            if self.probe(points[0]).distance.abs() <= SPECK * self.square.tolerance {
                seeds.push(with_clearance(points.map(|p| self.flatten(p))));
            }
        }
        seeds.retain(|(site, _)| site.cmpgt(lo).all() && site.cmplt(hi).all());
        seeds
    }
}
