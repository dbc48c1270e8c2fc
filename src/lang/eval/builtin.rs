//! The one declaration of a builtin. Argument checks, help, completion and the reference all derive
//! from it.
//!
//! ```text
//! Builtin::new("cylinder(r, h, center = false)", "What it is.", "cylinder(5, 20)", cylinder)
//! ```
//!
//! | Signature | Meaning |
//! |---|---|
//! | `f(a, b = [0, 0], c = none)` | a default is a constant as a script writes it |
//! | `f(r)` | `d:` stands in for any `r`, and is halved |
//! | `f(r\|flats)` | `flats:` stands in for `r`; see [`Call::written_as`] |
//! | `f(values...)` | any number of last arguments; see [`Call::rest`] |
//! | `sketch.f(r)` | the form of `f` for that kind of first argument, the parameter `sketch` |
//! | `curve\|surface.f()` | the same for either kind; the parameter is `curve` |
//! | `points\|list.f()` | a first word that is no kind only names the parameter |
//! | `top` | a constant |
//!
//! A name may have many forms, in any topics. A call takes the form for its first argument's kind,
//! else the form that names no kind, else the one for a solid.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::operators::traced;
use super::parameters::constant;
use super::{Call, Result, Value};

pub struct Builtin {
    pub signature: &'static str,
    /// Markdown; its first sentence can stand alone.
    pub doc: &'static str,
    /// A whole script, which a test runs.
    pub example: &'static str,
    body: Body,
}

enum Body {
    General(fn(&Call) -> Result<Value>),
    Numeric {
        function: fn(f64) -> f64,
        domain: &'static str,
    },
}

impl Builtin {
    pub const fn new(
        signature: &'static str,
        doc: &'static str,
        example: &'static str,
        run: fn(&Call) -> Result<Value>,
    ) -> Self {
        Self {
            signature,
            doc,
            example,
            body: Body::General(run),
        }
    }

    /// A function from a number to a number, which the machine can call directly. `domain` words
    /// where it is finite.
    pub const fn numeric(
        signature: &'static str,
        doc: &'static str,
        example: &'static str,
        domain: &'static str,
        function: fn(f64) -> f64,
    ) -> Self {
        Self {
            signature,
            doc,
            example,
            body: Body::Numeric { function, domain },
        }
    }

    pub(super) fn as_numeric(&self) -> Option<fn(f64) -> f64> {
        if let Body::Numeric { function, .. } = self.body {
            Some(function)
        } else {
            None
        }
    }

    pub(super) fn run(&self, call: &Call) -> Result<Value> {
        match self.body {
            Body::General(run) => run(call),
            Body::Numeric { function, domain } => {
                let x = call.nth(0);
                traced(self.name(), &[x.value]).unwrap_or_else(|| match function(x.number()?) {
                    result if result.is_finite() => Ok(Value::Number(result)),
                    _ => Err(x.expected(domain)),
                })
            }
        }
    }

    /// The kinds before the dot, and the name.
    fn head(&self) -> (&'static str, &'static str) {
        let head = self.signature.split('(').next().unwrap_or_default();
        head.split_once('.').unwrap_or(("", head))
    }

    pub fn name(&self) -> &'static str {
        self.head().1
    }

    pub fn is_constant(&self) -> bool {
        !self.signature.ends_with(')')
    }
}

/// A section of the reference.
pub struct Topic {
    pub title: &'static str,
    pub builtins: &'static [Builtin],
}

/// A builtin with its signature, which is read when first needed.
pub struct Form {
    pub builtin: &'static Builtin,
    signature: OnceLock<Signature>,
}

pub struct Signature {
    /// The kinds of first argument that the form is for; empty if it is for any.
    pub kinds: Vec<&'static str>,
    /// With the one before the dot.
    pub formals: Vec<Formal>,
    /// Whether the last formal takes all remaining arguments.
    pub variadic: bool,
    /// How many unnamed arguments it takes to fill every formal that has no default.
    pub required: usize,
}

pub struct Formal {
    pub name: &'static str,
    /// Other names that it can be given by.
    pub stand_ins: Vec<&'static str>,
    pub default: Option<Value>,
}

impl Formal {
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name).chain(self.stand_ins.iter().copied())
    }
}

impl Form {
    pub fn signature(&self) -> &Signature {
        self.signature.get_or_init(|| Signature::read(self.builtin))
    }
}

impl Signature {
    fn read(builtin: &Builtin) -> Self {
        let kinds: Vec<_> = builtin.head().0.split_terminator('|').collect();
        let inside = builtin
            .signature
            .split_once('(')
            .and_then(|(_, rest)| rest.strip_suffix(')'))
            .unwrap_or_default();
        let variadic = inside.ends_with("...");
        let mut depth = 0;
        let ends_formal = |c: char| {
            depth += i32::from(c == '[') - i32::from(c == ']');
            c == ',' && depth == 0
        };
        let written = inside.trim_end_matches('.').split_terminator(ends_formal);
        let receiver = kinds.first().copied().into_iter();
        let mut formals: Vec<_> = receiver.chain(written).map(Self::formal).collect();
        // A diameter may be given for a radius, unless `d` means something else here.
        let has_d = formals
            .iter()
            .any(|formal| formal.names().any(|name| name == "d"));
        if !has_d && let Some(radius) = formals.iter_mut().find(|formal| formal.name == "r") {
            radius.stand_ins.push("d");
        }
        let fixed = &formals[..formals.len() - usize::from(variadic)];
        let required = fixed
            .iter()
            .rposition(|formal| formal.default.is_none())
            .map_or(0, |last| last + 1);
        Self {
            kinds,
            formals,
            variadic,
            required,
        }
    }

    fn formal(written: &'static str) -> Formal {
        let (names, default) = written
            .split_once('=')
            .map_or((written, None), |(names, text)| (names, Some(text)));
        let mut names = names.trim().split('|');
        let default = default
            .map(|text| constant(text).unwrap_or_else(|| panic!("`{text}` is not a constant")));
        Formal {
            name: names.next().unwrap_or_default(),
            stand_ins: names.collect(),
            default,
        }
    }
}

/// Every builtin, by name.
pub struct Library {
    topics: Vec<&'static Topic>,
    forms: FxHashMap<&'static str, Vec<Form>>,
}

impl Library {
    pub fn new(topics: impl IntoIterator<Item = &'static Topic>) -> Self {
        let topics: Vec<_> = topics.into_iter().collect();
        let mut forms: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for builtin in topics.iter().flat_map(|topic| topic.builtins) {
            forms.entry(builtin.name()).or_default().push(Form {
                builtin,
                signature: OnceLock::new(),
            });
        }
        Self { topics, forms }
    }

    pub fn topics(&self) -> &[&'static Topic] {
        &self.topics
    }

    /// Empty if there is no such builtin.
    pub fn forms(&self, name: &str) -> &[Form] {
        self.forms.get(name).map_or(&[], Vec::as_slice)
    }

    /// Sorted.
    pub fn names(&self) -> Vec<&'static str> {
        let mut names: Vec<_> = self.forms.keys().copied().collect();
        names.sort_unstable();
        names
    }
}
