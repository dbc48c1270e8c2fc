//! A piece of one exact surface, whether it is a face of a solid, a free surface or a whole plane.

use std::sync::OnceLock;

use glam::DVec3;

use super::Plane;
use crate::kernel::brep::{Brep, EdgeId, FaceId, Side};
use crate::kernel::geom::tolerance::ACCURACY;
use crate::kernel::geom::triangle::{doubled_area, nearest_on_triangle};
use crate::kernel::geom::{Bounds, Bvh, NurbsSurface, Patch, Probe, Projector, Result, Surface};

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
    Free(&'a NurbsSurface, Box<Projector<NurbsSurface>>),
    Solid(&'a Brep, FaceId),
}

/// A stretch of a face's border, over 0..1, and the surface that ends the face there if there is
/// one.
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

    pub fn of_surface(nurbs: &'a NurbsSurface) -> Result<Self> {
        let tolerance = 3.0 * ACCURACY * nurbs.hull().size().length();
        let mesh = nurbs.mesh(tolerance)?;
        let triangles = mesh
            .triangles
            .iter()
            .map(|corners| corners.map(|i| mesh.points[i as usize]))
            .collect();
        Ok(Self::new(
            Surface::patch(nurbs.clone()),
            triangles,
            tolerance,
            Source::Free(nurbs, Box::new(Projector::bounded(nurbs.clone()))),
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
            Source::Free(nurbs, projector) => {
                let on_surface =
                    || nurbs.at(projector.nearest(point).uv.map(|t| t.clamp(0.0, 1.0)));
                self.is_near(point) && on_surface().distance(point) <= ACCURACY * self.tolerance
            }
        }
    }

    /// Whether any point lies on the face, to within `slack`.
    pub fn touches(&self, point: DVec3, slack: f64) -> bool {
        self.probe(point).distance.abs() <= slack && self.holds(point)
    }

    /// Whether the face ends with no other face beyond it.
    pub fn has_free_border(&self) -> bool {
        matches!(self.source, Source::Free(..))
    }

    pub fn borders(&self) -> Vec<Border<'a>> {
        match self.source {
            Source::Plane => Vec::new(),
            Source::Free(nurbs, _) => {
                let border = |(axis, end): (usize, f64)| Border {
                    point: Box::new(move |t| {
                        if axis == 0 {
                            nurbs.point(t, end)
                        } else {
                            nurbs.point(end, t)
                        }
                    }),
                    samples: 4 * nurbs.divisions()[axis],
                    neighbour: None,
                };
                [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)].map(border).into()
            }
            Source::Solid(brep, face) => {
                let border = |&edge: &EdgeId| {
                    let (trace, topology) =
                        (&brep.geometry(edge).curve, &brep.topology().edges[edge]);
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
