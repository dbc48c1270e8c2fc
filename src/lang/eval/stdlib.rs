//! The scripts in `stdlib/`, embedded in the binary. `stdlib/README.md` says how they are written.

use crate::lang::syntax::on_one_line;

/// Each module's name and text.
const SCRIPTS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

/// A public function of the standard library.
pub struct Documented {
    pub name: &'static str,
    pub signature: String,
    pub doc: String,
    pub example: String,
}

pub(super) fn source(module: &str) -> Option<&'static str> {
    SCRIPTS
        .iter()
        .find(|(name, _)| *name == module)
        .map(|(_, text)| *text)
}

/// What may follow `use std.`
pub fn modules() -> impl Iterator<Item = &'static str> {
    SCRIPTS.iter().map(|(name, _)| *name)
}

/// Reads the lines that start with `fn`, which is far quicker than parsing.
pub fn functions(module: &str) -> Vec<Documented> {
    let text = source(module).unwrap_or_default();
    let starts = text
        .match_indices("fn ")
        .map(|(at, _)| at)
        .filter(|&at| at == 0 || text[..at].ends_with('\n'));
    let function = |at: usize| {
        let head = &text[at + "fn ".len()..];
        let name = &head[..head.find('(')?];
        let signature = on_one_line(&head[..=head.find(") {")?]);
        let above = text[..at]
            .lines()
            .rev()
            .map_while(|line| line.strip_prefix("///"));
        let mut comment: Vec<_> = above
            .map(|line| line.strip_prefix(' ').unwrap_or(line))
            .collect();
        comment.reverse();
        let comment = comment.join("\n");
        let (doc, example) = comment.split_once("Example:").unwrap_or((&comment, ""));
        Some(Documented {
            name,
            signature,
            doc: doc.trim().into(),
            example: example.trim().into(),
        })
    };
    starts
        .filter_map(function)
        .filter(|function| !function.name.starts_with('_'))
        .collect()
}
