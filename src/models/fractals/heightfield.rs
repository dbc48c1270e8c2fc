//! A block with a flat base and sides, whose top is a grid of heights.

use glam::{DVec2, DVec3};

use crate::kernel::brep::{Mesh, Paint};
use crate::kernel::geom::{Result, Surface, check_triangles};

pub(super) struct Heightfield {
    /// Points along X and along Y, at least two each.
    pub counts: [usize; 2],
    pub size: DVec2,
    /// Row by row from the origin; all above zero.
    pub heights: Vec<f64>,
}

impl Heightfield {
    /// `paint` is for the top.
    pub fn mesh(&self, paint: Option<Paint>) -> Result<Mesh> {
        let [columns, rows] = self.counts.map(|count| count as u32);
        check_triangles(2.0 * self.heights.len() as f64)?;
        let share = |at: u32, count: u32| f64::from(at) / f64::from(count - 1);
        let place = |at: u32| {
            DVec2::new(share(at % columns, columns), share(at / columns, rows)) * self.size
        };
        let points = (0..)
            .zip(&self.heights)
            .map(|(at, &height)| place(at).extend(height))
            .collect();
        let mut mesh = Mesh {
            points,
            ..Mesh::default()
        };
        let is_level = self.heights.iter().all(|&height| height == self.heights[0]);
        let top = mesh.add_face(if is_level {
            Surface::plane(mesh.points[0], DVec3::Z)
        } else {
            Surface::faceted()
        });
        mesh.faces[top as usize].paint = paint;
        for first in (0..rows - 1).flat_map(|row| row * columns..(row + 1) * columns - 1) {
            let mut cell = [first, first + 1, first + columns + 1, first + columns];
            let [a, b, c, d] = cell.map(|corner| self.heights[corner as usize]);
            // The more level diagonal follows ridges and valleys.
            cell.rotate_left(usize::from((a - c).abs() > (b - d).abs()));
            mesh.add_convex(&cell, top);
        }
        let last = columns * rows - 1;
        let (front, right): (Vec<u32>, Vec<u32>) = (
            (0..columns).collect(),
            (0..rows).map(|row| (row + 1) * columns - 1).collect(),
        );
        let [back, left] = [&front, &right].map(|rim| rim.iter().map(|at| last - at).collect());
        add_walls(&mut mesh, [front, right, back, left]);
        Ok(mesh)
    }
}

/// Drops the four rims, which run counter-clockwise, to z = 0, and closes the base.
fn add_walls(mesh: &mut Mesh, rims: [Vec<u32>; 4]) {
    let base = mesh.add_face(Surface::plane(DVec3::ZERO, DVec3::NEG_Z));
    let middle = mesh.add_point(mesh.bounds().center().with_z(0.0));
    let mut foot = mesh.add_point(DVec3::ZERO);
    let first_foot = foot;
    for (rim, outward) in rims
        .iter()
        .zip([DVec3::NEG_Y, DVec3::X, DVec3::Y, DVec3::NEG_X])
    {
        let wall = mesh.add_face(Surface::plane(mesh.points[rim[0] as usize], outward));
        for ends in rim.windows(2) {
            let next = if ends[1] == 0 {
                first_foot
            } else {
                mesh.add_point(mesh.points[ends[1] as usize].with_z(0.0))
            };
            mesh.add_convex(&[foot, next, ends[1], ends[0]], wall);
            mesh.add_triangle([middle, next, foot], base);
            foot = next;
        }
    }
}
