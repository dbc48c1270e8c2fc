//! A script with its settings, and running it.

use std::path::Path;
use std::sync::Arc;

use super::model::Run;
use super::{Diagnostic, Model, guarded};
use crate::app::host::script::check_tolerance;
use crate::app::host::{SilentDisk, usage};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::DEFAULT_TOLERANCE;
use crate::lang::builtins::library;
use crate::lang::eval::{self, Session, Settings, Value, with_deep_stack};
use crate::lang::syntax::Sources;

/// The text of a script, and how to run it.
///
/// A script can read any file that this process can, through `use` and `import`. It writes none.
#[derive(Clone, Debug)]
#[must_use]
pub struct Script {
    text: String,
    name: String,
    parameters: Vec<(String, Parameter)>,
    tolerance: f64,
}

/// A value for a `param`. Numbers, booleans, texts, and arrays or vectors of them convert to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Parameter {
    /// It must be finite. Lengths are in mm and angles in degrees.
    Number(f64),
    /// `true` or `false`.
    Bool(bool),
    /// Taken as it is: braces splice nothing.
    Text(String),
    /// Also a point or a vector.
    List(Vec<Parameter>),
}

impl Script {
    /// A script called `script.geo`, whose paths start from the working folder.
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            name: "script.geo".into(),
            parameters: Vec::new(),
            tolerance: DEFAULT_TOLERANCE,
        }
    }

    /// What diagnostics call it. Its paths start from the folder in this name, and a lone part is
    /// named after the stem.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..self
        }
    }

    /// Gives a `param` another value. If it is given twice, the later counts.
    pub fn parameter(mut self, name: impl Into<String>, value: impl Into<Parameter>) -> Self {
        self.parameters.push((name.into(), value.into()));
        self
    }

    /// The greatest distance between a mesh and the exact shape, in mm. The default is 0.01.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Runs the script and builds its parts. It prints nothing.
    ///
    /// # Errors
    ///
    /// If the script fails, its result is no shape, or a parameter or the tolerance is refused.
    pub fn run(&self) -> Result<Model, Diagnostic> {
        let settings = self
            .settings()
            .map_err(|error| Diagnostic::error(&error, &Sources::default()))?;
        // The session's values may be nested deeply, so it is dropped on that stack too.
        with_deep_stack(|| self.run_with(settings))
    }

    fn run_with(&self, settings: Settings) -> Result<Model, Diagnostic> {
        let host = Arc::new(SilentDisk::default());
        let mut session = Session::new(library(), host.clone(), settings);
        let built = guarded(|| {
            let outcome = session.run(&self.name, &self.text)?;
            session.check_overrides()?;
            let stem = Path::new(&self.name).file_stem().unwrap_or_default();
            session.parts(&outcome, &stem.to_string_lossy())
        });
        let sources = session.sources();
        let parts = built.map_err(|error| Diagnostic::error(&error, &sources))?;
        let warnings = session.take_warnings();
        let warnings = warnings
            .iter()
            .map(|warning| Diagnostic::warning(warning, &sources))
            .collect();
        let mut inputs = session.files_read();
        inputs.push(self.name.clone().into());
        let run = Run {
            context: session.build().clone(),
            sources,
            inputs,
        };
        Ok(Model::new(run, parts, warnings, host.take_printed()))
    }

    fn settings(&self) -> eval::Result<Settings> {
        let tolerance = check_tolerance(self.tolerance)
            .map_err(|allowed| usage(format!("the tolerance is {}", self.tolerance), allowed))?;
        let mut overrides = Vec::new();
        for (name, value) in &self.parameters {
            let not_finite = || {
                usage(
                    format!("the value for `{name}` is not finite"),
                    "give an ordinary number",
                )
            };
            overrides.push((name.clone(), value.to_code().ok_or_else(not_finite)?));
        }
        Ok(Settings {
            build: BuildContext::new(tolerance),
            overrides,
            ..Settings::default()
        })
    }
}

impl Parameter {
    /// As a script writes it, with every digit. A script has no infinity and no NaN.
    fn to_code(&self) -> Option<String> {
        match self {
            Self::Number(number) => number.is_finite().then(|| number.to_string()),
            Self::Bool(truth) => Some(truth.to_string()),
            Self::Text(text) => Some(format!("{:?}", Value::from(text.as_str()))),
            Self::List(items) => {
                let items: Option<Vec<_>> = items.iter().map(Self::to_code).collect();
                Some(format!("[{}]", items?.join(", ")))
            }
        }
    }
}

impl From<f64> for Parameter {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<i32> for Parameter {
    fn from(number: i32) -> Self {
        Self::Number(number.into())
    }
}

impl From<bool> for Parameter {
    fn from(truth: bool) -> Self {
        Self::Bool(truth)
    }
}

impl From<&str> for Parameter {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Parameter {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Parameter>> From<Vec<T>> for Parameter {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Parameter>, const N: usize> From<[T; N]> for Parameter {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}
