//! Restates the faces of a solid as the standard wants them: each on an elementary surface or a
//! spline, and flat in that surface's parameters.

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;

use super::network::{Coedge, Network};
use super::seams::Cutter;
use super::unrolling::{FlatLoop, Unrolling, square_to};
use crate::kernel::brep::{Brep, FaceId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{ControlNet, Form, Result, Surface};

/// A spline reaches this share of its face's size beyond it, so that the edges surely lie on it.
const MARGIN: f64 = 0.02;

pub enum Geometry {
    /// The frame is the surface's own, turned about its axis to where its parameters start.
    Elementary(Box<Surface>, DAffine3),
    /// It looks outward, and lies this far from the face.
    Spline(ControlNet, f64),
}

pub struct Face {
    pub source: FaceId,
    pub geometry: Geometry,
    /// The outer one is first.
    pub loops: Vec<Vec<Coedge>>,
}

pub struct Restated {
    pub network: Network,
    pub faces: Vec<Face>,
    /// How many of the faces are bare triangles.
    pub facets: usize,
    /// How far a spline may lie from what it stands for.
    pub accuracy: f64,
}

impl Restated {
    /// The place where it is farthest from the solid, and how far, if that is past its accuracy.
    pub fn roughest(&self, brep: &Brep) -> Option<(DVec3, f64)> {
        let of_face = |face: &Face| match face.geometry {
            Geometry::Spline(_, miss) => Some((brep.points_of(face.source).next()?, miss)),
            Geometry::Elementary(..) => None,
        };
        let of_edge = self
            .network
            .rough_place
            .map(|place| (place, brep.tolerance()));
        let all = self.faces.iter().filter_map(of_face).chain(of_edge);
        all.max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|(_, miss)| *miss > self.accuracy)
    }
}

pub fn restate(brep: &Brep, accuracy: f64, context: &BuildContext) -> Result<Restated> {
    let ids: Vec<FaceId> = brep.face_ids().collect();
    let mut unrollings: Vec<_> = (ids.iter().map(|&face| Unrolling::of(brep, face))).collect();
    // A face that no spline fits is left as triangles, which changes its neighbours' edges too.
    loop {
        let is_faceted: Vec<bool> = unrollings.iter().map(Option::is_none).collect();
        let (mut network, coedges) = Network::of(brep, &is_faceted);
        let mut pieces = Vec::new();
        // The faces at most double, and the closed splines do so in any case.
        let kept_whole = unrollings.iter().flatten();
        let mut spare_faces = kept_whole.filter(|it| !it.is_closed_spline()).count();
        for ((&source, unrolling), coedges) in ids.iter().zip(&unrollings).zip(coedges) {
            context.check_cancelled()?;
            let has_vanished = coedges.is_empty() && !brep.topology().face_edges[source].is_empty();
            let is_broad = is_broad(brep, source);
            let Some(unrolling) = unrolling.as_ref().filter(|_| is_broad || !has_vanished) else {
                continue;
            };
            let cutter = Cutter {
                network: &mut network,
                unrolling,
                coedges,
                is_broad,
                spare_faces: &mut spare_faces,
                accuracy,
            };
            pieces.extend(Piece::all_of(source, unrolling, cutter.cut()));
        }
        let restated = |piece: &Piece| piece.face(accuracy, context).ok_or(piece.source);
        let results: Vec<_> = pieces.par_iter().map(restated).collect();
        context.check_cancelled()?;
        if results.iter().any(|result| result.is_err()) {
            for unfit in results.into_iter().filter_map(|result| result.err()) {
                unrollings[unfit.index()] = None;
            }
            continue;
        }
        let mut faces: Vec<Face> = results.into_iter().flatten().collect();
        let exact = faces.len();
        for &source in ids.iter().filter(|face| is_faceted[face.index()]) {
            let triangles = brep.triangles_of(source);
            faces.extend(triangles.filter_map(|triangle| facet(brep, triangle, &mut network)));
        }
        return Ok(Restated {
            network,
            facets: faces.len() - exact,
            faces,
            accuracy,
        });
    }
}

/// Whether a face is on average wider than its mesh can be off.
fn is_broad(brep: &Brep, face: FaceId) -> bool {
    let area_of = |triangle| doubled_area(brep.mesh().corners(triangle)).length() / 2.0;
    let area: f64 = brep.triangles_of(face).map(area_of).sum();
    let mut perimeter = 0.0;
    for &edge in &brep.topology().face_edges[face] {
        let line = brep.polyline(edge);
        perimeter += (line.windows(2).map(|pair| pair[0].distance(pair[1]))).sum::<f64>();
    }
    area > perimeter * brep.tolerance()
}

fn facet(brep: &Brep, triangle: usize, network: &mut Network) -> Option<Face> {
    let [a, b, c] = brep.mesh().triangles[triangle];
    let sides = [(a, b), (b, c), (c, a)].map(|(from, to)| network.chord(brep, from, to));
    let corners = brep.mesh().corners(triangle);
    let along = (corners[1] - corners[0]).normalize_or(DVec3::X);
    let normal = doubled_area(corners).normalize_or(square_to(along));
    let x = square_to(normal);
    Some(Face {
        source: brep.mesh().face_at(triangle),
        geometry: Geometry::Elementary(
            Surface::plane(corners[0], normal).into(),
            DAffine3::from_cols(x, normal.cross(x), normal, corners[0]),
        ),
        loops: vec![sides.into_iter().collect::<Option<_>>()?],
    })
}

/// A face, or a part that seams have cut off it.
struct Piece<'a> {
    source: FaceId,
    unrolling: &'a Unrolling<'a>,
    /// The outer one is first.
    loops: Vec<FlatLoop>,
}

impl<'a> Piece<'a> {
    fn all_of(source: FaceId, unrolling: &'a Unrolling, mut loops: Vec<FlatLoop>) -> Vec<Self> {
        let piece = |loops| Self {
            source,
            unrolling,
            loops,
        };
        loops.sort_by(|a, b| b.area().total_cmp(&a.area()));
        let outer_count = loops.partition_point(|flat| flat.area() > 0.0);
        if outer_count < 2 {
            return vec![piece(loops)];
        }
        let holes = loops.split_off(outer_count);
        let mut pieces: Vec<Self> = loops.into_iter().map(|outer| piece(vec![outer])).collect();
        for hole in holes {
            let owner = pieces.iter().rposition(|piece| {
                let [lo, hi] = piece.loops[0].bounds();
                let site = hole.sites[hole.sites.len() / 2].uv;
                piece.loops[0].encloses(unrolling.beside(site, lo.midpoint(hi)))
            });
            pieces[owner.unwrap_or(0)].loops.push(hole);
        }
        pieces
    }

    fn face(&self, accuracy: f64, context: &BuildContext) -> Option<Face> {
        let outer = self.loops.first()?;
        let is_open = |flat: &FlatLoop| flat.drift().abs().cmpgt(self.unrolling.period / 2.0).any();
        if self.loops.iter().any(is_open) || context.is_cancelled() {
            return None;
        }
        let surface = self.unrolling.surface;
        let geometry = match (self.unrolling.frame(), &surface.form) {
            (Some(frame), Form::Plane { .. }) => {
                Geometry::Elementary(surface.clone().into(), frame)
            }
            (Some(frame), _) => {
                // The angles of the face then lie between 0 and a full turn, if they can.
                let [lo, hi] = outer.bounds();
                let spare = (self.unrolling.period.x - (hi.x - lo.x)).max(0.0);
                let turn = DAffine3::from_rotation_z(lo.x - spare / 2.0);
                Geometry::Elementary(surface.clone().into(), frame * turn)
            }
            (None, _) => {
                // Even a poor spline is better than triangles, if it is closer than they are.
                let fitted = self.spline(outer, accuracy);
                let (net, miss) = fitted.filter(|(_, miss)| *miss <= context.tolerance())?;
                Geometry::Spline(net, miss)
            }
        };
        Some(Face {
            source: self.source,
            geometry,
            loops: self.loops.iter().map(|flat| flat.coedges.clone()).collect(),
        })
    }

    fn spline(&self, outer: &FlatLoop, accuracy: f64) -> Option<(ControlNet, f64)> {
        let [lo, hi] = outer.bounds();
        let (mut lo, mut hi) = (lo - (hi - lo) * MARGIN, hi + (hi - lo) * MARGIN);
        for pole in &self.unrolling.poles {
            match pole.inward > 0.0 {
                true => lo[pole.axis] = lo[pole.axis].max(pole.value),
                false => hi[pole.axis] = hi[pole.axis].min(pole.value),
            }
        }
        let site = |share: DVec2| lo + (hi - lo) * share;
        let is_on_face = |[from, to]: [DVec2; 2]| {
            let (from, to) = (site(from), site(to));
            // A guide may drift, and the edges bulge past their chords.
            let (middle, reach) = (
                from.midpoint(to),
                (to - from) / 2.0 + (hi - lo) * MARGIN / 2.0,
            );
            let meets = |[a, b]: [DVec2; 2]| {
                let across = (b - a).perp();
                (a.midpoint(b) - middle)
                    .abs()
                    .cmple(reach + (b - a).abs() / 2.0)
                    .all()
                    && across.dot(a - middle).abs() <= across.abs().dot(reach)
            };
            outer.steps().any(meets) || outer.encloses(from)
        };
        let point = |share: DVec2| self.unrolling.lift(site(share));
        ControlNet::fit(self.unrolling.surface, point, is_on_face, accuracy)
    }
}
