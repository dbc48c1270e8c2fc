//! The tree that the machine walks: the AST with every name resolved to a slot, and constants
//! folded.

use std::sync::Arc;

use super::{Span, Value};
use crate::lang::syntax::ast::{BinaryOp, ModulePath, Name};

/// Where a variable lives while a function runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Local(u32),
    Captured(u32),
    /// A function of the running closure.
    Sibling(u32),
}

pub enum Node {
    Constant(Value),
    Local(u32),
    Outer(Place),
    Text(Box<[Node]>, Span),
    List(Box<[Node]>, Span),
    Record(Box<[(Arc<str>, Node)]>, Span),
    Lambda(Box<Functions>),
    Negate(Box<Node>, Span),
    Not(Box<Condition>),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
    Binary(Box<Binary>),
    Field(Box<Node>, Box<Name>),
    Index(Box<[Node; 2]>, Span),
    Call(Box<Invocation>),
    If(Box<[(Condition, Node)]>, Box<Node>),
    For(Box<For>),
    While(Box<(Condition, Node)>),
    /// Gives the value of the last.
    Sequence(Box<[Node]>),
    /// A statement whose value nothing uses.
    Dropped(Box<Node>, Span),
    Store(u32, Box<Node>),
    Bind(Box<(Target, Node)>),
    /// Stores a group of functions in the slots from this one.
    Define(u32, Box<Functions>),
    Parameter(Box<ParameterNode>),
    Use(Box<ModulePath>),
    Return(Box<Node>),
    Break,
    Continue,
}

pub struct Condition {
    pub node: Node,
    pub span: Span,
}

pub struct Binary {
    pub op: BinaryOp,
    pub left: Node,
    pub right: Node,
    /// The operator and its right side.
    pub span: Span,
    /// False if an operand is such that the fast lane for numbers is not worth a try.
    pub may_be_plain: bool,
}

impl Binary {
    pub fn node(op: BinaryOp, left: Node, right: Node, span: Span) -> Node {
        let may_be_plain = [&left, &right].iter().all(|operand| match operand {
            Node::Constant(_) | Node::Local(_) | Node::Outer(_) | Node::Negate(..) => true,
            Node::Binary(inner) => inner.may_be_plain,
            Node::Call(call) => call.numeric.is_some(),
            _ => false,
        });
        Node::Binary(Box::new(Self {
            op,
            left,
            right,
            span,
            may_be_plain,
        }))
    }
}

pub enum Target {
    Slot(u32),
    List(Box<[Target]>, Span),
}

pub struct For {
    pub generators: Box<[(Target, Node, Span)]>,
    pub body: Node,
    /// Whether anything uses the list.
    pub collects: bool,
    pub span: Span,
}

pub struct ParameterNode {
    pub name: Name,
    pub default: Node,
    pub default_span: Span,
    pub allowed: Option<(AllowedNode, Span)>,
}

pub enum AllowedNode {
    Between(Node, Node),
    OneOf(Node),
}

/// What a closure is made from.
pub struct Functions {
    pub codes: Arc<[Code]>,
    pub captures: Box<[Place]>,
    pub span: Span,
}

pub struct Code {
    pub name: Arc<str>,
    /// These fill the first slots.
    pub formals: Box<[FormalCode]>,
    pub slots: usize,
    pub body: Node,
}

pub struct FormalCode {
    pub name: Arc<str>,
    pub default: Option<Node>,
}

pub struct Invocation {
    pub callee: Callee,
    /// With a method's receiver first.
    pub arguments: Box<[Node]>,
    pub site: CallSite,
    /// What the call does to its one argument, if it is sure to reach a numeric builtin.
    pub numeric: Option<fn(f64) -> f64>,
}

pub enum Callee {
    Named(Candidates),
    /// A module's own function is called without the module, and so with another site.
    Method(Candidates, CallSite),
    Computed(Node),
}

/// What a called name may mean: the first variable that holds a function, else the builtin.
pub struct Candidates {
    pub name: Name,
    pub variables: Box<[Place]>,
    pub builtin: Option<Value>,
}

/// How a call was written.
pub struct CallSite {
    pub span: Span,
    pub arguments: Box<[(Option<Name>, Span)]>,
    pub has_names: bool,
    /// Whether the first argument is written before a dot.
    pub is_method: bool,
}

impl CallSite {
    pub fn new(span: Span, arguments: Box<[(Option<Name>, Span)]>) -> Self {
        Self {
            span,
            has_names: arguments.iter().any(|(name, _)| name.is_some()),
            is_method: false,
            arguments,
        }
    }

    pub fn of_method(self) -> Self {
        Self {
            is_method: true,
            ..self
        }
    }

    /// For a call that a builtin makes.
    pub fn unwritten(span: Span) -> Self {
        Self::new(span, Box::default())
    }

    pub fn name(&self, argument: usize) -> Option<&str> {
        Some(&self.arguments.get(argument)?.0.as_ref()?.text)
    }

    pub fn span_of(&self, argument: usize) -> Span {
        self.arguments
            .get(argument)
            .map_or(self.span, |(_, span)| *span)
    }

    pub fn name_span(&self, argument: usize) -> Span {
        let name = self
            .arguments
            .get(argument)
            .and_then(|(name, _)| name.as_ref());
        name.map_or(self.span_of(argument), |name| name.span)
    }
}
