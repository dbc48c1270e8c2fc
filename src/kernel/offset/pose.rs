//! Where the vertices and edges of a wireframe are once its faces have moved part of the way.

use glam::DVec3;

use crate::kernel::brep::{FaceId, VertexId};
use crate::kernel::geom::solve::{correction, plane_probe};
use crate::kernel::geom::tolerance::{GRAZING, NUDGE, PARALLEL, SPECK};
use crate::kernel::geom::{Bounds, Bvh, CurvePoint, EdgeCurve, Probe, Shape, Surface};
use crate::kernel::tessellate::Wireframe;

/// A face at some share of its move: `lift` above `surface`. Unlike an offset surface, this still
/// makes sense at the moment when a round face shrinks away.
#[derive(Clone)]
pub(super) struct Moved {
    pub surface: Surface,
    pub lift: f64,
}

impl Moved {
    pub fn probe(&self, p: DVec3) -> Probe {
        self.surface.probe(p).lifted(self.lift)
    }

    /// How far it is from shrinking away.
    pub fn girth(&self) -> f64 {
        self.surface.radius().map_or(f64::INFINITY, |radius| {
            radius + self.lift * self.surface.sign()
        })
    }
}

/// An edge as it is at the start of a stage.
pub(super) struct MovingEdge {
    pub faces: [usize; 2],
    pub ends: [usize; 2],
    pub curve: EdgeCurve,
    /// For a smooth edge, a face's surface at the start. The edge moves along its normals.
    pub smooth: Option<Surface>,
}

/// The shape of a wireframe at one moment.
#[derive(Clone)]
pub(super) struct Pose {
    pub share: f64,
    pub vertices: Vec<DVec3>,
    /// For each edge, points between its ends, and at least one.
    pub inner: Vec<Vec<CurvePoint>>,
}

/// A wireframe between two changes of its topology.
pub(super) struct Stage {
    pub edges: Vec<MovingEdge>,
    pub start: Pose,
    pub close: f64,
    edges_at: Vec<Vec<usize>>,
    /// Pairs of edges that run side by side on one face, which vanishes between them if they meet.
    lanes: Vec<(usize, [usize; 2])>,
}

impl MovingEdge {
    pub fn of(frame: &Wireframe, faces: &[Moved]) -> Vec<Self> {
        let edge = |frame_edge| {
            let curve = frame.curve(frame_edge).clone();
            let agree = |share: f64| {
                let [a, b] = frame_edge.faces.map(|face| {
                    faces[face.index()]
                        .surface
                        .normal(curve.point(share * curve.span()))
                });
                a.distance(b) < GRAZING
            };
            let smooth = [0.2, 0.5, 0.8]
                .into_iter()
                .all(agree)
                .then(|| faces[frame_edge.faces[0].index()].surface.clone());
            Self {
                faces: frame_edge.faces.map(FaceId::index),
                ends: frame_edge.ends.map(VertexId::index),
                curve,
                smooth,
            }
        };
        frame.edges.iter().map(edge).collect()
    }

    /// The two conditions that put a point on this edge.
    pub fn probes(&self, faces: &[Moved], p: DVec3) -> [Probe; 2] {
        let [mut a, mut b] = self.faces.map(|face| &faces[face]);
        if b.girth() > a.girth() {
            (a, b) = (b, a);
        }
        let Some(surface) = &self.smooth else {
            return [a.probe(p), b.probe(p)];
        };
        let sample = self.curve.sample(self.curve.nearest(p));
        [
            a.probe(p),
            plane_probe(
                sample.point,
                surface.normal(sample.point).cross(sample.tangent),
                p,
            ),
        ]
    }

    pub fn project(&self, faces: &[Moved], near: DVec3, close: f64) -> Option<CurvePoint> {
        let point = solve(near, close, |p| self.probes(faces, p).to_vec())?;
        let [a, b] = self.probes(faces, point);
        Some(CurvePoint {
            point,
            tangent: a.normal.cross(b.normal).normalize_or_zero(),
        })
    }
}

fn solve(start: DVec3, close: f64, probes: impl Fn(DVec3) -> Vec<Probe>) -> Option<DVec3> {
    let mut p = start;
    for _ in 0..30 {
        let step = correction(probes(p), GRAZING);
        p += step;
        if step.length() <= NUDGE * close {
            break;
        }
    }
    probes(p)
        .iter()
        .all(|probe| probe.distance.abs() <= 0.2 * close)
        .then_some(p)
}

impl Stage {
    /// No face moves by more than `reach` from here on.
    pub fn new(
        edges: Vec<MovingEdge>,
        vertices: Vec<DVec3>,
        faces: &[Moved],
        share: f64,
        reach: f64,
        close: f64,
    ) -> Self {
        let mut edges_at = vec![Vec::new(); vertices.len()];
        let mut edges_of = vec![Vec::new(); faces.len()];
        for (number, edge) in edges.iter().enumerate() {
            edge.ends.iter().for_each(|&end| edges_at[end].push(number));
            edge.faces
                .iter()
                .for_each(|&face| edges_of[face].push(number));
        }
        let inner = |edge: &MovingEdge| {
            let curve = &edge.curve;
            let count = match curve.shape {
                Shape::Line { .. } => 1,
                Shape::Circle { radius, .. } => (curve.span() / radius / 0.4) as usize + 1,
                Shape::Spline { .. } => curve.cuts(SPECK * curve.span()).len() + 2,
            };
            (0..count)
                .map(|i| curve.sample(curve.span() * (i as f64 + 0.5) / count as f64))
                .collect()
        };
        let mut stage = Self {
            start: Pose {
                share,
                vertices,
                inner: edges.iter().map(inner).collect(),
            },
            edges,
            close,
            edges_at,
            lanes: Vec::new(),
        };
        for (face, own) in edges_of.iter().enumerate() {
            let bounds: Vec<Bounds> = own
                .iter()
                .map(|&edge| stage.edges[edge].curve.bounds())
                .collect();
            let index = Bvh::new(bounds.iter().copied());
            let pairs = (0..own.len()).flat_map(|i| {
                index
                    .overlapping(&bounds[i].grown(8.0 * reach))
                    .into_iter()
                    .filter(move |&j| j < i)
                    .map(move |j| (face, [own[i], own[j]]))
            });
            let lanes: Vec<_> = pairs
                .filter(|&lane| {
                    side_by_side(lane.1.map(|edge| &stage.edges[edge].curve), close)
                        && stage.lane_width(&stage.start, faces, lane) > close
                })
                .collect();
            stage.lanes.extend(lanes);
        }
        stage
    }

    /// The pose at `share`, at which the faces are `faces`, found from an earlier one.
    pub fn pose(&self, earlier: &Pose, share: f64, faces: &[Moved]) -> Result<Pose, DVec3> {
        let vertex = |(edges, &p): (&Vec<usize>, &DVec3)| {
            let mut own: Vec<usize> = edges
                .iter()
                .flat_map(|&edge| self.edges[edge].faces)
                .collect();
            own.sort_by(|a, b| {
                faces[*b]
                    .girth()
                    .total_cmp(&faces[*a].girth())
                    .then(a.cmp(b))
            });
            own.dedup();
            let smooth = edges
                .iter()
                .map(|&edge| &self.edges[edge])
                .filter(|edge| edge.smooth.is_some());
            let probes = |p: DVec3| {
                smooth
                    .clone()
                    .flat_map(|edge| edge.probes(faces, p))
                    .chain(own.iter().map(|&face| faces[face].probe(p)))
                    .collect()
            };
            solve(p, self.close, probes).ok_or(p)
        };
        let vertices: Vec<DVec3> = self
            .edges_at
            .iter()
            .zip(&earlier.vertices)
            .map(vertex)
            .collect::<Result<_, _>>()?;
        let inner = |(edge, samples): (&MovingEdge, &Vec<CurvePoint>)| {
            let follow = |old: &CurvePoint| {
                let CurvePoint { point, tangent } = edge.project(faces, old.point, self.close)?;
                Some(CurvePoint {
                    point,
                    tangent: if tangent.dot(old.tangent).abs() < 0.3 {
                        old.tangent
                    } else {
                        tangent * tangent.dot(old.tangent).signum()
                    },
                })
            };
            Some(samples.iter().filter_map(follow).collect::<Vec<_>>())
                .filter(|found| !found.is_empty())
                .ok_or(samples[0].point)
        };
        Ok(Pose {
            share,
            inner: self
                .edges
                .iter()
                .zip(&earlier.inner)
                .map(inner)
                .collect::<Result<_, _>>()?,
            vertices,
        })
    }

    /// How far along an edge each of its inner points is, and then its end. An edge that has
    /// turned over is negative.
    fn progress(&self, pose: &Pose, edge: usize) -> Vec<f64> {
        let ([start, end], inner) = (
            self.edges[edge].ends.map(|end| pose.vertices[end]),
            &pose.inner[edge],
        );
        let mut last = CurvePoint {
            point: start,
            ..inner[0]
        };
        let onward = inner.iter().copied().chain([CurvePoint {
            point: end,
            ..inner[inner.len() - 1]
        }]);
        let step = |total: &mut f64, next: CurvePoint| {
            *total += (next.point - last.point).dot(next.tangent + last.tangent) / 2.0;
            last = next;
            Some(*total)
        };
        onward.scan(0.0, step).collect()
    }

    fn lane_width(&self, pose: &Pose, faces: &[Moved], (face, [a, b]): (usize, [usize; 2])) -> f64 {
        let sample = pose.inner[a][0];
        let across = match self.edges[b].curve.shape {
            Shape::Circle { center, x, y, .. } => {
                let (axis, other) = (x.cross(y), pose.inner[b][0].point - center);
                center
                    + axis * other.dot(axis)
                    + (sample.point - center)
                        .reject_from(axis)
                        .normalize_or_zero()
                        * other.cross(axis).length()
            }
            _ => pose.inner[b][0].point,
        };
        let gap = (across - sample.point).reject_from_normalized(sample.tangent);
        let inward = faces[face]
            .surface
            .normal(sample.point)
            .cross(sample.tangent)
            * if self.edges[a].faces[0] == face {
                1.0
            } else {
                -1.0
            };
        // Only a flat or ruled face can narrow to nothing; a round one shrinks by its radius.
        if faces[face].surface.is_plane() || gap.dot(inward).abs() > 0.99 * gap.length() {
            gap.dot(inward)
        } else {
            f64::INFINITY
        }
    }

    /// The least length of an edge or width of a face, and where that is.
    pub fn tightest(&self, pose: &Pose, faces: &[Moved]) -> (f64, DVec3) {
        // An edge that has just been born at a vertex has no length yet, and that is no event.
        let born = |edge: usize| self.edges[edge].curve.span() <= self.close;
        let lengths = (0..self.edges.len()).map(|edge| {
            (
                self.progress(pose, edge)[pose.inner[edge].len()]
                    + if born(edge) { self.close } else { 0.0 },
                edge,
            )
        });
        let widths = self
            .lanes
            .iter()
            .map(|&lane| (self.lane_width(pose, faces, lane), lane.1[0]));
        let least = lengths.chain(widths).min_by(|a, b| a.0.total_cmp(&b.0));
        least.map_or((f64::INFINITY, DVec3::ZERO), |(size, edge)| {
            (size, pose.inner[edge][0].point)
        })
    }

    /// An edge's curve in a pose.
    pub fn curve(&self, pose: &Pose, number: usize, faces: &[Moved], slack: f64) -> EdgeCurve {
        let (edge, progress) = (&self.edges[number], self.progress(pose, number));
        let ([start, end], length) = (
            edge.ends.map(|end| pose.vertices[end]),
            progress[progress.len() - 1],
        );
        if length <= 3.0 * self.close
            || edge
                .faces
                .iter()
                .all(|&face| faces[face].surface.is_plane())
        {
            return EdgeCurve::line(start, end);
        }
        let project = |p: DVec3| edge.project(faces, p, self.close);
        let fixed = |point: DVec3| CurvePoint {
            point,
            tangent: project(point).map_or(DVec3::ZERO, |sample| sample.tangent),
        };
        let between = pose.inner[number]
            .iter()
            .zip(&progress)
            .filter(|(_, at)| (0.01 * length..0.99 * length).contains(at));
        let samples = [fixed(start)]
            .into_iter()
            .chain(between.map(|(sample, _)| *sample))
            .chain([fixed(end)])
            .collect();
        EdgeCurve::refined(samples, edge.ends[0] == edge.ends[1], slack, project)
    }
}

/// Whether two edges are parallel lines, or circles about one axis, and lie beside each other.
fn side_by_side([a, b]: [&EdgeCurve; 2], close: f64) -> bool {
    let alike = match (&a.shape, &b.shape) {
        (Shape::Line { direction: u, .. }, Shape::Line { direction: v, .. }) => {
            u.cross(*v).length() < PARALLEL
        }
        (
            Shape::Circle {
                center: p, x, y, ..
            },
            Shape::Circle {
                center: q,
                x: u,
                y: v,
                ..
            },
        ) => {
            x.cross(*y).cross(u.cross(*v)).length() < PARALLEL
                && (p - q).cross(x.cross(*y)).length() <= close
        }
        _ => false,
    };
    let beside = |a: &EdgeCurve, b: &EdgeCurve| {
        [0.01, 0.5, 0.99]
            .iter()
            .any(|share| (0.0..=b.span()).contains(&b.nearest(a.point(share * a.span()))))
    };
    alike && a.span().min(b.span()) > close && (beside(a, b) || beside(b, a))
}
