//! Loads the part of a DXF file that bears on its outlines.
//!
//! The library is strict about everything in a file, and real files are untidy in their styles, dates and private
//! data. So a text file is sifted first, down to its units, layers, blocks and lines.

use std::fmt::Write;

use dxf::Drawing;

use crate::io::formats::{limits, text};
use crate::kernel::geom::{Error, Result};

const STRUCTURE: [&str; 10] = [
    "SECTION", "ENDSEC", "EOF", "TABLE", "LAYER", "ENDTAB", "BLOCK", "ENDBLK", "VERTEX", "SEQEND",
];
const LINES: [&str; 8] = [
    "LINE",
    "CIRCLE",
    "ARC",
    "ELLIPSE",
    "LWPOLYLINE",
    "POLYLINE",
    "SPLINE",
    "INSERT",
];

pub fn load(bytes: &[u8]) -> Result<Drawing> {
    let loaded = match text::decode_text(bytes) {
        Some(text) => Drawing::load_with_encoding(&mut sift(&text)?.as_bytes(), encoding_rs::UTF_8),
        None => Drawing::load(&mut &*bytes),
    };
    loaded.map_err(|error| {
        Error::new(format!(
            "it is not valid DXF: {}",
            text::printable(&error.to_string())
        ))
    })
}

/// A file is pairs of lines, a group code and its value. Code 0 starts a record and code 9 a variable of the header.
fn sift(text: &str) -> Result<String> {
    let mut lines = text.lines().map(str::trim).zip(1..);
    let (mut kept, mut record, mut records) = (String::new(), String::new(), 0);
    let mut is_frozen = false;
    while let Some((code, line)) = lines.find(|(code, _)| !code.is_empty()) {
        let fault = |line: usize, word: &str, wanted: &str| {
            Error::new(format!(
                "line {line}: `{}` is not {wanted}",
                text::excerpt(word)
            ))
        };
        let code: i32 = code
            .parse()
            .map_err(|_| fault(line, code, "a group code of DXF"))?;
        let value = lines.next().map_or("", |(value, _)| value);
        if code == 0 || code == 9 {
            (record, is_frozen) = (value.to_uppercase(), false);
        }
        if !(STRUCTURE.contains(&&*record) || LINES.contains(&&*record) || record == "$INSUNITS") {
            continue;
        }
        let number = || text::number(value).ok_or_else(|| fault(line + 1, value, "a number"));
        let _ = match code {
            0 | 9 => {
                records += 1;
                writeln!(kept, "{code}\n{record}")
            }
            2 | 8 => writeln!(kept, "{code}\n{value}"),
            // The library does not tell that a layer is frozen, only that it is off, which a negative colour marks.
            70 if record == "LAYER" => {
                is_frozen = number()? as i32 & 1 == 1;
                Ok(())
            }
            62 if is_frozen => writeln!(kept, "62\n-1"),
            _ if record == "TABLE" => Ok(()),
            10..=59 | 210..=230 => writeln!(kept, "{code}\n{:e}", number()?),
            60..=75 | 90 => writeln!(kept, "{code}\n{}", number()? as i16),
            _ => Ok(()),
        };
        limits::check(records, limits::SEGMENTS, "lines and curves")?;
        if record == "EOF" {
            return Ok(kept);
        }
    }
    // Some writers leave out the last record.
    if record == "ENDSEC" {
        Ok(kept)
    } else {
        Err(Error::new("it ends in the middle of a section"))
    }
}
