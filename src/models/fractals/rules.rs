//! Fractals made by replacing every piece with smaller copies, level by level.
//!
//! A curve grows from an initiator, each segment of which is replaced by a generator, as in
//! Mandelbrot, *The Fractal Geometry of Nature* (1982).

use glam::{DVec2, DVec3, UVec3};

use super::{MAX_SEGMENTS, check_level};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Error, Fingerprint, MAX_TRIANGLES, Result, show_point};
use crate::kernel::sketch::{FillRule, Sketch};
use crate::kernel::solid::Solid;
use crate::kernel::tessellate::Lattice;

/// The height of an equilateral triangle of side 1.
const ALTITUDE: f64 = 0.866_025_403_784_438_6;

/// What takes the place of a segment.
pub struct Generator {
    /// From [0, 0] to [1, 0], with +Y to the segment's left.
    points: Vec<DVec2>,
    /// Whether every second segment gets the mirror image.
    alternate: bool,
}

impl Generator {
    pub fn new(mut points: Vec<DVec2>, alternate: bool) -> Result<Self> {
        points.dedup();
        let hint = "a generator such as [[0, 0], [0.5, 0.3], [1, 0]] \
                    stands for one segment, whatever its length";
        match points[..] {
            [first, _, .., last] if first.length() < NUDGE && last.distance(DVec2::X) < NUDGE => {
                Ok(Self { points, alternate })
            }
            [first, _, .., last] => {
                let [first, last] = [first, last].map(|end| show_point(end.extend(0.0)));
                Err(Error::new(format!(
                    "the generator must run from [0, 0] to [1, 0], not from {first} to {last}"
                ))
                .hint(hint))
            }
            _ => Err(
                Error::new("the generator needs at least one corner between its ends").hint(hint),
            ),
        }
    }

    pub fn koch() -> Self {
        let points = [
            [0.0, 0.0],
            [1.0 / 3.0, 0.0],
            [0.5, ALTITUDE / 3.0],
            [2.0 / 3.0, 0.0],
            [1.0, 0.0],
        ];
        Self {
            points: points.map(DVec2::from).to_vec(),
            alternate: false,
        }
    }

    pub fn dragon() -> Self {
        Self {
            points: vec![DVec2::ZERO, DVec2::splat(0.5), DVec2::X],
            alternate: true,
        }
    }

    /// The corners of a polyline after `level` replacements.
    pub fn apply(
        &self,
        initiator: &[DVec2],
        level: usize,
        context: &BuildContext,
    ) -> Result<Vec<DVec2>> {
        self.check(initiator.len().saturating_sub(1), level)?;
        let inner = &self.points[1..self.points.len() - 1];
        let mut points = initiator.to_vec();
        for _ in 0..if points.len() < 2 { 0 } else { level } {
            context.check_cancelled()?;
            let mut next = vec![points[0]];
            for (number, ends) in points.windows(2).enumerate() {
                let is_mirrored = self.alternate && number % 2 == 1;
                let side = DVec2::new(1.0, if is_mirrored { -1.0 } else { 1.0 });
                let placed = |&corner: &DVec2| ends[0] + (ends[1] - ends[0]).rotate(corner * side);
                next.extend(inner.iter().map(placed));
                next.push(ends[1]);
            }
            points = next;
        }
        Ok(points)
    }

    /// The region that closed polygons bound after `level` replacements. Each has its inside on the
    /// left, and the generator's +Y is outward.
    pub fn apply_to_polygons(
        &self,
        polygons: &[Vec<DVec2>],
        level: usize,
        context: &BuildContext,
    ) -> Result<Sketch> {
        self.check(polygons.iter().map(Vec::len).sum(), level)?;
        let grown = polygons
            .iter()
            .map(|polygon| self.grow_outward(polygon, level, context));
        Sketch::from_polygons(&grown.collect::<Result<Vec<_>>>()?, FillRule::NonZero)
    }

    /// The clockwise outline that grows from a counter-clockwise polygon.
    fn grow_outward(
        &self,
        polygon: &[DVec2],
        level: usize,
        context: &BuildContext,
    ) -> Result<Vec<DVec2>> {
        let clockwise: Vec<DVec2> = polygon[..1]
            .iter()
            .chain(polygon.iter().rev())
            .copied()
            .collect();
        let mut points = self.apply(&clockwise, level, context)?;
        points.pop();
        Ok(points)
    }

    fn check(&self, segments: usize, level: usize) -> Result<()> {
        let pieces = (self.points.len() - 1) as f64;
        check_level(level, "segments", MAX_SEGMENTS, |level| {
            segments.max(1) as f64 * pieces.powf(level)
        })
    }
}

/// The polylines after `level` replacements by a generator that is in several pieces, which stand
/// for the segment from [0, 0] to [1, 0]. Pieces that come to meet end to start are joined.
pub fn with_gaps(
    mut lines: Vec<Vec<DVec2>>,
    generator: &[Vec<DVec2>],
    alternate: bool,
    level: usize,
    context: &BuildContext,
) -> Result<Vec<Vec<DVec2>>> {
    let count =
        |lines: &[Vec<DVec2>]| lines.iter().map(|line| line.len() - 1).sum::<usize>() as f64;
    check_level(level, "segments", MAX_SEGMENTS, |level| {
        // Even a generator of one segment takes time at every level.
        count(&lines) * count(generator).max(2.0).powf(level)
    })?;
    for _ in 0..level {
        context.check_cancelled()?;
        let mut next: Vec<Vec<DVec2>> = Vec::new();
        for (number, ends) in lines.iter().flat_map(|line| line.windows(2)).enumerate() {
            let side = DVec2::new(
                1.0,
                if alternate && number % 2 == 1 {
                    -1.0
                } else {
                    1.0
                },
            );
            let placed = |&corner: &DVec2| ends[0] + (ends[1] - ends[0]).rotate(corner * side);
            for piece in generator {
                let slack = NUDGE * ends[0].distance(ends[1]);
                match next.last_mut() {
                    Some(line) if line[line.len() - 1].distance(placed(&piece[0])) < slack => {
                        line.extend(piece[1..].iter().map(placed));
                    }
                    _ => next.push(piece.iter().map(placed).collect()),
                }
            }
        }
        lines = next;
    }
    Ok(lines)
}

/// What is left of 0..1 when middle thirds are taken out.
pub fn cantor(level: usize) -> Result<Vec<[f64; 2]>> {
    check_level(level, "intervals", MAX_SEGMENTS, f64::exp2)?;
    let whole = 3f64.powi(level as i32);
    let start = |number: u32| {
        (0..level).rev().fold(0.0, |start, bit| {
            3.0 * start + f64::from(2 * (number >> bit & 1))
        })
    };
    Ok((0..1 << level)
        .map(|number| [start(number) / whole, (start(number) + 1.0) / whole])
        .collect())
}

/// The point `[i, j]` of the grid of equilateral triangles that has a side along X.
fn on_triangular_grid([i, j]: [u32; 2], side: f64) -> DVec2 {
    DVec2::new(f64::from(i) + f64::from(j) / 2.0, f64::from(j) * ALTITUDE) * side
}

/// Where the middle of a snowflake's or a gasket's triangle lies.
pub fn triangle_center(side: f64) -> DVec2 {
    on_triangular_grid([1, 1], side / 3.0)
}

fn triangle([i, j]: [u32; 2], side: f64) -> Vec<DVec2> {
    [[i, j], [i + 1, j], [i, j + 1]]
        .map(|corner| on_triangular_grid(corner, side))
        .to_vec()
}

/// On the triangle whose base runs from the origin along X.
pub fn snowflake(level: usize, side: f64, context: &BuildContext) -> Result<Sketch> {
    let mut points = Generator::koch().grow_outward(&triangle([0, 0], side), level, context)?;
    points.reverse();
    Ok(Sketch::simple_polygon(&points))
}

/// In the triangle whose base runs from the origin along X.
pub fn sierpinski(level: usize, side: f64) -> Result<Sketch> {
    check_level(level, "segments", MAX_SEGMENTS, |level| {
        3f64.powf(level + 1.0)
    })?;
    let count = 1u32 << level;
    // The triangles that stay are the odd entries of Pascal's triangle.
    let kept = (0..count).flat_map(|j| {
        (0..count - j)
            .filter(move |i| i & j == 0)
            .map(move |i| [i, j])
    });
    let triangles: Vec<_> = kept
        .map(|cell| triangle(cell, side / f64::from(count)))
        .collect();
    Sketch::from_polygons(&triangles, FillRule::NonZero)
}

/// With a corner at the origin.
pub fn menger(level: usize, size: f64) -> Result<Solid> {
    let squares = |level: f64| 2.0 * 20f64.powf(level) + 4.0 * 8f64.powf(level);
    check_level(level, "triangles", MAX_TRIANGLES, |level| {
        2.0 * squares(level)
    })?;
    let count = 3u32.pow(level as u32);
    // For each coordinate, a bit for every level at which it lies in a middle third.
    let middles = |at: u32| {
        (0..level as u32)
            .map(|digit| u32::from(at / 3u32.pow(digit) % 3 == 1) << digit)
            .sum()
    };
    let middles: Vec<u32> = (0..count).map(middles).collect();
    let fingerprint = Fingerprint::new("menger")
        .value(level)
        .points([DVec3::splat(size)]);
    let is_kept = move |cell: UVec3| {
        let [x, y, z] = cell.to_array().map(|at| middles[at as usize]);
        x & y | y & z | z & x == 0
    };
    let name = format!("menger({level}, {size})");
    Ok(Solid::leaf(name, fingerprint, move |context| {
        let lattice = Lattice::cubic(DVec3::ZERO, size / f64::from(count), UVec3::splat(count));
        lattice.mesh_of(context, &is_kept)
    }))
}
