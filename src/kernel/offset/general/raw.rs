//! The raw offset under construction: lifted triangles, each vertex with the point of the solid
//! that it came from. Whatever border they leave is closed by scaffolding down to those points.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::sectors::Sectors;
use crate::kernel::brep::{EdgeId, FaceId, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::solve::correction;
use crate::kernel::geom::{Result, Surface, check_triangles};

/// Each round halves the sides that stray, and so quarters their error.
const MAX_ROUNDS: usize = 7;
/// A new point on two surfaces heeds the second only if they cross at more than this sine.
const CROSSING: f64 = 0.1;
/// With sides that sag by this share of the tolerance, the middle of a triangle is just within it.
const LEAST_SAG_SHARE: f64 = 0.75;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It lies at least the distance from the faces that move.
    Offset,
    /// It stays, or is the end of a wall.
    Rim,
    /// It only closes the surface, and should end up inside.
    Scaffold,
}

#[derive(Clone)]
pub(super) struct RawOffset<'a> {
    sectors: &'a Sectors<'a>,
    /// Its first faces are the solid's, moved. Its points are vertices, of which several may share
    /// a place.
    mesh: Mesh,
    roles: Vec<Role>,
    places: Welder,
    /// For each vertex, its number among the places, and the point of the solid that it came from.
    origins: Vec<(usize, u32)>,
    vertices: FxHashMap<(usize, u32), u32>,
    /// For the vertices that were lifted straight off the solid, where they were.
    feet: FxHashMap<u32, DVec3>,
    /// For each round strip, its edge.
    spines: FxHashMap<u32, EdgeId>,
}

impl<'a> RawOffset<'a> {
    pub fn of_faces(sectors: &'a Sectors<'a>) -> Self {
        let (request, source) = (sectors.request, sectors.request.brep.mesh());
        let mut raw = Self {
            sectors,
            mesh: Mesh::default(),
            roles: Vec::new(),
            places: Welder::new(request.brep.slack()),
            origins: Vec::new(),
            vertices: FxHashMap::default(),
            feet: FxHashMap::default(),
            spines: FxHashMap::default(),
        };
        for face in request.brep.face_ids() {
            let surface = request.brep.surface(face);
            match surface.offset(request.lift(face)) {
                _ if !request.moves[face] => raw.add_face(face, surface.clone(), Role::Rim),
                _ if sectors.vanishes[face] => {
                    raw.add_face(face, Surface::faceted(), Role::Scaffold)
                }
                moved => raw.add_face(face, moved.unwrap_or_else(Surface::faceted), Role::Offset),
            };
        }
        let mut vertex_of = Vec::with_capacity(sectors.list.len());
        for sector in &sectors.list {
            let vertex = raw.vertex(sector.lifted, sector.point);
            if !sector.is_tight {
                raw.feet
                    .insert(vertex, source.points[sector.point as usize]);
            }
            vertex_of.push(vertex);
        }
        for (corners, &face) in sectors.at_start.chunks(3).zip(&source.face_of) {
            let corners = [0, 1, 2].map(|i| match sectors.vanishes[FaceId::from(face)] {
                true => raw.vertex(sectors.place(corners[i]), sectors.list[corners[i]].point),
                false => vertex_of[corners[i]],
            });
            raw.add_triangle(corners, face);
        }
        raw
    }

    /// A face with the labels and colour of `parent`.
    pub fn add_face(&mut self, parent: FaceId, surface: Surface, role: Role) -> u32 {
        let mut face = self.sectors.request.brep.face(parent).clone();
        face.surface = surface;
        if self.roles.len() != parent.index() {
            // Only the face itself counts as kept.
            face.sources.clear();
            face.generate_from(self.sectors.request.brep.face(parent));
        }
        self.mesh.faces.push(face);
        self.roles.push(role);
        self.roles.len() as u32 - 1
    }

    pub fn vertex(&mut self, place: DVec3, origin: u32) -> u32 {
        let key = (self.places.number(place), origin);
        *self.vertices.entry(key).or_insert_with(|| {
            self.origins.push(key);
            self.mesh.add_point(self.places.points[key.0])
        })
    }

    /// Says that a face is the round strip about an edge.
    pub fn set_spine(&mut self, face: u32, edge: EdgeId) {
        self.spines.insert(face, edge);
    }

    pub fn add_triangle(&mut self, corners: [u32; 3], face: u32) {
        self.mesh.add_triangle(corners, face);
        if self.spines.contains_key(&face) {
            let source = self.sectors.request.brep.mesh();
            for vertex in corners {
                let origin = self.origins[vertex as usize].1;
                self.feet
                    .entry(vertex)
                    .or_insert(source.points[origin as usize]);
            }
        }
    }

    /// Extends a sector's face from its lifted point to a side.
    pub fn add_fan(&mut self, sector: usize, [from, to]: [DVec3; 2]) {
        let sector = &self.sectors.list[sector];
        let corners = [sector.lifted, from, to].map(|p| self.vertex(p, sector.point));
        self.add_triangle(corners, sector.face.into());
    }

    /// Halves sides until they are within the tolerance: lifting stretches the error of facets on a
    /// face that grows, and strips and caps start coarse.
    pub fn refine(&mut self, context: &BuildContext) -> Result<()> {
        let mut settled = FxHashSet::default();
        for _ in 0..MAX_ROUNDS {
            context.check_cancelled()?;
            check_triangles(self.mesh.triangles.len() as f64)?;
            let mut sides = FxHashMap::<[u32; 2], SmallVec<[u32; 2]>>::default();
            for (half, &face) in
                (0..3 * self.mesh.triangles.len()).map(|h| (h, &self.mesh.face_of[h / 3]))
            {
                let (a, b) = self.mesh.half_edge(half);
                if !settled.contains(&[a.min(b), a.max(b)]) {
                    let faces = sides.entry([a.min(b), a.max(b)]).or_default();
                    faces.extend(Some(face).filter(|face| !faces.contains(face)));
                }
            }
            let mut sides: Vec<_> = sides.into_iter().collect();
            sides.sort_unstable_by_key(|side| side.0);
            let found: Vec<_> = sides
                .par_iter()
                .map(|(ends, faces)| self.middle(*ends, faces))
                .collect();
            let mut middles = FxHashMap::default();
            for ((ends, _), found) in sides.into_iter().zip(found) {
                settled.insert(ends);
                if let Some((place, foot)) = found {
                    let vertex = self.vertex(place, self.origins[ends[0] as usize].1);
                    self.feet.extend(foot.map(|foot| (vertex, foot)));
                    middles.insert(ends, vertex);
                }
            }
            if middles.is_empty() {
                break;
            }
            self.split(&middles);
        }
        Ok(())
    }

    /// A point for the middle of a side that strays from its faces, and its foot if it has one.
    fn middle(&self, ends: [u32; 2], faces: &[u32]) -> Option<(DVec3, Option<DVec3>)> {
        let surface = |face: &u32| &self.mesh.faces[*face as usize].surface;
        let is_curved = |face: &&u32| surface(face).is_exact() && !surface(face).is_plane();
        let curved = *faces.iter().filter(is_curved).min()?;
        let [a, b] = ends.map(|end| self.mesh.points[end as usize]);
        let mut held: SmallVec<[&Surface; 2]> = faces.iter().map(surface).collect();
        held.sort_by_key(|surface| surface.kind());
        let lifted = self.lifted_middle(ends, curved);
        if lifted.is_some() {
            held.retain(|surface| surface.is_plane());
        }
        let mut place = lifted.map_or(a.midpoint(b), |lifted| lifted.0);
        for _ in 0..3 {
            place += correction(held.iter().map(|surface| surface.probe(place)), CROSSING);
        }
        let stray = (place - a).reject_from(b - a).length();
        let sag = match lifted {
            Some((_, foot)) => (place - a.midpoint(b))
                .dot((place - foot).normalize())
                .abs(),
            None if stray < a.distance(b) => stray,
            None => 0.0,
        };
        let tolerance = self.sectors.request.brep.tolerance();
        let allowed = tolerance * surface(&curved).sag_share(place).max(LEAST_SAG_SHARE);
        (sag.min(stray) > allowed).then_some((place, lifted.map(|lifted| lifted.1)))
    }

    /// The middle of a side whose ends were both lifted off a face or an edge, and its foot.
    /// Where the offset folds over, it is near other parts of itself. Its feet are not.
    fn lifted_middle(&self, ends: [u32; 2], face: u32) -> Option<(DVec3, DVec3)> {
        let request = self.sectors.request;
        let feet = [*self.feet.get(&ends[0])?, *self.feet.get(&ends[1])?];
        let halfway = feet[0].midpoint(feet[1]);
        let [a, b] = ends.map(|end| self.mesh.points[end as usize]);
        if feet[0] == feet[1] {
            let way = (a.midpoint(b) - halfway).try_normalize()?;
            return Some((halfway + way * request.distance.abs(), halfway));
        }
        if let Some(&edge) = self.spines.get(&face) {
            let curve = &request.brep.geometry(edge).curve;
            let foot = curve.sample(curve.nearest(halfway));
            let way = (a.midpoint(b) - halfway).reject_from_normalized(foot.tangent);
            return Some((
                foot.point + way.try_normalize()? * request.distance.abs(),
                foot.point,
            ));
        }
        let face = FaceId::from(face);
        request.moves.get(face).filter(|&&moves| moves)?;
        let probe = request.brep.surface(face).probe(halfway);
        let foot = halfway - probe.normal * probe.distance;
        Some((foot + probe.normal * request.distance, foot))
    }

    fn split(&mut self, middles: &FxHashMap<[u32; 2], u32>) {
        let triangles = std::mem::take(&mut self.mesh.triangles);
        let faces = std::mem::take(&mut self.mesh.face_of);
        for (mut corners, face) in triangles.into_iter().zip(faces) {
            let middle = |a: u32, b: u32| middles.get(&[a.min(b), a.max(b)]).copied();
            let mut on = [0, 1, 2].map(|i| middle(corners[i], corners[(i + 1) % 3]));
            // A side that is split comes first, after one that is not.
            let turn = (0..3)
                .find(|&i| on[i].is_some() && on[(i + 2) % 3].is_none())
                .unwrap_or(0);
            corners.rotate_left(turn);
            on.rotate_left(turn);
            let [a, b, c] = corners;
            let length = |p: u32, q: u32| {
                self.mesh.points[p as usize].distance(self.mesh.points[q as usize])
            };
            let parts: &[[u32; 3]] = match on {
                [Some(ab), Some(bc), Some(ca)] => {
                    &[[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
                }
                [Some(ab), Some(bc), None] if length(a, bc) < length(ab, c) => {
                    &[[ab, b, bc], [a, ab, bc], [a, bc, c]]
                }
                [Some(ab), Some(bc), None] => &[[ab, b, bc], [a, ab, c], [ab, bc, c]],
                [Some(ab), ..] => &[[a, ab, c], [ab, b, c]],
                _ => &[corners],
            };
            parts
                .iter()
                .for_each(|&part| self.mesh.add_triangle(part, face));
        }
    }

    /// The closed surface, and the role of each of its faces.
    pub fn closed(mut self) -> (Mesh, Vec<Role>) {
        let source = self.sectors.request.brep.mesh();
        let mut border = FxHashMap::<(u32, u32), i32>::default();
        for (a, b) in (0..3 * self.mesh.triangles.len()).map(|half| self.mesh.half_edge(half)) {
            *border.entry((a.min(b), a.max(b))).or_default() += if a < b { 1 } else { -1 };
        }
        let mut border: Vec<_> = border.into_iter().filter(|side| side.1 != 0).collect();
        border.sort_unstable();
        let scaffold = self.add_face(source.face_at(0), Surface::faceted(), Role::Scaffold);
        for ((a, b), surplus) in border {
            let [under_a, under_b] = [a, b].map(|vertex| {
                let origin = self.origins[vertex as usize].1;
                self.vertex(source.points[origin as usize], origin)
            });
            for _ in 0..surplus.abs() {
                for [p, q, r] in [[b, a, under_a], [b, under_a, under_b]] {
                    self.add_triangle(if surplus > 0 { [p, q, r] } else { [p, r, q] }, scaffold);
                }
            }
        }
        let mut chain = Mesh {
            points: self.places.points,
            faces: self.mesh.faces,
            ..Mesh::default()
        };
        for (corners, face) in self.mesh.triangles.into_iter().zip(self.mesh.face_of) {
            chain.add_triangle(
                corners.map(|vertex| self.origins[vertex as usize].0 as u32),
                face,
            );
        }
        (chain, self.roles)
    }
}
