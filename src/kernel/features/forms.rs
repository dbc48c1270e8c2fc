//! Form features: pockets, bosses, ribs, keyways and grooves. Each gives the tool to cut from a
//! solid or add to it.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use crate::kernel::boolean::{SetOp, combine};
use crate::kernel::brep::{Brep, FaceId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::{Curve, common_plane};
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::{Bounds, Error, Fingerprint, Form, Result, show_number, show_point};
use crate::kernel::sketch::{Sketch, upright_frame};
use crate::kernel::solid::Solid;
use crate::kernel::sweep::{Change, extrude, extrude_drafted, revolve};

/// How far a pocket or a boss goes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Depth {
    Fixed(f64),
    /// Past all of the solid.
    Through,
    /// To the next face of the solid.
    Next,
}

/// The frame in the middle of a flat face, looking outward.
pub fn face_frame(brep: &Brep, face: FaceId) -> Result<DAffine3> {
    let (surface, center) = (brep.surface(face), brep.measure_face(face).1);
    let normal = surface.flat_normal().ok_or_else(|| {
        Error::new(format!(
            "a sketch needs a flat face, and the one at {} is a {}",
            show_point(center),
            surface.kind().name()
        ))
        .at(center)
        .hint("pick a flat one, such as `top` or `faces(normal: X)`")
    })?;
    Ok(upright_frame(center, normal))
}

/// The prism that is cut (`op` a difference) behind a sketch, or added (a union) before it. `brep`
/// is that of `solid`.
pub fn prism(
    solid: &Solid,
    brep: &Brep,
    sketch: &Sketch,
    op: SetOp,
    depth: Depth,
    draft: f64,
    context: &BuildContext,
) -> Result<Solid> {
    let way = if op == SetOp::Union { 1.0 } else { -1.0 };
    let (origin, ahead) = (sketch.frame().translation, sketch.normal() * way);
    let height = move |point: DVec3| (point - origin).dot(ahead);
    let tool = |depth: f64| match draft {
        0.0 => extrude(sketch, [0.0, way * depth], Change::NONE),
        _ => extrude_drafted(sketch, [0.0, way * depth], draft),
    };
    // Heights are read off facets, so a tool must pass them by more than their error.
    let margin = 4.0 * brep.tolerance();
    let corner_heights = brep.bounds().corners().map(height);
    let beyond = corner_heights.into_iter().fold(0.0, f64::max) + margin;
    match depth {
        Depth::Fixed(depth) => return tool(depth),
        Depth::Through => return tool(beyond),
        Depth::Next => {}
    }
    // What the prism passes through falls into pieces, and the feature is those that it meets
    // first.
    let passage = if op == SetOp::Union {
        SetOp::Difference
    } else {
        SetOp::Intersection
    };
    let passed = Solid::combined(passage, vec![tool(beyond)?, solid.clone()]);
    let ranges = shell_ranges(&*passed.evaluate(context)?, height);
    let starts = ranges.iter().map(|range| range[0]);
    let start = starts.fold(f64::INFINITY, f64::min) + margin;
    let (first, later): (Vec<[f64; 2]>, Vec<[f64; 2]>) =
        ranges.iter().partition(|range| range[0] <= start);
    let reach = first.iter().map(|range| range[1]).fold(0.0, f64::max);
    if first.is_empty() || (op == SetOp::Union && reach > beyond - margin / 2.0) {
        let place = sketch.in_space(sketch.centroid());
        return Err(Error::impossible(format!(
            "there is no next face for all of the sketch at {}",
            show_point(place)
        ))
        .at(place)
        .hint("move the sketch so that all of it faces the solid, or give the depth as a number"));
    }
    // A plain prism that stops in between has fewer faces in common with the solid, so it is the
    // safer tool.
    if later.iter().all(|range| range[0] > reach + margin) {
        return tool(reach + margin / 2.0);
    }
    Ok(starting_pieces(
        passed,
        Fingerprint::new("next")
            .points([origin, ahead])
            .numbers([start]),
        move |point| height(point) <= start,
    ))
}

/// The solid with the tool of the feature `name` cut from it or added to it. It warns, with `hint`,
/// of one that changes nothing or floats beside the solid.
pub fn apply(name: &'static str, solid: &Solid, op: SetOp, tool: Solid, hint: String) -> Solid {
    let build = move |inputs: &[Arc<Brep>], context: &BuildContext| {
        let (before, after) = (&inputs[0], combine(op, inputs.to_vec(), context)?);
        let volume = before.mesh().signed_volume();
        let is_unchanged = after.faces().len() == before.faces().len()
            && (after.mesh().signed_volume() - volume).abs() <= NEGLIGIBLE * volume;
        let fault = match op {
            SetOp::Union if is_unchanged => Some("lies inside the solid, and adds nothing"),
            SetOp::Union if after.bodies() > before.bodies() => Some("floats free of the solid"),
            _ if is_unchanged => Some("misses the solid, and cuts nothing"),
            _ => None,
        };
        if let Some(fault) = fault {
            let warning = Error::impossible(format!("this {name} {fault}"));
            context.warn(warning.at(inputs[1].bounds().center()).hint(&hint));
        }
        Ok(after)
    };
    Solid::derived(
        name,
        Fingerprint::new(name),
        vec![solid.clone(), tool],
        build,
    )
}

/// The least and greatest `height` in each shell.
fn shell_ranges(brep: &Brep, height: impl Fn(DVec3) -> f64) -> Vec<[f64; 2]> {
    let (shell_of, count) = brep.shells();
    let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; count];
    for (triangle, &shell) in shell_of.iter().enumerate() {
        let range = &mut ranges[shell as usize];
        *range = brep
            .mesh()
            .corners(triangle)
            .map(&height)
            .iter()
            .fold(*range, |[low, high], &h| [low.min(h), high.max(h)]);
    }
    ranges
}

/// The shells of a solid that have a point which `starts`.
fn starting_pieces(
    solid: Solid,
    fingerprint: Fingerprint,
    starts: impl Fn(DVec3) -> bool + Send + Sync + 'static,
) -> Solid {
    Solid::derived(
        "up to next",
        fingerprint,
        vec![solid],
        move |inputs, context| {
            let (shell_of, mut mesh) = (inputs[0].shells().0, inputs[0].mesh().clone());
            let ranges = shell_ranges(&inputs[0], |point| f64::from(starts(point)));
            mesh.retain_triangles(|triangle| ranges[shell_of[triangle] as usize][1] > 0.0);
            Brep::new(mesh, context.tolerance())
        },
    )
}

/// The plate that reaches from a curve along the unit vector `toward` until it meets the solid. On
/// the way its sides lean out by `draft` degrees.
pub fn rib(
    solid: &Solid,
    brep: &Brep,
    curve: &Curve,
    thickness: f64,
    toward: DVec3,
    draft: f64,
    context: &BuildContext,
) -> Result<Solid> {
    let all = brep.bounds().union(curve.bounds());
    let far = [curve.end(), curve.start()].map(|end| end + toward * 2.0 * all.size().length());
    let hint = "draw the rib's free edge from one wall to another, and point `toward` at the \
                corner between them";
    if common_plane(&[curve.samples(), far.into()].concat()).is_none() {
        let message = format!(
            "the curve at {} and `toward` do not lie in one plane, or run the same way",
            show_point(curve.start())
        );
        return Err(Error::new(message).at(curve.start()).hint(hint));
    }
    let outline = Sketch::from_curve(&curve.then(&Curve::polyline(&[
        curve.end(),
        far[0],
        far[1],
        curve.start(),
    ])?))?;
    let plate = drafted_plate(&outline, thickness, toward, draft)?;
    let (edge, reach) = (curve.clone(), 4.0 * brep.tolerance());
    let (origin, across) = (curve.start(), outline.normal());
    let fingerprint = Fingerprint::new("rib").value(curve.spans());
    let free = Solid::combined(SetOp::Difference, vec![plate, solid.clone()]);
    let rib = starting_pieces(free, fingerprint, move |point| {
        let in_plane = point - (point - origin).project_onto_normalized(across);
        edge.distance(in_plane) <= reach
    });
    let made = rib.evaluate(context)?;
    if made.is_empty() || !all.grown(thickness).holds(&made.bounds()) {
        let fault = if made.is_empty() {
            "lies inside the solid"
        } else if draft > 0.0 {
            "runs past the solid, or its draft makes it wider than the solid"
        } else {
            "runs past the solid"
        };
        return Err(Error::impossible(format!(
            "the rib from {} {fault}",
            show_point(curve.start())
        ))
        .at(curve.start())
        .hint(hint));
    }
    Ok(rib)
}

/// A plate on both sides of an outline. It has the thickness where the outline lies farthest
/// against `toward`, and its sides lean out from there.
fn drafted_plate(outline: &Sketch, thickness: f64, toward: DVec3, draft: f64) -> Result<Solid> {
    let half = thickness / 2.0;
    if draft == 0.0 {
        return extrude(outline, [-half, half], Change::NONE);
    }
    let (origin, across) = (outline.frame().translation, outline.normal());
    let along = DAffine3::from_cols(toward, across.cross(toward), across, origin);
    let [crest, foot] = outline.in_frame(along).extent().map(|corner| corner.x);
    let slope = draft.to_radians().tan();
    let widest = thickness + (foot - crest) * slope.max(0.0);
    let mut operands = vec![extrude(outline, [-widest, widest], Change::NONE)?];
    for side in [across, -across] {
        let normal = (side - toward * slope).normalize();
        let on_side = origin + toward * crest + side * half;
        operands.push(Solid::halfspace(normal, normal.dot(on_side)));
    }
    Ok(Solid::combined(SetOp::Intersection, operands))
}

/// A cylindrical face, in a frame whose Z runs up its axis from its lower end.
pub struct Barrel {
    frame: DAffine3,
    radius: f64,
    length: f64,
    /// 1 on a shaft and -1 in a bore.
    side: f64,
}

impl Barrel {
    pub fn new(brep: &Brep, face: FaceId) -> Result<Self> {
        let surface = brep.surface(face);
        let Form::Cylinder {
            origin,
            axis,
            radius,
        } = surface.form
        else {
            let message = format!(
                "the face at {} is a {}, not a cylinder",
                show_point(brep.measure_face(face).1),
                surface.kind().name()
            );
            return Err(Error::new(message)
                .at(brep.measure_face(face).1)
                .hint("pick one with `on: faces(kind: \"cylinder\", radius: ...)`"));
        };
        let axis = axis * axis[axis.abs().max_position()].signum();
        let Bounds { lo, hi } = Bounds::of(
            brep.points_of(face)
                .map(|point| DVec3::splat((point - origin).dot(axis))),
        );
        Ok(Self {
            frame: upright_frame(origin + axis * lo.x, axis),
            radius,
            length: hi.x - lo.x,
            side: surface.sign(),
        })
    }

    /// The middle of a feature along the axis, which must lie on the face.
    fn station(&self, at: Option<f64>) -> Result<f64> {
        let at = at.unwrap_or(self.length / 2.0);
        if (0.0..=self.length * (1.0 + NEGLIGIBLE)).contains(&at) {
            return Ok(at);
        }
        Err(Error::impossible(format!(
            "`at` is {}, which is off the face",
            show_number(at)
        ))
        .hint(format!(
            "it is measured from the face's lower end, from 0 to {}",
            show_number(self.length)
        )))
    }

    /// The radius at a depth under the face.
    fn floor(&self, depth: f64) -> Result<f64> {
        Some(self.radius - self.side * depth)
            .filter(|&floor| floor > 0.0)
            .ok_or_else(|| {
                Error::impossible(format!(
                    "a depth of {} reaches the axis",
                    show_number(depth)
                ))
                .hint(format!(
                    "it must be less than the radius, {}",
                    show_number(self.radius)
                ))
            })
    }

    /// A slot along the axis: with round ends if it has a length on a shaft, else square.
    pub fn keyway(
        &self,
        [width, depth]: [f64; 2],
        length: Option<f64>,
        at: Option<f64>,
        toward: Option<DVec3>,
    ) -> Result<Solid> {
        if width >= 2.0 * self.radius || length.is_some_and(|length| length < width) {
            return Err(Error::impossible(format!(
                "a keyway {} wide does not fit",
                show_number(width)
            ))
            .hint(format!(
                "it must be narrower than the diameter, {}, and no wider than it is long",
                show_number(2.0 * self.radius)
            )));
        }
        let axis = self.frame.z_axis;
        let toward = toward.unwrap_or(if axis.z > 0.999 { DVec3::X } else { DVec3::Z });
        let outward = toward
            .reject_from_normalized(axis)
            .try_normalize()
            .ok_or_else(|| {
                Error::new("`toward` runs along the axis")
                    .hint("it says on which side of the axis the keyway lies")
            })?;
        let frame = DAffine3::from_cols(
            axis,
            outward.cross(axis),
            outward,
            self.frame.translation + axis * self.station(at)?,
        );
        let half = DVec2::new(length.unwrap_or(self.length), width) / 2.0;
        let radius = if self.side > 0.0 && length.is_some() {
            half.y
        } else {
            0.0
        };
        let open = if self.side > 0.0 {
            self.radius * 1.001
        } else {
            0.999 * (self.radius.powi(2) - half.y.powi(2)).sqrt()
        };
        extrude(
            &Sketch::rectangle(-half, half, radius)?.placed(frame),
            [self.floor(depth)?, open],
            Change::NONE,
        )
    }

    /// A ring round the axis, whose floor has its corners rounded by `radius`.
    pub fn groove(&self, [width, depth]: [f64; 2], at: Option<f64>, radius: f64) -> Result<Solid> {
        let (floor, middle) = (self.floor(depth)?, self.station(at)?);
        // The tool reaches out of the face, and far enough to hold the rounds.
        let open = floor
            + self.side
                * (depth.max(radius) + 0.01 * depth).min(if self.side > 0.0 {
                    f64::INFINITY
                } else {
                    floor
                });
        let (low, high) = (middle - width / 2.0, middle + width / 2.0);
        let corners = [
            (open, low),
            (floor, low),
            (floor, high),
            (open, high),
            (open, low),
        ]
        .map(|(x, y)| DVec3::new(x, y, 0.0));
        let profile = Sketch::from_curve(&Curve::rounded_polyline(
            &corners,
            &[0.0, radius, radius, 0.0, 0.0],
        )?)?;
        Ok(revolve(&profile, 360.0, 0.0)?.moved(&self.frame))
    }
}
