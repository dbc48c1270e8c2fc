//! Which variable a name means, and what each function must capture to reach it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ir::Place;

#[derive(Clone, Copy)]
pub struct Variable {
    /// How many functions enclose it.
    level: usize,
    place: Place,
    /// Whether `fn` declared it, so that a call need look no further.
    pub is_function: bool,
}

#[derive(Default)]
struct Level {
    slots: u32,
    /// Places in the enclosing function.
    captures: Vec<Place>,
}

pub struct Scopes {
    /// For each name, its variables from the outermost.
    visible: FxHashMap<Arc<str>, Vec<Variable>>,
    /// The names in `visible`, in order of declaration.
    declared: Vec<Arc<str>>,
    levels: Vec<Level>,
}

impl Scopes {
    pub fn new() -> Self {
        Self {
            visible: FxHashMap::default(),
            declared: Vec::new(),
            levels: vec![Level::default()],
        }
    }

    fn level(&mut self) -> &mut Level {
        self.levels
            .last_mut()
            .expect("the script's own level is never left")
    }

    pub fn in_function(&self) -> bool {
        self.levels.len() > 1
    }

    /// A slot with no name.
    pub fn reserve(&mut self) -> u32 {
        self.level().slots += 1;
        self.level().slots - 1
    }

    pub fn declare_at(&mut self, name: &Arc<str>, place: Place, is_function: bool) {
        let variable = Variable {
            level: self.levels.len() - 1,
            place,
            is_function,
        };
        self.visible.entry(name.clone()).or_default().push(variable);
        self.declared.push(name.clone());
    }

    pub fn declare(&mut self, name: &Arc<str>, is_function: bool) -> u32 {
        let slot = self.reserve();
        self.declare_at(name, Place::Local(slot), is_function);
        slot
    }

    /// Opens a block; [`Self::close`] takes the mark back.
    pub fn mark(&self) -> usize {
        self.declared.len()
    }

    pub fn close(&mut self, mark: usize) {
        for name in self.declared.drain(mark..) {
            self.visible.get_mut(&name).and_then(Vec::pop);
        }
    }

    pub fn enter_closure(&mut self) {
        self.levels.push(Level::default());
    }

    /// How many slots the function just compiled needs. The next of the same closure starts afresh.
    pub fn take_slots(&mut self) -> usize {
        std::mem::take(&mut self.level().slots) as usize
    }

    /// Gives what the closure captures.
    pub fn leave_closure(&mut self) -> Box<[Place]> {
        self.levels.pop().unwrap_or_default().captures.into()
    }

    /// The variables of this name, from the innermost.
    pub fn lookup(&self, name: &str) -> impl Iterator<Item = Variable> {
        self.visible.get(name).into_iter().flatten().rev().copied()
    }

    /// The variable's slot, if it is one of the running function's own.
    pub fn own_slot(&self, variable: Variable) -> Option<u32> {
        match variable.place {
            Place::Local(slot) if variable.level + 1 == self.levels.len() => Some(slot),
            _ => None,
        }
    }

    /// Where the running function finds a variable; every function on the way captures it.
    pub fn reach(&mut self, variable: Variable) -> Place {
        self.levels[variable.level + 1..]
            .iter_mut()
            .fold(variable.place, |outer, level| {
                let index = level
                    .captures
                    .iter()
                    .position(|&captured| captured == outer)
                    .unwrap_or_else(|| {
                        level.captures.push(outer);
                        level.captures.len() - 1
                    });
                Place::Captured(index as u32)
            })
    }

    /// Visible names, in order of declaration; a hidden one occurs again.
    pub fn names(&self) -> &[Arc<str>] {
        &self.declared
    }
}
