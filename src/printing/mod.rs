//! What spoils a print.
