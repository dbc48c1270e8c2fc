//! The box round the exact shape. Its farthest point in a direction is a vertex, or lies inside an
//! edge, or inside a face that bulges both ways. The mesh says where to start climbing to it.

use glam::DVec3;

use crate::kernel::brep::{Brep, FaceId, Side};
use crate::kernel::geom::solve::root;
use crate::kernel::geom::{Bounds, Form, Shape, Surface, Trace};

/// How many of a face's farthest points are climbed from, in case it has several summits.
const STARTS: usize = 6;
const MAX_CLIMBING_STEPS: usize = 60;

impl Brep {
    /// Faces that are only facets count as they are.
    pub fn exact_bounds(&self) -> Bounds {
        if self.is_polyhedral() {
            return self.bounds();
        }
        let topology = self.topology();
        let mut bounds = Bounds::EMPTY;
        for (number, edge) in topology.edges.entries() {
            if edge.faces.iter().all(|&face| self.surface(face).is_exact()) {
                let ends = edge.ends.into_iter().flatten().map(|end| self.place(end));
                let turns = turning_points(&self.curve(number).trace, self.tolerance());
                bounds = bounds.union(Bounds::of(ends.chain(turns)));
            }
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

    /// Points of a face that lie farthest along the axes, where it comes near the mesh's box.
    fn summits(&self, face: FaceId) -> Vec<DVec3> {
        let (surface, outer) = (self.surface(face), self.bounds());
        let mut found = Vec::new();
        for way in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
            let level = outer.lo.dot(way).max(outer.hi.dot(way)) - 2.0 * self.tolerance();
            let mut starts: Vec<DVec3> = self.points_of(face).collect();
            starts.retain(|p| p.dot(way) >= level);
            starts.sort_by(|a, b| {
                let by_place = a.to_array().partial_cmp(&b.to_array());
                let by_height = b.dot(way).total_cmp(&a.dot(way));
                by_height.then(by_place.unwrap_or(by_height))
            });
            starts.dedup();
            let stride = (self.tolerance() * outer.size().max_element()).sqrt();
            for start in starts.into_iter().take(STARTS) {
                let summit = climb(surface, start, way, stride, self.slack());
                if self.distance_to_face(face, summit) <= self.tolerance()
                    && self.classify(summit) == Side::On
                {
                    found.push(summit);
                }
            }
        }
        found
    }
}

/// Where a curve turns back along an axis.
fn turning_points(trace: &Trace, tolerance: f64) -> Vec<DVec3> {
    if matches!(trace.shape, Shape::Line { .. }) {
        return Vec::new();
    }
    let cuts = trace.cuts(tolerance);
    let mut points = vec![trace.start()];
    for axis in 0..3 {
        let slope = |at: f64| trace.knot(at).tangent[axis];
        let slopes: Vec<(f64, f64)> = cuts.iter().map(|&at| (at, slope(at))).collect();
        for pair in slopes
            .windows(2)
            .filter(|pair| pair[0].1 * pair[1].1 <= 0.0)
        {
            points.push(trace.point(root(slope, pair[0], pair[1])));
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
