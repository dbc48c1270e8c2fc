//! Parts a DXF file, text or binary, into groups: a code that says what follows, and a value.
//!
//! A value is parsed only when it is asked for, because real files are untidy in their styles,
//! dates and private data.

use crate::io::formats::text;
use crate::kernel::geom::{Error, Result};

const BINARY_SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

pub enum Value<'a> {
    /// A line of a text file, and its number.
    Line(&'a str, usize),
    Bytes(&'a [u8]),
    Number(f64),
}

impl Value<'_> {
    pub fn number(&self) -> Result<f64> {
        match *self {
            Value::Line(word, line) => {
                text::number(word).ok_or_else(|| misread(line, word, "a number"))
            }
            Value::Number(number) if number.is_finite() => Ok(number),
            _ => Err(Error::new("one of its numbers is damaged")),
        }
    }

    pub fn text(&self) -> String {
        match *self {
            Value::Line(word, _) => unescape(word),
            Value::Bytes(bytes) => unescape(&text::decode_text(bytes).unwrap_or_default()),
            Value::Number(number) => number.to_string(),
        }
    }
}

/// Calls `visit` with each group, until the file ends or `visit` answers `false`.
pub fn for_each(bytes: &[u8], visit: impl FnMut(i32, Value) -> Result<bool>) -> Result<()> {
    if let Some(body) = bytes.strip_prefix(BINARY_SENTINEL) {
        return for_each_in_binary(body, visit);
    }
    // A stray zero byte, in a comment or after the end, does not spoil a drawing.
    let text = text::decode_text(bytes).unwrap_or_else(|| String::from_utf8_lossy(bytes).into());
    for_each_in_text(&text, visit)
}

fn for_each_in_text(text: &str, mut visit: impl FnMut(i32, Value) -> Result<bool>) -> Result<()> {
    let mut lines = text.lines().map(str::trim).zip(1..);
    while let Some((word, line)) = lines.find(|(word, _)| !word.is_empty()) {
        let Ok(code) = word.parse() else {
            return Err(misread(line, word, "a group code of DXF"));
        };
        let value = lines.next().map_or("", |(value, _)| value);
        if !visit(code, Value::Line(value, line + 1))? {
            break;
        }
    }
    Ok(())
}

fn misread(line: usize, word: &str, wanted: &str) -> Error {
    let word = text::excerpt(word);
    Error::new(format!("line {line}: `{word}` is not {wanted}"))
}

fn for_each_in_binary(
    body: &[u8],
    mut visit: impl FnMut(i32, Value) -> Result<bool>,
) -> Result<()> {
    // The first code is 0, and codes have had two bytes since release 13.
    let has_wide_codes = body.starts_with(&[0, 0]);
    let mut unread = Unread(body);
    while !unread.0.is_empty() {
        let offset = BINARY_SENTINEL.len() + body.len() - unread.0.len();
        let Some((code, value)) = unread.group(has_wide_codes) else {
            let cause = format!("it ends in the middle of the group at byte {offset}");
            return Err(Error::new(cause));
        };
        if !visit(code, value)? {
            break;
        }
    }
    Ok(())
}

/// The rest of a binary file. Its methods give nothing if the file ends too soon.
struct Unread<'a>(&'a [u8]);

impl<'a> Unread<'a> {
    fn group(&mut self, has_wide_codes: bool) -> Option<(i32, Value<'a>)> {
        // Where codes have one byte, 255 announces one of two.
        let is_wide = has_wide_codes || self.skip(u8::MAX);
        let code = if is_wide {
            u16::from_le_bytes(self.take()?).into()
        } else {
            u8::from_le_bytes(self.take()?).into()
        };
        Some((code, self.value(code)?))
    }

    /// The ranges are those of the reference's table "Group Code Value Types".
    fn value(&mut self, code: i32) -> Option<Value<'a>> {
        Some(match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                Value::Number(f64::from_le_bytes(self.take()?))
            }
            290..=299 => Value::Number(u8::from_le_bytes(self.take()?).into()),
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                Value::Number(i16::from_le_bytes(self.take()?).into())
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => {
                Value::Number(i32::from_le_bytes(self.take()?).into())
            }
            160..=169 => Value::Number(i64::from_le_bytes(self.take()?) as f64),
            310..=319 | 1004 => {
                let [length] = self.take()?;
                Value::Bytes(self.0.split_off(..usize::from(length))?)
            }
            _ => {
                let length = self.0.iter().position(|&byte| byte == 0)?;
                Value::Bytes(&self.0.split_off(..=length)?[..length])
            }
        })
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    /// Passes over this byte if it comes next, and says whether it did.
    fn skip(&mut self, byte: u8) -> bool {
        self.0.first() == Some(&byte) && self.0.split_off_first().is_some()
    }
}

/// Before AutoCAD 2007, a character outside the file's code page is written like `\U+00F6`.
pub fn escape(name: &str) -> String {
    let spelled = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
        _ => format!("\\U+{unit:04X}"),
    };
    name.encode_utf16().map(spelled).collect()
}

/// The inverse of [`escape`].
pub fn unescape(name: &str) -> String {
    const MARK: &str = "\\U+";
    let Some((plain, escaped)) = name.split_once(MARK) else {
        return name.into();
    };
    let mut units: Vec<u16> = plain.encode_utf16().collect();
    for piece in escaped.split(MARK) {
        let (digits, rest) = piece.split_at_checked(4).unwrap_or_default();
        match u16::from_str_radix(digits, 16) {
            Ok(unit) => units.extend([unit].into_iter().chain(rest.encode_utf16())),
            Err(_) => units.extend(MARK.encode_utf16().chain(piece.encode_utf16())),
        }
    }
    String::from_utf16_lossy(&units)
}
