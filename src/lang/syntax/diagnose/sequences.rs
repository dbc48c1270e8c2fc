//! Lists as other languages build and cut them: comprehensions, slices and OpenSCAD's ranges. The
//! hints say the same thing in this language, in the script's own words.

use super::Fault;
use crate::lang::syntax::tokens::{Kind, Token, tokens};
use crate::lang::syntax::{Error, on_one_line};

/// The innermost brackets round a place.
struct Brackets<'a> {
    opener: &'a str,
    /// Whether they follow a value, as an index does.
    is_suffix: bool,
    inside: &'a str,
}

impl<'a> Brackets<'a> {
    fn around(text: &'a str, at: usize) -> Option<Self> {
        let all = tokens(text);
        let mut open = Vec::new();
        for (index, token) in all.iter().enumerate() {
            match token.kind {
                Kind::Open => open.push(index),
                Kind::Close => {
                    let first = open.pop()?;
                    if all[first].start < at && token.start >= at {
                        return Some(Self {
                            opener: all[first].text,
                            is_suffix: all[..first].last().is_some_and(Token::ends_operand),
                            inside: &text[all[first].end()..token.start],
                        });
                    }
                }
                _ => {}
            }
        }
        None
    }

    /// What lies between each `separator` that is in no inner brackets.
    fn split(text: &str, separator: &str) -> Vec<String> {
        let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
        for token in tokens(text) {
            depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
            if depth == 0 && token.text == separator {
                parts.push(on_one_line(&text[start..token.start]));
                start = token.end();
            }
        }
        parts.push(on_one_line(&text[start..]));
        parts
    }
}

impl Fault<'_> {
    pub(super) fn sequence_habit(&self) -> Option<Error> {
        if !matches!(self.found, "for" | ":") {
            return None;
        }
        let brackets = Brackets::around(self.plain, self.at)?;
        match (self.found, brackets.opener) {
            ("for", "[" | "(") => Some(comprehension(brackets.inside)),
            (":", "[") if brackets.is_suffix => Some(slice(brackets.inside)),
            (":", "[") => Some(openscad_range(brackets.inside)),
            _ => None,
        }
    }
}

/// `item for i in list if condition`
fn comprehension(inside: &str) -> Error {
    let mut clauses = Brackets::split(inside, "for");
    let mut body = clauses.remove(0);
    let mut generators = Vec::new();
    for clause in &clauses {
        let mut parts = Brackets::split(clause, "if").into_iter();
        generators.extend(parts.next());
        for condition in parts {
            body = format!("if {condition} {{ {body} }}");
        }
    }
    let hint = format!(
        "a loop gives the list of its values: `for {} {{ {body} }}`",
        generators.join(", ")
    );
    Error::new("`for` cannot follow a value").hint(hint)
}

/// Python's `list[from:to]` leaves out its end, as `from..to` does.
fn slice(inside: &str) -> Error {
    let parts = Brackets::split(inside, ":");
    let bound = |written: &str, absent: &str| match written.strip_prefix('-') {
        _ if written.is_empty() => absent.into(),
        Some(back) => format!("len(list) - {back}"),
        None => written.to_string(),
    };
    let hint = match &parts[..] {
        [from, to] => {
            let (from, to) = (bound(from, "0"), bound(to, "len(list)"));
            format!("index by a range, which leaves out its end: `[{from}..{to}]`")
        }
        [_, _, step] if step == "-1" => "write `reverse(list)`".into(),
        _ => "write `for i in range(from, to, step) { list[i] }`".into(),
    };
    Error::new("a part of a list is not written with `:`").hint(hint)
}

/// OpenSCAD's `[from:step:to]` takes in its end.
fn openscad_range(inside: &str) -> Error {
    let hint = match &Brackets::split(inside, ":")[..] {
        [from, to] => format!("write `{from}..={to}`, with no brackets"),
        [from, step, to] => {
            let is_plain = !step.contains([' ', '+', '-']);
            let half = if is_plain {
                format!("{step} / 2")
            } else {
                format!("({step}) / 2")
            };
            format!("write `range({from}, {to} + {half}, {step})`, which leaves out its own end")
        }
        _ => "write `a..=b`, or `range(a, b, step)`".into(),
    };
    Error::new("`[a:b]` is OpenSCAD's range").hint(hint)
}
