//! Edges, vertices and loops, read back from the face that each triangle belongs to.
//!
//! A half-edge of the mesh is on a *border* if its twin belongs to another face. A point is a
//! vertex if three or more borders meet there, or two that meet in a kink. An edge is a border
//! followed from vertex to vertex, or all the way round if it has none.
//!
//! ```text
//!    V---.---.---V        V  vertex: three faces meet
//!    |     a     |        .  a point of the mesh within an edge
//!  b .   .---.   . c
//!    |   | d |   |        the edge between a and d is closed, and has no vertex
//!    .   .---.   .
//! ```

use std::sync::OnceLock;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Brep, EdgeGeometry, EdgeId, FaceId, Groups, IdVec, VertexId, next_half};
use crate::kernel::geom::tolerance::{APART, CURVATURE_STEP, TANGENT};
use crate::kernel::geom::{Form, Surface};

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
    pub curve: OnceLock<EdgeGeometry>,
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

/// The half-edges of a mesh that have another face beyond them.
struct Borders<'a> {
    brep: &'a Brep,
    halves: Vec<usize>,
    /// For each point, the positions in `halves` of those that start there.
    by_start: Groups,
}

impl<'a> Borders<'a> {
    fn new(brep: &'a Brep) -> Self {
        let mesh = brep.mesh();
        let is_border = |&half: &usize| {
            let [left, right] = faces_beside(brep, half);
            left != right
        };
        let halves: Vec<usize> = (0..brep.twins().len()).filter(is_border).collect();
        let starts = halves.iter().map(|&half| mesh.half_edge(half).0);
        let by_start = Groups::new(mesh.points.len(), starts);
        Self {
            brep,
            halves,
            by_start,
        }
    }

    fn leaving(&self, point: u32) -> impl Iterator<Item = usize> {
        let positions = self.by_start.get(point as usize);
        positions.iter().map(|&i| self.halves[i as usize])
    }

    fn is_vertex(&self, point: u32) -> bool {
        let mesh = self.brep.mesh();
        let mut halves = self.leaving(point);
        match (halves.next(), halves.next(), halves.next()) {
            (None, ..) => false,
            (Some(a), Some(b), None) => {
                let line = [mesh.half_edge(a).1, point, mesh.half_edge(b).1];
                let places = line.map(|point| mesh.points[point as usize]);
                is_kink(self.brep, faces_beside(self.brep, a), places)
            }
            _ => true,
        }
    }

    /// The points from a half-edge on, up to a vertex or back to the start. The half-edges on the
    /// way, and their twins, are marked as seen.
    fn follow(
        &self,
        first_half: usize,
        vertex_at: &[Option<VertexId>],
        seen: &mut [bool],
    ) -> Vec<u32> {
        let mesh = self.brep.mesh();
        let mut points = vec![mesh.half_edge(first_half).0];
        let mut next = Some(first_half);
        while let Some(half) = next {
            seen[half] = true;
            seen[self.brep.twins()[half] as usize] = true;
            let end = mesh.half_edge(half).1;
            points.push(end);
            if vertex_at[end as usize].is_some() {
                break;
            }
            next = self.leaving(end).find(|&onward| !seen[onward]);
        }
        points
    }
}

/// On the left of a half-edge and on its right.
fn faces_beside(brep: &Brep, half: usize) -> [FaceId; 2] {
    [half, brep.twins()[half] as usize].map(|half| brep.mesh().face_at(half / 3))
}

impl Topology {
    pub fn read(brep: &Brep) -> Self {
        let mesh = brep.mesh();
        let borders = Borders::new(brep);
        let mut topology = Self {
            edges: IdVec::default(),
            vertices: IdVec::default(),
            face_edges: IdVec::filled(Vec::new(), mesh.faces.len()),
        };
        let mut vertex_at = vec![None; mesh.points.len()];
        for point in (0..mesh.points.len() as u32).filter(|&point| borders.is_vertex(point)) {
            let vertex = Vertex {
                point,
                edges: Vec::new(),
                place: OnceLock::new(),
            };
            vertex_at[point as usize] = Some(topology.vertices.push(vertex));
        }

        // Edges that start at a vertex go first, so that all the borders left over are closed.
        let vertex = |point: u32| vertex_at[point as usize];
        let leaves_vertex = |half: &&usize| vertex(mesh.half_edge(**half).0).is_some();
        let from_vertices = borders.halves.iter().filter(leaves_vertex);
        let mut seen = vec![false; brep.twins().len()];
        for &first_half in from_vertices.chain(&borders.halves) {
            if seen[first_half] {
                continue;
            }
            let points = borders.follow(first_half, &vertex_at, &mut seen);
            let ends = vertex(points[0]).zip(vertex(points[points.len() - 1]));
            topology.add_edge(Edge {
                points,
                faces: faces_beside(brep, first_half),
                ends: ends.map(<[VertexId; 2]>::from),
                first_half,
                curve: OnceLock::new(),
            });
        }
        topology
    }

    fn add_edge(&mut self, edge: Edge) {
        let id = EdgeId::new(self.edges.len());
        for &end in edge.ends.iter().flatten() {
            self.vertices[end].edges.push(id);
        }
        for face in edge.faces {
            self.face_edges[face].push(id);
        }
        self.edges.push(edge);
    }

    /// A face's loops, each as its edges in order with whether they run forward; the face is on
    /// their left.
    pub fn loops(&self, face: FaceId) -> Vec<Vec<(EdgeId, bool)>> {
        let is_forward = |edge: EdgeId| self.edges[edge].faces[0] == face;
        let start_of = |edge: EdgeId| Some(self.edges[edge].ends?[usize::from(!is_forward(edge))]);
        let end_of = |edge: EdgeId| Some(self.edges[edge].ends?[usize::from(is_forward(edge))]);
        let unused_from = |vertex: VertexId, used: &FxHashSet<EdgeId>| {
            self.vertices[vertex].edges.iter().copied().find(|&edge| {
                self.edges[edge].faces.contains(&face)
                    && start_of(edge) == Some(vertex)
                    && !used.contains(&edge)
            })
        };
        let mut used = FxHashSet::default();
        let mut loops = Vec::new();
        for &first in &self.face_edges[face] {
            let mut run = Vec::new();
            let mut next = Some(first);
            while let Some(edge) = next
                && used.insert(edge)
            {
                run.push((edge, is_forward(edge)));
                next = match end_of(edge) {
                    Some(end) if Some(end) != start_of(first) => unused_from(end, &used),
                    _ => None,
                };
            }
            if !run.is_empty() {
                loops.push(run);
            }
        }
        loops
    }
}

/// Whether the border of two faces has a true corner at the middle one of three points on it.
///
/// The mesh's line turns at every point of a curve, so a turn alone proves nothing. Two smooth
/// surfaces that cross do so in a smooth curve, along the cross product of their normals. So a
/// corner takes a place where the two touch, as two equal pipes do in a tee, or where one has no
/// normal. Four thresholds decide, in turn:
///
/// 1. Does the mesh's line turn enough to look closer?
/// 2. With no exact surfaces to ask, does it turn more than a faceted curve would?
/// 3. Does the exact curve turn too?
/// 4. Is there a cause: the surfaces touch at the point, or a normal jumps there?
fn is_kink(brep: &Brep, faces: [FaceId; 2], [before, p, after]: [DVec3; 3]) -> bool {
    /// 1. The cosine of 26 degrees. Most points of a meshed curve turn by less, and are settled
    ///    without probing a surface.
    const GENTLE_COSINE: f64 = 0.9;
    /// 2. Just over 45 degrees, so that an octagon still passes for a circle.
    const FACETED_TURN: f64 = 0.8;
    /// 3. The same 26 degrees as an angle. A smooth curve turns less within `PROBE_REACH`.
    const EXACT_TURN: f64 = 0.45;
    /// 4. The surfaces touch if the sine between them falls to this share of what it is on either
    ///    side. It does not fall to zero, since the mesh's point is only near the place of contact.
    const TOUCHING_SHARE: f64 = 0.2;
    /// In mesh tolerances: a step no longer than this has no direction to rely on.
    const SHORTEST_STEP: f64 = 2.0;
    /// In mesh tolerances: the exact curve is probed halfway along at most this much of a step.
    const PROBE_REACH: f64 = 20.0;

    let back = p - before;
    let on = after - p;
    let [a, b] = faces.map(|face| brep.surface(face));
    // The apex of a cone is a corner however blunt it is.
    if has_apex_at(a, p, brep) || has_apex_at(b, p, brep) {
        return true;
    }
    if back.dot(on) > GENTLE_COSINE * (back.length_squared() * on.length_squared()).sqrt() {
        return false;
    }
    if !a.is_exact() || !b.is_exact() {
        return back.angle_between(on) > FACETED_TURN;
    }

    // Along the exact curve, and as long as the sine of the angle between the surfaces.
    let crossing = |q: DVec3| a.normal(q).cross(b.normal(q));
    let reach = PROBE_REACH * brep.tolerance();
    let [early, late] = [-back, on].map(|way| crossing(p + way.clamp_length_max(reach) / 2.0));
    let least_sine = early.length().min(late.length());
    let has_directions =
        back.length().min(on.length()) > SHORTEST_STEP * brep.tolerance() && least_sine > TANGENT;
    let turns = has_directions && early.angle_between(late) > EXACT_TURN;
    turns
        && (crossing(p).length() < TOUCHING_SHARE * least_sine
            || normal_jumps(a, p, back, on)
            || normal_jumps(b, p, back, on))
}

/// A boolean that pushes a face through an apex can leave the point a little short of it.
fn has_apex_at(surface: &Surface, p: DVec3, brep: &Brep) -> bool {
    matches!(surface.form, Form::Cone { apex, .. } if apex.distance(p) <= APART * brep.slack())
}

/// Whether a surface has a crease or a point at `p`, on a line that comes by `back` and leaves by
/// `on`.
fn normal_jumps(surface: &Surface, p: DVec3, back: DVec3, on: DVec3) -> bool {
    /// About 6 degrees: far more than a smooth surface turns in so small a part of a facet.
    const JUMP: f64 = 0.1;
    let early = surface.normal(p - back * CURVATURE_STEP);
    let late = surface.normal(p + on * CURVATURE_STEP);
    early.distance(late) > JUMP
}

impl Brep {
    pub fn counts(&self) -> Counts {
        let mesh = self.mesh();
        let topology = self.topology();
        let (_, shells) = self.shells();
        let rings_of = |face: usize| topology.loops(FaceId::new(face)).len().saturating_sub(1);
        // Euler's formula for the mesh, which has three edges for every two triangles.
        let twice_genus = (2 * shells + mesh.triangles.len() / 2).saturating_sub(self.fans());
        Counts {
            vertices: topology.vertices.len(),
            edges: topology.edges.len(),
            faces: mesh.faces.len(),
            rings: (0..mesh.faces.len()).into_par_iter().map(rings_of).sum(),
            shells,
            genus: twice_genus / 2,
        }
    }

    /// How many points the mesh has, where one at which the surface pinches counts once for each
    /// fan of triangles round it.
    fn fans(&self) -> usize {
        let mut seen = vec![false; self.twins().len()];
        let mut fans = 0;
        for start in 0..seen.len() {
            fans += usize::from(!seen[start]);
            let mut half = start;
            while !std::mem::replace(&mut seen[half], true) {
                half = next_half(self.twins()[half] as usize);
            }
        }
        fans
    }
}
