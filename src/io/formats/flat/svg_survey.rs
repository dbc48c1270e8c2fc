//! A first look at an SVG file, for what its parser would choke on or pass over in silence.

use quick_xml::events::{BytesStart, Event};

use crate::io::formats::limits;
use crate::kernel::geom::{Error, Result};

#[derive(Default)]
pub struct Survey {
    pub has_text: bool,
    pub has_images: bool,
    /// If the drawing has no size in real units and comes from a program that does not count as CSS
    /// does: the program's name, and its units to the inch.
    pub foreign_units: Option<(&'static str, u32)>,
}

/// Refuses nesting that would exhaust the parser's stack.
pub fn survey(xml: &str) -> Result<Survey> {
    let (mut reader, mut depth, mut survey) =
        (quick_xml::Reader::from_str(xml), 0usize, Survey::default());
    loop {
        let event = reader.read_event();
        let event = event.map_err(|error| Error::new(format!("its XML is malformed: {error}")))?;
        if let Event::Start(element) | Event::Empty(element) = &event {
            match element.local_name().into_inner() {
                "svg" if depth == 0 => survey.foreign_units = foreign_units(element, xml),
                "text" | "flowRoot" => survey.has_text |= matches!(event, Event::Start(_)),
                "image" => survey.has_images = true,
                _ => {}
            }
        }
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof => return Ok(survey),
            _ => {}
        }
        limits::check(depth, limits::NESTING, "elements within elements")?;
    }
}

fn foreign_units(root: &BytesStart, xml: &str) -> Option<(&'static str, u32)> {
    let attribute = |name: &str| {
        let found = root.try_get_attribute(name).ok().flatten();
        found.map(|attribute| attribute.value.into_owned())
    };
    let is_real = |size: String| {
        ["mm", "cm", "in", "pt", "pc"]
            .iter()
            .any(|unit| size.trim().ends_with(unit))
    };
    if attribute("width").is_some_and(is_real) {
        return None;
    }
    // Inkscape counted 90 before its version 0.92, and rescales what it opens.
    if let Some(version) = attribute("inkscape:version") {
        let minor = version.strip_prefix("0.")?.get(..2)?.parse::<u32>().ok()?;
        return (minor < 92).then_some(("this version of Inkscape", 90));
    }
    // Illustrator's "Export As" leaves no comment, but names the root after a layer.
    let is_illustrator = xml.contains("Generator: Adobe Illustrator")
        || attribute("data-name").is_some()
        || attribute("id").is_some_and(|id| id.starts_with("Layer_"));
    is_illustrator.then_some(("Illustrator", 72))
}
