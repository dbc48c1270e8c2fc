//! The piece of a ball that closes a corner between round strips. It takes in the directions in
//! which the corner is the nearest point of the solid: those that lean away from all of its edges.

use std::f64::consts::PI;

use glam::DVec3;

use super::creases::{Creases, Gap, Spoke};
use super::raw::{RawOffset, Role};
use super::strips::arc;
use crate::kernel::geom::Surface;
use crate::kernel::geom::tolerance::{GRAZING, TANGENT};

pub(super) fn close_corner(creases: &Creases, spokes: &[Spoke], raw: &mut RawOffset) {
    let sectors = creases.sectors;
    let request = sectors.request;
    let is_pointed =
        |spoke: &Spoke| sectors.list[spoke.left].angle < PI && sectors.moves(spoke.left);
    let opens_all_round = spokes.iter().all(|spoke| spoke.gap == Gap::Round);
    if !opens_all_round
        && (!spokes.iter().all(is_pointed) || spokes.iter().all(|s| s.gap.has_mitre()))
    {
        return;
    }
    let first = &sectors.list[spokes[0].left];
    let center = sectors.place(spokes[0].left);
    let outline: Vec<DVec3> = match opens_all_round {
        true => spokes
            .iter()
            .map(|spoke| sectors.list[spoke.right].lifted)
            .collect(),
        false => polar_corners(creases, spokes)
            .iter()
            .map(|way| center + way * request.distance)
            .collect(),
    };
    if outline.len() < 3 {
        return;
    }
    let ball = Surface::sphere(center, request.distance.abs());
    let face = raw.add_face(first.face, request.facing_its_way(ball), Role::Offset);
    let way: DVec3 = outline.iter().map(|p| p - center).sum();
    let middle = raw.vertex(
        center + way.normalize_or(first.normal) * request.distance.abs(),
        first.point,
    );
    for (i, &from) in outline.iter().enumerate() {
        let side = arc(request, center, [from, outline[(i + 1) % outline.len()]]);
        for pair in side.windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|p| raw.vertex(p, first.point));
            raw.add_triangle([middle, a, b], face);
        }
    }
}

/// The corners of the cone of normals that lean away from every edge, counter-clockwise.
fn polar_corners(creases: &Creases, spokes: &[Spoke]) -> Vec<DVec3> {
    let sectors = creases.sectors;
    let outward = sectors.request.distance.signum();
    let edges: Vec<DVec3> = spokes
        .iter()
        .map(|spoke| creases.direction(spoke.half))
        .collect();
    let weighted = |spoke: &Spoke| sectors.list[spoke.left].normal * sectors.list[spoke.left].angle;
    let up: DVec3 = spokes.iter().map(weighted).sum();
    let mut corners: Vec<DVec3> = Vec::new();
    for (a, b) in edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b))) {
        let way = a.cross(*b).normalize_or_zero();
        let is_corner = edges.iter().all(|edge| outward * way.dot(*edge) < TANGENT);
        if way.dot(up) > 0.0
            && is_corner
            && corners.iter().all(|known| known.distance(way) > GRAZING)
        {
            corners.push(way);
        }
    }
    let axis = corners.iter().sum::<DVec3>().normalize_or(DVec3::Z);
    let (x, y) = axis.any_orthonormal_pair();
    corners.sort_by(|a, b| {
        a.dot(y)
            .atan2(a.dot(x))
            .total_cmp(&b.dot(y).atan2(b.dot(x)))
    });
    corners
}
