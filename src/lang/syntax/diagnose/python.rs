//! The words and marks that Python has and this language has not.

use super::Fault;
use crate::lang::syntax::Error;
use crate::lang::syntax::words::{is_name_char, word_at, word_start};

impl Fault<'_> {
    pub(super) fn python_habit(&self) -> Option<Error> {
        let (before, found) = (self.before, self.found);
        let (first, last) = (word_at(before), &before[word_start(before)..]);
        let after = self.rest[found.len()..].trim_start_matches(' ');
        let (message, hint): (String, String) = match found {
            _ if let Some(word) = [found, first].into_iter().find(is_else_if) => {
                (format!("there is no `{word}`"), "write `else if`".into())
            }
            _ if last == "lambda" => {
                let parameters = self.rest.split([':', '\n']).next().unwrap_or_default();
                let hint = format!("put the parameters between bars: `|{}|`", parameters.trim());
                ("there is no `lambda`".into(), hint)
            }
            "not" if word_at(after) == "in" => (
                "there is no `not in`".into(),
                "put `not` first: `not (item in list)`".into(),
            ),
            "is" => (
                "there is no `is`".into(),
                "compare with `==` or `!=`, as in `x == none`".into(),
            ),
            "\"" if last == "f" => (
                "a text needs no `f` before it".into(),
                "remove it: braces work in every text, as in `\"width {w}\"`".into(),
            ),
            ":" if let Some(name) = quoted_name(before) => (
                "a field's name has no quotes".into(),
                format!("write `{name}:`"),
            ),
            ":" if matches!(first, "if" | "for" | "while" | "else" | "fn") => (
                format!("the body of `{first}` does not start with `:`"),
                "put it in braces, as in `if x > 0 { x }`".into(),
            ),
            _ if before == "from" => (
                "there is no `from ... import`".into(),
                "write `use std.threads`, or `use \"file.geo\"`".into(),
            ),
            _ => return None,
        };
        Some(Error::new(message).hint(hint))
    }
}

fn is_else_if(word: &&str) -> bool {
    matches!(*word, "elif" | "elsif" | "elseif")
}

/// The name in `"name"`, if that is all of the text.
fn quoted_name(text: &str) -> Option<&str> {
    let name = text.strip_prefix('"')?.strip_suffix('"')?;
    name.chars().all(is_name_char).then_some(name)
}
