//! The curve along which a blend is rolled.

use crate::kernel::geom::solve::{plane_probe, settle};
use crate::kernel::geom::{CurvePoint, EdgeCurve, Shape, Surface};

/// A run of curves with one parameter. The planes square to it are where a blend's sections are
/// solved.
pub(super) struct Guide {
    /// Each curve with the parameter at its start.
    pub parts: Vec<(f64, EdgeCurve)>,
    pub length: f64,
    pub closed: bool,
    /// The surfaces that meet in the first and in the last curve, by which it is carried on
    /// exactly.
    pub ends: Option<[[Surface; 2]; 2]>,
    /// For curves that bend so tightly that their own planes would cross inside the blend, the path
    /// of the ball's centre.
    pub spines: Vec<Option<EdgeCurve>>,
}

impl Guide {
    pub fn new(curves: impl IntoIterator<Item = EdgeCurve>, closed: bool) -> Self {
        let mut length = 0.0;
        let place = |curve: EdgeCurve| {
            length += curve.span();
            (length - curve.span(), curve)
        };
        let parts = curves.into_iter().map(place).collect();
        Self {
            parts,
            length,
            closed,
            ends: None,
            spines: Vec::new(),
        }
    }

    /// The number of the curve that `s` falls in, and the parameter on that curve.
    pub fn locate(&self, s: f64) -> (usize, f64) {
        let s = if self.closed {
            s.rem_euclid(self.length)
        } else {
            s
        };
        let part = self.parts.partition_point(|part| part.0 <= s).max(1) - 1;
        (part, s - self.parts[part].0)
    }

    /// A point and the normal of the plane in which the section at `s` is solved.
    pub fn section(&self, s: f64) -> CurvePoint {
        self.on_spine(s).unwrap_or_else(|| self.curve_point(s))
    }

    pub fn on_spine(&self, s: f64) -> Option<CurvePoint> {
        let (part, at) = self.locate(s);
        self.spines
            .get(part)?
            .as_ref()
            .map(|spine| spine.sample(at * spine.span() / self.parts[part].1.span()))
    }

    pub fn curve_point(&self, s: f64) -> CurvePoint {
        let (part, at) = self.locate(s);
        let curve = &self.parts[part].1;
        let rough = curve.sample(at);
        let beyond =
            !(0.0..=curve.span()).contains(&at) && matches!(curve.shape, Shape::Spline { .. });
        let exact = self.ends.as_ref().filter(|_| beyond).and_then(|ends| {
            let [a, b] = &ends[usize::from(at > 0.0)];
            let point = settle(rough.point, |p| {
                [
                    a.probe(p),
                    b.probe(p),
                    plane_probe(rough.point, rough.tangent, p),
                ]
            })?;
            let along = a.normal(point).cross(b.normal(point)).try_normalize()?;
            Some(CurvePoint {
                point,
                tangent: along * along.dot(rough.tangent).signum(),
            })
        });
        exact.unwrap_or(rough)
    }
}
