//! Taking features off a solid.

use super::read_selector;
use crate::kernel::offset;
use crate::lang::eval::Builtin;

pub const BUILTINS: &[Builtin] = &[Builtin::new(
    "solid.defeature(faces)",
    "Removes the faces of a feature, such as a hole, a boss, a slot or a fillet, and grows their \
     neighbours until they close.",
    "box(30, 20, 10).fillet(2, top, tag: \"rim\").defeature(\"rim\")",
    |call| {
        let solid = call.arg("solid").solid()?;
        let faces = read_selector(call.arg("faces"), &solid, call)?;
        call.made(offset::defeature(&solid, faces))
    },
)];
