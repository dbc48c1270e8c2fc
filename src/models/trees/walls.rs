//! Finds where black meets white in an octree, by walking neighbouring subtrees together.

use glam::UVec3;

use super::tree::{Cell, Colour, Node, Tree, TreeKind};
use crate::kernel::tessellate::Walls;

/// Reports each square between a black and a white cell: its axis, whether the black one is the
/// lower, and the cell above it. The outside of the root counts as white.
fn for_each_wall(tree: &Tree, report: &mut impl FnMut(usize, bool, Cell)) {
    for axis in 0..3 {
        between(axis, Node::White, tree.root(), Cell::ROOT, report);
        between(
            axis,
            tree.root(),
            Node::White,
            Cell {
                index: UVec3::AXES[axis],
                level: 0,
            },
            report,
        );
    }
    within(tree.root(), Cell::ROOT, report);
}

/// The digits of the lower and the upper octant of each pair along `axis`.
fn pairs(axis: usize) -> impl Iterator<Item = (usize, usize)> {
    let bit = 4 >> axis;
    (0..8)
        .filter(move |digit| digit & bit == 0)
        .map(move |digit| (digit, digit | bit))
}

fn within(node: Node, cell: Cell, report: &mut impl FnMut(usize, bool, Cell)) {
    let Node::Grey(_) = node else { return };
    let children = node.children();
    for (digit, &child) in children.iter().enumerate() {
        within(child, cell.child(TreeKind::Octree, digit), report);
    }
    for axis in 0..3 {
        for (lower, upper) in pairs(axis) {
            between(
                axis,
                children[lower],
                children[upper],
                cell.child(TreeKind::Octree, upper),
                report,
            );
        }
    }
}

fn between(
    axis: usize,
    below: Node,
    above: Node,
    cell_above: Cell,
    report: &mut impl FnMut(usize, bool, Cell),
) {
    match (below.colour(), above.colour()) {
        (Colour::Black, Colour::Black) | (Colour::White, Colour::White) => {}
        (Colour::Black, Colour::White) => report(axis, true, cell_above),
        (Colour::White, Colour::Black) => report(axis, false, cell_above),
        _ => {
            let (below, above) = (below.children(), above.children());
            for (lower, upper) in pairs(axis) {
                between(
                    axis,
                    below[upper],
                    above[lower],
                    cell_above.child(TreeKind::Octree, lower),
                    report,
                );
            }
        }
    }
}

/// The walls of an octree, counted in cells of level `depth`.
pub(super) fn walls(tree: &Tree, depth: u32) -> Walls {
    let mut walls = Walls::new(1 << depth);
    for_each_wall(tree, &mut |axis, looks_up, cell| {
        walls.add(axis, looks_up, cell.corner(depth), cell.side(depth))
    });
    walls
}

/// The area of an octree's walls, in faces of cells of level `depth`.
pub(super) fn wall_area(tree: &Tree, depth: u32) -> u64 {
    let mut area = 0;
    for_each_wall(tree, &mut |_, _, cell| {
        area += u64::from(cell.side(depth)).pow(2)
    });
    area
}
