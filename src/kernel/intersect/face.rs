//! A piece of one exact surface, whether it is a face of a solid, a free surface or a whole plane.

use std::sync::OnceLock;

use glam::{DVec2, DVec3};

use super::Plane;
use crate::kernel::brep::{Brep, EdgeId, FaceId, Side};
use crate::kernel::geom::curve::{Sheet, SheetMesh, Span, Spline, Turn};
use crate::kernel::geom::triangle::{doubled_area, nearest_on_triangle};
use crate::kernel::geom::{Bounds, Bvh, Patch, Probe, Result, Shape, Surface, Trace};

pub struct Face<'a> {
    pub surface: Surface,
    /// They are within `tolerance` of the face. A whole plane has none.
    pub triangles: Vec<[DVec3; 3]>,
    pub tolerance: f64,
    /// A box that holds the face.
    pub bounds: Bounds,
    index: OnceLock<Bvh>,
    source: Source<'a>,
}

enum Source<'a> {
    Plane,
    Sheet(&'a Sheet, SheetMesh),
    Solid(&'a Brep, FaceId),
}

/// A stretch of a face's border, over 0..1, and the surface that ends the face there if there is one.
pub struct Border<'a> {
    pub point: Box<dyn Fn(f64) -> DVec3 + 'a>,
    pub samples: usize,
    pub neighbour: Option<&'a Surface>,
}

impl<'a> Face<'a> {
    fn new(
        surface: Surface,
        triangles: Vec<[DVec3; 3]>,
        tolerance: f64,
        source: Source<'a>,
    ) -> Self {
        let bounds = match source {
            Source::Plane => Bounds::EMPTY.with(DVec3::MIN).with(DVec3::MAX),
            _ => Bounds::of(triangles.iter().flatten().copied()).grown(2.0 * tolerance),
        };
        Self {
            surface,
            triangles,
            tolerance,
            bounds,
            index: OnceLock::new(),
            source,
        }
    }

    pub fn of_plane(plane: Plane) -> Self {
        Self::new(
            Surface::plane(plane.origin, plane.normal),
            Vec::new(),
            0.0,
            Source::Plane,
        )
    }

    pub fn of_sheet(sheet: &'a Sheet) -> Result<Self> {
        let tolerance = 3e-4 * sheet.hull().size().length();
        let mesh = sheet.mesh(tolerance)?;
        let triangles = mesh
            .triangles
            .iter()
            .map(|corners| corners.map(|i| mesh.points[i as usize]))
            .collect();
        Ok(Self::new(
            Surface::patch(sheet.clone()),
            triangles,
            tolerance,
            Source::Sheet(sheet, mesh),
        ))
    }

    pub fn of_solid(brep: &'a Brep, face: FaceId) -> Self {
        let triangles = brep
            .triangles_of(face)
            .map(|triangle| brep.mesh().corners(triangle))
            .collect();
        Self::new(
            brep.surface(face).clone(),
            triangles,
            brep.tolerance(),
            Source::Solid(brep, face),
        )
    }

    pub fn is_endless(&self) -> bool {
        matches!(self.source, Source::Plane)
    }

    pub fn index(&self) -> &Bvh {
        self.index
            .get_or_init(|| Bvh::new(self.triangles.iter().map(|corners| Bounds::of(*corners))))
    }

    /// The nearest triangle and the square of its distance.
    fn nearest_triangle(&self, point: DVec3) -> Option<(usize, f64)> {
        self.index().nearest(point, |i| {
            nearest_on_triangle(self.triangles[i], point).distance_squared(point)
        })
    }

    /// The surface's probe, or where triangles are all there is, that of the nearest one.
    pub fn probe(&self, point: DVec3) -> Probe {
        let Some((nearest, _)) = (!self.surface.is_exact())
            .then(|| self.nearest_triangle(point))
            .flatten()
        else {
            return self.surface.probe(point);
        };
        let normal = doubled_area(self.triangles[nearest]).normalize_or_zero();
        Probe {
            distance: (point - self.triangles[nearest][0]).dot(normal),
            normal,
        }
    }

    /// Whether a point is about as near to the triangles as the face is.
    pub fn is_near(&self, point: DVec3) -> bool {
        self.is_endless()
            || self
                .nearest_triangle(point)
                .is_some_and(|(_, gap)| gap.sqrt() <= 2.0 * self.tolerance)
    }

    /// Whether a point of the surface belongs to the face, its border included.
    pub fn holds(&self, point: DVec3) -> bool {
        match &self.source {
            Source::Plane => true,
            Source::Solid(brep, _) => self.is_near(point) && brep.classify(point) == Side::On,
            Source::Sheet(sheet, mesh) => {
                self.nearest_triangle(point).is_some_and(|(triangle, _)| {
                    let start: DVec2 = mesh.triangles[triangle]
                        .iter()
                        .map(|&i| DVec2::from(mesh.parameters[i as usize]))
                        .sum();
                    let at = sheet.nearest_from(start / 3.0, point);
                    sheet.point(at.x, at.y).distance(point) <= 1e-4 * self.tolerance
                })
            }
        }
    }

    pub fn borders(&self) -> Vec<Border<'a>> {
        match self.source {
            Source::Plane => Vec::new(),
            Source::Sheet(sheet, _) => {
                let border = |(axis, end): (usize, f64)| Border {
                    point: Box::new(move |t| {
                        if axis == 0 {
                            sheet.point(t, end)
                        } else {
                            sheet.point(end, t)
                        }
                    }),
                    samples: 4 * sheet.divisions()[axis],
                    neighbour: None,
                };
                [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)].map(border).into()
            }
            Source::Solid(brep, face) => {
                let border = |&edge: &EdgeId| {
                    let (trace, topology) = (&brep.curve(edge).trace, &brep.topology().edges[edge]);
                    Border {
                        point: Box::new(move |t| trace.point(t * trace.span())),
                        samples: 32 + topology.points.len(),
                        neighbour: Some(brep.surface(topology.other_face(face))),
                    }
                };
                brep.topology().face_edges[face]
                    .iter()
                    .map(border)
                    .collect()
            }
        }
    }
}

/// The curve of an edge as a span.
pub fn span_of(trace: &Trace) -> Span {
    let (start, length) = (trace.knot(0.0), trace.span());
    match &trace.shape {
        Shape::Line { .. } => Span::Line(start.point, trace.end()),
        Shape::Circle { center, radius, .. } => Turn::flat(
            *center,
            start.point - center,
            start.tangent * radius,
            length / radius,
        )
        .into(),
        Shape::Spline { knots, .. } => {
            let step = length / knots.len() as f64;
            let piece = |i: usize| {
                let [a, b] = [i, i + 1].map(|k| trace.knot(step * k as f64));
                [
                    a.point,
                    a.point + a.tangent * step / 3.0,
                    b.point - b.tangent * step / 3.0,
                    b.point,
                ]
                .map(|p| p.extend(1.0))
                .into()
            };
            Spline::uniform((0..knots.len()).map(piece).collect()).into()
        }
    }
}
