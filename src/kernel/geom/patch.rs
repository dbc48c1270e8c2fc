//! Surfaces given by a point for each pair of parameters, and the search for their nearest points.

use std::sync::OnceLock;

use glam::{DMat2, DVec2, DVec3};

use super::{Bounds, Bvh, Field, Layout, Probe};

/// A smooth surface over the unit square. It should go on smoothly a little way past the
/// square, since blends extend faces.
pub trait Patch: Send + Sync {
    fn point(&self, u: f64, v: f64) -> DVec3;

    /// Whether it closes on itself along u and along v. It is then asked only within 0..=1 that way.
    fn closed(&self) -> [bool; 2] {
        [false; 2]
    }

    /// Into how many parts to cut u and v so that none turns by more than about 20 degrees.
    fn divisions(&self) -> [usize; 2];
}

/// How far past its square a patch is followed.
const OVERHANG: f64 = 0.5;

/// The flat stand-in of one cell of the grid: its middle, and the steps from there to the middles of two sides.
struct Cell {
    uv: DVec2,
    middle: DVec3,
    steps: [DVec3; 2],
}

/// A patch with a grid of samples from which Newton's method starts.
pub(super) struct Sampled<P> {
    patch: P,
    closed: [bool; 2],
    cell: DVec2,
    grid: OnceLock<(Vec<Cell>, Bvh)>,
}

impl<P: Patch> Sampled<P> {
    pub fn new(patch: P) -> Self {
        let cell = DVec2::from_array(patch.divisions().map(|count| 1.0 / count.max(4) as f64));
        Self {
            closed: patch.closed(),
            patch,
            cell,
            grid: OnceLock::new(),
        }
    }

    fn at(&self, uv: DVec2) -> DVec3 {
        let [u, v] = [0, 1].map(|i| {
            if self.closed[i] {
                uv[i].rem_euclid(1.0)
            } else {
                uv[i]
            }
        });
        self.patch.point(u, v)
    }

    fn samples(&self) -> &(Vec<Cell>, Bvh) {
        self.grid.get_or_init(|| {
            let counts = self.cell.recip().round().as_uvec2();
            let cells = (0..counts.x)
                .flat_map(|i| (0..counts.y).map(move |j| DVec2::new(i.into(), j.into()) + 0.5));
            let cell = |uv: DVec2| {
                let steps = [DVec2::X, DVec2::Y]
                    .map(|way| way * self.cell / 2.0)
                    .map(|half| (self.at(uv + half) - self.at(uv - half)) / 2.0);
                Cell {
                    uv,
                    middle: self.at(uv),
                    steps,
                }
            };
            let samples: Vec<_> = cells.map(|place| cell(place * self.cell)).collect();
            let reach = |cell: &Cell| cell.steps[0].abs() + cell.steps[1].abs();
            let index = Bvh::new(samples.iter().map(|cell| Bounds {
                lo: cell.middle - reach(cell),
                hi: cell.middle + reach(cell),
            }));
            (samples, index)
        })
    }

    /// The parameters of the nearest point, that point, and the normal there.
    fn locate(&self, p: DVec3) -> (DVec2, DVec3, DVec3) {
        let (samples, index) = self.samples();
        // Cells are judged by their flat stand-ins, since a long cell's middle can be far from its nearest point.
        let gap = |cell: usize| {
            let Cell {
                uv,
                middle,
                steps: [du, dv],
            } = samples[cell];
            let step = least_squares(du, dv, p - middle).clamp(DVec2::NEG_ONE, DVec2::ONE);
            (
                uv + step * self.cell / 2.0,
                (middle + du * step.x + dv * step.y).distance_squared(p),
            )
        };
        let mut uv = index
            .nearest(p, |cell| gap(cell).1)
            .map_or(DVec2::splat(0.5), |(cell, _)| gap(cell).0);
        let h = self.cell * 1e-3;
        let (mut point, mut normal) = (p, DVec3::ZERO);
        for _ in 0..20 {
            point = self.at(uv);
            let [east, west, north, south] =
                [DVec2::X, -DVec2::X, DVec2::Y, -DVec2::Y].map(|way| self.at(uv + way * h));
            let (du, dv) = ((east - west) / 2.0, (north - south) / 2.0);
            normal = du.cross(dv).normalize_or(normal);
            let (duu, dvv) = (east + west - 2.0 * point, north + south - 2.0 * point);
            let duv = self.at(uv + h) - east - north + point;
            let off = p - point;
            let mixed = du.dot(dv) - off.dot(duv);
            let hessian = DMat2::from_cols_array(&[
                du.dot(du) - off.dot(duu),
                mixed,
                mixed,
                dv.dot(dv) - off.dot(dvv),
            ]);
            let curved_well = hessian.x_axis.x > 0.0
                && hessian.determinant() > 0.01 * du.cross(dv).length_squared();
            let step = if curved_well {
                hessian.inverse() * DVec2::new(off.dot(du), off.dot(dv))
            } else {
                least_squares(du, dv, off)
            };
            let mut next = uv + (step * h).clamp(-2.0 * self.cell, 2.0 * self.cell);
            for i in (0..2).filter(|&i| !self.closed[i]) {
                next[i] = next[i].clamp(-OVERHANG, 1.0 + OVERHANG);
            }
            if !next.is_finite() {
                break;
            }
            let taken = (next - uv) / h;
            uv = next;
            // A step within the stencil is taken on the quadratic through it, which is as good as another round.
            if taken.length() < 1.0 {
                let (du_there, dv_there) = (
                    du + duu * taken.x + duv * taken.y,
                    dv + duv * taken.x + dvv * taken.y,
                );
                point += ((du + du_there) * taken.x + (dv + dv_there) * taken.y) / 2.0;
                normal = du_there.cross(dv_there).normalize_or(normal);
                break;
            }
        }
        (uv, point, normal)
    }
}

/// The multiples of `a` and `b` whose sum comes nearest to `target`.
fn least_squares(a: DVec3, b: DVec3, target: DVec3) -> DVec2 {
    let damping = 1e-14 * (a.dot(a) + b.dot(b)) + 1e-150;
    let gram =
        DMat2::from_cols_array(&[a.dot(a) + damping, a.dot(b), a.dot(b), b.dot(b) + damping]);
    gram.inverse() * DVec2::new(a.dot(target), b.dot(target))
}

impl<P: Patch> Field for Sampled<P> {
    fn probe(&self, p: DVec3) -> Probe {
        let (_, point, normal) = self.locate(p);
        Probe {
            distance: (p - point).dot(normal),
            normal,
        }
    }

    fn layout(&self, _border: &[[DVec3; 2]], tolerance: f64) -> Option<Box<dyn Layout + '_>> {
        let (mut sag, mut twist) = (DVec2::ZERO, 0.0f64);
        let half = self.cell / 2.0;
        for &Cell { uv, middle: p, .. } in &self.samples().0 {
            let [east, west, north, south] =
                [DVec2::X, -DVec2::X, DVec2::Y, -DVec2::Y].map(|way| self.at(uv + way * half));
            sag = sag.max(DVec2::new(
                east.midpoint(west).distance(p),
                north.midpoint(south).distance(p),
            ));
            let normal = (east - west).cross(north - south).normalize_or_zero();
            twist = twist.max((self.at(uv + half) - east - north + p).dot(normal).abs());
        }
        // A cell's sag falls with the square of its size; its twist counts against both directions.
        let step = (sag + twist).map(|sag| {
            if sag < 1e-6 * tolerance {
                f64::INFINITY
            } else {
                (0.5 * tolerance / sag).sqrt().min(1.0)
            }
        });
        Some(Box::new(PatchLayout {
            surface: self,
            step: step * self.cell,
        }))
    }
}

struct PatchLayout<'a, P> {
    surface: &'a Sampled<P>,
    step: DVec2,
}

impl<P: Patch> Layout for PatchLayout<'_, P> {
    fn flatten(&self, p: DVec3) -> DVec2 {
        self.surface.locate(p).0
    }

    fn lift(&self, uv: DVec2) -> DVec3 {
        self.surface.at(uv)
    }

    fn period(&self) -> DVec2 {
        DVec2::from_array(
            self.surface
                .closed
                .map(|closed| if closed { 1.0 } else { f64::INFINITY }),
        )
    }

    fn step(&self) -> DVec2 {
        self.step
    }
}
