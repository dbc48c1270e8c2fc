//! The written forms of a tree: codes (the linear form), bracket text, and a table of nodes (the
//! pointer form).
//!
//! Reading condenses whatever it is given, and reading what was written gives the same tree.
//!
//! The codes, padded with `x`, are those of Gargantini, "An Effective Way to Represent Quadtrees"
//! (1982).

use glam::DVec3;

use super::frame::check_depth;
use super::grow::{Classifier, Verdict, check_grey_nodes, grow};
use super::tree::{Cell, Colour, Family, NodeCounts, Tree, TreeKind, append_family};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result};

/// The most items that a tree is written out as.
pub const MAX_LISTED: usize = 10_000_000;

/// A row of the pointer form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NodeRow {
    Leaf {
        filled: bool,
    },
    /// The rows of the children, by digit.
    Grey(Vec<usize>),
}

/// What a tree takes to store in each classical form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Storage {
    pub counts: NodeCounts,
    /// A colour byte and a four-byte pointer to each child, for every node.
    pub pointer_bytes: usize,
    /// A code of four bits a level for every black leaf.
    pub linear_bytes: usize,
    /// One record for every grey node, which is how trees are held here.
    pub family_bytes: usize,
}

impl Storage {
    pub(super) fn of(kind: TreeKind, counts: NodeCounts, depth: u32) -> Storage {
        Storage {
            counts,
            pointer_bytes: (1 + counts.grey * kind.arity()) * (1 + 4 * kind.arity()),
            linear_bytes: (counts.black + counts.edge) * (depth as usize).div_ceil(2).max(1),
            family_bytes: counts.grey * size_of::<Family>(),
        }
    }
}

fn check_listed(count: usize, what: &str) -> Result<()> {
    if count > MAX_LISTED {
        let message = format!(
            "this tree has {count} {what}, and the limit for a list of them is {MAX_LISTED}"
        );
        return Err(Error::limit(message).hint("`coarsen` it first"));
    }
    Ok(())
}

impl Tree {
    /// The codes of the black leaves, with siblings in the order of `digits`.
    fn codes_in(&self, digits: &[usize], depth: u32) -> Result<Vec<String>> {
        check_listed(self.counts().black, "black leaves")?;
        let mut codes = Vec::new();
        self.visit_in(digits, &mut |cell, colour| {
            if colour == Colour::Black {
                let digits = (0..cell.level)
                    .map(|level| char::from(b'0' + cell.digit_below(self.kind(), level) as u8));
                codes.push(
                    digits
                        .chain(std::iter::repeat('x'))
                        .take(depth as usize)
                        .collect(),
                );
            }
        });
        Ok(codes)
    }

    pub fn codes(&self, depth: u32) -> Result<Vec<String>> {
        self.codes_in(&Vec::from_iter(0..self.kind().arity()), depth)
    }

    /// The codes from back to front, for an eye far along `eye`.
    pub fn codes_toward(&self, eye: DVec3, depth: u32) -> Result<Vec<String>> {
        let farthest = self.kind().digit(eye.cmplt(DVec3::ZERO).into());
        let steps: &[usize] = match self.kind() {
            TreeKind::Quadtree => &[0, 2, 1, 3],
            TreeKind::Octree => &[0, 4, 2, 1, 6, 5, 3, 7],
        };
        self.codes_in(
            &Vec::from_iter(steps.iter().map(|step| farthest ^ step)),
            depth,
        )
    }

    /// The union of the cells with these codes, and the length of the longest code.
    pub fn from_codes(kind: TreeKind, codes: &[impl AsRef<str>]) -> Result<(Tree, u32)> {
        let depth = codes
            .iter()
            .map(|code| code.as_ref().chars().count())
            .max()
            .unwrap_or(0) as u32;
        let mut paths = codes
            .iter()
            .map(|code| digits_of(kind, code.as_ref()))
            .collect::<Result<Vec<_>>>()?;
        check_depth(kind, depth)?;
        paths.sort_unstable();
        let mut records = Vec::new();
        let root = append_paths(kind, &paths, 0, &mut records)?;
        Ok((Tree::new(kind, root, records), depth))
    }

    pub fn to_brackets(&self) -> String {
        let mut text = Brackets::default();
        self.visit(|cell, colour| text.push(cell.level, Brackets::mark(colour)));
        text.finish()
    }

    /// The tree that `text` spells, and how deep its brackets go. White space is skipped.
    pub fn from_brackets(kind: TreeKind, text: &str) -> Result<(Tree, u32)> {
        let marks = text
            .chars()
            .zip(1..)
            .filter(|(mark, _)| !mark.is_whitespace());
        let is_leaf = marks.clone().count() == 1;
        let mut reader = BracketReader {
            kind,
            marks,
            depth: 0,
        };
        let mut records = Vec::new();
        let root = if is_leaf {
            reader.node(0, &mut records)
        } else {
            reader.children(0, &mut records)
        }?;
        match reader.marks.next() {
            None => Ok((Tree::new(kind, root, records), reader.depth)),
            extra => Err(reader.unexpected("the end", extra)),
        }
    }

    /// The pointer form. The root is row 0, and a parent comes before its children.
    pub fn to_nodes(&self) -> Result<Vec<NodeRow>> {
        check_listed(self.counts().grey * self.kind().arity() + 1, "nodes")?;
        let (mut rows, mut ancestors) = (Vec::new(), Vec::new());
        self.visit(|cell, colour| {
            let row = rows.len();
            ancestors.truncate(cell.level as usize);
            if let Some(NodeRow::Grey(children)) =
                ancestors.last().map(|&parent: &usize| &mut rows[parent])
            {
                children.push(row);
            }
            ancestors.push(row);
            rows.push(match colour {
                Colour::Grey => NodeRow::Grey(Vec::new()),
                leaf => NodeRow::Leaf {
                    filled: leaf == Colour::Black,
                },
            });
        });
        Ok(rows)
    }

    /// The tree under row 0, and how deep its rows go.
    pub fn from_nodes(
        kind: TreeKind,
        rows: &[NodeRow],
        context: &BuildContext,
    ) -> Result<(Tree, u32)> {
        let mut subtrees = vec![Subtree::leaf(false); rows.len()];
        for (number, row) in rows.iter().enumerate().rev() {
            let children = match row {
                NodeRow::Grey(children) => children,
                &NodeRow::Leaf { filled } => {
                    subtrees[number] = Subtree::leaf(filled);
                    continue;
                }
            };
            if children.len() != kind.arity() {
                return Err(Error::new(format!(
                    "row {number} has {} children, not {}",
                    children.len(),
                    kind.arity()
                )));
            }
            if let Some(child) = children
                .iter()
                .find(|&&child| child <= number || child >= rows.len())
            {
                return Err(Error::new(format!(
                    "row {number} points to {child}, which is not a later row"
                )));
            }
            subtrees[number] = Subtree::over(&Vec::from_iter(
                children.iter().map(|&child| subtrees[child]),
            ));
        }
        let root = *subtrees
            .first()
            .ok_or_else(|| Error::new("the table has no row for the root"))?;
        check_depth(kind, root.height)?;
        check_grey_nodes(kind, root.grey_nodes)?;
        let table = NodeTable {
            kind,
            rows,
            subtrees,
        };
        Ok((grow(kind, &table, context)?, root.height))
    }
}

/// The digits of a code, without its padding.
fn digits_of(kind: TreeKind, code: &str) -> Result<&[u8]> {
    let digits = code.trim_end_matches(['x', 'X']);
    match digits
        .chars()
        .find(|digit| !digit.is_digit(kind.arity() as u32))
    {
        None => Ok(digits.as_bytes()),
        Some(bad) => Err(
            Error::new(format!("the code \"{code}\" cannot have `{bad}` there")).hint(format!(
                "a code is digits from 0 to {}, then an `x` for each level left",
                kind.arity() - 1
            )),
        ),
    }
}

/// Appends the node at `level` that all of the sorted `paths` lead through.
fn append_paths(
    kind: TreeKind,
    mut paths: &[&[u8]],
    level: usize,
    records: &mut Vec<Family>,
) -> Result<Colour> {
    match paths.first() {
        None => Ok(Colour::White),
        Some(path) if path.len() == level => Ok(Colour::Black),
        Some(_) => append_family(kind, records, |digit, records| {
            let within;
            (within, paths) =
                paths.split_at(paths.partition_point(|path| path[level] == b'0' + digit as u8));
            append_paths(kind, within, level + 1, records)
        }),
    }
}

/// Writes bracket text from nodes that come parent first.
#[derive(Default)]
pub(super) struct Brackets {
    text: String,
    open: u32,
}

impl Brackets {
    pub fn mark(colour: Colour) -> char {
        match colour {
            Colour::White => '0',
            Colour::Black => '1',
            Colour::Grey => '(',
        }
    }

    /// Adds a leaf's mark, or `(` for a grey node.
    pub fn push(&mut self, level: u32, mark: char) {
        self.close_to(level.saturating_sub(1));
        if mark != '(' || level > 0 {
            self.text.push(mark);
            self.open += u32::from(mark == '(');
        }
    }

    /// Adds to the last mark.
    pub fn annotate(&mut self, note: &str) {
        self.text.push_str(note);
    }

    pub fn finish(mut self) -> String {
        self.close_to(0);
        self.text
    }

    fn close_to(&mut self, open: u32) {
        self.text.extend((open..self.open).map(|_| ')'));
        self.open = self.open.min(open);
    }
}

struct BracketReader<Marks> {
    kind: TreeKind,
    /// Each character, with its place in the text.
    marks: Marks,
    depth: u32,
}

impl<Marks: Iterator<Item = (char, usize)>> BracketReader<Marks> {
    fn node(&mut self, level: u32, records: &mut Vec<Family>) -> Result<Colour> {
        match self.marks.next() {
            Some(('0', _)) => Ok(Colour::White),
            Some(('1', _)) => Ok(Colour::Black),
            Some(('(', _)) => {
                let colour = self.children(level, records)?;
                match self.marks.next() {
                    Some((')', _)) => Ok(colour),
                    other => Err(self.unexpected("`)`", other)),
                }
            }
            other => Err(self.unexpected("`0`, `1` or `(`", other)),
        }
    }

    fn children(&mut self, level: u32, records: &mut Vec<Family>) -> Result<Colour> {
        check_depth(self.kind, level + 1)?;
        self.depth = self.depth.max(level + 1);
        append_family(self.kind, records, |_, records| {
            self.node(level + 1, records)
        })
    }

    fn unexpected(&self, wanted: &str, found: Option<(char, usize)>) -> Error {
        let message = match found {
            Some((mark, place)) => {
                format!("character {place} of the text is `{mark}`, where {wanted} should be")
            }
            None => format!("the text ends where {wanted} should be"),
        };
        Error::new(message).hint(format!(
            "a grey node is its {} children in brackets; the root has no brackets",
            self.kind.arity()
        ))
    }
}

/// What a row comes to once condensed. Rows may share children, so a short table can stand for a
/// huge tree.
#[derive(Clone, Copy)]
struct Subtree {
    colour: Colour,
    height: u32,
    grey_nodes: usize,
}

impl Subtree {
    fn leaf(filled: bool) -> Subtree {
        Subtree {
            colour: Colour::of(filled),
            height: 0,
            grey_nodes: 0,
        }
    }

    fn over(children: &[Subtree]) -> Subtree {
        let is_alike = children
            .iter()
            .all(|child| child.colour == children[0].colour);
        let colour = if is_alike {
            children[0].colour
        } else {
            Colour::Grey
        };
        let own = usize::from(colour == Colour::Grey);
        Subtree {
            colour,
            height: 1 + children.iter().map(|child| child.height).max().unwrap_or(0),
            grey_nodes: children
                .iter()
                .map(|child| child.grey_nodes)
                .fold(own, usize::saturating_add),
        }
    }
}

struct NodeTable<'a> {
    kind: TreeKind,
    rows: &'a [NodeRow],
    subtrees: Vec<Subtree>,
}

impl<'a> NodeTable<'a> {
    fn row(&self, number: usize) -> Verdict<&'a [usize]> {
        match (&self.rows[number], self.subtrees[number].colour) {
            (NodeRow::Grey(children), Colour::Grey) => Verdict::Divide(children),
            (_, colour) => Verdict::Uniform {
                filled: colour == Colour::Black,
            },
        }
    }
}

impl<'a> Classifier for NodeTable<'a> {
    type Clue = &'a [usize];

    fn judge_root(&self) -> Verdict<Self::Clue> {
        self.row(0)
    }

    fn judge(&self, siblings: &Self::Clue, cell: Cell) -> Verdict<Self::Clue> {
        self.row(siblings[cell.digit_below(self.kind, cell.level - 1)])
    }
}
