//! Boundary tables, the hierarchy of a solid, and the regular solids.

use crate::kernel::brep::{Brep, EdgeId, FaceId, VertexId};
use crate::kernel::select::Item;
use crate::lang::eval::{Arg, Builtin, Call, Result, Value};
use crate::models::boundary::{
    BodyShell, Boundary, Platonic, Tables, bodies, loops_of, without_noise,
};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "tables(solid)",
        "The tables of a solid with flat faces, or of a boundary: a record of `vertices` \
         (points), `edges` (two vertex numbers each) and `faces` (edge numbers), counted from 0.",
        "assert(len(tables(cube(1)).edges) == 12)",
        tables,
    ),
    Builtin::new(
        "from_tables(vertices, edges, faces)",
        "The solid with these tables. A face lists its edges, those of its rings too, in any \
         order or direction.",
        "let t = tables(octahedron(5))\nfrom_tables(t.vertices, t.edges, t.faces)",
        from_tables,
    ),
    Builtin::new(
        "hierarchy(solid)",
        "The bodies of a solid as nested records. A body has `shells`, the outer one first; a \
         shell has `faces`; a face has `number kind area center loops`, the outer loop first; a \
         loop has `edges`; an edge has `number kind length faces vertices`; and a vertex has \
         `number point`.",
        "assert(len(hierarchy(cube(1))[0].shells[0].faces[0].loops[0].edges) == 4)",
        |call| Ok(hierarchy(&*call.evaluate(&call.arg("solid").solid()?)?)),
    ),
    Builtin::new(
        "tetrahedron(edge)",
        "The regular solid of 4 triangles, centred.",
        "tetrahedron(10)",
        |call| regular(call, Platonic::Tetrahedron),
    ),
    Builtin::new(
        "octahedron(edge)",
        "The regular solid of 8 triangles, centred.",
        "octahedron(10)",
        |call| regular(call, Platonic::Octahedron),
    ),
    Builtin::new(
        "dodecahedron(edge)",
        "The regular solid of 12 pentagons, centred.",
        "dodecahedron(10)",
        |call| regular(call, Platonic::Dodecahedron),
    ),
    Builtin::new(
        "icosahedron(edge)",
        "The regular solid of 20 triangles, centred.",
        "icosahedron(10)",
        |call| regular(call, Platonic::Icosahedron),
    ),
];

/// The number of a row in some table, which checks it.
pub fn number(arg: Arg) -> Result<usize> {
    arg.count(0..=u32::MAX as usize)
}

/// A boundary as it is, or that of a solid.
pub fn boundary_of(arg: Arg, call: &Call) -> Result<Boundary> {
    match arg.value.downcast::<Boundary>() {
        Some(boundary) => Ok(boundary.clone()),
        None => Ok(Boundary::of_solid(&*call.evaluate(&arg.solid()?)?)?),
    }
}

fn regular(call: &Call, platonic: Platonic) -> Result<Value> {
    call.made(platonic.solid(call.arg("edge").size()?))
}

fn tables(call: &Call) -> Result<Value> {
    let Tables {
        vertices,
        edges,
        faces,
    } = boundary_of(call.arg("solid"), call)?.tables();
    Ok(Value::record([
        ("vertices", vertices.into()),
        ("edges", edges.into()),
        ("faces", faces.into()),
    ]))
}

fn from_tables(call: &Call) -> Result<Value> {
    let tables = Tables {
        vertices: call.arg("vertices").each(|vertex| vertex.point3())?,
        edges: call
            .arg("edges")
            .each(|edge| edge.array().and_then(|[a, b]| Ok([number(a)?, number(b)?])))?,
        faces: call.arg("faces").each(|face| face.each(number))?,
    };
    call.made(tables.to_boundary()?.to_solid()?)
}

fn hierarchy(brep: &Brep) -> Value {
    let shell = |shell: &BodyShell| {
        let faces = shell.faces.iter().map(|&face| face_record(brep, face));
        Value::record([("faces", Value::list(faces))])
    };
    let body = |shells: &Vec<BodyShell>| {
        Value::record([("shells", Value::list(shells.iter().map(shell)))])
    };
    Value::list(bodies(brep).iter().map(body))
}

fn face_record(brep: &Brep, face: FaceId) -> Value {
    let record = Item::Face(face).record(brep);
    let loops = loops_of(brep, face).into_iter().map(|edges| {
        let edges = edges
            .into_iter()
            .map(|(edge, is_forward)| edge_record(brep, edge, is_forward));
        Value::record([("edges", Value::list(edges))])
    });
    Value::record([
        ("number", face.index().into()),
        ("kind", record.kind.into()),
        ("area", record.size.into()),
        ("center", without_noise(record.center, brep).into()),
        ("loops", Value::list(loops)),
    ])
}

/// An edge as its loop runs it: from its first vertex, with its own face first.
fn edge_record(brep: &Brep, edge: EdgeId, is_forward: bool) -> Value {
    let record = Item::Edge(edge).record(brep);
    let stored = &brep.topology().edges[edge];
    let mut faces = stored.faces.map(FaceId::index);
    let mut ends: Vec<VertexId> = stored.ends.into_iter().flatten().collect();
    if !is_forward {
        faces.reverse();
        ends.reverse();
    }
    let vertex = |vertex: VertexId| {
        Value::record([
            ("number", vertex.index().into()),
            ("point", without_noise(brep.place(vertex), brep).into()),
        ])
    };
    Value::record([
        ("number", edge.index().into()),
        ("kind", record.kind.into()),
        ("length", record.size.into()),
        ("faces", faces.into()),
        ("vertices", Value::list(ends.into_iter().map(vertex))),
    ])
}
