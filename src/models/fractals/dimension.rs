//! Box counting: how fast the number of cells that a shape meets grows as the cells shrink.
//!
//! A shape is sampled once, and the samples are counted on grids that fit its box. The grids stop
//! at the shape's finest detail, since below that every polyline has dimension 1. A region or
//! a solid that is not detailed throughout has no such limit. It is counted on far finer grids,
//! where its boundary no longer weighs, and only along a sample of their rows.
//!
//! The dimension is the slope of log(cells met) against log(cells along a side); see Falconer,
//! *Fractal Geometry* (1990), on the box-counting dimension.

use glam::{DVec2, DVec3, IVec2, UVec2};
use rayon::prelude::*;

use super::Ink;
use crate::kernel::brep::Brep;
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::tolerance::{ACCURACY, NEGLIGIBLE};
use crate::kernel::geom::triangle::{self, doubled_area};
use crate::kernel::geom::{Bounds, Error, Result};
use crate::kernel::sketch::Sketch;

/// Cells along the longest side of the finest grid, for flat shapes and curves.
const FINEST_FLAT: f64 = 512.0;
/// The same for solids.
const FINEST_SOLID: f64 = 81.0;
/// Cells along the longest side of the grids that are only sampled.
const SAMPLED_GRIDS: [f64; 3] = [1e5, 1e6, 1e7];

pub fn of_curves(curves: &[Curve]) -> Result<f64> {
    let bounds: Bounds = curves.iter().map(Curve::bounds).collect();
    let size = bounds.size().max_element();
    let lines: Vec<_> = curves
        .iter()
        .map(|curve| curve.flatten(ACCURACY * size))
        .collect();
    let chords = lines.iter().flat_map(|line| line.windows(2));
    let points: Vec<_> = chords
        .flat_map(|ends| along(ends[0], ends[1], size / FINEST_FLAT / 8.0))
        .collect();
    let lengths = curves
        .iter()
        .flat_map(Curve::spans)
        .map(|span| span.length());
    slope(
        &points,
        bounds,
        finest_grid(size, lengths.collect(), FINEST_FLAT),
    )
}

/// Of the region, not of its outline.
pub fn of_sketch(sketch: &Sketch) -> Result<f64> {
    let [lo, hi] = sketch.extent();
    let size = (hi - lo).max_element();
    let step = size / FINEST_FLAT / 2.0;
    // Samples just inside the outline catch what is thinner than a cell. Scanlines fill the rest.
    let mut points = Vec::new();
    let mut rows = vec![Vec::new(); 2 * FINEST_FLAT as usize + 1];
    for polygon in sketch.polygons(step / 8.0) {
        for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let inward = (b - a).perp().normalize_or_zero() * step / 64.0;
            let [from, to] = [a, b].map(|end| (end + inward).extend(0.0));
            points.extend(along(from, to, step));
            for row in cells_between(a.y.min(b.y) - lo.y, a.y.max(b.y) - lo.y, step) {
                let rise = lo.y + middle(row, step) - a.y;
                rows[row].push(a.x + (b.x - a.x) * rise / (b.y - a.y) - lo.x);
            }
        }
    }
    let mut stretches = Vec::new();
    for (row, mut crossings) in rows.into_iter().enumerate() {
        crossings.sort_by(f64::total_cmp);
        for &[enters, leaves] in crossings.as_chunks().0 {
            stretches.push([enters / size, leaves / size]);
            for column in cells_between(enters, leaves, step) {
                let place = lo + DVec2::new(middle(column, step), middle(row, step));
                points.push(place.extend(0.0));
            }
        }
    }
    let bounds = Bounds::of([lo.extend(0.0), hi.extend(0.0)]);
    let lengths = sketch.segments().map(|segment| segment.length()).collect();
    match grid_of_detail(size, lengths, sketch.area() / sketch.perimeter()) {
        None if !stretches.is_empty() => Ok(sampled_slope(&stretches, 2)),
        cells => slope(
            &points,
            bounds,
            cells.unwrap_or(FINEST_FLAT).min(FINEST_FLAT),
        ),
    }
}

pub fn of_solid(brep: &Brep) -> Result<f64> {
    let (bounds, mesh) = (brep.bounds(), brep.mesh());
    let size = bounds.size().max_element();
    let step = size / FINEST_SOLID / 2.0;
    let mut columns = Vec::new();
    for i in cells_between(0.0, bounds.size().x, step) {
        columns.extend(cells_between(0.0, bounds.size().y, step).map(|j| [i, j]));
    }
    let inside = |column| inside_column(brep, column, step);
    let stretches: Vec<_> = columns.into_par_iter().flat_map_iter(inside).collect();
    let mut points = Vec::new();
    for &(foot, [enters, leaves]) in &stretches {
        let cells = cells_between(enters, leaves, step);
        points.extend(cells.map(|k| foot + DVec3::Z * middle(k, step)));
    }
    // Samples just under the surface catch what is thinner than a cell.
    let mut area = 0.0;
    for triangle in 0..mesh.triangles.len() {
        let corners @ [a, b, c] = mesh.corners(triangle);
        area += triangle::area(corners);
        points.push((a + b + c) / 3.0 - doubled_area(corners).normalize_or_zero() * step / 64.0);
    }
    let chord =
        |ends: &[u32]| mesh.points[ends[0] as usize].distance(mesh.points[ends[1] as usize]);
    let edges = brep.topology().edges.iter();
    let lengths = edges.map(|edge| edge.points.windows(2).map(chord).sum());
    match grid_of_detail(size, lengths.collect(), mesh.signed_volume() / area) {
        None if !stretches.is_empty() => {
            let shares = stretches.iter().map(|(_, ends)| ends.map(|end| end / size));
            Ok(sampled_slope(&shares.collect::<Vec<_>>(), 3))
        }
        cells => slope(
            &points,
            bounds,
            cells.unwrap_or(FINEST_SOLID).min(FINEST_SOLID),
        ),
    }
}

/// The foot of an upright column, with the heights between which each stretch of it is inside.
fn inside_column(brep: &Brep, [i, j]: [usize; 2], step: f64) -> Vec<(DVec3, [f64; 2])> {
    // A little off its middle, where it would often run along an edge.
    let (x, y) = (
        middle(i, step) + 0.013 * step,
        middle(j, step) + 0.007 * step,
    );
    let foot = brep.bounds().lo + DVec3::new(x, y, 0.0);
    let hits = brep.hits(foot, DVec3::Z);
    let inside = hits
        .windows(2)
        .filter(|pair| pair[0].entering && !pair[1].entering);
    inside
        .map(|pair| (foot, [pair[0].distance, pair[1].distance]))
        .collect()
}

/// Of the pixels that are more than half dark, or of their `outline`.
pub fn of_image(ink: &Ink, outline: bool) -> Result<f64> {
    let size = UVec2::from(ink.pixels());
    let is_dark = |at: IVec2| {
        at.min_element() >= 0
            && at.as_uvec2().cmplt(size).all()
            && ink.at(at.x as u32, at.y as u32) > 0.5
    };
    let pixels = (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y).as_ivec2()));
    let mut points = Vec::new();
    for pixel in pixels.filter(|&pixel| is_dark(pixel)) {
        let center = pixel.as_dvec2().extend(0.0) + 0.5;
        if !outline {
            points.push(center);
            continue;
        }
        let sides = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].into_iter();
        let bare = sides.filter(|&side| !is_dark(pixel + side));
        points.extend(bare.map(|side| center + side.as_dvec2().extend(0.0) / 2.0));
    }
    // An outline's samples are a pixel apart, and would miss the corners of cells that small.
    let (margin, pixels_a_cell) = if outline { (0.0, 3.0) } else { (0.5, 1.0) };
    let bounds = Bounds::of(points.iter().copied()).grown(margin);
    let finest = (bounds.size().max_element() / pixels_a_cell).round();
    slope(&points, bounds, finest.min(FINEST_FLAT))
}

/// The grids stop where too few points are left in a cell to tell whether its parts are met.
pub fn of_points(points: &[DVec3]) -> Result<f64> {
    let bounds = Bounds::of(points.iter().copied());
    let is_filled = |cells: &f64| 4 * count(points, bounds, *cells) <= points.len();
    let finest = (2..=18)
        .map(|half_octaves| (f64::from(half_octaves) / 2.0).exp2().round())
        .take_while(is_filled);
    slope(points, bounds, finest.last().unwrap_or(0.0))
}

fn middle(cell: usize, step: f64) -> f64 {
    (cell as f64 + 0.5) * step
}

/// The cells whose middles lie from `from` up to `to`.
fn cells_between(from: f64, to: f64, step: f64) -> std::ops::Range<usize> {
    (from / step - 0.5).ceil() as usize..(to / step - 0.5).ceil() as usize
}

fn along(from: DVec3, to: DVec3, step: f64) -> impl Iterator<Item = DVec3> {
    let count = (from.distance(to) / step).ceil();
    (0..count as usize).map(move |i| from.lerp(to, middle(i, 1.0 / count)))
}

/// The length of the short edges of a shape, though not of the very shortest.
fn detail(mut lengths: Vec<f64>) -> Option<f64> {
    lengths.sort_by(f64::total_cmp);
    lengths.get(lengths.len() / 4).copied()
}

/// Curves with no fine detail are measured as finely as can be, which gives their whole-number
/// dimension.
fn finest_grid(size: f64, lengths: Vec<f64>, most: f64) -> f64 {
    let cells = detail(lengths).map(|detail| (size / detail).round());
    cells
        .filter(|&cells| cells >= 16.0)
        .map_or(most, |cells| cells.min(most))
}

/// The cells across a region or a solid that are as small as its detail, if it is detailed
/// throughout: it has many edges, and its `thickness`, which is its content over its boundary, is
/// about their length. A few small fillets do not make a fractal, and nor does a rough skin.
fn grid_of_detail(size: f64, lengths: Vec<f64>, thickness: f64) -> Option<f64> {
    let edges = lengths.len() as f64;
    let detail = detail(lengths)?;
    let cells = (size / detail).round();
    (cells >= 8.0 && edges >= (6.0 * cells).max(80.0) && thickness <= 2.0 * detail).then_some(cells)
}

/// The slope from the stretches that some rows have inside a shape, as shares of its size. Each row
/// stands for as many as the grid has, so only the count along it has to be made.
fn sampled_slope(stretches: &[[f64; 2]], dimensions: i32) -> f64 {
    let sample = |cells: f64| {
        let met = |[from, to]: &[f64; 2]| (to * cells).ceil() - (from * cells).floor();
        let count = stretches.iter().map(met).sum::<f64>() * cells.powi(dimensions - 1);
        DVec2::new(cells, count).map(f64::ln)
    };
    fitted_slope(&SAMPLED_GRIDS.map(sample))
}

/// How many cells hold a point, on the grid with `cells` along the longest side.
fn count(points: &[DVec3], bounds: Bounds, cells: f64) -> usize {
    let scale = cells / bounds.size().max_element();
    let last = (bounds.size() * scale - NEGLIGIBLE).max(DVec3::ZERO);
    let last = last.to_array().map(|last| last as usize);
    let lo = bounds.lo.to_array();
    let total: usize = last.iter().map(|last| last + 1).product();
    let mut bits = vec![0u64; total.div_ceil(64)];
    for p in points {
        let along = |at: f64, axis: usize| (((at - lo[axis]) * scale) as usize).min(last[axis]);
        let cell = (along(p.z, 2) * (last[1] + 1) + along(p.y, 1)) * (last[0] + 1) + along(p.x, 0);
        bits[cell / 64] |= 1 << (cell % 64);
    }
    bits.iter().map(|word| word.count_ones() as usize).sum()
}

/// The least-squares slope of the count against the number of cells, both in logarithms.
fn slope(points: &[DVec3], bounds: Bounds, finest: f64) -> Result<f64> {
    if points.is_empty() || finest < 4.0 || bounds.size().max_element() <= 0.0 {
        return Err(Error::new("there is too little here to count boxes on")
            .hint("it takes a shape that is not empty, or some dozens of different points"));
    }
    let coarsest = finest.cbrt().max(2.0);
    let mut grids: Vec<f64> = (0..=16)
        .map(|i| (coarsest * (finest / coarsest).powf(f64::from(i) / 16.0)).round())
        .collect();
    grids.dedup();
    let sample = |&cells: &f64| DVec2::new(cells, count(points, bounds, cells) as f64).map(f64::ln);
    let samples: Vec<DVec2> = grids.par_iter().map(sample).collect();
    Ok(fitted_slope(&samples))
}

fn fitted_slope(samples: &[DVec2]) -> f64 {
    let mean = samples.iter().sum::<DVec2>() / samples.len() as f64;
    let moments: DVec2 = samples
        .iter()
        .map(|&sample| (sample - mean) * (sample.x - mean.x))
        .sum();
    moments.y / moments.x
}
