//! The entities for curves and surfaces.

use glam::{DAffine3, DMat2, DVec2, DVec3};

use super::entities::{Entities, Id, Real, boolean, list};
use super::faces::Geometry;
use crate::kernel::geom::curve::numeric::steps;
use crate::kernel::geom::curve::{Turn, conic_through};
use crate::kernel::geom::tolerance::ACCURACY;
use crate::kernel::geom::{ControlNet, CubicControls, EdgeCurve, Form, Shape};

/// How many steps along an edge must all lie on an ellipse for it to be one.
const ELLIPSE_CHECKS: usize = 24;

/// A curve that runs the same way as the edge.
pub fn curve(out: &mut Entities, curve: &EdgeCurve, accuracy: f64) -> Id {
    let start = curve.sample(0.0);
    match curve.shape {
        Shape::Line { .. } => {
            let (origin, way) = (out.point(start.point), out.direction(start.tangent));
            let vector = out.add(format_args!("VECTOR('',{way},1.)"));
            out.add(format_args!("LINE('',{origin},{vector})"))
        }
        Shape::Circle { center, radius, .. } => {
            let x = (start.point - center).normalize();
            let place = out.placement(center, x.cross(start.tangent).normalize(), x);
            out.add(format_args!("CIRCLE('',{place},{})", Real(radius)))
        }
        Shape::Spline { .. } => match ellipse(curve, accuracy / 4.0) {
            Some(Turn { center, u, v, .. }) => {
                let place = out.placement(center, u.cross(v).normalize(), u.normalize());
                let [major, minor] = [u, v].map(|arm| Real(arm.length()));
                out.add(format_args!("ELLIPSE('',{place},{major},{minor})"))
            }
            None => spline_curve(out, curve, accuracy),
        },
    }
}

/// The ellipse that a curve follows, with its major axis first.
fn ellipse(curve: &EdgeCurve, within: f64) -> Option<Turn> {
    let at = |share: f64| curve.point(share * curve.span());
    let (origin, unit) = (at(0.0), at(0.0).distance(at(0.4)));
    let x = (at(0.4) - origin) / unit;
    let y = x.cross(at(0.8) - origin).try_normalize()?.cross(x);
    let flat = |p: DVec3| DVec2::new((p - origin).dot(x), (p - origin).dot(y)) / unit;
    let conic = conic_through([0.0, 0.2, 0.6, 0.8, 0.4].map(|share| flat(at(share)).extend(1.0)));
    let quadratic = DMat2::from_cols(conic.x_axis.truncate(), conic.y_axis.truncate());
    let trace = quadratic.x_axis.x + quadratic.y_axis.y;
    if quadratic.determinant() <= ACCURACY * trace * trace {
        return None;
    }
    let center = -(quadratic.inverse() * conic.z_axis.truncate());
    // Scaled so that the ellipse is where the form is 1. Its principal axes are the ellipse's.
    let form = quadratic * -(center.extend(1.0).dot(conic * center.extend(1.0))).recip();
    let lean = (-2.0 * form.x_axis.y).atan2(form.y_axis.y - form.x_axis.x) / 2.0;
    let major = DVec2::from_angle(lean);
    let in_space = |way: DVec2| (x * way.x + y * way.y) * unit;
    let [u, v] = [major, major.perp()].map(|way| in_space(way / way.dot(form * way).sqrt()));
    let center = origin + in_space(center);
    let is_on_it = |share: f64| {
        let arm = at(share) - center;
        let way = DVec2::new(arm.dot(u) / u.dot(u), arm.dot(v) / v.dot(v)).normalize();
        let outward = (u * way.x / u.dot(u) + v * way.y / v.dot(v)).normalize();
        let miss = arm - u * way.x - v * way.y;
        miss.dot(outward).hypot(miss.dot(x.cross(y))) <= within
    };
    let is_ellipse = steps(ELLIPSE_CHECKS).into_iter().all(is_on_it);
    is_ellipse.then(|| Turn::flat(center, u, v, 0.0))
}

fn spline_curve(out: &mut Entities, curve: &EdgeCurve, accuracy: f64) -> Id {
    let pieces = curve.cuts(100.0 * accuracy).len();
    let fitted = CubicControls::fit(|share| curve.point(share * curve.span()), pieces, accuracy);
    let points = list(fitted.points.iter().map(|&p| out.point(p)));
    let [repeats, knots] = knot_lists(&fitted.breaks);
    let is_closed = boolean(curve.is_closed());
    out.add(format_args!(
        "B_SPLINE_CURVE_WITH_KNOTS('',3,{points},.UNSPECIFIED.,{is_closed},.F.,{repeats},{knots},\
         .UNSPECIFIED.)"
    ))
}

/// How often each knot of a smooth cubic is repeated, and the knots.
fn knot_lists(breaks: &[f64]) -> [String; 2] {
    let is_end = |i: usize| i == 0 || i + 1 == breaks.len();
    let repeats = (0..breaks.len()).map(|i| if is_end(i) { 4 } else { 1 });
    [list(repeats), list(breaks.iter().copied().map(Real))]
}

/// The surface, and whether it looks the same way as its face. `near` is a point of the face.
pub fn surface(out: &mut Entities, geometry: &Geometry, near: DVec3) -> (Id, bool) {
    match geometry {
        Geometry::Spline(net, _) => (spline_surface(out, net), true),
        Geometry::Elementary(surface, frame) => (
            elementary(out, &surface.form, frame, near),
            !surface.flipped,
        ),
    }
}

fn elementary(out: &mut Entities, form: &Form, frame: &DAffine3, near: DVec3) -> Id {
    let (axis, mut origin) = (frame.z_axis, frame.translation);
    let height = (near - origin).dot(axis);
    let (kind, sizes) = match *form {
        Form::Cylinder { radius, .. } => ("CYLINDRICAL_SURFACE", format!(",{}", Real(radius))),
        Form::Cone { angle, .. } => {
            // The apex of a slender cone is far away, where its digits would be wasted.
            origin += axis * height.max(0.0);
            let radius = height.max(0.0) * angle.tan();
            let sizes = format!(",{},{}", Real(radius), Real(angle));
            ("CONICAL_SURFACE", sizes)
        }
        Form::Sphere { radius, .. } => ("SPHERICAL_SURFACE", format!(",{}", Real(radius))),
        Form::Torus { major, minor, .. } => {
            let sizes = format!(",{},{}", Real(major.abs()), Real(minor));
            if major.abs() >= minor {
                ("TOROIDAL_SURFACE", sizes)
            } else {
                let is_outer = boolean(major > 0.0);
                ("DEGENERATE_TOROIDAL_SURFACE", format!("{sizes},{is_outer}"))
            }
        }
        _ => ("PLANE", String::new()),
    };
    let place = out.placement(origin, axis, frame.x_axis);
    out.add(format_args!("{kind}('',{place}{sizes})"))
}

fn spline_surface(out: &mut Entities, net: &ControlNet) -> Id {
    let row = |row: &Vec<DVec3>| list(row.iter().map(|&p| out.point(p)));
    let rows = list(net.points.iter().map(row));
    let [[u_repeats, u_knots], [v_repeats, v_knots]] =
        net.breaks.each_ref().map(|breaks| knot_lists(breaks));
    out.add(format_args!(
        "B_SPLINE_SURFACE_WITH_KNOTS('',3,3,{rows},.UNSPECIFIED.,.F.,.F.,.F.,{u_repeats},\
         {v_repeats},{u_knots},{v_knots},.UNSPECIFIED.)"
    ))
}
