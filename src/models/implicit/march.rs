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
use crate::kernel::geom::{Implicit, Result};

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

pub(super) fn march(field: &Field, grid: &Grid) -> Result<Skin> {
    let cases: Vec<_> = (0..=u8::MAX).map(triangles_of_cell).collect();
    let mut crossings: Vec<[UVec3; 2]> = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut triangles = Vec::new();
    for (cell, corners) in grid.crossed_cells() {
        // The triangles of a cell share most of their edges.
        let mut known = [[None; 8]; 8];
        let mut cut = |[inside, outside]: [u8; 2]| {
            *known[usize::from(inside)][usize::from(outside)].get_or_insert_with(|| {
                let ends = [cell + unit(inside), cell + unit(outside)];
                let key = (grid.number(ends[0]), grid.number(ends[1]));
                *numbers.entry(key).or_insert_with(|| {
                    crossings.push(ends);
                    crossings.len() as u32 - 1
                })
            })
        };
        let case = cases[usize::from(corners)].iter();
        triangles.extend(case.map(|edges| edges.map(&mut cut)));
    }
    let vertex = |&ends: &[UVec3; 2]| vertex_between(field, grid, ends);
    Skin::new(crossings.par_iter().map(vertex).collect(), triangles)
}

/// For a cell with these corners inside, each triangle as three edges from inside to outside.
fn triangles_of_cell(corners: u8) -> Vec<[[u8; 2]; 3]> {
    let is_inside = |corner: u8| corners >> corner & 1 == 1;
    let mut triangles = Vec::new();
    for tetrahedron in TETRAHEDRA {
        // Turned so that the corners inside come first.
        let turned = |turn: &[usize; 4]| turn.map(|corner| tetrahedron[corner]);
        let is_in_order = |corners: &[u8; 4]| corners.is_sorted_by_key(|&c| !is_inside(c));
        let Some([a, b, c, d]) = TURNS.iter().map(turned).find(is_in_order) else {
            continue;
        };
        match tetrahedron.into_iter().filter(|&c| is_inside(c)).count() {
            1 => triangles.push([[a, b], [a, c], [a, d]]),
            2 => triangles.extend([[[a, c], [a, d], [b, d]], [[a, c], [b, d], [b, c]]]),
            3 => triangles.push([[a, d], [b, d], [c, d]]),
            _ => {}
        }
    }
    triangles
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
