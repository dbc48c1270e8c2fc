//! Reads the set operations out of a formula: `min` is a union, `max` an intersection, and `if` a
//! choice by region.
//!
//! What is left are half-spaces, most of them smooth. Set operations on those give edges that are
//! exactly sharp.

use super::formula::{Binary, Formula, Step, Term, Unary};

/// The most half-spaces that one formula is split into; what is left over stays in one piece.
const MAX_PIECES: usize = 2000;

/// A term as `min` and `max` of simpler terms. Read as a set, it is where the term is 0 or less.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Split {
    Piece(Term),
    Min(Vec<Split>),
    Max(Vec<Split>),
    /// The second where the first is 0 or less, and the third elsewhere.
    Choice(Box<[Split; 3]>),
}

impl Split {
    pub fn of(formula: &mut Formula, term: Term) -> Split {
        Splitter {
            formula,
            budget: MAX_PIECES,
        }
        .split(term)
    }

    fn pieces(&self) -> Vec<Term> {
        match self {
            Split::Piece(term) => vec![*term],
            Split::Min(parts) | Split::Max(parts) => parts.iter().flat_map(Split::pieces).collect(),
            Split::Choice(parts) => parts.iter().flat_map(Split::pieces).collect(),
        }
    }

    /// Applies a function that never falls, or never rises if `reverses`, to the value.
    fn map(&self, reverses: bool, change: &mut dyn FnMut(Term) -> Split) -> Split {
        match self {
            Split::Piece(term) => change(*term),
            Split::Min(parts) | Split::Max(parts) => {
                let parts = parts
                    .iter()
                    .map(|part| part.map(reverses, change))
                    .collect();
                Split::extreme(matches!(self, Split::Min(_)) != reverses, parts)
            }
            Split::Choice(parts) => {
                let [region, inside, outside] = &**parts;
                Split::Choice(Box::new([
                    region.clone(),
                    inside.map(reverses, change),
                    outside.map(reverses, change),
                ]))
            }
        }
    }

    /// The least or the greatest of `parts`, with nested ones of its kind flattened.
    fn extreme(is_least: bool, parts: Vec<Split>) -> Split {
        let mut flat = Vec::new();
        for part in parts {
            match (part, is_least) {
                (Split::Min(inner), true) | (Split::Max(inner), false) => flat.extend(inner),
                (other, _) => flat.push(other),
            }
        }
        if is_least {
            Split::Min(flat)
        } else {
            Split::Max(flat)
        }
    }
}

struct Splitter<'a> {
    formula: &'a mut Formula,
    budget: usize,
}

impl Splitter<'_> {
    fn split(&mut self, term: Term) -> Split {
        if !self.has_kink(term) || !self.spend(1) {
            return Split::Piece(term);
        }
        let split = match self.formula.step(term) {
            Step::Binary(op @ (Binary::Min | Binary::Max), a, b) => Some(Split::extreme(
                op == Binary::Min,
                vec![self.split(a), self.split(b)],
            )),
            Step::Unary(Unary::Abs, a) => Some(Split::extreme(
                false,
                vec![self.split(a), self.scaled(a, -1.0)],
            )),
            Step::Unary(Unary::Negate, a) => Some(self.scaled(a, -1.0)),
            Step::Binary(Binary::Multiply, a, b) => self
                .formula
                .as_constant(b)
                .map(|factor| self.scaled(a, factor)),
            Step::Binary(Binary::Divide, a, b) => self
                .formula
                .as_constant(b)
                .map(|by| self.scaled(a, 1.0 / by)),
            Step::Binary(Binary::Add, a, b) => self.sum(a, b),
            Step::Select(condition, then, otherwise) => {
                let region = match self.formula.step(condition) {
                    Step::Binary(Binary::Less, a, b) => self.formula.subtract(b, a),
                    _ => condition,
                };
                Some(Split::Choice(Box::new(
                    [region, otherwise, then].map(|part| self.split(part)),
                )))
            }
            _ => None,
        };
        split.unwrap_or(Split::Piece(term))
    }

    fn scaled(&mut self, term: Term, factor: f64) -> Split {
        self.split(term).map(factor < 0.0, &mut |piece| {
            Split::Piece(self.formula.scale(piece, factor))
        })
    }

    /// Adds within the `min`s and `max`s. Two curved terms that both have kinks are left alone:
    /// those of a smooth blend cancel, and its pieces would only graze each other.
    fn sum(&mut self, a: Term, b: Term) -> Option<Split> {
        let is_flat = |term: Term| super::quadric::is_piecewise_linear(self.formula, term);
        if self.has_kink(a) && self.has_kink(b) && !(is_flat(a) && is_flat(b)) {
            return None;
        }
        let (left, right) = (self.split(a), self.split(b));
        let (m, n) = (left.pieces().len(), right.pieces().len());
        let mut add_right = |a: Term| {
            right.map(false, &mut |b| {
                Split::Piece(self.formula.binary(Binary::Add, a, b))
            })
        };
        if m * n > MAX_PIECES {
            return None;
        }
        let sum = left.map(false, &mut add_right);
        self.spend((m - 1) * (n - 1)).then_some(sum)
    }

    fn has_kink(&self, term: Term) -> bool {
        self.formula.steps_of(term).iter().any(|step| {
            matches!(
                step,
                Step::Unary(Unary::Abs, _)
                    | Step::Binary(Binary::Min | Binary::Max, ..)
                    | Step::Select(..)
            )
        })
    }

    fn spend(&mut self, pieces: usize) -> bool {
        let can_afford = pieces <= self.budget;
        if can_afford {
            self.budget -= pieces;
        }
        can_afford
    }
}
