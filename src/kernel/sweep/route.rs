//! Lays the legs of a sweep along a curve: frames that do not roll, mitred corners, and a closed
//! route's seam.

use glam::{DMat3, DVec2, DVec3};

use super::swept::{Joint, Leg, Scale, Swept};
use super::travel::{Travel, turned_to};
use crate::kernel::geom::curve::{Curve, Span};
use crate::kernel::geom::tolerance::{GRAZING, NEGLIGIBLE, PARALLEL};
use crate::kernel::geom::{Error, Result, coincidence, show_point};
use crate::kernel::sketch::{Sketch, upright_frame};

/// The skin of a profile whose origin rides on a curve of at least one span.
pub fn along(profile: &Sketch, curve: &Curve, twist: f64, scale: Scale) -> Result<Swept> {
    let (spans, closed) = (curve.spans(), curve.is_closed());
    let lengths: Vec<f64> = spans.iter().map(Span::length).collect();
    let total: f64 = lengths.iter().sum();
    let first = upright_frame(curve.start(), spans[0].tangent(0.0)).matrix3;
    let (mut axes, mut travelled, mut legs) = (first, 0.0, Vec::new());
    for (i, span) in spans.iter().enumerate() {
        let travel = Travel::along(span, axes);
        let mut joint = Joint::Square;
        if let Some(next) = spans.get(i + 1).or(closed.then_some(&spans[0])) {
            (joint, axes) = round_corner(travel.frame(1.0).matrix3, next)?;
        }
        let end = if i + 1 == spans.len() {
            total
        } else {
            travelled + lengths[i]
        };
        legs.push(Leg {
            travel,
            shares: [travelled / total, end / total],
            joint,
            passages: Vec::new(),
        });
        travelled = end;
    }
    // A frame that never rolls comes back turned from a loop in space; an even twist takes that up.
    let roll = if closed {
        first
            .x_axis
            .dot(axes.y_axis)
            .atan2(first.x_axis.dot(axes.x_axis))
    } else {
        0.0
    };
    let twist = twist + if roll.abs() > NEGLIGIBLE { roll } else { 0.0 };
    let mut swept = Swept {
        profile: profile.clone(),
        legs,
        twist,
        scale,
        drift: DVec2::ZERO,
    };
    let slack = coincidence(&curve.bounds());
    for leg in 0..spans.len() {
        // Curved legs cut a plane in different outlines. In a flat route their tracks still cross,
        // point for point.
        if let mitre @ Joint::Mitre(_) = swept.legs[leg].joint
            && swept.gap_after(leg) > slack
        {
            swept.legs[leg].joint = Joint::Crossing;
            if swept.gap_after(leg) > slack {
                swept.legs[leg].joint = mitre;
            }
        }
    }
    Ok(swept.with_passages())
}

/// The joint between a leg that ends with `axes` and the next span, and the axes with which that
/// starts.
fn round_corner(axes: DMat3, next: &Span) -> Result<(Joint, DMat3)> {
    let leaving = next.tangent(0.0);
    let bisector: DVec3 = axes.z_axis + leaving;
    if bisector.length() < GRAZING {
        return Err(Error::new(format!(
            "the curve turns straight back at {}",
            show_point(next.point(0.0))
        ))
        .at(next.point(0.0))
        .hint("a mitre cannot make that turn; put an arc there"));
    }
    let joint = if axes.z_axis.distance(leaving) < 0.1 * PARALLEL {
        Joint::Square
    } else {
        Joint::Mitre(bisector.normalize())
    };
    Ok((joint, turned_to(axes, leaving)))
}
