//! Free surfaces: a grid of rational Bezier patches over the unit square.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, DVec4};
use smallvec::SmallVec;

use super::fit::{CHECKS, DEGREE, interpolate, nodes};
use super::grid::{cell_triangles, refine_grid};
use super::numeric::{between, locate, steps, subdivide};
use super::nurbs::{Basis, controls};
use super::spline::{Controls, bernstein, move_control, project, unweighted};
use super::{Tint, extent, need_points};
use crate::kernel::geom::{Bounds, Error, Fingerprint, Patch, Result, check_triangles, show_point};

/// The control points of one patch; its rows run along `v`.
type Net = Vec<Controls>;

/// A surface over the unit square that goes on a little beyond it. Cloning is cheap.
#[derive(Clone)]
pub struct Sheet {
    breaks: Arc<[Vec<f64>; 2]>,
    /// By their place along `u`, then along `v`.
    patches: Arc<Vec<Vec<Net>>>,
    pub tint: Option<Tint>,
}

/// The triangles of a sheet, and for each point its parameters.
pub struct SheetMesh {
    pub points: Vec<DVec3>,
    pub parameters: Vec<[f64; 2]>,
    pub triangles: Vec<[u32; 3]>,
}

/// A function is followed until it needs more patches than this.
const MAX_PATCHES: usize = 1500;

impl Sheet {
    /// A B-spline surface whose rows of points follow each other along `u`. Degrees and knots are for `u`, then `v`.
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
            let net: Net = rows.iter().map(|row| row[piece].clone()).collect();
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

    /// The surface that `f` draws over the unit square, to about ten digits where it is smooth.
    pub fn from_function<E: From<Error>>(
        mut f: impl FnMut(f64, f64) -> std::result::Result<DVec3, E>,
    ) -> std::result::Result<Self, E> {
        let mut breaks = [steps(2), steps(2)];
        let mut known = rustc_hash::FxHashMap::default();
        loop {
            let mut misses = breaks
                .each_ref()
                .map(|breaks| vec![0.0f64; breaks.len() - 1]);
            let mut patches = vec![Vec::new(); misses[0].len()];
            for (i, us) in breaks[0].windows(2).enumerate() {
                for (j, vs) in breaks[1].windows(2).enumerate() {
                    let key = [us[0], us[1], vs[0], vs[1]].map(f64::to_bits);
                    if let std::collections::hash_map::Entry::Vacant(slot) = known.entry(key) {
                        slot.insert(fit_patch(|u, v| {
                            f(between(us[0], us[1], u), between(vs[0], vs[1], v))
                        })?);
                    }
                    let (net, miss) = &known[&key];
                    (misses[0][i], misses[1][j]) =
                        (misses[0][i].max(miss[0]), misses[1][j].max(miss[1]));
                    patches[i].push(net.clone());
                }
            }
            let sheet = Self::new(breaks.clone(), patches)?;
            let size = sheet.hull().size().length();
            let worst = misses
                .iter()
                .flatten()
                .fold(0.0, |worst: f64, &miss| worst.max(miss));
            // The worst strips go first, so that a crease gets its cuts before the budget is spent.
            breaks = [0, 1].map(|axis| {
                let mut misses = misses[axis].iter();
                subdivide(&breaks[axis], |_, _| {
                    1 + usize::from(misses.next().is_some_and(|&miss| miss >= 1e-2 * worst))
                })
            });
            let spent = known.len() > 2 * MAX_PATCHES
                || (breaks[0].len() - 1) * (breaks[1].len() - 1) > MAX_PATCHES;
            if worst <= 2e-11 * size || (spent && worst <= 1e-4 * size) {
                return Ok(sheet);
            }
            if spent {
                let error = Error::new(
                    "the surface is too rough to follow: its function jumps, creases or ripples too fast",
                );
                return Err(error
                    .hint("narrow the ranges, and make one surface of each smooth part")
                    .into());
            }
        }
    }

    fn new(breaks: [Vec<f64>; 2], patches: Vec<Vec<Net>>) -> Result<Self> {
        let sheet = Self {
            breaks: Arc::new(breaks),
            patches: Arc::new(patches),
            tint: None,
        };
        let points: Vec<DVec3> = sheet.controls().collect();
        if super::collinear(&points) || extent(points.iter().copied()) <= 1e-12 * points[0].length()
        {
            let message = format!(
                "the surface at {} has no area: all its points lie on one line",
                show_point(points[0])
            );
            return Err(Error::new(message).hint("its points must change with both u and v"));
        }
        Ok(sheet)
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
    pub fn derivatives(&self, u: f64, v: f64) -> [DVec3; 3] {
        let ((i, s), (j, t)) = (locate(&self.breaks[0], u), locate(&self.breaks[1], v));
        let (near_s, near_t) = (s.clamp(-0.25, 1.25), t.clamp(-0.25, 1.25));
        let (mut values, mut slopes) = (
            SmallVec::<[DVec4; DEGREE + 1]>::new(),
            SmallVec::<[DVec4; DEGREE + 1]>::new(),
        );
        for (value, slope) in self.patches[i][j].iter().map(|row| bernstein(row, near_t)) {
            values.push(value);
            slopes.push(slope);
        }
        let (value, slope) = bernstein(&values, near_s);
        let ((point, along_u), (_, along_v)) = (
            project((value, slope)),
            project((value, bernstein(&slopes, near_s).0)),
        );
        let width = |axis: usize, k: usize| self.breaks[axis][k + 1] - self.breaks[axis][k];
        [
            point + along_u * (s - near_s) + along_v * (t - near_t),
            along_u / width(0, i),
            along_v / width(1, j),
        ]
    }

    /// The point and the unit normal; at a pole, the normal of the points beside it.
    pub fn point_and_normal(&self, u: f64, v: f64) -> (DVec3, DVec3) {
        let [point, along_u, along_v] = self.derivatives(u, v);
        let normal = along_u.cross(along_v);
        if normal.length() > 1e-7 * (along_u.length_squared() + along_v.length_squared()) {
            return (point, normal.normalize());
        }
        let inward = |by: f64| {
            let [_, along_u, along_v] = self.derivatives(between(u, 0.5, by), between(v, 0.5, by));
            along_u.cross(along_v).normalize_or_zero()
        };
        (
            point,
            (2.0 * inward(1e-4) - inward(2e-4)).normalize_or_zero(),
        )
    }

    /// The parameters, within the unit square, of the point nearest to `target`; the search begins at `start`.
    pub fn nearest_from(&self, start: DVec2, target: DVec3) -> DVec2 {
        let nearer = |at: DVec2, _| {
            let [point, along_u, along_v] = self.derivatives(at.x, at.y);
            let (normal, gap) = (along_u.cross(along_v), target - point);
            let step = DVec2::new(
                gap.cross(along_v).dot(normal),
                along_u.cross(gap).dot(normal),
            ) / normal.length_squared();
            if step.is_finite() {
                (at + step).clamp(DVec2::ZERO, DVec2::ONE)
            } else {
                at
            }
        };
        (0..8).fold(start, nearer)
    }

    /// The parameters along `u` and along `v` between which the surface is one patch.
    pub fn breaks(&self) -> [Vec<f64>; 2] {
        (*self.breaks).clone()
    }

    /// Breaks to start a grid from: without the crowd that gathers at a crease.
    pub fn coarse_breaks(&self) -> [Vec<f64>; 2] {
        self.breaks().map(|mut breaks| {
            breaks.dedup_by(|next, last| *next - *last < 1e-3 && *next < 1.0);
            breaks
        })
    }

    pub fn mesh(&self, tolerance: f64) -> Result<SheetMesh> {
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
        Ok(SheetMesh {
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
                .map(|pair| super::numeric::gauss(&g, pair[0], pair[1]))
                .sum()
        };
        let density =
            |[point, along_u, along_v]: [DVec3; 3]| f(point) * along_u.cross(along_v).length();
        over(&us, &|u| over(&vs, &|v| density(self.derivatives(u, v))))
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
        Fingerprint::new("sheet")
            .numbers(self.breaks.concat())
            .value(self.patches[0][0].len())
            .numbers(controls)
            .finish()
    }
}

impl Patch for Sheet {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        self.derivatives(u, v)[0]
    }

    fn divisions(&self) -> [usize; 2] {
        self.breaks
            .each_ref()
            .map(|breaks| (6 * (breaks.len() - 1)).clamp(12, 200))
    }
}

/// The patch through a function's values, and how far it misses the function along `u` and along `v`.
fn fit_patch<E>(
    mut f: impl FnMut(f64, f64) -> std::result::Result<DVec3, E>,
) -> std::result::Result<(Net, [f64; 2]), E> {
    let mut rows = Vec::new();
    for u in nodes() {
        rows.push(interpolate(
            &nodes()
                .map(|v| f(u, v))
                .into_iter()
                .collect::<std::result::Result<Vec<_>, E>>()?,
        ));
    }
    let columns: Vec<Vec<DVec3>> = transposed(&rows)
        .iter()
        .map(|column| interpolate(column))
        .collect();
    let net: Net = transposed(&columns)
        .iter()
        .map(|row| row.iter().map(|point| point.extend(1.0)).collect())
        .collect();
    let fitted = |u: f64, v: f64| {
        bernstein(
            &net.iter()
                .map(|row| bernstein(row, v).0)
                .collect::<Vec<_>>(),
            u,
        )
        .0
        .truncate()
    };
    // On a line of nodes of one direction, all of the miss is the other direction's.
    let mut misses = [0.0f64; 2];
    for node in [0, DEGREE / 3, 2 * DEGREE / 3, DEGREE].map(|i| nodes()[i]) {
        for check in CHECKS {
            misses[0] = misses[0].max(fitted(check, node).distance(f(check, node)?));
            misses[1] = misses[1].max(fitted(node, check).distance(f(node, check)?));
        }
    }
    Ok((net, misses))
}

fn transposed<T: Clone>(rows: &[Vec<T>]) -> Vec<Vec<T>> {
    (0..rows[0].len())
        .map(|i| rows.iter().map(|row| row[i].clone()).collect())
        .collect()
}
