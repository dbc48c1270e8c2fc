//! `geo info`: a script's result, measured, as text or JSON.

mod holes;
mod text;
mod tree;

use std::time::Instant;

use serde::Serialize;

use crate::app::host::script::ScriptArgs;
use crate::app::host::{Failure, print_text, progress, report};
use crate::io::formats::{Content, Part, printable};
use crate::kernel::brep::FaceId;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Result};
use crate::kernel::solid::Solid;
use crate::lang::builtins::solids::doubt;
use crate::lang::builtins::solids::notes::{Material, annotations};

#[derive(clap::Args)]
pub struct InfoArgs {
    #[command(flatten)]
    script: ScriptArgs,
    /// Print JSON, and nothing else, on standard output
    #[arg(long)]
    json: bool,
    /// Also print each solid's tree of operations
    #[arg(long)]
    tree: bool,
}

/// What is known of a part. Facts that do not apply to its kind are left out.
#[derive(Default, Serialize)]
struct Facts {
    name: String,
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    bounds: Option<[[f64; 3]; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    area: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    length: Option<f64>,
    #[serde(flatten)]
    solid: Option<SolidFacts>,
}

#[derive(Serialize)]
struct SolidFacts {
    volume: f64,
    centroid: [f64; 3],
    bodies: usize,
    genus: usize,
    faces: usize,
    edges: usize,
    triangles: usize,
    #[serde(flatten)]
    weight: Option<Weight>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    features: Vec<Feature>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    holes: Vec<holes::Row>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    annotations: Vec<Annotation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tree: Option<String>,
}

#[derive(Serialize)]
struct Weight {
    material: Material,
    mass: f64,
    inertia: [[f64; 3]; 3],
}

#[derive(Serialize)]
struct Feature {
    name: String,
    /// Where the script makes it.
    at: String,
}

#[derive(Serialize)]
struct Annotation {
    text: String,
    /// The kind and the centre of each face that bears it.
    faces: Vec<(&'static str, [f64; 3])>,
}

pub fn run(args: &InfoArgs) -> std::result::Result<(), Failure> {
    let started = Instant::now();
    let loaded = args.script.load_with(args.json)?;
    let (labels, context) = (
        tree::Labels(loaded.session.sources()),
        loaded.session.build(),
    );
    let facts_of = |part| facts(part, args, &labels, context);
    let measure = || {
        loaded
            .parts
            .iter()
            .map(facts_of)
            .collect::<Result<Vec<_>>>()
    };
    let parts = progress::showing("measuring", context, started, measure);
    let parts = parts.map_err(|error| loaded.failure(error))?;
    if args.json {
        #[derive(Serialize)]
        struct Report {
            parts: Vec<Facts>,
        }
        print_text(
            &(serde_json::to_string_pretty(&Report { parts }).expect("facts are plain data")
                + "\n"),
        );
    } else {
        print_text(
            &parts
                .iter()
                .map(text::describe)
                .collect::<Vec<_>>()
                .join("\n"),
        );
    }
    Ok(())
}

fn facts(
    part: &Part,
    args: &InfoArgs,
    labels: &tree::Labels,
    context: &BuildContext,
) -> Result<Facts> {
    let bounds = Some(part.content.bounds(context)?).filter(|bounds| !bounds.is_empty());
    let mut facts = Facts {
        name: part.name.clone(),
        kind: part
            .content
            .describe()
            .rsplit(' ')
            .next()
            .unwrap_or_default(),
        bounds: bounds.map(|Bounds { lo, hi }| [lo.into(), hi.into()]),
        ..Facts::default()
    };
    match part.content.shape() {
        Content::Solid(solid) => {
            let brep = solid.evaluate(context)?;
            if let Some(mut warning) = doubt(brep.measures()) {
                warning.message = format!("`{}`: {}", printable(&part.name), warning.message);
                report::warn(&warning, &labels.0);
            }
            facts.area = Some(brep.measures().area);
            facts.solid = Some(solid_facts(solid, args, labels, context)?);
        }
        Content::Sketch(sketch) => facts.area = Some(sketch.area()),
        Content::Curve(curve) => facts.length = Some(curve.length()),
        _ => {}
    }
    Ok(facts)
}

fn solid_facts(
    solid: &Solid,
    args: &InfoArgs,
    labels: &tree::Labels,
    context: &BuildContext,
) -> Result<SolidFacts> {
    let brep = solid.evaluate(context)?;
    let (measures, counts) = (brep.measures(), brep.counts());
    let weight = match Material::all_in(solid).as_slice() {
        &[material] => {
            let inertia = material.inertia(&brep).to_cols_array_2d();
            Some(Weight {
                material: material.clone(),
                mass: material.mass(&brep),
                inertia,
            })
        }
        _ => None,
    };
    let annotation = |(text, faces): (&str, Vec<FaceId>)| Annotation {
        text: text.into(),
        faces: faces
            .into_iter()
            .map(|face| {
                (
                    brep.surface(face).kind().name(),
                    measures.faces[face].1.into(),
                )
            })
            .collect(),
    };
    Ok(SolidFacts {
        volume: measures.volume,
        centroid: measures.centroid.into(),
        bodies: brep.bodies(),
        genus: counts.genus,
        faces: counts.faces,
        edges: counts.edges,
        triangles: brep.mesh().triangles.len(),
        weight,
        features: labels.features(solid),
        holes: holes::table(solid, &brep, context)?,
        annotations: annotations(&brep).into_iter().map(annotation).collect(),
        tree: args.tree.then(|| labels.draw(solid)),
    })
}
