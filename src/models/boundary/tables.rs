//! The vertex, edge and face tables of a polyhedron. Reading them checks them, and every refusal
//! names an element.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::Boundary;
use super::enclose::doubled_area;
use crate::kernel::geom::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub struct Tables {
    pub vertices: Vec<DVec3>,
    /// Two vertex numbers each.
    pub edges: Vec<[usize; 2]>,
    /// The numbers of the edges round each face and its rings, in any order.
    pub faces: Vec<Vec<usize>>,
}

impl Boundary {
    /// Edges are numbered as the faces first meet them, and each face lists its own loop by loop.
    pub fn tables(&self) -> Tables {
        let (mut edges, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number_of = |edge: [usize; 2]| {
            *numbers.entry(edge).or_insert_with(|| {
                edges.push(edge);
                edges.len() - 1
            })
        };
        let faces = (0..self.faces.len()).map(|face| {
            self.sides_of(face)
                .map(|side| number_of(side.edge()))
                .collect()
        });
        Tables {
            faces: faces.collect(),
            vertices: self.points.clone(),
            edges,
        }
    }
}

impl Tables {
    /// The boundary that the tables describe, its faces turned to agree across every edge.
    pub fn to_boundary(&self) -> Result<Boundary> {
        let faces_of_edge = self.faces_of_edges()?;
        self.check_no_dangling_edge(&faces_of_edge)?;
        let mut faces = (0..self.faces.len())
            .map(|face| self.loops_of(face))
            .collect::<Result<Vec<_>>>()?;
        if let Some((edge, faces)) = faces_of_edge
            .iter()
            .enumerate()
            .find(|(_, faces)| faces.len() != 2)
        {
            let (has, hint) = match faces.as_slice() {
                [only] => (
                    format!("only face {only}"),
                    "a face is missing on its other side",
                ),
                _ => (
                    format!("{} faces, {faces:?}", faces.len()),
                    "give parts that touch their own edges and vertices",
                ),
            };
            return Err(Error::new(format!(
                "{} has {has}, and an edge of a solid has two",
                self.name(edge)
            ))
            .hint(hint));
        }
        self.orient(&mut faces, &faces_of_edge)?;
        Ok(Boundary::from_faces(self.vertices.clone(), faces))
    }

    fn name(&self, edge: usize) -> String {
        let [from, to] = self.edges[edge];
        format!("edge {edge} (from vertex {from} to {to})")
    }

    /// Also checks that every number stands for something, and that no edge is there twice.
    fn faces_of_edges(&self) -> Result<Vec<Vec<usize>>> {
        let missing = |user: String, element: &str, number: usize, count: usize| {
            Error::new(format!(
                "{user} names {element} {number}, but the table has only {count}"
            ))
            .hint("numbers start at 0")
        };
        let mut known = FxHashMap::default();
        for (edge, &[from, to]) in self.edges.iter().enumerate() {
            if from.max(to) >= self.vertices.len() {
                return Err(missing(
                    format!("edge {edge}"),
                    "vertex",
                    from.max(to),
                    self.vertices.len(),
                ));
            }
            if self.vertices[from] == self.vertices[to] {
                return Err(Error::new(format!("{} has no length", self.name(edge))));
            }
            if let Some(twin) = known.insert([from.min(to), from.max(to)], edge) {
                return Err(Error::new(format!(
                    "{} joins the same vertices as edge {twin}",
                    self.name(edge)
                )));
            }
        }
        let mut faces_of_edge = vec![Vec::new(); self.edges.len()];
        for (face, edges) in self.faces.iter().enumerate() {
            for &edge in edges {
                let faces = faces_of_edge.get_mut(edge);
                let faces = faces.ok_or_else(|| {
                    missing(format!("face {face}"), "edge", edge, self.edges.len())
                })?;
                if faces.last() == Some(&face) {
                    return Err(Error::new(format!("face {face} names edge {edge} twice")));
                }
                faces.push(face);
            }
        }
        Ok(faces_of_edge)
    }

    fn check_no_dangling_edge(&self, faces_of_edge: &[Vec<usize>]) -> Result<()> {
        let mut degrees = vec![0; self.vertices.len()];
        for &vertex in self.edges.as_flattened() {
            degrees[vertex] += 1;
        }
        for (edge, ends) in self.edges.iter().enumerate() {
            let cause = match ends.iter().find(|&&end| degrees[end] == 1) {
                Some(end) => format!("no other edge meets it at vertex {end}"),
                None if faces_of_edge[edge].is_empty() => "it belongs to no face".to_owned(),
                None => continue,
            };
            return Err(
                Error::new(format!("{} is dangling: {cause}", self.name(edge)))
                    .hint("remove it, or add the two faces that it lies between"),
            );
        }
        Ok(())
    }

    /// The loops of a face: the outer one first, and the rings running against it.
    fn loops_of(&self, face: usize) -> Result<Vec<Vec<usize>>> {
        let mut neighbours: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        let ends = self.faces[face].iter().map(|&edge| self.edges[edge]);
        for [a, b] in ends.clone() {
            neighbours.entry(a).or_default().push(b);
            neighbours.entry(b).or_default().push(a);
        }
        let loose: Vec<usize> = ends
            .clone()
            .flatten()
            .filter(|end| neighbours[end].len() % 2 == 1)
            .collect();
        if let Some(&first) = loose.first() {
            let other = loose.iter().find(|&&end| end != first).unwrap_or(&first);
            return Err(Error::new(format!(
                "face {face} is open: its edges stop at vertices {first} and {other}"
            ))
            .hint("the edges of a face must form closed loops"));
        }
        let mut loops = Vec::new();
        for [start, _] in ends {
            let mut path = vec![start];
            while let Some(next) = neighbours.get_mut(&path[path.len() - 1]).and_then(Vec::pop) {
                neighbours
                    .entry(next)
                    .or_default()
                    .retain(|&back| back != path[path.len() - 1]);
                if let Some(passed) = path.iter().position(|&vertex| vertex == next) {
                    loops.push(path.split_off(passed));
                }
                path.push(next);
            }
        }
        let area = |cycle: &[usize]| doubled_area(&self.vertices, cycle);
        loops.sort_by(|a, b| area(b).length().total_cmp(&area(a).length()));
        let (outer, rings) = loops
            .split_first_mut()
            .ok_or_else(|| Error::new(format!("face {face} has no edges")))?;
        for ring in rings {
            if area(ring).dot(area(outer)) > 0.0 {
                ring.reverse();
            }
        }
        Ok(loops)
    }

    /// Turns faces over until the two on each edge run it in opposite directions.
    fn orient(&self, faces: &mut [Vec<Vec<usize>>], faces_of_edge: &[Vec<usize>]) -> Result<()> {
        let loose = Boundary {
            faces: faces.to_vec(),
            ..Boundary::default()
        };
        let runs_up: FxHashMap<_, _> = loose
            .sides()
            .map(|side| ((side.start.face, side.edge()), side.from < side.to))
            .collect();
        let mut turned: Vec<Option<bool>> = vec![None; faces.len()];
        for seed in 0..faces.len() {
            if turned[seed].is_some() {
                continue;
            }
            let mut pending = vec![(seed, false)];
            turned[seed] = Some(false);
            while let Some((face, is_turned)) = pending.pop() {
                for &edge in &self.faces[face] {
                    let other = faces_of_edge[edge][0] + faces_of_edge[edge][1] - face;
                    let [a, b] = self.edges[edge];
                    let [here, there] =
                        [face, other].map(|face| runs_up[&(face, [a.min(b), a.max(b)])]);
                    let must_turn = is_turned != (here == there);
                    match turned[other].replace(must_turn) {
                        None => pending.push((other, must_turn)),
                        Some(settled) if settled == must_turn => {}
                        Some(_) => {
                            let message = format!(
                                "the surface has only one side: it turns over at {}",
                                self.name(edge)
                            );
                            return Err(
                                Error::new(message).hint("a solid needs an inside and an outside")
                            );
                        }
                    }
                }
            }
        }
        for (loops, turned) in faces.iter_mut().zip(turned) {
            if turned == Some(true) {
                loops.iter_mut().for_each(|cycle| cycle.reverse());
            }
        }
        Ok(())
    }
}
