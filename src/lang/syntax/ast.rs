//! The syntax tree, with the span of each part.

use std::sync::Arc;

use super::Span;

#[derive(Clone, Debug)]
pub struct Script {
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Let {
        pattern: Pattern,
        value: Expr,
    },
    Param {
        name: Name,
        default: Expr,
        allowed: Option<Box<Expr>>,
    },
    Function {
        name: Name,
        formals: Vec<Formal>,
        body: Block,
    },
    Use {
        module: ModulePath,
        alias: Option<Name>,
    },
    /// `name = value`, or `name op= value`.
    Assign {
        name: Name,
        op: Option<BinaryOp>,
        value: Expr,
    },
    Return(Option<Expr>),
    Break,
    Continue,
    Expr(Expr),
}

#[derive(Clone, Debug)]
pub enum ModulePath {
    /// `std.threads`
    Dotted(Vec<Name>),
    /// `"lib/clip.geo"`; the span has the quotes.
    File(String, Span),
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Name(Name),
    List(Vec<Pattern>, Span),
}

/// A function's parameter.
#[derive(Clone, Debug)]
pub struct Formal {
    pub pattern: Pattern,
    pub default: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// With its unit applied.
    Number(f64),
    Bool(bool),
    None,
    Text(Vec<TextPart>),
    Name(Name),
    /// `(expr)`
    Group(Box<Expr>),
    List(Vec<Expr>),
    Record(Vec<(Name, Expr)>),
    Block(Block),
    Lambda {
        formals: Vec<Formal>,
        body: Box<Expr>,
    },
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    Binary {
        op: BinaryOp,
        op_span: Span,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    Call {
        callee: Box<Expr>,
        arguments: Arguments,
    },
    /// `receiver.name(arguments)`
    Method {
        receiver: Box<Expr>,
        name: Name,
        arguments: Arguments,
    },
    Field {
        receiver: Box<Expr>,
        name: Name,
    },
    Index {
        receiver: Box<Expr>,
        index: Box<Expr>,
    },
    /// The `if` and each `else if`, then the `else`.
    If {
        branches: Vec<(Expr, Block)>,
        otherwise: Option<Block>,
    },
    For {
        generators: Vec<(Pattern, Expr)>,
        body: Block,
    },
    While {
        condition: Box<Expr>,
        body: Block,
    },
}

#[derive(Clone, Debug)]
pub enum TextPart {
    /// With its escapes resolved.
    Literal(String),
    Splice(Expr),
}

#[derive(Clone, Debug)]
pub struct Arguments {
    pub items: Vec<Argument>,
    /// With the brackets.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Range,
    RangeInclusive,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Intersect,
    Power,
    In,
}

impl BinaryOp {
    const SYMBOLS: [(Self, &str); 18] = [
        (Self::Or, "or"),
        (Self::And, "and"),
        (Self::Equal, "=="),
        (Self::NotEqual, "!="),
        (Self::Less, "<"),
        (Self::LessEqual, "<="),
        (Self::Greater, ">"),
        (Self::GreaterEqual, ">="),
        (Self::Range, ".."),
        (Self::RangeInclusive, "..="),
        (Self::Add, "+"),
        (Self::Subtract, "-"),
        (Self::Multiply, "*"),
        (Self::Divide, "/"),
        (Self::Remainder, "%"),
        (Self::Intersect, "&"),
        (Self::Power, "^"),
        (Self::In, "in"),
    ];

    pub fn symbol(self) -> &'static str {
        Self::SYMBOLS[self as usize].1
    }

    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Self::SYMBOLS
            .iter()
            .find(|(_, written)| *written == symbol)
            .map(|(op, _)| *op)
    }
}

impl Pattern {
    pub fn span(&self) -> Span {
        match self {
            Self::Name(name) => name.span,
            Self::List(_, span) => *span,
        }
    }
}
