//! Values, scopes, modules and limits. A script is compiled to a tree with resolved slots, then
//! walked. This layer knows no builtin by name, and reaches the outside only through [`Host`].

mod argument;
mod arithmetic;
mod builtin;
mod call;
mod compile;
mod context;
mod display;
mod function;
mod habits;
mod invoke;
mod ir;
pub mod limits;
mod machine;
mod modules;
mod object;
pub mod operators;
mod origin;
mod parameters;
mod repair;
mod scope;
mod session;
mod sets;
mod stack;
pub mod stdlib;
mod value;
mod world;

pub use argument::Arg;
pub use builtin::{Builtin, Form, Library, Topic};
pub use call::Call;
pub use context::Context;
pub use display::{format_number, listing, with_article};
pub use function::{Callback, Function};
pub use object::{Measure, Object};
pub use parameters::{Allowed, Parameter};
pub use session::{Checkpoint, Outcome, Session};
pub use sets::combine;
pub use stack::with_deep_stack;
pub use value::{List, Range, Record, Value};
pub use world::{Host, Settings};

pub use crate::kernel::boolean::SetOp;
pub use crate::lang::syntax::{Blame, Error, Result, Span};
