//! Reads what an SVG drawing fills, in millimetres, with the lower left corner of its page at the
//! origin.
//!
//! White paints out what is under it. A drawing that fills nothing is taken for a cutting file,
//! whose lines outline the region. No file or address that the drawing names is opened.

use glam::{DAffine2, DVec2};
use quick_xml::events::Event;
use usvg::{Group, ImageHrefResolver, Node, Paint, Resolvers, Transform, Tree};

use super::{join, paths};
use crate::io::formats::{limits, text};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result};
use crate::kernel::sketch::{FillRule, Segment, Sketch};

const MM_PER_INCH: f64 = 25.4;

/// How far from the origin a point may lie, in mm.
const FARTHEST: f64 = 1e9;

/// A filled shape.
struct Coat {
    region: Sketch,
    is_white: bool,
}

#[derive(Default)]
struct Reader {
    /// The strokes of the paths that are not filled.
    outlines: Vec<Vec<Segment>>,
    segments: usize,
    page_size: f64,
}

/// `dpi` is how many of the drawing's units make an inch, where it gives no size in real units.
pub fn read(
    bytes: &[u8],
    dpi: f64,
    warnings: &mut Vec<String>,
    context: &BuildContext,
) -> Result<Sketch> {
    let xml =
        text::decode_text(bytes).ok_or_else(|| Error::new("it is not text, as an SVG file is"))?;
    if survey(&xml)? {
        warnings.push("its text is left out; convert the text to paths, or use `text`".into());
    }
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let tree = Tree::from_str(
        xml.trim_start(),
        &usvg::Options {
            dpi: dpi as f32,
            ..usvg::Options::default()
        },
        &Resolvers { image_href },
    )
    .map_err(|error| Error::new(text::printable(&error.to_string())))?;
    let mm_per_pixel = MM_PER_INCH / dpi;
    let page = DVec2::new(tree.size().width().into(), tree.size().height().into()) * mm_per_pixel;
    let place = DAffine2::from_scale_angle_translation(
        DVec2::new(1.0, -1.0) * mm_per_pixel,
        0.0,
        DVec2::Y * page,
    );
    let mut reader = Reader {
        page_size: page.max_element(),
        ..Reader::default()
    };
    let coats = reader.coats(tree.root(), place, context)?;
    if coats.iter().all(|coat| coat.is_white) {
        return if reader.outlines.is_empty() {
            union(&coats)
        } else {
            join::region(reader.outlines)
        };
    }
    if !reader.outlines.is_empty() {
        warnings
            .push("its unfilled lines are left out; convert strokes to paths to keep them".into());
    }
    let mut painted = Sketch::empty();
    for run in coats.chunk_by(|a, b| a.is_white == b.is_white) {
        let region = union(run)?;
        painted = if run[0].is_white {
            painted.difference(&[region])?
        } else {
            Sketch::union(&[painted, region])?
        };
    }
    Ok(painted)
}

/// Refuses nesting that would exhaust the parser's stack, and tells whether there is any text.
fn survey(xml: &str) -> Result<bool> {
    let (mut reader, mut depth, mut has_text) = (quick_xml::Reader::from_str(xml), 0usize, false);
    loop {
        match reader
            .read_event()
            .map_err(|error| Error::new(format!("its XML is malformed: {error}")))?
        {
            Event::Start(element) => {
                depth += 1;
                limits::check(depth, limits::NESTING, "elements within elements")?;
                has_text |= element.local_name().into_inner() == "text";
            }
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof => return Ok(has_text),
            _ => {}
        }
    }
}

fn union(coats: &[Coat]) -> Result<Sketch> {
    Sketch::union(
        &coats
            .iter()
            .map(|coat| coat.region.clone())
            .collect::<Vec<_>>(),
    )
}

fn affine(transform: Transform) -> DAffine2 {
    let Transform {
        sx,
        ky,
        kx,
        sy,
        tx,
        ty,
    } = transform;
    DAffine2::from_cols_array(&[sx, ky, kx, sy, tx, ty].map(f64::from))
}

impl Reader {
    /// The filled shapes of a group, from the bottom up.
    fn coats(
        &mut self,
        group: &Group,
        outer: DAffine2,
        context: &BuildContext,
    ) -> Result<Vec<Coat>> {
        let place = outer * affine(group.transform());
        let mut coats = Vec::new();
        for node in group.children() {
            match node {
                Node::Group(inner) if inner.opacity().get() > 0.0 => {
                    coats.extend(self.coats(inner, place, context)?)
                }
                Node::Path(path) if path.is_visible() => {
                    context.check_cancelled()?;
                    coats.extend(self.coat(path, place)?);
                }
                _ => {}
            }
        }
        if let Some(clip) = group.clip_path() {
            let clip_place = place * affine(clip.transform());
            let window = [union(&self.coats(clip.root(), clip_place, context)?)?];
            for coat in &mut coats {
                coat.region = coat.region.intersection(&window)?;
            }
        }
        Ok(coats)
    }

    fn coat(&mut self, path: &usvg::Path, place: DAffine2) -> Result<Option<Coat>> {
        self.segments += path.data().len();
        limits::check(self.segments, limits::SEGMENTS, "lines and curves")?;
        // The f32 numbers are as coarse as the largest of them, before or after the shift.
        let mut reach = self.page_size;
        for point in path.data().points() {
            let point = DVec2::new(point.x.into(), point.y.into());
            reach = reach.max(place.transform_vector2(point).length());
            reach = reach.max(place.transform_point2(point).length());
        }
        if !(place.is_finite() && reach < FARTHEST) {
            return Err(Error::new("a shape lies absurdly far away"));
        }
        let strokes = paths::strokes(path.data(), place, 2.0 * f64::from(f32::EPSILON) * reach);
        let fill = path.fill().filter(|fill| fill.opacity().get() > 0.0);
        let rule = match fill.map(usvg::Fill::rule) {
            Some(usvg::FillRule::EvenOdd) => FillRule::EvenOdd,
            _ => FillRule::NonZero,
        };
        // A <line> is filled too, by default, and covers nothing.
        let region = fill
            .map(|_| Sketch::from_loops(&strokes, rule))
            .transpose()?
            .filter(|region| !region.is_empty());
        if region.is_none() && path.stroke().is_some() {
            self.outlines.extend(strokes);
        }
        let is_white = match fill.map(usvg::Fill::paint) {
            Some(Paint::Color(color)) => *color == usvg::Color::white(),
            _ => false,
        };
        Ok(region.map(|region| Coat { region, is_white }))
    }
}
