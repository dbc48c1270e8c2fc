//! Fractals, natural scenes and particles, and the ways to make them printable.

mod images;
mod landscape;
mod particles;
mod patterns;
mod rules;

use glam::{DVec2, DVec3};

use crate::kernel::geom::curve::Curve;
use crate::kernel::sketch::Sketch;
use crate::lang::eval::{Arg, Call, Result, Topic, Value};
use crate::models::fractals::palette::{NAMED, Palette};

pub const TOPICS: &[Topic] = &[
    Topic {
        title: "Fractals",
        builtins: rules::BUILTINS,
    },
    Topic {
        title: "Fractal images, traces and reliefs",
        builtins: images::BUILTINS,
    },
    Topic {
        title: "Coastlines and terrain",
        builtins: landscape::BUILTINS,
    },
    Topic {
        title: "Particles",
        builtins: particles::BUILTINS,
    },
    Topic {
        title: "Strokes and patterns on faces",
        builtins: patterns::BUILTINS,
    },
];

/// Each fractal has its own, lower limit, and tells the size that a level would have.
fn read_level(call: &Call) -> Result<usize> {
    call.arg("level").count(0..=1_000_000)
}

fn read_seed(call: &Call) -> Result<u64> {
    Ok(call.arg("seed").integer()?.cast_unsigned())
}

/// A width and a height, or one number for the longer side of something with these `proportions`.
fn read_size(arg: Arg, proportions: DVec2) -> Result<DVec2> {
    match arg.value {
        Value::List(_) => {
            let [width, height] = arg.array()?;
            Ok(DVec2::new(width.size()?, height.size()?))
        }
        _ => Ok(proportions / proportions.max_element() * arg.size()?),
    }
}

/// A palette's name, or colours.
fn read_palette(arg: Arg) -> Result<Palette> {
    match arg.value {
        Value::Text(_) => Ok(arg.choice(NAMED)?()),
        _ => read_colors(arg),
    }
}

/// One colour, or a list of them.
fn read_colors(arg: Arg) -> Result<Palette> {
    match arg.value {
        Value::List(list)
            if list
                .first()
                .is_some_and(|first| first.as_number().is_none()) =>
        {
            Ok(Palette(arg.each(|color| color.color())?))
        }
        _ => Ok(Palette(vec![arg.color()?])),
    }
}

/// Curves and the outlines of sketches, in nested lists too.
fn read_curves(arg: Arg, wanted: &str) -> Result<Vec<Curve>> {
    let mut curves = Vec::new();
    for leaf in arg.leaves() {
        match leaf.value.downcast::<Sketch>() {
            Some(sketch) => curves.extend(sketch.outlines().into_iter().map(|mut outline| {
                outline.color = sketch.color;
                outline
            })),
            None => curves.push(leaf.object::<Curve>(wanted)?.clone()),
        }
    }
    Ok(curves)
}

/// The polyline through points that a call has made, which count toward the limit on steps.
fn polyline(call: &Call, points: &[DVec3], is_2d: bool) -> Result<Curve> {
    call.spend(points.len() as u64)?;
    Ok(Curve::polyline(points)?.in_2d(is_2d))
}
