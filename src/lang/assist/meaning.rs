//! What a name stands for at the place where it is written.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{Definition, Document, ReadScript, Sort};
use crate::lang::builtins::help::{self, Entry};
use crate::lang::builtins::library;
use crate::lang::syntax::tokens::Kind;

/// One form of a builtin, or one definition in a script.
pub struct Meaning {
    /// For a function, its signature is in the form of a builtin's.
    pub entry: Entry,
    pub sort: Sort,
    /// The file that defines it, if that is not this one, and where in the text.
    pub source: Option<(Option<PathBuf>, Range<usize>)>,
}

impl Meaning {
    pub(super) fn built_in(entry: Entry) -> Self {
        Self {
            sort: if entry.signature.ends_with(')') {
                Sort::Function
            } else {
                Sort::Variable
            },
            entry,
            source: None,
        }
    }

    pub(super) fn defined(definition: &Definition, file: Option<&Path>) -> Self {
        let Definition {
            name,
            heading,
            doc,
            sort,
            place,
            ..
        } = definition.clone();
        let entry = Entry {
            name,
            signature: heading,
            doc,
            example: String::new(),
        };
        Self {
            entry,
            sort,
            source: Some((file.map(Path::to_path_buf), place)),
        }
    }

    pub fn to_markdown(&self) -> String {
        let fenced = |code: &str| {
            if code.is_empty() {
                String::new()
            } else {
                format!("```geo\n{code}\n```")
            }
        };
        let Entry {
            signature,
            doc,
            example,
            ..
        } = &self.entry;
        format!("{}\n\n{doc}\n\n{}", fenced(signature), fenced(example))
            .trim_end()
            .into()
    }
}

/// The public names of a module; none if `module` is something else.
pub(super) fn members(module: &Sort, read: ReadScript) -> Option<Vec<Meaning>> {
    match module {
        Sort::Standard(name) => {
            let member = |entry: Entry| {
                let name = entry
                    .name
                    .strip_prefix(name.as_str())?
                    .strip_prefix('.')?
                    .into();
                let signature = entry.signature.split_once('.')?.1.into();
                Some(Meaning::built_in(Entry {
                    name,
                    signature,
                    ..entry
                }))
            };
            Some(help::entries(name).into_iter().filter_map(member).collect())
        }
        Sort::File(path) => {
            let text = read(path).unwrap_or_default();
            let all = Document::new(&text, path.parent().unwrap_or(path).into()).definitions;
            let public = all
                .iter()
                .rev()
                .filter(|it| it.is_top_level() && !it.name.starts_with('_'));
            Some(
                public
                    .map(|definition| Meaning::defined(definition, Some(path)))
                    .collect(),
            )
        }
        Sort::Variable | Sort::Function => None,
    }
}

impl Document<'_> {
    /// The name that `offset` is in or just after, and what it may mean.
    pub fn meanings_at(&self, offset: usize) -> Option<(Range<usize>, Vec<Meaning>)> {
        if let Some(defined) = self
            .definitions
            .iter()
            .find(|it| (it.place.start..=it.place.end).contains(&offset))
        {
            return Some((defined.place.clone(), vec![Meaning::defined(defined, None)]));
        }
        let touches = |&index: &usize| {
            self.code[index].kind == Kind::Name && self.code[index].end() >= offset
        };
        let mut index = (0..self.count_before(offset + 1))
            .rev()
            .take(2)
            .find(touches)?;
        let place = self.code[index].range();
        // The name of an argument is explained by its function.
        if self.word(index + 1) == ":" {
            index = self.callee(self.parents[index]?)?;
        }
        Some((place, self.meanings(index))).filter(|(_, found)| !found.is_empty())
    }

    /// The members of the module whose name and dot come before this token.
    pub(super) fn members_before(&self, index: usize) -> Option<Vec<Meaning>> {
        let is_qualified = self.word_before(index, 1) == "." && self.word_before(index, 3) != ".";
        let module = self
            .code
            .get(index.checked_sub(2)?)
            .filter(|_| is_qualified)?;
        let visible = self.visible(module.start);
        let definition = visible.into_iter().find(|it| it.name == module.text)?;
        members(&definition.sort, self.read)
    }

    pub(super) fn meanings(&self, index: usize) -> Vec<Meaning> {
        let (name, is_called) = (self.word(index), self.word(index + 1) == "(");
        if let Some(members) = self.members_before(index) {
            return members
                .into_iter()
                .filter(|member| member.entry.name == name)
                .take(1)
                .collect();
        }
        if self.word_before(index, 1) == "." && !is_called {
            return Vec::new();
        }
        let built_in: Vec<_> = library()
            .forms(name)
            .iter()
            .map(|form| Entry::from(form.builtin))
            .collect();
        // A call skips what is not a function, so a variable does not hide a builtin from one.
        let hides = |it: &&Definition| {
            it.name == name && (!is_called || it.sort == Sort::Function || built_in.is_empty())
        };
        match self.visible(self.code[index].start).into_iter().find(hides) {
            Some(definition) => vec![Meaning::defined(definition, None)],
            None => built_in.into_iter().map(Meaning::built_in).collect(),
        }
    }
}
