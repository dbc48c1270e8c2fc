//! Compiles expressions.

use super::Compiler;
use super::statements::{MAX_ARGUMENTS, check_distinct, too_many_arguments};
use crate::lang::eval::ir::{Binary, CallSite, Callee, Condition, For, Invocation, Node};
use crate::lang::eval::{Error, Result, Span, Value};
use crate::lang::syntax::ast::{
    Arguments, BinaryOp, Block, Expr, ExprKind, Name, Pattern, TextPart, UnaryOp,
};

impl Compiler<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Result<Node> {
        // Chains nest through these two, so they stay out of the large frame of the other cases.
        match &expr.kind {
            ExprKind::Binary {
                op,
                op_span,
                left,
                right,
            } => self.binary(*op, op_span.to(right.span), left, right),
            ExprKind::Method {
                receiver,
                name,
                arguments,
            } => self.method(receiver, name, arguments),
            _ => self.other(expr),
        }
    }

    #[inline(never)]
    fn other(&mut self, expr: &Expr) -> Result<Node> {
        let span = expr.span;
        Ok(match &expr.kind {
            ExprKind::Number(number) => Node::Constant(Value::Number(*number)),
            ExprKind::Bool(truth) => Node::Constant(Value::Bool(*truth)),
            ExprKind::None => Node::Constant(Value::None),
            ExprKind::Text(parts) => self.text(parts, span)?,
            ExprKind::Name(name) => self.variable(name)?,
            ExprKind::Group(inner) => self.expr(inner)?,
            ExprKind::List(items) => Node::List(
                items
                    .iter()
                    .map(|item| self.expr(item))
                    .collect::<Result<_>>()?,
                span,
            ),
            ExprKind::Record(fields) => {
                check_distinct(fields.iter().map(|(name, _)| name), "field")?;
                let fields = fields
                    .iter()
                    .map(|(name, value)| Ok((name.text.clone(), self.expr(value)?)));
                Node::Record(fields.collect::<Result<_>>()?, span)
            }
            ExprKind::Block(block) => self.block(block, true)?,
            ExprKind::Lambda { formals, body } => self.lambda(formals, body, span)?,
            ExprKind::Unary {
                op: UnaryOp::Not,
                operand,
            } => Node::Not(Box::new(self.condition(operand)?)),
            ExprKind::Unary {
                op: UnaryOp::Negate,
                operand,
            } => match self.expr(operand)? {
                Node::Constant(Value::Number(number)) => {
                    Node::Constant(Value::Number(0.0 - number))
                }
                operand => Node::Negate(Box::new(operand), span),
            },
            ExprKind::Binary { .. } | ExprKind::Method { .. } => self.expr(expr)?,
            ExprKind::Call { callee, arguments } => self.call(callee, arguments)?,
            ExprKind::Field { receiver, name } => {
                Node::Field(Box::new(self.expr(receiver)?), Box::new(name.clone()))
            }
            ExprKind::Index { receiver, index } => Node::Index(
                Box::new([self.expr(receiver)?, self.expr(index)?]),
                index.span,
            ),
            ExprKind::If {
                branches,
                otherwise,
            } => self.branches(branches, otherwise.as_ref(), true)?,
            ExprKind::For { generators, body } => self.for_loop(generators, body, span, true)?,
            ExprKind::While { condition, body } => Node::While(Box::new((
                self.condition(condition)?,
                self.loop_body(body, false)?,
            ))),
        })
    }

    /// An expression whose value nothing uses: a loop then makes no list.
    pub(super) fn unused(&mut self, expr: &Expr) -> Result<Node> {
        match &expr.kind {
            ExprKind::If {
                branches,
                otherwise,
            } => self.branches(branches, otherwise.as_ref(), false),
            ExprKind::For { generators, body } => self.for_loop(generators, body, expr.span, false),
            ExprKind::Block(block) => self.block(block, false),
            _ => Ok(Node::Dropped(Box::new(self.expr(expr)?), expr.span)),
        }
    }

    fn condition(&mut self, expr: &Expr) -> Result<Condition> {
        Ok(Condition {
            node: self.expr(expr)?,
            span: expr.span,
        })
    }

    fn text(&mut self, parts: &[TextPart], span: Span) -> Result<Node> {
        if let [TextPart::Literal(text)] = parts {
            return Ok(Node::Constant(text.as_str().into()));
        }
        let part = |part: &TextPart| match part {
            TextPart::Literal(text) => Ok(Node::Constant(text.as_str().into())),
            TextPart::Splice(expr) => self.expr(expr),
        };
        Ok(Node::Text(
            parts.iter().map(part).collect::<Result<_>>()?,
            span,
        ))
    }

    fn binary(&mut self, op: BinaryOp, span: Span, left: &Expr, right: &Expr) -> Result<Node> {
        if op == BinaryOp::Divide {
            self.warn_of_fraction(left, right);
        }
        Ok(match op {
            BinaryOp::And => Node::And(Box::new([self.condition(left)?, self.condition(right)?])),
            BinaryOp::Or => Node::Or(Box::new([self.condition(left)?, self.condition(right)?])),
            _ => Binary::node(op, self.expr(left)?, self.expr(right)?, span),
        })
    }

    /// In `1/4in` the unit belongs to the 4. Other divisions by a length count how often it fits.
    #[inline(never)]
    fn warn_of_fraction(&self, left: &Expr, right: &Expr) {
        let mut numerator = left;
        while let ExprKind::Unary { operand: last, .. } | ExprKind::Binary { right: last, .. } =
            &numerator.kind
        {
            numerator = last;
        }
        let (&ExprKind::Number(above), &ExprKind::Number(below)) = (&numerator.kind, &right.kind)
        else {
            return;
        };
        let (top, bottom) = (self.world.text(numerator.span), self.world.text(right.span));
        let digits = bottom.trim_end_matches(char::is_alphabetic);
        let unit = &bottom[digits.len()..];
        let (Ok(parts), Ok(whole)) = (top.parse::<u32>(), digits.parse::<u32>()) else {
            return;
        };
        let is_inch_fraction = unit == "in" && whole.is_power_of_two() && parts % 2 == 1;
        if below != f64::from(whole) && whole > 1 && (parts < whole || is_inch_fraction) {
            let message = format!(
                "`{top}/{bottom}` is {top} divided by {bottom}, which is {:.4}",
                above / below
            );
            let hint = format!("put the unit on top: `{top}{unit} / {whole}`");
            let span = numerator.span.to(right.span);
            self.world.warn(Error::new(message).hint(hint).at(span));
        }
    }

    fn branches(
        &mut self,
        branches: &[(Expr, Block)],
        otherwise: Option<&Block>,
        used: bool,
    ) -> Result<Node> {
        let branch = |(condition, body): &(Expr, Block)| {
            Ok((self.condition(condition)?, self.block(body, used)?))
        };
        let branches = branches.iter().map(branch).collect::<Result<_>>()?;
        let otherwise = otherwise.map_or(Ok(Node::Constant(Value::None)), |body| {
            self.block(body, used)
        })?;
        Ok(Node::If(branches, Box::new(otherwise)))
    }

    fn for_loop(
        &mut self,
        generators: &[(Pattern, Expr)],
        body: &Block,
        span: Span,
        collects: bool,
    ) -> Result<Node> {
        let mark = self.scopes.mark();
        let head = Span {
            end: generators
                .last()
                .map_or(span.end, |(_, over)| over.span.end),
            ..span
        };
        let generator = |(pattern, over): &(Pattern, Expr)| {
            let node = self.expr(over)?;
            Ok((self.target(pattern), node, over.span))
        };
        let generators = generators.iter().map(generator).collect::<Result<_>>()?;
        let body = self.loop_body(body, collects)?;
        self.scopes.close(mark);
        Ok(Node::For(Box::new(For {
            generators,
            body,
            collects,
            span: head,
        })))
    }

    fn loop_body(&mut self, body: &Block, used: bool) -> Result<Node> {
        let in_loop = std::mem::replace(&mut self.in_loop, true);
        let node = self.block(body, used);
        self.in_loop = in_loop;
        node
    }

    fn call(&mut self, callee: &Expr, arguments: &Arguments) -> Result<Node> {
        let site = CallSite::new(callee.span.to(arguments.span), written(arguments).collect());
        let callee = match &callee.kind {
            ExprKind::Name(name) => match self.candidates(name)? {
                nothing if nothing.variables.is_empty() && nothing.builtin.is_none() => {
                    return Err(self.unknown(name));
                }
                candidates => Callee::Named(candidates),
            },
            _ => Callee::Computed(self.expr(callee)?),
        };
        self.invocation(callee, None, arguments, site)
    }

    #[inline(never)]
    fn method(&mut self, receiver: &Expr, name: &Name, arguments: &Arguments) -> Result<Node> {
        let first = self.expr(receiver)?;
        let span = name.span.to(arguments.span);
        // In a chain, the link just before says more than all that leads up to it.
        let receiver_span = match &receiver.kind {
            ExprKind::Method { name, .. } => name.span.to(receiver.span),
            _ => receiver.span,
        };
        let with_receiver = std::iter::once((None, receiver_span)).chain(written(arguments));
        let site = CallSite::new(span, with_receiver.collect()).of_method();
        let callee = Callee::Method(
            self.candidates(name)?,
            CallSite::new(span, written(arguments).collect()),
        );
        self.invocation(callee, Some(first), arguments, site)
    }

    fn invocation(
        &mut self,
        callee: Callee,
        first: Option<Node>,
        arguments: &Arguments,
        site: CallSite,
    ) -> Result<Node> {
        if let Some(extra) = arguments.items.get(MAX_ARGUMENTS) {
            return Err(too_many_arguments(extra.value.span));
        }
        let rest = arguments
            .items
            .iter()
            .map(|argument| self.expr(&argument.value));
        let arguments: Box<[_]> = first
            .map(Ok)
            .into_iter()
            .chain(rest)
            .collect::<Result<_>>()?;
        let numeric = match &callee {
            Callee::Named(called) | Callee::Method(called, _) if called.variables.is_empty() => {
                match self.world.library.forms(&called.name.text) {
                    [only] if arguments.len() == 1 && !site.has_names => only.builtin.as_numeric(),
                    _ => None,
                }
            }
            _ => None,
        };
        Ok(Node::Call(Box::new(Invocation {
            callee,
            arguments,
            site,
            numeric,
        })))
    }
}

fn written(arguments: &Arguments) -> impl Iterator<Item = (Option<Name>, Span)> {
    arguments
        .items
        .iter()
        .map(|argument| (argument.name.clone(), argument.value.span))
}
