//! The real file system and terminal, as a script sees them.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::progress;
use crate::lang::eval::Host;

/// A script's prints go to standard output.
pub struct Disk;

/// As [`Disk`], for when standard output carries data: prints go to standard error.
pub struct DiskBesideData;

/// Writes to standard output. A reader that has gone, such as `head`, is no fault.
pub fn print_text(text: &str) {
    progress::aside(|| drop(io::stdout().write_all(text.as_bytes())));
}

/// Prose with its lines broken between words, if it goes to a terminal. Indented lines are code, and stay.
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

impl Host for Disk {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let mut bytes = Vec::with_capacity(file.metadata()?.len().min(limit as u64) as usize + 1);
        file.take(limit as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.into())
    }

    fn print(&self, line: &str) {
        print_text(&format!("{line}\n"));
    }
}

impl Host for DiskBesideData {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        Disk.read(path, limit)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        Disk.identify(path)
    }

    fn print(&self, line: &str) {
        print_to_stderr(&format!("{line}\n"));
    }
}
