//! Removes every vertex that a field's mesh can do without and stay within the tolerance.
//!
//! A vertex is merged into a neighbour, so those that are left still lie on the surface. Faces keep
//! their borders.
//!
//! This is the half-edge collapse of Kobbelt, Campagna and Seidel, "A General Framework for Mesh
//! Decimation" (1998), judged against the function itself. The mesh stays closed by the link
//! condition: the two ends may share only the two neighbours across their edge.

use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::faces::{Faces, LID};
use super::field::Field;
use super::skin::{Role, Skin};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::Result;
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE};
use crate::kernel::geom::triangle::{doubled_area, nearest_on_segment, nearest_on_triangle};

/// The share of the tolerance that the tested points of a new triangle may use.
const SAG: f64 = 0.72;

/// Where a new triangle is tested, as weights of its corners. The first corner is the one that
/// moved.
const TEST_POINTS: [DVec3; 7] = [
    DVec3::new(0.5, 0.5, 0.0),
    DVec3::new(0.5, 0.0, 0.5),
    DVec3::new(0.4, 0.3, 0.3),
    DVec3::new(0.75, 0.25, 0.0),
    DVec3::new(0.25, 0.75, 0.0),
    DVec3::new(0.75, 0.0, 0.25),
    DVec3::new(0.25, 0.0, 0.75),
];

type Few<T> = SmallVec<[T; 12]>;

pub(super) fn thin(
    skin: &mut Skin,
    faces: &mut Faces,
    field: &Field,
    context: &BuildContext,
) -> Result<()> {
    let tolerance = context.tolerance();
    let mut fans = vec![SmallVec::new(); skin.vertices.len()];
    for (number, triangle) in (0..).zip(&skin.triangles) {
        for &corner in triangle {
            fans[corner as usize].push(number);
        }
    }
    let mut thinner = Thinner {
        skin,
        faces,
        field,
        reach: SAG * tolerance,
        fans,
        border_sag: FxHashMap::default(),
    };
    let mut candidates: Vec<u32> = (0..thinner.fans.len() as u32).collect();
    while !candidates.is_empty() {
        context.check_cancelled()?;
        // The neighbours of a removed vertex wait for the next pass, which keeps the triangles
        // even.
        let mut waits = vec![false; thinner.fans.len()];
        for vertex in candidates {
            if !waits[vertex as usize] {
                for neighbour in thinner.try_to_remove(vertex) {
                    waits[neighbour as usize] = true;
                }
            }
        }
        let vertices = 0..waits.len() as u32;
        candidates = vertices.filter(|&vertex| waits[vertex as usize]).collect();
    }
    let is_whole = |[a, b, c]: [u32; 3]| a != b && b != c && c != a;
    (skin.triangles, faces.of_triangle) = skin
        .triangles
        .iter()
        .zip(&faces.of_triangle)
        .filter(|(triangle, _)| is_whole(**triangle))
        .unzip();
    Ok(())
}

struct Thinner<'a> {
    skin: &'a mut Skin,
    faces: &'a Faces,
    field: &'a Field,
    reach: f64,
    /// The triangles round each vertex.
    fans: Vec<SmallVec<[u32; 8]>>,
    /// How far each border edge made here lies from the border that it replaced.
    border_sag: FxHashMap<[u32; 2], f64>,
}

/// A triangle as seen from one of its vertices.
#[derive(Clone, Copy)]
struct Blade {
    /// The other two corners, counter-clockwise.
    rim: [u32; 2],
    face: u32,
}

impl Thinner<'_> {
    fn blades(&self, vertex: u32) -> Few<Blade> {
        let blade = |&number: &u32| {
            let [a, b, c] = self.skin.triangles[number as usize];
            let rim = if a == vertex {
                [b, c]
            } else if b == vertex {
                [c, a]
            } else {
                [a, b]
            };
            Blade {
                rim,
                face: self.faces.of_triangle[number as usize],
            }
        };
        self.fans[vertex as usize].iter().map(blade).collect()
    }

    /// Gives the vertex's neighbours if it went.
    fn try_to_remove(&mut self, vertex: u32) -> Few<u32> {
        let blades = self.blades(vertex);
        let neighbours: Few<u32> = blades.iter().map(|blade| blade.rim[0]).collect();
        let starts_border = |blade: &&Blade| {
            blades
                .iter()
                .any(|last| last.rim[1] == blade.rim[0] && last.face != blade.face)
        };
        let border: Few<u32> = blades
            .iter()
            .filter(starts_border)
            .map(|blade| blade.rim[0])
            .collect();
        let point = self.skin.vertex(vertex).point;
        let (mut targets, sag) = match *border {
            [] => (neighbours.clone(), 0.0),
            [a, b] => (border.clone(), self.sag_without(vertex, [a, b])),
            _ => return Few::new(),
        };
        if sag > self.reach {
            return Few::new();
        }
        let distance = |&target: &u32| self.skin.vertex(target).point.distance_squared(point);
        targets.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let is_fit = |&target: &u32| {
            self.stays_close(vertex, target, &blades) && self.stays_closed(target, &neighbours)
        };
        let Some(target) = targets.into_iter().take(4).find(is_fit) else {
            return Few::new();
        };
        if let [a, b] = *border {
            self.border_sag.insert([a.min(b), a.max(b)], sag);
        }
        self.merge(vertex, target);
        neighbours
    }

    /// How far a border would lie from the first one, if it ran straight between these neighbours
    /// of a vertex.
    fn sag_without(&self, vertex: u32, ends: [u32; 2]) -> f64 {
        let [from, to] = self.skin.points(ends);
        let point = self.skin.vertex(vertex).point;
        let [before, after] = ends.map(|end| {
            let edge = [end.min(vertex), end.max(vertex)];
            self.border_sag.get(&edge).copied().unwrap_or(0.0)
        });
        point.distance(nearest_on_segment(from, to, point)) + before.max(after)
    }

    /// Whether merging a vertex with these neighbours into `target` leaves every edge with two
    /// triangles.
    fn stays_closed(&self, target: u32, neighbours: &[u32]) -> bool {
        let around = self.blades(target);
        let shared = around
            .iter()
            .filter(|blade| neighbours.contains(&blade.rim[0]));
        around.len() + neighbours.len() > 6 && shared.count() == 2
    }

    fn stays_close(&self, vertex: u32, target: u32, blades: &[Blade]) -> bool {
        let removed = self.skin.vertex(vertex);
        let triangle =
            |apex: u32, blade: &Blade| self.skin.points([apex, blade.rim[0], blade.rim[1]]);
        let kept = || blades.iter().filter(|blade| !blade.rim.contains(&target));
        let worst_before = blades
            .iter()
            .map(|blade| plumpness(triangle(vertex, blade)))
            .fold(0.02, f64::min);
        let is_sound = |blade: &Blade| {
            let corners = triangle(target, blade);
            let normal = doubled_area(corners).normalize_or_zero();
            plumpness(corners) >= worst_before.max(NUDGE)
                && match (blade.face, removed.role) {
                    (LID, _) => {
                        normal.dot(doubled_area(triangle(vertex, blade)).normalize_or_zero())
                            > 1.0 - NEGLIGIBLE
                    }
                    (_, Role::Smooth) => normal.dot(removed.normal) > 0.7,
                    _ => true,
                }
        };
        let is_near = |blade: &Blade| {
            nearest_on_triangle(triangle(target, blade), removed.point).distance(removed.point)
                <= self.reach
        };
        let hugs = |blade: &Blade| blade.face == LID || self.hugs_surface(triangle(target, blade));
        kept().all(is_sound) && kept().all(hugs) && kept().any(is_near)
    }

    /// Whether the surface passes just behind and just before the triangle at each test point.
    fn hugs_surface(&self, [a, b, c]: [DVec3; 3]) -> bool {
        let offset = doubled_area([a, b, c]).normalize() * self.reach;
        TEST_POINTS.iter().all(|weights| {
            // Drawn in a little, since a side may lie on a crease.
            let weights = weights.lerp(DVec3::splat(1.0 / 3.0), 0.1);
            let point = a * weights.x + b * weights.y + c * weights.z;
            !self.field.contains(point + offset) && self.field.contains(point - offset)
        })
    }

    fn merge(&mut self, vertex: u32, target: u32) {
        for number in std::mem::take(&mut self.fans[vertex as usize]) {
            let triangle = &mut self.skin.triangles[number as usize];
            if triangle.contains(&target) {
                for corner in *triangle {
                    self.fans[corner as usize].retain(|other| *other != number);
                }
            } else {
                self.fans[target as usize].push(number);
            }
            *triangle = triangle.map(|corner| if corner == vertex { target } else { corner });
        }
    }
}

/// The height of a triangle over its longest side, as a share of that side.
fn plumpness([a, b, c]: [DVec3; 3]) -> f64 {
    doubled_area([a, b, c]).length()
        / a.distance_squared(b)
            .max(b.distance_squared(c))
            .max(c.distance_squared(a))
}
