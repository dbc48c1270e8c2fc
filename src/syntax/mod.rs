//! Source text to an AST with spans, and back.
