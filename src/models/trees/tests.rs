//! Trees against dense grids and closed forms.

use glam::{DAffine3, DVec2, DVec3, UVec2, UVec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Brep, Side};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::rotation;
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::{Solid, primitives};
use crate::kernel::tessellate::Lattice;

const DEPTH: u32 = 3;
const ACROSS: u32 = 1 << DEPTH;
const OPS: [SetOp; 3] = [SetOp::Union, SetOp::Difference, SetOp::Intersection];

fn cells(kind: TreeKind, across: u32) -> impl Iterator<Item = UVec3> {
    let layers = if kind == TreeKind::Octree { across } else { 1 };
    (0..across * across * layers)
        .map(move |n| UVec3::new(n % across, n / across % across, n / across / across))
}

/// Codes of every length, so that large and small cells overlap.
fn codes(kind: TreeKind) -> impl Strategy<Value = Vec<String>> {
    let path = prop::collection::vec(0..kind.arity() as u32, DEPTH as usize);
    let length = prop_oneof![1 => Just(1), 6 => Just(2), 40 => Just(3)];
    let spell = |(path, length): (Vec<u32>, usize)| {
        format!(
            "{:x<3}",
            path[..length]
                .iter()
                .map(u32::to_string)
                .collect::<String>()
        )
    };
    prop::collection::vec((path, length).prop_map(spell), 1..2 * kind.arity().pow(2))
}

fn two_sets() -> impl Strategy<Value = (TreeKind, Vec<String>, Vec<String>)> {
    prop_oneof![Just(TreeKind::Quadtree), Just(TreeKind::Octree)]
        .prop_flat_map(|kind| (Just(kind), codes(kind), codes(kind)))
}

/// Whether a cell is in one of the codes, worked out without a tree.
fn is_listed(kind: TreeKind, codes: &[String], cell: UVec3) -> bool {
    let digit = |bit: u32| {
        let half = cell >> bit & 1;
        if kind == TreeKind::Octree {
            4 * half.x + 2 * half.y + half.z
        } else {
            2 * half.x + half.y
        }
        .to_string()
    };
    let own: String = (0..DEPTH).rev().map(digit).collect();
    codes
        .iter()
        .any(|code| own.starts_with(code.trim_end_matches('x')))
}

fn tree(kind: TreeKind, codes: &[String]) -> CellTree {
    CellTree::from_codes(kind, codes, ACROSS.into()).unwrap()
}

fn holds(tree: &CellTree, cell: UVec3) -> bool {
    let frame = tree.frame();
    tree.classify(frame.origin + (cell.as_dvec3() + 0.5) * frame.kind.axes() * frame.cell_size())
        == Side::Inside
}

fn layout(depth: u32, half: f64, rule: Rule) -> Layout {
    Layout {
        depth,
        origin: Some(DVec3::splat(-half)),
        size: Some(2.0 * half),
        rule,
    }
}

/// Every directed edge once and its reverse once: no T-junction, and no edge shared by four
/// triangles.
fn is_manifold(brep: &Brep) -> bool {
    let mut sides: Vec<_> = (0..3 * brep.mesh().triangles.len())
        .map(|half| brep.mesh().half_edge(half))
        .collect();
    sides.sort_unstable();
    sides.windows(2).all(|pair| pair[0] != pair[1])
        && sides
            .iter()
            .all(|&(a, b)| sides.binary_search(&(b, a)).is_ok())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn set_operations_agree_with_a_dense_grid((kind, a, b) in two_sets()) {
        for op in OPS {
            let result = tree(kind, &a).combine(op, &tree(kind, &b)).unwrap();
            let mut count = 0.0;
            for cell in cells(kind, ACROSS) {
                let (in_a, in_b) = (is_listed(kind, &a, cell), is_listed(kind, &b, cell));
                let expected = match op {
                    SetOp::Union => in_a || in_b,
                    SetOp::Difference => in_a && !in_b,
                    SetOp::Intersection => in_a && in_b,
                };
                prop_assert_eq!(holds(&result, cell), expected);
                count += f64::from(expected);
            }
            prop_assert_eq!(result.filled(), count);
            let text = format!("({})", result.to_brackets(false));
            for leaf in ["0", "1"] {
                let uncondensed = format!("({})", leaf.repeat(kind.arity()));
                prop_assert!(!text.contains(&uncondensed));
            }
        }
    }

    #[test]
    fn every_storage_form_round_trips((kind, a, b) in two_sets()) {
        let tree = tree(kind, &a).combine(SetOp::Difference, &tree(kind, &b[..1])).unwrap();
        let (size, context) = (ACROSS.into(), BuildContext::default());
        let codes = tree.codes().unwrap();
        prop_assert!(codes.is_sorted());
        prop_assert_eq!(&CellTree::from_codes(kind, &codes, size).unwrap(), &tree);
        let text = tree.to_brackets(false);
        prop_assert_eq!(&CellTree::from_brackets(kind, &text, size, &context).unwrap(), &tree);
        let (rows, counts) = (tree.to_nodes().unwrap(), tree.storage().counts);
        prop_assert_eq!(&CellTree::from_nodes(kind, &rows, size, &context).unwrap(), &tree);
        prop_assert_eq!(rows.len(), counts.black + counts.white + counts.grey);
        prop_assert_eq!(codes.len(), counts.black);
    }

    #[test]
    fn the_solid_of_any_cells_is_closed_and_cuts_back_into_them(codes in codes(TreeKind::Octree)) {
        let tree = tree(TreeKind::Octree, &codes);
        let brep = tree.to_solid().evaluate(&BuildContext::new(0.01)).unwrap();
        prop_assert!(is_manifold(&brep));
        prop_assert!((brep.measures().volume - tree.filled()).abs() < 1e-9);
        prop_assert!((brep.measures().area - tree.surface_area()).abs() < 1e-9);
        for rule in [Rule::Touch, Rule::Inside, Rule::Center] {
            let (layout, context) = (Layout { rule, ..tree.layout() }, BuildContext::new(0.01));
            let again = CellTree::of_solid(&tree.to_solid(), layout, &context).unwrap();
            prop_assert_eq!(&again, &tree);
        }
        let lattice = Lattice::cubic(DVec3::ZERO, 1.0, UVec3::splat(ACROSS));
        let is_black = |cell| is_listed(TreeKind::Octree, &codes, cell);
        let dense = lattice.mesh_of(&BuildContext::default(), is_black).unwrap();
        let dense = Brep::new(dense, 0.01).unwrap();
        prop_assert_eq!((dense.counts(), dense.bodies()), (brep.counts(), brep.bodies()));
    }

    #[test]
    fn the_sketch_of_any_cells_cuts_back_into_them(codes in codes(TreeKind::Quadtree)) {
        let tree = tree(TreeKind::Quadtree, &codes);
        let sketch = tree.to_sketch().unwrap();
        prop_assert!((sketch.area() - tree.filled()).abs() < 1e-9);
        let again = CellTree::of_sketch(&sketch, tree.layout(), false, &BuildContext::default());
        prop_assert_eq!(&again.unwrap(), &tree);
    }

    #[test]
    fn moved_cells_are_black_where_their_centres_came_from(
        codes in codes(TreeKind::Octree),
        angle in 1.0..89.0,
    ) {
        let small = tree(TreeKind::Octree, &codes);
        let codes: Vec<String> = codes.iter().map(|code| format!("07{code}")).collect();
        let source = CellTree::from_codes(TreeKind::Octree, &codes, 32.0).unwrap();
        let middle = DAffine3::from_translation(DVec3::splat(12.0));
        let turn = rotation(DVec3::new(1.0, 2.0, 3.0).normalize(), angle);
        let motion = middle * turn * middle.inverse();
        let moved = source.moved(&motion, &BuildContext::default()).unwrap();
        for cell in cells(TreeKind::Octree, 32).step_by(7) {
            let back = motion.inverse().transform_point3(cell.as_dvec3() + 0.5) - 8.0;
            let is_tie = (back - back.round()).abs().min_element() < 1e-6;
            prop_assert!(is_tie || holds(&moved, cell) == (small.classify(back) == Side::Inside));
        }
    }

    #[test]
    fn strip_trees_answer_as_their_polygons_do(
        radii in prop::collection::vec(1.0..9.0f64, 5..40),
        probes in prop::collection::vec((-9.0..9.0, -9.0..9.0), 20),
        width in 0.0..4.0,
    ) {
        let turn = std::f64::consts::TAU / radii.len() as f64;
        let corner = |n: usize| DVec2::from_angle(turn * n as f64) * radii[n];
        let corners: Vec<DVec2> = (0..radii.len()).map(corner).collect();
        let sketch = Sketch::polygon(&corners).unwrap();
        let context = BuildContext::default();
        let ring = StripTree::new([&corners[..], &corners[..1]].concat(), width, &context).unwrap();
        for pair in probes.windows(2) {
            let [p, q] = [pair[0], pair[1]].map(DVec2::from);
            let side = ring.classify(p.extend(0.0)).unwrap();
            prop_assert_eq!(side == Side::Inside, sketch.contains(p));
            let parts = |a: DVec2, b: DVec2, c: DVec2, d: DVec2| {
                (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0
            };
            let is_crossed = |s: &[DVec2]| parts(s[0], s[1], p, q) && parts(p, q, s[0], s[1]);
            let line = StripTree::new(vec![p, q], 0.0, &context).unwrap();
            prop_assert_eq!(ring.crosses(&line), ring.points().windows(2).any(is_crossed));
        }
    }
}

#[test]
fn each_rule_cuts_a_ball_as_its_distances_say() {
    for rule in [Rule::Touch, Rule::Inside, Rule::Center] {
        let tree = CellTree::of_solid(
            &primitives::sphere(13.0),
            layout(5, 16.0, rule),
            &BuildContext::new(0.01),
        )
        .unwrap();
        for cell in cells(TreeKind::Octree, 32) {
            let center = (cell.as_dvec3() - 15.5).abs();
            let expected = match rule {
                Rule::Touch => (center - 0.5).length() < 13.0,
                Rule::Inside => (center + 0.5).length() <= 13.0,
                Rule::Center => center.length() < 13.0,
            };
            assert_eq!(holds(&tree, cell), expected, "{rule:?} at {cell}");
        }
    }
}

#[test]
fn rows_that_share_their_children_are_condensed_or_refused_at_once() {
    let table = |last: [usize; 4]| {
        let shared = (1..20).map(|next| NodeRow::Grey(vec![next; 4]));
        let leaves = [true, false].map(|filled| NodeRow::Leaf { filled });
        let rows: Vec<NodeRow> = shared
            .chain([NodeRow::Grey(last.into())])
            .chain(leaves)
            .collect();
        CellTree::from_nodes(TreeKind::Quadtree, &rows, 3.0, &BuildContext::default())
    };
    let full = table([20; 4]).unwrap();
    assert_eq!((full.filled(), full.frame().depth), (9.0, 20));
    assert!(
        table([20, 21, 21, 20])
            .unwrap_err()
            .message
            .contains("grey nodes")
    );
}

#[test]
fn storage_follows_the_surface() {
    let grey = |depth| {
        let tree = CellTree::of_solid(
            &primitives::sphere(13.0),
            layout(depth, 16.0, Rule::Touch),
            &BuildContext::new(0.01),
        )
        .unwrap();
        tree.storage().counts.grey as f64
    };
    assert!((grey(7) / grey(6) - 4.0).abs() < 0.2);
}

#[test]
fn a_csg_tree_on_octrees_has_the_cells_of_its_solid() {
    let rod = primitives::cone(2.0, 2.0, 30.0)
        .moved(&DAffine3::from_translation(DVec3::new(4.0, 4.0, -9.0)));
    let block = Solid::combined(
        SetOp::Intersection,
        vec![
            primitives::cuboid(DVec3::splat(8.0)),
            Solid::halfspace(DVec3::ONE, 9.0),
        ],
    );
    let part = Solid::combined(SetOp::Difference, vec![block, rod]);
    let tree = CellTree::from_csg(&part, 4, &BuildContext::new(0.01)).unwrap();
    for cell in cells(TreeKind::Octree, 16) {
        let p = (cell.as_dvec3() + 0.5) / 2.0;
        let expected = p.dot(DVec3::ONE.normalize()) < 9.0 && (p.truncate() - 4.0).length() > 2.0;
        assert_eq!(holds(&tree, cell), expected, "at {p}");
    }
}

#[test]
fn an_empty_intersection_does_not_widen_the_root() {
    let block = |z: f64| {
        primitives::cuboid(DVec3::ONE).moved(&DAffine3::from_translation(DVec3::new(20.0, 0.0, z)))
    };
    let nothing = Solid::combined(SetOp::Intersection, vec![block(5.0), block(9.0)]);
    let part = Solid::combined(
        SetOp::Union,
        vec![primitives::cuboid(DVec3::splat(2.0)), nothing],
    );
    let tree = CellTree::from_csg(&part, 3, &BuildContext::new(0.01)).unwrap();
    assert_eq!((tree.frame().size, tree.filled()), (2.0, 8.0));
}

#[test]
fn edge_leaves_keep_a_polygon_exact_but_for_its_corners() {
    let corners = [
        DVec2::new(-7.0, -6.3),
        DVec2::new(7.1, -2.0),
        DVec2::new(-1.2, 6.6),
    ];
    let triangle = Sketch::polygon(&corners).unwrap();
    let [plain, edged] = [false, true].map(|edges| {
        CellTree::of_sketch(
            &triangle,
            layout(10, 8.0, Rule::Touch),
            edges,
            &BuildContext::default(),
        )
        .unwrap()
    });
    let excess = edged.filled() - triangle.area();
    assert!(
        excess > 0.0 && excess < 12.0 * edged.frame().cell_size().powi(2),
        "{excess}"
    );
    assert!(20 * edged.storage().counts.grey < plain.storage().counts.grey);
    assert!((edged.to_sketch().unwrap().area() - edged.filled()).abs() < 1e-6);
}

#[test]
fn a_bitmap_keeps_its_pixels_when_cells_are_as_small() {
    let is_filled = |x: u32, y: u32| (x * x + y).is_multiple_of(3) || x > 4;
    let layout = Layout {
        depth: DEPTH,
        origin: None,
        size: None,
        rule: Rule::Touch,
    };
    let tree = CellTree::of_bitmap(
        UVec2::new(8, 5),
        is_filled,
        layout,
        &BuildContext::default(),
    )
    .unwrap();
    for cell in cells(TreeKind::Quadtree, ACROSS) {
        assert_eq!(holds(&tree, cell), cell.y < 5 && is_filled(cell.x, cell.y));
    }
}
