//! The fast lane: an expression that is only numbers is worked out in registers, with no values
//! made.
//!
//! Nothing here has an effect, so whatever it declines can be evaluated afresh in the general way,
//! which words any error.

use super::ir::{Binary, Node, Place};
use super::machine::{Frame, Machine};
use super::operators::{calculate, compare};

/// How deep it looks. This bounds the work that is lost on a long chain of shapes.
const REACH: u8 = 8;

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn number(&self, node: &Node, frame: Frame) -> Option<f64> {
        self.operand(node, frame, REACH)
    }

    #[inline(always)]
    pub(super) fn comparison(&self, node: &Node, frame: Frame) -> Option<bool> {
        let Node::Binary(binary) = node else {
            return None;
        };
        compare(
            binary.op,
            self.number(&binary.left, frame)?,
            self.number(&binary.right, frame)?,
        )
    }

    #[inline(always)]
    fn operand(&self, node: &Node, frame: Frame, reach: u8) -> Option<f64> {
        match node {
            Node::Local(slot) => self.stack[frame.base + *slot as usize].as_number(),
            Node::Constant(value) => value.as_number(),
            _ => self.compound(node, frame, reach.checked_sub(1)?),
        }
    }

    fn compound(&self, node: &Node, frame: Frame, reach: u8) -> Option<f64> {
        match node {
            Node::Binary(binary) => {
                let Binary {
                    op, left, right, ..
                } = &**binary;
                calculate(
                    *op,
                    self.operand(left, frame, reach)?,
                    self.operand(right, frame, reach)?,
                )
            }
            Node::Outer(Place::Captured(index)) => {
                frame.closure.captured[*index as usize].as_number()
            }
            Node::Negate(operand, _) => Some(0.0 - self.operand(operand, frame, reach)?),
            Node::Call(invocation) => {
                let function = invocation.numeric?;
                let argument = self
                    .operand(&invocation.arguments[0], frame, reach)
                    .filter(|x| x.is_finite())?;
                Some(function(argument)).filter(|result| result.is_finite())
            }
            _ => None,
        }
    }
}
