//! Where along an endless cylinder a solid is in the way. It tells a hole how far to reach.

use glam::{DAffine3, DVec2, DVec3, Vec3Swizzles};

use crate::kernel::brep::Brep;
use crate::kernel::geom::Bounds;

/// A stretch of the axis, as distances from its origin.
#[derive(Debug, Clone, Copy)]
pub struct Stretch {
    pub from: f64,
    pub to: f64,
}

/// The stretch over which the cylinder round the Z axis of `frame` can meet the solid's box.
pub fn extent(brep: &Brep, frame: &DAffine3) -> Stretch {
    let local = brep.bounds().moved(&frame.inverse());
    Stretch {
        from: local.lo.z,
        to: local.hi.z,
    }
}

/// A box round that part of the cylinder.
pub fn region(brep: &Brep, frame: &DAffine3, radius: f64) -> Bounds {
    let Stretch { from, to } = extent(brep, frame);
    Bounds {
        lo: DVec3::new(-radius, -radius, from),
        hi: DVec3::new(radius, radius, to),
    }
    .moved(frame)
}

/// The stretches in which the cylinder holds any material, in order. A wall that it only grazes
/// does not count.
pub fn blocked(brep: &Brep, frame: &DAffine3, radius: f64) -> Vec<Stretch> {
    // The facets of an earlier hole of this size lie up to the tolerance inside it.
    let radius = (radius - 1.5 * brep.tolerance()).max(radius / 2.0);
    let (region, to_local) = (region(brep, frame, radius), frame.inverse());
    let mut crossed = Vec::new();
    for triangle in brep.triangles_where(|bounds| bounds.overlaps(&region)) {
        let corners = brep.mesh().corners(triangle);
        let local = corners.map(|p| to_local.transform_point3(p));
        crossed.extend(within(local, radius));
    }
    crossed.sort_by(|a, b| a.from.total_cmp(&b.from));

    // Between boundaries the cylinder is all air or all material, and its axis tells which.
    let hits = brep.hits(frame.translation, frame.z_axis);
    let is_material = |at: f64| {
        hits.iter()
            .rfind(|hit| hit.distance < at)
            .is_some_and(|hit| hit.entering)
    };
    let mut stretches: Vec<Stretch> = Vec::new();
    for next in crossed {
        match stretches.last_mut() {
            Some(last)
                if next.from <= last.to + brep.slack()
                    || is_material(last.to.midpoint(next.from)) =>
            {
                last.to = last.to.max(next.to);
            }
            _ => stretches.push(next),
        }
    }
    stretches
}

/// The heights of the part of a triangle that lies within `radius` of the Z axis.
fn within([a, b, c]: [DVec3; 3], radius: f64) -> Option<Stretch> {
    let mut stretch = Stretch {
        from: f64::INFINITY,
        to: f64::NEG_INFINITY,
    };
    let mut include = |z: f64| {
        stretch = Stretch {
            from: stretch.from.min(z),
            to: stretch.to.max(z),
        }
    };
    let sides = [(a, b), (b, c), (c, a)];
    for (start, end) in sides {
        let (p, way) = (start.xy(), (end - start).xy());
        if p.length() <= radius {
            include(start.z);
        }
        let nearest = -p.dot(way) / way.length_squared();
        let half_chord = ((radius * radius - (p + way * nearest).length_squared())
            / way.length_squared())
        .sqrt();
        for share in [nearest - half_chord, nearest + half_chord]
            .into_iter()
            .filter(|share| (0.0..=1.0).contains(share))
        {
            include(start.z + (end.z - start.z) * share);
        }
    }
    // The highest and lowest points of the circle on the triangle's plane.
    let normal = (b - a).cross(c - a);
    let downhill = normal.xy().normalize_or(DVec2::X) * radius;
    for p in [downhill, -downhill] {
        if sides
            .iter()
            .all(|(start, end)| (*end - *start).xy().perp_dot(p - start.xy()) * normal.z > 0.0)
        {
            let height = a.z - normal.xy().dot(p - a.xy()) / normal.z;
            include(height.clamp(a.z.min(b.z).min(c.z), a.z.max(b.z).max(c.z)));
        }
    }
    (stretch.from <= stretch.to).then_some(stretch)
}
