//! The sketch that a plane cuts from a solid, and the one that a solid casts as its shadow.
//!
//! The mesh gives a polygon that is always closed; its sides are then moved onto the exact curves
//! they stand for.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};

use super::Plane;
use super::face::Face;
use super::refit::refit;
use super::surfaces::untrimmed;
use crate::kernel::brep::{Brep, FaceId, IdVec};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::{Span, Turn};
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Form, Result};
use crate::kernel::sketch::{Segment, Sketch, onto_plane, plane_frame, upright_frame};

/// Where the heights at a triangle's corners pass zero, with the higher side on the right seen from
/// its front.
pub(super) fn cut_triangle(corners: [DVec3; 3], heights: [f64; 3]) -> Option<[DVec3; 2]> {
    let crossing = |rising: bool| {
        let i = (0..3)
            .find(|&i| (heights[i] > 0.0) != rising && (heights[(i + 1) % 3] > 0.0) == rising)?;
        // From the lower end, so that both triangles of a side find the same point.
        let (low, high) = if rising {
            (i, (i + 1) % 3)
        } else {
            ((i + 1) % 3, i)
        };
        Some(
            corners[low]
                + (corners[high] - corners[low]) * (heights[low] / (heights[low] - heights[high])),
        )
    };
    Some([crossing(false)?, crossing(true)?])
}

/// The part of the plane that is in the solid or on it. The sketch lies on the plane and looks
/// along its normal.
pub fn section(brep: &Brep, plane: Plane, context: &BuildContext) -> Result<Sketch> {
    let frame = upright_frame(
        plane.origin.project_onto_normalized(plane.normal),
        plane.normal,
    );
    let (mesh, flatten) = (brep.mesh(), onto_plane(&frame));
    let height = |point: DVec3| {
        Some((point - plane.origin).dot(plane.normal))
            .filter(|h| h.abs() > brep.slack())
            .unwrap_or(0.0)
    };
    let (mut sides, mut is_cut) = (Vec::new(), IdVec::filled(false, brep.faces().len()));
    // The cuts just above and just below the plane together hold the faces that lie in it.
    let ways: &[f64] = if mesh.points.iter().any(|&point| height(point) == 0.0) {
        &[1.0, -1.0]
    } else {
        &[1.0]
    };
    for (&way, triangle) in ways
        .iter()
        .flat_map(|way| (0..mesh.triangles.len()).map(move |triangle| (way, triangle)))
    {
        let corners = mesh.corners(triangle);
        if let Some(ends) = cut_triangle(corners, corners.map(|corner| way * height(corner))) {
            let [from, to] = ends.map(|end| flatten.transform_point3(end).truncate());
            sides.push(if way > 0.0 {
                Segment::line(from, to)
            } else {
                Segment::line(to, from)
            });
            is_cut[mesh.face_at(triangle)] = true;
        }
    }
    let (mut guides, mut spread) = (Vec::new(), 1.0f64);
    for face in brep
        .face_ids()
        .filter(|&face| is_cut[face] && brep.surface(face).is_exact())
    {
        for span in untrimmed(&Face::of_solid(brep, face), &Face::of_plane(plane), context)?.0 {
            // A facet's error shows larger in a plane that cuts it at a slant.
            let slant = |t: f64| {
                brep.surface(face)
                    .normal(span.point(t))
                    .cross(plane.normal)
                    .length()
            };
            spread = span
                .samples()
                .into_iter()
                .map(|t| 1.0 / slant(t))
                .fold(spread, f64::max);
            guides.push(span.transformed(&flatten));
        }
    }
    exact(brep, &sides, guides, brep.tolerance() * spread.min(20.0))
        .map(|sketch| sketch.placed(frame))
}

/// The shadow along a unit direction, on the plane through the origin that is square to it.
pub fn project(brep: &Brep, direction: DVec3) -> Result<Sketch> {
    let frame = plane_frame(DVec3::ZERO, direction);
    let (mesh, flatten, toward) = (brep.mesh(), onto_plane(&frame), frame.z_axis);
    let is_lit = |triangle: usize| {
        doubled_area(mesh.corners(triangle))
            .normalize_or_zero()
            .dot(toward)
            > NEGLIGIBLE
    };
    let lit: Vec<bool> = (0..mesh.triangles.len()).map(is_lit).collect();
    let rim = (0..brep.twins().len())
        .filter(|&half| lit[half / 3] && !lit[brep.twins()[half] as usize / 3]);
    let flat = |point: u32| {
        flatten
            .transform_point3(mesh.points[point as usize])
            .truncate()
    };
    let sides: Vec<Segment> = rim
        .map(|half| mesh.half_edge(half))
        .map(|(from, to)| Segment::line(flat(from), flat(to)))
        .collect();
    let mut guides = Vec::new();
    if !brep.is_polyhedral() {
        let edges = brep
            .edge_ids()
            .map(|edge| brep.geometry(edge).curve.to_span());
        guides.extend(edges.map(|span| span.transformed(&flatten)));
        guides.extend(
            brep.face_ids()
                .flat_map(|face| silhouettes(brep, face, &frame)),
        );
    }
    exact(brep, &sides, guides, brep.tolerance()).map(|sketch| sketch.placed(frame))
}

fn exact(brep: &Brep, sides: &[Segment], guides: Vec<Span>, tolerance: f64) -> Result<Sketch> {
    let rough = Sketch::from_segments(sides)?;
    Ok(if brep.is_polyhedral() {
        rough
    } else {
        refit(rough, guides, tolerance)
    })
}

/// The outlines of a round surface in the plane of a frame, seen along its normal.
fn silhouettes(brep: &Brep, face: FaceId, frame: &DAffine3) -> Vec<Span> {
    let (flatten, toward, reach) = (
        onto_plane(frame),
        frame.z_axis,
        brep.bounds().size().length(),
    );
    let line = |point: DVec3, along: DVec3| {
        let nearest = point + (brep.bounds().center() - point).project_onto_normalized(along);
        Span::Line(nearest - along * reach, nearest + along * reach).transformed(&flatten)
    };
    let ring = |center: DVec3, radius: f64| -> Span {
        Turn::flat(
            flatten.transform_point3(center),
            DVec3::X * radius,
            DVec3::Y * radius,
            TAU,
        )
        .into()
    };
    let Some(axis) = brep.surface(face).axis() else {
        return if let Form::Sphere { center, radius } = brep.surface(face).form {
            vec![ring(center, radius)]
        } else {
            Vec::new()
        };
    };
    let side = axis.cross(toward).try_normalize().unwrap_or(frame.x_axis);
    match brep.surface(face).form {
        Form::Cylinder { origin, radius, .. } => {
            vec![
                line(origin + side * radius, axis),
                line(origin - side * radius, axis),
            ]
        }
        Form::Cone { apex, angle, .. } => {
            let front = side.cross(axis);
            let cos = angle.tan() * axis.dot(toward) / front.dot(toward);
            let ray = |way: f64| {
                axis * angle.cos()
                    + (front * cos + side * way * (1.0 - cos * cos).sqrt()) * angle.sin()
            };
            [1.0, -1.0]
                .into_iter()
                .filter(|_| cos.abs() < 1.0)
                .map(|way| line(apex, ray(way)))
                .collect()
        }
        Form::Torus {
            center,
            major,
            minor,
            ..
        } if axis.dot(toward).abs() < NEGLIGIBLE => [1.0, -1.0]
            .iter()
            .flat_map(|way| {
                [
                    ring(center + side * major * way, minor),
                    line(center + axis * minor * way, side),
                ]
            })
            .collect(),
        Form::Torus {
            center,
            major,
            minor,
            ..
        } => {
            let spine = Span::from(Turn::flat(
                center,
                side * major,
                axis.cross(side) * major,
                TAU,
            ));
            let spine = Segment::from_span(spine.transformed(&flatten));
            [minor, -minor]
                .iter()
                .filter_map(|&by| spine.offset(by).ok())
                .map(|parallel| parallel.span())
                .collect()
        }
        _ => Vec::new(),
    }
}
