//! A face laid flat in the parameters that its surface will have in the file.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DAffine3, DVec2, DVec3};

use super::network::{Coedge, Network};
use crate::kernel::brep::{Brep, FaceId};
use crate::kernel::geom::curve::numeric::subdivide;
use crate::kernel::geom::tolerance::{CURVATURE_STEP, NEGLIGIBLE, SPECK};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Chart, EdgeCurve, Form, Layout, Shape, Surface};

/// Each edge is laid flat in at least this many steps.
const LEAST_STEPS: usize = 8;
/// A step round the surface is halved until it is less than this share of the way round.
const WIDEST_STEP: f64 = 1.0 / 16.0;
/// A sphere's pole is clear of a face's border at this angle from it.
const POLE_CLEARANCE: f64 = 0.15;

/// A line of the flat map that is one point in space.
#[derive(Clone, Copy)]
pub struct Pole {
    pub point: DVec3,
    /// The coordinate that has `value` all along it.
    pub axis: usize,
    pub value: f64,
    /// 1 if the surface lies at greater values, else -1.
    pub inward: f64,
}

enum Map<'a> {
    /// An elementary surface in a frame whose Z is its axis, or a plane's normal. The frame of a
    /// surface that was scaled unevenly is scaled too.
    Elementary {
        form: Form,
        to_world: DAffine3,
        to_local: DAffine3,
        /// How far the face lies outside that.
        offset: f64,
    },
    Freeform(Chart<'a>),
}

/// Coordinates that show the surface from outside.
pub struct Unrolling<'a> {
    pub surface: &'a Surface,
    map: Map<'a>,
    /// It turns the second coordinate round where the map shows the inside.
    mirror: DVec2,
    pub period: DVec2,
    pub poles: Vec<Pole>,
    tolerance: f64,
}

/// A corner of a flat loop.
#[derive(Clone, Copy)]
pub struct Site {
    pub uv: DVec2,
    /// The vertex here, if there is one.
    pub vertex: Option<usize>,
    /// The coedge that leads on to the next site, and its parameters at both. Along a pole there
    /// is none.
    pub onward: Option<(Coedge, [f64; 2])>,
}

/// A loop whose coordinates run on without a jump. Its last site is its first again, but a period
/// away if the loop goes round the surface.
pub struct FlatLoop {
    pub coedges: Vec<Coedge>,
    pub sites: Vec<Site>,
}

impl FlatLoop {
    pub fn steps(&self) -> impl Iterator<Item = [DVec2; 2]> {
        self.sites.windows(2).map(|pair| [pair[0].uv, pair[1].uv])
    }

    pub fn drift(&self) -> DVec2 {
        self.sites[self.sites.len() - 1].uv - self.sites[0].uv
    }

    /// Negative for a hole.
    pub fn area(&self) -> f64 {
        let origin = self.sites[0].uv;
        let doubled = self.steps().map(|[a, b]| (a - origin).perp_dot(b - origin));
        doubled.sum::<f64>() / 2.0
    }

    pub fn bounds(&self) -> [DVec2; 2] {
        let widened = |[lo, hi]: [DVec2; 2], site: &Site| [lo.min(site.uv), hi.max(site.uv)];
        self.sites.iter().fold([self.sites[0].uv; 2], widened)
    }

    pub fn encloses(&self, uv: DVec2) -> bool {
        let is_passed = |[a, b]: &[DVec2; 2]| {
            (a.y > uv.y) != (b.y > uv.y) && ((b - a).perp_dot(uv - a) > 0.0) == (b.y > a.y)
        };
        self.steps().filter(is_passed).count() % 2 == 1
    }
}

impl<'a> Unrolling<'a> {
    /// `None` if the face's surface has no parameters.
    pub fn of(brep: &'a Brep, face: FaceId) -> Option<Self> {
        let surface = brep.surface(face);
        let (source, motion, offset) =
            (surface.unstretched()).unwrap_or_else(|| (surface.clone(), DAffine3::IDENTITY, 0.0));
        let (origin, axis) = match source.form {
            Form::Plane { origin, normal } => (origin, normal),
            Form::Cylinder { origin, axis, .. } => (origin, axis),
            Form::Cone { apex, axis, .. } => (apex, axis),
            Form::Sphere { center, .. } => {
                let to_center = DAffine3::from_translation(-center) * motion.inverse();
                (center, sphere_axis(brep, face, &to_center))
            }
            Form::Torus { center, axis, .. } => (center, axis),
            Form::Freeform(_) => return Self::of_freeform(brep, face),
            Form::Faceted => return None,
        };
        // The second coordinate at each pole, and the side on which the surface lies.
        let ends = match source.form {
            Form::Cone { .. } => vec![(0.0, 1.0)],
            Form::Sphere { .. } => vec![(-FRAC_PI_2, 1.0), (FRAC_PI_2, -1.0)],
            Form::Torus { major, minor, .. } if major <= minor * (1.0 + NEGLIGIBLE) => {
                let angle = (-major / minor).clamp(-1.0, 1.0).acos();
                vec![(-angle, 1.0), (angle, -1.0)]
            }
            _ => Vec::new(),
        };
        let period = match source.form {
            Form::Plane { .. } => DVec2::INFINITY,
            Form::Torus { .. } if ends.is_empty() => DVec2::splat(TAU),
            _ => DVec2::new(TAU, f64::INFINITY),
        };
        let x = square_to(axis);
        let to_world = motion * DAffine3::from_cols(x, axis.cross(x), axis, origin);
        let sign = source.sign() * motion.matrix3.determinant().signum();
        let mut unrolling = Self {
            surface,
            map: Map::Elementary {
                form: source.form,
                to_world,
                to_local: to_world.inverse(),
                offset,
            },
            mirror: DVec2::new(1.0, sign),
            period,
            poles: Vec::new(),
            tolerance: brep.tolerance(),
        };
        for (value, inward) in ends {
            let value = value * sign;
            unrolling.poles.push(Pole {
                point: unrolling.lift(DVec2::new(0.0, value)),
                axis: 1,
                value,
                inward: inward * sign,
            });
        }
        Some(unrolling)
    }

    fn of_freeform(brep: &'a Brep, face: FaceId) -> Option<Self> {
        let surface = brep.surface(face);
        let chart = Chart::rectangular(surface, &border_of(brep, face), brep.tolerance())?;
        let mut unrolling = Self {
            surface,
            period: chart.period(),
            map: Map::Freeform(chart),
            mirror: DVec2::ONE,
            poles: Vec::new(),
            tolerance: brep.tolerance(),
        };
        let area = |triangle: &usize| doubled_area(brep.mesh().corners(*triangle)).length();
        let largest = (brep.triangles_of(face)).max_by(|a, b| area(a).total_cmp(&area(b)))?;
        let middle = brep.mesh().corners(largest).iter().sum::<DVec3>() / 3.0;
        let inside = unrolling.flatten(middle);
        let [du, dv] = [DVec2::X, DVec2::Y]
            .map(|way| unrolling.lift(inside + way * CURVATURE_STEP) - unrolling.lift(inside));
        unrolling.mirror.y = du.cross(dv).dot(surface.normal(middle)).signum();
        let inside = inside * unrolling.mirror;
        for point in surface.poles() {
            let uv = unrolling.flatten(point);
            // Of the two lines from the inside toward it, one ends in the pole.
            let miss = |axis: usize| {
                let mut end = inside;
                end[axis] = uv[axis];
                unrolling.lift(end).distance(point)
            };
            let axis = usize::from(miss(1) < miss(0));
            unrolling.poles.push(Pole {
                point,
                axis,
                value: uv[axis],
                inward: (inside[axis] - uv[axis]).signum(),
            });
        }
        Some(unrolling)
    }

    /// The frame of an elementary surface.
    pub fn frame(&self) -> Option<DAffine3> {
        match (&self.map, &self.surface.form) {
            (Map::Freeform(_), _) | (_, Form::Freeform(_)) => None,
            (Map::Elementary { to_world, .. }, _) => Some(*to_world),
        }
    }

    /// Whether it has no elementary form, and repeats.
    pub fn is_closed_spline(&self) -> bool {
        self.frame().is_none() && self.period.min_element().is_finite()
    }

    pub fn flatten(&self, p: DVec3) -> DVec2 {
        let (form, local) = match &self.map {
            Map::Freeform(chart) => return chart.flatten(p) * self.mirror,
            Map::Elementary {
                form,
                to_local,
                offset,
                ..
            } => {
                let foot = if *offset == 0.0 {
                    p
                } else {
                    p - self.surface.normal(p) * *offset
                };
                (form, to_local.transform_point3(foot))
            }
        };
        let across = local.truncate();
        let along = match *form {
            Form::Plane { .. } => return across * self.mirror,
            Form::Sphere { .. } => local.z.atan2(across.length()),
            Form::Torus { major, .. } => local.z.atan2(across.length() - major),
            _ => local.z,
        };
        DVec2::new(across.to_angle(), along) * self.mirror
    }

    pub fn lift(&self, uv: DVec2) -> DVec3 {
        let uv = uv * self.mirror;
        let (form, frame, offset) = match &self.map {
            Map::Freeform(chart) => return chart.lift(uv),
            Map::Elementary {
                form,
                to_world,
                offset,
                ..
            } => (form, to_world, *offset),
        };
        let tube = DVec2::from_angle(uv.y);
        let profile = match *form {
            Form::Cylinder { radius, .. } => DVec2::new(radius, uv.y),
            Form::Cone { angle, .. } => DVec2::new(uv.y * angle.tan(), uv.y),
            Form::Sphere { radius, .. } => tube * radius,
            Form::Torus { major, minor, .. } => tube * minor + DVec2::X * major,
            _ => return frame.transform_point3(uv.extend(0.0)),
        };
        let p = frame.transform_point3((DVec2::from_angle(uv.x) * profile.x).extend(profile.y));
        if offset == 0.0 {
            p
        } else {
            self.surface.nearest(p)
        }
    }

    /// The copy of `uv`, some periods away, that is nearest to `other`.
    pub fn beside(&self, mut uv: DVec2, other: DVec2) -> DVec2 {
        for axis in (0..2).filter(|&axis| self.period[axis].is_finite()) {
            uv[axis] -= self.period[axis] * ((uv[axis] - other[axis]) / self.period[axis]).round();
        }
        uv
    }

    pub fn flat_loop(&self, network: &Network, coedges: Vec<Coedge>) -> FlatLoop {
        let mut sites: Vec<Site> = Vec::new();
        // Where the last coedge ended, and the pole there.
        let mut arrival: Option<(DVec2, Option<Pole>)> = None;
        for (position, &coedge) in coedges.iter().chain(&coedges[..1]).enumerate() {
            let ends = network.ends(coedge);
            let vertex = ends.map(|ends| ends[0]);
            let (samples, end_pole) = self.samples(network, coedge);
            let mut uv = samples[0].1;
            if let Some((before, pole)) = arrival {
                uv = self.beside(uv, before);
                if let Some(pole) = pole {
                    let turns_back = coedges[position - 1].edge == coedge.edge;
                    uv = self.along_pole(pole, before, uv, turns_back);
                    sites.push(Site {
                        uv: before,
                        vertex,
                        onward: None,
                    });
                }
            }
            if position == coedges.len() {
                sites.push(Site { uv, ..sites[0] });
                break;
            }
            for (step, pair) in samples.windows(2).enumerate() {
                sites.push(Site {
                    uv,
                    vertex: vertex.filter(|_| step == 0),
                    onward: Some((coedge, [pair[0].0, pair[1].0])),
                });
                uv = self.beside(pair[1].1, uv);
            }
            arrival = Some((uv, end_pole));
        }
        FlatLoop { coedges, sites }
    }

    /// Where a loop that reaches a pole at `from` leaves it, which is at some copy of `to`.
    fn along_pole(&self, pole: Pole, from: DVec2, mut to: DVec2, turns_back: bool) -> DVec2 {
        let around = 1 - pole.axis;
        let period = self.period[around];
        // It runs along the pole with the surface on its left.
        let sense = if pole.axis == 1 { 1.0 } else { -1.0 } * pole.inward;
        let advance = (to[around] - from[around]) * sense / period;
        if period.is_finite() && (advance < -SPECK || (turns_back && advance < SPECK)) {
            to[around] += sense * period;
        }
        to
    }

    /// Parameters along a coedge with their coordinates, and the pole in which it ends.
    fn samples(&self, network: &Network, coedge: Coedge) -> (Vec<(f64, DVec2)>, Option<Pole>) {
        let curve = network.curve(coedge);
        let cuts = curve.cuts(self.tolerance);
        let parts = match (&curve.shape, self.surface.is_plane()) {
            (Shape::Line { .. }, true) => 1,
            _ => LEAST_STEPS.div_ceil(cuts.len().max(2) - 1),
        };
        let sample = |&at: &f64| (at, self.flatten(curve.point(at)));
        let mut coarse: Vec<_> = subdivide(&cuts, |_, _| parts).iter().map(sample).collect();
        let last = coarse.len() - 1;
        let mut end_pole = None;
        for (end, inner) in [(0, 1), (last, last - 1)] {
            let (place, at) = (curve.point(coarse[end].0), coarse[end].0);
            let poles = self.poles.iter();
            let here = poles.filter(|pole| pole.point.distance(place) <= network.close);
            // The two poles of a horn torus are one point.
            let gap = |pole: &&Pole| (pole.value - coarse[inner].1[pole.axis]).abs();
            end_pole = here.min_by(|a, b| gap(a).total_cmp(&gap(b))).copied();
            if let Some(pole) = end_pole {
                let approach = at + (coarse[inner].0 - at) * WIDEST_STEP;
                coarse[end].1 = sample(&approach).1;
                coarse[end].1[pole.axis] = pole.value;
            }
        }
        let mut samples = vec![coarse[0]];
        for &next in &coarse[1..] {
            self.approach(&curve, next, &mut samples, network.close);
        }
        (samples, end_pole)
    }

    /// Adds `next`, and samples before it wherever the curve swings quickly round a pole.
    fn approach(
        &self,
        curve: &EdgeCurve,
        next: (f64, DVec2),
        samples: &mut Vec<(f64, DVec2)>,
        close: f64,
    ) {
        let last = samples[samples.len() - 1];
        let step = (self.beside(next.1, last.1) - last.1).abs() / self.period;
        if step.max_element() > WIDEST_STEP && next.0 - last.0 > 4.0 * close {
            let at = last.0.midpoint(next.0);
            self.approach(curve, (at, self.flatten(curve.point(at))), samples, close);
            self.approach(curve, next, samples, close);
        } else {
            samples.push(next);
        }
    }
}

/// A unit vector square to `axis`: X for the Z axis, as drawings have it.
pub fn square_to(axis: DVec3) -> DVec3 {
    let way = if axis.x.abs() < 0.9 {
        DVec3::X
    } else {
        DVec3::Y
    };
    way.reject_from_normalized(axis).normalize()
}

/// The segments of the mesh round a face, which lies on their left.
fn border_of(brep: &Brep, face: FaceId) -> Vec<[DVec3; 2]> {
    let mut border = Vec::new();
    for &edge in &brep.topology().face_edges[face] {
        let mut line = brep.polyline(edge);
        if brep.topology().edges[edge].faces[0] != face {
            line.reverse();
        }
        border.extend(line.windows(2).map(|pair| [pair[0], pair[1]]));
    }
    border
}

/// The axis for a sphere's face: that of a closed rim, or else one whose poles are farthest from
/// the face's border, and if possible off the face. `to_center` takes the centre to the origin.
fn sphere_axis(brep: &Brep, face: FaceId, to_center: &DAffine3) -> DVec3 {
    /// Turning by this angle spreads points evenly over a sphere.
    const GOLDEN_ANGLE: f64 = 2.399_963;
    const TRIALS: u32 = 60;
    let way_to = |p: DVec3| to_center.transform_point3(p).normalize_or_zero();
    let border = border_of(brep, face);
    let rim: Vec<DVec3> = border.iter().map(|ends| way_to(ends[0])).collect();
    let closeness = |axis: &DVec3, ways: &[DVec3]| {
        let cosines = ways.iter().map(|way| way.dot(*axis).abs());
        cosines.fold(0.0, f64::max)
    };
    let is_clear = |axis: &DVec3, ways: &[DVec3]| closeness(axis, ways) < POLE_CLEARANCE.cos();
    let mut natural = Vec::new();
    for &edge in &brep.topology().face_edges[face] {
        let curve = &brep.geometry(edge).curve;
        if curve.is_closed() {
            let thirds =
                [0.0, 1.0, 2.0].map(|third| way_to(curve.point(third / 3.0 * curve.span())));
            natural.extend(doubled_area(thirds).try_normalize());
        }
    }
    natural.extend(rim.is_empty().then_some(DVec3::Z));
    if let Some(axis) = natural.into_iter().find(|axis| is_clear(axis, &rim)) {
        return axis;
    }
    let spiral = (0..TRIALS).map(|i| {
        let z = (f64::from(i) + 0.5) / f64::from(TRIALS);
        (DVec2::from_angle(GOLDEN_ANGLE * f64::from(i)) * (1.0 - z * z).sqrt()).extend(z)
    });
    let trials: Vec<DVec3> = DVec3::AXES.into_iter().chain(spiral).collect();
    let farthest_from = |ways: &[DVec3]| {
        let scored = trials.iter().map(|axis| (closeness(axis, ways), *axis));
        let best = scored.min_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(DVec3::Z, |(_, axis)| axis)
    };
    let all: Vec<DVec3> = brep.points_of(face).map(way_to).collect();
    let off_the_face = farthest_from(&all);
    // Between the points of a coarse mesh a pole may still be on the face, and then gets a seam.
    match is_clear(&off_the_face, &all) {
        true => off_the_face,
        false => farthest_from(&rim),
    }
}
