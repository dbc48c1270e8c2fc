//! What to write in place of a name, an argument or a kind of value that is right elsewhere: in
//! OpenSCAD, in Python, or at another step of a model.

/// What to write for a name that OpenSCAD or another language has.
pub(super) fn foreign_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "difference" | "subtract" => "write `a - b`",
        "intersect" => "write `a & b`",
        "echo" => "write `print(...)`",
        "linear_extrude" => "write `sketch.extrude(h)`",
        "rotate_extrude" => "write `sketch.revolve()`",
        "square" | "rectangle" => "write `rect(x, y)`",
        "minkowski" => "round edges with `shape.fillet(r)`, or grow a shape with `shape.offset(d)`",
        "move" => "write `shape.translate(x, y, z)`",
        "resize" => "write `shape.scale(k)`; `shape.size()` tells how large it is now",
        "projection" => "write `solid.project()`, or `solid.section(\"xy\")` for a cut",
        "center" | "centre" => "write `shape.align(x: \"center\", y: \"center\")`",
        "workplane" | "Workplane" | "cq" => {
            "draw a sketch, and lay it on a face with `sketch.on(solid, top)`"
        }
        "math" | "Math" | "np" | "numpy" => {
            "write `PI`, `sqrt(x)` and `sin(angle)` with nothing before them"
        }
        "radians" | "degrees" | "deg2rad" | "rad2deg" => {
            "angles are in degrees already; to turn radians into degrees, write `x * 1rad`"
        }
        "pow" => "write `a ^ b`",
        "mod" | "fmod" => "write `a % b`",
        "hypot" => "write `norm([x, y])`",
        "int" | "trunc" => "write `floor(x)` or `round(x)`",
        "log" => "write `ln(x)`",
        "rand" | "rands" | "randint" => "write `random(n, seed)`, for a list from 0 to 1",
        "str" => "put a value into text with braces: \"width {w}\"",
        "push" | "append" => {
            "lists are immutable: write `list = concat(list, [item])`, or build it with `for`"
        }
        "enumerate" | "zip" => "loop over the indices: `for i in 0..len(list) { list[i] }`",
        "undef" | "null" | "nil" | "None" => "write `none`",
        "True" | "False" => "write `true` and `false` in lower case",
        _ => return None,
    })
}

/// What to write for a parameter that a function of this name has in OpenSCAD.
pub(super) fn foreign_parameter(function: &str, parameter: &str) -> Option<&'static str> {
    Some(match (function, parameter) {
        ("cylinder" | "cone", "r1" | "r2" | "d1" | "d2" | "top") => {
            "for two radii, write `cone(r1, h, top: r2)`"
        }
        ("circle" | "cylinder", "n" | "sides" | "segments") => {
            "a circle is exact; for flat sides, write `regular_polygon(n, r)` or `prism(n, r, h)`"
        }
        ("translate", "v") => "write `shape.translate([x, y, z])`",
        ("rotate", "a" | "v" | "x" | "y" | "z") => "write `shape.rotate(angle, axis: X)`",
        ("scale", "v" | "x" | "y" | "z") => "write `shape.scale([x, y, z])`",
        ("box" | "rect", "size") => "give the sizes in turn, as in `box(x, y, z)` or `rect(x, y)`",
        ("sphere" | "circle", "center") => {
            "it is centred already; move it with `shape.translate(x, y, z)`"
        }
        _ => return None,
    })
}

/// The short name of a parameter that a long one is surely meant for, though it is no misspelling.
pub(super) fn short_name(long: &str) -> Option<&'static str> {
    Some(match long {
        "radius" => "r",
        "diameter" | "distance" => "d",
        "height" | "length" => "h",
        "thickness" => "t",
        "direction" => "dir",
        "count" => "n",
        _ => return None,
    })
}

/// How a value of one kind becomes one of the kind that is wanted.
pub(super) fn conversion(given: &str, wanted: &str) -> Option<&'static str> {
    Some(match (given, wanted) {
        ("sketch", "solid") => "make the sketch a solid first, with `extrude` or `revolve`",
        ("curve", "solid") => {
            "make the curve a solid first, with `.pipe(r)`, or with `.close().extrude(h)`"
        }
        ("curve", "sketch") => "make the curve a sketch first, with `.close()` or `.stroke(width)`",
        ("surface", "solid") => "give the surface a thickness first, with `.thicken(t)`",
        ("image", "sketch") => {
            "make its dark parts a sketch first, with `.trace()`; or raise it with `.relief()`"
        }
        ("image", "solid") => "make the image a solid first, with `.relief()`",
        ("quadtree", "sketch") => "make the tree a sketch first, with `.to_sketch()`",
        ("strip_tree", "curve") => "make the tree a curve first, with `.simplify(width)`",
        ("solid", "sketch") => {
            "take a sketch from the solid, with `.face(top)`, `.section(\"xy\")` or `.project()`"
        }
        _ => return None,
    })
}
