//! Reads the solids that a 3MF file builds, each in its place and in millimetres.
//!
//! Components may lie in other models of the archive, as the production extension has it and as
//! slicers save them.

use std::collections::BTreeSet;
use std::io::{Cursor, Read};
use std::ops::Range;
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::model::{Model, Object, Placing};
use super::slicers::{BAMBU_PATH, PRUSA_PATH, Role, Volumes};
use super::xml::for_each_element;
use super::{MODEL_PATH, MODEL_RELATIONSHIP, RELATIONSHIPS_PATH};
use crate::io::formats::facets::Facets;
use crate::io::formats::solids::{solid_from, united};
use crate::io::formats::{Error, Result, limits, text};
use crate::kernel::boolean::SetOp;
use crate::kernel::solid::Solid;

/// Models pack to about a sixth. An entry of some size that packs this many times over is no model.
const MAX_PACKING: u64 = 200;
const MAX_PLACINGS: usize = 100_000;

const AUXILIARIES_LEFT_OUT: &str = "its supports and surfaces are left out";

struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    models: FxHashMap<String, Rc<Model>>,
    root_path: String,
    volumes: Volumes,
    unpacked: u64,
    placings: usize,
    triangles: usize,
    left_out: BTreeSet<String>,
}

/// What an object takes from those that it is placed through.
#[derive(Clone, Copy)]
struct Place<'a> {
    path: &'a str,
    transform: DAffine3,
    role: Role,
    depth: usize,
}

/// Gives each volume of material, less the negative volumes of its build item.
pub fn read(bytes: &[u8], warnings: &mut Vec<String>) -> Result<Vec<Solid>> {
    let mut package = Package {
        archive: ZipArchive::new(Cursor::new(bytes))?,
        models: FxHashMap::default(),
        root_path: String::new(),
        volumes: Volumes::default(),
        unpacked: 0,
        placings: 0,
        triangles: 0,
        left_out: BTreeSet::new(),
    };
    let path = package.root_path()?;
    package.root_path = path.clone();
    package.read_volumes()?;
    let root = package.model(&path)?;
    let transform = DAffine3::from_scale(DVec3::splat(root.unit));
    let (mut parts, mut auxiliaries) = (Vec::new(), Vec::new());
    for item in &root.build {
        let solids = package.place(
            item,
            Place {
                path: &path,
                transform,
                role: Role::Material,
                depth: 0,
            },
        )?;
        let with_role = |wanted: Role| -> Vec<Solid> {
            let matching = solids.iter().filter(|(_, role)| *role == wanted);
            matching.map(|(solid, _)| solid.clone()).collect()
        };
        let negatives = with_role(Role::Negative);
        for solid in with_role(Role::Material) {
            parts.push(match negatives.is_empty() {
                true => solid,
                false => Solid::combined(SetOp::Difference, [&[solid], &negatives[..]].concat()),
            });
        }
        auxiliaries.extend(with_role(Role::Auxiliary));
    }
    // A file of nothing but supports is about those.
    if parts.is_empty() {
        parts = auxiliaries;
    } else if !auxiliaries.is_empty() {
        package.left_out.insert(AUXILIARIES_LEFT_OUT.into());
    }
    warnings.extend(package.left_out);
    Ok(parts)
}

impl Package<'_> {
    /// The text of an entry, whose name is matched without regard to case.
    fn text(&mut self, path: &str) -> Result<Option<String>> {
        let name = path.trim_start_matches('/').as_bytes();
        let Some(index) = self
            .archive
            .file_names_raw()
            .position(|other| other.eq_ignore_ascii_case(name))
        else {
            return Ok(None);
        };
        let entry = self.archive.by_index(index)?;
        let (size, packed) = (entry.size(), entry.compressed_size());
        self.unpacked = self.unpacked.saturating_add(size);
        if self.unpacked > limits::UNPACKED_BYTES || (size > 1 << 24 && size / MAX_PACKING > packed)
        {
            return Err(Error::limit(format!(
                "{packed} bytes of it would unpack to {} MB; \
                 the limit is {} MB, and {MAX_PACKING} times the packed size",
                size >> 20,
                limits::UNPACKED_BYTES >> 20
            )));
        }
        // The stated size may be a lie.
        let mut bytes = Vec::new();
        if entry.take(size + 1).read_to_end(&mut bytes)? as u64 > size {
            return Err(Error::new("it unpacks to more than it says it does"));
        }
        Ok(text::decode_text(&bytes))
    }

    fn root_path(&mut self) -> Result<String> {
        let mut path = MODEL_PATH.to_string();
        for_each_element(
            &self.text(RELATIONSHIPS_PATH)?.unwrap_or_default(),
            |element| {
                if element.attribute("Type").as_deref() == Some(MODEL_RELATIONSHIP) {
                    path = element.required("Target")?;
                }
                Ok(())
            },
        )?;
        Ok(path)
    }

    fn model(&mut self, path: &str) -> Result<Rc<Model>> {
        if let Some(model) = self.models.get(path) {
            return Ok(model.clone());
        }
        let missing = || {
            Error::new(format!(
                "the archive has no model at {}",
                text::excerpt(path)
            ))
        };
        let model = Rc::new(Model::parse(&self.text(path)?.ok_or_else(missing)?)?);
        self.left_out.extend(model.left_out.iter().cloned());
        self.models.insert(path.into(), model.clone());
        Ok(model)
    }

    fn read_volumes(&mut self) -> Result<()> {
        for path in [PRUSA_PATH, BAMBU_PATH] {
            let xml = self.text(path)?.unwrap_or_default();
            if let Err(fault) = self.volumes.read(&xml) {
                let cause = fault.message;
                self.left_out.insert(format!(
                    "modifiers may be taken for material, since in {path} {cause}"
                ));
            }
        }
        Ok(())
    }

    fn place(&mut self, placing: &Placing, outer: Place) -> Result<Vec<(Solid, Role)>> {
        self.placings += 1;
        limits::check(self.placings, MAX_PLACINGS, "components")?;
        limits::check(outer.depth, limits::NESTING, "components within components")?;
        let (path, id) = (
            placing.path.as_deref().unwrap_or(outer.path),
            placing.object,
        );
        let model = self.model(path)?;
        let object = model
            .objects
            .get(&id)
            .ok_or_else(|| Error::new(format!("it uses object {id}, which it lacks")))?;
        // Bambu Studio gives the type "other" to whatever its own file has a role for.
        let is_auxiliary = object.is_auxiliary && outer.role == Role::Material;
        let place = Place {
            path,
            transform: outer.transform * placing.transform,
            role: if is_auxiliary {
                Role::Auxiliary
            } else {
                outer.role
            },
            depth: outer.depth + 1,
        };
        let is_in_root = path == self.root_path;
        let mut solids = Vec::new();
        let ranges = self.volumes.ranges.get(&id).filter(|_| is_in_root).cloned();
        for (range, role) in ranges.unwrap_or(vec![(0..object.triangles.len(), Role::Material)]) {
            let place = place.with_role(role);
            solids.extend(
                self.volume(object, id, range, place)?
                    .map(|solid| (solid, place.role)),
            );
        }
        let mut components = Vec::new();
        for (position, component) in object.components.iter().enumerate() {
            let role = match is_in_root {
                true => self
                    .volumes
                    .role_of_component(id, position, component.object),
                false => Role::Material,
            };
            components.push(self.place(component, place.with_role(role))?);
        }
        match object.operation {
            None => solids.extend(components.concat()),
            Some(op) => solids.extend(combined(op, components).map(|solid| (solid, place.role))),
        }
        Ok(solids)
    }

    /// The solid of some of an object's triangles, unless they are no material and take none away.
    fn volume(
        &mut self,
        object: &Object,
        id: u32,
        range: Range<usize>,
        place: Place,
    ) -> Result<Option<Solid>> {
        let lacks = |what: &str| Error::new(format!("{what} that object {id} lacks"));
        let triangles = object.triangles.get(range.clone());
        let triangles = triangles.ok_or_else(|| lacks("its slicer's settings name triangles"))?;
        let corners = triangles.as_flattened().iter().copied();
        let (Some(first), Some(last)) = (corners.clone().min(), corners.max()) else {
            return Ok(None);
        };
        if place.role == Role::Modifier {
            self.left_out
                .insert("its slicer's modifiers, which are no material, are left out".into());
            return Ok(None);
        }
        let points = object.points.get(first as usize..=last as usize);
        let points = points.ok_or_else(|| lacks("a triangle uses a vertex"))?;
        self.triangles += triangles.len().max(points.len() / 3);
        limits::check(self.triangles, limits::TRIANGLES, "triangles")?;
        let facets = Facets::new(
            points
                .iter()
                .map(|&point| place.transform.transform_point3(point))
                .collect(),
            triangles
                .iter()
                .map(|corners| corners.map(|corner| corner - first))
                .collect(),
        );
        let mut warnings = Vec::new();
        let solid = solid_from(facets, &object.colors[range], &mut warnings);
        if place.role == Role::Auxiliary && !matches!(solid, Ok(Some(_))) {
            self.left_out.insert(AUXILIARIES_LEFT_OUT.into());
            return Ok(None);
        }
        self.left_out.extend(warnings);
        solid
    }
}

impl Place<'_> {
    /// Only material can take on another role.
    fn with_role(self, role: Role) -> Self {
        Self {
            role: if self.role == Role::Material {
                role
            } else {
                self.role
            },
            ..self
        }
    }
}

/// The solid of a boolean shape, from what each of its operands came to.
fn combined(op: SetOp, operands: Vec<Vec<(Solid, Role)>>) -> Option<Solid> {
    let mut solids = Vec::new();
    for operand in operands {
        let is_needed = op == SetOp::Intersection || (op == SetOp::Difference && solids.is_empty());
        match operand.is_empty() {
            true if is_needed => return None,
            true => {}
            false => solids.push(united(
                operand.into_iter().map(|(solid, _)| solid).collect(),
            )),
        }
    }
    (!solids.is_empty()).then(|| Solid::combined(op, solids))
}
