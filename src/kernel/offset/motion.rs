//! Moves the faces of a solid and lets its edges follow. Whenever an edge or a face shrinks to
//! nothing on the way, the wireframe is made anew without it and the move goes on.

use glam::DVec3;

use super::fins::without_fins;
use super::pose::{Moved, MovingEdge, Pose, Stage};
use super::split::split_vertices;
use crate::kernel::brep::{Brep, FaceId, VertexId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{FINE, LOOSE, NEGLIGIBLE, SPECK};
use crate::kernel::tessellate::Wireframe;
use crate::kernel::tessellate::network::Network;

pub(super) struct FaceMotion<'a> {
    pub brep: &'a Brep,
    pub context: &'a BuildContext,
    /// The faces at a share of the move, from 0 to 1.
    pub faces_at: &'a dyn Fn(f64) -> Vec<Moved>,
    /// About how far the faces move.
    pub reach: f64,
}

impl<'a> FaceMotion<'a> {
    fn close(&self) -> f64 {
        (2.0 * LOOSE * self.brep.slack()).min(SPECK * self.reach)
    }

    /// The wireframe at the end of the move, or the place at which the edges could not follow.
    pub fn run(&self) -> Result<Wireframe<'a>, DVec3> {
        let mut network = Network::new(Wireframe::of(self.brep), self.close());
        for (number, edge) in self.brep.topology().edges.entries() {
            network.add_once(edge.faces, self.brep.geometry(number).curve.clone());
        }
        let (mut frame, mut share) = (network.frame, 0.0);
        for _ in 0..200 + frame.edges.len() {
            if self.context.is_cancelled() {
                break;
            }
            if share >= 1.0 || frame.edges.is_empty() {
                return self.without_fins(self.settle(frame));
            }
            let (now, soon) = ((self.faces_at)(share), (self.faces_at)(share + SPECK));
            let (mut edges, mut vertices) = (
                MovingEdge::of(&frame, &now),
                (0..frame.vertex_count())
                    .map(|vertex| frame.place(VertexId::new(vertex)))
                    .collect(),
            );
            split_vertices(&mut edges, &mut vertices, &now, &soon)?;
            let stage = Stage::new(edges, vertices, &now, share, self.reach, self.close());
            let pose = self.next_event(&stage)?;
            (frame, share) = (self.rebuild(&stage, &pose), pose.share);
        }
        Err(self.brep.bounds().center())
    }

    /// The pose in which something first shrinks to nothing, or the last one.
    fn next_event(&self, stage: &Stage) -> Result<Pose, DVec3> {
        let (from, close) = (stage.start.share, self.close());
        let (now, end) = ((self.faces_at)(from), (self.faces_at)(1.0));
        let faces = || stage.edges.iter().flat_map(|edge| edge.faces);
        let shrinks_away = faces()
            .filter(|&face| end[face].girth() < close)
            .map(|face| now[face].girth() / (now[face].girth() - end[face].girth()));
        let goal = from + (1.0 - from) * shrinks_away.fold(1.0, f64::min);
        let steps = if faces().all(|face| now[face].surface.is_plane()) {
            1.0
        } else {
            4.0
        };
        let (mut good, mut step) = (stage.start.clone(), (goal - from) / steps);
        let mut margin = stage.tightest(&good, &now).0;
        for _ in 0..400 {
            let share = if good.share + step * 1.001 >= goal {
                goal
            } else {
                good.share + step
            };
            let faces = (self.faces_at)(share);
            let found = stage
                .pose(&good, share, &faces)
                .map(|pose| (stage.tightest(&pose, &faces), pose));
            match found {
                Ok(((least, _), pose)) if least >= -FINE * close => {
                    if share == goal || (least <= FINE * close && least < margin) {
                        return Ok(pose);
                    }
                    (good, margin) = (pose, least);
                }
                Ok(((least, _), _)) if margin > close => {
                    step *= (margin / (margin - least)).max(0.01)
                }
                Ok(((_, place), _)) | Err(place) if step < NEGLIGIBLE => {
                    return if margin <= LOOSE * close && good.share > from {
                        Ok(good)
                    } else {
                        Err(place)
                    };
                }
                _ => step /= 2.0,
            }
        }
        Err(stage.tightest(&good, &(self.faces_at)(good.share)).1)
    }

    /// The wireframe of a pose, without what has shrunk away.
    fn rebuild(&self, stage: &Stage, pose: &Pose) -> Wireframe<'a> {
        let faces = (self.faces_at)(pose.share);
        let mut network = Network::new(Wireframe::of(self.brep), self.close());
        for (number, edge) in stage.edges.iter().enumerate() {
            network.add_once(
                edge.faces.map(FaceId::new),
                stage.curve(pose, number, &faces, self.brep.slack()),
            );
        }
        let mut frame = network.into_frame();
        // Two faces that have come to lie on one surface become one. Back to back, the smaller
        // cancels part of the larger.
        let (size, exact) = (self.brep.bounds().size().max_element(), |face: FaceId| {
            let moved = &faces[face.index()];
            moved.surface.offset(moved.lift)
        });
        let coincide = |frame: &Wireframe, frame_edge| {
            let [a, b] = frame
                .edges
                .get(frame_edge)
                .map(|frame_edge: &crate::kernel::tessellate::FrameEdge| frame_edge.faces)?;
            exact(a)?
                .coincides(
                    &exact(b)?,
                    frame.curve(&frame.edges[frame_edge]).middle(),
                    size,
                    self.close(),
                )
                .then_some([a, b])
        };
        while let Some(mut pair) =
            (0..frame.edges.len()).find_map(|frame_edge| coincide(&frame, frame_edge))
        {
            let outline = |face: &FaceId| {
                frame
                    .edges
                    .iter()
                    .filter(|frame_edge| frame_edge.faces.contains(face))
                    .map(|frame_edge| frame.curve(frame_edge).bounds())
                    .collect::<crate::kernel::geom::Bounds>()
                    .size()
                    .length()
            };
            pair.sort_by(|a, b| outline(a).total_cmp(&outline(b)));
            frame
                .edges
                .iter_mut()
                .flat_map(|frame_edge| &mut frame_edge.faces)
                .filter(|face| **face == pair[0])
                .for_each(|face| *face = pair[1]);
            frame
                .edges
                .retain(|frame_edge| frame_edge.faces[0] != frame_edge.faces[1]);
        }
        frame
    }

    fn without_fins(&self, frame: Wireframe<'a>) -> Result<Wireframe<'a>, DVec3> {
        let (faces, size) = (
            (self.faces_at)(1.0),
            self.brep.bounds().size().max_element(),
        );
        let stays = |face: FaceId| {
            let (moved, place) = (&faces[face.index()], self.brep.bounds().center());
            let surface = self.brep.surface(face);
            moved.lift == 0.0
                && moved
                    .surface
                    .coincides(surface, place, size, self.brep.slack())
        };
        without_fins(frame, stays, self.close())
    }

    /// Gives the faces their final surfaces.
    fn settle(&self, mut frame: Wireframe<'a>) -> Wireframe<'a> {
        for (face, moved) in frame.faces.ids().zip((self.faces_at)(1.0)) {
            match moved.surface.offset(moved.lift) {
                Some(surface) => {
                    frame.faces[face].surface = surface;
                    frame.renew_face(face);
                }
                None => frame.remove_face(face),
            }
        }
        frame
    }
}
