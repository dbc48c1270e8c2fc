//! A solid as a script's value.

use std::sync::Arc;

use glam::DAffine3;

use crate::io::formats::Content;
use crate::kernel::brep::{Brep, Measures, Side};
use crate::kernel::geom::show_number;
use crate::kernel::geom::tolerance::ACCURACY;
use crate::kernel::solid::{Mark, Solid};
use crate::lang::eval::{Context, Error, Measure, Object, Result, SetOp, Span, Value};

impl Context<'_> {
    /// A solid as the result of this call, so that a failure in making it points here.
    pub fn made(&self, solid: Solid) -> Result<Value> {
        Ok(solid.with_origin(self.origin()).into())
    }

    pub fn evaluate(&self, solid: &Solid) -> Result<Arc<Brep>> {
        let brep = self.untimed(|| solid.evaluate(self.build()))?;
        for warning in solid.warnings(self.build()) {
            self.warn(warning.into());
        }
        Ok(brep)
    }

    /// The measures of a solid, with a warning if they cannot keep their promise.
    pub fn measures<'b>(&self, brep: &'b Brep) -> &'b Measures {
        let measures = brep.measures();
        if let Some(warning) = doubt(measures) {
            self.warn(warning);
        }
        measures
    }

    /// As [`Self::evaluate`], but an empty solid is an error at the operation that emptied it.
    pub fn evaluate_nonempty(&self, solid: &Solid) -> Result<Arc<Brep>> {
        let brep = self.evaluate(solid)?;
        if !brep.is_empty() {
            return Ok(brep);
        }
        Err(
            Error::new("this operation leaves nothing: the solid is empty")
                .hint(
                    "check the sizes and places: `a & b` needs shapes that overlap, and `a - b` \
                     must leave some of `a`",
                )
                .at(solid
                    .emptied_by(self.build())
                    .map_or(self.span(), Span::from_origin)),
        )
    }
}

/// The warning for measures whose estimated error is more than the manual allows.
pub fn doubt(measures: &Measures) -> Option<Error> {
    if measures.error <= ACCURACY {
        return None;
    }
    let percent = show_number(100.0 * measures.error);
    let message = format!("the measures of this solid may be off by about {percent}%");
    Some(Error::new(message).hint("a finer --tolerance usually makes them more exact"))
}

impl Object for Solid {
    fn kind(&self) -> &'static str {
        "solid"
    }

    fn summary(&self, context: &Context) -> Result<String> {
        if !self.is_bounded() {
            return Ok("solid, unbounded".into());
        }
        let brep = context.evaluate(self)?;
        if brep.is_empty() {
            return Ok("solid, empty".into());
        }
        let size = brep
            .exact_bounds()
            .size()
            .to_array()
            .map(show_number)
            .join(" x ");
        let (volume, faces) = (show_number(brep.measures().volume), brep.faces().len());
        Ok(format!(
            "solid, {size} mm, volume {volume} mm³, {faces} face{}",
            if faces == 1 { "" } else { "s" }
        ))
    }

    fn content(&self, context: &Context) -> Option<Result<Content>> {
        Some(
            context
                .evaluate_nonempty(self)
                .map(|_| Content::Solid(self.clone())),
        )
    }

    fn to_solid(&self, _context: &Context) -> Option<Result<Solid>> {
        Some(Ok(self.clone()))
    }

    fn moved(&self, motion: &DAffine3, context: &Context) -> Option<Result<Value>> {
        Some(context.made(Solid::moved(self, motion)))
    }

    /// Declines unless all are plain solids, so that a tree beside a solid can answer for itself.
    fn combine(&self, op: SetOp, operands: &[&Value], context: &Context) -> Option<Result<Value>> {
        let solids = operands
            .iter()
            .map(|operand| operand.downcast::<Solid>().cloned())
            .collect::<Option<_>>()?;
        Some(context.made(Solid::combined(op, solids)))
    }

    fn colored(&self, color: [u8; 4], context: &Context) -> Option<Result<Value>> {
        Some(context.made(self.marked(Mark::Color(color))))
    }

    fn measure(&self, measure: Measure, context: &Context) -> Option<Result<Value>> {
        let of_any = |read: &dyn Fn(&Brep) -> Value| context.evaluate(self).map(|brep| read(&brep));
        Some(match measure {
            Measure::Length => return None,
            Measure::Volume => of_any(&|brep| context.measures(brep).volume.into()),
            Measure::Area => of_any(&|brep| context.measures(brep).area.into()),
            Measure::Classify(p) => of_any(&|brep| brep.classify(p).into()),
            Measure::Centroid => context
                .evaluate_nonempty(self)
                .map(|brep| context.measures(&brep).centroid.into()),
            Measure::Bounds => context
                .evaluate_nonempty(self)
                .map(|brep| brep.exact_bounds())
                .map(|it| [it.lo, it.hi].into()),
        })
    }

    fn equals(&self, other: &Value) -> bool {
        other
            .downcast::<Solid>()
            .is_some_and(|other| other.fingerprint() == self.fingerprint())
    }
}

impl From<Side> for Value {
    fn from(side: Side) -> Value {
        match side {
            Side::Inside => "inside".into(),
            Side::On => "on".into(),
            Side::Outside => "outside".into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::context::BuildContext;
    use crate::kernel::solid::primitives;

    #[test]
    fn only_measures_that_miss_their_accuracy_are_doubted() {
        let ball = primitives::sphere(5.0)
            .evaluate(&BuildContext::default())
            .unwrap();
        assert_eq!(doubt(ball.measures()), None);
        let rough = Measures {
            error: 0.0025,
            ..ball.measures().clone()
        };
        assert!(doubt(&rough).unwrap().message.ends_with("0.25%"));
    }
}
