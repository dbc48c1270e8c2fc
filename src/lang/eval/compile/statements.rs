//! Compiles statements, blocks and function bodies.

use std::sync::Arc;

use super::{Compiler, misplaced};
use crate::lang::eval::ir::{
    AllowedNode, Binary, Code, FormalCode, Functions, Node, ParameterNode, Place, Target,
};
use crate::lang::eval::{Error, Result, Span, Value, modules};
use crate::lang::syntax::ast::{
    BinaryOp, Block, Expr, ExprKind, Formal, Name, Pattern, Statement, StatementKind,
};

/// The most parameters of a function, and arguments of a call.
pub(super) const MAX_ARGUMENTS: usize = 10_000;

fn as_function(statement: &Statement) -> Option<(&Name, &[Formal], &Block)> {
    match &statement.kind {
        StatementKind::Function {
            name,
            formals,
            body,
        } => Some((name, formals, body)),
        _ => None,
    }
}

fn sequence(mut nodes: Vec<Node>) -> Node {
    match nodes.len() {
        0 => Node::Constant(Value::None),
        1 => nodes.remove(0),
        _ => Node::Sequence(nodes.into()),
    }
}

/// Refuses the second of two equal names.
pub(super) fn check_distinct<'a>(names: impl Iterator<Item = &'a Name>, what: &str) -> Result<()> {
    let mut seen = rustc_hash::FxHashSet::default();
    match names
        .filter(|name| &*name.text != "_")
        .find(|name| !seen.insert(&name.text))
    {
        Some(name) => Err(
            Error::new(format!("the {what} `{}` occurs twice", name.text))
                .hint("rename one")
                .at(name.span),
        ),
        None => Ok(()),
    }
}

impl Compiler<'_> {
    /// `used` is whether anything takes the value of the last statement.
    pub(super) fn statements(&mut self, statements: &[Statement], used: bool) -> Result<Node> {
        let outer = self.later.len();
        self.later.extend(
            statements
                .iter()
                .filter_map(|statement| match &statement.kind {
                    StatementKind::Function { name, .. }
                    | StatementKind::Param { name, .. }
                    | StatementKind::Let {
                        pattern: Pattern::Name(name),
                        ..
                    } => Some(name.text.clone()),
                    _ => None,
                }),
        );
        let mut nodes = Vec::new();
        let mut groups = statements
            .chunk_by(|a, b| as_function(a).and(as_function(b)).is_some())
            .peekable();
        while let Some(group) = groups.next() {
            nodes.push(match as_function(&group[0]) {
                Some(_) => self.functions(group)?,
                None => self.statement(&group[0], used && groups.peek().is_none())?,
            });
        }
        self.later.truncate(outer);
        Ok(sequence(nodes))
    }

    pub(super) fn block(&mut self, block: &Block, used: bool) -> Result<Node> {
        let mark = self.scopes.mark();
        self.blocks += 1;
        let node = self.statements(&block.statements, used)?;
        self.blocks -= 1;
        self.scopes.close(mark);
        Ok(node)
    }

    fn statement(&mut self, statement: &Statement, used: bool) -> Result<Node> {
        let span = statement.span;
        Ok(match &statement.kind {
            StatementKind::Expr(expr) if used => self.expr(expr)?,
            StatementKind::Expr(expr) => self.unused(expr)?,
            StatementKind::Let { pattern, value } => {
                let value = self.expr(value)?;
                match self.target(pattern) {
                    Target::Slot(slot) => Node::Store(slot, Box::new(value)),
                    target => Node::Bind(Box::new((target, value))),
                }
            }
            StatementKind::Assign { name, op, value } => self.assign(name, *op, value)?,
            StatementKind::Param { .. } if self.blocks > 0 => {
                return Err(misplaced("param", "at the top level", span));
            }
            StatementKind::Param {
                name,
                default,
                allowed,
            } => {
                let allowed = allowed
                    .as_deref()
                    .map(|allowed| self.allowed(allowed))
                    .transpose()?;
                let node = ParameterNode {
                    name: name.clone(),
                    default: self.expr(default)?,
                    default_span: default.span,
                    allowed,
                };
                Node::Store(
                    self.scopes.declare(&name.text, false),
                    Box::new(Node::Parameter(Box::new(node))),
                )
            }
            StatementKind::Use { module, alias } => {
                let name = alias
                    .as_ref()
                    .map_or_else(|| modules::default_name(module), |alias| alias.text.clone());
                Node::Store(
                    self.scopes.declare(&name, false),
                    Box::new(Node::Use(Box::new(module.clone()))),
                )
            }
            StatementKind::Return(_) if !self.scopes.in_function() => {
                return Err(misplaced("return", "in a function", span)
                    .hint("a script's result is its last expression"));
            }
            StatementKind::Return(None) => Node::Return(Box::new(Node::Constant(Value::None))),
            StatementKind::Return(Some(value)) => Node::Return(Box::new(self.expr(value)?)),
            StatementKind::Break if self.in_loop => Node::Break,
            StatementKind::Continue if self.in_loop => Node::Continue,
            StatementKind::Break => return Err(misplaced("break", "in a loop", span)),
            StatementKind::Continue => return Err(misplaced("continue", "in a loop", span)),
            StatementKind::Function { .. } => self.functions(std::slice::from_ref(statement))?,
        })
    }

    fn allowed(&mut self, allowed: &Expr) -> Result<(AllowedNode, Span)> {
        let node = match &allowed.kind {
            ExprKind::Binary {
                op: BinaryOp::Range | BinaryOp::RangeInclusive,
                left,
                right,
                ..
            } => AllowedNode::Between(self.expr(left)?, self.expr(right)?),
            _ => AllowedNode::OneOf(self.expr(allowed)?),
        };
        Ok((node, allowed.span))
    }

    fn assign(&mut self, name: &Name, op: Option<BinaryOp>, value: &Expr) -> Result<Node> {
        let text = &name.text;
        let Some(variable) = self.scopes.lookup(text).next() else {
            return Err(
                Error::new(format!("there is no variable `{text}` to rebind"))
                    .hint(format!("introduce it with `let {text} = ...`"))
                    .did_you_mean(text, self.scopes.names().iter().map(|name| &**name))
                    .at(name.span),
            );
        };
        let Some(slot) = self.scopes.own_slot(variable) else {
            return Err(Error::new(format!(
                "a function cannot rebind `{text}`, which is outside it"
            ))
            .hint(
                "a function captures values: return the new value, and rebind the name where it \
                 is called",
            )
            .at(name.span));
        };
        let right = self.expr(value)?;
        let node = match op {
            Some(op) => Binary::node(op, Node::Local(slot), right, name.span.to(value.span)),
            None => right,
        };
        Ok(Node::Store(slot, Box::new(node)))
    }

    /// Declares the names of a pattern.
    pub(super) fn target(&mut self, pattern: &Pattern) -> Target {
        match pattern {
            Pattern::Name(name) => Target::Slot(self.scopes.declare(&name.text, false)),
            Pattern::List(items, span) => {
                Target::List(items.iter().map(|item| self.target(item)).collect(), *span)
            }
        }
    }

    /// Functions that stand next to each other share one closure, so each can call all the others.
    fn functions(&mut self, group: &[Statement]) -> Result<Node> {
        let definitions = || group.iter().filter_map(as_function);
        check_distinct(definitions().map(|(name, ..)| name), "function")?;
        let mark = self.scopes.mark();
        self.scopes.enter_closure();
        for (index, (name, ..)) in definitions().enumerate() {
            self.scopes
                .declare_at(&name.text, Place::Sibling(index as u32), true);
        }
        let code = |(name, formals, body): (&Name, _, _)| {
            self.code(name.text.clone(), formals, |this| this.block(body, true))
        };
        let codes = definitions().map(code).collect::<Result<_>>()?;
        let captures = self.scopes.leave_closure();
        self.scopes.close(mark);
        let slots: Vec<_> = definitions()
            .map(|(name, ..)| self.scopes.declare(&name.text, true))
            .collect();
        Ok(Node::Define(
            slots[0],
            Box::new(Functions {
                codes,
                captures,
                span: group[0].span,
            }),
        ))
    }

    pub(super) fn lambda(&mut self, formals: &[Formal], body: &Expr, span: Span) -> Result<Node> {
        self.scopes.enter_closure();
        let codes = Arc::from([self.code("|...|".into(), formals, |this| this.expr(body))?]);
        Ok(Node::Lambda(Box::new(Functions {
            codes,
            captures: self.scopes.leave_closure(),
            span,
        })))
    }

    fn code(
        &mut self,
        name: Arc<str>,
        formals: &[Formal],
        body: impl FnOnce(&mut Self) -> Result<Node>,
    ) -> Result<Code> {
        let named = |formal| {
            if let &Formal {
                pattern: Pattern::Name(ref name),
                ..
            } = formal
            {
                Some(name)
            } else {
                None
            }
        };
        check_distinct(formals.iter().filter_map(named), "parameter")?;
        if let Some(extra) = formals.get(MAX_ARGUMENTS) {
            return Err(too_many_arguments(extra.pattern.span()));
        }
        let mark = self.scopes.mark();
        let in_loop = std::mem::replace(&mut self.in_loop, false);
        let slots: Vec<_> = formals.iter().map(|_| self.scopes.reserve()).collect();
        let mut compiled = Vec::new();
        for (formal, &slot) in formals.iter().zip(&slots) {
            let default = formal
                .default
                .as_ref()
                .map(|default| self.expr(default))
                .transpose()?;
            let name = named(formal).map_or_else(|| "[...]".into(), |name| name.text.clone());
            self.scopes.declare_at(&name, Place::Local(slot), false);
            compiled.push(FormalCode { name, default });
        }
        let unpacked = formals
            .iter()
            .zip(slots)
            .filter(|(formal, _)| named(formal).is_none());
        let mut nodes: Vec<_> = unpacked
            .map(|(formal, slot)| {
                Node::Bind(Box::new((self.target(&formal.pattern), Node::Local(slot))))
            })
            .collect();
        nodes.push(body(self)?);
        self.in_loop = in_loop;
        self.scopes.close(mark);
        Ok(Code {
            name,
            formals: compiled.into(),
            slots: self.scopes.take_slots(),
            body: sequence(nodes),
        })
    }
}

pub(super) fn too_many_arguments(span: Span) -> Error {
    Error::new(format!(
        "a function takes at most {MAX_ARGUMENTS} arguments"
    ))
    .hint("pass a list")
    .at(span)
}
