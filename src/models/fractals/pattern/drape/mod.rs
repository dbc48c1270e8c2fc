//! A pattern laid over any faces that meet smoothly, where no closed form says how.
//!
//! `net` maps the pattern's plane onto the `faces` by `walk`ing over them. For a relief, `mosaic`
//! triangulates what lies on them, along the `chords` of both outlines, and `tool` lifts that.

mod chords;
mod faces;
mod mosaic;
mod net;
mod tool;
mod walk;

use std::sync::Arc;

use faces::{Axis, SmoothFaces};
use glam::{DVec2, DVec3};
use mosaic::Mosaic;
use net::{Domain, Net};
use tool::Tool;
use walk::Walker;

use super::region;
use super::slab::Bumps;
use super::wrap::too_deep;
use crate::kernel::brep::{Brep, FaceId, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{SPECK, TINY};
use crate::kernel::geom::{Error, Result, show_point};
use crate::kernel::sketch::{Sketch, upright_frame};

/// How far from its origin a pattern is followed, in sizes of the faces: more than once round.
const REACH: f64 = 3.5;
/// The sine of the slope below which a face is a top or a bottom, round which no band goes unasked.
const STEEP: f64 = 0.5;
/// The share of the pattern's size that is mapped around it.
const BORDER: f64 = 0.05;
/// Where areas shrink to less than this share, the pattern is about to fold.
const LEAST_STRETCH: f64 = 0.02;
/// At most this many triangles are asked whether another lap of the pattern lies on them.
const OVERLAP_SAMPLES: usize = 4000;

#[derive(Clone)]
pub(super) struct Drape {
    net: Arc<Net>,
    /// The moves along x that bring each turn of a band into the domain.
    pub shifts: Vec<f64>,
}

impl Drape {
    /// For a pattern of this extent, with its origin nearest to `at`. One that is long enough to go
    /// all round is laid `as_band` in any case, since it could else only cross itself.
    pub fn new(
        brep: &Brep,
        faces: &[FaceId],
        extent @ [lo, hi]: [DVec2; 2],
        at: DVec3,
        as_band: bool,
        context: &BuildContext,
    ) -> Result<Self> {
        let faces = SmoothFaces::new(brep, faces);
        let axis = if as_band { faces.axis() } else { Axis::UPRIGHT };
        let origin = faces.footing(at);
        let reach = DVec2::splat(REACH * faces.size);
        let border = BORDER * (hi - lo).min(reach);
        let mut domain = Domain {
            lo: (lo - border).clamp(-reach, DVec2::ZERO),
            hi: (hi + border).clamp(DVec2::ZERO, reach),
            way_round: None,
            is_upright: !as_band && hi.y - lo.y > hi.x - lo.x,
        };

        let right = upright_frame(origin.point, origin.normal).matrix3.x_axis;
        let level = axis.level_at(origin);
        let on_level = Walker::new(origin, level.normalize_or(right), Some(axis));
        let width = hi.x - lo.x;
        if as_band {
            domain.way_round = on_level.way_round(&faces, 2.0 * domain.hi.x.max(-domain.lo.x));
        } else if level.length() > STEEP {
            let way_round = on_level.way_round(&faces, width.min(reach.x));
            domain.way_round = way_round.filter(|&length| length * (1.0 - SPECK) <= width);
        }
        // A band that is meant to close does so exactly.
        let fitted = |length: f64| {
            if (length - width).abs() < SPECK * length {
                width
            } else {
                length
            }
        };
        let period = domain.way_round.map(fitted);
        if let Some(period) = period {
            (domain.lo.x, domain.hi.x) = (-period / 2.0, period / 2.0);
        }
        let start = match as_band || period.is_some() {
            true => on_level,
            false => Walker::new(origin, right, None),
        };
        Ok(Self {
            shifts: region::shifts(extent, period)?,
            net: Arc::new(Net::cast(&faces, start, domain, context)?),
        })
    }

    pub fn origin(&self) -> DVec3 {
        self.net.at(DVec2::ZERO).0
    }

    /// Where a pattern goes by default.
    pub fn middle(brep: &Brep, faces: &[FaceId], as_band: bool) -> DVec3 {
        let faces = SmoothFaces::new(brep, faces);
        faces.middle(as_band.then(|| faces.axis().up))
    }

    /// The places in the folded pattern that lie at a point of the faces.
    pub fn places_of(&self, p: DVec3) -> impl Iterator<Item = DVec2> {
        self.net.places_of(p).into_iter()
    }

    /// Whether any of the pattern lies on the faces.
    pub fn covers_any(&self, pattern: &Sketch, brep: &Brep, faces: &[FaceId]) -> Result<bool> {
        let (region, faces) = (
            region::folded(pattern, &self.shifts)?,
            SmoothFaces::new(brep, faces),
        );
        let mosaic = Mosaic::new(&region, &faces, &self.net, &|_| f64::INFINITY)?;
        Ok(!mosaic.triangles.is_empty())
    }

    /// The mesh of the tool that raises or sinks the pattern, which is empty if that misses the
    /// faces, and the face of the solid that each of its own stands on.
    pub fn tool(
        &self,
        pattern: &Sketch,
        brep: &Brep,
        faces: &[FaceId],
        mut heights: [f64; 2],
        relief: Option<Bumps>,
    ) -> Result<(Mesh, Vec<FaceId>)> {
        let (region, faces) = (
            region::folded(pattern, &self.shifts)?,
            SmoothFaces::new(brep, faces),
        );
        let (net, tolerance) = (&self.net, brep.tolerance());
        let thickness = (heights[1] - heights[0]).abs();
        let spacing = |place: DVec2| {
            let curvature = net.curvature(place).max(TINY);
            let for_caps = (2.0 * tolerance / (curvature * (1.0 + thickness * curvature))).sqrt();
            // A wall twists as it goes round, and its facets must follow that too.
            let for_walls = 6.0 * tolerance / (thickness * curvature);
            let for_image = relief.as_ref().map_or(f64::INFINITY, |bumps| bumps.spacing);
            for_caps.min(for_walls).max(2.0 * tolerance).min(for_image)
        };
        let mosaic = Mosaic::new(&region, &faces, net, &spacing)?;
        if !faces.are_exact() {
            // The tool's triangles cut across the creases between facets, and must pass under them.
            heights[0] += heights[0].signum() * depth_of_creases(&mosaic, &faces, net);
        }
        self.check_lies_once(&region, &mosaic, heights)?;
        let tool = Tool {
            region: &region,
            mosaic: &mosaic,
            faces: &faces,
            net,
            heights,
            relief: relief.as_ref().map(|bumps| bumps.height),
        };
        tool.mesh()
    }

    /// Refuses a relief that would fold, or lie on another part of itself.
    fn check_lies_once(&self, region: &Sketch, mosaic: &Mosaic, heights: [f64; 2]) -> Result<()> {
        let net = &self.net;
        let stride = mosaic.triangles.len().div_ceil(OVERLAP_SAMPLES);
        for (number, &(corners, _)) in mosaic.triangles.iter().enumerate() {
            let place = mosaic.middle(corners);
            let point = net.at(place).0;
            let is_other_lap = |&other: &DVec2| {
                (net.domain.lo.x..net.domain.hi.x).contains(&other.x)
                    && net.cells_apart(other, place) > 1.0
                    && region.contains(other)
            };
            let overlaps = number % stride == 0 && net.places_of(point).iter().any(is_other_lap);
            if overlaps || net.stretch(place, 0.0) < LEAST_STRETCH {
                let cause = format!("the pattern runs over itself near {}", show_point(point));
                let hint = "make it smaller, move it with `at`, or keep it level with `band: true`";
                return Err(Error::impossible(cause).at(point).hint(hint));
            }
            if heights
                .iter()
                .any(|&height| net.stretch(place, height) <= 0.0)
            {
                return Err(too_deep(point));
            }
        }
        Ok(())
    }
}

/// How far the faces lie from the middles of the mosaic's sides, at most.
fn depth_of_creases(mosaic: &Mosaic, faces: &SmoothFaces, net: &Net) -> f64 {
    let point = |corner: usize| faces.footing(net.at(mosaic.places[corner]).0).point;
    let mut deepest = 0.0f64;
    for (corners, _) in &mosaic.triangles {
        let [a, b, c] = corners.map(point);
        for middle in [a.midpoint(b), b.midpoint(c), c.midpoint(a)] {
            deepest = deepest.max(faces.footing(middle).point.distance(middle));
        }
    }
    deepest
}
