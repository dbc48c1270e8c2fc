//! Calls: finds the function, and gives it its arguments, which wait on the stack.

use std::sync::Arc;

use smallvec::smallvec;

use super::call::match_arguments;
use super::function::{Callable, Closure};
use super::ir::{CallSite, Callee, Candidates, Code, Invocation, Place};
use super::machine::{Flow, Frame, Machine, Unwind};
use super::repair::repaired_call;
use super::{Blame, Call, Error, Form, Function, Result, Value, limits, stack};
use crate::lang::syntax;

/// The most calls that an error lists.
const MAX_TRACE: usize = 24;

impl Machine<'_> {
    pub fn invoke(&mut self, invocation: &Invocation, frame: Frame) -> Flow {
        let base = self.stack.len();
        let result = self.invoke_at(base, invocation, frame);
        self.stack.truncate(base);
        // Built anew, a number is moved as the two words that were just written, which is far
        // quicker than as a block.
        if let Ok(Value::Number(number)) = result {
            std::mem::forget(result);
            return Ok(Value::Number(number));
        }
        result
    }

    #[inline(always)]
    fn invoke_at(
        &mut self,
        base: usize,
        Invocation {
            callee,
            arguments,
            site,
            ..
        }: &Invocation,
        frame: Frame,
    ) -> Flow {
        for argument in arguments {
            if let Some(number) = self.number(argument, frame) {
                self.stack
                    .extend(std::iter::once_with(|| Value::Number(number)));
            } else {
                let value = self.eval(argument, frame)?;
                self.stack.push(value);
            }
        }
        // The usual callees are reached without touching a reference count.
        if let Callee::Named(candidates) = callee {
            match (&*candidates.variables, &candidates.builtin) {
                ([Place::Sibling(index)], _) => {
                    return self.call_script(frame.closure, *index as usize, site, base);
                }
                ([], Some(Value::Function(function))) => return self.call(function, site, base),
                _ => {}
            }
        }
        self.look_up_and_call(callee, site, base, frame)
    }

    #[inline(never)]
    fn look_up_and_call(
        &mut self,
        callee: &Callee,
        site: &CallSite,
        base: usize,
        frame: Frame,
    ) -> Flow {
        let (function, site, base) = match callee {
            Callee::Named(candidates) => (self.find(candidates, frame), site, base),
            Callee::Computed(node) => (Some(self.eval(node, frame)?), site, base),
            Callee::Method(candidates, own_site) => {
                match (&self.stack[base], self.find(candidates, frame)) {
                    (Value::Module(module), _) => {
                        let name = &candidates.name;
                        (
                            Some(
                                module
                                    .get(&name.text)
                                    .map_err(|error| error.at(name.span))?,
                            ),
                            own_site,
                            base + 1,
                        )
                    }
                    (Value::Record(record), None) => (
                        record.get(&candidates.name.text).cloned(),
                        own_site,
                        base + 1,
                    ),
                    (Value::Record(record), Some(Value::Function(found)))
                        if let Some(own @ Value::Function(_)) =
                            record.get(&candidates.name.text)
                            && yields_to_field(&found) =>
                    {
                        (Some(own.clone()), own_site, base + 1)
                    }
                    (_, found) => (found, site, base),
                }
            }
        };
        match (function, callee) {
            (Some(Value::Function(function)), _) => {
                let result = self.call(&function, site, base);
                self.world.place_warnings(site.span);
                result
            }
            (None, Callee::Named(candidates) | Callee::Method(candidates, _)) => {
                Err(self.world.unknown_name(&candidates.name, []).into())
            }
            (other, _) => {
                let error = Error::new(format!(
                    "cannot call {}: it is not a function",
                    other.unwrap_or_default().describe()
                ));
                Err(error
                    .hint("remove the brackets, or put an operator before them")
                    .at(site.span)
                    .into())
            }
        }
    }

    /// The first candidate that is a function, or else the first of all.
    fn find(&self, candidates: &Candidates, frame: Frame) -> Option<Value> {
        let all = || {
            candidates
                .variables
                .iter()
                .map(|&place| self.load(place, frame))
                .chain(candidates.builtin.clone())
        };
        all()
            .find(|value| matches!(value, Value::Function(_)))
            .or_else(|| all().next())
    }

    /// For a builtin that calls a function.
    pub fn call_with(
        &mut self,
        function: &Function,
        site: &CallSite,
        arguments: &[Value],
    ) -> Result<Value> {
        let base = self.stack.len();
        self.stack.extend_from_slice(arguments);
        match self.call(function, site, base) {
            Err(Unwind::Error(error)) => Err(error),
            other => Ok(other.unwrap_or_default()),
        }
    }

    #[inline(always)]
    fn call(&mut self, function: &Function, site: &CallSite, base: usize) -> Flow {
        match &function.0 {
            Callable::Script(closure, index) => self.call_script(closure, *index, site, base),
            Callable::Builtin(forms) => Ok(self.call_builtin(forms, site, base)?),
        }
    }

    #[inline(never)]
    fn call_builtin(
        &mut self,
        forms: &'static [Form],
        site: &CallSite,
        base: usize,
    ) -> Result<Value> {
        let span = site.span;
        match self.world.timed(Some(span), || {
            Call::run(forms, site, &self.stack[base..], self.context(span))
        }) {
            Ok(value) => self.admit(value, span),
            Err(error) => Err(self.explained(error, forms, site, base)),
        }
    }

    /// A builtin's error with its place, and with a hint if the fault lies in the call.
    #[cold]
    fn explained(
        &self,
        error: Error,
        forms: &'static [Form],
        site: &CallSite,
        base: usize,
    ) -> Error {
        let span = site.span;
        // A method's receiver is written before the call.
        let is_in_call = error
            .span
            .is_none_or(|fault| span.holds(fault) || fault == site.span_of(0));
        if !is_in_call || !error.trace.is_empty() || error.blame != Blame::Script {
            return error.at(span);
        }
        // An error of geometry or of an assertion is about the values, not about their form.
        let is_about_form = error.geometry.is_none() && !error.message.starts_with("assertion");
        let repair = || repaired_call(forms, site, &self.stack[base..], self.context(span));
        let hint = is_about_form.then(repair).flatten().or(error.hint.clone());
        let name = forms[0].builtin.name();
        let hint = hint.unwrap_or_else(|| format!("`geo doc {name}` says what it takes"));
        error.hint(hint).at(span)
    }

    #[inline(always)]
    fn call_script(
        &mut self,
        closure: &Arc<Closure>,
        index: usize,
        site: &CallSite,
        base: usize,
    ) -> Flow {
        let code = &closure.codes[index];
        if self.depth >= limits::CALL_DEPTH || stack::is_exhausted() {
            return Err(limits::too_many_calls().at(site.span).into());
        }
        self.spend(1, site.span)?;
        let frame = Frame { base, closure };
        self.depth += 1;
        let result = if site.has_names || self.stack.len() - base != code.formals.len() {
            self.arrange_and_run(code, site, frame)
        } else {
            for _ in self.stack.len()..base + code.slots {
                self.stack.push(Value::None);
            }
            self.eval(&code.body, frame)
        };
        self.depth -= 1;
        match result {
            Ok(_) => result,
            Err(Unwind::Error(error)) => Err(traced(error, code, site).into()),
            Err(_) => Ok(std::mem::take(&mut self.returned)),
        }
    }

    /// Puts named arguments and defaults in their slots first.
    #[inline(never)]
    fn arrange_and_run(&mut self, code: &Code, site: &CallSite, frame: Frame) -> Flow {
        let mut given = self.stack.split_off(frame.base);
        let wanted: Vec<_> = code
            .formals
            .iter()
            .map(|formal| (smallvec![&*formal.name], formal.default.is_none()))
            .collect();
        let matched =
            match_arguments(&code.name, &|| code.signature(), &wanted, site, given.len())?;
        self.stack.resize(frame.base + code.slots, Value::None);
        for (slot, (formal, argument)) in code.formals.iter().zip(matched).enumerate() {
            self.stack[frame.base + slot] = match (argument, &formal.default) {
                (Some(argument), _) => std::mem::take(&mut given[usize::from(argument)]),
                (None, Some(default)) => self.eval(default, frame)?,
                (None, None) => Value::None,
            };
        }
        self.eval(&code.body, frame)
    }
}

/// Whether `record.name(...)` calls a function in the record's own field rather than this one. So a
/// new builtin never takes a call from a record; only those that can read such a record do.
fn yields_to_field(function: &Function) -> bool {
    matches!(function.0, Callable::Builtin(_))
        && !matches!(function.name(), "keys" | "len" | "print" | "type")
}

impl Code {
    fn signature(&self) -> String {
        let optional = |has_default: bool| if has_default { " = ..." } else { "" };
        let formals: Vec<_> = self
            .formals
            .iter()
            .map(|formal| format!("{}{}", formal.name, optional(formal.default.is_some())))
            .collect();
        format!("{}({})", self.name, formals.join(", "))
    }
}

/// Adds a call to an error's chain, unless the fault is in the call itself or a recursion has
/// listed it already.
#[cold]
fn traced(error: Error, code: &Code, site: &CallSite) -> Error {
    let mut error = error.at(site.span);
    let is_in_call = error.span.is_some_and(|fault| site.span.holds(fault));
    let frame = syntax::Frame {
        function: code.name.to_string(),
        call: site.span,
    };
    if !is_in_call && error.trace.len() < MAX_TRACE && !error.trace.contains(&frame) {
        error.trace.push(frame);
    }
    error
}
