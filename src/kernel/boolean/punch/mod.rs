//! A shortcut for the commonest boolean: a tool that passes squarely through flat faces, clear of
//! their edges. Its walls are cut to length and those faces get a new loop; the rest of the solid,
//! the *stock*, is not looked at.
//!
//! ```text
//!           +---+  tool
//!   +-------|---|-------+  level        +-------o   o-------+    o  rim
//!   | stock |   |       |          ->   |       |   |       |    the walls between the rims
//!   +-------|---|-------+  level        +-------o   o-------+    are the inlay
//!           +---+
//! ```
//!
//! [`stock`] finds the levels, [`inlay`] cuts a tool to them, and [`collar`] makes faces with many
//! holes quicker to triangulate.

mod collar;
mod inlay;
mod stock;

use inlay::Inlay;
use rayon::prelude::*;
use stock::{Stock, border_of};

use super::SetOp;
use crate::kernel::brep::{Brep, FaceId, IdVec, Mesh};
use crate::kernel::geom::tolerance::WELD;
use crate::kernel::geom::{Bounds, Bvh, Result};
use crate::kernel::tessellate::triangulate_flat;

/// From this many tools on, it pays to use all cores and to give each a collar.
const MANY_TOOLS: usize = 32;
/// From this many segments in one outline on, it pays to triangulate the faces on all cores.
const MANY_SEGMENTS: usize = 500;
/// The room for a collar, as a share of the tool's least width: little, so that close holes fit.
const COLLAR_ROOM: f64 = 0.02;

/// A flat face, and the segments that bound it.
type Outline = (FaceId, Vec<[u32; 2]>);

/// Applies those of `tools` to `base` that it can, in a union or a difference, and removes them
/// from the list.
pub(super) fn punch(op: SetOp, base: &Brep, tools: &mut Vec<Mesh>) -> Result<Option<Brep>> {
    let are_many = tools.len() >= MANY_TOOLS;
    let reach_of = |tool: &Mesh| {
        let bounds = tool.bounds();
        let collar = if are_many {
            COLLAR_ROOM * bounds.size().min_element()
        } else {
            0.0
        };
        bounds.grown(WELD * base.slack() + collar)
    };
    let reaches: Vec<Bounds> = tools.iter().map(reach_of).collect();
    let stock = Stock::new(base, &reaches);
    let inlay_of = |(tool, reach): (&Mesh, &Bounds)| Inlay::new(op, &stock, tool, reach);
    let mut inlays: Vec<_> = if are_many {
        tools.par_iter().zip(&reaches).map(inlay_of).collect()
    } else {
        tools.iter().zip(&reaches).map(inlay_of).collect()
    };
    drop_overlapping(&mut inlays, &reaches);
    let is_punched: Vec<bool> = inlays.iter().map(Option::is_some).collect();
    if !is_punched.contains(&true) {
        return Ok(None);
    }

    if are_many {
        inlays
            .par_iter_mut()
            .zip(&reaches)
            .for_each(|(inlay, reach)| {
                if let Some(inlay) = inlay {
                    inlay.add_collars(base, reach);
                }
            });
    }
    let Some(mesh) = with_inlays(base, inlays.into_iter().flatten()) else {
        return Ok(None);
    };
    let mut is_punched = is_punched.into_iter();
    tools.retain(|_| is_punched.next() == Some(false));
    Brep::new(mesh, base.tolerance()).map(Some)
}

/// Inlays know nothing of each other, so of two that may meet, the later is left to another way.
fn drop_overlapping(inlays: &mut [Option<Inlay>], reaches: &[Bounds]) {
    let index = Bvh::new(reaches.iter().copied());
    for (number, reach) in reaches.iter().enumerate() {
        let came_first = |&other: &usize| other < number && inlays[other].is_some();
        if inlays[number].is_some() && index.overlapping(reach).iter().any(came_first) {
            inlays[number] = None;
        }
    }
}

/// The stock's mesh with the inlays, and with new triangles for each face that has gained a rim.
fn with_inlays(stock: &Brep, inlays: impl Iterator<Item = Inlay>) -> Option<Mesh> {
    let mut mesh = stock.mesh().clone();
    let mut rims = IdVec::filled(Vec::new(), mesh.faces.len());
    let mut collars = Vec::new();
    for inlay in inlays {
        let first = mesh.points.len() as u32;
        for (face, segment) in inlay.rims {
            rims[face].push(segment.map(|point| point + first));
        }
        for (face, corners) in inlay.collars {
            collars.push((face, corners.map(|point| point + first)));
        }
        mesh.append(&inlay.mesh);
    }

    let mut outlines: Vec<Outline> = Vec::new();
    let mut is_touched = vec![false; mesh.faces.len()];
    for (face, mut segments) in rims.ids().zip(rims.into_vec()) {
        if segments.is_empty() {
            continue;
        }
        for triangle in stock.triangles_of(face) {
            segments.extend(border_of(stock, triangle).map(<[u32; 2]>::from));
        }
        is_touched[face.index()] = true;
        outlines.push((face, segments));
    }

    let fill = |(face, segments): &Outline| {
        triangulate_flat(&mesh.points, segments, stock.surface(*face).flat_normal()?)
    };
    let is_light = outlines
        .iter()
        .all(|(_, segments)| segments.len() < MANY_SEGMENTS);
    let filled: Vec<_> = if is_light {
        outlines.iter().map(fill).collect::<Option<_>>()?
    } else {
        outlines.par_iter().map(fill).collect::<Option<_>>()?
    };

    let face_of = mesh.face_of.clone();
    mesh.retain_triangles(|triangle| !is_touched[face_of[triangle] as usize]);
    for (face, corners) in collars {
        mesh.add_triangle(corners, u32::from(face));
    }
    for ((face, _), triangles) in outlines.iter().zip(filled) {
        for corners in triangles {
            mesh.add_triangle(corners, u32::from(*face));
        }
    }
    Some(mesh)
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, DVec3};

    use super::*;
    use crate::kernel::boolean::general;
    use crate::kernel::context::BuildContext;
    use crate::kernel::geom::rotation;
    use crate::kernel::solid::{Solid, primitives};

    #[test]
    fn punching_gives_the_solid_of_the_general_path() {
        let mut random = fastrand::Rng::with_seed(6);
        for round in 0..60 {
            let tilt = rotation(
                DVec3::new(1.0, 2.0, 3.0),
                if round % 3 == 0 { 11.0 } else { 0.0 },
            );
            let at = |solid: Solid, place: DVec3| {
                solid
                    .moved(&(tilt * DAffine3::from_translation(place)))
                    .evaluate(&BuildContext::new(0.01))
                    .unwrap()
            };
            let base = at(
                primitives::cuboid(DVec3::new(420.0, 30.0, 4.0)),
                DVec3::ZERO,
            );
            // Whole heights make many ends flush with a face; every tool reaches the upper one.
            let tool = |x: f64| {
                let (foot, radius) = (f64::from(random.i8(-2..=4)), 1.0 + 2.0 * random.f64());
                let height = f64::from(random.i8(4..7)).max(foot + 1.0) - foot;
                let shape = if random.bool() {
                    primitives::cone(radius, radius, height)
                } else {
                    primitives::pyramid(5, radius, radius, height)
                };
                at(shape, DVec3::new(x, 15.0, foot)).mesh().clone()
            };
            let op = [SetOp::Union, SetOp::Difference][round % 2];
            let count = if round % 5 == 0 { 36 } else { 3 };
            let places = (1..=count).map(|i| 11.0 * f64::from(i));
            let mut tools: Vec<_> = places.map(tool).collect();
            let slow = general::combine(
                op,
                [&[base.mesh().clone()], &tools[..]].concat(),
                &BuildContext::new(0.01),
            )
            .unwrap();
            let fast = punch(op, &base, &mut tools).unwrap().unwrap();
            assert!(tools.is_empty(), "round {round}");
            assert!(
                (fast.mesh().signed_volume() - slow.mesh().signed_volume()).abs() < 1e-3,
                "round {round}"
            );
            assert_eq!(
                (fast.counts(), fast.bodies()),
                (slow.counts(), slow.bodies()),
                "round {round}"
            );
        }
    }
}
