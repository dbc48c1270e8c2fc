//! A face that is uncovered stops at the edge that was hidden with it.
//!
//! A post stands on a slope, across the edge where that meets the top. When a wall of the post
//! draws back, the slope grows after it, and no edge tells it where the top begins. It would go on
//! as a fin. So the part of its outline beyond the top's surface is handed over to the top.
//!
//! ```text
//!     |  post  |           | post |            | post |
//!   __|        |         __|      |\         __|      |_
//!              |\                   \                   \
//!    before      \         a fin     \        trimmed    \
//! ```

use glam::DVec3;

use crate::kernel::brep::{Bend, Brep, FaceId, VertexId};
use crate::kernel::geom::curve::numeric::{sign_changes, steps};
use crate::kernel::geom::solve::settle;
use crate::kernel::geom::tolerance::APART;
use crate::kernel::geom::{EdgeCurve, Intersection, Surface};
use crate::kernel::tessellate::network::Network;
use crate::kernel::tessellate::{FrameEdge, Wireframe};

/// At how many places an edge is held against the limiting surface.
const SAMPLES: usize = 24;

/// The wireframe with its fins trimmed, or the place of one that cannot be.
pub(super) fn without_fins<'a>(
    mut frame: Wireframe<'a>,
    stays: impl Fn(FaceId) -> bool,
    close: f64,
) -> Result<Wireframe<'a>, DVec3> {
    for [face, limit] in hidden_edges(frame.base, &stays) {
        let fin = Fin {
            face,
            limit,
            surface: frame.base.surface(limit),
            close,
        };
        let is_uncovered = |frame_edge: &FrameEdge| {
            frame_edge.faces.contains(&face)
                && !stays(frame_edge.other_face(face))
                && fin.is_concave(&frame, frame_edge)
                && fin.parts(frame.curve(frame_edge)).iter().any(|part| part.1)
        };
        if frame.edges.iter().any(is_uncovered) && fin.was_behind(frame.base) {
            frame = fin.trim(frame)?;
        }
    }
    Ok(frame)
}

/// Pairs of faces that stay, whose convex edge disappears under something that stands on them.
fn hidden_edges(brep: &Brep, stays: &impl Fn(FaceId) -> bool) -> Vec<[FaceId; 2]> {
    let topology = brep.topology();
    let is_at_foot = |&vertex: &VertexId| {
        let edges = &topology.vertices[vertex].edges;
        edges
            .iter()
            .any(|&edge| brep.geometry(edge).bend == Bend::Concave)
    };
    let mut pairs = Vec::new();
    for (id, edge) in topology.edges.entries() {
        let [a, b] = edge.faces;
        if stays(a)
            && stays(b)
            && brep.geometry(id).bend == Bend::Convex
            && edge.ends.iter().flatten().any(is_at_foot)
        {
            pairs.extend([[a, b], [b, a]]);
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// The part of `face` that lies outside the `surface` of `limit`.
struct Fin<'a> {
    face: FaceId,
    limit: FaceId,
    surface: &'a Surface,
    close: f64,
}

impl Fin<'_> {
    fn was_behind(&self, brep: &Brep) -> bool {
        let margin = brep.tolerance() + APART * brep.slack();
        brep.points_of(self.face)
            .all(|p| self.surface.distance(p) <= margin)
    }

    fn is_beyond(&self, p: DVec3) -> bool {
        self.surface.distance(p) > self.close
    }

    fn is_concave(&self, frame: &Wireframe, frame_edge: &FrameEdge) -> bool {
        let curve = frame.curve(frame_edge);
        let middle = curve.sample(curve.span() / 2.0);
        let [left, right] = frame_edge
            .faces
            .map(|face| frame.faces[face].surface.normal(middle.point));
        left.cross(right).dot(middle.tangent) < 0.0
    }

    /// An edge cut where it passes through the surface, and whether each part is beyond it.
    fn parts(&self, curve: &EdgeCurve) -> Vec<(EdgeCurve, bool)> {
        let height = |at: f64| self.surface.distance(curve.point(at));
        let mut samples: Vec<f64> = steps(SAMPLES).iter().map(|t| t * curve.span()).collect();
        samples.retain(|&at| height(at).abs() > self.close);
        let cuts = [
            vec![0.0],
            sign_changes(height, &samples),
            vec![curve.span()],
        ]
        .concat();
        let parts = cuts.windows(2).map(|pair| curve.part(pair[0], pair[1]));
        parts
            .map(|part| (part.clone(), self.is_beyond(part.middle())))
            .collect()
    }

    fn trim<'a>(&self, frame: Wireframe<'a>) -> Result<Wireframe<'a>, DVec3> {
        // The fin's outline has the face on its left, and each part names the face on its right.
        let (mut edges, mut outline) = (Vec::new(), Vec::new());
        for frame_edge in &frame.edges {
            let curve = frame.curve(frame_edge);
            if !frame_edge.faces.contains(&self.face) {
                edges.push((frame_edge.faces, curve.clone()));
                continue;
            }
            let other = frame_edge.other_face(self.face);
            let curve = if frame_edge.faces[0] == self.face {
                curve.clone()
            } else {
                curve.reversed()
            };
            for (part, is_beyond) in self.parts(&curve) {
                if is_beyond {
                    outline.push((other, part));
                } else {
                    edges.push(([self.face, other], part));
                }
            }
        }
        let slack = frame.base.slack();
        let meeting =
            |faces: [FaceId; 2]| Intersection(faces.map(|face| &frame.faces[face].surface));
        let is_at = |a: DVec3, b: DVec3| a.distance(b) <= 3.0 * self.close;
        while let Some(first) = outline
            .iter()
            .position(|part| !self.is_beyond(part.1.start()))
        {
            let (mut other, mut part) = outline.swap_remove(first);
            let (start, mut from) = (part.start(), part.start());
            while self.is_beyond(part.end()) {
                let corner = part.end();
                let next = outline
                    .iter()
                    .position(|next| is_at(next.1.start(), corner));
                let next = outline.swap_remove(next.ok_or(corner)?);
                let faces = [other, next.0, self.limit];
                let probes = |p: DVec3| faces.map(|face| frame.faces[face].surface.probe(p));
                let lowered = settle(corner, probes).ok_or(corner)?;
                for (faces, curve) in &mut edges {
                    if is_at(curve.start(), corner) {
                        *curve =
                            with_end(&curve.reversed(), lowered, meeting(*faces), slack).reversed();
                    } else if is_at(curve.end(), corner) {
                        *curve = with_end(curve, lowered, meeting(*faces), slack);
                    }
                }
                let faces = [self.limit, other];
                edges.push((faces, meeting(faces).between(from, lowered, slack)));
                ((other, part), from) = (next, lowered);
            }
            for (faces, from) in [
                ([self.limit, other], from),
                ([self.face, self.limit], start),
            ] {
                edges.push((faces, meeting(faces).between(from, part.end(), slack)));
            }
        }
        if let Some((_, stray)) = outline.first() {
            return Err(stray.start());
        }
        let mut network = Network::new(frame, self.close);
        for (faces, curve) in edges {
            network.add_once(faces, curve);
        }
        Ok(network.into_frame())
    }
}

/// An edge made longer or shorter, to end at a point of both its surfaces.
fn with_end(curve: &EdgeCurve, end: DVec3, meeting: Intersection, slack: f64) -> EdgeCurve {
    let resized = curve.part(0.0, curve.nearest(end));
    if resized.end().distance(end) <= slack {
        resized
    } else {
        meeting.between(curve.start(), end, slack)
    }
}
