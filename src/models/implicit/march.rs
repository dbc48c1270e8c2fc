//! The first mesh of a field: marching tetrahedra, which is closed and does not cross itself.
//!
//! Each cell is six tetrahedra, and the surface cuts each in a triangle or a quadrilateral, with
//! none of the ambiguous cases of marching cubes (Doi and Koide, "An Efficient Method of
//! Triangulating Equi-Valued Surfaces by Using Tetrahedral Cells", 1991).

use glam::{DVec3, UVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::field::{Field, Sample};
use super::grid::{Grid, TETRAHEDRA, unit};
use super::skin::{Role, Skin, Vertex};
use crate::kernel::geom::Implicit;

/// How far, in cells, grid points are kept from the surface, so that no triangle is tiny.
const CLEARANCE: f64 = 0.2;

/// The reorderings of a tetrahedron's corners that keep it right-handed.
const TURNS: [[usize; 4]; 12] = [
    [0, 1, 2, 3],
    [0, 2, 3, 1],
    [0, 3, 1, 2],
    [1, 0, 3, 2],
    [1, 2, 0, 3],
    [1, 3, 2, 0],
    [2, 0, 1, 3],
    [2, 1, 3, 0],
    [2, 3, 0, 1],
    [3, 0, 2, 1],
    [3, 1, 0, 2],
    [3, 2, 1, 0],
];

pub(super) fn march(field: &Field, grid: &Grid) -> Skin {
    let mut crossings: Vec<[UVec3; 2]> = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut triangles = Vec::new();
    for (cell, corners) in grid.crossed_cells() {
        let mut cut = |inside: u8, outside: u8| {
            let ends = [inside, outside].map(|corner| cell + unit(corner));
            *numbers.entry(ends).or_insert_with(|| {
                crossings.push(ends);
                crossings.len() as u32 - 1
            })
        };
        let is_inside = |corner: u8| corners >> corner & 1 == 1;
        for tetrahedron in TETRAHEDRA {
            // Turned so that the corners inside come first.
            let turned = |turn: &[usize; 4]| turn.map(|corner| tetrahedron[corner]);
            let is_in_order = |corners: &[u8; 4]| corners.is_sorted_by_key(|&c| !is_inside(c));
            let Some([a, b, c, d]) = TURNS.iter().map(turned).find(is_in_order) else {
                continue;
            };
            match tetrahedron.into_iter().filter(|&c| is_inside(c)).count() {
                1 => triangles.push([cut(a, b), cut(a, c), cut(a, d)]),
                2 => triangles.extend([
                    [cut(a, c), cut(a, d), cut(b, d)],
                    [cut(a, c), cut(b, d), cut(b, c)],
                ]),
                3 => triangles.push([cut(a, d), cut(b, d), cut(c, d)]),
                _ => {}
            }
        }
    }
    Skin {
        vertices: crossings
            .par_iter()
            .map(|&ends| vertex_between(field, grid, ends))
            .collect(),
        triangles,
    }
}

fn vertex_between(field: &Field, grid: &Grid, [inside, outside]: [UVec3; 2]) -> Vertex {
    if grid.is_on_border(outside) {
        let point = grid.position(inside).midpoint(grid.position(outside));
        return Vertex::new(
            Sample {
                point,
                normal: DVec3::ZERO,
            },
            Role::Lid,
        );
    }
    let [inside, outside] = [inside, outside].map(|index| kept_clear(field, grid, index));
    Vertex::new(field.sample_between(inside, outside), Role::Smooth)
}

/// A grid point, moved away from the surface if it is near.
fn kept_clear(field: &Field, grid: &Grid, index: UVec3) -> DVec3 {
    let point = grid.position(index);
    let (value, gradient) = field.value_and_gradient(point);
    let per_cell = gradient * grid.cell;
    let shortfall = CLEARANCE - value.abs() / per_cell.length();
    let away = if grid.is_inside(index) { -1.0 } else { 1.0 };
    let moved = point + per_cell.normalize_or_zero() * grid.cell * (away * shortfall);
    if shortfall > 0.0 && away * field.value(moved) > value.abs() {
        moved
    } else {
        point
    }
}
