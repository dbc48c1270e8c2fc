//! Where two edges of a face touch, they get a vertex in common, so that their chords cannot cross
//! there.

use glam::DVec3;

use super::{FrameEdge, Path, Wireframe};
use crate::kernel::brep::VertexId;
use crate::kernel::geom::tolerance::APART;
use crate::kernel::geom::{Bvh, EdgeCurve};

pub fn join_touches(frame: &mut Wireframe, close: f64) {
    // For each edge as it was, the numbers of the parts into which it has been split.
    let mut parts: Vec<Vec<usize>> = (0..frame.edges.len()).map(|edge| vec![edge]).collect();
    for (p, edges) in find_touches(frame, close) {
        let known = vertex_on_both(frame, edges.map(|edge| &parts[edge][..]), p, close);
        let vertex = known.unwrap_or_else(|| frame.add_vertex(p));
        for edge in edges {
            put_vertex_on(frame, &mut parts[edge], vertex, close);
        }
    }
}

/// Each place where a new edge touches another edge of one of its faces, with the two edges.
fn find_touches(frame: &Wireframe, close: f64) -> Vec<(DVec3, [usize; 2])> {
    let reach = |edge: &FrameEdge| frame.curve(edge).bounds().grown(close);
    let index = Bvh::new(frame.edges.iter().map(reach));
    let mut touches = Vec::new();
    for (number, edge) in frame.edges.iter().enumerate() {
        let Path::New(curve) = &edge.path else {
            continue;
        };
        for near in index.overlapping(&curve.bounds()) {
            let other = &frame.edges[near];
            if near != number && other.faces.iter().any(|face| edge.faces.contains(face)) {
                let found = touch_points(curve, frame.curve(other), close);
                touches.extend(found.into_iter().map(|p| (p, [number, near])));
            }
        }
    }
    touches
}

/// A tangency is placed only loosely, so a vertex near `p` that lies on both edges is that place.
fn vertex_on_both(
    frame: &Wireframe,
    edges: [&[usize]; 2],
    p: DVec3,
    close: f64,
) -> Option<VertexId> {
    let reach = 3.0 * close;
    let is_there = |&vertex: &VertexId| {
        let place = frame.place(vertex);
        let lies_on = |parts: &[usize]| {
            parts
                .iter()
                .any(|&part| frame.curve_of(part).distance(place) <= reach)
        };
        place.distance(p) <= APART * reach && edges.into_iter().all(lies_on)
    };
    let mut ends = edges
        .into_iter()
        .flatten()
        .flat_map(|&part| frame.edges[part].ends);
    ends.find(is_there)
}

/// Splits the nearest of an edge's `parts` at a vertex, unless that is at an end of it.
fn put_vertex_on(frame: &mut Wireframe, parts: &mut Vec<usize>, vertex: VertexId, close: f64) {
    let place = frame.place(vertex);
    let gap = |part: &usize| frame.curve_of(*part).distance(place);
    let nearest = parts
        .iter()
        .copied()
        .min_by(|a, b| gap(a).total_cmp(&gap(b)));
    let Some(part) = nearest.filter(|&part| !frame.edges[part].ends.contains(&vertex)) else {
        return;
    };
    let curve = frame.curve_of(part).clone();
    let at = curve.nearest(place);
    if (3.0 * close..curve.span() - 3.0 * close).contains(&at) {
        parts.push(frame.split_edge(part, at, vertex));
    } else if curve.is_closed() {
        frame.edges[part].ends = [vertex; 2];
        frame.edges[part].path = Path::New(curve);
    }
}

/// The places where `a` comes nearest to `b`, if that is within `close`.
fn touch_points(a: &EdgeCurve, b: &EdgeCurve, close: f64) -> Vec<DVec3> {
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
