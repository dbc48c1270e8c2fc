//! The solid within a distance of a free surface, on both sides, with walls square to the surface
//! at its border.
//!
//! It is what the surface's normals sweep. Each normal stops at its centre of curvature, if that
//! is nearer than half the thickness, so that no part of the slab is turned inside out. Where the
//! slab then passes through itself, the winding number sorts it out.

mod normals;

use glam::DVec3;
use normals::Normals;

use super::recognise::surface_of;
use super::sew;
use crate::kernel::boolean::{by_winding, clear_debris};
use crate::kernel::brep::{Brep, Mesh, Paint};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::extent;
use crate::kernel::geom::curve::grid::{cell_triangles, refine_grid};
use crate::kernel::geom::curve::numeric::{steps, subdivide};
use crate::kernel::geom::tolerance::LOOSE;
use crate::kernel::geom::{
    Error, NurbsSurface, Patch, Projector, Result, Surface, SurfaceKind, arc_step, check_triangles,
    coincidence, show_point,
};

/// A face of the slab, as the map from its own parameters to `u`, `v` and the side, which runs
/// from -1 to 1.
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

/// Centres of curvature are less sure than points, so those within this share of the tolerance
/// are taken for one, as all are on a sphere.
const FOCUS_BLUR: f64 = 0.05;

pub struct Slab {
    middle: NurbsSurface,
    thickness: f64,
}

impl Slab {
    pub fn new(surface: &NurbsSurface, thickness: f64) -> Self {
        Self {
            middle: surface.clone(),
            thickness,
        }
    }

    pub fn build(&self, context: &BuildContext) -> Result<Brep> {
        // The two sides are cut alike, but each must stay on its own side of the middle.
        let tolerance = context.tolerance().min(self.thickness / 3.0);
        check_triangles(self.middle.hull().size().length() / tolerance / 10.0)?;
        let mut normals = Normals::new(&self.middle, self.thickness / 2.0, self.slack());
        normals.watch(
            &self
                .middle
                .coarse_breaks()
                .map(|cuts| subdivide(&cuts, |_, _| 5)),
        );
        let mut cuts = self.cuts(&normals, tolerance)?;
        if normals.watch(&cuts) {
            cuts = self.cuts(&normals, tolerance)?;
        }
        context.check_cancelled()?;

        let mut mesh = Mesh::default();
        self.add_sides(&mut mesh, &normals, &cuts);
        for axis in (0..2).filter(|&axis| !self.is_closed(axis)) {
            for end in 0..2 {
                self.add_border(&mut mesh, &normals, [axis, end], &cuts[1 - axis], tolerance);
            }
        }
        sew::weld_loose(&mut mesh, self.slack());
        self.color(&mut mesh);
        let is_plain = !normals.stop_short()
            && sew::first_crossing(&mesh, self.slack()).is_none()
            && sew::loose_sides(&mesh).is_empty();
        if is_plain {
            sew::face_outward(&mut mesh);
            return Brep::new(mesh, context.tolerance());
        }
        if let Some(place) = normals.crease(&cuts, tolerance) {
            let cause = format!("the surface has a crease at {}", show_point(place));
            let hint = "thicken its smooth parts one by one and add them, or `shell` a solid";
            return Err(Error::impossible(cause).at(place).hint(hint));
        }
        let all: Vec<u32> = (0..mesh.points.len() as u32).collect();
        sew::weld(&mut mesh, &all, self.slack().max(FOCUS_BLUR * tolerance));
        mesh.twins()?;
        let resolved = Brep::new(by_winding(&mesh, context)?, context.tolerance())?;
        clear_debris(resolved, Vec::new(), context)
    }

    fn slack(&self) -> f64 {
        LOOSE * coincidence(&self.middle.hull())
    }

    fn cuts(&self, normals: &Normals, tolerance: f64) -> Result<[Vec<f64>; 2]> {
        let mut cuts = refine_grid(self.middle.coarse_breaks(), tolerance, 2, |side, u, v| {
            normals.point([u, v, 2.0 * side as f64 - 1.0])
        });
        for axis in (0..2).filter(|&axis| self.is_seam(axis, |t| 1.0 - t)) {
            // A band with a half twist meets itself backward, so its cuts must read the same both
            // ways.
            let across = &mut cuts[1 - axis];
            let narrowest = across
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .fold(1.0, f64::min);
            *across = steps((1.0 / narrowest.max(0.5 / across.len() as f64)).ceil() as usize);
        }
        check_triangles(4.0 * cuts[0].len() as f64 * cuts[1].len() as f64)?;
        Ok(cuts)
    }

    /// Whether the two borders across `axis` lie on each other, with `partner` giving the place on
    /// the second.
    fn is_seam(&self, axis: usize, partner: fn(f64) -> f64) -> bool {
        let slack = self.slack();
        steps(13).iter().all(|&t| {
            let [first, second] = [(0.0, t), (1.0, partner(t))].map(|(end, t)| {
                let [u, v] = normals::on_border(axis, end, t);
                self.middle.point(u, v)
            });
            first.distance(second) <= slack
        })
    }

    fn is_closed(&self, axis: usize) -> bool {
        self.is_seam(axis, |t| t) || self.is_seam(axis, |t| 1.0 - t)
    }

    fn add_sides(&self, mesh: &mut Mesh, normals: &Normals, [us, vs]: &[Vec<f64>; 2]) {
        for (face, cuts) in [(TOP, [&us[..], vs]), (BOTTOM, [vs, us])] {
            let own = normals.clone();
            let point = move |a: f64, b: f64| own.point(face(a, b));
            if !normals.stop_short() {
                let drawn = surface_of(point.clone(), cuts, None);
                let number = mesh.add_face(self.as_offset(&drawn, face).unwrap_or(drawn));
                add_grid(mesh, point, cuts, |_| number);
                continue;
            }
            // The side has folds, so it is known by its distance from the middle.
            let middle = self.middle.clone();
            let on_middle = move |a: f64, b: f64| middle.point(face(a, b)[0], face(a, b)[1]);
            let side = surface_of(on_middle, cuts, None).offset(self.thickness / 2.0);
            let side = mesh.add_face(side.unwrap_or_else(Surface::faceted));
            let focal = mesh.add_face(Surface::faceted());
            add_grid(mesh, point, cuts, |corners| {
                let is_focal = corners
                    .iter()
                    .all(|&[a, b]| normals.stops_short(face(a, b)));
                if is_focal { focal } else { side }
            });
        }
    }

    /// A plain freeform side as an offset of the middle, which knows its derivatives and so is
    /// searched several times as quickly.
    fn as_offset(&self, side: &Surface, face: Face) -> Option<Surface> {
        let is_open = || !self.is_closed(0) && !self.is_closed(1);
        let middle = Surface::patch(self.middle.clone());
        if side.kind() != SurfaceKind::Freeform || !is_open() || !middle.poles().is_empty() {
            return None;
        }
        let is_top = face(0.0, 0.0)[2] > 0.0;
        let facing = if is_top { middle } else { middle.reversed() };
        facing.offset(self.thickness / 2.0)
    }

    /// The wall where the parameter `axis` is `end`. A smooth pole needs none, and the tip of a
    /// cone gets a round cap.
    fn add_border(
        &self,
        mesh: &mut Mesh,
        normals: &Normals,
        [axis, end]: [usize; 2],
        along: &[f64],
        tolerance: f64,
    ) {
        let places = |side: f64| {
            let uvs = along
                .iter()
                .map(|&t| normals::on_border(axis, end as f64, t));
            uvs.map(move |[u, v]| [u, v, side])
        };
        let blur = self.slack().max(FOCUS_BLUR * tolerance);
        let is_point = |side: f64| extent(places(side).map(|at| normals.point(at))) <= blur;
        let is_pole = normals.is_pole(axis, end);
        if is_pole && (!normals.stop_short() || (is_point(1.0) && is_point(-1.0))) {
            return;
        }
        let is_full = |side: &f64| !places(*side).any(|at| normals.stops_short(at));
        let outer = [1.0, -1.0].into_iter().find(is_full);
        let cap = outer
            .filter(|_| is_pole && self.is_closed(1 - axis))
            .map(|side| {
                let sum: DVec3 = places(side).skip(1).map(|at| normals.direction(at)).sum();
                (side, sum.normalize_or_zero())
            });
        let (face, own, radius) = (BORDERS[axis][end], normals.clone(), self.thickness / 2.0);
        let point = move |a: f64, b: f64| {
            let [u, v, across] = face(a, b);
            let Some((side, crown)) = cap else {
                return own.point([u, v, across]);
            };
            let way = crown.slerp(own.direction([u, v, side]), (across * side + 1.0) / 2.0);
            own.foot(u, v) + way.normalize() * radius
        };
        let rows = cap.map_or(1.0, |_| {
            std::f64::consts::FRAC_PI_2 / arc_step(radius, tolerance / 2.0)
        });
        let across = steps(rows.ceil() as usize);
        let cuts = if axis == end {
            [&across[..], along]
        } else {
            [along, &across[..]]
        };
        let number = mesh.add_face(surface_of(point.clone(), cuts, None));
        add_grid(mesh, point, cuts, |_| number);
    }

    /// Gives every point of the slab the colour of the surface beside it.
    fn color(&self, mesh: &mut Mesh) {
        let (surface, Some(tint)) = (self.middle.clone(), self.middle.tint.clone()) else {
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
}

/// Adds the cells between the cuts. `face_of` is given the parameters of a triangle's corners.
fn add_grid(
    mesh: &mut Mesh,
    point: impl Fn(f64, f64) -> DVec3,
    cuts: [&[f64]; 2],
    face_of: impl Fn([[f64; 2]; 3]) -> u32,
) {
    let rows = cuts[1].iter();
    let places: Vec<[f64; 2]> = rows
        .flat_map(|&b| cuts[0].iter().map(move |&a| [a, b]))
        .collect();
    let points: Vec<DVec3> = places.iter().map(|&[a, b]| point(a, b)).collect();
    let (first, width) = (mesh.points.len() as u32, cuts[0].len() as u32);
    for i in (0..points.len() as u32 - width).filter(|i| (i + 1) % width != 0) {
        let cell = [i, i + 1, i + 1 + width, i + width];
        for corners in cell_triangles(cell, |k| points[k as usize]) {
            let face = face_of(corners.map(|k| places[k as usize]));
            mesh.add_triangle(corners.map(|k| first + k), face);
        }
    }
    mesh.points.extend(points);
}
