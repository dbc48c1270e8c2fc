//! Sketches, curves and surfaces, the solids swept from them, and where they meet.

mod corners;
mod curves;
mod forms;
mod intersections;
mod objects;
mod parting;
mod paths;
mod plane;
mod shapes;
mod surfaces;
mod sweeps;

use glam::DVec3;

use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::show_point;
use crate::kernel::sketch::Sketch;
use crate::lang::eval::{Arg, Result, Topic, Value};

pub const TOPICS: &[Topic] = &[
    Topic {
        title: "Sketches",
        builtins: shapes::BUILTINS,
    },
    Topic {
        title: "Corners of sketches",
        builtins: corners::BUILTINS,
    },
    Topic {
        title: "Curves",
        builtins: curves::BUILTINS,
    },
    Topic {
        title: "Paths",
        builtins: paths::BUILTINS,
    },
    Topic {
        title: "Surfaces",
        builtins: surfaces::BUILTINS,
    },
    Topic {
        title: "Sweeps and lofts",
        builtins: sweeps::BUILTINS,
    },
    Topic {
        title: "Form features",
        builtins: forms::BUILTINS,
    },
    Topic {
        title: "Parting",
        builtins: parting::BUILTINS,
    },
    Topic {
        title: "Intersections",
        builtins: intersections::BUILTINS,
    },
];

/// A sketch, or the region inside a closed flat curve.
fn read_sketch(arg: Arg) -> Result<Sketch> {
    let Some(curve) = arg.value.downcast::<Curve>() else {
        return arg.object("a sketch").cloned();
    };
    if !curve.is_closed() {
        let (start, end) = (show_point(curve.start()), show_point(curve.end()));
        return Err(arg
            .error(format!(
                "a region is wanted here, but this path is open: it runs from {start} to {end}"
            ))
            .hint("end it with `.close()`"));
    }
    Ok(Sketch::from_curve(curve)?)
}

/// A curve, or the outlines of a sketch.
fn read_curves(arg: Arg) -> Result<Vec<Curve>> {
    match arg.value.downcast::<Sketch>() {
        Some(sketch) => Ok(sketch.outlines()),
        None => Ok(vec![arg.object::<Curve>("a curve")?.clone()]),
    }
}

/// A curve, or the only outline of a sketch.
fn read_curve(arg: Arg) -> Result<Curve> {
    let mut curves = read_curves(arg)?;
    match curves.len() {
        1 => Ok(curves.remove(0)),
        count => Err(arg
            .error(format!(
                "one curve is wanted here, but this sketch has {count} outlines"
            ))
            .hint("`sketch.outlines()` lists them")),
    }
}

/// A point as a script sees it: without its z if it belongs to something two-dimensional.
fn point_value(point: DVec3, two_dimensional: bool) -> Value {
    if two_dimensional {
        (point + 0.0).truncate().into()
    } else {
        (point + 0.0).into()
    }
}
