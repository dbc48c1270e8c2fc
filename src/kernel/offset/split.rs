//! Four or more faces that move seldom go on meeting in one point. Such a vertex becomes several,
//! joined by new edges.

use glam::DVec3;

use super::pose::{Moved, MovingEdge};
use crate::kernel::geom::fan::{MAX_REGIONS, outline_of, triangulations};
use crate::kernel::geom::solve::{correction, three_planes};
use crate::kernel::geom::tolerance::{GRAZING, LOOSE, NUDGE};
use crate::kernel::geom::{EdgeCurve, Probe};

/// A face at the vertex, and the edge that leaves the vertex with that face on its left.
struct Spoke {
    face: usize,
    edge: usize,
    /// Which end of the edge is at the vertex.
    end: usize,
    away: DVec3,
    normal: DVec3,
    /// How far the face moves along its normal in a short while.
    speed: f64,
}

/// Splits every vertex that needs it. `now` and `soon` are the faces at present and a little later.
pub(super) fn split_vertices(
    edges: &mut Vec<MovingEdge>,
    vertices: &mut Vec<DVec3>,
    now: &[Moved],
    soon: &[Moved],
) -> Result<(), DVec3> {
    let mut ends_at = vec![Vec::new(); vertices.len()];
    for (number, edge) in edges.iter().enumerate() {
        (0..2).for_each(|end| ends_at[edge.ends[end]].push((number, end)));
    }
    for (vertex, ends) in ends_at
        .into_iter()
        .enumerate()
        .filter(|(_, ends)| ends.len() > 3)
    {
        let place = vertices[vertex];
        let spoke = |&(edge, end): &(usize, usize)| {
            let (face, curve) = (edges[edge].faces[end], &edges[edge].curve);
            let away = curve.sample(end as f64 * curve.span()).tangent * (1.0 - 2.0 * end as f64);
            let probe = now[face].probe(place);
            Spoke {
                face,
                edge,
                end,
                away,
                normal: probe.normal,
                speed: probe.distance - soon[face].probe(place).distance,
            }
        };
        let mut spokes: Vec<Spoke> = ends.iter().map(spoke).collect();
        for i in 1..spokes.len() {
            let next = (i..spokes.len())
                .find(|&j| edges[spokes[j].edge].faces[1 - spokes[j].end] == spokes[i - 1].face)
                .ok_or(place)?;
            spokes.swap(i, next);
        }
        let fan = Fan {
            spokes: &spokes,
            edges,
        };
        if fan.stays_whole() {
            continue;
        }
        let triples = (spokes.len() <= MAX_REGIONS)
            .then(|| fan.best_split())
            .flatten()
            .ok_or(place)?;
        let drifts: Vec<DVec3> = triples
            .iter()
            .map(|&triple| fan.drift(triple).unwrap_or_default())
            .collect();
        let numbers: Vec<usize> = (0..triples.len())
            .map(|i| {
                if i == 0 {
                    vertex
                } else {
                    vertices.len() + i - 1
                }
            })
            .collect();
        vertices.extend(std::iter::repeat_n(place, triples.len() - 1));
        for (own, triple) in triples.iter().enumerate() {
            for (right, left) in [
                (triple[0], triple[1]),
                (triple[1], triple[2]),
                (triple[2], triple[0]),
            ] {
                match triples.iter().position(|other| {
                    other != triple && other.contains(&left) && other.contains(&right)
                }) {
                    None => edges[spokes[left].edge].ends[spokes[left].end] = numbers[own],
                    Some(other) if other > own => {
                        let direction = (drifts[other] - drifts[own]).normalize_or(
                            spokes[left]
                                .normal
                                .cross(spokes[right].normal)
                                .normalize_or(DVec3::X),
                        );
                        let curve = EdgeCurve::line(place, place + direction).part(0.0, 0.0);
                        edges.push(MovingEdge {
                            faces: [spokes[left].face, spokes[right].face],
                            ends: [numbers[own], numbers[other]],
                            curve,
                            smooth: None,
                        });
                    }
                    Some(_) => {}
                }
            }
        }
    }
    Ok(())
}

/// The faces round a vertex, counter-clockwise, taken as planes.
struct Fan<'a> {
    spokes: &'a [Spoke],
    edges: &'a [MovingEdge],
}

impl Fan<'_> {
    /// The plane in which a smooth edge moves.
    fn lane(&self, spoke: &Spoke) -> Option<DVec3> {
        self.edges[spoke.edge]
            .smooth
            .as_ref()
            .map(|_| spoke.normal.cross(spoke.away))
    }

    fn stays_whole(&self) -> bool {
        let faces = self.spokes.iter().map(|spoke| Probe {
            distance: -spoke.speed,
            normal: spoke.normal,
        });
        let probes: Vec<_> = faces
            .chain(
                self.spokes
                    .iter()
                    .filter_map(|spoke| self.lane(spoke))
                    .map(|normal| Probe {
                        distance: 0.0,
                        normal,
                    }),
            )
            .collect();
        let drift = correction(probes.iter().copied(), GRAZING);
        probes.iter().all(|probe| {
            (probe.distance + probe.normal.dot(drift)).abs() <= LOOSE * NUDGE * drift.length()
        })
    }

    /// How the point that three of the faces share moves.
    fn drift(&self, triple: [usize; 3]) -> Option<DVec3> {
        let planes = triple.map(|i| {
            let (spoke, before) = (
                &self.spokes[i],
                (i + self.spokes.len() - 1) % self.spokes.len(),
            );
            self.lane(spoke)
                .filter(|_| triple.contains(&before))
                .map_or((spoke.normal, spoke.speed), |lane| (lane, 0.0))
        });
        let normals = planes.map(|plane| plane.0);
        (normals[0].cross(normals[1]).dot(normals[2]).abs() > NUDGE).then_some(())?;
        three_planes(normals, DVec3::from_array(planes.map(|plane| plane.1)))
    }

    /// Of the ways to split in which no face's outline loops, the one with the shortest new edges.
    fn best_split(&self) -> Option<Vec<[usize; 3]>> {
        let costs = triangulations(self.spokes.len(), &|triple| self.drift(triple).is_some())
            .into_iter()
            .filter_map(|triples| Some((self.cost(&triples)?, triples)));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    fn cost(&self, triples: &[[usize; 3]]) -> Option<f64> {
        let (count, mut cost) = (self.spokes.len(), 0.0);
        for (i, spoke) in self.spokes.iter().enumerate() {
            // The face's outline comes in along the next spoke, visits its vertices, and
            // leaves along its own.
            let own = outline_of(triples, i, count).into_iter();
            let points: Vec<DVec3> = own
                .map(|triple| self.drift(triple))
                .collect::<Option<_>>()?;
            let size = points.iter().map(|p| p.length()).fold(0.0, f64::max);
            let steps = points
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .filter(|step| step.length() > NUDGE * size);
            let (arriving, leaving) = (-self.spokes[(i + 1) % count].away, spoke.away);
            let ways: Vec<DVec3> = [arriving]
                .into_iter()
                .chain(steps.clone())
                .chain([leaving])
                .collect();
            let turn = |a: DVec3, b: DVec3| a.cross(b).dot(spoke.normal).atan2(a.dot(b));
            let turns: Vec<f64> = ways.windows(2).map(|pair| turn(pair[0], pair[1])).collect();
            let folds = turns.len() > 1 && turns.iter().any(|turn| turn.cos() < -0.999_99);
            if folds || (turns.iter().sum::<f64>() - turn(arriving, leaving)).abs() > 1.0 {
                return None;
            }
            cost += steps.map(DVec3::length).sum::<f64>();
        }
        Some(cost)
    }
}
