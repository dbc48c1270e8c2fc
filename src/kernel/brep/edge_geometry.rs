//! The exact places of vertices and curves of edges. The mesh only says where to look.
//!
//! A vertex starts at its point of the mesh, and Newton's method takes it to where the surfaces of
//! its faces meet. An edge takes samples of the mesh's line in the same way on to the curve in
//! which its two surfaces cross or touch. A few samples show whether that is a line or a circle; if
//! not, a spline goes through more of them, and is refined until it is within the slack.
//!
//! ```text
//!         _..--o--.._
//!     o-''     ^     ''-o      o  samples, on both surfaces
//!     +--------+--------+      +  points of the mesh's line, which lie on the facets
//! ```

use glam::DVec3;

use super::sewn::{SewnEdge, settled_where_firm};
use super::{Brep, Edge, EdgeId, FaceId, VertexId};
use crate::kernel::geom::solve::{correction, onto_edge, plane_probe};
use crate::kernel::geom::tolerance::GRAZING;
use crate::kernel::geom::triangle::{doubled_area, nearest_on_segment};
use crate::kernel::geom::{Bounds, CurvePoint, EdgeCurve, Probe, Shape, SurfaceKind, tolerance};

/// Faces that meet at no more than this many degrees meet smoothly.
const SMOOTH_DEGREES: f64 = tolerance::SMOOTH.to_degrees();

/// In slacks, how far an ellipse's spline may lie from the conic through five of its points, each
/// of which has an error of its own.
const ELLIPSE_FIT: f64 = 20.0;

/// In slacks, when a vertex is solved. It is near rounding, since edges are fitted to their ends.
const VERTEX_PRECISION: f64 = 1e-4;
/// Newton's method takes a few steps where surfaces cross, and more where they nearly touch.
const VERTEX_STEPS: usize = 16;
/// A surface within this angle of depending on the others would throw a vertex far along them.
const VERTEX_LEAST_ANGLE: f64 = 5e-3;
/// The sine, of about 17 degrees, above which surfaces do not touch anywhere near a mesh's point.
const MAY_TOUCH: f64 = 0.3;

/// In mesh tolerances, the longest detour that facets can make between ends that are at one place.
const DETOUR: f64 = 30.0;
/// Into how many steps an edge is cut to see whether it is a line or a circle.
const TRIAL_STEPS: f64 = 9.0;
/// With fewer samples than this, too many curves would pass for a circle.
const TRIAL_SAMPLES: usize = 7;
/// How far the mesh's line may stray from that line or circle, as a share of its extent. It is
/// generous: it need only catch a part of the edge that the samples missed.
const TRIAL_FIT: f64 = 0.02;
/// In mesh tolerances, the spacing of a spline's first samples. Closer ones follow the facets.
const SPLINE_SPACING: f64 = 10.0;
/// Into how many steps even a short spline is cut, where the mesh has the points.
const SPLINE_STEPS: f64 = 6.0;
/// Samples that end up closer than this share of their spacing would make a spline swing.
const CROWDED: f64 = 0.4;
/// The cosine of a turn, of about 143 degrees, that no edge makes between two samples.
const DOUBLING_BACK: f64 = -0.8;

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
pub struct EdgeGeometry {
    pub curve: EdgeCurve,
    pub bend: Bend,
}

impl Brep {
    pub fn geometry(&self, edge: EdgeId) -> &EdgeGeometry {
        let edge = &self.topology().edges[edge];
        edge.curve.get_or_init(|| {
            let curve = self.follow(edge);
            EdgeGeometry {
                bend: self.bend_along(edge, &curve),
                curve,
            }
        })
    }

    /// The mesh's line along an edge.
    pub fn polyline(&self, edge: EdgeId) -> Vec<DVec3> {
        self.mesh_line(&self.topology().edges[edge])
    }

    fn mesh_line(&self, edge: &Edge) -> Vec<DVec3> {
        let points = &self.mesh().points;
        edge.points
            .iter()
            .map(|&point| points[point as usize])
            .collect()
    }

    pub fn edge_kind(&self, edge: EdgeId) -> EdgeKind {
        let curve = &self.geometry(edge).curve;
        match curve.shape {
            Shape::Line { .. } => EdgeKind::Line,
            Shape::Circle { .. } => EdgeKind::Circle,
            Shape::Spline { .. } if curve.is_ellipse(ELLIPSE_FIT * self.slack()) => {
                EdgeKind::Ellipse
            }
            Shape::Spline { .. } => EdgeKind::Freeform,
        }
    }

    /// Where a vertex's surfaces meet.
    pub fn place(&self, vertex: VertexId) -> DVec3 {
        let vertex = &self.topology().vertices[vertex];
        let start = self.mesh().points[vertex.point as usize];
        *vertex
            .place
            .get_or_init(|| self.solve_vertex(start, &vertex.edges))
    }

    /// Where the faces of `edges` meet near `start`, or `start` itself if no better place is found.
    fn solve_vertex(&self, start: DVec3, edges: &[EdgeId]) -> DVec3 {
        let edges = || edges.iter().map(|&edge| &self.topology().edges[edge]);
        // The earlier of two surfaces that say the same is heeded, so the simplest go first.
        let mut faces: Vec<FaceId> = edges().flat_map(|edge| edge.faces).collect();
        faces.sort_by_key(|&face| (self.surface(face).kind(), face));
        faces.dedup();
        let surfaces = || faces.iter().map(|&face| self.surface(face));
        let gap = |p: DVec3| {
            let distances = surfaces().map(|surface| surface.distance(p).abs());
            distances.fold(0.0, f64::max)
        };
        let precision = VERTEX_PRECISION * self.slack();
        if gap(start) <= precision {
            return start;
        }
        let are_sewn = faces.iter().all(|&face| self.face(face).is_sewn);

        let solve = |mut p: DVec3, least_angle: f64| {
            for _ in 0..VERTEX_STEPS {
                let contacts = edges().filter_map(|edge| self.contact_probes(edge, p));
                let probes = surfaces().map(|surface| surface.probe(p));
                let step = correction(contacts.flatten().chain(probes), least_angle);
                p += step;
                if step.length() <= precision {
                    break;
                }
            }
            p
        };
        let mut p = solve(start, VERTEX_LEAST_ANGLE);
        // At a slight kink the surfaces do meet, in a place that only that slight angle fixes.
        if gap(p) > tolerance::FINE * self.slack() {
            let closer = solve(p, tolerance::TANGENT);
            if gap(closer) <= tolerance::FINE * self.slack()
                && closer.distance(p) <= DETOUR * self.tolerance()
            {
                p = closer;
            }
        }
        if are_sewn && !self.is_within_sewing(start, p) {
            p = settled_where_firm(surfaces(), start);
        }
        // Facets of surfaces that touch can meet a whole chord away, and a chord is under this
        // long.
        let reach = 4.0 * (self.tolerance() * self.bounds().size().max_element()).sqrt();
        let is_better = p.distance(start) <= reach && gap(p) <= gap(start).max(self.slack());
        if is_better { p } else { start }
    }

    /// Two surfaces that touch fix a point only loosely, so two planes through their line of
    /// contact stand in for them. `None` if the faces of `edge` do not touch near `p`.
    fn contact_probes(&self, edge: &Edge, p: DVec3) -> Option<[Probe; 2]> {
        let [a, b] = edge.faces.map(|face| self.surface(face));
        let may_touch = a.normal(p).cross(b.normal(p)).length() < MAY_TOUCH;
        if !may_touch {
            return None;
        }
        let CurvePoint { point, tangent } = self.onto(edge, p)?;
        let normal = a.normal(point);
        let touch = normal.cross(b.normal(point)).length() < tolerance::TANGENT;
        if !touch || tangent == DVec3::ZERO {
            return None;
        }
        Some([normal, normal.cross(tangent)].map(|way| plane_probe(point, way, p)))
    }

    /// The point of an edge's exact curve near `p`; its tangent has either sign, or is zero where
    /// there is none.
    pub fn onto(&self, edge: &Edge, p: DVec3) -> Option<CurvePoint> {
        let [a, b] = edge.faces.map(|face| self.surface(face));
        if !a.is_exact() || !b.is_exact() {
            return None;
        }
        // The length over which the surfaces bend: their least radius, or a part of the solid.
        let size = self.bounds().size().max_element();
        let scale = [a, b]
            .iter()
            .filter_map(|surface| surface.radius())
            .fold(size / 4.0, f64::min);
        onto_edge(a, b, p, scale, tolerance::LOOSE * self.slack())
            .map(|(point, tangent)| CurvePoint { point, tangent })
    }

    fn follow(&self, edge: &Edge) -> EdgeCurve {
        let line = self.mesh_line(edge);
        let ends = edge.ends.map(|ends| ends.map(|vertex| self.place(vertex)));
        let length: f64 = line.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        if let Some([start, end]) = ends {
            let is_flat = |&face: &FaceId| self.surface(face).kind() == SurfaceKind::Plane;
            let has_no_length = start.distance(end) <= tolerance::LOOSE * self.slack()
                && length < DETOUR * self.tolerance();
            if edge.faces.iter().all(is_flat)
                || has_no_length
                || self.is_ruling(edge, &line, [start, end])
            {
                return EdgeCurve::line(start, end);
            }
        }
        // A point that lands farther off than the edge is large is on another branch of the curve.
        let extent = Bounds::of(line.iter().copied()).size().length();
        let sewn = SewnEdge::of(self, edge, &line);
        let slack = sewn.as_ref().map_or(self.slack(), SewnEdge::slack);
        let project = |p: DVec3| {
            let found = match &sewn {
                Some(sewn) => sewn.project(p),
                None => self.onto(edge, p),
            };
            found.filter(|found| found.point.distance(p) <= extent)
        };
        let or_as_is = |p: DVec3| {
            project(p).unwrap_or(CurvePoint {
                point: p,
                tangent: DVec3::ZERO,
            })
        };
        // An edge may end on a line along which its faces touch, and that line's tangent is not
        // its.
        let fixed = |point: DVec3, onward: DVec3| {
            let (tangent, way) = (or_as_is(point).tangent, onward - point);
            let [a, b] = edge.faces.map(|face| self.surface(face).normal(point));
            let is_own =
                a.cross(b).length() > GRAZING || tangent.dot(way).abs() >= 0.8 * way.length();
            CurvePoint {
                point,
                tangent: if is_own { tangent } else { DVec3::ZERO },
            }
        };
        let [first, last] = match ends {
            Some([start, end]) => [fixed(start, line[1]), fixed(end, line[line.len() - 2])],
            None => [or_as_is(line[0]); 2],
        };
        let closed = ends.is_none();
        let gather = |spacing: f64| {
            let mut samples = vec![first];
            let mut travelled = 0.0;
            for pair in line[..line.len() - 1].windows(2) {
                travelled += pair[0].distance(pair[1]);
                if travelled >= spacing {
                    samples.push(or_as_is(pair[1]));
                    travelled = 0.0;
                }
            }
            samples.push(last);
            drop_stragglers(&mut samples, CROWDED * spacing.min(extent / 3.0));
            samples
        };

        // Most edges are lines or circles, which a few points settle.
        let samples = gather(length / TRIAL_STEPS);
        if samples.len() >= TRIAL_SAMPLES {
            let curve = EdgeCurve::through(&samples, closed, slack);
            let allowed = TRIAL_FIT * extent + 2.0 * self.tolerance();
            let is_spline = matches!(curve.shape, Shape::Spline { .. });
            if !is_spline && line.iter().all(|&p| curve.distance(p) <= allowed) {
                return curve;
            }
        }
        let spacing = (SPLINE_SPACING * self.tolerance()).min(length / SPLINE_STEPS);
        EdgeCurve::refined(gather(spacing), closed, slack, project)
    }

    /// Whether the mesh's `line` runs straight between `ends`, and that line lies on both faces. If
    /// those nearly touch, solving for their edge would only make it wander.
    fn is_ruling(&self, edge: &Edge, line: &[DVec3], [start, end]: [DVec3; 2]) -> bool {
        let slack = self.slack();
        let is_in_line =
            |&p: &DVec3| nearest_on_segment(start, end, p).distance(p) <= tolerance::APART * slack;
        let lies_on = |&face: &FaceId| {
            let surface = self.surface(face);
            let gap_at = |share: f64| surface.distance(start.lerp(end, share)).abs();
            surface.is_exact() && [0.5, 0.2, 0.8].into_iter().all(|at| gap_at(at) <= slack)
        };
        // A short chord lies on anything that is smooth.
        start.distance(end) > DETOUR * self.tolerance()
            && line.iter().all(is_in_line)
            && edge.faces.iter().all(lies_on)
    }

    fn bend_along(&self, edge: &Edge, curve: &EdgeCurve) -> Bend {
        let is_exact = edge.faces.iter().all(|&face| self.surface(face).is_exact());
        let angle = if is_exact {
            self.widest_turn(edge, curve)
        } else {
            self.turn_of_facets(edge)
        };
        match angle.to_degrees() {
            degrees if degrees > SMOOTH_DEGREES => Bend::Convex,
            degrees if degrees < -SMOOTH_DEGREES => Bend::Concave,
            _ => Bend::Smooth,
        }
    }

    /// An edge may be smooth in places and sharp in others, so several are tried.
    fn widest_turn(&self, edge: &Edge, curve: &EdgeCurve) -> f64 {
        let [a, b] = edge.faces.map(|face| self.surface(face));
        let mut widest: f64 = 0.0;
        for share in [0.5, 0.1, 0.3, 0.7, 0.9] {
            let CurvePoint { point, tangent } = curve.sample(share * curve.span());
            let angle = turn(a.normal(point), b.normal(point), tangent);
            if angle.abs() > widest.abs() {
                widest = angle;
            }
        }
        widest
    }

    /// Between the two triangles at the start of an edge.
    fn turn_of_facets(&self, edge: &Edge) -> f64 {
        let mesh = self.mesh();
        let halves = [edge.first_half, self.twins()[edge.first_half] as usize];
        let [left, right] =
            halves.map(|half| doubled_area(mesh.corners(half / 3)).normalize_or_zero());
        let [start, next] = [0, 1].map(|i| mesh.points[edge.points[i] as usize]);
        turn(left, right, (next - start).normalize_or_zero())
    }
}

/// The angle from the left face's normal to the right one's, about an edge; positive if convex.
fn turn(left: DVec3, right: DVec3, along: DVec3) -> f64 {
    left.cross(right).dot(along).atan2(left.dot(right))
}

/// Removes inner samples that crowd a neighbour or double back, as facets near a tangency make
/// them do.
fn drop_stragglers(samples: &mut Vec<CurvePoint>, spacing: f64) {
    let mut i = 1;
    while i + 1 < samples.len() {
        let back = samples[i].point - samples[i - 1].point;
        let on = samples[i + 1].point - samples[i].point;
        let doubles_back = back.dot(on) < DOUBLING_BACK * back.length() * on.length();
        let crowds_end = i + 2 == samples.len() && on.length() < spacing;
        if back.length() < spacing || doubles_back || crowds_end {
            samples.remove(i);
            // The sample before has a new neighbour, and is looked at again.
            i = (i - 1).max(1);
        } else {
            i += 1;
        }
    }
}
