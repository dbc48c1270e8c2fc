//! Functions as values, and calling them from a builtin.

use std::sync::Arc;

use super::ir::{CallSite, Code};
use super::machine::Machine;
use super::value::Bulk;
use super::world::World;
use super::{Arg, Context, Error, Form, Result, Span, Value};

#[derive(Clone)]
pub struct Function(pub(super) Callable);

#[derive(Clone)]
pub(super) enum Callable {
    Builtin(&'static [Form]),
    /// One function of a closure.
    Script(Arc<Closure>, usize),
}

/// Functions that were defined one after another, and so can call each other, with the values they
/// captured.
pub(super) struct Closure {
    pub codes: Arc<[Code]>,
    pub captured: Box<[Value]>,
    depth: u32,
}

impl Closure {
    pub fn new(codes: Arc<[Code]>, captured: Box<[Value]>) -> Result<Arc<Self>> {
        let depth = Bulk::of(&captured).depth;
        Bulk { items: 0, depth }.check()?;
        Ok(Arc::new(Self {
            codes,
            captured,
            depth,
        }))
    }

    pub fn function(self: &Arc<Self>, index: usize) -> Value {
        Value::Function(Function(Callable::Script(self.clone(), index)))
    }
}

impl Function {
    pub fn name(&self) -> &str {
        match &self.0 {
            Callable::Builtin(forms) => forms[0].builtin.name(),
            Callable::Script(closure, index) => &closure.codes[*index].name,
        }
    }

    /// The names of its parameters; for a builtin, those of its first form.
    pub fn parameters(&self) -> Vec<&str> {
        match &self.0 {
            Callable::Builtin(forms) => forms[0]
                .signature()
                .formals
                .iter()
                .map(|formal| formal.name)
                .collect(),
            Callable::Script(closure, index) => closure.codes[*index]
                .formals
                .iter()
                .map(|formal| &*formal.name)
                .collect(),
        }
    }

    pub(super) fn depth(&self) -> u32 {
        if let Callable::Script(closure, _) = &self.0 {
            closure.depth
        } else {
            0
        }
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Callable::Builtin(a), Callable::Builtin(b)) => std::ptr::eq(*a, *b),
            (Callable::Script(a, i), Callable::Script(b, j)) => Arc::ptr_eq(a, b) && i == j,
            _ => false,
        }
    }
}

/// A function that a builtin was given. It may be kept, and called later from any thread.
#[derive(Clone)]
pub struct Callback {
    function: Function,
    /// The parameter that it was given for.
    name: Arc<str>,
    site: Arc<CallSite>,
    world: Arc<World>,
    depth: u32,
}

impl Callback {
    pub(super) fn new(function: Function, name: &str, span: Span, context: &Context) -> Self {
        let site = Arc::new(CallSite::unwritten(span));
        Self {
            function,
            name: name.into(),
            site,
            world: context.world.clone(),
            depth: context.depth,
        }
    }

    /// How many arguments the function must be given; for a builtin, none are counted.
    pub fn parameter_count(&self) -> usize {
        let Callable::Script(closure, index) = &self.function.0 else {
            return 0;
        };
        let formals = &closure.codes[*index].formals;
        let last = formals.iter().rposition(|formal| formal.default.is_none());
        last.map_or(0, |last| last + 1)
    }

    pub fn call(&self, arguments: &[Value]) -> Result<Value> {
        let result = Machine::run(&self.world, self.depth, |machine| {
            machine.call_with(&self.function, &self.site, arguments)
        });
        self.world.place_warnings(self.site.span);
        result.map_err(|error| self.miscounted(arguments).unwrap_or(error))
    }

    /// The error for a function with the wrong number of parameters. The script never wrote the
    /// call, so it is the function that must change.
    #[cold]
    fn miscounted(&self, arguments: &[Value]) -> Option<Error> {
        let (given, takes) = (arguments.len(), self.function.parameters());
        let fits = (self.parameter_count()..=takes.len()).contains(&given);
        if fits || matches!(self.function.0, Callable::Builtin(_)) {
            return None;
        }
        let plural = if given == 1 { "" } else { "s" };
        let message = format!(
            "`{}` is called with {given} argument{plural}, but this function takes {}",
            self.name,
            takes.len()
        );
        let names = match arguments {
            [Value::List(items)] if items.len() == takes.len() => format!("[{}]", takes.join(", ")),
            [_] => takes.first().unwrap_or(&"x").to_string(),
            _ => ["x", "y", "z", "w"][..given.min(4)].join(", "),
        };
        let hint = format!("give it the parameters `|{names}|`");
        Some(Error::new(message).hint(hint).at(self.site.span))
    }

    /// Calls it, and reads its result as an argument is read: `f.call_for(&[t.into()], |p|
    /// p.point3())`.
    pub fn call_for<T>(
        &self,
        arguments: &[Value],
        read: impl FnOnce(Arg) -> Result<T>,
    ) -> Result<T> {
        let result = self.call(arguments)?;
        let context = Context {
            world: &self.world,
            span: self.site.span,
            depth: self.depth,
        };
        read(Arg::new(&result, &self.name, self.site.span, &context).result())
    }
}
