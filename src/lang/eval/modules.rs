//! `use`: finds a script, runs it once, and keeps the names of its top level.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::world::World;
use super::{Error, Result, Span, Value, limits, listing, stdlib};
use crate::lang::syntax::ast::ModulePath;
use crate::lang::syntax::{Frame, Source, module_name};

pub struct Module {
    pub name: Arc<str>,
    variables: Vec<(Arc<str>, Value)>,
}

impl Module {
    /// The public names and their values.
    pub fn members(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.variables
            .iter()
            .map(|(name, value)| (&**name, value))
            .filter(|(name, _)| !name.starts_with('_'))
    }

    pub(super) fn get(&self, wanted: &str) -> Result<Value> {
        let latest = self.members().filter(|(name, _)| *name == wanted).last();
        if let Some((_, value)) = latest {
            return Ok(value.clone());
        }
        let names = || self.members().map(|(name, _)| name);
        let has = listing(names().take(20).map(|name| format!("`{name}`")), "and");
        let error = Error::new(format!("the module `{}` has no `{wanted}`", self.name));
        Err(error
            .hint(format!("it has {has}"))
            .did_you_mean(wanted, names()))
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Embedded(String),
    File(PathBuf),
}

#[derive(Default)]
pub(super) struct Modules {
    loaded: FxHashMap<Key, Arc<Module>>,
    /// Those being run, from the outermost.
    loading: Vec<Key>,
}

/// The name that `use` gives a module.
pub(super) fn default_name(path: &ModulePath) -> Arc<str> {
    match path {
        ModulePath::Dotted(names) => names[names.len() - 1].text.clone(),
        ModulePath::File(path, _) => module_name(path).into(),
    }
}

impl World {
    pub(super) fn is_loading_module(&self) -> bool {
        !self.modules().loading.is_empty()
    }

    pub(super) fn module(self: &Arc<Self>, path: &ModulePath) -> Result<Arc<Module>> {
        match path {
            ModulePath::File(file, span) => {
                let file = self.resolve(file, *span);
                self.load(
                    Key::File(self.host.identify(&file)),
                    default_name(path),
                    *span,
                    || self.read_script(&file),
                )
            }
            ModulePath::Dotted(names) => {
                let span = names[0].span.to(names[names.len() - 1].span);
                let words: Vec<_> = names.iter().map(|name| &*name.text).collect();
                match words.as_slice() {
                    ["std", module] if let Some(text) = stdlib::source(module) => {
                        self.embedded(module, text, span)
                    }
                    _ => Err(no_such_module(&words.join(".")).at(span)),
                }
            }
        }
    }

    fn embedded(self: &Arc<Self>, module: &str, text: &str, span: Span) -> Result<Arc<Module>> {
        self.load(Key::Embedded(module.into()), module.into(), span, || {
            Ok(Source {
                name: format!("std/{module}.geo"),
                text: text.into(),
                folder: PathBuf::new(),
                embedded: true,
            })
        })
    }

    fn load(
        self: &Arc<Self>,
        key: Key,
        name: Arc<str>,
        span: Span,
        read: impl FnOnce() -> Result<Source>,
    ) -> Result<Arc<Module>> {
        let mut modules = self.modules();
        if let Some(module) = modules.loaded.get(&key) {
            return Ok(module.clone());
        }
        if modules.loading.contains(&key) {
            return Err(Error::new(format!("the module `{name}` uses itself"))
                .hint("move what the files share into another file, which each of them uses")
                .at(span));
        }
        if modules.loading.len() >= limits::MODULE_DEPTH {
            let error = Error::new(format!(
                "modules are nested deeper than the limit of {}",
                limits::MODULE_DEPTH
            ));
            return Err(error.hint("look for files that use each other").at(span));
        }
        modules.loading.push(key.clone());
        drop(modules);

        let mut variables = Vec::new();
        let ran = read().and_then(|source| self.run(source, &mut variables));
        self.modules().loading.pop();
        if let Err(mut error) = ran {
            if error.span.is_some() {
                error.trace.push(Frame {
                    function: format!("use {name}"),
                    call: span,
                });
            }
            return Err(error.at(span));
        }
        let module = Arc::new(Module { name, variables });
        self.modules().loaded.insert(key, module.clone());
        Ok(module)
    }
}

fn no_such_module(written: &str) -> Error {
    let names: Vec<_> = stdlib::modules()
        .map(|name| format!("std.{name}"))
        .collect();
    let meant = if written.contains('.') {
        written.to_string()
    } else {
        format!("std.{written}")
    };
    let error = Error::new(format!("there is no module `{written}`"));
    match names.contains(&meant) {
        true => error.hint(format!("did you mean `{meant}`?")),
        false => error
            .hint(format!(
                "a file's path goes in quotes; the standard modules are {}",
                listing(&names, "and")
            ))
            .did_you_mean(&meant, names.iter().map(String::as_str)),
    }
}
