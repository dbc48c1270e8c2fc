//! Where a face has no width left, its two edges become one, between the faces on either side.
//!
//! ```text
//!    A                  A
//!  o---->----o
//!    face       =>  o---->----o
//!  o----<----o
//!    B                  B
//! ```
//!
//! Edges of unequal length are first split where the shorter one ends.

use super::{FrameEdge, Path, Wireframe};
use crate::kernel::brep::{FaceId, IdVec, VertexId};
use crate::kernel::geom::tolerance::WELD;
use crate::kernel::geom::{Bounds, Bvh};

/// The shares of an edge at which it is tried for running back along another.
const PROBES: [f64; 3] = [0.5, 0.02, 0.98];

/// Each round halves what is left of a slit. One that outlasts these only splits on the spot, and
/// the mesher will refuse its face.
const MAX_ROUNDS: usize = 12;

struct Slits<'a, 'b> {
    frame: &'b mut Wireframe<'a>,
    /// It may also list edges that have since left the face.
    edges_of: IdVec<FaceId, Vec<usize>>,
    close: f64,
}

pub(super) fn close_slits(frame: &mut Wireframe, close: f64) {
    let mut slits = Slits {
        edges_of: frame.edges_by_face(),
        frame,
        close,
    };
    for face in slits.edges_of.ids() {
        let is_new = |&edge: &usize| matches!(slits.frame.edges[edge].path, Path::New(_));
        if slits.edges_of[face].iter().any(is_new) {
            (0..MAX_ROUNDS)
                .take_while(|_| slits.mend(face))
                .for_each(drop);
        }
    }
    frame.edges.retain(|edge| !is_removed(edge));
}

/// An edge is removed by giving it one face on both sides, which keeps the numbers of the others.
fn is_removed(edge: &FrameEdge) -> bool {
    edge.faces[0] == edge.faces[1]
}

impl Slits<'_, '_> {
    /// Splits or fuses each edge of a face at most once, and tells whether anything changed.
    fn mend(&mut self, face: FaceId) -> bool {
        let (frame, own) = (&*self.frame, &mut self.edges_of[face]);
        own.sort_unstable();
        own.dedup();
        own.retain(|&edge| {
            frame.edges[edge].faces.contains(&face) && !is_removed(&frame.edges[edge])
        });
        let own = own.clone();
        let reach = |&edge: &usize| frame.curve_of(edge).bounds().grown(WELD * self.close);
        let index = Bvh::new(own.iter().map(reach));
        let mut changed = Vec::new();
        for &a in &own {
            let curve = self.frame.curve_of(a);
            let near = PROBES
                .map(|share| index.overlapping(&Bounds::of([curve.point(share * curve.span())])));
            for b in near.into_iter().flatten().map(|i| own[i]) {
                let is_free = a != b && !changed.contains(&a) && !changed.contains(&b);
                if !is_free
                    || !PROBES
                        .iter()
                        .any(|&share| self.runs_back(face, a, b, share))
                {
                    continue;
                }
                if self.split_at_end_of(b, a) {
                    changed.push(b);
                } else if self.split_at_end_of(a, b) {
                    changed.push(a);
                } else if self.fuse(face, a, b) {
                    changed.extend([a, b]);
                }
            }
        }
        !changed.is_empty()
    }

    /// Whether, at a share of `a`, the face's outline runs back along it on `b`.
    fn runs_back(&self, face: FaceId, a: usize, b: usize, share: f64) -> bool {
        let (curve, other) = (self.frame.curve_of(a), self.frame.curve_of(b));
        let sense = |edge: usize| {
            if self.frame.edges[edge].faces[0] == face {
                1.0
            } else {
                -1.0
            }
        };
        let at = share * curve.span();
        let (here, ahead) = (curve.sample(at), curve.point(at + 0.015 * curve.span()));
        let beside = other.sample(other.nearest(here.point));
        other.distance(here.point).max(other.distance(ahead)) <= 2.0 * self.close
            && here.tangent.dot(beside.tangent) * sense(a) * sense(b) < -0.999
    }

    /// Splits `edge` at an end of `other` that lies inside it, if there is one.
    fn split_at_end_of(&mut self, edge: usize, other: usize) -> bool {
        let (frame, curve) = (&*self.frame, self.frame.curve_of(edge));
        let inside = |vertex: VertexId| {
            let place = frame.place(vertex);
            let at = curve.nearest(place);
            let is_inside = !frame.edges[edge].ends.contains(&vertex)
                && (0.0..curve.span()).contains(&at)
                && curve.point(at).distance(place) <= WELD * self.close;
            is_inside.then_some((vertex, at))
        };
        let Some((vertex, at)) = frame.edges[other].ends.into_iter().find_map(inside) else {
            return false;
        };
        let rest = self.frame.split_edge(edge, at, vertex);
        for side in self.frame.edges[rest].faces {
            self.edges_of[side].push(rest);
        }
        true
    }

    /// Makes one edge of two, if they run back along each other from end to end.
    fn fuse(&mut self, face: FaceId, a: usize, b: usize) -> bool {
        let (first, second) = (&self.frame.edges[a], &self.frame.edges[b]);
        let is_slit = first.ends.iter().all(|end| second.ends.contains(end))
            && [0.25, 0.5, 0.75]
                .iter()
                .all(|&share| self.runs_back(face, a, b, share));
        if is_slit {
            let beyond = second.other_face(face);
            self.frame.edges[a] = FrameEdge {
                faces: first
                    .faces
                    .map(|side| if side == face { beyond } else { side }),
                ends: first.ends,
                path: Path::New(self.frame.curve_of(a).clone()),
            };
            self.frame.edges[b].faces = [face; 2];
            self.edges_of[beyond].push(a);
        }
        is_slit
    }
}
