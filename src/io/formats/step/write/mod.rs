//! Writes AP214, in millimetres. Each part is a product, and several make one assembly.
//!
//! A solid of ours has no seams and its faces may be any function, so `network` first restates it
//! as the standard wants it, with the help of `seams`. Then `solid` spells that out.

mod entities;
mod faces;
mod geometry;
mod network;
mod seams;
mod solid;
mod unrolling;

use std::sync::Arc;

use entities::{Entities, Id, Real, list};
use glam::DVec3;
use rustc_hash::FxHashMap;

use super::strings::encode;
use crate::kernel::brep::{Brep, Color};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::APART;
use crate::kernel::geom::{Error, Result, show_point};

/// How far in mm a spline may lie from the face or the edge that it stands for.
const SPLINE_ACCURACY: f64 = 1e-4;

/// With more flat faces than this in place of curved ones, other programs get slow.
const MANY_FACETS: usize = 200;

/// It has no date, so that the same parts give the same bytes.
const HEADER: &str = concat!(
    "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('solids'),'2;1');\n",
    "FILE_NAME('','1970-01-01T00:00:00',(''),(''),'geolang','geolang','');\n",
    "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }'));\nENDSEC;\nDATA;\n"
);
const FOOTER: &str = "ENDSEC;\nEND-ISO-10303-21;\n";

pub fn write(
    parts: &[(&str, Arc<Brep>)],
    warnings: &mut Vec<Error>,
    context: &BuildContext,
) -> Result<Vec<u8>> {
    let mut file = Writer::new();
    let mut products = Vec::new();
    for (name, brep) in parts {
        let accuracy = SPLINE_ACCURACY.min(APART * brep.slack());
        let restated = faces::restate(brep, accuracy, context)?;
        if restated.facets > MANY_FACETS {
            let message = format!(
                "`{name}` has curved faces with no exact form, which STEP gets as {} flat ones",
                restated.facets
            );
            let hint = "other programs are slow with so many; a coarser --tolerance gives fewer";
            warnings.push(Error::new(message).hint(hint));
        }
        if let Some((place, miss)) = restated.roughest(brep) {
            let message = format!(
                "`{name}` has a face or an edge at {} that STEP gets only to within {miss:.4} mm",
                show_point(place)
            );
            let hint = "its faces meet or fold too finely there to be followed exactly";
            warnings.push(Error::new(message).at(place).hint(hint));
        }
        let solids = solid::write(&mut file.entities, name, brep, &restated);
        products.push(file.part(name, &solids, accuracy));
    }
    if products.len() > 1 {
        file.assembly(&products);
    }
    Ok([HEADER, &file.entities.text, FOOTER].concat().into_bytes())
}

struct Product {
    /// With its quotes.
    name: String,
    definition: Id,
    representation: Id,
    origin: Id,
}

struct Writer {
    entities: Entities,
    product_context: Id,
    definition_context: Id,
    /// Of length, angle and solid angle.
    units: [Id; 3],
    styles: FxHashMap<Color, Id>,
}

impl Writer {
    fn new() -> Self {
        let mut out = Entities::default();
        let application =
            out.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        out.add(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2010,\
             {application})"
        ));
        Self {
            product_context: out.add(format_args!(
                "PRODUCT_CONTEXT('',{application},'mechanical')"
            )),
            definition_context: out.add(format_args!(
                "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
            )),
            units: [
                out.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))"),
                out.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"),
                out.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())"),
            ],
            entities: out,
            styles: FxHashMap::default(),
        }
    }

    /// A space of coordinates, in which things closer than `accuracy` are one.
    fn space(&mut self, accuracy: f64) -> Id {
        let uncertainty = self.entities.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{},'distance_accuracy_value','')",
            Real(accuracy),
            self.units[0]
        ));
        self.entities.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)\
             GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT({})REPRESENTATION_CONTEXT('',''))",
            list(self.units)
        ))
    }

    /// A product whose shape is a representation of this `kind`.
    fn product(&mut self, name: &str, kind: &str, items: &[Id], space: Id) -> Product {
        let (out, name) = (&mut self.entities, encode(name));
        let origin = out.placement(DVec3::ZERO, DVec3::Z, DVec3::X);
        let items = list([&origin].into_iter().chain(items));
        let representation = out.add(format_args!("{kind}({name},{items},{space})"));
        let product = out.add(format_args!(
            "PRODUCT({name},{name},'',({}))",
            self.product_context
        ));
        out.add(format_args!(
            "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"
        ));
        let version = out.add(format_args!(
            "PRODUCT_DEFINITION_FORMATION('','',{product})"
        ));
        let definition = out.add(format_args!(
            "PRODUCT_DEFINITION('design','',{version},{})",
            self.definition_context
        ));
        let shape = out.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        out.add(format_args!(
            "SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"
        ));
        Product {
            name,
            definition,
            representation,
            origin,
        }
    }

    fn part(&mut self, name: &str, written: &solid::Written, accuracy: f64) -> Product {
        let space = self.space(accuracy);
        let mut styled = Vec::new();
        for &(item, color) in &written.colors {
            let style = self.style(color);
            let entity = format_args!("STYLED_ITEM('color',({style}),{item})");
            styled.push(self.entities.add(entity));
        }
        if !styled.is_empty() {
            self.entities.add(format_args!(
                "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},{space})",
                list(styled)
            ));
        }
        let kind = "ADVANCED_BREP_SHAPE_REPRESENTATION";
        self.product(name, kind, &written.solids, space)
    }

    fn style(&mut self, color: Color) -> Id {
        let out = &mut self.entities;
        *self.styles.entry(color).or_insert_with(|| {
            let [red, green, blue, opacity] = color.map(|level| Real(f64::from(level) / 255.0));
            let colour = out.add(format_args!("COLOUR_RGB('',{red},{green},{blue})"));
            let fill = out.add(format_args!("FILL_AREA_STYLE_COLOUR('',{colour})"));
            let fill = out.add(format_args!("FILL_AREA_STYLE('',({fill}))"));
            let mut elements = vec![out.add(format_args!("SURFACE_STYLE_FILL_AREA({fill})"))];
            if opacity.0 < 1.0 {
                let clear = Real(1.0 - opacity.0);
                let clear = out.add(format_args!("SURFACE_STYLE_TRANSPARENT({clear})"));
                elements.push(out.add(format_args!(
                    "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{colour},({clear}))"
                )));
            }
            let side = out.add(format_args!("SURFACE_SIDE_STYLE('',{})", list(elements)));
            let usage = out.add(format_args!("SURFACE_STYLE_USAGE(.BOTH.,{side})"));
            out.add(format_args!("PRESENTATION_STYLE_ASSIGNMENT(({usage}))"))
        })
    }

    /// Some programs read only one product of a file, so one holds all the others, unmoved.
    fn assembly(&mut self, parts: &[Product]) {
        let space = self.space(SPLINE_ACCURACY);
        let whole = self.product("assembly", "SHAPE_REPRESENTATION", &[], space);
        let out = &mut self.entities;
        for (part, number) in parts.iter().zip(1..) {
            let usage = out.add(format_args!(
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}',{},'',{},{},$)",
                part.name, whole.definition, part.definition
            ));
            let shape = out.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
            let motion = out.add(format_args!(
                "ITEM_DEFINED_TRANSFORMATION('','',{},{})",
                part.origin, whole.origin
            ));
            let relation = out.add(format_args!(
                "(REPRESENTATION_RELATIONSHIP('','',{},{})\
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\
                 SHAPE_REPRESENTATION_RELATIONSHIP())",
                part.representation, whole.representation
            ));
            out.add(format_args!(
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{shape})"
            ));
        }
    }
}
