//! Where points, curves, surfaces and the boundaries of solids meet, and the sketches that solids
//! cut or cast.
//!
//! Answers come from the exact curves and surfaces. Meshes only say where to look, so the tolerance
//! does not show.

mod closed_form;
mod contacts;
mod curves;
mod face;
mod march;
mod outline;
mod refit;
mod surfaces;

use std::sync::Arc;

use contacts::Contacts;
use face::Face;
use glam::DVec3;
pub use outline::{project, section};

use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::{Curve, CurveKind, Span, common_circle};
use crate::kernel::geom::tolerance::{APART, NEGLIGIBLE};
use crate::kernel::geom::{Bounds, Error, NurbsSurface, Result, show_point};

/// An endless plane, by one of its points and its unit normal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Plane {
    pub origin: DVec3,
    pub normal: DVec3,
}

/// Something that can be intersected.
pub enum Figure {
    Point(DVec3),
    Curves(Vec<Curve>),
    Plane(Plane),
    Surface(NurbsSurface),
    Boundary(Arc<Brep>),
}

/// What two figures share.
pub enum Intersections {
    /// Sorted by x, then y, then z. A touch counts once, and a shared stretch is given by its ends,
    /// or by its first point if it is a loop.
    Points(Vec<DVec3>),
    /// One for each stretch that lies on one face of each.
    Curves(Vec<Curve>),
}

impl Figure {
    /// A point is a line of no length.
    fn spans(&self) -> Vec<Span> {
        match self {
            Self::Point(point) => vec![Span::Line(*point, *point)],
            Self::Curves(curves) => curves.iter().flat_map(Curve::spans).cloned().collect(),
            _ => Vec::new(),
        }
    }

    fn faces(&self) -> Result<Vec<Face<'_>>> {
        Ok(match self {
            Self::Plane(plane) => vec![Face::of_plane(*plane)],
            Self::Surface(surface) => vec![Face::of_surface(surface)?],
            Self::Boundary(brep) => brep
                .face_ids()
                .map(|face| Face::of_solid(brep, face))
                .collect(),
            _ => Vec::new(),
        })
    }
}

pub fn intersections(a: &Figure, b: &Figure, context: &BuildContext) -> Result<Intersections> {
    let (spans, faces) = ([a.spans(), b.spans()], [a.faces()?, b.faces()?]);
    if !faces[0].is_empty() && !faces[1].is_empty() {
        return Ok(Intersections::Curves(surfaces::meet(
            &faces[0], &faces[1], context,
        )?));
    }
    let reach: Bounds = spans.iter().flatten().map(Span::bounds).collect();
    let mut found = Contacts::within(&reach);
    curves::meet(&spans[0], &spans[1], &mut found, context)?;
    for side in [0, 1] {
        curves::pierce(&spans[side], &faces[1 - side], &mut found, context)?;
    }
    Ok(Intersections::Points(found.into_points()))
}

/// The points of a circle, or of an arc of one, whose tangents pass through `point`, which must lie
/// in its plane.
pub fn tangents(point: DVec3, circle: &Curve) -> Result<Vec<DVec3>> {
    let turn = common_circle(&circle.samples())
        .filter(|_| circle.kind() == CurveKind::Circle)
        .ok_or_else(|| {
            Error::new(format!(
                "this is a {} curve, not a circle",
                circle.kind().name()
            ))
            .hint("give a `circle` or an `arc`")
        })?;
    let (radius, normal, arm) = (
        turn.u.length(),
        turn.u.cross(turn.v).normalize(),
        point - turn.center,
    );
    let slack = NEGLIGIBLE * radius.max(arm.length());
    if arm.dot(normal).abs() > slack {
        return Err(Error::new(format!(
            "{} does not lie in the circle's plane",
            show_point(point)
        ))
        .at(point)
        .hint("every tangent of a circle stays in its plane"));
    }
    let cos = radius / arm.length();
    let mut found = match arm.length() - radius {
        outside if outside > slack => {
            let across = normal.cross(arm) * cos * (1.0 - cos * cos).sqrt();
            vec![
                turn.center + arm * cos * cos - across,
                turn.center + arm * cos * cos + across,
            ]
        }
        outside if outside >= -slack => vec![point],
        _ => Vec::new(),
    };
    found.retain(|&touch| circle.distance(touch) <= APART * slack);
    Ok(sorted(found, slack))
}

/// By x, then y, then z, where coordinates within `slack` count as equal.
fn sorted(mut points: Vec<DVec3>, slack: f64) -> Vec<DVec3> {
    fn by_axis(points: &mut [DVec3], axis: usize, slack: f64) {
        points.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        if axis < 2 {
            points
                .chunk_by_mut(|a, b| b[axis] - a[axis] <= slack)
                .for_each(|tied| by_axis(tied, axis + 1, slack));
        }
    }
    by_axis(&mut points, 0, slack);
    points
}
