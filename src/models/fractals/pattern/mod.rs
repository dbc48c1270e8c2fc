//! Patterns laid on planes, cylinders, cones and spheres, as relief or as colour.
//!
//! Each picked face gets its own copy, cut off at the face's edges. A relief is a set operation with a [slab](slab), so
//! its faces have exact surfaces like any others.

mod region;
mod slab;
mod wrap;

use std::sync::Arc;

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use slab::{Bumps, Slab};
use wrap::Wrap;

use super::Ink;
use crate::kernel::boolean::{SetOp, combine};
use crate::kernel::brep::{Brep, Color, FaceId, IdVec, Paint};
use crate::kernel::geom::{Error, Fingerprint, Result, show_point};
use crate::kernel::select::Selector;
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::Solid;

/// The most samples of an image along its longer side.
const IMAGE_CELLS: f64 = 300.0;

#[derive(Clone)]
pub struct Pattern {
    /// In XY; for an image, the rectangle that it fills.
    pub region: Sketch,
    pub image: Option<Ink>,
}

#[derive(Clone)]
pub struct Placement {
    pub faces: Selector,
    /// Where the pattern's origin goes; by default to the middle of each face.
    pub at: Option<DVec3>,
    /// Whether x goes round the axis of a cone or a sphere, as it always does on a cylinder.
    pub as_band: bool,
}

impl Pattern {
    fn mark(&self, name: &str, placement: &Placement) -> Fingerprint {
        let own = Fingerprint::new(name).value((
            &self.region,
            self.region.color,
            &self.image,
            placement.as_band,
        ));
        placement.faces.mark(own.points(placement.at))
    }
}

impl Placement {
    /// The picked faces that some of the pattern lies on, each with its wrap and that part.
    fn lay(&self, pattern: &Pattern, brep: &Brep) -> Result<Vec<(FaceId, Wrap, Sketch)>> {
        let lay = |face: FaceId| {
            let wrap = Wrap::of(brep, face, self.at, self.as_band)?;
            Ok((
                face,
                wrap,
                region::on_face(&pattern.region, &wrap, brep, face)?,
            ))
        };
        let mut laid = self
            .faces
            .pick_faces(brep)?
            .into_iter()
            .map(lay)
            .collect::<Result<Vec<_>>>()?;
        let origin = laid[0].1.lift(DVec2::ZERO, 0.0);
        laid.retain(|(_, _, region)| !region.is_empty());
        if laid.is_empty() {
            return Err(Error::impossible(format!(
                "no part of the pattern lies on the face, where its origin is at {}",
                show_point(origin)
            ))
            .at(origin)
            .hint("centre it with `center: true`, or place its origin with `at`"));
        }
        Ok(laid)
    }
}

/// Raises the pattern by `depth`, or sinks it if that is negative. An image rises with its ink. The new faces bear `tag`.
pub fn emboss(
    solid: &Solid,
    pattern: Pattern,
    depth: f64,
    placement: Placement,
    tag: Option<Arc<str>>,
) -> Solid {
    let fingerprint = pattern
        .mark("emboss", &placement)
        .numbers([depth])
        .value(&tag);
    Solid::derived(
        "emboss",
        fingerprint,
        vec![solid.clone()],
        move |inputs, context| {
            let (brep, tolerance) = (&inputs[0], context.tolerance());
            let tool = |(face, wrap, region): &(FaceId, Wrap, Sketch)| {
                let host = brep.face(*face);
                // The slab starts clear of the facets, on the other side of the face.
                let clear = -2.0 * tolerance * depth.signum();
                let [lo, hi] = pattern.region.extent();
                let (shifts, cell) = (
                    region::shifts([lo, hi], wrap)?,
                    DVec2::splat(IMAGE_CELLS.recip()),
                );
                let height = |place: DVec2| {
                    let shares = shifts
                        .iter()
                        .map(|shift| (place - DVec2::X * *shift - lo) / (hi - lo));
                    let shares = shares.filter(|share| (-1e-6..1.0 + 1e-6).contains(&share.x));
                    let cell = cell * (hi - lo).max_element() / (hi - lo);
                    let ink = shares
                        .filter_map(|share| Some(pattern.image.as_ref()?.mean(share, cell)))
                        .fold(0.0, f64::max);
                    clear + (depth - clear) * ink
                };
                let relief = pattern.image.as_ref().map(|ink| Bumps {
                    height: &height,
                    spacing: (hi - lo).max_element()
                        / ink.extent().max_element().clamp(32.0, IMAGE_CELLS),
                });
                let start = if relief.is_none() && host.surface.is_plane() {
                    0.0
                } else {
                    2.0 * clear
                };
                let mut mesh = Slab {
                    region,
                    wrap,
                    face: &host.surface,
                    heights: [start, depth],
                    relief,
                    tolerance,
                }
                .mesh()?;
                for face in &mut mesh.faces {
                    *face = host.offspring(face.surface.clone(), tag.as_ref());
                    face.color = pattern.region.color.or(face.color);
                }
                Brep::new(mesh, tolerance).map(Arc::new)
            };
            let tools = placement
                .lay(&pattern, brep)?
                .par_iter()
                .map(tool)
                .collect::<Vec<_>>();
            let operands = std::iter::once(Ok(brep.clone()))
                .chain(tools)
                .collect::<Result<_>>()?;
            combine(
                if depth > 0.0 {
                    SetOp::Union
                } else {
                    SetOp::Difference
                },
                operands,
                context,
            )
        },
    )
}

/// Colours the faces under the pattern, over any paint they have. An image brings its own colours.
pub fn paint(solid: &Solid, pattern: Pattern, color: Color, placement: Placement) -> Solid {
    let fingerprint = pattern.mark("paint", &placement).value(color);
    Solid::derived(
        "paint",
        fingerprint,
        vec![solid.clone()],
        move |inputs, _| {
            let brep = &inputs[0];
            let mut paints = IdVec::filled(None, brep.faces().len());
            for (face, wrap, _) in placement.lay(&pattern, brep)? {
                let (pattern, under, [lo, hi]) = (
                    pattern.clone(),
                    brep.face(face).clone(),
                    pattern.region.extent(),
                );
                let shifts = region::shifts([lo, hi], &wrap)?;
                let color_at = move |place: DVec2| match &pattern.image {
                    _ if place.cmplt(lo).any() || place.cmpgt(hi).any() => None,
                    Some(ink) => {
                        Some(ink.color((place - lo) / (hi - lo))).filter(|color| color[3] >= 128)
                    }
                    None => pattern.region.contains(place).then_some(color),
                };
                paints[face] = Some(Paint::new(move |p| {
                    let place = wrap.flatten(p, wrap.angle(p));
                    shifts
                        .iter()
                        .find_map(|shift| color_at(place - DVec2::X * *shift))
                        .or_else(|| under.color_at(p))
                }));
            }
            Ok(brep.with_faces(|number, face| {
                face.paint = paints[number].take().or(face.paint.take())
            }))
        },
    )
}
