//! The closed mesh that a flat region fills between two heights over a face. Its walls stand square
//! to the face.
//!
//! The region is triangulated flat, once for each height, with a grid of inner points fine enough
//! for the face's curvature. The points are then lifted onto the face. Where the region meets
//! itself across the seam, its two sides share their points and get no wall.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::wall::Wall;
use super::wrap::{Map, Wrap};
use crate::kernel::brep::Mesh;
use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::curve::numeric::subdivide;
use crate::kernel::geom::tolerance::{COINCIDENT, WELD};
use crate::kernel::geom::triangle::nearest_on_segment;
use crate::kernel::geom::{Bounds, Bvh, Error, Result, Surface, check_triangles, show_point};
use crate::kernel::sketch::{Segment, Shape, Sketch, triangulate_with};

/// How far from the seam a place on it may lie, as a multiple of the region's slack: it has been
/// welded once when the face was laid flat, and again when the pattern was cut to it.
const SEAM_WIDTH: f64 = 2.0 * WELD;

pub(super) struct Slab<'a> {
    pub region: &'a Sketch,
    pub wrap: &'a Wrap,
    pub face: &'a Surface,
    /// Of the side that is buried or cut away, and of the side that shows.
    pub heights: [f64; 2],
    /// Makes the side that shows uneven.
    pub relief: Option<Bumps<'a>>,
    pub tolerance: f64,
}

pub(super) struct Bumps<'a> {
    pub height: &'a dyn Fn(DVec2) -> f64,
    /// How far apart it is sampled.
    pub spacing: f64,
}

/// One of the slab's two sides.
#[derive(Clone, Copy)]
enum Cap {
    Buried,
    Showing,
}

/// The region's outline as chords between numbered places.
struct Outline {
    places: Vec<DVec2>,
    sides: Vec<[u32; 2]>,
    /// For each side, the number of its segment.
    segment_of: Vec<usize>,
}

impl Slab<'_> {
    pub fn mesh(&self) -> Result<Mesh> {
        let corners = self.region.polygons(self.tolerance).concat();
        let smooth = self.wrap.step(&corners, self.heights, self.tolerance)?;
        let fine = self
            .relief
            .as_ref()
            .map_or(smooth, |bumps| bumps.spacing.min(smooth));
        check_triangles(4.0 * (self.region.area() / fine + self.region.perimeter()) / fine)?;
        let outline = self.outline(fine);
        let (twin_of, is_inner) = self.seam(&outline);
        let mut mesh = Mesh::default();
        let under = self.add_cap(&mut mesh, &outline, &twin_of, Cap::Buried, smooth)?;
        let over = self.add_cap(&mut mesh, &outline, &twin_of, Cap::Showing, fine)?;
        let add_wall = |segment| mesh.add_face(self.wall(segment));
        let walls: Vec<u32> = self.region.segments().map(add_wall).collect();
        for side in (0..outline.sides.len()).filter(|&side| !is_inner[side]) {
            let [a, b] = outline.sides[side].map(|at| twin_of[at as usize]);
            let wall = walls[outline.segment_of[side]];
            mesh.add_convex(&[under + a, under + b, over + b, over + a], wall);
        }
        mesh.orient();
        Ok(mesh)
    }

    /// Adds the region at one of its heights, with inner points `step` apart. Gives the number of
    /// its first point; those of the outline come first.
    fn add_cap(
        &self,
        mesh: &mut Mesh,
        outline: &Outline,
        twin_of: &[u32],
        cap: Cap,
        step: f64,
    ) -> Result<u32> {
        let places = [&outline.places[..], &self.interior(outline, step)].concat();
        let inner: Vec<u32> = (outline.places.len() as u32..places.len() as u32).collect();
        let Some(triangles) = triangulate_with(&outline.sides, &inner, |at| places[at as usize])
        else {
            return Err(too_fine(self.wrap.lift(places[0], 0.0)));
        };
        let (level, relief) = match cap {
            Cap::Buried => (self.heights[0], None),
            Cap::Showing => (self.heights[1], self.relief.as_ref()),
        };
        let first = mesh.points.len() as u32;
        for &place in &places {
            let height = relief.map_or(level, |bumps| (bumps.height)(place));
            mesh.points.push(self.wrap.lift(place, height));
        }
        let even = self.wrap.offset(self.face, level)?;
        let face = mesh.add_face(relief.map_or(even, |_| Surface::faceted()));
        for corners in triangles {
            let [a, b, c] = corners.map(|at| first + twin_of.get(at as usize).unwrap_or(&at));
            match cap {
                Cap::Buried => mesh.add_triangle([a, c, b], face),
                Cap::Showing => mesh.add_triangle([a, b, c], face),
            }
        }
        Ok(first)
    }

    fn outline(&self, step: f64) -> Outline {
        let mut cuts = self.region.first_cuts(if step.is_finite() {
            self.tolerance / 2.0
        } else {
            self.tolerance
        });
        for (cuts, segment) in cuts.iter_mut().flatten().zip(self.region.segments()) {
            *cuts = subdivide(cuts, |from, to| {
                (segment.point(from).distance(segment.point(to)) / step)
                    .ceil()
                    .max(1.0) as usize
            });
        }
        self.match_across_seam(&mut cuts);
        let mut outline = Outline {
            places: Vec::new(),
            sides: Vec::new(),
            segment_of: Vec::new(),
        };
        let mut number = 0;
        for (segments, cuts) in self.region.loops().iter().zip(self.region.untangled(cuts)) {
            let first = outline.places.len() as u32;
            for (segment, cuts) in segments.iter().zip(cuts) {
                outline
                    .places
                    .extend(cuts[..cuts.len() - 1].iter().map(|&t| segment.point(t)));
                outline.segment_of.resize(outline.places.len(), number);
                number += 1;
            }
            let end = outline.places.len() as u32;
            outline
                .sides
                .extend((first..end).map(|at| [at, if at + 1 == end { first } else { at + 1 }]));
        }
        outline
    }

    /// Cuts both sides of the seam at the same places, so that they can be joined.
    fn match_across_seam(&self, cuts: &mut [Vec<Vec<f64>>]) {
        let mut on_seam = Vec::new();
        let mut stations = Vec::new();
        for (cuts, segment) in cuts.iter_mut().flatten().zip(self.region.segments()) {
            if segment.shape == Shape::Line && self.is_on_seam([segment.from, segment.to]) {
                for place in cuts.iter().map(|&t| segment.point(t)) {
                    stations.extend([place, place.with_x(-place.x)]);
                }
                on_seam.push((cuts, segment));
            }
        }
        for (cuts, segment) in on_seam {
            let near = SEAM_WIDTH * self.region.slack() / segment.length();
            let side = segment.point(0.5).x;
            let on_this_side = stations.iter().filter(|place| place.x * side > 0.0);
            let shares = on_this_side.map(|&place| segment.parameter(place));
            let inner = shares.filter(|t| (near..1.0 - near).contains(t));
            *cuts = inner.chain([0.0, 1.0]).collect();
            cuts.sort_by(f64::total_cmp);
            cuts.dedup_by(|a, b| *a - *b < near);
        }
    }

    fn is_on_seam(&self, places: [DVec2; 2]) -> bool {
        let is_behind = |place: DVec2| {
            let offset = self.wrap.lift(place, 0.0) - self.wrap.origin;
            offset.dot(self.wrap.front) < 0.0
                && offset.dot(self.wrap.right).abs() < SEAM_WIDTH * self.region.slack()
        };
        self.wrap.has_seam() && places[0].x * places[1].x > 0.0 && places.into_iter().all(is_behind)
    }

    /// Joins the sides that meet across the seam. For each place, the one whose point it takes, and
    /// for each side, whether it has material on both hands.
    fn seam(&self, outline: &Outline) -> (Vec<u32>, Vec<bool>) {
        let mut twin_of: Vec<u32> = (0..outline.places.len() as u32).collect();
        let mut is_inner = vec![false; outline.sides.len()];
        let ends = |side: usize| outline.sides[side].map(|at| outline.places[at as usize]);
        let mut middles = Welder::new(2.0 * SEAM_WIDTH * self.region.slack());
        let mut waiting = FxHashMap::default();
        for side in (0..is_inner.len()).filter(|&side| self.is_on_seam(ends(side))) {
            let middle = ends(side)[0].midpoint(ends(side)[1]);
            let place = middles.number(middle.with_x(middle.x.abs()).extend(0.0));
            if let Some(other) = waiting.insert(place, side) {
                (is_inner[side], is_inner[other]) = (true, true);
                let [right, left] = if middle.x > 0.0 {
                    [side, other]
                } else {
                    [other, side]
                };
                let ([a, b], [c, d]) = (outline.sides[right], outline.sides[left]);
                (twin_of[a as usize], twin_of[b as usize]) = (d, c);
            }
        }
        (twin_of, is_inner)
    }

    /// The points of a grid that lie well inside the outline.
    fn interior(&self, outline: &Outline, step: f64) -> Vec<DVec2> {
        if !step.is_finite() {
            return Vec::new();
        }
        let chord =
            |side: usize| outline.sides[side].map(|at| outline.places[at as usize].extend(0.0));
        let index = Bvh::new((0..outline.sides.len()).map(|side| Bounds::of(chord(side))));
        let [lo, hi] = self.region.extent();
        let counts = ((hi - lo) / step).ceil();
        let clearance = (0.4 * step).max(self.tolerance);
        let is_well_inside = |place: &DVec2| {
            let p = place.extend(0.0);
            let is_near = |side: usize| {
                nearest_on_segment(chord(side)[0], chord(side)[1], p).distance(p) < clearance
            };
            let nearby = index.overlapping(&Bounds::of([p]).grown(clearance));
            !nearby.into_iter().any(is_near) && self.region.contains(*place)
        };
        let grid = (1..counts.y as u32)
            .flat_map(|j| (1..counts.x as u32).map(move |i| DVec2::new(i.into(), j.into())));
        grid.map(|cell| lo + (hi - lo) * cell / counts)
            .filter(is_well_inside)
            .collect()
    }

    /// The surface of the wall over a segment, of the plainest kind that holds it.
    fn wall(&self, segment: &Segment) -> Surface {
        let wrap = *self.wrap;
        let wall = Wall {
            segment: segment.clone(),
            lift: Box::new(move |place, height| wrap.lift(place, height)),
            heights: self.heights,
        };
        let Wrap {
            map,
            origin,
            up,
            front,
            ..
        } = *self.wrap;
        if let (Map::Flat, Shape::Arc(arc)) = (map, &segment.shape) {
            return Surface::cylinder(self.wrap.lift(arc.center, 0.0), front, arc.radius);
        }
        if let Some(plane) = wall.plane() {
            return plane;
        }
        let rims = wall.rims();
        let turns_about = |axis: &DVec3| {
            let polar =
                |p: DVec3| DVec2::new((p - origin).dot(*axis), (p - origin).cross(*axis).length());
            rims.iter().all(|rim| {
                rim.iter()
                    .all(|&p| polar(p).distance(polar(rim[0])) < COINCIDENT * segment.length())
            })
        };
        match [up, front].into_iter().find(turns_about) {
            Some(axis) => Surface::turned_line(origin, axis, rims[0][0], rims[1][0]),
            None => Surface::patch(wall),
        }
    }
}

pub(super) fn too_fine(near: DVec3) -> Error {
    let cause = format!("the pattern is too fine to mesh near {}", show_point(near));
    Error::limit(cause)
        .at(near)
        .hint("simplify or enlarge it, or use a finer --tolerance")
}
