//! Draft: walls leaned so that a part comes out of its mould.
//!
//! The draft is carried on along walls that are tangent to the picked ones. Fillets that they run
//! into are taken off first, and put back on the leaned walls.

mod fillets;
mod hinge;

use fillets::Fillets;
use glam::DVec3;
use hinge::Hinge;

use super::{FaceMotion, Moved, moved, require_exact, sized};
use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::GRAZING;
use crate::kernel::geom::{
    Error, ErrorKind, Fingerprint, Result, SurfaceKind, show_number, show_point,
};
use crate::kernel::select::Selector;
use crate::kernel::solid::Solid;

/// Leans faces by `degrees` so that the solid narrows along `pull`; without a selector, the faces
/// that run along `pull`. They stay put in the plane through `about` square to `pull`, by default
/// where they start.
pub fn draft(
    solid: &Solid,
    degrees: f64,
    faces: Option<Selector>,
    pull: DVec3,
    about: Option<DVec3>,
) -> Solid {
    let fingerprint = Fingerprint::new("draft")
        .numbers([degrees])
        .points([pull])
        .points(about);
    let fingerprint = faces
        .iter()
        .fold(fingerprint, |print, faces| faces.mark(print));
    let name = format!("draft({})", show_number(degrees));
    let draft = Draft {
        degrees,
        pull: pull.normalize(),
        about,
    };
    Solid::derived(
        name,
        fingerprint,
        vec![solid.clone()],
        move |inputs, context| {
            let brep = &inputs[0];
            require_exact(brep, "a draft")?;
            match &faces {
                Some(faces) => draft.apply(brep, faces.pick_faces(brep)?, context),
                None => draft.apply_to_walls(brep, context),
            }
        },
    )
}

struct Draft {
    degrees: f64,
    pull: DVec3,
    about: Option<DVec3>,
}

impl Draft {
    fn apply_to_walls(&self, brep: &Brep, context: &BuildContext) -> Result<Brep> {
        let is_wall = |&face: &FaceId| hinge::runs_along(brep, face, self.pull);
        let walls: Vec<FaceId> = brep.face_ids().filter(is_wall).collect();
        if walls.is_empty() {
            let cause = format!("no face runs along {}", show_point(self.pull));
            let hint = "pick the faces to lean, or give the direction of pull";
            return Err(Error::impossible(cause).hint(hint));
        }
        let mut plain = walls.clone();
        plain.retain(|&face| brep.surface(face).kind() != SurfaceKind::Freeform);
        let has_both = (1..walls.len()).contains(&plain.len());
        match self.apply(brep, walls, context) {
            // Lettering too fine to lean must not keep the draft from the rest of a part.
            Err(error) if has_both && error.kind == ErrorKind::Impossible => {
                self.apply(brep, plain, context).or(Err(error))
            }
            result => result,
        }
    }

    fn apply(&self, brep: &Brep, picked: Vec<FaceId>, context: &BuildContext) -> Result<Brep> {
        let points = picked.iter().flat_map(|&face| brep.points_of(face));
        let start = points
            .map(|p| p.dot(self.pull))
            .fold(f64::INFINITY, f64::min);
        let hinge = Hinge {
            pull: self.pull,
            level: self.about.map_or(start, |about| about.dot(self.pull)),
        };
        if let Some(&face) = picked.iter().find(|&&face| !hinge.can_lean(brep, face)) {
            return Err(cannot_lean(brep, face));
        }
        let walls = with_tangent_walls(brep, picked, hinge);
        let Some(fillets) = Fillets::beside(brep, &walls, hinge)? else {
            return self.lean(brep, &walls, hinge, context);
        };
        let sharp = fillets.take_off(context)?;
        let leaned = self.lean(&sharp, &fillets.heirs_of(&walls, &sharp), hinge, context)?;
        fillets.put_back(leaned, context)
    }

    fn lean(
        &self,
        brep: &Brep,
        walls: &[FaceId],
        hinge: Hinge,
        context: &BuildContext,
    ) -> Result<Brep> {
        let points = walls.iter().flat_map(|&face| brep.points_of(face));
        let depth = points.map(|p| hinge.height(p).abs()).fold(0.0, f64::max);
        sized("a draft", self.degrees.abs(), context, |size| {
            let angle = size.copysign(self.degrees).to_radians();
            let face_at = |face: FaceId, share: f64| {
                let surface = brep.surface(face);
                let leans = share > 0.0 && walls.contains(&face);
                let leaned = leans.then(|| hinge.leaned(surface, angle * share));
                Moved {
                    surface: leaned.flatten().unwrap_or_else(|| surface.clone()),
                    lift: 0.0,
                }
            };
            let faces_at = |share: f64| brep.face_ids().map(|face| face_at(face, share)).collect();
            moved(FaceMotion {
                brep,
                context,
                faces_at: &faces_at,
                reach: depth * angle.abs().tan(),
            })
        })
    }
}

/// The walls, and all that go on from them without a kink and can lean with them.
fn with_tangent_walls(brep: &Brep, mut walls: Vec<FaceId>, hinge: Hinge) -> Vec<FaceId> {
    let mut open = walls.clone();
    while let Some(wall) = open.pop() {
        for (edge, face) in tangent_neighbours(brep, wall) {
            if !walls.contains(&face) && !hinge.holds(brep, edge) && hinge.can_lean(brep, face) {
                walls.push(face);
                open.push(face);
            }
        }
    }
    walls
}

/// The faces that a face runs into without a kink, each with the edge between them.
fn tangent_neighbours(brep: &Brep, face: FaceId) -> Vec<(EdgeId, FaceId)> {
    let topology = brep.topology();
    let mut found = Vec::new();
    for &edge in &topology.face_edges[face] {
        let (curve, other) = (
            &brep.geometry(edge).curve,
            topology.edges[edge].other_face(face),
        );
        let agree_at = |share: f64| {
            let point = curve.point(share * curve.span());
            let [own, others] = [face, other].map(|face| brep.surface(face).normal(point));
            own.distance(others) < GRAZING
        };
        found.extend(
            [0.2, 0.5, 0.8]
                .into_iter()
                .all(agree_at)
                .then_some((edge, other)),
        );
    }
    found
}

fn cannot_lean(brep: &Brep, face: FaceId) -> Error {
    let (kind, place) = (brep.surface(face).kind().name(), brep.measure_face(face).1);
    let cause = format!(
        "the {kind} face near {} cannot be leaned",
        show_point(place)
    );
    Error::impossible(cause).at(place).hint(
        "a draft leans flat faces that are not square to the pull, and curved walls along it; \
         leave fillets out, and they follow",
    )
}
