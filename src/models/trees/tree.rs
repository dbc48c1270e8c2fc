//! The condensed tree behind octrees and quadtrees, with no place in space.
//!
//! Only grey nodes are stored: one eight-byte record each, in depth-first order. A record holds no
//! address, so a subtree is a slice that can be copied as it is. No record has only black or only
//! white children.

use glam::{DVec3, UVec3};

/// Whether a cell divides into four or into eight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TreeKind {
    Quadtree,
    Octree,
}

impl TreeKind {
    pub fn name(self) -> &'static str {
        match self {
            TreeKind::Quadtree => "quadtree",
            TreeKind::Octree => "octree",
        }
    }

    pub fn dimensions(self) -> usize {
        match self {
            TreeKind::Quadtree => 2,
            TreeKind::Octree => 3,
        }
    }

    /// How many children a grey node has.
    pub fn arity(self) -> usize {
        1 << self.dimensions()
    }

    pub fn max_depth(self) -> u32 {
        match self {
            TreeKind::Quadtree => 20,
            TreeKind::Octree => 12,
        }
    }

    /// 1 along each axis that cells divide on, and 0 along the other.
    pub fn axes(self) -> DVec3 {
        self.offset(self.arity() - 1).as_dvec3()
    }

    /// The halves that a digit stands for: 4x + 2y + z, or 2x + y.
    pub(super) fn offset(self, digit: usize) -> UVec3 {
        let bits = (digit << (3 - self.dimensions())) as u32;
        UVec3::new(bits >> 2, bits >> 1 & 1, bits & 1)
    }

    pub(super) fn digit(self, offset: UVec3) -> usize {
        (4 * offset.x + 2 * offset.y + offset.z) as usize >> (3 - self.dimensions())
    }
}

/// A cell by its level and its position among the cells of that level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    pub index: UVec3,
    pub level: u32,
}

impl Cell {
    pub const ROOT: Cell = Cell {
        index: UVec3::ZERO,
        level: 0,
    };

    pub fn child(self, kind: TreeKind, digit: usize) -> Cell {
        Cell {
            index: self.index * 2 + kind.offset(digit),
            level: self.level + 1,
        }
    }

    /// The digit that leads from this cell's ancestor at `level` toward it.
    pub fn digit_below(self, kind: TreeKind, level: u32) -> usize {
        kind.digit(self.index >> (self.level - level - 1) & 1)
    }

    /// The side, counted in cells of level `depth`, as are `corner` and `center`.
    pub fn side(self, depth: u32) -> u32 {
        1 << (depth - self.level)
    }

    pub fn corner(self, depth: u32) -> UVec3 {
        self.index * self.side(depth)
    }

    pub fn center(self, kind: TreeKind, depth: u32) -> DVec3 {
        (self.index.as_dvec3() + 0.5 * kind.axes()) * f64::from(self.side(depth))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Colour {
    White,
    Black,
    Grey,
}

impl Colour {
    pub fn of(filled: bool) -> Colour {
        if filled { Colour::Black } else { Colour::White }
    }
}

/// The children of one grey node, a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Family {
    black: u8,
    grey: u8,
    /// The number of records in the subtree, this one included.
    span: u32,
}

/// A view of a subtree.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node<'a> {
    White,
    Black,
    Grey(&'a [Family]),
}

impl<'a> Node<'a> {
    pub fn colour(self) -> Colour {
        match self {
            Node::White => Colour::White,
            Node::Black => Colour::Black,
            Node::Grey(_) => Colour::Grey,
        }
    }

    /// The children by digit; a quadtree uses the first four. Each child of a leaf is like the
    /// leaf.
    pub fn children(self) -> [Node<'a>; 8] {
        let Node::Grey(records) = self else {
            return [self; 8];
        };
        let family = records[0];
        let mut rest = &records[1..];
        std::array::from_fn(|digit| {
            if family.grey >> digit & 1 == 1 {
                let subtree;
                (subtree, rest) = rest.split_at(rest[0].span as usize);
                Node::Grey(subtree)
            } else if family.black >> digit & 1 == 1 {
                Node::Black
            } else {
                Node::White
            }
        })
    }

    /// Whether `target`, a cell with no grey in it, is black. This node lies at `level` and holds
    /// the cell.
    pub fn is_black_at(mut self, kind: TreeKind, mut level: u32, target: Cell) -> bool {
        while let Node::Grey(_) = self {
            self = self.children()[target.digit_below(kind, level)];
            level += 1;
        }
        self.colour() == Colour::Black
    }
}

/// Appends a node whose children `child` appends in turn, and condenses it if they are all alike.
pub(super) fn append_family<E>(
    kind: TreeKind,
    records: &mut Vec<Family>,
    mut child: impl FnMut(usize, &mut Vec<Family>) -> Result<Colour, E>,
) -> Result<Colour, E> {
    let start = records.len();
    let mut family = Family::default();
    records.push(family);
    for digit in 0..kind.arity() {
        match child(digit, records)? {
            Colour::White => {}
            Colour::Black => family.black |= 1 << digit,
            Colour::Grey => family.grey |= 1 << digit,
        }
    }
    let black = family.black.count_ones() as usize;
    if family.grey == 0 && (black == 0 || black == kind.arity()) {
        records.pop();
        return Ok(Colour::of(black > 0));
    }
    family.span = (records.len() - start) as u32;
    records[start] = family;
    Ok(Colour::Grey)
}

/// How many nodes of each colour a tree has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NodeCounts {
    pub black: usize,
    pub white: usize,
    pub grey: usize,
    /// Leaves of a quadtree that keep an edge.
    pub edge: usize,
}

/// A condensed tree. Two trees hold the same cells exactly when they are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tree {
    kind: TreeKind,
    full: bool,
    records: Vec<Family>,
}

impl Tree {
    /// The tree of a root with this colour, whose subtree has been appended to `records`.
    pub fn new(kind: TreeKind, root: Colour, mut records: Vec<Family>) -> Tree {
        records.shrink_to_fit();
        Tree {
            kind,
            full: root == Colour::Black,
            records,
        }
    }

    pub fn kind(&self) -> TreeKind {
        self.kind
    }

    pub fn root(&self) -> Node<'_> {
        match (self.records.is_empty(), self.full) {
            (false, _) => Node::Grey(&self.records),
            (true, true) => Node::Black,
            (true, false) => Node::White,
        }
    }

    pub fn counts(&self) -> NodeCounts {
        let grey = self.records.len();
        let black: usize = self
            .records
            .iter()
            .map(|family| family.black.count_ones() as usize)
            .sum();
        let black = black + usize::from(self.full);
        NodeCounts {
            black,
            white: 1 + grey * self.kind.arity() - grey - black,
            grey,
            edge: 0,
        }
    }

    /// Visits every node, a parent before its children, and those in the order of `digits`.
    pub fn visit_in(&self, digits: &[usize], visit: &mut impl FnMut(Cell, Colour)) {
        fn descend(
            kind: TreeKind,
            node: Node,
            cell: Cell,
            digits: &[usize],
            visit: &mut impl FnMut(Cell, Colour),
        ) {
            visit(cell, node.colour());
            if let Node::Grey(_) = node {
                let children = node.children();
                for &digit in digits {
                    descend(
                        kind,
                        children[digit],
                        cell.child(kind, digit),
                        digits,
                        visit,
                    );
                }
            }
        }
        descend(self.kind, self.root(), Cell::ROOT, digits, visit);
    }

    /// Visits every node in the rising order of its code.
    pub fn visit(&self, mut visit: impl FnMut(Cell, Colour)) {
        self.visit_in(&[0, 1, 2, 3, 4, 5, 6, 7][..self.kind.arity()], &mut visit);
    }

    pub fn for_each_black(&self, mut visit: impl FnMut(Cell)) {
        self.visit(|cell, colour| {
            if colour == Colour::Black {
                visit(cell);
            }
        });
    }
}
