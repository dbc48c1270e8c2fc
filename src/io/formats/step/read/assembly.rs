//! Which solids a file has, and where each copy of them lies.
//!
//! The representations that describe one product in one space are a *component*. A component uses
//! others in either of the two ways that the CAx-IF's practices allow: by a relationship with a
//! transformation, or by a mapped item. Those that nothing uses are the roots.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::{Entity, Field};
use super::space::Space;
use super::syntax::{File, Id};
use crate::io::formats::{Error, Result, limits};
use crate::kernel::geom::components;

const SOLID_TYPES: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];

/// An item of a representation that has faces.
#[derive(Clone)]
pub struct Body {
    pub id: Id,
    /// If not, it is a model of surfaces, which may still be closed.
    pub is_solid: bool,
    pub representation: Id,
    pub space: Space,
    pub product: String,
}

#[derive(Default)]
pub struct Assembly {
    pub bodies: Vec<Body>,
    /// A body by its position, and its place.
    pub instances: Vec<(usize, DAffine3)>,
}

#[derive(Default)]
struct Component {
    name: Option<String>,
    bodies: Vec<usize>,
    /// The entity that says so, the component that is used, and its place.
    uses: Vec<(Id, usize, DAffine3)>,
    is_used: bool,
}

struct Reader<'a> {
    file: &'a File,
    representations: Vec<Entity<'a>>,
    positions: FxHashMap<Id, usize>,
    /// For each representation, the position of the first of its component.
    component_of: Vec<usize>,
    components: Vec<Component>,
    /// For each product's definition, a representation of it.
    shape_of: FxHashMap<Id, usize>,
}

impl Assembly {
    pub fn read(file: &File) -> Result<Self> {
        let mut reader = Reader {
            file,
            representations: Vec::new(),
            positions: FxHashMap::default(),
            component_of: Vec::new(),
            components: Vec::new(),
            shape_of: FxHashMap::default(),
        };
        let usages = reader.all(|kind| kind == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION")?;
        reader.find_components(&usages)?;
        for usage in &usages {
            reader.add_usage(usage)?;
        }
        let mut assembly = Self::default();
        reader.add_items(&mut assembly.bodies)?;

        let all = &reader.components;
        // A file with no products at all is read for its bare representations.
        let has_products = all.iter().any(|component| component.name.is_some());
        let mut sizes = vec![Size::Unknown; all.len()];
        for component in 0..all.len() {
            measure(all, component, &mut sizes, 0)?;
        }
        let is_root = |&it: &usize| !all[it].is_used && all[it].name.is_some() == has_products;
        let roots: Vec<usize> = (0..all.len()).filter(is_root).collect();
        let total = roots.iter().map(|&root| sizes[root].count()).sum();
        limits::check(total, limits::STEP_INSTANCES, "placed parts")?;
        for root in roots {
            assembly.place(all, root, DAffine3::IDENTITY);
        }
        Ok(assembly)
    }

    fn place(&mut self, all: &[Component], component: usize, place: DAffine3) {
        let own = all[component].bodies.iter();
        self.instances.extend(own.map(|&body| (body, place)));
        for &(_, used, motion) in &all[component].uses {
            self.place(all, used, place * motion);
        }
    }
}

/// How much a component comes to, once all that it uses is laid out.
#[derive(Clone, Copy)]
enum Size {
    Unknown,
    BeingMeasured,
    Known { count: usize, levels: usize },
}

impl Size {
    fn count(self) -> usize {
        match self {
            Self::Known { count, .. } => count,
            _ => 0,
        }
    }
}

/// Finds circles, and the count and the levels of a component, without laying it out.
fn measure(all: &[Component], at: usize, sizes: &mut [Size], depth: usize) -> Result<[usize; 2]> {
    const DEEP: &str = "assemblies within assemblies";
    if let Size::Known { count, levels } = sizes[at] {
        return Ok([count, levels]);
    }
    limits::check(depth, limits::NESTING, DEEP)?;
    sizes[at] = Size::BeingMeasured;
    let (mut count, mut levels) = (all[at].bodies.len().max(1), 0);
    for &(usage, used, _) in &all[at].uses {
        if matches!(sizes[used], Size::BeingMeasured) {
            let message = format!("#{usage} makes an assembly a part of itself");
            return Err(Error::new(message));
        }
        let [own_count, own_levels] = measure(all, used, sizes, depth + 1)?;
        (count, levels) = (count + own_count, levels.max(own_levels + 1));
        limits::check(count, limits::STEP_INSTANCES, "placed parts")?;
    }
    limits::check(levels, limits::NESTING, DEEP)?;
    sizes[at] = Size::Known { count, levels };
    Ok([count, levels])
}

impl<'a> Reader<'a> {
    fn all(&self, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<Entity<'a>>> {
        let wanted = self.file.types().filter(|(_, kind)| is_wanted(kind));
        wanted.filter_map(|(id, _)| self.file.get(id)).collect()
    }

    /// The position of the representation that a field refers to, if it is that of a shape.
    fn representation(&self, field: Field) -> Result<Option<usize>> {
        match self.positions.get(&field.id()?) {
            Some(&position) => Ok(Some(position)),
            None => field.entity().map(|_| None),
        }
    }

    fn find_components(&mut self, usages: &[Entity]) -> Result<()> {
        self.representations = self.all(|kind| {
            let is_shape = kind.ends_with("SHAPE_REPRESENTATION") && !kind.starts_with("CONTEXT");
            is_shape
                || kind == "SHAPE_REPRESENTATION_WITH_PARAMETERS"
                || (kind.starts_with('(') && kind.contains("SHAPE_REPRESENTATION()"))
        })?;
        let ids = self.representations.iter().map(|entity| entity.id);
        self.positions = ids.zip(0..).collect();

        let (mut links, mut names) = (Vec::new(), Vec::new());
        for link in self.all(|kind| kind == "SHAPE_DEFINITION_REPRESENTATION")? {
            let fields = link.all_fields();
            let Some(shape) = self.representation(fields.at(1))? else {
                continue;
            };
            let definition = fields.at(0).entity()?.all_fields().at(2).entity();
            let Some(definition) = definition.ok().filter(is_product_definition) else {
                continue;
            };
            links.push([shape, *self.shape_of.entry(definition.id).or_insert(shape)]);
            names.push((shape, product_name(&definition).unwrap_or_default()));
        }
        let relation_of = |usage: &Entity| usage.all_fields().at(0).id().ok();
        let placing: FxHashSet<Id> = usages.iter().filter_map(relation_of).collect();
        let is_relation = |kind: &str| {
            kind == "SHAPE_REPRESENTATION_RELATIONSHIP"
                || (kind.starts_with('(')
                    && kind.contains("SHAPE_REPRESENTATION_RELATIONSHIP(")
                    && !kind.contains("WITH_TRANSFORMATION("))
        };
        for relation in self.all(is_relation)? {
            if let (Some(pair), false) = (self.related(&relation)?, placing.contains(&relation.id))
            {
                links.push(pair);
            }
        }
        self.component_of = components(self.representations.len(), links);
        self.components
            .resize_with(self.component_of.len(), Component::default);
        for (shape, name) in names {
            self.components[self.component_of[shape]]
                .name
                .get_or_insert(name);
        }
        Ok(())
    }

    fn related(&self, relation: &Entity) -> Result<Option<[usize; 2]>> {
        let fields =
            (relation.part("REPRESENTATION_RELATIONSHIP")).unwrap_or(relation.all_fields());
        let first = self.representation(fields.at(2))?;
        Ok(first
            .zip(self.representation(fields.at(3))?)
            .map(Into::into))
    }

    fn space(&self, representation: usize) -> Result<Space> {
        let context = self.representations[representation].all_fields().at(2);
        match context.is_omitted() {
            true => Ok(Space::default()),
            false => Space::of(&context.entity()?),
        }
    }

    fn add_use(&mut self, usage: Id, [part, whole]: [usize; 2], motion: DAffine3) {
        let used = self.component_of[part];
        self.components[used].is_used = true;
        (self.components[self.component_of[whole]].uses).push((usage, used, motion));
    }

    /// The part's representation should come first, and its placement too. Some programs swap
    /// either pair, so the products tell which is the part, and each placement's owner its side.
    fn add_usage(&mut self, usage: &Entity) -> Result<()> {
        let relation = usage.all_fields().at(0).entity()?;
        let Some(mut pair) = self.related(&relation)? else {
            return Ok(());
        };
        let mut motion = DAffine3::IDENTITY;
        if let Some(fields) = relation.part("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION") {
            motion = self.motion(&fields.at(fields.len().max(1) - 1).entity()?, pair)?;
        }
        let occurrence = usage
            .all_fields()
            .at(1)
            .entity()?
            .all_fields()
            .at(2)
            .entity()?;
        let component = |position: usize| {
            let definition = occurrence.all_fields().at(position).id().ok()?;
            Some(self.component_of[*self.shape_of.get(&definition)?])
        };
        let [first, second] = pair.map(|shape| Some(self.component_of[shape]));
        if component(3) == first || component(4) == second {
            pair.reverse();
            motion = motion.inverse();
        }
        self.add_use(occurrence.id, pair, motion);
        Ok(())
    }

    /// From the space of the first of two representations to that of the second.
    fn motion(&self, transformation: &Entity, pair: [usize; 2]) -> Result<DAffine3> {
        let [from, to] = [self.space(pair[0])?, self.space(pair[1])?];
        if transformation.kind() != "ITEM_DEFINED_TRANSFORMATION" {
            return to.operator(transformation);
        }
        let mut items = [2, 3].map(|position| transformation.all_fields().at(position));
        let holds = |side: usize, item: Field| {
            let own = self.representations[pair[side]].all_fields().at(1).list();
            own.is_ok_and(|own| own.iter().any(|it| it.id().ok() == item.id().ok()))
        };
        if !holds(0, items[0]) && holds(0, items[1]) && !holds(1, items[1]) {
            items.reverse();
        }
        Ok(to.placement(items[1])? * from.placement(items[0])?.inverse())
    }

    fn add_items(&mut self, bodies: &mut Vec<Body>) -> Result<()> {
        let (mut seen, mut mapped) = (FxHashSet::default(), Vec::new());
        for (position, representation) in self.representations.iter().enumerate() {
            let component = self.component_of[position];
            let items = representation.all_fields().at(1).list();
            for item in items.iter().flat_map(|items| items.iter()) {
                if item.is_omitted() || !seen.insert((component, item.id()?)) {
                    continue;
                }
                let item = item.entity()?;
                let is_solid = SOLID_TYPES.iter().any(|kind| item.part(kind).is_some());
                if is_solid || item.kind() == "SHELL_BASED_SURFACE_MODEL" {
                    let space = self.space(position)?;
                    let owner = &mut self.components[component];
                    owner.bodies.push(bodies.len());
                    bodies.push(Body {
                        id: item.id,
                        is_solid,
                        representation: representation.id,
                        space,
                        product: owner.name.clone().unwrap_or_default(),
                    });
                } else if item.kind() == "MAPPED_ITEM" {
                    mapped.push((position, item));
                }
            }
        }
        mapped
            .iter()
            .try_for_each(|(whole, item)| self.add_mapped(*whole, item))
    }

    fn add_mapped(&mut self, whole: usize, item: &Entity) -> Result<()> {
        let map = item.fields().at(0).entity_of("REPRESENTATION_MAP")?;
        let Some(part) = self.representation(map.all_fields().at(1))? else {
            return Ok(());
        };
        let (target, space) = (item.fields().at(1), self.space(whole)?);
        let place = match target.entity()? {
            operator if operator.kind().starts_with("CARTESIAN_TRANS") => {
                space.operator(&operator)?
            }
            _ => space.placement(target)?,
        };
        let origin = self.space(part)?.placement(map.all_fields().at(0))?;
        // A file may say the same in both ways.
        let motion = place * origin.inverse();
        let uses = &self.components[self.component_of[whole]].uses;
        let used = self.component_of[part];
        if !uses
            .iter()
            .take(limits::NESTING)
            .any(|it| (it.1, it.2) == (used, motion))
        {
            self.add_use(item.id, [part, whole], motion);
        }
        Ok(())
    }
}

fn is_product_definition(entity: &Entity) -> bool {
    let kinds = [
        "PRODUCT_DEFINITION",
        "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS",
    ];
    kinds.contains(&entity.kind())
}

/// Its name, or else its part number.
fn product_name(definition: &Entity) -> Option<String> {
    let version = definition.all_fields().at(2).entity().ok()?;
    let product = version.all_fields().at(2).entity().ok()?;
    let mut names = [1, 0]
        .map(|at| product.all_fields().at(at).text())
        .into_iter();
    names.find(|name| !name.is_empty())
}
