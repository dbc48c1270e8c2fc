//! Quads on any surface within some boxes, with no chart: each cell of a grid that the surface
//! passes through gets a point, and each grid line that crosses it joins four of those (Gibson,
//! "Constrained elastic surface nets", 1998).

use std::f64::consts::TAU;

use glam::{DVec3, IVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::geom::{Bounds, Bvh, Form, Probe, Surface, arc_segments};

/// The least side of a cell, as a share of the largest. It bounds the work near a pole.
const FINEST: f64 = 0.04;
/// Keeps the planes of the grid off round coordinates.
const SHIFT: DVec3 = DVec3::new(0.37, 0.21, 0.43);

/// They look the way of the surface's normal, stray from it by well under `tolerance`, and have
/// sides of about `largest` at most.
pub(super) fn contour(
    probe: impl Fn(DVec3) -> Probe,
    boxes: &[Bounds],
    largest: f64,
    tolerance: f64,
) -> Vec<[DVec3; 4]> {
    let onto = |p: DVec3| {
        let found = probe(p);
        p - found.normal * found.distance
    };
    let seeds: Vec<DVec3> = boxes.iter().map(|bounds| onto(bounds.center())).collect();
    let bends = seeds
        .iter()
        .map(|&seed| curvature(&probe, seed, FINEST * largest));
    let side = (tolerance / bends.fold(0.0, f64::max))
        .sqrt()
        .clamp(FINEST * largest, largest);
    let place = |node: IVec3| (node.as_dvec3() + SHIFT) * side;
    let index = Bvh::new(boxes.iter().map(|bounds| bounds.grown(2.0 * side)));
    let is_wanted = |node: IVec3| !index.overlapping(&Bounds::of([place(node)])).is_empty();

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
            onto(sum / count)
        };
        *points.entry(cell).or_insert_with(&mut find)
    };
    quads
        .into_iter()
        .map(|cells| cells.map(&mut point_in))
        .collect()
}

/// The same for a cylinder, which needs only one quad from end to end.
pub(super) fn rulings(
    surface: &Surface,
    boxes: &[Bounds],
    tolerance: f64,
) -> Option<Vec<[DVec3; 4]>> {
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
    Some((0..count).filter_map(quad).collect())
}

/// No less than the greatest curvature at a point of the surface.
fn curvature(probe: impl Fn(DVec3) -> Probe, p: DVec3, step: f64) -> f64 {
    let normal = probe(p).normal;
    let (x, y) = normal.any_orthonormal_pair();
    let [a, b] = [x, y].map(|way| probe(p + way * step).normal.distance(normal) / step);
    a.hypot(b)
}
