//! Samples a field on a grid that is fine enough to show the shape of its surface.
//!
//! Blocks that intervals prove uniform are not sampled. The outermost points count as outside, so
//! the surface closes.
//!
//! A grid is fine enough when the Euler characteristic of its surface is that of one twice as fine,
//! and no search has found a speck of material or a gap that it misses. Both sample the same box: a
//! solid that runs on, as a lattice does, has another topology wherever else it is cut off.

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use super::field::Field;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::SPECK;
use crate::kernel::geom::{Bounds, Error, Result};

/// Cells along the side of a cube, for the grids that are tried in turn.
const RESOLUTIONS: [u32; 4] = [24, 48, 96, 192];

/// Points along the side of a block that is sampled and no longer divided.
const BLOCK: u32 = 4;

/// How many cells lie between the box and the grid's border, on the low and the high side. They are
/// uneven so that the points miss a shape's planes of symmetry.
const MARGINS: [f64; 2] = [2.382, 2.618];

/// How many cells a thin tip may reach beyond the last point that it holds.
const TIP_CELLS: u32 = 6;

pub(super) struct Grid {
    pub origin: DVec3,
    pub cell: DVec3,
    pub points: UVec3,
    inside: Vec<bool>,
    /// Points on the other side of the surface than all of their block.
    strays: Vec<DVec3>,
}

impl Grid {
    /// The coarsest grid over `bounds` on which the surface has the topology that it has on a
    /// finer one.
    pub fn resolving(field: &Field, bounds: Bounds, context: &BuildContext) -> Result<Grid> {
        let mut finest = 0.0;
        for resolution in RESOLUTIONS {
            let grid = Grid::over(bounds, resolution).sampled(field, context)?;
            let finer = grid.finer().sampled(field, context)?;
            let change = finer.euler_characteristic() - grid.euler_characteristic();
            // A knife edge or a singular point changes the count a little at every resolution.
            let allowed = if resolution > RESOLUTIONS[1] { 16 } else { 0 };
            let mut strays = finer.strays.iter().chain(&grid.strays);
            if change.abs() <= allowed && !strays.any(|&stray| grid.misses(field, stray)) {
                return Ok(grid);
            }
            finest = grid.cell.max_element();
        }
        Err(Error::limit(format!(
            "the function has walls or gaps thinner than {finest:.3} mm, too fine for its bounds"
        ))
        .hint("thicken them, or make the solid from several with smaller bounds"))
    }

    fn over(Bounds { lo, hi }: Bounds, resolution: u32) -> Grid {
        let extent = hi - lo;
        let mean = extent
            .max(DVec3::splat(extent.max_element() / 16.0))
            .element_product()
            .cbrt();
        let cells = (extent / mean * f64::from(resolution))
            .ceil()
            .max(DVec3::splat(f64::from(resolution / 4)));
        let cell = extent / cells;
        let points = (cells + MARGINS[0] + MARGINS[1]).round().as_uvec3() + 1;
        Grid::blank(lo - MARGINS[0] * cell, cell, points)
    }

    /// A grid whose first and last sampled points are this one's. It has one cell more than twice
    /// as many between them, so that it shares no others.
    fn finer(&self) -> Grid {
        let cells = self.points - 3;
        let finer_cells = 2 * cells + 1;
        let cell = self.cell * cells.as_dvec3() / finer_cells.as_dvec3();
        Grid::blank(self.position(UVec3::ONE) - cell, cell, finer_cells + 3)
    }

    fn blank(origin: DVec3, cell: DVec3, points: UVec3) -> Grid {
        Grid {
            origin,
            cell,
            points,
            inside: Vec::new(),
            strays: Vec::new(),
        }
    }

    fn sampled(mut self, field: &Field, context: &BuildContext) -> Result<Grid> {
        let points = self.points;
        let mut inside = vec![false; points.element_product() as usize];
        let slabs = inside
            .par_chunks_mut((points.x * points.y * BLOCK) as usize)
            .enumerate();
        let strays = slabs.map(|(number, inside)| {
            let z = number as u32 * BLOCK;
            let mut slab = Slab {
                grid: &self,
                field,
                first: UVec3::Z * z,
                inside,
                strays: Vec::new(),
            };
            slab.fill(
                UVec3::new(1, 1, z.max(1)),
                (points - 1).with_z((z + BLOCK).min(points.z - 1)),
            );
            context.check_cancelled().map(|()| slab.strays)
        });
        self.strays = strays.collect::<Result<Vec<_>>>()?.concat();
        self.inside = inside;
        Ok(self)
    }

    pub fn number(&self, index: UVec3) -> usize {
        (index.x + self.points.x * (index.y + self.points.y * index.z)) as usize
    }

    pub fn position(&self, index: UVec3) -> DVec3 {
        self.origin + index.as_dvec3() * self.cell
    }

    pub fn is_inside(&self, index: UVec3) -> bool {
        self.inside[self.number(index)]
    }

    pub fn is_on_border(&self, index: UVec3) -> bool {
        index.min_element() == 0 || (self.points - index).min_element() == 1
    }

    /// Each cell that the surface crosses, by its lowest point, with a bit x + 2y + 4z for each
    /// corner inside.
    pub fn crossed_cells(&self) -> Vec<(UVec3, u8)> {
        let layer = |z: u32| {
            let mut cells = Vec::new();
            for y in 0..self.points.y - 1 {
                let rows = [0, 2, 4, 6]
                    .map(|corner| &self.inside[self.number(UVec3::new(0, y, z) + unit(corner))..]);
                let mut corners = 0;
                for x in 0..self.points.x - 1 {
                    let ahead = rows
                        .iter()
                        .rev()
                        .fold(0, |bits, row| bits << 2 | u8::from(row[x as usize + 1]));
                    corners = corners >> 1 & 0x55 | ahead << 1;
                    if corners != 0 && corners != 0xff {
                        cells.push((UVec3::new(x, y, z), corners));
                    }
                }
            }
            cells
        };
        (0..self.points.z - 1)
            .into_par_iter()
            .flat_map_iter(layer)
            .collect()
    }

    /// Vertices less edges plus faces of the surface that marching would give.
    fn euler_characteristic(&self) -> i64 {
        let doubled_share = |corners: usize| {
            let is_inside = |corner: u8| corners >> corner & 1 == 1;
            // A cell owns the edges from its lowest corner. Each one that is crossed has a vertex.
            let crossed = (1..8).filter(|&corner| is_inside(corner) != is_inside(0));
            let mut doubled = 2 * crossed.count() as i64;
            // A closed mesh has three edges to two triangles, so each triangle takes away a half.
            for tetrahedron in TETRAHEDRA {
                let inside = tetrahedron.into_iter().filter(|&c| is_inside(c)).count() as i64;
                doubled -= inside.min(4 - inside);
            }
            doubled
        };
        let shares: [i64; 256] = std::array::from_fn(doubled_share);
        let cells = self.crossed_cells().into_iter();
        cells
            .map(|(_, corners)| shares[usize::from(corners)])
            .sum::<i64>()
            / 2
    }

    /// Whether `point` is on a side of the surface that no grid point near it is on.
    fn misses(&self, field: &Field, point: DVec3) -> bool {
        let index = ((point - self.origin) / self.cell)
            .as_uvec3()
            .min(self.points - 1);
        let side = field.contains(point);
        let near = indices(
            index.saturating_sub(UVec3::splat(TIP_CELLS)),
            (index + TIP_CELLS + 1).min(self.points),
        );
        !near
            .into_iter()
            .any(|index| self.is_inside(index) == side && !self.is_on_border(index))
    }
}

/// The six tetrahedra of a cell, round its diagonal, each right-handed. They match across
/// neighbouring cells.
pub(super) const TETRAHEDRA: [[u8; 4]; 6] = [
    [0, 1, 3, 7],
    [0, 3, 2, 7],
    [0, 2, 6, 7],
    [0, 6, 4, 7],
    [0, 4, 5, 7],
    [0, 5, 1, 7],
];

/// The offset of a cell's corner.
pub(super) fn unit(corner: u8) -> UVec3 {
    UVec3::new(corner.into(), (corner >> 1).into(), (corner >> 2).into()) & 1
}

fn indices(lo: UVec3, hi: UVec3) -> impl Iterator<Item = UVec3> {
    (lo.z..hi.z).flat_map(move |z| {
        (lo.y..hi.y).flat_map(move |y| (lo.x..hi.x).map(move |x| UVec3::new(x, y, z)))
    })
}

/// A few layers of the grid, which one thread fills.
struct Slab<'a> {
    grid: &'a Grid,
    field: &'a Field,
    first: UVec3,
    inside: &'a mut [bool],
    strays: Vec<DVec3>,
}

impl Slab<'_> {
    fn fill(&mut self, lo: UVec3, hi: UVec3) {
        if lo.cmpge(hi).any() {
            return;
        }
        let bounds =
            Bounds::of([lo, hi].map(|index| self.grid.position(index) - 0.5 * self.grid.cell));
        let proven = self.field.contains_box(bounds);
        let axis = (hi - lo).max_position();
        if proven.is_none() && (hi - lo)[axis] > BLOCK {
            let (mut below, mut above) = (hi, lo);
            below[axis] = lo[axis].midpoint(hi[axis]);
            above[axis] = below[axis];
            self.fill(lo, below);
            return self.fill(above, hi);
        }
        if proven == Some(false) {
            return;
        }
        let mut sides = [false; 2];
        // Rows of points along x are evaluated a block's width at a time.
        for start in indices(lo, hi.with_x(lo.x + 1)) {
            let (first, width) = (self.grid.number(start - self.first), (hi.x - lo.x) as usize);
            let row = &mut self.inside[first..first + width];
            if proven.is_some() {
                row.fill(true);
                continue;
            }
            let point = |x: usize| self.grid.position(start + UVec3::X * x as u32);
            let values = self
                .field
                .values::<{ BLOCK as usize }>(std::array::from_fn(point));
            for (is_inside, value) in row.iter_mut().zip(values) {
                *is_inside = value <= 0.0;
                sides[usize::from(*is_inside)] = true;
            }
        }
        if proven.is_none() && sides[0] != sides[1] {
            let stray = [(lo + hi - 1) / 2, lo, hi - 1]
                .into_iter()
                .find_map(|start| self.stray(start, bounds));
            self.strays.extend(stray);
        }
    }

    /// Looks within `bounds` for a point just across the surface from the grid point `start`.
    fn stray(&self, start: UVec3, Bounds { lo, hi }: Bounds) -> Option<DVec3> {
        let start = self.grid.position(start);
        let (side, found) = (self.field.contains(start), self.field.settle(start));
        let across = found.point
            + found.normal * self.grid.cell.min_element() * if side { SPECK } else { -SPECK };
        (across == across.clamp(lo, hi) && self.field.contains(across) != side).then_some(across)
    }
}

/// A box within `bounds` that holds all of the solid there, or `None` if intervals prove that there
/// is none.
pub(super) fn tighten(field: &Field, mut bounds: Bounds) -> Option<Bounds> {
    const PARTS: u32 = 16;
    for _ in 0..6 {
        let (lo, size) = (bounds.lo, bounds.size());
        let corner = |index: UVec3| lo + size * index.as_dvec3() / f64::from(PARTS);
        let parts = indices(UVec3::ZERO, UVec3::splat(PARTS))
            .map(|index| Bounds::of([index, index + 1].map(corner)));
        bounds = parts
            .filter(|&part| field.contains_box(part) != Some(false))
            .reduce(Bounds::union)?;
        if bounds.size().cmpgt(0.7 * size).all() {
            break;
        }
    }
    Some(bounds)
}
