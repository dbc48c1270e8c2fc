//! Trims the blend by walking round its border with the blend on the left: along a rail while its
//! face lasts, and from there along the curves in which the blend crosses whatever is in the way.
//! Ends, mitres, holes and overruns are all this one walk. Ties resolve as steps of no length.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::job::{Attempt, Reason};
use super::piece::{ENDS, RAILS};
use super::trim_curve::{Exit, TrimCurve, TrimKind, Watch};
use super::trimming::{Covered, Trimming};
use crate::kernel::brep::{FaceId, VertexId};
use crate::kernel::geom::solve::Newton;
use crate::kernel::geom::tolerance::{GRAZING, NUDGE};
use crate::kernel::geom::{Bounds, CurvePoint, EdgeCurve, Intersection};
use crate::kernel::tessellate::network::Network;

/// Where the walk is.
#[derive(Clone, Copy, Debug)]
pub(super) enum Track {
    /// On a side of a piece, at a parameter.
    Side { piece: FaceId, side: usize, at: f64 },
    /// On the curve in which a piece crosses another face.
    Cut {
        piece: FaceId,
        other: FaceId,
        curve_point: CurvePoint,
    },
}

/// One edge of the border, and what follows it. A closed edge has no sequel.
pub(super) struct Leg {
    pub curve: EdgeCurve,
    pub next: Option<Track>,
}

pub(super) struct Walker<'a, 'b> {
    pub trimming: &'a Trimming<'b>,
    pub network: Network<'b>,
    /// The parts of each side that the walk has been along.
    walked: FxHashMap<(FaceId, usize), Vec<[f64; 2]>>,
    /// The legs that it has begun: the piece, the side or the other face, and the vertex.
    begun: FxHashSet<(FaceId, Result<usize, FaceId>, VertexId)>,
}

impl<'a, 'b> Walker<'a, 'b> {
    pub fn new(trimming: &'a Trimming<'b>, network: Network<'b>) -> Self {
        Self {
            trimming,
            network,
            walked: FxHashMap::default(),
            begun: FxHashSet::default(),
        }
    }

    /// Walks every border on which some rail is seen to lie on its face.
    pub fn walk_from_rails(&mut self) -> Attempt<()> {
        let blend = &self.trimming.blend;
        for piece in blend
            .faces()
            .filter(|&piece| !blend.piece(piece).sides.is_empty())
        {
            for (edge_point, contacts) in &blend.piece(piece).probes {
                for (side, contact) in RAILS.into_iter().zip(*contacts) {
                    let rail = &blend.piece(piece).sides[side];
                    let at = rail.curve.nearest(contact);
                    let known = self.walked.get(&(piece, side)).is_some_and(|parts| {
                        parts.iter().any(|[lo, hi]| {
                            (lo - blend.job.close..=hi + blend.job.close).contains(&at)
                                || rail
                                    .curve
                                    .period()
                                    .is_some_and(|period| (at - lo).rem_euclid(period) <= hi - lo)
                        })
                    });
                    let inside =
                        at > rail.full[0] + blend.job.close && at < rail.full[1] - blend.job.close;
                    if !known
                        && (inside || rail.curve.is_closed())
                        && self.is_on_face(piece, rail, *edge_point, contact)
                    {
                        self.walk(Track::Side { piece, side, at })?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether a contact can be reached from its edge over its own face, clear of other blends.
    fn is_on_face(
        &self,
        piece: FaceId,
        rail: &TrimCurve,
        edge_point: DVec3,
        contact: DVec3,
    ) -> bool {
        let (blend, close) = (&self.trimming.blend, self.trimming.blend.job.close);
        let surface = blend.surface(rail.other);
        let near: Vec<_> = self
            .trimming
            .trim_curves(rail.other)
            .near(Bounds::of([edge_point, contact]).grown(2.0 * self.trimming.widest))
            .filter(|trim_curve| trim_curve.other != piece)
            .collect();
        let covers = |p: DVec3| {
            near.iter()
                .any(|trim_curve| self.covers(trim_curve, rail.other, p, &blend.piece(piece).taken))
        };
        let under_another = covers(contact) || covers(surface.nearest(edge_point));
        let sharp = near.into_iter().filter(|trim_curve| match trim_curve.kind {
            TrimKind::Edge(edge) => blend.job.is_sharp(edge),
            _ => true,
        });
        let watch = Watch::new(surface, sharp, &[], close);
        let path = |share: f64| surface.nearest(edge_point.lerp(contact, share));
        !under_another
            && (0..4).all(|step| {
                watch
                    .exit(path, f64::from(step) / 4.0, f64::from(step + 1) / 4.0)
                    .is_none()
            })
    }

    /// Walks from a start in the middle of some edge of a border, round to it again.
    pub fn walk(&mut self, start: Track) -> Attempt<()> {
        let mut track = match self.leg(start)? {
            Leg {
                next: Some(next), ..
            } => next,
            Leg { curve, next: None } => {
                self.record(start, curve);
                return Ok(());
            }
        };
        for _ in 0..100_000 {
            let (piece, way, point) = match track {
                Track::Side { piece, side, at } => (
                    piece,
                    Ok(side),
                    self.trimming.blend.piece(piece).sides[side].curve.point(at),
                ),
                Track::Cut {
                    piece,
                    other,
                    curve_point,
                } => (piece, Err(other), curve_point.point),
            };
            if !self
                .begun
                .insert((piece, way, self.network.vertex_at(point)))
            {
                return Ok(());
            }
            let leg = self.leg(track)?;
            self.record(track, leg.curve);
            track = leg.next.ok_or(Reason::Overlap.at(point))?;
        }
        Err(Reason::Overlap.at(self.trimming.blend.job.brep.bounds().center()))
    }

    fn record(&mut self, track: Track, curve: EdgeCurve) {
        let faces = match track {
            Track::Side { piece, side, at } => {
                self.walked
                    .entry((piece, side))
                    .or_default()
                    .push([at, at + curve.span()]);
                [piece, self.trimming.blend.piece(piece).sides[side].other]
            }
            Track::Cut { piece, other, .. } => [piece, other],
        };
        self.network.add_once(faces, curve);
    }

    fn leg(&self, track: Track) -> Attempt<Leg> {
        match track {
            Track::Side { piece, side, at } => self.along_rail(piece, side, at),
            Track::Cut {
                piece,
                other,
                curve_point,
            } => self.along_cut(piece, other, curve_point),
        }
    }

    fn along_rail(&self, number: FaceId, side: usize, from: f64) -> Attempt<Leg> {
        let blend = &self.trimming.blend;
        let (piece, close) = (blend.piece(number), blend.job.close);
        let rail = &piece.sides[side];
        let to = if rail.curve.is_closed() {
            from + rail.curve.span()
        } else {
            rail.full[1].max(from)
        };
        let near = self
            .trimming
            .trim_curves(rail.other)
            .near(rail.curve.part(from, to).bounds().grown(close));
        // The rails of a corner and of its strips are already cut to meet.
        let is_seamed = |face: FaceId| {
            let has_cap = || piece.probes.is_empty() || blend.piece(face).probes.is_empty();
            piece
                .sides
                .iter()
                .any(|side| side.kind == TrimKind::Seam && side.other == face)
                && has_cap()
        };
        // A bevel that ends in a floor does so between its supports, where the floor grows.
        let is_crossed_floor = |trim_curve: &TrimCurve| {
            ENDS.contains(&side) && !piece.probes.is_empty() && piece.rests_on(trim_curve.other)
        };
        let ends: Vec<VertexId> = rail.gates.into_iter().flatten().collect();
        let reflex: Vec<VertexId> = ends
            .iter()
            .copied()
            .filter(|&corner| blend.job.is_reflex(corner, rail.other))
            .collect();
        let watch = Watch::new(
            blend.surface(rail.other),
            near.filter(|trim_curve| {
                trim_curve.other != number
                    && !is_seamed(trim_curve.other)
                    && !is_crossed_floor(trim_curve)
            }),
            &ends,
            close,
        )
        .round_reflex(&reflex);
        // What a rail meets at a junction is known already.
        let is_settled = |when: f64| {
            let count = piece.sides.len();
            let beside = [side + count - 1, side + 1].map(|side| piece.sides[side % count].kind);
            (0..2).any(|end| {
                beside[end] == TrimKind::Settled && (when - rail.full[end]).abs() <= 3.0 * close
            })
        };
        let mut at = from;
        while at < to {
            let clearance = watch.clearance(rail.curve.point(at));
            let step = clearance
                .min(rail.curve.stride(at, 0.3))
                .max(0.1 * piece.width)
                .max((to - from) / 2000.0);
            let next = if clearance.is_finite() {
                (at + step).min(to)
            } else {
                to
            };
            if let Some(exit) = watch
                .exit(|at| rail.curve.point(at), at, next)
                .filter(|exit| !is_settled(exit.when))
            {
                let (when, next) = self
                    .under_wider(number, rail, exit)
                    .unwrap_or_else(|| (exit.when, self.off_rail(number, rail, exit)));
                if when < from - close {
                    return Err(Reason::TooShort.at(rail.curve.point(from)));
                }
                return Ok(Leg {
                    curve: rail.curve.part(from, when),
                    next: Some(next),
                });
            }
            at = next;
        }
        let next = if rail.curve.is_closed() {
            None
        } else {
            Some(self.next_rail(number, side)?)
        };
        Ok(Leg {
            curve: rail.curve.part(from, to),
            next,
        })
    }

    /// Where a rail reaches the next face under a wider blend, it ends on that blend instead, a
    /// little sooner or later.
    fn under_wider(&self, piece: FaceId, rail: &TrimCurve, exit: Exit) -> Option<(f64, Track)> {
        let blend = &self.trimming.blend;
        let (point, close) = (rail.curve.point(exit.when), blend.job.close);
        matches!(exit.trim_curve.kind, TrimKind::Edge(_)).then_some(())?;
        let beyond = self
            .trimming
            .trim_curves(exit.trim_curve.other)
            .near(Bounds::of([point]).grown(self.trimming.widest));
        let covering = beyond.filter(|trim_curve| {
            trim_curve.other != piece
                && self.covers(
                    trim_curve,
                    exit.trim_curve.other,
                    point,
                    &blend.piece(piece).taken,
                )
        });
        covering.into_iter().find_map(|trim_curve| {
            let wider = blend.piece(trim_curve.other);
            let step = |when: f64| {
                let curve_point = rail.curve.sample(when);
                let probe = wider.surface.probe(curve_point.point);
                let step = -probe.distance / probe.normal.dot(curve_point.tangent);
                Some(step.clamp(-wider.width, wider.width))
            };
            let when = Newton::within(NUDGE * close).solve(exit.when, step).at;
            let (point, hint) = (
                rail.curve.point(when),
                rail.inward(blend.surface(piece), when),
            );
            (wider.surface.distance(point).abs() <= close && wider.holds(point, close)).then(|| {
                (
                    when,
                    self.cut_towards(piece, trim_curve.other, point, hint, hint),
                )
            })
        })
    }

    /// Whether a point of a face lies under the piece whose rail on that face is `trim_curve`.
    pub fn covers(
        &self,
        trim_curve: &TrimCurve,
        face: FaceId,
        p: DVec3,
        taken: &[VertexId],
    ) -> bool {
        let blend = &self.trimming.blend;
        trim_curve.kind == TrimKind::Rail && trim_curve.length() > blend.job.close && {
            let (sight, [lo, hi], width) = (
                trim_curve.sight(blend.surface(face), p),
                trim_curve.range(taken),
                blend.piece(trim_curve.other).width,
            );
            let beside = (lo.max(trim_curve.core[0] - width)..=hi.min(trim_curve.core[1] + width))
                .contains(&sight.at);
            sight.depth < -blend.job.close
                && sight.gap <= 1.05 * width
                && (beside || trim_curve.curve.is_closed())
        }
    }

    /// The cut that takes over where a rail leaves its face.
    fn off_rail(&self, piece: FaceId, rail: &TrimCurve, exit: Exit) -> Track {
        let (blend, other) = (&self.trimming.blend, exit.trim_curve.other);
        let (point, into_own) = (
            rail.curve.point(exit.when),
            rail.inward(blend.surface(piece), exit.when),
        );
        // Two fillets touch where their rails cross, and their mitre leaves there between the two.
        let into_other = -exit.trim_curve.inward(blend.surface(other), exit.at);
        // A face of the solid that ends the blend grows back along it instead, unless the blend
        // runs on over that face.
        let is_skipped =
            |covered: &Covered| covered.beyond == other && self.trimming.blended[covered.edge];
        let grows =
            !blend.is_piece(other) && !self.trimming.covered_by(piece).iter().any(is_skipped);
        let ahead = into_other.dot(rail.curve.sample(exit.when).tangent) > 0.0;
        let between = (into_own
            + if grows && ahead {
                -into_other
            } else {
                into_other
            })
        .normalize_or(into_own);
        self.cut_towards(
            piece,
            other,
            point,
            into_own + GRAZING * rail.curve.sample(exit.when).tangent,
            between,
        )
    }

    /// The cut from `point` in the direction nearer to `hint`, or along `fallback` if the faces
    /// touch there.
    pub fn cut_towards(
        &self,
        piece: FaceId,
        other: FaceId,
        point: DVec3,
        hint: DVec3,
        fallback: DVec3,
    ) -> Track {
        let along = Intersection([piece, other].map(|face| self.trimming.blend.surface(face)))
            .direction(point);
        let tangent = if along == DVec3::ZERO {
            fallback
        } else {
            along * along.dot(hint).signum()
        };
        Track::Cut {
            piece,
            other,
            curve_point: CurvePoint { point, tangent },
        }
    }

    /// The rail that starts where a side ends, found by turning round that point over the seams
    /// between pieces.
    fn next_rail(&self, mut piece: FaceId, mut side: usize) -> Attempt<Track> {
        let blend = &self.trimming.blend;
        let rail = &blend.piece(piece).sides[side];
        let place = rail.curve.point(rail.full[1]);
        for _ in 0..64 {
            side = (side + 1) % blend.piece(piece).sides.len();
            let trim_curve = &blend.piece(piece).sides[side];
            match trim_curve.kind {
                TrimKind::Rail => {
                    return Ok(Track::Side {
                        piece,
                        side,
                        at: trim_curve.full[0],
                    });
                }
                TrimKind::Tip | TrimKind::Settled => {}
                TrimKind::Seam => {
                    let theirs = blend
                        .piece(trim_curve.other)
                        .sides
                        .iter()
                        .enumerate()
                        .filter(|(_, back)| back.kind == TrimKind::Seam && back.other == piece);
                    let unlike = |back: &TrimCurve| {
                        back.curve.end().distance(trim_curve.curve.start())
                            + back.curve.start().distance(trim_curve.curve.end())
                    };
                    side = theirs
                        .min_by(|a, b| unlike(a.1).total_cmp(&unlike(b.1)))
                        .ok_or(Reason::TooShort.at(place))?
                        .0;
                    piece = trim_curve.other;
                }
                TrimKind::Open | TrimKind::Edge(_) | TrimKind::Extension => break,
            }
        }
        Err(Reason::NoEnd.at(place))
    }
}
