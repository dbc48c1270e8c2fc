//! Booleans of solids whose faces are all square to the axes, by filling the grid of their planes.
//!
//! Each cell of that grid is wholly inside or outside each operand. The winding number of the cells
//! is a sum of steps, one at each corner of a face that is square to X. So those corners are
//! marked, and running sums along the three axes give the number in every cell, as in a summed-area
//! table (Crow, "Summed-area tables for texture mapping", 1984). In two dimensions:
//!
//! ```text
//!   -1   .  +1                 0   0   0
//!    .   .   .     sums ->     1   1   0
//!   +1   .  -1                 1   1   0
//! ```
//!
//! The result is the solid that the general way gives. This declines wherever it would be slower,
//! or would lose a tag or a colour.

use glam::UVec3;

use super::SetOp;
use crate::kernel::brep::{Brep, Face, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::Result;
use crate::kernel::tessellate::Lattice;

/// With fewer triangles the general way is quick anyway.
const MIN_TRIANGLES: usize = 500;
/// At four bytes a cell, this bounds the memory.
const MAX_CELLS: f64 = 30e6;
/// How many cells can be filled in the time that cutting one triangle takes.
const CELLS_PER_TRIANGLE: f64 = 300.0;

/// `None` if the general way must do it. Planes within `slack` of each other are one.
pub(super) fn combine(
    op: SetOp,
    meshes: &[Mesh],
    slack: f64,
    context: &BuildContext,
) -> Result<Option<Brep>> {
    let triangles: usize = meshes.iter().map(|mesh| mesh.triangles.len()).sum();
    if triangles < MIN_TRIANGLES {
        return Ok(None);
    }
    let Some(lattice) = lattice_of(meshes, slack) else {
        return Ok(None);
    };
    let counts = lattice.counts();
    let most_cells = MAX_CELLS.min(CELLS_PER_TRIANGLE * triangles as f64);
    if counts.as_dvec3().element_product() > most_cells
        || counts.max_element() > Lattice::MAX_CELLS_ACROSS
    {
        return Ok(None);
    }
    on_lattice(op, meshes, &lattice, context).map(Some)
}

/// The plane of a face, among those that are square to one axis.
struct Plane {
    coordinate: f64,
    operand: usize,
}

/// The planes of all faces, if they are square to the axes and look alike.
fn lattice_of(meshes: &[Mesh], slack: f64) -> Option<Lattice> {
    let model = meshes[0].faces.first()?;
    let mut planes: [Vec<Plane>; 3] = Default::default();
    for (operand, mesh) in meshes.iter().enumerate() {
        let mut axes = Vec::with_capacity(mesh.faces.len());
        for face in &mesh.faces {
            if !looks_like(face, model) {
                return None;
            }
            axes.push(Some(face.surface.level_axis()?));
        }
        for (corners, &face) in mesh.triangles.iter().zip(&mesh.face_of) {
            // Taking the axis leaves nothing for the face's later triangles.
            if let Some(axis) = axes[face as usize].take() {
                let coordinate = mesh.points[corners[0] as usize][axis];
                planes[axis].push(Plane {
                    coordinate,
                    operand,
                });
            }
        }
    }
    Some(Lattice::new(
        planes.map(|planes| distinct_coordinates(planes, slack)),
    ))
}

fn looks_like(face: &Face, model: &Face) -> bool {
    face.has_labels_of(model) && face.color == model.color && face.paint.is_none()
}

/// In order. Of planes that coincide, the earliest operand's stays.
fn distinct_coordinates(mut planes: Vec<Plane>, slack: f64) -> Vec<f64> {
    planes.sort_unstable_by(|a, b| a.coordinate.total_cmp(&b.coordinate));
    planes
        .chunk_by(|a, b| b.coordinate - a.coordinate <= slack)
        .filter_map(|together| together.iter().min_by_key(|plane| plane.operand))
        .map(|plane| plane.coordinate)
        .collect()
}

fn on_lattice(
    op: SetOp,
    meshes: &[Mesh],
    lattice: &Lattice,
    context: &BuildContext,
) -> Result<Brep> {
    let points = lattice.counts() + 1;
    let strides = UVec3::new(1, points.x, points.x * points.y);
    // First the step of the winding number at each lattice point, then the number itself in the
    // cell above it.
    let mut windings = vec![0i32; points.element_product() as usize];
    for (operand, mesh) in meshes.iter().enumerate() {
        let is_cutter = op == SetOp::Difference && operand > 0;
        let weight = if is_cutter { -1 } else { 1 };
        add_steps(&mut windings, mesh, weight, lattice, strides);
    }
    for axis in 0..3 {
        let stride = strides[axis] as usize;
        for block in windings.chunks_mut(stride * points[axis] as usize) {
            for place in stride..block.len() {
                block[place] += block[place - stride];
            }
        }
    }

    let needed = match op {
        SetOp::Intersection => meshes.len() as i32,
        SetOp::Union | SetOp::Difference => 1,
    };
    let mut mesh = lattice.mesh_of(context, |cell| {
        windings[cell.dot(strides) as usize] >= needed
    })?;
    let model = &meshes[0].faces[0];
    for face in &mut mesh.faces {
        face.inherit_labels(model);
        face.color = model.color;
    }
    Brep::new(mesh, context.tolerance())
}

/// Marks the ends of the edges along Y of the walls that are square to X. An edge within a wall is
/// run both ways and cancels, so the triangles can be taken one by one.
fn add_steps(steps: &mut [i32], mesh: &Mesh, weight: i32, lattice: &Lattice, strides: UVec3) {
    let places: Vec<UVec3> = mesh
        .points
        .iter()
        .map(|&point| lattice.nearest(point))
        .collect();
    for corners in &mesh.triangles {
        let [a, b, c] = corners.map(|corner| places[corner as usize]);
        if a.x != b.x || a.x != c.x {
            continue;
        }
        for (from, to) in [(a, b), (b, c), (c, a)] {
            if from.z == to.z {
                steps[from.dot(strides) as usize] -= weight;
                steps[to.dot(strides) as usize] += weight;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, DVec3};

    use super::*;
    use crate::kernel::boolean::general;
    use crate::kernel::geom::Bounds;
    use crate::kernel::solid::{Mark, Solid, primitives};

    const OPS: [SetOp; 3] = [SetOp::Union, SetOp::Difference, SetOp::Intersection];

    /// Three operands of three blocks each, whose sizes and places go through `snap`.
    fn operands(random: &mut fastrand::Rng, snap: fn(DVec3) -> DVec3) -> [[Bounds; 3]; 3] {
        let mut vector = |least: f64| {
            0.1 * snap(DVec3::from_array(
                [(); 3].map(|()| least + 5.0 * random.f64()),
            ))
        };
        [[(); 3]; 3].map(|blocks| {
            blocks.map(|()| {
                let (size, lo) = (vector(2.0), vector(0.0));
                Bounds { lo, hi: lo + size }
            })
        })
    }

    fn mesh(solid: &Solid) -> Mesh {
        solid
            .evaluate(&BuildContext::new(0.01))
            .unwrap()
            .mesh()
            .clone()
    }

    fn union_of(blocks: [Bounds; 3]) -> Mesh {
        let solid = |block: Bounds| {
            primitives::cuboid(block.size()).moved(&DAffine3::from_translation(block.lo))
        };
        mesh(&Solid::combined(SetOp::Union, blocks.map(solid).into()))
    }

    fn on_grid(op: SetOp, meshes: &[Mesh]) -> Brep {
        on_lattice(
            op,
            meshes,
            &lattice_of(meshes, 1e-7).unwrap(),
            &BuildContext::new(0.01),
        )
        .unwrap()
    }

    #[test]
    fn the_grid_gives_the_solid_of_the_general_path() {
        let mut random = fastrand::Rng::with_seed(5);
        for op in OPS.repeat(10) {
            let meshes = operands(&mut random, |vector| vector).map(union_of);
            let fast = on_grid(op, &meshes);
            let slow = general::combine(op, meshes.into(), &BuildContext::new(0.01)).unwrap();
            assert!((fast.measures().volume - slow.measures().volume).abs() < 1e-9);
            assert!((fast.measures().area - slow.measures().area).abs() < 1e-9);
            assert_eq!(
                (fast.counts(), fast.bodies()),
                (slow.counts(), slow.bodies())
            );
        }
    }

    #[test]
    fn flush_and_touching_blocks_give_the_cells_that_they_cover() {
        let mut random = fastrand::Rng::with_seed(5);
        for (round, op) in OPS.repeat(12).into_iter().enumerate() {
            let operands = operands(&mut random, DVec3::round);
            let is_filled = |cell: DVec3| {
                let holds = |block: &Bounds| block.distance_squared(0.1 * (cell + 0.5)) == 0.0;
                let [a, b, c] = operands.map(|blocks| blocks.iter().any(holds));
                [a || b || c, a && !b && !c, a && b && c][op as usize]
            };
            let cells = (0..14 * 14 * 14)
                .map(|n| UVec3::new(n % 14, n / 14 % 14, n / 196).as_dvec3() - 1.0);
            let walls = |cell: DVec3| {
                DVec3::AXES
                    .iter()
                    .filter(|&&step| is_filled(cell) != is_filled(cell + step))
                    .count()
            };
            let brep = on_grid(op, &operands.map(union_of));
            let volume = 1e-3 * cells.clone().filter(|&cell| is_filled(cell)).count() as f64;
            assert!(
                (brep.measures().volume - volume).abs() < 1e-9,
                "round {round}"
            );
            assert!(
                (brep.measures().area - 1e-2 * cells.map(walls).sum::<usize>() as f64).abs() < 1e-9,
                "round {round}"
            );
        }
    }

    #[test]
    fn slanted_round_or_tagged_operands_are_declined() {
        let block = primitives::cuboid(DVec3::ONE);
        assert!(lattice_of(&[mesh(&block), mesh(&block)], 1e-7).is_some());
        for other in [
            primitives::wedge(DVec3::ONE),
            primitives::sphere(1.0),
            block.marked(Mark::Tag("lid".into())),
        ] {
            assert!(lattice_of(&[mesh(&block), mesh(&other)], 1e-7).is_none());
        }
    }
}
