//! The polyhedral boundary as a value, and the Euler operators on it.

use std::sync::Arc;

use glam::DAffine3;

use super::boundary::{boundary_of, number};
use crate::io::formats::Content;
use crate::io::render::{Color, Line, Scene};
use crate::kernel::brep::Counts;
use crate::kernel::solid::Solid;
use crate::lang::eval::{Arg, Builtin, Call, Context, Measure, Object, Result, Value};
use crate::models::boundary::{Boundary, Corner};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "boundary(solid = none)",
        "The boundary of a solid with flat faces, or an empty one, for the Euler operators to \
         work on. Its `points` are its vertices, and its `faces` are lists of loops of vertex \
         numbers. What an operator makes gets the next number, and what it kills moves the higher \
         numbers down.",
        "assert(len(boundary(cube(1)).faces) == 6)",
        |call| {
            Ok(call
                .optional("solid")
                .map(|solid| boundary_of(solid, call))
                .transpose()?
                .unwrap_or_default()
                .into())
        },
    ),
    Builtin::new(
        "boundary.mvfs(point)",
        "Make vertex, face, shell: starts a new shell that is one vertex in one face.",
        "assert(boundary().mvfs([0, 0, 0]).faces == [[[0]]])",
        |call| {
            edit(call, |boundary| {
                boundary.make_vertex_face_shell(call.arg("point").point3()?);
                Ok(())
            })
        },
    ),
    Builtin::new(
        "boundary.kvfs(vertex)",
        "Kill vertex, face, shell: removes a shell that is only this vertex.",
        "assert(boundary().mvfs([0, 0, 0]).kvfs(0) == boundary())",
        |call| {
            edit(call, |boundary| {
                Ok(boundary.kill_vertex_face_shell(number(call.arg("vertex"))?)?)
            })
        },
    ),
    Builtin::new(
        "boundary.mev(face, from, point)",
        "Make edge, vertex: runs an edge within a face, from one of its vertices to a new one. \
         Where the face passes a vertex twice, write `[before, vertex]` for it, here and in the \
         other operators.",
        "assert(boundary().mvfs([0, 0, 0]).mev(0, 0, X).faces == [[[0, 1]]])",
        |call| {
            let face = face(call)?;
            let from = corner(call.arg("from"))?;
            let point = call.arg("point").point3()?;
            edit(call, |boundary| {
                Ok(boundary.make_edge_vertex(face, from, point)?)
            })
        },
    ),
    Builtin::new(
        "boundary.kev(vertex)",
        "Kill edge, vertex: removes a vertex that has one edge, and that edge.",
        "assert(boundary().mvfs([0, 0, 0]).mev(0, 0, X).kev(1).faces == [[[0]]])",
        |call| {
            edit(call, |boundary| {
                Ok(boundary.kill_edge_vertex(number(call.arg("vertex"))?)?)
            })
        },
    ),
    Builtin::new(
        "boundary.mef(face, from, to)",
        "Make edge, face: divides a face by an edge between two vertices of one loop. The new \
         face is the part that runs from `from` round to `to`; the old one keeps the rings.",
        "let lamina = boundary().mvfs([0, 0, 0]).mev(0, 0, X).mev(0, 1, Y).mef(0, 0, 2)\n\
         assert(lamina.faces[1] == [[0, 1, 2]])",
        |call| new_edge(call, Boundary::make_edge_face),
    ),
    Builtin::new(
        "boundary.kef(from, to)",
        "Kill edge, face: removes the edge between two vertices, and joins its faces under the \
         lower number.",
        "let b = boundary(tetrahedron(1))\nassert(topology(b.kef(0, 1)).faces == 3)",
        |call| old_edge(call, Boundary::kill_edge_face),
    ),
    Builtin::new(
        "boundary.kemr(from, to)",
        "Kill edge, make ring: removes an edge that has one face on both sides. The part of the \
         loop with `to` becomes a ring.",
        "assert(boundary().mvfs([0, 0, 0]).mev(0, 0, X).kemr(0, 1).faces == [[[0], [1]]])",
        |call| old_edge(call, Boundary::kill_edge_make_ring),
    ),
    Builtin::new(
        "boundary.mekr(face, from, to)",
        "Make edge, kill ring: joins two loops of a face by an edge.",
        "let stick = boundary().mvfs([0, 0, 0]).mev(0, 0, X)\n\
         assert(stick.kemr(0, 1).mekr(0, 0, 1) == stick)",
        |call| new_edge(call, Boundary::make_edge_kill_ring),
    ),
    Builtin::new(
        "boundary.kfmrh(face, into)",
        "Kill face, make ring and hole: makes a face a ring of another, which opens a hole \
         through the shell or joins two shells.",
        "assert(topology(boundary(cube(1)).kfmrh(0, 1)).genus == 1)",
        |call| {
            edit(call, |boundary| {
                Ok(boundary.kill_face_make_ring_hole(face(call)?, number(call.arg("into"))?)?)
            })
        },
    ),
    Builtin::new(
        "boundary.mfkrh(face, vertex)",
        "Make face, kill ring and hole: makes a new face of the ring that has `vertex`, which \
         closes a hole or parts a shell in two.",
        "let b = boundary().mvfs([0, 0, 0]).mvfs(X).kfmrh(1, 0)\n\
         assert(topology(b.mfkrh(0, 1)).shells == 2)",
        |call| {
            edit(call, |boundary| {
                Ok(boundary.make_face_kill_ring_hole(face(call)?, corner(call.arg("vertex"))?)?)
            })
        },
    ),
    Builtin::new(
        "boundary.topology(seams = false)",
        "A record of `vertices edges faces rings shells genus`, which always meet \
         v - e + f = 2(shells - genus) + rings. Flat faces need no `seams`.",
        "assert(topology(boundary().mvfs([0, 0, 0])).shells == 1)",
        topology,
    ),
    Builtin::new(
        "boundary.to_solid()",
        "The solid that a boundary encloses. An edge that dangles or a face that is not flat is \
         an error that names it.",
        "boundary(cube(1)).to_solid()",
        |call| Ok(call.arg("boundary").solid()?.into()),
    ),
];

fn edit(call: &Call, change: impl FnOnce(&mut Boundary) -> Result<()>) -> Result<Value> {
    let mut boundary = call
        .arg("boundary")
        .object::<Boundary>("a boundary")?
        .clone();
    call.spend(boundary.faces().len() as u64)?;
    change(&mut boundary)?;
    Ok(boundary.into())
}

fn face(call: &Call) -> Result<usize> {
    number(call.arg("face"))
}

fn corner(arg: Arg) -> Result<Corner> {
    match arg.array() {
        Ok([after, vertex]) => Ok(Corner {
            vertex: number(vertex)?,
            after: Some(number(after)?),
        }),
        Err(_) => Ok(Corner {
            vertex: number(arg)?,
            after: None,
        }),
    }
}

fn new_edge(
    call: &Call,
    make: fn(&mut Boundary, usize, Corner, Corner) -> crate::kernel::geom::Result<()>,
) -> Result<Value> {
    edit(call, |boundary| {
        Ok(make(
            boundary,
            face(call)?,
            corner(call.arg("from"))?,
            corner(call.arg("to"))?,
        )?)
    })
}

fn old_edge(
    call: &Call,
    kill: fn(&mut Boundary, usize, usize) -> crate::kernel::geom::Result<()>,
) -> Result<Value> {
    edit(call, |boundary| {
        Ok(kill(
            boundary,
            number(call.arg("from"))?,
            number(call.arg("to"))?,
        )?)
    })
}

fn topology(call: &Call) -> Result<Value> {
    call.arg("seams").bool()?;
    let Counts {
        vertices,
        edges,
        faces,
        rings,
        shells,
        genus,
    } = boundary_of(call.arg("boundary"), call)?.counts();
    let names = ["vertices", "edges", "faces", "rings", "shells", "genus"];
    Ok(Value::record(names.into_iter().zip(
        [vertices, edges, faces, rings, shells, genus].map(Value::from),
    )))
}

fn wireframe(boundary: &Boundary) -> Content {
    let (tables, mut scene) = (boundary.tables(), Scene::default());
    scene.lines.extend(tables.edges.iter().map(|ends| Line {
        points: ends.map(|end| tables.vertices[end]).to_vec(),
        color: Color::of_part(0).darkened(),
        width: 2.0,
    }));
    scene.add_points(&tables.vertices, Color::of_part(3).darkened());
    let scene = Arc::new(scene);
    Content::Drawn { scene, shape: None }
}

impl Object for Boundary {
    fn kind(&self) -> &'static str {
        "boundary"
    }

    fn summary(&self, _context: &Context) -> Result<String> {
        let Counts {
            vertices,
            edges,
            faces,
            rings,
            shells,
            genus,
        } = self.counts();
        Ok(format!(
            "boundary, v {vertices}, e {edges}, f {faces}, rings {rings}, shells {shells}, genus \
             {genus}"
        ))
    }

    fn content(&self, context: &Context) -> Option<Result<Content>> {
        Some(match Object::to_solid(self, context)? {
            Err(mut fault) if !self.points().is_empty() => {
                fault.message = format!(
                    "this boundary is no solid yet, and can only be drawn: {}",
                    fault.message
                );
                context.warn(fault);
                Ok(wireframe(self))
            }
            solid => solid.map(Content::Solid),
        })
    }

    fn to_solid(&self, context: &Context) -> Option<Result<Solid>> {
        Some(
            self.to_solid()
                .map(|solid| solid.with_origin(context.origin()))
                .map_err(Into::into),
        )
    }

    fn moved(&self, motion: &DAffine3, _context: &Context) -> Option<Result<Value>> {
        Some(Ok(self
            .map_points(|point| motion.transform_point3(point))
            .into()))
    }

    fn measure(&self, measure: Measure, context: &Context) -> Option<Result<Value>> {
        Object::to_solid(self, context)?.map_or_else(
            |error| Some(Err(error)),
            |solid| solid.measure(measure, context),
        )
    }

    fn field(&self, name: &str) -> Option<Value> {
        match name {
            "points" => Some(self.points().to_vec().into()),
            "faces" => Some(self.faces().to_vec().into()),
            _ => None,
        }
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast() == Some(self)
    }
}
