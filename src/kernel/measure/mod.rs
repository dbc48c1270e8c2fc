//! Volume, area and moments of the exact shape. The error of facets falls with the square of their
//! size, so sums over the mesh and over the mesh cut four times finer, both laid on the exact surfaces,
//! extrapolate to the true values.

use glam::{DMat3, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::kernel::brep::{Brep, EdgeId, FaceId, Measures};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Bounds, Form, Shape, Surface, Trace};

/// Integrals over triangles and over the cones that they span with the origin.
#[derive(Clone, Copy)]
struct Sums {
    area: f64,
    area_moment: DVec3,
    volume: f64,
    moment: DVec3,
    second_moment: DMat3,
}

impl Sums {
    const ZERO: Self = Self {
        area: 0.0,
        area_moment: DVec3::ZERO,
        volume: 0.0,
        moment: DVec3::ZERO,
        second_moment: DMat3::ZERO,
    };

    /// The area counts against the face where the triangle looks away from `outward`.
    fn add(&mut self, corners: [DVec3; 3], outward: DVec3, weight: f64) {
        let (normal, sum) = (doubled_area(corners), corners.iter().sum::<DVec3>());
        let area =
            weight * normal.length() / 2.0 * if normal.dot(outward) < 0.0 { -1.0 } else { 1.0 };
        let volume = weight * corners[0].dot(normal) / 6.0;
        let square = |v: DVec3| DMat3::from_cols(v * v.x, v * v.y, v * v.z);
        self.area += area;
        self.area_moment += sum * (area / 3.0);
        self.volume += volume;
        self.moment += sum * (volume / 4.0);
        self.second_moment +=
            (corners.map(square).into_iter().sum::<DMat3>() + square(sum)) * (volume / 20.0);
    }
}

/// The exact places of the mesh's points along edges, and the curve of each segment between them.
#[derive(Default)]
struct Borders<'a> {
    points: FxHashMap<u32, DVec3>,
    curves: FxHashMap<(u32, u32), &'a Trace>,
}

/// A triangle on an exact surface, whose sides may lie on exact curves.
#[derive(Clone, Copy)]
struct Curved<'a> {
    corners: [DVec3; 3],
    sides: [Option<&'a Trace>; 3],
}

impl Curved<'_> {
    fn quarters(&self, surface: &Surface) -> [Self; 4] {
        let middle = |i: usize| {
            let p = self.corners[i].midpoint(self.corners[(i + 1) % 3]);
            self.sides[i].map_or_else(|| surface.nearest(p), |trace| trace.point(trace.nearest(p)))
        };
        let ([a, b, c], [ab, bc, ca], [x, y, z]) =
            (self.corners, [0, 1, 2].map(middle), self.sides);
        let quarters = [
            ([a, ab, ca], [x, None, z]),
            ([ab, b, bc], [x, y, None]),
            ([ca, bc, c], [None, y, z]),
            ([ab, bc, ca], [None; 3]),
        ];
        quarters.map(|(corners, sides)| Self { corners, sides })
    }

    /// Adds the extrapolated sums, after quartering `depth` times.
    fn add_to(&self, sums: &mut Sums, surface: &Surface, origin: DVec3, depth: u32) {
        let quarters = self.quarters(surface);
        if depth > 0 {
            return quarters
                .iter()
                .for_each(|quarter| quarter.add_to(sums, surface, origin, depth - 1));
        }
        // Only a sliver can have been turned over by laying its corners on the surface.
        let own = doubled_area(self.corners);
        let on_edge =
            self.sides.iter().any(Option::is_some) || !matches!(surface.form, Form::Freeform(_));
        let outward = if on_edge {
            surface.normal(self.corners.iter().sum::<DVec3>() / 3.0)
        } else {
            own
        };
        sums.add(self.corners.map(|p| p - origin), outward, -1.0 / 3.0);
        quarters
            .iter()
            .for_each(|quarter| sums.add(quarter.corners.map(|p| p - origin), outward, 4.0 / 3.0));
    }
}

impl Brep {
    pub fn measures(&self) -> &Measures {
        self.measures.get_or_init(|| {
            let origin = if self.is_empty() {
                DVec3::ZERO
            } else {
                self.bounds().center()
            };
            let borders = if self.is_polyhedral() {
                Borders::default()
            } else {
                self.borders(self.edge_ids())
            };
            let sums: Vec<Sums> = (0..self.faces().len())
                .into_par_iter()
                .map(|face| self.sum_face(FaceId::new(face), &borders, origin))
                .collect();
            let volume: f64 = sums.iter().map(|sum| sum.volume).sum();
            let center =
                sums.iter().map(|sum| sum.moment).sum::<DVec3>() / volume.max(f64::MIN_POSITIVE);
            let spread = sums.iter().map(|sum| sum.second_moment).sum::<DMat3>()
                - DMat3::from_cols(center * center.x, center * center.y, center * center.z)
                    * volume;
            Measures {
                volume,
                area: sums.iter().map(|sum| sum.area).sum(),
                centroid: origin + center,
                inertia: DMat3::IDENTITY * (spread.x_axis.x + spread.y_axis.y + spread.z_axis.z)
                    - spread,
                faces: sums
                    .iter()
                    .map(|sum| {
                        (
                            sum.area,
                            origin + sum.area_moment / sum.area.max(f64::MIN_POSITIVE),
                        )
                    })
                    .collect(),
            }
        })
    }

    /// The area of one face and its centre, without measuring the others.
    pub fn measure_face(&self, face: FaceId) -> (f64, DVec3) {
        let origin = self.bounds().center();
        let sum = self.sum_face(
            face,
            &self.borders(self.topology().face_edges[face].iter().copied()),
            origin,
        );
        (
            sum.area,
            origin + sum.area_moment / sum.area.max(f64::MIN_POSITIVE),
        )
    }

    /// The box round the exact shape, as far as its circles and balls tell; else round the mesh.
    pub fn exact_bounds(&self) -> Bounds {
        let mut bounds = self.bounds();
        if self.is_polyhedral() {
            return bounds;
        }
        let ways = || DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
        for edge in self.edge_ids() {
            let trace = &self.curve(edge).trace;
            if let Shape::Circle { center, radius, .. } = trace.shape {
                let extreme = |way: DVec3| {
                    trace.point(
                        trace
                            .nearest(center + way * radius)
                            .clamp(0.0, trace.span()),
                    )
                };
                bounds = bounds.union(Bounds::of(ways().map(extreme)));
            }
        }
        for (number, face) in self.face_ids().zip(self.faces()) {
            let extreme = |way: DVec3| match face.surface.form {
                Form::Sphere { center, radius } => Some(center + way * radius),
                Form::Torus {
                    center,
                    axis,
                    major,
                    minor,
                } => Some(
                    center
                        + way
                            .reject_from_normalized(axis)
                            .normalize_or(axis.any_orthonormal_vector())
                            * major
                        + way * minor,
                ),
                _ => None,
            };
            let outside = |p: &DVec3| {
                bounds.distance_squared(*p) > 0.0
                    && bounds.distance_squared(*p) < self.tolerance().powi(2)
            };
            let on_face = |p: &DVec3| self.distance_to_face(number, *p) <= self.tolerance();
            bounds = bounds.union(Bounds::of(
                ways().filter_map(extreme).filter(outside).filter(on_face),
            ));
        }
        bounds
    }

    fn borders(&self, edges: impl Iterator<Item = EdgeId>) -> Borders<'_> {
        let mut borders = Borders::default();
        for number in edges {
            let edge = &self.topology().edges[number];
            if edge
                .faces
                .iter()
                .any(|&face| !self.surface(face).is_exact())
            {
                continue;
            }
            let trace = &self.curve(number).trace;
            let onto = |p: DVec3| trace.point(trace.nearest(p));
            let mut line: Vec<_> = self.polyline(number).into_iter().map(onto).collect();
            if let Some([start, end]) = edge.ends {
                (line[0], line[edge.points.len() - 1]) = (self.place(start), self.place(end));
            }
            borders
                .points
                .extend(edge.points.iter().copied().zip(line.iter().copied()));
            borders.curves.extend(
                edge.points
                    .windows(2)
                    .map(|ends| ((ends[0].min(ends[1]), ends[0].max(ends[1])), trace)),
            );
        }
        borders
    }

    fn sum_face(&self, face: FaceId, borders: &Borders, origin: DVec3) -> Sums {
        let (mesh, surface) = (self.mesh(), self.surface(face));
        let triangles: Vec<usize> = self.triangles_of(face).collect();
        // On a cone the sag grows along a triangle, which the extrapolation only follows on small ones.
        let depth = if matches!(surface.form, Form::Cone { .. }) {
            2
        } else {
            0
        };
        let sum_run = |run: &[usize]| {
            let (mut sums, mut laid) = (Sums::ZERO, FxHashMap::default());
            for &triangle in run {
                let ids = mesh.triangles[triangle];
                let sides = [(0, 1), (1, 2), (2, 0)].map(|(i, j)| {
                    borders
                        .curves
                        .get(&(ids[i].min(ids[j]), ids[i].max(ids[j])))
                        .copied()
                });
                let corners = ids.map(|id| {
                    let p = mesh.points[id as usize];
                    borders
                        .points
                        .get(&id)
                        .copied()
                        .unwrap_or_else(|| match surface.form {
                            Form::Freeform(_) => {
                                *laid.entry(id).or_insert_with(|| surface.nearest(p))
                            }
                            _ => surface.nearest(p),
                        })
                });
                if (surface.is_plane() || !surface.is_exact()) && sides.iter().all(Option::is_none)
                {
                    sums.add(
                        corners.map(|p| p - origin),
                        surface.flat_normal().unwrap_or_default(),
                        1.0,
                    );
                } else {
                    Curved { corners, sides }.add_to(&mut sums, surface, origin, depth);
                }
            }
            sums
        };
        // Runs of a fixed length keep the order of the additions the same on any number of threads.
        let runs: Vec<Sums> = triangles.par_chunks(2048).map(sum_run).collect();
        runs.into_iter().fold(Sums::ZERO, |a, b| Sums {
            area: a.area + b.area,
            area_moment: a.area_moment + b.area_moment,
            volume: a.volume + b.volume,
            moment: a.moment + b.moment,
            second_moment: a.second_moment + b.second_moment,
        })
    }
}
