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
        let name_after = |&at: &usize| (self.word(at + 2) == ":").then(|| self.word(at + 1));
        let is_after_dot = self.word_before(callee, 1) == ".";
        let call = WrittenCall {
            names: starts.iter().map(name_after).collect(),
            current,
            has_receiver: is_after_dot && self.members_before(callee).is_none(),
        };
        let mut meanings = self.meanings(callee);
        meanings.retain(|meaning| meaning.sort == Sort::Function);
        meanings
            .into_iter()
            .map(|meaning| call.signature(meaning.entry))
            .collect()
    }
}

/// The arguments of a call, as far as they have been typed.
struct WrittenCall<'a> {
    /// For each argument, its name if it has one.
    names: Vec<Option<&'a str>>,
    /// The argument that the cursor is in.
    current: usize,
    /// Whether it is written as `a.f(...)`.
    has_receiver: bool,
}

impl WrittenCall<'_> {
    fn signature(&self, entry: Entry) -> Signature {
        let mut parameters = parameters(&entry);
        let parameter_of = |argument| self.parameter_of(argument, &entry, &parameters);
        let active = parameter_of(self.current).filter(|&active| active < parameters.len());
        // A later argument without a name moves on if one is typed here.
        let is_settled = |&other: &usize| {
            other < self.current || (other > self.current && self.names[other].is_some())
        };
        let settled = (0..self.names.len()).filter(is_settled);
        let mut given: Vec<_> = settled.filter_map(parameter_of).collect();
        if self.has_receiver && !takes_receiver(&entry) {
            given.push(0);
        }
        for (index, parameter) in parameters.iter_mut().enumerate() {
            parameter.is_given = given.contains(&index);
        }
        Signature {
            entry,
            parameters,
            active,
        }
    }

    fn parameter_of(
        &self,
        argument: usize,
        entry: &Entry,
        parameters: &[Parameter],
    ) -> Option<usize> {
        if let Some(name) = self.names[argument] {
            let is_named = |parameter: &Parameter| parameter.names.iter().any(|own| own == name);
            return parameters.iter().position(is_named);
        }
        let counting_receiver = argument + usize::from(self.has_receiver);
        let position = counting_receiver.checked_sub(usize::from(takes_receiver(entry)))?;
        let is_variadic = entry.signature.ends_with("...)");
        Some(if is_variadic {
            position.min(parameters.len() - 1)
        } else {
            position
        })
    }
}

/// Whether its first parameter stands before a dot, outside the brackets.
fn takes_receiver(entry: &Entry) -> bool {
    let head = entry.signature.split('(').next().unwrap_or_default();
    head.contains('.')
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
        let first = written.code[before + 1..after].first()?;
        let last = &written.code[after - 1];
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
