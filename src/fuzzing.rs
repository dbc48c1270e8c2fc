//! What the targets in `tests/fuzz` call. Whatever the bytes, neither may panic.

use std::path::Path;

use crate::io::formats;
use crate::kernel::context::BuildContext;
use crate::lang::eval;
use crate::lang::syntax::{self, SourceId};

/// Checks too that an error points at whole characters of the text.
pub fn parse(bytes: &[u8]) {
    if let Ok(text) = syntax::decode(bytes) {
        eval::with_deep_stack(|| {
            let span = syntax::parse(&text, SourceId(0))
                .err()
                .and_then(|error| error.span);
            assert!(span.is_none_or(|span| text.get(span.range()).is_some()));
        });
    }
}

/// Gives the bytes to every reader that this project wrote.
pub fn import(bytes: &[u8]) {
    for name in ["a.step", "a.stl", "a.obj", "a.3mf", "a.svg", "a.dxf"] {
        let _ = formats::import(
            Path::new(name),
            bytes,
            Default::default(),
            &BuildContext::default(),
        );
    }
}
