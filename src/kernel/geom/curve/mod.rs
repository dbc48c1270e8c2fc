//! Curves as plain, immutable data.
//!
//! A [`Curve`] is a chain of smooth [`Span`]s: lines, arcs (of circles, ellipses and helices) and
//! splines. Its parameter runs from 0 to 1, and every line, arc or polynomial piece gets an equal
//! share of it. Nothing here depends on the mesh tolerance except the methods that take one.

pub(super) mod bspline;
mod chain;
mod conic;
mod elementary;
pub(super) mod fit;
pub mod grid;
mod interpolate;
mod nearest;
pub mod numeric;
mod path;
mod span;
pub(super) mod spline;
mod tangents;
#[cfg(test)]
mod tests;
mod tint;
mod weld;

use std::sync::Arc;

pub use conic::{CurveKind, collinear, common_circle, common_plane, conic_through};
pub use fit::{fit, interpolate, nodes, polynomial_through};
use glam::{DAffine3, DVec3};
pub use interpolate::{Ends, RunOut, cubic_spline};
use numeric::{integrate, locate, steps};
pub use span::{Span, Turn, turn_cuts};
pub use spline::{Controls, OVERRUN, Spline, bernstein};
pub use tangents::common_tangents;
pub use tint::Tint;
pub use weld::Welder;

use crate::kernel::geom::tolerance::{COINCIDENT, GRAZING, NEGLIGIBLE, NUDGE, ROUNDING};
use crate::kernel::geom::{Bounds, Error, Result, show_point};

/// A connected curve in space.
#[derive(Debug, Clone, PartialEq)]
pub struct Curve {
    start: DVec3,
    spans: Arc<Vec<Span>>,
    /// Span `i` has the stretch `shares[i]..shares[i + 1]` of the parameter, before that is scaled
    /// to 0..1.
    shares: Arc<Vec<f64>>,
    two_dimensional: bool,
    /// The way in which a path goes on, where that is not the tangent at its end.
    heading: Option<DVec3>,
    /// sRGB with alpha. It lasts through motions, and passes to what is made from the curve.
    pub color: Option<[u8; 4]>,
}

impl Curve {
    /// A path that has not yet left its first point.
    pub fn starting_at(start: DVec3) -> Self {
        Self {
            start,
            spans: Arc::default(),
            shares: Arc::new(vec![0.0]),
            two_dimensional: false,
            heading: None,
            color: None,
        }
    }

    /// The curve of at least one span, each starting where the one before ends.
    pub fn from_spans(spans: Vec<Span>) -> Self {
        let shares = Arc::new((0..=spans.len()).map(|i| i as f64).collect());
        Self {
            start: spans[0].point(0.0),
            spans: Arc::new(spans),
            shares,
            two_dimensional: false,
            heading: None,
            color: None,
        }
    }

    /// The curve that `f` draws from 0 to 1.
    pub fn from_function<E: From<Error>>(
        f: impl FnMut(f64) -> std::result::Result<DVec3, E>,
    ) -> std::result::Result<Self, E> {
        Ok(Self::from_spline(fit(f, &steps(4))?)?)
    }

    /// The curve of a spline, cut into spans at its corners.
    fn from_spline(spline: Spline) -> Result<Self> {
        let start = spline.point(spline.breaks[0]);
        let runs = smooth_runs(&spline);
        if runs.is_empty() {
            let message = format!("the curve never leaves {}", show_point(start));
            return Err(Error::new(message)
                .at(start)
                .hint("at least two of its points must differ"));
        }
        // Each span gets a spline of its own, so that its ends see nothing beyond a corner.
        let spans = runs.iter().map(|&[first, last]| {
            Span::from(Spline {
                breaks: spline.breaks[first..=last + 1].to_vec(),
                pieces: spline.pieces[first..=last].to_vec(),
            })
        });
        let mut shares: Vec<f64> = runs
            .iter()
            .map(|run| spline.breaks[run[0]])
            .chain([spline.range()[1]])
            .collect();
        shares[0] = spline.breaks[0];
        Ok(Self {
            start,
            spans: Arc::new(spans.collect()),
            shares: Arc::new(shares),
            two_dimensional: false,
            heading: None,
            color: None,
        })
    }

    /// The same curve, marked as made of 2D points or not.
    pub fn in_2d(self, two_dimensional: bool) -> Self {
        Self {
            two_dimensional,
            ..self
        }
    }

    /// Whether the curve was made of 2D points and still lies in XY, so that it answers in 2D.
    pub fn is_2d(&self) -> bool {
        self.two_dimensional
    }

    /// This curve followed by one that starts at its end.
    pub fn then(&self, next: &Self) -> Self {
        let shift = self.shares[self.spans.len()] - next.shares[0];
        let shares = self
            .shares
            .iter()
            .copied()
            .chain(next.shares[1..].iter().map(|share| share + shift));
        Self {
            start: self.start,
            spans: Arc::new([&self.spans[..], &next.spans[..]].concat()),
            shares: Arc::new(shares.collect()),
            two_dimensional: self.two_dimensional && next.two_dimensional,
            heading: self.heading.filter(|_| next.spans.is_empty()),
            color: self.color,
        }
    }

    /// The smooth stretches; none for a path that has only its first point.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    pub fn start(&self) -> DVec3 {
        self.start
    }

    pub fn end(&self) -> DVec3 {
        self.spans.last().map_or(self.start, |span| span.point(1.0))
    }

    pub fn is_closed(&self) -> bool {
        !self.spans.is_empty()
            && self.start.distance(self.end()) <= NUDGE * self.bounds().size().length()
    }

    fn span_at(&self, t: f64) -> Option<(&Span, f64)> {
        self.spans.first()?;
        let (index, local) = locate(
            &self.shares,
            numeric::between(self.shares[0], self.shares[self.spans.len()], t),
        );
        Some((&self.spans[index], local))
    }

    /// The point at `t` in 0..1.
    pub fn point(&self, t: f64) -> DVec3 {
        self.span_at(t)
            .map_or(self.start, |(span, local)| span.point(local))
    }

    /// The unit tangent at `t` in 0..1; at a corner, that of the span which leaves it.
    pub fn tangent(&self, t: f64) -> DVec3 {
        self.span_at(t)
            .map_or_else(|| self.heading(), |(span, local)| span.tangent(local))
    }

    pub fn length(&self) -> f64 {
        self.spans.iter().map(Span::length).sum()
    }

    /// The centre of mass of a uniform edge.
    pub fn centroid(&self) -> DVec3 {
        let moment = |span: &Span| match span {
            Span::Line(from, to) => (from + to) / 2.0 * span.length(),
            _ => DVec3::from_array([0, 1, 2].map(|axis| {
                integrate(
                    |t| span.point(t)[axis] * span.velocity(t).length(),
                    &span.breaks(),
                )
            })),
        };
        if self.spans.is_empty() {
            self.start
        } else {
            self.spans.iter().map(moment).sum::<DVec3>() / self.length()
        }
    }

    /// The exact bounding box.
    pub fn bounds(&self) -> Bounds {
        self.spans
            .iter()
            .map(Span::bounds)
            .collect::<Bounds>()
            .with(self.start)
    }

    /// The distance from a point to the curve.
    pub fn distance(&self, point: DVec3) -> f64 {
        let distances = self
            .spans
            .iter()
            .map(|span| span.point(span.nearest(point)).distance(point));
        distances.fold(self.start.distance(point), f64::min)
    }

    /// The ends of the spans: a polyline's corners.
    pub fn corners(&self) -> Vec<DVec3> {
        self.spans
            .iter()
            .map(|span| span.point(0.0))
            .chain([self.end()])
            .collect()
    }

    /// Points on the curve whose chords stay within `tolerance` of it.
    pub fn flatten(&self, tolerance: f64) -> Vec<DVec3> {
        self.points_at(|span| span.cuts(tolerance))
    }

    /// Enough points, in order, to tell what the curve is.
    pub fn samples(&self) -> Vec<DVec3> {
        self.points_at(|span| {
            numeric::subdivide(&span.samples(), |from, to| (8.0 * (to - from)) as usize)
        })
    }

    fn points_at(&self, cuts: impl Fn(&Span) -> Vec<f64>) -> Vec<DVec3> {
        let points = self
            .spans
            .iter()
            .flat_map(|span| cuts(span).into_iter().skip(1).map(|t| span.point(t)));
        [self.start].into_iter().chain(points).collect()
    }

    pub fn kind(&self) -> CurveKind {
        conic::kind_of(&self.samples())
    }

    pub fn transformed(&self, motion: &DAffine3) -> Self {
        let heights = [
            motion.matrix3.x_axis.z,
            motion.matrix3.y_axis.z,
            motion.translation.z,
        ];
        Self {
            start: motion.transform_point3(self.start),
            spans: Arc::new(
                self.spans
                    .iter()
                    .map(|span| span.transformed(motion))
                    .collect(),
            ),
            shares: self.shares.clone(),
            two_dimensional: self.two_dimensional && heights == [0.0; 3],
            heading: self
                .heading
                .and_then(|heading| motion.transform_vector3(heading).try_normalize()),
            color: self.color,
        }
    }
}

/// The first and last piece of each stretch of a spline that has no corner.
fn smooth_runs(spline: &Spline) -> Vec<[usize; 2]> {
    let hull = |i: usize| spline.pieces[i].iter().copied().map(spline::unweighted);
    let size = extent((0..spline.pieces.len()).flat_map(hull));
    if size <= ROUNDING * spline.point(spline.breaks[0]).length() {
        return Vec::new();
    }
    // Just inside the piece, where a curve that stands still at a break has begun to move.
    let heading =
        |i: usize, t: f64| Span::from(Spline::uniform(vec![spline.pieces[i].clone()])).tangent(t);
    let is_smooth = |before: usize, after: usize| {
        heading(before, 1.0 - COINCIDENT).distance(heading(after, COINCIDENT)) < 2.0 * GRAZING
    };
    let mut runs: Vec<[usize; 2]> = Vec::new();
    // Specks have no direction and join any run.
    for i in (0..spline.pieces.len()).filter(|&i| extent(hull(i)) > COINCIDENT * size) {
        match runs.last_mut() {
            Some(run) if is_smooth(run[1], i) => run[1] = i,
            _ => runs.push([i, i]),
        }
    }
    runs
}

/// The diagonal of the box round some points.
pub fn extent(points: impl IntoIterator<Item = DVec3>) -> f64 {
    Bounds::of(points).size().length()
}

/// A positive size cut to three digits, for a hint that suggests it.
pub fn rounded_down(size: f64) -> f64 {
    let scale = 10f64.powi((2.0 - size.max(NEGLIGIBLE).log10().floor()).max(0.0) as i32);
    (size * scale + NUDGE).floor() / scale
}

pub(super) fn need_points(count: usize, least: usize, what: &str) -> Result<()> {
    if count >= least {
        return Ok(());
    }
    let message = format!("{what} needs at least {least} different points, but has {count}");
    Err(Error::new(message).hint("points are lists, such as [[0, 0], [10, 0], [10, 5]]"))
}
