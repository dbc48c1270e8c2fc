//! Meshes a hull from its diagram. A bridge is a strip between its two rails, a node is a convex
//! polygon, and what is left of a dome is filled from the outline that the others leave.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use glam::DVec3;

use super::Operands;
use super::bridge::{Ruling, place_among, resampled};
use super::diagram::{Bridge, Diagram};
use super::node::{Arc, Node, Piece};
use super::ruled::surface_of;
use super::site::{Contact, Extent, Site, Sites};
use super::tracks::{Cut, CutTrack};
use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{ACCURACY, TINY};
use crate::kernel::geom::{Error, Result, Surface, arc_step};
use crate::kernel::tessellate::fill_outline;

/// The angle by which the plane is tipped across an edge of a dome, to see what lies on each side.
const TIP: f64 = 5e-3;

/// The points of the mesh along one side of a bridge, each with its place among the rulings.
type Rail = Vec<(f64, u32)>;

struct Assembler<'a> {
    sites: &'a Sites,
    context: &'a BuildContext,
    mesh: Mesh,
    /// How many of the mesh's first points are vertices.
    vertices: usize,
    tracks: BTreeMap<usize, CutTrack>,
    /// For each dome, the segments that have it on their left.
    outlines: BTreeMap<usize, BTreeSet<[u32; 2]>>,
}

pub fn mesh(
    sites: &Sites,
    diagram: &Diagram,
    operands: &Operands,
    context: &BuildContext,
) -> Result<Mesh> {
    let mut assembler = Assembler {
        sites,
        context,
        mesh: Mesh::default(),
        vertices: 0,
        tracks: BTreeMap::new(),
        outlines: BTreeMap::new(),
    };
    assembler.lay_vertices(diagram);
    for node in &diagram.nodes {
        assembler.add_flat_face(node)?;
    }
    for bridge in &diagram.bridges {
        context.check_cancelled()?;
        assembler.add_bridge(bridge)?;
    }
    for site in 0..sites.all.len() {
        assembler.keep_edges_of(site);
    }
    for (site, outline) in std::mem::take(&mut assembler.outlines) {
        if let Some(dome) = sites.dome(site) {
            assembler.fill(&dome.surface, &Vec::from_iter(outline))?;
        }
    }
    if assembler.mesh.is_empty() {
        return sole_face(sites, operands);
    }
    Ok(assembler.mesh)
}

/// The hull that is one face with no edge, such as a ball that holds all else.
fn sole_face(sites: &Sites, operands: &Operands) -> Result<Mesh> {
    let dome = sites
        .support(DVec3::Z)
        .and_then(|contact| sites.dome(contact.site));
    let dome = dome.ok_or_else(|| Error::fault("the hull has no face"))?;
    let (number, face) = dome.faces[0].source;
    let solid = &operands.solids[number];
    let mut mesh = Mesh {
        points: solid.mesh().points.clone(),
        ..Mesh::default()
    };
    let only = mesh.add_face(dome.surface.clone());
    for triangle in solid.triangles_of(face) {
        mesh.add_triangle(solid.mesh().triangles[triangle], only);
    }
    Ok(mesh)
}

impl Assembler<'_> {
    /// The operands' own vertices come first, so that contacts that are near one move to it.
    fn lay_vertices(&mut self, diagram: &Diagram) {
        let mut places = Vec::new();
        for site in &self.sites.all {
            match site {
                Site::Point(point) => places.push(*point),
                Site::Dome(dome) => {
                    let edges = dome.faces.iter().flat_map(|face| &face.border);
                    places.extend(
                        edges
                            .filter(|edge| !edge.is_closed())
                            .map(|edge| edge.start()),
                    );
                }
                Site::Rim(_) => {}
            }
        }
        for piece in diagram.nodes.iter().flat_map(|node| &node.outline) {
            match piece {
                Piece::Side(ruling) => places.extend(ruling.ends.map(|end| end.point)),
                Piece::Arc(arc) if arc.ends[0].point == arc.ends[1].point => {}
                Piece::Arc(arc) => places.extend(arc.ends.map(|end| end.point)),
            }
        }
        for bridge in &diagram.bridges {
            let outer = [
                &bridge.rulings[0],
                &bridge.rulings[bridge.rulings.len() - 1],
            ];
            places.extend(
                outer
                    .iter()
                    .flat_map(|ruling| ruling.ends)
                    .map(|end| end.point),
            );
        }
        let weld = self.sites.weld();
        for p in places {
            if self
                .mesh
                .points
                .iter()
                .all(|known| known.distance(p) > weld)
            {
                self.mesh.add_point(p);
            }
        }
        self.vertices = self.mesh.points.len();
    }

    fn vertex_at(&self, contact: &Contact) -> u32 {
        let gap = |&vertex: &usize| self.mesh.points[vertex].distance_squared(contact.point);
        (0..self.vertices)
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
            .unwrap_or(0) as u32
    }

    fn track(&mut self, track: usize) -> &CutTrack {
        let sites = self.sites;
        let borders_dome = |site: &Site| match site {
            Site::Dome(dome) => dome.tracks.contains(&track),
            Site::Rim(rim) => rim.track == track && matches!(rim.extent, Extent::CrestOf(_)),
            Site::Point(_) => false,
        };
        self.tracks.entry(track).or_insert_with(|| {
            // Where a surface bulges both ways, the two sags add up.
            let share = if sites.all.iter().any(borders_dome) {
                0.5
            } else {
                1.0
            };
            let sag = share * self.context.tolerance();
            CutTrack::new(
                &sites.tracks[track],
                &mut self.mesh,
                self.vertices,
                sites.weld(),
                sag,
            )
        })
    }

    /// Adds to the outline of a dome a line that has it on the left.
    fn border(&mut self, dome: usize, line: impl IntoIterator<Item = u32>) {
        let line = Vec::from_iter(line);
        let segments = line.windows(2).map(|pair| [pair[0], pair[1]]);
        self.outlines.entry(dome).or_default().extend(segments);
    }

    fn fill(&mut self, surface: &Surface, outline: &[[u32; 2]]) -> Result<()> {
        let Some(first) = outline.first() else {
            return Ok(());
        };
        let place = self.mesh.points[first[0] as usize];
        fill_outline(&mut self.mesh, surface, outline, self.context)
            .ok_or_else(|| Error::fault("a face of the hull cannot be meshed").at(place))
    }

    fn add_flat_face(&mut self, node: &Node) -> Result<()> {
        let mut corners = Vec::new();
        for piece in &node.outline {
            match piece {
                Piece::Side(ruling) => corners.extend(ruling.ends.map(|end| self.vertex_at(&end))),
                Piece::Arc(arc) => corners.extend(self.lay_arc(arc)?),
            }
        }
        corners.extend(corners.first().copied());
        corners.dedup();
        if corners.len() <= 3 {
            return Ok(());
        }
        let outline: Vec<_> = corners.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        let plane = Surface::plane(self.mesh.points[corners[0] as usize], node.normal);
        self.fill(&plane, &outline)
    }

    /// The points along a curved part of the outline of a flat face.
    fn lay_arc(
        &mut self,
        &Arc {
            ends,
            turn,
            forward,
        }: &Arc,
    ) -> Result<Vec<u32>> {
        let sites = self.sites;
        let Some(rim) = sites.rim(ends[0].site) else {
            return Ok(Vec::new());
        };
        let is_whole = ends[0].point == ends[1].point && turn > PI;
        let vertices = if is_whole {
            [self.track(rim.track).first_point(); 2]
        } else {
            ends.map(|end| self.vertex_at(&end))
        };
        if vertices[0] == vertices[1] && turn < PI {
            return Ok(Vec::new());
        }
        let walked = self.track(rim.track).walk(vertices, forward)?;
        let line: Vec<u32> = walked.into_iter().map(|(_, point)| point).collect();
        if let Extent::CrestOf(torus) = rim.extent {
            self.border(torus, line.iter().rev().copied());
        }
        Ok(line)
    }

    fn add_bridge(&mut self, bridge: &Bridge) -> Result<()> {
        let is_on_dome = |end: &Contact| self.sites.dome(end.site).is_some();
        let samples = if bridge.rulings[0].ends.iter().any(is_on_dome) {
            self.chords_of(bridge)?
        } else {
            Vec::new()
        };
        let [first, second] = [
            self.rail(bridge, 0, &samples)?,
            self.rail(bridge, 1, &samples)?,
        ];
        if first.len() == 1 && second.len() == 1 {
            return Ok(());
        }
        let face = self.mesh.add_face(surface_of(self.sites, bridge)?);
        let middle = |rail: &Rail, i: usize| rail.get(i + 1).map(|next| rail[i].0 + next.0);
        let (mut i, mut j) = (0, 0);
        loop {
            let [a, b] = [first[i].1, second[j].1];
            match (middle(&first, i), middle(&second, j)) {
                (None, None) => return Ok(()),
                (Some(own), other) if other.is_none_or(|other| own <= other) => {
                    i += 1;
                    self.mesh.add_triangle([b, a, first[i].1], face);
                }
                _ => {
                    j += 1;
                    self.mesh.add_triangle([b, a, second[j].1], face);
                }
            }
        }
    }

    /// Rulings between which the rails are within half the tolerance of their chords.
    fn chords_of(&self, bridge: &Bridge) -> Result<Vec<(f64, Ruling)>> {
        let need = |from: &Ruling, to: &Ruling| {
            let swing = from.swing_to(to).max(TINY);
            let chords = [0, 1].map(|end| from.ends[end].point.distance(to.ends[end].point));
            let radius = chords[0].max(chords[1]) / swing;
            swing / arc_step(radius.max(TINY), self.context.tolerance() / 2.0)
        };
        resampled(
            self.sites,
            &bridge.rulings,
            if bridge.closed { 4 } else { 2 },
            need,
        )
    }

    fn rail(&mut self, bridge: &Bridge, end: usize, samples: &[(f64, Ruling)]) -> Result<Rail> {
        let (sites, rulings) = (self.sites, &bridge.rulings);
        let contacts: Vec<Contact> = rulings.iter().map(|ruling| ruling.ends[end]).collect();
        let vertices = [0, contacts.len() - 1].map(|i| self.vertex_at(&contacts[i]));
        let stays = |contact: &Contact| contact.point.distance(contacts[0].point) <= sites.weld();
        if vertices[0] == vertices[1] && contacts.iter().all(stays) {
            return Ok(vec![(0.0, vertices[0])]);
        }
        let Some(rim) = sites.rim(contacts[0].site) else {
            let mut rail = vec![(0.0, vertices[0])];
            for (place, ruling) in samples.get(1..samples.len().max(2) - 1).unwrap_or_default() {
                rail.push((*place, self.mesh.add_point(ruling.ends[end].point)));
            }
            rail.push(((contacts.len() - 1) as f64, vertices[1]));
            let mut line: Vec<u32> = rail.iter().map(|stop| stop.1).collect();
            if end == 0 {
                line.reverse();
            }
            self.border(contacts[0].site, line);
            return Ok(rail);
        };
        let (mut lengths, mut progress) = (vec![0.0], 0.0);
        for pair in contacts.windows(2) {
            let chord = pair[1].point - pair[0].point;
            lengths.push(lengths[lengths.len() - 1] + chord.length());
            progress += chord.dot(pair[0].tangent);
        }
        let walked = self.track(rim.track).walk(vertices, progress > 0.0)?;
        let scale = lengths[lengths.len() - 1] / walked[walked.len() - 1].0;
        let placed = |(length, point): (f64, u32)| (place_among(&lengths, length * scale), point);
        Ok(walked.into_iter().map(placed).collect())
    }

    /// Adds to the outlines those stretches of a dome's own edges at which it still ends.
    fn keep_edges_of(&mut self, site: usize) {
        let Some(dome) = self.sites.dome(site) else {
            return;
        };
        for &track in &BTreeSet::from_iter(dome.tracks.iter().copied()) {
            for stretch in self.track(track).stretches() {
                let [left, right] = self.domes_beside(site, track, &stretch);
                let line = || stretch.iter().map(|cut| cut.point);
                if let Some(left) = left.filter(|_| left != right) {
                    self.border(left, line());
                }
                if let Some(right) = right.filter(|_| left != right) {
                    self.border(right, line().rev());
                }
            }
        }
    }

    /// The domes of the hull on the left and on the right of a stretch of a dome's edge. There are
    /// none where the tangent plane touches anything else, since a bridge or a flat face ends them.
    fn domes_beside(&self, site: usize, track: usize, stretch: &[Cut]) -> [Option<usize>; 2] {
        let (sites, curve) = (self.sites, &self.sites.tracks[track]);
        let Some(dome) = sites.dome(site) else {
            return [None; 2];
        };
        // Not the very middle, where a symmetric hull may have something else that just touches.
        let at = stretch[0].at + 0.47 * (stretch[stretch.len() - 1].at - stretch[0].at);
        let knot = curve.sample(at.rem_euclid(curve.span()));
        let normal = dome.surface.normal(knot.point);
        let contacts = sites.contacts(normal, knot.point.dot(normal) - sites.level());
        let is_here = |other: &Contact| other.point.distance(knot.point) <= ACCURACY * sites.size;
        if sites.lies_flat(site, normal)
            || sites.margin_on(dome, knot.point).abs() > sites.weld()
            || !contacts.iter().all(is_here)
        {
            return [None; 2];
        }
        [TIP, -TIP].map(|tip| {
            let tipped = (normal + normal.cross(knot.tangent) * tip).normalize();
            let moved = contacts
                .iter()
                .filter_map(|contact| sites.follow(contact, tipped));
            let real: Vec<Contact> = moved.filter(|contact| sites.is_real(contact)).collect();
            let top = sites.highest(&real, tipped, |site| sites.rank(site))?;
            sites.dome(top.site).map(|_| top.site)
        })
    }
}
