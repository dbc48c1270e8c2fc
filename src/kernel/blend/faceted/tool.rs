//! The closed mesh that is cut from the solid or added to it, and what its faces become.

use glam::DVec3;

use super::Task;
use super::corner::Corner;
use super::facets::{Wall, is_gentle};
use super::joints::{Cell, End};
use super::section::Ring;
use super::strip::Strip;
use crate::kernel::brep::{Descent, Face, FaceId, Input, Mesh, Source};
use crate::kernel::geom::Surface;
use crate::kernel::geom::tolerance::WELD;
use crate::kernel::geom::triangle::doubled_area;

/// What a face of the tool stands for.
#[derive(Clone, Copy)]
pub(super) struct Role {
    /// The number of the face among [`Tool::blends`] that it ends up in.
    pub blend: usize,
    /// The back and the hidden ends should leave no more than steps between facets.
    pub is_back: bool,
}

/// Its mesh may pass through itself. Each face but those that lie flush has a source in `input`,
/// which numbers its role.
pub(super) struct Tool<'a> {
    task: &'a Task<'a>,
    input: Input,
    pub mesh: Mesh,
    pub roles: Vec<Role>,
    pub blends: Vec<Face>,
}

/// The numbers of a ring's points in the mesh: those of its outline, and then its hub.
type Laid = Vec<u32>;

impl<'a> Tool<'a> {
    pub fn new(task: &'a Task<'a>, input: Input) -> Self {
        Self {
            task,
            input,
            mesh: Mesh::default(),
            roles: Vec::new(),
            blends: Vec::new(),
        }
    }

    fn add_blend(&mut self, surface: Surface, [a, b]: [FaceId; 2]) -> usize {
        let face = self
            .task
            .facets
            .brep
            .face(a.min(b))
            .offspring(surface, self.task.tag);
        self.blends.push(face);
        self.blends.len() - 1
    }

    fn add_face(&mut self, blend: usize, is_back: bool, parents: [FaceId; 2]) -> u32 {
        for parent in parents {
            self.blends[blend].generate_from(self.task.facets.brep.face(parent));
        }
        let face = self.mesh.add_face(Surface::faceted());
        let source = Source {
            input: self.input,
            face: FaceId::new(self.roles.len()),
            descent: Descent::Kept,
        };
        self.mesh.faces[face as usize].sources.push(source);
        self.roles.push(Role { blend, is_back });
        face
    }

    /// A face that will merge with the wall's.
    fn add_flush_face(&mut self, wall: Wall) -> u32 {
        let mut face = self.task.facets.brep.face(wall.face).clone();
        if !face.surface.is_plane() {
            face.surface = Surface::plane(wall.origin, wall.normal);
        }
        if self.task.convex {
            face.surface = face.surface.reversed();
        }
        self.mesh.faces.push(face);
        self.mesh.faces.len() as u32 - 1
    }

    /// `corners` wind as the tool of a convex crease needs them.
    fn add_triangle(&mut self, [a, b, c]: [u32; 3], face: u32) {
        self.mesh.add_triangle(
            if self.task.convex {
                [a, b, c]
            } else {
                [a, c, b]
            },
            face,
        );
    }

    fn lay(&mut self, ring: &Ring) -> Laid {
        let points = ring.blend.iter().chain(&ring.back).chain([&ring.hub]);
        points.map(|&p| self.mesh.add_point(p)).collect()
    }

    pub fn add_crease(&mut self, strips: &[Strip], cells: &[Cell]) {
        let very_first = self.lay(&cells[0].rings[0]);
        let mut laid = very_first.clone();
        // The faceted face that goes on while the crease has no kink.
        let mut run = self.add_blend(Surface::faceted(), strips[0].faces(self.task));
        let first_run = run;
        let kinks_before = |i: usize| {
            let before = (i + strips.len() - 1) % strips.len();
            !is_gentle(strips[before].span.way(), strips[i].span.way())
        };
        let last_kink = (0..strips.len()).rfind(|&i| kinks_before(i));
        for (position, (strip, cell)) in strips.iter().zip(cells).enumerate() {
            let parents = strip.faces(self.task);
            if Some(position) == last_kink && !kinks_before(0) {
                run = first_run;
            } else if position > 0 && kinks_before(position) {
                run = self.add_blend(Surface::faceted(), parents);
            }
            let exact = exact_surface(self.task, strip, cell);
            let blend = exact.map_or(run, |surface| self.add_blend(surface, parents));
            let faces = [
                self.add_face(blend, false, parents),
                self.add_face(run, true, parents),
            ];
            if position > 0 && !matches!(cell.ends[0], End::Shared) {
                laid = self.lay(&cell.rings[0]);
            }
            self.close(&laid, cell.ends[0], false, faces[1]);
            for (number, ring) in cell.rings.iter().enumerate().skip(1) {
                let is_last = position + 1 == cells.len() && number + 1 == cell.rings.len();
                let next = match cell.ends[1] {
                    End::Shared if is_last => very_first.clone(),
                    _ => self.lay(ring),
                };
                self.bridge([&laid, &next], ring.blend.len() - 1, strip, faces);
                laid = next;
            }
            self.close(&laid, cell.ends[1], true, faces[1]);
        }
    }

    /// Joins two rings, whose first `chords` sides are the blend's.
    fn bridge(&mut self, [from, to]: [&Laid; 2], chords: usize, strip: &Strip, faces: [u32; 2]) {
        let (sides, slack) = (from.len() - 1, self.task.facets.brep.slack());
        for side in 0..sides {
            let next = (side + 1) % sides;
            let quad = [from[side], to[side], to[next], from[next]];
            let lies_on = |wall: &Wall| {
                let height = |point: &u32| {
                    (self.mesh.points[*point as usize] - wall.origin).dot(wall.normal)
                };
                quad.iter().all(|point| height(point).abs() <= WELD * slack)
            };
            let mut floors = strip.sections.iter().flat_map(|section| section.floors());
            let is_shoulder = side == chords || next == 0;
            let face = match is_shoulder.then(|| floors.find(lies_on)).flatten() {
                Some(floor) => self.add_flush_face(floor),
                None => faces[usize::from(side >= chords)],
            };
            self.add_triangle([quad[0], quad[1], quad[2]], face);
            self.add_triangle([quad[0], quad[2], quad[3]], face);
        }
    }

    fn close(&mut self, ring: &Laid, end: End, is_last: bool, hidden: u32) {
        let face = match end {
            End::Shared => return,
            End::Hidden => hidden,
            End::Flush(wall) => self.add_flush_face(wall),
        };
        let sides = ring.len() - 1;
        for side in 0..sides {
            let (hub, a, b) = (ring[sides], ring[side], ring[(side + 1) % sides]);
            self.add_triangle(if is_last { [hub, b, a] } else { [hub, a, b] }, face);
        }
    }

    pub fn add_corner(&mut self, corner: &Corner) {
        let rows = &corner.rows;
        let last = rows.len() - 1;
        let mut normal = doubled_area([rows[0][0], rows[last][0], rows[last][last]]);
        let faces_apex = normal.dot(corner.apex - rows[0][0]) > 0.0;
        if faces_apex != self.task.convex {
            normal = -normal;
        }
        let surface = match self.task.profile.is_round() {
            true => Surface::faceted(),
            false => Surface::plane(rows[0][0], normal),
        };
        let blend = self.add_blend(surface, corner.parents);
        let [front, back] =
            [false, true].map(|is_back| self.add_face(blend, is_back, corner.parents));
        let mesh = &mut self.mesh;
        let apex = mesh.add_point(corner.apex);
        let laid: Vec<Vec<u32>> = rows
            .iter()
            .map(|row| row.iter().map(|&p| mesh.add_point(p)).collect())
            .collect();
        let mut add = |[a, b, c]: [u32; 3], face: u32| {
            mesh.add_triangle(if faces_apex { [a, c, b] } else { [a, b, c] }, face);
        };
        for i in 0..last {
            let (upper, lower) = (&laid[i], &laid[i + 1]);
            for j in 0..=i {
                add([upper[j], lower[j], lower[j + 1]], front);
            }
            for j in 0..i {
                add([upper[j], lower[j + 1], upper[j + 1]], front);
            }
            add([lower[0], upper[0], apex], back);
            add([upper[i], lower[i + 1], apex], back);
            add([laid[last][i + 1], laid[last][i], apex], back);
        }
    }
}

/// The plane or the cylinder of a blend that keeps one shape between two flat faces.
fn exact_surface(task: &Task, strip: &Strip, cell: &Cell) -> Option<Surface> {
    let (brep, way) = (task.facets.brep, strip.span.way());
    let planes = strip.faces(task).map(|face| brep.surface(face));
    planes
        .iter()
        .all(|surface| surface.is_plane())
        .then_some(())?;
    let section = &strip.sections[strip.sections.len() / 2];
    let [left, right] = section.contacts();
    let surface = match section.center() {
        Some(center) => Surface::cylinder(center, way, center.distance(left)),
        None => Surface::plane(left, (right - left).cross(way)),
    };
    let is_on = |surface: &Surface, p: DVec3| surface.distance(p).abs() <= WELD * brep.slack();
    let follows = |ring: &Ring| {
        let inner = &ring.blend[1..ring.blend.len() - 1];
        inner
            .iter()
            .chain(&ring.contacts)
            .all(|&p| is_on(&surface, p))
    };
    (is_on(planes[0], left) && is_on(planes[1], right) && cell.rings.iter().all(follows)).then(
        || {
            surface.facing(
                left.midpoint(right),
                section.normals[0] + section.normals[1],
            )
        },
    )
}
