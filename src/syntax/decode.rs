//! A script's bytes, as any common editor saves them, to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Error, Result};

/// Reads UTF-8 and UTF-16, with or without a byte-order mark, and otherwise Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (Some(encoding), &bytes[mark..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    let text = match (encoding, std::str::from_utf8(body)) {
        (Some(wide), _) if wide == UTF_16LE || wide == UTF_16BE => wide.decode_without_bom_handling(body).0,
        (_, Ok(text)) => text.into(),
        _ => WINDOWS_1252.decode_without_bom_handling(body).0,
    };
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(Error::new("it is not a text file in UTF-8, UTF-16 or Windows-1252")
            .hint("save the script as UTF-8; a mesh or a picture is read from a script, with `import(\"file\")`"));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Scripts are mostly ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(256)];
    let mostly_zero = |first: usize| head.iter().skip(first).step_by(2).filter(|&&b| b == 0).count() * 4 > head.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}
