//! Meshes of functions against the distances that those functions give.

use glam::DVec3;

use super::*;
use crate::kernel::context::BuildContext;

const TOLERANCE: f64 = 0.02;

fn length(formula: &mut Formula, terms: &[Term]) -> Term {
    let mut sum = formula.constant(0.0);
    for &term in terms {
        let square = formula.unary(Unary::Square, term);
        sum = formula.binary(Binary::Add, sum, square);
    }
    formula.unary(Unary::Sqrt, sum)
}

fn minus(formula: &mut Formula, term: Term, amount: f64) -> Term {
    let amount = formula.constant(amount);
    formula.subtract(term, amount)
}

/// Meshes a true distance function whole, and checks each triangle at many points. Gives the number
/// of faces.
fn faces_within_tolerance(distance: impl Fn(&mut Formula, [Term; 3]) -> Term) -> usize {
    let mut formula = Formula::default();
    let axes = formula.axes();
    let value = distance(&mut formula, axes);
    let field = Field::new(&formula, value);
    let mesh = mesh(
        &field,
        Bounds::of([DVec3::ZERO]).grown(9.0),
        &BuildContext::new(TOLERANCE),
    )
    .unwrap();
    for triangle in 0..mesh.triangles.len() {
        let [a, b, c] = mesh.corners(triangle);
        for (i, j) in (0..=6).flat_map(|i| (0..=6 - i).map(move |j| (f64::from(i), f64::from(j)))) {
            let point = (a * i + b * j + c * (6.0 - i - j)) / 6.0;
            assert!(
                field.value(point).abs() <= TOLERANCE,
                "{point} is {} off",
                field.value(point)
            );
        }
    }
    crate::kernel::brep::Brep::new(mesh, TOLERANCE)
        .unwrap()
        .faces()
        .len()
}

#[test]
fn a_torus_is_one_face() {
    let faces = faces_within_tolerance(|formula, [x, y, z]| {
        let from_axis = length(formula, &[x, y]);
        let from_rim = minus(formula, from_axis, 5.0);
        let from_core = length(formula, &[from_rim, z]);
        minus(formula, from_core, 1.5)
    });
    assert_eq!(faces, 1);
}

#[test]
fn the_rims_of_a_can_are_found() {
    let faces = faces_within_tolerance(|formula, [x, y, z]| {
        let (from_axis, height) = (length(formula, &[x, y]), formula.unary(Unary::Abs, z));
        let (side, caps) = (minus(formula, from_axis, 5.0), minus(formula, height, 3.0));
        formula.binary(Binary::Max, side, caps)
    });
    assert_eq!(faces, 3);
}

#[test]
fn the_edges_and_corners_of_a_block_are_found() {
    let faces = faces_within_tolerance(|formula, axes| {
        let slabs = [0, 1, 2].map(|axis| {
            let from_middle = formula.unary(Unary::Abs, axes[axis]);
            minus(formula, from_middle, 2.0 + axis as f64)
        });
        slabs
            .into_iter()
            .reduce(|a, b| formula.binary(Binary::Max, a, b))
            .unwrap()
    });
    assert_eq!(faces, 6);
}
