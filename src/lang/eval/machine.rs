//! Walks the compiled tree. Variables live in one stack of values; calls are in `invoke`.

use std::cell::Cell;
use std::sync::Arc;

use smallvec::SmallVec;

use super::function::Closure;
use super::ir::{Binary, Condition, For, Functions, Node, Place, Target};
use super::repair::missing_field;
use super::value::Bulk;
use super::world::World;
use super::{Context, Error, List, Record, Result, SetOp, Span, Value, combine, limits, operators};
use crate::lang::syntax::ast::BinaryOp;

/// Why evaluation leaves a node early.
pub enum Unwind {
    Error(Error),
    /// The value waits in the machine.
    Return,
    Break,
    Continue,
}

impl From<Error> for Unwind {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub type Flow<T = Value> = std::result::Result<T, Unwind>;

/// The running function.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    /// Where its slots start in the stack.
    pub base: usize,
    pub closure: &'a Arc<Closure>,
}

pub struct Machine<'a> {
    pub world: &'a Arc<World>,
    pub stack: Vec<Value>,
    pub returned: Value,
    pub depth: u32,
    /// Steps that the world has not been told of.
    steps: u64,
}

/// How many steps pass between looks at the limit and at cancellation.
const STEPS_PER_CHECK: u64 = 1 << 12;

thread_local! {
    /// Keeps a callback from allocating a stack each time.
    static SPARE_STACK: Cell<Vec<Value>> = const { Cell::new(Vec::new()) };
}

impl<'a> Machine<'a> {
    pub fn run<T>(
        world: &'a Arc<World>,
        depth: u32,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut machine = Self {
            world,
            stack: SPARE_STACK.take(),
            returned: Value::None,
            depth,
            steps: 0,
        };
        let result = work(&mut machine);
        machine.stack.clear();
        SPARE_STACK.set(machine.stack);
        result.and_then(|value| world.spend(machine.steps).map(|()| value))
    }

    pub fn context(&self, span: Span) -> Context<'a> {
        Context {
            world: self.world,
            span,
            depth: self.depth,
        }
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: u64, span: Span) -> Result<()> {
        self.steps += steps;
        if self.steps < STEPS_PER_CHECK {
            return Ok(());
        }
        self.world
            .spend(std::mem::take(&mut self.steps))
            .map_err(|error| error.at(span))
    }

    /// Holds a value that was just computed to the limits.
    #[inline]
    pub fn admit(&mut self, value: Value, span: Span) -> Result<Value> {
        let steps = match &value {
            Value::None | Value::Bool(_) | Value::Number(_) => return Ok(value),
            Value::List(list) => list.len() as u64 / 8,
            Value::Text(text) => text.len() as u64 / 8,
            Value::Object(_) => limits::STEPS_PER_SHAPE,
            _ => 0,
        };
        value.bulk().check().map_err(|error| error.at(span))?;
        self.spend(steps + 1, span).map(|()| value)
    }

    #[inline(always)]
    pub fn eval(&mut self, node: &Node, frame: Frame) -> Flow {
        match node {
            Node::Local(slot) => Ok(match &self.stack[frame.base + *slot as usize] {
                Value::Number(number) => Value::Number(*number),
                other => other.clone(),
            }),
            Node::Constant(Value::Number(number)) => Ok(Value::Number(*number)),
            Node::Binary(binary)
                if binary.may_be_plain
                    && let Some(number) = self.number(node, frame) =>
            {
                Ok(Value::Number(number))
            }
            Node::Binary(binary) => self.binary(binary, frame),
            Node::Call(call)
                if call.numeric.is_some()
                    && let Some(number) = self.number(node, frame) =>
            {
                Ok(Value::Number(number))
            }
            Node::Call(invocation) => self.invoke(invocation, frame),
            _ => self.branch(node, frame),
        }
    }

    fn branch(&mut self, node: &Node, frame: Frame) -> Flow {
        match node {
            Node::Outer(place) => Ok(self.load(*place, frame)),
            Node::Store(slot, value) if let Some(number) = self.number(value, frame) => {
                match &mut self.stack[frame.base + *slot as usize] {
                    Value::Number(old) => *old = number,
                    old => *old = Value::Number(number),
                }
                Ok(Value::None)
            }
            Node::Store(slot, value) => {
                let value = self.eval(value, frame)?;
                self.store(*slot, value, frame);
                Ok(Value::None)
            }
            Node::If(branches, otherwise) => {
                for (condition, body) in branches {
                    if self.test(condition, frame)? {
                        return self.eval(body, frame);
                    }
                }
                self.eval(otherwise, frame)
            }
            Node::Sequence(nodes) => {
                let (last, before) = nodes.split_last().expect("a sequence is never empty");
                for node in before {
                    discard(self.eval(node, frame)?);
                }
                self.eval(last, frame)
            }
            Node::Not(condition) => Ok(Value::Bool(!self.test(condition, frame)?)),
            Node::And(both) => Ok(Value::Bool(
                self.test(&both[0], frame)? && self.test(&both[1], frame)?,
            )),
            Node::Or(both) => Ok(Value::Bool(
                self.test(&both[0], frame)? || self.test(&both[1], frame)?,
            )),
            _ => self.rare(node, frame),
        }
    }

    /// The nodes that need a larger frame than the common ones should pay for.
    #[inline(never)]
    fn rare(&mut self, node: &Node, frame: Frame) -> Flow {
        Ok(match node {
            Node::Constant(value) => value.clone(),
            Node::Text(parts, span) => self.text(parts, *span, frame)?,
            Node::List(nodes, span) => {
                let mut items = SmallVec::with_capacity(nodes.len());
                for node in nodes {
                    items.push(self.eval(node, frame)?);
                }
                self.steps += nodes.len() as u64;
                self.admit(Value::List(List::new(items)), *span)?
            }
            Node::Record(fields, span) => {
                let fields = fields
                    .iter()
                    .map(|(name, node)| Ok((name.clone(), self.eval(node, frame)?)));
                let record = Record::new(fields.collect::<Flow<_>>()?);
                self.steps += 4 * record.iter().len() as u64;
                self.admit(Value::Record(record), *span)?
            }
            Node::Lambda(functions) => self.closure(functions, frame)?.function(0),
            Node::Negate(operand, span) => {
                operators::negate(&self.eval(operand, frame)?).map_err(|error| error.at(*span))?
            }
            Node::Field(receiver, name) => {
                let value = self.eval(receiver, frame)?;
                operators::field(&value, &name.text).map_err(|error| {
                    missing_field(error, &value, &name.text, self.context(name.span)).at(name.span)
                })?
            }
            Node::Index(both, span) => {
                operators::index(&self.eval(&both[0], frame)?, &self.eval(&both[1], frame)?)
                    .map_err(|error| error.at(*span))?
            }
            Node::For(each) => self.for_loop(each, frame)?,
            Node::While(parts) => self.while_loop(&parts.0, &parts.1, frame)?,
            Node::Dropped(node, span) => {
                if self.eval(node, frame)?.holds_geometry() {
                    let warning = Error::new("this geometry is computed and then dropped");
                    let hint = "shapes are immutable: keep it with `let` or `name = ...`, or join \
                                it to the result with `+`";
                    self.world.warn(warning.hint(hint).at(*span));
                }
                Value::None
            }
            Node::Bind(parts) => {
                let value = self.eval(&parts.1, frame)?;
                self.bind(&parts.0, value, frame).map(|()| Value::None)?
            }
            Node::Define(first, functions) => {
                let closure = self.closure(functions, frame)?;
                for index in 0..functions.codes.len() {
                    self.store(first + index as u32, closure.function(index), frame)
                }
                Value::None
            }
            Node::Parameter(parameter) => self.parameter(parameter, frame)?,
            Node::Use(path) => Value::Module(self.world.module(path)?),
            Node::Return(value) => {
                self.returned = self.eval(value, frame)?;
                return Err(Unwind::Return);
            }
            Node::Break => return Err(Unwind::Break),
            Node::Continue => return Err(Unwind::Continue),
            _ => self.eval(node, frame)?,
        })
    }

    #[inline]
    pub fn load(&self, place: Place, frame: Frame) -> Value {
        match place {
            Place::Local(slot) => self.stack[frame.base + slot as usize].clone(),
            Place::Captured(index) => frame.closure.captured[index as usize].clone(),
            Place::Sibling(index) => frame.closure.function(index as usize),
        }
    }

    #[inline(always)]
    fn store(&mut self, slot: u32, value: Value, frame: Frame) {
        discard(std::mem::replace(
            &mut self.stack[frame.base + slot as usize],
            value,
        ));
    }

    #[inline(always)]
    fn test(&mut self, condition: &Condition, frame: Frame) -> Flow<bool> {
        if let Some(holds) = self.comparison(&condition.node, frame) {
            return Ok(holds);
        }
        match self.eval(&condition.node, frame)? {
            truth @ Value::Bool(holds) => {
                discard(truth);
                Ok(holds)
            }
            other => Err(not_a_condition(&other).at(condition.span).into()),
        }
    }

    fn binary(&mut self, binary: &Binary, frame: Frame) -> Flow {
        let left = self.eval(&binary.left, frame)?;
        let right = self.eval(&binary.right, frame)?;
        if let (&Value::Number(a), &Value::Number(b)) = (&left, &right)
            && let Some(result) = operators::on_numbers(binary.op, a, b)
        {
            std::mem::forget((left, right));
            return Ok(result);
        }
        Ok(self.operate(binary, left, right)?)
    }

    #[inline(never)]
    fn operate(
        &mut self,
        &Binary { op, span, .. }: &Binary,
        left: Value,
        right: Value,
    ) -> Result<Value> {
        let set_op = match op {
            BinaryOp::Add => Some(SetOp::Union),
            BinaryOp::Subtract => Some(SetOp::Difference),
            BinaryOp::Intersect => Some(SetOp::Intersection),
            _ => None,
        };
        let result = match set_op.filter(|_| left.holds_geometry() || right.holds_geometry()) {
            Some(set_op) => self.world.timed(Some(span), || {
                set_operation(set_op, &left, &right, &self.context(span))
            }),
            None => operators::binary(op, &left, &right),
        };
        self.admit(result.map_err(|error| error.at(span))?, span)
    }

    fn text(&mut self, parts: &[Node], span: Span, frame: Frame) -> Flow {
        let mut text = String::new();
        for part in parts {
            let value = self.eval(part, frame)?;
            text += &self
                .context(span)
                .show(&value)
                .map_err(|error| error.at(span))?;
            limits::check_text(text.len()).map_err(|error| error.at(span))?;
        }
        Ok(self.admit(text.into(), span)?)
    }

    fn closure(&mut self, functions: &Functions, frame: Frame) -> Result<Arc<Closure>> {
        self.spend(4 + functions.captures.len() as u64, functions.span)?;
        let captured = functions
            .captures
            .iter()
            .map(|&place| self.load(place, frame))
            .collect();
        Closure::new(functions.codes.clone(), captured).map_err(|error| error.at(functions.span))
    }

    #[inline]
    fn bind(&mut self, target: &Target, value: Value, frame: Frame) -> Result<()> {
        match target {
            Target::Slot(slot) => self.store(*slot, value, frame),
            Target::List(targets, span) => self.unpack(targets, &value, *span, frame)?,
        }
        Ok(())
    }

    fn unpack(
        &mut self,
        targets: &[Target],
        value: &Value,
        span: Span,
        frame: Frame,
    ) -> Result<()> {
        let items = value
            .to_list()
            .filter(|items| items.len() == targets.len())
            .ok_or_else(|| {
                Error::new(format!(
                    "cannot unpack {} into {} names",
                    value.describe(),
                    targets.len()
                ))
                .hint(
                    "give one name for each item of the list; `_` will do for one that is not \
                     needed",
                )
                .at(span)
            })?;
        targets
            .iter()
            .zip(items.iter())
            .try_for_each(|(target, item)| self.bind(target, item.clone(), frame))
    }

    fn while_loop(&mut self, condition: &Condition, body: &Node, frame: Frame) -> Flow {
        while self.test(condition, frame)? {
            self.spend(1, condition.span)?;
            match self.eval(body, frame) {
                Ok(value) => discard(value),
                Err(Unwind::Continue) => {}
                Err(Unwind::Break) => break,
                Err(other) => return Err(other),
            }
        }
        Ok(Value::None)
    }

    fn for_loop(&mut self, each: &For, frame: Frame) -> Flow {
        let mut gathered = (Vec::new(), Bulk::default());
        match self.generate(each, 0, &mut gathered, frame) {
            Ok(()) | Err(Unwind::Break) if each.collects => {
                Ok(Value::List(List::new(gathered.0.into())))
            }
            Ok(()) | Err(Unwind::Break) => Ok(Value::None),
            Err(other) => Err(other),
        }
    }

    /// Runs the generators from `level` on.
    fn generate(
        &mut self,
        each: &For,
        level: usize,
        gathered: &mut (Vec<Value>, Bulk),
        frame: Frame,
    ) -> Flow<()> {
        let (target, over, span) = &each.generators[level];
        let over = self.eval(over, frame)?;
        let mut turn = |item: Value| {
            self.spend(1, each.span)?;
            self.bind(target, item, frame)?;
            if level + 1 < each.generators.len() {
                return self.generate(each, level + 1, gathered, frame);
            }
            match self.eval(&each.body, frame) {
                Ok(Value::None) | Err(Unwind::Continue) => {}
                Ok(value) => {
                    gathered.1 = gathered.1.with(&value);
                    gathered.1.check().map_err(|error| error.at(each.span))?;
                    gathered.0.push(value);
                    self.steps += 1;
                }
                Err(other) => return Err(other),
            }
            Ok(())
        };
        match &over {
            Value::Range(range) => range
                .iter()
                .try_for_each(|number| turn(Value::Number(number))),
            Value::List(list) => list.iter().try_for_each(|item| turn(item.clone())),
            Value::Text(text) => text
                .chars()
                .try_for_each(|letter| turn(letter.to_string().into())),
            Value::Record(record) => record
                .iter()
                .try_for_each(|(name, value)| turn([name.into(), value.clone()].into())),
            other => {
                let error = Error::new(format!("cannot loop over {}", other.describe()));
                Err(error
                    .hint("loop over a list, or a range such as `0..n`")
                    .at(*span)
                    .into())
            }
        }
    }
}

/// Drops a value, without a call if it owns nothing.
#[inline(always)]
fn discard(value: Value) {
    if matches!(value, Value::None | Value::Bool(_) | Value::Number(_)) {
        std::mem::forget(value);
    }
}

#[cold]
fn not_a_condition(value: &Value) -> Error {
    let error = Error::new(format!(
        "a condition must be true or false, not {}",
        value.describe()
    ));
    match value.as_object() {
        Some(object) if !object.is_geometry() => error.hint(
            "a function that is compiled cannot branch on its arguments: use `min`, `max` and \
             `abs`",
        ),
        _ => error.hint("compare it, as in `x != 0` or `x != none`"),
    }
}

/// A list on the left stands for its union; one on the right is applied item by item.
fn set_operation(op: SetOp, left: &Value, right: &Value, context: &Context) -> Result<Value> {
    let (mut operands, united);
    operands = left.leaves();
    if op != SetOp::Union && operands.len() != 1 {
        united = combine(SetOp::Union, &operands, context)?;
        operands = vec![&united];
    }
    operands.extend(right.leaves());
    combine(op, &operands, context)
}
