//! A script's result as the viewer holds it: ready to draw, to pick from and to download.

use std::sync::Arc;

use glam::DVec3;
use serde_json::json;

use super::buffers::Buffers;
use super::measure::{Measurement, Target, measure};
use super::pick::{Picked, pick};
use crate::io::formats::{self, Content, ExportOptions, Format, Part};
use crate::io::render::{Color, Scene};
use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Result, show_number};
use crate::kernel::select::Item;
use crate::kernel::solid::Solid;

/// Names and values, for people to read.
pub type Facts = Vec<(&'static str, String)>;

pub struct Model {
    parts: Vec<Part>,
    context: BuildContext,
    bounds: Bounds,
    solids: Vec<Pickable>,
    buffers: Buffers,
    /// How many of the strokes, from the first, are the edges of solids.
    edge_count: usize,
    background: Option<Color>,
}

/// A solid whose faces, and then edges, have the ids from `first_id` on.
struct Pickable {
    name: String,
    solid: Solid,
    brep: Arc<Brep>,
    first_id: u32,
}

impl Model {
    pub fn new(parts: Vec<Part>, context: &BuildContext) -> Result<Self> {
        let bounds: Bounds = parts
            .iter()
            .map(|part| part.content.bounds(context))
            .collect::<Result<_>>()?;
        let bounds = if bounds.is_empty() {
            Bounds::of([DVec3::ZERO])
        } else {
            bounds
        };
        let mut buffers = Buffers::around(bounds.center());
        let mut solids = Vec::new();
        let mut rest = Scene::default();
        let mut first_id = 1;
        for (index, Part { name, content }) in parts.iter().enumerate() {
            context.check_cancelled()?;
            let (plain, mut own) = (Color::of_part(index), Scene::default());
            if !matches!(content, Content::Solid(_)) {
                content.add_to(&mut own, plain, context)?;
            }
            let Content::Solid(solid) = content.shape() else {
                rest.extend(&own);
                continue;
            };
            // A solid with a picture of its own, such as a highlighted one, can be picked if that
            // shows its mesh.
            let brep = solid.evaluate(context)?;
            let look = own
                .bodies
                .pop_if(|body| body.triangles == brep.mesh().triangles);
            if look.is_some() || matches!(content, Content::Solid(_)) {
                buffers.add_solid(&brep, look.as_ref(), plain, first_id)?;
            }
            rest.extend(&own);
            let ids = brep.faces().len() + brep.topology().edges.len();
            solids.push(Pickable {
                name: name.clone(),
                solid: solid.clone(),
                brep,
                first_id,
            });
            first_id += ids as u32;
        }
        let edge_count = buffers.stroke_count();
        buffers.add_scene(&rest);
        Ok(Self {
            parts,
            context: context.clone(),
            bounds,
            solids,
            buffers,
            edge_count,
            background: rest.background,
        })
    }

    /// These take longer than the picture does, since the volume is measured on the exact surfaces.
    pub(super) fn facts(&self) -> Facts {
        facts(&self.parts, &self.solids, self.bounds.size())
    }

    /// Its facts on one line.
    pub fn summary(&self) -> String {
        let facts: Vec<_> = self
            .facts()
            .iter()
            .map(|(name, value)| format!("{} {value}", name.to_lowercase()))
            .collect();
        facts.join(", ")
    }

    /// What the page offers to download.
    fn formats(&self) -> &'static [Format] {
        let mut shapes = self.parts.iter().map(|part| part.content.shape());
        let is_flat = |shape| matches!(shape, &Content::Sketch(_) | &Content::Curve(_));
        if shapes
            .clone()
            .all(|shape| matches!(shape, Content::Solid(_)))
        {
            &[Format::Stl, Format::ThreeMf, Format::Step]
        } else if shapes.clone().all(is_flat) {
            &[Format::Svg, Format::Dxf]
        } else if shapes.all(|shape| matches!(shape, Content::Animation(_))) {
            &[Format::Gif]
        } else {
            &[Format::Png]
        }
    }

    /// The length of a JSON header, the header, the vertices, the indices and the strokes.
    pub(super) fn encode(&self, number: u64) -> Vec<u8> {
        let Buffers {
            vertices,
            indices,
            strokes,
            batches,
            ..
        } = &self.buffers;
        let header = json!({
            "number": number,
            "center": self.bounds.center().to_array(),
            "size": self.bounds.size().to_array(),
            "formats": Vec::from_iter(self.formats().iter().map(|format| format.extension())),
            "isImage": matches!(&self.parts[..], [Part { content: Content::Image(_), .. }]),
            "background": self.background.map(|color| color.0),
            "batches": batches,
            "vertexBytes": vertices.len(),
            "indexBytes": indices.len(),
            "edgeCount": self.edge_count,
        })
        .to_string();
        [
            &(header.len() as u32).to_le_bytes(),
            header.as_bytes(),
            vertices,
            indices,
            strokes,
        ]
        .concat()
    }

    /// The face or edge that has this id, and its solid.
    fn find(&self, id: u32) -> Option<(&Pickable, Item)> {
        let owner = self.solids.iter().rfind(|solid| solid.first_id <= id)?;
        let (number, brep) = ((id - owner.first_id) as usize, &owner.brep);
        let item = match number.checked_sub(brep.faces().len()) {
            None => Item::Face(FaceId::new(number)),
            Some(edge) if edge < brep.topology().edges.len() => Item::Edge(EdgeId::new(edge)),
            Some(_) => return None,
        };
        Some((owner, item))
    }

    pub(super) fn pick(&self, id: u32) -> Option<Picked> {
        let (owner, item) = self.find(id)?;
        let mut picked = pick(&owner.solid, &owner.brep, &self.context, item);
        picked
            .facts
            .extend((self.parts.len() > 1).then(|| ("Part", owner.name.clone())));
        Some(picked)
    }

    pub(super) fn measure(&self, from: u32, to: u32) -> Option<Measurement> {
        let target = |id| {
            self.find(id).map(|(owner, item)| Target {
                brep: &owner.brep,
                item,
            })
        };
        Some(measure(target(from)?, target(to)?))
    }

    pub(super) fn export(&self, format: Format) -> Result<Vec<u8>> {
        let options = ExportOptions::default();
        Ok(formats::export(&self.parts, format, &options, &self.context)?.bytes)
    }
}

fn facts(parts: &[Part], solids: &[Pickable], size: DVec3) -> Facts {
    if let [
        Part {
            content: Content::Image(image),
            ..
        },
    ] = parts
    {
        return vec![(
            "Size",
            format!("{} × {} pixels", image.width(), image.height()),
        )];
    }
    let sides = size.to_array().map(show_number);
    let mut facts = vec![(
        "Size",
        format!(
            "{} mm",
            sides[..if size.z > 0.0 { 3 } else { 2 }].join(" × ")
        ),
    )];
    let total =
        |of: fn(&Brep) -> f64| show_number(solids.iter().map(|solid| of(&solid.brep)).sum());
    let area = |part: &Part| {
        if let Content::Sketch(sketch) = part.content.shape() {
            Some(sketch.area())
        } else {
            None
        }
    };
    if !solids.is_empty() {
        facts.push((
            "Volume",
            format!("{} mm³", total(|brep| brep.measures().volume)),
        ));
        facts.push(("Faces", total(|brep| brep.faces().len() as f64)));
        facts.push((
            "Triangles",
            total(|brep| brep.mesh().triangles.len() as f64),
        ));
    } else if let Some(area) = parts.iter().map(area).sum() {
        facts.push(("Area", format!("{} mm²", show_number(area))));
    }
    facts.extend((parts.len() > 1).then(|| ("Parts", parts.len().to_string())));
    facts
}
