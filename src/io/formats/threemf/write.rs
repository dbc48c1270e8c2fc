//! Writes the core specification, with colours as base materials. Where there are several
//! filaments, or objects of several parts, the slicers' own files and attributes say so too.

use std::io::{Cursor, Write};

use rustc_hash::FxHashMap;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::objects::{self, PrintedObject, Volume};
use super::slicers::{self, BAMBU_PATH, PRUSA_PATH, paint_code};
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
 <Default Extension="config" ContentType="application/xml"/>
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
    let objects = objects::gather(parts);
    let mut entries = vec![
        ("/[Content_Types].xml", CONTENT_TYPES.as_bytes().to_vec()),
        (RELATIONSHIPS_PATH, relationships.into_bytes()),
        (MODEL_PATH, model(&objects)?),
    ];
    if objects
        .iter()
        .any(|object| object.volumes.len() > 1 || object.filament() > 1)
    {
        entries.push((PRUSA_PATH, slicers::prusa_config(&objects)?));
        entries.push((BAMBU_PATH, slicers::bambu_config(&objects)?));
    }
    for (path, xml) in entries {
        archive.start_file(path.trim_start_matches('/'), options)?;
        writeln!(archive, "{DECLARATION}")?;
        archive.write_all(&xml)?;
    }
    Ok(archive.finish()?.into_inner())
}

fn model(objects: &[PrintedObject]) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    let namespace = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
    writeln!(
        out,
        r#"<model unit="millimeter" xml:lang="en-US" xmlns="{namespace}""#
    )?;
    writeln!(
        out,
        r#" xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06">"#
    )?;
    writeln!(out, r#" <metadata name="Application">geo</metadata>"#)?;
    writeln!(out, " <resources>")?;
    let materials = write_materials(&mut out, objects, objects.len() + 1)?;
    for (object, id) in objects.iter().zip(1..) {
        write_object(&mut out, object, id, &materials)?;
    }
    writeln!(out, " </resources>\n <build>")?;
    for id in 1..=objects.len() {
        writeln!(out, r#"  <item objectid="{id}"/>"#)?;
    }
    writeln!(out, " </build>\n</model>")?;
    Ok(out)
}

struct Materials {
    id: usize,
    indices: FxHashMap<Color, usize>,
}

impl Materials {
    fn index(&self, volume: &Volume, triangle: usize) -> usize {
        self.indices[&volume.part.colors[triangle].unwrap_or(PLAIN)]
    }
}

fn is_colored(object: &PrintedObject) -> bool {
    object.volumes.iter().any(|volume| volume.part.is_colored())
}

fn write_object(
    out: &mut Vec<u8>,
    object: &PrintedObject,
    id: usize,
    materials: &Materials,
) -> Result<()> {
    let main_material = is_colored(object).then(|| materials.index(&object.volumes[0], 0));
    write!(
        out,
        r#"  <object id="{id}" type="model" name="{}""#,
        escape_xml(&object.name())
    )?;
    if let Some(index) = main_material {
        write!(out, r#" pid="{}" pindex="{index}""#, materials.id)?;
    }
    writeln!(out, ">\n   <mesh>\n    <vertices>")?;
    for point in object
        .volumes
        .iter()
        .flat_map(|volume| &volume.part.facets.points)
    {
        let [x, y, z] = point.as_vec3().to_array();
        writeln!(out, r#"     <vertex x="{x}" y="{y}" z="{z}"/>"#)?;
    }
    writeln!(out, "    </vertices>\n    <triangles>")?;
    let mut first_point = 0;
    for volume in &object.volumes {
        for (triangle, corners) in volume.part.facets.triangles.iter().enumerate() {
            let [a, b, c] = corners.map(|corner| first_point + corner as usize);
            write!(out, r#"     <triangle v1="{a}" v2="{b}" v3="{c}""#)?;
            if main_material.is_some_and(|main| main != materials.index(volume, triangle)) {
                write!(
                    out,
                    r#" pid="{}" p1="{}""#,
                    materials.id,
                    materials.index(volume, triangle)
                )?;
            }
            let filament = volume.filament_of(triangle);
            if filament != volume.filament {
                write!(
                    out,
                    r#" slic3rpe:mmu_segmentation="{}""#,
                    paint_code(filament)
                )?;
            }
            if filament != object.filament() {
                write!(out, r#" paint_color="{}""#, paint_code(filament))?;
            }
            writeln!(out, "/>")?;
        }
        first_point += volume.part.facets.points.len();
    }
    writeln!(out, "    </triangles>\n   </mesh>\n  </object>")?;
    Ok(())
}

/// Lists the colours in use, if there are any.
fn write_materials(out: &mut Vec<u8>, objects: &[PrintedObject], id: usize) -> Result<Materials> {
    let mut indices = FxHashMap::default();
    let volumes = objects
        .iter()
        .filter(|object| is_colored(object))
        .flat_map(|object| &object.volumes);
    for color in volumes.flat_map(|volume| &volume.part.colors) {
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
    Ok(Materials { id, indices })
}
