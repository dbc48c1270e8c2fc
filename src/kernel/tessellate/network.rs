//! A wireframe under construction. Vertices at one place are one, edges of no length are left out,
//! and it knows where the loops of a face are still open.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{FrameEdge, Path, Wireframe};
use crate::kernel::brep::{EdgeId, FaceId, IdVec, VertexId};
use crate::kernel::geom::{Bounds, Bvh, Trace};

pub struct Network<'a> {
    pub frame: Wireframe<'a>,
    /// The wires of the base solid, which [`keep`](Self::keep) brings back.
    original: IdVec<EdgeId, FrameEdge>,
    close: f64,
    cells: FxHashMap<[i64; 3], Vec<VertexId>>,
    wires_between: FxHashMap<[FaceId; 2], Vec<usize>>,
    /// For a face and a vertex, how many more of the face's edges arrive there than leave.
    surplus: BTreeMap<(FaceId, VertexId), i32>,
}

impl<'a> Network<'a> {
    /// It starts with the faces and vertices of `frame`, and none of its wires.
    pub fn new(mut frame: Wireframe<'a>, close: f64) -> Self {
        let original = std::mem::take(&mut frame.wires).into();
        let (cells, wires_between, surplus) = Default::default();
        let mut network = Self {
            frame,
            original,
            close,
            cells,
            wires_between,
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
        self.frame.wires.is_empty()
    }

    /// Whether two faces have an edge in common.
    pub fn joins(&self, a: FaceId, b: FaceId) -> bool {
        self.wires_between
            .get(&[a.min(b), a.max(b)])
            .is_some_and(|wires| !wires.is_empty())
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
    pub fn add_once(&mut self, faces: [FaceId; 2], trace: Trace) -> Option<[VertexId; 2]> {
        let ends = [trace.start(), trace.end()].map(|end| self.vertex_at(end));
        self.insert(FrameEdge {
            faces,
            ends,
            path: Path::New(trace),
        })
    }

    /// The same for an edge of the base solid.
    pub fn keep(&mut self, edge: EdgeId) -> Option<[VertexId; 2]> {
        let wire = self.original[edge].clone();
        let is_ring = self.frame.base.topology().edges[edge].ends.is_none();
        // Parts that only touch have separate vertices at one place, and must keep them.
        let is_split = |vertex: VertexId| {
            self.frame.base.topology().vertices[vertex]
                .edges
                .iter()
                .any(|&e| self.frame.base.curve(e).trace.span() <= 3.0 * self.close)
        };
        let merges = wire.ends.map(|end| !is_ring && is_split(end));
        let ends = [0, 1].map(|i| {
            if merges[i] {
                self.vertex_at(self.place(wire.ends[i]))
            } else {
                wire.ends[i]
            }
        });
        self.insert(FrameEdge { ends, ..wire })
    }

    fn insert(&mut self, wire: FrameEdge) -> Option<[VertexId; 2]> {
        let [from, to] = wire.ends;
        let trace = self.frame.trace(&wire);
        if from == to && trace.span() <= 20.0 * self.close {
            return None;
        }
        let faces = [
            wire.faces[0].min(wire.faces[1]),
            wire.faces[0].max(wire.faces[1]),
        ];
        let known = self.wires_between.entry(faces).or_default();
        let repeats = |other: &FrameEdge| {
            let same_ends = other.ends
                == if other.faces == wire.faces {
                    [from, to]
                } else {
                    [to, from]
                };
            (same_ends || (from == to && other.ends[0] == other.ends[1]))
                && self.frame.trace(other).distance(trace.middle())
                    <= 0.01 * trace.span() + self.close
        };
        if known.iter().any(|&other| repeats(&self.frame.wires[other])) {
            return None;
        }
        known.push(self.frame.wires.len());
        for (vertex, face, change) in [
            (to, wire.faces[0], 1),
            (from, wire.faces[0], -1),
            (from, wire.faces[1], 1),
            (to, wire.faces[1], -1),
        ] {
            *self.surplus.entry((face, vertex)).or_default() += change;
        }
        self.frame.wires.push(wire);
        Some([from, to])
    }

    /// Where a face has no width left its two edges become one, between the faces on either side.
    pub fn into_frame(self) -> Wireframe<'a> {
        let (mut frame, close) = (self.frame, self.close);
        let mut wires_of = IdVec::filled(Vec::new(), frame.faces.len());
        for (number, wire) in frame.wires.iter().enumerate() {
            wire.faces
                .iter()
                .for_each(|&face| wires_of[face].push(number));
        }
        for face in wires_of.ids() {
            if wires_of[face]
                .iter()
                .any(|&wire| matches!(frame.wires[wire].path, Path::New(_)))
            {
                while close_slit(&mut frame, &mut wires_of, face, close) {}
            }
        }
        frame.wires.retain(|wire| wire.faces[0] != wire.faces[1]);
        frame
    }
}

/// Fuses the wires of a face that run back along each other, or splits one where another leaves it.
/// Tells whether anything changed. A wire is removed by giving it one face on both sides.
fn close_slit(
    frame: &mut Wireframe,
    wires_of: &mut IdVec<FaceId, Vec<usize>>,
    face: FaceId,
    close: f64,
) -> bool {
    wires_of[face].sort_unstable();
    wires_of[face].dedup();
    wires_of[face].retain(|&wire| {
        frame.wires[wire].faces.contains(&face)
            && frame.wires[wire].faces[0] != frame.wires[wire].faces[1]
    });
    let own = wires_of[face].clone();
    let index = Bvh::new(
        own.iter()
            .map(|&wire| frame.trace(&frame.wires[wire]).bounds().grown(4.0 * close)),
    );
    let mut changed = Vec::new();
    for &a in &own {
        let shares = [0.5, 0.02, 0.98].map(|share| share * frame.trace(&frame.wires[a]).span());
        let near = shares.iter().flat_map(|&at| {
            index.overlapping(&Bounds::of([frame.trace(&frame.wires[a]).point(at)]))
        });
        for b in near.map(|i| own[i]).collect::<Vec<_>>() {
            if a == b || changed.contains(&a) || changed.contains(&b) {
                continue;
            }
            let (first, second) = (frame.wires[a].clone(), frame.wires[b].clone());
            let (trace, other) = (frame.trace(&first).clone(), frame.trace(&second).clone());
            let sense = |wire: &FrameEdge| if wire.faces[0] == face { 1.0 } else { -1.0 };
            let runs_back = |at: f64| {
                let (knot, ahead) = (trace.knot(at), trace.point(at + 0.015 * trace.span()));
                let alike = knot
                    .tangent
                    .dot(other.knot(other.nearest(knot.point)).tangent)
                    * sense(&first)
                    * sense(&second);
                other.distance(knot.point).max(other.distance(ahead)) <= 2.0 * close
                    && alike < -0.999
            };
            if !shares.into_iter().any(runs_back) {
                continue;
            }
            let inner = |wire: &FrameEdge, trace: &Trace, vertex: VertexId| {
                let place = frame.place(vertex);
                let at = trace.nearest(place);
                (!wire.ends.contains(&vertex)
                    && (0.0..trace.span()).contains(&at)
                    && trace.point(at).distance(place) <= 4.0 * close)
                    .then_some((vertex, at))
            };
            let split = first
                .ends
                .iter()
                .find_map(|&end| inner(&second, &other, end))
                .map(|found| (b, &other, found));
            if let Some((wire, trace, (vertex, at))) = split.or_else(|| {
                second
                    .ends
                    .iter()
                    .find_map(|&end| inner(&first, &trace, end))
                    .map(|found| (a, &trace, found))
            }) {
                let FrameEdge { faces, ends, .. } = frame.wires[wire];
                frame.wires[wire] = FrameEdge {
                    faces,
                    ends: [ends[0], vertex],
                    path: Path::New(trace.part(0.0, at)),
                };
                faces
                    .iter()
                    .for_each(|&side| wires_of[side].push(frame.wires.len()));
                frame.wires.push(FrameEdge {
                    faces,
                    ends: [vertex, ends[1]],
                    path: Path::New(trace.part(at, trace.span())),
                });
                changed.push(wire);
            } else if first.ends.iter().all(|end| second.ends.contains(end))
                && [0.25, 0.5, 0.75]
                    .into_iter()
                    .all(|share| runs_back(share * trace.span()))
            {
                let beyond = second.other_face(face);
                frame.wires[a] = FrameEdge {
                    faces: first
                        .faces
                        .map(|side| if side == face { beyond } else { side }),
                    path: Path::New(trace),
                    ..first
                };
                frame.wires[b].faces = [face; 2];
                wires_of[beyond].push(a);
                changed.extend([a, b]);
            }
        }
    }
    !changed.is_empty()
}
