//! From a tree to a B-rep: chains of set operations are flattened into one, independent branches
//! run on all cores, and no depth of tree overflows the stack.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Mark, Node, Solid, halfspace, primitives};
use crate::kernel::boolean::{SetOp, combine};
use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Origin, Result, stretch_of};

/// Deeper trees are walked with a stack of our own.
const RECURSION: usize = 24;
/// So many inputs are shared among the cores, however light each is.
const MANY_INPUTS: usize = 64;

impl Solid {
    /// The B-rep, whose mesh is within the context's tolerance of the exact shape. It may be empty.
    pub fn evaluate(&self, context: &BuildContext) -> Result<Arc<Brep>> {
        if let Some(known) = context.cached(self.fingerprint()) {
            return Ok(known);
        }
        context.plan_steps(|| self.steps_to_do(context));
        let brep = if self.is_bounded() {
            evaluate(self, context)?
        } else {
            self.blamed(halfspace::enclosed(self, context))?
        };
        // A motion within a tree is cheap to redo, but a result is asked for again and again.
        if matches!(self.node(), Node::Moved(_)) || !self.is_bounded() {
            context.cache(self.fingerprint(), &brep);
        }
        Ok(brep)
    }

    /// How many operations evaluating it would run, motions and marks aside.
    fn steps_to_do(&self, context: &BuildContext) -> usize {
        let (mut count, mut seen) = (0, FxHashSet::default());
        let mut open = vec![self];
        while let Some(solid) = open.pop() {
            let is_note = matches!(solid.node(), Node::Noted(_));
            let print = solid.fingerprint();
            if is_note || (seen.insert(print) && context.cached(print).is_none()) {
                count += usize::from(solid.operation().is_some());
                open.extend(Step::plan(solid, context.clone()).inputs);
            }
        }
        count
    }

    /// The name of what it does, unless that is next to nothing.
    fn operation(&self) -> Option<Arc<str>> {
        match self.node() {
            Node::Built { name, .. } => Some(name.clone()),
            Node::Combined(SetOp::Union) => Some("union".into()),
            Node::Combined(SetOp::Difference) => Some("difference".into()),
            Node::Combined(SetOp::Intersection) => Some("intersection".into()),
            _ => None,
        }
    }

    /// What was said as it and its inputs were evaluated, each with the operation at fault.
    pub fn warnings(&self, context: &BuildContext) -> Vec<Error> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut open = Vec::from_iter(context.has_warnings().then_some((self, None)));
        while let Some((solid, outer_origin)) = open.pop() {
            if !seen.insert(std::ptr::from_ref(solid.node())) {
                continue;
            }
            let origin = solid.origin().or(outer_origin);
            if matches!(solid.node(), Node::Built { .. }) {
                let own = context.warnings_of(solid.fingerprint()).into_iter();
                found.extend(own.map(|warning| Error { origin, ..warning }));
            }
            open.extend(solid.inputs().iter().map(|input| (input, origin)));
        }
        found.reverse();
        found
    }

    /// For an empty solid, the operation that emptied it.
    pub fn emptied_by(&self, context: &BuildContext) -> Option<Origin> {
        let is_empty = |solid: &Solid| {
            solid.is_bounded() && solid.evaluate(context).is_ok_and(|brep| brep.is_empty())
        };
        let (mut culprit, mut origin) = (self, self.origin());
        loop {
            // In a chain of cuts, the first empty one is found by halving.
            let is_cut = |solid: &&Solid| matches!(solid.node(), Node::Combined(SetOp::Difference));
            let chain: Vec<_> = std::iter::successors(Some(culprit), |s| s.inputs().first())
                .take_while(is_cut)
                .collect();
            if let Some(&first) = chain[..chain.partition_point(|solid| is_empty(solid))].last() {
                (culprit, origin) = (first, first.origin().or(origin));
            }
            let suspects = if is_cut(&culprit) {
                &culprit.inputs()[..1]
            } else {
                culprit.inputs()
            };
            let Some(earlier) = suspects.iter().find(|input| is_empty(input)) else {
                return origin;
            };
            (culprit, origin) = (earlier, earlier.origin().or(origin));
        }
    }

    fn blamed<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|mut error| {
            error.origin = error.origin.or(self.origin());
            error
        })
    }
}

/// One node with the inputs that it really needs.
struct Step<'a> {
    solid: &'a Solid,
    context: BuildContext,
    inputs: Vec<&'a Solid>,
}

/// Goes down the deepest branch in a loop, leaving the steps that wait for it on a stack. Only the
/// shallow branches recurse.
fn evaluate(solid: &Solid, context: &BuildContext) -> Result<Arc<Brep>> {
    let mut waiting: Vec<(Step, usize)> = Vec::new();
    let (mut next, mut context) = (solid, context.clone());
    let mut result = loop {
        if let Some(known) = context.cached(next.fingerprint()) {
            break known;
        }
        let step = Step::plan(next, context);
        match step.deepest_input() {
            Some((position, input)) if input.depth() > RECURSION => {
                (next, context) = (input, step.input_context());
                waiting.push((step, position));
            }
            _ => break step.run(None)?,
        }
    };
    while let Some((step, position)) = waiting.pop() {
        result = step.run(Some((position, result)))?;
    }
    Ok(result)
}

impl<'a> Step<'a> {
    /// A chain of booleans becomes one: `a - b - (c + d)` has the inputs a, b, c and d. A part that
    /// is cached stays whole.
    fn plan(solid: &'a Solid, context: BuildContext) -> Self {
        let Node::Combined(op) = *solid.node() else {
            return Self {
                solid,
                context,
                inputs: solid.inputs().iter().collect(),
            };
        };
        // Each entry holds the operation whose nodes dissolve at that place.
        let mut open = vec![(solid, op)];
        let (mut inputs, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some((mut part, dissolving)) = open.pop() {
            while let Node::Noted(_) = part.node() {
                part = &part.inputs()[0];
            }
            if dissolving != SetOp::Difference && !seen.insert(part.fingerprint()) {
                continue;
            }
            let dissolves = matches!(*part.node(), Node::Combined(inner) if inner == dissolving);
            if dissolves
                && (std::ptr::eq(part, solid) || context.cached(part.fingerprint()).is_none())
            {
                let role = |position: usize| {
                    if dissolving == SetOp::Difference && position > 0 {
                        SetOp::Union
                    } else {
                        dissolving
                    }
                };
                for (position, input) in part.inputs().iter().enumerate().rev() {
                    open.push((input, role(position)));
                }
            } else {
                inputs.push(part);
            }
        }
        Self {
            solid,
            context,
            inputs,
        }
    }

    fn deepest_input(&self) -> Option<(usize, &'a Solid)> {
        let inputs = self.inputs.iter().copied().enumerate();
        let bounded = inputs.filter(|(_, input)| input.is_bounded());
        bounded.max_by_key(|(_, input)| input.depth())
    }

    /// A shape that is then enlarged must be meshed that much finer.
    fn input_context(&self) -> BuildContext {
        match self.solid.node() {
            Node::Moved(motion) => self
                .context
                .with_tolerance(self.context.tolerance() / stretch_of(motion).0),
            _ => self.context.clone(),
        }
    }

    /// `ready` is an input that is already evaluated, by its position.
    fn run(&self, ready: Option<(usize, Arc<Brep>)>) -> Result<Arc<Brep>> {
        self.context.check_cancelled()?;
        let inputs = self.solid.blamed(self.evaluate_inputs(ready))?;
        let started = Instant::now();
        let attempt = || catch_unwind(AssertUnwindSafe(|| self.apply(inputs)));
        let outcome = match self.solid.operation() {
            Some(name) => self.context.step(self.solid.fingerprint(), name, attempt),
            None => attempt(),
        };
        let outcome = outcome.unwrap_or_else(|_| {
            Err(
                Error::fault("this operation met a fault in the geometry kernel").hint(
                    "changing a size or a position slightly may avoid it; please report the script",
                ),
            )
        });
        let brep = self.solid.blamed(outcome)?;
        if let Some(origin) = self.solid.origin() {
            self.context.record_time(origin, started.elapsed());
        }
        if matches!(self.solid.node(), Node::Built { .. } | Node::Combined(_)) {
            self.context.cache(self.solid.fingerprint(), &brep);
        }
        Ok(brep)
    }

    fn evaluate_inputs(&self, ready: Option<(usize, Arc<Brep>)>) -> Result<Vec<Arc<Brep>>> {
        let context = &self.input_context();
        let is_operand = matches!(self.solid.node(), Node::Combined(_));
        let evaluate_input = |(position, input): (usize, &&Solid)| match &ready {
            Some((known, brep)) if *known == position => Ok(Some(brep.clone())),
            _ if input.is_bounded() => evaluate(input, context).map(Some),
            // A half-space waits until the other operands have shown how far it must reach.
            _ if is_operand => Ok(None),
            _ => input.evaluate(context).map(Some),
        };
        let repeated = self.evaluate_repeated(context)?;
        let found: Vec<Result<_>> = if self.is_worth_threads(&repeated) {
            self.inputs
                .par_iter()
                .enumerate()
                .map(evaluate_input)
                .collect()
        } else {
            self.inputs.iter().enumerate().map(evaluate_input).collect()
        };
        let found = found.into_iter().collect::<Result<Vec<_>>>()?;
        let region = found.iter().flatten().map(|brep| brep.bounds()).collect();
        let mut breps = Vec::with_capacity(found.len());
        for (brep, input) in found.into_iter().zip(&self.inputs) {
            breps.push(match brep {
                Some(brep) => brep,
                None => evaluate(&halfspace::clipped(input, region), context)?,
            });
        }
        Ok(breps)
    }

    /// Makes the shapes that several inputs repeat, so that no two threads make the same one. Gives
    /// their fingerprints.
    fn evaluate_repeated(&self, context: &BuildContext) -> Result<FxHashSet<u64>> {
        let (mut seen, mut repeated) = (FxHashSet::default(), FxHashSet::default());
        for input in &self.inputs {
            let source = unplaced(input);
            let print = source.fingerprint();
            if source.is_bounded() && !seen.insert(print) && repeated.insert(print) {
                evaluate(source, context)?;
            }
        }
        Ok(repeated)
    }

    /// Waking other threads costs more than a few primitives or cached shapes do.
    fn is_worth_threads(&self, repeated: &FxHashSet<u64>) -> bool {
        let sources = self.inputs.iter().map(|input| unplaced(input));
        let is_heavy = |source: &&Solid| {
            !primitives::is_primitive(source) && !repeated.contains(&source.fingerprint())
        };
        self.inputs.len() >= MANY_INPUTS || sources.filter(is_heavy).count() > 1
    }

    fn apply(&self, mut inputs: Vec<Arc<Brep>>) -> Result<Arc<Brep>> {
        Ok(Arc::new(match self.solid.node() {
            Node::Built { build, .. } => {
                build(&inputs, &self.context.making(self.solid.fingerprint()))?
            }
            Node::Moved(motion) => inputs[0].moved(motion, self.context.tolerance())?,
            Node::Combined(op) if inputs.len() > 1 => combine(*op, inputs, &self.context)?,
            Node::Marked(Mark::Tag(tag)) => inputs[0].with_faces(|_, face| face.add_tag(tag)),
            Node::Marked(Mark::Color(color)) => {
                inputs[0].with_faces(|_, face| face.color = Some(*color))
            }
            Node::Marked(Mark::Trace(input)) => inputs[0].traced(*input),
            Node::Combined(_) | Node::Noted(_) => return Ok(inputs.swap_remove(0)),
            Node::Halfspace { .. } => return halfspace::enclosed(self.solid, &self.context),
        }))
    }
}

/// A solid without the rigid motions and marks that were last applied to it.
fn unplaced(mut solid: &Solid) -> &Solid {
    loop {
        match solid.node() {
            Node::Moved(motion) if stretch_of(motion).0 != 1.0 => return solid,
            Node::Moved(_) | Node::Marked(_) | Node::Noted(_) => solid = &solid.inputs()[0],
            _ => return solid,
        }
    }
}
