//! Reads the region that the lines of a DXF drawing outline, seen from above and in millimetres.
//!
//! Text, dimensions, hatching and layers that are off or frozen are left out, with a warning. Paper
//! space holds only the frame round the drawing, and is passed over.

use std::collections::BTreeSet;

use glam::{DAffine3, DVec3};

use super::entities::{self, FARTHEST};
use super::groups;
use super::records::{Drawing, Hidden, Record, name_if_unread};
use crate::io::formats::flat::join;
use crate::io::formats::{limits, text};
use crate::kernel::geom::curve::Span;
use crate::kernel::geom::{Error, Result, rotation, tolerance};
use crate::kernel::sketch::{Segment, Sketch};

/// The most layers that a hint names.
const LISTED_LAYERS: usize = 20;

struct Reader<'a> {
    drawing: &'a Drawing,
    /// In lower case.
    wanted_layer: Option<String>,
    /// The layers that have lines, wanted or not.
    layers: BTreeSet<&'a str>,
    /// Those of them that are off or frozen.
    hidden_layers: BTreeSet<&'a str>,
    unread: BTreeSet<&'static str>,
    strokes: Vec<Vec<Segment>>,
    work: usize,
}

/// What entities take from the insertions that they are drawn through.
#[derive(Clone, Copy)]
struct Placement<'a> {
    to_world: DAffine3,
    /// The layer of what is on layer 0.
    layer: &'a str,
    is_frozen: bool,
    depth: usize,
}

/// Reads one layer, or all that are on.
pub fn read(bytes: &[u8], layer: Option<&str>, warnings: &mut Vec<String>) -> Result<Sketch> {
    let drawing = Drawing::load(bytes)?;
    let mut reader = Reader {
        drawing: &drawing,
        wanted_layer: layer.map(|name| groups::unescape(name).to_lowercase()),
        layers: BTreeSet::new(),
        hidden_layers: BTreeSet::new(),
        unread: BTreeSet::new(),
        strokes: Vec::new(),
        work: 0,
    };
    let unit = millimetres_in(drawing.units);
    let model_space = Placement {
        to_world: DAffine3::from_scale(DVec3::new(unit, unit, 0.0)),
        layer: "0",
        is_frozen: false,
        depth: 0,
    };
    for entity in &drawing.entities {
        reader.draw(entity, model_space)?;
    }
    if !reader.unread.is_empty() {
        warnings.push(format!(
            "its {} are left out",
            Vec::from_iter(reader.unread).join(", ")
        ));
    }
    if !reader.hidden_layers.is_empty() {
        let names = listed(&reader.hidden_layers);
        warnings.push(format!(
            "what is off or frozen on its layers {names} is left out"
        ));
    }
    let names = listed(&reader.layers);
    if let Some(layer) = layer.filter(|_| reader.strokes.is_empty()) {
        let error = Error::new(format!("it has no lines on a layer \"{layer}\""));
        return Err(error.hint(format!("its layers are {names}")));
    }
    join::region(reader.strokes, warnings).map_err(|error| match (&error.hint, layer) {
        (Some(hint), None) if reader.layers.len() > 1 => {
            let hint = format!("{hint}; or read only one of its layers, {names}, with `layer:`");
            error.hint(hint)
        }
        _ => error,
    })
}

fn listed(layers: &BTreeSet<&str>) -> String {
    let quoted = |name: &&str| format!("\"{}\"", text::excerpt(name));
    layers
        .iter()
        .take(LISTED_LAYERS)
        .map(quoted)
        .collect::<Vec<_>>()
        .join(", ")
}

/// A drawing without units is taken to be in millimetres.
fn millimetres_in(units: i32) -> f64 {
    const INCH: f64 = 25.4;
    match units {
        1 => INCH,
        2 => 304.8,           // feet
        3 => 1_609_344.0,     // miles
        5 => 10.0,            // centimetres
        6 => 1000.0,          // metres
        7 => 1e6,             // kilometres
        8 => INCH / 1e6,      // microinches
        9 => 0.0254,          // mils
        10 => 914.4,          // yards
        11 => 1e-7,           // angstroms
        12 => 1e-6,           // nanometres
        13 => 0.001,          // microns
        14 => 100.0,          // decimetres
        15 => 1e4,            // decametres
        16 => 1e5,            // hectometres
        21 => 1.2e6 / 3937.0, // US survey feet
        _ => 1.0,
    }
}

impl<'a> Reader<'a> {
    fn count(&mut self, work: usize) -> Result<()> {
        self.work += work;
        limits::check(self.work, limits::SEGMENTS, "lines and curves")
    }

    fn draw(&mut self, entity: &'a Record, mut placement: Placement<'a>) -> Result<()> {
        self.count(1)?;
        let (is_invisible, is_in_paper_space) = (entity.number(60), entity.number(67));
        if is_invisible != 0.0 || is_in_paper_space != 0.0 {
            return Ok(());
        }
        if let Some(layer) = entity.layer.as_deref().filter(|&layer| layer != "0") {
            placement.layer = layer;
        }
        let key = placement.layer.to_lowercase();
        let hidden = self.drawing.hidden_layers.get(&key);
        if entity.kind == "INSERT" {
            placement.is_frozen |= hidden == Some(&Hidden::Frozen);
            return self.insert(entity, placement);
        }
        let is_shown = hidden.is_none() && !placement.is_frozen;
        let is_wanted = match &self.wanted_layer {
            Some(wanted) => *wanted == key,
            // AutoCAD keeps the points that define dimensions there, and never prints them.
            None => is_shown && key != "defpoints",
        };
        let (spans, coordinates) = entities::spans(entity)?;
        self.count(spans.len().saturating_sub(1))?;
        if spans.is_empty() {
            let mesh = entities::is_mesh(entity).then_some("meshes");
            self.unread
                .extend(name_if_unread(&entity.kind).or(mesh).filter(|_| is_wanted));
            return Ok(());
        }
        self.layers.insert(placement.layer);
        if !is_shown && self.wanted_layer.is_none() {
            self.hidden_layers.insert(placement.layer);
        }
        if is_wanted {
            let to_world = placement.to_world * coordinates;
            let stroke = stroke(&spans, &to_world, placement.layer)?;
            self.strokes.push(stroke);
        }
        Ok(())
    }

    /// Draws a block at each place of a grid, which is mostly of one row and one column.
    fn insert(&mut self, insert: &Record, mut placement: Placement<'a>) -> Result<()> {
        placement.depth += 1;
        limits::check(placement.depth, limits::NESTING, "blocks within blocks")?;
        let Some(block) = self.drawing.blocks.get(&insert.name.to_lowercase()) else {
            let name = text::excerpt(&insert.name);
            let cause = format!("it inserts a block \"{name}\", which it lacks");
            return Err(Error::new(cause));
        };
        let grid_to_world = placement.to_world
            * entities::object_coordinates(insert)
            * DAffine3::from_translation(insert.point(10))
            * rotation(DVec3::Z, insert.number(50));
        let scale = DVec3::new(insert.number_or(41, 1.0), insert.number_or(42, 1.0), 1.0);
        let block_to_cell =
            DAffine3::from_scale(scale) * DAffine3::from_translation(-block.base_point);
        let spacing = DVec3::new(insert.number(44), insert.number(45), 0.0);
        let [columns, rows] = [70, 71].map(|code| (insert.number(code) as i16).max(1));
        for row in 0..rows {
            for column in 0..columns {
                self.count(1)?;
                let cell = DVec3::new(column.into(), row.into(), 0.0) * spacing;
                placement.to_world =
                    grid_to_world * DAffine3::from_translation(cell) * block_to_cell;
                for entity in &block.entities {
                    self.draw(entity, placement)?;
                }
            }
        }
        Ok(())
    }
}

/// The spans in their place, less those of no length.
fn stroke(spans: &[Span], to_world: &DAffine3, layer: &str) -> Result<Vec<Segment>> {
    let mut segments = Vec::new();
    for span in spans {
        let span = span.transformed(to_world);
        let landmarks = [0.0, 0.3, 0.6, 1.0].map(|t| span.point(t));
        if !landmarks.iter().all(|point| point.length() < FARTHEST) {
            let layer = text::excerpt(layer);
            let cause = format!("a line on layer \"{layer}\" lies absurdly far away");
            return Err(Error::new(cause));
        }
        let are_apart = |pair: &[DVec3]| pair[0].distance(pair[1]) > tolerance::NEGLIGIBLE;
        if landmarks.windows(2).any(are_apart) {
            segments.push(Segment::from_span(span));
        }
    }
    Ok(segments)
}
