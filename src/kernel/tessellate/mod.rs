//! A solid as exact edges between exact surfaces, which features edit and turn into a mesh again.
//! Faces whose edges are untouched keep their triangles. An outline that crosses itself is refused,
//! never patched.

mod drape;
mod face;
mod fill;
mod flat_face;
mod lattice;
mod mesher;
pub mod network;
mod periodic;
pub mod sewing;
mod slits;
pub mod touches;
pub mod turned;

pub use face::triangulate_flat;
pub use fill::fill_outline;
use glam::DVec3;
pub use lattice::{Lattice, Tile, Walls, loops_round};
use rustc_hash::FxHashSet;

use crate::kernel::brep::{Brep, EdgeId, Face, FaceId, IdVec, VertexId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::EdgeCurve;

/// An edge, with its faces on the left and on the right.
#[derive(Debug, Clone)]
pub struct FrameEdge {
    pub faces: [FaceId; 2],
    /// Both ends of a closed edge are one vertex.
    pub ends: [VertexId; 2],
    pub path: Path,
}

impl FrameEdge {
    pub fn other_face(&self, face: FaceId) -> FaceId {
        self.faces[usize::from(self.faces[0] == face)]
    }
}

#[derive(Debug, Clone)]
pub enum Path {
    /// This edge of the base solid, unchanged.
    Kept(EdgeId),
    New(EdgeCurve),
}

/// The first faces, vertices and edges are those of the base solid, in its order. A face with no
/// edges is gone, unless it never had any.
#[derive(Clone)]
pub struct Wireframe<'a> {
    pub base: &'a Brep,
    pub faces: IdVec<FaceId, Face>,
    /// The vertices that are not the base's.
    added: Vec<DVec3>,
    pub edges: Vec<FrameEdge>,
    /// For each closed edge of the base, in the order of their stand-in vertices, that edge.
    rings: Vec<EdgeId>,
    renewed: FxHashSet<FaceId>,
    removed: FxHashSet<FaceId>,
}

/// A place on a face that could not be meshed.
#[derive(Debug, Clone, Copy)]
pub struct Flaw {
    pub place: DVec3,
}

impl<'a> Wireframe<'a> {
    pub fn of(base: &'a Brep) -> Self {
        let (topology, mut rings) = (base.topology(), Vec::new());
        let kept = |(number, edge): (EdgeId, &crate::kernel::brep::Edge)| {
            let ends = edge.ends.unwrap_or_else(|| {
                rings.push(number);
                [VertexId::new(topology.vertices.len() + rings.len() - 1); 2]
            });
            FrameEdge {
                faces: edge.faces,
                ends,
                path: Path::Kept(number),
            }
        };
        let frame_edges = topology.edges.entries().map(kept).collect();
        Self {
            base,
            faces: base.faces().to_vec().into(),
            added: Vec::new(),
            edges: frame_edges,
            rings,
            renewed: FxHashSet::default(),
            removed: FxHashSet::default(),
        }
    }

    /// How many vertices the base has, with one for each closed edge.
    pub fn base_vertices(&self) -> usize {
        self.base.topology().vertices.len() + self.rings.len()
    }

    pub fn vertex_count(&self) -> usize {
        self.base_vertices() + self.added.len()
    }

    pub fn add_vertex(&mut self, place: DVec3) -> VertexId {
        self.added.push(place);
        VertexId::new(self.vertex_count() - 1)
    }

    pub fn place(&self, vertex: VertexId) -> DVec3 {
        match vertex
            .index()
            .checked_sub(self.base.topology().vertices.len())
        {
            None => self.base.place(vertex),
            Some(ring) if ring < self.rings.len() => {
                self.base.geometry(self.rings[ring]).curve.start()
            }
            Some(later) => self.added[later - self.rings.len()],
        }
    }

    pub fn curve<'b>(&'b self, edge: &'b FrameEdge) -> &'b EdgeCurve {
        match &edge.path {
            Path::Kept(edge) => &self.base.geometry(*edge).curve,
            Path::New(curve) => curve,
        }
    }

    fn curve_of(&self, edge: usize) -> &EdgeCurve {
        self.curve(&self.edges[edge])
    }

    /// For each face, the numbers of its edges.
    fn edges_by_face(&self) -> IdVec<FaceId, Vec<usize>> {
        let mut edges_of = IdVec::filled(Vec::new(), self.faces.len());
        for (number, edge) in self.edges.iter().enumerate() {
            for face in edge.faces {
                edges_of[face].push(number);
            }
        }
        edges_of
    }

    /// Ends an edge in `vertex` at the parameter `at`, and gives the number of the rest of it.
    fn split_edge(&mut self, edge: usize, at: f64, vertex: VertexId) -> usize {
        let (FrameEdge { faces, ends, .. }, curve) =
            (self.edges[edge].clone(), self.curve_of(edge));
        let part = |ends: [VertexId; 2], from: f64, to: f64| FrameEdge {
            faces,
            ends,
            path: Path::New(curve.part(from, to)),
        };
        let (first, rest) = (
            part([ends[0], vertex], 0.0, at),
            part([vertex, ends[1]], at, curve.span()),
        );
        self.edges[edge] = first;
        self.edges.push(rest);
        self.edges.len() - 1
    }

    /// Has a face meshed anew even if its edges stay.
    pub fn renew_face(&mut self, face: FaceId) {
        self.renewed.insert(face);
    }

    /// Takes away a face that never had an edge.
    pub fn remove_face(&mut self, face: FaceId) {
        self.removed.insert(face);
    }

    /// The solid, and for each of its faces the number it had here.
    pub fn into_brep(self, context: &BuildContext) -> Result<(Brep, IdVec<FaceId, FaceId>), Flaw> {
        mesher::mesh(self, context)
    }
}
