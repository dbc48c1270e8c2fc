//! Finds thin walls by probing straight into the material from all over its surface.

use std::collections::BTreeMap;

use glam::DVec3;
use rayon::prelude::*;

use super::Problem;
use crate::kernel::brep::{Brep, FaceId};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::triangle::{doubled_area, line_hit};

/// The cosine of 25 degrees. Two sides that are further from parallel than that make an edge, not a
/// wall.
const WALL_COSINE: f64 = 0.906;
/// Each triangle is probed, and a large one at steps of this share of the solid's size.
const PROBE_STEP: f64 = 0.01;

/// The thinnest place between each pair of faces that come closer than `least`.
pub fn thinner_than(brep: &Brep, least: f64) -> Vec<Problem> {
    let step = PROBE_STEP * brep.bounds().size().length();
    let probe = |triangle| thinnest_under(brep, triangle, step, least);
    let triangles = (0..brep.mesh().triangles.len()).into_par_iter();
    let found: Vec<_> = triangles.filter_map(probe).collect();
    let mut thinnest = BTreeMap::new();
    for ([a, b], thickness, at) in found {
        let known = thinnest
            .entry((a.min(b), a.max(b)))
            .or_insert((thickness, at));
        if thickness < known.0 {
            *known = (thickness, at);
        }
    }
    let mut walls: Vec<(f64, DVec3)> = thinnest.into_values().collect();
    walls.sort_by(|a, b| a.0.total_cmp(&b.0));
    walls
        .into_iter()
        .map(|(thickness, at)| Problem::ThinWall { at, thickness })
        .collect()
}

/// The two faces, the thickness and the middle of the thinnest wall under a triangle, if that is
/// thinner than `least`.
fn thinnest_under(
    brep: &Brep,
    triangle: usize,
    step: f64,
    least: f64,
) -> Option<([FaceId; 2], f64, DVec3)> {
    let corners = brep.mesh().corners(triangle);
    let inward = -doubled_area(corners).try_normalize()?;
    let thin_wall = |from: DVec3| {
        let (thickness, beyond) = way_out(brep, from, inward, least)?;
        let faces = [triangle, beyond].map(|triangle| brep.mesh().face_at(triangle));
        // Facets may cut into a curved wall by the tolerance.
        let curved = faces.iter().filter(|&&face| !brep.surface(face).is_plane());
        let is_thin = thickness + curved.count() as f64 * brep.tolerance() + brep.slack() < least;
        is_thin.then_some((faces, thickness, from + inward * thickness / 2.0))
    };
    let walls = spread(corners, step).filter_map(thin_wall);
    walls.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Points inside a triangle, about `step` apart, in rows across its longest side.
fn spread(mut corners: [DVec3; 3], step: f64) -> impl Iterator<Item = DVec3> {
    let opposite = |i: usize| corners[(i + 1) % 3].distance(corners[(i + 2) % 3]);
    let facing_shortest = (0..3)
        .min_by(|&a, &b| opposite(a).total_cmp(&opposite(b)))
        .unwrap_or(0);
    corners.rotate_left(facing_shortest);
    let [tip, a, b] = corners;
    let shares = move |from: DVec3, to: DVec3| {
        let count = (from.distance(to) / step).ceil().max(1.0);
        (0..count as usize).map(move |i| (i as f64 + 0.5) / count)
    };
    shares(tip, a).flat_map(move |along| {
        let (left, right) = (tip.lerp(a, along), tip.lerp(b, along));
        shares(left, right).map(move |across| left.lerp(right, across))
    })
}

/// How far it is to the other side of the wall and which triangle is there, if it is within
/// `reach`.
fn way_out(brep: &Brep, from: DVec3, inward: DVec3, reach: f64) -> Option<(f64, usize)> {
    let probe = Bounds::of([from, from + inward * reach]).grown(brep.slack());
    let exit_through = |triangle: usize| {
        let corners = brep.mesh().corners(triangle);
        let (distance, margin) = line_hit(corners, from, inward)?;
        let facing = doubled_area(corners).normalize_or_zero().dot(inward);
        let is_exit = margin >= -NEGLIGIBLE && distance > brep.slack() && facing > 0.0;
        is_exit.then_some((distance, triangle, facing))
    };
    let near = brep.index().overlapping(&probe);
    let exits = near.into_iter().filter_map(exit_through);
    let (distance, triangle, facing) = exits.min_by(|a, b| a.0.total_cmp(&b.0))?;
    (facing >= WALL_COSINE).then_some((distance, triangle))
}
