//! The points, curves and faces that a supporting plane can touch, and where it touches them.
//!
//! A site answers for its whole circle or surface, so that a contact moves smoothly with the plane.
//! Its *margin* then tells whether the contact is on the part that the operand really has.

use glam::{DMat2, DVec2, DVec3};

use crate::kernel::brep::FaceId;
use crate::kernel::geom::solve::root;
use crate::kernel::geom::tolerance::{CURVATURE_STEP, LOOSE, NEGLIGIBLE, PARALLEL, SPECK, WELD};
use crate::kernel::geom::{Bounds, EdgeCurve, Form, Shape, Surface};

/// A plane is taken to touch a freeform face in at most this many places, which are at least this
/// share of the hull's size apart.
const MAX_SUMMITS: usize = 3;
const SUMMIT_WIDTH: f64 = 0.2;

/// Where a plane touches a site.
#[derive(Debug, Clone, Copy)]
pub struct Contact {
    pub site: usize,
    pub point: DVec3,
    /// On a curve its parameter, which lies past an end if the curve still rises there.
    pub at: f64,
    /// The tangent of a curve, or of a torus's ring; else zero.
    pub tangent: DVec3,
}

pub enum Site {
    Point(DVec3),
    Rim(Rim),
    Dome(Dome),
}

/// A curved edge, or all the arcs of one circle.
pub struct Rim {
    /// Its number in [`Sites::tracks`].
    pub track: usize,
    pub extent: Extent,
    /// A plane square to this touches the whole curve at once.
    pub flat_normal: Option<DVec3>,
    /// Parameters and points of a curve that is no circle, close enough to show each summit.
    pub samples: Vec<(f64, DVec3)>,
    /// The surfaces beside it, on which a bridge may lie.
    pub neighbours: Vec<Surface>,
}

pub enum Extent {
    Arcs(Vec<EdgeCurve>),
    /// The circle on which this site, a torus, would lie on a table.
    CrestOf(usize),
}

/// The faces on one surface that bulges both ways.
pub struct Dome {
    pub surface: Surface,
    pub faces: Vec<DomeFace>,
    /// The mesh's points on a freeform surface, from which a search starts.
    pub samples: Vec<DVec3>,
    /// The numbers in [`Sites::tracks`] of the edges of its faces.
    pub tracks: Vec<usize>,
}

pub struct DomeFace {
    /// The number of the operand, and the face there.
    pub source: (usize, FaceId),
    pub bounds: Bounds,
    /// Its edges, with the face on their left.
    pub border: Vec<EdgeCurve>,
}

pub struct Sites {
    pub all: Vec<Site>,
    /// The curves of the operands that the hull may keep as edges, each once. Circles are whole.
    pub tracks: Vec<EdgeCurve>,
    pub size: f64,
    pub slack: f64,
    /// How far the samples of a site may fall short of it.
    pub sag: f64,
}

impl Sites {
    /// Contacts whose heights differ by less than this are in one plane.
    pub fn level(&self) -> f64 {
        WELD * self.slack
    }

    /// Contacts closer than this are one vertex.
    pub fn weld(&self) -> f64 {
        LOOSE * self.slack
    }

    pub fn rim(&self, site: usize) -> Option<&Rim> {
        match &self.all[site] {
            Site::Rim(rim) => Some(rim),
            _ => None,
        }
    }

    pub fn dome(&self, site: usize) -> Option<&Dome> {
        match &self.all[site] {
            Site::Dome(dome) => Some(dome),
            _ => None,
        }
    }

    /// The direction, up to sign, from which a plane touches a site along a whole curve.
    pub fn flat_normal(&self, site: usize) -> Option<DVec3> {
        match &self.all[site] {
            Site::Point(_) => None,
            Site::Rim(rim) => rim.flat_normal,
            Site::Dome(dome) => dome.surface.axis(),
        }
    }

    pub fn lies_flat(&self, site: usize, normal: DVec3) -> bool {
        self.flat_normal(site)
            .is_some_and(|own| own.cross(normal).length() <= PARALLEL)
    }

    /// Of two sites that touch a plane in one place, that of higher rank holds the other.
    pub fn rank(&self, site: usize) -> (u8, f64) {
        match &self.all[site] {
            Site::Point(_) => (0, 0.0),
            Site::Rim(rim) => match (&rim.extent, &self.tracks[rim.track].shape) {
                (Extent::CrestOf(_), Shape::Circle { radius, .. }) => (1, radius + self.slack),
                (_, Shape::Circle { radius, .. }) => (1, *radius),
                _ => (1, 0.0),
            },
            Site::Dome(dome) => (2, dome.surface.radius().unwrap_or(0.0)),
        }
    }

    /// The summit of a site in the direction `normal` that is reached by climbing from `from`.
    pub fn follow(&self, from: &Contact, normal: DVec3) -> Option<Contact> {
        let (point, at, tangent) = match &self.all[from.site] {
            Site::Point(point) => (*point, 0.0, DVec3::ZERO),
            Site::Rim(rim) => {
                let curve = &self.tracks[rim.track];
                let at = match curve.shape {
                    Shape::Circle { x, y, radius, .. } => {
                        radius * normal.dot(y).atan2(normal.dot(x))
                    }
                    _ => self.climb_curve(rim, from.at, normal),
                };
                let on_curve = if curve.is_closed() {
                    at.rem_euclid(curve.span())
                } else {
                    at.clamp(0.0, curve.span())
                };
                let knot = curve.sample(on_curve);
                (knot.point, at, knot.tangent)
            }
            Site::Dome(dome) => match dome.surface.form {
                Form::Sphere { center, radius } => (center + normal * radius, 0.0, DVec3::ZERO),
                Form::Torus {
                    center,
                    axis,
                    major,
                    minor,
                } => {
                    let tangent = axis
                        .cross(normal)
                        .normalize_or(axis.any_orthonormal_vector());
                    let point = center + tangent.cross(axis) * major + normal * minor;
                    (point, 0.0, tangent)
                }
                _ => {
                    let point = climb_surface(&dome.surface, from.point, normal, self.size)?;
                    (point, 0.0, DVec3::ZERO)
                }
            },
        };
        Some(Contact {
            site: from.site,
            point,
            at,
            tangent,
        })
    }

    fn climb_curve(&self, rim: &Rim, from: f64, normal: DVec3) -> f64 {
        let curve = &self.tracks[rim.track];
        let (span, closed) = (curve.span(), curve.is_closed());
        let within = |s: f64| if closed { s } else { s.clamp(0.0, span) };
        let slope = |s: f64| {
            let s = if closed { s.rem_euclid(span) } else { s };
            curve.sample(s).tangent.dot(normal)
        };
        let mut here = (within(from), slope(within(from)));
        let stride = here.1.signum() * span / rim.samples.len() as f64;
        for _ in 0..=rim.samples.len() {
            let ahead = within(here.0 + stride);
            if ahead == here.0 {
                return ahead + here.1 * self.size;
            }
            let there = (ahead, slope(ahead));
            if here.1 * there.1 <= 0.0 {
                return root(slope, here, there);
            }
            here = there;
        }
        here.0
    }

    /// Adds the summits of a site in the direction `normal` that are at least `floor` high.
    pub fn summits(&self, site: usize, normal: DVec3, floor: f64, found: &mut Vec<Contact>) {
        let mut climb = |point: DVec3, at: f64| {
            let start = Contact {
                site,
                point,
                at,
                tangent: DVec3::ZERO,
            };
            let summit = self.follow(&start, normal);
            found.extend(summit.filter(|summit| summit.point.dot(normal) >= floor));
        };
        let may_reach = |p: DVec3| p.dot(normal) + self.sag >= floor;
        match &self.all[site] {
            Site::Point(point) if !may_reach(*point) => {}
            Site::Rim(rim) if !rim.samples.is_empty() => {
                let height = |i: usize| rim.samples[i].1.dot(normal);
                let last = rim.samples.len() - 1;
                for (i, &(at, point)) in rim.samples.iter().enumerate() {
                    if may_reach(point)
                        && (i == 0 || height(i) > height(i - 1))
                        && (i == last || height(i) >= height(i + 1))
                    {
                        climb(point, at);
                    }
                }
            }
            Site::Rim(rim) => {
                if let Shape::Circle {
                    center,
                    x,
                    y,
                    radius,
                } = self.tracks[rim.track].shape
                    && center.dot(normal) + radius * x.cross(y).cross(normal).length()
                        >= floor - self.slack
                {
                    climb(center, 0.0);
                }
            }
            Site::Dome(dome) if !dome.samples.is_empty() => {
                let height = |p: &DVec3| p.dot(normal);
                let top = dome.samples.iter().map(height).fold(floor, f64::max);
                let mut high: Vec<DVec3> = dome.samples.clone();
                high.retain(|p| height(p) + self.sag >= top);
                for _ in 0..MAX_SUMMITS {
                    let Some(&best) = high.iter().max_by(|a, b| height(a).total_cmp(&height(b)))
                    else {
                        break;
                    };
                    climb(best, 0.0);
                    high.retain(|p| p.distance(best) > SUMMIT_WIDTH * self.size);
                }
            }
            _ => climb(DVec3::ZERO, 0.0),
        }
    }

    /// The summits of all sites that are at least `floor` high, and are really there.
    pub fn contacts(&self, normal: DVec3, floor: f64) -> Vec<Contact> {
        let mut found = Vec::new();
        (0..self.all.len()).for_each(|site| self.summits(site, normal, floor, &mut found));
        found.retain(|contact| self.is_real(contact));
        found
    }

    /// The contact that a plane from afar meets first.
    pub fn support(&self, normal: DVec3) -> Option<Contact> {
        let (mut found, mut floor) = (Vec::new(), f64::NEG_INFINITY);
        let mut summits = Vec::new();
        for site in 0..self.all.len() {
            self.summits(site, normal, floor, &mut summits);
            for summit in summits.drain(..).filter(|summit| self.is_real(summit)) {
                floor = floor.max(summit.point.dot(normal) - self.level());
                found.push(summit);
            }
        }
        self.highest(&found, normal, |site| self.rank(site))
    }

    /// The highest contact. A curve runs into its end, and a face into its edge, so gently that
    /// rounding would choose between them; there `rank` does.
    pub fn highest(
        &self,
        contacts: &[Contact],
        normal: DVec3,
        rank: impl Fn(usize) -> (u8, f64),
    ) -> Option<Contact> {
        let height = |contact: &Contact| contact.point.dot(normal);
        let top = contacts
            .iter()
            .max_by(|a, b| height(a).total_cmp(&height(b)))?;
        let holds_top = |other: &&Contact| {
            height(other) >= height(top) - self.level() && self.takes_in(other, top)
        };
        let higher = contacts
            .iter()
            .filter(|other| rank(other.site) > rank(top.site));
        let best = higher.filter(holds_top).fold(top, |best, other| {
            if rank(other.site) > rank(best.site) {
                other
            } else {
                best
            }
        });
        Some(*best)
    }

    /// Whether `inner` is near `outer` and on its site, as when it is on that site's border.
    pub fn takes_in(&self, outer: &Contact, inner: &Contact) -> bool {
        let gap = || match &self.all[outer.site] {
            Site::Point(point) => point.distance(inner.point),
            Site::Rim(rim) => self.tracks[rim.track].distance(inner.point),
            Site::Dome(dome) => dome.surface.distance(inner.point).abs(),
        };
        self.are_near(outer, inner) && gap() <= self.weld()
    }

    /// Whether two contacts may be one. A summit is far less sure in place than in height.
    pub fn are_near(&self, a: &Contact, b: &Contact) -> bool {
        a.point.distance(b.point) <= SPECK * self.size
    }

    pub fn is_real(&self, contact: &Contact) -> bool {
        self.margin(contact) >= -self.slack
    }

    /// About how far a contact lies within its site's ends or edges; negative outside them.
    pub fn margin(&self, contact: &Contact) -> f64 {
        let rim = match &self.all[contact.site] {
            Site::Point(_) => return f64::INFINITY,
            Site::Dome(dome) => return self.margin_on(dome, contact.point),
            Site::Rim(rim) => rim,
        };
        let within = |arc: &EdgeCurve| {
            let at = match arc.shape {
                _ if arc.is_closed() => return f64::INFINITY,
                Shape::Circle { .. } => arc.nearest(contact.point),
                _ => contact.at,
            };
            at.min(arc.span() - at)
        };
        match &rim.extent {
            Extent::Arcs(arcs) => arcs.iter().map(within).fold(f64::NEG_INFINITY, f64::max),
            Extent::CrestOf(torus) => self.margin_on_crest(*torus, contact.point),
        }
    }

    /// A crest counts only where the face goes on outward from it.
    fn margin_on_crest(&self, torus: usize, p: DVec3) -> f64 {
        let Some(dome) = self.dome(torus) else {
            return f64::NEG_INFINITY;
        };
        let here = self.margin_on(dome, p);
        if let Form::Torus {
            center,
            axis,
            minor,
            ..
        } = dome.surface.form
            && here.abs() <= self.slack
        {
            let outward = (p - center).reject_from_normalized(axis).normalize();
            let beside = self.margin_on(dome, dome.surface.nearest(p + outward * SPECK * minor));
            if beside < -self.weld() {
                return beside;
            }
        }
        here
    }

    pub fn margin_on(&self, dome: &Dome, p: DVec3) -> f64 {
        let off = dome.surface.distance(p).abs();
        // The contact of a spindle torus may lie across its axis, where the surface has ended.
        if off > self.weld() {
            return -off;
        }
        let margins = dome.faces.iter().map(|face| self.margin_in(dome, face, p));
        margins.fold(f64::NEG_INFINITY, f64::max)
    }

    fn margin_in(&self, dome: &Dome, face: &DomeFace, p: DVec3) -> f64 {
        let outside = face.bounds.distance_squared(p).sqrt();
        if outside > self.sag {
            return -outside;
        }
        let (mut distance, mut side) = (f64::INFINITY, 0.0f64);
        for edge in &face.border {
            let foot = edge.sample(edge.nearest(p).clamp(0.0, edge.span()));
            let gap = foot.point.distance(p);
            if gap > distance + self.slack {
                continue;
            }
            let inward = dome.surface.normal(foot.point).cross(foot.tangent);
            let own_side = inward.dot(p - foot.point);
            // At a corner both edges are as near, and the one that `p` is more squarely off tells.
            if gap < distance - self.slack || own_side.abs() > side.abs() {
                (distance, side) = (gap, own_side);
            }
        }
        distance.copysign(side)
    }
}

/// Two tangents of a surface at its point `p`, and how the normal turns along them.
pub fn shape_operator(surface: &Surface, p: DVec3, size: f64) -> ([DVec3; 2], DMat2) {
    let (normal, step) = (surface.normal(p), CURVATURE_STEP * size);
    let (x, y) = normal.any_orthonormal_pair();
    let [along_x, along_y] = [x, y].map(|way| {
        let turn = (surface.normal(p + way * step) - normal) / step;
        DVec2::new(turn.dot(x), turn.dot(y))
    });
    ([x, y], DMat2::from_cols(along_x, along_y))
}

/// The point near `start` where a convex surface has this normal, by Newton's method.
fn climb_surface(surface: &Surface, start: DVec3, normal: DVec3, size: f64) -> Option<DVec3> {
    const MAX_STEPS: usize = 20;
    /// The curvature at a point says little about a normal that is farther off than this.
    const MAX_TURN: f64 = 0.3;
    let mut p = start;
    for _ in 0..MAX_STEPS {
        let ([x, y], curvature) = shape_operator(surface, p, size);
        if curvature.determinant() <= 0.0 || curvature.x_axis.x <= 0.0 {
            return None;
        }
        let turn = DVec2::new(normal.dot(x), normal.dot(y));
        let step = curvature.inverse() * turn.clamp_length_max(MAX_TURN);
        p = surface.nearest(p + x * step.x + y * step.y);
        if turn.length() <= LOOSE * NEGLIGIBLE {
            return (surface.normal(p).dot(normal) > 0.0).then_some(p);
        }
    }
    None
}
