//! The ways to sew loose triangles into a closed mesh, and to find where one runs into itself.

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::recognise::Axis;
use crate::kernel::brep::Mesh;
use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE, SPECK};
use crate::kernel::geom::triangle::{doubled_area, line_hit, nearest_on_triangle};
use crate::kernel::geom::{Bounds, Bvh, Surface};
use crate::kernel::sketch::triangulate;

/// The sides that are not matched by one in the opposite direction, in their order.
pub fn uncancelled(sides: impl Iterator<Item = [u32; 2]> + Clone) -> Vec<[u32; 2]> {
    let known: FxHashSet<[u32; 2]> = sides.clone().collect();
    sides
        .filter(|&[from, to]| !known.contains(&[to, from]))
        .collect()
}

/// The sides that have a triangle on one hand only.
pub fn loose_sides(mesh: &Mesh) -> Vec<[u32; 2]> {
    uncancelled(
        mesh.triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]),
    )
}

/// Empties the mesh of triangles, and gives them with their faces.
fn take_triangles(mesh: &mut Mesh) -> impl Iterator<Item = ([u32; 3], u32)> + use<> {
    std::mem::take(&mut mesh.triangles)
        .into_iter()
        .zip(std::mem::take(&mut mesh.face_of))
}

/// Merges the ends of loose sides that lie within `slack` of each other, and gives every point's
/// new number.
pub fn weld_loose(mesh: &mut Mesh, slack: f64) -> Vec<u32> {
    let ends = loose_sides(mesh).concat();
    weld(mesh, &ends, slack)
}

/// The same for any points.
pub fn weld(mesh: &mut Mesh, candidates: &[u32], slack: f64) -> Vec<u32> {
    let mut numbers: Vec<u32> = (0..mesh.points.len() as u32).collect();
    let (mut welder, mut firsts) = (Welder::new(slack), Vec::new());
    for &candidate in candidates {
        let group = welder.number(mesh.points[candidate as usize]);
        if group == firsts.len() {
            firsts.push(candidate);
        }
        numbers[candidate as usize] = firsts[group];
    }
    for (triangle, face) in take_triangles(mesh) {
        mesh.add_triangle(triangle.map(|i| numbers[i as usize]), face);
    }
    numbers
}

/// Closes the flat hole to the left of `sides` with a new face. A hole with no area is left; false
/// if sides cross.
pub fn cap(mesh: &mut Mesh, sides: &[[u32; 2]], slack: f64) -> bool {
    let Some(first) = sides.first() else {
        return true;
    };
    let point = |i: u32| mesh.points[i as usize];
    let origin = point(first[0]);
    let normal: DVec3 = sides
        .iter()
        .map(|&[a, b]| doubled_area([origin, point(a), point(b)]))
        .sum();
    let reach = sides
        .iter()
        .map(|side| point(side[0]).distance(origin))
        .fold(0.0, f64::max);
    if normal.length() <= slack * reach {
        return true;
    }
    // Dropping a coordinate rounds nothing, so points that touch or line up still do.
    let up = normal.abs().max_position();
    let [x, y] = if normal[up] > 0.0 { [1, 2] } else { [2, 1] }.map(|step| (up + step) % 3);
    let Some(triangles) = triangulate(sides, |i| DVec2::new(point(i)[x], point(i)[y])) else {
        return false;
    };
    let face = mesh.add_face(Surface::plane(origin, normal));
    triangles
        .into_iter()
        .for_each(|triangle| mesh.add_triangle(triangle, face));
    true
}

/// Drops the triangles that lie along a line, and joins those that end on it by giving them each
/// other's points.
pub fn sew_along(mesh: &mut Mesh, line: Axis, slack: f64) {
    let mut seam = mesh.triangles.concat();
    seam.retain(|&i| line.distance(mesh.points[i as usize]) <= slack);
    let numbers = weld(mesh, &seam, slack);
    seam.retain(|&i| numbers[i as usize] == i);
    seam.sort_by(|&a, &b| {
        line.height(mesh.points[a as usize])
            .total_cmp(&line.height(mesh.points[b as usize]))
    });
    seam.dedup();
    let ranks: FxHashMap<u32, usize> = seam.iter().copied().zip(0..).collect();
    for (mut triangle, face) in take_triangles(mesh) {
        match triangle.iter().filter(|i| ranks.contains_key(i)).count() {
            3 => {}
            2 => {
                while ranks.contains_key(&triangle[0]) {
                    triangle.rotate_left(1);
                }
                let [apex, from, to] = triangle;
                let (from, to) = (ranks[&from], ranks[&to]);
                for pair in seam[from.min(to)..=from.max(to)].windows(2) {
                    mesh.add_triangle(
                        if from < to {
                            [apex, pair[0], pair[1]]
                        } else {
                            [apex, pair[1], pair[0]]
                        },
                        face,
                    );
                }
            }
            _ => mesh.add_triangle(triangle, face),
        }
    }
}

/// Two triangles with no corner in common that cross or touch, and where they do. They may be of
/// one face.
pub fn first_crossing(mesh: &Mesh, slack: f64) -> Option<([usize; 2], DVec3)> {
    let bounds = |i: usize| Bounds::of(mesh.corners(i));
    let index = Bvh::new((0..mesh.triangles.len()).map(bounds));
    (0..mesh.triangles.len())
        .into_par_iter()
        .find_map_first(|i| {
            let (own, reach) = (mesh.triangles[i], bounds(i).grown(slack));
            let mut found = None;
            index.search(
                |other| other.overlaps(&reach),
                |j| {
                    if j > i
                        && found.is_none()
                        && !mesh.triangles[j].iter().any(|corner| own.contains(corner))
                    {
                        let (a, b) = (mesh.corners(i), mesh.corners(j));
                        found = pierced(a, b, slack)
                            .or_else(|| pierced(b, a, slack))
                            .map(|at| ([i, j], at));
                    }
                },
            );
            found
        })
}

/// Where a side of `needle` meets `target`.
fn pierced(target: [DVec3; 3], needle: [DVec3; 3], slack: f64) -> Option<DVec3> {
    let normal = doubled_area(target);
    let heights = needle.map(|corner| (corner - target[0]).dot(normal));
    (0..3)
        .filter(|&k| {
            heights[k] * heights[(k + 1) % 3] <= (NUDGE * slack).powi(2) * normal.length_squared()
        })
        .find_map(|k| {
            let (from, along) = (needle[k], needle[(k + 1) % 3] - needle[k]);
            let (t, inside) = line_hit(target, from, along)?;
            let point = from + along * t.clamp(0.0, 1.0);
            (inside > -NEGLIGIBLE
                && nearest_on_triangle(target, point).distance(point) <= SPECK * slack)
                .then_some(point)
        })
}

/// Turns the mesh and its surfaces inside out if it encloses a negative volume.
pub fn face_outward(mesh: &mut Mesh) {
    if mesh.signed_volume() < 0.0 {
        mesh.flip_triangles();
        mesh.faces
            .iter_mut()
            .for_each(|face| face.surface = face.surface.reversed());
    }
}
