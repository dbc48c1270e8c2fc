//! Reads the solids of a file, each in its place and in millimetres.
//!
//! `syntax` finds the entities, `assembly` the solids among them, and `shells` their faces. Each
//! solid is meshed once, however often it is placed. No other file is opened.

mod assembly;
mod curves;
mod entity;
mod shells;
mod space;
mod splines;
mod styles;
mod surfaces;
mod syntax;

use assembly::{Assembly, Body};
use entity::{Entity, Field};
use glam::DAffine3;
use rayon::prelude::*;
use shells::Shell;
use styles::Styles;
use syntax::File;

use crate::io::formats::text::excerpt;
use crate::io::formats::{Error, PartName, Result, limits};
use crate::kernel::brep::{Brep, Face, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{ErrorKind, Fingerprint, Surface};
use crate::kernel::solid::Solid;

/// No more solids than this are named in warnings.
const MAX_WARNINGS: usize = 10;

/// Each placed solid; there is at least one. A solid that cannot be read is left out with a
/// warning, unless none can.
pub fn read(
    bytes: &[u8],
    warnings: &mut Vec<String>,
    context: &BuildContext,
) -> Result<Vec<Solid>> {
    let file = File::read(bytes)?;
    let Assembly {
        bodies,
        mut instances,
    } = Assembly::read(&file)?;
    if instances.iter().any(|(body, _)| bodies[*body].is_solid) {
        let surfaces = instances.extract_if(.., |(body, _)| !bodies[*body].is_solid);
        let surfaces: Vec<_> = surfaces.collect();
        if let Some((first, _)) = surfaces.first() {
            let first = described(&bodies[*first]);
            warnings.push(format!("its loose surfaces, such as {first}, are left out"));
        }
    }
    if instances
        .iter()
        .any(|(body, _)| !bodies[*body].space.has_unit)
    {
        warnings.push("it gives no unit of length, so millimetres are assumed".into());
    }

    let mut is_placed = vec![false; bodies.len()];
    instances
        .iter()
        .for_each(|(body, _)| is_placed[*body] = true);
    let reader = Reader {
        styles: Styles::read(&file),
        fingerprint: Fingerprint::new("step").value(bytes).finish(),
        file: &file,
        context,
    };
    let results: Vec<Option<Result<Meshed>>> = (bodies.par_iter().zip(is_placed))
        .map(|(body, is_placed)| is_placed.then(|| reader.meshed(body)))
        .collect();
    context.check_cancelled()?;

    let mut failures = Vec::new();
    for (body, result) in bodies.iter().zip(&results) {
        match result {
            Some(Err(error)) if error.kind == ErrorKind::Limit => return Err(error.clone()),
            Some(Err(error)) => failures.push((body, error)),
            _ => {}
        }
    }
    let (mut solids, mut triangles) = (Vec::new(), 0);
    for (body, place) in instances {
        if let Some(Ok(meshed)) = &results[body] {
            triangles += meshed.triangles;
            limits::check(triangles, limits::STEP_TRIANGLES, "triangles")?;
            solids.push(meshed.placed(&place)?);
        }
    }
    if solids.is_empty() {
        return Err(failures
            .first()
            .map_or_else(|| no_solids(&file), |it| it.1.clone()));
    }
    for (body, error) in failures.iter().take(MAX_WARNINGS) {
        warnings.push(format!("{} is left out: {error}", described(body)));
    }
    if failures.len() > MAX_WARNINGS {
        warnings.push(format!(
            "{} more solids are left out",
            failures.len() - MAX_WARNINGS
        ));
    }
    Ok(solids)
}

fn described(body: &Body) -> String {
    match body.product.as_str() {
        "" => format!("#{}", body.id),
        name => format!("#{} of `{}`", body.id, excerpt(name)),
    }
}

fn no_solids(file: &File) -> Error {
    let has = |part: &str| file.types().any(|(_, kind)| kind.starts_with(part));
    let (message, hint) = if has("DOCUMENT_FILE") || has("APPLIED_EXTERNAL_IDENTIFICATION") {
        (
            "its parts are in other files",
            "export the assembly as one file",
        )
    } else if has("TESSELLATED_SOLID") || has("TESSELLATED_SHELL") {
        (
            "it has only triangles",
            "export it with exact faces, or as STL or 3MF",
        )
    } else {
        ("it has no solids", "export solids, not surfaces or curves")
    };
    Error::new(message).hint(hint)
}

struct Meshed {
    solid: Solid,
    name: String,
    triangles: usize,
}

impl Meshed {
    fn placed(&self, place: &DAffine3) -> Result<Solid> {
        if !place.matrix3.determinant().is_normal() || !place.is_finite() {
            return Err(Error::new("its assembly scales a part absurdly"));
        }
        let solid = match *place == DAffine3::IDENTITY {
            true => self.solid.clone(),
            false => self.solid.moved(place),
        };
        Ok(match self.name.is_empty() {
            true => solid,
            false => solid.noted(PartName(self.name.clone())),
        })
    }
}

struct Reader<'a> {
    file: &'a File,
    styles: Styles,
    fingerprint: u64,
    context: &'a BuildContext,
}

impl Reader<'_> {
    fn meshed(&self, body: &Body) -> Result<Meshed> {
        self.context.check_cancelled()?;
        let entity = (self.file.get(body.id)).expect("the assembly has read it")?;
        let mut pattern = Face::from(Surface::faceted());
        pattern.color = (self.styles.color(body.id)).or(self.styles.color(body.representation));
        let own_name = entity.part("REPRESENTATION_ITEM").map(|it| it.at(0).text());
        for name in [
            body.product.clone(),
            own_name.unwrap_or_else(|| entity.name()),
        ] {
            if !name.is_empty() && name != "NONE" {
                pattern.add_tag(&name.into());
            }
        }
        let read = |parts: &Vec<Entity>| Shell::read(parts, &pattern, &body.space, &self.styles);
        let shells: Vec<Shell> = shells_of(&entity)?
            .iter()
            .map(read)
            .collect::<Result<_>>()?;

        let fingerprint = Fingerprint::new("step").value((self.fingerprint, body.id));
        let fingerprint = fingerprint.value((body.representation, &body.product));
        let solid = Solid::derived("import", fingerprint, Vec::new(), move |_, context| {
            let mut mesh = shells[0].mesh(context)?;
            for void in &shells[1..] {
                mesh.append(&inside_out(void.mesh(context)?));
            }
            Brep::new(mesh, context.tolerance())
        });
        Ok(Meshed {
            triangles: solid.evaluate(self.context)?.mesh().triangles.len(),
            name: pattern
                .tags
                .first()
                .map_or(String::new(), |tag| tag.to_string()),
            solid,
        })
    }
}

/// The outer shell and then the voids, each as the entities that make it up.
fn shells_of<'a>(body: &Entity<'a>) -> Result<Vec<Vec<Entity<'a>>>> {
    let entities = |list: Field<'_, 'a>| -> Result<Vec<Entity<'a>>> {
        list.list()?.iter().map(Field::entity).collect()
    };
    if body.kind() == "SHELL_BASED_SURFACE_MODEL" {
        let pieces = entities(body.fields().at(0))?;
        return match pieces.is_empty() {
            true => Err(body.error("has no shells")),
            false => Ok(vec![pieces]),
        };
    }
    let (outer, voids) = match body
        .part("MANIFOLD_SOLID_BREP")
        .filter(|_| !body.is_simple())
    {
        Some(fields) => (
            fields.at(0),
            body.part("BREP_WITH_VOIDS").map(|it| it.at(0)),
        ),
        None => (
            body.fields().at(0),
            body.part("BREP_WITH_VOIDS").map(|it| it.at(2)),
        ),
    };
    let voids = voids.map(entities).transpose()?.unwrap_or_default();
    let all = [outer.entity()?].into_iter().chain(voids);
    Ok(all.map(|shell| vec![shell]).collect())
}

fn inside_out(mut mesh: Mesh) -> Mesh {
    mesh.flip_triangles();
    for face in &mut mesh.faces {
        face.surface = face.surface.reversed();
    }
    mesh
}
