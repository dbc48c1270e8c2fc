//! Makes a boundary's topology sound, whatever the tolerance: every loop closes, and every edge is
//! run along as often one way as the other.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{Boundary, BoundaryEdge, Coedge, Defect};
use crate::kernel::geom::tolerance::LOOSE;
use crate::kernel::geom::{Bounds, Bvh, Surface, coincidence, components};

/// Loose vertices are welded within this share of the shortest edge at either.
const WELD_SHARE: f64 = 0.25;

/// More loose edges than this between two vertices are not searched for pairs.
const MAX_RIVALS: usize = 64;

impl BoundaryEdge {
    /// The point at a share of its spans, which is no share of its length.
    fn point(&self, share: f64) -> DVec3 {
        let at = share * self.spans.len() as f64;
        let span = (at as usize).min(self.spans.len() - 1);
        self.spans[span].point(at - span as f64)
    }

    fn extent(&self) -> f64 {
        let points = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.point(share));
        Bounds::of(points).size().length()
    }

    fn nearest(&self, p: DVec3) -> (DVec3, DVec3) {
        let feet = self
            .spans
            .iter()
            .map(|span| span.point_and_velocity(span.nearest(p)));
        let nearest = feet.min_by(|a, b| a.0.distance(p).total_cmp(&b.0.distance(p)));
        nearest.expect("an edge has a span")
    }
}

impl Boundary {
    pub fn mend(&mut self) -> Result<(), Defect> {
        if self.faces.is_empty() {
            return Err(Defect::Empty);
        }
        self.drop_specks();
        self.weld_loose_vertices();
        self.pair_loose_edges();
        self.agree_on_sides()?;
        let broken = (0..self.faces.len()).find(|&face| !self.loose_ends(face).is_empty());
        broken.map_or(Ok(()), |face| Err(Defect::BrokenLoop(face)))
    }

    fn coedges(&self) -> impl Iterator<Item = Coedge> {
        let loops = self.faces.iter().flat_map(|face| &face.loops);
        loops.flatten().copied()
    }

    /// For each edge, how often it is run along backward and forward.
    fn uses(&self) -> Vec<[usize; 2]> {
        let mut uses = vec![[0; 2]; self.edges.len()];
        for coedge in self.coedges() {
            uses[coedge.edge][usize::from(coedge.is_forward)] += 1;
        }
        uses
    }

    fn weld(&mut self, links: Vec<[usize; 2]>) {
        if !links.is_empty() {
            let leader_of = components(self.vertices.len(), links);
            for edge in &mut self.edges {
                edge.ends = edge.ends.map(|end| leader_of[end]);
            }
        }
    }

    /// An edge of no length stands for a pole, or is left over from a careless boolean.
    fn drop_specks(&mut self) {
        let least = LOOSE * coincidence(&self.bounds());
        let uses = self.uses();
        let is_speck = |(edge, [back, forth]): (&BoundaryEdge, [usize; 2])| {
            let is_pole = edge.ends[0] == edge.ends[1] && back + forth == 1;
            edge.extent()
                <= if is_pole {
                    self.widest_gap / LOOSE
                } else {
                    least
                }
        };
        let is_speck: Vec<bool> = self.edges.iter().zip(uses).map(is_speck).collect();
        let specks = self.edges.iter().zip(&is_speck).filter(|(_, is)| **is);
        self.weld(specks.map(|(edge, _)| edge.ends).collect());
        for face in &mut self.faces {
            let had_loops = !face.loops.is_empty();
            for run in &mut face.loops {
                run.retain(|coedge| !is_speck[coedge.edge]);
            }
            face.loops.retain(|run| !run.is_empty());
            // A face that was itself a speck must not become its whole surface.
            if had_loops && face.loops.is_empty() {
                let any_plane = Surface::plane(DVec3::ZERO, DVec3::Z);
                face.face.surface = any_plane;
            }
        }
    }

    /// The vertices that a face's loops reach more or less often than they leave.
    fn loose_ends(&self, face: usize) -> Vec<usize> {
        let coedges = self.faces[face].loops.iter().flatten();
        let mut visits: Vec<(usize, i32)> = coedges
            .flat_map(|&coedge| self.ends(coedge).into_iter().zip([1, -1]))
            .collect();
        visits.sort_unstable();
        let by_vertex = visits.chunk_by(|a, b| a.0 == b.0);
        let uneven = by_vertex.filter(|run| run.iter().map(|visit| visit.1).sum::<i32>() != 0);
        uneven.map(|run| run[0].0).collect()
    }

    /// Some programs write each face with vertices of its own. Only those are welded, since parts
    /// that touch have separate vertices at one place and must keep them.
    fn weld_loose_vertices(&mut self) {
        let uses = self.uses();
        let mut loose: Vec<usize> = (0..self.faces.len())
            .flat_map(|it| self.loose_ends(it))
            .collect();
        for (edge, [back, forth]) in self.edges.iter().zip(&uses) {
            loose.extend(edge.ends.iter().filter(|_| back + forth == 1));
        }
        loose.sort_unstable();
        loose.dedup();
        if loose.is_empty() {
            return;
        }
        let mut reach = vec![self.widest_gap / LOOSE; self.vertices.len()];
        for (edge, _) in self
            .edges
            .iter()
            .zip(&uses)
            .filter(|(_, uses)| **uses != [0; 2])
        {
            for end in edge.ends {
                reach[end] = reach[end].min(WELD_SHARE * edge.extent());
            }
        }
        let place = |vertex: usize| Bounds::of([self.vertices[vertex]]);
        let index = Bvh::new(loose.iter().map(|&vertex| place(vertex)));
        let (mut links, mut is_linked) = (Vec::new(), vec![false; self.vertices.len()]);
        for &vertex in &loose {
            if is_linked[vertex] {
                continue;
            }
            for other in index.overlapping(&place(vertex).grown(reach[vertex])) {
                let other = loose[other];
                if self.vertices[other].distance(self.vertices[vertex]) <= reach[other] {
                    is_linked[other] = true;
                    links.push([vertex, other]);
                }
            }
        }
        self.weld(links);
    }

    /// Two edges that each have one face, and run along each other, become one.
    fn pair_loose_edges(&mut self) {
        let uses = self.uses();
        let mut unpaired: FxHashMap<[usize; 2], Vec<usize>> = FxHashMap::default();
        let mut replacements = FxHashMap::default();
        for (number, edge) in self.edges.iter().enumerate() {
            if uses[number].iter().sum::<usize>() != 1 {
                continue;
            }
            let [a, b] = edge.ends;
            let rivals = unpaired.entry([a.min(b), a.max(b)]).or_default();
            let (middle, way) = edge.nearest(edge.point(0.4));
            let reach = self.widest_gap.min(WELD_SHARE * edge.extent());
            let foot = |rival: usize| self.edges[rival].nearest(middle);
            let is_twin = |&rival: &usize| foot(rival).0.distance(middle) <= reach;
            match rivals.iter().take(MAX_RIVALS).position(is_twin) {
                Some(position) => {
                    let twin = rivals.swap_remove(position);
                    replacements.insert(number, (twin, foot(twin).1.dot(way) > 0.0));
                }
                None => rivals.push(number),
            }
        }
        let loops = self.faces.iter_mut().flat_map(|face| &mut face.loops);
        for coedge in loops.flatten() {
            if let Some(&(edge, agrees)) = replacements.get(&coedge.edge) {
                let is_forward = coedge.is_forward == agrees;
                *coedge = Coedge { edge, is_forward };
            }
        }
    }

    /// Turns round the loops that disagree with most of those they are joined to.
    fn agree_on_sides(&mut self) -> Result<(), Defect> {
        let uses = self.uses();
        if let Some(edge) = uses
            .iter()
            .position(|[back, forth]| (back + forth) % 2 == 1)
        {
            return Err(Defect::Open(edge));
        }
        if uses.iter().all(|[back, forth]| back == forth) {
            return Ok(());
        }
        // Loop `i` as it is has the number `2 * i`, and turned round the number after.
        let mut loops: Vec<_> = self.faces.iter_mut().flat_map(|it| &mut it.loops).collect();
        let (mut first_use, mut links) = (vec![None; uses.len()], Vec::new());
        for (number, run) in loops.iter().enumerate() {
            for coedge in run
                .iter()
                .filter(|it| uses[it.edge].iter().sum::<usize>() == 2)
            {
                let forward = 2 * number + usize::from(!coedge.is_forward);
                if let Some(other) = first_use[coedge.edge].replace(forward) {
                    links.extend([[forward, other ^ 1], [forward ^ 1, other]]);
                }
            }
        }
        let party_of = components(2 * loops.len(), links);
        let mut votes = vec![0; party_of.len()];
        party_of
            .iter()
            .step_by(2)
            .for_each(|&party| votes[party] += 1);
        for (run, parties) in loops.iter_mut().zip(party_of.chunks(2)) {
            if (votes[parties[1]], parties[0]) > (votes[parties[0]], parties[1]) {
                Coedge::reverse(run);
            }
        }
        let twisted = self.uses().iter().position(|[back, forth]| back != forth);
        twisted.map_or(Ok(()), |edge| Err(Defect::Twisted(edge)))
    }
}
