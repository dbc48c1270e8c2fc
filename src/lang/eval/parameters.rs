//! `param`: its default, what it allows, and the value given from outside.

use super::ir::{AllowedNode, ParameterNode};
use super::machine::{Flow, Frame, Machine};
use super::{Blame, Error, Result, Span, Value, format_number, listing, operators};
use crate::lang::syntax::ast::{Expr, ExprKind, StatementKind, TextPart, UnaryOp};
use crate::lang::syntax::{self, SourceId};

/// A `param` that the script declared.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub default: Value,
    /// The default, unless it was overridden.
    pub value: Value,
    pub allowed: Allowed,
}

#[derive(Clone, Debug)]
pub enum Allowed {
    Any,
    /// Both ends included.
    Between(f64, f64),
    OneOf(Vec<Value>),
}

impl Allowed {
    /// What would be allowed, if `value` is not.
    fn refuses(&self, value: &Value) -> Option<String> {
        match self {
            Self::Between(low, high)
                if !value
                    .as_number()
                    .is_some_and(|number| (*low..=*high).contains(&number)) =>
            {
                Some(format!(
                    "from {} to {}",
                    format_number(*low),
                    format_number(*high)
                ))
            }
            Self::OneOf(choices) if !choices.contains(value) => Some(listing(
                choices.iter().take(30).map(|choice| format!("{choice:?}")),
                "or",
            )),
            _ => None,
        }
    }
}

impl Machine<'_> {
    pub(super) fn parameter(&mut self, node: &ParameterNode, frame: Frame) -> Flow {
        let default = self.eval(&node.default, frame)?;
        let allowed = match &node.allowed {
            Some((allowed, span)) => self.allowed(allowed, *span, frame)?,
            None => Allowed::Any,
        };
        let name = &*node.name.text;
        let is_main = !self.world.is_loading_module();
        let given = self
            .world
            .settings
            .overrides
            .iter()
            .rfind(|(given, _)| is_main && given == name);
        let value = match given {
            Some((_, text)) => read_override(name, text, &default, &allowed)
                .map_err(|error| error.blaming(Blame::Invocation).at(node.name.span))?,
            None => default.clone(),
        };
        if let Some(wanted) = allowed.refuses(&value) {
            let (span, blame, hint) = match (given, &node.allowed) {
                (Some(_), Some((_, span))) => (
                    *span,
                    Blame::Invocation,
                    "give another value, or widen what the script allows",
                ),
                _ => (
                    node.default_span,
                    Blame::Script,
                    "change the default, or widen what follows `in`",
                ),
            };
            return Err(
                Error::new(format!("`{name}` must be {wanted}, not {value:?}"))
                    .hint(hint)
                    .blaming(blame)
                    .at(span)
                    .into(),
            );
        }
        if is_main {
            self.world.log().parameters.push(Parameter {
                name: name.into(),
                default,
                value: value.clone(),
                allowed,
            });
        }
        Ok(value)
    }

    fn allowed(&mut self, node: &AllowedNode, span: Span, frame: Frame) -> Flow<Allowed> {
        let allowed = match node {
            AllowedNode::Between(low, high) => {
                let ends = self
                    .eval(low, frame)?
                    .as_number()
                    .zip(self.eval(high, frame)?.as_number());
                ends.map(|(low, high)| Allowed::Between(low, high))
            }
            AllowedNode::OneOf(choices) => self
                .eval(choices, frame)?
                .to_list()
                .map(|list| Allowed::OneOf(list.to_vec())),
        };
        let refusal = || {
            Error::new("`in` must be followed by a range or a list")
                .hint("write `in 20..120`, or `in [\"a\", \"b\"]`")
        };
        Ok(allowed.ok_or_else(|| refusal().at(span))?)
    }
}

/// Reads the text after `name=` as a value of the default's kind; text needs no quotes.
fn read_override(name: &str, text: &str, default: &Value, allowed: &Allowed) -> Result<Value> {
    let is_choice =
        |value: &Value| matches!(allowed, Allowed::OneOf(choices) if choices.contains(value));
    match (constant(text), default) {
        (Some(value), _)
            if value.kind() == default.kind() || default.is_none() || is_choice(&value) =>
        {
            Ok(value)
        }
        (_, Value::Text(_) | Value::None) => Ok(text.into()),
        _ if is_choice(&text.into()) => Ok(text.into()),
        _ => Err(Error::new(format!(
            "`{name}` is {}, but is given `{text}`",
            super::with_article(default.kind())
        ))
        .hint(format!(
            "write it as the script does, such as `-D {name}={default:?}`"
        ))),
    }
}

/// The value of an expression of literals, arithmetic and the axes.
pub(super) fn constant(text: &str) -> Option<Value> {
    // Most defaults of builtins are these, and need no parser.
    match (text.trim(), text.trim().parse::<f64>()) {
        ("none", _) => return Some(Value::None),
        ("false", _) => return Some(Value::Bool(false)),
        (_, Ok(number)) if number.is_finite() => return Some(Value::Number(number)),
        _ => {}
    }
    match syntax::parse(text, SourceId::default())
        .ok()?
        .statements
        .as_slice()
    {
        [statement] => {
            if let StatementKind::Expr(expr) = &statement.kind {
                fold(expr)
            } else {
                None
            }
        }
        _ => None,
    }
}

fn fold(expr: &Expr) -> Option<Value> {
    match &expr.kind {
        ExprKind::Number(number) => Some(Value::Number(*number)),
        ExprKind::Bool(truth) => Some(Value::Bool(*truth)),
        ExprKind::None => Some(Value::None),
        ExprKind::Text(parts) => match parts.as_slice() {
            [] => Some("".into()),
            [TextPart::Literal(text)] => Some(text.as_str().into()),
            _ => None,
        },
        ExprKind::Name(name) => ["X", "Y", "Z"]
            .iter()
            .position(|axis| **axis == *name.text)
            .map(|axis| glam::DVec3::AXES[axis].into()),
        ExprKind::Group(inner) => fold(inner),
        ExprKind::List(items) => items
            .iter()
            .map(fold)
            .collect::<Option<_>>()
            .map(Value::List),
        ExprKind::Unary {
            op: UnaryOp::Negate,
            operand,
        } => operators::negate(&fold(operand)?).ok(),
        ExprKind::Binary {
            op, left, right, ..
        } => operators::binary(*op, &fold(left)?, &fold(right)?).ok(),
        _ => None,
    }
}
