//! Curves, and the stretch of one that an edge covers.
//!
//! Most files give an edge no parameters, so its vertices are projected onto its curve.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::entity::{Chain, Entity, Field};
use super::space::Space;
use super::splines;
use crate::io::formats::Result;
use crate::kernel::geom::Bounds;
use crate::kernel::geom::curve::{Controls, Span, Spline, Turn};
use crate::kernel::geom::tolerance::{ACCURACY, NEGLIGIBLE, SPECK};

/// Past this parameter a hyperbola is farther out than any model reaches.
const HYPERBOLA_REACH: f64 = 40.0;

enum Form {
    /// A point, and the step for one unit of the parameter.
    Line(DVec3, DVec3),
    /// Or a circle. Its frame is scaled by its two half axes.
    Ellipse(Turn),
    /// By a frame, and its two half axes.
    Hyperbola(DAffine3, DVec2),
    /// By a frame, and its focal distance.
    Parabola(DAffine3, f64),
    Spline(Spline),
}

pub struct Curve {
    form: Form,
    /// Whether it runs the way of its form.
    is_forward: bool,
    /// Where it starts and ends, if it is trimmed.
    trims: Option<[DVec3; 2]>,
}

impl Curve {
    pub fn read(field: Field, space: &Space, chain: Chain) -> Result<Self> {
        let entity = field.entity()?;
        let (chain, fields) = (chain.enter(&entity)?, entity.fields());
        let frame = || space.placement(fields.at(0));
        let length = |position: usize| space.length(&entity, fields.at(position));
        let size = |position: usize| space.size(&entity, fields.at(position));
        let ellipse = |frame: DAffine3, a: f64, b: f64| {
            let (u, v) = (frame.x_axis * a, frame.y_axis * b);
            Form::Ellipse(Turn::flat(frame.translation, u, v, TAU))
        };
        let form = match entity.kind() {
            "LINE" => Form::Line(space.point(fields.at(0))?, space.vector(fields.at(1))?),
            // A circle of no size may stand for a pole.
            "CIRCLE" => ellipse(frame()?, length(1)?, length(1)?),
            "ELLIPSE" => ellipse(frame()?, size(1)?, size(2)?),
            "HYPERBOLA" => Form::Hyperbola(frame()?, DVec2::new(size(1)?, size(2)?)),
            "PARABOLA" if length(1)? != 0.0 => Form::Parabola(frame()?, length(1)?),
            "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                return Self::read(fields.at(0), space, chain);
            }
            "TRIMMED_CURVE" => return Self::trimmed(&entity, space, chain),
            "POLYLINE" | "COMPOSITE_CURVE" => Form::Spline(joined(&entity, space, chain)?),
            _ => match splines::curve(&entity, space)? {
                Some(spline) => Form::Spline(spline),
                None => return Err(entity.is_not("a curve")),
            },
        };
        Ok(Self {
            form,
            is_forward: true,
            trims: None,
        })
    }

    fn trimmed(entity: &Entity, space: &Space, chain: Chain) -> Result<Self> {
        let fields = entity.fields();
        let basis = Self::read(fields.at(0), space, chain)?;
        // An end is given as a point, a parameter or both.
        let end = |position: usize| {
            let given = fields.at(position).list()?;
            match given.iter().find(|it| it.id().is_ok()) {
                Some(point) => space.point(point),
                None => Ok(basis.point(given.at(0).number()?, space)),
            }
        };
        let trims = [end(1)?, end(2)?];
        Ok(Self {
            trims: Some(trims).filter(|trims| trims.iter().all(|trim| trim.is_finite())),
            is_forward: basis.is_forward == fields.at(3).boolean()?,
            form: basis.form,
        })
    }

    fn point(&self, t: f64, space: &Space) -> DVec3 {
        let placed = |frame: &DAffine3, at: DVec2| frame.transform_point3(at.extend(0.0));
        match &self.form {
            Form::Line(origin, step) => origin + step * t,
            Form::Ellipse(turn) => turn.derivatives(t * space.angle)[0],
            Form::Hyperbola(frame, axes) => placed(frame, DVec2::new(t.cosh(), t.sinh()) * axes),
            Form::Parabola(frame, focal) => placed(frame, DVec2::new(t * t, 2.0 * t) * focal),
            Form::Spline(spline) => spline.point(t),
        }
    }

    /// The stretch from one point to another, along the curve if it `is_forward` and else against
    /// it. A closed curve goes all the way round between points that are one.
    pub fn between(&self, [from, to]: [DVec3; 2], is_forward: bool, gap: f64) -> Vec<Span> {
        if is_forward != self.is_forward {
            let backward = self.between([to, from], !is_forward, gap);
            return (backward.iter().rev().map(|span| span.part(1.0, 0.0))).collect();
        }
        let across = |frame: &DAffine3| [from, to].map(|p| frame.inverse().transform_point3(p).y);
        match &self.form {
            Form::Line(..) => vec![Span::Line(from, to)],
            Form::Ellipse(turn) if turn.u == DVec3::ZERO => vec![Span::Line(from, to)],
            Form::Ellipse(turn) => vec![arc(turn, from, to).into()],
            Form::Hyperbola(frame, axes) => {
                let parameter = |y: f64| (y / axes.y).asinh();
                let [a, b] = across(frame).map(parameter);
                let [a, b] = [a, b].map(|t| t.clamp(-HYPERBOLA_REACH, HYPERBOLA_REACH));
                let point = |t: f64| DVec2::new(t.cosh(), t.sinh()) * axes;
                let weight = ((b - a) / 2.0).cosh();
                let corners = [point(a), point(a.midpoint(b)) / weight, point(b)];
                vec![conic(frame, corners, weight)]
            }
            Form::Parabola(frame, focal) => {
                let [a, b] = across(frame).map(|y| y / (2.0 * focal));
                let blossom = |s: f64, t: f64| DVec2::new(s * t, s + t) * focal;
                vec![conic(
                    frame,
                    [blossom(a, a), blossom(a, b), blossom(b, b)],
                    1.0,
                )]
            }
            Form::Spline(spline) => spline_between(spline.clone().into(), from, to, gap),
        }
    }

    /// All of it. One with no ends is followed until it is well past a `region`.
    pub fn whole(&self, region: &Bounds) -> Vec<Span> {
        let reach = |origin: DVec3| origin.distance(region.center()) + region.size().length();
        let ends = match (&self.form, self.trims) {
            (_, Some(trims)) => trims,
            (Form::Spline(spline), _) => return vec![spline.clone().into()],
            (Form::Ellipse(turn), _) => return vec![(*turn).into()],
            (Form::Line(origin, step), _) => {
                [-1.0, 1.0].map(|side| origin + step.normalize_or_zero() * side * reach(*origin))
            }
            (Form::Hyperbola(frame, _) | Form::Parabola(frame, _), _) => {
                let arm = frame.y_axis * reach(frame.translation);
                [frame.translation - arm, frame.translation + arm]
            }
        };
        self.between(ends, true, 0.0)
    }

    /// A point and a unit vector, if it is a line without ends.
    pub fn as_endless_line(&self) -> Option<(DVec3, DVec3)> {
        match (&self.form, self.trims) {
            (Form::Line(origin, step), None) => Some((*origin, step.try_normalize()?)),
            _ => None,
        }
    }
}

/// A polyline, or a curve of several segments.
fn joined(entity: &Entity, space: &Space, chain: Chain) -> Result<Spline> {
    let items = entity.fields().at(0).list()?;
    let mut spans = Vec::new();
    if entity.kind() == "POLYLINE" {
        let mut points: Vec<_> = (items.iter().map(|it| space.point(it))).collect::<Result<_>>()?;
        points.dedup();
        spans.extend(points.windows(2).map(|pair| Span::Line(pair[0], pair[1])));
    } else {
        for segment in items.iter() {
            let segment = segment.entity()?;
            let fields = segment.all_fields();
            let own = Curve::read(fields.at(2), space, chain)?.whole(&Bounds::of([DVec3::ZERO]));
            match fields.at(1).boolean()? {
                true => spans.extend(own),
                false => spans.extend(own.iter().rev().map(|span| span.part(1.0, 0.0))),
            }
        }
    }
    match spans.is_empty() {
        true => Err(entity.error("has no length")),
        false => Ok(Spline::of_spans(&spans)),
    }
}

fn arc(turn: &Turn, from: DVec3, to: DVec3) -> Turn {
    let share = |arm: DVec3, axis: DVec3| arm.dot(axis) / axis.length_squared();
    let angle = |p: DVec3| share(p - turn.center, turn.v).atan2(share(p - turn.center, turn.u));
    let sweep = (angle(to) - angle(from)).rem_euclid(TAU);
    Turn {
        start: angle(from),
        sweep: if sweep < NEGLIGIBLE { TAU } else { sweep },
        ..*turn
    }
}

/// A rational quadratic in the plane of a frame, with this weight at its middle corner.
fn conic(frame: &DAffine3, corners: [DVec2; 3], weight: f64) -> Span {
    let control = |(corner, weight): (DVec2, f64)| {
        frame.transform_point3(corner.extend(0.0)).extend(1.0) * weight
    };
    let weighted = corners.into_iter().zip([1.0, weight, 1.0]);
    Spline::uniform(vec![weighted.map(control).collect::<Controls>()]).into()
}

fn spline_between(whole: Span, from: DVec3, to: DVec3, gap: f64) -> Vec<Span> {
    let (start, end) = (whole.point(0.0), whole.point(1.0));
    let extent = [0.3, 0.5, 0.7].map(|t| whole.point(t).distance(start));
    let extent = extent.into_iter().fold(0.0, f64::max);
    let close = gap.max(ACCURACY * extent / 10.0).min(SPECK * extent);
    let is_closed = start.distance(end) <= close;
    let parameter = |p: DVec3, own_end: f64| {
        let is_at_seam = is_closed && p.distance(start).min(p.distance(end)) <= close;
        match is_at_seam || p.distance(whole.point(own_end)) <= NEGLIGIBLE * extent {
            true => own_end,
            false => whole.nearest(p),
        }
    };
    // An edge from a vertex to itself is closed, even if its curve does not quite say so.
    if from == to && !is_closed && start.distance(end) < extent / 10.0 {
        return vec![whole];
    }
    let (first, last) = (parameter(from, 0.0), parameter(to, 1.0));
    if is_closed && last <= first {
        return vec![whole.part(first, 1.0), whole.part(0.0, last)];
    }
    match first == last {
        true => vec![Span::Line(from, to)],
        false => vec![whole.part(first, last)],
    }
}
