//! Sets the tokens of a script that parses on lines, and works out how deep each line is indented.

use crate::lang::syntax::tokens::{Kind, Token, continues_statement, tokens};

#[derive(Default)]
pub struct Line<'a> {
    pub depth: usize,
    /// Empty on a blank line.
    pub code: String,
    /// The `//` comment after the code.
    pub remark: Option<&'a str>,
}

/// The top level, a pair of brackets, or the bars round a lambda's parameters.
#[derive(Default)]
struct Group<'a> {
    opener: &'a str,
    /// Whether it is a block, whose braces have spaces inside.
    is_block: bool,
    /// The depths of its closer, of its items, and of the line on which its current item started.
    outer: usize,
    inner: usize,
    item: usize,
    /// The depth of the `if`, `for`, `while` or `fn` whose block is still to come.
    header: Option<usize>,
}

/// What the last token of code leaves to be expected.
#[derive(Clone, Copy, Default, PartialEq)]
enum Expecting {
    /// A statement, an argument, or an item of a list or record.
    #[default]
    Item,
    Operand,
    Operator,
}

#[derive(Default)]
struct Setter<'a> {
    lines: Vec<Line<'a>>,
    group: Group<'a>,
    enclosing: Vec<Group<'a>>,
    expecting: Expecting,
    /// Whether the next token touches the last.
    glued: bool,
    /// The depth that a bracket opened now would close at.
    depth: usize,
}

pub fn lay_out(text: &str) -> Vec<Line<'_>> {
    let all = tokens(text);
    let all: Vec<_> = (0..all.len())
        .filter(|&at| !is_needless(&all[at], &all[at + 1..]))
        .map(|at| all[at])
        .collect();
    let code: Vec<_> = all
        .iter()
        .filter(|token| token.is_code())
        .copied()
        .collect();
    let (mut setter, mut ahead) = (Setter::default(), code.as_slice());
    let mut after_opener = true;
    let mut after_blank = false;
    for line in all.split(|token| token.kind == Kind::Newline) {
        let Some(first) = line.first() else {
            after_blank = true;
            continue;
        };
        if std::mem::take(&mut after_blank) && !after_opener && first.kind != Kind::Close {
            setter.lines.push(Line::default());
        }
        setter.start_line(ahead.first(), first.is_code(), text);
        for token in line {
            if token.is_code() {
                ahead = &ahead[1..];
                setter.put(token, ahead);
            } else {
                setter.comment(token.text);
            }
            after_opener = token.kind == Kind::Open;
        }
    }
    setter.lines
}

/// A comma just before a closer, or a `;` where the end of the line does its work.
fn is_needless(token: &Token, after: &[Token]) -> bool {
    let mut after = after
        .iter()
        .filter(|next| next.kind != Kind::Comment && next.text != ";");
    match token.text {
        "," => after.next().is_some_and(|next| next.kind == Kind::Close),
        ";" => {
            after.next().is_none_or(|next| next.kind == Kind::Newline)
                && after
                    .find(|next| next.is_code())
                    .is_none_or(|next| next.text != "-")
        }
        _ => false,
    }
}

impl<'a> Setter<'a> {
    /// `next` is the next token of code, which a line of comments is indented as.
    fn start_line(&mut self, next: Option<&Token>, starts_with_code: bool, text: &str) {
        let ends_statements = matches!(self.group.opener, "" | "{");
        let goes_on = next.is_some_and(|next| continues_statement(&text[next.start..]));
        if ends_statements && !goes_on && self.expecting == Expecting::Operator {
            self.expecting = Expecting::Item;
        }
        let group = &mut self.group;
        self.depth = match next {
            Some(next) if next.kind == Kind::Close && starts_with_code => group.outer,
            Some(next) if next.kind == Kind::Close => group.inner,
            Some(next) if next.text == "else" => self.depth,
            Some(next) if next.text == "{" && group.header.is_some() => {
                group.header.unwrap_or_default()
            }
            _ if self.expecting == Expecting::Item => group.inner,
            _ => group.item + 1,
        };
        self.lines.push(Line {
            depth: self.depth,
            ..Line::default()
        });
    }

    fn append(&mut self, text: &str, touches: bool) {
        let Some(Line { code, .. }) = self.lines.last_mut() else {
            return;
        };
        if !touches && !code.is_empty() {
            code.push(' ');
        }
        code.push_str(text);
    }

    fn comment(&mut self, text: &'a str) {
        match self.lines.last_mut() {
            Some(line) if text.starts_with("//") && !line.code.is_empty() => {
                line.remark = Some(text.trim_end())
            }
            _ => self.append(text.trim_end(), false),
        }
        self.glued = false;
    }

    fn put(&mut self, token: &Token<'a>, ahead: &[Token]) {
        use Expecting::{Item, Operand, Operator};
        if self.expecting == Item {
            self.group.item = self.depth;
        }
        let after_operand = self.expecting == Operator;
        let (touches_last, touches_next, expecting) = match token.text {
            "(" | "[" => {
                self.open(token.text, false);
                (after_operand, true, Item)
            }
            "{" => {
                let is_block = !matches!(
                    ahead,
                    [Token { text: "}", .. }, ..] | [_, Token { text: ":", .. }, ..]
                );
                self.depth = self.group.header.take().unwrap_or(self.depth);
                self.open("{", is_block);
                (false, !is_block, Item)
            }
            ")" | "]" | "}" => (!self.close(), false, Operator),
            "|" if self.group.opener == "|" && self.expecting != Operand => {
                self.close();
                (true, false, Operand)
            }
            "|" => {
                self.open("|", false);
                (false, true, Item)
            }
            "," if self.group.header.is_some() => (true, false, Operand),
            "," | ";" => (true, false, Item),
            ":" => (true, false, Operand),
            "." | ".." | "..=" => (true, true, Operand),
            "-" => (false, !after_operand, Operand),
            "if" | "for" | "while" | "fn" => {
                self.group.header = Some(self.depth);
                (false, false, Operand)
            }
            "return" | "break" | "continue" => (false, false, Item),
            _ => (
                false,
                false,
                if token.ends_operand() {
                    Operator
                } else {
                    Operand
                },
            ),
        };
        self.append(token.text, touches_last || self.glued);
        (self.glued, self.expecting) = (touches_next, expecting);
    }

    fn open(&mut self, opener: &'a str, is_block: bool) {
        let group = Group {
            opener,
            is_block,
            outer: self.depth,
            inner: self.depth + 1,
            ..Group::default()
        };
        self.enclosing
            .push(std::mem::replace(&mut self.group, group));
    }

    /// Gives whether the group was a block.
    fn close(&mut self) -> bool {
        let closed = std::mem::replace(&mut self.group, self.enclosing.pop().unwrap_or_default());
        self.depth = closed.outer;
        closed.is_block
    }
}
