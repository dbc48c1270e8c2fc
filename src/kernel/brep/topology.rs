//! Edges, vertices and loops, read back from the face that each triangle belongs to.

use std::sync::OnceLock;

use glam::DVec3;

use super::{Brep, EdgeCurve, EdgeId, FaceId, Groups, IdVec, VertexId};
use crate::kernel::geom::Form;

#[derive(Debug)]
pub struct Topology {
    pub edges: IdVec<EdgeId, Edge>,
    pub vertices: IdVec<VertexId, Vertex>,
    /// For each face, its edges.
    pub face_edges: IdVec<FaceId, Vec<EdgeId>>,
}

#[derive(Debug)]
pub struct Edge {
    /// Points of the mesh from start to end; a closed edge repeats the first.
    pub points: Vec<u32>,
    /// On the left and on the right, seen from outside.
    pub faces: [FaceId; 2],
    /// A closed edge such as a cylinder's rim has no vertices.
    pub ends: Option<[VertexId; 2]>,
    /// The mesh's half-edge with which the left face starts along it.
    pub first_half: usize,
    pub curve: OnceLock<EdgeCurve>,
}

#[derive(Debug)]
pub struct Vertex {
    pub point: u32,
    pub edges: Vec<EdgeId>,
    pub place: OnceLock<DVec3>,
}

/// The terms of v - e + f = 2(shells - genus) + rings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Counts {
    pub vertices: usize,
    pub edges: usize,
    pub faces: usize,
    pub rings: usize,
    pub shells: usize,
    pub genus: usize,
}

impl Edge {
    pub fn other_face(&self, face: FaceId) -> FaceId {
        self.faces[usize::from(self.faces[0] == face)]
    }
}

impl Topology {
    pub fn read(brep: &Brep) -> Self {
        let (mesh, twins) = (brep.mesh(), brep.twins());
        let sides = |half: usize| [half, twins[half] as usize].map(|h| mesh.face_at(h / 3));
        let border: Vec<usize> = (0..twins.len())
            .filter(|&half| sides(half)[0] != sides(half)[1])
            .collect();
        let leaving = Groups::new(
            mesh.points.len(),
            border.iter().map(|&half| mesh.half_edge(half).0),
        );
        let leaving = |point: u32| {
            leaving
                .get(point as usize)
                .iter()
                .map(|&i| border[i as usize])
        };
        let mut topology = Self {
            edges: IdVec::default(),
            vertices: IdVec::default(),
            face_edges: IdVec::filled(Vec::new(), mesh.faces.len()),
        };
        let mut vertex_at = vec![None; mesh.points.len()];
        for point in 0..mesh.points.len() as u32 {
            let mut halves = leaving(point);
            let is_vertex = match (halves.next(), halves.next(), halves.next()) {
                (None, ..) => false,
                (Some(a), Some(b), None) => is_kink(
                    brep,
                    sides(a),
                    [mesh.half_edge(a).1, point, mesh.half_edge(b).1]
                        .map(|p| mesh.points[p as usize]),
                ),
                _ => true,
            };
            if is_vertex {
                vertex_at[point as usize] = Some(topology.vertices.push(Vertex {
                    point,
                    edges: Vec::new(),
                    place: OnceLock::new(),
                }));
            }
        }
        let vertex = |point: u32| vertex_at[point as usize];
        let mut seen = vec![false; twins.len()];
        let from_vertices = border
            .iter()
            .filter(|&&half| vertex(mesh.half_edge(half).0).is_some());
        for &first_half in from_vertices.chain(&border) {
            if seen[first_half] {
                continue;
            }
            let mut points = vec![mesh.half_edge(first_half).0];
            let mut next = Some(first_half);
            while let Some(half) = next {
                (seen[half], seen[twins[half] as usize]) = (true, true);
                let end = mesh.half_edge(half).1;
                points.push(end);
                next = leaving(end)
                    .find(|&onward| !seen[onward])
                    .filter(|_| vertex(end).is_none());
            }
            let ends = vertex(points[0])
                .zip(vertex(points[points.len() - 1]))
                .map(<[VertexId; 2]>::from);
            let (number, faces) = (EdgeId::new(topology.edges.len()), sides(first_half));
            ends.iter()
                .flatten()
                .for_each(|&end| topology.vertices[end].edges.push(number));
            faces
                .iter()
                .for_each(|&face| topology.face_edges[face].push(number));
            topology.edges.push(Edge {
                points,
                faces,
                ends,
                first_half,
                curve: OnceLock::new(),
            });
        }
        topology
    }

    /// A face's loops, each as its edges in order with whether they run forward; the face is on their left.
    pub fn loops(&self, face: FaceId) -> Vec<Vec<(EdgeId, bool)>> {
        let directed = |edge: EdgeId| (edge, self.edges[edge].faces[0] == face);
        let end = |(edge, forward): (EdgeId, bool), last: bool| {
            self.edges[edge]
                .ends
                .map(|ends| ends[usize::from(forward == last)])
        };
        let mut used = rustc_hash::FxHashSet::default();
        let mut loops = Vec::new();
        for &first in &self.face_edges[face] {
            let (mut run, mut next) = (Vec::new(), Some(first));
            while let Some(edge) = next.filter(|&edge| used.insert(edge)) {
                run.push(directed(edge));
                next = end(directed(edge), true)
                    .filter(|&at| Some(at) != end(directed(first), false))
                    .and_then(|at| {
                        let onward = |e: &EdgeId| {
                            self.edges[*e].faces.contains(&face)
                                && end(directed(*e), false) == Some(at)
                        };
                        self.vertices[at]
                            .edges
                            .iter()
                            .copied()
                            .filter(onward)
                            .find(|e| !used.contains(e))
                    });
            }
            loops.extend((!run.is_empty()).then_some(run));
        }
        loops
    }
}

/// Whether the border of two faces has a true corner at the middle one of three points on it. That
/// takes a place where a surface has no normal, or where the two touch.
fn is_kink(brep: &Brep, faces: [FaceId; 2], [before, p, after]: [DVec3; 3]) -> bool {
    let (back, on) = (p - before, after - p);
    if back.dot(on) > 0.9 * (back.length_squared() * on.length_squared()).sqrt() {
        return faces.iter().any(
            |&face| matches!(brep.surface(face).form, Form::Cone { apex, .. } if apex.distance(p) <= brep.slack()),
        );
    }
    let [a, b] = faces.map(|face| brep.surface(face));
    if !a.is_exact() || !b.is_exact() {
        return back.angle_between(on) > 0.8;
    }
    let crossing = |q: DVec3| a.normal(q).cross(b.normal(q));
    let [early, late] =
        [-back, on].map(|way| crossing(p + way.clamp_length_max(20.0 * brep.tolerance()) / 2.0));
    back.length().min(on.length()) > 2.0 * brep.tolerance()
        && early.length().min(late.length()) > 1e-4
        && early.angle_between(late) > 0.45
        && (crossing(p).length() < 0.2 * early.length().min(late.length())
            || [a, b]
                .iter()
                .any(|s| s.normal(p - back * 1e-4).distance(s.normal(p + on * 1e-4)) > 0.1))
}

impl Brep {
    pub fn counts(&self) -> Counts {
        let (mesh, topology) = (self.mesh(), self.topology());
        let shells = self.shells().1;
        // A point where the surface pinches counts once for each fan of triangles round it.
        let mut seen = vec![false; self.twins().len()];
        let mut fans = 0;
        for start in 0..seen.len() {
            fans += usize::from(!seen[start]);
            let mut half = start;
            while !std::mem::replace(&mut seen[half], true) {
                let twin = self.twins()[half] as usize;
                half = twin - twin % 3 + (twin + 1) % 3;
            }
        }
        Counts {
            vertices: topology.vertices.len(),
            edges: topology.edges.len(),
            faces: mesh.faces.len(),
            rings: self
                .face_ids()
                .map(|face| topology.loops(face).len().saturating_sub(1))
                .sum(),
            shells,
            genus: (2 * shells + mesh.triangles.len() / 2).saturating_sub(fans) / 2,
        }
    }
}
