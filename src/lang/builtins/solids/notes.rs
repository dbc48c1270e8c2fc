//! What a shape carries besides its geometry: colour, material, and notes on faces.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DMat3;

use super::lineage::lineage;
use super::motions::each_shape;
use super::read_selector;
use crate::kernel::brep::{Brep, FaceId};
use crate::kernel::geom::Fingerprint;
use crate::kernel::solid::{Node, Solid};
use crate::lang::eval::{Arg, Builtin, Call, Error, Result, Value, format_number, listing};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "color(shape, color)",
        "Colours a shape, for pictures and 3MF. A colour is a CSS name, `\"#rrggbb\"`, or `[red, \
         green, blue]` from 0 to 1.",
        "cube(10).color(\"tomato\") + sphere(6).color(\"#4682b4\")",
        |call| {
            let color = call.arg("color").color()?;
            each_shape(call.arg("shape"), "a shape", &|shape| {
                shape.value.as_object()?.colored(color, call)
            })
        },
    ),
    Builtin::new(
        "solid.material(name = none, density = none, hardness = none, treatment = none)",
        "Says what a solid is made of, for `mass`, `inertia` and `geo info`. The names are \
         `\"PLA\"`, `\"PETG\"`, `\"ABS\"`, `\"ASA\"`, `\"TPU\"`, `\"nylon\"`, `\"PC\"`, \
         `\"resin\"`, `\"aluminium\"`, `\"titanium\"`, `\"cast iron\"`, `\"steel\"`, \
         `\"stainless\"`, `\"brass\"` and `\"copper\"`, with typical densities. Any other \
         material needs its `density` in g/cm³. `hardness` and heat `treatment` are notes.",
        "cylinder(10, 50).material(\"steel\", hardness: \"45 HRC\", treatment: \"quenched and \
         tempered\")",
        material,
    ),
    Builtin::new(
        "solid.mass()",
        "The mass in grams of a solid that has a material.",
        "assert_near(cube(10).material(density: 2.5).mass(), 2.5)",
        |call| weighed(call).map(|(material, brep)| material.mass(&brep).into()),
    ),
    Builtin::new(
        "solid.inertia()",
        "The inertia tensor about the centroid, as three rows, in g mm².",
        "assert_near(cube(10).material(density: 6).inertia()[2], [0, 0, 100])",
        |call| {
            weighed(call).map(|(material, brep)| material.inertia(&brep).to_cols_array_2d().into())
        },
    ),
    Builtin::new(
        "solid.annotate(selector, tolerance = none, roughness = none, note = none)",
        "Attaches a `tolerance` (plus or minus so many mm, or a text such as `\"H7\"`), a \
         `roughness` (Ra in µm) or a `note` to faces. It stays with them through later \
         operations, and `geo info` lists it.",
        "cylinder(10, 20).annotate(faces(kind: \"cylinder\"), tolerance: \"h6\", roughness: 0.8)",
        annotate,
    ),
];

/// In g/cm³.
const DENSITIES: [(&str, f64); 16] = [
    ("PLA", 1.24),
    ("PETG", 1.27),
    ("ABS", 1.04),
    ("ASA", 1.07),
    ("TPU", 1.21),
    ("nylon", 1.14),
    ("PC", 1.2),
    ("resin", 1.18),
    ("aluminium", 2.7),
    ("aluminum", 2.7),
    ("titanium", 4.5),
    ("cast iron", 7.2),
    ("steel", 7.85),
    ("stainless", 8.0),
    ("brass", 8.5),
    ("copper", 8.96),
];

#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Material {
    pub name: Option<String>,
    /// In g/cm³.
    pub density: f64,
    pub hardness: Option<String>,
    pub treatment: Option<String>,
}

impl Material {
    /// The materials of all that a solid was made from, other than cutters. A later one hides those
    /// under it.
    pub fn all_in(solid: &Solid) -> Vec<&Self> {
        let mut found = Vec::new();
        for material in lineage(solid, |solid| Self::of(solid).is_some())
            .into_iter()
            .filter_map(Self::of)
        {
            if !found.contains(&material) {
                found.push(material);
            }
        }
        found
    }

    fn of(solid: &Solid) -> Option<&Self> {
        if let Node::Noted(note) = solid.node() {
            note.downcast_ref()
        } else {
            None
        }
    }

    pub fn mass(&self, brep: &Brep) -> f64 {
        self.density / 1000.0 * brep.measures().volume
    }

    pub fn inertia(&self, brep: &Brep) -> DMat3 {
        brep.measures().inertia * (self.density / 1000.0)
    }
}

fn material(call: &Call) -> Result<Value> {
    let first = call.arg("name");
    let (name, density) = match (first.value, call.given("density", Arg::size)?) {
        (Value::Number(_), None) => (None, first.size()?),
        (_, Some(density)) => (call.given("name", Arg::text)?, density),
        (Value::Text(name), None) => {
            let known = DENSITIES
                .iter()
                .find(|(known, _)| known.eq_ignore_ascii_case(name))
                .ok_or_else(|| {
                    let names = DENSITIES.map(|(name, _)| name);
                    let error = first.error(format!("the density of \"{name}\" is not known"));
                    error
                        .hint(format!(
                            "give `density:` in g/cm³, or one of {}",
                            listing(names, "or")
                        ))
                        .did_you_mean(name, names)
                })?;
            (Some(known.0), known.1)
        }
        _ => return Err(first.expected("a material's name or a density")),
    };
    let note = |name: &str| call.optional(name).map(|arg| arg.value.to_string());
    let material = Material {
        name: name.map(Into::into),
        density,
        hardness: note("hardness"),
        treatment: note("treatment"),
    };
    call.made(call.arg("solid").solid()?.noted(material))
}

fn weighed(call: &Call) -> Result<(Material, Arc<Brep>)> {
    let solid = call.arg("solid").solid()?;
    match Material::all_in(&solid).as_slice() {
        [material] => {
            let brep = call.evaluate(&solid)?;
            call.measures(&brep);
            Ok(((*material).clone(), brep))
        }
        [] => Err(Error::new("this solid has no material")
            .hint("give it one first: `.material(\"PLA\")`")),
        _ => Err(Error::new("this solid joins several materials")
            .hint("weigh the pieces one by one, or give the whole one `.material(...)`")),
    }
}

fn annotate(call: &Call) -> Result<Value> {
    let solid = call.arg("solid").solid()?;
    let selector = read_selector(call.arg("selector"), &solid, call)?;
    let tolerance = call.given("tolerance", |arg| match arg.value {
        Value::Text(class) => Ok(format!("tolerance {class}")),
        _ => Ok(format!("tolerance ±{} mm", format_number(arg.size()?))),
    })?;
    let roughness = call.given("roughness", |arg| {
        Ok(format!("Ra {} µm", format_number(arg.size()?)))
    })?;
    let remarks: Vec<_> = [
        tolerance,
        roughness,
        call.given("note", Arg::text)?.map(Into::into),
    ]
    .into_iter()
    .flatten()
    .collect();
    if remarks.is_empty() {
        return Err(Error::new("there is nothing to attach")
            .hint("give `tolerance:`, `roughness:` or `note:`"));
    }
    let note: Arc<str> = remarks.join(", ").into();
    let fingerprint = selector.mark(Fingerprint::new("annotate").value(&note));
    call.made(Solid::derived(
        "annotate",
        fingerprint,
        vec![solid],
        move |inputs, _| {
            let picked = selector.pick_faces(&inputs[0])?;
            Ok(inputs[0].with_faces(|number, face| {
                if picked.binary_search(&number).is_ok() && !face.notes.contains(&note) {
                    face.notes.push(note.clone());
                }
            }))
        },
    ))
}

/// The text of each annotation, with the faces that bear it.
pub fn annotations(brep: &Brep) -> BTreeMap<&str, Vec<FaceId>> {
    let mut found = BTreeMap::<_, Vec<_>>::new();
    for number in brep.face_ids() {
        for text in &brep.face(number).notes {
            found.entry(&**text).or_default().push(number);
        }
    }
    found
}
