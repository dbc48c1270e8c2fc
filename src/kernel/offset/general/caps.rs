//! The piece of a ball that closes a corner between round strips. It takes in the directions in
//! which the corner is the nearest point of the solid: those that lean away from all of its edges.

use std::f64::consts::PI;

use glam::{DMat3, DVec3};

use super::creases::{Creases, Gap, Spoke};
use super::raw::{RawOffset, Role};
use super::sectors::Sector;
use super::strips::{arc, bridge};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::Surface;
use crate::kernel::geom::tolerance::{GRAZING, TANGENT};
use crate::kernel::offset::Move;

pub(super) fn close_corner(creases: &Creases, spokes: &[Spoke], raw: &mut RawOffset) {
    let (sectors, request) = (creases.sectors, creases.sectors.request);
    let opens_all_round = spokes.iter().all(|spoke| spoke.gap == Gap::Round);
    let outline: Vec<DVec3> = if spokes
        .iter()
        .any(|spoke| !sectors.moves(spoke.left) || spoke.gap.has_mitre())
    {
        return;
    } else if opens_all_round {
        spokes
            .iter()
            .map(|spoke| sectors.list[spoke.right].lifted)
            .collect()
    } else if spokes
        .iter()
        .all(|spoke| sectors.list[spoke.left].angle < PI)
    {
        polar_corners(creases, spokes)
    } else {
        return;
    };
    if outline.len() < 3 {
        return;
    }
    let (first, center) = (&sectors.list[spokes[0].left], sectors.place(spokes[0].left));
    let mut border = Vec::new();
    for (i, &from) in outline.iter().enumerate() {
        border.extend(&arc(request, center, [from, outline[(i + 1) % outline.len()]])[1..]);
    }
    let sides = || (0..border.len()).map(|i| [border[i], border[(i + 1) % border.len()]]);
    // The vector area of the border points to the middle of the cap, however thin that is.
    let area: DVec3 = sides()
        .map(|[a, b]: [DVec3; 2]| (a - center).cross(b - center))
        .sum();
    let middle = center + area.normalize_or(first.normal) * request.distance;
    let ball = request.facing_its_way(Surface::sphere(center, request.distance.abs()));
    let bare = spokes
        .iter()
        .map(|spoke| sectors.list[spoke.left].face)
        .find(|&face| !request.brep.surface(face).is_exact());
    let face = bare.map_or_else(|| raw.add_face(first.face, ball, Role::Offset), u32::from);
    let spoke_to = |p: DVec3| arc(request, center, [middle, p]);
    for [a, b] in sides() {
        let [near, far] = [a, b].map(|end| {
            let vertices = spoke_to(end)
                .into_iter()
                .map(|p| raw.vertex(p, first.point));
            vertices.collect::<Vec<_>>()
        });
        bridge(raw, &near, &far, face);
    }
}

/// The corners of the cap, counter-clockwise, where some edges close.
fn polar_corners(creases: &Creases, spokes: &[Spoke]) -> Vec<DVec3> {
    let (sectors, distance) = (creases.sectors, creases.sectors.request.distance);
    let own: Vec<&Sector> = spokes
        .iter()
        .map(|spoke| &sectors.list[spoke.left])
        .collect();
    let way_of = |spoke: &Spoke| {
        let along = sectors.list[spoke.left]
            .normal
            .cross(sectors.list[spoke.right].normal);
        along.normalize_or_zero() * along.dot(creases.direction(spoke.half)).signum()
    };
    let edges: Vec<DVec3> = spokes.iter().map(way_of).collect();
    let up: DVec3 = own.iter().map(|sector| sector.normal * sector.angle).sum();
    let mut ways: Vec<DVec3> = Vec::new();
    for (a, b) in edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b))) {
        let way = a.cross(*b).normalize_or_zero();
        let is_corner = edges
            .iter()
            .all(|edge| distance.signum() * way.dot(*edge) < TANGENT);
        if way.dot(up) > 0.0 && is_corner && ways.iter().all(|known| known.distance(way) > GRAZING)
        {
            ways.push(way);
        }
    }
    let (x, y) = ways
        .iter()
        .sum::<DVec3>()
        .normalize_or(DVec3::Z)
        .any_orthonormal_pair();
    ways.sort_by(|a, b| {
        a.dot(y)
            .atan2(a.dot(x))
            .total_cmp(&b.dot(y).atan2(b.dot(x)))
    });
    let corner = |way: DVec3| match own
        .iter()
        .find(|sector| sector.normal.distance(way) <= GRAZING)
    {
        Some(sector) => sector.lifted,
        None => sectors.place(spokes[0].left) + way * distance,
    };
    ways.into_iter().map(corner).collect()
}

/// A whole ball about a point of a face, just too small to show where the offset is as it should
/// be.
pub(super) fn add_ball(request: &Move, center: DVec3, face: FaceId, raw: &mut RawOffset) {
    let radius =
        request.distance.abs() - request.brep.tolerance().min(request.distance.abs() / 8.0);
    let face = raw.add_face(
        face,
        request.facing_its_way(Surface::sphere(center, radius)),
        Role::Offset,
    );
    // Refinement rounds this octahedron. It is turned off the axes, so as to meet nothing squarely.
    let axes = DMat3::from_axis_angle(DVec3::new(2.0, 3.0, 6.0) / 7.0, 1.0) * radius;
    for octant in 0..8 {
        let signs = [0, 1, 2].map(|axis| if octant >> axis & 1 == 0 { 1.0 } else { -1.0 });
        let [a, b, c] = [0, 1, 2].map(|axis| raw.vertex(center + axes.col(axis) * signs[axis], 0));
        let is_mirrored = signs.iter().product::<f64>() * request.distance < 0.0;
        raw.add_triangle(if is_mirrored { [a, c, b] } else { [a, b, c] }, face);
    }
}
