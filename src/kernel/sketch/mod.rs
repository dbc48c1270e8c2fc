//! Flat regions with exact outlines.
//!
//! A [`Sketch`] is a set of closed loops in the coordinates of its own plane. The loops never
//! cross, each has the inside on its left (so holes run clockwise), and neighbouring pieces of one
//! line, circle or curve are one [`Segment`]. Lines and arcs stay lines and arcs through every
//! operation; only the methods that take a tolerance approximate.

mod arrangement;
mod corners;
mod crossing;
mod flatten;
mod frame;
mod hull;
mod link;
mod locator;
mod offset;
mod parallel;
mod parting;
mod path_corners;
mod ribbon;
mod segment;
mod shapes;
#[cfg(test)]
mod tests;
mod triangulate;

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use arrangement::Arrangement;
pub use corners::{Corner, CornerBlend};
pub use crossing::crossings;
pub use flatten::Cuts;
pub use frame::{onto_plane, plane_frame, upright_frame};
use glam::{DAffine3, DVec2, DVec3, IVec2};
use locator::Locator;
pub use offset::Join;
pub use parallel::parallel;
pub use parting::largest_first;
pub use path_corners::{blend_path, path_corners};
pub use segment::{CircularArc, Segment, Shape, polygon_loop, signed_area};
pub use shapes::FillRule;
pub use triangulate::{triangulate, triangulate_with};

use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::{Bounds, Error, Result, coincidence, show_point};

/// A flat region, possibly empty or in several pieces, on a plane in space. Cloning is cheap.
#[derive(Debug, Clone)]
pub struct Sketch {
    frame: DAffine3,
    shared: Arc<Outlines>,
    /// sRGB with alpha. It lasts through motions and offsets, and passes to what is made from the
    /// sketch.
    pub color: Option<[u8; 4]>,
}

#[derive(Debug)]
struct Outlines {
    loops: Vec<Vec<Segment>>,
    locator: OnceLock<Locator>,
    slack: OnceLock<f64>,
}

impl Sketch {
    fn new(frame: DAffine3, loops: Vec<Vec<Segment>>) -> Self {
        Self {
            frame,
            shared: Arc::new(Outlines {
                loops,
                locator: OnceLock::new(),
                slack: OnceLock::new(),
            }),
            color: None,
        }
    }

    /// Another region with this one's plane and colour.
    fn with_loops(&self, loops: Vec<Vec<Segment>>) -> Self {
        Self {
            color: self.color,
            ..Self::new(self.frame, loops)
        }
    }

    /// The sketch that covers nothing.
    pub fn empty() -> Self {
        Self::new(DAffine3::IDENTITY, Vec::new())
    }

    pub fn is_empty(&self) -> bool {
        self.shared.loops.is_empty()
    }

    /// The rigid motion from the sketch's own coordinates into space.
    pub fn frame(&self) -> DAffine3 {
        self.frame
    }

    pub fn normal(&self) -> DVec3 {
        self.frame.matrix3.z_axis
    }

    /// Whether the sketch lies in XY, so that it answers in 2D.
    pub fn is_in_xy(&self) -> bool {
        [
            self.frame.x_axis.z,
            self.frame.y_axis.z,
            self.frame.translation.z,
        ] == [0.0; 3]
    }

    /// Where a point in the sketch's own coordinates lies in space.
    pub fn in_space(&self, point: DVec2) -> DVec3 {
        self.frame.transform_point3(point.extend(0.0))
    }

    /// The exact outlines, in the sketch's own coordinates.
    pub fn loops(&self) -> &[Vec<Segment>] {
        &self.shared.loops
    }

    /// The segments of all loops.
    pub fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.loops().iter().flatten()
    }

    /// Each loop as a closed curve in space.
    pub fn outlines(&self) -> Vec<Curve> {
        let outline = |segments: &Vec<Segment>| {
            Curve::from_spans(segments.iter().map(Segment::span).collect())
        };
        self.loops()
            .iter()
            .map(|segments| outline(segments).in_2d(true).transformed(&self.frame))
            .collect()
    }

    /// The same region on another plane, given as a rigid, right-handed frame.
    pub fn placed(&self, frame: DAffine3) -> Self {
        Self {
            frame,
            ..self.clone()
        }
    }

    /// The same region in the same place, in the coordinates of another frame on its plane.
    pub fn in_frame(&self, frame: DAffine3) -> Self {
        self.recast(frame, &DAffine3::IDENTITY)
    }

    /// The sketch after any motion that does not flatten it. Its normal goes where that of a
    /// solid's face would.
    pub fn transformed(&self, motion: &DAffine3) -> Self {
        self.recast(frame::moved_frame(&self.frame, motion), motion)
    }

    /// The same region in the same place, with its normal reversed.
    pub fn seen_from_behind(&self) -> Self {
        self.recast(
            self.frame * DAffine3::from_scale(DVec3::new(1.0, -1.0, -1.0)),
            &DAffine3::IDENTITY,
        )
    }

    fn locator(&self) -> &Locator {
        self.shared.locator.get_or_init(|| {
            Locator::new(self.segments().flat_map(Segment::monotone_pieces).collect())
        })
    }

    /// The distance within which two places in this sketch are one place.
    pub fn slack(&self) -> f64 {
        *self.shared.slack.get_or_init(|| {
            coincidence(&Bounds::of(self.extent().map(|corner| corner.extend(0.0))))
        })
    }

    /// The lowest and highest corner of the exact box in the sketch's own coordinates; zero if it
    /// is empty.
    pub fn extent(&self) -> [DVec2; 2] {
        let ends = self
            .segments()
            .flat_map(Segment::monotone_pieces)
            .map(|piece| piece.from.extend(0.0));
        let Bounds { lo, hi } = Bounds::of(ends);
        if self.is_empty() {
            [DVec2::ZERO; 2]
        } else {
            [lo.truncate(), hi.truncate()]
        }
    }

    /// The exact box in space.
    pub fn bounds(&self) -> Bounds {
        self.outlines().iter().map(Curve::bounds).collect()
    }

    /// The area (in z) and its moments (in x and y) about a point of the outline, which keeps
    /// rounding small.
    fn moments(&self) -> (DVec2, DVec3) {
        let origin = self
            .segments()
            .next()
            .map_or(DVec2::ZERO, |segment| segment.from);
        (
            origin,
            self.segments().map(|segment| segment.sector(origin)).sum(),
        )
    }

    pub fn area(&self) -> f64 {
        self.moments().1.z
    }

    /// The centre of mass, in the sketch's own coordinates.
    pub fn centroid(&self) -> DVec2 {
        let (origin, moments) = self.moments();
        if self.is_empty() {
            origin
        } else {
            origin + moments.truncate() / moments.z
        }
    }

    /// The length of all outlines.
    pub fn perimeter(&self) -> f64 {
        self.segments().map(Segment::length).sum()
    }

    /// Whether a point in the sketch's own coordinates is inside it or on its outline.
    pub fn contains(&self, point: DVec2) -> bool {
        self.locator()
            .crossed(point, 0)
            .map(|(_, sign)| sign)
            .sum::<i32>()
            != 0
            || self.is_on_outline(point)
    }

    /// Whether a point in the sketch's own coordinates is on its outline.
    pub fn is_on_outline(&self, point: DVec2) -> bool {
        self.locator().reaches(point, self.slack())
    }

    /// What any of the sketches covers. They must lie in one plane, as for the other set
    /// operations.
    pub fn union(sketches: &[Self]) -> Result<Self> {
        let Some((first, rest)) = sketches.split_first() else {
            return Ok(Self::empty());
        };
        first.combined(rest, |winding| winding.x + winding.y > 0)
    }

    /// What this sketch covers and none of the others does.
    pub fn difference(&self, others: &[Self]) -> Result<Self> {
        self.combined(others, |winding| winding.x > 0 && winding.y <= 0)
    }

    /// What this sketch and all of the others cover.
    pub fn intersection(&self, others: &[Self]) -> Result<Self> {
        self.combined(others, |winding| {
            winding.x > 0 && winding.y >= others.len() as i32
        })
    }

    fn combined(&self, others: &[Self], inside: impl Fn(IVec2) -> bool) -> Result<Self> {
        let base = std::iter::once(self)
            .chain(others)
            .find(|sketch| !sketch.is_empty())
            .unwrap_or(self);
        let others = others
            .iter()
            .map(|other| other.in_plane_of(base))
            .collect::<Result<Vec<_>>>()?;
        let arrangement = Arrangement::new(self.segments(), others.iter().flat_map(Self::segments));
        Ok(base.with_loops(arrangement.outlines(inside)?))
    }

    /// This sketch in the coordinates of another that lies in the same plane.
    fn in_plane_of(&self, base: &Self) -> Result<Self> {
        if self.frame == base.frame || self.is_empty() {
            return Ok(self.clone());
        }
        let [low, high] = self.extent();
        let height = |point: DVec2| {
            (self.in_space(point) - base.frame.translation)
                .dot(base.normal())
                .abs()
        };
        if [low, high, low.with_x(high.x)]
            .into_iter()
            .any(|point| height(point) > self.slack().max(base.slack()))
        {
            let [here, there] =
                [base, self].map(|sketch| show_point(sketch.in_space(sketch.centroid())));
            return Err(Error::new(format!(
                "the sketches about {here} and {there} lie in different planes"
            ))
            .hint(
                "combine sketches before moving them out of their plane, or extrude them first",
            ));
        }
        Ok(self.recast(base.frame, &DAffine3::IDENTITY))
    }
}

impl Hash for Sketch {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.frame.to_cols_array().map(f64::to_bits).hash(state);
        self.loops().hash(state);
    }
}

impl PartialEq for Sketch {
    fn eq(&self, other: &Self) -> bool {
        self.frame == other.frame && self.loops() == other.loops()
    }
}
