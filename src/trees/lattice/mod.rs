//! From cells of a cubic lattice to a closed mesh whose coplanar faces are merged.

mod outline;
mod stitch;

use glam::{DAffine3, DVec3, IVec3, UVec2, UVec3};
use rayon::prelude::*;

pub(super) use outline::{Tile, loops};

use crate::geom::{Error, Result, Surface};
use crate::solid::Mesh;

/// The most cells along one side of a lattice.
const MAX_CELLS_ACROSS: u32 = 1 << 16;

/// One side of a plane of the lattice.
#[derive(Clone, Copy, Debug)]
struct Sheet {
    axis: usize,
    level: u32,
    looks_up: bool,
}

impl Sheet {
    fn normal(self) -> IVec3 {
        IVec3::AXES[self.axis] * if self.looks_up { 1 } else { -1 }
    }

    fn number(self) -> usize {
        6 * self.level as usize + 2 * self.axis + usize::from(self.looks_up)
    }

    fn numbered(number: usize) -> Sheet {
        Sheet { axis: number / 2 % 3, level: (number / 6) as u32, looks_up: number % 2 == 1 }
    }
}

/// The squares between filled and empty cells, by sheet. A tile's coordinates are the next two axes after the sheet's.
pub(super) struct Walls(Vec<Vec<Tile>>);

impl Walls {
    pub fn new(cells_across: u32) -> Walls {
        Walls(vec![Vec::new(); 6 * (cells_across as usize + 1)])
    }

    pub fn add(&mut self, axis: usize, looks_up: bool, corner: UVec3, side: u32) {
        let lo = UVec2::new(corner[(axis + 1) % 3], corner[(axis + 2) % 3]);
        self.0[Sheet { axis, level: corner[axis], looks_up }.number()].push([lo, lo + side]);
    }

    /// `placement` takes coordinates that count cells into space, without turning them.
    pub fn mesh(&self, placement: DAffine3) -> Result<Mesh> {
        let stitched = stitch::stitch(self)?;
        let place = |half_cells: UVec3| placement.transform_point3(0.5 * half_cells.as_dvec3());
        let plane = |sheet: &Sheet| Surface::plane(place(UVec3::splat(2 * sheet.level)), sheet.normal().as_dvec3());
        Ok(Mesh {
            points: stitched.points.into_iter().map(place).collect(),
            triangles: stitched.triangles,
            face_of: stitched.sheet_of_triangle,
            faces: stitched.sheets.iter().map(|sheet| plane(sheet).into()).collect(),
        })
    }

    fn sheets(&self) -> Vec<(Sheet, &[Tile])> {
        let used = self.0.iter().enumerate().filter(|(_, tiles)| !tiles.is_empty());
        used.map(|(number, tiles)| (Sheet::numbered(number), tiles.as_slice())).collect()
    }
}

/// The mesh of those of `counts` cubic cells, from the origin on, that are filled. Every cell is asked once.
pub fn lattice_mesh(counts: UVec3, cell_size: f64, is_filled: impl Fn(UVec3) -> bool + Sync) -> Result<Mesh> {
    if counts.max_element() > MAX_CELLS_ACROSS || counts.as_dvec3().element_product() > 1e9 {
        return Err(Error::new(format!("{} by {} by {} cells are too many to mesh", counts.x, counts.y, counts.z)));
    }
    let cell = |n: u32| UVec3::new(n % counts.x, n / counts.x % counts.y, n / counts.x / counts.y);
    let filled: Vec<bool> = (0..counts.element_product()).into_par_iter().map(|n| is_filled(cell(n))).collect();
    let strides = UVec3::new(1, counts.x, counts.x * counts.y);
    let tiles_of = |number: usize| {
        let Sheet { axis, level, looks_up } = Sheet::numbered(number);
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let is_in = |layer: u32, x: u32, y: u32| {
            layer < counts[axis] && filled[(layer * strides[axis] + x * strides[u] + y * strides[v]) as usize]
        };
        let [behind, before] = if looks_up { [level.wrapping_sub(1), level] } else { [level, level.wrapping_sub(1)] };
        let mut tiles: Vec<Tile> = Vec::new();
        for y in 0..counts[v] {
            for x in (0..counts[u]).filter(|&x| is_in(behind, x, y) && !is_in(before, x, y)) {
                match tiles.last_mut() {
                    Some([_, hi]) if *hi == UVec2::new(x, y + 1) => hi.x += 1,
                    _ => tiles.push([UVec2::new(x, y), UVec2::new(x + 1, y + 1)]),
                }
            }
        }
        tiles
    };
    let sheets = 6 * (counts.max_element() as usize + 1);
    Walls((0..sheets).into_par_iter().map(tiles_of).collect()).mesh(DAffine3::from_scale(DVec3::splat(cell_size)))
}
