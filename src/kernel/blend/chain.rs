//! Picked edges, run on along their tangents and strung into chains.

use glam::DVec3;

use super::job::Job;
use crate::kernel::brep::{Bend, EdgeId, FaceId, IdVec, VertexId};
use crate::kernel::geom::{EdgeCurve, Form};

/// The sine of the widest angle at which one edge or face still continues another.
const TANGENT: f64 = 0.01;

/// An edge in the direction of its chain.
#[derive(Clone)]
pub(super) struct Link {
    pub edge: EdgeId,
    pub curve: EdgeCurve,
    /// On the left and on the right.
    pub faces: [FaceId; 2],
    /// The corners at its start and its end, unless it is closed.
    pub ends: Option<[VertexId; 2]>,
}

#[derive(Clone)]
pub(super) struct Chain {
    pub links: Vec<Link>,
    pub closed: bool,
    pub convex: bool,
    /// Edges that continue it round a face too tight for the blend, each with that face. They get
    /// no blend of their own: this one runs on over them.
    pub skipped: Vec<(Link, FaceId)>,
}

impl Link {
    fn new(job: &Job, edge: EdgeId, forward: bool) -> Self {
        let source = &job.brep.topology().edges[edge];
        let ends = source.ends.map(|ends| ends.map(|end| job.corner_of[end]));
        let link = Self {
            edge,
            curve: job.brep.geometry(edge).curve.clone(),
            faces: source.faces,
            ends,
        };
        if forward { link } else { link.reversed() }
    }

    fn reversed(&self) -> Self {
        let [left, right] = self.faces;
        Self {
            edge: self.edge,
            curve: self.curve.reversed(),
            faces: [right, left],
            ends: self.ends.map(|[a, b]| [b, a]),
        }
    }

    /// The direction in which it leaves its start (0) or its end (1).
    pub fn away(&self, end: usize) -> DVec3 {
        self.curve.sample(end as f64 * self.curve.span()).tangent * (1.0 - 2.0 * end as f64)
    }

    /// The sharp edge that carries this one on, with no crease in either of its faces.
    fn onward(&self, job: &Job) -> Option<Self> {
        let end = self.curve.sample(self.curve.span());
        let agree = |a: DVec3, b: DVec3| a.cross(b).length() < TANGENT && a.dot(b) > 0.0;
        let normals = |link: &Self| {
            link.faces
                .map(|face| job.brep.surface(face).normal(end.point))
        };
        let [left, right] = normals(self);
        let same_bend = |edge: EdgeId| {
            job.is_sharp(edge) && job.brep.geometry(edge).bend == job.brep.geometry(self.edge).bend
        };
        let spokes = job.spokes[self.ends?[1]]
            .iter()
            .filter(|(edge, _)| same_bend(*edge) && !agree(left, right));
        spokes
            .map(|&(edge, starts)| Self::new(job, edge, starts))
            .find(|next| {
                agree(next.curve.sample(0.0).tangent, end.tangent)
                    && agree(normals(next)[0], left)
                    && agree(normals(next)[1], right)
            })
    }

    /// The face that ends a blend at the start (0) or end (1) although one of its supports runs
    /// smoothly into it, as a side does that an earlier round leads to. The blend must not roll on
    /// to it.
    pub fn smooth_stop(&self, job: &Job, end: usize) -> Option<FaceId> {
        self.third_face(job, end)
            .filter(|found| found.1 == 1)
            .map(|found| found.0)
    }

    /// The flat face that both supports run smoothly into at the start (0) or end (1), as the roots
    /// of a boss do.
    pub fn smooth_floor(&self, job: &Job, end: usize) -> Option<FaceId> {
        let corner = self.ends?[end];
        let is_floor = |&(face, sharp): &(FaceId, usize)| {
            sharp == 0 && job.brep.surface(face).is_plane() && job.is_reflex(corner, face)
        };
        self.third_face(job, end)
            .filter(is_floor)
            .map(|found| found.0)
    }

    /// If just one more face meets it at an end, that face, and how many of its two edges there are
    /// sharp.
    fn third_face(&self, job: &Job, end: usize) -> Option<(FaceId, usize)> {
        let edges = &job.brep.topology().edges;
        let others: Vec<EdgeId> = job.spokes[self.ends?[end]]
            .iter()
            .map(|spoke| spoke.0)
            .filter(|&edge| edge != self.edge)
            .collect();
        let [a, b] = others[..] else { return None };
        let face = edges[a]
            .faces
            .into_iter()
            .find(|face| edges[b].faces.contains(face) && !self.faces.contains(face))?;
        Some((
            face,
            others
                .into_iter()
                .filter(|&edge| job.is_sharp(edge))
                .count(),
        ))
    }

    /// Whether the two faces become tangent at its start (0) or its end (1), so that a fillet
    /// shrinks to a point there.
    pub fn fades_at(&self, job: &Job, end: usize) -> bool {
        let p = self.curve.point(end as f64 * self.curve.span());
        let [left, right] = self.faces.map(|face| job.brep.surface(face).normal(p));
        left.distance(right) < TANGENT / 2.0
    }
}

/// The chains through `picks`, and for each edge whether it is in one.
pub(super) fn chains(job: &Job, picks: &[EdgeId]) -> (Vec<Chain>, IdVec<EdgeId, bool>) {
    let mut taken = IdVec::filled(false, job.brep.topology().edges.len());
    let mut chains = Vec::new();
    for &edge in picks {
        if job.is_sharp(edge) && !taken[edge] {
            let parts = grow(job, edge, picks, &mut taken).parted_at_creases(job);
            chains.extend(
                parts
                    .into_iter()
                    .flat_map(|part| part.without_tight_links(job)),
            );
        }
    }
    (chains, taken)
}

/// If at some corner a convex and a concave edge are blended and the third is not, the bend of that
/// third edge.
pub(super) fn bend_left_out(job: &Job, taken: &IdVec<EdgeId, bool>) -> Option<Bend> {
    let bend = |edge: EdgeId| job.brep.geometry(edge).bend;
    job.spokes.iter().find_map(|spokes| {
        let [a, b, c] = *spokes.as_slice() else {
            return None;
        };
        [[a.0, b.0, c.0], [b.0, c.0, a.0], [c.0, a.0, b.0]]
            .into_iter()
            .find_map(|[left_out, p, q]| {
                (job.is_sharp(left_out)
                    && !taken[left_out]
                    && taken[p]
                    && taken[q]
                    && bend(p) != bend(q))
                .then(|| bend(left_out))
            })
    })
}

fn grow(job: &Job, edge: EdgeId, picks: &[EdgeId], taken: &mut IdVec<EdgeId, bool>) -> Chain {
    taken[edge] = true;
    let mut chain = Chain {
        links: vec![Link::new(job, edge, true)],
        closed: false,
        convex: job.brep.geometry(edge).bend == Bend::Convex,
        skipped: Vec::new(),
    };
    chain.closed = chain.links[0].ends.is_none();
    for _ in 0..2 {
        while let Some(next) = chain.links[chain.links.len() - 1].onward(job)
            && (job.runs_on || picks.contains(&next.edge))
            && !job.barred.contains(&next.edge)
        {
            if std::mem::replace(&mut taken[next.edge], true) {
                chain.closed |= next.edge == chain.links[0].edge;
                break;
            }
            chain.links.push(next);
        }
        chain.reverse();
    }
    // Only a varying radius cares which end comes first.
    let rank = |p: DVec3| [p.z, p.y, p.x].map(|c| (c / (10.0 * job.close)).round() as i64);
    if rank(chain.links[chain.links.len() - 1].curve.end()) < rank(chain.links[0].curve.start()) {
        chain.reverse();
    }
    chain
}

impl Chain {
    fn reverse(&mut self) {
        self.links = self.links.iter().rev().map(Link::reversed).collect();
    }

    /// A crease that fades out at a joint is still a crease where the blend rests, so the parts on
    /// either side are mitred.
    fn parted_at_creases(mut self, job: &Job) -> Vec<Self> {
        let is_creased = |before: &Link, after: &Link| {
            let spokes = before.ends.iter().flat_map(|ends| &job.spokes[ends[1]]);
            spokes.filter(|spoke| job.is_sharp(spoke.0)).any(|spoke| {
                let faces = job.brep.topology().edges[spoke.0].faces;
                (0..2).any(|side| {
                    faces.contains(&before.faces[side])
                        && faces.contains(&after.faces[side])
                        && before.faces[side] != after.faces[side]
                })
            })
        };
        let count = self.links.len();
        let mut joints = usize::from(!self.closed)..count;
        let Some(first) =
            joints.find(|&i| is_creased(&self.links[(i + count - 1) % count], &self.links[i]))
        else {
            return vec![self];
        };
        if self.closed {
            self.links.rotate_left(first);
        }
        let runs = self
            .links
            .chunk_by(|before, after| !is_creased(before, after));
        runs.map(|run| Self {
            links: run.to_vec(),
            closed: false,
            convex: self.convex,
            skipped: Vec::new(),
        })
        .collect()
    }

    /// The parts between the links that run round a cylinder tighter than the blend.
    fn without_tight_links(mut self, job: &Job) -> Vec<Self> {
        let tight = |link: &Link| {
            link.faces.into_iter().find(|&face| {
                let surface = job.brep.surface(face);
                let Form::Cylinder { axis, radius, .. } = surface.form else {
                    return false;
                };
                let runs_round = link
                    .curve
                    .sample(link.curve.span() / 2.0)
                    .tangent
                    .dot(axis)
                    .abs()
                    < 0.5;
                runs_round
                    && surface.flipped != self.convex
                    && radius < job.profile.size() - job.close
            })
        };
        let Some(first) = self
            .links
            .iter()
            .position(|link| tight(link).is_some())
            .filter(|_| self.links.iter().any(|link| tight(link).is_none()))
        else {
            return vec![self];
        };
        if self.closed {
            self.links.rotate_left(first);
        }
        let runs: Vec<&[Link]> = self
            .links
            .chunk_by(|a, b| tight(a).is_some() == tight(b).is_some())
            .collect();
        let part = |position: usize| {
            let beside = [
                position.checked_sub(1),
                Some(position + 1).map(|next| if self.closed { next % runs.len() } else { next }),
            ];
            let skipped = beside
                .into_iter()
                .filter_map(|run| runs.get(run?))
                .flat_map(|run| run.iter())
                .filter_map(|link| Some((link.clone(), tight(link)?)));
            Self {
                links: runs[position].to_vec(),
                closed: false,
                convex: self.convex,
                skipped: skipped.collect(),
            }
        };
        (0..runs.len())
            .filter(|&position| tight(&runs[position][0]).is_none())
            .map(part)
            .collect()
    }

    /// Whether it ends although an edge continues it without a kink.
    pub fn stops_short(&self, job: &Job) -> bool {
        let ends = [self.last_link(0).reversed(), self.last_link(1).clone()];
        (!job.runs_on || !job.barred.is_empty())
            && !self.closed
            && ends.iter().any(|link| link.onward(job).is_some())
    }

    /// Its own links, and those that it runs on over.
    pub fn all_links(&self) -> impl Iterator<Item = &Link> {
        self.links
            .iter()
            .chain(self.skipped.iter().map(|skipped| &skipped.0))
    }

    /// The link at its start (0) or its end (1).
    pub fn last_link(&self, end: usize) -> &Link {
        &self.links[end * (self.links.len() - 1)]
    }

    /// The corners at which it starts and ends, if it is open.
    pub fn ends(&self) -> Option<[VertexId; 2]> {
        Some([
            self.links[0].ends?[0],
            self.links[self.links.len() - 1].ends?[1],
        ])
        .filter(|_| !self.closed)
    }
}
