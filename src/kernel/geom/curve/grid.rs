//! Cuts a surface, given as a point for each `u` and `v`, into cells whose two triangles stay
//! within a tolerance.

use glam::DVec3;

use super::numeric::{between, chord_distance, refine, sag, subdivide};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE};

/// The share of the tolerance that the chords of each direction may use on a surface that bends
/// both ways.
pub const ONE_WAY: f64 = 0.45;

/// Whether a cell with these corners, in order round it, is split from the first to the third: its
/// shorter diagonal.
pub fn splits_first([a, b, c, d]: [DVec3; 4]) -> bool {
    a.distance_squared(c) <= b.distance_squared(d) * (1.0 + NEGLIGIBLE)
}

/// The two triangles of a cell whose corners are numbers that `point` turns into places.
pub fn cell_triangles(corners: [u32; 4], point: impl Fn(u32) -> DVec3) -> [[u32; 3]; 2] {
    let [a, b, c, d] = corners;
    if splits_first(corners.map(point)) {
        [[a, b, c], [a, c, d]]
    } else {
        [[a, b, d], [b, c, d]]
    }
}

/// How far the surface lies from a cell's triangles, as far as narrowing the cell in `u` can mend
/// that.
pub fn cell_error(
    point: impl Fn(f64, f64) -> DVec3,
    [u0, u1]: [f64; 2],
    [v0, v1]: [f64; 2],
) -> f64 {
    let corners @ [a, b, c, d] = [point(u0, v0), point(u1, v0), point(u1, v1), point(u0, v1)];
    let (u, v) = ((u0 + u1) / 2.0, (v0 + v1) / 2.0);
    let middle = if splits_first(corners) {
        a.midpoint(c)
    } else {
        b.midpoint(d)
    };
    let across = (point(u, v) - middle)
        .dot((c - a).cross(d - b).normalize_or_zero())
        .abs();
    across
        .max(chord_distance(point(u, v0), a, b))
        .max(chord_distance(point(u, v1), d, c))
}

/// Adds rows until the chords along `v` are within [`ONE_WAY`] of the tolerance, on each of `count`
/// stretches of `u`.
///
/// A twisted cell is mended by cuts either way. Rows take an even part in that, so that no cell
/// becomes a needle.
pub fn refine_rows(
    rows: &[f64],
    tolerance: f64,
    count: usize,
    sides: impl Fn(usize, f64) -> [DVec3; 2],
) -> Vec<f64> {
    let error = |from: f64, to: f64| {
        let of_stretch = |i: usize| {
            let ([a, b], [d, c]) = (sides(i, from), sides(i, to));
            let twist = (a + c - b - d)
                .dot((c - a).cross(d - b).normalize_or_zero())
                .abs()
                / 4.0;
            sag(|v| sides(i, v)[0], from, to).max(twist * (to - from) * ONE_WAY)
        };
        (0..count).map(of_stretch).fold(0.0, f64::max)
    };
    refine(rows, ONE_WAY * tolerance, &error)
}

/// Adds columns until `error(row, [u0, u1])` is within the tolerance in each of `rows` rows.
pub fn refine_columns(
    columns: &[f64],
    tolerance: f64,
    rows: usize,
    error: impl Fn(usize, [f64; 2]) -> f64,
) -> Vec<f64> {
    let limit = tolerance * (1.0 + NUDGE);
    let parts = |from: f64, to: f64| {
        let errors = (0..rows).map(|row| (row, error(row, [from, to])));
        let Some((row, worst)) = errors
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|found| found.1 > limit)
        else {
            return 1;
        };
        // Bends fall with the square of the width and twists in proportion, so the count is
        // searched for between the two.
        let mut count = (worst / limit).sqrt().ceil() as usize;
        let fits = |count: usize| {
            let at = |i: usize| between(from, to, i as f64 / count as f64);
            [0, count / 2, count - 1]
                .iter()
                .all(|&i| error(row, [at(i), at(i + 1)]) <= limit)
        };
        while !fits(count) && (count as f64) < 3.0 * worst / limit {
            count += 1 + count / 8;
        }
        count.min(4096)
    };
    let mut done = columns[..1].to_vec();
    let mut pending: Vec<(f64, f64, u8)> = columns
        .windows(2)
        .rev()
        .map(|pair| (pair[0], pair[1], 0))
        .collect();
    while let Some((from, to, depth)) = pending.pop() {
        match if depth < 3 { parts(from, to) } else { 1 } {
            1 => done.push(to),
            count => pending.extend(
                subdivide(&[from, to], |_, _| count)
                    .windows(2)
                    .rev()
                    .map(|p| (p[0], p[1], depth + 1)),
            ),
        }
    }
    done
}

/// Columns and rows, holding the given ones, on which each of several surfaces is within the
/// tolerance.
pub fn refine_grid(
    [columns, rows]: [Vec<f64>; 2],
    tolerance: f64,
    surfaces: usize,
    point: impl Fn(usize, f64, f64) -> DVec3,
) -> [Vec<f64>; 2] {
    let [across, along] =
        [&columns, &rows].map(|cuts| subdivide(cuts, |_, _| 8usize.div_ceil(cuts.len() - 1)));
    let bend = |from: f64, to: f64| {
        let lines = (0..surfaces).flat_map(|i| along.iter().map(move |&v| (i, v)));
        lines
            .map(|(i, v)| sag(|u| point(i, u, v), from, to))
            .fold(0.0, f64::max)
    };
    let columns = refine(&columns, ONE_WAY * tolerance, &bend);
    let probes = if columns.len() > across.len() {
        &columns
    } else {
        &across
    };
    let stride = probes.len().div_ceil(24);
    let starts: Vec<usize> = (0..probes.len())
        .step_by(stride)
        .chain([probes.len() - 1])
        .collect();
    let rows = refine_rows(&rows, tolerance, surfaces * starts.len(), |i, v| {
        let k = starts[i / surfaces];
        [k, if k + 1 < probes.len() { k + 1 } else { k - 1 }]
            .map(|k| point(i % surfaces, probes[k], v))
    });
    let columns = refine_columns(&columns, tolerance, surfaces * (rows.len() - 1), |i, us| {
        cell_error(
            |u, v| point(i % surfaces, u, v),
            us,
            [rows[i / surfaces], rows[i / surfaces + 1]],
        )
    });
    [columns, rows]
}
