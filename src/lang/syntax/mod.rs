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
mod words;

pub use decode::decode;
pub use error::{Blame, Error, Frame, GeometryFault, Result, closest};
pub use layout::is_unfinished;
use pest::Parser;
pub use source::{MAX_SOURCE_BYTES, Source, SourceId, Sources, Span};
pub use words::{KEYWORDS, is_name_char, module_name, on_one_line, word_start};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/geo.pest"]
struct Grammar;

/// Parses a whole script. Spans are byte offsets into `text`, and bear `source`.
pub fn parse(text: &str, source: SourceId) -> Result<ast::Script> {
    let plain = layout::scan(text, source)?;
    let pairs = Grammar::parse(Rule::script, &plain)
        .map_err(|error| diagnose::explain(&error, &plain, source))?;
    Ok(ast::Script {
        statements: build::script(pairs, source)?,
    })
}
