//! Triangles for one face from its outline alone.
//!
//! The outline is laid flat in a [`Chart`] of the surface, the inside is seeded with a grid, and
//! the constrained Delaunay triangulation of these points is lifted back. Wherever a triangle is
//! not within the tolerance a point is added, round by round.

use glam::{DVec2, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::flat_face::FlatFace;
use super::periodic::{Unfolded, crossing_segments};
use crate::kernel::brep::{FaceId, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::triangle::view_along;
use crate::kernel::geom::{Chart, Form, Surface};
use crate::kernel::sketch;

/// Why an outline bounds no face.
pub(super) enum Tangle {
    /// These of its segments run into others.
    Crossed(Vec<usize>),
    /// Its loops do not nest, or wind the wrong way.
    Unbounded,
}

/// Triangle corners below the number of outline points are those points; the others are `added`.
#[derive(Default)]
pub(super) struct Patchwork {
    pub triangles: Vec<[u32; 3]>,
    pub added: Vec<DVec3>,
}

/// Segments between points that are numbered from 0, with the face on their left.
pub(super) struct Outline {
    pub ids: Vec<u32>,
    pub points: Vec<DVec3>,
    pub segments: Vec<[u32; 2]>,
}

impl Patchwork {
    /// Adds the triangles to a mesh, whose points have the numbers `outline` on the outline.
    pub fn add_to(self, mesh: &mut Mesh, outline: &[u32], face: FaceId) {
        let first_added = mesh.points.len() as u32;
        let id = |corner: u32| match outline.get(corner as usize) {
            Some(&id) => id,
            None => first_added + corner - outline.len() as u32,
        };
        for corners in self.triangles {
            mesh.add_triangle(corners.map(id), face.into());
        }
        mesh.points.extend(self.added);
    }
}

impl Outline {
    pub fn new(points: &[DVec3], segments: &[[u32; 2]]) -> Self {
        let mut ids = Vec::with_capacity(segments.len());
        let mut local = FxHashMap::with_capacity_and_hasher(segments.len(), Default::default());
        let mut number = |id: u32| {
            *local.entry(id).or_insert_with(|| {
                ids.push(id);
                ids.len() as u32 - 1
            })
        };
        let segments = segments.iter().map(|ends| ends.map(&mut number)).collect();
        Self {
            points: ids.iter().map(|&id| points[id as usize]).collect(),
            ids,
            segments,
        }
    }

    fn border(&self) -> Vec<[DVec3; 2]> {
        self.segments
            .iter()
            .map(|ends| ends.map(|end| self.points[end as usize]))
            .collect()
    }
}

/// Triangles for the flat region that lies left of `segments`, seen from the tip of the unit
/// `normal`. `None` if the segments cross or do not bound a region.
pub fn triangulate_flat(
    points: &[DVec3],
    segments: &[[u32; 2]],
    normal: DVec3,
) -> Option<Vec<[u32; 3]>> {
    let outline = Outline::new(points, segments);
    let triangles = flat(&outline, normal).ok()?;
    Some(
        triangles
            .into_iter()
            .map(|corners| corners.map(|corner| outline.ids[corner as usize]))
            .collect(),
    )
}

fn flat(outline: &Outline, normal: DVec3) -> Result<Vec<[u32; 3]>, Tangle> {
    let sites: Vec<_> = outline
        .points
        .iter()
        .copied()
        .map(view_along(normal))
        .collect();
    sketch::triangulate(&outline.segments, |point| sites[point as usize]).ok_or_else(|| {
        Tangle::Crossed(crossing_segments(
            &sites,
            &outline.segments,
            DVec2::INFINITY,
        ))
    })
}

pub(super) fn triangulate(
    surface: &Surface,
    outline: &Outline,
    context: &BuildContext,
) -> Result<Patchwork, Tangle> {
    if let Some(normal) = surface.flat_normal() {
        return Ok(Patchwork {
            triangles: flat(outline, normal)?,
            added: Vec::new(),
        });
    }
    let border = outline.border();
    let mut result = curved(surface, outline, &border, context);
    if let Form::Freeform(_) = surface.form {
        return result;
    }
    // The chart of a cone or a torus must be told if the face takes in a point on its axis.
    for pole in surface.poles() {
        if matches!(result, Err(Tangle::Unbounded)) {
            result = curved(
                surface,
                outline,
                &[&border[..], &[[pole; 2]]].concat(),
                context,
            );
        }
    }
    result
}

fn curved(
    surface: &Surface,
    outline: &Outline,
    border: &[[DVec3; 2]],
    context: &BuildContext,
) -> Result<Patchwork, Tangle> {
    let tolerance = context.tolerance();
    let chart = Chart::of(surface, border, tolerance).ok_or(Tangle::Unbounded)?;
    let mut face = FlatFace::new(&chart, surface, outline)?;
    let most = 2000 + 12 * face.sites.len();
    let mut settled = FxHashSet::default();
    let mut plane = Unfolded::new(&face.sites, &outline.segments, face.period)?;
    for round in (0..).take_while(|_| !context.is_cancelled()) {
        plane.extend(&face.sites)?;
        let triangles = plane.triangles()?;
        let (count, worst) = (
            face.points.len(),
            face.refine(&triangles, surface, outline, tolerance, &mut settled),
        );
        let is_hopeless = round == 16 || face.sites.len() > most;
        if face.points.len() == count || (is_hopeless && worst <= 1.2 * tolerance) {
            return Ok(Patchwork {
                triangles,
                added: face.points[outline.points.len()..count].to_vec(),
            });
        }
        if is_hopeless {
            break;
        }
    }
    Err(Tangle::Unbounded)
}
