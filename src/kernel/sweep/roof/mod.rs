//! A drafted extrusion whose walls meet each other: in ridges, across a neck, or over a hole.
//!
//! Each section is the sketch's sharp offset, which is what a raw offset winds round. So the walls
//! are built with no regard for each other, and the winding number keeps what is inside. A wall is
//! a row of panels between rafters that rise square to the outline. A panel ends at its *knee*,
//! where its two rafters cross, and an upright scaffold goes on from there to a lid. That keeps
//! the surface closed and turns none of it inside out. No scaffold is left in the result.

mod panels;

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
use panels::{Panel, Pitch};

use super::sew;
use crate::kernel::boolean::{SetOp, by_winding, combine};
use crate::kernel::brep::{Brep, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Error, Result, Surface, check_triangles, show_point};
use crate::kernel::sketch::{Sketch, triangulate};
use crate::kernel::solid::primitives::cuboid;

/// The walls are built this much higher than asked, and then cut level.
const OVERHEIGHT: f64 = 1.03;
/// A piece of scaffold narrower than this many tolerances is only the seam of two facets.
const SEAM_WIDTH: f64 = 3.0;

/// The walls move inward by `slope` for each unit of `height`, which may be negative.
pub fn roof(sketch: &Sketch, height: f64, slope: f64, context: &BuildContext) -> Result<Brep> {
    let [low, high] = sketch.extent();
    // Walls that lean inward have all met before they pass the middle.
    let closed_up = OVERHEIGHT * (high - low).min_element() / 2.0 / slope.max(0.0);
    let top = height.abs().min(closed_up);
    let pitch = Pitch {
        slope,
        run: OVERHEIGHT * top * slope.abs(),
        tolerance: context.tolerance(),
    };
    let mut chain = Mesh::default();
    let scaffold = chain.add_face(Surface::faceted());
    let mut eaves = Vec::new();
    for panels in pitch.panels(sketch, &mut chain) {
        context.check_cancelled()?;
        check_triangles((chain.triangles.len() + 8 * panels.len()) as f64)?;
        eaves.extend(add_loop(&mut chain, &pitch, &panels, scaffold));
    }
    add_floor(&mut chain, &eaves, sketch)?;
    let all: Vec<u32> = (0..chain.points.len() as u32).collect();
    sew::weld(&mut chain, &all, sketch.slack());

    let whole = Brep::new(by_winding(&chain, context)?, context.tolerance())?;
    let flip = DAffine3::from_scale(DVec3::new(1.0, 1.0, height.signum()));
    let placed =
        cut_level(whole, top, context)?.moved(&(sketch.frame() * flip), context.tolerance())?;
    require_no_scaffold(&placed)?;
    Ok(placed)
}

/// Adds the walls of one loop with their scaffold and lid, and gives the sides of the floor.
fn add_loop(chain: &mut Mesh, pitch: &Pitch, panels: &[Panel], scaffold: u32) -> Vec<[DVec2; 2]> {
    let (mut eaves, mut knees) = (Vec::new(), Vec::new());
    for (i, panel) in panels.iter().enumerate() {
        let before = &panels[(i + panels.len() - 1) % panels.len()];
        let after = &panels[(i + 1) % panels.len()];
        // A neighbour that ends lower has its knee on the rafter that they share.
        let [left, right] = [(0, before.runs[1]), (1, after.runs[0])].map(|(side, other)| {
            let (rafter, own) = (panel.rafters[side], panel.runs[side]);
            [rafter.start, other.min(own), own].map(|run| chain.add_point(pitch.point(rafter, run)))
        });
        for k in 0..2 {
            let cell = [left[k], right[k], right[k + 1], left[k + 1]];
            chain.add_convex(&cell, panel.face.unwrap_or(scaffold));
        }
        knees.extend([left[2], right[2]]);
        let [from, to] = panel.rafters;
        if from.start == 0.0 && to.start == 0.0 && from.foot != to.foot {
            eaves.push([from.foot, to.foot]);
        }
    }
    let level = pitch.run / pitch.slope.abs();
    let tops: Vec<DVec3> = knees
        .iter()
        .map(|&k| chain.points[k as usize].with_z(level))
        .collect();
    let region = Bounds::of(tops.iter().copied());
    let peak = chain.add_point(region.center() + DVec3::Z * region.size().length() / 2.0);
    let tops: Vec<u32> = tops.into_iter().map(|top| chain.add_point(top)).collect();
    for i in 0..knees.len() {
        let next = (i + 1) % knees.len();
        chain.add_convex(&[knees[i], knees[next], tops[next], tops[i]], scaffold);
        chain.add_triangle([tops[i], tops[next], peak], scaffold);
    }
    eaves
}

fn add_floor(chain: &mut Mesh, eaves: &[[DVec2; 2]], sketch: &Sketch) -> Result<()> {
    let mut numbers = rustc_hash::FxHashMap::default();
    let mut number = |p: DVec2| {
        let key = (p + 0.0).to_array().map(f64::to_bits);
        *numbers
            .entry(key)
            .or_insert_with(|| chain.add_point(p.extend(0.0)))
    };
    let sides: Vec<[u32; 2]> = eaves.iter().map(|side| side.map(&mut number)).collect();
    let Some(triangles) = triangulate(&sides, |i| chain.points[i as usize].truncate()) else {
        let place = sketch.in_space(eaves[0][0]);
        let cause = format!("the outline through {} crosses itself", show_point(place));
        return Err(Error::fault(cause).at(place));
    };
    let floor = chain.add_face(Surface::plane(DVec3::ZERO, DVec3::NEG_Z));
    for [a, b, c] in triangles {
        chain.add_triangle([a, c, b], floor);
    }
    Ok(())
}

/// What lies below the height `top`.
fn cut_level(whole: Brep, top: f64, context: &BuildContext) -> Result<Brep> {
    let region = whole.bounds().grown(whole.bounds().size().length());
    let lift = DAffine3::from_translation(region.lo.with_z(top));
    let above = cuboid(region.size()).moved(&lift).evaluate(context)?;
    combine(SetOp::Difference, vec![Arc::new(whole), above], context)
}

/// Scaffold shows only where a mitre between two arcs ends in the open, as they part.
fn require_no_scaffold(roof: &Brep) -> Result<()> {
    for face in roof
        .face_ids()
        .filter(|&face| !roof.surface(face).is_exact())
    {
        let (area, place) = roof.measure_face(face);
        let length = Bounds::of(roof.points_of(face)).size().length();
        if area > SEAM_WIDTH * roof.tolerance() * length {
            let cause = format!("the drafted walls part near {}", show_point(place));
            let hint = "round the corner of the sketch below there, or use less draft";
            return Err(Error::impossible(cause).at(place).hint(hint));
        }
    }
    Ok(())
}
