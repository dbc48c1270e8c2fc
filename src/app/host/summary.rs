//! The line that sums up a build.

use std::path::PathBuf;

use super::atomic::is_stdout;
use crate::io::formats::{Content, Part};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Result, show_number};

/// More files than this are counted and not listed.
const MAX_LISTED: usize = 6;

pub(super) fn list_files(files: &[(PathBuf, Vec<u8>)]) -> String {
    let name = |(path, _): &(PathBuf, _)| {
        if is_stdout(path) {
            "stdout".into()
        } else {
            path.display().to_string()
        }
    };
    match files {
        [first, .., last] if files.len() > MAX_LISTED => {
            format!("{} files, {} to {}", files.len(), name(first), name(last))
        }
        _ => files.iter().map(name).collect::<Vec<_>>().join(", "),
    }
}

/// The size, the volume and the triangles, or what stands for them. The volume is the mesh's, since
/// the exact one is slow. `written` is the number of triangles in a mesh file.
pub(super) fn describe(
    parts: &[Part],
    size: Option<String>,
    context: &BuildContext,
    written: Option<usize>,
) -> Result<String> {
    let mut facts = Vec::from_iter(size);
    let (mut volume, mut triangles, mut area) = (0.0, 0, 0.0);
    for part in parts {
        match part.content.shape() {
            Content::Solid(solid) => {
                let brep = solid.evaluate(context)?;
                volume += brep.mesh().signed_volume();
                triangles += brep.mesh().triangles.len();
            }
            Content::Sketch(sketch) => area += sketch.area(),
            Content::Image(image) => {
                facts.push(format!("{} x {} pixels", image.width(), image.height()))
            }
            Content::Animation(film) => facts.push(format!("{} frames", film.frames.len())),
            Content::Curve(_) | Content::Drawn { .. } => {}
        }
    }
    if triangles > 0 {
        let (volume, triangles) = (show_mesh_volume(volume), written.unwrap_or(triangles));
        facts.push(format!("volume {volume} mm³, {triangles} triangles"));
    } else if area > 0.0 {
        facts.push(format!("area {} mm²", show_number(area)));
    }
    Ok(facts.join(", "))
}

pub(super) fn size(parts: &[Part], context: &BuildContext) -> Result<Option<String>> {
    let box_of = |part: &Part| part.content.bounds(context);
    let bounds: Bounds = parts.iter().map(box_of).collect::<Result<_>>()?;
    if bounds.is_empty() {
        return Ok(None);
    }
    let sides = bounds.size().to_array().map(show_number);
    let dimensions = if bounds.size().z > 0.0 { 3 } else { 2 };
    Ok(Some(format!("{} mm", sides[..dimensions].join(" x "))))
}

/// Five digits are all that a mesh's volume is good for.
fn show_mesh_volume(volume: f64) -> String {
    let decimals = (4.0 - volume.log10().floor()).clamp(0.0, 3.0);
    let steps_per_unit = 10f64.powf(decimals);
    show_number((volume * steps_per_unit).round() / steps_per_unit)
}
