//! Strings as Part 21 spells them: printable ASCII, with escapes for everything else.

use std::fmt::Write;

use encoding_rs::{Encoding, WINDOWS_1252};

/// With its quotes.
pub fn encode(text: &str) -> String {
    let is_plain = |c: &char| (' '..='~').contains(c);
    let is_wide = |c: &char| c.len_utf16() > 1;
    let chars: Vec<char> = text.chars().collect();
    let mut out = String::from("'");
    for run in chars.chunk_by(|a, b| is_plain(a) == is_plain(b) && is_wide(a) == is_wide(b)) {
        if is_plain(&run[0]) {
            let plain: String = run.iter().collect();
            out += &plain.replace('\\', "\\\\").replace('\'', "''");
            continue;
        }
        let digits = if is_wide(&run[0]) { 8 } else { 4 };
        let _ = write!(out, "\\X{}\\", digits / 2);
        for &c in run {
            let _ = write!(out, "{:0digits$X}", u32::from(c));
        }
        out += "\\X0\\";
    }
    out + "'"
}

/// From what stands between the quotes. A backslash that starts no escape is itself, since many
/// programs write paths that way.
pub fn decode(mut rest: &str) -> String {
    let mut out = String::new();
    let mut page = WINDOWS_1252;
    while let Some(c) = rest.chars().next() {
        let escape = (c == '\\')
            .then(|| escaped(&rest[1..], &mut page))
            .flatten();
        rest = match escape {
            Some((text, after)) => {
                out += &text;
                after
            }
            None => {
                out.push(c);
                (rest.strip_prefix("''")).unwrap_or(&rest[c.len_utf8()..])
            }
        };
    }
    out
}

/// What the text after a backslash stands for, and what is left of it. `page` is the part of ISO
/// 8859 that is in force.
fn escaped<'a>(text: &'a str, page: &mut &'static Encoding) -> Option<(String, &'a str)> {
    let hex = |digits: &[u8]| u32::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok();
    let (directive, rest) = text.split_once('\\')?;
    match directive.as_bytes() {
        b"" => Some(("\\".into(), rest)),
        b"X" => {
            let (digits, rest) = rest.split_at_checked(2)?;
            Some((char::from_u32(hex(digits.as_bytes())?)?.into(), rest))
        }
        b"X2" | b"X4" => {
            let length = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
            let (digits, rest) = rest.split_at(length);
            let width = if directive == "X2" { 4 } else { 8 };
            let codes = digits.as_bytes().chunks(width).filter_map(hex);
            let text = match width {
                4 => String::from_utf16_lossy(&codes.map(|it| it as u16).collect::<Vec<_>>()),
                _ => codes.filter_map(char::from_u32).collect(),
            };
            Some((text, rest.strip_prefix("\\X0\\")?))
        }
        b"S" => {
            let (letter, rest) = rest.split_at_checked(1)?;
            let upper_half = [letter.as_bytes()[0] | 0x80];
            let rest = rest
                .strip_prefix('\'')
                .filter(|_| letter == "'")
                .unwrap_or(rest);
            Some((page.decode_without_bom_handling(&upper_half).0.into(), rest))
        }
        [b'P', letter @ b'A'..=b'I'] => {
            let label = format!("iso-8859-{}", letter - b'A' + 1);
            *page = Encoding::for_label(label.as_bytes())?;
            Some((String::new(), rest))
        }
        _ => None,
    }
}
