//! Lays the triangles of a face on its exact surface and edges, and sums over them.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::quadrature::{Element, Sums};
use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::geom::{EdgeCurve, Form, Surface, triangle};

/// Runs of a fixed length keep the order of the additions the same on any number of threads.
const RUN: usize = 1024;

/// The exact places of the mesh's points along edges, and the curve of each segment between them.
#[derive(Default)]
pub(super) struct Borders<'a> {
    points: FxHashMap<u32, DVec3>,
    curves: FxHashMap<[u32; 2], &'a EdgeCurve>,
}

fn unordered(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl<'a> Borders<'a> {
    pub fn new(brep: &'a Brep, edges: impl Iterator<Item = EdgeId>) -> Self {
        let mut borders = Self::default();
        for number in edges {
            let edge = &brep.topology().edges[number];
            if edge
                .faces
                .iter()
                .any(|&face| !brep.surface(face).is_exact())
            {
                continue;
            }
            let curve = &brep.geometry(number).curve;
            let mut line = brep.polyline(number);
            for point in &mut line {
                *point = curve.point(curve.nearest(*point));
            }
            if let Some([start, end]) = edge.ends {
                line[0] = brep.place(start);
                line[edge.points.len() - 1] = brep.place(end);
            }
            borders.points.extend(edge.points.iter().copied().zip(line));
            for pair in edge.points.windows(2) {
                borders.curves.insert(unordered(pair[0], pair[1]), curve);
            }
        }
        borders
    }
}

/// The sums over a face whose triangles are quartered `level` times, about `origin`.
pub(super) fn sum_face(
    brep: &Brep,
    face: FaceId,
    borders: &Borders,
    origin: DVec3,
    level: u32,
) -> Sums {
    let (mesh, surface) = (brep.mesh(), brep.surface(face));
    let sum_run = |run: &[usize]| {
        let mut integrator = Integrator {
            surface,
            origin,
            sums: Sums::ZERO,
            feet: FxHashMap::default(),
        };
        for ids in run.iter().map(|&triangle| mesh.triangles[triangle]) {
            let sides = [0, 1, 2].map(|i| {
                let ends = unordered(ids[i], ids[(i + 1) % 3]);
                borders.curves.get(&ends).copied()
            });
            let corners = ids.map(|id| match borders.points.get(&id) {
                Some(&on_edge) => on_edge,
                None => integrator.foot(mesh.points[id as usize]).0,
            });
            integrator.add(corners, sides, level);
        }
        integrator.sums
    };
    let triangles: Vec<usize> = brep.triangles_of(face).collect();
    let runs: Vec<Sums> = triangles.par_chunks(RUN).map(sum_run).collect();
    runs.into_iter().fold(Sums::ZERO, |total, run| total + run)
}

/// For each side of a triangle, the edge's curve that it follows, if any.
type Sides<'a> = [Option<&'a EdgeCurve>; 3];

struct Integrator<'a> {
    surface: &'a Surface,
    origin: DVec3,
    sums: Sums,
    /// Neighbours ask for the same points, which on a freeform surface are costly to find.
    feet: FxHashMap<[u64; 3], (DVec3, DVec3)>,
}

impl Integrator<'_> {
    /// The nearest point of the surface, and the normal there.
    fn foot(&mut self, p: DVec3) -> (DVec3, DVec3) {
        let find = || {
            let probe = self.surface.probe(p);
            (p - probe.normal * probe.distance, probe.normal)
        };
        match self.surface.form {
            Form::Freeform(_) => {
                let key = p.to_array().map(|c| c.to_bits().rotate_right(29));
                *self.feet.entry(key).or_insert_with(find)
            }
            _ => find(),
        }
    }

    fn add(&mut self, corners: [DVec3; 3], sides: Sides, level: u32) {
        let is_flat = self.surface.is_plane() || !self.surface.is_exact();
        if is_flat && sides.iter().all(Option::is_none) {
            let outward = self.surface.flat_normal().unwrap_or_default();
            return self
                .sums
                .add_flat(corners.map(|p| p - self.origin), outward);
        }
        let feet = [0, 1, 2].map(|i| {
            let halfway = corners[i].midpoint(corners[(i + 1) % 3]);
            match sides[i] {
                Some(curve) => {
                    let on_edge = curve.point(curve.nearest(halfway));
                    (on_edge, self.surface.normal(on_edge))
                }
                None => self.foot(halfway),
            }
        });
        let middles = feet.map(|foot| foot.0);
        if level == 0 {
            return self.add_element(Element { corners, middles }, feet.map(|foot| foot.1), sides);
        }
        let ([a, b, c], [ab, bc, ca], [x, y, z]) = (corners, middles, sides);
        self.add([a, ab, ca], [x, None, z], level - 1);
        self.add([ab, b, bc], [x, y, None], level - 1);
        self.add([ca, bc, c], [None, y, z], level - 1);
        self.add([ab, bc, ca], [None; 3], level - 1);
    }

    /// Its errors are judged by how far it misses the surface and the curves between its nodes.
    fn add_element(&mut self, element: Element, normals: [DVec3; 3], sides: Sides) {
        let area = triangle::area(element.corners);
        let miss = self.surface.distance(element.point([1.0 / 3.0; 3])).abs();
        let mut curvature = 0.0f64;
        for (i, j) in [(0, 1), (1, 2), (2, 0)] {
            let apart = element.middles[i].distance(element.middles[j]);
            curvature = curvature.max(normals[i].distance(normals[j]) / apart);
            if let Some(curve) = sides[i] {
                let mut at = [0.0; 3];
                (at[i], at[j]) = (0.75, 0.25);
                let p = element.point(at);
                let stray = curve.point(curve.nearest(p)).distance(p);
                self.sums.area_error += stray * element.corners[i].distance(element.corners[j]);
            }
        }
        self.sums.volume_error += miss * area;
        self.sums.area_error += (miss * curvature).min(1.0) * area;
        let centred = Element {
            corners: element.corners.map(|p| p - self.origin),
            middles: element.middles.map(|p| p - self.origin),
        };
        self.sums.add_element(&centred, normals);
    }
}
