//! The one style of a script. Spaces, indentation and blank lines are set; where a line ends is the
//! author's choice.
//!
//! Comments are kept, a second pass changes nothing, and a result that would parse differently is
//! refused.

mod lines;
#[cfg(test)]
mod tests;

use lines::Line;

use super::{Error, Result, SourceId, parse};

const INDENT: &str = "  ";

/// `text` in the standard style. It must parse; the spans of an error bear `source`.
pub fn format(text: &str, source: SourceId) -> Result<String> {
    let before = structure(text, source)?;
    let formatted = write(&lines::lay_out(text));
    if structure(&formatted, source).ok() != Some(before) {
        return Err(Error::new(
            "formatting would change what this script means, so it is left as it is",
        )
        .hint("this is a fault in geo; please report it, with the script"));
    }
    Ok(formatted)
}

/// The syntax tree as text, without its spans.
fn structure(text: &str, source: SourceId) -> Result<String> {
    let tree = format!("{:?}", parse(text, source)?.statements);
    let mut pieces = tree.split("Span { source: ");
    let first = pieces.next().into_iter();
    Ok(first
        .chain(pieces.map(|piece| piece.split_once('}').map_or(piece, |(_, rest)| rest)))
        .collect())
}

/// The comments that end neighbouring lines start in one column.
fn write(lines: &[Line]) -> String {
    let width = |line: &Line| line.depth * INDENT.len() + line.code.chars().count();
    let has_remark = |line: &Line| line.remark.is_some() && !line.code.contains('\n');
    let mut text = String::new();
    for run in lines.chunk_by(|a, b| has_remark(a) && has_remark(b)) {
        let column = run.iter().map(width).max().unwrap_or_default();
        for line in run {
            text += &(INDENT.repeat(line.depth) + &line.code);
            if let Some(remark) = line.remark {
                text += &(" ".repeat(1 + column - width(line)) + remark);
            }
            text.push('\n');
        }
    }
    text
}
