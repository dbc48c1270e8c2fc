//! Geometry as the bytes that the page hands to the graphics card. `page/renderer.js` mirrors the
//! layout of a vertex, and `page/shaders.js` that of a stroke.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::Arc;

use glam::{DVec3, Vec3};
use rustc_hash::FxBuildHasher;
use serde::Serialize;

use crate::io::formats::PartMesh;
use crate::io::render::{Body, Color, FilledArea, Scene};
use crate::kernel::brep::{Bend, Brep};
use crate::kernel::geom::Result;

const VERTEX_BYTES: usize = 28;
const INDEX_BYTES: usize = 4;
const RECENT_VERTICES: usize = 1 << 14;
const STROKE_BYTES: usize = 40;
/// The id of what cannot be picked.
const NO_ID: u32 = 0;
const EDGE_WIDTH: f32 = 1.3;

/// A run of indices that is drawn at once.
#[derive(Serialize)]
pub struct Batch {
    kind: &'static str,
    first: usize,
    count: usize,
    color: [u8; 4],
}

#[derive(Default)]
pub struct Buffers {
    /// Positions are measured from here, so that a model far from the origin survives `f32`.
    center: DVec3,
    pub vertices: Vec<u8>,
    /// Three for each triangle.
    pub indices: Vec<u8>,
    /// By a hash, the vertex that last had it. Neighbouring triangles come close together, and
    /// share most vertices.
    recent: Vec<u32>,
    pub strokes: Vec<u8>,
    pub batches: Vec<Batch>,
}

impl Buffers {
    pub fn around(center: DVec3) -> Self {
        Self {
            center,
            recent: vec![0; RECENT_VERTICES],
            ..Self::default()
        }
    }

    pub fn stroke_count(&self) -> usize {
        self.strokes.len() / STROKE_BYTES
    }

    /// Its faces take the ids from `first_id` on, and its edges the next. `look` has the same
    /// triangles in other colours.
    pub fn add_solid(
        &mut self,
        brep: &Arc<Brep>,
        look: Option<&Body>,
        plain: Color,
        first_id: u32,
    ) -> Result<()> {
        let face_of = &brep.mesh().face_of;
        if brep.faces().iter().any(|face| face.paint.is_some()) {
            self.add_patterned(brep, plain, first_id)?;
        } else {
            let body = look.map_or_else(|| Cow::Owned(Body::of_solid(brep, plain)), Cow::Borrowed);
            self.add_body(&body, |triangle| first_id + face_of[triangle]);
        }
        let ids = first_id + brep.faces().len() as u32..;
        for ((number, edge), id) in brep.topology().edges.entries().zip(ids) {
            let color = Color::INK.faded(if brep.geometry(number).bend == Bend::Smooth {
                0.3
            } else {
                0.9
            });
            let points = edge
                .points
                .iter()
                .map(|&point| brep.mesh().points[point as usize]);
            // An edge without ends is a loop.
            let count = edge.points.len() + usize::from(edge.ends.is_none());
            for ends in points
                .cycle()
                .take(count)
                .collect::<Vec<_>>()
                .array_windows()
            {
                self.stroke(*ends, color, id, [EDGE_WIDTH, 0.0]);
            }
        }
        Ok(())
    }

    pub fn add_scene(&mut self, scene: &Scene) {
        for body in &scene.bodies {
            self.add_body(body, |_| NO_ID);
        }
        for region in &scene.regions {
            self.add_region(region);
        }
        for line in &scene.lines {
            for ends in line.points.array_windows() {
                self.stroke(*ends, line.color, NO_ID, [line.width, 0.0]);
            }
        }
        for dot in &scene.dots {
            self.stroke([dot.center; 2], dot.color, NO_ID, [1.5, dot.radius as f32])
        }
    }

    fn add_body(&mut self, body: &Body, id_of: impl Fn(usize) -> u32) {
        let paint = |triangle, weights| {
            Color::opaque(
                body.paint_at(triangle, weights)
                    .to_array()
                    .map(|it| it as u8),
            )
        };
        for (triangle, (corners, normals)) in body.triangles.iter().zip(&body.normals).enumerate() {
            for ((&point, &normal), weights) in corners.iter().zip(normals).zip(Vec3::AXES) {
                self.vertex(
                    body.points[point as usize],
                    normal,
                    paint(triangle, weights),
                    id_of(triangle),
                );
            }
        }
        if !body.triangles.is_empty() {
            self.end_batch(
                if body.is_closed { "solid" } else { "sheet" },
                paint(0, Vec3::X),
            );
        }
    }

    /// A pattern needs more triangles than the shape does.
    fn add_patterned(&mut self, brep: &Brep, plain: Color, first_id: u32) -> Result<()> {
        let PartMesh { facets, colors, .. } = PartMesh::colored("", brep)?;
        for (triangle, (&source, color)) in facets.sources.iter().zip(colors).enumerate() {
            let face = brep.mesh().face_of[source as usize];
            let color = color.map_or(plain, |Color([red, green, blue, _])| {
                Color::opaque([red, green, blue])
            });
            for corner in facets.corners(triangle) {
                self.vertex(
                    corner,
                    brep.surface(face.into()).normal(corner).as_vec3(),
                    color,
                    first_id + face,
                );
            }
        }
        self.end_batch("solid", plain);
        Ok(())
    }

    /// A fan for each loop; the page fills what an odd number of the triangles cover.
    fn add_region(&mut self, region: &FilledArea) {
        for ring in &region.loops {
            for corner in ring
                .array_windows()
                .skip(1)
                .flat_map(|&[from, to]| [ring[0], from, to])
            {
                self.vertex(corner, Vec3::ZERO, region.color, NO_ID);
            }
        }
        self.end_batch("region", region.color);
    }

    fn end_batch(&mut self, kind: &'static str, Color(color): Color) {
        let first = self
            .batches
            .last()
            .map_or(0, |last| last.first + last.count);
        self.batches.push(Batch {
            kind,
            first,
            count: self.indices.len() / INDEX_BYTES - first,
            color,
        });
    }

    fn position(&self, point: DVec3) -> [[u8; 4]; 3] {
        (point - self.center)
            .as_vec3()
            .to_array()
            .map(f32::to_le_bytes)
    }

    fn vertex(&mut self, point: DVec3, normal: Vec3, color: Color, id: u32) {
        let normal = normal
            .extend(0.0)
            .to_array()
            .map(|part| ((part * f32::from(i16::MAX)) as i16).to_le_bytes());
        let start = self.vertices.len();
        for field in [
            self.position(point).as_flattened(),
            normal.as_flattened(),
            &color.0,
            &id.to_le_bytes(),
        ] {
            self.vertices.extend_from_slice(field);
        }
        let record = &self.vertices[start..];
        let index = &mut self.recent[FxBuildHasher.hash_one(record) as usize % RECENT_VERTICES];
        if self.vertices[*index as usize * VERTEX_BYTES..start].starts_with(record) {
            self.vertices.truncate(start);
        } else {
            *index = (start / VERTEX_BYTES) as u32;
        }
        self.indices.extend_from_slice(&index.to_le_bytes());
    }

    /// It is drawn as the thicker of a width in pixels and a radius in the model.
    fn stroke(&mut self, ends: [DVec3; 2], color: Color, id: u32, width_and_radius: [f32; 2]) {
        let ends = ends.map(|end| self.position(end));
        let size = width_and_radius.map(f32::to_le_bytes);
        for field in [
            ends.as_flattened().as_flattened(),
            &color.0,
            &id.to_le_bytes(),
            size.as_flattened(),
        ] {
            self.strokes.extend_from_slice(field);
        }
    }
}
