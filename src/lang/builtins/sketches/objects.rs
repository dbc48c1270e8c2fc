//! Sketches, curves and surfaces as a script's values.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::point_value;
use crate::io::formats::Content;
use crate::io::render::{Body, Color, Paint, Scene};
use crate::kernel::geom::curve::{Curve, Tint};
use crate::kernel::geom::{Bounds, NurbsSurface, coincidence, show_number, show_point};
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::{Node, Solid};
use crate::lang::eval::{Context, Error, Measure, Object, Result, SetOp, Value};

/// Keeps the walk over a tree of half-spaces within the stack.
const MAX_HALFSPACE_DEPTH: usize = 256;
/// The colour of a surface that was given none.
const PLAIN: [u8; 4] = [120, 160, 200, 255];

fn bounds_value(bounds: Bounds, two_dimensional: bool) -> Value {
    [bounds.lo, bounds.hi]
        .map(|corner| point_value(corner, two_dimensional))
        .into()
}

fn nothing_left() -> Error {
    Error::new("the sketch is empty")
        .hint("`a & b` needs sketches that overlap, and `a - b` must leave some of `a`")
}

fn combine_sketches(op: SetOp, sketches: &[Sketch]) -> Result<Sketch> {
    Ok(match op {
        SetOp::Union => Sketch::union(sketches)?,
        SetOp::Difference => sketches[0].difference(&sketches[1..])?,
        SetOp::Intersection => sketches[0].intersection(&sketches[1..])?,
    })
}

/// What a solid that is made of half-spaces alone covers, after a motion, in the plane round a
/// sketch. `None` for any other solid.
fn trace_on(sketch: &Sketch, solid: &Solid, motion: DAffine3) -> Option<Result<Sketch>> {
    match *solid.node() {
        _ if solid.is_bounded() || solid.depth() > MAX_HALFSPACE_DEPTH => None,
        Node::Halfspace { normal, offset } => {
            let point = motion.transform_point3(normal * offset);
            let normal = (motion.matrix3.inverse().transpose() * normal).normalize();
            Some(Ok(sketch.half_plane(normal, normal.dot(point))))
        }
        Node::Moved(inner) => trace_on(sketch, &solid.inputs()[0], motion * inner),
        Node::Combined(op) => {
            let traces = solid.inputs().iter().map(|it| trace_on(sketch, it, motion));
            let traces: Result<Vec<_>> = traces.collect::<Option<_>>()?;
            Some(traces.and_then(|traces| combine_sketches(op, &traces)))
        }
        _ => trace_on(sketch, solid.inputs().first()?, motion),
    }
}

impl Object for Sketch {
    fn kind(&self) -> &'static str {
        "sketch"
    }

    fn summary(&self, _context: &Context) -> Result<String> {
        if self.is_empty() {
            return Ok("sketch, empty".into());
        }
        let [low, high] = self.extent();
        let size = (high - low).to_array().map(show_number).join(" x ");
        Ok(format!(
            "sketch, {size} mm, area {} mm²",
            show_number(self.area())
        ))
    }

    fn content(&self, _context: &Context) -> Option<Result<Content>> {
        Some(if self.is_empty() {
            Err(nothing_left())
        } else {
            Ok(Content::Sketch(self.clone()))
        })
    }

    fn moved(&self, motion: &DAffine3, _context: &Context) -> Option<Result<Value>> {
        Some(Ok(self.transformed(motion).into()))
    }

    fn combine(&self, op: SetOp, operands: &[&Value], context: &Context) -> Option<Result<Value>> {
        // A half-space has no end, so it can only take something away from a sketch.
        let is_cutter = |position: usize| match op {
            SetOp::Union => false,
            SetOp::Difference => position > 0,
            SetOp::Intersection => true,
        };
        let read = |(position, operand): (usize, &&Value)| match operand.downcast::<Self>() {
            Some(sketch) => Some(Ok(sketch.clone())),
            None if is_cutter(position) => trace_on(self, operand.downcast()?, DAffine3::IDENTITY),
            None => None,
        };
        let sketches = operands.iter().enumerate().map(read);
        let sketches: Result<Vec<Self>> = sketches.collect::<Option<_>>()?;
        let combined = || {
            let sketches = sketches?;
            context.spend(
                sketches
                    .iter()
                    .map(|sketch| sketch.segments().count() as u64)
                    .sum(),
            )?;
            Ok(combine_sketches(op, &sketches)?.into())
        };
        Some(combined())
    }

    fn colored(&self, color: [u8; 4], _context: &Context) -> Option<Result<Value>> {
        let mut sketch = self.clone();
        sketch.color = Some(color);
        Some(Ok(sketch.into()))
    }

    fn measure(&self, measure: Measure, _context: &Context) -> Option<Result<Value>> {
        Some(Ok(match measure {
            Measure::Volume => return None,
            Measure::Area => self.area().into(),
            Measure::Length => self.perimeter().into(),
            Measure::Centroid | Measure::Bounds if self.is_empty() => {
                return Some(Err(nothing_left()));
            }
            Measure::Centroid => point_value(self.in_space(self.centroid()), self.is_in_xy()),
            Measure::Bounds => bounds_value(self.bounds(), self.is_in_xy()),
            Measure::Classify(point) => match self.frame().inverse().transform_point3(point) {
                local if local.z.abs() > self.slack() || !self.contains(local.truncate()) => {
                    "outside".into()
                }
                local if self.is_on_outline(local.truncate()) => "on".into(),
                _ => "inside".into(),
            },
        }))
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast() == Some(self)
    }
}

impl Object for Curve {
    fn kind(&self) -> &'static str {
        "curve"
    }

    fn summary(&self, _context: &Context) -> Result<String> {
        let (start, end) = (show_point(self.start()), show_point(self.end()));
        let ends = if self.is_closed() {
            "closed".into()
        } else {
            format!("from {start} to {end}")
        };
        Ok(format!(
            "curve, {}, {ends}, length {} mm",
            Self::kind(self).name(),
            show_number(self.length())
        ))
    }

    fn content(&self, _context: &Context) -> Option<Result<Content>> {
        Some(Ok(Content::Curve(self.clone())))
    }

    fn moved(&self, motion: &DAffine3, _context: &Context) -> Option<Result<Value>> {
        Some(Ok(self.transformed(motion).into()))
    }

    fn combine(&self, op: SetOp, operands: &[&Value], context: &Context) -> Option<Result<Value>> {
        let curves = operands.iter().map(|operand| operand.downcast().cloned());
        let curves: Vec<Self> = curves.collect::<Option<_>>()?;
        let joined = || {
            context.spend(curves.iter().map(|it| it.spans().len() as u64).sum())?;
            Ok(Self::joined(&curves)?.into())
        };
        (op == SetOp::Union).then(joined)
    }

    fn colored(&self, color: [u8; 4], _context: &Context) -> Option<Result<Value>> {
        let mut curve = self.clone();
        curve.color = Some(color);
        Some(Ok(curve.into()))
    }

    fn measure(&self, measure: Measure, _context: &Context) -> Option<Result<Value>> {
        Some(Ok(match measure {
            Measure::Volume | Measure::Area => return None,
            Measure::Length => self.length().into(),
            Measure::Centroid => point_value(self.centroid(), self.is_2d()),
            Measure::Bounds => bounds_value(self.bounds(), self.is_2d()),
            Measure::Classify(point) => if self.distance(point) <= coincidence(&self.bounds()) {
                "on"
            } else {
                "outside"
            }
            .into(),
        }))
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast() == Some(self)
    }
}

impl Object for NurbsSurface {
    fn kind(&self) -> &'static str {
        "surface"
    }

    fn summary(&self, _context: &Context) -> Result<String> {
        Ok(format!(
            "surface, area {} mm²",
            show_number(self.integral(|_| 1.0))
        ))
    }

    fn content(&self, _context: &Context) -> Option<Result<Content>> {
        // A picture needs no more than a fraction of a pixel, whatever the tolerance.
        const SHARE_OF_SIZE: f64 = 0.0003;
        let drawn = self
            .mesh(SHARE_OF_SIZE * self.hull().size().length())
            .map(|mesh| {
                let color = |&[u, v]: &[f64; 2]| {
                    Color(self.tint.as_ref().map_or(PLAIN, |tint| tint.at(u, v)))
                };
                let paint = Paint::PerPoint(mesh.parameters.iter().map(color).collect());
                let scene = Scene {
                    bodies: vec![Body::sheet(mesh.points, mesh.triangles, paint)],
                    ..Scene::default()
                };
                Content::Drawn {
                    scene: Arc::new(scene),
                    shape: None,
                }
            });
        Some(drawn.map_err(Error::from))
    }

    fn moved(&self, motion: &DAffine3, _context: &Context) -> Option<Result<Value>> {
        Some(Ok(self.transformed(motion).into()))
    }

    fn colored(&self, color: [u8; 4], _context: &Context) -> Option<Result<Value>> {
        Some(Ok(self.tinted(Tint::uniform(color)).into()))
    }

    fn measure(&self, measure: Measure, context: &Context) -> Option<Result<Value>> {
        let moments =
            || DVec3::from_array([0, 1, 2].map(|axis| self.integral(|point| point[axis])));
        match measure {
            Measure::Area => Some(Ok(self.integral(|_| 1.0).into())),
            Measure::Centroid => Some(Ok((moments() / self.integral(|_| 1.0)).into())),
            Measure::Bounds => Some(
                self.mesh(context.tolerance())
                    .map(|mesh| bounds_value(Bounds::of(mesh.points), false))
                    .map_err(Error::from),
            ),
            _ => None,
        }
    }
}
