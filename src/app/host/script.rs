//! What every command that runs a script shares: its options, and the way from a file to parts.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::disk::DiskBesideData;
use super::terminal::print_to_stderr;
use super::{Disk, Failure, progress, report, timings};
use crate::io::formats::Part;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{DEFAULT_TOLERANCE, Origin};
use crate::kernel::solid::Solid;
use crate::lang::builtins::library;
use crate::lang::eval::{Error, Host, Outcome, Record, Session, Settings, Span, Value};
use crate::models::trees::{CellTree, TreeKind};

/// In mm: a nanometre and a metre.
const FINEST_TOLERANCE: f64 = 1e-6;
const COARSEST_TOLERANCE: f64 = 1e3;

#[derive(clap::Args, Clone)]
pub struct ScriptArgs {
    /// The .geo script
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub script: PathBuf,
    /// Give a `param` of the script another value
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE", value_parser = read_override)]
    pub overrides: Vec<(String, String)>,
    /// The greatest distance between a mesh and the exact shape
    #[arg(long, value_name = "MM", default_value_t = DEFAULT_TOLERANCE)]
    #[arg(value_parser = read_tolerance, allow_negative_numbers = true)]
    pub tolerance: f64,
    /// Say which lines of the script cost the most
    #[arg(long)]
    pub timings: bool,
    /// Evaluate the booleans on octrees of this depth, instead of exactly
    #[arg(long, value_name = "DEPTH", value_parser = read_depth)]
    pub octree: Option<u32>,
}

fn read_override(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => {
            Ok((name.trim().into(), value.trim().into()))
        }
        _ => Err("write a name, `=` and a value, as in -D width=60".into()),
    }
}

fn read_tolerance(text: &str) -> Result<f64, String> {
    check_tolerance(text.trim_end_matches("mm").parse().unwrap_or(f64::NAN))
}

/// The error says what is allowed.
pub fn check_tolerance(tolerance: f64) -> Result<f64, String> {
    if (FINEST_TOLERANCE..=COARSEST_TOLERANCE).contains(&tolerance) {
        return Ok(tolerance);
    }
    let limits = format!("{FINEST_TOLERANCE} and {COARSEST_TOLERANCE} mm");
    Err(format!("it must be a number within the limits of {limits}"))
}

fn read_depth(text: &str) -> Result<u32, String> {
    let limit = TreeKind::Octree.max_depth();
    text.parse()
        .ok()
        .filter(|depth| (1..=limit).contains(depth))
        .ok_or(format!("it must be from 1 to the limit of {limit}"))
}

/// A result with each solid in it made from octrees.
fn on_octrees(value: &Value, depth: u32, context: &BuildContext) -> Result<Value, Error> {
    let inner = |value: &Value| on_octrees(value, depth, context);
    Ok(match (value, value.downcast::<Solid>()) {
        (_, Some(solid)) => CellTree::from_csg(solid, depth, context)?.to_solid().into(),
        (Value::List(list), _) => Value::List(list.iter().map(inner).collect::<Result<_, _>>()?),
        (Value::Record(record), _) => {
            let fields = record
                .iter()
                .map(|(name, value)| Ok((name.into(), inner(value)?)));
            Value::Record(Record::new(fields.collect::<Result<_, Error>>()?))
        }
        _ => value.clone(),
    })
}

/// A script that has run, and its result.
pub struct Loaded {
    pub session: Session,
    pub parts: Vec<Part>,
    /// The script's last statement.
    result: Option<Span>,
}

impl Loaded {
    /// Gives a later failure the script's text, since geometry is lazy and points back into it.
    pub fn failure(&self, error: impl Into<Error>) -> Failure {
        let mut error = error.into();
        error.span = error.span.or(self.result);
        Failure {
            error,
            sources: self.session.sources(),
        }
    }
}

impl ScriptArgs {
    pub fn settings(&self) -> Settings {
        Settings {
            build: BuildContext::new(self.tolerance),
            overrides: self.overrides.clone(),
            timings: self.timings,
        }
    }

    /// `geo run`
    pub fn run(&self) -> Result<(), Failure> {
        self.execute(Arc::new(Disk), |_, _| Ok(())).map(drop)
    }

    /// Runs the script and evaluates each part of its result, so that an export finds them in the
    /// cache. Warnings are printed.
    pub fn load(&self) -> Result<Loaded, Failure> {
        self.load_with(false)
    }

    /// As [`Self::load`]. When standard output is to carry data, the script's prints go to standard
    /// error.
    pub fn load_with(&self, stdout_has_data: bool) -> Result<Loaded, Failure> {
        let host: Arc<dyn Host> = if stdout_has_data {
            Arc::new(DiskBesideData)
        } else {
            Arc::new(Disk)
        };
        let take_apart = |session: &Session, outcome: &Outcome| {
            Ok((self.parts(session, outcome)?, outcome.span))
        };
        let (session, (parts, result)) = self.execute(host, take_apart)?;
        Ok(Loaded {
            session,
            parts,
            result,
        })
    }

    /// The result as parts, made from octrees if `--octree` says so.
    pub fn parts(&self, session: &Session, outcome: &Outcome) -> Result<Vec<Part>, Error> {
        let value = match self.octree {
            Some(depth) => on_octrees(&outcome.value, depth, session.build())?,
            None => outcome.value.clone(),
        };
        let name = self.script.file_stem().unwrap_or_default();
        session.parts(&Outcome { value, ..*outcome }, &name.to_string_lossy())
    }

    /// Prints the table of `--timings`, if that is asked for. `geometry` is what
    /// [`BuildContext::timed`] gave.
    pub fn print_timings(&self, session: &Session, geometry: &[(Origin, Duration)]) {
        if self.timings {
            let mut times = session.timings();
            times.extend(
                geometry
                    .iter()
                    .map(|&(origin, time)| (Span::from_origin(origin), time)),
            );
            print_to_stderr(&timings::table(&times, &session.sources()));
        }
    }

    fn execute<T>(
        &self,
        host: Arc<dyn Host>,
        finish: impl FnOnce(&Session, &Outcome) -> Result<T, Error>,
    ) -> Result<(Session, T), Failure> {
        let mut session = Session::new(library(), host, self.settings());
        let context = session.build().clone();
        let run = || {
            let outcome = session.run_file(&self.script)?;
            session.check_overrides()?;
            finish(&session, &outcome)
        };
        let doing = format!("running {}", self.script.display());
        let (result, geometry_times) =
            progress::showing(&doing, &context, Instant::now(), || context.timed(run));
        let sources = session.sources();
        for warning in session.take_warnings() {
            report::warn(&warning, &sources);
        }
        self.print_timings(&session, &geometry_times);
        match result {
            Ok(finished) => Ok((session, finished)),
            Err(error) => Err(Failure { error, sources }),
        }
    }
}
