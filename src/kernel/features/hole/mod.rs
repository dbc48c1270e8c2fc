//! Drilled holes, with counterbores, countersinks and nut pockets.
//!
//! A hole is placed on the solid as it is then. Holes that are drilled one after another and stay
//! clear of each other are cut in one set operation, so a loop of them costs no more than a list.

mod column;
mod screws;
mod tool;

use std::mem::discriminant;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
pub use screws::{Fit, SCREW_SIZES, ScrewSize};
pub use tool::Bore;

use crate::kernel::boolean::{SetOp, combine};
use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Error, Fingerprint, Origin, Result, rotation, sin_cos_degrees};
use crate::kernel::solid::{Node, Solid};

/// One call's holes, which differ only in their places.
#[derive(Debug, Clone)]
pub struct Holes {
    pub diameter: f64,
    /// Such as "M4 medium", for tables.
    pub label: Option<String>,
    pub mouths: Vec<Mouth>,
    /// A unit vector into the solid.
    pub direction: DVec3,
    pub depth: Depth,
    /// Its diameter and depth.
    pub counterbore: Option<(f64, f64)>,
    /// The diameter of a cone at the mouth, or at the floor of a counterbore that is wider.
    pub countersink: Option<f64>,
    /// That cone's full angle, in degrees.
    pub countersink_angle: f64,
    /// The full angle of a drill's point, which reaches beyond a blind hole's depth.
    pub tip: Option<f64>,
    /// A hexagonal pocket's width across flats, and its depth. It is at the far end if a screw's
    /// head has the mouth.
    pub nut: Option<(f64, f64)>,
    pub tag: Option<Arc<str>>,
    pub origin: Option<Origin>,
}

/// How far a cone of this full angle runs along its axis while its radius changes by 1.
fn cone_slope(degrees: f64) -> f64 {
    let (sin, cos) = sin_cos_degrees(degrees / 2.0);
    if degrees == 90.0 { 1.0 } else { cos / sin }
}

impl Holes {
    /// How far the countersink reaches down before it is as narrow as the hole.
    pub fn countersink_depth(&self) -> Option<f64> {
        let slope = cone_slope(self.countersink_angle);
        Some((self.countersink? - self.diameter) / 2.0 * slope)
    }

    /// Adds all that decides the holes to a fingerprint. Where the script asks for them does not.
    fn mark(&self, fingerprint: Fingerprint) -> Fingerprint {
        let Self {
            diameter,
            label,
            mouths,
            direction,
            depth,
            counterbore,
            countersink,
            countersink_angle,
            tip,
            nut,
            tag,
            origin: _,
        } = self;
        let blind_depth = match *depth {
            Depth::Blind(depth) => Some(depth),
            Depth::Through | Depth::Next => None,
        };
        let mut print = fingerprint
            .value((label, tag, discriminant(depth)))
            .numbers([*diameter])
            .points([*direction])
            .numbers(blind_depth)
            .numbers(*countersink)
            .numbers([*countersink_angle])
            .numbers(*tip);
        for recess in [counterbore, nut] {
            print = print.numbers(recess.iter().flat_map(|&(width, depth)| [width, depth]));
        }
        for mouth in mouths {
            let (Mouth::At(point) | Mouth::Over(point)) = mouth;
            print = print.value(discriminant(mouth)).points([*point]);
        }
        print
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Mouth {
    At(DVec3),
    /// Where the upright line through this point first meets the solid.
    Over(DVec3),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Depth {
    Through,
    /// Through one wall.
    Next,
    Blind(f64),
}

/// The note on a drilled solid: the last holes, and those drilled just before.
pub struct Drilling {
    holes: Holes,
    earlier: Option<Arc<Drilling>>,
    fingerprint: u64,
    /// The solid before any of them.
    blank: Solid,
}

pub fn drill(solid: &Solid, holes: Holes) -> Solid {
    let earlier = Drilling::of(solid).cloned();
    let blank = earlier
        .as_ref()
        .map_or(solid, |earlier| &earlier.blank)
        .clone();
    let earlier_print = earlier.as_ref().map(|earlier| earlier.fingerprint);
    let print = holes
        .mark(Fingerprint::new("hole").value(earlier_print))
        .finish();
    let origin = holes.origin;
    let drilling = Arc::new(Drilling {
        holes,
        earlier,
        fingerprint: print,
        blank: blank.clone(),
    });
    let note = drilling.clone();
    let build = move |inputs: &[Arc<Brep>], context: &BuildContext| {
        let mut cutter = drilling.place(inputs[0].clone(), context, |_, _| {})?;
        cutter.cut()
    };
    let drilled = Solid::derived(
        "hole",
        Fingerprint::new("holes").value(print),
        vec![blank],
        build,
    );
    match origin {
        Some(origin) => drilled.with_origin(origin).noted(note),
        None => drilled.noted(note),
    }
}

impl Drilling {
    /// If the last thing done to `solid` was to drill it.
    pub fn of(solid: &Solid) -> Option<&Arc<Self>> {
        if let Node::Noted(note) = solid.node() {
            note.downcast_ref()
        } else {
            None
        }
    }

    /// The calls in order.
    pub fn calls(&self) -> Vec<&Holes> {
        let chain = std::iter::successors(Some(self), |drilling| drilling.earlier.as_deref());
        let mut calls: Vec<_> = chain.map(|drilling| &drilling.holes).collect();
        calls.reverse();
        calls
    }

    /// Where each hole came to lie.
    pub fn bores(&self, context: &BuildContext) -> Result<Vec<(&Holes, Bore)>> {
        let mut bores = Vec::new();
        self.place(self.blank.evaluate(context)?, context, |holes, bore| {
            bores.push((holes, bore.clone()))
        })?;
        Ok(bores)
    }

    /// Places every hole, and cuts those that a later one depends on.
    fn place<'a>(
        &'a self,
        brep: Arc<Brep>,
        context: &BuildContext,
        mut visit: impl FnMut(&'a Holes, &Bore),
    ) -> Result<Cutter> {
        let mut cutter = Cutter {
            brep,
            context: context.clone(),
            tools: Vec::new(),
            regions: Vec::new(),
        };
        for holes in self.calls() {
            context.check_cancelled()?;
            let blame = |error: Error| Error {
                origin: error.origin.or(holes.origin),
                ..error
            };
            let mut bores = holes.bores(&cutter.brep).map_err(blame)?;
            if bores.iter().any(|bore| {
                cutter
                    .regions
                    .iter()
                    .any(|region| region.overlaps(&bore.region))
            }) {
                cutter.brep = Arc::new(cutter.cut()?);
                bores = holes.bores(&cutter.brep).map_err(blame)?;
            }
            for bore in bores {
                visit(holes, &bore);
                cutter.regions.push(bore.region);
                cutter.tools.extend(bore.tools);
            }
        }
        Ok(cutter)
    }
}

impl Drop for Drilling {
    /// Without recursion, since the chain is as long as a script's loop.
    fn drop(&mut self) {
        let mut earlier = self.earlier.take();
        while let Some(mut drilling) = earlier.and_then(Arc::into_inner) {
            earlier = drilling.earlier.take();
        }
    }
}

/// A solid, and the tools that have yet to be cut from it.
struct Cutter {
    brep: Arc<Brep>,
    context: BuildContext,
    tools: Vec<Solid>,
    regions: Vec<Bounds>,
}

impl Cutter {
    fn cut(&mut self) -> Result<Brep> {
        self.regions.clear();
        let tools = self
            .tools
            .drain(..)
            .map(|tool| tool.evaluate(&self.context));
        let operands = std::iter::once(Ok(self.brep.clone()))
            .chain(tools)
            .collect::<Result<_>>()?;
        combine(SetOp::Difference, operands, &self.context)
    }
}

/// The shortest turn that takes +Z to a unit vector; exact for the axes.
pub fn upright_to(direction: DVec3) -> DAffine3 {
    let hinge = DVec3::Z.cross(direction);
    rotation(
        hinge.normalize_or(DVec3::X),
        hinge.length().atan2(direction.z).to_degrees(),
    )
}
