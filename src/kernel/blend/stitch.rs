//! Completes the faces. The walk gave only the blend's border; wherever that leaves a face's loop open, the loop
//! goes on along the seams and the old edges. What is never reached in this way lay under the blend.

use rustc_hash::{FxHashMap, FxHashSet};

use super::job::{Attempt, Reason};
use super::trim_curve::{TrimCurve, TrimKind};
use super::yard::Yard;
use crate::kernel::brep::{Edge, EdgeId, FaceId, IdVec, VertexId};
use crate::kernel::geom::Bounds;
use crate::kernel::tessellate::network::Network;

/// A curve that two faces share, whichever of them asks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Edge(EdgeId),
    Seam(FaceId, FaceId),
}

fn key(face: FaceId, fence: &TrimCurve) -> Key {
    if let TrimKind::Edge(edge) = fence.kind {
        Key::Edge(edge)
    } else {
        Key::Seam(face.min(fence.other), face.max(fence.other))
    }
}

impl Yard<'_> {
    /// `lost` are edges known to be gone though no border touches them.
    pub fn stitch(&self, network: &mut Network, lost: &[EdgeId]) -> Attempt<()> {
        if network.is_empty() {
            self.add_seams(network);
        }
        let mut stops: FxHashMap<Key, Vec<VertexId>> = FxHashMap::default();
        for (vertex, face, surplus) in network.open_ends() {
            let place = network.place(vertex);
            let (fence, _) = self
                .fence_through(network, vertex, face, surplus > 0)
                .ok_or(Reason::Overlap.at(place))?;
            stops.entry(key(face, fence)).or_default().push(vertex);
        }
        let mut reached = self.blended.clone();
        lost.iter().for_each(|&edge| reached[edge] = true);
        let mut open: Vec<_> = network
            .open_ends()
            .into_iter()
            .map(|(vertex, face, _)| (vertex, face))
            .collect();
        let on_border: FxHashSet<VertexId> = network
            .frame
            .wires
            .iter()
            .flat_map(|wire| wire.ends)
            .collect();
        while let Some((vertex, face)) = open.pop() {
            if network.surplus(vertex, face) <= 0 {
                continue;
            }
            let failure = Reason::Overlap.at(network.place(vertex));
            let (fence, from) = self
                .fence_through(network, vertex, face, true)
                .ok_or(failure)?;
            let to = self
                .next_stop(
                    network,
                    fence,
                    from,
                    stops.get(&key(face, fence)).map_or(&[], Vec::as_slice),
                )
                .ok_or(failure)?;
            let is_whole = (from - fence.core[0]).abs().max((to - fence.core[1]).abs())
                <= self.sheet.job.close;
            let is_moved = |edge: EdgeId| {
                [true, false]
                    .iter()
                    .any(|&starts| self.sheet.edge_ends.contains_key(&(edge, starts)))
            };
            let ends = match fence.kind {
                TrimKind::Edge(edge) if is_whole && !is_moved(edge) && !fence.trace.is_closed() => {
                    network.keep(edge)
                }
                _ => network.add_once([face, fence.other], fence.trace.part(from, to)),
            };
            if let TrimKind::Edge(edge) = fence.kind {
                reached[edge] = true;
            }
            let ends = ends.ok_or(failure)?;
            open.extend(
                ends.into_iter()
                    .flat_map(|end| [(end, face), (end, fence.other)]),
            );
            // A ring that only touches this vertex opens no loop, and stays all the same.
            let topology = self.sheet.job.brep.topology();
            let vertices = ends
                .into_iter()
                .filter(|end| !on_border.contains(end))
                .filter_map(|end| topology.vertices.get(end));
            for &ring in vertices.flat_map(|vertex| &vertex.edges) {
                let is_ring = topology.edges[ring].ends.is_some_and(|[a, b]| a == b);
                if is_ring
                    && !stops.contains_key(&Key::Edge(ring))
                    && !std::mem::replace(&mut reached[ring], true)
                {
                    network.keep(ring);
                }
            }
        }
        self.keep_the_rest(network, reached);
        match network.open_ends().first() {
            Some(&(vertex, ..)) => Err(Reason::Overlap.at(network.place(vertex))),
            None => Ok(()),
        }
    }

    /// When the blends use up every face there is no border, only seams.
    fn add_seams(&self, network: &mut Network) {
        for piece in self.sheet.faces() {
            for seam in self
                .sheet
                .piece(piece)
                .sides
                .iter()
                .filter(|side| side.kind == TrimKind::Seam)
            {
                network.add_once([piece, seam.other], seam.trace.clone());
            }
        }
    }

    /// The edge or seam of a face on which its loop leaves (or else reaches) a vertex, and the parameter there.
    fn fence_through(
        &self,
        network: &Network,
        vertex: VertexId,
        face: FaceId,
        leaving: bool,
    ) -> Option<(&TrimCurve, f64)> {
        let (place, close) = (network.place(vertex), self.sheet.job.close);
        let near = self
            .fences(face)
            .near(Bounds::of([place]).grown(4.0 * close));
        let candidates = near
            .filter(|fence| {
                matches!(
                    fence.kind,
                    TrimKind::Edge(_) | TrimKind::Seam | TrimKind::Spur
                )
            })
            .filter_map(|fence| {
                let at = fence.trace.nearest(place);
                let room = if leaving {
                    fence.full[1] - at
                } else {
                    at - fence.full[0]
                };
                (fence.trace.point(at).distance(place) <= 4.0 * close
                    && (room > close || fence.trace.is_closed()))
                .then_some(())?;
                let outside = (fence.core[0] - at).max(at - fence.core[1]).max(close);
                let spent = !fence.trace.is_closed()
                    && if leaving {
                        at > fence.core[1] - close
                    } else {
                        at < fence.core[0] + close
                    };
                let disagrees = (network.surplus(vertex, fence.other) < 0) != leaving
                    || network.surplus(vertex, fence.other) == 0;
                Some(((spent, disagrees, outside), fence, at))
            });
        candidates
            .min_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal))
            .map(|(_, fence, at)| (fence, at))
    }

    /// The parameter of the first of `stops` after `from`, else of the fence's end.
    fn next_stop(
        &self,
        network: &Network,
        fence: &TrimCurve,
        from: f64,
        stops: &[VertexId],
    ) -> Option<f64> {
        let close = self.sheet.job.close;
        let on_it = stops
            .iter()
            .map(|&stop| network.place(stop))
            .filter_map(|p| {
                Some(fence.trace.nearest(p))
                    .filter(|&at| fence.trace.point(at).distance(p) <= 4.0 * close)
            });
        if fence.trace.is_closed() {
            let ahead = on_it
                .map(|at| (at - from - 2.0 * close).rem_euclid(fence.trace.span()) + 2.0 * close);
            return Some(from + ahead.fold(fence.trace.span(), f64::min));
        }
        on_it
            .filter(|&at| at > from + close)
            .reduce(f64::min)
            .or(Some(fence.core[1]).filter(|&end| end > from + close))
    }

    /// Edges that hang together with none that a blend touched stay as they are.
    fn keep_the_rest(&self, network: &mut Network, mut reached: IdVec<EdgeId, bool>) {
        let topology = self.sheet.job.brep.topology();
        let mut open: Vec<EdgeId> = reached.ids().filter(|&edge| reached[edge]).collect();
        while let Some(edge) = open.pop() {
            let Edge { ends, faces, .. } = &topology.edges[edge];
            // A face that has lost an edge and gained none is gone, with all its loops.
            let gone = faces
                .iter()
                .filter(|&&face| !network.has_face(face))
                .flat_map(|&face| &topology.face_edges[face]);
            for &next in ends
                .iter()
                .flatten()
                .flat_map(|&end| &topology.vertices[end].edges)
                .chain(gone)
            {
                if !std::mem::replace(&mut reached[next], true) {
                    open.push(next);
                }
            }
        }
        for edge in reached.ids().filter(|&edge| !reached[edge]) {
            network.keep(edge);
        }
    }
}
