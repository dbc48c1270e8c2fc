//! The box round the exact shape. Its farthest point in a direction is a vertex, or lies inside an
//! edge, or inside a face that bulges both ways. The mesh says where to start climbing to it.

use glam::DVec3;

use crate::kernel::brep::{Brep, EdgeId, FaceId, Side};
use crate::kernel::geom::solve::root;
use crate::kernel::geom::{Bounds, EdgeCurve, Form, Shape, Surface};

/// How many of a freeform face's farthest points are climbed from, in case it has several summits.
const STARTS: usize = 6;
const MAX_CLIMBING_STEPS: usize = 60;

impl Brep {
    /// Faces that are only facets count as they are.
    pub fn exact_bounds(&self) -> Bounds {
        if self.is_polyhedral() {
            return self.bounds();
        }
        let mut bounds = Bounds::EMPTY;
        for edge in self.edge_ids() {
            bounds = bounds.union(self.reach_of_edge(edge));
        }
        for face in self.face_ids() {
            let inner = match self.surface(face).form {
                Form::Plane { .. } | Form::Cylinder { .. } => continue,
                Form::Faceted => Bounds::of(self.points_of(face)),
                Form::Cone { apex, .. } if self.distance_to_face(face, apex) <= self.slack() => {
                    Bounds::of([apex])
                }
                Form::Cone { .. } => continue,
                _ => Bounds::of(self.summits(face)),
            };
            bounds = bounds.union(inner);
        }
        bounds
    }

    /// The box round an edge. It is exact only where that can matter, since most edges lie well
    /// inside the solid's box, or on a flat side of it.
    fn reach_of_edge(&self, id: EdgeId) -> Bounds {
        let (edge, outer) = (&self.topology().edges[id], self.bounds());
        let surfaces = edge.faces.map(|face| self.surface(face));
        let rough = Bounds::of(self.polyline(id));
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
        let ends = edge.ends.into_iter().flatten().map(|end| self.place(end));
        Bounds::of(ends.chain(turning_points(&self.geometry(id).curve, self.tolerance())))
    }

    /// Points of a face that lie farthest along the axes, where it comes near the mesh's box.
    fn summits(&self, face: FaceId) -> Vec<DVec3> {
        let (surface, outer) = (self.surface(face), self.bounds());
        let inner = outer.grown(-2.0 * self.tolerance());
        let is_outlying = |p: &DVec3| p.cmple(inner.lo).any() || p.cmpge(inner.hi).any();
        let outlying: Vec<DVec3> = self.points_of(face).filter(is_outlying).collect();
        let stride = (self.tolerance() * outer.size().max_element()).sqrt();
        let mut found = Vec::new();
        for way in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
            let level = outer.lo.dot(way).max(outer.hi.dot(way)) - 2.0 * self.tolerance();
            let mut starts: Vec<DVec3> = outlying
                .iter()
                .copied()
                .filter(|p| p.dot(way) >= level)
                .collect();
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
