//! Everything that is drawn over the lit bodies, where they do not hide it: their edges, regions,
//! lines and dots.

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tiny_skia::{FillRule, PathBuilder};

use super::body::{Edge, EdgeKind};
use super::camera::Camera;
use super::canvas::Canvas;
use super::depth::DepthBuffer;
use super::{FilledArea, Scene, Style};
use crate::kernel::geom::tolerance::COINCIDENT;
use crate::kernel::geom::{Bounds, components};

/// The share of a body's pixels that its edges may cover before they are thinned, lest a sponge
/// turn black.
const MAX_INK: f64 = 0.16;

/// A silhouette has a normal nearly across the view. This keeps slivers, which may face any way,
/// from making one.
const EDGE_ON: f64 = 0.4;

/// In pixels, the reach of the smallest silhouette that is drawn on a faceted face. A rough one has
/// a silhouette behind every bump, and those would speckle it.
const LEAST_SILHOUETTE: f64 = 60.0;

/// With fewer pieces of silhouette than this, a faceted body is not rough.
const MANY_SILHOUETTES: usize = 2000;

pub fn draw(
    canvas: &mut Canvas,
    scene: &Scene,
    depths: &DepthBuffer,
    camera: &Camera,
    style: Style,
) {
    if !scene.bodies.is_empty() {
        draw_edges(canvas, depths, camera, style);
    }
    if style == Style::Shaded {
        for region in &scene.regions {
            fill_region(canvas, region, depths, camera);
        }
    }
    for line in &scene.lines {
        let mut seen = Vec::new();
        for ends in line.points.windows(2) {
            push_runs_in_sight(
                &mut seen,
                [camera.project(ends[0]), camera.project(ends[1])],
                depths,
            );
        }
        canvas.stroke(seen, f64::from(line.width) * canvas.zoom(), line.color);
    }
    let mut dots: Vec<_> = scene
        .dots
        .iter()
        .map(|dot| (camera.project(dot.center), dot))
        .collect();
    dots.sort_by(|a, b| a.0.z.total_cmp(&b.0.z));
    for (center, dot) in dots {
        let radius = (dot.radius * camera.scale).max(0.7 * canvas.zoom());
        if depths.is_in_sight(center + DVec3::Z * radius) {
            canvas.disc(center.truncate(), radius, dot.color, dot.soft);
        }
    }
}

fn draw_edges(canvas: &mut Canvas, depths: &DepthBuffer, camera: &Camera, style: Style) {
    let (ink, width) = (canvas.ink(), 1.5 * canvas.zoom());
    let is_outline = |edge: &Edge, [front, other_front]: [bool; 2]| {
        edge.kind == EdgeKind::Sharp
            || (front != other_front && camera.turned(edge.normal.as_dvec3()).z.abs() < EDGE_ON)
    };
    let outlines = edges_on_screen(depths, is_outline, LEAST_SILHOUETTE * canvas.zoom());
    let seams = edges_on_screen(depths, |edge, _| edge.kind == EdgeKind::Seam, 0.0);
    if style == Style::Wireframe {
        let all = outlines
            .iter()
            .chain(&seams)
            .map(|ends| ends.map(DVec3::truncate));
        canvas.stroke(all, 0.7 * width, ink.faded(0.35));
    }
    let [outlines, seams] = [outlines, seams].map(|edges| runs_in_sight(&edges, depths));
    let length: f64 = outlines
        .iter()
        .chain(&seams)
        .map(|[from, to]| from.distance(*to))
        .sum();
    let room = MAX_INK * depths.covered_pixels().max(canvas.size().pixels() / 8) as f64;
    let least = if style == Style::Shaded { 0.1 } else { 0.5 };
    let width = width * (room / (length * width)).clamp(least, 1.0);
    canvas.stroke(seams, 0.7 * width, ink.faded(0.4));
    canvas.stroke(outlines, width, ink.faded(0.9));
}

/// The edges that `wanted` picks, given whether each of the two triangles on the edge can be seen
/// from this side.
fn edges_on_screen(
    depths: &DepthBuffer,
    wanted: impl Fn(&Edge, [bool; 2]) -> bool + Sync,
    least_reach: f64,
) -> Vec<[DVec3; 2]> {
    let mut segments = Vec::new();
    for (index, body) in depths.bodies.iter().enumerate() {
        // A face seen exactly edge-on has only rounding for a frontage, and must not flicker
        // between the two sides.
        let is_front = |triangle| depths.facet_of(index, triangle).frontage() > COINCIDENT;
        let fronts: Vec<bool> = (0..body.triangles.len())
            .into_par_iter()
            .map(is_front)
            .collect();
        let is_wanted = |edge: &&Edge| wanted(edge, edge.triangles.map(|t| fronts[t as usize]));
        let picked: Vec<&Edge> = body.edges.par_iter().filter(is_wanted).collect();
        let on_screen = |edge: &Edge| edge.ends.map(|point| depths.point(index, point));
        let (rough, smooth): (Vec<&Edge>, Vec<&Edge>) =
            picked.iter().partition(|edge| edge.kind == EdgeKind::Rough);
        segments.extend(smooth.into_iter().map(on_screen));
        let links = rough
            .iter()
            .map(|edge| edge.ends.map(|point| point as usize));
        let chain_of = components(
            if rough.is_empty() {
                0
            } else {
                body.points.len()
            },
            links,
        );
        let mut chains = FxHashMap::<usize, Bounds>::default();
        for edge in &rough {
            let bounds = chains
                .entry(chain_of[edge.ends[0] as usize])
                .or_insert(Bounds::EMPTY);
            *bounds = bounds.union(Bounds::of(on_screen(edge)));
        }
        let is_long = |edge: &&Edge| {
            let chain = chains[&chain_of[edge.ends[0] as usize]];
            rough.len() < MANY_SILHOUETTES || chain.size().truncate().length() >= least_reach
        };
        segments.extend(rough.iter().copied().filter(is_long).map(on_screen));
    }
    segments
}

fn runs_in_sight(segments: &[[DVec3; 2]], depths: &DepthBuffer) -> Vec<[DVec2; 2]> {
    let batches = segments.par_iter().fold(Vec::new, |mut runs, &ends| {
        push_runs_in_sight(&mut runs, ends, depths);
        runs
    });
    batches.flatten_iter().collect()
}

/// Adds the stretches of a screen segment that no body hides.
fn push_runs_in_sight(runs: &mut Vec<[DVec2; 2]>, [from, to]: [DVec3; 2], depths: &DepthBuffer) {
    if !(from.is_finite() && to.is_finite()) {
        return;
    }
    let steps = if depths.bodies.is_empty() {
        1
    } else {
        from.truncate().distance(to.truncate()) as usize + 1
    };
    let at = |step: f64| from.lerp(to, step / steps as f64);
    let mut start = None;
    for step in 0..=steps {
        if step < steps && depths.is_in_sight(at(step as f64 + 0.5)) {
            start.get_or_insert(step);
        } else if let Some(first) = start.take() {
            runs.push([at(first as f64).truncate(), at(step as f64).truncate()]);
        }
    }
}

fn fill_region(canvas: &mut Canvas, region: &FilledArea, depths: &DepthBuffer, camera: &Camera) {
    let mut path = PathBuilder::new();
    let (mut on_plane, mut normal) = (DVec3::ZERO, DVec3::ZERO);
    for ring in region.loops.iter().filter(|ring| ring.len() > 2) {
        on_plane = camera.project(ring[0]);
        path.move_to(on_plane.x as f32, on_plane.y as f32);
        let (mut area, mut last) = (DVec3::ZERO, on_plane);
        for point in ring[1..].iter().map(|&point| camera.project(point)) {
            path.line_to(point.x as f32, point.y as f32);
            area += (last - on_plane).cross(point - on_plane);
            last = point;
        }
        path.close();
        if area.length_squared() > normal.length_squared() {
            normal = area;
        }
    }
    let depth = |at: DVec2| on_plane.z - normal.truncate().dot(at - on_plane.truncate()) / normal.z;
    if let Some(path) = path.finish() {
        canvas.fill(&path, FillRule::EvenOdd, region.color, |at| {
            depths.is_in_sight(at.extend(depth(at)))
        });
    }
}
