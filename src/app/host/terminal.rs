//! Text on the terminal, kept clear of the spinner.

use std::io::{self, Write};

use super::progress;

/// Writes to standard output. A reader that has gone, such as `head`, is no fault.
pub fn print_text(text: &str) {
    progress::aside(|| drop(io::stdout().write_all(text.as_bytes())));
}

/// Prose with its lines broken between words, if it goes to a terminal. Indented lines are code,
/// and stay.
pub fn fitted(text: &str) -> String {
    let width = terminal_size::terminal_size_of(io::stdout())
        .map_or(usize::MAX, |(width, _)| usize::from(width.0));
    let fit = |line: &str| {
        if line.starts_with(' ') {
            line.into()
        } else {
            textwrap::fill(line, width)
        }
    };
    text.lines().map(|line| fit(line) + "\n").collect()
}

pub fn print_to_stderr(text: &str) {
    progress::aside(|| drop(io::stderr().write_all(text.as_bytes())));
}
