//! Runs scripts, and keeps the top level's names from one run to the next.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use glam::DVec3;

use super::world::World;
use super::{
    Blame, Context, Error, Host, Library, Parameter, Result, Settings, Span, Value, listing,
    with_deep_stack,
};
use crate::io::formats::{Content, Part, PartName};
use crate::io::render::{Color, Scene};
use crate::kernel::context::BuildContext;
use crate::lang::syntax::{Source, Sources};

/// A script's result.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub value: Value,
    /// Its last statement.
    pub span: Option<Span>,
}

pub struct Checkpoint(Vec<(Arc<str>, Value)>);

/// A run that fails or is cancelled changes no variable.
pub struct Session {
    world: Arc<World>,
    variables: Vec<(Arc<str>, Value)>,
}

impl Session {
    pub fn new(library: &'static Library, host: Arc<dyn Host>, settings: Settings) -> Self {
        Self {
            world: Arc::new(World::new(library, host, settings)),
            variables: Vec::new(),
        }
    }

    pub fn run_file(&mut self, path: &Path) -> Result<Outcome> {
        self.run_source(self.world.read_script(path)?)
    }

    /// Runs text that messages call `name`, and whose paths start from the folder in that name.
    pub fn run(&mut self, name: &str, text: &str) -> Result<Outcome> {
        let folder = Path::new(name).parent().unwrap_or(Path::new("")).into();
        self.run_source(Source {
            name: name.into(),
            text: text.into(),
            folder,
            embedded: false,
        })
    }

    fn run_source(&mut self, source: Source) -> Result<Outcome> {
        let Self { world, variables } = self;
        world.steps.store(0, Ordering::Relaxed);
        // Files may have changed since the last run.
        *world.modules() = Default::default();
        let outcome = with_deep_stack(|| world.run(source, variables));
        world.steps.store(0, Ordering::Relaxed);
        outcome.map_err(|error| self.in_users_code(error))
    }

    /// Moves an error in the standard library out to the call that led there.
    fn in_users_code(&self, mut error: Error) -> Error {
        let log = self.world.log();
        while error.span.is_some_and(|span| log.is_embedded(span)) && !error.trace.is_empty() {
            error.span = Some(error.trace.remove(0).call);
        }
        error
    }

    /// Refuses an override that names no `param` of the scripts run so far.
    pub fn check_overrides(&self) -> Result<()> {
        let parameters = self.parameters();
        let names = || parameters.iter().map(|parameter| parameter.name.as_str());
        let mut given = self.world.settings.overrides.iter().map(|(name, _)| name);
        let Some(unknown) = given.find(|given| names().all(|name| name != *given)) else {
            return Ok(());
        };
        let hint = if parameters.is_empty() {
            format!("declare it in the script, as `param {unknown} = ...`")
        } else {
            let quoted = names().map(|name| format!("`{name}`"));
            format!("it has {}", listing(quoted, "and"))
        };
        Err(
            Error::new(format!("the script has no parameter `{unknown}`"))
                .hint(hint)
                .did_you_mean(unknown, names())
                .blaming(Blame::Invocation),
        )
    }

    /// A result as parts. A record's fields name them, a list's items are numbered from 1 unless
    /// they were imported with names, and a lone shape is called `name`. This is where lazy solids
    /// are evaluated.
    pub fn parts(&self, outcome: &Outcome, name: &str) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        let context = self.context(outcome.span.unwrap_or_default());
        let gathered = gather_parts(&outcome.value, None, name, &context, &mut parts);
        let gathered = gathered.and_then(|()| match parts.is_empty() {
            true => Err(Error::new("the script has no result").hint(
                "end it with the shape to build, on a line of its own; `geo run` needs no result",
            )),
            false => Ok(parts),
        });
        gathered.map_err(|error| match outcome.span {
            Some(span) => error.at(span),
            None => error,
        })
    }

    /// For asking things of a value after a run.
    pub fn context(&self, span: Span) -> Context<'_> {
        Context {
            world: &self.world,
            span,
            depth: 0,
        }
    }

    /// For evaluating and writing the parts of a result.
    pub fn build(&self) -> &BuildContext {
        &self.world.settings.build
    }

    /// Sets a variable for later runs.
    pub fn define(&mut self, name: &str, value: Value) {
        self.variables.retain(|(known, _)| &**known != name);
        self.variables.push((name.into(), value));
    }

    /// The variables as they are now. A lazy solid can fail after its run has succeeded, and the
    /// run must then be undone.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.variables.clone())
    }

    pub fn restore(&mut self, checkpoint: Checkpoint) {
        self.variables = checkpoint.0;
    }

    /// The top level's variables that no later one hides, in order of definition.
    pub fn variables(&self) -> impl Iterator<Item = (&str, &Value)> {
        let is_last = |index: usize, name: &Arc<str>| {
            self.variables[index + 1..]
                .iter()
                .all(|(later, _)| later != name)
        };
        let visible = self
            .variables
            .iter()
            .enumerate()
            .filter(move |(index, (name, _))| is_last(*index, name));
        visible.map(|(_, (name, value))| (&**name, value))
    }

    /// The `param`s met so far, also by a run that failed later.
    pub fn parameters(&self) -> Vec<Parameter> {
        self.world.log().parameters.clone()
    }

    /// Every file that a script read or tried to.
    pub fn files_read(&self) -> Vec<std::path::PathBuf> {
        self.world.log().files.clone()
    }

    pub fn take_warnings(&self) -> Vec<Error> {
        std::mem::take(&mut self.world.log().warnings)
    }

    /// The texts that the spans of errors refer to.
    pub fn sources(&self) -> Sources {
        self.world.log().sources.clone()
    }

    /// What each call and set operation cost, if the settings ask for it.
    pub fn timings(&self) -> Vec<(Span, Duration)> {
        self.world
            .log()
            .timings
            .iter()
            .map(|(span, time)| (*span, *time))
            .collect()
    }
}

impl Drop for Session {
    /// A module may hold a callback, which holds the world.
    fn drop(&mut self) {
        *self.world.modules() = Default::default();
    }
}

fn gather_parts(
    value: &Value,
    name: Option<&str>,
    lone: &str,
    context: &Context,
    parts: &mut Vec<Part>,
) -> Result<()> {
    let within = |inner: &str| match name {
        Some(outer) => format!("{outer}_{inner}"),
        None => inner.to_string(),
    };
    match value {
        Value::None => {}
        Value::Record(record) => {
            for (field, value) in record.iter() {
                gather_parts(value, Some(&within(field)), lone, context, parts)?;
            }
        }
        // Two or three numbers alone are more likely a measure than a point.
        _ if let Some(points) = points_in(value)
            && (name.is_some() || as_point(value).is_none()) =>
        {
            let mut scene = Scene::default();
            scene.add_points(&points, Color::of_part(3).darkened());
            let scene = Arc::new(scene);
            parts.push(Part {
                name: name.unwrap_or(lone).into(),
                content: Content::Drawn { scene, shape: None },
            });
        }
        Value::List(list) if list.is_empty() || value.holds_geometry() => {
            let items = pieces_of(value);
            let solids: Vec<_> = items.iter().map(|item| item.downcast()).collect();
            for (item, name) in items.iter().zip(PartName::all(&solids)) {
                gather_parts(item, Some(&within(&name)), lone, context, parts)?;
            }
        }
        _ => {
            let content = value.as_object().and_then(|object| object.content(context));
            parts.push(Part {
                name: name.unwrap_or(lone).into(),
                content: content.ok_or_else(|| not_a_shape(value, name))??,
            });
        }
    }
    Ok(())
}

/// The items of nested lists, of which points stay whole.
fn pieces_of(value: &Value) -> Vec<&Value> {
    match value {
        Value::List(list) if points_in(value).is_none() => {
            list.iter().flat_map(pieces_of).collect()
        }
        Value::None => Vec::new(),
        piece => vec![piece],
    }
}

fn as_point(value: &Value) -> Option<DVec3> {
    let Value::List(list) = value else {
        return None;
    };
    let z = match list.len() {
        2 => 0.0,
        3 => list[2].as_number()?,
        _ => return None,
    };
    Some(DVec3::new(list[0].as_number()?, list[1].as_number()?, z))
}

/// A point, or a list of at least one.
fn points_in(value: &Value) -> Option<Vec<DVec3>> {
    match (as_point(value), value) {
        (Some(point), _) => Some(vec![point]),
        (None, Value::List(list)) if !list.is_empty() => list.iter().map(as_point).collect(),
        _ => None,
    }
}

fn not_a_shape(value: &Value, name: Option<&str>) -> Error {
    let what = match name {
        Some(name) => format!("the part `{name}`"),
        None => "the result".into(),
    };
    let hint =
        "end the script with a shape, or a list or record of shapes; `geo run` needs no result";
    Error::new(format!("{what} is {}, not a shape", value.describe())).hint(hint)
}
