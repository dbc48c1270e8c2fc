//! Every builtin, declared once.
