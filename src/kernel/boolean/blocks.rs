//! Set operations on solids whose faces are all square to the axes, by filling the grid of their planes.
//!
//! The result is the solid that the general path gives. This declines wherever it would be slower, or would lose a
//! tag or a colour.

use glam::UVec3;

use super::SetOp;
use crate::kernel::brep::{Brep, Face, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::Result;
use crate::kernel::tessellate::Lattice;

/// With fewer triangles the general path is quick anyway.
const MIN_TRIANGLES: usize = 500;
const MAX_CELLS: f64 = 30e6;
/// How many cells can be filled in the time that cutting one triangle takes.
const CELLS_PER_TRIANGLE: f64 = 300.0;

/// `None` if the general path must do it. Planes within `slack` of each other are one.
pub(super) fn combine(
    op: SetOp,
    meshes: &[Mesh],
    slack: f64,
    context: &BuildContext,
) -> Result<Option<Brep>> {
    let triangles: usize = meshes.iter().map(|mesh| mesh.triangles.len()).sum();
    let most_cells = MAX_CELLS.min(CELLS_PER_TRIANGLE * triangles as f64);
    let lattice = (triangles >= MIN_TRIANGLES)
        .then(|| lattice_of(meshes, slack))
        .flatten();
    let is_small = |lattice: &Lattice| {
        let counts = lattice.counts();
        counts.as_dvec3().element_product() <= most_cells
            && counts.max_element() <= Lattice::MAX_CELLS_ACROSS
    };
    lattice
        .filter(is_small)
        .map(|lattice| on_lattice(op, meshes, &lattice, context))
        .transpose()
}

/// The planes of all faces, if they are square to the axes and look alike.
fn lattice_of(meshes: &[Mesh], slack: f64) -> Option<Lattice> {
    let model = meshes[0].faces.first()?;
    let mut planes: [Vec<(f64, usize)>; 3] = Default::default();
    for (operand, mesh) in meshes.iter().enumerate() {
        let is_alike = |face: &&Face| {
            face.has_labels_of(model) && face.color == model.color && face.paint.is_none()
        };
        let mut axes = mesh
            .faces
            .iter()
            .map(|face| Some(face).filter(is_alike)?.surface.level_axis().map(Some))
            .collect::<Option<Vec<_>>>()?;
        for (corners, &face) in mesh.triangles.iter().zip(&mesh.face_of) {
            if let Some(axis) = axes[face as usize].take() {
                planes[axis].push((mesh.points[corners[0] as usize][axis], operand));
            }
        }
    }
    Some(Lattice::new(planes.map(|mut planes| {
        planes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // Of planes that coincide, the earliest operand's stays.
        let together = planes.chunk_by(|a, b| b.0 - a.0 <= slack);
        together
            .filter_map(|planes| planes.iter().min_by_key(|plane| plane.1))
            .map(|plane| plane.0)
            .collect()
    })))
}

fn on_lattice(
    op: SetOp,
    meshes: &[Mesh],
    lattice: &Lattice,
    context: &BuildContext,
) -> Result<Brep> {
    let points = lattice.counts() + 1;
    let strides = UVec3::new(1, points.x, points.x * points.y);
    // First the change of the winding number across each lattice point, then the number itself in the cell above it.
    let mut windings = vec![0i32; points.element_product() as usize];
    for (operand, mesh) in meshes.iter().enumerate() {
        let weight = if op == SetOp::Difference && operand > 0 {
            -1
        } else {
            1
        };
        let places: Vec<UVec3> = mesh
            .points
            .iter()
            .map(|&point| lattice.nearest(point))
            .collect();
        for corners in mesh
            .triangles
            .iter()
            .map(|corners| corners.map(|corner| places[corner as usize]))
        {
            // Only the sides along Y of walls square to X count: those within a wall cancel, and so may be left out.
            if corners.iter().all(|corner| corner.x == corners[0].x) {
                for [from, to] in [0, 1, 2].map(|side| [corners[side], corners[(side + 1) % 3]]) {
                    if from.z == to.z {
                        windings[from.dot(strides) as usize] -= weight;
                        windings[to.dot(strides) as usize] += weight;
                    }
                }
            }
        }
    }
    for axis in 0..3 {
        let stride = strides[axis] as usize;
        for block in windings.chunks_mut(stride * points[axis] as usize) {
            (stride..block.len()).for_each(|place| block[place] += block[place - stride]);
        }
    }
    let needed = if op == SetOp::Intersection {
        meshes.len() as i32
    } else {
        1
    };
    let mut mesh = lattice.mesh_of(context, |cell| {
        windings[cell.dot(strides) as usize] >= needed
    })?;
    let model = &meshes[0].faces[0];
    mesh.faces.iter_mut().for_each(|face| {
        face.inherit_labels(model);
        face.color = model.color;
    });
    Brep::new(mesh, context.tolerance())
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
            let (fast, slow) = (
                on_grid(op, &meshes),
                general(op, meshes.into(), &BuildContext::new(0.01)).unwrap(),
            );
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
