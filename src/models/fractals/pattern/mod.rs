//! Patterns laid on faces, as relief or as colour.
//!
//! Picked faces that meet smoothly share one copy, which is cut off at their edges. A lone plane,
//! cylinder, cone or sphere has a closed form for that, its `wrap`; over anything else the pattern
//! is [draped](drape). A relief is a set operation with a slab, so its faces have exact surfaces
//! like any others.

mod drape;
mod region;
mod slab;
mod wall;
mod wrap;

use std::sync::Arc;

use drape::Drape;
use glam::{DVec2, DVec3};
use rayon::prelude::*;
use slab::{Bumps, Slab};
use wrap::Wrap;

use super::Ink;
use crate::kernel::boolean::{SetOp, combine};
use crate::kernel::brep::{Bend, Brep, Color, EdgeGeometry, EdgeId, Face, FaceId, IdVec, Paint};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::numeric::steps;
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Error, Fingerprint, Result, SurfaceKind, connected_groups, show_point};
use crate::kernel::select::Selector;
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::Solid;

/// The most samples of an image along its longer side.
const IMAGE_CELLS: f64 = 300.0;
/// The panels of a loft between smooth outlines meet in creases of up to about this angle.
const SLIGHT_CREASE: f64 = 12f64.to_radians();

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
    /// Whether x stays level round the axis, as it always does on a cylinder.
    pub as_band: bool,
    pub run_on: RunOn,
}

/// Across which smooth edges a pattern runs on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum RunOn {
    Never,
    AmongPicked,
    Always,
}

/// One copy of a pattern.
struct Laid {
    faces: Vec<FaceId>,
    map: Map,
}

#[derive(Clone)]
enum Map {
    /// With the part of the pattern that lies on the face, and the shift of each turn.
    Wrapped(Box<Wrap>, Sketch, Vec<f64>),
    Draped(Drape),
}

impl Map {
    fn origin(&self) -> DVec3 {
        match self {
            Self::Wrapped(wrap, ..) => wrap.lift(DVec2::ZERO, 0.0),
            Self::Draped(drape) => drape.origin(),
        }
    }

    /// The places in the pattern, one for each of its turns, that are folded onto this one.
    fn turns(&self, folded: DVec2) -> impl Iterator<Item = DVec2> {
        let (wrap, shifts) = match self {
            Self::Wrapped(wrap, _, shifts) => (Some(wrap), shifts),
            Self::Draped(drape) => (None, &drape.shifts),
        };
        let places = shifts.iter().map(move |&shift| folded - DVec2::X * shift);
        places.filter(move |&place| wrap.is_none_or(|wrap| wrap.shows(place)))
    }
}

impl Pattern {
    fn mark(&self, name: &str, placement: &Placement) -> Fingerprint {
        let own = Fingerprint::new(name).value((
            &self.region,
            self.region.color,
            &self.image,
            placement.as_band,
            placement.run_on,
        ));
        placement.faces.mark(own.points(placement.at))
    }

    /// The tool that raises or sinks one copy, unless that misses its faces.
    fn tool(
        &self,
        laid: &Laid,
        brep: &Brep,
        depth: f64,
        tag: Option<&Arc<str>>,
        tolerance: f64,
    ) -> Result<Option<Brep>> {
        // The slab starts clear of the facets, on the other side of the face.
        let clear = -2.0 * tolerance * depth.signum();
        let extent @ [lo, hi] = self.region.extent();
        let height = |place| clear + (depth - clear) * self.ink_at(laid.map.turns(place), extent);
        let relief = self.image.as_ref().map(|ink| Bumps {
            height: &height,
            spacing: (hi - lo).max_element() / ink.extent().max_element().clamp(32.0, IMAGE_CELLS),
        });
        let (mut mesh, hosts) = match &laid.map {
            Map::Wrapped(_, region, _) if region.is_empty() => return Ok(None),
            Map::Wrapped(wrap, region, _) => {
                let face = brep.surface(laid.faces[0]);
                let is_flush = relief.is_none() && face.is_plane();
                let heights = [if is_flush { 0.0 } else { 2.0 * clear }, depth];
                let mesh = Slab {
                    region,
                    wrap,
                    face,
                    heights,
                    relief,
                    tolerance,
                }
                .mesh()?;
                let hosts = vec![laid.faces[0]; mesh.faces.len()];
                (mesh, hosts)
            }
            Map::Draped(drape) => drape.tool(
                &self.region,
                brep,
                &laid.faces,
                [2.0 * clear, depth],
                relief,
            )?,
        };
        for (face, host) in mesh.faces.iter_mut().zip(hosts) {
            *face = brep.face(host).offspring(face.surface.clone(), tag);
            face.color = self.region.color.or(face.color);
        }
        (!mesh.is_empty())
            .then(|| Brep::new(mesh, tolerance))
            .transpose()
    }

    /// The most ink that the image, which fills `lo` to `hi`, has at any of some places.
    fn ink_at(&self, places: impl Iterator<Item = DVec2>, [lo, hi]: [DVec2; 2]) -> f64 {
        let size = hi - lo;
        let cell = DVec2::splat(IMAGE_CELLS.recip()) * size.max_element() / size;
        let mut most = 0.0f64;
        for place in places {
            let share = (place - lo) / size;
            if let Some(ink) = &self.image
                && (-NUDGE..1.0 + NUDGE).contains(&share.x)
            {
                most = most.max(ink.mean(share, cell));
            }
        }
        most
    }

    fn covers_any(&self, laid: &Laid, brep: &Brep) -> Result<bool> {
        match &laid.map {
            Map::Wrapped(_, region, _) => Ok(!region.is_empty()),
            Map::Draped(drape) => drape.covers_any(&self.region, brep, &laid.faces),
        }
    }

    /// The pattern laid by `map` over whatever paint the face `under` it has.
    fn paint_over(&self, under: Face, map: Map, color: Color) -> Paint {
        let (pattern, [lo, hi]) = (self.clone(), self.region.extent());
        let color_at = move |place: DVec2| match &pattern.image {
            _ if place.cmplt(lo).any() || place.cmpgt(hi).any() => None,
            Some(ink) => Some(ink.color((place - lo) / (hi - lo))).filter(|color| color[3] >= 128),
            None => pattern.region.contains(place).then_some(color),
        };
        Paint::new(move |point| {
            let at_any_turn = |folded: DVec2| map.turns(folded).find_map(&color_at);
            let own = match &map {
                Map::Wrapped(wrap, ..) => at_any_turn(wrap.flatten(point, wrap.angle(point))),
                Map::Draped(drape) => drape.places_of(point).find_map(at_any_turn),
            };
            own.or_else(|| under.color_at(point))
        })
    }
}

impl Placement {
    /// At least one copy of the pattern, which may miss its faces.
    fn lay(&self, pattern: &Pattern, brep: &Brep, context: &BuildContext) -> Result<Vec<Laid>> {
        let (extent, picked) = (pattern.region.extent(), self.faces.pick_faces(brep)?);
        let lay = |faces: Vec<FaceId>| {
            let map = match faces[..] {
                [face] if Wrap::suits(brep.surface(face)) => {
                    let wrap = Wrap::of(brep, face, self.at, self.as_band)?;
                    let wrap = wrap.once_round(brep, face, extent[0].x);
                    let region = region::on_face(&pattern.region, &wrap, brep, face)?;
                    Map::Wrapped(
                        Box::new(wrap),
                        region,
                        region::shifts(extent, wrap.period())?,
                    )
                }
                _ => {
                    // Faces that the pattern only runs on to do not move its origin.
                    let mut own = picked.clone();
                    own.retain(|face| faces.contains(face));
                    let at = self
                        .at
                        .unwrap_or_else(|| Drape::middle(brep, &own, self.as_band));
                    Map::Draped(Drape::new(brep, &faces, extent, at, self.as_band, context)?)
                }
            };
            Ok(Laid { faces, map })
        };
        self.groups(brep, &picked).into_iter().map(lay).collect()
    }

    /// The sets of faces that share a copy.
    fn groups(&self, brep: &Brep, picked: &[FaceId]) -> Vec<Vec<FaceId>> {
        if self.run_on == RunOn::Never || (self.run_on == RunOn::AmongPicked && picked.len() == 1) {
            return picked.iter().map(|&face| vec![face]).collect();
        }
        let mut is_picked = IdVec::filled(false, brep.faces().len());
        picked.iter().for_each(|&face| is_picked[face] = true);
        let link = |edge| {
            let faces: [FaceId; 2] = brep.topology().edges[edge].faces;
            let is_open = self.run_on == RunOn::Always || faces.iter().all(|&face| is_picked[face]);
            (is_open && is_smooth(brep, edge)).then(|| faces.map(FaceId::index))
        };
        let groups = connected_groups(brep.faces().len(), brep.edge_ids().filter_map(link));
        let ids = |group: Vec<usize>| group.into_iter().map(FaceId::new).collect::<Vec<_>>();
        let has_picked = |group: &Vec<FaceId>| group.iter().any(|&face| is_picked[face]);
        groups.into_iter().map(ids).filter(has_picked).collect()
    }
}

fn is_smooth(brep: &Brep, edge: EdgeId) -> bool {
    let [a, b] = brep.topology().edges[edge]
        .faces
        .map(|face| brep.surface(face));
    let EdgeGeometry { curve, bend } = brep.geometry(edge);
    let is_gentle = |share: f64| {
        let point = curve.point(share * curve.span());
        a.normal(point).dot(b.normal(point)) > SLIGHT_CREASE.cos()
    };
    let has_freeform = [a, b]
        .iter()
        .any(|surface| surface.kind() == SurfaceKind::Freeform);
    *bend == Bend::Smooth || (has_freeform && steps(4).into_iter().all(is_gentle))
}

fn misses(laid: &Laid) -> Error {
    let origin = laid.map.origin();
    Error::impossible(format!(
        "no part of the pattern lies on the face, where its origin is at {}",
        show_point(origin)
    ))
    .at(origin)
    .hint("centre it with `center: true`, or place its origin with `at`")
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
        let brep = &inputs[0];
        let copies = placement.lay(&pattern, brep, context)?;
        let tool = |laid: &Laid| pattern.tool(laid, brep, depth, tag.as_ref(), context.tolerance());
        // Collected in order, so that the error does not depend on the threads.
        let tools: Vec<Result<_>> = copies.par_iter().map(tool).collect();
        let mut operands = vec![brep.clone()];
        for tool in tools {
            operands.extend(tool?.map(Arc::new));
        }
        if operands.len() == 1 {
            return Err(misses(&copies[0]));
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
    let inputs = vec![solid.clone()];
    Solid::derived("paint", fingerprint, inputs, move |inputs, context| {
        let brep = &inputs[0];
        let copies = placement.lay(&pattern, brep, context)?;
        let mut paints = IdVec::filled(None, brep.faces().len());
        for laid in &copies {
            if pattern.covers_any(laid, brep)? {
                for &face in &laid.faces {
                    let under = brep.face(face).clone();
                    paints[face] = Some(pattern.paint_over(under, laid.map.clone(), color));
                }
            }
        }
        if brep.face_ids().all(|face| paints[face].is_none()) {
            return Err(misses(&copies[0]));
        }
        Ok(
            brep.with_faces(|number, face| {
                face.paint = paints[number].take().or(face.paint.take())
            }),
        )
    })
}
