//! Picks the reader for a file by its extension.

use std::path::Path;

use image::RgbaImage;

use super::{flat, mesh, obj, raster, stl, threemf};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result};
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::Solid;

pub enum Imported {
    Solid(Solid),
    Sketch(Sketch),
    Image(RgbaImage),
}

/// Reads the bytes of the file at `path`, and says what of it was left out. Errors and warnings
/// name the file.
pub fn import(
    path: &Path,
    bytes: &[u8],
    layer: Option<&str>,
    context: &BuildContext,
) -> Result<(Imported, Vec<Error>)> {
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let mut warnings = Vec::new();
    let imported =
        read(&extension, bytes, layer, &mut warnings, context).map_err(|mut error| {
            error.message = format!("cannot import {}: {}", path.display(), error.message);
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
    layer: Option<&str>,
    warnings: &mut Vec<String>,
    context: &BuildContext,
) -> Result<Imported> {
    if layer.is_some() && extension != "dxf" {
        return Err(Error::new("only a DXF file has layers").hint("leave `layer:` out"));
    }
    if bytes.is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let solid = |meshes| mesh::solid_from(meshes).map(Imported::Solid);
    let sketch = |sketch: Sketch| match sketch.is_empty() {
        true => Err(Error::new("it has no shapes that enclose any area")
            .hint("text must be converted to paths first")),
        false => Ok(Imported::Sketch(sketch)),
    };
    match extension {
        "stl" => solid(vec![(stl::read(bytes)?, None)]),
        "obj" => solid(vec![(obj::read(bytes)?, None)]),
        "3mf" => solid(threemf::read(bytes)?),
        "svg" => sketch(flat::read_svg(bytes, warnings, context)?),
        "dxf" => sketch(flat::read_dxf(bytes, layer)?),
        "png" | "jpg" | "jpeg" => raster::read(bytes).map(Imported::Image),
        "geo" => {
            Err(Error::new("it is a script").hint("reach its functions with `use \"file.geo\"`"))
        }
        _ => Err(Error::new("its extension is not that of a known format")
            .hint("`import` reads .stl, .obj, .3mf, .svg, .dxf, .png and .jpg")),
    }
}
