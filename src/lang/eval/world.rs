//! What all the code of one session shares: its settings, its texts and modules, and what it has
//! reported.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::compile::compile;
use super::function::Closure;
use super::machine::{Frame, Machine, Unwind};
use super::modules::Modules;
use super::{Error, Library, Outcome, Parameter, Result, Span, Value, habits, limits, stdlib};
use crate::kernel::context::BuildContext;
use crate::lang::syntax::ast::Name;
use crate::lang::syntax::{self, MAX_SOURCE_BYTES, Source, Sources};

/// All that a script can reach outside itself.
pub trait Host: Send + Sync {
    /// Reads a file, or its first `limit` + 1 bytes if it is longer.
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>>;

    /// One path for all the ways to name a file.
    fn identify(&self, path: &Path) -> PathBuf {
        path.into()
    }

    fn print(&self, line: &str);
}

#[derive(Clone, Default)]
pub struct Settings {
    /// Sessions that are given clones of one context share its cache of solids.
    pub build: BuildContext,
    /// Values for `param`s, as they follow `-D name=`.
    pub overrides: Vec<(String, String)>,
    /// Whether to measure what each call and set operation costs.
    pub timings: bool,
}

/// What runs have reported so far.
#[derive(Default)]
pub(super) struct Log {
    pub sources: Sources,
    pub warnings: Vec<Error>,
    /// A warning from the standard library, which waits for the call that led there to return.
    unplaced: Option<Error>,
    warned_at: FxHashSet<Option<Span>>,
    pub parameters: Vec<Parameter>,
    pub files: Vec<PathBuf>,
    /// What each call cost, without the calls inside it.
    pub timings: FxHashMap<Span, Duration>,
    /// The sum of `timings`.
    timed: Duration,
}

impl Log {
    /// Whether a place is in the standard library.
    pub fn is_embedded(&self, span: Span) -> bool {
        let source = self.sources.get(span.source);
        source.is_some_and(|source| source.embedded)
    }
}

pub(super) struct World {
    pub library: &'static Library,
    pub host: Arc<dyn Host>,
    pub settings: Settings,
    pub steps: AtomicU64,
    /// Whether the log holds an `unplaced` warning.
    has_unplaced: AtomicBool,
    modules: Mutex<Modules>,
    log: Mutex<Log>,
}

impl World {
    pub fn new(library: &'static Library, host: Arc<dyn Host>, settings: Settings) -> Self {
        Self {
            library,
            host,
            settings,
            steps: AtomicU64::new(0),
            has_unplaced: AtomicBool::new(false),
            modules: Mutex::default(),
            log: Mutex::default(),
        }
    }

    pub fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn modules(&self) -> MutexGuard<'_, Modules> {
        self.modules.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn spend(&self, steps: u64) -> Result<()> {
        if self.steps.fetch_add(steps, Ordering::Relaxed) + steps > limits::STEPS {
            return Err(limits::too_many_steps());
        }
        Ok(self.settings.build.check_cancelled()?)
    }

    pub fn warn(&self, warning: Error) {
        let mut log = self.log();
        if warning.span.is_some_and(|span| log.is_embedded(span)) {
            log.unplaced.get_or_insert(warning);
            self.has_unplaced.store(true, Ordering::Relaxed);
        } else if log.warned_at.insert(warning.span) {
            log.warnings.push(warning);
        }
    }

    /// Moves a warning from the standard library out to a call that has just returned.
    #[inline]
    pub fn place_warnings(&self, call: Span) {
        if self.has_unplaced.load(Ordering::Relaxed) {
            self.has_unplaced.store(false, Ordering::Relaxed);
            let unplaced = self.log().unplaced.take();
            if let Some(mut warning) = unplaced {
                warning.span = Some(call);
                self.warn(warning);
            }
        }
    }

    /// The code at a place on one line, or `...` if that is too long for a hint to repeat.
    pub fn text(&self, span: Span) -> String {
        const LONGEST: usize = 120;
        let source = self.log().sources.get(span.source).cloned();
        let code = source.as_ref().and_then(|it| it.text.get(span.range()));
        let short = code.filter(|code| code.len() <= LONGEST && !code.contains("//"));
        short.map_or("...".into(), syntax::on_one_line)
    }

    /// Tries what a hint is about to suggest. Its warnings are dropped.
    pub fn quietly_succeeds<T>(&self, attempt: impl FnOnce() -> Result<T>) -> bool {
        let warned = self.log().warnings.len();
        let succeeds = attempt().is_ok();
        let mut log = self.log();
        for dropped in log.warnings.split_off(warned) {
            log.warned_at.remove(&dropped.span);
        }
        succeeds
    }

    #[inline(always)]
    pub fn timed<T>(&self, span: Option<Span>, work: impl FnOnce() -> T) -> T {
        let started = self
            .settings
            .timings
            .then(|| (Instant::now(), self.log().timed));
        let result = work();
        if let Some((start, timed_before)) = started {
            let mut log = self.log();
            let own = start.elapsed().saturating_sub(log.timed - timed_before);
            if let Some(span) = span {
                *log.timings.entry(span).or_default() += own;
            }
            log.timed += own;
        }
        result
    }

    /// A path as the script that `span` is in means it. Either slash parts folders, on any system.
    pub fn resolve(&self, path: &str, span: Span) -> PathBuf {
        let folder = self
            .log()
            .sources
            .get(span.source)
            .map(|source| source.folder.clone());
        folder.unwrap_or_default().join(path.replace('\\', "/"))
    }

    pub fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>> {
        // A file that is missing now is still one to watch.
        if !self.log().files.iter().any(|file| file == path) {
            self.log().files.push(path.into());
        }
        let refusal = |cause: &dyn std::fmt::Display| {
            Error::new(format!("cannot read {}: {cause}", path.display()))
        };
        match self.host.read(path, limit) {
            Ok(bytes) if bytes.len() <= limit => Ok(bytes),
            Ok(_) => Err(refusal(&format!(
                "it is larger than the limit of {} MB",
                limit >> 20
            ))
            .hint("split it, or simplify it")),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                Err(refusal(&"there is no such file")
                    .hint("check the name; a path in a script starts from the script's own folder"))
            }
            Err(error) => {
                Err(refusal(&error).hint("check that it is a file, and that you may read it"))
            }
        }
    }

    pub fn read_script(&self, path: &Path) -> Result<Source> {
        let name = path.display().to_string();
        let text = syntax::decode(&self.read(path, MAX_SOURCE_BYTES)?).map_err(|mut error| {
            error.message = format!("cannot read {name}: {}", error.message);
            error
        })?;
        Ok(Source {
            name,
            text,
            folder: path.parent().unwrap_or(Path::new("")).into(),
            embedded: false,
        })
    }

    fn parse(&self, source: Source) -> Result<syntax::ast::Script> {
        let mut log = self.log();
        let id = log.sources.add(source);
        let source = log.sources.get(id).cloned().expect("it was just added");
        drop(log);
        syntax::parse(&source.text, id)
    }

    /// Runs a script with `variables` in scope. If it succeeds they become those of its top level.
    pub fn run(
        self: &Arc<Self>,
        source: Source,
        variables: &mut Vec<(Arc<str>, Value)>,
    ) -> Result<Outcome> {
        let script = self.parse(source)?;
        let program = compile(&script, variables, self)?;
        let closure = &Closure::new(Arc::new([]), Box::default())?;
        Machine::run(self, 0, |machine| {
            machine
                .stack
                .extend(variables.iter().map(|(_, value)| value.clone()));
            machine.stack.resize(program.slots, Value::None);
            let value = match machine.eval(&program.body, Frame { base: 0, closure }) {
                Err(Unwind::Error(error)) => return Err(error),
                other => other.unwrap_or_default(),
            };
            *variables = program
                .globals
                .iter()
                .map(|(name, slot)| (name.clone(), machine.stack[*slot as usize].clone()))
                .collect();
            Ok(Outcome {
                value,
                span: script.statements.last().map(|last| last.span),
            })
        })
    }

    pub fn unknown_name<'a>(
        &self,
        name: &Name,
        in_scope: impl IntoIterator<Item = &'a str>,
    ) -> Error {
        let text = &*name.text;
        let error = Error::new(format!("there is nothing named `{text}`")).at(name.span);
        let defines = |module: &&'static str| {
            stdlib::functions(module)
                .iter()
                .any(|function| function.name == text)
        };
        match habits::foreign_name(text) {
            Some(hint) => error.hint(hint),
            None if stdlib::modules().any(|module| module == text) => {
                error.hint(format!("write `use std.{text}` first"))
            }
            None => match stdlib::modules().find(defines) {
                Some(module) => error.hint(format!(
                    "write `use std.{module}`, and then `{module}.{text}(...)`"
                )),
                None => error
                    .hint("define it first, with `let` or `fn`; `geo doc` lists what is built in")
                    .did_you_mean(text, in_scope.into_iter().chain(self.library.names())),
            },
        }
    }
}
