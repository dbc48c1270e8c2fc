//! Splits the edges of a field's mesh until it is within the tolerance, and its creases are edges.
//!
//! Every new vertex lies on the surface. An edge that crosses a crease is split on the crease.
//!
//! Each round judges the edges that are new, splits those that stray, and cuts every triangle into
//! two, three or four to match. The first rounds also flip edges toward the Delaunay condition, as
//! Lawson (1977) does in the plane.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::field::{Field, Sample};
use super::skin::{Edge, Passage, Role, Skin, Vertex, above_chord};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::SPECK;
use crate::kernel::geom::triangle::nearest_on_segment;
use crate::kernel::geom::{Error, Result, check_triangles, show_point};

/// The share of the tolerance that the middle of an edge may use. The middle of a triangle strays
/// by a third more.
const SAG: f64 = 0.62;

const MAX_ROUNDS: usize = 40;

/// Flips can undo what splits did, so they stop after this many rounds.
const FLIPPING_ROUNDS: usize = 8;

pub(super) fn refine(skin: &mut Skin, field: &Field, context: &BuildContext) -> Result<()> {
    let tolerance = context.tolerance();
    let mut settled: Vec<[u32; 2]> = Vec::new();
    for round in 0..MAX_ROUNDS {
        context.check_cancelled()?;
        if round < FLIPPING_ROUNDS {
            flip_slivers(skin);
        }
        let edges = skin.edges();
        let judge = Judge {
            skin,
            field,
            tolerance,
        };
        let split = |edge: &Edge| match settled.binary_search(&edge.ends) {
            Ok(_) => None,
            Err(_) => judge.split_point(edge),
        };
        let splits: Vec<Option<Vertex>> = edges.par_iter().map(split).collect();
        if splits.iter().all(Option::is_none) {
            return Ok(());
        }
        settled = edges
            .iter()
            .zip(&splits)
            .filter(|(_, split)| split.is_none())
            .map(|(edge, _)| edge.ends)
            .collect();
        check_triangles((skin.triangles.len() + 2 * (edges.len() - settled.len())) as f64)?;
        subdivide(skin, &edges, splits);
    }
    let place = skin.vertices[skin.vertices.len() - 1].point;
    Err(Error::limit(format!(
        "the function's surface near {} is too intricate to mesh within the tolerance",
        show_point(place)
    ))
    .at(place)
    .hint("smooth the function there, or leave that place out of the bounds"))
}

struct Judge<'a> {
    skin: &'a Skin,
    field: &'a Field,
    tolerance: f64,
}

impl Judge<'_> {
    /// Where the edge must be split, if it must.
    fn split_point(&self, edge: &Edge) -> Option<Vertex> {
        let [a, b] = self.skin.points(edge.ends);
        let length = a.distance(b);
        if self.skin.touches_lid(&edge.ends) || length < self.tolerance {
            return None;
        }
        let strays = |sample: &Sample| {
            sample
                .point
                .distance(nearest_on_segment(a, b, sample.point))
                > SAG * self.tolerance
        };
        if let Some(middle) = self.crease_along(edge) {
            return strays(&middle).then(|| Vertex::new(middle, Role::Sharp));
        }
        let [start, end] = [self.end_sample(edge, 0)?, self.end_sample(edge, 1)?];
        let is_between = |sample: &Sample| {
            sample.point.distance(a).min(sample.point.distance(b)) > SPECK * self.tolerance
        };
        if let Some(crease) = Passage::between(self.field, start, end)
            .crease()
            .filter(is_between)
        {
            return Some(Vertex::new(crease, Role::Sharp));
        }
        let middle = above_chord(
            self.field,
            Sample { point: a, ..start },
            Sample { point: b, ..end },
        )?;
        // An edge whose middle is on the surface may still wave about it, which the normals at its
        // ends betray.
        let wave = 0.05 * (start.normal + end.normal).dot(b - a).abs();
        (strays(&middle) || wave > SAG * self.tolerance).then(|| Vertex::new(middle, Role::Smooth))
    }

    /// The surface at one end of the edge, on the edge's side of a crease there.
    fn end_sample(&self, edge: &Edge, end: usize) -> Option<Sample> {
        let [here, there] = [end, 1 - end].map(|end| self.skin.vertex(edge.ends[end]));
        let own = Sample {
            point: here.point,
            normal: here.normal,
        };
        if here.role == Role::Smooth {
            return Some(own);
        }
        let up = edge
            .triangles
            .iter()
            .map(|&number| self.skin.normal(self.skin.triangles[number]))
            .sum::<DVec3>();
        let beside = self.field.meet(
            here.point.lerp(there.point, 0.02),
            up.try_normalize()?,
            here.point.distance(there.point),
        );
        Some(beside.unwrap_or(own))
    }

    /// The point of the crease beside the middle of an edge that follows one.
    fn crease_along(&self, edge: &Edge) -> Option<Sample> {
        if edge
            .ends
            .iter()
            .any(|&end| self.skin.vertex(end).role != Role::Sharp)
        {
            return None;
        }
        let [a, b] = self.skin.points(edge.ends);
        let flank = |side: usize| {
            let normal = self.skin.normal(self.skin.triangles[edge.triangles[side]]);
            let inward = normal.cross(b - a) * if side == 0 { 0.25 } else { -0.25 };
            self.field
                .meet(a.midpoint(b) + inward, normal, a.distance(b))
        };
        let middle = Passage::between(self.field, flank(0)?, flank(1)?).crease()?;
        (middle.point.distance(a.midpoint(b)) < 0.45 * a.distance(b)).then_some(middle)
    }
}

fn subdivide(skin: &mut Skin, edges: &[Edge], splits: Vec<Option<Vertex>>) {
    let mut middles = vec![[None; 3]; skin.triangles.len()];
    for (edge, split) in edges.iter().zip(splits) {
        let Some(vertex) = split else { continue };
        for side in 0..2 {
            middles[edge.triangles[side]][edge.corners[side]] = Some(skin.vertices.len() as u32);
        }
        skin.vertices.push(vertex);
    }
    let mut triangles = Vec::with_capacity(2 * middles.len());
    for (&(mut corners), mut middles) in skin.triangles.iter().zip(middles) {
        // Turn the triangle so that its split sides come first.
        let first = (0..3)
            .find(|&side| middles[side].is_some() && middles[(side + 2) % 3].is_none())
            .unwrap_or(0);
        corners.rotate_left(first);
        middles.rotate_left(first);
        let [a, b, c] = corners;
        match middles {
            [Some(p), Some(q), Some(r)] => {
                triangles.extend([[a, p, r], [p, b, q], [q, c, r], [p, q, r]])
            }
            [Some(p), Some(q), None] => {
                let [one, other] = [[a, q], [p, c]]
                    .map(|ends| skin.points(ends))
                    .map(|[from, to]| from.distance(to));
                triangles.push([p, b, q]);
                triangles.extend(if one < other {
                    [[a, p, q], [a, q, c]]
                } else {
                    [[a, p, c], [p, q, c]]
                });
            }
            [Some(p), ..] => triangles.extend([[a, p, c], [p, b, c]]),
            _ => triangles.push(corners),
        }
    }
    skin.triangles = triangles;
}

/// Swaps the diagonal of each nearly flat pair of triangles whose far angles add up to more than a
/// straight one.
fn flip_slivers(skin: &mut Skin) {
    let edges = skin.edges();
    let mut is_changed = vec![false; skin.triangles.len()];
    let mut made = FxHashSet::default();
    for edge in &edges {
        let ([a, b], [c, d]) = (edge.ends, edge.wings);
        let diagonal = [c.min(d), c.max(d)];
        let [pa, pb, pc, pd] = skin.points([a, b, c, d]);
        let cosine = |wing: DVec3| {
            (pa - wing)
                .normalize_or_zero()
                .dot((pb - wing).normalize_or_zero())
        };
        let flipped = [[a, d, c], [b, c, d]];
        let is_slivered = cosine(pc) + cosine(pd) < -0.05;
        if !is_slivered || edge.triangles.iter().any(|&triangle| is_changed[triangle]) {
            continue;
        }
        let may_be_crease = [a, b]
            .iter()
            .all(|&end| skin.vertex(end).role != Role::Smooth);
        if may_be_crease || skin.touches_lid(&[a, b, c, d]) {
            continue;
        }
        let stays_flat = skin.normal(flipped[0]).dot(skin.normal(flipped[1])) > 0.8;
        let existing = edges.binary_search_by_key(&diagonal, |edge| edge.ends);
        if stays_flat && existing.is_err() && made.insert(diagonal) {
            for (number, triangle) in edge.triangles.into_iter().zip(flipped) {
                (skin.triangles[number], is_changed[number]) = (triangle, true);
            }
        }
    }
}
