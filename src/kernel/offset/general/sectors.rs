//! The triangles round a point of the mesh that move as one, because no crease parts them.

use std::f64::consts::PI;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::kernel::brep::{Bend, EdgeId, FaceId, IdVec};
use crate::kernel::geom::solve::plane_probe;
use crate::kernel::geom::tolerance::{GRAZING, LOOSE, PARALLEL, SPECK};
use crate::kernel::geom::triangle::{self, doubled_area};
use crate::kernel::geom::{Form, Probe, Surface, components};
use crate::kernel::offset::Move;

/// Bare facets that meet at less than this many degrees are one smooth face.
const SMOOTH_FACETS: f64 = 30.0;
/// A point where bare facets meet is lifted by at most this many times the distance, so that each
/// of them ends up at least that far away.
const MAX_STRETCH: f64 = 1.2;

/// By how many tolerances the neighbours of a face that only just vanishes are made to overlap.
const OVERLAP: f64 = 3.0;

pub(super) struct Sector {
    pub point: u32,
    /// The face whose surface stands for all of its faces.
    pub face: FaceId,
    pub normal: DVec3,
    /// The angle that its triangles span at the point; at a pole, about the axis.
    pub angle: f64,
    /// Where the point goes.
    pub lifted: DVec3,
    /// Whether it would go as far as its centre of curvature, or farther.
    pub is_tight: bool,
    /// Whether it lies at a pole of its face, and reaches more than half way round that.
    pub is_wide_pole: bool,
    /// Whether all of its face would.
    pub vanishes: bool,
}

pub(super) struct Sectors<'a> {
    pub request: &'a Move<'a>,
    /// Whether each bare facet moves by itself, rather than as part of a smooth face.
    pub facet_by_facet: bool,
    pub list: Vec<Sector>,
    /// For each half-edge, the sector of its triangle at its start.
    pub at_start: Vec<usize>,
    /// Faces that curve so tightly that they shrink away. They are not lifted: what they would
    /// sweep is left as a phantom.
    pub vanishes: IdVec<FaceId, bool>,
    /// For the ends of each half-edge along an edge, that edge and whether it runs the same way.
    edges: FxHashMap<(u32, u32), (EdgeId, bool)>,
}

/// The half-edge that follows in the same triangle.
pub(super) fn next(half: usize) -> usize {
    half - half % 3 + (half + 1) % 3
}

impl<'a> Sectors<'a> {
    pub fn new(request: &'a Move<'a>, facet_by_facet: bool) -> Self {
        let mut edges = FxHashMap::default();
        for (id, edge) in request.brep.topology().edges.entries() {
            for pair in edge.points.windows(2) {
                edges.insert((pair[0], pair[1]), (id, true));
                edges.insert((pair[1], pair[0]), (id, false));
            }
        }
        let vanishes = |face| {
            request
                .brep
                .points_of(face)
                .all(|p| crosses_centre(request, face, p))
        };
        let vanishes = request.brep.face_ids().map(vanishes).collect();
        let mut sectors = Self {
            request,
            facet_by_facet,
            list: Vec::new(),
            at_start: Vec::new(),
            vanishes,
            edges,
        };
        let normals = corner_normals(request);
        let twins = request.brep.twins();
        let links = (0..twins.len()).map(|half| [half, next(twins[half] as usize)]);
        let roots = components(
            twins.len(),
            links.filter(|&link| sectors.are_smooth(link, &normals)),
        );
        let mut members = vec![Vec::new(); twins.len()];
        (0..twins.len()).for_each(|half| members[roots[half]].push(half));
        members.retain(|halves| !halves.is_empty());
        sectors.at_start = vec![0; twins.len()];
        for (number, halves) in members.iter().enumerate() {
            halves
                .iter()
                .for_each(|&half| sectors.at_start[half] = number);
        }
        let list = members
            .par_iter()
            .map(|halves| sectors.sector(halves, &normals));
        sectors.list = list.collect();
        sectors.gather_at_poles();
        sectors
    }

    pub fn edge_of(&self, half: usize) -> Option<(EdgeId, bool)> {
        self.edges
            .get(&self.request.brep.mesh().half_edge(half))
            .copied()
    }

    pub fn face_of(&self, half: usize) -> FaceId {
        self.request.brep.mesh().face_at(half / 3)
    }

    pub fn place(&self, sector: usize) -> DVec3 {
        self.request.brep.mesh().points[self.list[sector].point as usize]
    }

    /// The sectors on the left and on the right of a half-edge, at its start.
    pub fn beside(&self, half: usize) -> [usize; 2] {
        let twin = self.request.brep.twins()[half] as usize;
        [self.at_start[half], self.at_start[next(twin)]]
    }

    pub fn moves(&self, sector: usize) -> bool {
        self.request.moves[self.list[sector].face]
    }

    /// How `p` lies to a sector's surface at `lift`, or to its tangent plane where there is none.
    pub fn probe(&self, sector: usize, lift: f64, p: DVec3) -> Probe {
        let own = &self.list[sector];
        let surface = self.request.brep.surface(own.face);
        match surface.is_exact() && !own.vanishes {
            true => surface.probe(p).lifted(lift),
            false => plane_probe(self.place(sector), own.normal, p).lifted(lift),
        }
    }

    /// Whether two corners at one point, either side of the first one's half-edge, move as one.
    fn are_smooth(&self, corners: [usize; 2], normals: &[DVec3]) -> bool {
        let brep = self.request.brep;
        let [left, right] = corners.map(|half| self.face_of(half));
        let [a, b] = [left, right].map(|face| brep.surface(face));
        let point = brep.mesh().points[brep.mesh().half_edge(corners[0]).0 as usize];
        let is_tight = || crosses_centre(self.request, left, point);
        let apart = normals[corners[0]].distance(normals[corners[1]]);
        if self.request.moves[left] != self.request.moves[right] {
            false
        } else if !a.is_exact() || !b.is_exact() {
            let widest = match self.facet_by_facet {
                true => GRAZING,
                false => 2.0 * (SMOOTH_FACETS / 2.0).to_radians().sin(),
            };
            apart < widest || corners.iter().any(|&half| normals[half] == DVec3::ZERO)
        } else if left == right && is_tight() {
            true
        } else if left == right || (a.is_plane() && b.is_plane()) {
            apart < PARALLEL
        } else {
            // A boolean leaves the points of a smooth edge beside it, where the normals differ.
            let edge = self.edge_of(corners[0]);
            apart < GRAZING
                || edge.is_some_and(|(edge, _)| brep.geometry(edge).bend == Bend::Smooth)
        }
    }

    fn sector(&self, corners: &[usize], normals: &[DVec3]) -> Sector {
        let (brep, mesh) = (self.request.brep, self.request.brep.mesh());
        let point = mesh.half_edge(corners[0]).0;
        let p = mesh.points[point as usize];
        let axis = self.axis_at_pole(self.face_of(corners[0]), p);
        let angle_of = |half: usize| {
            let [on, back] =
                [half, next(half)].map(|h| mesh.points[mesh.half_edge(h).1 as usize] - p);
            let [on, back] =
                [on, back].map(|way| axis.map_or(way, |axis| way.reject_from_normalized(axis)));
            on.cross(back).length().atan2(on.dot(back))
        };
        // Flat faces must stay exactly flat, so they have the say.
        let rank = |&&half: &&usize| {
            let (face, surface) = (self.face_of(half), brep.surface(self.face_of(half)));
            (
                !surface.is_exact(),
                crosses_centre(self.request, face, p),
                surface.kind(),
            )
        };
        let chief = *corners.iter().min_by_key(rank).unwrap_or(&corners[0]);
        let (face, lift) = (self.face_of(chief), self.request.lift(self.face_of(chief)));
        let mut normal = normals[chief];
        let travel = if lift == 0.0 {
            0.0
        } else if brep.surface(face).is_exact() {
            lift - brep.surface(face).distance(p)
        } else {
            let weighted = corners.iter().map(|&half| normals[half] * angle_of(half));
            normal = weighted.sum::<DVec3>().normalize_or(normal);
            let facets = corners
                .iter()
                .map(|&half| normals[half])
                .filter(|n| *n != DVec3::ZERO);
            let least = facets.map(|facet| facet.dot(normal)).fold(1.0, f64::min);
            lift / least.max(1.0 / MAX_STRETCH)
        };
        let mut lifted = p + normal * travel;
        if !self.vanishes[face] {
            lifted += self.overlap(corners, normal);
        }
        let angle = corners.iter().map(|&half| angle_of(half)).sum();
        Sector {
            point,
            face,
            normal,
            angle,
            is_wide_pole: angle > PI && self.is_pole(face, p),
            lifted,
            is_tight: crosses_centre(self.request, face, p),
            vanishes: self.vanishes[face],
        }
    }

    /// The axis of a face, if `p` is a pole of it that moves along the axis.
    fn axis_at_pole(&self, face: FaceId, p: DVec3) -> Option<DVec3> {
        let axis = self.request.brep.surface(face).axis();
        axis.filter(|_| self.is_pole(face, p) && crosses_centre(self.request, face, p))
    }

    fn is_pole(&self, face: FaceId, p: DVec3) -> bool {
        let (poles, slack) = (
            self.request.brep.surface(face).poles(),
            self.request.brep.slack(),
        );
        poles.iter().any(|pole| pole.distance(p) <= LOOSE * slack)
    }

    /// A fillet as large as the offset only just vanishes, and the facets of its neighbours would
    /// leave a slit. This step along a sector's surface, over the fillet, makes them cross.
    fn overlap(&self, corners: &[usize], normal: DVec3) -> DVec3 {
        let (brep, mesh) = (self.request.brep, self.request.brep.mesh());
        let step = OVERLAP * brep.tolerance();
        let mut way = DVec3::ZERO;
        for &half in corners
            .iter()
            .filter(|&&half| self.vanishes[self.face_of(half)])
        {
            let radius = brep.surface(self.face_of(half)).radius();
            if radius.is_some_and(|radius| radius + step > self.request.distance.abs()) {
                let [p, on, back] = [half, next(half), next(next(half))]
                    .map(|h| mesh.points[mesh.half_edge(h).0 as usize]);
                // Over a fan of triangles, this adds up to the way square to its two ends.
                way += normal.cross((on - p).normalize_or_zero() - (back - p).normalize_or_zero());
            }
        }
        way.normalize_or_zero() * step
    }

    /// Points of a cone or a torus that would cross its axis all go to where it now meets the axis.
    fn gather_at_poles(&mut self) {
        let (request, mesh) = (self.request, self.request.brep.mesh());
        let is_left = |sector: &&mut Sector| sector.is_tight && !sector.vanishes;
        for sector in self.list.iter_mut().filter(is_left) {
            let moved = request.brep.surface(sector.face).offset(request.distance);
            let gap = |pole: &DVec3| {
                pole.distance(mesh.points[sector.point as usize] + sector.normal * request.distance)
            };
            let poles = moved.iter().flat_map(Surface::poles);
            sector.lifted = poles
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
                .unwrap_or(sector.lifted);
        }
    }
}

/// Whether a point of a face is lifted as far as its centre of curvature.
fn crosses_centre(request: &Move, face: FaceId, p: DVec3) -> bool {
    let surface = request.brep.surface(face);
    let inward = -request.lift(face) * surface.sign();
    let passes_axis = |center: DVec3, axis: DVec3| {
        let before = (p - center).reject_from_normalized(axis);
        let step = surface.normal(p) * request.lift(face);
        let is_on_axis = before.length() <= LOOSE * request.brep.slack();
        step.dot(before) < -before.length_squared() || (is_on_axis && inward < 0.0)
    };
    let radius = match surface.form {
        Form::Cone { apex, axis, angle } => Some((p - apex).cross(axis).length() / angle.cos()),
        Form::Torus { center, axis, .. } if passes_axis(center, axis) => return true,
        _ => surface.radius(),
    };
    inward > 0.0 && radius.is_some_and(|radius| radius <= inward + request.brep.slack())
}

/// For each half-edge, the normal of its face at its start. At a pointed pole, where there is
/// none, it is the normal a little way into the triangle.
fn corner_normals(request: &Move) -> Vec<DVec3> {
    /// A triangle within the tolerance is never turned this far from its surface (a cosine).
    const ASKEW: f64 = 0.9;
    let (brep, mesh) = (request.brep, request.brep.mesh());
    let of_face = |face: FaceId| {
        let (surface, mut known, mut found) =
            (brep.surface(face), FxHashMap::default(), Vec::new());
        let poles = surface.poles();
        for triangle in brep.triangles_of(face) {
            let corners = mesh.corners(triangle);
            let (area, middle) = (doubled_area(corners), triangle::centroid(corners));
            let is_stout = area.length() > brep.tolerance() * middle.distance(corners[0]);
            for (i, p) in corners.into_iter().enumerate() {
                let point = mesh.triangles[triangle][i];
                let normal = *known.entry(point).or_insert_with(|| surface.normal(p));
                let is_pole = poles
                    .iter()
                    .any(|pole| pole.distance(p) <= LOOSE * brep.slack())
                    || (matches!(surface.form, Form::Freeform(_))
                        && is_stout
                        && normal.dot(area) < ASKEW * area.length());
                found.push((
                    3 * triangle + i,
                    match surface.is_exact() {
                        true if is_pole => surface.normal(p.lerp(middle, SPECK)),
                        true => normal,
                        false => area.normalize_or_zero(),
                    },
                ));
            }
        }
        found
    };
    let faces: Vec<FaceId> = brep.face_ids().collect();
    let found: Vec<_> = faces.into_par_iter().flat_map_iter(of_face).collect();
    let mut normals = vec![DVec3::ZERO; brep.twins().len()];
    found
        .into_iter()
        .for_each(|(half, normal)| normals[half] = normal);
    normals
}
