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
    wires: Vec<usize>,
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
        let mut own: Vec<usize> = (0..frame.wires.len())
            .filter(|&wire| frame.wires[wire].faces.contains(&host))
            .collect();
        let loop_of = components(
            frame.vertex_count(),
            own.iter()
                .map(|&wire| frame.wires[wire].ends.map(VertexId::index)),
        );
        let key = |wire: &usize| loop_of[frame.wires[*wire].ends[0].index()];
        own.sort_by_key(key);
        for wires in own.chunk_by(|a, b| key(a) == key(b)) {
            let directed = |wire: usize| {
                if frame.wires[wire].faces[0] == host {
                    frame.trace(&frame.wires[wire]).clone()
                } else {
                    frame.trace(&frame.wires[wire]).reversed()
                }
            };
            let swept = |&wire: &usize| {
                let trace = directed(wire);
                trace
                    .cuts(frame.base.tolerance())
                    .windows(2)
                    .map(|pair| trace.point(pair[0]).cross(trace.point(pair[1])))
                    .sum::<DVec3>()
            };
            if wires.iter().map(swept).sum::<DVec3>().dot(normal) < 0.0 {
                let (beyond, trace) = (frame.wires[wires[0]].other_face(host), directed(wires[0]));
                let knot = trace.knot(trace.span() / 2.0);
                let bend = normal
                    .cross(frame.faces[beyond].surface.normal(knot.point))
                    .dot(knot.tangent);
                let far = frame
                    .wires
                    .iter()
                    .filter(|wire| wire.faces.contains(&beyond))
                    .map(|wire| {
                        frame.faces[host]
                            .surface
                            .distance(frame.trace(wire).middle())
                    });
                rings.push(Ring {
                    host,
                    wires: wires.to_vec(),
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
    let uncut =
        (0..frame.wires.len()).filter(|wire| !rings.iter().any(|ring| ring.wires.contains(wire)));
    let neighbours = uncut.map(|wire| frame.wires[wire].faces.map(FaceId::index));
    let part_of: IdVec<FaceId, usize> = components(frame.faces.len(), neighbours).into();
    rings.retain(|ring| part_of[ring.host] != part_of[ring.beyond]);
    let build = |part: usize, is_hole: bool| {
        let mut own = frame.clone();
        for ring in rings.iter().filter(|ring| part_of[ring.beyond] == part) {
            let mut cap = frame.faces[ring.host].clone();
            cap.surface = cap.surface.reversed();
            let number = own.faces.push(cap);
            ring.wires.iter().for_each(|&wire| {
                own.wires[wire].faces = frame.wires[wire]
                    .faces
                    .map(|face| if face == ring.host { number } else { face })
            });
        }
        own.wires.retain(|wire| {
            wire.faces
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
            own.wires.iter_mut().for_each(|wire| wire.faces.swap(0, 1));
        }
        let brep = own.into_brep(context).ok()?.0;
        (brep.mesh().signed_volume() > 0.0 && brep.self_crossing(|_| true).is_none())
            .then(|| Arc::new(brep))
    };
    let mut parts: Vec<usize> = frame
        .wires
        .iter()
        .flat_map(|wire| wire.faces)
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
