//! Regions that are made of cells already: a tree after a motion, a tree with fewer levels, and a
//! bitmap.

use glam::{DAffine3, DMat3, DVec3, UVec2, Vec3Swizzles};
use smallvec::{SmallVec, smallvec};

use super::frame::{CELL_SLACK, Frame, Rule, TIE_BREAK};
use super::grow::{Classifier, Verdict};
use super::tree::{Cell, Colour, Node, Tree};
use crate::kernel::geom::Bounds;

/// The box round `cell` after `motion`, which works in smallest cells.
pub(super) fn moved_box(frame: &Frame, cell: Cell, motion: DAffine3) -> Bounds {
    let center = motion.transform_point3(cell.center(frame.kind, frame.depth));
    let reach =
        DMat3::abs(&motion.matrix3) * frame.kind.axes() * (0.5 * f64::from(cell.side(frame.depth)));
    Bounds {
        lo: center - reach,
        hi: center + reach,
    }
}

/// A tree's cells after a motion: a smallest cell is black when its centre comes from a black one.
pub(super) struct Moved<'a> {
    pub source: &'a Tree,
    pub frame: Frame,
    /// Takes a point back to where it was in the source, in smallest cells.
    pub back: DAffine3,
}

/// The nodes of the source that a cell may come from.
type Origins<'a> = SmallVec<[(Cell, Node<'a>); 8]>;

impl<'a> Moved<'a> {
    /// Adds the nodes under `node` that meet the box, dividing those that are larger than it.
    fn gather(
        &self,
        cell: Cell,
        node: Node<'a>,
        Bounds { lo, hi }: Bounds,
        found: &mut Origins<'a>,
    ) {
        let Frame { kind, depth, .. } = self.frame;
        let (corner, side) = (cell.corner(depth).as_dvec3(), f64::from(cell.side(depth)));
        if hi.cmplt(corner).any() || lo.cmpge(corner + side).any() {
            return;
        }
        if node.colour() == Colour::Grey && side > (hi - lo).max_element() {
            for (digit, child) in node.children().into_iter().enumerate().take(kind.arity()) {
                self.gather(cell.child(kind, digit), child, Bounds { lo, hi }, found);
            }
        } else {
            found.push((cell, node));
        }
    }

    fn is_black(&self, origins: &Origins, point: DVec3) -> bool {
        let Frame { kind, depth, .. } = self.frame;
        let target = Cell {
            index: point.as_uvec3(),
            level: depth,
        };
        let holder = origins
            .iter()
            .find(|(cell, _)| target.index >> (depth - cell.level) == cell.index);
        point.min_element() >= 0.0
            && holder.is_some_and(|(cell, node)| node.is_black_at(kind, cell.level, target))
    }
}

impl<'a> Classifier for Moved<'a> {
    type Clue = Origins<'a>;

    fn judge_root(&self) -> Verdict<Origins<'a>> {
        self.judge(&smallvec![(Cell::ROOT, self.source.root())], Cell::ROOT)
    }

    fn judge(&self, parent: &Origins<'a>, cell: Cell) -> Verdict<Origins<'a>> {
        let Frame { kind, depth, .. } = self.frame;
        if cell.level == depth {
            let point = self
                .back
                .transform_point3(cell.center(kind, depth) + TIE_BREAK)
                * kind.axes();
            return Verdict::Uniform {
                filled: self.is_black(parent, point),
            };
        }
        let Bounds { lo, hi } = moved_box(&self.frame, cell, self.back);
        let [lo, hi] = [
            (lo + CELL_SLACK) * kind.axes(),
            (hi - CELL_SLACK) * kind.axes(),
        ];
        let mut origins = Origins::new();
        for &(source, node) in parent {
            self.gather(source, node, Bounds { lo, hi }, &mut origins);
        }
        let all_are = |colour: Colour| origins.iter().all(|(_, node)| node.colour() == colour);
        let is_in_root =
            lo.min_element() >= 0.0 && hi.max_element() <= f64::from(self.frame.cells_across());
        if all_are(Colour::White) {
            Verdict::Uniform { filled: false }
        } else if is_in_root && all_are(Colour::Black) {
            Verdict::Uniform { filled: true }
        } else {
            Verdict::Divide(origins)
        }
    }
}

/// A tree cut off at `depth`, its grey nodes there settled by `rule`.
pub(super) struct Coarsened<'a> {
    pub source: &'a Tree,
    pub depth: u32,
    pub rule: Rule,
}

impl<'a> Coarsened<'a> {
    fn settle(&self, node: Node<'a>, level: u32) -> Verdict<[Node<'a>; 8]> {
        let filled = match (node, self.rule) {
            (Node::Grey(_), _) if level < self.depth => return Verdict::Divide(node.children()),
            (Node::Grey(_), Rule::Center) => {
                // The centre is the lowest corner of the highest child.
                let mut at_center = node.children()[self.source.kind().arity() - 1];
                while let Node::Grey(_) = at_center {
                    at_center = at_center.children()[0];
                }
                at_center.colour() == Colour::Black
            }
            (Node::Grey(_), rule) => rule == Rule::Touch,
            (leaf, _) => leaf.colour() == Colour::Black,
        };
        Verdict::Uniform { filled }
    }
}

impl<'a> Classifier for Coarsened<'a> {
    type Clue = [Node<'a>; 8];

    fn judge_root(&self) -> Verdict<Self::Clue> {
        self.settle(self.source.root(), 0)
    }

    fn judge(&self, siblings: &Self::Clue, cell: Cell) -> Verdict<Self::Clue> {
        self.settle(
            siblings[cell.digit_below(self.source.kind(), cell.level - 1)],
            cell.level,
        )
    }
}

/// The filled pixels of a bitmap whose longer side spans the root.
pub(super) struct Bitmap {
    pixels: UVec2,
    /// For each pixel corner, row by row, the number of filled pixels below and to the left of it:
    /// a summed-area table (Crow, 1984).
    sums: Vec<u32>,
    frame: Frame,
    rule: Rule,
}

impl Bitmap {
    /// `is_filled` takes a column and a row, counted from the lower left.
    pub fn new(
        pixels: UVec2,
        is_filled: impl Fn(u32, u32) -> bool,
        frame: Frame,
        rule: Rule,
    ) -> Bitmap {
        let stride = pixels.x as usize + 1;
        let mut sums = vec![0; stride];
        for y in 0..pixels.y {
            let mut in_row = 0;
            sums.push(0);
            for x in 0..pixels.x {
                in_row += u32::from(is_filled(x, y));
                sums.push(sums[sums.len() - stride] + in_row);
            }
        }
        Bitmap {
            pixels,
            sums,
            frame,
            rule,
        }
    }

    fn filled_within(&self, lo: UVec2, hi: UVec2) -> u64 {
        let (lo, hi) = (lo.min(self.pixels), hi.min(self.pixels));
        let sum = |x: u32, y: u32| {
            u64::from(self.sums[y as usize * (self.pixels.x as usize + 1) + x as usize])
        };
        sum(hi.x, hi.y) + sum(lo.x, lo.y) - sum(lo.x, hi.y) - sum(hi.x, lo.y)
    }
}

impl Classifier for Bitmap {
    type Clue = ();

    fn judge_root(&self) -> Verdict<()> {
        self.judge(&(), Cell::ROOT)
    }

    fn judge(&self, _: &(), cell: Cell) -> Verdict<()> {
        let side = f64::from(self.pixels.max_element()) / f64::from(1u32 << cell.level);
        let corner = cell.index.xy().as_dvec2() * side;
        let (lo, hi) = (corner.floor().as_uvec2(), (corner + side).ceil().as_uvec2());
        let count = self.filled_within(lo, hi);
        let filled = if count == 0 || count == u64::from(hi.x - lo.x) * u64::from(hi.y - lo.y) {
            count > 0
        } else if cell.level < self.frame.depth {
            return Verdict::Divide(());
        } else if self.rule == Rule::Center {
            let center = (corner + 0.5 * side).as_uvec2();
            self.filled_within(center, center + 1) > 0
        } else {
            self.rule == Rule::Touch
        };
        Verdict::Uniform { filled }
    }
}
