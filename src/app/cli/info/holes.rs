//! The table of holes: each one that was drilled in a part and is still there, where later motions
//! have taken it.

use std::collections::hash_map::Entry;

use glam::{DAffine3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::features::hole::{Depth, Drilling, Holes};
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Form, Result, stretch_of};
use crate::kernel::solid::{Node, Solid};
use crate::lang::builtins::solids::lineage::{lineage, sources};

/// A shape that is doubled again and again has more placings than can be walked.
const MAX_PLACINGS: usize = 1_000_000;

#[derive(Serialize)]
pub struct Row {
    pub diameter: f64,
    /// The screw and its fit, if the hole was made for one.
    pub size: Option<String>,
    pub at: [f64; 3],
    pub dir: [f64; 3],
    /// `through`, `next` or `blind`.
    pub kind: &'static str,
    pub depth: Option<f64>,
    pub counterbore: Option<[f64; 2]>,
    pub countersink: Option<f64>,
    /// Across flats, and depth.
    pub nut: Option<[f64; 2]>,
}

impl Row {
    fn new(holes: &Holes, mouth: DVec3, motion: &DAffine3) -> Self {
        let scale = stretch_of(motion).0;
        let (kind, depth) = match holes.depth {
            Depth::Through => ("through", None),
            Depth::Next => ("next", None),
            Depth::Blind(depth) => ("blind", Some(depth * scale)),
        };
        let pair = |(width, depth): (f64, f64)| [width * scale, depth * scale];
        Self {
            diameter: holes.diameter * scale,
            size: holes.label.clone().filter(|_| scale == 1.0),
            at: motion.transform_point3(mouth).into(),
            dir: (motion.transform_vector3(holes.direction).normalize() + 0.0).into(),
            kind,
            depth,
            counterbore: holes.counterbore.map(pair),
            countersink: holes.countersink.map(|diameter| diameter * scale),
            nut: holes.nut.map(pair),
        }
    }
}

/// Each drilling under `solid` with the motion that it has had since, the earliest first.
fn drillings(solid: &Solid) -> Vec<(&Drilling, DAffine3)> {
    let mut found = Vec::new();
    let mut open = vec![(solid, DAffine3::IDENTITY)];
    let mut seen = FxHashSet::default();
    while let Some((solid, motion)) = open.pop().filter(|_| seen.len() < MAX_PLACINGS) {
        if !seen.insert((
            std::ptr::from_ref(solid.node()),
            motion.to_cols_array().map(f64::to_bits),
        )) {
            continue;
        }
        found.extend(Drilling::of(solid).map(|drilling| (&**drilling, motion)));
        let inner = if let Node::Moved(own) = solid.node() {
            motion * *own
        } else {
            motion
        };
        open.extend(sources(solid).iter().map(|input| (input, inner)));
    }
    found.reverse();
    found
}

pub fn table(solid: &Solid, brep: &Brep, context: &BuildContext) -> Result<Vec<Row>> {
    // This walk sees each node once, where that of `drillings` sees each of its placings.
    let sources = lineage(solid, |_| false);
    if sources.iter().all(|source| Drilling::of(source).is_none()) {
        return Ok(Vec::new());
    }
    let close = brep.tolerance();
    let walls = brep
        .faces()
        .iter()
        .filter_map(|face| match face.surface.form {
            Form::Cylinder {
                origin,
                axis,
                radius,
            } if face.surface.flipped => Some((origin, axis, radius)),
            _ => None,
        });
    let walls: Vec<_> = walls.collect();
    let has_wall = |row: &Row| {
        walls.iter().any(|&(origin, axis, radius)| {
            let off_axis = |point: DVec3| (point - origin).cross(axis).length();
            (2.0 * radius - row.diameter).abs() < close
                && off_axis(row.at.into()) < close
                && axis.cross(row.dir.into()).length() < NUDGE
        })
    };
    let (mut rows, mut placed) = (Vec::new(), FxHashMap::default());
    for (drilling, motion) in drillings(solid) {
        let key = std::ptr::from_ref(drilling);
        if let Entry::Vacant(entry) = placed.entry(key) {
            entry.insert(drilling.bores(&context.with_tolerance(close / stretch_of(&motion).0))?);
        }
        for (holes, bore) in &placed[&key] {
            let row = Row::new(holes, bore.mouth, &motion);
            if has_wall(&row) {
                rows.push(row);
            }
        }
    }
    Ok(rows)
}
