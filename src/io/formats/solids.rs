//! The triangles of a file as solids, with their flat faces restored.

use std::sync::Arc;

use super::facets::{self, Facets};
use crate::io::render::Color;
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{self, Mesh, Paint};
use crate::kernel::geom::triangle::nearest_on_triangle;
use crate::kernel::geom::{Bounds, Bvh, Fingerprint, Result};
use crate::kernel::solid::Solid;

/// The union of a mesh's bodies, if it has any. `colors` has one for each triangle, or is empty.
pub fn solid_from(
    facets: Facets,
    colors: &[Option<Color>],
    warnings: &mut Vec<String>,
) -> Result<Option<Solid>> {
    let bodies = facets::bodies(facets, warnings)?;
    let solids: Vec<Solid> = bodies
        .into_iter()
        .map(|body| body_solid(body, colors))
        .collect();
    Ok((!solids.is_empty()).then(|| united(solids)))
}

/// A solid for each object of a mesh, given the first triangle of each. Objects that are closed
/// only together are one.
pub fn objects_from(
    facets: Facets,
    starts: &[u32],
    warnings: &mut Vec<String>,
) -> Result<Vec<Solid>> {
    let mut objects = vec![Vec::new(); starts.len() + 1];
    for body in facets::bodies(facets, warnings)? {
        let object = starts.partition_point(|&start| start <= body.sources[0]);
        objects[object].push(body_solid(body, &[]));
    }
    Ok(objects
        .into_iter()
        .filter(|bodies| !bodies.is_empty())
        .map(united)
        .collect())
}

/// `solids` must not be empty.
pub fn united(mut solids: Vec<Solid>) -> Solid {
    match solids.len() {
        1 => solids.remove(0),
        _ => Solid::combined(SetOp::Union, solids),
    }
}

/// `colors` go by the sources of the body's triangles.
fn body_solid(body: Facets, colors: &[Option<Color>]) -> Solid {
    let color = |&source: &u32| colors[source as usize].map(|color| color.0);
    let colors: Arc<[_]> = match colors.iter().any(Option::is_some) {
        true => body.sources.iter().map(color).collect(),
        false => Arc::new([]),
    };
    let fingerprint = Fingerprint::new("import")
        .points(body.points.iter().copied())
        .value((&body.triangles, &colors));
    // Six printed digits, as in most text files, leave a point about this far from its plane.
    let flatness = 16.0 * body.resolution();
    let body = Arc::new(body);
    Solid::leaf("import", fingerprint, move |_| {
        let (points, triangles) = (body.points.clone(), body.triangles.clone());
        let mut mesh =
            brep::mesh_from_triangles(points, triangles, flatness, brep::Facets::Curved)?;
        color_faces(&mut mesh, &body, &colors);
        Ok(mesh)
    })
}

/// A face whose triangles differ in colour stays one face, and is painted.
fn color_faces(mesh: &mut Mesh, body: &Arc<Facets>, colors: &Arc<[Option<brep::Color>]>) {
    let mut firsts = vec![None; mesh.faces.len()];
    let mut paint = None;
    for (&face, &color) in mesh.face_of.iter().zip(colors.iter()) {
        let first = *firsts[face as usize].get_or_insert(color);
        let face = &mut mesh.faces[face as usize];
        if color != first && face.paint.is_none() {
            face.paint = Some(
                paint
                    .get_or_insert_with(|| painted(body.clone(), colors.clone()))
                    .clone(),
            );
        }
        face.color = first.filter(|_| face.paint.is_none());
    }
}

/// Each point has the colour of the nearest triangle.
fn painted(body: Arc<Facets>, colors: Arc<[Option<brep::Color>]>) -> Paint {
    let index =
        Bvh::new((0..body.triangles.len()).map(|triangle| Bounds::of(body.corners(triangle))));
    Paint::new(move |p| {
        let gap =
            |triangle: usize| nearest_on_triangle(body.corners(triangle), p).distance_squared(p);
        colors[index.nearest(p, gap)?.0]
    })
}
