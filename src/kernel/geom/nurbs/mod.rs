//! NURBS surfaces, with exact derivatives.
//!
//! A surface is kept as the grid of rational Bezier patches between its knots, in which form a
//! point costs no search for basis functions (Piegl and Tiller, *The NURBS Book*, chapter 5).

mod cubic;
mod exchange;
mod face;
mod fit;
mod grading;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use cubic::{ControlNet, CubicControls};
pub use exchange::bspline_curve;
use glam::{DAffine3, DVec2, DVec3, DVec4};
pub use grading::{chord_needs, dense_samples, graded_cuts, twist_needs};
use smallvec::SmallVec;

use super::curve::bspline::{Basis, controls};
use super::curve::fit::DEGREE;
use super::curve::grid::{cell_triangles, refine_grid};
use super::curve::numeric::{between, gauss, locate, steps, subdivide};
use super::curve::spline::{
    OVERRUN, bernstein, bernstein_with_bend, move_control, project, unweighted,
};
use super::curve::{Controls, Tint, collinear, extent, need_points};
use super::tolerance::{CURVATURE_STEP, PARALLEL, ROUNDING, SPECK};
use super::{Bounds, Derivatives, Error, Fingerprint, Patch, Result, check_triangles, show_point};

/// The control points of one patch; its rows run along `v`.
type Net = Vec<Vec<DVec4>>;

/// The rows of a patch, each reduced to its point at one `v`.
type Column = SmallVec<[DVec4; DEGREE + 1]>;

/// A surface over the unit square that goes on a little beyond it. Cloning is cheap.
#[derive(Clone)]
pub struct NurbsSurface {
    breaks: Arc<[Vec<f64>; 2]>,
    /// By their place along `u`, then along `v`.
    patches: Arc<Vec<Vec<Net>>>,
    pub tint: Option<Tint>,
}

/// The triangles of a surface, and for each point its parameters.
pub struct SurfaceMesh {
    pub points: Vec<DVec3>,
    pub parameters: Vec<[f64; 2]>,
    pub triangles: Vec<[u32; 3]>,
}

impl NurbsSurface {
    /// A B-spline surface whose rows of points follow each other along `u`. Degrees and knots are
    /// for `u`, then `v`.
    pub fn bspline(
        rows: &[Vec<DVec3>],
        weights: Option<&[Vec<f64>]>,
        degrees: [usize; 2],
        knots: [Option<&[f64]>; 2],
    ) -> Result<Self> {
        need_points(rows.len(), 2, "each column of a surface")?;
        if let Some(i) = rows.iter().position(|row| row.len() != rows[0].len()) {
            let message = format!(
                "row {i} has {} points, but row 0 has {}",
                rows[i].len(),
                rows[0].len()
            );
            return Err(Error::new(message).hint("all rows must be equally long"));
        }
        if let Some(weights) = weights.filter(|weights| weights.len() != rows.len()) {
            let message = format!(
                "there are {} rows of weights for {} rows of points",
                weights.len(),
                rows.len()
            );
            return Err(Error::new(message).hint("give one weight for each point"));
        }
        let (down, across) = (
            Basis::new(rows.len(), degrees[0], knots[0])?,
            Basis::new(rows[0].len(), degrees[1], knots[1])?,
        );
        let split = |(i, row): (usize, &Vec<DVec3>)| {
            Ok(across.pieces(&controls(row, weights.map(|all| &all[i][..]))?))
        };
        let rows = rows
            .iter()
            .enumerate()
            .map(split)
            .collect::<Result<Vec<_>>>()?;
        let strip = |piece: usize| -> Vec<Net> {
            let net: Vec<&Controls> = rows.iter().map(|row| &row[piece]).collect();
            let columns: Vec<Vec<Controls>> = transposed(&net)
                .iter()
                .map(|column| down.pieces(column))
                .collect();
            transposed(&columns)
                .iter()
                .map(|patch| transposed(patch))
                .collect()
        };
        let patches = transposed(&(0..rows[0].len()).map(strip).collect::<Vec<_>>());
        Self::new([steps(patches.len()), steps(patches[0].len())], patches)
    }

    fn new(breaks: [Vec<f64>; 2], patches: Vec<Vec<Net>>) -> Result<Self> {
        let surface = Self {
            breaks: Arc::new(breaks),
            patches: Arc::new(patches),
            tint: None,
        };
        let points: Vec<DVec3> = surface.controls().collect();
        if collinear(&points) || extent(points.iter().copied()) <= ROUNDING * points[0].length() {
            let message = format!(
                "the surface at {} has no area: all its points lie on one line",
                show_point(points[0])
            );
            return Err(Error::new(message)
                .at(points[0])
                .hint("its points must change with both u and v"));
        }
        Ok(surface)
    }

    pub fn tinted(&self, tint: Tint) -> Self {
        Self {
            tint: Some(tint),
            ..self.clone()
        }
    }

    fn controls(&self) -> impl Iterator<Item = DVec3> {
        self.patches
            .iter()
            .flatten()
            .flatten()
            .flatten()
            .map(|&control| unweighted(control))
    }

    /// A box that holds the surface, with some to spare.
    pub fn hull(&self) -> Bounds {
        Bounds::of(self.controls())
    }

    /// The point and its derivatives along `u` and `v`.
    fn point_and_tangents(&self, u: f64, v: f64) -> [DVec3; 3] {
        let ((i, s), (j, t)) = (locate(&self.breaks[0], u), locate(&self.breaks[1], v));
        let (near_s, near_t) = (
            s.clamp(-OVERRUN, 1.0 + OVERRUN),
            t.clamp(-OVERRUN, 1.0 + OVERRUN),
        );
        let (mut values, mut slopes) = (Column::new(), Column::new());
        for (value, slope) in self.patches[i][j].iter().map(|row| bernstein(row, near_t)) {
            values.push(value);
            slopes.push(slope);
        }
        let (value, slope) = bernstein(&values, near_s);
        let ((point, along_u), (_, along_v)) = (
            project((value, slope)),
            project((value, bernstein(&slopes, near_s).0)),
        );
        [
            point + along_u * (s - near_s) + along_v * (t - near_t),
            along_u / self.width(0, i),
            along_v / self.width(1, j),
        ]
    }

    /// How much of a parameter one strip of patches covers.
    fn width(&self, axis: usize, strip: usize) -> f64 {
        self.breaks[axis][strip + 1] - self.breaks[axis][strip]
    }

    /// The point and the unit normal. At a pole, that is the limit of the normals on the way there.
    pub fn point_and_normal(&self, u: f64, v: f64) -> (DVec3, DVec3) {
        let [point, along_u, along_v] = self.point_and_tangents(u, v);
        let normal = along_u.cross(along_v);
        if normal.length() > PARALLEL * (along_u.length_squared() + along_v.length_squared()) {
            return (point, normal.normalize());
        }
        // Extrapolated from two places farther in, which holds to whatever order a tangent
        // vanishes.
        let inward = |by: f64| {
            let [_, along_u, along_v] =
                self.point_and_tangents(between(u, 0.5, by), between(v, 0.5, by));
            along_u.cross(along_v).normalize_or_zero()
        };
        let limit = 2.0 * inward(CURVATURE_STEP) - inward(2.0 * CURVATURE_STEP);
        (point, limit.normalize_or_zero())
    }

    /// The parameters along `u` and along `v` between which the surface is one patch.
    pub fn breaks(&self) -> [Vec<f64>; 2] {
        (*self.breaks).clone()
    }

    /// Breaks to start a grid from: without the crowd that gathers at a crease.
    pub fn coarse_breaks(&self) -> [Vec<f64>; 2] {
        self.breaks().map(|mut breaks| {
            breaks.dedup_by(|next, last| *next - *last < SPECK && *next < 1.0);
            breaks
        })
    }

    pub fn mesh(&self, tolerance: f64) -> Result<SurfaceMesh> {
        check_triangles(self.hull().size().length() / tolerance / 100.0)?;
        // Colour is kept at the points, so a tinted surface needs them even where it is flat.
        let cells = self.tint.as_ref().map_or(0.0, |tint| tint.cells as f64);
        let [columns, rows] = refine_grid(self.coarse_breaks(), tolerance, 1, |_, u, v| {
            self.point(u, v)
        })
        .map(|cuts| subdivide(&cuts, |from, to| (cells * (to - from)).round() as usize));
        check_triangles(2.0 * columns.len() as f64 * rows.len() as f64)?;
        let parameters: Vec<[f64; 2]> = rows
            .iter()
            .flat_map(|&v| columns.iter().map(move |&u| [u, v]))
            .collect();
        let points: Vec<DVec3> = parameters.iter().map(|&[u, v]| self.point(u, v)).collect();
        let width = columns.len() as u32;
        let cells = (0..points.len() as u32 - width).filter(|i| (i + 1) % width != 0);
        let triangles = cells.flat_map(|i| {
            cell_triangles([i, i + 1, i + 1 + width, i + width], |k| points[k as usize])
        });
        Ok(SurfaceMesh {
            triangles: triangles.collect(),
            points,
            parameters,
        })
    }

    /// The integral of `f(point)` over the surface.
    pub fn integral(&self, f: impl Fn(DVec3) -> f64) -> f64 {
        let [us, vs] = self
            .breaks()
            .map(|breaks| subdivide(&breaks, |_, _| 32usize.div_ceil(breaks.len() - 1)));
        let over = |cuts: &[f64], g: &dyn Fn(f64) -> f64| -> f64 {
            cuts.windows(2)
                .map(|pair| gauss(&g, pair[0], pair[1]))
                .sum()
        };
        let density =
            |[point, along_u, along_v]: [DVec3; 3]| f(point) * along_u.cross(along_v).length();
        over(&us, &|u| {
            over(&vs, &|v| density(self.point_and_tangents(u, v)))
        })
    }

    pub fn transformed(&self, motion: &DAffine3) -> Self {
        let mut patches = (*self.patches).clone();
        patches
            .iter_mut()
            .flatten()
            .flatten()
            .flatten()
            .for_each(|control| *control = move_control(motion, *control));
        Self {
            patches: Arc::new(patches),
            ..self.clone()
        }
    }

    /// A hash of the shape.
    pub fn fingerprint(&self) -> u64 {
        let controls = self
            .patches
            .iter()
            .flatten()
            .flatten()
            .flatten()
            .flat_map(|control| control.to_array());
        Fingerprint::new("surface")
            .numbers(self.breaks.concat())
            .value(self.patches[0][0].len())
            .numbers(controls)
            .finish()
    }
}

impl Patch for NurbsSurface {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        self.point_and_tangents(u, v)[0]
    }

    fn derivatives(&self, uv: DVec2, _step: DVec2) -> Derivatives {
        let ((i, s), (j, t)) = (locate(&self.breaks[0], uv.x), locate(&self.breaks[1], uv.y));
        let local = DVec2::new(s, t);
        let near = local.map(|t| t.clamp(-OVERRUN, 1.0 + OVERRUN));
        // The polynomial in four coordinates: each row along v, then the rows' results along u.
        let mut columns: [Column; 3] = Default::default();
        for row in &self.patches[i][j] {
            for (column, order) in columns.iter_mut().zip(bernstein_with_bend(row, near.y)) {
                column.push(order);
            }
        }
        let [value, by_u, by_uu] = bernstein_with_bend(&columns[0], near.x);
        let (by_v, by_uv) = bernstein(&columns[1], near.x);
        let by_vv = bernstein(&columns[2], near.x).0;

        // The quotient rule takes the weight out.
        let (point, du) = project((value, by_u));
        let dv = project((value, by_v)).1;
        let second = |by: DVec4, cross_terms: DVec3| project((value, by)).1 - cross_terms / value.w;
        let mixed = second(by_uv, du * by_v.w + dv * by_u.w);
        let mut bends = [
            second(by_uu, du * 2.0 * by_u.w),
            second(by_vv, dv * 2.0 * by_v.w),
        ];

        // Far past its square the surface runs straight.
        let past = local - near;
        for axis in (0..2).filter(|&axis| past[axis] != 0.0) {
            bends[axis] = DVec3::ZERO;
        }
        let (wide, high) = (self.width(0, i), self.width(1, j));
        Derivatives {
            point: point + du * past.x + dv * past.y,
            first: [(du + mixed * past.y) / wide, (dv + mixed * past.x) / high],
            second: [bends[0] / (wide * wide), bends[1] / (high * high)],
            mixed: mixed / (wide * high),
        }
    }

    fn divisions(&self) -> [usize; 2] {
        self.breaks
            .each_ref()
            .map(|breaks| (6 * (breaks.len() - 1)).clamp(12, 200))
    }
}

fn transposed<T: Clone>(rows: &[impl AsRef<[T]>]) -> Vec<Vec<T>> {
    let column = |i: usize| rows.iter().map(|row| row.as_ref()[i].clone()).collect();
    (0..rows[0].as_ref().len()).map(column).collect()
}
