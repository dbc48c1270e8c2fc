//! From cells of a lattice along the axes to a closed mesh whose coplanar faces are merged.

mod outline;
mod stitch;

use glam::{DVec3, IVec3, UVec2, UVec3};
pub use outline::{Tile, loops_round};
use rayon::prelude::*;

use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result, Surface};

/// One side of a plane of the lattice.
#[derive(Clone, Copy, Debug)]
struct Layer {
    axis: usize,
    level: u32,
    looks_up: bool,
}

impl Layer {
    fn normal(self) -> IVec3 {
        IVec3::AXES[self.axis] * if self.looks_up { 1 } else { -1 }
    }

    fn number(self) -> usize {
        6 * self.level as usize + 2 * self.axis + usize::from(self.looks_up)
    }

    fn numbered(number: usize) -> Layer {
        Layer {
            axis: number / 2 % 3,
            level: (number / 6) as u32,
            looks_up: number % 2 == 1,
        }
    }
}

/// The squares between filled and empty cells, by sheet. A tile's coordinates are the next two axes
/// after the sheet's.
pub struct Walls(Vec<Vec<Tile>>);

impl Walls {
    pub fn new(cells_across: u32) -> Walls {
        Walls(vec![Vec::new(); 6 * (cells_across as usize + 1)])
    }

    pub fn add(&mut self, axis: usize, looks_up: bool, corner: UVec3, side: u32) {
        let lo = UVec2::new(corner[(axis + 1) % 3], corner[(axis + 2) % 3]);
        self.0[Layer {
            axis,
            level: corner[axis],
            looks_up,
        }
        .number()]
        .push([lo, lo + side]);
    }

    fn sheets(&self) -> Vec<(Layer, &[Tile])> {
        let used = self
            .0
            .iter()
            .enumerate()
            .filter(|(_, tiles)| !tiles.is_empty());
        used.map(|(number, tiles)| (Layer::numbered(number), tiles.as_slice()))
            .collect()
    }
}

/// Cells between planes square to the axes, which need not be evenly spaced.
pub struct Lattice {
    /// For each axis, the rising coordinates of at least one plane.
    levels: [Vec<f64>; 3],
}

impl Lattice {
    /// The most cells along one side.
    pub const MAX_CELLS_ACROSS: u32 = 1 << 16;

    pub fn new(levels: [Vec<f64>; 3]) -> Lattice {
        Lattice { levels }
    }

    /// `counts` cubes from `origin` on.
    pub fn cubic(origin: DVec3, cell_size: f64, counts: UVec3) -> Lattice {
        Lattice::new([0, 1, 2].map(|axis| {
            (0..=counts[axis])
                .map(|n| origin[axis] + cell_size * f64::from(n))
                .collect()
        }))
    }

    /// The number of cells along each axis.
    pub fn counts(&self) -> UVec3 {
        UVec3::from_array(self.levels.each_ref().map(|levels| levels.len() as u32 - 1))
    }

    /// The numbers of the planes nearest to a point.
    pub fn nearest(&self, point: DVec3) -> UVec3 {
        UVec3::from_array([0, 1, 2].map(|axis| {
            let levels = &self.levels[axis];
            let above = levels
                .partition_point(|&level| level < point[axis])
                .min(levels.len() - 1);
            (above
                - usize::from(above > 0 && point[axis] < levels[above - 1].midpoint(levels[above])))
                as u32
        }))
    }

    /// The mesh of the cells that are filled. Every cell is asked once.
    pub fn mesh_of(
        &self,
        context: &BuildContext,
        is_filled: impl Fn(UVec3) -> bool + Sync,
    ) -> Result<Mesh> {
        let counts = self.counts();
        if counts.max_element() > Self::MAX_CELLS_ACROSS
            || counts.as_dvec3().element_product() > 1e9
        {
            return Err(Error::limit(format!(
                "{} by {} by {} cells are too many to mesh",
                counts.x, counts.y, counts.z
            )));
        }
        let cell = |n: u32| {
            UVec3::new(
                n % counts.x,
                n / counts.x % counts.y,
                n / counts.x / counts.y,
            )
        };
        let filled: Vec<bool> = (0..counts.element_product())
            .into_par_iter()
            .map(|n| is_filled(cell(n)))
            .collect();
        let sheets = (0..6 * (counts.max_element() as usize + 1))
            .into_par_iter()
            .map(Layer::numbered);
        self.mesh(
            &Walls(
                sheets
                    .map(|sheet| tiles_of(sheet, counts, &filled))
                    .collect(),
            ),
            context,
        )
    }

    /// The mesh of walls that enclose some of the cells.
    pub fn mesh(&self, walls: &Walls, context: &BuildContext) -> Result<Mesh> {
        let stitched = stitch::stitch(walls, self, context)?;
        let plane = |sheet: &Layer| {
            Surface::plane(
                self.place(2 * sheet.level * UVec3::AXES[sheet.axis]),
                sheet.normal().as_dvec3(),
            )
            .into()
        };
        Ok(Mesh {
            points: stitched
                .points
                .into_iter()
                .map(|point| self.place(point))
                .collect(),
            triangles: stitched.triangles,
            face_of: stitched.sheet_of_triangle,
            faces: stitched.sheets.iter().map(plane).collect(),
        })
    }

    /// A point whose coordinates count half cells.
    fn place(&self, half_cells: UVec3) -> DVec3 {
        DVec3::from_array([0, 1, 2].map(|axis| {
            let (levels, halves) = (&self.levels[axis], half_cells[axis] as usize);
            levels[halves / 2].midpoint(levels[halves.div_ceil(2)])
        }))
    }
}

/// The walls in one sheet, as runs along its rows. `filled` has the cells with X counting fastest.
fn tiles_of(
    Layer {
        axis,
        level,
        looks_up,
    }: Layer,
    counts: UVec3,
    filled: &[bool],
) -> Vec<Tile> {
    let strides = UVec3::new(1, counts.x, counts.x * counts.y);
    let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
    let is_in = |layer: u32, x: u32, y: u32| {
        layer < counts[axis]
            && filled[(layer * strides[axis] + x * strides[u] + y * strides[v]) as usize]
    };
    let [behind, before] = if looks_up {
        [level.wrapping_sub(1), level]
    } else {
        [level, level.wrapping_sub(1)]
    };
    let mut tiles: Vec<Tile> = Vec::new();
    if behind >= counts[axis] {
        return tiles;
    }
    for y in 0..counts[v] {
        for x in (0..counts[u]).filter(|&x| is_in(behind, x, y) && !is_in(before, x, y)) {
            match tiles.last_mut() {
                Some([_, hi]) if *hi == UVec2::new(x, y + 1) => hi.x += 1,
                _ => tiles.push([UVec2::new(x, y), UVec2::new(x + 1, y + 1)]),
            }
        }
    }
    tiles
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::brep::Brep;

    #[test]
    fn a_sponge_has_its_volume_and_genus() {
        let is_kept = |cell: UVec3| {
            [1, 3]
                .iter()
                .all(|&unit| (cell / unit % 3).cmpeq(UVec3::ONE).bitmask().count_ones() < 2)
        };
        let brep = Brep::new(
            Lattice::cubic(DVec3::ZERO, 2.0, UVec3::splat(9))
                .mesh_of(&BuildContext::default(), is_kept)
                .unwrap(),
            0.01,
        )
        .unwrap();
        assert!((brep.measures().volume - 400.0 * 8.0).abs() < 1e-9);
        assert_eq!((brep.counts().genus, brep.bodies()), (81, 1));
    }

    #[test]
    fn a_full_lattice_is_twelve_triangles() {
        let mesh = Lattice::cubic(DVec3::ZERO, 1.0, UVec3::new(5, 6, 7))
            .mesh_of(&BuildContext::default(), |_| true)
            .unwrap();
        assert_eq!((mesh.triangles.len(), mesh.signed_volume()), (12, 210.0));
    }
}
