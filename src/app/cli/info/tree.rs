//! A solid's tree of operations, in the words of the script that made it.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::Feature;
use crate::io::formats::printable;
use crate::kernel::features::hole::Drilling;
use crate::kernel::geom::{Origin, show_point};
use crate::kernel::solid::{Node, Solid};
use crate::lang::builtins::solids::lineage::lineage;
use crate::lang::syntax::{Sources, Span};

/// A longer tree is cut short.
const MAX_LINES: usize = 2000;
const LABEL_WIDTH: usize = 72;

fn distinct(origins: impl Iterator<Item = Option<Origin>>) -> Vec<Option<Origin>> {
    let mut seen = FxHashSet::default();
    origins.filter(|origin| seen.insert(*origin)).collect()
}

pub struct Labels(pub Sources);

impl Labels {
    /// The call at `origin` on one line, and its place.
    fn call(&self, origin: Option<Origin>) -> Option<(String, String)> {
        let span = Span::from_origin(origin?);
        let words: Vec<_> = self
            .0
            .get(span.source)?
            .text
            .get(span.range())?
            .split_whitespace()
            .take(LABEL_WIDTH)
            .collect();
        let code = printable(&words.join(" "));
        let short = match code.char_indices().nth(LABEL_WIDTH) {
            Some((cut, _)) => format!("{}...", &code[..cut]),
            None => code,
        };
        Some((short, self.0.place(span)))
    }

    /// The calls that a node stands for, the last first: a drilling may be several.
    fn origins(solid: &Solid) -> Vec<Option<Origin>> {
        match Drilling::of(solid) {
            Some(drilling) => distinct(drilling.calls().iter().rev().map(|holes| holes.origin)),
            None => vec![solid.origin()],
        }
    }

    /// What a node is made from. A drilling's note and its cut count as one, as does a chain of
    /// like set operations.
    fn children(solid: &Solid) -> Vec<&Solid> {
        match solid.node() {
            Node::Noted(_) if Drilling::of(solid).is_some() => {
                solid.inputs()[0].inputs().iter().collect()
            }
            Node::Combined(op) => {
                let is_link =
                    |link: &&Solid| matches!(link.node(), Node::Combined(other) if other == op);
                let chain: Vec<_> =
                    std::iter::successors(Some(solid), |link| link.inputs().first())
                        .take_while(is_link)
                        .collect();
                let first = &chain[chain.len() - 1].inputs()[0];
                std::iter::once(first)
                    .chain(chain.iter().rev().flat_map(|link| &link.inputs()[1..]))
                    .collect()
            }
            _ => solid.inputs().iter().collect(),
        }
    }

    fn label(&self, solid: &Solid) -> String {
        let calls: Vec<_> = Self::origins(solid)
            .into_iter()
            .rev()
            .filter_map(|origin| self.call(origin))
            .collect();
        let place = calls
            .last()
            .map_or(String::new(), |(_, place)| format!("  ({place})"));
        let codes: Vec<_> = calls.iter().map(|(code, _)| code.as_str()).collect();
        let name = match solid.node() {
            Node::Combined(op) => format!("{op:?}").to_lowercase(),
            Node::Built { name, .. } if solid.inputs().is_empty() || codes.is_empty() => {
                name.to_string()
            }
            Node::Moved(motion) if motion.matrix3 == glam::DMat3::IDENTITY => {
                format!("translate({})", show_point(motion.translation))
            }
            Node::Moved(_) if solid.origin() == solid.inputs()[0].origin() => "motion".into(),
            Node::Moved(_) => format!("motion, last {}", codes.first().unwrap_or(&"unnamed")),
            _ if codes.is_empty() => "marked".into(),
            _ => codes.join("."),
        };
        name + &place
    }

    pub fn draw(&self, solid: &Solid) -> String {
        let mut text = String::new();
        let mut open = vec![(solid, String::new(), "")];
        for _ in 0..MAX_LINES {
            let Some((solid, indent, branch)) = open.pop() else {
                break;
            };
            let _ = writeln!(text, "{indent}{branch}{}", self.label(solid));
            let indent = indent
                + if branch.is_empty() {
                    ""
                } else if branch == "└─ " {
                    "   "
                } else {
                    "│  "
                };
            let children = Self::children(solid).into_iter().rev().enumerate();
            open.extend(children.map(|(from_last, child)| {
                (
                    child,
                    indent.clone(),
                    if from_last == 0 { "└─ " } else { "├─ " },
                )
            }));
        }
        if !open.is_empty() {
            let _ = writeln!(text, "... the tree goes on past {MAX_LINES} lines");
        }
        text
    }

    /// Each call that worked on a solid's faces or edges, other than in a cutter, the earliest
    /// first.
    pub(super) fn features(&self, solid: &Solid) -> Vec<Feature> {
        let is_feature = |solid: &&Solid| {
            Drilling::of(solid).is_some()
                || matches!(solid.node(), Node::Built { .. }) && !solid.inputs().is_empty()
        };
        let origins = distinct(
            lineage(solid, |_| false)
                .into_iter()
                .filter(is_feature)
                .flat_map(Self::origins),
        );
        origins
            .into_iter()
            .rev()
            .filter_map(|origin| self.call(origin))
            .map(|(name, at)| Feature { name, at })
            .collect()
    }
}
