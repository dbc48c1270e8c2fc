//! The disk as a watched script sees it. A file is watched from just before it is read, so no save
//! is missed.
//!
//! What is watched is the folder, since many editors save by replacing the file, and a missing one
//! may yet appear.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::Trigger;
use super::viewer::{Values, lock};
use crate::app::host::{Disk, report};
use crate::lang::eval::{Error, Host, Result};
use crate::lang::syntax::Sources;

/// How much of what a script prints is kept for the page.
const MAX_PRINTED_BYTES: usize = 64 << 10;

pub struct WatchedDisk {
    watcher: Mutex<RecommendedWatcher>,
    /// What this build has read, by paths whose folders are canonical.
    files: Arc<Mutex<Vec<PathBuf>>>,
    printed: Mutex<String>,
}

fn cannot_watch(cause: &notify::Error) -> Error {
    Error::new(format!("cannot watch for changes: {cause}"))
        .hint("close other programs that watch files")
}

impl WatchedDisk {
    pub fn new(trigger: Trigger) -> Result<Self> {
        let files = Arc::<Mutex<Vec<PathBuf>>>::default();
        let watched = files.clone();
        let on_event = move |event: notify::Result<Event>| {
            let leads_to_file =
                |path: &PathBuf| lock(&watched).iter().any(|file| file.starts_with(path));
            let matters = |event: Event| {
                event.need_rescan()
                    || (!event.kind.is_access() && event.paths.iter().any(leads_to_file))
            };
            if event.is_ok_and(matters) {
                trigger.pull(Values::new());
            }
        };
        let watcher =
            notify::recommended_watcher(on_event).map_err(|cause| cannot_watch(&cause))?;
        Ok(Self {
            watcher: Mutex::new(watcher),
            files,
            printed: Mutex::default(),
        })
    }

    /// Forgets what the last build read and printed.
    pub fn start_over(&self) {
        lock(&self.files).clear();
        lock(&self.printed).clear();
    }

    pub fn printed(&self) -> String {
        lock(&self.printed).clone()
    }

    /// Watches the nearest folder above `path` that exists.
    fn watch(&self, path: &Path) {
        let existing =
            |above: &Path| Some((above.canonicalize().ok()?, path.strip_prefix(above).ok()?));
        let Some((folder, rest)) = path.ancestors().skip(1).find_map(existing) else {
            return;
        };
        lock(&self.files).push(folder.join(rest));
        if let Err(cause) = lock(&self.watcher).watch(&folder, RecursiveMode::NonRecursive) {
            report::warn(&cannot_watch(&cause), &Sources::default());
        }
    }
}

impl Host for WatchedDisk {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        // A link may be pointed elsewhere, and what it points to may be saved.
        let mut names: Vec<_> = [std::path::absolute(path), path.canonicalize()]
            .into_iter()
            .flatten()
            .collect();
        names.dedup();
        for name in &names {
            self.watch(name);
        }
        Disk.read(path, limit)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        Disk.identify(path)
    }

    fn print(&self, line: &str) {
        Disk.print(line);
        let mut printed = lock(&self.printed);
        if printed.len() < MAX_PRINTED_BYTES {
            printed.extend([&line[..line.floor_char_boundary(MAX_PRINTED_BYTES)], "\n"]);
        }
    }
}
