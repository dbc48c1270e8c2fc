//! Grows a condensed tree from anything that can judge a cell, on all cores.
//!
//! A cell that is judged black or white is never divided, so the work follows the boundary. The
//! result is the same on any number of threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::tree::{Cell, Colour, Family, Tree, TreeKind, append_family};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result};

/// The most grey nodes in one tree: 800 MB of records.
pub const MAX_GREY_NODES: usize = 100_000_000;

/// Cells above this level hand their children to other threads.
const PARALLEL_LEVELS: u32 = 3;

/// What is known of one cell.
pub(super) enum Verdict<Clue> {
    Uniform { filled: bool },
    Divide(Clue),
}

/// A set of points that can be asked about cells, from the root down.
pub(super) trait Classifier: Sync {
    /// What was learnt about a cell that helps to judge its children.
    type Clue: Sync;

    fn judge_root(&self) -> Verdict<Self::Clue>;

    /// Must answer `Uniform` for a cell of the deepest level.
    fn judge(&self, parent: &Self::Clue, cell: Cell) -> Verdict<Self::Clue>;
}

pub(super) fn grow(
    kind: TreeKind,
    classifier: &impl Classifier,
    context: &BuildContext,
) -> Result<Tree> {
    let grower = Grower {
        kind,
        classifier,
        grown: AtomicUsize::new(0),
        context,
    };
    let mut records = Vec::new();
    let root = grower.append(classifier.judge_root(), Cell::ROOT, &mut records)?;
    Ok(Tree::new(kind, root, records))
}

struct Grower<'a, R> {
    kind: TreeKind,
    classifier: &'a R,
    grown: AtomicUsize,
    context: &'a BuildContext,
}

impl<R: Classifier> Grower<'_, R> {
    fn append(
        &self,
        verdict: Verdict<R::Clue>,
        cell: Cell,
        records: &mut Vec<Family>,
    ) -> Result<Colour> {
        let clue = match verdict {
            Verdict::Uniform { filled } => return Ok(Colour::of(filled)),
            Verdict::Divide(clue) => clue,
        };
        let append_child = |digit: usize, records: &mut Vec<Family>| {
            let child = cell.child(self.kind, digit);
            self.append(self.classifier.judge(&clue, child), child, records)
        };
        if cell.level < PARALLEL_LEVELS {
            let apart = |digit| {
                let mut own = Vec::new();
                Ok((append_child(digit, &mut own)?, own))
            };
            let mut children = (0..self.kind.arity())
                .into_par_iter()
                .map(apart)
                .collect::<Result<Vec<_>>>()?;
            return append_family(self.kind, records, |digit, records| {
                records.extend(std::mem::take(&mut children[digit].1));
                Ok(children[digit].0)
            });
        }
        let before = records.len();
        let colour = append_family(self.kind, records, append_child)?;
        if cell.level == PARALLEL_LEVELS + 1 {
            self.account_for(records.len() - before)?;
        }
        Ok(colour)
    }

    fn account_for(&self, records: usize) -> Result<()> {
        check_grey_nodes(
            self.kind,
            self.grown.fetch_add(records, Ordering::Relaxed) + records,
        )?;
        self.context.check_cancelled()
    }
}

pub(super) fn check_grey_nodes(kind: TreeKind, count: usize) -> Result<()> {
    if count > MAX_GREY_NODES {
        let message = format!(
            "this {} needs more than the limit of {MAX_GREY_NODES} grey nodes",
            kind.name()
        );
        return Err(Error::limit(message).hint("use a smaller depth"));
    }
    Ok(())
}
