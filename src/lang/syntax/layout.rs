//! The pass before the grammar. It matches brackets and quotes, refuses characters that have no
//! meaning, and blanks what the grammar need not see: comments, odd spaces, and line breaks inside
//! `( )` and `[ ]`. Every byte keeps its offset.

use super::words::{is_name_char, is_space, word_start};
use super::{Error, MAX_SOURCE_BYTES, Result, SourceId, Span, diagnose};

/// How deep brackets may nest.
pub const MAX_NESTING: usize = 200;

pub fn scan(text: &str, source: SourceId) -> Result<String> {
    if text.len() > MAX_SOURCE_BYTES {
        return Err(Error::new(format!(
            "the script is larger than the limit of {} MB",
            MAX_SOURCE_BYTES >> 20
        ))
        .hint("keep large data in a file, and read it with `import`"));
    }
    let mut scanner = Scanner::new(text, source);
    scanner.run()?;
    // A `{` in text makes its closing quote look like the start of another.
    match scanner
        .open
        .iter()
        .find(|&&(opener, _)| opener == '"')
        .or(scanner.open.last())
    {
        Some(&(opener, at)) => Err(scanner.never_closed(opener, at)),
        None => Ok(scanner.plain),
    }
}

/// Whether more lines could complete `text`: a bracket or comment is open, or it ends in an
/// operator.
pub fn is_unfinished(text: &str) -> bool {
    let mut scanner = Scanner::new(text, SourceId::default());
    let scanned = scanner.run();
    if scanned.is_err() || !scanner.open.is_empty() {
        return scanned.is_ok() && !scanner.in_string();
    }
    let code = scanner.plain.trim_end();
    let last_word = &code[word_start(code)..];
    code.ends_with(['+', '-', '*', '/', '%', '&', '^', '=', '<', '>', '.', '|'])
        || matches!(last_word, "and" | "or" | "else")
}

struct Scanner<'a> {
    text: &'a str,
    source: SourceId,
    /// As long as what has been read.
    plain: String,
    /// Open brackets, quotes and block comments (`*`), with their offsets.
    open: Vec<(char, usize)>,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str, source: SourceId) -> Self {
        Self {
            text,
            source,
            plain: String::with_capacity(text.len()),
            open: Vec::new(),
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.plain.len()..]
    }

    fn keep(&mut self, bytes: usize) {
        self.plain.push_str(&self.rest()[..bytes]);
    }

    fn blank(&mut self, bytes: usize) {
        self.plain.extend(std::iter::repeat_n(' ', bytes));
    }

    fn span(&self, start: usize, bytes: usize) -> Span {
        Span::new(self.source, start..start + bytes)
    }

    fn innermost(&self) -> Option<char> {
        self.open.last().map(|&(opener, _)| opener)
    }

    fn in_string(&self) -> bool {
        self.open.iter().any(|&(opener, _)| opener == '"')
    }

    fn run(&mut self) -> Result<()> {
        while let Some(c) = self.rest().chars().next() {
            if c == '\n'
                && let Some(&(_, quote)) = self.open.iter().find(|&&(opener, _)| opener == '"')
            {
                return Err(self.never_closed('"', quote));
            }
            if self.innermost() == Some('"') {
                self.string_char(c)?
            } else {
                self.code_char(c)?
            }
        }
        Ok(())
    }

    fn string_char(&mut self, c: char) -> Result<()> {
        match (c, self.rest()[c.len_utf8()..].chars().next()) {
            ('\\', Some(escaped)) if escaped != '\n' => self.keep(1 + escaped.len_utf8()),
            ('{', Some('{')) => self.keep(2),
            ('{', _) => self.push(c)?,
            ('"', _) => self.pop('"', c)?,
            _ => self.keep(c.len_utf8()),
        }
        Ok(())
    }

    fn code_char(&mut self, c: char) -> Result<()> {
        let rest = self.rest();
        let at = self.plain.len();
        match c {
            '/' if rest.starts_with("//") => {
                self.blank(rest.find(['\r', '\n']).unwrap_or(rest.len()))
            }
            '#' if at == 0 && rest.starts_with("#!") => {
                self.blank(rest.find('\n').unwrap_or(rest.len()))
            }
            '/' if rest.starts_with("/*") => match rest[2..].find("*/") {
                Some(inside) => self.blank(inside + 4),
                None => {
                    self.open.push(('*', at));
                    self.blank(rest.len());
                }
            },
            '(' | '[' | '{' | '"' => self.push(c)?,
            ')' => self.pop('(', c)?,
            ']' => self.pop('[', c)?,
            '}' => self.pop('{', c)?,
            '\n' if !matches!(self.innermost(), Some('(' | '[')) => self.keep(1),
            _ if is_space(c) => self.blank(c.len_utf8()),
            _ if is_name_char(c) || "+-*/%&^=<>!|.,:;".contains(c) => self.keep(c.len_utf8()),
            _ => return Err(diagnose::stray_character(c, rest).at(self.span(at, c.len_utf8()))),
        }
        Ok(())
    }

    fn push(&mut self, opener: char) -> Result<()> {
        let at = self.plain.len();
        if self.open.len() >= MAX_NESTING {
            return Err(diagnose::too_deep().at(self.span(at, 1)));
        }
        self.open.push((opener, at));
        self.keep(1);
        Ok(())
    }

    fn pop(&mut self, wanted: char, closer: char) -> Result<()> {
        let here = self.span(self.plain.len(), 1);
        match self.open.pop() {
            Some((opener, _)) if opener == wanted => {
                self.keep(1);
                Ok(())
            }
            Some((opener, at)) if self.open.iter().any(|&(outer, _)| outer == wanted) => {
                Err(self.never_closed(opener, at))
            }
            Some((opener, at)) => {
                let line = self.text[..at].matches('\n').count() + 1;
                Err(Error::new(format!(
                    "this `{closer}` does not match the `{opener}` on line {line}"
                ))
                .hint(format!("close that with `{}`", closer_of(opener)))
                .at(here))
            }
            None => Err(Error::new(format!("this `{closer}` closes nothing"))
                .hint(format!(
                    "remove it, or add the `{wanted}` that it belongs to"
                ))
                .at(here)),
        }
    }

    fn never_closed(&self, opener: char, at: usize) -> Error {
        let line = self.text[at..].lines().next().unwrap_or_default();
        let error = match opener {
            '"' if line.contains(['“', '”']) => Error::new("this text ends in a curly quote")
                .hint("write a straight quote, \"; word processors curl them"),
            '"' if line.contains('{') => Error::new("this text is never closed").hint(
                "end it with `\"` on the same line; in text, `{` starts an expression and `{{` is \
                 a brace",
            ),
            '"' => {
                Error::new("this text is never closed").hint("end it with `\"` on the same line")
            }
            '*' => Error::new("this comment is never closed").hint("end it with `*/`"),
            _ => Error::new(format!("this `{opener}` is never closed"))
                .hint(format!("add a `{}`", closer_of(opener))),
        };
        error.at(self.span(at, 1))
    }
}

fn closer_of(opener: char) -> char {
    match opener {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}
