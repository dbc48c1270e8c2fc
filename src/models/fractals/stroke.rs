//! What a round pen covers along flat curves. Lines and arcs give lines and arcs, and the curves
//! may cross.
//!
//! The pen's edge goes out along one side and back along the other; that loop winds round just what
//! is covered.

use std::f64::consts::PI;

use glam::{DAffine3, DVec2, DVec3};

use crate::kernel::geom::curve::{Curve, collinear, common_plane};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE};
use crate::kernel::geom::{Error, Result, show_point};
use crate::kernel::sketch::{
    CircularArc, FillRule, Segment, Shape, Sketch, onto_plane, plane_frame,
};

/// The curves must lie in one plane, which becomes the sketch's.
pub fn stroke(curves: &[Curve], width: f64) -> Result<Sketch> {
    let frame = shared_frame(curves)?;
    let flatten = onto_plane(&frame);
    let outline = |curve: &Curve| {
        let curve = curve.transformed(&flatten);
        let out: Vec<Segment> = curve
            .spans()
            .iter()
            .cloned()
            .map(Segment::from_span)
            .collect();
        let back = out.iter().rev().map(Segment::reversed);
        pen_loop(
            &out.iter().cloned().chain(back).collect::<Vec<_>>(),
            width / 2.0,
        )
    };
    let loops = curves.iter().map(outline).collect::<Result<Vec<_>>>()?;
    let mut sketch = Sketch::from_loops(&loops, FillRule::NonZero)?.placed(frame);
    sketch.color = curves.first().and_then(|curve| curve.color);
    Ok(sketch)
}

fn shared_frame(curves: &[Curve]) -> Result<DAffine3> {
    if curves.iter().all(|curve| curve.is_2d()) {
        return Ok(DAffine3::IDENTITY);
    }
    let points: Vec<DVec3> = curves.iter().flat_map(Curve::samples).collect();
    let is_constant = |axis: usize| {
        let is_level = |point: &DVec3| (point[axis] - points[0][axis]).abs() < NEGLIGIBLE;
        points.iter().all(is_level)
    };
    if let Some(axis) = [2, 1, 0].into_iter().find(|&axis| is_constant(axis)) {
        return Ok(plane_frame(points[0], DVec3::AXES[axis]));
    }
    let fault = match common_plane(&points) {
        _ if collinear(&points) => "is straight and slanted, so it fixes no plane",
        Some(normal) => return Ok(plane_frame(points[0], normal)),
        None => "does not lie in one plane",
    };
    let cause = format!("what starts at {} {fault}", show_point(points[0]));
    let hint = "a curve in space becomes a solid with `pipe`";
    Err(Error::new(cause).at(points[0]).hint(hint))
}

/// The right-hand edge of a pen of `radius` that goes round a closed path.
fn pen_loop(path: &[Segment], radius: f64) -> Result<Vec<Segment>> {
    let mut edge = Vec::with_capacity(2 * path.len());
    for (segment, next) in path.iter().zip(path.iter().cycle().skip(1)) {
        edge.push(segment.offset(radius)?);
        let (corner, from, to) = (
            segment.to,
            segment.beside(1.0, radius),
            next.beside(0.0, radius),
        );
        let turn = segment.turn_to(next);
        let sweep = if turn.abs() > PI - NUDGE { PI } else { turn };
        if sweep > NUDGE {
            let arc = CircularArc {
                center: corner,
                radius,
                start: DVec2::to_angle(from - corner),
                sweep,
            };
            edge.push(Segment {
                from,
                to,
                shape: Shape::Arc(arc),
            });
        } else if sweep < -NUDGE {
            edge.extend([Segment::line(from, corner), Segment::line(corner, to)]);
        }
    }
    Ok(edge)
}
