//! Turns the grammar's pairs into the AST, and gives operators their precedence.

use std::iter::Peekable;

use pest::iterators::{Pair, Pairs};

use super::ast::{
    Argument, Arguments, BinaryOp, Block, Expr, ExprKind, Formal, ModulePath, Name, Pattern,
    Statement, StatementKind, TextPart, UnaryOp,
};
use super::{Error, Result, Rule, SourceId, Span};

/// How many operators and method calls one expression may chain. It bounds the depth of the tree.
const MAX_CHAIN: usize = 50_000;

const NOT_POWER: u8 = 3;
const NEGATE_POWER: u8 = 8;

/// How tightly an operator binds.
fn power(op: BinaryOp) -> u8 {
    use BinaryOp::*;
    match op {
        Or => 1,
        And => 2,
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | In => 4,
        Range | RangeInclusive => 5,
        Add | Subtract => 6,
        Multiply | Divide | Remainder | Intersect => 7,
        Power => 9,
    }
}

pub fn script(mut pairs: Pairs<Rule>, source: SourceId) -> Result<Vec<Statement>> {
    Builder { source, chain: 0 }.statements(next(&mut pairs))
}

fn next<'a>(pairs: &mut impl Iterator<Item = Pair<'a, Rule>>) -> Pair<'a, Rule> {
    pairs.next().expect("the grammar requires this part")
}

/// A rule's parts, without the keywords between them.
fn parts(pair: Pair<Rule>) -> impl Iterator<Item = Pair<Rule>> {
    use Rule::*;
    const WORDS: [Rule; 13] = [
        as_word,
        else_word,
        fn_word,
        for_word,
        if_word,
        in_word,
        let_word,
        param_word,
        return_word,
        use_word,
        while_word,
        equals,
        EOI,
    ];
    pair.into_inner()
        .filter(|part| !WORDS.contains(&part.as_rule()))
}

struct Builder {
    source: SourceId,
    /// The links of all the chains that enclose what is being built.
    chain: usize,
}

impl Builder {
    /// A rule that ends in an optional part takes in the spaces after it.
    fn span(&self, pair: &Pair<Rule>) -> Span {
        let start = pair.as_span().start();
        Span::new(self.source, start..start + pair.as_str().trim_end().len())
    }

    fn name(&self, pair: Pair<Rule>) -> Name {
        Name {
            text: pair.as_str().into(),
            span: self.span(&pair),
        }
    }

    fn statements(&mut self, pair: Pair<Rule>) -> Result<Vec<Statement>> {
        parts(pair)
            .map(|part| {
                Ok(Statement {
                    span: self.span(&part),
                    kind: self.statement(part)?,
                })
            })
            .collect()
    }

    fn block(&mut self, pair: Pair<Rule>) -> Result<Block> {
        Ok(Block {
            statements: self.statements(pair)?,
        })
    }

    fn statement(&mut self, pair: Pair<Rule>) -> Result<StatementKind> {
        let rule = pair.as_rule();
        if rule == Rule::csg {
            return Ok(StatementKind::Expr(self.expr(pair)?));
        }
        let parts = &mut parts(pair.clone());
        Ok(match rule {
            Rule::binding => StatementKind::Let {
                pattern: self.pattern(next(parts)),
                value: self.expr(next(parts))?,
            },
            Rule::parameter => self.parameter(parts)?,
            Rule::function => StatementKind::Function {
                name: self.name(next(parts)),
                formals: self.formals(next(parts))?,
                body: self.block(next(parts))?,
            },
            Rule::import => self.import(pair)?,
            Rule::assignment => StatementKind::Assign {
                name: self.name(next(parts)),
                op: BinaryOp::from_symbol(next(parts).as_str().trim_end_matches('=')),
                value: self.expr(next(parts))?,
            },
            Rule::return_from => StatementKind::Return(self.optional_expr(parts.next())?),
            Rule::break_loop => StatementKind::Break,
            _ => StatementKind::Continue,
        })
    }

    /// What follows the last `in` is what the parameter allows, however the operators would bind.
    fn parameter<'a>(
        &mut self,
        parts: &mut impl Iterator<Item = Pair<'a, Rule>>,
    ) -> Result<StatementKind> {
        let name = self.name(next(parts));
        let (written, on_next_line) = (next(parts), parts.next());
        let mut allowed = self.optional_expr(on_next_line)?;
        let default = self.chained(written, |builder, terms| {
            let mut terms: Vec<_> = terms.collect();
            let last_in = terms.iter().rposition(|it| it.as_rule() == Rule::member);
            if let Some(at) = last_in.filter(|_| allowed.is_none()) {
                let after = terms.drain(at..).skip(1);
                allowed = Some(builder.climb(&mut after.peekable(), 0)?);
            }
            builder.climb(&mut terms.into_iter().peekable(), 0)
        })?;
        Ok(StatementKind::Param {
            name,
            default,
            allowed: allowed.map(Box::new),
        })
    }

    fn import(&mut self, pair: Pair<Rule>) -> Result<StatementKind> {
        let renamed = pair
            .clone()
            .into_inner()
            .any(|part| part.as_rule() == Rule::as_word);
        let mut parts: Vec<_> = parts(pair).collect();
        let alias = parts.pop_if(|_| renamed).map(|part| self.name(part));
        if parts[0].as_rule() == Rule::name {
            let module =
                ModulePath::Dotted(parts.into_iter().map(|part| self.name(part)).collect());
            return Ok(StatementKind::Use { module, alias });
        }
        let span = self.span(&parts[0]);
        match self.text(parts.remove(0))?.as_slice() {
            [TextPart::Literal(path)] => Ok(StatementKind::Use {
                module: ModulePath::File(path.clone(), span),
                alias,
            }),
            _ => Err(Error::new("a module's path must be plain text")
                .hint("write `use \"lib/clip.geo\"`")
                .at(span)),
        }
    }

    fn pattern(&self, pair: Pair<Rule>) -> Pattern {
        let span = self.span(&pair);
        match pair.as_rule() {
            Rule::name => Pattern::Name(self.name(pair)),
            _ => Pattern::List(
                pair.into_inner().map(|part| self.pattern(part)).collect(),
                span,
            ),
        }
    }

    fn formals(&mut self, pair: Pair<Rule>) -> Result<Vec<Formal>> {
        let formal = |pair: Pair<Rule>| {
            let mut parts = parts(pair);
            Ok(Formal {
                pattern: self.pattern(next(&mut parts)),
                default: self.optional_expr(parts.next())?,
            })
        };
        pair.into_inner().map(formal).collect()
    }

    fn optional_expr(&mut self, pair: Option<Pair<Rule>>) -> Result<Option<Expr>> {
        pair.map(|pair| self.expr(pair)).transpose()
    }

    /// Builds from the parts of `pair`, which count as the links of a chain meanwhile.
    fn chained(
        &mut self,
        pair: Pair<Rule>,
        build: impl FnOnce(&mut Self, Pairs<Rule>) -> Result<Expr>,
    ) -> Result<Expr> {
        let links = pair
            .clone()
            .into_inner()
            .filter(|part| part.as_rule() != Rule::feature)
            .count();
        self.chain += links;
        if self.chain > MAX_CHAIN {
            let start = pair.as_span().start();
            return Err(Error::new(format!(
                "this expression chains more than the limit of {MAX_CHAIN} operations"
            ))
            .hint("put the operands in a list, or use a loop")
            .at(Span::new(self.source, start..start)));
        }
        let built = build(self, pair.into_inner());
        self.chain -= links;
        built
    }

    fn expr(&mut self, pair: Pair<Rule>) -> Result<Expr> {
        self.chained(pair, |builder, parts| {
            builder.climb(&mut parts.peekable(), 0)
        })
    }

    /// Takes an operand, then every operator that binds tighter than `floor`.
    fn climb<'a>(
        &mut self,
        parts: &mut Peekable<impl Iterator<Item = Pair<'a, Rule>>>,
        floor: u8,
    ) -> Result<Expr> {
        let first = next(parts);
        let mut left = match first.as_rule() {
            Rule::negate => self.unary(UnaryOp::Negate, self.span(&first), parts, NEGATE_POWER)?,
            Rule::not_word => self.unary(UnaryOp::Not, self.span(&first), parts, NOT_POWER)?,
            _ => self.chained(first, Self::feature)?,
        };
        let operator = |part: &Pair<Rule>| BinaryOp::from_symbol(part.as_str());
        while let Some(op) = parts
            .peek()
            .and_then(operator)
            .filter(|&op| power(op) > floor)
        {
            let op_span = self.span(&next(parts));
            let right = self.climb(parts, power(op) - u8::from(op == BinaryOp::Power))?;
            let span = left.span.to(right.span);
            left = Expr {
                kind: ExprKind::Binary {
                    op,
                    op_span,
                    left: Box::new(left),
                    right: Box::new(right),
                },
                span,
            };
        }
        Ok(left)
    }

    fn unary<'a>(
        &mut self,
        op: UnaryOp,
        start: Span,
        parts: &mut Peekable<impl Iterator<Item = Pair<'a, Rule>>>,
        floor: u8,
    ) -> Result<Expr> {
        let operand = Box::new(self.climb(parts, floor)?);
        Ok(Expr {
            span: start.to(operand.span),
            kind: ExprKind::Unary { op, operand },
        })
    }

    fn feature(&mut self, mut parts: Pairs<Rule>) -> Result<Expr> {
        let first = next(&mut parts);
        let mut expr = Expr {
            span: self.span(&first),
            kind: self.primitive(first)?,
        };
        for part in parts {
            let span = expr.span.to(self.span(&part));
            let receiver = Box::new(expr);
            let kind = match part.as_rule() {
                Rule::name => ExprKind::Field {
                    receiver,
                    name: self.name(part),
                },
                Rule::index => ExprKind::Index {
                    receiver,
                    index: Box::new(self.expr(next(&mut part.into_inner()))?),
                },
                Rule::arguments => ExprKind::Call {
                    callee: receiver,
                    arguments: self.arguments(part)?,
                },
                _ => {
                    let inner = &mut part.into_inner();
                    ExprKind::Method {
                        receiver,
                        name: self.name(next(inner)),
                        arguments: self.arguments(next(inner))?,
                    }
                }
            };
            expr = Expr { kind, span };
        }
        Ok(expr)
    }

    fn arguments(&mut self, pair: Pair<Rule>) -> Result<Arguments> {
        let span = self.span(&pair);
        let argument = |pair: Pair<Rule>| {
            let mut parts = pair.into_inner().rev();
            Ok(Argument {
                value: self.expr(next(&mut parts))?,
                name: parts.next().map(|name| self.name(name)),
            })
        };
        Ok(Arguments {
            items: pair.into_inner().map(argument).collect::<Result<_>>()?,
            span,
        })
    }

    fn primitive(&mut self, pair: Pair<Rule>) -> Result<ExprKind> {
        Ok(match pair.as_rule() {
            Rule::number => ExprKind::Number(self.number(pair)?),
            Rule::string => ExprKind::Text(self.text(pair)?),
            Rule::constant => pair.as_str().parse().map_or(ExprKind::None, ExprKind::Bool),
            Rule::name => ExprKind::Name(self.name(pair)),
            Rule::block => ExprKind::Block(self.block(pair)?),
            rule => self.compound(rule, &mut parts(pair))?,
        })
    }

    fn compound<'a>(
        &mut self,
        rule: Rule,
        inner: &mut impl Iterator<Item = Pair<'a, Rule>>,
    ) -> Result<ExprKind> {
        Ok(match rule {
            Rule::group => ExprKind::Group(Box::new(self.expr(next(inner))?)),
            Rule::list => ExprKind::List(inner.map(|item| self.expr(item)).collect::<Result<_>>()?),
            Rule::record => {
                let field = |mut parts: Pairs<Rule>| {
                    Ok((self.name(next(&mut parts)), self.expr(next(&mut parts))?))
                };
                ExprKind::Record(
                    inner
                        .map(Pair::into_inner)
                        .map(field)
                        .collect::<Result<_>>()?,
                )
            }
            Rule::lambda => ExprKind::Lambda {
                formals: self.formals(next(inner))?,
                body: Box::new(self.expr(next(inner))?),
            },
            Rule::while_loop => ExprKind::While {
                condition: Box::new(self.expr(next(inner))?),
                body: self.block(next(inner))?,
            },
            Rule::if_else => {
                let (mut branches, mut otherwise) = (Vec::new(), None);
                while let Some(part) = inner.next() {
                    match part.as_rule() {
                        Rule::csg => branches.push((self.expr(part)?, self.block(next(inner))?)),
                        _ => otherwise = Some(self.block(part)?),
                    }
                }
                ExprKind::If {
                    branches,
                    otherwise,
                }
            }
            _ => {
                let mut generators = Vec::new();
                loop {
                    let part = next(inner);
                    if part.as_rule() == Rule::block {
                        break ExprKind::For {
                            generators,
                            body: self.block(part)?,
                        };
                    }
                    if generators.len() == super::layout::MAX_NESTING {
                        return Err(super::diagnose::too_deep().at(self.span(&part)));
                    }
                    let generator = &mut parts(part);
                    generators.push((self.pattern(next(generator)), self.expr(next(generator))?));
                }
            }
        })
    }

    fn number(&self, pair: Pair<Rule>) -> Result<f64> {
        let span = self.span(&pair);
        let mut parts = pair.into_inner();
        let written: f64 = next(&mut parts).as_str().parse().unwrap_or(f64::INFINITY);
        let value = match parts.next().map(|unit| unit.as_str()) {
            Some("cm") => written * 10.0,
            Some("m") => written * 1000.0,
            Some("in") => written * 254.0 / 10.0,
            Some("rad") => written.to_degrees(),
            _ => written,
        };
        match value.is_finite() {
            true => Ok(value),
            false => Err(Error::new("this number is too large")
                .hint("numbers go up to about 1e308")
                .at(span)),
        }
    }

    fn text(&mut self, pair: Pair<Rule>) -> Result<Vec<TextPart>> {
        let mut parts = Vec::new();
        for part in pair.into_inner() {
            let literal = match (part.as_rule(), part.as_str()) {
                (Rule::splice, _) => {
                    parts.push(TextPart::Splice(self.expr(next(&mut part.into_inner()))?));
                    continue;
                }
                (Rule::text, text) => text,
                (_, "\\n") => "\n",
                (_, "\\t") => "\t",
                (_, escape @ ("{{" | "}}" | "\\\\" | "\\\"")) => &escape[1..],
                (_, escape) => {
                    return Err(Error::new(format!("`{escape}` is not an escape"))
                        .hint(
                            "the escapes are \\n\
                             , \\t, \\\" and \\\\; write `{{` for a brace, and `/` in paths",
                        )
                        .at(self.span(&part)));
                }
            };
            match parts.last_mut() {
                Some(TextPart::Literal(so_far)) => so_far.push_str(literal),
                _ => parts.push(TextPart::Literal(literal.into())),
            }
        }
        Ok(parts)
    }
}
