//! The protocol's names for places and files: lines with UTF-16 columns, and URIs.

use std::ops::Range;
use std::path::{Path, PathBuf};

use lsp_types::Position;

/// Turns byte offsets in one text into positions, and back.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            starts: std::iter::once(0)
                .chain(text.match_indices('\n').map(|(at, _)| at + 1))
                .collect(),
        }
    }

    /// A position past the end of its line, or of the text, is that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.starts.get(line as usize) else {
            return self.text.len();
        };
        let (line, mut units) = (self.text[start..].lines().next().unwrap_or_default(), 0);
        let is_past = |c: char| {
            units += c.len_utf16();
            units > character as usize
        };
        start + line.find(is_past).unwrap_or(line.len())
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        let position = |offset: usize| {
            let offset = self.text.floor_char_boundary(offset);
            let line = self.starts.partition_point(|&start| start <= offset) - 1;
            Position::new(
                line as u32,
                self.text[self.starts[line]..offset].encode_utf16().count() as u32,
            )
        };
        lsp_types::Range::new(position(bytes.start), position(bytes.end))
    }
}

/// For a document that is not a file, such as a new one, a bare name. Editors differ in what they
/// escape, so whatever is not an escape stands for itself.
pub fn path_of(uri: &str) -> PathBuf {
    let rest = uri.split_once(':').map_or(uri, |(_, rest)| rest);
    let rest = rest.split(['?', '#']).next().unwrap_or_default();
    let path = match rest
        .strip_prefix("//")
        .map(|rest| rest.split_at(rest.find('/').unwrap_or(0)))
    {
        Some(("" | "localhost", path)) => {
            // On Windows the drive follows the first slash.
            path.strip_prefix('/')
                .filter(|_| cfg!(windows))
                .unwrap_or(path)
        }
        Some((_, path)) if !uri.starts_with("file:") => path,
        // A share on a server keeps its two slashes.
        _ => rest,
    };
    String::from_utf8_lossy(&unescaped(path)).as_ref().into()
}

fn unescaped(text: &str) -> Vec<u8> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let digits = piece
            .get(..2)
            .filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()));
        match digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    bytes
}

pub fn uri_of(path: &Path) -> Option<String> {
    let path = std::path::absolute(path)
        .ok()?
        .to_str()?
        .replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let path: String = path.bytes().map(encoded).collect();
    Some(match path.strip_prefix("//") {
        Some(share) => format!("file://{share}"),
        None => format!("file:///{}", path.trim_start_matches('/')),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units() {
        let lines = Lines::new("a\r\n\"😀é\" b");
        assert_eq!(lines.range(12..13).start, Position::new(1, 6));
        assert_eq!(
            [(1, 6), (0, 9), (7, 0)]
                .map(|(line, column)| lines.offset(Position::new(line, column))),
            [12, 1, 13]
        );
    }

    #[test]
    fn a_path_survives_being_a_uri() {
        let path = std::path::absolute("my parts/für #2.geo").unwrap();
        assert_eq!(path_of(&uri_of(&path).unwrap()), path);
    }

    #[test]
    fn a_share_keeps_its_server() {
        let uri = "file://server/share/a.geo";
        assert_eq!(path_of(uri).to_str(), Some("//server/share/a.geo"));
        assert_eq!(uri_of(&path_of(uri)).unwrap(), uri);
        assert_eq!(
            path_of("file://localhost/a/[b] 5%.geo"),
            path_of("file:///a/%5Bb%5D%205%25.geo")
        );
    }
}
