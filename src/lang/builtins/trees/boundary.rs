//! Boundary tables, the hierarchy of a solid, and the regular solids.

use crate::kernel::brep::Brep;
use crate::kernel::select::Element;
use crate::lang::eval::{Arg, Builtin, Call, Result, Value};
use crate::models::boundary::{Boundary, Platonic, Tables, bodies, loops_of};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "tables(solid)",
        "The tables of a solid with flat faces, or of a boundary: a record of `vertices` (points), `edges` (two \
         vertex numbers each) and `faces` (edge numbers), counted from 0.",
        "assert(len(tables(cube(1)).edges) == 12)",
        tables,
    ),
    Builtin::new(
        "from_tables(vertices, edges, faces)",
        "The solid with these tables. A face lists its edges, those of its rings too, in any order or direction.",
        "let t = tables(octahedron(5))\nfrom_tables(t.vertices, t.edges, t.faces)",
        from_tables,
    ),
    Builtin::new(
        "hierarchy(solid)",
        "The bodies of a solid as nested records. A body has `shells`, the outer one first; a shell has `faces`; a \
         face has `number kind area center loops`, the outer loop first; a loop has `edges`; an edge has `number kind \
         length faces vertices`; and a vertex has `number point`.",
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
    let topology = brep.topology();
    let vertex = |number: usize| {
        Value::record([
            ("number", number.into()),
            ("point", brep.place(number).into()),
        ])
    };
    // An edge is given as its loop runs it: from its first vertex, with its own face first.
    let edge = |(number, is_forward): (usize, bool)| {
        let along = |[a, b]: [usize; 2]| if is_forward { [a, b] } else { [b, a] };
        let (edge, record) = (&topology.edges[number], Element::Edge.record(brep, number));
        Value::record([
            ("number", number.into()),
            ("kind", record.kind.into()),
            ("length", record.size.into()),
            ("faces", along(edge.faces).into()),
            (
                "vertices",
                Value::list(edge.ends.into_iter().flat_map(along).map(vertex)),
            ),
        ])
    };
    let level = |name: &str, members: Vec<Value>| Value::record([(name, members.into())]);
    let face = |number: usize| {
        let record = Element::Face.record(brep, number);
        let loops = loops_of(brep, number)
            .into_iter()
            .map(|edges| level("edges", edges.into_iter().map(edge).collect()));
        Value::record([
            ("number", number.into()),
            ("kind", record.kind.into()),
            ("area", record.size.into()),
            ("center", record.center.into()),
            ("loops", Value::list(loops)),
        ])
    };
    Value::list(bodies(brep).into_iter().map(|shells| {
        level(
            "shells",
            shells
                .into_iter()
                .map(|shell| level("faces", shell.faces.into_iter().map(face).collect()))
                .collect(),
        )
    }))
}
