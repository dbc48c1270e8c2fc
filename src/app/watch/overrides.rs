//! The values that the viewer has given to a script's parameters. One lasts until it is reset, or
//! until its `param` is edited or removed: an edit to the script must always show.

use std::collections::BTreeMap;

use super::viewer::{Control, Values};
use crate::lang::eval::{Allowed, Parameter, Value};

#[derive(Default)]
pub struct Overrides {
    given: BTreeMap<String, String>,
    /// What the script was last seen to declare.
    declared: Vec<Parameter>,
}

impl Overrides {
    pub fn set(&mut self, values: Values) {
        for (name, value) in values {
            match value {
                Some(value) => self.given.insert(name, value),
                None => self.given.remove(&name),
            };
        }
    }

    pub fn given(&self) -> impl Iterator<Item = (String, String)> {
        self.given.clone().into_iter()
    }

    /// Takes in the parameters that a run met, and gives whether that run used a value which is now
    /// dropped. A run that stopped early says nothing of those that it did not reach.
    pub fn learn(&mut self, met: Vec<Parameter>, is_complete: bool) -> bool {
        let before = std::mem::replace(&mut self.declared, met);
        let count = self.given.len();
        self.given.retain(
            |name, _| match (find(&before, name), find(&self.declared, name)) {
                (Some(old), Some(new)) => old.default == new.default,
                (_, new) => new.is_some() || !is_complete,
            },
        );
        if !is_complete {
            let unreached: Vec<_> = before
                .into_iter()
                .filter(|old| find(&self.declared, &old.name).is_none())
                .collect();
            self.declared.extend(unreached);
        }
        self.given.len() < count
    }

    pub fn controls(&self) -> Vec<Control> {
        let written = |value: &Value| format!("{value:?}");
        let control = |Parameter {
                           name,
                           default,
                           value,
                           allowed,
                       }: &Parameter| Control {
            name: name.clone(),
            kind: default.kind(),
            value: written(value),
            default: written(default),
            range: if let Allowed::Between(low, high) = allowed {
                Some([*low, *high])
            } else {
                None
            },
            choices: if let Allowed::OneOf(all) = allowed {
                Some(all.iter().map(written).collect())
            } else {
                None
            },
        };
        self.declared.iter().map(control).collect()
    }
}

fn find<'a>(parameters: &'a [Parameter], name: &str) -> Option<&'a Parameter> {
    parameters.iter().find(|parameter| parameter.name == name)
}
