//! The programs that people run. Only this floor touches the terminal, the disk and the network.

pub mod cli;
pub mod lsp;
pub mod repl;
pub mod watch;
