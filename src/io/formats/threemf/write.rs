//! Writes the core specification only: an object and a build item for each part, and colours as
//! base materials.

use std::io::{Cursor, Write};

use rustc_hash::FxHashMap;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::{MODEL_PATH, MODEL_RELATIONSHIP, RELATIONSHIPS_PATH};
use crate::io::formats::Result;
use crate::io::formats::mesh::PartMesh;
use crate::io::formats::text::escape_xml;
use crate::io::render::Color;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = concat!(
    r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
 <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
 <Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
"#,
    "</Types>\n"
);

/// For the plain faces of a part that has some colour.
const PLAIN: Color = Color::opaque([192, 192, 192]);

pub fn write(parts: &[PartMesh]) -> Result<Vec<u8>> {
    let relationships = format!(
        r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
 <Relationship Id="model" Target="{MODEL_PATH}" Type="{MODEL_RELATIONSHIP}"/>
</Relationships>
"#
    );
    // A fixed date keeps the bytes the same from run to run.
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(3))
        .last_modified_time(DateTime::default());
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, xml) in [
        ("/[Content_Types].xml", CONTENT_TYPES.as_bytes()),
        (RELATIONSHIPS_PATH, relationships.as_bytes()),
        (MODEL_PATH, &model(parts)?),
    ] {
        archive.start_file(path.trim_start_matches('/'), options)?;
        writeln!(archive, "{DECLARATION}")?;
        archive.write_all(xml)?;
    }
    Ok(archive.finish()?.into_inner())
}

fn model(parts: &[PartMesh]) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    let namespace = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
    writeln!(
        out,
        r#"<model unit="millimeter" xml:lang="en-US" xmlns="{namespace}">"#
    )?;
    writeln!(out, r#" <metadata name="Application">geo</metadata>"#)?;
    writeln!(out, " <resources>")?;
    let materials_id = parts.len() + 1;
    let materials = write_materials(&mut out, parts, materials_id)?;
    for (part, id) in parts.iter().zip(1..) {
        let material = |triangle: usize| materials[&part.colors[triangle].unwrap_or(PLAIN)];
        let main_material = part.is_colored().then(|| material(0));
        write!(
            out,
            r#"  <object id="{id}" type="model" name="{}""#,
            escape_xml(&part.name)
        )?;
        if let Some(index) = main_material {
            write!(out, r#" pid="{materials_id}" pindex="{index}""#)?;
        }
        writeln!(out, ">\n   <mesh>\n    <vertices>")?;
        for point in part.facets.points.iter().map(|point| point.as_vec3()) {
            writeln!(
                out,
                r#"     <vertex x="{}" y="{}" z="{}"/>"#,
                point.x, point.y, point.z
            )?;
        }
        writeln!(out, "    </vertices>\n    <triangles>")?;
        for (triangle, [a, b, c]) in part.facets.triangles.iter().enumerate() {
            write!(out, r#"     <triangle v1="{a}" v2="{b}" v3="{c}""#)?;
            if main_material.is_some_and(|main| main != material(triangle)) {
                write!(out, r#" pid="{materials_id}" p1="{}""#, material(triangle))?;
            }
            writeln!(out, "/>")?;
        }
        writeln!(out, "    </triangles>\n   </mesh>\n  </object>")?;
    }
    writeln!(out, " </resources>\n <build>")?;
    for id in 1..=parts.len() {
        writeln!(out, r#"  <item objectid="{id}"/>"#)?;
    }
    writeln!(out, " </build>\n</model>")?;
    Ok(out)
}

/// Lists the colours in use, if there are any, and returns the index of each.
fn write_materials(
    out: &mut Vec<u8>,
    parts: &[PartMesh],
    id: usize,
) -> Result<FxHashMap<Color, usize>> {
    let mut indices = FxHashMap::default();
    for color in parts
        .iter()
        .filter(|part| part.is_colored())
        .flat_map(|part| &part.colors)
    {
        let (color, index) = (color.unwrap_or(PLAIN), indices.len());
        if *indices.entry(color).or_insert(index) == index {
            if index == 0 {
                writeln!(out, r#"  <basematerials id="{id}">"#)?;
            }
            writeln!(out, r#"   <base name="{color}" displaycolor="{color}"/>"#)?;
        }
    }
    if !indices.is_empty() {
        writeln!(out, "  </basematerials>")?;
    }
    Ok(indices)
}
