//! Picks the reader for a file by its extension.

use std::path::Path;

use image::RgbaImage;

use super::{flat, obj, raster, solids, step, stl, threemf};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result};
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::Solid;

#[derive(Clone, Copy, Default)]
pub struct ImportOptions<'a> {
    /// The one layer of a DXF file to read.
    pub layer: Option<&'a str>,
    /// Whether to keep the objects of the file apart, rather than unite them.
    pub parts: bool,
    /// How many of an SVG file's units make an inch, where the file does not say.
    pub dpi: Option<f64>,
}

impl ImportOptions<'_> {
    /// Refuses an option that means nothing for this kind of file.
    fn check(&self, extension: &str) -> Result<()> {
        let (cause, option) = if self.layer.is_some() && extension != "dxf" {
            ("only a DXF file has layers", "layer")
        } else if self.dpi.is_some() && extension != "svg" {
            ("only an SVG file is measured in dots", "dpi")
        } else if self.parts && matches!(extension, "svg" | "dxf" | "png" | "jpg" | "jpeg") {
            ("only a file of solids has parts", "parts")
        } else {
            return Ok(());
        };
        Err(Error::new(cause).hint(format!("leave `{option}:` out")))
    }
}

pub enum Imported {
    Solid(Solid),
    /// What [`ImportOptions::parts`] asks for.
    Parts(Vec<Solid>),
    Sketch(Sketch),
    Image(RgbaImage),
}

/// Reads the bytes of the file at `path`, and says what of it was left out. Errors and warnings
/// name the file.
pub fn import(
    path: &Path,
    bytes: &[u8],
    options: ImportOptions,
    context: &BuildContext,
) -> Result<(Imported, Vec<Error>)> {
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let mut warnings = Vec::new();
    let imported =
        read(&extension, bytes, options, &mut warnings, context).map_err(|mut error| {
            error.message = format!("cannot import {}: {}", path.display(), error.message);
            // What was left out may be why nothing is left.
            error
                .message
                .extend(warnings.iter().flat_map(|warning| ["\n", warning]));
            error.hint.get_or_insert_with(|| {
                "check the file in the program that made it, and export it again".into()
            });
            error
        })?;
    Ok((
        imported,
        warnings
            .iter()
            .map(|warning| Error::new(format!("{}: {warning}", path.display())))
            .collect(),
    ))
}

fn read(
    extension: &str,
    bytes: &[u8],
    options: ImportOptions,
    warnings: &mut Vec<String>,
    context: &BuildContext,
) -> Result<Imported> {
    options.check(extension)?;
    if bytes.is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let parts = |parts: Vec<Solid>| match (parts.is_empty(), options.parts) {
        (true, _) => Err(Error::new("it has no triangles that enclose any volume")),
        (false, true) => Ok(Imported::Parts(parts)),
        (false, false) => Ok(Imported::Solid(solids::united(parts))),
    };
    let sketch = |sketch: Sketch| match sketch.is_empty() {
        true => Err(Error::new("it has no shapes that enclose any area")
            .hint("text must be converted to paths first")),
        false => Ok(Imported::Sketch(sketch)),
    };
    match extension {
        "step" | "stp" | "p21" => parts(step::read(bytes, warnings, context)?),
        "stl" => parts(solids::objects_from(stl::read(bytes)?, &[], warnings)?),
        "obj" => {
            let (facets, starts) = obj::read(bytes, warnings)?;
            parts(solids::objects_from(facets, &starts, warnings)?)
        }
        "3mf" => parts(threemf::read(bytes, warnings)?),
        "svg" => sketch(flat::read_svg(bytes, options.dpi, warnings, context)?),
        "dxf" => sketch(flat::read_dxf(bytes, options.layer, warnings)?),
        "png" | "jpg" | "jpeg" => raster::read(bytes).map(Imported::Image),
        "geo" => {
            Err(Error::new("it is a script").hint("reach its functions with `use \"file.geo\"`"))
        }
        _ => Err(Error::new("its extension is not that of a known format")
            .hint("`import` reads .step, .stl, .obj, .3mf, .svg, .dxf, .png and .jpg")),
    }
}
