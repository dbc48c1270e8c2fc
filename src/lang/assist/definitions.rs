//! The names that a text defines, and where each can be seen.

use std::ops::Range;
use std::path::PathBuf;

use super::Document;
use crate::lang::syntax::tokens::{Kind, continues_statement};
use crate::lang::syntax::{module_name, on_one_line};

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub sort: Sort,
    /// Where the name is written.
    pub place: Range<usize>,
    pub(super) scope: Range<usize>,
    /// A function's name and parameters, or else the line that defines it.
    pub heading: String,
    /// The comment just above it.
    pub doc: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Sort {
    Variable,
    Function,
    /// `use "file"`
    File(PathBuf),
    /// `use std.name`
    Standard(String),
}

impl Definition {
    pub fn is_top_level(&self) -> bool {
        self.scope.end == usize::MAX
    }
}

impl Document<'_> {
    pub(super) fn find_definitions(&self) -> Vec<Definition> {
        let mut found = Vec::new();
        let mut closing_bar = None;
        for (index, token) in self.code.iter().enumerate() {
            match token.text {
                "let" | "param" => {
                    let scope =
                        self.code[self.last_of_item(index)].end() + 1..self.block_range(index).end;
                    found.extend(self.pattern(index + 1, &scope));
                }
                "fn" if self.word(index + 2) == "(" => found.extend(self.function(index)),
                "use" => found.extend(self.module(index)),
                "for" | "|" if closing_bar != Some(index) => {
                    let ender = if token.text == "for" { "{" } else { "|" };
                    let is_sibling = |&at: &usize| self.parents[at] == self.parents[index];
                    let Some(end) = (index + 1..self.code.len())
                        .filter(is_sibling)
                        .find(|&at| self.word(at) == ender)
                    else {
                        continue;
                    };
                    let last = if ender == "{" {
                        self.closer(end)
                    } else {
                        self.last_of_item(end)
                    };
                    closing_bar = (ender == "|").then_some(end).or(closing_bar);
                    found.extend(self.listed(index, (index + 1..end).filter(is_sibling), last));
                }
                _ => {}
            }
        }
        found
    }

    /// The inside of the brackets that a token is in.
    fn block_range(&self, index: usize) -> Range<usize> {
        self.parents[index].map_or(0..usize::MAX, |opener| {
            self.code[opener].start..self.reach(self.closer(opener))
        })
    }

    /// The end of a scope whose last token this is. At the end of the text, more may yet be typed.
    fn reach(&self, last: usize) -> usize {
        match self.code.get(last + 1) {
            _ if self.word(last) == "}" => self.code[last].end(),
            Some(next) => next.start + 1,
            None => self.text.len() + 1,
        }
    }

    /// The last token of the statement, argument or item that goes on from this token.
    fn last_of_item(&self, index: usize) -> usize {
        let parent = self.parents[index];
        let has_statements = parent.is_none_or(|opener| self.word(opener) == "{");
        let is_past = |&next: &usize| {
            let (last, token) = (&self.code[next - 1], &self.code[next]);
            let starts_statement = || {
                last.ends_operand()
                    && self.text[last.end()..token.start].contains('\n')
                    && !continues_statement(&self.text[token.start..])
            };
            let ends_item =
                token.kind == Kind::Close || token.text == if has_statements { ";" } else { "," };
            self.parents[next] == parent && (ends_item || (has_statements && starts_statement()))
        };
        (index + 1..self.code.len())
            .find(is_past)
            .unwrap_or(self.code.len())
            - 1
    }

    /// The name at this token, or all those in the list that it opens.
    fn pattern(&self, index: usize, scope: &Range<usize>) -> Vec<Definition> {
        let last = if self.word(index) == "[" {
            self.closer(index)
        } else {
            index
        };
        let names = self
            .code
            .get(index..=last)
            .unwrap_or_default()
            .iter()
            .filter(|token| token.kind == Kind::Name);
        names
            .map(|name| self.define(name.text, name.range(), Sort::Variable, scope.clone()))
            .collect()
    }

    /// The patterns that follow `opener` and each comma among `siblings`, which are seen as far as
    /// the token `last`.
    fn listed(
        &self,
        opener: usize,
        siblings: impl Iterator<Item = usize>,
        last: usize,
    ) -> Vec<Definition> {
        let scope = self.code[opener].start..self.reach(last);
        let before =
            std::iter::once(opener).chain(siblings.filter(|&index| self.word(index) == ","));
        let found = before.flat_map(|index| self.pattern(index + 1, &scope));
        found
            .map(|definition| Definition {
                doc: String::new(),
                ..definition
            })
            .collect()
    }

    fn function(&self, keyword: usize) -> Vec<Definition> {
        let (name, opener) = (&self.code[keyword + 1], keyword + 2);
        let closer = self.closer(opener);
        let heading = on_one_line(&self.text[name.start..self.code[closer].end()]);
        let function = self.define(
            name.text,
            name.range(),
            Sort::Function,
            self.block_range(keyword),
        );
        let last = if self.word(closer + 1) == "{" {
            self.closer(closer + 1)
        } else {
            closer
        };
        let mut found = vec![Definition {
            heading,
            ..function
        }];
        found.extend(self.listed(opener, self.children(opener), last));
        found
    }

    fn module(&self, keyword: usize) -> Option<Definition> {
        let words = &self.code[keyword + 1..=self.last_of_item(keyword)];
        let path = words.split(|token| token.text == "as").next()?;
        let last = words.last()?;
        let (sort, own_name) = match path {
            [file] if file.kind == Kind::Text => {
                let file = file.text.trim_matches('"');
                (
                    Sort::File(self.folder.join(file)),
                    Some(module_name(file)).filter(|name| !name.is_empty())?,
                )
            }
            [.., name] if name.kind == Kind::Name => {
                (Sort::Standard(name.text.into()), name.text.into())
            }
            _ => return None,
        };
        let name = if path.len() < words.len() {
            last.text
        } else {
            &own_name
        };
        Some(self.define(
            name,
            last.range(),
            sort,
            last.end() + 1..self.block_range(keyword).end,
        ))
    }

    fn define(
        &self,
        name: &str,
        place: Range<usize>,
        sort: Sort,
        scope: Range<usize>,
    ) -> Definition {
        const MAX_HEADING_BYTES: usize = 200;
        let line_start = self.text[..place.start]
            .rfind('\n')
            .map_or(0, |newline| newline + 1);
        let rest = &self.text[line_start..];
        let line = rest[..rest.floor_char_boundary(MAX_HEADING_BYTES)]
            .lines()
            .next()
            .unwrap_or_default();
        let comments = self.text[..line_start]
            .lines()
            .rev()
            .map_while(|line| line.trim().strip_prefix("//"));
        let mut doc: Vec<_> = comments
            .map(|line| line.trim_start_matches('/').trim())
            .collect();
        doc.reverse();
        Definition {
            name: name.into(),
            sort,
            place,
            scope,
            heading: line.trim().into(),
            doc: doc.join("\n"),
        }
    }

    /// What can be seen from `offset`, the nearest first.
    pub(super) fn visible(&self, offset: usize) -> Vec<&Definition> {
        let is_seen = |it: &&Definition| it.scope.contains(&offset) || it.place.contains(&offset);
        let mut seen: Vec<_> = self.definitions.iter().filter(is_seen).collect();
        seen.sort_by_key(|it| (it.place.start > offset, it.place.start.abs_diff(offset)));
        seen
    }
}
