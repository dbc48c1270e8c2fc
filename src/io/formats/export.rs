//! Picks the writer for a format, and refuses what the format cannot hold.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::flat::{self, Figure};
use super::mesh::PartMesh;
use super::{Content, Part, obj, pictures, raster, step, stl, threemf};
use crate::io::render;
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result, show_point};
use crate::kernel::solid::Solid;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Stl,
    ThreeMf,
    Obj,
    Step,
    Svg,
    Dxf,
    Png,
    Gif,
}

impl Format {
    const ALL: [Self; 8] = [
        Self::Stl,
        Self::ThreeMf,
        Self::Obj,
        Self::Step,
        Self::Svg,
        Self::Dxf,
        Self::Png,
        Self::Gif,
    ];

    pub fn extension(self) -> &'static str {
        ["stl", "3mf", "obj", "step", "svg", "dxf", "png", "gif"][self as usize]
    }

    /// The format that a file's extension names; otherwise the formats there are.
    pub fn of_path(path: &Path) -> std::result::Result<Self, String> {
        path.extension()
            .unwrap_or_default()
            .to_string_lossy()
            .parse()
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        if text.eq_ignore_ascii_case("stp") {
            return Ok(Self::Step);
        }
        let found = Self::ALL
            .into_iter()
            .find(|format| format.extension().eq_ignore_ascii_case(text));
        found.ok_or_else(|| {
            format!(
                "the formats are {}",
                Self::ALL.map(Self::extension).join(", ")
            )
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.extension().to_uppercase())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ExportOptions {
    /// For STL.
    pub ascii: bool,
    pub picture: render::Options,
}

#[derive(Default)]
pub struct Exported {
    pub bytes: Vec<u8>,
    pub warnings: Vec<Error>,
    /// How many there are in a mesh file.
    pub triangles: Option<usize>,
}

/// The bytes of one file that holds all the parts; there must be at least one.
pub fn export(
    parts: &[Part],
    format: Format,
    options: &ExportOptions,
    context: &BuildContext,
) -> Result<Exported> {
    let mut file = Exported::default();
    let tolerance = context.tolerance();
    file.bytes = match format {
        Format::Stl => {
            let mesh = &file.meshes(&[fused(parts)?], format, context, PartMesh::plain)?[0];
            if options.ascii {
                stl::write_ascii(&mesh.facets, &mesh.name)?
            } else {
                stl::write_binary(&mesh.facets)?
            }
        }
        Format::Obj => obj::write(&file.meshes(parts, format, context, PartMesh::plain)?)?,
        Format::ThreeMf => {
            threemf::write(&file.meshes(parts, format, context, PartMesh::colored)?)?
        }
        Format::Step => {
            let mut solids = Vec::new();
            for part in parts {
                solids.push((&*part.name, solid_of(part, format)?.evaluate(context)?));
            }
            step::write(&solids, &mut file.warnings, context)?
        }
        Format::Svg => {
            let figures = figures(parts, format)?;
            let flattened = |figure: &Figure| {
                Error::new(format!(
                    "`{}` is not flat; SVG gets it from above",
                    figure.name
                ))
            };
            file.warnings.extend(
                figures
                    .iter()
                    .filter(|figure| !figure.is_level())
                    .map(flattened),
            );
            flat::write_svg(&figures, tolerance)
        }
        Format::Dxf => flat::write_dxf(&figures(parts, format)?, tolerance),
        Format::Png => raster::write_png(&pictures::picture(parts, options, context)?)?,
        Format::Gif => pictures::film(parts, options, context)?,
    };
    Ok(file)
}

impl Exported {
    fn meshes(
        &mut self,
        parts: &[Part],
        format: Format,
        context: &BuildContext,
        mesh: fn(&str, &Brep) -> Result<PartMesh>,
    ) -> Result<Vec<PartMesh>> {
        let mesh_of = |part: &Part| mesh(&part.name, &*solid_of(part, format)?.evaluate(context)?);
        let meshes = parts.iter().map(mesh_of).collect::<Result<Vec<_>>>()?;
        self.triangles = Some(meshes.iter().map(|mesh| mesh.facets.triangles.len()).sum());
        self.warnings
            .extend(meshes.iter().filter_map(contact_warning));
        Ok(meshes)
    }
}

fn contact_warning(mesh: &PartMesh) -> Option<Error> {
    let [from, to] = mesh.contacts.first()?.map(show_point);
    let others = match mesh.contacts.len() - 1 {
        0 => String::new(),
        more => format!(", and along {more} more"),
    };
    let message = format!(
        "`{}` touches itself along the edge from {from} to {to}{others}",
        mesh.name
    );
    Some(
        Error::new(message)
            .at(mesh.contacts[0][0])
            .hint("a joint with no thickness cannot be printed: overlap the pieces, or part them"),
    )
}

/// STL has no parts, so it gets their union.
fn fused(parts: &[Part]) -> Result<Part> {
    if let [only] = parts {
        return Ok(only.clone());
    }
    let solids = parts
        .iter()
        .map(|part| solid_of(part, Format::Stl).cloned())
        .collect::<Result<_>>()?;
    let names: Vec<&str> = parts.iter().map(|part| &*part.name).collect();
    let name = if names.len() > 4 {
        "all parts".into()
    } else {
        names.join(" + ")
    };
    Ok(Part {
        name,
        content: Content::Solid(Solid::combined(SetOp::Union, solids)),
    })
}

fn solid_of(part: &Part, format: Format) -> Result<&Solid> {
    let hint = match part.content.shape() {
        Content::Solid(solid) => return Ok(solid),
        Content::Sketch(_) => {
            "give it a thickness with `.extrude(h)`, or write it flat as .svg, .dxf or .png"
        }
        Content::Curve(_) => {
            "use `.pipe(r)` or `.close().extrude(h)`, or write it as .svg, .dxf or .png"
        }
        Content::Image(_) => {
            "raise it with `relief`, or `trace` and `extrude` it, or write it as .png"
        }
        Content::Drawn { .. } => "write it as .png; a surface becomes a solid with `.thicken(t)`",
        Content::Animation(_) => "write it as .gif",
    };
    Err(unfit(part, format, "solids").hint(hint))
}

fn figures(parts: &[Part], format: Format) -> Result<Vec<Figure>> {
    let figure = |part: &Part| {
        let hint = match part.content.shape() {
            Content::Sketch(sketch) if sketch.is_empty() => {
                return Err(Error::new(format!("`{}` is empty", part.name)));
            }
            Content::Sketch(sketch) => return Ok(Figure::of_sketch(&part.name, sketch)),
            Content::Curve(curve) => return Ok(Figure::of_curve(&part.name, curve)),
            Content::Solid(_) => {
                "take its outline with `.project(Z)`, or cut it with `.section(plane)`"
            }
            _ => "write it as .png",
        };
        Err(unfit(part, format, "sketches and curves").hint(hint))
    };
    parts.iter().map(figure).collect()
}

fn unfit(part: &Part, format: Format, fit: &str) -> Error {
    Error::new(format!(
        "`{}` is {}, and {format} holds only {fit}",
        part.name,
        part.content.describe()
    ))
}
