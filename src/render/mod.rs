//! Pictures, drawn in software.
