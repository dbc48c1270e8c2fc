//! The faces, edges and vertices of a shell.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::curves::Curve;
use super::entity::{Chain, Entity, Field};
use super::space::Space;
use super::styles::Styles;
use super::surfaces::SurfaceReader;
use super::syntax::Id;
use crate::io::formats::{Error, Result};
use crate::kernel::brep::{Face, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Span;
use crate::kernel::geom::{Bounds, Surface, show_number, show_point};
use crate::kernel::tessellate::sewing::{Boundary, BoundaryFace, Coedge, Defect};

/// Files often have wider gaps than they say. Up to this many mm they are bridged all the same, if
/// that is under the second number's share of the shell's size.
const WIDEST_GAP: [f64; 2] = [1.0, 0.01];

/// A shell with the entities that its parts came from, for errors to name.
pub struct Shell {
    id: Id,
    boundary: Boundary,
    edge_ids: Vec<Id>,
    face_ids: Vec<Id>,
}

impl Shell {
    /// Each face starts as a copy of `pattern`.
    pub fn read(shells: &[Entity], pattern: &Face, space: &Space, styles: &Styles) -> Result<Self> {
        let mut reader = Reader {
            shell: Self {
                id: shells[0].id,
                boundary: Boundary::default(),
                edge_ids: Vec::new(),
                face_ids: Vec::new(),
            },
            space,
            styles,
            vertices: FxHashMap::default(),
            edges: FxHashMap::default(),
            splines: FxHashMap::default(),
        };
        for shell in shells {
            reader.add_shell(shell, pattern.clone(), Chain::default())?;
        }
        let mut shell = reader.shell;
        let size = shell.boundary.bounds().size().length();
        let usual = WIDEST_GAP[0].min(WIDEST_GAP[1] * size);
        shell.boundary.widest_gap = usual.max(space.uncertainty.min(WIDEST_GAP[1] * size));
        match shell.boundary.mend() {
            Ok(()) => Ok(shell),
            Err(defect) => Err(shell.explained(defect)),
        }
    }

    /// It looks outward.
    pub fn mesh(&self, context: &BuildContext) -> Result<Mesh> {
        (self.boundary.mesh(context)).map_err(|defect| self.explained(defect))
    }

    fn explained(&self, defect: Defect) -> Error {
        let edge = |edge: usize| {
            let place = self.boundary.edges[edge].spans[0].point(0.5);
            format!("the edge #{} at {}", self.edge_ids[edge], show_point(place))
        };
        let cause = match defect {
            Defect::Other(error) => return error,
            Defect::Empty => "encloses nothing".into(),
            Defect::Open(at) => format!("is open: {} has a face on one side only", edge(at)),
            Defect::Twisted(at) => format!("has no inside: it is twisted along {}", edge(at)),
            Defect::Astray(at, gap) => {
                format!(
                    "is torn: {} lies {} mm off its face",
                    edge(at),
                    show_number(gap)
                )
            }
            Defect::BrokenLoop(face) => {
                format!(
                    "is open: a loop of the face #{} does not close",
                    self.face_ids[face]
                )
            }
            Defect::Tangled(face, place) => format!(
                "cannot be meshed: the loops of the face #{} at {} bound no part of its surface",
                self.face_ids[face],
                show_point(place)
            ),
        };
        Error::new(format!("the shell #{} {cause}", self.id))
            .hint("heal or sew the model in the program that made it, and export it as a solid")
    }
}

struct Reader<'a> {
    shell: Shell,
    space: &'a Space,
    styles: &'a Styles,
    vertices: FxHashMap<Id, usize>,
    /// By the entity, or for a side of a polygon by those of its two corners.
    edges: FxHashMap<[Id; 2], usize>,
    /// Faces may share one, and it is costly.
    splines: FxHashMap<Id, Surface>,
}

impl Reader<'_> {
    /// Which way a whole shell looks is told by its volume, so its orientation is not read.
    fn add_shell(&mut self, shell: &Entity, mut pattern: Face, chain: Chain) -> Result<()> {
        pattern.color = self.styles.color(shell.id).or(pattern.color);
        match shell.kind() {
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" => {
                let chain = chain.enter(shell)?;
                self.add_shell(&shell.fields().at(1).entity()?, pattern, chain)
            }
            "CLOSED_SHELL" | "OPEN_SHELL" | "CONNECTED_FACE_SET" => {
                for face in shell.fields().at(0).list()?.iter() {
                    let face = face.entity()?;
                    let read = self.face(&face, &pattern, Chain::default())?;
                    self.shell.boundary.faces.push(read);
                    self.shell.face_ids.push(face.id);
                }
                Ok(())
            }
            _ => Err(shell.is_not("a shell")),
        }
    }

    fn face(&mut self, entity: &Entity, pattern: &Face, chain: Chain) -> Result<BoundaryFace> {
        let fields = entity.fields();
        if entity.kind() == "ORIENTED_FACE" {
            let mut face = self.face(&fields.at(1).entity()?, pattern, chain.enter(entity)?)?;
            if !fields.at(2).boolean()? {
                face.face.surface = face.face.surface.reversed();
                face.loops.iter_mut().for_each(|run| Coedge::reverse(run));
            }
            return Ok(face);
        }
        if !matches!(entity.kind(), "ADVANCED_FACE" | "FACE_SURFACE" | "FACE") {
            return Err(entity.is_not("a face"));
        }
        let mut loops = Vec::new();
        for bound in fields.at(0).list()?.iter() {
            let bound = bound.entity()?;
            if !matches!(bound.kind(), "FACE_BOUND" | "FACE_OUTER_BOUND") {
                return Err(bound.is_not("a face's bound"));
            }
            let mut run = self.edge_loop(&bound.fields().at(0).entity()?)?;
            if !bound.fields().at(1).boolean()? {
                Coedge::reverse(&mut run);
            }
            loops.extend((!run.is_empty()).then_some(run));
        }
        let surface = match entity.kind() {
            "FACE" => (self.plane_of(&loops)).ok_or_else(|| entity.error("has no area"))?,
            _ if fields.at(2).boolean()? => self.surface(fields.at(1), &loops)?,
            _ => self.surface(fields.at(1), &loops)?.reversed(),
        };
        let face = Face {
            surface,
            color: self.styles.color(entity.id).or(pattern.color),
            ..pattern.clone()
        };
        Ok(BoundaryFace { face, loops })
    }

    fn surface(&mut self, field: Field, loops: &[Vec<Coedge>]) -> Result<Surface> {
        if let Some(known) = self.splines.get(&field.id()?) {
            return Ok(known.clone());
        }
        let entity = field.entity()?;
        let mut border = Vec::new();
        if !matches!(entity.kind(), "PLANE" | "CYLINDRICAL_SURFACE") {
            for coedge in loops.iter().flatten() {
                for span in &self.shell.boundary.edges[coedge.edge].spans {
                    border.extend((0..=8).map(|eighth| span.point(f64::from(eighth) / 8.0)));
                }
            }
        }
        let reader = SurfaceReader {
            space: self.space,
            gap: self.space.uncertainty,
            border: &border,
        };
        let surface = reader.read(&entity, Chain::default())?;
        if entity.kind().starts_with("B_SPLINE") {
            self.splines.insert(entity.id, surface.clone());
        }
        Ok(surface)
    }

    /// For a face of a faceted solid, which need not name its plane.
    fn plane_of(&self, loops: &[Vec<Coedge>]) -> Option<Surface> {
        let boundary = &self.shell.boundary;
        let ends = |coedge: &Coedge| boundary.ends(*coedge).map(|end| boundary.vertices[end]);
        let origin = ends(loops.first()?.first()?)[0];
        let sides = loops.iter().flatten().map(ends);
        let area: DVec3 = sides.map(|[a, b]| (a - origin).cross(b - origin)).sum();
        Some(Surface::plane(origin, area.try_normalize()?))
    }

    fn edge_loop(&mut self, entity: &Entity) -> Result<Vec<Coedge>> {
        let items = entity.fields().at(0);
        match entity.kind() {
            "EDGE_LOOP" => (items.list()?.iter())
                .map(|edge| self.coedge(edge, Chain::default()))
                .collect(),
            // It marks a pole, which the surface knows.
            "VERTEX_LOOP" => Ok(Vec::new()),
            "POLY_LOOP" => {
                let corners = items.list()?;
                let next = |i: usize| corners.at((i + 1) % corners.len());
                let sides = (0..corners.len()).map(|i| self.side(entity, [corners.at(i), next(i)]));
                sides.collect()
            }
            _ => Err(entity.is_not("a loop")),
        }
    }

    fn side(&mut self, polygon: &Entity, mut corners: [Field; 2]) -> Result<Coedge> {
        let is_forward = corners[0].id()? < corners[1].id()?;
        if !is_forward {
            corners.reverse();
        }
        let key = [corners[0].id()?, corners[1].id()?];
        if let Some(&edge) = self.edges.get(&key) {
            return Ok(Coedge { edge, is_forward });
        }
        let ends = [self.vertex(corners[0])?, self.vertex(corners[1])?];
        let [from, to] = ends.map(|end| self.shell.boundary.vertices[end]);
        let edge = self.add_edge(polygon.id, key, ends, vec![Span::Line(from, to)]);
        Ok(Coedge { edge, is_forward })
    }

    fn coedge(&mut self, field: Field, chain: Chain) -> Result<Coedge> {
        let is_forward = true;
        if let Some(&edge) = self.edges.get(&[field.id()?; 2]) {
            return Ok(Coedge { edge, is_forward });
        }
        let entity = field.entity()?;
        let fields = entity.fields();
        match entity.kind() {
            "ORIENTED_EDGE" => {
                let inner = self.coedge(fields.at(2), chain.enter(&entity)?)?;
                let is_forward = inner.is_forward == fields.at(3).boolean()?;
                Ok(Coedge {
                    is_forward,
                    ..inner
                })
            }
            "EDGE_CURVE" => {
                let ends = [self.vertex(fields.at(0))?, self.vertex(fields.at(1))?];
                let places = ends.map(|end| self.shell.boundary.vertices[end]);
                let spans = match fields.at(2).is_omitted() {
                    true => vec![Span::Line(places[0], places[1])],
                    false => Curve::read(fields.at(2), self.space, Chain::default())?.between(
                        places,
                        fields.at(3).boolean()?,
                        self.space.uncertainty,
                    ),
                };
                let samples = spans
                    .iter()
                    .flat_map(|it| [0.0, 0.5, 1.0].map(|t| it.point(t)));
                if !Bounds::of(samples).size().length_squared().is_finite() {
                    return Err(entity.error("runs to infinity"));
                }
                let edge = self.add_edge(entity.id, [entity.id; 2], ends, spans);
                Ok(Coedge { edge, is_forward })
            }
            _ => Err(entity.is_not("an edge")),
        }
    }

    fn add_edge(&mut self, id: Id, key: [Id; 2], ends: [usize; 2], spans: Vec<Span>) -> usize {
        let edge = self.shell.boundary.add_edge(ends, spans);
        self.shell.edge_ids.push(id);
        self.edges.insert(key, edge);
        edge
    }

    /// A vertex, or a bare point that is the corner of a polygon.
    fn vertex(&mut self, field: Field) -> Result<usize> {
        if let Some(&known) = self.vertices.get(&field.id()?) {
            return Ok(known);
        }
        let entity = field.entity()?;
        let place = match entity.kind() {
            "VERTEX_POINT" => self.space.point(entity.fields().at(0))?,
            "CARTESIAN_POINT" => self.space.point(field)?,
            _ => return Err(entity.is_not("a vertex")),
        };
        let vertices = &mut self.shell.boundary.vertices;
        self.vertices.insert(entity.id, vertices.len());
        vertices.push(place);
        Ok(vertices.len() - 1)
    }
}
