//! Finds the sites of a hull: whatever has a mesh point at a corner of the faceted hull.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::site::{Dome, DomeFace, Extent, Rim, Site, Sites, shape_operator};
use super::{AGREEMENT, Operands, chord_ends};
use crate::kernel::brep::{Brep, EdgeId, FaceId, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Span;
use crate::kernel::geom::curve::numeric::{steps, subdivide};
use crate::kernel::geom::tolerance::{ACCURACY, FINE, NUDGE, PARALLEL};
use crate::kernel::geom::{
    Bounds, CurvePoint, EdgeCurve, Error, Form, Result, Shape, Surface, coincidence, triangle,
};

/// The work grows with the square of the number of sites. At this many it takes about a second.
const MAX_SITES: usize = 1200;

/// A freeform face is taken for developable if it is straighter than a circle of this many times
/// the hull's size, in some direction.
const STRAIGHT_RADIUS: f64 = 100.0;

/// At how many triangles a freeform face is asked whether it bulges.
const CURVATURE_SAMPLES: usize = 12;

/// The angle that the triangles round an apex at least fall short of a full turn by.
const APEX_DEFECT: f64 = 0.02;

struct Gatherer {
    sites: Sites,
    corners: FxHashSet<[u64; 3]>,
    tolerance: f64,
}

fn key(p: DVec3) -> [u64; 3] {
    (p + 0.0).to_array().map(f64::to_bits)
}

pub fn sites(operands: &Operands, rough: &Mesh, context: &BuildContext) -> Result<Sites> {
    let bounds = rough.bounds();
    let mut gatherer = Gatherer {
        sites: Sites {
            all: Vec::new(),
            tracks: Vec::new(),
            size: bounds.size().max_element(),
            slack: coincidence(&bounds),
            sag: AGREEMENT * context.tolerance(),
        },
        corners: rough.points.iter().copied().map(key).collect(),
        tolerance: context.tolerance(),
    };
    for (number, solid) in operands.solids.iter().enumerate() {
        context.check_cancelled()?;
        gatherer.add_solid(number, solid)?;
    }
    for span in operands.spans {
        gatherer.add_span(span)?;
    }
    for &point in operands.points {
        if gatherer.is_corner(point) {
            gatherer.add_point(point)?;
        }
    }
    Ok(gatherer.sites)
}

impl Gatherer {
    fn is_corner(&self, p: DVec3) -> bool {
        self.corners.contains(&key(p))
    }

    fn push(&mut self, site: Site) -> Result<usize> {
        if self.sites.all.len() == MAX_SITES {
            return Err(Error::limit(
                "the hull has too many corners for exact faces",
            ));
        }
        self.sites.all.push(site);
        Ok(self.sites.all.len() - 1)
    }

    fn add_point(&mut self, p: DVec3) -> Result<()> {
        let weld = self.sites.weld();
        let is_same = |site: &Site| matches!(site, Site::Point(q) if q.distance(p) <= weld);
        if !self.sites.all.iter().any(is_same) {
            self.push(Site::Point(p))?;
        }
        Ok(())
    }

    fn add_ends(&mut self, curve: &EdgeCurve) -> Result<()> {
        if !curve.is_closed() {
            self.add_point(curve.start())?;
            self.add_point(curve.end())?;
        }
        Ok(())
    }

    fn add_solid(&mut self, number: usize, solid: &Brep) -> Result<()> {
        let outer: Vec<FaceId> = solid
            .face_ids()
            .filter(|&face| solid.points_of(face).any(|p| self.is_corner(p)))
            .collect();
        if outer.is_empty() {
            return Ok(());
        }
        if outer.iter().any(|&face| !solid.surface(face).is_exact()) {
            return Err(Error::impossible("an operand of the hull is only facets"));
        }
        for vertex in solid.vertex_ids() {
            let point = solid.topology().vertices[vertex].point;
            if self.is_corner(solid.mesh().points[point as usize]) {
                self.add_point(solid.place(vertex))?;
            }
        }
        for edge in solid.edge_ids() {
            self.add_edge(solid, edge)?;
        }
        for face in outer {
            let bulges = self.bulges(solid, face);
            for apex in apexes(solid, face, bulges) {
                if self.is_corner(apex) {
                    self.add_point(apex)?;
                }
            }
            if bulges {
                self.add_dome(number, solid, face)?;
            }
        }
        Ok(())
    }

    /// A straight edge is a bridge between its ends, and a smooth one adds nothing to its faces.
    fn add_edge(&mut self, solid: &Brep, edge: EdgeId) -> Result<()> {
        let [a, b] = solid.topology().edges[edge]
            .faces
            .map(|face| solid.surface(face));
        if (a.is_plane() && b.is_plane())
            || !solid.polyline(edge).iter().any(|&p| self.is_corner(p))
        {
            return Ok(());
        }
        let curve = &solid.geometry(edge).curve;
        let is_sharp = steps(4).iter().any(|share| {
            let p = curve.point(share * curve.span());
            a.normal(p).distance(b.normal(p)) > ACCURACY
        });
        if is_sharp && !matches!(curve.shape, Shape::Line { .. }) {
            self.add_rim(curve, &[a, b])?;
        }
        Ok(())
    }

    fn add_span(&mut self, span: &Span) -> Result<()> {
        if !chord_ends(span, self.tolerance).any(|p| self.is_corner(p)) {
            return Ok(());
        }
        let knot = |t: f64| CurvePoint {
            point: span.point(t),
            tangent: span.tangent(t),
        };
        let cuts = subdivide(&span.cuts(ACCURACY * self.sites.size), |_, _| 4);
        let knots: Vec<_> = cuts.into_iter().map(knot).collect();
        let [first, last] = [knot(0.0), knot(1.0)];
        let closed = first.point.distance(last.point) <= self.sites.slack
            && first.tangent.distance(last.tangent) <= NUDGE;
        let project = |p: DVec3| Some(knot(span.nearest(p)));
        let curve = EdgeCurve::refined(knots, closed, self.sites.slack, project);
        match curve.shape {
            Shape::Line { .. } => self.add_ends(&curve),
            _ => self.add_rim(&curve, &[]),
        }
    }

    /// The number of the track that holds a curve.
    fn track_of(&mut self, curve: &EdgeCurve) -> usize {
        let whole = match curve.shape {
            Shape::Circle { radius, .. } => curve.part(0.0, TAU * radius),
            _ => curve.clone(),
        };
        let weld = self.sites.weld();
        let is_same = |known: &EdgeCurve| {
            (known.span() - whole.span()).abs() <= ACCURACY * whole.span()
                && [0.0, 0.3, 0.6, 1.0]
                    .iter()
                    .all(|share| known.distance(whole.point(share * whole.span())) <= weld)
        };
        let tracks = &mut self.sites.tracks;
        tracks.iter().position(is_same).unwrap_or_else(|| {
            // Contacts on a circle are found by their angle, which must be the parameter.
            tracks.push(match whole.shape {
                Shape::Circle {
                    center,
                    x,
                    y,
                    radius,
                } => circle(center, x * radius, y * radius),
                _ => whole,
            });
            tracks.len() - 1
        })
    }

    fn add_rim(&mut self, curve: &EdgeCurve, neighbours: &[&Surface]) -> Result<()> {
        self.add_ends(curve)?;
        let track = self.track_of(curve);
        let is_circle = matches!(curve.shape, Shape::Circle { .. });
        let curved = neighbours.iter().filter(|surface| !surface.is_plane());
        let neighbours: Vec<Surface> = curved.map(|&surface| surface.clone()).collect();
        for site in &mut self.sites.all {
            if let Site::Rim(rim) = site
                && let Extent::Arcs(arcs) = &mut rim.extent
                && rim.track == track
            {
                arcs.extend(is_circle.then(|| curve.clone()));
                rim.neighbours.extend(neighbours);
                return Ok(());
            }
        }
        let own = if is_circle {
            curve
        } else {
            &self.sites.tracks[track]
        };
        let rim = self.rim_on(track, Extent::Arcs(vec![own.clone()]), neighbours);
        self.push(Site::Rim(rim)).map(drop)
    }

    fn rim_on(&self, track: usize, extent: Extent, neighbours: Vec<Surface>) -> Rim {
        let curve = &self.sites.tracks[track];
        let (flat_normal, samples) = match curve.shape {
            Shape::Circle { x, y, .. } => (Some(x.cross(y)), Vec::new()),
            _ => {
                let cuts = curve.cuts(self.tolerance.min(ACCURACY * curve.span()));
                let samples: Vec<_> = cuts.into_iter().map(|at| (at, curve.point(at))).collect();
                (plane_of(&samples, self.sites.slack), samples)
            }
        };
        Rim {
            track,
            extent,
            flat_normal,
            samples,
            neighbours,
        }
    }

    fn bulges(&self, solid: &Brep, face: FaceId) -> bool {
        let surface = solid.surface(face);
        match surface.form {
            Form::Sphere { .. } | Form::Torus { .. } => return !surface.flipped,
            Form::Freeform(_) => {}
            _ => return false,
        }
        let triangles = solid.triangles_of(face).map(|t| solid.mesh().corners(t));
        let outer: Vec<_> = triangles
            .filter(|corners| corners.iter().any(|&p| self.is_corner(p)))
            .collect();
        let stride = outer.len().div_ceil(CURVATURE_SAMPLES);
        outer.iter().step_by(stride).any(|corners| {
            let p = surface.nearest(triangle::centroid(*corners));
            let (_, curvature) = shape_operator(surface, p, self.sites.size);
            let mean = (curvature.x_axis.x + curvature.y_axis.y) / 2.0;
            let least = mean - (mean * mean - curvature.determinant()).max(0.0).sqrt();
            least * STRAIGHT_RADIUS * self.sites.size > 1.0
        })
    }

    fn add_dome(&mut self, number: usize, solid: &Brep, face: FaceId) -> Result<()> {
        let (surface, topology) = (solid.surface(face), solid.topology());
        let (mut border, mut tracks) = (Vec::new(), Vec::new());
        for &edge in &topology.face_edges[face] {
            let curve = &solid.geometry(edge).curve;
            let is_on_left = topology.edges[edge].faces[0] == face;
            border.push(if is_on_left {
                curve.clone()
            } else {
                curve.reversed()
            });
            tracks.push(self.track_of(curve));
        }
        let part = DomeFace {
            source: (number, face),
            bounds: Bounds::of(solid.points_of(face)),
            border,
        };
        let mut samples = Vec::new();
        if matches!(surface.form, Form::Freeform(_)) {
            let mut seen = FxHashSet::default();
            samples.extend(solid.points_of(face).filter(|&p| seen.insert(key(p))));
        }
        let (near, size, slack) = (part.bounds.center(), self.sites.size, self.sites.slack);
        for site in &mut self.sites.all {
            if let Site::Dome(dome) = site
                && dome.surface.coincides(surface, near, size, slack)
            {
                dome.faces.push(part);
                dome.samples.extend(samples);
                dome.tracks.extend(tracks);
                return Ok(());
            }
        }
        let site = self.push(Site::Dome(Dome {
            surface: surface.clone(),
            faces: vec![part],
            samples,
            tracks,
        }))?;
        self.add_crests(site, surface)
    }

    fn add_crests(&mut self, site: usize, surface: &Surface) -> Result<()> {
        if let Form::Torus {
            center,
            axis,
            major,
            minor,
        } = surface.form
            && major > self.sites.weld()
        {
            let (x, y) = axis.any_orthonormal_pair();
            for height in [minor, -minor] {
                let track = self.track_of(&circle(center + axis * height, x * major, y * major));
                let crest = self.rim_on(track, Extent::CrestOf(site), Vec::new());
                self.push(Site::Rim(crest))?;
            }
        }
        Ok(())
    }
}

/// The points of the mesh at which a face comes to a tip, with no edge to mark it.
fn apexes(solid: &Brep, face: FaceId, bulges: bool) -> Vec<DVec3> {
    let (surface, mesh, topology) = (solid.surface(face), solid.mesh(), solid.topology());
    if !matches!(surface.form, Form::Freeform(_)) || bulges {
        let poles = surface.poles();
        let is_pole = |p: &DVec3| poles.iter().any(|pole| pole.distance(*p) <= solid.slack());
        return solid.points_of(face).filter(is_pole).collect();
    }
    // A developable face unrolls flat, except round an apex.
    let mut angles: BTreeMap<u32, f64> = BTreeMap::new();
    for triangle in solid.triangles_of(face) {
        let points = mesh.corners(triangle);
        for (i, id) in mesh.triangles[triangle].into_iter().enumerate() {
            let [ahead, behind] = [1, 2].map(|turn| points[(i + turn) % 3] - points[i]);
            *angles.entry(id).or_default() += ahead.angle_between(behind);
        }
    }
    for &edge in &topology.face_edges[face] {
        for point in &topology.edges[edge].points {
            angles.remove(point);
        }
    }
    let tips = angles
        .into_iter()
        .filter(|(_, angle)| *angle < TAU - APEX_DEFECT);
    tips.map(|(id, _)| mesh.points[id as usize]).collect()
}

/// The whole circle that starts at `center + x` and turns toward `center + y`.
fn circle(center: DVec3, x: DVec3, y: DVec3) -> EdgeCurve {
    EdgeCurve::arc(center, center + x, center + y).part(0.0, TAU * x.length())
}

/// The normal of the plane that holds a curve, if one does.
fn plane_of(samples: &[(f64, DVec3)], slack: f64) -> Option<DVec3> {
    let origin = samples[0].1;
    let offsets = || samples.iter().map(|sample| sample.1 - origin);
    let longest = offsets().max_by(|a, b| a.length().total_cmp(&b.length()))?;
    let normals = offsets().map(|offset| longest.cross(offset));
    let normal = normals.max_by(|a, b| a.length().total_cmp(&b.length()))?;
    let normal = without_noise(normal.try_normalize()?);
    offsets()
        .all(|offset| offset.dot(normal).abs() <= slack)
        .then_some(normal)
}

/// A unit vector that lies along an axis or in a plane of two exactly, if it does but for rounding.
pub fn without_noise(way: DVec3) -> DVec3 {
    let is_noise = way.abs().cmplt(DVec3::splat(FINE * FINE * PARALLEL));
    DVec3::select(is_noise, DVec3::ZERO, way).normalize()
}
