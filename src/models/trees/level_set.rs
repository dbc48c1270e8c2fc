//! The region where a field is 0 or less. Intervals settle whole cells, so no mesh is ever made.

use glam::{DAffine3, DVec3};

use super::frame::{CELL_SLACK, Frame, Rule, TIE_BREAK};
use super::grow::{Classifier, Verdict};
use super::tree::Cell;
use crate::kernel::geom::Bounds;
use crate::models::implicit::Field;

/// How often a smallest cell is halved in the search for a part that is filled, or empty.
const SEARCH_LEVELS: u32 = 6;

pub(super) struct LevelSet<'a> {
    field: &'a Field,
    /// From smallest cells to the field's own coordinates.
    back: DAffine3,
    frame: Frame,
    rule: Rule,
}

impl<'a> LevelSet<'a> {
    pub fn new(field: &'a Field, motion: DAffine3, frame: Frame, rule: Rule) -> Self {
        LevelSet {
            field,
            back: motion.inverse() * frame.cells_to_space(),
            frame,
            rule,
        }
    }

    fn contains(&self, point: DVec3) -> bool {
        self.field.contains(self.back.transform_point3(point))
    }

    fn finds(&self, filled: bool, within: Bounds, levels: u32) -> bool {
        let corners = within.corners();
        if corners
            .iter()
            .any(|&corner| self.contains(corner) == filled)
        {
            return true;
        }
        if levels == 0 || self.field.contains_box(within.moved(&self.back)).is_some() {
            return false;
        }
        let octants = corners.map(|corner| Bounds::of([corner, within.center()]));
        octants
            .into_iter()
            .any(|octant| self.finds(filled, octant, levels - 1))
    }
}

impl Classifier for LevelSet<'_> {
    type Clue = ();

    fn judge_root(&self) -> Verdict<()> {
        self.judge(&(), Cell::ROOT)
    }

    fn judge(&self, _: &(), cell: Cell) -> Verdict<()> {
        let Frame { kind, depth, .. } = self.frame;
        let center = cell.center(kind, depth);
        let interior = Bounds::of([center]).grown(0.5 * f64::from(cell.side(depth)) - CELL_SLACK);
        let filled = match self.rule {
            _ if cell.level < depth => match self.field.contains_box(interior.moved(&self.back)) {
                Some(filled) => filled,
                None => return Verdict::Divide(()),
            },
            Rule::Center => self.contains(center + TIE_BREAK),
            Rule::Touch => self.contains(center) || self.finds(true, interior, SEARCH_LEVELS),
            Rule::Inside => self.contains(center) && !self.finds(false, interior, SEARCH_LEVELS),
        };
        Verdict::Uniform { filled }
    }
}
