//! `geo watch`, and the viewer that the REPL shares with it.
//!
//! One thread builds. A saved file or a moved slider cancels the build under way and asks for the
//! next; what an edit left alone comes out of the cache of solids.

mod buffers;
mod files;
mod http;
mod measure;
mod model;
mod overrides;
mod pick;
mod routes;
mod viewer;

use std::io::IsTerminal;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use files::WatchedDisk;
pub use model::Model;
use overrides::Overrides;
use viewer::Values;
pub use viewer::Viewer;

use crate::app::host::output::{OutputArgs, Plan};
use crate::app::host::script::ScriptArgs;
use crate::app::host::{print_text, report, surviving};
use crate::kernel::context::BuildContext;
use crate::lang::builtins::library;
use crate::lang::eval::{Blame, Error, Outcome, Result, Session};

/// An editor saves in several steps. A build starts when none has come for this long.
const QUIET: Duration = Duration::from_millis(10);

const OUTPUT_HELP: &str = "A file to rewrite after each build, in the format of its extension";

#[derive(clap::Args)]
#[command(mut_arg("outputs", |arg| arg.help(OUTPUT_HELP)))]
pub struct WatchArgs {
    #[command(flatten)]
    script: ScriptArgs,
    /// The viewer's port on 127.0.0.1; 0 is any [default: 4360, or any if that is taken]
    #[arg(long)]
    port: Option<u16>,
    /// Print the viewer's address without opening a browser
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    output: OutputArgs,
}

/// A reason to build again: parameters that were given other values, or none if a file changed.
#[derive(Clone)]
struct Trigger {
    sender: Sender<Values>,
    context: BuildContext,
}

impl Trigger {
    /// In this order, a cancelled build is always followed by another.
    fn pull(&self, values: Values) {
        self.context.cancel();
        let _ = self.sender.send(values);
    }
}

/// Runs until the process is stopped.
pub fn run(args: &WatchArgs) -> Result<ExitCode> {
    let path = &args.script.script;
    let plan = (!args.output.outputs.is_empty())
        .then(|| args.output.plan(path))
        .transpose()?;
    if plan.as_ref().is_some_and(Plan::uses_stdout) {
        let error =
            Error::new("`geo watch` cannot write to standard output").hint("name a file with -o");
        return Err(error.blaming(Blame::Invocation));
    }
    if !path.is_file() {
        return Err(Error::new(format!("there is no script {}", path.display()))
            .hint("check the name, or create it"));
    }
    let (sender, changes) = channel();
    let context = BuildContext::new(args.script.tolerance);
    let trigger = Trigger {
        sender,
        context: context.clone(),
    };
    let disk = Arc::new(WatchedDisk::new(trigger.clone())?);
    let title = path.file_name().unwrap_or_default().to_string_lossy();
    let viewer = Viewer::serve(&title, args.port, move |values| trigger.pull(values))?;
    print_text(&format!(
        "watching {} at {} (Ctrl-C stops)\n",
        path.display(),
        viewer.address()
    ));
    if !args.no_open && std::io::stdout().is_terminal() {
        viewer.open_browser();
    }
    let mut builder = Builder {
        script: &args.script,
        plan,
        disk,
        viewer,
        overrides: Overrides::default(),
        context,
    };
    loop {
        builder.build();
        builder.await_change(&changes)?;
    }
}

struct Builder<'a> {
    script: &'a ScriptArgs,
    plan: Option<Plan>,
    disk: Arc<WatchedDisk>,
    viewer: Arc<Viewer>,
    overrides: Overrides,
    /// One for all the builds, so that they share its cache.
    context: BuildContext,
}

impl Builder<'_> {
    fn await_change(&mut self, changes: &Receiver<Values>) -> Result<()> {
        let first = changes.recv().map_err(Error::new)?;
        for values in
            std::iter::once(first).chain(std::iter::from_fn(|| changes.recv_timeout(QUIET).ok()))
        {
            self.overrides.set(values);
        }
        self.context.resume();
        Ok(())
    }

    fn build(&mut self) {
        let started = Instant::now();
        self.viewer.update(|state| state.building = true);
        self.disk.start_over();
        let mut settings = self.script.settings();
        settings.build = self.context.clone();
        settings.overrides.extend(self.overrides.given());
        let mut session = Session::new(library(), self.disk.clone(), settings);

        let run = || session.run_file(&self.script.script);
        let (ran, running) = self.context.timed(|| surviving(run));
        let used_dropped_value = self.overrides.learn(session.parameters(), ran.is_ok());
        if used_dropped_value {
            return self.build();
        }
        let show = || self.show(&session, &ran?, started);
        let (shown, showing) = self.context.timed(|| surviving(show));
        if matches!(&shown, Err(error) if error.blame == Blame::Interruption) {
            return;
        }
        let timings = [running, showing].concat();
        self.script.print_timings(&session, &timings);
        self.report(&session, shown.err(), started);
    }

    /// Tells the terminal and the page how a build ended.
    fn report(&self, session: &Session, error: Option<Error>, started: Instant) {
        let (sources, mut log) = (session.sources(), self.disk.printed());
        let warnings = session.take_warnings();
        let faults = error.iter().chain(&warnings);
        let places = faults
            .filter_map(|fault| Some(fault.geometry?.place?.to_array()))
            .collect();
        for warning in warnings {
            report::warn(&warning, &sources);
            if let Some(span) = warning.span {
                log += &format!("{}: ", sources.place(span));
            }
            log += &format!("warning: {warning}\n");
        }
        let mut error_text = String::new();
        if let Some(error) = error {
            report::fail(&error, &sources);
            error_text = report::render(&error, &sources);
        }
        self.viewer.update(|state| {
            state.error = error_text;
            state.log = log;
            state.places = places;
            state.milliseconds = started.elapsed().as_millis();
            state.parameters = self.overrides.controls();
            state.building = false;
        });
    }

    /// The picture comes first, and then the files.
    fn show(&self, session: &Session, outcome: &Outcome, started: Instant) -> Result<()> {
        session.check_overrides()?;
        let parts = self.script.parts(session, outcome)?;
        let model = Arc::new(Model::new(parts.clone(), &self.context)?);
        self.viewer.show(&model);
        match &self.plan {
            Some(plan) => plan.write(&parts, &self.context, &session.files_read(), started)?,
            None => print_text(&format!(
                "{}, {} ms\n",
                model.summary(),
                started.elapsed().as_millis()
            )),
        }
        Ok(())
    }
}
