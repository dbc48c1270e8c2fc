//! Says in plain words why a text does not parse, and what to write instead. It knows the habits
//! that people bring from word processors, OpenSCAD and other languages.

mod python;
mod sequences;

use pest::error::{ErrorVariant, InputLocation};

use super::layout::MAX_NESTING;
use super::words::{KEYWORDS, is_name_char, word_at, word_start};
use super::{Error, Rule, SourceId, Span, closest};

pub fn too_deep() -> Error {
    Error::new(format!(
        "this is nested deeper than the limit of {MAX_NESTING}"
    ))
    .hint("give the inner parts names with `let`")
}

/// For a character that means nothing outside text and comments; `rest` starts with it.
pub fn stray_character(c: char, rest: &str) -> Error {
    let (message, hint): (String, &str) = match c {
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => (
            format!("`{c}` is a curly quote"),
            "write a straight quote, \"; word processors curl them",
        ),
        '\'' | '`' => ("text goes in double quotes".into(), "write \"like this\""),
        '−' => (
            "`−` is a Unicode minus sign".into(),
            "write the plain `-` of the keyboard",
        ),
        '–' | '—' | '‐' | '‑' => (
            format!("`{c}` is a dash, not a minus"),
            "write the plain `-` of the keyboard",
        ),
        '×' | '⋅' => (format!("`{c}` is not an operator"), "multiply with `*`"),
        '÷' => ("`÷` is not an operator".into(), "divide with `/`"),
        '²' | '³' => (
            format!("`{c}` is not an operator"),
            "write a power as `x ^ 2`",
        ),
        '°' => (
            "`°` is not a unit".into(),
            "angles are in degrees already: write the number alone",
        ),
        '…' => (
            "`…` is an ellipsis".into(),
            "write a range with two dots, as in `0..5`",
        ),
        '$' if rest.starts_with("$f") => (
            format!(
                "`${}` is OpenSCAD's; a script here never counts facets",
                word_at(&rest[1..])
            ),
            "remove it: shapes are exact, and `--tolerance` sets how fine the mesh is; for a \
             hexagon use `prism(6, r, h)`",
        ),
        '#' => (
            "`#` does not start a comment".into(),
            "start a comment with `//`; a colour is text, \"#ff6347\"",
        ),
        '?' => (
            "there is no `? :` operator".into(),
            "write `if condition { a } else { b }`",
        ),
        '\\' => (
            "`\\` does not continue a line".into(),
            "end the line with an operator, or start the next with `.`",
        ),
        _ if c.is_control() => (
            format!("the control character U+{:04X} is not allowed", c as u32),
            "remove it",
        ),
        _ => (
            format!("`{c}` (U+{:04X}) has no meaning here", c as u32),
            "remove it, or put it in quotes or a comment",
        ),
    };
    Error::new(message).hint(hint)
}

pub fn explain(error: &pest::error::Error<Rule>, plain: &str, source: SourceId) -> Error {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => positives.as_slice(),
        ErrorVariant::CustomError { .. } => &[Rule::too_deep],
    };
    let fault = Fault::new(plain, at, expected);
    if let Some((error, place)) = fault.spaced_inches() {
        return error.at(Span::new(source, place));
    }
    let error = fault
        .sequence_habit()
        .or_else(|| fault.openscad_habit())
        .or_else(|| fault.python_habit())
        .or_else(|| fault.other_habit())
        .unwrap_or_else(|| fault.unexpected());
    match fault.found {
        "" => {
            let end = plain[..fault.at].trim_end().len();
            error.at(Span::new(
                source,
                plain.floor_char_boundary(end.saturating_sub(1))..end,
            ))
        }
        found => error.at(Span::new(source, fault.at..fault.at + found.len())),
    }
}

/// Where the grammar gave up.
struct Fault<'a> {
    plain: &'a str,
    at: usize,
    /// The statement so far, trimmed.
    before: &'a str,
    /// The word or symbol there; empty at the end of a line.
    found: &'a str,
    rest: &'a str,
    expected: &'a [Rule],
}

impl<'a> Fault<'a> {
    fn new(plain: &'a str, at: usize, expected: &'a [Rule]) -> Self {
        // The grammar may stop within a word, such as `5ft`.
        let in_word = plain[at..].starts_with(is_name_char);
        let at = if in_word {
            word_start(&plain[..at])
        } else {
            at
        };
        let rest = plain[at..].trim_start_matches(' ');
        let at = plain.len() - rest.len();
        let found = match rest.chars().next() {
            None | Some('\n') => "",
            Some(c) if is_name_char(c) => word_at(rest),
            Some(c) => &rest[..c.len_utf8()],
        };
        let before = plain[..at]
            .trim_end()
            .rsplit(['\n', ';', '{'])
            .next()
            .unwrap_or_default()
            .trim();
        Self {
            plain,
            at,
            before,
            found,
            rest,
            expected,
        }
    }

    fn wants(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    /// `cube(2 in)`, where `in` was read as the operator.
    fn spaced_inches(&self) -> Option<(Error, std::ops::Range<usize>)> {
        let so_far = self.plain[..self.at].trim_end();
        let number = so_far.strip_suffix(" in")?.trim_end();
        let is_number = number[word_start(number)..].starts_with(|c: char| c.is_ascii_digit());
        let error = Error::new("a unit must touch its number").hint("remove the space before `in`");
        let is_unit = is_number && word_at(self.before) != "param";
        is_unit.then_some((error, so_far.len() - "in".len()..so_far.len()))
    }

    fn openscad_habit(&self) -> Option<Error> {
        let first = word_at(self.before);
        let after_call = self.before.ends_with(')')
            && (self.found == "{" || self.found.starts_with(char::is_alphabetic));
        let hint = match first {
            "module" | "function" if self.before == first => {
                "define it as `fn name(a, b = 2) { ... }`; a function gives its last expression"
            }
            "include" if self.before[first.len()..].trim_start().starts_with('<') => {
                "write `use \"file.geo\"`"
            }
            "use" if self.found == "<" => "write `use \"file.geo\"`",
            "difference" if after_call => "write `a - b`, or `a - [b, c]`",
            "union" if after_call => "write `a + b`, or `union([a, b, c])`",
            "intersection" if after_call => "write `a & b`",
            "hull" if after_call => "write `hull([a, b])`",
            "minkowski" if after_call => {
                "round edges with `shape.fillet(r)`, or grow a shape with `shape.offset(d)`"
            }
            "linear_extrude" if after_call => "write `sketch.extrude(h)`",
            "rotate_extrude" if after_call => "write `sketch.revolve()`",
            "translate" | "rotate" | "scale" | "mirror" | "color" if after_call => {
                return Some(
                    Error::new(format!("`{first}(...)` before a shape is OpenSCAD's order"))
                        .hint(format!("put the shape first: `shape.{first}(...)`")),
                );
            }
            "for" if self.before == first && self.found == "(" => {
                let error = Error::new("`for (...)` is how OpenSCAD and C write a loop");
                return Some(error.hint("write `for i in 0..n { ... }`"));
            }
            _ => return None,
        };
        let written = if after_call {
            format!("{first}() {{ }}")
        } else {
            first.into()
        };
        let written = if self.found == "<" || first == "include" {
            format!("{first} <...>")
        } else {
            written
        };
        Some(
            Error::new(format!(
                "`{written}` is OpenSCAD's, not part of this language"
            ))
            .hint(hint),
        )
    }

    fn other_habit(&self) -> Option<Error> {
        let (before, found) = (self.before, self.found);
        let first = word_at(before);
        let inside =
            |open: char, close: char| before.matches(open).count() > before.matches(close).count();
        let (message, hint): (String, String) = match found {
            _ if self.wants(Rule::too_deep) => return Some(too_deep()),
            "&" if before.ends_with('&') => ("there is no `&&`".into(), "write `and`".into()),
            "|" if self.rest.starts_with("||") => ("there is no `||`".into(), "write `or`".into()),
            "|" if self.wants(Rule::union) => (
                "there is no `|` operator".into(),
                "join shapes with `+`, and conditions with `or`".into(),
            ),
            "+" if before.ends_with('+') => ("there is no `++`".into(), "write `+= 1`".into()),
            "=" | ">"
                if before.ends_with("==") || before.ends_with("!=") || before.ends_with('<') =>
            {
                (
                    "this is no comparison".into(),
                    "write `==` for equal, and `!=` for not equal".into(),
                )
            }
            "!" => ("there is no `!` operator".into(), "write `not`".into()),
            "*" if before.ends_with('*') => {
                ("there is no `**`".into(), "write a power as `x ^ 2`".into())
            }
            "=" if self.rest.starts_with("=>") => (
                "there is no `=>`".into(),
                "write a function as `|x| x + 1`".into(),
            ),
            "if" if self.wants(Rule::union) => (
                "`if` cannot follow a value".into(),
                "write `if condition { a } else { b }`".into(),
            ),
            "else" => (
                "this `else` follows no `if`".into(),
                "write `if condition { a } else { b }`".into(),
            ),
            _ if self.wants(Rule::field) && !self.wants(Rule::binding) => (
                "expected a record's field".into(),
                "write `{lid: a, base: b}`; a field's name has no quotes".into(),
            ),
            "=" if inside('(', ')') => (
                "a named argument takes `:`, not `=`".into(),
                "write `f(name: value)`; to compare, write `==`".into(),
            ),
            "=" if matches!(first, "if" | "while") => {
                ("`=` does not compare".into(), "write `==`".into())
            }
            "=" if before.ends_with(']') || before.contains('.') && first != "let" => (
                "a part of a list or record cannot be changed".into(),
                "values are immutable: build a new one, and rebind the name".into(),
            ),
            ":" if before == first => (
                "these braces hold statements, so `name:` cannot start a field".into(),
                "a record needs braces of its own: `fn f() { {lid: a} }`".into(),
            ),
            "," if self.wants(Rule::union) => (
                "a comma belongs in a list, a record or a call".into(),
                "write a list as `[a, b]`, a record as `{lid: a, base: b}`, and a number with a \
                 point: `2.5`"
                    .into(),
            ),
            _ if found.starts_with(|c: char| c.is_ascii_digit())
                && found.ends_with(char::is_alphabetic) =>
            {
                (
                    format!("`{found}` is not a number"),
                    "the units are mm, cm, m, in, deg and rad; to multiply, write `*`".into(),
                )
            }
            "mm" | "cm" | "m" | "in" | "deg" | "rad"
                if before.ends_with(|c: char| c.is_ascii_digit()) =>
            {
                (
                    "a unit must touch its number".into(),
                    format!("remove the space before `{found}`"),
                )
            }
            _ if KEYWORDS.contains(&found) && matches!(before, "let" | "param" | "fn") => (
                format!("`{found}` is a keyword, so it cannot be a name"),
                "choose another name".into(),
            ),
            _ if before == first
                && found.starts_with(is_name_char)
                && !KEYWORDS.contains(&first) =>
            {
                let meant = match first {
                    "var" | "const" => "let",
                    "def" | "func" | "fun" => "fn",
                    "import" => "use",
                    _ => closest(first, KEYWORDS.iter().copied())?,
                };
                (
                    format!("`{first}` does not start a statement"),
                    format!("did you mean `{meant}`?"),
                )
            }
            _ => return None,
        };
        Some(Error::new(message).hint(hint))
    }

    fn unexpected(&self) -> Error {
        let found = match self.found {
            "" if self.rest.trim().is_empty() => "the end of the script".to_string(),
            "" => "the end of the line".to_string(),
            found => format!("`{found}`"),
        };
        let first = word_at(self.before);
        let after_value = self.wants(Rule::union) || self.wants(Rule::index);
        let (wanted, hint) = match () {
            _ if self.wants(Rule::block)
                && (after_value || first == "fn" || self.before.ends_with("else")) =>
            {
                (
                    "`{`",
                    "the body of `if`, `else`, `for`, `while` and `fn` goes in braces",
                )
            }
            _ if self.wants(Rule::in_word) && !after_value => {
                ("`in`", "write `for name in list { ... }`")
            }
            _ if after_value || self.wants(Rule::assign_op) => (
                "an operator, a comma or the end of the statement",
                "put a comma between the items of a list or call, and a new line or `;` between \
                 statements",
            ),
            _ if matches!(first, "let" | "param") && !self.before.contains('=') => (
                "a name, `=` and a value",
                "write `let name = value`, or `param name = value`",
            ),
            _ if self.before == "use" => {
                ("a module", "write `use std.threads`, or `use \"file.geo\"`")
            }
            _ if first == "fn" => (
                "a name and its parameters",
                "write `fn name(a, b = 2) { ... }`",
            ),
            _ if self.before.ends_with('.') && !self.before.ends_with("..") => (
                "a name after `.`",
                "write `shape.name(...)` or `point.x`; a number needs a digit after its point",
            ),
            _ => (
                "a value",
                "a value is a number, a text, a name, a list or a call; is one missing?",
            ),
        };
        Error::new(format!("expected {wanted}, found {found}")).hint(hint)
    }
}
