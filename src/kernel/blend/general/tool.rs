//! The closed meshes round the pockets of ribbons and corners.
//!
//! A blend is tangent to its faces, and two meshes that are tangent weave through each other. So
//! its border is lifted just clear of their facets, and a lip drops from there straight through
//! them. The back then closes round the pocket, inside the solid.
//!
//! ```text
//!      +-+
//!      | |'.   front
//!      | |  '-..___  lip
//!      | +---------|-- the solid
//!      +-----------+ back
//! ```

use glam::DVec3;
use smallvec::SmallVec;

use super::corner::Corner;
use super::ribbon::Ribbon;
use super::section::Section;
use super::site::Site;
use super::soup::{Role, Soup};
use crate::kernel::brep::{EdgeId, FaceId, VertexId};
use crate::kernel::geom::tolerance::steps_to_cover;
use crate::kernel::geom::triangle::{doubled_area, nearest_on_triangle};
use crate::kernel::geom::{Bounds, Surface, arc_step};

/// In mesh tolerances, how far the border is lifted from a curved face: more than its facets stray.
const LIFT: f64 = 1.2;
/// In slacks, the same from a flat face.
pub(super) const HAIR: f64 = 2.0;
/// Facets that cross at less than this angle, about 6 degrees, may weave.
const SHALLOW: f64 = 0.1;
/// In lifts, how far the lip reaches below the face.
const LIP_DEPTH: f64 = 1.5;
/// In sizes, how much deeper the back lies, so that it stays under a face that curves away.
const BACK_DEPTH: f64 = 0.15;
/// In depths, the farthest that the back lies behind the apex of a narrow pocket.
const MAX_APEX_DEPTH: f64 = 8.0;
/// How many times as far as between flat faces a mitre may reach.
const MITRE_REACH: f64 = 2.5;
/// How much larger the flat cap of three chamfers is laid, so that it crosses them.
const CAP_GROWTH: f64 = 1.3;

/// The points of a tool in one section.
#[derive(Clone)]
struct Ring {
    /// From left to right.
    front: Vec<u32>,
    /// From the right end of the front round to its left end, with the apex in the middle.
    back: [u32; 9],
}

const APEX: usize = 4;

impl Site<'_> {
    pub fn back_depth(&self) -> f64 {
        BACK_DEPTH * self.size + LIP_DEPTH * LIFT * self.brep.tolerance()
    }

    /// Whether the nearest end of a chain on a section's faces is also the end of another, with
    /// which it has a face in common, and their mitre may reach as far as the section.
    fn is_near_mitre(&self, section: &Section) -> bool {
        let topology = self.brep.topology();
        let edges = section
            .faces
            .iter()
            .flat_map(|&face| &topology.face_edges[face]);
        let chains = edges.filter_map(|&edge| self.chain_of(edge));
        let ends = chains.flat_map(|chain| self.chains[chain].ends()).flatten();
        let gap = |end: &VertexId| self.brep.place(*end).distance(section.apex);
        let Some(end) = ends.min_by(|a, b| gap(a).total_cmp(&gap(b))) else {
            return false;
        };
        let spokes = self.job.spokes[end].iter().copied();
        let picked: Vec<_> = spokes
            .filter(|own| self.chain_of(own.0).is_some())
            .collect();
        let reaches = |[a, b]: [(EdgeId, bool); 2]| {
            let shares = |face: &FaceId| self.faces_of(b.0).contains(face);
            let [own, other] = [a, b].map(|spoke| self.job.away(spoke));
            // The cotangent of half the angle between the edges, in widths.
            let length = (own + other).length() / own.distance(other);
            self.faces_of(a.0).iter().any(shares)
                && gap(&end) <= MITRE_REACH * (1.0 + length) * section.width().max(self.size)
        };
        (1..picked.len()).any(|i| picked[..i].iter().any(|&other| reaches([picked[i], other])))
    }

    /// How far a point of a blend must rise along its `normal` to be clear of the facets of its
    /// `supports`, and of any other face that it is tangent to there.
    fn rise_at(&self, p: DVec3, normal: DVec3, supports: &[FaceId]) -> f64 {
        let (brep, lift) = (self.brep, LIFT * self.brep.tolerance());
        let mut faces = SmallVec::<[FaceId; 4]>::from_slice(supports);
        let is_near = |bounds: &Bounds| bounds.distance_squared(p) <= (2.0 * lift).powi(2);
        brep.index().search(is_near, |triangle| {
            let face = brep.mesh().face_at(triangle);
            let gap = || nearest_on_triangle(brep.mesh().corners(triangle), p).distance(p);
            if !faces.contains(&face) && gap() <= 2.0 * lift {
                faces.push(face);
            }
        });
        let lack = |face: FaceId| {
            let probe = self.probe(face, p);
            let is_tangent = supports.contains(&face) || probe.normal.distance(normal) < SHALLOW;
            match is_tangent && !self.is_flat(face) {
                true => (lift - probe.distance).min(lift),
                false => 0.0,
            }
        };
        faces
            .into_iter()
            .map(lack)
            .fold(HAIR * brep.slack(), f64::max)
    }
}

impl Soup<'_> {
    fn ring(&mut self, section: &Section) -> Ring {
        let site = self.site;
        let Section {
            supports,
            faces,
            contacts,
            normals,
            along,
            apex,
            ..
        } = *section;
        let lifts = [0, 1].map(|i| site.rise_at(contacts[i], normals[i], &supports[i..=i]));
        let chords = section.chords(site);
        let inner = (1..chords).map(|chord| {
            let (p, normal) = section.across(chord as f64 / chords as f64);
            p + normal * site.rise_at(p, normal, &supports)
        });
        let depth = site.back_depth();
        let [left, right] = [0, 1].map(|i| {
            let halfway = contacts[i].midpoint(apex);
            let probe = site.probe(faces[i], halfway);
            let down = probe.normal.reject_from_normalized(along);
            let sunk = probe.distance.clamp(0.0, 0.25 * section.width()) + depth;
            let heights = [lifts[i], -LIP_DEPTH * lifts[i], -depth];
            // A lip that dropped just through a brink would leave slivers on either side of it.
            let past = if supports[i] == faces[i] {
                0.0
            } else {
                2.0 * lifts[i]
            };
            let rail = contacts[i] - section.inward[i] * past;
            let [top, foot, deep] = heights.map(|height| rail + normals[i] * height);
            [top, foot, deep, halfway - down * sunk]
        });
        let sum = normals[0] + normals[1];
        let behind = (sum * (2.0 / sum.length_squared())).clamp_length_max(MAX_APEX_DEPTH);
        let apex = apex
            - if behind.is_finite() {
                behind * depth
            } else {
                DVec3::ZERO
            };
        let front: Vec<DVec3> = [left[0]]
            .into_iter()
            .chain(inner)
            .chain([right[0]])
            .collect();
        let back = [
            right[0], right[1], right[2], right[3], apex, left[3], left[2], left[1], left[0],
        ];
        Ring {
            front: front.into_iter().map(|p| self.add_point(p)).collect(),
            back: back.map(|p| self.add_point(p)),
        }
    }

    pub fn add_ribbon(&mut self, ribbon: &Ribbon) {
        let Some(first_strip) = ribbon.strips.first() else {
            return;
        };
        self.start_tool();
        let start = first_strip.stops[0].section;
        let first = self.ring(&start);
        let (mut laid, mut section, mut was_core) = (first.clone(), start, None);
        for (number, strip) in ribbon.strips.iter().enumerate() {
            let face = self.add_offspring(strip.surface.clone(), &strip.last().section.faces);
            for (position, stop) in strip.stops.iter().enumerate().skip(1) {
                match was_core.replace(stop.is_core) {
                    None if !ribbon.is_closed => {
                        self.close(&laid, &section, end_role(stop.is_core), false)
                    }
                    Some(was) if was != stop.is_core => {
                        self.close(&laid, &section, Role::Partition, true)
                    }
                    _ => {}
                }
                let is_last =
                    number + 1 == ribbon.strips.len() && position + 1 == strip.stops.len();
                let next = match is_last && ribbon.is_closed {
                    true => first.clone(),
                    false => self.ring(&stop.section),
                };
                let role = match stop.is_core {
                    true => Role::Core,
                    false if self.site.is_near_mitre(&stop.section) => Role::Overrun,
                    false => Role::Stray,
                };
                self.bridge(&laid, &next, face, role);
                (laid, section) = (next, stop.section);
            }
        }
        if !ribbon.is_closed {
            self.close(&laid, &section, end_role(was_core == Some(true)), true);
        }
    }

    fn bridge(&mut self, from: &Ring, to: &Ring, face: u32, role: Role) {
        // The two fronts may have different numbers of chords, so they are zipped by their shares.
        let [m, n] = [from, to].map(|ring| ring.front.len() - 1);
        let (mut i, mut j) = (0, 0);
        while i < m || j < n {
            if j == n || (i < m && (2 * i + 1) * n <= (2 * j + 1) * m) {
                self.add_triangle([from.front[i], from.front[i + 1], to.front[j]], face, role);
                i += 1;
            } else {
                self.add_triangle([from.front[i], to.front[j + 1], to.front[j]], face, role);
                j += 1;
            }
        }
        let sides = from.back.len() - 1;
        for side in 0..sides {
            let role = if side == 0 || side + 1 == sides {
                Role::Lip
            } else {
                Role::Back
            };
            let quad = [
                from.back[side],
                from.back[side + 1],
                to.back[side + 1],
                to.back[side],
            ];
            self.add_quad(quad, face, role);
        }
    }

    /// Fills a ring, at the end of a tool or else at its start.
    fn close(&mut self, ring: &Ring, section: &Section, role: Role, is_end: bool) {
        let ahead = if is_end {
            self.site.side
        } else {
            -self.site.side
        };
        let plane = Surface::plane(section.contacts[0], section.along * ahead);
        let face = self.add_offspring(plane, &section.faces);
        for side in ring.front.windows(2).chain(ring.back.windows(2)) {
            let (a, b) = if is_end {
                (side[0], side[1])
            } else {
                (side[1], side[0])
            };
            self.add_triangle([a, b, ring.back[APEX]], face, role);
        }
    }

    pub fn add_corner(&mut self, corner: &Corner) {
        self.start_tool();
        let (site, center) = (self.site, corner.center);
        let (supports, parents): (Vec<FaceId>, Vec<FaceId>) = corner
            .arms
            .iter()
            .map(|arm| (arm.section.supports[0], arm.section.faces[0]))
            .unzip();
        let flipped = site.side > 0.0;
        let face = self.add_offspring(
            Surface {
                flipped,
                ..Surface::sphere(center, site.size)
            },
            &parents,
        );
        let apex = self.add_point(center.lerp(corner.apex, 1.0 + site.back_depth() / site.size));
        let mut outer = Vec::new();
        let rings: Vec<Ring> = corner
            .arms
            .iter()
            .map(|arm| self.ring(&arm.section))
            .collect();
        for (number, (arm, ring)) in corner.arms.iter().zip(&rings).enumerate() {
            self.close(ring, &arm.section, Role::End, true);
            // Two arms have the same lip, unless it lies past a brink.
            let (own, next) = (ring.back, rings[(number + 1) % rings.len()].back);
            for (i, role) in [(0, Role::Lip), (1, Role::Back)] {
                self.add_quad([own[i + 1], own[i], next[8 - i], next[7 - i]], face, role);
            }
            self.add_triangle([own[2], next[6], apex], face, Role::Back);
            for side in ring.back[2..ring.back.len() - 2].windows(2) {
                self.add_triangle([side[1], side[0], apex], face, Role::Back);
            }
            outer.extend(&ring.front);
        }
        outer.dedup();
        outer.truncate(outer.len() - usize::from(outer.first() == outer.last()));

        // The ball's surface is laid in rings that shrink toward its middle.
        let way_to = |point: &u32| (self.mesh.points[*point as usize] - center).normalize();
        let ways: Vec<DVec3> = outer.iter().map(way_to).collect();
        let middle = ways.iter().sum::<DVec3>().normalize();
        let widest = ways
            .iter()
            .map(|way| way.angle_between(middle))
            .fold(0.0, f64::max);
        let layers =
            steps_to_cover(widest / arc_step(site.size, site.brep.tolerance() / 2.0)).max(1.0);
        for layer in 1..=layers as usize {
            let point = |way: &DVec3| {
                let way = way.slerp(middle, layer as f64 / layers);
                self.add_point(
                    center
                        + way
                            * (site.size - site.rise_at(center + way * site.size, -way, &supports)),
                )
            };
            let inner: Vec<u32> = ways.iter().map(point).collect();
            for (k, next) in (0..ways.len()).map(|k| (k, (k + 1) % ways.len())) {
                self.add_quad(
                    [outer[next], outer[k], inner[k], inner[next]],
                    face,
                    Role::Core,
                );
            }
            outer = inner;
        }
    }

    /// The flat cap through three `points`, which cuts off the `vertex` between `faces`.
    pub fn add_flat_cap(&mut self, mut points: [DVec3; 3], vertex: DVec3, faces: &[FaceId]) {
        self.start_tool();
        let middle = points.iter().sum::<DVec3>() / 3.0;
        if doubled_area(points).dot(middle - vertex) * self.site.side < 0.0 {
            points.swap(1, 2);
        }
        let face = self.add_offspring(Surface::plane(middle, doubled_area(points)), faces);
        let [a, b, c] = points.map(|p| self.add_point(middle.lerp(p, CAP_GROWTH)));
        let apex = self.add_point(middle.lerp(vertex, CAP_GROWTH));
        self.add_triangle([a, b, c], face, Role::Core);
        for [p, q] in [[b, a], [c, b], [a, c]] {
            self.add_triangle([p, q, apex], face, Role::Back);
        }
    }
}

/// An end far past the edge is no place for a blend to end.
fn end_role(is_core: bool) -> Role {
    if is_core { Role::End } else { Role::Back }
}
