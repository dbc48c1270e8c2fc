//! Edges that grow into a wound, and the pieces of new edges that they leave behind.

use std::cell::OnceCell;

use glam::DVec3;

use super::course::{Course, Station};
use super::rim::{Coedge, Remains};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::CurvePoint;

/// A place where two pieces of one edge follow each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Joint {
    /// The end of an old edge.
    Spoke(Coedge),
    /// The point found on a crease, which is named by its two borders.
    Crease([Coedge; 2]),
}

/// The end of a piece. It is a corner if it has no joint.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub point: DVec3,
    pub joint: Option<Joint>,
}

impl End {
    pub fn corner(point: DVec3) -> Self {
        Self { point, joint: None }
    }
}

/// A stretch of an edge, with its faces on the left and right.
#[derive(Clone)]
pub(super) struct Piece {
    pub faces: [FaceId; 2],
    pub ends: [End; 2],
    /// A piece of negative length shortens the edge.
    pub length: f64,
    /// The points between its ends.
    pub stations: Vec<Station>,
}

impl Piece {
    pub fn reversed(&self) -> Self {
        let stations = self.stations.iter().rev();
        Self {
            faces: [self.faces[1], self.faces[0]],
            ends: [self.ends[1], self.ends[0]],
            length: self.length,
            stations: stations.map(|&(s, at)| (self.length - s, at)).collect(),
        }
    }
}

pub(super) struct Ray {
    /// On its left and right.
    pub faces: [FaceId; 2],
    pub origin: CurvePoint,
    /// A ray without one starts at a new corner, and may leave it either way.
    pub joint: Option<Joint>,
    /// How far it may draw back instead of growing.
    behind: f64,
    course: OnceCell<Course>,
}

impl Ray {
    pub fn new(faces: [FaceId; 2], origin: CurvePoint, joint: Joint, behind: f64) -> Self {
        Self {
            faces,
            origin,
            joint: Some(joint),
            behind,
            course: OnceCell::new(),
        }
    }

    pub fn of_spoke(remains: &Remains, spoke: Coedge) -> Self {
        let curve = remains.curve(spoke);
        let (origin, joint) = (curve.sample(curve.span()), Joint::Spoke(spoke));
        Self::new(remains.faces(spoke), origin, joint, curve.span())
    }

    /// Where the two faces touch at the corner, it has no direction, and another must come to it.
    pub fn of_corner(remains: &Remains, faces: [FaceId; 2], point: DVec3) -> Self {
        let found = remains.project(faces, point);
        let tangent = found.map_or(DVec3::ZERO, |found| found.tangent);
        Self {
            faces,
            origin: CurvePoint { point, tangent },
            joint: None,
            behind: f64::INFINITY,
            course: OnceCell::new(),
        }
    }

    pub fn start(&self) -> End {
        End {
            point: self.origin.point,
            joint: self.joint,
        }
    }

    pub fn course(&self, remains: &Remains) -> &Course {
        self.course
            .get_or_init(|| Course::new(remains, self.faces, self.origin, self.behind))
    }

    /// Each way in which it comes to `end`, and its direction there.
    pub fn pieces_to(&self, end: End, remains: &Remains) -> Vec<(Piece, DVec3)> {
        let course = self.course(remains);
        let mut pieces = Vec::new();
        for (distance, direction) in course.passes(end.point, remains.close) {
            if distance < -self.behind - remains.close {
                continue;
            }
            let turns = self.joint.is_none() && distance < 0.0;
            let mut stations = course.stations.clone();
            if turns {
                stations.reverse();
                stations
                    .iter_mut()
                    .for_each(|at| *at = (-at.0, at.1.reversed()));
            }
            let sense = if turns { -1.0 } else { 1.0 };
            stations.retain(|at| (0.0..sense * distance).contains(&at.0));
            let piece = Piece {
                faces: self.faces,
                ends: [self.start(), end],
                length: sense * distance,
                stations,
            };
            pieces.push((piece, direction * sense));
        }
        pieces
    }
}
