//! Solids from sketches and surfaces: extrusions, revolutions, sweeps, lofts and thickened
//! surfaces.
//!
//! Each is lazy, has one face for each segment of its outline on each leg of its way, and knows
//! each face's exact surface. A solid that runs into itself is the union of what it sweeps; one
//! that folds over itself is refused.

mod draft;
mod leaned;
mod loft;
mod morph;
mod pairing;
mod recognise;
mod roof;
mod route;
mod screw;
mod seams;
mod sew;
mod skin;
mod solid;
mod swept;
#[cfg(test)]
mod tests;
mod thicken;
mod travel;
mod weave;

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
pub use leaned::Leaned;
pub use loft::Section;
use recognise::Axis;
use skin::Skin;
pub use solid::sweep_solid;
pub use swept::Scale;
use swept::Swept;
use travel::Travel;

use crate::kernel::boolean::{SetOp, combine};
use crate::kernel::brep::{Brep, Color, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::{
    Error, ErrorKind, Fingerprint, NurbsSurface, Result, show_number, show_point,
};
use crate::kernel::sketch::{Sketch, upright_frame};
use crate::kernel::solid::{Mark, Solid};

/// How a section changes on its way.
#[derive(Debug, Clone)]
pub struct Change {
    /// In degrees, counter-clockwise seen from the sketch's front.
    pub twist: f64,
    pub scale: Scale,
}

impl Change {
    pub const NONE: Self = Self {
        twist: 0.0,
        scale: Scale::NONE,
    };

    fn fingerprint(&self, name: &str, sketch: &Sketch) -> Fingerprint {
        let print = Fingerprint::new(name).value(sketch).numbers([self.twist]);
        match &self.scale {
            Scale::Reaching(end) => print.numbers(end.to_array()),
            Scale::Following(spline) => {
                print.value(crate::kernel::geom::curve::Span::from(spline.clone()))
            }
        }
    }
}

/// The sketch moved along its normal from the height `from` to `to`.
pub fn extrude(sketch: &Sketch, [from, to]: [f64; 2], change: Change) -> Result<Solid> {
    let fingerprint = change.fingerprint("extrude", sketch).numbers([from, to]);
    let travel = Travel::Straight {
        start: raised(sketch, from).frame(),
        step: sketch.normal() * (to - from),
    };
    let skin = Swept {
        twist: change.twist.to_radians(),
        scale: change.scale,
        ..Swept::rigid(filled(sketch)?, travel)
    };
    Ok(solid("extrude", fingerprint, skin, sketch.color))
}

/// An extrusion whose walls lean inward by `draft` degrees from the sketch's own outline at `from`.
/// Where they meet, it goes on as a roof does.
pub fn extrude_drafted(sketch: &Sketch, [from, to]: [f64; 2], draft: f64) -> Result<Solid> {
    let fingerprint = Fingerprint::new("drafted")
        .value(sketch)
        .numbers([from, to, draft]);
    let (base, height) = (raised(filled(sketch)?, from), to - from);
    let slope = draft.to_radians().tan();
    let solid = Solid::derived("extrude", fingerprint, Vec::new(), move |_, context| {
        if let Some(skin) = draft::Drafted::new(&base, height, -height.abs() * slope) {
            match weave::weave(Arc::new(skin), context) {
                Err(error) if error.kind == ErrorKind::Impossible => {}
                pieces => return united(pieces?, context),
            }
        }
        roof::roof(&base, height, slope, context)
    });
    Ok(colored(solid, sketch.color))
}

/// The sketch, with its x as the radius and its y as the height, turned about Z by `degrees` and
/// rising by `pitch` a turn.
pub fn revolve(sketch: &Sketch, degrees: f64, pitch: f64) -> Result<Solid> {
    spiral(sketch, degrees, pitch, 0.0)
}

/// A revolution whose radius also grows by `grow` a turn. A negative angle runs back along the same
/// spiral.
pub fn spiral(sketch: &Sketch, degrees: f64, pitch: f64, grow: f64) -> Result<Solid> {
    let [low, high] = filled(sketch)?.extent();
    if low.x < -sketch.slack() && high.x > sketch.slack() {
        let reach = format!("x = {} to {}", show_number(low.x), show_number(high.x));
        let message = format!("the sketch crosses the axis: it reaches from {reach}");
        return Err(Error::new(message).hint(
            "its x is the radius; move it to one side with `translate(x: ...)`, \
             or keep one half with `&`",
        ));
    }
    let (side, growth) = ((low.x + high.x).signum(), grow * degrees / 360.0);
    let inner = low.x.abs().min(high.x.abs());
    if inner + growth < -sketch.slack() {
        let reached = show_number(360.0 * inner / grow.abs());
        let message = format!("the sketch shrinks onto the axis after {reached} degrees");
        return Err(Error::impossible(message).hint("turn less far, or start at a larger radius"));
    }
    let turns = if pitch == 0.0 && grow == 0.0 {
        (degrees.abs() / 360.0).min(1.0)
    } else {
        degrees.abs() / 360.0
    };
    let axis = Axis {
        direction: DVec3::Z * degrees.signum(),
        ..Axis::Z
    };
    let start = upright_frame(DVec3::ZERO, DVec3::NEG_Y);
    // A negative angle runs the other way along the same screw, so it sinks; the axis points down
    // then.
    let travel = Travel::Screw {
        start,
        axis,
        angle: turns * std::f64::consts::TAU,
        rise: pitch * turns,
    };
    let skin = screw::Screw {
        swept: Swept {
            drift: DVec2::X * side * growth,
            ..Swept::rigid(sketch, travel)
        },
        turns,
        step: DVec2::new(side * grow, pitch) * degrees.signum(),
    };
    if skin.reach() > screw::MAX_OVERLAPS {
        let message = format!(
            "each turn would overlap {} others, and the limit is {}",
            skin.reach(),
            screw::MAX_OVERLAPS
        );
        return Err(Error::limit(message).hint(
            "the pitch is the rise in one turn; it is usually no less than the sketch's height",
        ));
    }
    Ok(solid(
        "revolve",
        Fingerprint::new("revolve")
            .value(sketch)
            .numbers([degrees, pitch, grow]),
        skin,
        sketch.color,
    ))
}

/// The sketch carried along a curve with its origin on the curve, square to it and without rolling.
pub fn sweep(sketch: &Sketch, curve: &Curve, change: Change) -> Result<Solid> {
    check_has_length(curve)?;
    let fingerprint = change.fingerprint("sweep", sketch).value(curve.spans());
    let skin = route::along(
        filled(sketch)?,
        curve,
        change.twist.to_radians(),
        change.scale,
    )?;
    Ok(solid(
        "sweep",
        fingerprint,
        skin,
        sketch.color.or(curve.color),
    ))
}

/// A sweep whose section changes smoothly from each sketch to the next. They stand at even steps
/// along the curve, from its start to its end.
pub fn sweep_through(sketches: &[Sketch], curve: &Curve, twist: f64) -> Result<Solid> {
    check_has_length(curve)?;
    let fingerprint = Fingerprint::new("sweep through")
        .value((sketches, curve.spans()))
        .numbers([twist]);
    let skin = morph::Morph::new(sketches, curve, twist.to_radians())?;
    let color = sketches.iter().find_map(|sketch| sketch.color);
    Ok(solid("sweep", fingerprint, skin, color.or(curve.color)))
}

fn check_has_length(curve: &Curve) -> Result<()> {
    if !curve.spans().is_empty() {
        return Ok(());
    }
    let start = show_point(curve.start());
    Err(
        Error::new(format!("the path has only its first point, {start}"))
            .at(curve.start())
            .hint("go on from there with `line_to`, `arc_to` or `spline_to`"),
    )
}

/// The solid through the sections in turn, with ruled walls or smooth ones.
pub fn loft(sections: &[Section], smooth: bool) -> Result<Solid> {
    let (mut fingerprint, mut color) = (Fingerprint::new("loft").value(smooth), None);
    for section in sections {
        (fingerprint, color) = match section {
            Section::Sketch(sketch) => (fingerprint.value(sketch), color.or(sketch.color)),
            Section::Point(point) => (fingerprint.points([*point]), color),
        };
    }
    Ok(solid(
        "loft",
        fingerprint,
        loft::Lofted::new(sections, smooth)?,
        color,
    ))
}

/// The solid within half the thickness of a surface on either side.
pub fn thicken(surface: &NurbsSurface, thickness: f64) -> Solid {
    let fingerprint = Fingerprint::new("thicken")
        .value((surface.fingerprint(), &surface.tint))
        .numbers([thickness]);
    let slab = thicken::Slab::new(surface, thickness);
    Solid::derived("thicken", fingerprint, Vec::new(), move |_, context| {
        slab.build(context)
    })
}

fn filled(sketch: &Sketch) -> Result<&Sketch> {
    if sketch.is_empty() {
        return Err(Error::new("the sketch is empty")
            .hint("a `-`, an `&` or an inward `offset` before this left nothing of it"));
    }
    Ok(sketch)
}

fn raised(sketch: &Sketch, height: f64) -> Sketch {
    sketch.placed(sketch.frame() * DAffine3::from_translation(DVec2::ZERO.extend(height)))
}

fn solid(name: &str, fingerprint: Fingerprint, skin: impl Skin, color: Option<Color>) -> Solid {
    let skin: Arc<dyn Skin> = Arc::new(skin);
    let solid = Solid::derived(name, fingerprint, Vec::new(), move |_, context| {
        united(weave::weave(skin.clone(), context)?, context)
    });
    colored(solid, color)
}

fn colored(solid: Solid, color: Option<Color>) -> Solid {
    color.map_or(solid.clone(), |color| solid.marked(Mark::Color(color)))
}

fn united(mut pieces: Vec<Mesh>, context: &BuildContext) -> Result<Brep> {
    let tolerance = context.tolerance();
    if pieces.len() == 1 {
        return Brep::new(pieces.remove(0), tolerance);
    }
    let pieces = pieces
        .into_iter()
        .map(|mesh| Brep::new(mesh, tolerance).map(Arc::new))
        .collect::<Result<Vec<_>>>()?;
    combine(SetOp::Union, pieces, context)
}
