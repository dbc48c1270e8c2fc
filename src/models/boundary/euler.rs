//! The Euler operators: five pairs of steps that build and take apart a polyhedral boundary.
//!
//! Each keeps v - e + f = 2(shells - genus) + rings, and each kill undoes its make. What is made
//! gets the next free number; what is killed moves every higher number down by one. They look at
//! connections only: whether the faces are flat is asked when the boundary becomes a solid.
//!
//! The operators and their names are those of Mäntylä, *An Introduction to Solid Modeling* (1988).

use glam::DVec3;

use super::polyhedral::{Boundary, Corner, Place};
use crate::kernel::geom::{Error, Result};

impl Boundary {
    /// Starts a new shell: one vertex, in a face whose loop has no edge.
    pub fn make_vertex_face_shell(&mut self, point: DVec3) {
        self.faces.push(vec![vec![self.points.len()]]);
        self.points.push(point);
        self.shells += 1;
    }

    pub fn kill_vertex_face_shell(&mut self, vertex: usize) -> Result<()> {
        self.check_vertex(vertex)?;
        let Some(face) = self.faces.iter().position(|loops| *loops == [[vertex]]) else {
            return Err(Error::new(format!(
                "vertex {vertex} is not all that is left of its shell"
            ))
            .hint("kill the shell's edges and rings first"));
        };
        self.faces.remove(face);
        self.remove_vertex(vertex);
        self.shells -= 1;
        Ok(())
    }

    /// Runs a new edge from a corner of `face` to a new vertex at `point`.
    pub fn make_edge_vertex(&mut self, face: usize, from: Corner, point: DVec3) -> Result<()> {
        let place = self.find_corner(face, from)?;
        let tip = self.points.len();
        let mut cycle = self.closed_walk(place);
        cycle.push(tip);
        self.faces[face][place.ring] = cycle;
        self.points.push(point);
        Ok(())
    }

    /// Removes `vertex` with the one edge that leads to it.
    pub fn kill_edge_vertex(&mut self, vertex: usize) -> Result<()> {
        self.check_vertex(vertex)?;
        let neighbours: Vec<usize> = self
            .sides()
            .filter(|side| side.from == vertex)
            .map(|side| side.to)
            .collect();
        let &[neighbour] = neighbours.as_slice() else {
            return Err(Error::new(format!(
                "vertex {vertex} has {} edges, not just one",
                neighbours.len()
            )));
        };
        let place = self.find_side(vertex, neighbour)?;
        let walk = self.walk(place);
        self.faces[place.face][place.ring] = reopened(&walk[1..]);
        self.remove_vertex(vertex);
        Ok(())
    }

    /// Divides `face` by a new edge. The new face is the part whose loop runs from `from` round to
    /// `to`.
    pub fn make_edge_face(&mut self, face: usize, from: Corner, to: Corner) -> Result<()> {
        let (start, end) = self.find_new_edge(face, from, to)?;
        if start.ring != end.ring {
            let message = format!(
                "vertices {} and {} are on different loops of face {face}",
                from.vertex, to.vertex
            );
            return Err(Error::new(message).hint("`mekr` joins two loops"));
        }
        let walk = self.closed_walk(start);
        let steps = self.steps(start, end);
        self.faces[face][start.ring] = walk[steps..].to_vec();
        self.faces.push(vec![walk[..=steps].to_vec()]);
        Ok(())
    }

    /// Removes the edge between two faces. The one with the lower number takes in the other, and
    /// its rings.
    pub fn kill_edge_face(&mut self, a: usize, b: usize) -> Result<()> {
        let mut sides = [self.find_side(a, b)?, self.find_side(b, a)?];
        sides.sort_by_key(|side| side.face);
        let [kept, killed] = sides;
        if kept.face == killed.face {
            let message = format!(
                "the edge from {a} to {b} has face {} on both sides",
                kept.face
            );
            return Err(Error::new(message).hint("`kemr` or `kev` removes such an edge"));
        }
        let joined = [&self.closed_walk(kept)[2..], &self.closed_walk(killed)[2..]].concat();
        let mut loops = self.faces.remove(killed.face);
        loops.remove(killed.ring);
        self.faces[kept.face][kept.ring] = joined;
        self.faces[kept.face].extend(loops);
        Ok(())
    }

    /// Removes an edge with one face on both sides. The part of the loop that has `b` becomes the
    /// last ring.
    pub fn kill_edge_make_ring(&mut self, a: usize, b: usize) -> Result<()> {
        let (out, back) = (self.find_side(a, b)?, self.find_side(b, a)?);
        if out.face != back.face {
            let message = format!(
                "the edge from {a} to {b} lies between faces {} and {}",
                out.face, back.face
            );
            return Err(Error::new(message).hint("`kef` removes such an edge"));
        }
        if out.ring != back.ring {
            let message = format!(
                "the edge from {a} to {b} lies on two loops of face {}",
                out.face
            );
            return Err(Error::new(message).hint("`mfkrh` makes a face of one of them"));
        }
        let walk = self.closed_walk(out);
        let steps = self.steps(out, back);
        self.faces[out.face][out.ring] = reopened(&walk[steps + 1..]);
        self.faces[out.face].push(reopened(&walk[1..=steps]));
        Ok(())
    }

    /// Joins two loops of `face` by a new edge.
    pub fn make_edge_kill_ring(&mut self, face: usize, from: Corner, to: Corner) -> Result<()> {
        let (start, end) = self.find_new_edge(face, from, to)?;
        if start.ring == end.ring {
            let message = format!(
                "vertices {} and {} are on one loop of face {face}",
                from.vertex, to.vertex
            );
            return Err(Error::new(message).hint("`mef` divides a loop"));
        }
        self.faces[face][start.ring.min(end.ring)] =
            [self.closed_walk(start), self.closed_walk(end)].concat();
        self.faces[face].remove(start.ring.max(end.ring));
        Ok(())
    }

    /// Makes the loop of `face` the last ring of `into`. That opens a hole through a shell, or
    /// joins two shells.
    pub fn kill_face_make_ring_hole(&mut self, face: usize, into: usize) -> Result<()> {
        self.check_face(face)?;
        self.check_face(into)?;
        if face == into {
            return Err(Error::new(format!(
                "face {face} cannot become a ring of itself"
            )));
        }
        if self.faces[face].len() > 1 {
            return Err(Error::new(format!(
                "face {face} has a ring, so it cannot become one"
            )));
        }
        if self.are_connected(face, into) {
            self.genus += 1;
        } else {
            self.shells -= 1;
        }
        let ring = self.faces[face][0].clone();
        self.faces[into].push(ring);
        self.faces.remove(face);
        Ok(())
    }

    /// Makes a face of the ring of `face` that has `corner`. That closes a hole, or parts a shell
    /// in two.
    pub fn make_face_kill_ring_hole(&mut self, face: usize, corner: Corner) -> Result<()> {
        let place = self.find_corner(face, corner)?;
        if self.faces[face].len() == 1 {
            return Err(Error::new(format!("face {face} has no ring")));
        }
        let ring = self.faces[face].remove(place.ring);
        self.faces.push(vec![ring]);
        if self.are_connected(face, self.faces.len() - 1) {
            self.genus -= 1;
        } else {
            self.shells += 1;
        }
        Ok(())
    }

    fn find_new_edge(&self, face: usize, from: Corner, to: Corner) -> Result<(Place, Place)> {
        let ends = (self.find_corner(face, from)?, self.find_corner(face, to)?);
        if from.vertex == to.vertex {
            return Err(Error::new(format!(
                "a straight edge cannot join vertex {} to itself",
                from.vertex
            )));
        }
        if self.find_side(from.vertex, to.vertex).is_ok() {
            return Err(Error::new(format!(
                "an edge joins vertices {} and {} already",
                from.vertex, to.vertex
            )));
        }
        Ok(ends)
    }

    /// The vertices of a loop, starting at `place`.
    fn walk(&self, place: Place) -> Vec<usize> {
        let (before, after) = self.faces[place.face][place.ring].split_at(place.position);
        [after, before].concat()
    }

    /// The walk that ends where it starts. A loop with no edge is there already.
    fn closed_walk(&self, place: Place) -> Vec<usize> {
        let mut walk = self.walk(place);
        if walk.len() > 1 {
            walk.push(walk[0]);
        }
        walk
    }

    /// How many edges lie between two places of one loop.
    fn steps(&self, from: Place, to: Place) -> usize {
        let length = self.faces[from.face][from.ring].len();
        (to.position + length - from.position) % length
    }

    fn remove_vertex(&mut self, vertex: usize) {
        self.points.remove(vertex);
        for other in self.faces.iter_mut().flatten().flatten() {
            if *other > vertex {
                *other -= 1;
            }
        }
    }
}

/// The loop of a closed walk.
fn reopened(walk: &[usize]) -> Vec<usize> {
    walk[..(walk.len() - 1).max(1)].to_vec()
}
