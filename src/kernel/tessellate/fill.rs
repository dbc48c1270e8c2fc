//! Adds a face to a mesh that already has the points of its outline.

use super::face::{Outline, triangulate};
use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::Surface;

/// Meshes the part of a surface that lies left of `segments`. `None` if they bound no face.
pub fn fill_outline(
    mesh: &mut Mesh,
    surface: &Surface,
    segments: &[[u32; 2]],
    context: &BuildContext,
) -> Option<()> {
    let outline = Outline::new(&mesh.points, segments);
    let patchwork = triangulate(surface, &outline, context).ok()?;
    let mut ids = outline.ids;
    ids.extend(patchwork.added.into_iter().map(|p| mesh.add_point(p)));
    let face = mesh.add_face(surface.clone());
    for corners in patchwork.triangles {
        mesh.add_triangle(corners.map(|corner| ids[corner as usize]), face);
    }
    Some(())
}
