//! The open set of values that builtins define: solids, sketches, curves, trees, images, selectors.
//!
//! A kind implements only what applies to it. A method that gives `None` declines, and the caller
//! words the error.

use std::any::Any;

use glam::{DAffine3, DVec3};

use super::{Context, Result, Value};
use crate::io::formats::Content;
use crate::kernel::boolean::SetOp;
use crate::kernel::solid::Solid;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Volume,
    Area,
    Length,
    /// A point.
    Centroid,
    /// `[lo, hi]`.
    Bounds,
    /// `"inside"`, `"on"` or `"outside"`. It answers `contains` too; a 2D point has z = 0.
    Classify(DVec3),
}

pub trait Object: Any + Send + Sync {
    /// One lower-case word, such as `solid` or `strip_tree`.
    fn kind(&self) -> &'static str;

    /// Whether `+`, `-` and `&` are set operations on this, and computing it only to drop it
    /// deserves a warning.
    fn is_geometry(&self) -> bool {
        true
    }

    /// One line for `print` and the REPL, such as "sketch, 20 x 10 mm, area 200".
    fn summary(&self, _context: &Context) -> Result<String> {
        Ok(self.kind().replace('_', " "))
    }

    /// What is written or drawn when this is a script's result.
    fn content(&self, _context: &Context) -> Option<Result<Content>> {
        None
    }

    /// The solid that this stands for wherever one is wanted.
    fn to_solid(&self, _context: &Context) -> Option<Result<Solid>> {
        None
    }

    /// For `translate`, `rotate`, `scale`, `mirror`, `at` and `around`. The motion is invertible.
    fn moved(&self, _motion: &DAffine3, _context: &Context) -> Option<Result<Value>> {
        None
    }

    /// The first operand combined with each of the others in turn. There are at least two, lists
    /// are flattened already, and `self` is among them. Each kind among the operands is asked, from
    /// the left, until one answers.
    fn combine(
        &self,
        _op: SetOp,
        _operands: &[&Value],
        _context: &Context,
    ) -> Option<Result<Value>> {
        None
    }

    /// The colour is sRGB with alpha.
    fn colored(&self, _color: [u8; 4], _context: &Context) -> Option<Result<Value>> {
        None
    }

    fn measure(&self, _measure: Measure, _context: &Context) -> Option<Result<Value>> {
        None
    }

    /// `object.name`
    fn field(&self, _name: &str) -> Option<Value> {
        None
    }

    /// For `==`; an object always equals itself.
    fn equals(&self, _other: &Value) -> bool {
        false
    }

    /// Lets an object stand in for a number, so that calling a script function with such objects
    /// traces what it computes. `function` is an operator (`+ - * / % ^ < <= > >= == !=`, with `-`
    /// of one operand for negation) or a numeric builtin (`abs min max sqrt floor ceil round exp ln
    /// sin cos tan asin acos atan atan2`; angles in degrees, `min` and `max` in pairs). Vector
    /// arithmetic, `sum`, `dot`, `cross` and `norm` reduce to these.
    fn compute(&self, _function: &str, _operands: &[&Value]) -> Option<Result<Value>> {
        None
    }
}
