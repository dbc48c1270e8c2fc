//! The boolean of two meshes: [`crossings`] finds where they meet, [`super::splice`] puts the
//! pieces together, and the mesh library takes out the slivers. What does not splice, the library
//! makes.

use super::library::LibraryMesh;
use super::operand::Operand;
use super::splice::Overlay;
use super::{SetOp, crossings};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::Result;

pub(super) fn combine(
    op: SetOp,
    operands: [Operand; 2],
    context: &BuildContext,
) -> Result<Operand> {
    match spliced(op, operands, context) {
        Ok(result) => context.check_cancelled().map(|()| result),
        Err(operands) => by_library(op, *operands, context),
    }
}

/// The result, or else the operands as they were.
fn spliced(
    op: SetOp,
    [first, second]: [Operand; 2],
    context: &BuildContext,
) -> std::result::Result<Operand, Box<[Operand; 2]>> {
    let size = first.size();
    let mut both = first.joined(second);
    let old_points = both.points.len();
    let Some(found) = crossings::find(&both, size, op, context) else {
        return Err(Box::new(both.parted(size)));
    };
    both.points
        .extend(found.passages.iter().map(|passage| passage.place));
    let Some(pieces) = Overlay::new(&both, size, op, found).splice() else {
        both.points.truncate(old_points);
        return Err(Box::new(both.parted(size)));
    };
    // The result has a cutter inside out.
    if op == SetOp::Difference {
        for normal in &mut both.normals[size.triangles as usize..] {
            *normal = -*normal;
        }
    }
    let result = LibraryMesh::of_pieces(&both, pieces.triangles.into_iter());
    drop(both);
    Ok(result.simplified(pieces.whole, old_points).into_operand())
}

fn by_library(op: SetOp, operands: [Operand; 2], context: &BuildContext) -> Result<Operand> {
    context.check_cancelled()?;
    let [first, second] = operands.map(LibraryMesh::new);
    Ok(first.combine(second, op, context)?.into_operand())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::brep::Mesh;
    use crate::kernel::geom::triangle::doubled_area;
    use crate::kernel::solid::tests::{grid_shape, shape};

    fn area(mesh: &Mesh) -> f64 {
        let doubled = |triangle| doubled_area(mesh.corners(triangle)).length();
        (0..mesh.triangles.len()).map(doubled).sum::<f64>() / 2.0
    }

    #[test]
    fn splicing_gives_the_solid_that_the_library_makes() {
        let (mut random, mut spliced_rounds) = (fastrand::Rng::with_seed(11), 0);
        let context = &BuildContext::new(0.05);
        for round in 0..120 {
            let make = if round % 2 == 0 { shape } else { grid_shape };
            let op = [SetOp::Union, SetOp::Difference, SetOp::Intersection][round % 3];
            let operands = [0, 1000].map(|first_face| {
                let mut mesh = make(&mut random).evaluate(context).unwrap().mesh().clone();
                mesh.face_of.iter_mut().for_each(|face| *face += first_face);
                Operand::new(mesh).unwrap()
            });
            let slow = by_library(op, operands.clone(), context)
                .unwrap()
                .into_mesh();
            let fast = match spliced(op, operands, context) {
                Ok(result) => {
                    spliced_rounds += 1;
                    result.into_mesh()
                }
                Err(operands) => by_library(op, *operands, context).unwrap().into_mesh(),
            };
            assert!(fast.twins().is_ok(), "round {round}");
            let excess = fast.signed_volume() - slow.signed_volume();
            assert!(excess.abs() < 1e-8, "round {round}");
            assert!((area(&fast) - area(&slow)).abs() < 5e-8, "round {round}");
        }
        assert!(spliced_rounds > 110, "{spliced_rounds}");
    }
}
