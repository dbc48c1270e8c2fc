//! The solid within a distance of a free surface, on both sides, with walls square to the surface at its border.

use glam::DVec3;

use super::recognise::surface_of;
use super::sew;
use crate::kernel::brep::{Mesh, Paint};
use crate::kernel::geom::curve::extent;
use crate::kernel::geom::curve::grid::{cell_triangles, refine_grid};
use crate::kernel::geom::curve::numeric::{steps, subdivide};
use crate::kernel::geom::tolerance::{LOOSE, SLOPE_STEP};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{
    Error, NurbsSurface, Patch, Projector, Result, check_triangles, coincidence, show_point,
};

/// A face of the slab, as the map from its own parameters to `u`, `v` and the side, which runs from -1 to 1.
type Face = fn(f64, f64) -> [f64; 3];

const TOP: Face = |a, b| [a, b, 1.0];
const BOTTOM: Face = |a, b| [b, a, -1.0];
/// The borders at u = 0 and 1, then those at v = 0 and 1.
const BORDERS: [[Face; 2]; 2] = [
    [
        |a, b| [0.0, b, 2.0 * a - 1.0],
        |a, b| [1.0, a, 2.0 * b - 1.0],
    ],
    [
        |a, b| [a, 0.0, 2.0 * b - 1.0],
        |a, b| [b, 1.0, 2.0 * a - 1.0],
    ],
];

pub struct Slab {
    pub surface: NurbsSurface,
    pub thickness: f64,
}

fn beside(surface: &NurbsSurface, thickness: f64, [u, v, side]: [f64; 3]) -> DVec3 {
    let (point, normal) = surface.point_and_normal(u, v);
    point + normal * (side * thickness / 2.0)
}

impl Slab {
    pub fn weave(&self, tolerance: f64) -> Result<Mesh> {
        let at = |place: [f64; 3]| beside(&self.surface, self.thickness, place);
        // The two sides are cut alike, but each must stay on its own side of the middle.
        let tolerance = tolerance.min(self.thickness / 3.0);
        check_triangles(self.surface.hull().size().length() / tolerance / 10.0)?;
        self.check_bends(
            &self
                .surface
                .coarse_breaks()
                .map(|cuts| subdivide(&cuts, |_, _| 5)),
        )?;
        let mut cuts = refine_grid(self.surface.coarse_breaks(), tolerance, 2, |side, u, v| {
            at([u, v, 2.0 * side as f64 - 1.0])
        });
        let slack = LOOSE * coincidence(&self.surface.hull());
        for axis in [0, 1]
            .into_iter()
            .filter(|&axis| self.is_seam(axis, |t| 1.0 - t, slack))
        {
            // A band with a half twist meets itself backward, so its cuts must read the same both ways.
            let across = &mut cuts[1 - axis];
            let narrowest = across
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .fold(1.0, f64::min);
            *across = steps((1.0 / narrowest.max(0.5 / across.len() as f64)).ceil() as usize);
        }
        check_triangles(4.0 * cuts[0].len() as f64 * cuts[1].len() as f64)?;
        self.check_bends(&cuts)?;
        let mut mesh = Mesh::default();
        let ([us, vs], across) = (&cuts, &[0.0, 1.0][..]);
        self.add_face(&mut mesh, TOP, [us, vs]);
        self.add_face(&mut mesh, BOTTOM, [vs, us]);
        for (axis, [first, second]) in BORDERS.into_iter().enumerate() {
            if self.is_seam(axis, |t| t, slack) || self.is_seam(axis, |t| 1.0 - t, slack) {
                continue;
            }
            let along = &cuts[1 - axis][..];
            let orders = if axis == 0 {
                [[across, along], [along, across]]
            } else {
                [[along, across], [across, along]]
            };
            for ((face, end), cuts) in [(first, 0.0), (second, 1.0)].into_iter().zip(orders) {
                if extent(along.iter().map(|&t| self.on_border(axis, end, t))) > slack {
                    self.add_face(&mut mesh, face, cuts);
                }
            }
        }
        sew::weld_loose(&mut mesh, slack);
        let fault = sew::first_crossing(&mesh, slack).map(|found| found.1);
        if let Some(at) = fault.or_else(|| {
            sew::loose_sides(&mesh)
                .first()
                .map(|side| mesh.points[side[0] as usize])
        }) {
            return Err(Error::impossible(format!(
                "the thickened surface runs into itself near {}",
                show_point(at)
            ))
            .at(at)
            .hint("use less thickness, or thicken its parts one by one and add them"));
        }
        sew::face_outward(&mut mesh);
        self.color(&mut mesh);
        Ok(mesh)
    }

    /// The point at `t` on the border where the parameter `axis` is `end`.
    fn on_border(&self, axis: usize, end: f64, t: f64) -> DVec3 {
        if axis == 0 {
            self.surface.point(end, t)
        } else {
            self.surface.point(t, end)
        }
    }

    /// Whether the two borders across `axis` lie on each other, with `partner` giving the place on the second.
    fn is_seam(&self, axis: usize, partner: fn(f64) -> f64, slack: f64) -> bool {
        steps(13).iter().all(|&t| {
            self.on_border(axis, 0.0, t)
                .distance(self.on_border(axis, 1.0, partner(t)))
                <= slack
        })
    }

    /// Gives every point of the slab the colour of the surface beside it.
    fn color(&self, mesh: &mut Mesh) {
        let (surface, Some(tint)) = (self.surface.clone(), self.surface.tint.clone()) else {
            return;
        };
        let color = Some(tint.at(0.5, 0.5));
        let paint = (tint.cells > 0).then(|| {
            let projector = Projector::bounded(surface);
            Paint::new(move |point| {
                let at = projector.nearest(point).uv;
                Some(tint.at(at.x, at.y))
            })
        });
        mesh.faces
            .iter_mut()
            .for_each(|face| (face.color, face.paint) = (color, paint.clone()));
    }

    /// Where the surface bends more tightly than half the thickness, a side turns over.
    fn check_bends(&self, [us, vs]: &[Vec<f64>; 2]) -> Result<()> {
        for (u, v) in us.windows(2).flat_map(|u| {
            vs.windows(2)
                .map(move |v| (u[0].midpoint(u[1]), v[0].midpoint(v[1])))
        }) {
            let corners = |side: f64| {
                [(u, v), (u + SLOPE_STEP, v), (u, v + SLOPE_STEP)]
                    .map(|(u, v)| beside(&self.surface, self.thickness, [u, v, side]))
            };
            let middle @ [a, b, c] = corners(0.0);
            let keeps_order = |moved @ [p, q, r]: [DVec3; 3]| {
                doubled_area(moved).dot(doubled_area(middle)) > 0.0
                    && (q - p).dot(b - a) > 0.0
                    && (r - p).dot(c - a) > 0.0
            };
            if !keeps_order(corners(1.0)) || !keeps_order(corners(-1.0)) {
                return Err(Error::impossible(format!(
                    "the surface bends too tightly at {} for this thickness",
                    show_point(a)
                ))
                .at(a)
                .hint("half the thickness must be less than the radius of its tightest bend"));
            }
        }
        Ok(())
    }

    fn add_face(&self, mesh: &mut Mesh, face: Face, cuts: [&[f64]; 2]) {
        let (surface, thickness) = (self.surface.clone(), self.thickness);
        let point = move |a: f64, b: f64| beside(&surface, thickness, face(a, b));
        let (first, width) = (mesh.points.len() as u32, cuts[0].len() as u32);
        mesh.points.extend(
            cuts[1]
                .iter()
                .flat_map(|&b| cuts[0].iter().map(move |&a| (a, b)))
                .map(|(a, b)| point(a, b)),
        );
        let number = mesh.add_face(surface_of(point, cuts, None));
        for i in (first..mesh.points.len() as u32 - width).filter(|i| (i - first + 1) % width != 0)
        {
            for triangle in cell_triangles([i, i + 1, i + 1 + width, i + width], |k| {
                mesh.points[k as usize]
            }) {
                mesh.add_triangle(triangle, number);
            }
        }
    }
}
