//! The exact places of vertices and curves of edges. The mesh only says where to look.

use glam::DVec3;

use super::{Brep, Edge, EdgeId, VertexId};
use crate::kernel::geom::solve::{correction, onto_edge, plane_probe};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Bounds, CurvePoint, Shape, SurfaceKind, Trace};

/// Faces that meet at no more than this many degrees meet smoothly.
const SMOOTH_DEGREES: f64 = 0.5;

/// By the angle in the material.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bend {
    Convex,
    Concave,
    Smooth,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum EdgeKind {
    Line,
    Circle,
    Ellipse,
    Freeform,
}

impl EdgeKind {
    pub const ALL: [Self; 4] = [Self::Line, Self::Circle, Self::Ellipse, Self::Freeform];

    pub fn name(self) -> &'static str {
        ["line", "circle", "ellipse", "freeform"][self as usize]
    }
}

#[derive(Debug, Clone)]
pub struct EdgeCurve {
    pub trace: Trace,
    pub bend: Bend,
}

impl Brep {
    pub fn curve(&self, edge: EdgeId) -> &EdgeCurve {
        let edge = &self.topology().edges[edge];
        edge.curve.get_or_init(|| {
            let trace = self.follow(edge);
            EdgeCurve {
                bend: self.bend_along(edge, &trace),
                trace,
            }
        })
    }

    /// The mesh's line along an edge.
    pub fn polyline(&self, edge: EdgeId) -> Vec<DVec3> {
        self.topology().edges[edge]
            .points
            .iter()
            .map(|&point| self.mesh().points[point as usize])
            .collect()
    }

    pub fn edge_kind(&self, edge: EdgeId) -> EdgeKind {
        let trace = &self.curve(edge).trace;
        match trace.shape {
            Shape::Line { .. } => EdgeKind::Line,
            Shape::Circle { .. } => EdgeKind::Circle,
            Shape::Spline { .. } if trace.is_ellipse(20.0 * self.slack()) => EdgeKind::Ellipse,
            Shape::Spline { .. } => EdgeKind::Freeform,
        }
    }

    /// Where a vertex's surfaces meet.
    pub fn place(&self, vertex: VertexId) -> DVec3 {
        let topology = self.topology();
        let vertex = &topology.vertices[vertex];
        *vertex.place.get_or_init(|| {
            let start = self.mesh().points[vertex.point as usize];
            let mut faces: Vec<_> = vertex
                .edges
                .iter()
                .flat_map(|&edge| topology.edges[edge].faces)
                .collect();
            faces.sort_by_key(|&face| (self.surface(face).kind(), face));
            faces.dedup();
            let gap = |p: DVec3| {
                faces
                    .iter()
                    .map(|&face| self.surface(face).distance(p).abs())
                    .fold(0.0, f64::max)
            };
            if gap(start) <= 1e-4 * self.slack() {
                return start;
            }
            let mut p = start;
            for _ in 0..16 {
                // Two surfaces that touch fix a point only loosely, so their line of contact stands in for them.
                let contacts = vertex.edges.iter().filter_map(|&edge| {
                    let edge = &topology.edges[edge];
                    let [a, b] = edge.faces.map(|face| self.surface(face));
                    (a.normal(p).cross(b.normal(p)).length() < 0.3).then_some(())?;
                    let knot = self.onto(edge, p)?;
                    let normal = a.normal(knot.point);
                    (normal.cross(b.normal(knot.point)).length() < 1e-4
                        && knot.tangent != DVec3::ZERO)
                        .then(|| {
                            [normal, normal.cross(knot.tangent)]
                                .map(|way| plane_probe(knot.point, way, p))
                        })
                });
                let probes = contacts
                    .flatten()
                    .chain(faces.iter().map(|&face| self.surface(face).probe(p)));
                let step = correction(probes, 5e-3);
                p += step;
                if step.length() <= 1e-4 * self.slack() {
                    break;
                }
            }
            let reach = 4.0 * (self.tolerance() * self.bounds().size().max_element()).sqrt();
            if p.distance(start) <= reach && gap(p) <= gap(start).max(self.slack()) {
                p
            } else {
                start
            }
        })
    }

    /// The point of an edge's exact curve near `p`; its tangent has either sign, or is zero where there is none.
    pub fn onto(&self, edge: &Edge, p: DVec3) -> Option<CurvePoint> {
        let [a, b] = edge.faces.map(|face| self.surface(face));
        if !a.is_exact() || !b.is_exact() {
            return None;
        }
        let size = self.bounds().size().max_element();
        let scale = [a, b]
            .iter()
            .filter_map(|surface| surface.radius())
            .fold(size / 4.0, f64::min);
        onto_edge(a, b, p, scale, 10.0 * self.slack())
            .map(|(point, tangent)| CurvePoint { point, tangent })
    }

    fn follow(&self, edge: &Edge) -> Trace {
        let line: Vec<_> = edge
            .points
            .iter()
            .map(|&point| self.mesh().points[point as usize])
            .collect();
        let ends = edge.ends.map(|ends| ends.map(|vertex| self.place(vertex)));
        let length: f64 = line.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        if let Some([start, end]) = ends
            && (edge
                .faces
                .iter()
                .all(|&face| self.surface(face).kind() == SurfaceKind::Plane)
                || (start.distance(end) <= 10.0 * self.slack() && length < 30.0 * self.tolerance()))
        {
            return Trace::line(start, end);
        }
        let extent = Bounds::of(line.iter().copied()).size().length();
        let project = |p: DVec3| {
            self.onto(edge, p)
                .filter(|knot| knot.point.distance(p) <= extent)
        };
        let or_as_is = |p: DVec3| {
            project(p).unwrap_or(CurvePoint {
                point: p,
                tangent: DVec3::ZERO,
            })
        };
        let fixed = |point: DVec3| CurvePoint {
            point,
            ..or_as_is(point)
        };
        let [first, last] = ends.map_or_else(|| [or_as_is(line[0]); 2], |ends| ends.map(fixed));
        let closed = ends.is_none();
        let gather = |spacing: f64| {
            let mut knots = vec![first];
            let mut travelled = 0.0;
            for pair in line[..line.len() - 1].windows(2) {
                travelled += pair[0].distance(pair[1]);
                if travelled >= spacing {
                    knots.push(or_as_is(pair[1]));
                    travelled = 0.0;
                }
            }
            knots.push(last);
            drop_stragglers(&mut knots, 0.4 * spacing.min(extent / 3.0));
            knots
        };
        // Most edges are lines or circles, which a few points settle.
        let mut knots = gather(length / 9.0);
        if knots.len() > 6 {
            let trace = Trace::through(&knots, closed, self.slack());
            let fits = || {
                line.iter()
                    .all(|&p| trace.distance(p) <= 0.02 * extent + 2.0 * self.tolerance())
            };
            if !matches!(trace.shape, Shape::Spline { .. }) && fits() {
                return trace;
            }
        }
        knots = gather((10.0 * self.tolerance()).min(length / 6.0));
        Trace::refined(knots, closed, self.slack(), project)
    }

    fn bend_along(&self, edge: &Edge, trace: &Trace) -> Bend {
        let [a, b] = edge.faces.map(|face| self.surface(face));
        let turn = |left: DVec3, right: DVec3, along: DVec3| {
            left.cross(right).dot(along).atan2(left.dot(right))
        };
        let angle = if a.is_exact() && b.is_exact() {
            let angles = [0.5, 0.1, 0.3, 0.7, 0.9].map(|share| {
                let CurvePoint { point, tangent } = trace.knot(share * trace.span());
                turn(a.normal(point), b.normal(point), tangent)
            });
            angles.into_iter().fold(0.0, |widest: f64, angle| {
                if angle.abs() > widest.abs() {
                    angle
                } else {
                    widest
                }
            })
        } else {
            let mesh = self.mesh();
            let halves = [edge.first_half, self.twins()[edge.first_half] as usize];
            let [left, right] =
                halves.map(|half| doubled_area(mesh.corners(half / 3)).normalize_or_zero());
            turn(
                left,
                right,
                (mesh.points[edge.points[1] as usize] - mesh.points[edge.points[0] as usize])
                    .normalize_or_zero(),
            )
        };
        match angle.to_degrees() {
            degrees if degrees > SMOOTH_DEGREES => Bend::Convex,
            degrees if degrees < -SMOOTH_DEGREES => Bend::Concave,
            _ => Bend::Smooth,
        }
    }
}

/// Removes inner knots that crowd a neighbour or double back, as facets near a tangency make them do.
fn drop_stragglers(knots: &mut Vec<CurvePoint>, spacing: f64) {
    let mut i = 1;
    while i + 1 < knots.len() {
        let (back, on) = (
            knots[i].point - knots[i - 1].point,
            knots[i + 1].point - knots[i].point,
        );
        let doubles_back = back.dot(on) < -0.8 * back.length() * on.length();
        if back.length() < spacing
            || doubles_back
            || (i + 2 == knots.len() && on.length() < spacing)
        {
            knots.remove(i);
            i = (i - 1).max(1);
        } else {
            i += 1;
        }
    }
}
