//! A wireframe under construction. Vertices at one place are one, edges of no length are left out,
//! and it knows where the loops of a face are still open.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::slits::close_slits;
use super::{FrameEdge, Path, Wireframe};
use crate::kernel::brep::{EdgeId, FaceId, IdVec, VertexId};
use crate::kernel::geom::EdgeCurve;

pub struct Network<'a> {
    pub frame: Wireframe<'a>,
    /// The edges of the base solid, which [`keep`](Self::keep) brings back.
    original: IdVec<EdgeId, FrameEdge>,
    close: f64,
    cells: FxHashMap<[i64; 3], Vec<VertexId>>,
    edges_between: FxHashMap<[FaceId; 2], Vec<usize>>,
    /// For a face and a vertex, how many more of the face's edges arrive there than leave.
    surplus: BTreeMap<(FaceId, VertexId), i32>,
}

impl<'a> Network<'a> {
    /// It starts with the faces and vertices of `frame`, and none of its edges.
    pub fn new(mut frame: Wireframe<'a>, close: f64) -> Self {
        let original = std::mem::take(&mut frame.edges).into();
        let (cells, edges_between, surplus) = Default::default();
        let mut network = Self {
            frame,
            original,
            close,
            cells,
            edges_between,
            surplus,
        };
        for vertex in network.frame.base.vertex_ids() {
            network
                .cells
                .entry(network.cell(network.place(vertex)))
                .or_default()
                .push(vertex);
        }
        network
    }

    fn cell(&self, p: DVec3) -> [i64; 3] {
        // The odd shift keeps round coordinates away from the walls of cells.
        (p / (64.0 * self.close) + 0.437)
            .floor()
            .to_array()
            .map(|c| c as i64)
    }

    pub fn place(&self, vertex: VertexId) -> DVec3 {
        self.frame.place(vertex)
    }

    pub fn is_empty(&self) -> bool {
        self.frame.edges.is_empty()
    }

    /// Whether two faces have an edge in common.
    pub fn joins(&self, a: FaceId, b: FaceId) -> bool {
        self.edges_between
            .get(&[a.min(b), a.max(b)])
            .is_some_and(|edges| !edges.is_empty())
    }

    pub fn has_face(&self, face: FaceId) -> bool {
        let first = self.surplus.range((face, VertexId::new(0))..).next();
        first.is_some_and(|(&(own, _), _)| own == face)
    }

    pub fn vertex_at(&mut self, p: DVec3) -> VertexId {
        let reach = 3.0 * self.close;
        let (lo, hi) = (self.cell(p - reach), self.cell(p + reach));
        let cells = (lo[0]..=hi[0]).flat_map(|x| {
            (lo[1]..=hi[1]).flat_map(move |y| (lo[2]..=hi[2]).map(move |z| [x, y, z]))
        });
        let near = cells
            .filter_map(|cell| self.cells.get(&cell))
            .flatten()
            .copied();
        near.filter(|&vertex| self.place(vertex).distance(p) <= reach)
            .min()
            .unwrap_or_else(|| {
                let vertex = self.frame.add_vertex(p);
                self.cells.entry(self.cell(p)).or_default().push(vertex);
                vertex
            })
    }

    pub fn surplus(&self, vertex: VertexId, face: FaceId) -> i32 {
        self.surplus.get(&(face, vertex)).copied().unwrap_or(0)
    }

    /// Each vertex and face with a surplus.
    pub fn open_ends(&self) -> Vec<(VertexId, FaceId, i32)> {
        self.surplus
            .iter()
            .filter(|(_, surplus)| **surplus != 0)
            .map(|(&(face, vertex), &surplus)| (vertex, face, surplus))
            .collect()
    }

    /// Adds an edge with `faces` on its left and right, and returns its ends, unless it has no
    /// length or is there already.
    pub fn add_once(&mut self, faces: [FaceId; 2], curve: EdgeCurve) -> Option<[VertexId; 2]> {
        let ends = [curve.start(), curve.end()].map(|end| self.vertex_at(end));
        self.insert(FrameEdge {
            faces,
            ends,
            path: Path::New(curve),
        })
    }

    /// The same for an edge of the base solid.
    pub fn keep(&mut self, edge: EdgeId) -> Option<[VertexId; 2]> {
        let kept = self.original[edge].clone();
        let is_ring = self.frame.base.topology().edges[edge].ends.is_none();
        // Parts that only touch have separate vertices at one place, and must keep them.
        let is_split = |vertex: VertexId| {
            self.frame.base.topology().vertices[vertex]
                .edges
                .iter()
                .any(|&e| self.frame.base.geometry(e).curve.span() <= 3.0 * self.close)
        };
        let merges = kept.ends.map(|end| !is_ring && is_split(end));
        let ends = [0, 1].map(|i| {
            if merges[i] {
                self.vertex_at(self.place(kept.ends[i]))
            } else {
                kept.ends[i]
            }
        });
        self.insert(FrameEdge { ends, ..kept })
    }

    fn insert(&mut self, edge: FrameEdge) -> Option<[VertexId; 2]> {
        let [from, to] = edge.ends;
        let curve = self.frame.curve(&edge);
        if from == to && curve.span() <= 20.0 * self.close {
            return None;
        }
        let faces = [
            edge.faces[0].min(edge.faces[1]),
            edge.faces[0].max(edge.faces[1]),
        ];
        let known = self.edges_between.entry(faces).or_default();
        let repeats = |other: &FrameEdge| {
            let same_ends = other.ends
                == if other.faces == edge.faces {
                    [from, to]
                } else {
                    [to, from]
                };
            (same_ends || (from == to && other.ends[0] == other.ends[1]))
                && self.frame.curve(other).distance(curve.middle())
                    <= 0.01 * curve.span() + self.close
        };
        if known.iter().any(|&other| repeats(&self.frame.edges[other])) {
            return None;
        }
        known.push(self.frame.edges.len());
        for (vertex, face, change) in [
            (to, edge.faces[0], 1),
            (from, edge.faces[0], -1),
            (from, edge.faces[1], 1),
            (to, edge.faces[1], -1),
        ] {
            *self.surplus.entry((face, vertex)).or_default() += change;
        }
        self.frame.edges.push(edge);
        Some([from, to])
    }

    /// Where a face has no width left its two edges become one, between the faces on either side.
    pub fn into_frame(self) -> Wireframe<'a> {
        let mut frame = self.frame;
        close_slits(&mut frame, self.close);
        frame
    }
}
