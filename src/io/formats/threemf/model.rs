//! One model of a 3MF archive: its objects, its build, and what it has that is not read.

use std::collections::BTreeSet;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::xml::{Element, for_each_element};
use crate::io::formats::{Error, Result, text};
use crate::io::render::Color;
use crate::kernel::boolean::SetOp;

/// Words in the namespaces of the extensions that are read, or that are reported when they are
/// used.
const KNOWN_EXTENSIONS: [&str; 4] = [
    "/production/",
    "/material/",
    "/booleanoperations/",
    "/beamlattice/",
];

#[derive(Default)]
pub struct Model {
    pub unit: f64,
    pub objects: FxHashMap<u32, Object>,
    pub build: Vec<Placing>,
    /// Sentences for warnings.
    pub left_out: BTreeSet<String>,
    /// The groups of colours, by their ids.
    palettes: FxHashMap<u32, Vec<Option<Color>>>,
}

#[derive(Default)]
pub struct Object {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// One for each triangle.
    pub colors: Vec<Option<Color>>,
    pub components: Vec<Placing>,
    /// What the later components do to the first, in a boolean shape.
    pub operation: Option<SetOp>,
    /// A support, a surface or the like, which is no part of the product and may be open.
    pub is_auxiliary: bool,
    palette: Option<u32>,
    color: Option<Color>,
}

/// A build item or a component.
pub struct Placing {
    pub object: u32,
    pub path: Option<String>,
    pub transform: DAffine3,
}

impl Model {
    pub fn parse(xml: &str) -> Result<Model> {
        let mut model = Model::default();
        // The resource whose children are being read, and its object if it is one.
        let (mut id, mut object) = (0, None::<Object>);
        for_each_element(xml, |element| {
            match (element.name(), &mut object) {
                ("model", _) => model.read_root(element)?,
                (
                    kind @ ("object" | "basematerials" | "colorgroup" | "slicestack" | "build"),
                    _,
                ) => {
                    model.objects.extend(object.take().map(|done| (id, done)));
                    id = if kind == "build" {
                        0
                    } else {
                        element.required("id")?
                    };
                    object = (kind == "object").then(|| model.new_object(element));
                }
                ("base" | "color", _) => model
                    .palettes
                    .entry(id)
                    .or_default()
                    .push(color_of(element)),
                ("item", _) => model.build.push(placing(element)?),
                (_, Some(object)) => model.read_within(object, element)?,
                _ => {}
            }
            Ok(())
        })?;
        model.objects.extend(object.map(|done| (id, done)));
        Ok(model)
    }

    fn read_root(&mut self, element: &Element) -> Result<()> {
        self.unit = millimetres_in(element.attribute("unit").as_deref().unwrap_or("millimeter"))?;
        for prefix in element
            .attribute("requiredextensions")
            .unwrap_or_default()
            .split_whitespace()
        {
            let namespace = element.attribute(prefix).unwrap_or(prefix.into());
            if !KNOWN_EXTENSIONS
                .iter()
                .any(|known| namespace.contains(known))
            {
                let name: String = text::printable(&namespace).chars().take(100).collect();
                self.leave_out(&format!(
                    "what it has in the required extension {name} is left out"
                ));
            }
        }
        Ok(())
    }

    fn new_object(&mut self, element: &Element) -> Object {
        let palette = element.required("pid").ok();
        Object {
            is_auxiliary: element
                .attribute("type")
                .is_some_and(|kind| kind != "model"),
            palette,
            color: palette.and_then(|id| self.color(id, element.required("pindex").unwrap_or(0))),
            ..Object::default()
        }
    }

    fn read_within(&mut self, object: &mut Object, element: &Element) -> Result<()> {
        match element.name() {
            "vertex" => object.points.push(element.triple(["x", "y", "z"])?.into()),
            "triangle" => {
                object.triangles.push(element.triple(["v1", "v2", "v3"])?);
                let own = element
                    .has_more_attributes_than(3)
                    .then(|| self.triangle_color(object, element));
                object.colors.push(own.flatten().or(object.color));
            }
            "component" | "boolean" => object.components.push(placing(element)?),
            "booleanshape" => {
                object.components.push(placing(element)?);
                object.operation = Some(match element.attribute("operation").as_deref() {
                    Some("difference") => SetOp::Difference,
                    Some("intersection") => SetOp::Intersection,
                    _ => SetOp::Union,
                });
            }
            "beamlattice" => self.leave_out("its lattice of beams is left out"),
            _ => {}
        }
        Ok(())
    }

    /// The mean of the colours at its corners, if it has any of its own.
    fn triangle_color(&mut self, object: &Object, element: &Element) -> Option<Color> {
        let Some(palette) = element.required("pid").ok().or(object.palette) else {
            if element
                .attribute("paint_color")
                .or(element.attribute("mmu_segmentation"))
                .is_some()
            {
                self.leave_out("the filaments that were painted on it in a slicer are left out");
            }
            return None;
        };
        let first = element.required("p1").ok()?;
        let indices = [
            first,
            element.required("p2").unwrap_or(first),
            element.required("p3").unwrap_or(first),
        ];
        let [a, b, c] = indices.map(|index| self.color(palette, index));
        let corners = [a?, b?, c?];
        let mean = |channel: usize| {
            corners
                .iter()
                .map(|color| u32::from(color.0[channel]))
                .sum::<u32>()
                / 3
        };
        Some(Color([0, 1, 2, 3].map(|channel| mean(channel) as u8)))
    }

    fn color(&mut self, palette: u32, index: usize) -> Option<Color> {
        let Some(palette) = self.palettes.get(&palette) else {
            self.leave_out("its textures and mixed materials are left out");
            return None;
        };
        *palette.get(index)?
    }

    fn leave_out(&mut self, sentence: &str) {
        if !self.left_out.contains(sentence) {
            self.left_out.insert(sentence.into());
        }
    }
}

/// The colour of a base material, or of a member of a colour group.
fn color_of(element: &Element) -> Option<Color> {
    let code = element
        .attribute("displaycolor")
        .or(element.attribute("color"))?;
    Some(Color(csscolorparser::parse(&code).ok()?.to_rgba8()))
}

fn placing(element: &Element) -> Result<Placing> {
    let transform = match element.attribute("transform") {
        Some(words) => parse_transform(&words),
        None => Some(DAffine3::IDENTITY),
    };
    Ok(Placing {
        object: element.required("objectid")?,
        path: element.attribute("path").map(String::from),
        transform: transform.ok_or_else(|| Error::new("a transform is not twelve numbers"))?,
    })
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
