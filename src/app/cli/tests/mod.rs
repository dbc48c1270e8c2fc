//! Runs the scripts in the repository: tests, examples, and the code in the manual.

mod manual;
mod scripts;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::Disk;
use crate::lang::builtins::library;
use crate::lang::eval::{Host, Session, Settings};

/// Reads the disk, and keeps what is printed.
#[derive(Default)]
struct Recorder(Mutex<Vec<String>>);

impl Host for Recorder {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        Disk.read(path, limit)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        Disk.identify(path)
    }

    fn print(&self, line: &str) {
        self.0.lock().unwrap().push(line.into());
    }
}

fn session() -> (Session, Arc<Recorder>) {
    let recorder = Arc::new(Recorder::default());
    (
        Session::new(library(), recorder.clone(), Settings::default()),
        recorder,
    )
}

/// The files under `folder` with this extension, sorted. `GEO_ONLY=word` keeps those whose path has that word.
fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    fn walk(folder: &Path, found: &mut Vec<PathBuf>) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                walk(&path, found)
            } else {
                found.push(path)
            }
        }
    }
    let mut found = Vec::new();
    walk(Path::new(folder), &mut found);
    found.retain(|path| path.extension().is_some_and(|it| it == extension));
    assert!(
        !found.is_empty(),
        "there is no .{extension} file under {folder}"
    );
    found.retain(|path| is_selected(&path.to_string_lossy()));
    found.sort();
    found
}

fn is_selected(name: &str) -> bool {
    std::env::var("GEO_ONLY").map_or(true, |word| name.contains(&word))
}

/// Fails with all the faults at once.
fn assert_no_faults(faults: impl IntoIterator<Item = String>) {
    let faults: Vec<_> = faults.into_iter().collect();
    assert!(
        faults.is_empty(),
        "{} faults:\n\n{}",
        faults.len(),
        faults.join("\n")
    );
}
