//! Triangles on any surface within some boxes, with no chart: each cell of a coarse grid that the
//! surface passes through gets a point, and each grid line that crosses it joins four of those
//! (Gibson, "Constrained elastic surface nets", 1998). Sides that sag are then halved.

use std::f64::consts::TAU;

use glam::{DVec3, IVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::geom::{Bounds, Bvh, Form, Probe, Surface, arc_segments};

/// The least side of a cell, as a share of the largest. It bounds the work near a pole.
const FINEST: f64 = 0.04;
/// How many times as long as the tolerance allows the side of a cell is. Halving is cheaper than a
/// fine grid, since it spares the directions and the places in which the surface is flat.
const COARSENESS: f64 = 4.0;
const MAX_HALVINGS: usize = 4;
/// In tolerances, how far the middle of a side may lie from the surface. A triangle then keeps
/// within one.
const MAX_SAG: f64 = 0.6;
/// Keeps the planes of the grid off round coordinates.
const SHIFT: DVec3 = DVec3::new(0.37, 0.21, 0.43);

/// They look the way of the surface's normal, stray from it by less than `tolerance`, and have
/// sides of about `largest` at most.
pub(super) fn contour(
    probe: impl Fn(DVec3) -> Probe,
    boxes: &[Bounds],
    largest: f64,
    tolerance: f64,
) -> Vec<[DVec3; 3]> {
    let seeds: Vec<DVec3> = boxes.iter().map(|own| onto(&probe, own.center())).collect();
    let bend_at = |&seed: &DVec3| curvature(&probe, seed, FINEST * largest);
    let mut bends: Vec<f64> = seeds.iter().map(bend_at).collect();
    bends.sort_by(f64::total_cmp);
    // Past its border a freeform surface has creases, which no grid would be fine enough for.
    let usual_bend = bends[bends.len() / 2];
    let side = (COARSENESS * (tolerance / usual_bend).sqrt()).clamp(FINEST * largest, largest);

    let index = Bvh::new(boxes.iter().copied());
    let quads = net(&probe, &seeds, &index, side);
    let mut triangles: Vec<_> = quads.into_iter().flat_map(halves).collect();
    let mut middles = FxHashMap::default();
    let mut middle_of = |a: DVec3, b: DVec3| {
        let middle = a.midpoint(b);
        let key = middle.to_array().map(f64::to_bits);
        *middles.entry(key).or_insert_with(|| {
            let found = onto(&probe, middle);
            let sags =
                (MAX_SAG * tolerance..0.25 * a.distance(b)).contains(&found.distance(middle));
            (sags && a.distance(b) > FINEST * largest).then_some(found)
        })
    };
    for _ in 0..MAX_HALVINGS {
        let mut finer = Vec::with_capacity(triangles.len());
        for corners in triangles {
            let bounds = Bounds::of(corners);
            let reach = bounds.grown(0.25 * bounds.size().max_element());
            if !index.overlapping(&reach).is_empty() {
                let middles = [0, 1, 2].map(|i| middle_of(corners[i], corners[(i + 1) % 3]));
                split(corners, middles, &mut finer);
            }
        }
        triangles = finer;
    }
    triangles
}

fn onto(probe: impl Fn(DVec3) -> Probe, p: DVec3) -> DVec3 {
    let found = probe(p);
    p - found.normal * found.distance
}

fn halves([a, b, c, d]: [DVec3; 4]) -> [[DVec3; 3]; 2] {
    [[a, b, c], [a, c, d]]
}

/// Cuts a triangle at the `middles` that its sides have, the longest side first.
fn split(corners: [DVec3; 3], middles: [Option<DVec3>; 3], pieces: &mut Vec<[DVec3; 3]>) {
    let length = |side: &usize| corners[*side].distance_squared(corners[(side + 1) % 3]);
    let cut = (0..3).filter_map(|side| Some((side, middles[side]?)));
    let Some((side, middle)) = cut.max_by(|a, b| length(&a.0).total_cmp(&length(&b.0))) else {
        return pieces.push(corners);
    };
    let [a, b, c] = [0, 1, 2].map(|turn| (side + turn) % 3);
    split(
        [corners[a], middle, corners[c]],
        [None, None, middles[c]],
        pieces,
    );
    split(
        [middle, corners[b], corners[c]],
        [None, middles[b], None],
        pieces,
    );
}

/// The quads that hang together with the `seeds`, as far as the boxes in `index` reach.
fn net(probe: impl Fn(DVec3) -> Probe, seeds: &[DVec3], index: &Bvh, side: f64) -> Vec<[DVec3; 4]> {
    let place = |node: IVec3| (node.as_dvec3() + SHIFT) * side;
    let is_wanted = |node: IVec3| {
        let near = Bounds::of([place(node)]).grown(2.0 * side);
        !index.overlapping(&near).is_empty()
    };

    let mut heights = FxHashMap::default();
    let mut height = |node: IVec3| {
        *heights
            .entry(node)
            .or_insert_with(|| probe(place(node)).distance)
    };
    let cell_of = |p: &DVec3| (p / side - SHIFT).floor().as_ivec3();
    let mut open: Vec<IVec3> = seeds.iter().map(cell_of).collect();
    let mut seen: FxHashSet<IVec3> = open.iter().copied().collect();
    let (mut lines, mut quads) = (FxHashSet::default(), Vec::new());
    while let Some(cell) = open.pop() {
        for (axis, corner) in (0..3).flat_map(|axis| (0..4).map(move |corner| (axis, corner))) {
            let [along, u, v] = [0, 1, 2].map(|turn| IVec3::AXES[(axis + turn) % 3]);
            let node = cell + u * (corner & 1) + v * (corner >> 1);
            let [from, to] = [node, node + along].map(&mut height);
            // A distance also changes its sign by a jump, past the border of a patch.
            let crosses = (from < 0.0) != (to < 0.0) && (from - to).abs() <= 1.5 * side;
            if !crosses || !lines.insert((node, axis)) || !is_wanted(node) {
                continue;
            }
            let mut round = [node, node - u, node - u - v, node - v];
            open.extend(round.into_iter().filter(|&cell| seen.insert(cell)));
            if to < 0.0 {
                round.reverse();
            }
            quads.push(round);
        }
    }
    let mut points = FxHashMap::default();
    let mut point_in = |cell: IVec3| {
        let mut find = || {
            let corners = (0..8).map(|i| cell + IVec3::new(i & 1, i >> 1 & 1, i >> 2));
            let lines = corners.flat_map(|node| IVec3::AXES.map(|along| [node, node + along]));
            let (mut sum, mut count) = (DVec3::ZERO, 0.0);
            for ends in lines.filter(|ends| ends[1].cmple(cell + 1).all()) {
                let [from, to] = ends.map(&mut height);
                if (from < 0.0) != (to < 0.0) {
                    sum += place(ends[0]).lerp(place(ends[1]), from / (from - to));
                    count += 1.0;
                }
            }
            onto(&probe, sum / count)
        };
        *points.entry(cell).or_insert_with(&mut find)
    };
    quads
        .into_iter()
        .map(|cells| cells.map(&mut point_in))
        .collect()
}

/// The same for a cylinder, which needs only two triangles from end to end.
pub(super) fn rulings(
    surface: &Surface,
    boxes: &[Bounds],
    tolerance: f64,
) -> Option<Vec<[DVec3; 3]>> {
    let Form::Cylinder {
        origin,
        axis,
        radius,
    } = surface.form
    else {
        return None;
    };
    let heights = boxes
        .iter()
        .flat_map(Bounds::corners)
        .map(|p| DVec3::X * (p - origin).dot(axis));
    let Bounds { lo, hi } = Bounds::of(heights);
    let (count, x) = (
        arc_segments(radius, tolerance / 3.0),
        axis.any_orthonormal_vector(),
    );
    let foot = |step: usize| {
        let (sin, cos) = (TAU * ((step % count) as f64 + SHIFT.x) / count as f64).sin_cos();
        origin + (x * cos + axis.cross(x) * sin) * radius
    };
    let quad = |step: usize| {
        let [a, b] = [step, step + 1].map(foot);
        let is_met = Bounds::met_by_line(a.midpoint(b), axis, lo.x, hi.x);
        let mut quad = [
            a + axis * lo.x,
            b + axis * lo.x,
            b + axis * hi.x,
            a + axis * hi.x,
        ];
        if surface.flipped {
            quad.reverse();
        }
        boxes
            .iter()
            .any(|bounds| is_met(&bounds.grown(a.distance(b))))
            .then_some(quad)
    };
    Some((0..count).filter_map(quad).flat_map(halves).collect())
}

/// No less than the greatest curvature at a point of the surface.
fn curvature(probe: impl Fn(DVec3) -> Probe, p: DVec3, step: f64) -> f64 {
    let normal = probe(p).normal;
    let (x, y) = normal.any_orthonormal_pair();
    let [a, b] = [x, y].map(|way| probe(p + way * step).normal.distance(normal) / step);
    a.hypot(b)
}
