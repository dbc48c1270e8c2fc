//! Finds where a solid touches itself along a line, which no mesh file can express and no printer
//! can make.
//!
//! A contact is a stretch of an edge that lies on a triangle which faces it.

use glam::DVec3;
use rayon::prelude::*;

use crate::kernel::brep::Brep;
use crate::kernel::geom::tolerance::{GRAZING, LOOSE, WELD};
use crate::kernel::geom::triangle::{doubled_area, nearest_on_segment};
use crate::kernel::geom::{Bounds, Bvh};

/// As multiples of the solid's slack: a shorter contact is a point, and a narrower triangle has no
/// sure normal.
const LEAST_LENGTH: f64 = 1000.0;
const LEAST_HEIGHT: f64 = LOOSE;
/// A triangle faces an edge when the cosine between their outward directions is below this.
const FACING: f64 = -0.1;

/// The triangles that reach into the box of another shell: the cheap guess at where contacts are.
pub fn near_other_shells(brep: &Brep) -> Vec<u32> {
    let (shell_of, count) = brep.shells();
    if count == 1 {
        return Vec::new();
    }
    let mut boxes = vec![Bounds::EMPTY; count];
    for (triangle, &shell) in shell_of.iter().enumerate() {
        boxes[shell as usize] = boxes[shell as usize].union(box_of(brep, triangle));
    }
    let shells = Bvh::new(boxes.iter().copied());
    let is_crowded: Vec<bool> = boxes
        .iter()
        .map(|own| shells.overlapping(own).len() > 1)
        .collect();
    let is_near = |&triangle: &u32| {
        is_crowded[shell_of[triangle as usize] as usize]
            && shells.overlapping(&box_of(brep, triangle as usize)).len() > 1
    };
    (0..shell_of.len() as u32)
        .into_par_iter()
        .filter(is_near)
        .collect()
}

fn box_of(brep: &Brep, triangle: usize) -> Bounds {
    Bounds::of(brep.mesh().corners(triangle)).grown(brep.slack())
}

/// The ends of each contact among some triangles, the longest first.
pub fn contacts(brep: &Brep, triangles: &[u32]) -> Vec<[DVec3; 2]> {
    let index = Bvh::new(triangles.iter().map(|&t| box_of(brep, t as usize)));
    let sides_of = |&triangle: &u32| 3 * triangle as usize..3 * triangle as usize + 3;
    let contact = |side| contact_along(brep, side, triangles, &index);
    let sides = triangles.par_iter().flat_map_iter(sides_of);
    without_repeats(sides.filter_map(contact).collect(), brep.slack())
}

/// The stretch of a side that lies on `triangles`, whose boxes are in `index`. Of the two sides of
/// an edge, only one answers.
fn contact_along(brep: &Brep, side: usize, triangles: &[u32], index: &Bvh) -> Option<[DVec3; 2]> {
    let mesh = brep.mesh();
    let (from, to) = mesh.half_edge(side);
    if from >= to {
        return None;
    }
    let twin = brep.twins()[side] as usize;
    let bisector = sure_normal(brep, side / 3)? + sure_normal(brep, twin / 3)?;
    // A knife edge has no outward direction.
    if bisector.length() <= GRAZING {
        return None;
    }
    let outward = bisector.normalize();
    let ends = [from, to].map(|point| mesh.points[point as usize]);
    let (reach, mut covered) = (Bounds::of(ends), [1.0f64, 0.0f64]);
    let cover = |found: usize| {
        let triangle = triangles[found] as usize;
        if let Some(normal) = sure_normal(brep, triangle)
            && normal.dot(outward) < FACING
            && let Some([low, high]) = lying_on(ends, mesh.corners(triangle), normal, brep.slack())
        {
            covered = [covered[0].min(low), covered[1].max(high)];
        }
    };
    index.search(|bounds| bounds.overlaps(&reach), cover);
    (covered[0] < covered[1]).then(|| covered.map(|share| ends[0].lerp(ends[1], share)))
}

fn sure_normal(brep: &Brep, triangle: usize) -> Option<DVec3> {
    let corners = brep.mesh().corners(triangle);
    let area = doubled_area(corners);
    let least_area = LEAST_HEIGHT * brep.slack() * Bounds::of(corners).size().length();
    (area.length() > least_area).then(|| area.normalize())
}

/// The stretch of a segment that lies on a triangle, as shares of its length.
fn lying_on(ends: [DVec3; 2], corners: [DVec3; 3], normal: DVec3, slack: f64) -> Option<[f64; 2]> {
    if ends
        .iter()
        .any(|&end| (end - corners[0]).dot(normal).abs() > slack)
    {
        return None;
    }
    let (mut low, mut high) = (0.0f64, 1.0f64);
    for (index, corner) in corners.into_iter().enumerate() {
        let inward = normal.cross(corners[(index + 1) % 3] - corner).normalize();
        match ends.map(|end| (end - corner).dot(inward) + slack) {
            [from, to] if from < 0.0 && to < 0.0 => return None,
            [from, to] if from < 0.0 => low = low.max(from / (from - to)),
            [from, to] if to < 0.0 => high = high.min(from / (from - to)),
            _ => {}
        }
    }
    ((high - low) * ends[0].distance(ends[1]) > LEAST_LENGTH * slack).then_some([low, high])
}

/// Where two edges touch, each has found the other.
fn without_repeats(mut found: Vec<[DVec3; 2]>, slack: f64) -> Vec<[DVec3; 2]> {
    found.sort_by(|a, b| b[0].distance(b[1]).total_cmp(&a[0].distance(a[1])));
    let reach = WELD * slack;
    let index = Bvh::new(found.iter().map(|&ends| Bounds::of(ends).grown(reach)));
    let mut distinct = Vec::new();
    for (number, &[from, to]) in found.iter().enumerate() {
        let middle = from.midpoint(to);
        let covers = |other: usize| {
            let [a, b] = found[other];
            other < number && nearest_on_segment(a, b, middle).distance(middle) < reach
        };
        let near = index.overlapping(&Bounds::of([middle]));
        if !near.into_iter().any(covers) {
            distinct.push([from, to]);
        }
    }
    distinct
}
