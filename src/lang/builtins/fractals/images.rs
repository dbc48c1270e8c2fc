//! Julia and Mandelbrot pictures, plots of points, and images made into sketches and solids.

use glam::DVec2;

use super::{read_palette, read_size};
use crate::lang::builtins::files::Image;
use crate::lang::eval::{Arg, Builtin, Call, Result, Value, format_number};
use crate::models::fractals::escape::{MAX_STEPS, Set, View, escape};
use crate::models::fractals::relief::Relief;
use crate::models::fractals::{Ink, ifs, trace};

/// The most pixels along a side of a picture.
const MAX_SIDE: usize = 8000;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "escape_time(z, c, steps = 100, limit = 100)",
        "The first step at which z -> z^2 + c has a squared modulus over `limit`, or `none` if \
         none does. Complex numbers are `[re, im]`.",
        "assert(escape_time([0, 0], [1, 0]) == 4, \"1, 2, 5, 26\")",
        escape_time,
    ),
    Builtin::new(
        "julia(c, size = 800, region = [[-1.5, -1.5], [1.5, 1.5]], steps = 100, \
         palette = \"fire\")",
        "An image of the Julia set for `c`, which is black. `size` is the pixels of the longer \
         side, or `[width, height]`; `region` is `[lo, hi]`. The rest is coloured by escape time, \
         from a list of colours or from \"fire\", \"magma\", \"viridis\", \"ocean\", \"gray\", \
         \"mask\", \"night\", \"rainbow\" or \"land\".",
        "julia([-0.605, -0.43], size: 300)",
        |call| picture(call, Set::Julia(call.arg("c").point2()?)),
    ),
    Builtin::new(
        "mandelbrot(size = 800, region = [[-2.25, -1.5], [0.75, 1.5]], steps = 100, \
         palette = \"fire\")",
        "An image of the Mandelbrot set, with the options of `julia`.",
        "mandelbrot(size: 300, palette: \"ocean\")",
        |call| picture(call, Set::Mandelbrot),
    ),
    Builtin::new(
        "plot(points, size = 800, dot = 1, color = \"black\")",
        "An image of points seen from above, as dots `dot` pixels across on white. Its longer \
         side has `size` pixels.",
        "plot(polar(60, 10), size: 200, dot: 5)",
        plot,
    ),
    Builtin::new(
        "image.trace(size = 100, threshold = 0.5, invert = false, speck = 2)",
        "The dark part of an image as a sketch: what is at least `threshold` dark, or that light \
         with `invert`. The image's lower left corner is at the origin, and `size` is its longer \
         side in mm, or `[width, height]`. Islands and holes under `speck` square pixels are left \
         out.",
        "julia([-1, 0], size: 300).trace(80).extrude(2)",
        trace,
    ),
    Builtin::new(
        "image.relief(size = 100, height = 3, base = 0.8, invert = false, cells = 400, \
         colored = false)",
        "An image as a plate that is `height` thick where it is black and `base` thick where it \
         is white: a lithophane. `invert` raises the light parts instead. It is placed as `trace` \
         is, with at most `cells` along the longer side. `colored` paints the image on it.",
        "mandelbrot(size: 100).relief(60, height: 4)",
        relief,
    ),
];

pub(super) fn read_ink(arg: Arg, inverted: bool) -> Result<Ink> {
    Ok(Ink {
        image: arg.object::<Image>("an image")?.0.clone(),
        inverted,
    })
}

fn escape_time(call: &Call) -> Result<Value> {
    let (z, c) = (call.arg("z").point2()?, call.arg("c").point2()?);
    let steps = call.arg("steps").count(0..=MAX_STEPS)?;
    let limit = call.arg("limit").number_in(0.0..=1e100)?;
    let step = escape(z, c, steps, limit).map(|(step, _)| step);
    call.spend(step.unwrap_or(steps) as u64 / 16)?;
    Ok(step.into())
}

fn picture(call: &Call, set: Set) -> Result<Value> {
    let (region, size) = (call.arg("region"), call.arg("size"));
    let corners = region.array::<2>()?;
    let [lo, hi] = [corners[0].point2()?, corners[1].point2()?];
    if !lo.cmplt(hi).all() {
        return Err(region
            .expected("[lo, hi]: the lower left corner, then the upper right")
            .hint("as in [[-2, -1], [1, 1]]"));
    }
    size.leaves()
        .iter()
        .try_for_each(|side| side.count(1..=MAX_SIDE).map(drop))?;
    let pixels = read_size(size, hi - lo)?.round().max(DVec2::ONE).as_uvec2();
    let steps = call.arg("steps").count(1..=MAX_STEPS)?;
    let palette = read_palette(call.arg("palette"))?;
    made(
        call,
        set.picture(
            &View {
                pixels,
                region: [lo, hi],
                steps,
                palette,
            },
            call.build(),
        )?,
    )
}

/// A picture's memory counts toward the limit on steps.
fn made(call: &Call, pixels: image::RgbaImage) -> Result<Value> {
    call.spend(pixels.len() as u64 / 16)?;
    Ok(Image::from(pixels).into())
}

fn plot(call: &Call) -> Result<Value> {
    let points = call
        .arg("points")
        .each(|point| Ok(point.point3()?.truncate()))?;
    if points.is_empty() {
        return Err(call.arg("points").expected("at least one point"));
    }
    let size = call.arg("size").count(1..=MAX_SIDE)?;
    let dot = call.arg("dot").number_in(1.0..=100.0)?;
    call.spend((points.len() as f64 * dot * dot / 16.0) as u64)?;
    made(
        call,
        ifs::plot(&points, size as u32, dot, call.arg("color").color()?),
    )
}

fn trace(call: &Call) -> Result<Value> {
    let ink = read_ink(call.arg("image"), call.arg("invert").bool()?)?;
    let size = read_size(call.arg("size"), ink.extent())?;
    let threshold = call.arg("threshold").number_in(0.0..=1.0)?;
    let sketch = trace::trace(
        &ink,
        size,
        threshold,
        call.arg("speck").size_or_zero()?,
        call.build(),
    )?;
    if sketch.is_empty() {
        let message = format!(
            "no part of the image passes the threshold of {}",
            format_number(threshold)
        );
        return Err(call
            .arg("image")
            .error(message)
            .hint("lower `threshold` or `speck`, or change `invert`"));
    }
    Ok(sketch.into())
}

fn relief(call: &Call) -> Result<Value> {
    let ink = read_ink(call.arg("image"), call.arg("invert").bool()?)?;
    let size = read_size(call.arg("size"), ink.extent())?;
    let base = call.arg("base").size()?;
    let height = call.arg("height");
    if height.size()? <= base {
        let wanted = format!("more than the base of {}", format_number(base));
        return Err(height
            .expected(wanted)
            .hint("it is the whole thickness; lower `base` for a thinner plate"));
    }
    let cells = call.arg("cells").count(1..=MAX_SIDE)?;
    let colored = call.arg("colored").bool()?;
    call.made(
        Relief {
            ink,
            size,
            base,
            depth: height.size()? - base,
            cells,
            colored,
        }
        .solid()?,
    )
}
