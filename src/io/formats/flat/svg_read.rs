//! Reads what an SVG drawing fills, in millimetres, with the lower left corner of its page at the
//! origin.
//!
//! White paints out what is under it. A drawing that fills nothing but with white is taken for a
//! cutting file, whose lines outline the region. No file or address that the drawing names is
//! opened.

use std::collections::BTreeSet;

use glam::{DAffine2, DVec2};
use usvg::{
    ClipPath, Group, ImageHrefResolver, Mask, MaskType, Node, Paint, Resolvers, Transform, Tree,
};

use super::svg_survey::survey;
use super::{join, paths};
use crate::io::formats::{limits, text};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result};
use crate::kernel::sketch::{FillRule, Segment, Sketch};

const MM_PER_INCH: f64 = 25.4;
/// CSS has this many pixels to the inch.
const DEFAULT_DPI: f64 = 96.0;

/// How far from the origin a point may lie, in mm.
const FARTHEST: f64 = 1e9;
/// A lightness or an opacity within this of its end is meant to be there: #fefefe is white.
const NEARLY: f32 = 0.02;
/// In mm, the widest stroke that only draws the edge of its shape: a point, and a little more.
const HAIRLINE: f64 = 0.4;

/// A filled shape.
struct Coat {
    region: Sketch,
    /// From 0 for black to 1 for white; a gradient or a pattern has a half.
    lightness: f32,
    opacity: f32,
}

impl Coat {
    fn is_white(&self) -> bool {
        self.lightness > 1.0 - NEARLY
    }
}

struct Reader<'a> {
    /// The strokes of the paths that are not filled, and of those that are filled with white.
    bare_lines: Vec<Vec<Segment>>,
    rims_of_white: Vec<Vec<Segment>>,
    segments: usize,
    page_size: f64,
    remarks: BTreeSet<&'static str>,
    context: &'a BuildContext,
}

/// `dpi` is how many of the drawing's units make an inch, where it gives no size in real units.
pub fn read(
    bytes: &[u8],
    dpi: Option<f64>,
    warnings: &mut Vec<String>,
    context: &BuildContext,
) -> Result<Sketch> {
    let xml =
        text::decode_text(bytes).ok_or_else(|| Error::new("it is not text, as an SVG file is"))?;
    let survey = survey(&xml)?;
    if survey.has_text {
        warnings.push("its text is left out; convert the text to paths, or use `text`".into());
    }
    if survey.has_images {
        warnings
            .push("its images are left out; import them by themselves, and `trace` them".into());
    }
    if let Some((program, own)) = survey.foreign_units.filter(|_| dpi.is_none()) {
        warnings.push(format!(
            "it has no units and is read at {DEFAULT_DPI} to the inch, but {program} counts {own}; \
             add `dpi: {own}` for the size that it had there"
        ));
    }
    let dpi = dpi.unwrap_or(DEFAULT_DPI);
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
        bare_lines: Vec::new(),
        rims_of_white: Vec::new(),
        segments: 0,
        page_size: page.max_element(),
        remarks: BTreeSet::new(),
        context,
    };
    let coats = reader.coats(tree.root(), place)?;
    warnings.extend(reader.remarks.iter().map(|&remark| remark.into()));
    if coats.iter().all(Coat::is_white) {
        let lines = [reader.bare_lines, reader.rims_of_white].concat();
        return if lines.is_empty() {
            union(&coats)
        } else {
            join::region(lines, warnings)
        };
    }
    let painted = painted(&coats, |coat| !coat.is_white())?;
    let is_astray = |rim: &Vec<Segment>| {
        let [lo, hi] = painted.extent();
        rim.iter()
            .any(|side| side.from.cmplt(lo).any() || side.from.cmpgt(hi).any())
    };
    if !reader.bare_lines.is_empty() || reader.rims_of_white.iter().any(is_astray) {
        warnings
            .push("its unfilled lines are left out; convert strokes to paths to keep them".into());
    }
    Ok(painted)
}

/// What is left when each coat in turn `adds` its region, or else takes that away.
fn painted(coats: &[Coat], adds: impl Fn(&Coat) -> bool) -> Result<Sketch> {
    let mut painted = Sketch::empty();
    for run in coats.chunk_by(|a, b| adds(a) == adds(b)) {
        let region = union(run)?;
        painted = if adds(&run[0]) {
            Sketch::union(&[painted, region])?
        } else {
            painted.difference(&[region])?
        };
    }
    Ok(painted)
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

impl Reader<'_> {
    /// The filled shapes of a group, from the bottom up.
    fn coats(&mut self, group: &Group, outer: DAffine2) -> Result<Vec<Coat>> {
        let place = outer * affine(group.transform());
        let (mut coats, first_line) = (Vec::new(), self.bare_lines.len());
        for node in group.children() {
            match node {
                Node::Group(inner) if inner.opacity().get() > 0.0 => {
                    coats.extend(self.coats(inner, place)?)
                }
                Node::Path(path) if path.is_visible() => {
                    self.context.check_cancelled()?;
                    coats.extend(self.coat(path, place)?);
                }
                _ => {}
            }
        }
        if !group.filters().is_empty() {
            self.remarks
                .insert("its filters, such as blurs and shadows, are left out");
        }
        let clip = group
            .clip_path()
            .map(|clip| self.clip_window(clip, place))
            .transpose()?;
        let mask = group
            .mask()
            .map(|mask| self.mask_window(mask, place))
            .transpose()?;
        let windows: Vec<Sketch> = clip.into_iter().chain(mask).collect();
        for coat in &mut coats {
            coat.opacity *= group.opacity().get();
            if !windows.is_empty() {
                coat.region = coat.region.intersection(&windows)?;
            }
        }
        let is_cut = |side: &Segment| {
            windows
                .iter()
                .any(|window| !window.contains(side.point(0.5)))
        };
        if self.bare_lines[first_line..].iter().flatten().any(is_cut) {
            self.remarks
                .insert("its clip paths and masks are not applied to unfilled lines");
        }
        Ok(coats)
    }

    /// The coats of a clip path or a mask, and whether it has lines, which are none of the
    /// drawing's.
    fn hidden_coats(&mut self, root: &Group, place: DAffine2) -> Result<(Vec<Coat>, bool)> {
        let before = (self.bare_lines.len(), self.rims_of_white.len());
        let coats = self.coats(root, place)?;
        self.rims_of_white.truncate(before.1);
        Ok((coats, !self.bare_lines.split_off(before.0).is_empty()))
    }

    fn clip_window(&mut self, clip: &ClipPath, place: DAffine2) -> Result<Sketch> {
        let window = union(
            &self
                .hidden_coats(clip.root(), place * affine(clip.transform()))?
                .0,
        )?;
        match clip.clip_path() {
            Some(outer) => window.intersection(&[self.clip_window(outer, place)?]),
            None => Ok(window),
        }
    }

    /// What a mask lets through by at least a half.
    fn mask_window(&mut self, mask: &Mask, place: DAffine2) -> Result<Sketch> {
        let (mut coats, has_lines) = self.hidden_coats(mask.root(), place)?;
        if mask.kind() == MaskType::Alpha {
            coats.iter_mut().for_each(|coat| coat.lightness = 1.0);
        }
        let is_partial = |coat: &Coat| {
            coat.opacity < 1.0 - NEARLY || (NEARLY..1.0 - NEARLY).contains(&coat.lightness)
        };
        if has_lines || coats.iter().any(is_partial) {
            self.remarks
                .insert("a mask has shades or lines; what it fills at least half way shows");
        }
        coats.retain(|coat| coat.opacity >= 0.5);
        let frame = mask.rect();
        let [left, top, right, bottom] =
            [frame.left(), frame.top(), frame.right(), frame.bottom()].map(f64::from);
        let corners = [[left, top], [right, top], [right, bottom], [left, bottom]];
        let corners = corners.map(|corner| place.transform_point2(corner.into()));
        if !corners.iter().all(|corner| corner.length() < FARTHEST) {
            return Err(Error::new("a mask lies absurdly far away"));
        }
        let mut limits = vec![Sketch::from_polygons(
            &[corners.to_vec()],
            FillRule::NonZero,
        )?];
        limits.extend(
            mask.mask()
                .map(|outer| self.mask_window(outer, place))
                .transpose()?,
        );
        painted(&coats, |coat| coat.lightness >= 0.5)?.intersection(&limits)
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
        let pen = path.stroke().filter(|pen| pen.opacity().get() > 0.0);
        let (Some(region), Some(fill)) = (region, fill) else {
            self.bare_lines
                .extend(strokes.into_iter().filter(|_| pen.is_some()));
            return Ok(None);
        };
        if matches!(fill.paint(), Paint::Pattern(_)) {
            self.remarks
                .insert("its patterns are left out, and what they fill is taken whole");
        }
        let coat = Coat {
            region,
            lightness: lightness(fill.paint()),
            opacity: fill.opacity().get() * opacity(fill.paint()),
        };
        let scale = place.matrix2.determinant().abs().sqrt();
        match pen {
            Some(pen) if coat.is_white() && lightness(pen.paint()) <= 1.0 - NEARLY => {
                self.rims_of_white
                    .extend(coat.region.loops().iter().cloned());
            }
            Some(pen) if f64::from(pen.width().get()) * scale > HAIRLINE => {
                self.remarks
                    .insert("the strokes round its filled shapes are left out");
            }
            _ => {}
        }
        Ok(Some(coat))
    }
}

/// With the weights of sRGB's primaries.
fn lightness(paint: &Paint) -> f32 {
    let Paint::Color(color) = paint else {
        return 0.5;
    };
    let [red, green, blue] = [color.red, color.green, color.blue].map(f32::from);
    (0.2126 * red + 0.7152 * green + 0.0722 * blue) / 255.0
}

/// A half for whatever may be clear in places.
fn opacity(paint: &Paint) -> f32 {
    let stops = match paint {
        Paint::Color(_) => &[],
        Paint::LinearGradient(gradient) => gradient.stops(),
        Paint::RadialGradient(gradient) => gradient.stops(),
        Paint::Pattern(_) => return 0.5,
    };
    if stops.iter().all(|stop| stop.opacity().get() > 1.0 - NEARLY) {
        1.0
    } else {
        0.5
    }
}
