//! Help for one name, the index and the reference page, all from the declarations.

use std::fmt::Write;

use super::library;
use crate::lang::eval::{Builtin, Error, Result, stdlib};

/// What help says of one form of a builtin, or of one function of the standard library.
pub struct Entry {
    /// As a script writes it: `box`, or `threads.bolt`.
    pub name: String,
    pub signature: String,
    pub doc: String,
    pub example: String,
}

impl From<&Builtin> for Entry {
    fn from(builtin: &Builtin) -> Self {
        let Builtin {
            signature,
            doc,
            example,
            ..
        } = *builtin;
        Self {
            name: builtin.name().into(),
            signature: signature.into(),
            doc: doc.into(),
            example: example.into(),
        }
    }
}

impl Entry {
    fn from_stdlib(
        module: &str,
        stdlib::Documented {
            name,
            signature,
            doc,
            example,
        }: stdlib::Documented,
    ) -> Self {
        Self {
            name: format!("{module}.{name}"),
            signature: format!("{module}.{signature}"),
            doc,
            example,
        }
    }

    /// For a terminal.
    pub fn to_text(&self) -> String {
        let indented = |text: &str| {
            text.lines()
                .map(|line| format!("    {line}\n"))
                .collect::<String>()
        };
        let example = if self.example.is_empty() {
            String::new()
        } else {
            format!("\n{}", indented(&self.example))
        };
        format!("{}\n\n{}\n{example}", self.signature, self.doc)
    }

    pub fn to_markdown(&self) -> String {
        let example = if self.example.is_empty() {
            String::new()
        } else {
            format!("\n```geo\n{}\n```\n", self.example)
        };
        format!("### `{}`\n\n{}\n{example}", self.signature, self.doc)
    }
}

/// Everything that is documented, under the titles of the reference.
pub fn sections() -> Vec<(String, Vec<Entry>)> {
    let topics = library().topics().iter();
    let mut sections: Vec<(String, Vec<_>)> = topics
        .map(|topic| {
            (
                topic.title.into(),
                topic.builtins.iter().map(Entry::from).collect(),
            )
        })
        .collect();
    for module in stdlib::modules() {
        let functions = stdlib::functions(module)
            .into_iter()
            .map(|function| Entry::from_stdlib(module, function));
        sections.push((format!("std.{module}"), functions.collect()));
    }
    sections
}

/// The entries of all the sections.
pub fn all_entries() -> impl Iterator<Item = Entry> {
    sections().into_iter().flat_map(|(_, entries)| entries)
}

/// Every form of `box`, `threads.bolt` or `bolt`, or all of the module `threads`; empty if there is
/// none.
pub fn entries(name: &str) -> Vec<Entry> {
    let name = name.trim_start_matches("std.");
    let (exact, partly): (Vec<_>, _) = all_entries()
        .filter(|entry| entry.name == name || entry.name.split('.').any(|part| part == name))
        .partition(|entry| entry.name == name);
    if exact.is_empty() { partly } else { exact }
}

/// What `geo doc NAME` prints.
pub fn text(name: &str) -> Result<String> {
    let found: Vec<_> = entries(name).iter().map(Entry::to_text).collect();
    if found.is_empty() {
        let all: Vec<_> = all_entries().collect();
        let names = all.iter().map(|entry| entry.name.as_str());
        let error = Error::new(format!("there is no help for `{name}`"));
        if matches!(name, "boolean" | "booleans" | "difference") {
            return Err(error.hint(
                "booleans are `a + b`, `a - b` and `a & b`; see `union`, `intersection`, `join` \
                 and `cut`",
            ));
        }
        let error = error.hint("`geo doc` lists every name");
        return Err(error.did_you_mean(
            name,
            names.chain(stdlib::modules().map(|module| module as &str)),
        ));
    }
    Ok(found.join("\n"))
}

/// Every name, by topic.
pub fn index() -> String {
    const WIDTH: usize = 100;
    let mut index = String::new();
    for (title, mut entries) in sections() {
        entries.dedup_by(|a, b| a.name == b.name);
        index += &title;
        let mut column = WIDTH;
        for Entry { name, .. } in entries {
            if column + name.len() >= WIDTH {
                index += "\n   ";
                column = 3;
            }
            column += name.len() + 1;
            let _ = write!(index, " {name}");
        }
        index += "\n";
    }
    index
}

/// The text of `docs/reference.md`.
pub fn reference() -> String {
    let mut page = String::from(
        "# Reference\n\n\
         Every builtin and every function of the standard library. `geo doc NAME` shows one of \
         them, and\n\
         `geo doc --markdown > docs/reference.md` writes this page.\n\n\
         Any parameter can be named, and `a.f(b)` is `f(a, b)`. `d:` stands in for a builtin's \
         radius `r`, and\n\
         `r|flats` means that either name can be given. A word before a dot is the kind of value \
         that the form is for.\n\n",
    );
    let sections = sections();
    for (title, _) in &sections {
        let anchor = title
            .to_lowercase()
            .replace(' ', "-")
            .replace(['.', ','], "");
        let _ = writeln!(page, "- [{title}](#{anchor})");
    }
    for (title, entries) in &sections {
        let _ = writeln!(page, "\n## {title}");
        for entry in entries {
            page = page + "\n" + &entry.to_markdown();
        }
    }
    page
}
