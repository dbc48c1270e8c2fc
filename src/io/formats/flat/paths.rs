//! Turns the paths of SVG and of fonts into exact segments.
//!
//! Such paths hold only lines and Beziers, in f32. Round numbers are made round again, and Beziers
//! that stand for arcs become arcs, so that a circle is extruded into a cylinder.
//!
//! The usual stand-in for an arc of sweep `a` is the cubic whose handles are `4/3 tan(a/4)` of the
//! radius long (Goldapp, "Approximation of circular arcs by cubic polynomials", 1991).

use std::f64::consts::TAU;

use glam::{DAffine2, DVec2};
use tiny_skia::{Path, PathSegment, Point};

use crate::kernel::geom::curve::{Span, Spline};
use crate::kernel::geom::tolerance::{SPECK, TANGENT, WELD};
use crate::kernel::sketch::{CircularArc, Segment, Shape};

/// How far a Bezier's handles may be from those of a true arc, as a share of its chord. Drawing
/// programs round the handle of a quarter circle to as little as 0.552 of the radius.
const ARC_MISFIT: f64 = 3e-4;

/// Longer runs of Beziers are left as several segments, which keeps set operations on them quick.
const MAX_PIECES: usize = 16;

/// Gives the subpaths. `noise` is how far the f32 numbers may have moved a point, once it is
/// placed.
pub fn strokes(path: &Path, place: DAffine2, noise: f64) -> Vec<Vec<Segment>> {
    let placed = |point: Point| {
        tidy(
            place.transform_point2(DVec2::new(point.x.into(), point.y.into())),
            noise,
        )
    };
    let (mut strokes, mut stroke) = (Vec::new(), Vec::new());
    let (mut start, mut pen) = (DVec2::ZERO, DVec2::ZERO);
    for step in path.segments() {
        let mut controls = vec![pen];
        match step {
            PathSegment::MoveTo(point) => {
                strokes.push(std::mem::take(&mut stroke));
                (start, pen) = (placed(point), placed(point));
                continue;
            }
            PathSegment::LineTo(end) => controls.push(placed(end)),
            PathSegment::QuadTo(handle, end) => controls.extend([handle, end].map(placed)),
            PathSegment::CubicTo(leaving, arriving, end) => {
                controls.extend([leaving, arriving, end].map(placed))
            }
            PathSegment::Close => controls.push(start),
        }
        if controls
            .iter()
            .all(|control| control.distance(pen) <= noise)
        {
            continue;
        }
        let last = controls.len() - 1;
        if controls[last].distance(start) <= WELD * noise {
            controls[last] = start;
        }
        pen = controls[last];
        match controls[..] {
            [from, to] => stroke.push(Segment::line(from, to)),
            _ => push_curve(&mut stroke, &controls, noise),
        }
    }
    strokes.push(stroke);
    strokes.retain(|stroke| !stroke.is_empty());
    strokes
}

/// Moves each coordinate to a number of few digits, if there is one within the noise.
fn tidy(point: DVec2, noise: f64) -> DVec2 {
    let per_step = 10f64.powf(-(20.0 * noise).log10().ceil());
    let round = (point * per_step).round() / per_step;
    DVec2::select(
        (round - point).abs().cmple(DVec2::splat(noise)),
        round,
        point,
    )
}

fn push_curve(stroke: &mut Vec<Segment>, controls: &[DVec2], noise: f64) {
    let Some((mut center, mut sweep)) = as_arc(controls, noise) else {
        return push_bezier(stroke, controls);
    };
    let (mut from, to) = (controls[0], controls[controls.len() - 1]);
    if let Some(&Segment {
        from: earlier,
        shape: Shape::Arc(arc),
        ..
    }) = stroke.last()
        && arc.center.distance(center) <= ARC_MISFIT * arc.radius + 2.0 * WELD * noise
        && arc.sweep * sweep > 0.0
        && (arc.sweep + sweep).abs() < TAU + SPECK
    {
        stroke.pop();
        (from, center, sweep) = (earlier, arc.center, arc.sweep + sweep);
    }
    center = tidy(center, WELD * noise);
    if let Some(chord) = (to - from).try_normalize() {
        center += chord * (from.midpoint(to) - center).dot(chord);
    }
    sweep += DVec2::from_angle(sweep)
        .rotate(from - center)
        .angle_to(to - center);
    let arc = CircularArc {
        center,
        radius: from.distance(center),
        start: (from - center).to_angle(),
        sweep,
    };
    stroke.push(Segment {
        from,
        to,
        shape: Shape::Arc(arc),
    });
}

/// A Bezier that goes on smoothly from the one before joins it, so that the round side of a letter
/// is one face.
fn push_bezier(stroke: &mut Vec<Segment>, controls: &[DVec2]) {
    let mut segment = Segment::bezier(controls);
    if let Some(
        last @ Segment {
            shape: Shape::Free(Span::Spline(earlier, _)),
            ..
        },
    ) = stroke.last()
        && let Shape::Free(Span::Spline(own, _)) = &segment.shape
        && earlier.pieces.len() < MAX_PIECES
        && earlier.pieces[0].len() == controls.len()
        && last.tangent(1.0).distance(segment.tangent(0.0)) < TANGENT
    {
        let joined = Spline::uniform([&earlier.pieces[..], &own.pieces[..]].concat());
        segment = Segment {
            from: last.from,
            to: segment.to,
            shape: Shape::Free(joined.into()),
        };
        stroke.pop();
    }
    stroke.push(segment);
}

/// The centre and the sweep of the arc that a cubic stands for, if it is the usual stand-in for
/// one.
fn as_arc(controls: &[DVec2], noise: f64) -> Option<(DVec2, f64)> {
    let &[from, leaving, arriving, to] = controls else {
        return None;
    };
    let chord = to - from;
    let sweep = (leaving - from)
        .try_normalize()?
        .angle_to((to - arriving).try_normalize()?);
    let center = from.midpoint(to) + chord.perp() / (2.0 * (sweep / 2.0).tan());
    let reach = 4.0 / 3.0 * (sweep / 4.0).tan();
    let misses = [
        leaving - from - (from - center).perp() * reach,
        to - arriving - (to - center).perp() * reach,
    ];
    let fits = misses
        .iter()
        .all(|miss| miss.length() <= ARC_MISFIT * chord.length() + noise);
    (fits && (0.05..2.2).contains(&sweep.abs())).then_some((center, sweep))
}
