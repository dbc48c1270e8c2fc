//! The programs that people run, and the library's public face. They stand side by side on
//! [`host`]. Only this floor touches the terminal, the disk and the network.

pub mod api;
pub mod cli;
mod host;
mod lsp;
mod repl;
mod watch;
