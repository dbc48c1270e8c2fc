//! Completes the faces. The walk gave only the blend's border; wherever that leaves a face's loop
//! open, the loop goes on along the seams and the old edges. What is never reached in this way lay
//! under the blend.

use rustc_hash::{FxHashMap, FxHashSet};

use super::job::{Attempt, Reason};
use super::trim_curve::{TrimCurve, TrimKind};
use super::trimming::Trimming;
use crate::kernel::brep::{Edge, EdgeId, FaceId, IdVec, VertexId};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::tolerance::WELD;
use crate::kernel::tessellate::network::Network;

/// A curve that two faces share, whichever of them asks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Edge(EdgeId),
    Seam(FaceId, FaceId),
}

fn key(face: FaceId, trim_curve: &TrimCurve) -> Key {
    if let TrimKind::Edge(edge) = trim_curve.kind {
        Key::Edge(edge)
    } else {
        Key::Seam(face.min(trim_curve.other), face.max(trim_curve.other))
    }
}

impl Trimming<'_> {
    /// `lost` are edges known to be gone though no border touches them.
    pub fn stitch(&self, network: &mut Network, lost: &[EdgeId]) -> Attempt<()> {
        if network.is_empty() {
            self.add_seams(network);
        }
        let mut stops: FxHashMap<Key, Vec<VertexId>> = FxHashMap::default();
        for (vertex, face, surplus) in network.open_ends() {
            let place = network.place(vertex);
            let (trim_curve, _) = self
                .trim_curve_through(network, vertex, face, surplus > 0)
                .ok_or(Reason::Overlap.at(place))?;
            stops.entry(key(face, trim_curve)).or_default().push(vertex);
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
            .edges
            .iter()
            .flat_map(|frame_edge| frame_edge.ends)
            .collect();
        while let Some((vertex, face)) = open.pop() {
            if network.surplus(vertex, face) <= 0 {
                continue;
            }
            let failure = Reason::Overlap.at(network.place(vertex));
            let (trim_curve, from) = self
                .trim_curve_through(network, vertex, face, true)
                .ok_or(failure)?;
            let to = self
                .next_stop(
                    network,
                    trim_curve,
                    from,
                    stops.get(&key(face, trim_curve)).map_or(&[], Vec::as_slice),
                )
                .ok_or(failure)?;
            let is_whole = (from - trim_curve.core[0])
                .abs()
                .max((to - trim_curve.core[1]).abs())
                <= self.blend.job.close;
            let is_moved = |edge: EdgeId| {
                [true, false]
                    .iter()
                    .any(|&starts| self.blend.edge_ends.contains_key(&(edge, starts)))
            };
            let ends = match trim_curve.kind {
                TrimKind::Edge(edge)
                    if is_whole && !is_moved(edge) && !trim_curve.curve.is_closed() =>
                {
                    network.keep(edge)
                }
                _ => network.add_once([face, trim_curve.other], trim_curve.curve.part(from, to)),
            };
            if let TrimKind::Edge(edge) = trim_curve.kind {
                reached[edge] = true;
            }
            let ends = ends.ok_or(failure)?;
            open.extend(
                ends.into_iter()
                    .flat_map(|end| [(end, face), (end, trim_curve.other)]),
            );
            // A ring that only touches this vertex opens no loop, and stays all the same.
            let topology = self.blend.job.brep.topology();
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
        for piece in self.blend.faces() {
            for seam in self
                .blend
                .piece(piece)
                .sides
                .iter()
                .filter(|side| side.kind == TrimKind::Seam)
            {
                network.add_once([piece, seam.other], seam.curve.clone());
            }
        }
    }

    /// The edge or seam of a face on which its loop leaves (or else reaches) a vertex, and the
    /// parameter there.
    fn trim_curve_through(
        &self,
        network: &Network,
        vertex: VertexId,
        face: FaceId,
        leaving: bool,
    ) -> Option<(&TrimCurve, f64)> {
        let (place, close) = (network.place(vertex), self.blend.job.close);
        let near = self
            .trim_curves(face)
            .near(Bounds::of([place]).grown(WELD * close));
        let candidates = near
            .filter(|trim_curve| {
                matches!(
                    trim_curve.kind,
                    TrimKind::Edge(_) | TrimKind::Seam | TrimKind::Extension
                )
            })
            .filter_map(|trim_curve| {
                let at = trim_curve.curve.nearest(place);
                let room = if leaving {
                    trim_curve.full[1] - at
                } else {
                    at - trim_curve.full[0]
                };
                (trim_curve.curve.point(at).distance(place) <= WELD * close
                    && (room > close || trim_curve.curve.is_closed()))
                .then_some(())?;
                let outside = (trim_curve.core[0] - at)
                    .max(at - trim_curve.core[1])
                    .max(close);
                let spent = !trim_curve.curve.is_closed()
                    && if leaving {
                        at > trim_curve.core[1] - close
                    } else {
                        at < trim_curve.core[0] + close
                    };
                let disagrees = (network.surplus(vertex, trim_curve.other) < 0) != leaving
                    || network.surplus(vertex, trim_curve.other) == 0;
                Some(((spent, disagrees, outside), trim_curve, at))
            });
        candidates
            .min_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal))
            .map(|(_, trim_curve, at)| (trim_curve, at))
    }

    /// The parameter of the first of `stops` after `from`, else of the trimming curve's end.
    fn next_stop(
        &self,
        network: &Network,
        trim_curve: &TrimCurve,
        from: f64,
        stops: &[VertexId],
    ) -> Option<f64> {
        let close = self.blend.job.close;
        let on_it = stops
            .iter()
            .map(|&stop| network.place(stop))
            .filter_map(|p| {
                Some(trim_curve.curve.nearest(p))
                    .filter(|&at| trim_curve.curve.point(at).distance(p) <= WELD * close)
            });
        if trim_curve.curve.is_closed() {
            let ahead = on_it.map(|at| {
                (at - from - 2.0 * close).rem_euclid(trim_curve.curve.span()) + 2.0 * close
            });
            return Some(from + ahead.fold(trim_curve.curve.span(), f64::min));
        }
        on_it
            .filter(|&at| at > from + close)
            .reduce(f64::min)
            .or(Some(trim_curve.core[1]).filter(|&end| end > from + close))
    }

    /// Edges that hang together with none that a blend touched stay as they are.
    fn keep_the_rest(&self, network: &mut Network, mut reached: IdVec<EdgeId, bool>) {
        let topology = self.blend.job.brep.topology();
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
