//! The call that the cursor is in, and which of its parameters is being written.

use std::ops::Range;
use std::path::PathBuf;

use super::{Document, Sort};
use crate::lang::builtins::help::Entry;
use crate::lang::builtins::library;
use crate::lang::syntax::tokens::Kind;

/// One form of the function that is being called.
pub struct Signature {
    pub entry: Entry,
    /// Those between its brackets.
    pub parameters: Vec<Parameter>,
    /// The one at the cursor.
    pub active: Option<usize>,
}

pub struct Parameter {
    /// Where it is in the signature.
    pub place: Range<usize>,
    /// Those that it can be given by.
    pub names: Vec<String>,
    /// Whether another argument of the call gives it.
    pub is_given: bool,
}

impl Document<'_> {
    /// The name that a bracket calls.
    pub(super) fn callee(&self, opener: usize) -> Option<usize> {
        let is_call = self.word(opener) == "(" && self.word_before(opener, 2) != "fn";
        opener
            .checked_sub(1)
            .filter(|&name| is_call && self.code[name].kind == Kind::Name)
    }

    /// The brackets that are open at `offset`, the innermost first.
    pub(super) fn open_at(&self, offset: usize) -> impl Iterator<Item = usize> {
        let innermost =
            self.count_before(offset)
                .checked_sub(1)
                .and_then(|last| match self.code[last].kind {
                    Kind::Open => Some(last),
                    Kind::Close => self.parents[self.parents[last]?],
                    _ => self.parents[last],
                });
        std::iter::successors(innermost, |&opener| self.parents[opener])
    }

    /// The forms of the innermost call round `offset`.
    pub fn signatures(&self, offset: usize) -> Vec<Signature> {
        let Some(callee) = self.open_at(offset).find_map(|opener| self.callee(opener)) else {
            return Vec::new();
        };
        let commas = self
            .children(callee + 1)
            .filter(|&index| self.word(index) == ",");
        let starts: Vec<_> = std::iter::once(callee + 1).chain(commas).collect();
        let current = starts.partition_point(|&before| self.code[before].start < offset) - 1;
        let names: Vec<_> = starts
            .iter()
            .map(|&at| (self.word(at + 2) == ":").then(|| self.word(at + 1)))
            .collect();
        let has_receiver =
            self.word_before(callee, 1) == "." && self.members_before(callee).is_none();

        let signature = |entry: Entry| {
            let mut parameters = parameters(&entry);
            let takes_receiver = entry
                .signature
                .split('(')
                .next()
                .is_some_and(|head| head.contains('.'));
            let is_variadic = entry.signature.ends_with("...)");
            let parameter_of = |argument: usize| match names[argument] {
                Some(name) => parameters
                    .iter()
                    .position(|parameter| parameter.names.iter().any(|own| own == name)),
                None => {
                    let position = (argument + usize::from(has_receiver))
                        .checked_sub(usize::from(takes_receiver))?;
                    Some(if is_variadic {
                        position.min(parameters.len() - 1)
                    } else {
                        position
                    })
                }
            };
            let active = parameter_of(current).filter(|&active| active < parameters.len());
            let others = (0..names.len())
                .filter(|&other| other < current || (other > current && names[other].is_some()));
            let receiver = (has_receiver && !takes_receiver).then_some(0);
            let given: Vec<_> = others.filter_map(parameter_of).chain(receiver).collect();
            parameters
                .iter_mut()
                .enumerate()
                .for_each(|(index, parameter)| parameter.is_given = given.contains(&index));
            Signature {
                entry,
                parameters,
                active,
            }
        };
        let functions = self
            .meanings(callee)
            .into_iter()
            .filter(|meaning| meaning.sort == Sort::Function);
        functions.map(|meaning| signature(meaning.entry)).collect()
    }
}

fn parameters(entry: &Entry) -> Vec<Parameter> {
    let written = Document::new(&entry.signature, PathBuf::new());
    let Some(opener) = written.code.iter().position(|token| token.text == "(") else {
        return Vec::new();
    };
    let separators = written
        .children(opener)
        .filter(|&index| matches!(written.word(index), "," | ")"));
    let bounds: Vec<_> = std::iter::once(opener).chain(separators).collect();
    let form = library()
        .forms(&entry.name)
        .iter()
        .find(|form| form.builtin.signature == entry.signature);
    let parameter = |&[before, after]: &[usize; 2]| {
        let (first, last) = (
            written.code[before + 1..after].first()?,
            &written.code[after - 1],
        );
        let formal = form.and_then(|form| {
            form.signature()
                .formals
                .iter()
                .find(|formal| formal.name == first.text)
        });
        let names = match formal {
            _ if first.kind != Kind::Name || last.text == "." => Vec::new(),
            Some(formal) => formal.names().map(String::from).collect(),
            None => vec![first.text.into()],
        };
        Some(Parameter {
            place: first.start..last.end(),
            names,
            is_given: false,
        })
    };
    bounds.array_windows().filter_map(parameter).collect()
}
