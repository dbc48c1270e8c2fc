//! What a script computes with. Every value is immutable, cheap to clone, and can cross threads.

use std::any::Any;
use std::ops::Deref;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use smallvec::SmallVec;

use super::limits::Held;
use super::modules::Module;
use super::{Function, Object, Result, limits};

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    None,
    Bool(bool),
    Number(f64),
    Range(Range),
    Text(Arc<str>),
    List(List),
    Record(Record),
    Function(Function),
    Module(Arc<Module>),
    /// Geometry, and anything else that a builtin defines.
    Object(Arc<dyn Object>),
}

impl Value {
    pub fn object(object: impl Object) -> Self {
        Self::Object(Arc::new(object))
    }

    pub fn list<T: Into<Value>>(items: impl IntoIterator<Item = T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Self {
        Self::Record(Record::new(
            fields
                .into_iter()
                .map(|(name, value)| (name.into(), value))
                .collect(),
        ))
    }

    /// What messages call this kind of value, and what a builtin's form is chosen by.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Bool(_) => "boolean",
            Self::Number(_) => "number",
            Self::Range(_) => "range",
            Self::Text(_) => "text",
            Self::List(_) => "list",
            Self::Record(_) => "record",
            Self::Function(_) => "function",
            Self::Module(_) => "module",
            Self::Object(object) => object.kind(),
        }
    }

    pub fn is_none(&self) -> bool {
        matches!(self, Self::None)
    }

    #[inline(always)]
    pub fn as_number(&self) -> Option<f64> {
        if let Self::Number(number) = self {
            Some(*number)
        } else {
            None
        }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self {
            Some(text)
        } else {
            None
        }
    }

    pub fn as_object(&self) -> Option<&dyn Object> {
        if let Self::Object(object) = self {
            Some(&**object)
        } else {
            None
        }
    }

    pub fn downcast<T: Object>(&self) -> Option<&T> {
        (self.as_object()? as &dyn Any).downcast_ref()
    }

    /// The items of a list or a range.
    pub fn to_list(&self) -> Option<List> {
        match self {
            Self::List(list) => Some(list.clone()),
            Self::Range(range) => Some(range.iter().map(Value::Number).collect()),
            _ => None,
        }
    }

    /// The items of nested lists in order, without the `none`s; any other value stands for itself.
    pub fn leaves(&self) -> Vec<&Value> {
        fn gather<'a>(value: &'a Value, leaves: &mut Vec<&'a Value>) {
            match value {
                Value::List(list) => list.iter().for_each(|item| gather(item, leaves)),
                Value::None => {}
                leaf => leaves.push(leaf),
            }
        }
        let mut leaves = Vec::new();
        gather(self, &mut leaves);
        leaves
    }

    /// Whether this is geometry, or a list or record that holds some.
    pub fn holds_geometry(&self) -> bool {
        match self {
            Self::Object(object) => object.is_geometry(),
            Self::List(list) => list.iter().any(Self::holds_geometry),
            Self::Record(record) => record.iter().any(|(_, value)| value.holds_geometry()),
            _ => false,
        }
    }

    /// What the limit on lists counts.
    pub fn nested_items(&self) -> usize {
        self.bulk().items as usize
    }

    #[inline]
    pub(super) fn bulk(&self) -> Bulk {
        match self {
            Self::List(list) => list.0.bulk,
            Self::Record(record) => record.0.bulk,
            Self::Range(range) => Bulk {
                items: range.count as u32,
                depth: 1,
            },
            Self::Function(function) => Bulk {
                items: 0,
                depth: function.depth(),
            },
            _ => Bulk::default(),
        }
    }
}

/// How much a value holds, a shared part counting each time it occurs. Keeping this within the
/// limits keeps every walk over a value short and shallow.
#[derive(Clone, Copy, Default)]
pub(super) struct Bulk {
    pub items: u32,
    pub depth: u32,
}

impl Bulk {
    #[inline]
    pub fn of<'a>(values: impl IntoIterator<Item = &'a Value>) -> Self {
        values.into_iter().fold(Self::default(), Self::with)
    }

    #[inline]
    pub fn with(self, value: &Value) -> Self {
        let inner = value.bulk();
        Self {
            items: self.items.saturating_add(inner.items).saturating_add(1),
            depth: self.depth.max(inner.depth + 1),
        }
    }

    #[inline]
    pub fn check(self) -> Result<()> {
        if self.depth > limits::VALUE_DEPTH {
            return Err(limits::too_deep_a_value());
        }
        Held::check()?;
        limits::check_items(self.items.into())
    }
}

/// Derefs to a slice of values. A point takes one allocation.
#[derive(Clone)]
pub struct List(Arc<ListData>);

struct ListData {
    items: SmallVec<[Value; 3]>,
    bulk: Bulk,
    _held: Held,
}

impl List {
    pub(super) fn new(items: SmallVec<[Value; 3]>) -> Self {
        let spilled = if items.spilled() {
            items.capacity() * size_of::<Value>()
        } else {
            0
        };
        Self(Arc::new(ListData {
            bulk: Bulk::of(&items),
            _held: Held::new(size_of::<ListData>() + spilled),
            items,
        }))
    }
}

impl Deref for List {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.0.items
    }
}

impl FromIterator<Value> for List {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Self {
        Self::new(items.into_iter().collect())
    }
}

/// Named values, in the order written.
#[derive(Clone)]
pub struct Record(Arc<RecordData>);

struct RecordData {
    fields: Vec<(Arc<str>, Value)>,
    bulk: Bulk,
    _held: Held,
}

impl Record {
    pub fn new(fields: Vec<(Arc<str>, Value)>) -> Self {
        let _held = Held::new(size_of::<RecordData>() + size_of_val(&*fields));
        Self(Arc::new(RecordData {
            _held,
            bulk: Bulk::of(fields.iter().map(|(_, value)| value)),
            fields,
        }))
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.iter()
            .find(|(field, _)| *field == name)
            .map(|(_, value)| value)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.0.fields.iter().map(|(name, value)| (&**name, value))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.iter().map(|(name, _)| name)
    }
}

/// `count` numbers from `start`, one apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub start: f64,
    pub count: usize,
}

impl Range {
    pub fn iter(self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.count).map(move |step| self.start + step as f64)
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::None, Self::None) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::List(a), Self::List(b)) => **a == **b,
            (Self::Range(a), Self::Range(b)) => a == b || a.count + b.count == 0,
            (Self::Range(range), Self::List(list)) | (Self::List(list), Self::Range(range)) => {
                range.iter().map(Some).eq(list.iter().map(Self::as_number))
            }
            (Self::Record(a), Self::Record(b)) => {
                a.iter().len() == b.iter().len()
                    && a.iter().all(|(name, value)| b.get(name) == Some(value))
            }
            (Self::Function(a), Self::Function(b)) => a == b,
            (Self::Module(a), Self::Module(b)) => Arc::ptr_eq(a, b),
            (Self::Object(a), Self::Object(b)) => Arc::ptr_eq(a, b) || a.equals(other),
            _ => false,
        }
    }
}

macro_rules! value_from {
    ($($from:ty: |$it:ident| $value:expr;)*) => {
        $(impl From<$from> for Value {
            fn from($it: $from) -> Self {
                $value
            }
        })*
    };
}

value_from! {
    bool: |it| Self::Bool(it);
    f64: |it| Self::Number(it);
    usize: |it| Self::Number(it as f64);
    u32: |it| Self::Number(it.into());
    i64: |it| Self::Number(it as f64);
    &str: |it| Self::Text(it.into());
    String: |it| Self::Text(it.into());
    DVec2: |it| Self::list(it.to_array());
    DVec3: |it| Self::list(it.to_array());
    List: |it| Self::List(it);
}

impl<T: Object> From<T> for Value {
    fn from(object: T) -> Self {
        Self::object(object)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::list(items)
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Self::list(items)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map_or(Self::None, Into::into)
    }
}
