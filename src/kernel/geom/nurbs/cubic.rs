//! Cubic C2 splines that follow a curve or a face, which is what other programs take best.
//!
//! Each goes through a grid of exact points. The strips of the grid that miss are halved until
//! none does.

use glam::{DVec2, DVec3};

use super::fit::{Misses, patch_count};
use super::{NurbsSurface, transposed};
use crate::kernel::geom::curve::numeric::{between, locate, steps, subdivide};
use crate::kernel::geom::curve::{RunOut, cubic_spline};
use crate::kernel::geom::solve::least_squares;
use crate::kernel::geom::tolerance::{NUDGE, SPECK, TINY};
use crate::kernel::geom::{Patch, Surface};

/// With more patches than this, a fit must halve its miss in every so many rounds to go on.
const PATIENCE: (usize, usize) = (1000, 3);

/// Past these a fit gives up.
const MAX_PIECES: usize = 20_000;
const MAX_PATCHES: usize = 40_000;

/// A grid starts with this many strips each way.
const FEWEST_STRIPS: usize = 4;

/// A miss is measured only at some places and may be larger between them, so it must stay within
/// this share of the tolerance.
const SAFE_SHARE: f64 = 0.25;

/// How far a guide may drift from the map that it follows, as a share of the map's sides.
const GUIDE_DRIFT: f64 = 0.005;

/// On its face, a guide is never this many times farther from the surface than it was seen to be.
const STRAY: f64 = 8.0;

/// A curve as a B-spline: its inner knots are single, and it is clamped at its ends.
pub struct CubicControls {
    /// The knots, without repeats.
    pub breaks: Vec<f64>,
    pub points: Vec<DVec3>,
}

/// The same for a surface.
pub struct ControlNet {
    /// For `u`, then `v`.
    pub breaks: [Vec<f64>; 2],
    /// Rows that follow each other along `u`.
    pub points: Vec<Vec<DVec3>>,
}

impl CubicControls {
    /// Within `tolerance` of the curve that `point` draws from 0 to 1, in `pieces` or more.
    pub fn fit(point: impl Fn(f64) -> DVec3, pieces: usize, tolerance: f64) -> Self {
        let mut breaks = steps(pieces.max(FEWEST_STRIPS));
        loop {
            let points: Vec<DVec3> = breaks.iter().map(|&t| point(t)).collect();
            let spline = cubic_spline(&points, &breaks, RunOut::Parabolic);
            let misses = |t: f64| {
                let (fitted, velocity) = spline.point_and_velocity(t);
                // An error along the curve changes only its pace.
                let error = point(t) - fitted;
                let across = error.reject_from(velocity).length();
                across.max(SPECK * error.length()) > SAFE_SHARE * tolerance
            };
            let finer = subdivide(&breaks, |from, to| {
                let mut trials = [0.25, 0.5, 0.75].into_iter();
                1 + usize::from(trials.any(|share| misses(between(from, to, share))))
            });
            if finer.len() == breaks.len() || finer.len() > MAX_PIECES {
                return Self {
                    points: de_boor_points(&points, &breaks),
                    breaks,
                };
            }
            breaks = finer;
        }
    }
}

impl ControlNet {
    /// Within `tolerance` of the part of a `surface` that `point` draws over the unit square, and
    /// with the same sides to within [`GUIDE_DRIFT`]. Only the cells count, each given by two
    /// opposite corners, for which `is_on_face` holds. It comes with how far it lies
    /// from the surface, which is more where that has a crease. `None` if no spline follows it.
    ///
    /// A surface's map may change its pace abruptly, which no smooth spline follows well. So it
    /// only shapes a rough guide, and the points of the grid are the guide's, dropped onto the
    /// surface.
    pub fn fit(
        surface: &Surface,
        point: impl Fn(DVec2) -> DVec3,
        is_on_face: impl Fn([DVec2; 2]) -> bool,
        tolerance: f64,
    ) -> Option<(Self, f64)> {
        let paces = [0, 1].map(|axis| Pace::along(axis, &point));
        let site = |uv: DVec2| DVec2::new(paces[0].parameter(uv.x), paces[1].parameter(uv.y));
        let counts = |corners: [DVec2; 2]| is_on_face(corners.map(site));
        let reach = GUIDE_DRIFT * paces[0].length().min(paces[1].length());

        let drift = |uv: DVec2, fitted: &NurbsSurface| {
            let [at, along_u, along_v] = fitted.point_and_tangents(uv.x, uv.y);
            let error = point(site(uv)) - at;
            let shift = least_squares(along_u, along_v, error);
            let rise = (error - along_u * shift.x - along_v * shift.y).length();
            let drift = (shift.abs().max_element() / GUIDE_DRIFT).max(rise / reach);
            // Near a pole a great shift is a short way.
            drift.min(error.length() / reach)
        };
        let coarse = [steps(FEWEST_STRIPS), steps(FEWEST_STRIPS)];
        let guide = refined(coarse, |uv| point(site(uv)), drift, counts)?;
        let guide = (guide.miss < STRAY).then_some(guide.surface)?;

        let dropped = |uv: DVec2| {
            let rough = guide.at(uv);
            let probe = surface.probe(rough);
            // Off the face, a surface may have folds, and its nearest points jump.
            match probe.distance.abs() <= STRAY * reach {
                true => rough - probe.normal * probe.distance,
                false => rough,
            }
        };
        let allowed = SAFE_SHARE * tolerance;
        let miss = |uv: DVec2, fitted: &NurbsSurface| {
            let distance = surface.distance(fitted.at(uv)).abs();
            if distance <= STRAY * reach {
                distance / allowed
            } else {
                0.0
            }
        };
        let fine = refined(guide.breaks(), dropped, miss, counts)?;
        Some((
            Self::through(fine.surface.breaks(), &fine.grid),
            fine.miss * allowed,
        ))
    }

    fn through(breaks: [Vec<f64>; 2], grid: &[Vec<DVec3>]) -> Self {
        let along = |lines: &[Vec<DVec3>], breaks: &[f64]| -> Vec<Vec<DVec3>> {
            let controls = lines.iter().map(|line| de_boor_points(line, breaks));
            transposed(&controls.collect::<Vec<_>>())
        };
        Self {
            points: along(&along(grid, &breaks[1]), &breaks[0]),
            breaks,
        }
    }
}

/// How far the lines along one parameter of a map have come, at even steps of it.
struct Pace(Vec<f64>);

impl Pace {
    const STEPS: usize = 256;

    fn along(axis: usize, point: impl Fn(DVec2) -> DVec3) -> Self {
        let row = |t: f64| {
            [0.2, 0.5, 0.8].map(|across| {
                let mut uv = DVec2::splat(across);
                uv[axis] = t;
                point(uv)
            })
        };
        let rows: Vec<[DVec3; 3]> = steps(Self::STEPS).into_iter().map(row).collect();
        let mut lengths = vec![0.0];
        for pair in rows.windows(2) {
            let step: f64 = (0..3)
                .map(|line| pair[0][line].distance(pair[1][line]))
                .sum();
            lengths.push(lengths[lengths.len() - 1] + step / 3.0 + TINY);
        }
        Self(lengths)
    }

    fn length(&self) -> f64 {
        self.0[Self::STEPS]
    }

    /// Where the lines have come this share of their way.
    fn parameter(&self, share: f64) -> f64 {
        let (step, into) = locate(&self.0, share * self.length());
        (step as f64 + into) / Self::STEPS as f64
    }
}

struct Fit {
    surface: NurbsSurface,
    /// The points that it goes through.
    grid: Vec<Vec<DVec3>>,
    miss: f64,
}

/// The spline through a grid whose strips are halved until `miss` is under 1 in every cell that
/// `counts`, or until that no longer helps.
fn refined(
    mut breaks: [Vec<f64>; 2],
    point: impl Fn(DVec2) -> DVec3,
    miss: impl Fn(DVec2, &NurbsSurface) -> f64,
    counts: impl Fn([DVec2; 2]) -> bool,
) -> Option<Fit> {
    let mut history = Vec::new();
    loop {
        let row = |&u: &f64| breaks[1].iter().map(|&v| point(DVec2::new(u, v))).collect();
        let grid: Vec<Vec<DVec3>> = breaks[0].iter().map(row).collect();
        let fitted = interpolating(&breaks, &grid)?;
        let mut misses = Misses::new(&breaks);
        for (i, us) in breaks[0].windows(2).enumerate() {
            for (j, vs) in breaks[1].windows(2).enumerate() {
                let (lo, hi) = (DVec2::new(us[0], vs[0]), DVec2::new(us[1], vs[1]));
                // `min` makes the worst of a miss that is not a number.
                let miss_at = |s, t| miss(lo + (hi - lo) * DVec2::new(s, t), &fitted).min(f64::MAX);
                let along_u = miss_at(0.3, 0.0).max(miss_at(0.7, 1.0));
                let along_v = miss_at(0.0, 0.3).max(miss_at(1.0, 0.7));
                // What the sides do not explain of the miss in the middle is shared as theirs is.
                let sides = DVec2::new(along_u, along_v).clamp_length_max(TINY.recip());
                let rest = (miss_at(0.5, 0.5) - sides.element_sum()).max(0.0);
                let weights = sides + rest / 100.0 + TINY;
                let own = sides + rest * weights / weights.max_element();
                if own.max_element() >= 1.0 && counts([lo, hi]) {
                    misses.note([i, j], own.to_array());
                }
            }
        }
        let worst = misses.worst();
        let earlier = history
            .len()
            .checked_sub(PATIENCE.1)
            .map(|round| history[round]);
        let has_stalled =
            patch_count(&breaks) > PATIENCE.0 && earlier.is_some_and(|it: f64| worst > it / 2.0);
        history.push(worst);
        // The worst go first, since mending them often mends the others.
        breaks = misses.halved(&breaks, (worst / 20.0).max(1.0));
        let is_spent = patch_count(&breaks) > MAX_PATCHES || narrowest(&breaks) < NUDGE;
        if worst < 1.0 || has_stalled || is_spent {
            return Some(Fit {
                surface: fitted,
                grid,
                miss: worst,
            });
        }
    }
}

fn narrowest(breaks: &[Vec<f64>; 2]) -> f64 {
    let strips = breaks.iter().flat_map(|breaks| breaks.windows(2));
    strips.map(|pair| pair[1] - pair[0]).fold(1.0, f64::min)
}

/// The control points of the C2 cubic through `points`. Each inner one is the blossom of a piece
/// at its two knots and the knot before them.
fn de_boor_points(points: &[DVec3], breaks: &[f64]) -> Vec<DVec3> {
    let pieces = cubic_spline(points, breaks, RunOut::Parabolic).pieces;
    let mut controls = vec![points[0]];
    for (i, piece) in pieces.iter().enumerate() {
        let (near, far) = (piece[1].truncate(), piece[2].truncate());
        let before = breaks[i] - breaks[i.saturating_sub(1)];
        controls.push(near + (near - far) * (before / (breaks[i + 1] - breaks[i])));
    }
    let last = &pieces[pieces.len() - 1];
    controls.extend([last[2].truncate(), last[3].truncate()]);
    controls
}

/// The tensor product of cubic splines: through the rows, then through their control points.
fn interpolating([us, vs]: &[Vec<f64>; 2], grid: &[Vec<DVec3>]) -> Option<NurbsSurface> {
    let row = |points: &Vec<DVec3>| cubic_spline(points, vs, RunOut::Parabolic).pieces;
    let rows: Vec<_> = grid.iter().map(row).collect();
    let mut patches = vec![Vec::new(); us.len() - 1];
    for j in 0..vs.len() - 1 {
        let columns = [0, 1, 2, 3].map(|k| {
            let controls: Vec<DVec3> = rows.iter().map(|row| row[j][k].truncate()).collect();
            cubic_spline(&controls, us, RunOut::Parabolic).pieces
        });
        for (i, strip) in patches.iter_mut().enumerate() {
            strip.push(transposed(&columns.each_ref().map(|column| &column[i])));
        }
    }
    NurbsSurface::new([us.clone(), vs.clone()], patches).ok()
}
