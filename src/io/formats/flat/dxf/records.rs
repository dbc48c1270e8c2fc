//! Gathers the groups of a DXF file that bear on its outlines: units, layers, blocks and entities.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::groups;
use crate::io::formats::limits;
use crate::kernel::geom::{Error, Result};

const STRUCTURE: [&str; 8] = [
    "SECTION",
    "ENDSEC",
    "EOF",
    "$INSUNITS",
    "LAYER",
    "BLOCK",
    "ENDBLK",
    "VERTEX",
];
const ENTITIES: [&str; 8] = [
    "LINE",
    "CIRCLE",
    "ARC",
    "ELLIPSE",
    "LWPOLYLINE",
    "POLYLINE",
    "SPLINE",
    "INSERT",
];

/// The entities that show in a drawing but outline nothing, and what a warning calls them.
const UNREAD: [(&[&str], &str); 7] = [
    (&["TEXT", "MTEXT", "ATTRIB", "ACAD_TABLE"], "texts"),
    (
        &[
            "DIMENSION",
            "ARC_DIMENSION",
            "LEADER",
            "MULTILEADER",
            "MLEADER",
            "TOLERANCE",
        ],
        "dimensions",
    ),
    (
        &["HATCH", "MPOLYGON", "SOLID", "TRACE", "WIPEOUT"],
        "filled areas",
    ),
    (
        &["3DSOLID", "BODY", "REGION", "SURFACE", "PLANESURFACE"],
        "solids and regions",
    ),
    (&["3DFACE", "MESH"], "meshes"),
    (&["IMAGE", "OLE2FRAME", "PDFUNDERLAY"], "images"),
    (
        &[
            "XLINE",
            "RAY",
            "MLINE",
            "HELIX",
            "SHAPE",
            "ACAD_PROXY_ENTITY",
        ],
        "special lines",
    ),
];

pub fn name_if_unread(kind: &str) -> Option<&'static str> {
    UNREAD
        .iter()
        .find(|(kinds, _)| kinds.contains(&kind))
        .map(|&(_, name)| name)
}

/// The groups from one code 0, or one variable of the header, to the next.
#[derive(Default)]
pub struct Record {
    /// In capitals, as `LINE`.
    pub kind: String,
    pub name: String,
    pub layer: Option<String>,
    /// Codes and their values, in the order of the file.
    pub numbers: Vec<(i32, f64)>,
    /// The `VERTEX` records that follow a `POLYLINE`.
    pub vertices: Vec<Record>,
}

impl Record {
    pub fn all(&self, code: i32) -> impl Iterator<Item = f64> {
        let groups = self.numbers.iter().filter(move |group| group.0 == code);
        groups.map(|group| group.1)
    }

    pub fn number_or(&self, code: i32, default: f64) -> f64 {
        self.all(code).last().unwrap_or(default)
    }

    pub fn number(&self, code: i32) -> f64 {
        self.number_or(code, 0.0)
    }

    /// Whether group 70 has any of these bits.
    pub fn has_flag(&self, bits: i32) -> bool {
        self.number(70) as i32 & bits != 0
    }

    /// The point whose x has this code. The codes of y and z are 10 and 20 higher.
    pub fn point_or(&self, code: i32, default: DVec3) -> DVec3 {
        DVec3::new(
            self.number_or(code, default.x),
            self.number_or(code + 10, default.y),
            self.number_or(code + 20, default.z),
        )
    }

    pub fn point(&self, code: i32) -> DVec3 {
        self.point_or(code, DVec3::ZERO)
    }

    /// The values of codes that are repeated together. The first code starts a row, and what a
    /// row lacks is 0.
    pub fn rows(&self, codes: [i32; 3]) -> Vec<[f64; 3]> {
        let mut rows = Vec::new();
        for &(code, value) in &self.numbers {
            if code == codes[0] {
                rows.push([0.0; 3]);
            }
            let column = codes.iter().position(|&wanted| wanted == code);
            if let (Some(row), Some(column)) = (rows.last_mut(), column) {
                row[column] = value;
            }
        }
        rows
    }
}

pub struct Block {
    pub base_point: DVec3,
    pub entities: Vec<Record>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Hidden {
    /// What lies on the layer is hidden.
    Off,
    /// So is all of a block that is inserted on it.
    Frozen,
}

/// Names do not differ by case, so the keys are in lower case.
#[derive(Default)]
pub struct Drawing {
    /// The number that `$INSUNITS` has for them.
    pub units: i32,
    pub hidden_layers: FxHashMap<String, Hidden>,
    pub blocks: FxHashMap<String, Block>,
    pub entities: Vec<Record>,
}

impl Drawing {
    pub fn load(bytes: &[u8]) -> Result<Drawing> {
        let mut drawing = Drawing::default();
        // The record that opened the section or block that is being read, and its entities so far.
        let (mut opening, mut entities) = (Record::default(), Vec::<Record>::new());
        for record in records(bytes)? {
            match record.kind.as_str() {
                "$INSUNITS" => drawing.units = record.number(70) as i32,
                "LAYER" => drawing.add_layer(&record),
                "VERTEX" => {
                    if let Some(polyline) =
                        entities.last_mut().filter(|last| last.kind == "POLYLINE")
                    {
                        polyline.vertices.push(record);
                    }
                }
                kind if ENTITIES.contains(&kind) || name_if_unread(kind).is_some() => {
                    entities.push(record)
                }
                _ => {
                    drawing.add_entities(&opening, std::mem::take(&mut entities));
                    opening = record;
                }
            }
        }
        Ok(drawing)
    }

    fn add_layer(&mut self, layer: &Record) {
        const FROZEN: i32 = 1;
        let color = layer.number(62);
        let hidden = if layer.has_flag(FROZEN) {
            Hidden::Frozen
        } else if color < 0.0 {
            Hidden::Off
        } else {
            return;
        };
        self.hidden_layers.insert(layer.name.to_lowercase(), hidden);
    }

    fn add_entities(&mut self, opening: &Record, entities: Vec<Record>) {
        if opening.kind == "BLOCK" {
            let block = Block {
                base_point: opening.point(10),
                entities,
            };
            self.blocks.insert(opening.name.to_lowercase(), block);
        } else if opening.name.eq_ignore_ascii_case("ENTITIES") {
            self.entities.extend(entities);
        }
    }
}

/// The records of the kinds that matter, with their names and the numbers that geometry uses.
fn records(bytes: &[u8]) -> Result<Vec<Record>> {
    let mut records = Vec::<Record>::new();
    let (mut is_wanted, mut is_unread) = (false, false);
    groups::for_each(bytes, |code, value| {
        if code == 0 || code == 9 {
            let kind = value.text().to_uppercase();
            let is_last = kind == "EOF";
            is_unread = name_if_unread(&kind).is_some();
            is_wanted = is_unread || STRUCTURE.contains(&&*kind) || ENTITIES.contains(&&*kind);
            if is_wanted {
                records.push(Record {
                    kind,
                    ..Record::default()
                });
                limits::check(records.len(), limits::SEGMENTS, "lines and curves")?;
            }
            return Ok(!is_last);
        }
        if let Some(record) = records.last_mut().filter(|_| is_wanted) {
            match code {
                2 => record.name = value.text(),
                8 => record.layer = Some(value.text()),
                // Whether it shows is all that matters of such an entity.
                60 | 67 if is_unread => record
                    .numbers
                    .extend(value.number().ok().map(|x| (code, x))),
                _ if is_unread => {}
                10..=75 | 210..=230 => record.numbers.push((code, value.number()?)),
                _ => {}
            }
        }
        Ok(true)
    })?;
    // Some writers leave out the last record.
    match records.last().map(|record| record.kind.as_str()) {
        Some("EOF" | "ENDSEC") if is_wanted => Ok(records),
        _ => Err(Error::new("it ends in the middle of a section")),
    }
}
