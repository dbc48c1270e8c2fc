//! Patterns laid on planes, cylinders, cones and spheres, as relief or as colour.
//!
//! Each picked face gets its own copy, cut off at the face's edges. A relief is a set operation
//! with a [slab](slab), so its faces have exact surfaces like any others.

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
use crate::kernel::brep::{Brep, Color, Face, FaceId, IdVec, Mesh, Paint};
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Error, Fingerprint, Result, Surface, show_point};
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

    /// The mesh of the tool that raises or sinks `region`, the part of the pattern that lies on a
    /// face.
    fn slab(
        &self,
        region: &Sketch,
        wrap: &Wrap,
        face: &Surface,
        depth: f64,
        tolerance: f64,
    ) -> Result<Mesh> {
        // The slab starts clear of the facets, on the other side of the face.
        let clear = -2.0 * tolerance * depth.signum();
        let extent @ [lo, hi] = self.region.extent();
        let shifts = region::shifts(extent, wrap)?;
        let height = |place| clear + (depth - clear) * self.ink_at(place, extent, &shifts);
        let relief = self.image.as_ref().map(|ink| Bumps {
            height: &height,
            spacing: (hi - lo).max_element() / ink.extent().max_element().clamp(32.0, IMAGE_CELLS),
        });
        let is_flush = relief.is_none() && face.is_plane();
        let start = if is_flush { 0.0 } else { 2.0 * clear };
        let slab = Slab {
            region,
            wrap,
            face,
            heights: [start, depth],
            relief,
            tolerance,
        };
        slab.mesh()
    }

    /// The most ink that any turn of the image, which fills `lo` to `hi`, has at a place.
    fn ink_at(&self, place: DVec2, [lo, hi]: [DVec2; 2], shifts: &[f64]) -> f64 {
        let size = hi - lo;
        let cell = DVec2::splat(IMAGE_CELLS.recip()) * size.max_element() / size;
        let mut most = 0.0f64;
        for &shift in shifts {
            let share = (place - DVec2::X * shift - lo) / size;
            if let Some(ink) = &self.image
                && (-NUDGE..1.0 + NUDGE).contains(&share.x)
            {
                most = most.max(ink.mean(share, cell));
            }
        }
        most
    }

    /// The pattern laid by `wrap` over whatever paint the face `under` it has.
    fn paint_over(&self, under: Face, wrap: Wrap, color: Color) -> Result<Paint> {
        let (pattern, [lo, hi]) = (self.clone(), self.region.extent());
        let shifts = region::shifts([lo, hi], &wrap)?;
        let color_at = move |place: DVec2| match &pattern.image {
            _ if place.cmplt(lo).any() || place.cmpgt(hi).any() => None,
            Some(ink) => Some(ink.color((place - lo) / (hi - lo))).filter(|color| color[3] >= 128),
            None => pattern.region.contains(place).then_some(color),
        };
        Ok(Paint::new(move |point| {
            let place = wrap.flatten(point, wrap.angle(point));
            let of_turn = |&shift: &f64| color_at(place - DVec2::X * shift);
            let own = shifts.iter().find_map(of_turn);
            own.or_else(|| under.color_at(point))
        }))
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

/// Raises the pattern by `depth`, or sinks it if that is negative. An image rises with its ink. The
/// new faces bear `tag`.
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
    let inputs = vec![solid.clone()];
    Solid::derived("emboss", fingerprint, inputs, move |inputs, context| {
        let (brep, tolerance) = (&inputs[0], context.tolerance());
        let tool = |(face, wrap, region): &(FaceId, Wrap, Sketch)| {
            let host = brep.face(*face);
            let mut mesh = pattern.slab(region, wrap, &host.surface, depth, tolerance)?;
            for face in &mut mesh.faces {
                *face = host.offspring(face.surface.clone(), tag.as_ref());
                face.color = pattern.region.color.or(face.color);
            }
            Brep::new(mesh, tolerance).map(Arc::new)
        };
        let laid = placement.lay(&pattern, brep)?;
        // Collected in order, so that the error does not depend on the threads.
        let tools: Vec<Result<_>> = laid.par_iter().map(tool).collect();
        let mut operands = vec![brep.clone()];
        for tool in tools {
            operands.push(tool?);
        }
        let op = if depth > 0.0 {
            SetOp::Union
        } else {
            SetOp::Difference
        };
        combine(op, operands, context)
    })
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
                paints[face] = Some(pattern.paint_over(brep.face(face).clone(), wrap, color)?);
            }
            Ok(brep.with_faces(|number, face| {
                face.paint = paints[number].take().or(face.paint.take())
            }))
        },
    )
}
