//! Ends the blends at a corner of four or more edges, where no rule says which face each of them
//! ends on.
//!
//! Seen from afar, the faces and strips lie round the corner like the corners of a polygon. Each
//! way to cut that polygon into triangles is one way for them to meet: a triangle is a point on
//! three of them, and a diagonal an edge between two. Of the ways in which no outline loops, the
//! one with the shortest new edges is taken.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::piece::{ENDS, NO_FACE, RAILS};
use super::pieces::Pieces;
use super::trim_curve::{TrimCurve, TrimKind, crossing};
use crate::kernel::brep::{EdgeId, FaceId, VertexId};
use crate::kernel::geom::fan::{MAX_REGIONS, all_triples, outline_of, triangulations};
use crate::kernel::geom::solve::{pierce, settle};
use crate::kernel::geom::tolerance::GRAZING;
use crate::kernel::geom::{EdgeCurve, Intersection, Surface};

/// The corners at which the ends of the blends are found by search, unless they get a cap.
#[derive(Clone, Copy, Default)]
pub(super) struct Junctions<'a> {
    pub corners: &'a [VertexId],
    /// Whether a chamfer narrows to a point where its edge fades out.
    pub runs_out: bool,
}

/// A face or a strip at the corner, and the curve that leaves the corner with it on the left.
struct Sector {
    face: FaceId,
    border: EdgeCurve,
    /// For a strip, which of its ends is here.
    end: Option<usize>,
    /// The edge of the solid that the border is, and whether it starts here.
    spoke: Option<(EdgeId, bool)>,
}

struct Junction<'a> {
    blend: &'a Pieces<'a>,
    place: DVec3,
    /// Counter-clockwise.
    sectors: Vec<Sector>,
    /// Where three sectors meet, for those that do.
    points: FxHashMap<[usize; 3], DVec3>,
}

impl Pieces<'_> {
    /// Cuts the strips off at a corner and notes the new edges there, if there is a way for them to
    /// meet.
    pub fn settle_junction(&mut self, chains: &[Chain], corner: VertexId) -> Option<()> {
        let junction = Junction::new(self, chains, corner)?;
        let count = junction.sectors.len();
        let ways = triangulations(count, &|triple| junction.points.contains_key(&triple));
        let rated = ways.into_iter().filter_map(|triples| {
            let edges = junction
                .edges(&triples)
                .filter(|_| (0..count).all(|i| junction.is_tidy(&triples, i)))?;
            Some((
                edges.iter().map(|edge| edge.1.span()).sum::<f64>(),
                triples,
                edges,
            ))
        });
        let (_, triples, edges) = rated.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let stops = |i: usize| {
            let outline = outline_of(&triples, i, count);
            [outline[0], outline[outline.len() - 1]].map(|triple| junction.points[&triple])
        };
        let stops: Vec<_> = (0..count).map(stops).collect();
        for (
            Sector {
                face: strip,
                end,
                spoke,
                ..
            },
            [arrival, departure],
        ) in junction.sectors.into_iter().zip(stops)
        {
            self.edge_ends.extend(spoke.map(|spoke| (spoke, departure)));
            let Some(end) = end else { continue };
            let ribbon = self
                .ribbons
                .iter()
                .position(|ribbon| ribbon.contains(&strip))?;
            let contacts = if end == 0 {
                [arrival, departure]
            } else {
                [departure, arrival]
            };
            let close = self.job.close;
            self.piece_mut(strip)
                .cut_off(end, contacts, NO_FACE, close, |_, a, b| {
                    EdgeCurve::line(a, b)
                })?;
            self.piece_mut(strip).sides[ENDS[end]].kind = TrimKind::Settled;
            self.drop_beyond(ribbon, end, strip);
        }
        self.junction_edges.extend(edges);
        Some(())
    }
}

impl<'a> Junction<'a> {
    fn new(blend: &'a Pieces<'a>, chains: &[Chain], corner: VertexId) -> Option<Self> {
        let (job, mut sectors) = (blend.job, Vec::new());
        let spokes = job.spokes_in_order(corner)?;
        let faces: Vec<FaceId> = spokes
            .iter()
            .map(|&spoke| job.face_beside(spoke, true))
            .collect();
        for (&(edge, starts), &face) in spokes.iter().zip(&faces) {
            let Some(ribbon) = chains
                .iter()
                .position(|chain| chain.links.iter().any(|link| link.edge == edge))
            else {
                let curve = &job.brep.geometry(edge).curve;
                let border = if starts {
                    curve.clone()
                } else {
                    curve.reversed()
                };
                sectors.push(Sector {
                    face,
                    border,
                    end: None,
                    spoke: Some((edge, starts)),
                });
                continue;
            };
            let (chain, away) = (&chains[ribbon], job.away((edge, starts)));
            let end = (0..2).find(|&end| {
                chain.ends().is_some_and(|ends| ends[end] == corner)
                    && chain.last_link(end).edge == edge
                    && chain.last_link(end).away(end).dot(away) > 0.999
            })?;
            let is_here = |strip: &FaceId| {
                RAILS
                    .iter()
                    .all(|&rail| faces.contains(&blend.piece(*strip).sides[rail].other))
            };
            let strip = blend.inward_from(ribbon, end).into_iter().find(is_here)?;
            let [left, right] =
                [end, 1 - end].map(|side| &blend.piece(strip).sides[RAILS[side]].curve);
            sectors.push(Sector {
                face: strip,
                border: right.clone(),
                end: Some(end),
                spoke: None,
            });
            sectors.push(Sector {
                face,
                border: left.reversed(),
                end: None,
                spoke: None,
            });
        }
        drop_passed_faces(blend, &mut sectors)?;
        let count = Some(sectors.len()).filter(|count| (3..=MAX_REGIONS).contains(count))?;
        let mut junction = Self {
            blend,
            place: job.brep.place(corner),
            sectors,
            points: FxHashMap::default(),
        };
        let landmarks = junction.landmarks();
        for triple in all_triples(count) {
            junction.points.extend(
                junction
                    .common_point(triple, &landmarks)
                    .map(|point| (triple, point)),
            );
        }
        Some(junction)
    }

    fn surface(&self, sector: usize) -> &Surface {
        self.blend.surface(self.sectors[sector].face)
    }

    fn rails(&self, sector: usize) -> impl Iterator<Item = &TrimCurve> {
        let Sector { face, end, .. } = self.sectors[sector];
        end.into_iter()
            .flat_map(move |_| RAILS.map(|rail| &self.blend.piece(face).sides[rail]))
    }

    fn holds(&self, sector: usize, p: DVec3) -> bool {
        let (surface, close) = (self.surface(sector), self.blend.job.close);
        let is_within = |rail: &TrimCurve| {
            let sight = rail.sight(surface, p);
            sight.depth >= -close
                && sight.gap <= 2.0 * self.blend.piece(self.sectors[sector].face).width
                && (rail.full[0] - close..=rail.full[1] + close).contains(&sight.at)
        };
        surface.distance(p).abs() <= close && self.rails(sector).all(is_within)
    }

    /// The points in which the borders cross each other and the sectors. Where surfaces touch, as
    /// they do along rails and smooth edges, Newton's method on the surfaces alone would not find
    /// them.
    fn landmarks(&self) -> Vec<DVec3> {
        let (close, mut found) = (self.blend.job.close, vec![self.place]);
        for (i, Sector { border, .. }) in self.sectors.iter().enumerate() {
            for (j, other) in self.sectors.iter().enumerate() {
                let crossed = (i < j)
                    .then(|| crossing(border, &other.border, self.place, close))
                    .flatten();
                found.extend(crossed.map(|at| border.point(at[0])));
                let starts = [0.0, self.blend.job.profile.size()]
                    .map(|ahead| border.nearest(self.place) + ahead);
                found.extend(
                    starts
                        .iter()
                        .filter_map(|&at| Some(border.point(pierce(border, self.surface(j), at)?))),
                );
            }
        }
        found
    }

    fn common_point(&self, triple: [usize; 3], landmarks: &[DVec3]) -> Option<DVec3> {
        let nearest = |points: &mut dyn Iterator<Item = DVec3>| {
            let on_all = points.filter(|&p| triple.iter().all(|&sector| self.holds(sector, p)));
            on_all.min_by(|a, b| a.distance(self.place).total_cmp(&b.distance(self.place)))
        };
        nearest(&mut landmarks.iter().copied()).or_else(|| {
            let middle = |sector: usize| {
                let contacts = self
                    .rails(sector)
                    .map(|rail| rail.curve.point(rail.curve.nearest(self.place)));
                Some(
                    self.surface(sector)
                        .nearest(contacts.reduce(DVec3::midpoint)?),
                )
            };
            let starts = triple.into_iter().filter_map(middle);
            nearest(&mut starts.filter_map(|start| {
                settle(start, |p| {
                    triple.map(|sector| self.surface(sector).probe(p))
                })
            }))
        })
    }

    /// The diagonals that have a length, each with the faces on its left and right.
    fn edges(&self, triples: &[[usize; 3]]) -> Option<Vec<([FaceId; 2], EdgeCurve)>> {
        let (job, mut edges) = (self.blend.job, Vec::new());
        for left in 0..self.sectors.len() {
            for pair in outline_of(triples, left, self.sectors.len()).windows(2) {
                let right = *pair[0]
                    .iter()
                    .find(|&&other| other != left && pair[1].contains(&other))?;
                let [from, to] = [pair[0], pair[1]].map(|triple| self.points[&triple]);
                if right < left || from.distance(to) <= 3.0 * job.close {
                    continue;
                }
                let intersection = Intersection([self.surface(left), self.surface(right)]);
                let curve = intersection.between(from, to, job.brep.slack());
                let is_on_both = |share: f64| {
                    let p = curve.point(share * curve.span());
                    intersection.direction(p) != DVec3::ZERO
                        && self.holds(left, p)
                        && self.holds(right, p)
                };
                [0.25, 0.5, 0.75]
                    .into_iter()
                    .all(is_on_both)
                    .then_some(())?;
                edges.push(([left, right].map(|sector| self.sectors[sector].face), curve));
            }
        }
        Some(edges)
    }

    /// Whether a sector's outline comes in, visits its points and leaves without a loop or a fold.
    fn is_tidy(&self, triples: &[[usize; 3]], sector: usize) -> bool {
        let count = self.sectors.len();
        let mut points: Vec<DVec3> = outline_of(triples, sector, count)
            .iter()
            .map(|t| self.points[t])
            .collect();
        points.dedup_by(|a, b| a.distance(*b) <= 3.0 * self.blend.job.close);
        let away = |sector: usize, p: DVec3| {
            let border = &self.sectors[sector % count].border;
            border.sample(border.nearest(p)).tangent
        };
        let turn = |a: DVec3, b: DVec3, p: DVec3| {
            let normal = self.surface(sector).normal(p);
            let angle = a
                .cross(b)
                .dot(normal)
                .atan2(a.reject_from_normalized(normal).dot(b));
            // A face can end in a cusp, but it has no slit.
            if angle < GRAZING - PI {
                angle + TAU
            } else {
                angle
            }
        };
        let steps = points.windows(2).map(|pair| pair[1] - pair[0]);
        let ends = [
            -away(sector + 1, points[0]),
            away(sector, points[points.len() - 1]),
        ];
        let ways: Vec<DVec3> = [ends[0]]
            .into_iter()
            .chain(steps)
            .chain([ends[1]])
            .collect();
        let turns: Vec<f64> = ways
            .windows(2)
            .zip(&points)
            .map(|(pair, &p)| turn(pair[0], pair[1], p))
            .collect();
        let whole = match self.sectors[sector].end {
            Some(_) => PI,
            None => turn(
                -away(sector + 1, self.place),
                away(sector, self.place),
                self.place,
            ),
        };
        (turns.len() == 1 || turns.iter().all(|turn| *turn < PI - GRAZING))
            && (turns.iter().sum::<f64>() - whole).abs() < PI
    }
}

/// Takes out the faces that a strip has left behind by rolling over a smooth edge.
fn drop_passed_faces(blend: &Pieces, sectors: &mut Vec<Sector>) -> Option<()> {
    loop {
        let count = sectors.len();
        let passed = sectors.iter().enumerate().find_map(|(i, sector)| {
            let [left, right] = [sector.end?, 1 - sector.end?]
                .map(|side| blend.piece(sector.face).sides[RAILS[side]].other);
            let [before, after, beyond] = [count - 1, 1, 2].map(|step| (i + step) % count);
            (sectors[after].face != left)
                .then_some((after, beyond))
                .or((sectors[before].face != right).then_some((before, before)))
        });
        let Some((face, smooth)) = passed else {
            return Some(());
        };
        sectors[smooth]
            .spoke
            .take()
            .filter(|spoke| !blend.job.is_sharp(spoke.0))?;
        sectors[smooth].border = sectors[face].border.clone();
        sectors.remove(face);
    }
}
