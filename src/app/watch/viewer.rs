//! What the browser is shown, and the server that shows it. Pages wait on the state, and wake when
//! it changes.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, TcpListener};
use std::process::{Command, Stdio};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, UNIX_EPOCH};

use serde::Serialize;

use super::model::Facts;
use super::{Model, http, routes};
use crate::lang::eval::{Error, Result};

/// With a steady port, a tab that was left open finds the next run by itself.
const USUAL_PORT: u16 = 4360;
/// A waiting page is answered after this long anyway, which frees the threads of closed tabs.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// Parameters by name, each with a value as a script writes it, or none for the script's own.
pub type Values = BTreeMap<String, Option<String>>;

/// A `param` as the page is told of it.
#[derive(Serialize)]
pub struct Control {
    pub name: String,
    pub kind: &'static str,
    pub value: String,
    pub default: String,
    pub range: Option<[f64; 2]>,
    pub choices: Option<Vec<String>>,
}

#[derive(Default, Serialize)]
pub struct State {
    version: u64,
    title: String,
    /// The version at which the model was shown.
    model: Option<u64>,
    #[serde(skip)]
    shown: Option<Arc<Model>>,
    /// Of that model. They follow it by a moment.
    facts: Facts,
    pub building: bool,
    pub milliseconds: u128,
    pub error: String,
    pub log: String,
    /// The points that the error and the warnings name.
    pub places: Vec<[f64; 3]>,
    pub parameters: Vec<Control>,
}

pub struct Viewer {
    state: Mutex<State>,
    changed: Condvar,
    port: u16,
    pub(super) on_values: Box<dyn Fn(Values) + Send + Sync>,
}

/// What these locks guard is whole at every step, so a panic elsewhere does not spoil it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Viewer {
    /// Listens on 127.0.0.1 until the process ends. `on_values` hears of the parameters that a page
    /// sets.
    pub fn serve(
        title: &str,
        port: Option<u16>,
        on_values: impl Fn(Values) + Send + Sync + 'static,
    ) -> Result<Arc<Self>> {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let bound = port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind);
        let (port, listener) = bound
            .and_then(|listener| Ok((listener.local_addr()?.port(), listener)))
            .map_err(|cause| {
                Error::new(format!(
                    "the viewer cannot listen on port {}: {}",
                    port.unwrap_or(USUAL_PORT),
                    cause.kind()
                ))
                .hint("choose another with --port, or any with --port 0")
            })?;
        // Counting from the clock keeps a page from taking this run's state for the last run's.
        let version = UNIX_EPOCH
            .elapsed()
            .map_or(1, |time| time.as_millis() as u64);
        let state = Mutex::new(State {
            version,
            title: title.into(),
            ..State::default()
        });
        let viewer = Arc::new(Self {
            state,
            changed: Condvar::new(),
            port,
            on_values: Box::new(on_values),
        });
        let served = viewer.clone();
        std::thread::spawn(move || {
            http::serve(&listener, port, &|request| routes::answer(&served, request))
        });
        Ok(viewer)
    }

    pub fn address(&self) -> String {
        format!("http://{}:{}/", Ipv4Addr::LOCALHOST, self.port)
    }

    /// Starts `$BROWSER`, or else the system's. Where there is none, the printed address must do.
    pub fn open_browser(&self) {
        let usual = match std::env::consts::OS {
            "macos" => "open",
            "windows" => "explorer",
            _ => "xdg-open",
        };
        let mut command = Command::new(std::env::var_os("BROWSER").unwrap_or_else(|| usual.into()));
        command
            .arg(self.address())
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        // Ctrl-C in this terminal must not reach the browser.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        std::thread::spawn(move || command.status());
    }

    pub(super) fn update(&self, change: impl FnOnce(&mut State)) {
        let mut state = lock(&self.state);
        state.version += 1;
        change(&mut state);
        self.changed.notify_all();
    }

    pub fn show(&self, model: &Arc<Model>) {
        self.update(|state| {
            (state.model, state.shown) = (Some(state.version), Some(model.clone()))
        });
        let facts = model.facts();
        self.update(|state| state.facts = facts);
    }

    /// The last good model, with its number.
    pub(super) fn model(&self) -> Option<(u64, Arc<Model>)> {
        let state = lock(&self.state);
        state.model.zip(state.shown.clone())
    }

    /// Waits for a version other than the one seen.
    pub(super) fn state_after(&self, seen: Option<u64>) -> MutexGuard<'_, State> {
        let waited = self
            .changed
            .wait_timeout_while(lock(&self.state), LONGEST_WAIT, |state| {
                seen == Some(state.version)
            });
        waited.unwrap_or_else(PoisonError::into_inner).0
    }
}
