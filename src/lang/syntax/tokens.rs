//! Any text as tokens, for the tools that must work on code that is half written. It never fails,
//! and it knows brackets but no grammar.

use std::ops::Range;

use super::words::{KEYWORDS, is_name_char, is_space, word_at};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword,
    /// A number, `true`, `false` or `none`.
    Literal,
    /// With its quotes and whatever is spliced into it.
    Text,
    Comment,
    Newline,
    Open,
    Close,
    /// An operator, a separator, or a character that has no meaning.
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn is_code(&self) -> bool {
        !matches!(self.kind, Kind::Comment | Kind::Newline)
    }

    pub fn ends_operand(&self) -> bool {
        matches!(
            self.kind,
            Kind::Name | Kind::Literal | Kind::Text | Kind::Close
        )
    }
}

/// Everything in `text` but its spaces.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let is_gap = |c: char| c != '\n' && is_space(c);
    let (mut found, mut rest) = (Vec::new(), text.trim_start_matches(is_gap));
    while let Some(first) = rest.chars().next() {
        let (kind, length) = leading_token(rest, first);
        found.push(Token {
            kind,
            text: &rest[..length],
            start: text.len() - rest.len(),
        });
        rest = rest[length..].trim_start_matches(is_gap);
    }
    found
}

/// Whether a line that starts with `line` goes on with the statement before it.
pub fn continues_statement(line: &str) -> bool {
    let is_method = line
        .strip_prefix('.')
        .is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
    is_method
        || (line.starts_with(['+', '-', '&'])
            && [" ", "\t", "//", "/*"]
                .iter()
                .any(|gap| line[1..].starts_with(gap)))
}

fn leading_token(rest: &str, first: char) -> (Kind, usize) {
    const LONG_SYMBOLS: [&str; 13] = [
        "..=", "..", "==", "!=", "<=", ">=", "+=", "-=", "*=", "/=", "%=", "&=", "^=",
    ];
    match first {
        '\n' => (Kind::Newline, 1),
        '(' | '[' | '{' => (Kind::Open, 1),
        ')' | ']' | '}' => (Kind::Close, 1),
        '"' => (Kind::Text, text_length(rest)),
        _ if rest.starts_with("//") || rest.starts_with("#!") => {
            (Kind::Comment, rest.find(['\r', '\n']).unwrap_or(rest.len()))
        }
        _ if rest.starts_with("/*") => (
            Kind::Comment,
            rest[2..].find("*/").map_or(rest.len(), |inside| inside + 4),
        ),
        _ if has_digit_after(rest, "") || has_digit_after(rest, ".") => {
            (Kind::Literal, number_length(rest))
        }
        _ if is_name_char(first) => match word_at(rest) {
            word @ ("true" | "false" | "none") => (Kind::Literal, word.len()),
            word => (
                if KEYWORDS.contains(&word) {
                    Kind::Keyword
                } else {
                    Kind::Name
                },
                word.len(),
            ),
        },
        _ => {
            let long = LONG_SYMBOLS
                .iter()
                .find(|symbol| rest.starts_with(**symbol));
            (
                Kind::Symbol,
                long.map_or(first.len_utf8(), |symbol| symbol.len()),
            )
        }
    }
}

fn has_digit_after(rest: &str, prefix: &str) -> bool {
    rest.strip_prefix(prefix)
        .is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit()))
}

/// With its exponent and its unit.
fn number_length(rest: &str) -> usize {
    let mut length = word_at(rest).len();
    if has_digit_after(&rest[length..], ".") {
        length += 1 + word_at(&rest[length + 1..]).len();
    }
    if rest[..length].ends_with(['e', 'E'])
        && ["+", "-"]
            .iter()
            .any(|sign| has_digit_after(&rest[length..], sign))
    {
        length += 1 + word_at(&rest[length + 1..]).len();
    }
    length
}

/// To the closing quote, or to the end of the line if there is none.
fn text_length(rest: &str) -> usize {
    let mut open = vec!['"'];
    let mut chars = rest.char_indices().skip(1).peekable();
    while let Some((at, c)) = chars.next() {
        match (open[open.len() - 1], c) {
            (_, '\n') => return at,
            ('"', '\\') => _ = chars.next_if(|&(_, escaped)| escaped != '\n'),
            ('"', '{') if chars.next_if(|&(_, next)| next == '{').is_some() => {}
            ('"', '"') | ('{', '}') => _ = open.pop(),
            (_, '{' | '"') => open.push(c),
            _ => {}
        }
        if open.is_empty() {
            return at + 1;
        }
    }
    rest.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str) -> Vec<&str> {
        tokens(text).iter().map(|token| token.text).collect()
    }

    #[test]
    fn numbers_end_where_the_grammar_ends_them() {
        assert_eq!(
            split("0..=1.5e-3in-.5.abs"),
            ["0", "..=", "1.5e-3in", "-", ".5", ".", "abs"]
        );
    }

    #[test]
    fn a_text_holds_its_splices() {
        assert_eq!(
            split(r#""a\"{{{f("}", {b: 1})}"+1"#),
            [r#""a\"{{{f("}", {b: 1})}""#, "+", "1"]
        );
    }

    #[test]
    fn what_is_never_closed_is_still_a_token() {
        assert_eq!(split("\"é\\\nµ § /* x"), ["\"é\\", "\n", "µ", "§", "/* x"]);
    }
}
