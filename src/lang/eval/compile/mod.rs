//! AST to the tree that the machine walks. Unknown names and misplaced statements are refused here,
//! before anything runs.

mod expressions;
mod statements;

use std::sync::Arc;

use super::function::Callable;
use super::ir::{CallSite, Candidates, Node, Place};
use super::scope::Scopes;
use super::world::World;
use super::{Call, Context, Error, Function, Result, Span, Value};
use crate::lang::syntax::ast::{Name, Script};

/// A compiled script.
pub struct Program {
    pub body: Node,
    pub slots: usize,
    /// The names of the top level, in the order of their slots' declaration.
    pub globals: Vec<(Arc<str>, u32)>,
}

/// `known` are variables from earlier input, which take the first slots.
pub fn compile(
    script: &Script,
    known: &[(Arc<str>, Value)],
    world: &Arc<World>,
) -> Result<Program> {
    let mut compiler = Compiler {
        world,
        scopes: Scopes::new(),
        in_loop: false,
        blocks: 0,
        later: Vec::new(),
    };
    for (name, _) in known {
        compiler.scopes.declare(name, false);
    }
    let body = compiler.statements(&script.statements, true)?;
    let scopes = &mut compiler.scopes;
    let mut seen = rustc_hash::FxHashMap::<&str, usize>::default();
    let globals = scopes.names().iter().rev().filter_map(|name| {
        let hidden_by = seen
            .entry(name)
            .and_modify(|count| *count += 1)
            .or_default();
        Some((
            name.clone(),
            scopes.own_slot(scopes.lookup(name).nth(*hidden_by)?)?,
        ))
    });
    let mut globals: Vec<_> = globals.collect();
    globals.reverse();
    Ok(Program {
        body,
        globals,
        slots: scopes.take_slots(),
    })
}

struct Compiler<'a> {
    world: &'a Arc<World>,
    scopes: Scopes,
    in_loop: bool,
    /// How many blocks enclose what is being compiled.
    blocks: usize,
    /// What the enclosing blocks define anywhere, to explain a name that is used too early.
    later: Vec<Arc<str>>,
}

impl Compiler<'_> {
    fn builtin(&self, name: &Name) -> Result<Option<Value>> {
        let forms = self.world.library.forms(&name.text);
        match forms.first() {
            Some(form) if form.builtin.is_constant() => {
                let context = Context {
                    world: self.world,
                    span: name.span,
                    depth: 0,
                };
                Call::run(forms, &CallSite::unwritten(name.span), &[], context).map(Some)
            }
            Some(_) => Ok(Some(Value::Function(Function(Callable::Builtin(forms))))),
            None => Ok(None),
        }
    }

    fn variable(&mut self, name: &Name) -> Result<Node> {
        let variable = self.scopes.lookup(&name.text).next();
        match variable.map(|variable| self.scopes.reach(variable)) {
            Some(Place::Local(slot)) => Ok(Node::Local(slot)),
            Some(place) => Ok(Node::Outer(place)),
            None => self
                .builtin(name)?
                .map(Node::Constant)
                .ok_or_else(|| self.unknown(name)),
        }
    }

    fn candidates(&mut self, name: &Name) -> Result<Candidates> {
        let mut found: Vec<_> = self.scopes.lookup(&name.text).collect();
        let certain = found.iter().position(|variable| variable.is_function);
        found.truncate(certain.map_or(usize::MAX, |last| last + 1));
        let variables = found
            .into_iter()
            .map(|variable| self.scopes.reach(variable))
            .collect();
        let builtin = if certain.is_some() {
            None
        } else {
            self.builtin(name)?
        };
        Ok(Candidates {
            name: name.clone(),
            variables,
            builtin,
        })
    }

    fn unknown(&self, name: &Name) -> Error {
        if self.later.contains(&name.text) {
            return Error::new(format!("`{}` is used before it is defined", name.text))
                .hint(
                    "move its definition up; only functions that stand next to each other can \
                     call ahead",
                )
                .at(name.span);
        }
        self.world
            .unknown_name(name, self.scopes.names().iter().map(|name| &**name))
    }
}

fn misplaced(what: &str, belongs: &str, span: Span) -> Error {
    Error::new(format!("`{what}` belongs {belongs}"))
        .hint("move it there, or remove it")
        .at(span)
}
