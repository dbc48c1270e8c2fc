//! What could be typed at the cursor.

use rustc_hash::FxHashSet;

use super::meaning::Meaning;
use super::{Document, Sort};
use crate::lang::builtins::help;
use crate::lang::eval::stdlib;
use crate::lang::syntax::tokens::{Kind, tokens};
use crate::lang::syntax::{KEYWORDS, word_start};

pub struct Completion {
    /// What takes the place of the word at the cursor. The name of an argument comes with its
    /// colon.
    pub label: String,
    /// None for a keyword, an argument's name, or the name of a standard module.
    pub meaning: Option<Meaning>,
}

fn plain(label: impl Into<String>) -> Completion {
    Completion {
        label: label.into(),
        meaning: None,
    }
}

fn named(meaning: Meaning) -> Completion {
    Completion {
        label: meaning.entry.name.clone(),
        meaning: Some(meaning),
    }
}

impl Document<'_> {
    /// All that fits the place, the likeliest first, whatever part of a word has been typed.
    pub fn completions(&self, offset: usize) -> Vec<Completion> {
        if self.is_in_prose(offset) {
            return Vec::new();
        }
        let start = word_start(&self.text[..offset]);
        let index = self.count_before(start);
        let mut found = match [3, 2, 1].map(|back| self.word_before(index, back)) {
            [.., "let" | "param" | "fn" | "for"] => Vec::new(),
            [.., "use"] => vec![plain("std")],
            ["use", "std", "."] => stdlib::modules().map(plain).collect(),
            [_, number, "."]
                if number.starts_with(|c: char| c.is_ascii_digit()) && start == offset =>
            {
                Vec::new()
            }
            [.., "."] => {
                let is_method = |it: &Meaning| it.sort == Sort::Function;
                let methods = || self.names(start).filter(is_method).collect();
                self.members_before(index)
                    .unwrap_or_else(methods)
                    .into_iter()
                    .map(named)
                    .collect()
            }
            [.., last] => {
                let mut found = if matches!(last, "(" | ",") {
                    self.argument_names(start)
                } else {
                    Vec::new()
                };
                found.extend(
                    self.names(start)
                        .map(named)
                        .chain(KEYWORDS.iter().copied().map(plain)),
                );
                found
            }
        };
        let mut seen = FxHashSet::default();
        found.retain(|completion| seen.insert(completion.label.clone()));
        found
    }

    /// In a comment or a text, and not in a splice.
    fn is_in_prose(&self, offset: usize) -> bool {
        // One more character joins the token that is still open, if any is.
        let typed = format!("{}?", &self.text[..offset]);
        tokens(&typed).last().is_some_and(|last| match last.kind {
            Kind::Text => last.text.matches('{').count() <= last.text.matches('}').count(),
            kind => kind == Kind::Comment,
        })
    }

    fn names(&self, offset: usize) -> impl Iterator<Item = Meaning> {
        let own = self
            .visible(offset)
            .into_iter()
            .filter(move |it| it.place.start != offset);
        let built_in = help::all_entries()
            .filter(|entry| !entry.name.contains('.'))
            .map(Meaning::built_in);
        own.map(|definition| Meaning::defined(definition, None))
            .chain(built_in)
    }

    fn argument_names(&self, offset: usize) -> Vec<Completion> {
        let opener = self.open_at(offset).next();
        if opener.and_then(|opener| self.callee(opener)).is_none() {
            return Vec::new();
        }
        let signatures = self.signatures(offset).into_iter();
        let parameters = signatures.flat_map(|signature| signature.parameters);
        let unused = parameters.filter(|parameter| !parameter.is_given);
        let names = unused.flat_map(|parameter| parameter.names);
        names.map(|name| plain(name + ": ")).collect()
    }
}
