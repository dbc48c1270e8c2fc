//! Reads the meshes that a 3MF file builds, each in its place and in millimetres.
//!
//! Components may lie in other models of the archive, as the production extension has it and as
//! slicers save them.

use std::io::{Cursor, Read};
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::{MODEL_PATH, MODEL_RELATIONSHIP, RELATIONSHIPS_PATH};
use crate::io::formats::facets::Facets;
use crate::io::formats::{Error, Result, limits, text};
use crate::io::render::Color;

/// Models pack to about a sixth. An entry of some size that packs this many times over is no model.
const MAX_PACKING: u64 = 200;
const MAX_PLACINGS: usize = 100_000;

#[derive(Default)]
struct Model {
    unit: f64,
    objects: FxHashMap<u32, Object>,
    build: Vec<Placing>,
}

#[derive(Default)]
struct Object {
    points: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    components: Vec<Placing>,
    color: Option<Color>,
}

/// The groups of colours, by their ids.
type Palettes = FxHashMap<u32, Vec<Option<Color>>>;

/// A build item or a component.
struct Placing {
    object: u32,
    path: Option<String>,
    transform: DAffine3,
}

struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    models: FxHashMap<String, Rc<Model>>,
    unpacked: u64,
    placings: usize,
    triangles: usize,
    meshes: Vec<(Facets, Option<Color>)>,
}

/// Gives each mesh with its object's colour.
pub fn read(bytes: &[u8]) -> Result<Vec<(Facets, Option<Color>)>> {
    let archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut package = Package {
        archive,
        models: Default::default(),
        unpacked: 0,
        placings: 0,
        triangles: 0,
        meshes: Vec::new(),
    };
    let path = package.root_path()?;
    let root = package.model(&path)?;
    for item in &root.build {
        package.place(
            item,
            &path,
            DAffine3::from_scale(DVec3::splat(root.unit)),
            0,
        )?;
    }
    Ok(package.meshes)
}

impl Package<'_> {
    /// The text of an entry, whose name is matched without regard to case.
    fn text(&mut self, path: &str) -> Result<Option<String>> {
        let name = path.trim_start_matches('/').as_bytes();
        let Some(index) = self
            .archive
            .file_names_raw()
            .position(|other| other.eq_ignore_ascii_case(name))
        else {
            return Ok(None);
        };
        let entry = self.archive.by_index(index)?;
        let (size, packed) = (entry.size(), entry.compressed_size());
        self.unpacked = self.unpacked.saturating_add(size);
        if self.unpacked > limits::UNPACKED_BYTES || (size > 1 << 24 && size / MAX_PACKING > packed)
        {
            return Err(Error::limit(format!(
                "{packed} bytes of it would unpack to {} MB; \
                 the limit is {} MB, and {MAX_PACKING} times the packed size",
                size >> 20,
                limits::UNPACKED_BYTES >> 20
            )));
        }
        // The stated size may be a lie.
        let mut bytes = Vec::new();
        if entry.take(size + 1).read_to_end(&mut bytes)? as u64 > size {
            return Err(Error::new("it unpacks to more than it says it does"));
        }
        Ok(text::decode_text(&bytes))
    }

    fn root_path(&mut self) -> Result<String> {
        let mut path = MODEL_PATH.to_string();
        for_each_element(
            &self.text(RELATIONSHIPS_PATH)?.unwrap_or_default(),
            |element| {
                if element.attribute("Type").as_deref() == Some(MODEL_RELATIONSHIP) {
                    path = element.required("Target")?;
                }
                Ok(())
            },
        )?;
        Ok(path)
    }

    fn model(&mut self, path: &str) -> Result<Rc<Model>> {
        if let Some(model) = self.models.get(path) {
            return Ok(model.clone());
        }
        let missing = || {
            Error::new(format!(
                "the archive has no model at {}",
                text::excerpt(path)
            ))
        };
        let model = Rc::new(parse(&self.text(path)?.ok_or_else(missing)?)?);
        self.models.insert(path.into(), model.clone());
        Ok(model)
    }

    fn place(
        &mut self,
        placing: &Placing,
        path: &str,
        outer: DAffine3,
        depth: usize,
    ) -> Result<()> {
        self.placings += 1;
        limits::check(self.placings, MAX_PLACINGS, "components")?;
        limits::check(depth, limits::NESTING, "components within components")?;
        let (path, id) = (placing.path.as_deref().unwrap_or(path), placing.object);
        let model = self.model(path)?;
        let object = model
            .objects
            .get(&id)
            .ok_or_else(|| Error::new(format!("it uses object {id}, which it lacks")))?;
        let transform = outer * placing.transform;
        if !object.triangles.is_empty() {
            self.triangles += object.triangles.len().max(object.points.len() / 3);
            limits::check(self.triangles, limits::TRIANGLES, "triangles")?;
            let is_missing = |&corner: &u32| corner as usize >= object.points.len();
            if object.triangles.as_flattened().iter().any(is_missing) {
                return Err(Error::new(format!(
                    "a triangle of object {id} uses a vertex that the object lacks"
                )));
            }
            let points = object
                .points
                .iter()
                .map(|&point| transform.transform_point3(point))
                .collect();
            self.meshes
                .push((Facets::new(points, object.triangles.clone()), object.color));
        }
        object
            .components
            .iter()
            .try_for_each(|component| self.place(component, path, transform, depth + 1))
    }
}

fn parse(xml: &str) -> Result<Model> {
    let mut model = Model::default();
    let mut palettes: Palettes = FxHashMap::default();
    // The object or the group of colours whose children are being read.
    let mut id = 0;
    for_each_element(xml, |element| {
        match element.name() {
            "model" => {
                model.unit =
                    millimetres_in(element.attribute("unit").as_deref().unwrap_or("millimeter"))?
            }
            "basematerials" | "colorgroup" => id = element.required("id")?,
            "base" | "color" => palettes.entry(id).or_default().push(element.color()),
            "object" => {
                id = element.required("id")?;
                let object = Object {
                    color: element.color_among(&palettes),
                    ..Object::default()
                };
                model.objects.insert(id, object);
            }
            "vertex" => {
                let point = DVec3::from(element.triple(["x", "y", "z"])?);
                model.objects.entry(id).or_default().points.push(point);
            }
            "triangle" => {
                let corners = element.triple(["v1", "v2", "v3"])?;
                model.objects.entry(id).or_default().triangles.push(corners);
            }
            "component" => {
                let object = model.objects.entry(id).or_default();
                object.components.push(element.placing()?);
            }
            "item" => model.build.push(element.placing()?),
            _ => {}
        }
        Ok(())
    })?;
    Ok(model)
}

fn parse_transform(words: &str) -> Option<DAffine3> {
    let numbers: Option<Vec<f64>> = words.split_whitespace().map(text::number).collect();
    Some(DAffine3::from_cols_array(&numbers?.try_into().ok()?))
}

fn millimetres_in(unit: &str) -> Result<f64> {
    match unit {
        "micron" => Ok(0.001),
        "millimeter" => Ok(1.0),
        "centimeter" => Ok(10.0),
        "inch" => Ok(25.4),
        "foot" => Ok(304.8),
        "meter" => Ok(1000.0),
        _ => Err(Error::new(format!(
            "`{}` is not a unit of 3MF",
            text::excerpt(unit)
        ))),
    }
}

struct Element<'a>(BytesStart<'a>);

fn for_each_element(xml: &str, mut visit: impl FnMut(&Element) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(xml);
    loop {
        match reader
            .read_event()
            .map_err(|error| Error::new(format!("its XML is malformed: {error}")))?
        {
            Event::Start(start) | Event::Empty(start) => visit(&Element(start))?,
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

impl Element<'_> {
    fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// An attribute in any namespace.
    fn attribute(&self, name: &str) -> Option<std::borrow::Cow<'_, str>> {
        let mut attributes = self.0.attributes();
        let found = attributes
            .with_checks(false)
            .map_while(|attribute| attribute.ok());
        let mut named = found.filter(|attribute| attribute.key.local_name().into_inner() == name);
        named.next()?.normalized_value(XmlVersion::Implicit1_0).ok()
    }

    fn required<T: std::str::FromStr>(&self, name: &str) -> Result<T> {
        let value = self
            .attribute(name)
            .and_then(|value| value.trim().parse().ok());
        value.ok_or_else(|| {
            Error::new(format!(
                "a <{}> has no valid `{name}`",
                text::excerpt(self.name())
            ))
        })
    }

    fn triple<T: std::str::FromStr>(&self, [a, b, c]: [&str; 3]) -> Result<[T; 3]> {
        Ok([self.required(a)?, self.required(b)?, self.required(c)?])
    }

    /// The colour of a base material, or of a member of a colour group.
    fn color(&self) -> Option<Color> {
        let code = self.attribute("displaycolor").or(self.attribute("color"))?;
        Some(Color(csscolorparser::parse(&code).ok()?.to_rgba8()))
    }

    /// The colour that an object points to.
    fn color_among(&self, palettes: &Palettes) -> Option<Color> {
        let palette = palettes.get(&self.required("pid").ok()?)?;
        let index: usize = self.required("pindex").unwrap_or(0);
        *palette.get(index)?
    }

    fn placing(&self) -> Result<Placing> {
        let transform = match self.attribute("transform") {
            Some(words) => parse_transform(&words),
            None => Some(DAffine3::IDENTITY),
        };
        Ok(Placing {
            object: self.required("objectid")?,
            path: self.attribute("path").map(String::from),
            transform: transform.ok_or_else(|| Error::new("a transform is not twelve numbers"))?,
        })
    }
}
