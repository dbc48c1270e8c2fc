//! The box round the exact shape. Its farthest point in a direction is a vertex, or lies inside an
//! edge, or inside a face that bulges both ways. The mesh says where to start climbing to it.

use glam::DVec3;
use rayon::prelude::*;

use crate::kernel::brep::{Brep, Edge, EdgeId, FaceId, Side};
use crate::kernel::geom::solve::root;
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Bounds, CurvePoint, EdgeCurve, Form, Shape, Surface};

/// How many of a freeform face's farthest points are climbed from, in case it has several summits.
const STARTS: usize = 6;
/// An edge of this many points on a freeform face is solved only at its highest stretches, and at
/// so many of those. The rest can be higher by less than the tolerance.
const LONG_EDGE: usize = 200;
const HILLS: usize = 12;
const MAX_CLIMBING_STEPS: usize = 60;
/// At a summit, a facet's normal has at least this much along the way up: it is within 45 degrees.
const LEVEL_FACET: f64 = 0.7;
/// A chord that rises by this share of its length, 45 degrees, has no summit of its edge near it.
const STEEP_CHORD: f64 = 0.7;

impl Brep {
    /// Faces that are only facets count as they are.
    pub fn exact_bounds(&self) -> Bounds {
        if self.is_polyhedral() {
            return self.bounds();
        }
        let edges: Vec<EdgeId> = self.edge_ids().collect();
        let faces: Vec<FaceId> = self.face_ids().collect();
        let of_edges = edges.par_iter().map(|&edge| self.reach_of_edge(edge));
        let of_faces = faces.par_iter().map(|&face| self.reach_of_face(face));
        (of_edges.chain(of_faces)).reduce(|| Bounds::EMPTY, Bounds::union)
    }

    /// The box round what of a face may reach beyond its edges.
    fn reach_of_face(&self, face: FaceId) -> Bounds {
        match self.surface(face).form {
            Form::Faceted => Bounds::of(self.points_of(face)),
            Form::Cone { apex, .. } if self.distance_to_face(face, apex) <= self.slack() => {
                Bounds::of([apex])
            }
            Form::Plane { .. } | Form::Cylinder { .. } | Form::Cone { .. } => Bounds::EMPTY,
            _ => Bounds::of(self.summits(face)),
        }
    }

    /// The box round an edge. It is exact only where that can matter, since most edges lie well
    /// inside the solid's box, or on a flat side of it.
    fn reach_of_edge(&self, id: EdgeId) -> Bounds {
        let (edge, outer) = (&self.topology().edges[id], self.bounds());
        let surfaces = edge.faces.map(|face| self.surface(face));
        let line = self.polyline(id);
        let rough = Bounds::of(line.iter().copied());
        // Facets cut a cusp short by about this much.
        let doubt = (2.0 * self.tolerance() * outer.size().max_element()).sqrt();
        let is_in_doubt = |axis: usize| {
            (rough.lo[axis] - outer.lo[axis]).min(outer.hi[axis] - rough.hi[axis]) <= doubt
                && surfaces
                    .iter()
                    .all(|surface| surface.level_axis() != Some(axis))
        };
        if !(0..3).any(is_in_doubt) || surfaces.iter().any(|surface| !surface.is_exact()) {
            return rough;
        }
        // An edge that climbs steeply wherever it is near a side of the box is highest at an end.
        let is_outlying = |p: DVec3, axis: usize| {
            (p[axis] - outer.lo[axis]).min(outer.hi[axis] - p[axis]) <= doubt
        };
        let climbs = |axis: usize| {
            let rise = (line[line.len() - 1] - line[0])[axis].signum();
            line.windows(2).all(|pair| {
                !(is_outlying(pair[0], axis) || is_outlying(pair[1], axis))
                    || rise * (pair[1] - pair[0])[axis] > STEEP_CHORD * pair[0].distance(pair[1])
            })
        };
        let ends = edge.ends.into_iter().flatten().map(|end| self.place(end));
        if edge.ends.is_some() && (0..3).filter(|&axis| is_in_doubt(axis)).all(climbs) {
            return Bounds::of(ends);
        }
        let is_freeform = |surface: &&Surface| matches!(surface.form, Form::Freeform(_));
        let is_costly = line.len() >= LONG_EDGE && surfaces.iter().any(is_freeform);
        let near_summits = || {
            let axes = (0..3).filter(|&axis| is_in_doubt(axis));
            let ways = axes.flat_map(|axis| [DVec3::AXES[axis], -DVec3::AXES[axis]]);
            let found = ways.map(|way| self.summits_of_edge(edge, &line, way));
            Some(found.collect::<Option<Vec<_>>>()?.concat())
        };
        let inner = (is_costly.then(near_summits).flatten())
            .unwrap_or_else(|| turning_points(&self.geometry(id).curve, self.tolerance()));
        Bounds::of(ends.chain(inner))
    }

    /// Points of an edge, among them its farthest along `way`. It is solved only where its mesh's
    /// `line` comes near to that. `None` if it has no clear direction there.
    fn summits_of_edge(&self, edge: &Edge, line: &[DVec3], way: DVec3) -> Option<Vec<DVec3>> {
        let highest = |points: &[DVec3]| points.iter().map(|p| p.dot(way)).fold(f64::MIN, f64::max);
        // The line and the edge may each stray by the tolerance, and some more where facets cross.
        let level = highest(line) - 4.0 * self.tolerance();
        let chords: Vec<&[DVec3]> = line.windows(2).collect();
        let is_high = |chord: &[DVec3]| highest(chord) >= level;
        let hills = chords
            .split(|chord| !is_high(chord))
            .filter(|hill| !hill.is_empty());
        let height = |hill: &[&[DVec3]]| {
            hill.iter()
                .map(|chord| highest(chord))
                .fold(f64::MIN, f64::max)
        };
        let mut hills: Vec<_> = hills.map(|hill| (height(hill), hill)).collect();
        hills.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut found = Vec::new();
        for chord in hills.iter().take(HILLS).flat_map(|(_, hill)| hill.iter()) {
            let at = |share: f64| self.onto(edge, chord[0].lerp(chord[1], share));
            let slope_of = |own: CurvePoint| {
                own.tangent.dot(way) * own.tangent.dot(chord[1] - chord[0]).signum()
            };
            let [from, to] = [at(0.0)?, at(1.0)?];
            if from.tangent == DVec3::ZERO || to.tangent == DVec3::ZERO {
                return None;
            }
            found.extend([from.point, to.point]);
            if slope_of(from) > 0.0 && slope_of(to) < 0.0 {
                // The height is level there, so two steps of the secant give it to many digits.
                let share = slope_of(from) / (slope_of(from) - slope_of(to));
                let middle = at(share)?;
                let (end, far) = if slope_of(middle) > 0.0 {
                    (1.0, to)
                } else {
                    (0.0, from)
                };
                let rest = slope_of(middle) / (slope_of(middle) - slope_of(far));
                found.push(at(share + (end - share) * rest)?.point);
            }
        }
        // A point near an end may have been solved to beyond it.
        let is_inner = |p: &DVec3| {
            let tips = edge.ends.map(|_| [line[0], line[line.len() - 1]]);
            tips.into_iter()
                .flatten()
                .all(|tip| tip.distance(*p) > 4.0 * self.tolerance())
        };
        found.retain(is_inner);
        Some(found)
    }

    /// Points of a face that lie farthest along the axes, where it comes near the mesh's box.
    fn summits(&self, face: FaceId) -> Vec<DVec3> {
        let (surface, outer) = (self.surface(face), self.bounds());
        let inner = outer.grown(-2.0 * self.tolerance());
        let is_outlying = |p: &DVec3| p.cmple(inner.lo).any() || p.cmpge(inner.hi).any();
        // Each with the normal of a triangle that it is a corner of.
        let mut outlying: Vec<[DVec3; 2]> = Vec::new();
        for corners in self.triangles_of(face).map(|own| self.mesh().corners(own)) {
            let normal = || doubled_area(corners).normalize_or_zero();
            outlying.extend(
                corners
                    .into_iter()
                    .filter(is_outlying)
                    .map(|p| [p, normal()]),
            );
        }
        let stride = (self.tolerance() * outer.size().max_element()).sqrt();
        let mut found = Vec::new();
        for way in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
            let level = outer.lo.dot(way).max(outer.hi.dot(way)) - 2.0 * self.tolerance();
            let high = || outlying.iter().filter(|[p, _]| p.dot(way) >= level);
            let by_height = |a: &DVec3, b: &DVec3| a.dot(way).total_cmp(&b.dot(way));
            found.extend(high().map(|&[p, _]| p).max_by(by_height));
            let is_level = |[_, normal]: &&[DVec3; 2]| normal.dot(way) >= LEVEL_FACET;
            let mut starts: Vec<DVec3> = high().filter(is_level).map(|&[p, _]| p).collect();
            starts.sort_by(|a, b| {
                let by_place = a.to_array().partial_cmp(&b.to_array());
                let by_height = b.dot(way).total_cmp(&a.dot(way));
                by_height.then(by_place.unwrap_or(by_height))
            });
            starts.dedup();
            starts.truncate(if matches!(surface.form, Form::Freeform(_)) {
                STARTS
            } else {
                1
            });
            for start in starts {
                let summit = climb(surface, start, way, stride, self.slack());
                let is_new = summit.dot(way) > start.dot(way) + self.slack();
                found.push(if is_new && self.lies_in(face, summit) {
                    summit
                } else {
                    start
                });
            }
        }
        found
    }

    /// Whether a point of a face's surface lies in the face.
    fn lies_in(&self, face: FaceId, p: DVec3) -> bool {
        let is_near_edge =
            |&edge: &EdgeId| self.geometry(edge).curve.distance(p) <= 2.0 * self.tolerance();
        self.distance_to_face(face, p) <= self.tolerance()
            && (!self.topology().face_edges[face].iter().any(is_near_edge)
                || self.classify(p) == Side::On)
    }
}

/// Where a curve turns back along an axis.
fn turning_points(curve: &EdgeCurve, tolerance: f64) -> Vec<DVec3> {
    if matches!(curve.shape, Shape::Line { .. }) {
        return Vec::new();
    }
    let cuts = curve.cuts(tolerance);
    let mut points = vec![curve.start()];
    for axis in 0..3 {
        let slope = |at: f64| curve.sample(at).tangent[axis];
        let slopes: Vec<(f64, f64)> = cuts.iter().map(|&at| (at, slope(at))).collect();
        for pair in slopes
            .windows(2)
            .filter(|pair| pair[0].1 * pair[1].1 <= 0.0)
        {
            points.push(curve.point(root(slope, pair[0], pair[1])));
        }
    }
    points
}

/// Steepest ascent along `way` on a surface, until a step gains next to nothing.
fn climb(surface: &Surface, start: DVec3, way: DVec3, mut stride: f64, slack: f64) -> DVec3 {
    if let Form::Sphere { center, radius } = surface.form {
        return center + way * radius;
    }
    let mut point = surface.nearest(start);
    for _ in 0..MAX_CLIMBING_STEPS {
        let uphill = way.reject_from_normalized(surface.normal(point));
        if uphill.length() * stride <= slack {
            break;
        }
        let next = surface.nearest(point + uphill.normalize() * stride);
        if next.dot(way) > point.dot(way) {
            point = next;
        } else {
            stride /= 3.0;
        }
    }
    point
}
