//! The entities for the vertices, edges, faces and shells of a part.

use glam::DVec3;

use super::entities::{Entities, Id, boolean, list};
use super::faces::{Face, Restated};
use super::geometry;
use super::network::{Coedge, Network};
use crate::io::formats::step::strings::encode;
use crate::kernel::brep::{Brep, Color, FaceId};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::triangle::line_hit;

#[derive(Default)]
pub struct Written {
    /// One for each body.
    pub solids: Vec<Id>,
    /// Of solids, and of faces that differ from theirs.
    pub colors: Vec<(Id, Color)>,
}

pub fn write(out: &mut Entities, name: &str, brep: &Brep, restated: &Restated) -> Written {
    let shells = brep.shells();
    let mut faces_of: Vec<Vec<&Face>> = vec![Vec::new(); shells.1];
    for face in &restated.faces {
        if let Some(triangle) = brep.triangles_of(face.source).next() {
            faces_of[shells.0[triangle] as usize].push(face);
        }
    }
    let mut writer = Writer {
        out,
        brep,
        network: &restated.network,
        accuracy: restated.accuracy,
        vertices: vec![None; restated.network.vertices.len()],
        edges: vec![None; restated.network.edges.len()],
        written: Written::default(),
    };
    for body in bodies(brep, &shells) {
        let shells = body.iter().map(|&shell| &faces_of[shell][..]);
        let shells: Vec<&[&Face]> = shells.filter(|faces| !faces.is_empty()).collect();
        if !shells.is_empty() {
            writer.body(&encode(name), &shells);
        }
    }
    writer.written
}

/// For each body its outer shell, and then its voids.
fn bodies(brep: &Brep, shells: &(Vec<u32>, usize)) -> Vec<Vec<usize>> {
    /// A way that is unlikely to graze an edge of the mesh.
    const RAY: DVec3 = DVec3::new(0.573_462, 0.311_795, 0.757_604);
    let volumes = brep.shell_volumes(shells);
    let mut triangles_of = vec![Vec::new(); shells.1];
    for (triangle, &shell) in shells.0.iter().enumerate() {
        triangles_of[shell as usize].push(brep.mesh().corners(triangle));
    }
    let bounds_of = |triangles: &Vec<[DVec3; 3]>| Bounds::of(triangles.concat());
    let bounds: Vec<Bounds> = triangles_of.iter().map(bounds_of).collect();
    let encloses = |outer: usize, void: usize| {
        let start = triangles_of[void][0].iter().sum::<DVec3>() / 3.0;
        let is_hit = |corners: &&[DVec3; 3]| {
            line_hit(**corners, start, RAY).is_some_and(|(far, margin)| far > 0.0 && margin >= 0.0)
        };
        bounds[outer].holds(&bounds[void])
            && triangles_of[outer].iter().filter(is_hit).count() % 2 == 1
    };
    let (outers, voids): (Vec<usize>, Vec<usize>) = (0..shells.1).partition(|&i| volumes[i] > 0.0);
    let mut bodies: Vec<Vec<usize>> = outers.iter().map(|&outer| vec![outer]).collect();
    for void in voids {
        let around =
            (bodies.iter_mut()).filter(|body| outers.len() == 1 || encloses(body[0], void));
        if let Some(body) = around.min_by(|a, b| volumes[a[0]].total_cmp(&volumes[b[0]])) {
            body.push(void);
        }
    }
    bodies
}

struct Writer<'a> {
    out: &'a mut Entities,
    brep: &'a Brep,
    network: &'a Network,
    accuracy: f64,
    /// Those that are written already.
    vertices: Vec<Option<Id>>,
    edges: Vec<Option<Id>>,
    written: Written,
}

impl Writer<'_> {
    fn color(&self, face: FaceId) -> Option<Color> {
        self.brep.face(face).color
    }

    fn body(&mut self, name: &str, shells: &[&[&Face]]) {
        let common = self.color(shells[0][0].source);
        let mut faces = shells.iter().copied().flatten();
        let common = common.filter(|_| faces.all(|face| self.color(face.source) == common));
        let outer = self.shell(shells[0], true, common);
        let mut voids = Vec::new();
        for faces in &shells[1..] {
            // A void is a shell that looks out from the cavity, used the other way round.
            let shell = self.shell(faces, false, common);
            let reversed = format_args!("ORIENTED_CLOSED_SHELL('',*,{shell},.F.)");
            voids.push(self.out.add(reversed));
        }
        let solid = self.out.add(match voids.is_empty() {
            true => format!("MANIFOLD_SOLID_BREP({name},{outer})"),
            false => format!("BREP_WITH_VOIDS({name},{outer},{})", list(voids)),
        });
        self.written.solids.push(solid);
        self.written.colors.extend(common.map(|it| (solid, it)));
    }

    fn shell(&mut self, faces: &[&Face], is_outer: bool, common: Option<Color>) -> Id {
        let mut ids = Vec::new();
        for face in faces {
            let id = self.face(face, is_outer);
            let own = self.color(face.source).filter(|_| common.is_none());
            self.written.colors.extend(own.map(|color| (id, color)));
            ids.push(id);
        }
        self.out.add(format_args!("CLOSED_SHELL('',{})", list(ids)))
    }

    fn face(&mut self, face: &Face, is_outer: bool) -> Id {
        let mut bounds = Vec::new();
        for (position, run) in face.loops.iter().enumerate() {
            let run = self.network.current(run);
            let coedges = list(run.into_iter().map(|coedge| self.coedge(coedge)));
            let edge_loop = self.out.add(format_args!("EDGE_LOOP('',{coedges})"));
            let kind = ["FACE_BOUND", "FACE_OUTER_BOUND"][usize::from(position == 0)];
            let bound = format_args!("{kind}('',{edge_loop},{})", boolean(is_outer));
            bounds.push(self.out.add(bound));
        }
        let near = self.network.curve(face.loops[0][0]).middle();
        let (surface, looks_out) = geometry::surface(self.out, &face.geometry, near);
        let (bounds, same_sense) = (list(bounds), boolean(looks_out == is_outer));
        self.out.add(format_args!(
            "ADVANCED_FACE('',{bounds},{surface},{same_sense})"
        ))
    }

    fn coedge(&mut self, coedge: Coedge) -> Id {
        let edge = self.edges[coedge.edge].unwrap_or_else(|| self.edge(coedge.edge));
        let sense = boolean(coedge.is_forward);
        (self.out).add(format_args!("ORIENTED_EDGE('',*,*,{edge},{sense})"))
    }

    fn edge(&mut self, number: usize) -> Id {
        let edge = &self.network.edges[number];
        let [start, end] = match edge.ends {
            Some(ends) => ends.map(|end| {
                let place = self.network.vertices[end];
                *self.vertices[end].get_or_insert_with(|| vertex(self.out, place))
            }),
            None => [vertex(self.out, edge.curve.start()); 2],
        };
        let curve = geometry::curve(self.out, &edge.curve, self.accuracy);
        let id = (self.out).add(format_args!("EDGE_CURVE('',{start},{end},{curve},.T.)"));
        self.edges[number] = Some(id);
        id
    }
}

fn vertex(out: &mut Entities, place: DVec3) -> Id {
    let point = out.point(place);
    out.add(format_args!("VERTEX_POINT('',{point})"))
}
