//! What comes from files: imported shapes and images, and lettering.

mod image;

use std::ops::RangeInclusive;

pub use image::Image;

use crate::io::formats::{self, Align, ImportOptions, Imported, Lettering, VerticalAlign};
use crate::kernel::brep::Brep;
use crate::kernel::geom::show_point;
use crate::kernel::solid::Solid;
use crate::lang::eval::{Arg, Builtin, Call, Error, Result, Topic, Value};

/// A larger mesh is not searched for crossings, which would take seconds.
const MAX_CHECKED_TRIANGLES: usize = 200_000;

/// From a unit of 25 m down to one of 25 nm.
const DPI_RANGE: RangeInclusive<f64> = 0.001..=1e6;

pub const TOPICS: &[Topic] = &[Topic {
    title: "Files and text",
    builtins: BUILTINS,
}];

const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "import(path, layer = none, parts = false, dpi = none)",
        "Reads a file, named relative to the script: STEP, STL, OBJ or 3MF as a solid, SVG or DXF \
         as a sketch, PNG or JPEG as an image. STEP keeps its exact faces. A mesh gets its flat \
         faces back, so it can be selected, drilled and chamfered. `layer` picks one layer of a \
         DXF file. `parts: true` gives a list with each object of the file apart. `dpi` is how \
         many of an SVG file's units make an inch where the file does not say; the default \
         is 96.",
        "param logo = \"\" // geo build plate.geo -D logo=logo.svg\n\
         let plate = box(60, 40, 2)\n\
         if logo == \"\" { plate } else { plate + import(logo).extrude(3) }",
        import,
    ),
    Builtin::new(
        "text(string, size, font = none, align = \"left\", valign = \"baseline\", spacing = 0)",
        "A sketch of kerned lettering whose capitals are `size` high. `font` is a TTF or OTF \
         file, named relative to the script; the default is DejaVu Sans. `align` (`\"left\"`, \
         `\"center\"`, `\"right\"`) and `valign` (`\"baseline\"`, `\"top\"`, `\"center\"`, \
         `\"bottom\"`) say what lies at the origin, `spacing` adds room between letters, and `\\n\
         ` starts a new line.",
        "box(40, 14, 2, center: \"xy\") + text(\"M3 x 12\", 6, align: \"center\", valign: \
         \"center\").extrude(3)",
        text,
    ),
    Builtin::new(
        "image.pixel(x, y)",
        "The colour of a pixel, as `[red, green, blue, opacity]` from 0 to 1. Pixels count from 0 \
         at the top left; `image.width` and `image.height` say how many there are.",
        "assert(mandelbrot(size: 20).pixel(0, 0)[3] == 1)",
        image::pixel,
    ),
];

fn import(call: &Call) -> Result<Value> {
    let (path, bytes) = call.read_file(call.arg("path"))?;
    let options = ImportOptions {
        layer: call.given("layer", Arg::text)?,
        parts: call.arg("parts").bool()?,
        dpi: call.given("dpi", |dpi| dpi.number_in(DPI_RANGE))?,
    };
    let (imported, warnings) = formats::import(&path, &bytes, options, call.build())?;
    if !warnings.is_empty() {
        let messages: Vec<String> = warnings
            .into_iter()
            .map(|warning| warning.message)
            .collect();
        call.warn(call.arg("path").error(messages.join("\n")));
    }
    let checked = |solid: Solid| {
        let solid = solid.with_origin(call.origin());
        warn_if_crossing(call, &*call.evaluate(&solid)?);
        Ok(Value::from(solid))
    };
    Ok(match imported {
        Imported::Solid(solid) => checked(solid)?,
        Imported::Parts(parts) => {
            let parts = parts.into_iter().map(checked);
            parts.collect::<Result<Vec<_>>>()?.into()
        }
        Imported::Sketch(sketch) => sketch.into(),
        Imported::Image(pixels) => Image::from(pixels).into(),
    })
}

/// Separate shells that overlap have been united, but nothing can part one that passes through
/// itself.
fn warn_if_crossing(call: &Call, brep: &Brep) {
    if brep.is_polyhedral()
        && brep.mesh().triangles.len() <= MAX_CHECKED_TRIANGLES
        && let Some(crossing) = brep.self_crossing(|_| true)
    {
        let warning = Error::new(format!(
            "the mesh passes through itself at {}",
            show_point(crossing.point)
        ));
        call.warn(
            warning
                .hint("measures and set operations may be wrong there; repair it in a mesh editor"),
        );
    }
}

fn text(call: &Call) -> Result<Value> {
    use VerticalAlign::{Baseline, Bottom, Center, Top};
    let font = call
        .optional("font")
        .map(|path| call.read_file(path))
        .transpose()?;
    let lettering = Lettering {
        size: call.arg("size").size()?,
        font: font.as_ref().map(|(_, bytes)| &bytes[..]),
        align: call.arg("align").choice(&[
            ("left", Align::Left),
            ("center", Align::Center),
            ("right", Align::Right),
        ])?,
        vertical_align: (call.arg("valign")).choice(&[
            ("baseline", Baseline),
            ("top", Top),
            ("center", Center),
            ("bottom", Bottom),
        ])?,
        spacing: call.arg("spacing").length()?,
    };
    let string = call.arg("string");
    let number = string
        .value
        .as_number()
        .map(crate::lang::eval::format_number);
    Ok(lettering
        .sketch(
            number.as_deref().map_or_else(|| string.text(), Ok)?,
            call.build(),
        )?
        .into())
}
