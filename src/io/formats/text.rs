//! Text files as people save them, and numbers as people read them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8 and UTF-16, with or without a byte-order mark, and otherwise Windows-1252. Lines end
/// in `\n`. Gives nothing for bytes that are not text.
pub fn decode_text(bytes: &[u8]) -> Option<String> {
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (Some(encoding), &bytes[mark..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    let text = match (encoding, std::str::from_utf8(body)) {
        (Some(wide), _) if wide == UTF_16LE || wide == UTF_16BE => {
            wide.decode_without_bom_handling(body).0
        }
        (_, Ok(text)) => Cow::Borrowed(text),
        _ => WINDOWS_1252.decode_without_bom_handling(body).0,
    };
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    (!text.contains('\0')).then(|| {
        text.replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n")
    })
}

/// The files we read are mostly ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(256)];
    let mostly_zero = |first: usize| {
        let alternate = head.iter().skip(first).step_by(2);
        4 * alternate.filter(|&&byte| byte == 0).count() > head.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

/// Reads a finite number. A decimal comma, which exporters write in many locales, is taken for a
/// point.
pub(super) fn number(word: &str) -> Option<f64> {
    word.parse()
        .or_else(|_| word.replacen(',', ".", 1).parse())
        .ok()
        .filter(|number: &f64| number.is_finite())
}

/// Reads a point from the next three words.
pub(super) fn point<'a>(words: &mut impl Iterator<Item = &'a str>) -> Result<glam::DVec3, String> {
    let mut coordinate = || {
        let word = words.next().ok_or("a point needs three numbers")?;
        number(word).ok_or_else(|| format!("`{}` is not a number", excerpt(word)))
    };
    Ok(glam::DVec3::new(
        coordinate()?,
        coordinate()?,
        coordinate()?,
    ))
}

/// The start of a word from a file, safe to show in a message.
pub(super) fn excerpt(word: &str) -> String {
    printable(word).chars().take(40).collect()
}

/// A name on one line, without the characters that XML cannot hold or that a terminal would act on.
pub fn printable(name: &str) -> String {
    name.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

/// A name as XML text or as the value of an attribute.
pub(super) fn escape_xml(name: &str) -> String {
    quick_xml::escape::escape(printable(name)).into_owned()
}
