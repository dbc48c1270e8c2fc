//! The real file system and terminal, as a script sees them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::terminal::{print_text, print_to_stderr};
use crate::lang::eval::Host;
use crate::lang::syntax::{MAX_SOURCE_BYTES, decode};

/// A script's prints go to standard output.
pub struct Disk;

/// As [`Disk`], for when standard output carries data: prints go to standard error.
pub struct DiskBesideData;

/// The text of a script. A pipe or a device has none, since reading one could block for ever.
pub fn read_script(path: &Path) -> Option<String> {
    if !path.is_file() {
        return None;
    }
    let bytes = Disk.read(path, MAX_SOURCE_BYTES).ok()?;
    decode(&bytes).ok()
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

/// As [`Disk`], for when the terminal is not ours: prints are kept.
#[derive(Default)]
pub struct SilentDisk {
    printed: Mutex<Vec<String>>,
}

impl SilentDisk {
    pub fn take_printed(&self) -> Vec<String> {
        std::mem::take(&mut self.printed.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Host for SilentDisk {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        Disk.read(path, limit)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        Disk.identify(path)
    }

    fn print(&self, line: &str) {
        let mut printed = self.printed.lock().unwrap_or_else(PoisonError::into_inner);
        printed.push(line.into());
    }
}
