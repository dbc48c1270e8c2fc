//! Values as text: `Display` is what `print` shows, and `Debug` is the form that a script would
//! write.

use std::fmt::{self, Debug, Display, Formatter, Write};

use super::{Result, Value, limits};

/// Other numbers would be mostly zeros, and get an exponent.
const WRITTEN_IN_FULL: std::ops::Range<f64> = 0.000_001..1e15;

/// To twelve significant digits, which hides the rounding of `0.1 + 0.2`.
pub fn format_number(number: f64) -> String {
    if number.fract() == 0.0 && number.abs() < WRITTEN_IN_FULL.end {
        return (number as i64).to_string();
    }
    let rounded: f64 = format!("{number:.11e}").parse().unwrap_or(number);
    if WRITTEN_IN_FULL.contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// "a solid", "an octree".
pub fn with_article(kind: &str) -> String {
    let article = if kind.starts_with(['a', 'e', 'i', 'o', 'u']) {
        "an"
    } else {
        "a"
    };
    format!("{article} {}", kind.replace('_', " "))
}

/// "a, b or c", where `last_word` is "or".
pub fn listing(items: impl IntoIterator<Item = impl Display>, last_word: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} {last_word} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

impl Value {
    /// For a message: the value itself if it is short, and otherwise its kind.
    pub fn describe(&self) -> String {
        match self {
            Self::None | Self::Bool(_) | Self::Number(_) | Self::Range(_) => format!("{self:?}"),
            Self::Text(text) if text.len() <= 40 => format!("the text {self:?}"),
            Self::List(list)
                if list.len() <= 4 && list.iter().all(|item| item.as_number().is_some()) =>
            {
                format!("{self:?}")
            }
            Self::List(list) => format!(
                "a list of {} item{}",
                list.len(),
                if list.len() == 1 { "" } else { "s" }
            ),
            _ => with_article(self.kind()),
        }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            _ => Debug::fmt(self, f),
        }
    }
}

impl Debug for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let comma = |index: usize| if index == 0 { "" } else { ", " };
        match self {
            Self::None => f.write_str("none"),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Number(number) => f.write_str(&format_number(*number)),
            Self::Range(range) => {
                write!(
                    f,
                    "{}..{}",
                    format_number(range.start),
                    format_number(range.start + range.count as f64)
                )
            }
            Self::Text(text) => {
                let escapes = [
                    ("\\", "\\\\"),
                    ("\"", "\\\""),
                    ("\n", "\\n"),
                    ("\t", "\\t"),
                    ("{", "{{"),
                    ("}", "}}"),
                ];
                write!(
                    f,
                    "\"{}\"",
                    escapes
                        .iter()
                        .fold(text.to_string(), |text, (from, to)| text.replace(from, to))
                )
            }
            Self::List(list) => {
                f.write_str("[")?;
                list.iter()
                    .enumerate()
                    .try_for_each(|(index, item)| write!(f, "{}{item:?}", comma(index)))?;
                f.write_str("]")
            }
            Self::Record(record) => {
                f.write_str("{")?;
                for (index, (name, value)) in record.iter().enumerate() {
                    write!(f, "{}{name}: {value:?}", comma(index))?;
                }
                f.write_str("}")
            }
            Self::Function(function) => write!(f, "<function {}>", function.name()),
            Self::Module(module) => write!(f, "<module {}>", module.name),
            Self::Object(object) => write!(f, "<{}>", object.kind().replace('_', " ")),
        }
    }
}

/// Text that refuses to grow past the limit.
struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.0.push_str(more);
        if self.0.len() > limits::TEXT_BYTES {
            Err(fmt::Error)
        } else {
            Ok(())
        }
    }
}

impl Value {
    /// As `to_string`, within the limit on text.
    pub(super) fn to_bounded_text(&self) -> Result<String> {
        let mut text = Bounded(String::new());
        // Writing fails only past the limit, which the check then words.
        let _ = write!(text, "{self}");
        limits::check_text(text.0.len()).map(|()| text.0)
    }
}
