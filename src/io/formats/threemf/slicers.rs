//! What slicers keep beside the model: which volumes an object has, and what each is for.
//!
//! PrusaSlicer and its forks make one mesh of an object, and list ranges of its triangles. Bambu
//! Studio and OrcaSlicer make a component of each volume, and list those.

use std::io::Write;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::objects::PrintedObject;
use super::xml::for_each_element;
use crate::io::formats::Result;
use crate::io::formats::text::escape_xml;

pub const PRUSA_PATH: &str = "/Metadata/Slic3r_PE_model.config";
pub const BAMBU_PATH: &str = "/Metadata/model_settings.config";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Material,
    /// It is taken from the material of its object.
    Negative,
    /// It only changes how the material within it is printed.
    Modifier,
    /// A support or a surface of the core specification.
    Auxiliary,
}

impl Role {
    /// Slicers take any name that they do not know for material.
    fn named(name: &str) -> Role {
        match name {
            "NegativeVolume" | "negative_part" => Role::Negative,
            "ParameterModifier" | "SupportEnforcer" | "SupportBlocker" => Role::Modifier,
            "modifier_part" | "support_enforcer" | "support_blocker" => Role::Modifier,
            _ => Role::Material,
        }
    }
}

/// Both maps go by the ids of the root model's objects.
#[derive(Default)]
pub struct Volumes {
    pub ranges: FxHashMap<u32, Vec<(Range<usize>, Role)>>,
    components: FxHashMap<u32, Vec<(u32, Role)>>,
}

impl Volumes {
    /// Takes either slicer's file.
    pub fn read(&mut self, xml: &str) -> Result<()> {
        let mut object = 0;
        for_each_element(xml, |element| {
            match element.name() {
                "object" => object = element.required("id")?,
                "part" => {
                    let role = Role::named(&element.attribute("subtype").unwrap_or_default());
                    self.components
                        .entry(object)
                        .or_default()
                        .push((element.required("id")?, role));
                }
                "volume" => {
                    let [first, last]: [u32; 2] =
                        [element.required("firstid")?, element.required("lastid")?];
                    let range = first as usize..last as usize + 1;
                    self.ranges
                        .entry(object)
                        .or_default()
                        .push((range, Role::Material));
                }
                "metadata" if element.attribute("type").as_deref() == Some("volume") => {
                    let [key, value] =
                        ["key", "value"].map(|name| element.attribute(name).unwrap_or_default());
                    let volume = self
                        .ranges
                        .get_mut(&object)
                        .and_then(|ranges| ranges.last_mut());
                    match (volume, &*key) {
                        (Some((_, role)), "volume_type") => *role = Role::named(&value),
                        (Some((_, role)), "modifier") if value == "1" => *role = Role::Modifier,
                        _ => {}
                    }
                }
                _ => {}
            }
            Ok(())
        })
    }

    /// One mesh may be several components of an object, each with its own role, so the position
    /// among them counts first.
    pub fn role_of_component(&self, object: u32, position: usize, component: u32) -> Role {
        let listed = self.components.get(&object).map_or(&[][..], Vec::as_slice);
        let found = listed
            .get(position)
            .into_iter()
            .chain(listed)
            .find(|(id, _)| *id == component);
        found.map_or(Role::Material, |&(_, role)| role)
    }
}

/// Each part is a volume with its name and its filament.
pub fn prusa_config(objects: &[PrintedObject]) -> Result<Vec<u8>> {
    let mut out = b"<config>\n".to_vec();
    for (object, id) in objects.iter().zip(1..) {
        let settings = |kind: &str, name: &str, filament: usize| {
            format!(
                r#"<metadata type="{kind}" key="name" value="{}"/>{}"#,
                escape_xml(name),
                format_args!(r#"<metadata type="{kind}" key="extruder" value="{filament}"/>"#)
            )
        };
        writeln!(out, r#" <object id="{id}" instances_count="1">"#)?;
        writeln!(
            out,
            "  {}",
            settings("object", &object.name(), object.filament())
        )?;
        let mut first = 0;
        for volume in &object.volumes {
            let last = first + volume.part.facets.triangles.len() - 1;
            writeln!(out, r#"  <volume firstid="{first}" lastid="{last}">"#)?;
            writeln!(
                out,
                "   {}",
                settings("volume", &volume.part.name, volume.filament)
            )?;
            writeln!(out, "  </volume>")?;
            first = last + 1;
        }
        writeln!(out, " </object>")?;
    }
    writeln!(out, "</config>")?;
    Ok(out)
}

/// An object of one mesh is one volume here, so its other filaments are painted on it.
pub fn bambu_config(objects: &[PrintedObject]) -> Result<Vec<u8>> {
    let mut out = b"<config>\n".to_vec();
    for (object, id) in objects.iter().zip(1..) {
        let name = format!(
            r#"<metadata key="name" value="{}"/>"#,
            escape_xml(&object.name())
        );
        writeln!(out, r#" <object id="{id}">{name}"#)?;
        writeln!(
            out,
            r#"  <metadata key="extruder" value="{}"/>"#,
            object.filament()
        )?;
        writeln!(
            out,
            r#"  <part id="{id}" subtype="normal_part">{name}</part>"#
        )?;
        writeln!(out, " </object>")?;
    }
    writeln!(out, "</config>")?;
    Ok(out)
}

/// How both write a whole triangle that is painted with a filament, which counts from 1. The last
/// digit holds it in its upper two bits, and from 3 on the digit before holds the rest.
pub fn paint_code(filament: usize) -> String {
    match filament {
        ..3 => format!("{:X}", filament << 2),
        _ => format!("{:X}C", filament - 3),
    }
}
