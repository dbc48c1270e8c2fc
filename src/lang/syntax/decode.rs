//! A script's bytes, as any common editor saves them, to text with `\n` line ends.

use super::{Error, Result};
use crate::io::formats::decode_text;

pub fn decode(bytes: &[u8]) -> Result<String> {
    decode_text(bytes).ok_or_else(|| {
        Error::new("it is not a text file in UTF-8, UTF-16 or Windows-1252").hint(
            "save the script as UTF-8; a mesh or a picture is read from a script, with \
             `import(\"file\")`",
        )
    })
}
