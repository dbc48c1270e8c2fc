//! What there is to see, in model coordinates and free of any camera.

use glam::{DVec2, DVec3, Vec3};

use super::Body;
use crate::kernel::geom::Bounds;
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::tolerance::{ACCURACY, NEGLIGIBLE};
use crate::kernel::sketch::{Shape, Sketch, upright_frame};

/// How closely outlines are followed, as a share of their size: well within a pixel of the largest
/// picture.
const FINENESS: f64 = ACCURACY / 2.0;

/// Red, green, blue and opacity, in sRGB and not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(pub [u8; 4]);

impl Color {
    pub const WHITE: Self = Self::opaque([255, 255, 255]);
    pub const INK: Self = Self::opaque([24, 32, 46]);

    pub const fn opaque([red, green, blue]: [u8; 3]) -> Self {
        Self([red, green, blue, 255])
    }

    /// The colour of the `index`th part among those that have none of their own.
    pub const fn of_part(index: usize) -> Self {
        const PALETTE: [[u8; 3]; 6] = [
            [120, 172, 228],
            [240, 172, 84],
            [122, 192, 140],
            [224, 122, 116],
            [170, 146, 214],
            [176, 184, 192],
        ];
        Self::opaque(PALETTE[index % PALETTE.len()])
    }

    /// The same colour with its opacity multiplied by `share`.
    pub fn faded(self, share: f32) -> Self {
        let [red, green, blue, alpha] = self.0;
        Self([red, green, blue, (f32::from(alpha) * share).round() as u8])
    }

    /// A darker shade, for the outline of a region of this colour.
    pub fn darkened(self) -> Self {
        let [red, green, blue] = (self.rgb() * 0.5).to_array().map(|channel| channel as u8);
        Self([red, green, blue, self.0[3]])
    }

    /// The channels, from 0 to 255.
    pub(super) fn rgb(self) -> Vec3 {
        Vec3::new(self.0[0].into(), self.0[1].into(), self.0[2].into())
    }

    pub(super) fn opacity(self) -> f32 {
        f32::from(self.0[3]) / 255.0
    }
}

impl std::fmt::Display for Color {
    /// As `#RRGGBB`, and the opacity after that unless it is full.
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("#")?;
        self.0[..if self.0[3] == u8::MAX { 3 } else { 4 }]
            .iter()
            .try_for_each(|channel| write!(out, "{channel:02X}"))
    }
}

/// Bodies hide what lies behind them. Over them go the regions, then the lines, each in order, then
/// the dots.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub bodies: Vec<Body>,
    pub regions: Vec<FilledArea>,
    pub lines: Vec<Line>,
    pub dots: Vec<Dot>,
    /// A point and the normal of each plane that is yet to be [spread](Self::spread_planes).
    pub planes: Vec<[DVec3; 2]>,
    /// The box round each curve and curved sketch, which the lines that stand for it do not quite
    /// fill.
    pub outline_bounds: Vec<Bounds>,
    /// White if there is none.
    pub background: Option<Color>,
    /// Leaves out the axes and the scale that a scene without bodies gets.
    pub bare: bool,
}

/// A flat area: what lies inside an odd number of the loops. It has no outline of its own.
#[derive(Clone, Debug)]
pub struct FilledArea {
    pub loops: Vec<Vec<DVec3>>,
    pub color: Color,
}

/// A polyline. A closed one repeats its first point.
#[derive(Clone, Debug)]
pub struct Line {
    pub points: Vec<DVec3>,
    pub color: Color,
    /// In pixels of a picture of the default size; 2 is a usual line.
    pub width: f32,
}

/// A disc that faces the viewer. Dots are drawn from back to front.
#[derive(Clone, Copy, Debug)]
pub struct Dot {
    pub center: DVec3,
    /// In model units; a dot is never smaller than about a pixel.
    pub radius: f64,
    pub color: Color,
    /// Whether it fades out toward its rim, like smoke or flame.
    pub soft: bool,
}

impl Scene {
    /// Adds everything in another scene.
    pub fn extend(&mut self, other: &Self) {
        self.bodies.extend_from_slice(&other.bodies);
        self.regions.extend_from_slice(&other.regions);
        self.lines.extend_from_slice(&other.lines);
        self.dots.extend_from_slice(&other.dots);
        self.planes.extend_from_slice(&other.planes);
        self.outline_bounds.extend_from_slice(&other.outline_bounds);
        self.background = self.background.or(other.background);
        self.bare |= other.bare;
    }

    /// Adds a tinted region with a darker outline.
    pub fn add_sketch(&mut self, sketch: &Sketch, color: Color) {
        let [low, high] = sketch.extent();
        let in_space = |ring: Vec<DVec2>| {
            ring.iter()
                .chain(ring.first())
                .map(|&point| sketch.in_space(point))
                .collect()
        };
        let loops: Vec<Vec<DVec3>> = sketch
            .polygons(FINENESS * low.distance(high))
            .into_iter()
            .map(in_space)
            .collect();
        let corners: usize = loops.iter().map(Vec::len).sum();
        // A polygon fills its box, and may have millions of sides.
        if sketch
            .segments()
            .any(|segment| segment.shape != Shape::Line)
        {
            self.outline_bounds.push(sketch.bounds());
        }
        let width = if corners > 10_000 { 0.8 } else { 1.8 };
        self.lines.extend(loops.iter().map(|ring| Line {
            points: ring.clone(),
            color: color.darkened(),
            width,
        }));
        self.regions.push(FilledArea {
            loops,
            color: color.faded(0.7),
        });
    }

    pub fn add_curve(&mut self, curve: &Curve, color: Color) {
        let bounds = curve.bounds();
        self.outline_bounds.push(bounds);
        let points = curve.flatten(FINENESS * bounds.size().length());
        self.lines.push(Line {
            width: if points.len() > 10_000 { 1.0 } else { 2.0 },
            points,
            color,
        });
    }

    /// Adds points, as dots whose size does not depend on the scale.
    pub fn add_points(&mut self, points: &[DVec3], color: Color) {
        let width = (60.0 / (points.len() as f32).sqrt()).clamp(1.5, 10.0);
        let dot = |&point: &DVec3| Line {
            points: vec![point; 2],
            color,
            width,
        };
        self.lines.extend(points.iter().map(dot));
    }

    /// Makes each plane a clear square that is a little larger than the rest of the scene.
    pub fn spread_planes(&mut self) {
        /// Half the side of a plane that is alone, in mm.
        const LONE_REACH: f64 = 10.0;
        if self.planes.is_empty() {
            return;
        }
        let bounds = Bounds::of(self.extreme_points());
        let reach = Some(0.45 * bounds.size().length()).filter(|&reach| reach > 0.0);
        for [origin, normal] in std::mem::take(&mut self.planes) {
            let middle = origin + (bounds.center() - origin).reject_from_normalized(normal);
            let frame = upright_frame(middle, normal);
            let corners = [
                [-1.0, -1.0],
                [1.0, -1.0],
                [1.0, 1.0],
                [-1.0, 1.0],
                [-1.0, -1.0],
            ];
            let placed = |at| {
                frame.transform_point3(DVec2::from(at).extend(0.0) * reach.unwrap_or(LONE_REACH))
            };
            let (points, color) = (corners.map(placed).to_vec(), Color::of_part(5));
            self.regions.push(FilledArea {
                loops: vec![points.clone()],
                color: color.faded(0.35),
            });
            self.lines.push(Line {
                points,
                color: color.darkened(),
                width: 1.2,
            });
        }
    }

    /// The box round everything as it is drawn: near enough for framing, and quick.
    pub fn bounds(&self) -> Bounds {
        super::camera::bounds(self.extreme_points())
    }

    /// The box round the shapes that are drawn: for the dimensions that a person reads.
    pub fn exact_bounds(&self) -> Bounds {
        let overlaid = self.overlaid_points().chain(self.dot_rims());
        let mut boxes = vec![Bounds::of(overlaid.filter(|point| point.is_finite()))];
        boxes.extend(self.bodies.iter().map(Body::exact_bounds));
        boxes.extend(&self.outline_bounds);
        boxes.retain(|bounds| !bounds.is_empty());
        super::camera::bounds(boxes.iter().flat_map(|bounds| [bounds.lo, bounds.hi]))
    }

    /// Whether everything lies in one plane of constant z.
    pub(super) fn is_flat(&self) -> bool {
        let centers = self.dots.iter().map(|dot| dot.center);
        let size = Bounds::of(self.drawn_points().chain(centers)).size();
        size.z <= NEGLIGIBLE * size.length()
    }

    /// Points whose hull holds the scene, near enough for framing.
    pub(super) fn extreme_points(&self) -> impl Iterator<Item = DVec3> + '_ {
        self.drawn_points().chain(self.dot_rims())
    }

    fn dot_rims(&self) -> impl Iterator<Item = DVec3> + '_ {
        self.dots.iter().flat_map(|&Dot { center, radius, .. }| {
            let across = move |axis: DVec3| [center - axis * radius, center + axis * radius];
            DVec3::AXES.into_iter().flat_map(across)
        })
    }

    fn drawn_points(&self) -> impl Iterator<Item = DVec3> + '_ {
        let of_bodies = self.bodies.iter().flat_map(|body| &body.points);
        of_bodies.copied().chain(self.overlaid_points())
    }

    fn overlaid_points(&self) -> impl Iterator<Item = DVec3> + '_ {
        let loops = self.regions.iter().flat_map(|region| &region.loops);
        let lines = self.lines.iter().map(|line| &line.points);
        loops.chain(lines).flatten().copied()
    }
}
