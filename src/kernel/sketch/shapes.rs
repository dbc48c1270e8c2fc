//! The ways to make a sketch: from plain sizes, from one outline that must not cross itself, or
//! from any loops.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::arrangement::Arrangement;
use super::frame::{onto_plane, plane_frame, within_plane};
use super::{CircularArc, Segment, Sketch, polygon_loop, signed_area};
use crate::kernel::geom::curve::numeric::direction;
use crate::kernel::geom::curve::{Curve, Turn, collinear, common_plane};
use crate::kernel::geom::tolerance::ROUNDING;
use crate::kernel::geom::{Error, Result, show_point};

/// Which places a set of loops covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FillRule {
    /// Those that the loops wind round at all.
    NonZero,
    /// Those that they wind round an odd number of times.
    EvenOdd,
}

impl Sketch {
    /// The region in XY that loops cover. They may cross and touch, and any gap in one is closed by
    /// a straight line.
    pub fn from_loops(loops: &[Vec<Segment>], rule: FillRule) -> Result<Self> {
        let gaps: Vec<Segment> = loops
            .iter()
            .flat_map(|segments| gap_fillers(segments))
            .collect();
        let arrangement = Arrangement::new(loops.iter().flatten().chain(&gaps), []);
        let outlines = arrangement.outlines(|winding| match rule {
            FillRule::NonZero => winding.x != 0,
            FillRule::EvenOdd => winding.x % 2 != 0,
        })?;
        Ok(Self::new(DAffine3::IDENTITY, outlines))
    }

    /// The region in XY that segments wind round. They must make closed loops, but may come in any
    /// order.
    pub fn from_segments(segments: &[Segment]) -> Result<Self> {
        Ok(Self::new(
            DAffine3::IDENTITY,
            Arrangement::new(segments, []).outlines(|winding| winding.x != 0)?,
        ))
    }

    /// The region in XY that polygons cover. They may cross and touch.
    pub fn from_polygons(polygons: &[Vec<DVec2>], rule: FillRule) -> Result<Self> {
        Self::from_loops(
            &polygons
                .iter()
                .map(|points| polygon_loop(points))
                .collect::<Vec<_>>(),
            rule,
        )
    }

    /// The region inside a counter-clockwise polygon that is known not to cross or touch itself,
    /// which is not checked.
    pub fn simple_polygon(points: &[DVec2]) -> Self {
        Self::new(DAffine3::IDENTITY, vec![polygon_loop(points)])
    }

    /// The region inside one polygon of either winding, which must not cross itself.
    pub fn polygon(points: &[DVec2]) -> Result<Self> {
        Self::inside(DAffine3::IDENTITY, &polygon_loop(points))
    }

    /// The region inside a flat curve, which a straight line closes if need be. It must not cross
    /// itself.
    pub fn from_curve(curve: &Curve) -> Result<Self> {
        let points = curve.samples();
        if collinear(&points) {
            return Err(encloses_nothing(curve.start()));
        }
        let level = points.iter().all(|point| point.z == points[0].z);
        let Some(normal) = level.then_some(DVec3::Z).or_else(|| common_plane(&points)) else {
            let start = show_point(curve.start());
            let message = format!("the curve that starts at {start} does not lie in one plane");
            return Err(Error::new(message).at(curve.start()).hint(
                "only a flat curve closes into a sketch; \
                 a curve in space can be swept along or piped",
            ));
        };
        let frame = plane_frame(curve.start(), normal);
        let mut segments: Vec<Segment> = curve
            .transformed(&onto_plane(&frame))
            .spans()
            .iter()
            .cloned()
            .map(Segment::from_span)
            .collect();
        segments.extend(gap_fillers(&segments).collect::<Vec<_>>());
        Ok(Self {
            color: curve.color,
            ..Self::inside(frame, &segments)?
        })
    }

    fn inside(frame: DAffine3, outline: &[Segment]) -> Result<Self> {
        let in_space = |point: DVec2| frame.transform_point3(point.extend(0.0));
        let arrangement = Arrangement::new(outline, []);
        let turn = if outline.is_empty() || signed_area(outline) >= 0.0 {
            1
        } else {
            -1
        };
        let meeting = arrangement.edges_at_vertices();
        let strays = arrangement.edges.iter().filter(|edge| {
            [edge.left.x, edge.right.x]
                .iter()
                .any(|&w| w != 0 && w != turn)
        });
        if let Some(edge) = strays.max_by_key(|edge| meeting[edge.ends[0]].len()) {
            return Err(Error::new(format!(
                "the outline crosses itself at {}",
                show_point(in_space(edge.segment.from))
            ))
            .at(in_space(edge.segment.from))
            .hint(
                "list the points in order round the outline, or make two sketches and add them",
            ));
        }
        let loops = arrangement.outlines(|winding| winding.x != 0)?;
        if loops.is_empty() {
            return Err(encloses_nothing(in_space(
                outline.first().map_or(DVec2::ZERO, |segment| segment.from),
            )));
        }
        Ok(Self::new(frame, loops))
    }

    /// The rectangle between two corners, rounded by a radius of at most half its shorter side.
    pub fn rectangle(low: DVec2, high: DVec2, radius: f64) -> Result<Self> {
        let corners = [
            low,
            DVec2::new(high.x, low.y),
            high,
            DVec2::new(low.x, high.y),
            low,
        ];
        Self::from_curve(&Curve::rounded_polyline(
            &corners.map(|corner| corner.extend(0.0)),
            &[radius; 5],
        )?)
    }

    /// The disc about the origin.
    pub fn circle(radius: f64) -> Self {
        let outline = CircularArc {
            center: DVec2::ZERO,
            radius,
            start: 0.0,
            sweep: TAU,
        };
        Self::new(DAffine3::IDENTITY, vec![vec![outline.into()]])
    }

    /// The ellipse about the origin with these radii along X and Y.
    pub fn ellipse(radii: DVec2) -> Self {
        let outline = Turn::flat(DVec3::ZERO, DVec3::X * radii.x, DVec3::Y * radii.y, TAU);
        Self::new(
            DAffine3::IDENTITY,
            vec![vec![Segment::from_span(outline.into())]],
        )
    }

    /// The regular polygon about the origin with a corner on +X.
    pub fn regular_polygon(sides: usize, radius: f64) -> Self {
        let corners: Vec<DVec2> = (0..sides)
            .map(|i| direction(TAU * i as f64 / sides as f64) * radius)
            .collect();
        Self::new(DAffine3::IDENTITY, vec![polygon_loop(&corners)])
    }

    /// The sketch with its outlines moved by `motion`, read in the coordinates of `frame`.
    pub(super) fn recast(&self, frame: DAffine3, motion: &DAffine3) -> Self {
        let flat = within_plane(&(frame.inverse() * *motion * self.frame));
        if flat.abs_diff_eq(within_plane(&DAffine3::IDENTITY), 0.01 * ROUNDING) {
            return self.placed(frame);
        }
        let mirrored = flat.matrix3.x_axis.cross(flat.matrix3.y_axis).z < 0.0;
        let moved = |segments: &Vec<Segment>| {
            let moved: Vec<Segment> = segments
                .iter()
                .map(|segment| segment.transformed(&flat))
                .collect();
            if mirrored {
                super::segment::reversed_loop(&moved)
            } else {
                moved
            }
        };
        self.with_loops(self.loops().iter().map(moved).collect())
            .placed(frame)
    }
}

/// The straight lines that close the gaps in a loop.
fn gap_fillers(segments: &[Segment]) -> impl Iterator<Item = Segment> {
    let pairs = segments.iter().zip(segments.iter().cycle().skip(1));
    pairs
        .filter(|(last, next)| last.to != next.from)
        .map(|(last, next)| Segment::line(last.to, next.from))
}

fn encloses_nothing(at: DVec3) -> Error {
    Error::new(format!(
        "the outline that starts at {} encloses no area",
        show_point(at)
    ))
    .at(at)
    .hint("a region needs at least three points that are not on one line")
}
