//! Making octrees and quadtrees, and reading them out.

use crate::kernel::sketch::Sketch;
use crate::lang::builtins::files::Image;
use crate::lang::eval::{Arg, Builtin, Call, Error, Result, Value};
use crate::models::fractals::Ink;
use crate::models::trees::{CellTree, Layout, NodeRow, Rule, TreeKind};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "octree(shape, depth, origin = none, size = none, rule = \"touch\")",
        "A solid cut into cubes, halved up to `depth` times (at most 12). The root cube has its \
         lowest corner at `origin` and the side `size`; by default it just holds the shape. A \
         smallest cell that is partly filled is black (`\"touch\"`), white (`\"inside\"`), or as \
         its centre is (`\"center\"`).",
        "octree(sphere(10), 4)",
        octree,
    ),
    Builtin::new(
        "quadtree(shape, depth, origin = none, size = none, rule = \"touch\", edge_leaves = false)",
        "A sketch, or the dark pixels of an image, cut into squares as `octree` cuts a solid, to \
         a depth of at most 20. An image's longer side spans the root. With `edge_leaves`, a cell \
         that just one straight edge crosses is not divided, and keeps that edge.",
        "quadtree(circle(10), 5)",
        quadtree,
    ),
    Builtin::new(
        "octree_from_codes(codes, size)",
        "The octree of the cells with these codes, in a root of side `size` at the origin. A code \
         has the digit 4x + 2y + z for each level, and is padded with `x` for a larger cell.",
        "assert(octree_from_codes([\"0x\", \"70\"], 4).volume() == 9)",
        |call| from_codes(call, TreeKind::Octree),
    ),
    Builtin::new(
        "quadtree_from_codes(codes, size)",
        "The quadtree of the cells with these codes, whose digits are 2x + y.",
        "assert(quadtree_from_codes([\"0x\", \"30\"], 4).area() == 5)",
        |call| from_codes(call, TreeKind::Quadtree),
    ),
    Builtin::new(
        "quadtree_from_string(text, size)",
        "The quadtree that a text spells: `1` is black, `0` is white, and brackets hold the four \
         children of a grey node. The root's brackets are left off.",
        "assert(quadtree_from_string(\"100(1000)\", 4).area() == 5)",
        |call| from_string(call, TreeKind::Quadtree),
    ),
    Builtin::new(
        "octree_from_string(text, size)",
        "The octree that a text spells, as for `quadtree_from_string` but with eight children to \
         a node.",
        "assert(octree_from_string(\"11110000\", 2).volume() == 4)",
        |call| from_string(call, TreeKind::Octree),
    ),
    Builtin::new(
        "octree_from_nodes(nodes, size)",
        "The octree of a table of nodes, as `nodes` gives one.",
        "assert(octree_from_nodes([[1, 2, 2, 2, 2, 2, 2, 1], 1, 0], 2).codes() == [\"0\", \"7\"])",
        |call| from_nodes(call, TreeKind::Octree),
    ),
    Builtin::new(
        "quadtree_from_nodes(nodes, size)",
        "The quadtree of a table of nodes, as `nodes` gives one.",
        "assert(quadtree_from_nodes([[1, 2, 2, 1], 1, 0], 2).to_string() == \"1001\")",
        |call| from_nodes(call, TreeKind::Quadtree),
    ),
    Builtin::new(
        "octree|quadtree.codes()",
        "The codes of the black leaves in rising order: the linear form of the tree.",
        "assert(octree(box(4, 4, 2), 1).codes() == [\"0\", \"2\", \"4\", \"6\"])",
        |call| Ok(tree(call)?.codes()?.into()),
    ),
    Builtin::new(
        "octree|quadtree.to_string(edges = false)",
        "The tree in brackets, as `quadtree_from_string` reads it. An edge leaf is written `e`, \
         and can be read back only with `edges`, which adds the ends of its edge.",
        "assert(quadtree(rect(4, 2), 3).to_string() == \"1010\")",
        |call| Ok(tree(call)?.to_brackets(call.arg("edges").bool()?).into()),
    ),
    Builtin::new(
        "octree|quadtree.nodes()",
        "The pointer form of the tree: a row for each node, the root first. A row is 1 for black, \
         0 for white, or the row numbers of a grey node's children.",
        "assert(quadtree(rect(4, 2), 3).nodes() == [[1, 2, 3, 4], 1, 0, 1, 0])",
        nodes,
    ),
    Builtin::new(
        "octree|quadtree.draw_order(eye)",
        "The codes from back to front, for an eye far along that direction.",
        "assert(octree_from_codes([\"0\", \"7\"], 2).draw_order([-1, -1, -1]) == [\"7\", \"0\"])",
        |call| Ok(tree(call)?.draw_order(call.arg("eye").direction()?)?.into()),
    ),
    Builtin::new(
        "octree|quadtree.coarsen(depth, rule = \"touch\")",
        "The tree cut off at a smaller depth. `rule` settles the cells that were grey there, as \
         in `octree`.",
        "assert(octree(sphere(10), 5).coarsen(3) == octree(sphere(10), 3))",
        |call| {
            Ok(tree(call)?
                .coarsen(
                    depth(call, tree(call)?.frame().kind)?,
                    rule(call)?,
                    call.build(),
                )?
                .into())
        },
    ),
    Builtin::new(
        "octree|quadtree.storage()",
        "A record of the counts of `nodes`, `black`, `white`, `grey` and `edge` nodes, and of the \
         bytes that three forms take: `pointer_bytes`, `linear_bytes` and `family_bytes` (one \
         record for each grey node).",
        "print(octree(sphere(10), 5).storage())",
        storage,
    ),
    Builtin::new(
        "octree.to_solid()",
        "The solid of the black cells, with coplanar faces merged.",
        "assert(topology(octree(box(4, 4, 2), 3).to_solid()).faces == 6)",
        |call| Ok(call.nth(0).solid()?.into()),
    ),
    Builtin::new(
        "quadtree.to_sketch()",
        "The sketch of the black cells, and of what edge leaves keep.",
        "quadtree(circle(10), 4).to_sketch().extrude(2)",
        |call| Ok(tree(call)?.to_sketch()?.into()),
    ),
];

fn tree<'a>(call: &'a Call) -> Result<&'a CellTree> {
    call.nth(0).object("an octree or a quadtree")
}

fn depth(call: &Call, kind: TreeKind) -> Result<u32> {
    let depth = call.arg("depth").count(0..=kind.max_depth() as usize);
    Ok(depth.map_err(|error| {
        error.hint("each level halves the cells; a smaller root gives finer cells too")
    })? as u32)
}

fn rule(call: &Call) -> Result<Rule> {
    call.arg("rule").choice(&[
        ("touch", Rule::Touch),
        ("inside", Rule::Inside),
        ("center", Rule::Center),
    ])
}

fn layout(call: &Call, kind: TreeKind) -> Result<Layout> {
    let corner = |arg: Arg| {
        if kind == TreeKind::Octree {
            arg.point3()
        } else {
            Ok(arg.point2()?.extend(0.0))
        }
    };
    Ok(Layout {
        depth: depth(call, kind)?,
        origin: call.optional("origin").map(corner).transpose()?,
        size: call.given("size", Arg::size)?,
        rule: rule(call)?,
    })
}

fn warn_if_cut_off(tree: CellTree, call: &Call) -> Value {
    if tree.overhang().is_some_and(f64::is_finite) {
        let warning = Error::new(format!(
            "the shape reaches out of the root ({}), and is cut off there",
            tree.frame()
        ));
        call.warn(warning.hint("leave out `origin` and `size` for a root that holds it"));
    }
    tree.into()
}

fn octree(call: &Call) -> Result<Value> {
    let (layout, shape) = (layout(call, TreeKind::Octree)?, call.arg("shape"));
    if shape.value.kind() == "function" {
        return Err(shape
            .expected("a solid")
            .hint("make the function a solid first, with `implicit(f, bounds: ...)`"));
    }
    Ok(warn_if_cut_off(
        CellTree::of_solid(&shape.solid()?, layout, call.build())?,
        call,
    ))
}

fn quadtree(call: &Call) -> Result<Value> {
    let layout = layout(call, TreeKind::Quadtree)?;
    let shape = call.arg("shape");
    let edge_leaves = call.arg("edge_leaves");
    let Some(Image(pixels)) = shape.value.downcast() else {
        let sketch: &Sketch = shape.object("a sketch or an image")?;
        return Ok(warn_if_cut_off(
            CellTree::of_sketch(sketch, layout, edge_leaves.bool()?, call.build())?,
            call,
        ));
    };
    if edge_leaves.bool()? {
        return Err(edge_leaves
            .error("an image has no edges to keep")
            .hint("`trace` makes a sketch of it"));
    }
    let ink = Ink {
        image: pixels.clone(),
        inverted: false,
    };
    Ok(CellTree::of_bitmap(
        ink.pixels().into(),
        |x, y| ink.at(x, y) >= 0.5,
        layout,
        call.build(),
    )?
    .into())
}

/// Blames a refusal on the first argument.
fn read(call: &Call, tree: crate::kernel::geom::Result<CellTree>) -> Result<Value> {
    Ok(tree
        .map_err(|error| Error::from(error).at(call.nth(0).span))?
        .into())
}

fn from_codes(call: &Call, kind: TreeKind) -> Result<Value> {
    let codes = call.arg("codes").each(|code| Ok(code.text()?.to_owned()))?;
    read(
        call,
        CellTree::from_codes(kind, &codes, call.arg("size").size()?),
    )
}

fn from_string(call: &Call, kind: TreeKind) -> Result<Value> {
    read(
        call,
        CellTree::from_brackets(
            kind,
            call.arg("text").text()?,
            call.arg("size").size()?,
            call.build(),
        ),
    )
}

fn from_nodes(call: &Call, kind: TreeKind) -> Result<Value> {
    let rows = call.arg("nodes").each(|row| match row.value.as_number() {
        Some(colour) if colour == 0.0 || colour == 1.0 => Ok(NodeRow::Leaf {
            filled: colour == 1.0,
        }),
        Some(_) => Err(row.expected("1, 0 or a list of row numbers")),
        None => Ok(NodeRow::Grey(row.each(super::boundary::number)?)),
    })?;
    read(
        call,
        CellTree::from_nodes(kind, &rows, call.arg("size").size()?, call.build()),
    )
}

fn nodes(call: &Call) -> Result<Value> {
    Ok(Value::list(tree(call)?.to_nodes()?.into_iter().map(
        |row| match row {
            NodeRow::Leaf { filled } => Value::from(f64::from(filled)),
            NodeRow::Grey(children) => children.into(),
        },
    )))
}

fn storage(call: &Call) -> Result<Value> {
    let storage = tree(call)?.storage();
    let counts = storage.counts;
    let fields = [
        (
            "nodes",
            counts.black + counts.white + counts.grey + counts.edge,
        ),
        ("black", counts.black),
        ("white", counts.white),
        ("grey", counts.grey),
        ("edge", counts.edge),
        ("pointer_bytes", storage.pointer_bytes),
        ("linear_bytes", storage.linear_bytes),
        ("family_bytes", storage.family_bytes),
    ];
    Ok(Value::record(
        fields.map(|(name, count)| (name, count.into())),
    ))
}
