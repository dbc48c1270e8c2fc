//! Moving faces can push a hole through a wall or a pocket through the floor, which no edge
//! foresees. Then the holes and bosses that stand on flat faces are taken off as solids of their
//! own, and put back with set operations.

use std::sync::Arc;

use glam::DVec3;

use crate::kernel::boolean::{SetOp, combine};
use crate::kernel::brep::{Brep, FaceId, IdVec, VertexId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::components;
use crate::kernel::geom::tolerance::GRAZING;
use crate::kernel::tessellate::Wireframe;

/// An inner loop of a flat face.
struct Ring {
    host: FaceId,
    edges: Vec<usize>,
    /// A face that the loop leads to.
    beyond: FaceId,
    is_hole: bool,
}

fn rings(frame: &Wireframe) -> Vec<Ring> {
    let mut rings = Vec::new();
    for (host, normal) in frame
        .faces
        .entries()
        .filter_map(|(number, face)| Some((number, face.surface.flat_normal()?)))
    {
        let mut own: Vec<usize> = (0..frame.edges.len())
            .filter(|&frame_edge| frame.edges[frame_edge].faces.contains(&host))
            .collect();
        let loop_of = components(
            frame.vertex_count(),
            own.iter()
                .map(|&frame_edge| frame.edges[frame_edge].ends.map(VertexId::index)),
        );
        let key = |frame_edge: &usize| loop_of[frame.edges[*frame_edge].ends[0].index()];
        own.sort_by_key(key);
        for frame_edges in own.chunk_by(|a, b| key(a) == key(b)) {
            let directed = |frame_edge: usize| {
                if frame.edges[frame_edge].faces[0] == host {
                    frame.curve(&frame.edges[frame_edge]).clone()
                } else {
                    frame.curve(&frame.edges[frame_edge]).reversed()
                }
            };
            let swept = |&frame_edge: &usize| {
                let curve = directed(frame_edge);
                curve
                    .cuts(frame.base.tolerance())
                    .windows(2)
                    .map(|pair| curve.point(pair[0]).cross(curve.point(pair[1])))
                    .sum::<DVec3>()
            };
            if frame_edges.iter().map(swept).sum::<DVec3>().dot(normal) < 0.0 {
                let (beyond, curve) = (
                    frame.edges[frame_edges[0]].other_face(host),
                    directed(frame_edges[0]),
                );
                let sample = curve.sample(curve.span() / 2.0);
                let bend = normal
                    .cross(frame.faces[beyond].surface.normal(sample.point))
                    .dot(sample.tangent);
                let far = frame
                    .edges
                    .iter()
                    .filter(|frame_edge| frame_edge.faces.contains(&beyond))
                    .map(|frame_edge| {
                        frame.faces[host]
                            .surface
                            .distance(frame.curve(frame_edge).middle())
                    });
                rings.push(Ring {
                    host,
                    edges: frame_edges.to_vec(),
                    beyond,
                    is_hole: if bend.abs() > GRAZING {
                        bend > 0.0
                    } else {
                        far.sum::<f64>() < 0.0
                    },
                });
            }
        }
    }
    rings
}

/// `None` if the wireframe does not come apart, or a part is itself no solid.
pub(super) fn build_in_parts(frame: &Wireframe, context: &BuildContext) -> Option<Brep> {
    let mut rings = rings(frame);
    let uncut = (0..frame.edges.len())
        .filter(|frame_edge| !rings.iter().any(|ring| ring.edges.contains(frame_edge)));
    let neighbours = uncut.map(|frame_edge| frame.edges[frame_edge].faces.map(FaceId::index));
    let part_of: IdVec<FaceId, usize> = components(frame.faces.len(), neighbours).into();
    rings.retain(|ring| part_of[ring.host] != part_of[ring.beyond]);
    let build = |part: usize, is_hole: bool| {
        let mut own = frame.clone();
        for ring in rings.iter().filter(|ring| part_of[ring.beyond] == part) {
            let mut cap = frame.faces[ring.host].clone();
            cap.surface = cap.surface.reversed();
            let number = own.faces.push(cap);
            ring.edges.iter().for_each(|&frame_edge| {
                own.edges[frame_edge].faces = frame.edges[frame_edge]
                    .faces
                    .map(|face| if face == ring.host { number } else { face })
            });
        }
        own.edges.retain(|frame_edge| {
            frame_edge
                .faces
                .iter()
                .all(|&face| part_of.get(face).is_none_or(|&of| of == part))
        });
        part_of
            .ids()
            .filter(|&face| part_of[face] != part)
            .for_each(|face| own.remove_face(face));
        if is_hole {
            own.faces
                .iter_mut()
                .for_each(|face| face.surface = face.surface.reversed());
            own.edges
                .iter_mut()
                .for_each(|frame_edge| frame_edge.faces.swap(0, 1));
        }
        let brep = own.into_brep(context).ok()?.0;
        (brep.mesh().signed_volume() > 0.0 && brep.self_crossing(|_| true).is_none())
            .then(|| Arc::new(brep))
    };
    let mut parts: Vec<usize> = frame
        .edges
        .iter()
        .flat_map(|frame_edge| frame_edge.faces)
        .map(|face| part_of[face])
        .collect();
    parts.sort_unstable();
    parts.dedup();
    let (mut done, mut result) = (Vec::new(), Vec::<Arc<Brep>>::new());
    rings.first()?;
    // A part is put back once all the parts that it stands on are there.
    while !parts.is_empty() {
        let standing = |part: &usize| {
            rings
                .iter()
                .filter(|ring| part_of[ring.beyond] == *part)
                .collect::<Vec<_>>()
        };
        let ready: Vec<usize> = parts
            .extract_if(.., |part| {
                standing(part)
                    .iter()
                    .all(|ring| done.contains(&part_of[ring.host]))
            })
            .collect();
        ready.first()?;
        for (op, is_hole) in [(SetOp::Union, false), (SetOp::Difference, true)] {
            for part in ready
                .iter()
                .filter(|part| standing(part).iter().any(|ring| ring.is_hole) == is_hole)
            {
                result.push(build(*part, is_hole)?);
            }
            result.first()?;
            result = vec![Arc::new(combine(op, result, context).ok()?)];
        }
        done.extend(ready);
    }
    Arc::into_inner(result.pop()?)
}
