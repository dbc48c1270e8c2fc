//! Euler operators in any order, and tables in any order.

use glam::{DAffine3, DVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::Counts;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::Result;
use crate::kernel::solid::{Solid, primitives};

/// Some corner of some face.
fn corner(boundary: &Boundary, face: usize, pick: usize) -> Corner {
    let loops = &boundary.faces()[face];
    let cycle = &loops[pick % loops.len()];
    let position = pick / loops.len();
    Corner {
        vertex: cycle[(position + 1) % cycle.len()],
        after: Some(cycle[position % cycle.len()]),
    }
}

/// Tries one of the ten operators, or a make followed by its kill, which must then change nothing.
fn apply(boundary: &mut Boundary, [operator, a, b, c]: [usize; 4], undo: bool) -> Result<()> {
    let (vertices, faces) = (boundary.points().len(), boundary.faces().len());
    if faces == 0 || operator == 0 {
        boundary.make_vertex_face_shell(DVec3::ZERO);
        return if undo {
            boundary.kill_vertex_face_shell(vertices)
        } else {
            Ok(())
        };
    }
    let face = a % faces;
    let (from, to) = (corner(boundary, face, b), corner(boundary, face, c));
    let before = from.after.unwrap();
    match (operator, undo) {
        (1..=4, _) => boundary.make_edge_vertex(face, from, DVec3::ZERO)?,
        (5..=8, _) => boundary.make_edge_face(face, from, to)?,
        (9..=10, _) => boundary.make_edge_kill_ring(face, from, to)?,
        (_, true) => return Ok(()),
        (11, _) => boundary.kill_vertex_face_shell(from.vertex)?,
        (12, _) => boundary.kill_edge_vertex(from.vertex)?,
        (13, _) => boundary.kill_edge_face(before, from.vertex)?,
        (14, _) => boundary.kill_edge_make_ring(before, from.vertex)?,
        (15, _) => boundary.kill_face_make_ring_hole(face, b % faces)?,
        _ => boundary.make_face_kill_ring_hole(face, from)?,
    }
    match (operator, undo) {
        (1..=4, true) => boundary.kill_edge_vertex(vertices).unwrap(),
        (5..=8, true) => boundary.kill_edge_face(from.vertex, to.vertex).unwrap(),
        (9..=10, true) => boundary
            .kill_edge_make_ring(from.vertex, to.vertex)
            .unwrap(),
        _ => {}
    }
    Ok(())
}

/// The sides of each face, whatever order they are stored in.
fn sides(boundary: &Boundary) -> Vec<[usize; 3]> {
    let mut sides: Vec<_> = boundary
        .sides()
        .map(|side| [side.from, side.to, side.start.face])
        .collect();
    sides.sort_unstable();
    sides
}

/// A block with a square hole through it and a cavity, and in the cavity a loose cube.
fn nested_block() -> Solid {
    let block = |size: [f64; 3], at: [f64; 3]| {
        primitives::cuboid(size.into()).moved(&DAffine3::from_translation(at.into()))
    };
    let cut = vec![
        block([10.0; 3], [0.0; 3]),
        block([2.0, 2.0, 12.0], [1.0, 1.0, -1.0]),
        block([4.0; 3], [5.0; 3]),
    ];
    Solid::combined(
        SetOp::Union,
        vec![
            Solid::combined(SetOp::Difference, cut),
            block([1.0; 3], [6.0; 3]),
        ],
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_sequence_of_operators_keeps_the_formula(
        steps in prop::collection::vec([0..17usize, 0..99, 0..99, 0..99], 150),
    ) {
        let mut boundary = Boundary::default();
        for step in steps {
            let mut undone = boundary.clone();
            let _ = apply(&mut undone, step, true);
            prop_assert_eq!(sides(&undone), sides(&boundary));
            prop_assert_eq!(undone.counts(), boundary.counts());
            let before = boundary.clone();
            if apply(&mut boundary, step, false).is_err() {
                prop_assert_eq!(&boundary, &before);
            }
            let Counts { vertices, edges, faces, rings, shells, genus } = boundary.counts();
            prop_assert_eq!(vertices + faces + 2 * genus, 2 * shells + rings + edges);
            prop_assert_eq!(shells, boundary.faces_by_shell().len());
            let sides: Vec<_> = sides(&boundary).iter().map(|side| (side[0], side[1])).collect();
            prop_assert!(sides.windows(2).all(|pair| pair[0] != pair[1]));
            prop_assert!(sides.iter().all(|&(from, to)| sides.binary_search(&(to, from)).is_ok()));
        }
    }

    #[test]
    fn tables_give_the_same_solid_in_any_order(seed: u64) {
        let brep = nested_block().evaluate(&BuildContext::new(0.01)).unwrap();
        let mut tables = Boundary::of_solid(&brep).unwrap().tables();
        let mut random = fastrand::Rng::with_seed(seed);
        random.shuffle(&mut tables.faces);
        tables.faces.iter_mut().for_each(|edges| random.shuffle(edges));
        tables.edges.iter_mut().for_each(|ends| random.shuffle(ends));
        let boundary = tables.to_boundary().unwrap();
        let expected = Counts { vertices: 32, edges: 48, faces: 22, rings: 2, shells: 3, genus: 1 };
        prop_assert_eq!(boundary.counts(), expected);
        let brep = boundary.to_solid().unwrap().evaluate(&BuildContext::new(0.01)).unwrap();
        prop_assert!((brep.measures().volume - (1000.0 - 40.0 - 64.0 + 1.0)).abs() < 1e-9);
    }
}

#[test]
fn a_cavity_belongs_to_the_body_round_it() {
    let brep = nested_block().evaluate(&BuildContext::new(0.01)).unwrap();
    let faces_of = |shells: &Vec<hierarchy::BodyShell>| {
        shells
            .iter()
            .map(|shell| shell.faces.len())
            .collect::<Vec<_>>()
    };
    let mut faces: Vec<_> = bodies(&brep).iter().map(faces_of).collect();
    faces.sort();
    assert_eq!(faces, [vec![6], vec![10, 6]]);
}

#[test]
fn the_platonic_solids_have_their_counts_and_volumes() {
    let root5 = 5f64.sqrt();
    for (platonic, expected, volume) in [
        (Platonic::Tetrahedron, [4, 6, 4], 2f64.sqrt() / 12.0),
        (Platonic::Octahedron, [6, 12, 8], 2f64.sqrt() / 3.0),
        (
            Platonic::Dodecahedron,
            [20, 30, 12],
            (15.0 + 7.0 * root5) / 4.0,
        ),
        (
            Platonic::Icosahedron,
            [12, 30, 20],
            5.0 * (3.0 + root5) / 12.0,
        ),
    ] {
        let brep = platonic
            .solid(3.0)
            .evaluate(&BuildContext::new(0.01))
            .unwrap();
        let counts = brep.counts();
        assert_eq!(
            [counts.vertices, counts.edges, counts.faces],
            expected,
            "{platonic:?}"
        );
        assert!(
            (brep.measures().volume - 27.0 * volume).abs() < 1e-9
                && brep.measures().centroid.length() < 1e-9
        );
    }
}
