//! The scripts under `stdlib/`, embedded in the binary.
//!
//! `stdlib/threads.geo` is `use std.threads`. The functions of `stdlib/prelude/*.geo` need no `use`; such a file is
//! parsed only when a script names one of them. A name that starts with `_` is private. The `///` lines above a `fn`
//! are its doc, and those from `/// Example:` on are its example.

use std::sync::OnceLock;

/// Each script's path under `stdlib/` without `.geo`, and its text.
const SCRIPTS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));
const PRELUDE: &str = "prelude/";

/// A public function of the standard library.
pub struct Documented {
    /// The script that it is in.
    pub module: &'static str,
    pub name: &'static str,
    pub signature: String,
    pub doc: String,
    pub example: String,
}

pub(super) fn source(module: &str) -> Option<&'static str> {
    SCRIPTS.iter().find(|(name, _)| *name == module).map(|(_, text)| *text)
}

/// What may follow `use std.`
pub fn modules() -> impl Iterator<Item = &'static str> {
    SCRIPTS.iter().map(|(name, _)| *name).filter(|name| !name.starts_with(PRELUDE))
}

/// The functions that need no `use`.
pub fn prelude() -> &'static [Documented] {
    static FUNCTIONS: OnceLock<Vec<Documented>> = OnceLock::new();
    let scripts = SCRIPTS.iter().filter(|(name, _)| name.starts_with(PRELUDE));
    FUNCTIONS.get_or_init(|| scripts.flat_map(|(name, _)| functions(name)).collect())
}

/// Reads the lines that start with `fn`, which is far quicker than parsing.
pub fn functions(module: &'static str) -> Vec<Documented> {
    let text = source(module).unwrap_or_default();
    let starts = text.match_indices("fn ").map(|(at, _)| at).filter(|&at| at == 0 || text[..at].ends_with('\n'));
    let function = |at: usize| {
        let head = &text[at + "fn ".len()..];
        let name = &head[..head.find('(')?];
        let words: Vec<_> = head[..=head.find(") {")?].split_whitespace().collect();
        let signature = words.join(" ").replace("( ", "(").replace(", )", ")");
        let above = text[..at].lines().rev().map_while(|line| line.strip_prefix("///"));
        let mut comment: Vec<_> = above.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
        comment.reverse();
        let comment = comment.join("\n");
        let (doc, example) = comment.split_once("Example:").unwrap_or((&comment, ""));
        Some(Documented { module, name, signature, doc: doc.trim().into(), example: example.trim().into() })
    };
    starts.filter_map(function).filter(|function| !function.name.starts_with('_')).collect()
}
