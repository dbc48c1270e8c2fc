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

/// Where a new triangle is tested, two places at a time, as weights of its corners. The first
/// corner is the one that moved.
const TEST_POINTS: [[DVec3; 2]; 4] = [
    [DVec3::new(0.4, 0.3, 0.3), DVec3::new(0.5, 0.5, 0.0)],
    [DVec3::new(0.5, 0.0, 0.5), DVec3::new(0.2, 0.4, 0.4)],
    [DVec3::new(0.75, 0.25, 0.0), DVec3::new(0.25, 0.75, 0.0)],
    [DVec3::new(0.75, 0.0, 0.25), DVec3::new(0.25, 0.0, 0.75)],
];

/// The normals at the ends of an edge foretell its sag. Beyond this many times what is allowed, the
/// function is not asked.
const HOPELESS_SAG: f64 = 1.5;

/// Where the normals at an edge's ends lean along it by no more than this many allowed sags, it
/// waves by under a tenth of one. Its middle then strays most, and its quarters are not tested.
const GENTLE_WAVE: f64 = 2.0;

/// A new triangle must be this plump, or else no thinner than one that it replaces.
const PLUMP: f64 = 0.02;

/// Into how many of its nearest neighbours a vertex is tried to be merged.
const TRIES: usize = 4;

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
        let mut blades = Few::new();
        for number in &self.fans[vertex as usize] {
            blades.push(blade(number));
        }
        blades
    }

    /// Gives the vertex's neighbours if it went.
    fn try_to_remove(&mut self, vertex: u32) -> Few<u32> {
        let blades = self.blades(vertex);
        let neighbours = Few::from_iter(blades.iter().map(|blade| blade.rim[0]));
        let starts_border = |blade: &&Blade| {
            blades
                .iter()
                .any(|last| last.rim[1] == blade.rim[0] && last.face != blade.face)
        };
        let mut border = Few::new();
        if blades.iter().any(|blade| blade.face != blades[0].face) {
            border.extend(
                blades
                    .iter()
                    .filter(starts_border)
                    .map(|blade| blade.rim[0]),
            );
        }
        let point = self.skin.vertex(vertex).point;
        let (targets, sag) = match *border {
            [] => (&neighbours[..], 0.0),
            [a, b] => (&border[..], self.sag_without(vertex, [a, b])),
            _ => return Few::new(),
        };
        if sag > self.reach {
            return Few::new();
        }
        let mut nearest = [(f64::INFINITY, vertex); TRIES];
        for &target in targets {
            let mut entry = (
                self.skin.vertex(target).point.distance_squared(point),
                target,
            );
            for kept in &mut nearest {
                if entry.0 < kept.0 {
                    entry = std::mem::replace(kept, entry);
                }
            }
        }
        let mut targets = nearest
            .iter()
            .take(targets.len())
            .map(|&(_, target)| target);
        let is_fit = |&target: &u32| {
            self.stays_close(vertex, target, &blades) && self.stays_closed(target, &neighbours)
        };
        let Some(target) = targets.find(is_fit) else {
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
        let sags_too_far =
            |blade: &Blade| self.foretold_sag([target, blade.rim[0]]) > HOPELESS_SAG * self.reach;
        if kept().any(sags_too_far) {
            return false;
        }
        let is_no_thinner = |own: f64| {
            let mut before = blades
                .iter()
                .map(|blade| plumpness(triangle(vertex, blade)));
            own >= PLUMP || (own >= NUDGE && before.any(|old| own >= old))
        };
        let is_sound = |blade: &Blade| {
            let corners = triangle(target, blade);
            let normal = doubled_area(corners).normalize_or_zero();
            is_no_thinner(plumpness(corners))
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
        let hugs = |blade: &Blade| {
            blade.face == LID || self.hugs_surface([target, blade.rim[0], blade.rim[1]])
        };
        kept().all(hugs) && kept().all(is_sound) && kept().any(is_near)
    }

    /// How far a parabola with the normals at its ends strays from an edge; zero if one has none.
    fn foretold_sag(&self, ends: [u32; 2]) -> f64 {
        let (a, b) = (self.skin.vertex(ends[0]), self.skin.vertex(ends[1]));
        match (a.role, b.role) {
            (Role::Smooth, Role::Smooth) => {
                (b.normal - a.normal).dot(b.point - a.point).abs() / 8.0
            }
            _ => 0.0,
        }
    }

    /// Whether the surface passes just behind and just before the triangle at each test point.
    fn hugs_surface(&self, corners: [u32; 3]) -> bool {
        let [a, b, c] = self.skin.points(corners);
        let offset = doubled_area([a, b, c]).normalize() * self.reach;
        let point = |weights: DVec3| {
            // Drawn in a little, since a side may lie on a crease.
            let weights = weights.lerp(DVec3::splat(1.0 / 3.0), 0.1);
            a * weights.x + b * weights.y + c * weights.z
        };
        let passes =
            |&[one, other]: &[DVec3; 2]| self.field.passes_by([point(one), point(other)], offset);
        let is_gentle = |ends: [u32; 2]| {
            let (from, to) = (self.skin.vertex(ends[0]), self.skin.vertex(ends[1]));
            let wave = (from.normal + to.normal).dot(to.point - from.point).abs();
            [from.role, to.role] == [Role::Smooth; 2] && wave <= GENTLE_WAVE * self.reach
        };
        let is_plain = is_gentle([corners[0], corners[1]]) && is_gentle([corners[0], corners[2]]);
        TEST_POINTS[..if is_plain { 2 } else { 4 }]
            .iter()
            .all(passes)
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
