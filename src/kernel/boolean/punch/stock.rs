//! The solid that is punched, indexed to tell which of its flat faces lie across a tool.

use glam::DVec3;

use super::MANY_TOOLS;
use crate::kernel::brep::{Brep, FaceId};
use crate::kernel::geom::tolerance::{LOOSE, ROUNDING};
use crate::kernel::geom::{Bounds, Bvh};

/// A flat face that lies across a tool.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub face: FaceId,
    pub height: f64,
    /// Whether the material is below it.
    pub looks_up: bool,
}

pub(super) struct Stock<'a> {
    pub brep: &'a Brep,
    /// Whatever a tool must keep clear of: edges, and the triangles of curved faces.
    obstacles: Bvh,
    /// For each obstacle that is a piece of an edge, its ends.
    segments: Vec<Option<[DVec3; 2]>>,
    /// The faces by place. The box of a curved one is empty.
    flats: Bvh,
}

impl<'a> Stock<'a> {
    /// It can be asked only about the boxes in `reaches`.
    pub fn new(brep: &'a Brep, reaches: &[Bounds]) -> Self {
        let mesh = brep.mesh();
        let mut flats = vec![Bounds::EMPTY; brep.faces().len()];
        let mut obstacles = Vec::new();
        let mut segments = Vec::new();
        // With many tools, nearly all obstacles are near one.
        let are_many = reaches.len() >= MANY_TOOLS;
        let mut add_obstacle = |bounds: Bounds, ends: Option<[DVec3; 2]>| {
            if are_many || reaches.iter().any(|reach| reach.overlaps(&bounds)) {
                obstacles.push(bounds);
                segments.push(ends);
            }
        };
        for (triangle, &face) in mesh.face_of.iter().enumerate() {
            if !brep.surface(face.into()).is_plane() {
                // The exact surface bulges beyond its facets.
                add_obstacle(
                    Bounds::of(mesh.corners(triangle)).grown(brep.tolerance()),
                    None,
                );
                continue;
            }
            for (from, to) in border_of(brep, triangle) {
                let ends = [from, to].map(|point| mesh.points[point as usize]);
                let bounds = Bounds::of(ends);
                flats[face as usize] = flats[face as usize].union(bounds);
                add_obstacle(bounds, Some(ends));
            }
        }
        Self {
            brep,
            obstacles: Bvh::new(obstacles),
            segments,
            flats: Bvh::new(flats),
        }
    }

    /// The direction of the faces that cross a box, and those faces in order along it. `None` if
    /// the box holds an obstacle or no face, or if the faces are not a stack of parallel ones.
    pub fn levels(&self, reach: &Bounds) -> Option<(DVec3, Vec<Level>)> {
        if self.is_blocked(reach) {
            return None;
        }
        let mut up = None;
        let mut levels = Vec::new();
        for face in self.flats.overlapping(reach).into_iter().map(FaceId::new) {
            let Some(p) = self.point_within(face, reach) else {
                continue;
            };
            let normal = self.brep.surface(face).flat_normal()?;
            let up = *up.get_or_insert(normal);
            let is_parallel = normal.cross(up).length() < ROUNDING;
            if !is_parallel {
                return None;
            }
            levels.push(Level {
                face,
                height: p.dot(up),
                looks_up: normal.dot(up) > 0.0,
            });
        }
        levels.sort_by(|a, b| a.height.total_cmp(&b.height));
        // Material and air must take turns, each with some thickness.
        let thinnest = LOOSE * self.brep.slack();
        let is_stack = levels.windows(2).all(|pair| {
            pair[0].looks_up != pair[1].looks_up && pair[1].height - pair[0].height > thinnest
        });
        is_stack.then_some((up?, levels))
    }

    fn is_blocked(&self, reach: &Bounds) -> bool {
        let crosses = |[a, b]: [DVec3; 2]| Bounds::met_by_line(a, b - a, 0.0, 1.0)(reach);
        let blocks = |obstacle: usize| self.segments[obstacle].is_none_or(crosses);
        self.obstacles.any_overlapping(reach, blocks)
    }

    /// A point of a flat face in a box that holds no edge. The face fills all of its plane there or
    /// none of it, so one point of the plane decides.
    fn point_within(&self, face: FaceId, reach: &Bounds) -> Option<DVec3> {
        let surface = self.brep.surface(face);
        let mut corners = reach.corners().map(|p| (surface.distance(p), p));
        corners.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [(below, low), .., (above, high)] = corners;
        if below >= 0.0 || above <= 0.0 {
            return None;
        }
        let p = low.lerp(high, below / (below - above));
        self.brep.face_holds(face, p).then_some(p)
    }
}

/// The ends of those half-edges of a triangle that have another face beyond them.
pub(super) fn border_of(brep: &Brep, triangle: usize) -> impl Iterator<Item = (u32, u32)> {
    let mesh = brep.mesh();
    let face = mesh.face_of[triangle];
    (3 * triangle..3 * triangle + 3)
        .filter(move |&half| mesh.face_of[brep.twins()[half] as usize / 3] != face)
        .map(|half| mesh.half_edge(half))
}
