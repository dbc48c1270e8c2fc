//! The inputs that succeeded, and the script that does what they did and ends in the last shape.

use std::path::Path;

use crate::lang::eval::Value;
use crate::lang::syntax::ast::{Pattern, StatementKind};
use crate::lang::syntax::tokens::{Kind, tokens};
use crate::lang::syntax::{SourceId, format, parse};

/// What a saved script calls its shape, where other inputs come after the one that gave it.
const RESULT: &str = "last_shape";

#[derive(Default)]
pub struct Transcript {
    entries: Vec<Entry>,
    /// The entry that gave the last shape, and its name there.
    shape: Option<(usize, String)>,
}

/// A place in a transcript to go back to.
pub struct Bookmark {
    entries: usize,
    shape: Option<(usize, String)>,
}

pub struct Entry {
    code: String,
    /// The variables that its statements set, in order.
    pub names: Vec<String>,
    /// Where its last statement starts, if that gave a value.
    value_at: Option<usize>,
    gave_shape: bool,
}

impl Transcript {
    /// For `code` that gave `value`, and whose paths start from `folder`.
    pub fn entry(code: &str, folder: &Path, value: &Value) -> Entry {
        fn add_names(pattern: &Pattern, names: &mut Vec<String>) {
            match pattern {
                Pattern::Name(name) => names.push(name.text.to_string()),
                Pattern::List(items, _) => items.iter().for_each(|item| add_names(item, names)),
            }
        }
        let code = with_paths_from(folder, code.trim());
        let statements = parse(&code, SourceId::default())
            .map(|script| script.statements)
            .unwrap_or_default();
        let mut names = Vec::new();
        for statement in &statements {
            match &statement.kind {
                StatementKind::Let { pattern, .. } => add_names(pattern, &mut names),
                StatementKind::Assign { name, .. } => names.push(name.text.to_string()),
                _ => {}
            }
        }
        let value_at = statements
            .last()
            .filter(|_| !value.is_none())
            .map(|last| last.span.start as usize);
        Entry {
            code,
            names,
            value_at,
            gave_shape: value.holds_geometry(),
        }
    }

    /// `shape` names the last shape that the entry set or gave.
    pub fn push(&mut self, entry: Entry, shape: Option<&str>) {
        if let Some(name) = shape {
            self.shape = Some((self.entries.len(), name.into()));
        }
        if !entry.code.is_empty() {
            self.entries.push(entry);
        }
    }

    pub fn bookmark(&self) -> Bookmark {
        Bookmark {
            entries: self.entries.len(),
            shape: self.shape.clone(),
        }
    }

    pub fn has_grown_since(&self, bookmark: &Bookmark) -> bool {
        self.entries.len() > bookmark.entries
    }

    /// Drops what came after a bookmark, and gives its code.
    pub fn rewind(&mut self, bookmark: Bookmark) -> String {
        self.shape = bookmark.shape;
        let dropped = self.entries.drain(bookmark.entries..);
        dropped.map(|entry| entry.code).collect()
    }

    /// What a line that starts with a method or an operator applies to: the last value given or
    /// named.
    pub fn subject(&self) -> &str {
        let mut subjects = self
            .entries
            .iter()
            .filter_map(|entry| match entry.value_at {
                Some(_) => Some("_"),
                None => entry.names.last().map(String::as_str),
            });
        subjects.next_back().unwrap_or("_")
    }

    /// All the code as it was given, for completion to find names in.
    pub fn code(&self) -> String {
        self.entries
            .iter()
            .flat_map(|entry| [entry.code.as_str(), "\n"])
            .collect()
    }

    /// Its paths start from `folder`.
    pub fn script(&self, folder: &Path) -> String {
        let mut lines = Vec::new();
        // Whether a later entry reads `_` before another sets it.
        let mut is_wanted = false;
        for (index, entry) in self.entries.iter().enumerate().rev() {
            let shape = self
                .shape
                .as_ref()
                .filter(|(at, _)| *at == index)
                .map(|(_, name)| name.as_str());
            let is_result = shape == Some("_") && index + 1 == self.entries.len();
            match shape {
                Some(_) if is_result => {}
                Some(name) if name != "_" && !self.is_set_after(index, name) => {
                    lines.insert(0, name.to_string())
                }
                Some(name) => {
                    lines.insert(0, RESULT.into());
                    lines.push(format!("let {RESULT} = {name}"));
                }
                None => {}
            }
            let mut code = entry.code.clone();
            if let Some(at) = entry.value_at {
                // A shape that is computed and dropped would get a warning.
                if (std::mem::take(&mut is_wanted) || entry.gave_shape) && !is_result {
                    code.insert_str(at, "let _ = ");
                }
            }
            is_wanted |= entry
                .code
                .split(|c| !crate::lang::syntax::is_name_char(c))
                .any(|word| word == "_");
            lines.push(code);
        }
        lines.reverse();
        let here = std::env::current_dir().unwrap_or_default();
        let stays_here = here.join(folder).canonicalize().ok() == here.canonicalize().ok();
        let script = with_paths_from(
            if stays_here { Path::new("") } else { &here },
            &lines.join("\n"),
        );
        format::format(&script, SourceId::default()).unwrap_or(script)
    }

    fn is_set_after(&self, index: usize, name: &str) -> bool {
        self.entries[index + 1..]
            .iter()
            .any(|entry| entry.names.iter().any(|set| set == name))
    }
}

/// Puts `folder` before the relative paths that are written out after `use`, `import(` or `font:`.
fn with_paths_from(folder: &Path, code: &str) -> String {
    let (all, mut moved) = (tokens(code), code.to_string());
    let prefix = format!(
        "{:?}",
        Value::from(folder.join("").to_string_lossy().as_ref())
    );
    for (index, token) in all
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, token)| token.kind == Kind::Text)
    {
        let before: Vec<_> = all[index.saturating_sub(2)..index]
            .iter()
            .map(|token| token.text)
            .collect();
        let is_path = matches!(before[..], [.., "use"] | ["import", "("])
            || (before == ["font", ":"] && token.text.contains('.'));
        if is_path && Path::new(&token.text[1..]).is_relative() {
            moved.insert_str(token.start + 1, &prefix[1..prefix.len() - 1]);
        }
    }
    moved
}
