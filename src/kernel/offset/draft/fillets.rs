//! The fillets that drafted walls run into, which are taken off and then blended anew.

use super::hinge::Hinge;
use super::tangent_neighbours;
use crate::kernel::blend::{Profile, blend_edges};
use crate::kernel::brep::{Bend, Brep, Descent, EdgeId, Face, FaceId, Input};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, ErrorKind, Result, SurfaceKind, show_point};
use crate::kernel::offset::defeature::without_faces;

pub(super) struct Fillets {
    /// The solid, traced as `input`.
    brep: Brep,
    input: Input,
    /// Each face with its radius, the largest first.
    faces: Vec<(FaceId, f64)>,
}

impl Fillets {
    /// `None` if the walls run smoothly into other faces only where they stay put.
    pub fn beside(brep: &Brep, walls: &[FaceId], hinge: Hinge) -> Result<Option<Self>> {
        let mut beside: Vec<_> = walls
            .iter()
            .flat_map(|&wall| tangent_neighbours(brep, wall))
            .collect();
        beside.retain(|(_, face)| !walls.contains(face));
        if beside.iter().all(|&(edge, _)| hinge.holds(brep, edge)) {
            return Ok(None);
        }
        let mut open = Vec::new();
        for (edge, face) in beside {
            match brep.surface(face).radius() {
                Some(radius) => open.push((face, radius)),
                None if hinge.holds(brep, edge) => {}
                None => return Err(cannot_follow(brep, face)),
            }
        }
        let mut faces: Vec<(FaceId, f64)> = Vec::new();
        while let Some((face, radius)) = open.pop() {
            if faces.iter().any(|known| known.0 == face) {
                continue;
            }
            faces.push((face, radius));
            // A ball corner takes its upright fillet along, which as a cone would not fit it.
            let is_ball = brep.surface(face).kind() == SurfaceKind::Sphere;
            // Fillets that meet it in a mitre were made with it, and it would run on along them.
            let topology = brep.topology();
            for &edge in &topology.face_edges[face] {
                let other = topology.edges[edge].other_face(face);
                let rails = tangent_neighbours(brep, other);
                let other_radius = brep.surface(other).radius().unwrap_or(0.0);
                let is_alike = (other_radius - radius).abs() <= brep.slack();
                let goes_on = |(_, next): &(EdgeId, FaceId)| walls.contains(next);
                let is_upright_fillet = is_ball && rails.iter().any(goes_on);
                if is_alike && rails.len() >= 2 && (is_upright_fillet || !walls.contains(&other)) {
                    open.push((other, radius));
                }
            }
        }
        faces.sort_by(|a, b| b.1.total_cmp(&a.1));
        let input = brep.unused_input();
        Ok(Some(Self {
            brep: brep.traced(input),
            input,
            faces,
        }))
    }

    pub fn take_off(&self, context: &BuildContext) -> Result<Brep> {
        let faces: Vec<FaceId> = self.faces.iter().map(|face| face.0).collect();
        without_faces(&self.brep, &faces, context).map_err(|error| {
            let Some(place) = error.place.filter(|_| error.kind == ErrorKind::Impossible) else {
                return error;
            };
            let distance = |face: &FaceId| self.brep.distance_to_face(*face, place);
            let nearest = faces
                .iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)));
            nearest.map_or(error, |&face| cannot_follow(&self.brep, face))
        })
    }

    /// What some faces of the solid have become in a later one.
    pub fn heirs_of(&self, faces: &[FaceId], later: &Brep) -> Vec<FaceId> {
        let is_heir = |&face: &FaceId| {
            self.origins(later.face(face))
                .any(|old| faces.contains(&old))
        };
        later.face_ids().filter(is_heir).collect()
    }

    fn origins(&self, face: &Face) -> impl Iterator<Item = FaceId> {
        let kept = face
            .sources_in(self.input)
            .filter(|source| source.descent == Descent::Kept);
        kept.map(|source| source.face)
    }

    pub fn put_back(&self, mut solid: Brep, context: &BuildContext) -> Result<Brep> {
        for alike in self.faces.chunk_by(|a, b| a.1 - b.1 <= self.brep.slack()) {
            let under = |&(fillet, _): &(FaceId, f64)| self.edge_under(fillet, &solid);
            let mut edges: Vec<EdgeId> = alike.iter().filter_map(under).collect();
            edges.sort_unstable();
            edges.dedup();
            if edges.is_empty() {
                return Err(cannot_follow(&self.brep, alike[0].0));
            }
            let blended = blend_edges(&solid, &Profile::Round(alike[0].1), &edges, None, context)?;
            solid = blended.with_faces(|id, face| {
                if self.origins(face).next().is_none() {
                    let place = blended.points_of(id).next().unwrap_or_default();
                    let distance = |old: &&(FaceId, f64)| self.brep.distance_to_face(old.0, place);
                    let nearest = alike
                        .iter()
                        .min_by(|a, b| distance(a).total_cmp(&distance(b)));
                    let surface = face.surface.clone();
                    *face = Face {
                        surface,
                        ..self.brep.face(nearest.unwrap_or(&alike[0]).0).clone()
                    };
                }
            });
        }
        Ok(solid.untraced(&[self.input]))
    }

    /// The sharp edge of `solid` between the faces on which a fillet rested; none for a corner.
    fn edge_under(&self, fillet: FaceId, solid: &Brep) -> Option<EdgeId> {
        let (rails, supports): (Vec<_>, Vec<_>) =
            tangent_neighbours(&self.brep, fillet).into_iter().unzip();
        let heirs = self.heirs_of(&supports, solid);
        let is_between = |&edge: &EdgeId| {
            solid.topology().edges[edge]
                .faces
                .iter()
                .all(|face| heirs.contains(face))
                && solid.geometry(edge).bend != Bend::Smooth
        };
        let distance = |edge: &EdgeId| -> f64 {
            let middles = rails
                .iter()
                .map(|&rail| self.brep.geometry(rail).curve.middle());
            middles
                .map(|middle| solid.geometry(*edge).curve.distance(middle))
                .sum()
        };
        let edges = solid.edge_ids().filter(is_between);
        edges.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}

fn cannot_follow(brep: &Brep, face: FaceId) -> Error {
    let (kind, place) = (brep.surface(face).kind().name(), brep.measure_face(face).1);
    let cause = format!(
        "a drafted face runs smoothly into the {kind} face near {}, which can neither lean with \
         it nor be made anew as a fillet",
        show_point(place)
    );
    let hint = "draft first and add that face afterwards, or put `about:` where the two meet";
    Error::impossible(cause).at(place).hint(hint)
}
