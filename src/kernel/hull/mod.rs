//! Convex hulls with exact faces.
//!
//! For each direction, a plane that comes in from afar first touches some *site*: a point, a curved
//! edge, or a face that bulges both ways. So the sites share out the sphere of directions, as in a
//! Voronoi diagram, and that diagram is the dual of the hull:
//!
//! | On the sphere | The plane touches | On the hull |
//! |---|---|---|
//! | a region | one site | the part of that site that is left |
//! | a border | two | a *bridge*: the developable surface ruled between the contacts |
//! | a node | three or more, or a whole flat curve | a flat face |
//!
//! The planes, cylinders and cones of the operands are no sites: they come back as flat faces and
//! bridges. `gather` finds the sites, `diagram` wraps them by rolling the plane along each border
//! (`bridge`) from node to node (`node`), `ruled` names the surface of each bridge, and `assemble`
//! meshes it all.
//!
//! The hull of the operands' meshes says which sites matter, and the result is held to it. It is
//! also the answer where an operand is only facets, or the diagram does not close.

mod assemble;
mod bridge;
mod diagram;
mod gather;
mod node;
mod ruled;
mod site;
mod tracks;

use std::sync::Arc;

use glam::DVec3;

use crate::kernel::boolean::convex_hull;
use crate::kernel::brep::{Brep, Facets, Mesh, mesh_from_triangles};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Span;
use crate::kernel::geom::tolerance::FINE;
use crate::kernel::geom::{Bounds, Error, Result, coincidence, triangle};

/// Two meshes of one shape, each within the tolerance of it, lie at most twice that apart. The
/// rest is for the points that a set operation leaves on facets.
const AGREEMENT: f64 = 3.0;

/// How many corners of the faceted hull are looked for on the exact one.
const SPOT_CHECKS: usize = 400;

/// What a hull goes round.
pub struct Operands<'a> {
    pub solids: &'a [Arc<Brep>],
    pub points: &'a [DVec3],
    pub spans: &'a [Span],
}

impl Operands<'_> {
    fn is_polyhedral(&self) -> bool {
        let mut faces = self.solids.iter().flat_map(|solid| solid.faces());
        faces.all(|face| face.surface.is_plane())
            && self.spans.iter().all(|span| matches!(span, Span::Line(..)))
    }

    fn mesh_points(&self, tolerance: f64) -> Vec<DVec3> {
        let mut points = self.points.to_vec();
        for solid in self.solids {
            points.extend(&solid.mesh().points);
        }
        for span in self.spans {
            points.extend(chord_ends(span, tolerance));
        }
        points
    }
}

fn chord_ends(span: &Span, tolerance: f64) -> impl Iterator<Item = DVec3> {
    span.cuts(tolerance).into_iter().map(|t| span.point(t))
}

pub fn hull(operands: &Operands, context: &BuildContext) -> Result<Brep> {
    let all = operands.mesh_points(context.tolerance());
    let slack = coincidence(&Bounds::of(all.iter().copied()));
    let (points, triangles) = convex_hull(&all);
    let rough = Mesh {
        points,
        triangles,
        ..Mesh::default()
    };
    if rough.is_empty() || rough.signed_volume() <= slack * rough.bounds().size().length_squared() {
        return Err(Error::new("this hull has no volume")
            .hint("it needs four points that do not lie in one plane"));
    }
    let facets = if operands.is_polyhedral() {
        Facets::Flat
    } else {
        if let Ok(exact) = exact_hull(operands, &rough, context) {
            return Ok(exact);
        }
        context.check_cancelled()?;
        Facets::Curved
    };
    let mesh = mesh_from_triangles(rough.points, rough.triangles, FINE * slack, facets)?;
    Brep::new(mesh, context.tolerance())
}

fn exact_hull(operands: &Operands, rough: &Mesh, context: &BuildContext) -> Result<Brep> {
    let sites = gather::sites(operands, rough, context)?;
    let diagram = diagram::wrap(&sites, rough, context)?;
    let mesh = assemble::mesh(&sites, &diagram, operands, context)?;
    let exact = Brep::new(mesh, context.tolerance())?;
    check_against(&exact, rough)?;
    Ok(exact)
}

/// Fails unless `exact` is the solid that `rough` is, within the tolerance.
fn check_against(exact: &Brep, rough: &Mesh) -> Result<()> {
    let (mesh, allowed) = (exact.mesh(), AGREEMENT * exact.tolerance());
    let mut area = 0.0;
    for triangle in 0..mesh.triangles.len() {
        let corners = mesh.corners(triangle);
        let middle = triangle::centroid(corners);
        area += triangle::area(corners);
        if exact.surface(mesh.face_at(triangle)).distance(middle).abs() > allowed {
            return Err(Error::fault("a face of the hull strays from its surface").at(middle));
        }
    }
    let surplus = mesh.signed_volume() - rough.signed_volume();
    if exact.shells().1 != 1 || surplus.abs() > area * exact.tolerance() {
        return Err(Error::fault("the hull has another volume than its facets"));
    }
    let stride = rough.points.len().div_ceil(SPOT_CHECKS);
    for &p in rough.points.iter().step_by(stride) {
        if exact
            .nearest_triangle(p)
            .is_none_or(|(_, gap)| gap > allowed)
        {
            return Err(Error::fault("the hull misses a point").at(p));
        }
    }
    Ok(())
}
