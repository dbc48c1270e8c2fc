//! Where two edges of a face touch, they get a vertex in common, so that their chords cannot cross
//! there.

use glam::DVec3;

use super::{FrameEdge, Path, Wireframe};
use crate::kernel::brep::VertexId;
use crate::kernel::geom::{Bvh, Trace};

pub fn join_touches(frame: &mut Wireframe, close: f64) {
    let index = Bvh::new(
        frame
            .wires
            .iter()
            .map(|wire| frame.trace(wire).bounds().grown(close)),
    );
    let mut touches = Vec::new();
    for (number, wire) in frame
        .wires
        .iter()
        .enumerate()
        .filter(|(_, wire)| matches!(wire.path, Path::New(_)))
    {
        for near in index.overlapping(&frame.trace(wire).bounds()) {
            let other = &frame.wires[near];
            if near != number && other.faces.iter().any(|face| wire.faces.contains(face)) {
                let found = touch_points(frame.trace(wire), frame.trace(other), close);
                touches.extend(found.into_iter().map(|p| (p, [number, near])));
            }
        }
    }
    let mut parts: Vec<Vec<usize>> = (0..frame.wires.len()).map(|wire| vec![wire]).collect();
    for (p, wires) in touches {
        let ends = wires
            .iter()
            .flat_map(|&wire| &parts[wire])
            .flat_map(|&part| frame.wires[part].ends);
        // A tangency is placed only loosely, so a vertex nearby that lies on both edges is the same
        // place.
        let is_there = |vertex: &VertexId| {
            let place = frame.place(*vertex);
            let lies_on = |wire: &usize| {
                parts[*wire]
                    .iter()
                    .any(|&part| frame.trace(&frame.wires[part]).distance(place) <= 3.0 * close)
            };
            place.distance(p) <= 300.0 * close && wires.iter().all(lies_on)
        };
        let known = ends.into_iter().find(is_there);
        let vertex = known.unwrap_or_else(|| frame.add_vertex(p));
        for wire in wires {
            let place = frame.place(vertex);
            let gap = |part: &usize| frame.trace(&frame.wires[*part]).distance(place);
            let part = parts[wire]
                .iter()
                .copied()
                .min_by(|a, b| gap(a).total_cmp(&gap(b)));
            let Some(part) = part.filter(|&part| !frame.wires[part].ends.contains(&vertex)) else {
                continue;
            };
            let (FrameEdge { faces, ends, .. }, trace) = (
                frame.wires[part].clone(),
                frame.trace(&frame.wires[part]).clone(),
            );
            let at = trace.nearest(place);
            if (3.0 * close..trace.span() - 3.0 * close).contains(&at) {
                frame.wires[part] = FrameEdge {
                    faces,
                    ends: [ends[0], vertex],
                    path: Path::New(trace.part(0.0, at)),
                };
                parts[wire].push(frame.wires.len());
                frame.wires.push(FrameEdge {
                    faces,
                    ends: [vertex, ends[1]],
                    path: Path::New(trace.part(at, trace.span())),
                });
            } else if trace.is_closed() {
                frame.wires[part] = FrameEdge {
                    faces,
                    ends: [vertex; 2],
                    path: Path::New(trace),
                };
            }
        }
    }
}

/// The places where `a` comes nearest to `b`, if that is within `close`.
fn touch_points(a: &Trace, b: &Trace, close: f64) -> Vec<DVec3> {
    const SAMPLES: usize = 32;
    let at = |sample: usize| a.span() * sample.min(SAMPLES) as f64 / SAMPLES as f64;
    let gap = |at: f64| b.distance(a.point(at));
    let gaps: Vec<f64> = (0..=SAMPLES).map(|sample| gap(at(sample))).collect();
    let is_dip = |&i: &usize| {
        gaps[i] <= at(1) && gaps[i] <= gaps[i.saturating_sub(1)].min(gaps[(i + 1).min(SAMPLES)])
    };
    let lowest = |i: usize| {
        let (mut lo, mut hi) = (at(i.saturating_sub(1)), at(i + 1));
        while hi - lo > close {
            let third = (hi - lo) / 3.0;
            if gap(lo + third) < gap(hi - third) {
                hi -= third
            } else {
                lo += third
            }
        }
        Some(lo.midpoint(hi)).filter(|&at| gap(at) <= close)
    };
    (0..=SAMPLES)
        .filter(is_dip)
        .filter_map(lowest)
        .map(|at| a.point(at))
        .collect()
}
