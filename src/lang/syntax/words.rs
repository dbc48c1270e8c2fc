//! What names and spaces are made of, for all that reads text without the grammar.

use std::path::Path;

/// The words that cannot be names.
pub const KEYWORDS: &[&str] = &[
    "and", "break", "continue", "else", "false", "fn", "for", "if", "in", "let", "none", "not",
    "or", "param", "return", "true", "use", "while",
];

/// Whether `c` can be part of a name.
pub fn is_name_char(c: char) -> bool {
    c == '_' || pest::unicode::XID_CONTINUE(c)
}

/// White space, and the invisible characters that come with text copied from web pages.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

/// The name or number that `text` starts with.
pub fn word_at(text: &str) -> &str {
    &text[..text.find(|c| !is_name_char(c)).unwrap_or(text.len())]
}

/// Where the name that `text` ends in starts.
pub fn word_start(text: &str) -> usize {
    text.trim_end_matches(is_name_char).len()
}

/// The name that `use` gives a file.
pub fn module_name(file: &str) -> String {
    Path::new(file)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .replace(|c| !is_name_char(c), "_")
}

/// A function's name and parameters, however they were laid out.
pub fn on_one_line(signature: &str) -> String {
    signature
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .replace("( ", "(")
        .replace(", )", ")")
}
