//! The strips that bridge creases, each between its profiles at the two ends of a mesh edge.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::creases::{Creases, Gap};
use super::raw::{RawOffset, Role};
use crate::kernel::brep::{EdgeId, FaceId};
use crate::kernel::geom::tolerance::{TANGENT, steps_to_cover};
use crate::kernel::geom::{Canal, Shape, Surface, arc_step};
use crate::kernel::offset::Move;

pub(super) fn add_all(creases: &Creases, raw: &mut RawOffset) {
    let sectors = creases.sectors;
    let mut made = FxHashMap::default();
    for half in (0..creases.gaps.len()).filter(|&half| half < creases.twin(half)) {
        let Some(gap) = creases.gaps[half].filter(|&gap| gap != Gap::Closed) else {
            continue;
        };
        let [far_right, far_left] = sectors.beside(creases.twin(half));
        let ends = [sectors.beside(half), [far_left, far_right]];
        let lifted = |sector: usize| sectors.list[sector].lifted;
        let add = |raw: &mut RawOffset, face: u32, profile: &dyn Fn([usize; 2]) -> Vec<DVec3>| {
            let [near, far] = ends.map(|end| {
                let point = sectors.list[end[0]].point;
                profile(end)
                    .into_iter()
                    .map(|p| raw.vertex(p, point))
                    .collect::<Vec<_>>()
            });
            bridge(raw, &near, &far, face);
        };
        let [left, right] = creases.faces(half);
        if gap.has_mitre() {
            let has_strip = |face: FaceId| {
                !sectors.vanishes[face] && (gap == Gap::Mitred || sectors.request.moves[face])
            };
            if has_strip(left) {
                add(raw, left.into(), &|end| {
                    vec![lifted(end[0]), creases.mitre(end)]
                });
            }
            if has_strip(right) {
                add(raw, right.into(), &|end| {
                    vec![creases.mitre(end), lifted(end[1])]
                });
            }
            continue;
        }
        let face = match sectors.edge_of(half) {
            Some((edge, _)) => *(made.entry((edge, gap == Gap::Rim)))
                .or_insert_with(|| new_face(sectors.request, edge, gap, raw)),
            None => left.into(),
        };
        add(raw, face, &|end| match gap {
            Gap::Round => arc(sectors.request, sectors.place(end[0]), end.map(lifted)),
            _ => end.map(lifted).to_vec(),
        });
    }
}

/// Triangles between two profiles, each from left to right, at the start and the end of a crease.
pub(super) fn bridge(raw: &mut RawOffset, near: &[u32], far: &[u32], face: u32) {
    let (mut i, mut j) = (0, 0);
    while i + 1 < near.len() || j + 1 < far.len() {
        let near_is_behind = (i + 1) * (far.len() - 1) <= (j + 1) * (near.len() - 1);
        if j + 1 == far.len() || (i + 1 < near.len() && near_is_behind) {
            raw.add_triangle([far[j], near[i], near[i + 1]], face);
            i += 1;
        } else {
            raw.add_triangle([far[j], near[i], far[j + 1]], face);
            j += 1;
        }
    }
}

/// Points from one lifted point to another, round the point of the solid that they came from.
pub(super) fn arc(request: &Move, center: DVec3, [from, to]: [DVec3; 2]) -> Vec<DVec3> {
    let (a, b) = (from - center, to - center);
    let angle = a.cross(b).length().atan2(a.dot(b));
    let step = arc_step(request.distance.abs(), request.brep.tolerance() / 2.0);
    let count = steps_to_cover(angle / step).max(1.0) as usize;
    let between = (1..count).map(|i| {
        let turned = angle * i as f64 / count as f64;
        center + (a * (angle - turned).sin() + b * turned.sin()) / angle.sin()
    });
    [from].into_iter().chain(between).chain([to]).collect()
}

fn new_face(request: &Move, edge: EdgeId, gap: Gap, raw: &mut RawOffset) -> u32 {
    let faces = request.brep.topology().edges[edge].faces;
    let side = usize::from(!request.moves[faces[0]]);
    let is_exact = faces
        .iter()
        .all(|&face| request.brep.surface(face).is_exact());
    let (surface, role) = match gap {
        Gap::Rim => (
            is_exact.then(|| rim(request, edge, side)).flatten(),
            Role::Rim,
        ),
        _ => (is_exact.then(|| tube(request, edge)), Role::Offset),
    };
    let face = raw.add_face(faces[side], surface.unwrap_or_else(Surface::faceted), role);
    if gap == Gap::Round && is_exact {
        raw.set_spine(face, edge);
    }
    face
}

/// All the points at the distance from an edge.
fn tube(request: &Move, edge: EdgeId) -> Surface {
    let (brep, radius) = (request.brep, request.distance.abs());
    let curve = &brep.geometry(edge).curve;
    request.facing_its_way(match curve.shape {
        Shape::Line { origin, direction } => Surface::cylinder(origin, direction, radius),
        Shape::Circle {
            center,
            x,
            y,
            radius: major,
        } => Surface::torus(center, x.cross(y), major, radius),
        Shape::Spline { .. } => {
            let faces = brep.topology().edges[edge].faces;
            let middle = |at: f64| {
                let normals = faces.map(|face| brep.surface(face).normal(curve.point(at)));
                (
                    at,
                    ((normals[0] + normals[1]) * request.distance).normalize_or(DVec3::Z),
                )
            };
            let middles = curve
                .cuts(brep.tolerance() / 4.0)
                .into_iter()
                .map(middle)
                .collect();
            Surface::field(Canal::new(curve.clone(), radius, middles))
        }
    })
}

/// What the normals of the face on one `side` of an edge sweep along it, if that has a closed form.
fn rim(request: &Move, edge: EdgeId, side: usize) -> Option<Surface> {
    let brep = request.brep;
    let (curve, face) = (
        &brep.geometry(edge).curve,
        brep.topology().edges[edge].faces[side],
    );
    let [start, other] = [0.1, 0.5].map(|share| curve.sample(share * curve.span()));
    let normal_at = |p: DVec3| brep.surface(face).normal(p);
    let normal = normal_at(start.point);
    let across = start.tangent.cross(normal) * request.distance * [1.0, -1.0][side];
    let surface = match curve.shape {
        Shape::Line { .. } => Surface::plane(start.point, across),
        Shape::Circle {
            center,
            x,
            y,
            radius,
        } => Surface::turned_line(
            center,
            x.cross(y),
            start.point,
            start.point + normal * radius / 2.0,
        ),
        Shape::Spline { .. } => return None,
    };
    let fits = surface
        .normal(other.point)
        .dot(normal_at(other.point))
        .abs()
        < TANGENT;
    fits.then(|| surface.facing(start.point, across))
}
