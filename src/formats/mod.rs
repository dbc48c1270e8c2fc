//! File formats, to and from bytes.
