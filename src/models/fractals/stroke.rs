//! What a round pen covers along flat curves. Lines and arcs give lines and arcs, and the curves may cross.
//!
//! The pen's edge goes out along one side and back along the other; that loop winds round just what is covered.

use std::f64::consts::PI;

use glam::{DAffine3, DVec2, DVec3};

use crate::kernel::geom::curve::{Curve, collinear, common_plane};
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
    let level = [2, 1, 0].into_iter().find(|&axis| {
        points
            .iter()
            .all(|p| (p[axis] - points[0][axis]).abs() < 1e-9)
    });
    let normal = level
        .map(|axis| DVec3::AXES[axis])
        .or_else(|| common_plane(&points).filter(|_| !collinear(&points)));
    normal
        .map(|normal| plane_frame(points[0], normal))
        .ok_or_else(|| {
            let fault = if collinear(&points) {
                "is straight and slanted, so it fixes no"
            } else {
                "does not lie in one"
            };
            Error::new(format!(
                "what starts at {} {fault} plane",
                show_point(points[0])
            ))
            .at(points[0])
            .hint("a curve in space becomes a solid with `pipe`")
        })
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
        let sweep = if turn.abs() > PI - 1e-6 { PI } else { turn };
        if sweep > 1e-6 {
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
        } else if sweep < -1e-6 {
            edge.extend([Segment::line(from, corner), Segment::line(corner, to)]);
        }
    }
    Ok(edge)
}
