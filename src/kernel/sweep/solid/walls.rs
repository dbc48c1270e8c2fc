//! Gathers the triangles of a sweep into faces, and gives each its exact surface.

use glam::{DAffine3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::super::recognise::surface_of;
use crate::kernel::brep::{Bend, Brep, EdgeId, Face, FaceId, Mesh};
use crate::kernel::geom::curve::numeric::{between, subdivide};
use crate::kernel::geom::curve::{Span, Turn};
use crate::kernel::geom::tolerance::{LOOSE, NUDGE, PARALLEL, SPECK};
use crate::kernel::geom::triangle::{doubled_area, nearest_on_triangle};
use crate::kernel::geom::{Bounds, Bvh, Field, Form, Layout, Probe, Surface, components};

/// What draws a wall.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    /// A face that stays on its own surface as it moves.
    Sliding(FaceId),
    /// The silhouette of a curved face.
    Face(FaceId),
    /// An edge, with the face that looks forward.
    Edge(EdgeId, FaceId),
}

/// A triangle of the chain that is part of a wall.
struct Tile {
    triangle: usize,
    source: Source,
    span: usize,
    /// The parameter of the span at its middle.
    time: f64,
}

pub struct Walls<'a> {
    solid: &'a Brep,
    spans: &'a [Span],
    tiles: Vec<Tile>,
    /// The chain's points at the apex of a cone, whose track parts the walls on its two sides.
    pub on_ridges: FxHashSet<u32>,
    /// The chain's face for a face of the solid at a station, and for the same reversed.
    caps: FxHashMap<(FaceId, usize, bool), u32>,
    slides: FxHashMap<(FaceId, usize), bool>,
    /// The edges between two faces, given in rising order.
    edges: FxHashMap<[FaceId; 2], Vec<EdgeId>>,
}

impl<'a> Walls<'a> {
    pub fn new(solid: &'a Brep, spans: &'a [Span]) -> Self {
        let mut edges: FxHashMap<_, Vec<EdgeId>> = FxHashMap::default();
        for (number, edge) in solid.topology().edges.entries() {
            let [a, b] = edge.faces;
            edges.entry([a.min(b), a.max(b)]).or_default().push(number);
        }
        Self {
            solid,
            spans,
            tiles: Vec::new(),
            on_ridges: FxHashSet::default(),
            caps: FxHashMap::default(),
            slides: FxHashMap::default(),
            edges,
        }
    }

    pub fn add_cap(
        &mut self,
        chain: &mut Mesh,
        corners: [u32; 3],
        face: FaceId,
        (station, place): (usize, DVec3),
        is_reversed: bool,
    ) {
        let number = *self
            .caps
            .entry((face, station, is_reversed))
            .or_insert_with(|| {
                let mut cap = self.solid.face(face).clone();
                cap.apply(&DAffine3::from_translation(place));
                cap.surface.flipped ^= is_reversed;
                chain.faces.push(cap);
                chain.faces.len() as u32 - 1
            });
        chain.add_triangle(corners, number);
    }

    /// Adds a triangle of a wall, which has no face until [`Self::name_faces`].
    pub fn add(
        &mut self,
        chain: &mut Mesh,
        corners: [u32; 3],
        source: Source,
        span: usize,
        time: f64,
    ) {
        let source = match source {
            Source::Face(face) if self.slides(face, span) => Source::Sliding(face),
            source => source,
        };
        self.tiles.push(Tile {
            triangle: chain.triangles.len(),
            source,
            span,
            time,
        });
        chain.add_triangle(corners, u32::MAX);
    }

    fn slides(&mut self, face: FaceId, span: usize) -> bool {
        const SPOTS: usize = 16;
        let (solid, path) = (self.solid, &self.spans[span]);
        *self.slides.entry((face, span)).or_insert_with(|| {
            let surface = solid.surface(face);
            let stride = solid.points_of(face).count().div_ceil(SPOTS);
            let times = subdivide(&path.samples(), |_, _| 2);
            surface.is_exact()
                && solid.points_of(face).step_by(stride).all(|p| {
                    let normal = surface.normal(p);
                    times
                        .iter()
                        .all(|&t| path.tangent(t).dot(normal).abs() <= PARALLEL)
                })
        })
    }

    /// What a side of the mesh with these `ends` is part of. The first of its `faces` looks
    /// forward.
    pub fn source_of(&mut self, faces: [FaceId; 2], ends: [DVec3; 2], span: usize) -> Source {
        if let Some(&face) = faces.iter().find(|&&face| self.slides(face, span)) {
            return Source::Sliding(face);
        }
        let solid = self.solid;
        let middle = ends[0].midpoint(ends[1]);
        let gap = |edge: &&EdgeId| solid.geometry(**edge).curve.distance(middle);
        let between = self
            .edges
            .get(&[faces[0].min(faces[1]), faces[0].max(faces[1])]);
        let nearest =
            between.and_then(|edges| edges.iter().min_by(|a, b| gap(a).total_cmp(&gap(b))));
        let Some(&edge) = nearest else {
            return Source::Face(faces[0]);
        };
        if let Some(&facets) = faces.iter().find(|&&face| !solid.surface(face).is_exact()) {
            return Source::Face(facets);
        }
        // Along a bend, a silhouette only passes over a smooth edge.
        let curved = faces
            .into_iter()
            .find(|&face| !solid.surface(face).is_plane());
        let is_passing = solid.geometry(edge).bend == Bend::Smooth
            && !matches!(self.spans[span], Span::Line(..));
        match curved {
            Some(face) if is_passing => Source::Face(face),
            _ => Source::Edge(edge, faces[0]),
        }
    }

    /// Makes a face of each connected wall.
    pub fn name_faces(&self, chain: &mut Mesh) {
        let (mut first_at, mut links) = (FxHashMap::default(), Vec::new());
        for (number, tile) in self.tiles.iter().enumerate() {
            let corners = chain.triangles[tile.triangle];
            for side in 0..3 {
                let (a, b) = (corners[side], corners[(side + 1) % 3]);
                if self.on_ridges.contains(&a) && self.on_ridges.contains(&b) {
                    continue;
                }
                let place = chain.points[a as usize] + chain.points[b as usize];
                let key = (tile.source, tile.span, place.to_array().map(f64::to_bits));
                links.push([*first_at.entry(key).or_insert(number), number]);
            }
        }
        let wall_of = components(self.tiles.len(), links);
        let mut order: Vec<usize> = (0..self.tiles.len()).collect();
        order.sort_by_key(|&tile| wall_of[tile]);
        for members in order.chunk_by(|&a, &b| wall_of[a] == wall_of[b]) {
            let tiles: Vec<&Tile> = members.iter().map(|&tile| &self.tiles[tile]).collect();
            let face = self.face_of(&tiles, chain);
            for tile in tiles {
                chain.face_of[tile.triangle] = chain.faces.len() as u32;
            }
            chain.faces.push(face);
        }
    }

    fn face_of(&self, tiles: &[&Tile], chain: &Mesh) -> Face {
        let wall = Wall {
            solid: self.solid,
            span: &self.spans[tiles[0].span],
            pieces: tiles
                .iter()
                .map(|tile| (chain.corners(tile.triangle), tile.time))
                .collect(),
        };
        let (parent, surface) = match tiles[0].source {
            Source::Sliding(face) => {
                let mut slid = self.solid.face(face).clone();
                slid.apply(&DAffine3::from_translation(wall.span.point(0.0)));
                return slid;
            }
            Source::Face(face) => (face, wall.drawn_by_face(self.solid.surface(face))),
            Source::Edge(edge, front) => (front, wall.drawn_by_edge(edge)),
        };
        self.solid
            .face(parent)
            .offspring(wall.facing_out(surface), None)
    }
}

struct Wall<'a> {
    solid: &'a Brep,
    span: &'a Span,
    /// Its triangles, each with the parameter of the span at its middle.
    pieces: Vec<([DVec3; 3], f64)>,
}

fn middle_of(corners: &[DVec3; 3]) -> DVec3 {
    corners.iter().sum::<DVec3>() / 3.0
}

impl Wall<'_> {
    fn largest(&self) -> ([DVec3; 3], f64) {
        let area = |piece: &([DVec3; 3], f64)| doubled_area(piece.0).length_squared();
        let larger = |a, b| if area(&b) > area(&a) { b } else { a };
        self.pieces.iter().copied().fold(self.pieces[0], larger)
    }

    /// Most of a wall looks outward, though the facets of a rolling face fold back here and there.
    fn facing_out(&self, surface: Surface) -> Surface {
        const VOTERS: usize = 200;
        let voters = self
            .pieces
            .iter()
            .step_by(self.pieces.len().div_ceil(VOTERS));
        let flux: f64 = voters
            .map(|(corners, _)| doubled_area(*corners).dot(surface.normal(middle_of(corners))))
            .sum();
        if flux < 0.0 {
            surface.reversed()
        } else {
            surface
        }
    }

    /// An edge draws its own curve moved along the span.
    fn drawn_by_edge(&self, edge: EdgeId) -> Surface {
        let (trace, span) = (self.solid.geometry(edge).curve.clone(), self.span.clone());
        let [from, to] = self.duration();
        let tolerance = self.solid.tolerance();
        let across: Vec<f64> = trace
            .cuts(tolerance)
            .iter()
            .map(|s| s / trace.span())
            .collect();
        let along = span.part(from, to).cuts(tolerance);
        let point =
            move |u: f64, v: f64| trace.point(u * trace.span()) + span.point(between(from, to, v));
        surface_of(point, [&across, &along], None)
    }

    /// The part of the span on which the wall is drawn, with a little to spare.
    fn duration(&self) -> [f64; 2] {
        let mut times: Vec<f64> = self.pieces.iter().map(|piece| piece.1).collect();
        times.sort_by(f64::total_cmp);
        let step = times
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .fold(SPECK, f64::max);
        [times[0] - 1.5 * step, times[times.len() - 1] + 1.5 * step].map(|t| t.clamp(0.0, 1.0))
    }

    fn drawn_by_face(&self, surface: &Surface) -> Surface {
        if !surface.is_exact() {
            return Surface::faceted();
        }
        let (corners, time) = self.largest();
        let spot = surface.nearest(middle_of(&corners) - self.span.point(time));
        let simple = match self.span {
            _ if surface.is_plane() => {
                Some(surface.moved(&DAffine3::from_translation(self.span.point(time))))
            }
            &Span::Line(from, to) => self.along_line(surface, spot, from, (to - from).normalize()),
            Span::Turn(turn) => round_arc(surface, spot, turn, time),
            Span::Spline(..) => None,
        };
        simple.unwrap_or_else(|| {
            Surface::field(Envelope {
                surface: surface.clone(),
                span: self.span.clone(),
                index: Bvh::new(self.pieces.iter().map(|piece| Bounds::of(piece.0))),
                pieces: self.pieces.clone(),
                size: surface
                    .radius()
                    .unwrap_or(self.solid.bounds().size().min_element()),
            })
        })
    }

    /// The plane or the cylinder that a silhouette near `spot` draws along a line, if it does.
    fn along_line(
        &self,
        surface: &Surface,
        spot: DVec3,
        from: DVec3,
        way: DVec3,
    ) -> Option<Surface> {
        let holds = |drawn: &Surface| {
            let mut points = self.pieces.iter().flat_map(|piece| piece.0);
            points.all(|p| drawn.distance(p).abs() <= LOOSE * self.solid.slack())
        };
        let (corners, _) = self.largest();
        let plane = Surface::plane(corners[0], doubled_area(corners).try_normalize()?);
        match surface.form {
            Form::Sphere { center, radius } => Some(Surface::cylinder(from + center, way, radius)),
            Form::Cylinder {
                origin,
                axis,
                radius,
            } => {
                let normal = axis.cross(way).try_normalize()?;
                let normal = normal * normal.dot(spot - origin).signum();
                Some(Surface::plane(from + origin + normal * radius, normal))
            }
            Form::Torus { center, axis, .. } if axis.cross(way).length() <= PARALLEL => {
                let radius = (corners[0] - from - center).cross(way).length();
                Some(Surface::cylinder(from + center, way, radius)).filter(holds)
            }
            Form::Torus {
                center,
                axis,
                major,
                minor,
            } if axis.dot(way).abs() <= PARALLEL => {
                let aside = axis.cross(way);
                let tube = from + center + aside * (major * aside.dot(spot - center).signum());
                [Surface::cylinder(tube, way, minor), plane]
                    .into_iter()
                    .find(holds)
            }
            _ => Some(plane).filter(holds),
        }
    }
}

/// What a surface of revolution draws as it goes round a circle about a parallel axis: its own
/// meridian, moved outward or inward by that radius. `spot` is a point that draws it at `time`.
fn round_arc(surface: &Surface, spot: DVec3, turn: &Turn, time: f64) -> Option<Surface> {
    let radius = turn.radius().filter(|_| turn.rise == DVec3::ZERO)?;
    let axis = turn.u.cross(turn.v).normalize();
    let origin = match surface.form {
        Form::Cylinder { origin, .. } | Form::Cone { apex: origin, .. } => origin,
        Form::Sphere { center, .. } | Form::Torus { center, .. } => center,
        _ => return None,
    };
    if surface
        .axis()
        .is_some_and(|own| own.cross(axis).length() > PARALLEL)
    {
        return None;
    }
    let outward = (spot - origin)
        .reject_from_normalized(axis)
        .try_normalize()?;
    let shift = radius
        * outward
            .dot(Span::from(*turn).point(time) - turn.center)
            .signum();
    let center = origin + turn.center;
    Some(match surface.form {
        Form::Sphere { radius: ball, .. } => Surface::torus(center, axis, radius, ball),
        Form::Torus { major, minor, .. } => {
            Surface::torus(center, axis, (major + shift).abs(), minor)
        }
        _ => {
            let ruling = surface.normal(spot).cross(axis.cross(outward));
            let start = spot + turn.center + outward * shift;
            let step = ruling * (SPECK * (start - center).cross(axis).length());
            Surface::turned_line(center, axis, start, start + step)
        }
    })
}

/// The surface that touches a moving one all along its way. The distance from it is the distance
/// from the moving surface at the time when that stops changing.
struct Envelope {
    surface: Surface,
    span: Span,
    /// The triangles of the wall, which tell at about what time to look.
    pieces: Vec<([DVec3; 3], f64)>,
    index: Bvh,
    /// About the length over which the moving surface turns by a radian.
    size: f64,
}

impl Field for Envelope {
    fn probe(&self, p: DVec3) -> Probe {
        const MAX_STEPS: usize = 12;
        let gap = |piece: usize| nearest_on_triangle(self.pieces[piece].0, p).distance_squared(p);
        let (corners, start) = self.pieces[self.index.nearest(p, gap).map_or(0, |found| found.0)];
        let velocity = self.span.velocity(start);
        let mut time = start + (p - middle_of(&corners)).dot(velocity) / velocity.length_squared();
        let (reach, nudge) = [0.3, NUDGE]
            .map(|share| share * self.size / velocity.length())
            .into();
        let at = |time: f64| self.surface.probe(p - self.span.point(time));
        let slope = |time: f64| at(time).normal.dot(self.span.velocity(time));
        for _ in 0..MAX_STEPS {
            let here = slope(time);
            let step = -here * nudge / (slope(time + nudge) - here);
            if !step.is_finite() {
                break;
            }
            time += step.clamp(-reach, reach);
            if step.abs() <= nudge {
                break;
            }
        }
        at(time)
    }

    fn layout(&self, _border: &[[DVec3; 2]], _tolerance: f64) -> Option<Box<dyn Layout + '_>> {
        None
    }

    fn has_layout(&self) -> bool {
        false
    }
}
