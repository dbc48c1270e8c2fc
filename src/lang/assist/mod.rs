//! What an editor and the REPL can say about code that is half written: where a name comes from,
//! what could be typed next, and which call the cursor is in. It works on tokens, so a fault
//! elsewhere in the text does not stop it.
//!
//! All that it says of builtins comes from their declarations.

mod calls;
mod complete;
mod definitions;
mod meaning;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub use definitions::{Definition, Sort};
pub use meaning::Meaning;

use crate::lang::syntax::tokens::{Kind, Token, tokens};

/// Gives the text of a script that another uses.
pub type ReadScript = fn(&Path) -> Option<String>;

pub struct Document<'a> {
    text: &'a str,
    /// Where its relative paths start.
    folder: PathBuf,
    read: ReadScript,
    /// Without comments and line ends.
    code: Vec<Token<'a>>,
    /// For each token, the bracket that it is inside; a closer is inside its own.
    parents: Vec<Option<usize>>,
    pub definitions: Vec<Definition>,
}

impl<'a> Document<'a> {
    pub fn new(text: &'a str, folder: PathBuf) -> Self {
        let code: Vec<_> = tokens(text).into_iter().filter(Token::is_code).collect();
        let mut open = Vec::new();
        let parent = |(index, token): (usize, &Token)| {
            let parent = if token.kind == Kind::Close {
                open.pop()
            } else {
                open.last().copied()
            };
            open.extend((token.kind == Kind::Open).then_some(index));
            parent
        };
        let parents = code.iter().enumerate().map(parent).collect();
        let mut document = Self {
            text,
            folder,
            read: |_| None,
            code,
            parents,
            definitions: Vec::new(),
        };
        document.definitions = document.find_definitions();
        document
    }

    /// Without this, nothing is known of the files that it uses.
    pub fn reading_by(self, read: ReadScript) -> Self {
        Self { read, ..self }
    }

    /// The text of a token, or nothing past either end.
    fn word(&self, index: usize) -> &'a str {
        self.code.get(index).map_or("", |token| token.text)
    }

    /// The text of the token so many before another.
    fn word_before(&self, index: usize, back: usize) -> &'a str {
        index.checked_sub(back).map_or("", |index| self.word(index))
    }

    /// The tokens directly inside a bracket, and its closer if it has one.
    fn children(&self, opener: usize) -> impl Iterator<Item = usize> {
        let is_inside =
            move |&index: &usize| self.parents[index].is_some_and(|parent| parent >= opener);
        (opener + 1..self.code.len())
            .take_while(is_inside)
            .filter(move |&index| self.parents[index] == Some(opener))
    }

    /// The token that closes a bracket, or else the last.
    fn closer(&self, opener: usize) -> usize {
        self.children(opener)
            .find(|&index| self.code[index].kind == Kind::Close)
            .unwrap_or(self.code.len() - 1)
    }

    /// How many tokens start before `offset`.
    fn count_before(&self, offset: usize) -> usize {
        self.code.partition_point(|token| token.start < offset)
    }
}

/// What a piece of code is highlighted as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Keyword,
    Constant,
    Text,
    Comment,
    Function,
    /// The name of an argument or a field.
    Argument,
}

/// The pieces that are highlighted, in order.
pub fn roles(text: &str) -> Vec<(Range<usize>, Role)> {
    let role = |token: &Token| match (token.kind, text[token.end()..].chars().next()) {
        (Kind::Keyword, _) => Some(Role::Keyword),
        (Kind::Literal, _) => Some(Role::Constant),
        (Kind::Text, _) => Some(Role::Text),
        (Kind::Comment, _) => Some(Role::Comment),
        (Kind::Name, Some('(')) => Some(Role::Function),
        (Kind::Name, Some(':')) => Some(Role::Argument),
        _ => None,
    };
    tokens(text)
        .iter()
        .filter_map(|token| Some((token.range(), role(token)?)))
        .collect()
}
