//! Finds the nearest triangle at several samples in each pixel, and answers whether a point is in
//! sight.
//!
//! This is the z-buffer of Catmull's thesis (1974), filled by scanlines. The picture is cut into
//! bands of rows, and each band draws its own triangles in the order of their numbers, so threads
//! share nothing and ties fall the same way on every run.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::Body;
use super::camera::Camera;

/// The mark of a sample that no triangle covers.
pub const NOTHING: u32 = u32::MAX;

/// Rows of samples that one thread fills at a time.
const BAND: usize = 32;

/// How far behind a surface a point may lie and still count as on it, in pixels.
const SLACK: f64 = 0.75;
/// A point this many pixels behind all the samples round it is hidden, however steep their
/// triangles.
const FAR_BEHIND: f64 = 40.0;

pub struct DepthBuffer<'a> {
    pub bodies: &'a [Body],
    /// Samples along each side of a pixel.
    pub samples: usize,
    /// Each body's points on the screen.
    screen: Vec<Vec<DVec3>>,
    /// The number of each body's first triangle, when all are counted through.
    firsts: Vec<u32>,
    columns: usize,
    rows: usize,
    depths: Vec<f32>,
    nearest: Vec<u32>,
}

/// A triangle on the screen.
pub struct Facet {
    pub body: usize,
    pub triangle: usize,
    corners: [DVec3; 3],
}

impl Facet {
    /// Twice the area on the screen, positive when the front is seen.
    pub fn frontage(&self) -> f64 {
        let [a, b, c] = self.corners.map(DVec3::truncate);
        (c - a).perp_dot(b - a)
    }

    /// The shares of the corners in a point of the triangle's plane.
    pub fn weights(&self, at: DVec2) -> DVec3 {
        let [a, b, c] = self.corners.map(|corner| corner.truncate() - at);
        DVec3::new(c.perp_dot(b), a.perp_dot(c), b.perp_dot(a)) / self.frontage()
    }

    fn depth(&self, at: DVec2) -> f64 {
        self.weights(at)
            .dot(DVec3::from(self.corners.map(|corner| corner.z)))
    }
}

impl<'a> DepthBuffer<'a> {
    pub fn new(bodies: &'a [Body], camera: &Camera) -> Self {
        let samples = match camera.size.pixels() {
            _ if bodies.is_empty() => 0,
            ..=600_000 => 3,
            600_001..=12_000_000 => 2,
            _ => 1,
        };
        let project = |body: &Body| {
            body.points
                .par_iter()
                .map(|&point| camera.project(point))
                .collect()
        };
        let count = |next: &mut u32, body: &Body| {
            Some(std::mem::replace(next, *next + body.triangles.len() as u32))
        };
        let mut buffer = Self {
            bodies,
            samples,
            screen: bodies.iter().map(project).collect(),
            firsts: bodies.iter().scan(0, count).collect(),
            columns: camera.size.width as usize * samples,
            rows: camera.size.height as usize * samples,
            depths: Vec::new(),
            nearest: Vec::new(),
        };
        if !bodies.is_empty() {
            (buffer.depths, buffer.nearest) = buffer.rasterize();
        }
        buffer
    }

    fn rasterize(&self) -> (Vec<f32>, Vec<u32>) {
        let mut depths = vec![f32::NEG_INFINITY; self.columns * self.rows];
        let mut nearest = vec![NOTHING; depths.len()];
        let band_size = BAND * self.columns;
        let bands = (
            depths.par_chunks_mut(band_size),
            nearest.par_chunks_mut(band_size),
            self.sort_into_bands(),
        );
        let bands = bands.into_par_iter().enumerate();
        bands.for_each(|(band, (depths, nearest, numbers))| {
            self.fill_band(band * BAND, &numbers, depths, nearest);
        });
        (depths, nearest)
    }

    fn fill_band(
        &self,
        first_row: usize,
        numbers: &[u32],
        depths: &mut [f32],
        nearest: &mut [u32],
    ) {
        for &number in numbers {
            self.scan(&self.facet(number), first_row, |index, depth| {
                if depth > depths[index] {
                    (depths[index], nearest[index]) = (depth, number);
                }
            });
        }
    }

    /// For each band of rows, the triangles that may show in it.
    fn sort_into_bands(&self) -> Vec<Vec<u32>> {
        let mut bands = vec![Vec::new(); self.rows.div_ceil(BAND)];
        for (index, body) in self.bodies.iter().enumerate() {
            for triangle in 0..body.triangles.len() {
                let facet = self.facet_of(index, triangle);
                let frontage = facet.frontage();
                let [a, b, c] = facet.corners.map(|corner| corner.y);
                let top = self.sample_from(a.min(b).min(c));
                let bottom = self.sample_from(a.max(b).max(c)).min(self.rows);
                let may_show = frontage > 0.0 || (frontage < 0.0 && !body.is_closed);
                if top < bottom && may_show {
                    for band in &mut bands[top / BAND..bottom.div_ceil(BAND)] {
                        band.push(self.firsts[index] + triangle as u32);
                    }
                }
            }
        }
        bands
    }

    /// The first row or column of samples at or after a screen coordinate.
    fn sample_from(&self, coordinate: f64) -> usize {
        (coordinate * self.samples as f64 + 0.5) as usize
    }

    /// The screen position of a sample.
    pub fn position(&self, column: usize, row: usize) -> DVec2 {
        DVec2::new(column as f64 + 0.5, row as f64 + 0.5) / self.samples as f64
    }

    /// Calls `plot` with the index within the band and the depth of each sample that a triangle
    /// covers. Neighbours work out a shared edge from the same numbers, so no sample falls between
    /// them.
    fn scan(&self, facet: &Facet, first_row: usize, mut plot: impl FnMut(usize, f32)) {
        let mut corners = facet.corners;
        corners.sort_unstable_by(|a, b| a.y.total_cmp(&b.y));
        let [top, middle, bottom] = corners;
        let rows = self.sample_from(top.y).max(first_row)
            ..self.sample_from(bottom.y).min(first_row + BAND);
        let middle_row = self.sample_from(middle.y);
        for row in rows.start..rows.end.min(self.rows) {
            let y = self.position(0, row).y;
            let crossing =
                |from: DVec3, to: DVec3| from + (to - from) * ((y - from.y) / (to.y - from.y));
            let long = crossing(top, bottom);
            let short = if row < middle_row {
                crossing(top, middle)
            } else {
                crossing(middle, bottom)
            };
            let (left, right) = if long.x < short.x {
                (long, short)
            } else {
                (short, long)
            };
            let columns = self.sample_from(left.x)..self.sample_from(right.x).min(self.columns);
            let slope = (right.z - left.z) / (right.x - left.x);
            let mut depth = left.z + slope * (self.position(columns.start, row).x - left.x);
            let step = slope / self.samples as f64;
            for column in columns {
                plot((row - first_row) * self.columns + column, depth as f32);
                depth += step;
            }
        }
    }

    /// The number of the nearest triangle at a sample, or [`NOTHING`].
    pub fn nearest(&self, column: usize, row: usize) -> u32 {
        self.nearest[row * self.columns + column]
    }

    pub fn depth(&self, column: usize, row: usize) -> f32 {
        self.depths[row * self.columns + column]
    }

    pub fn facet(&self, number: u32) -> Facet {
        let body = self.firsts.partition_point(|&first| first <= number) - 1;
        self.facet_of(body, (number - self.firsts[body]) as usize)
    }

    pub fn facet_of(&self, body: usize, triangle: usize) -> Facet {
        let corners =
            self.bodies[body].triangles[triangle].map(|corner| self.screen[body][corner as usize]);
        Facet {
            body,
            triangle,
            corners,
        }
    }

    /// A point of a body on the screen.
    pub fn point(&self, body: usize, point: u32) -> DVec3 {
        self.screen[body][point as usize]
    }

    /// The number of pixels that bodies cover.
    pub fn covered_pixels(&self) -> usize {
        self.nearest
            .iter()
            .filter(|&&number| number != NOTHING)
            .count()
            / self.samples.pow(2).max(1)
    }

    /// Whether no body lies in front of a screen point.
    ///
    /// The triangles at the four samples round the point are extended to the point itself. So an
    /// edge is never hidden by the faces it bounds, however steeply they are seen.
    pub fn is_in_sight(&self, point: DVec3) -> bool {
        let (right, below) = (self.sample_from(point.x), self.sample_from(point.y));
        if !(1..self.columns).contains(&right) || !(1..self.rows).contains(&below) {
            return true;
        }
        let around = [
            (right - 1, below - 1),
            (right, below - 1),
            (right - 1, below),
            (right, below),
        ];
        let depths = around.map(|(column, row)| f64::from(self.depth(column, row)));
        let reach = point.z + SLACK;
        if depths.iter().any(|&depth| depth <= reach) {
            return true;
        }
        let is_far_behind = depths.iter().all(|&depth| depth > reach + FAR_BEHIND);
        let passes_behind = |&(column, row): &(usize, usize)| {
            let facet = self.facet(self.nearest(column, row));
            facet.depth(point.truncate()) <= reach
        };
        !is_far_behind && around.iter().any(passes_behind)
    }
}
