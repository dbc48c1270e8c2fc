//! The units of a representation, and its points, directions and placements in millimetres.

use glam::{DAffine3, DVec3};

use super::entity::{Chain, Entity, Field};
use crate::io::formats::Result;
use crate::kernel::geom::tolerance::{NUDGE, PARALLEL};

/// How large a coordinate or a size may be, in mm.
const FARTHEST: f64 = 1e9;

const PREFIXES: [(&str, f64); 9] = [
    ("NANO", 1e-9),
    ("MICRO", 1e-6),
    ("MILLI", 1e-3),
    ("CENTI", 1e-2),
    ("DECI", 1e-1),
    ("DECA", 1e1),
    ("HECTO", 1e2),
    ("KILO", 1e3),
    ("MEGA", 1e6),
];

#[derive(Clone, Copy)]
pub struct Space {
    /// Millimetres to a unit of length, and radians to a unit of angle.
    pub length: f64,
    pub angle: f64,
    /// The gap in mm that the file allows between things that meet; 0 if it does not say.
    pub uncertainty: f64,
    /// If not, millimetres are assumed.
    pub has_unit: bool,
}

impl Default for Space {
    fn default() -> Self {
        Self {
            length: 1.0,
            angle: 1.0,
            uncertainty: 0.0,
            has_unit: false,
        }
    }
}

impl Space {
    pub fn of(context: &Entity) -> Result<Self> {
        let mut space = Self::default();
        let listed = |kind: &str| {
            let fields = context.part(kind)?;
            fields.at(fields.len().checked_sub(1)?).list().ok()
        };
        for unit in listed("GLOBAL_UNIT_ASSIGNED_CONTEXT")
            .iter()
            .flat_map(|it| it.iter())
        {
            let unit = unit.entity()?;
            if unit.part("LENGTH_UNIT").is_some() {
                space.length = size_of(&unit, Chain::default())?;
                space.has_unit = true;
            } else if unit.part("PLANE_ANGLE_UNIT").is_some() {
                space.angle = size_of(&unit, Chain::default())?;
            }
        }
        // A degree is often written to few digits, which would tilt every cone.
        if (space.angle.to_degrees() - 1.0).abs() < 100.0 * NUDGE {
            space.angle = 1f64.to_radians();
        }
        let uncertainties = listed("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT");
        if let Some(Ok(measure)) = uncertainties.map(|list| list.at(0).entity()) {
            space.uncertainty = amount_of(&measure, Chain::default()).unwrap_or(0.0);
        }
        Ok(space)
    }

    pub fn length(&self, owner: &Entity, field: Field) -> Result<f64> {
        let length = field.number()? * self.length;
        match length.abs() <= FARTHEST {
            true => Ok(length),
            false => Err(owner.error(format!("has a length past the limit of {FARTHEST} mm"))),
        }
    }

    /// A length that must be more than 0.
    pub fn size(&self, owner: &Entity, field: Field) -> Result<f64> {
        let size = self.length(owner, field)?;
        match size > 0.0 {
            true => Ok(size),
            false => Err(owner.error("has a size that is not more than 0")),
        }
    }

    pub fn point(&self, field: Field) -> Result<DVec3> {
        let point = field.entity_of("CARTESIAN_POINT")?;
        let coordinates = point.fields().at(0).list()?;
        if coordinates.len() != 3 {
            return Err(point.error("does not have three coordinates"));
        }
        let coordinate = |axis| self.length(&point, coordinates.at(axis));
        Ok(DVec3::new(coordinate(0)?, coordinate(1)?, coordinate(2)?))
    }

    pub fn vector(&self, field: Field) -> Result<DVec3> {
        let vector = field.entity_of("VECTOR")?;
        let length = self.length(&vector, vector.fields().at(1))?;
        Ok(direction(vector.fields().at(0))? * length)
    }

    /// A right-handed frame of unit vectors, from an axis with or without a direction for X.
    pub fn placement(&self, field: Field) -> Result<DAffine3> {
        let placement = field.entity()?;
        if !matches!(placement.kind(), "AXIS2_PLACEMENT_3D" | "AXIS1_PLACEMENT") {
            return Err(placement.is_not("a placement"));
        }
        let fields = placement.fields();
        let z = direction_or(fields.at(1), DVec3::Z)?;
        let x = square_to(z, direction_or(fields.at(2), DVec3::X)?);
        let origin = self.point(fields.at(0))?;
        Ok(DAffine3::from_cols(x, z.cross(x), z, origin))
    }

    /// A `CARTESIAN_TRANSFORMATION_OPERATOR_3D`, which may scale and mirror.
    pub fn operator(&self, operator: &Entity) -> Result<DAffine3> {
        // It inherits up to three names.
        let all = operator.all_fields();
        let fields = all.after(all.len().saturating_sub(5));
        let z = direction_or(fields.at(4), DVec3::Z)?;
        let x = square_to(z, direction_or(fields.at(0), DVec3::X)?);
        let y = z.cross(x);
        let y = y * y.dot(direction_or(fields.at(1), y)?).signum();
        let scale = fields.at(3).number().unwrap_or(1.0);
        if !(NUDGE..=NUDGE.recip()).contains(&scale) {
            return Err(operator.error("has an absurd scale"));
        }
        let origin = self.point(fields.at(2))?;
        Ok(DAffine3::from_cols(x * scale, y * scale, z * scale, origin))
    }
}

/// The unit vector square to `z` that is nearest to `x`, or where that says nothing, to Y.
fn square_to(z: DVec3, x: DVec3) -> DVec3 {
    let across = [x, DVec3::X, DVec3::Y].map(|way| way.reject_from_normalized(z));
    let first = across.into_iter().find(|way| way.length() > PARALLEL);
    first.unwrap_or(DVec3::Y).normalize()
}

fn direction(field: Field) -> Result<DVec3> {
    let direction = field.entity_of("DIRECTION")?;
    let ratios: Option<[f64; 3]> = direction.fields().at(0).numbers()?.try_into().ok();
    let way = ratios.and_then(|ratios| DVec3::from(ratios).try_normalize());
    way.ok_or_else(|| direction.error("points nowhere"))
}

fn direction_or(field: Field, default: DVec3) -> Result<DVec3> {
    match field.is_omitted() {
        true => Ok(default),
        false => direction(field),
    }
}

/// A unit in millimetres or radians.
fn size_of(unit: &Entity, chain: Chain) -> Result<f64> {
    let chain = chain.enter(unit)?;
    let size = if let Some(fields) = unit.part("CONVERSION_BASED_UNIT") {
        amount_of(&fields.at(fields.len().max(1) - 1).entity()?, chain)?
    } else if let Some(fields) = unit.part("SI_UNIT") {
        let fields = fields.after(fields.len().saturating_sub(2));
        let prefix = PREFIXES.iter().find(|it| Some(it.0) == fields.at(0).word());
        if prefix.is_none() && !fields.at(0).is_omitted() {
            return Err(unit.is_not("a unit"));
        }
        let is_length = fields.at(1).word() == Some("METRE");
        prefix.map_or(1.0, |prefix| prefix.1) * if is_length { 1000.0 } else { 1.0 }
    } else {
        return Err(unit.is_not("a unit"));
    };
    match (FARTHEST.recip()..=FARTHEST).contains(&size) {
        true => Ok(size),
        false => Err(unit.error("has an absurd size")),
    }
}

/// A measure with its unit, in millimetres or radians.
fn amount_of(measure: &Entity, chain: Chain) -> Result<f64> {
    let fields = (measure.part("MEASURE_WITH_UNIT")).unwrap_or(measure.all_fields());
    Ok(fields.at(0).number()? * size_of(&fields.at(1).entity()?, chain)?)
}
