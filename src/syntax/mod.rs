//! Source text to an AST with spans, and back. Nothing here knows what a name means.

pub mod ast;
mod build;
mod decode;
mod diagnose;
mod error;
pub mod format;
mod layout;
mod source;
#[cfg(test)]
mod tests;
pub mod tokens;

use pest::Parser;

pub use decode::decode;
pub use error::{Blame, Error, Frame, Result, closest};
pub use layout::is_unfinished;
pub use source::{MAX_SOURCE_BYTES, Source, SourceId, Sources, Span};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/geo.pest"]
struct Grammar;

/// The words that cannot be names.
pub const KEYWORDS: &[&str] = &[
    "and", "break", "continue", "else", "false", "fn", "for", "if", "in", "let", "none", "not", "or", "param",
    "return", "true", "use", "while",
];

/// Parses a whole script. Spans are byte offsets into `text`, and bear `source`.
pub fn parse(text: &str, source: SourceId) -> Result<ast::Script> {
    let plain = layout::scan(text, source)?;
    let pairs = Grammar::parse(Rule::script, &plain).map_err(|error| diagnose::explain(&error, &plain, source))?;
    Ok(ast::Script { statements: build::script(pairs, source)? })
}

/// Whether `c` can be part of a name.
pub fn is_name_char(c: char) -> bool {
    c == '_' || pest::unicode::XID_CONTINUE(c)
}
