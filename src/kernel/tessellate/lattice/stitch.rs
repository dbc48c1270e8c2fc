//! Turns the walls of a set of cells into a closed mesh in which neighbouring walls of one plane
//! are merged.
//!
//! Only corners of faces become vertices, and no vertex lies in the middle of another face's edge.
//! Cells that share only an edge or a corner get vertices of their own there, so every edge has
//! exactly two triangles.

use glam::{IVec3, UVec2, UVec3};
use rayon::prelude::*;

use super::outline::{outline, successors};
use super::{Lattice, Layer, Walls};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result, check_triangles};
use crate::kernel::sketch::triangulate;

const UNSET: u32 = u32::MAX;

/// A closed mesh whose points count half cells.
pub struct Stitched {
    pub points: Vec<UVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub sheet_of_triangle: Vec<u32>,
    pub sheets: Vec<Layer>,
}

pub fn stitch(walls: &Walls, lattice: &Lattice, context: &BuildContext) -> Result<Stitched> {
    let outlines: Vec<(Layer, Vec<[UVec3; 2]>)> = walls
        .sheets()
        .into_par_iter()
        .map(|(sheet, tiles)| {
            (
                sheet,
                outline(tiles)
                    .into_iter()
                    .map(|run| sheet.lift(run))
                    .collect(),
            )
        })
        .collect();
    check_triangles(
        outlines
            .iter()
            .map(|(_, runs)| runs.len() as f64)
            .sum::<f64>()
            * 2.0
            / 3.0,
    )
    .map_err(|error| error.hint("use fewer cells, or a smaller depth"))?;
    let stops = Stops::new(outlines.iter().flat_map(|(_, runs)| runs));
    let fill = |(sheet, runs): (Layer, Vec<[UVec3; 2]>)| {
        context.check_cancelled()?;
        Filling::new(sheet, stops.divide(&runs), lattice)
    };
    Ok(join(
        &outlines
            .into_par_iter()
            .map(fill)
            .collect::<Result<Vec<_>>>()?,
    ))
}

/// A point on a line of the lattice, packed so that the points of one line sort together and in
/// order.
fn on_line(axis: usize, point: UVec3) -> u64 {
    let [along, a, b] = [0, 1, 2].map(|turn| u64::from(point[(axis + turn) % 3]));
    (axis as u64) << 60 | a << 40 | b << 20 | along
}

fn axis_of([from, to]: [UVec3; 2]) -> usize {
    from.cmpne(to).bitmask().trailing_zeros() as usize
}

/// The places where every run along a line must have a vertex.
struct Stops(Vec<u64>);

impl Stops {
    fn new<'a>(runs: impl Iterator<Item = &'a [UVec3; 2]>) -> Stops {
        let ends = |&[a, b]: &[UVec3; 2]| {
            let axis = axis_of([a, b]);
            [
                on_line(axis, a.min(b)) << 1 | 1,
                on_line(axis, a.max(b)) << 1,
            ]
        };
        let mut events: Vec<u64> = runs.flat_map(ends).collect();
        events.par_sort_unstable();
        let (mut stops, mut faces) = (Vec::<u64>::new(), 0);
        for together in events.chunk_by(|a, b| a >> 1 == b >> 1) {
            let here = together[0] >> 1;
            // Two edges that coincide may share both ends, so only a vertex between can tell them
            // apart.
            if faces == 4 {
                stops.push(stops[stops.len() - 1].midpoint(here));
            }
            stops.push(here);
            faces += together
                .iter()
                .map(|event| if event & 1 == 1 { 1 } else { -1 })
                .sum::<i32>();
        }
        Stops(stops)
    }

    fn divide(&self, runs: &[[UVec3; 2]]) -> Vec<[UVec3; 2]> {
        let mut sides = Vec::with_capacity(runs.len());
        for &[from, to] in runs {
            let axis = axis_of([from, to]);
            let [first, last] = [from.min(to), from.max(to)].map(|end| on_line(axis, end));
            let onward = &self.0[self.0.partition_point(|&stop| stop < first)..];
            for pair in onward.windows(2).take_while(|pair| pair[0] < last) {
                let mut side = [from; 2];
                [side[0][axis], side[1][axis]] =
                    [pair[0], pair[1]].map(|stop| stop as u32 & 0xf_ffff);
                sides.push(if from[axis] < to[axis] {
                    side
                } else {
                    [side[1], side[0]]
                });
            }
        }
        sides
    }
}

/// The triangles of one sheet. A corner of a face has the number of the side that leaves it.
struct Filling {
    sheet: Layer,
    /// The sides of the faces, counter-clockwise from outside.
    sides: Vec<[UVec3; 2]>,
    successors: Vec<usize>,
    /// By their corners.
    triangles: Vec<[u32; 3]>,
}

impl Filling {
    fn new(sheet: Layer, sides: Vec<[UVec3; 2]>, lattice: &Lattice) -> Result<Filling> {
        let flat: Vec<[UVec2; 2]> = sides
            .iter()
            .map(|side| side.map(|end| sheet.flatten(end.to_array()).into()))
            .collect();
        let successors = successors(&flat);
        let corners: Vec<[u32; 2]> = (0..)
            .zip(&successors)
            .map(|(side, &next)| [side, next as u32])
            .collect();
        let places: Vec<_> = sides
            .iter()
            .map(|side| sheet.flatten(lattice.place(side[0]).to_array()))
            .collect();
        let triangles = triangulate(&corners, |corner| places[corner as usize].into());
        let triangles = triangles
            .ok_or_else(|| Error::fault("a face of these cells could not be cut into triangles"))?;
        Ok(Filling {
            sheet,
            sides,
            successors,
            triangles,
        })
    }

    /// What a side has in common with the one that runs against it, and with no other.
    fn mating_key(&self, [from, to]: [UVec3; 2]) -> u64 {
        let axis = axis_of([from, to]);
        let normal = self.sheet.normal();
        // Where four faces meet, the two that belong together bound the same cell.
        let into_cell: IVec3 = normal.cross((to.as_ivec3() - from.as_ivec3()).signum()) - normal;
        let [a, b] = [1, 2].map(|turn| u64::from(into_cell[(axis + turn) % 3] > 0));
        on_line(axis, from.min(to)) << 2 | a << 1 | b
    }
}

/// Makes one vertex of each ring of corners that leads round from face to face.
fn join(fillings: &[Filling]) -> Stitched {
    let (mut keys, mut starts, mut successors) = (Vec::new(), Vec::new(), Vec::new());
    let (mut triangles, mut sheet_of_triangle) = (Vec::new(), Vec::new());
    for (number, filling) in (0..).zip(fillings) {
        let first = starts.len() as u32;
        keys.extend(
            filling
                .sides
                .iter()
                .map(|&side| filling.mating_key(side))
                .zip(first..),
        );
        starts.extend(filling.sides.iter().map(|side| side[0]));
        successors.extend(filling.successors.iter().map(|side| first as usize + side));
        triangles.extend(
            filling
                .triangles
                .iter()
                .map(|corners| corners.map(|corner| first + corner)),
        );
        sheet_of_triangle.resize(triangles.len(), number);
    }
    keys.par_sort_unstable();
    let mut mate = vec![0; keys.len()];
    for &[(_, a), (_, b)] in keys.as_chunks().0 {
        (mate[a as usize], mate[b as usize]) = (b, a);
    }
    let mut points = Vec::new();
    let mut vertex_of_corner = vec![UNSET; starts.len()];
    for mut corner in 0..starts.len() {
        let vertex = points.len() as u32;
        if vertex_of_corner[corner] == UNSET {
            points.push(starts[corner]);
        }
        while vertex_of_corner[corner] == UNSET {
            vertex_of_corner[corner] = vertex;
            corner = successors[mate[corner] as usize];
        }
    }
    triangles
        .iter_mut()
        .flatten()
        .for_each(|corner| *corner = vertex_of_corner[*corner as usize]);
    Stitched {
        points,
        triangles,
        sheet_of_triangle,
        sheets: fillings.iter().map(|filling| filling.sheet).collect(),
    }
}

impl Layer {
    /// A run of this sheet's outline in half cells, turned to go counter-clockwise from outside.
    fn lift(self, [from, to]: [UVec2; 2]) -> [UVec3; 2] {
        let lift = |flat: UVec2| {
            let turned = [self.level, flat.x, flat.y];
            2 * UVec3::from_array([0, 1, 2].map(|axis| turned[(axis + 3 - self.axis) % 3]))
        };
        if self.looks_up {
            [lift(from), lift(to)]
        } else {
            [lift(to), lift(from)]
        }
    }

    /// Coordinates in this sheet as it is seen from outside.
    fn flatten<T: Copy>(self, point: [T; 3]) -> [T; 2] {
        let [u, v] = [1, 2].map(|turn| point[(self.axis + turn) % 3]);
        if self.looks_up { [u, v] } else { [v, u] }
    }
}
