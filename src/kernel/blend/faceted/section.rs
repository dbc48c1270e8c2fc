//! One cross-section of a blend, solved on the two flanks, and the outline of the tool round it.

use glam::{DMat2, DVec2, DVec3};

use super::Task;
use super::crease::Span;
use super::facets::Wall;
use super::flank::{Flank, Frame, Walk};
use crate::kernel::blend::{Profile, Slope};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::solve::root;
use crate::kernel::geom::tolerance::{GRAZING, NEGLIGIBLE};

/// The ball is grown to its size in these steps, so that it stays between the right facets.
const GROWTH: [f64; 3] = [0.25, 0.6, 1.0];
/// The distances are linear piece by piece, so Newton's method ends once it has the right pieces.
const MAX_NEWTON_STEPS: usize = 16;
/// How many floors may lie wholly under a blend on one side.
const MAX_SWALLOWED: usize = 3;
/// A tool stands this share of its size clear of the faces, where there is room.
const MARGIN: f64 = 0.25;
/// The share of a gap that a tool may take. The rest keeps it off the face across the gap.
const GAP_SHARE: f64 = 0.4;

pub(super) struct Section {
    pub frame: Frame,
    /// How far along its span it lies.
    pub at: f64,
    /// The ball's centre; a bevel has none.
    center: Option<DVec2>,
    /// On the left and on the right, as all pairs here.
    contacts: [DVec2; 2],
    flanks: [Flank; 2],
    /// The shares of the way from contact to contact between which it lies above the floors.
    range: [f64; 2],
    /// False where the flanks hold no blend, so that it keeps the shape that flat ones give it.
    pub fits: bool,
    pub normals: [DVec3; 2],
}

/// How far a tool stands off one flank.
#[derive(Clone, Copy)]
pub(super) struct Standoff {
    pub bulge: f64,
    pub margin: f64,
}

/// The outline of a tool: the blend from left to right, then back round the crease.
#[derive(Clone)]
pub(super) struct Ring {
    /// Its first and last chord go on past the contacts, and so cross the faces at a clear angle.
    pub blend: Vec<DVec3>,
    pub back: [DVec3; 4],
    /// The point of the crease, from which the whole outline is seen.
    pub hub: DVec3,
    pub contacts: [DVec3; 2],
}

impl Ring {
    /// Makes each point from itself and its match in `other`.
    pub fn merged(&self, other: &Self, merge: impl Fn(DVec3, DVec3) -> DVec3) -> Self {
        Self {
            blend: self
                .blend
                .iter()
                .zip(&other.blend)
                .map(|(&a, &b)| merge(a, b))
                .collect(),
            back: std::array::from_fn(|i| merge(self.back[i], other.back[i])),
            hub: merge(self.hub, other.hub),
            contacts: [0, 1].map(|i| merge(self.contacts[i], other.contacts[i])),
        }
    }

    pub fn moved(&self, motion: impl Fn(DVec3) -> DVec3) -> Self {
        self.merged(self, |p, _| motion(p))
    }

    /// The steps from the points of its blend to those of another's.
    pub fn steps_to<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = DVec3> + 'a {
        self.blend
            .iter()
            .zip(&other.blend)
            .map(|(&from, &to)| to - from)
    }
}

impl Section {
    /// The section `at` a distance along a span. `None` where the facets make no wedge.
    pub fn solve(
        task: &Task,
        span: &Span,
        at: f64,
        size: f64,
        end_faces: &[FaceId],
    ) -> Option<Self> {
        let (facets, way) = (task.facets, span.way());
        let depth = |p: DVec3| (p - span.from).dot(way) - at;
        let passed = span
            .halves
            .partition_point(|&half| depth(facets.ends(half)[1]) <= 0.0);
        let half = *span.halves.get(passed)?;
        let [from, to] = facets.ends(half);
        let origin = from.lerp(to, depth(from) / (depth(from) - depth(to)));
        let (halves, normals) = ([half, facets.twin(half)], facets.normals(half));
        let walk = Walk {
            facets,
            frame: Frame::new(origin, way, task.convex),
            reach: reach(task.profile, size, normals),
            end_faces,
        };
        let first = task.first_side(halves);
        let on = |flanks: [Flank; 2], fits: bool| {
            let (center, contacts) = match task.profile.is_round() {
                true => ball(&flanks, size).map(|(center, contacts)| (Some(center), contacts))?,
                false => (None, bevel(&flanks, task.profile, first)?),
            };
            let (frame, range) = (walk.frame, [0.0, 1.0]);
            Some(Self {
                frame,
                at,
                center,
                contacts,
                flanks,
                range,
                fits,
                normals,
            })
        };
        let mut swallowed = [0; 2];
        while swallowed.iter().all(|&count| count <= MAX_SWALLOWED)
            && let Some(mut section) = on(
                [0, 1].map(|side| walk.flank(halves[side], side, swallowed[side])),
                true,
            )
        {
            match section.trim_to_floors() {
                Ok(()) => return Some(section),
                Err(side) => swallowed[side] += 1,
            }
        }
        on([0, 1].map(|side| walk.straight(halves[side], side)), false)
    }

    /// Fails with a side whose floor passes the blend by, and so lies wholly under it.
    fn trim_to_floors(&mut self) -> Result<(), usize> {
        for side in 0..2 {
            let Some(floor) = self.flanks[side].floor else {
                continue;
            };
            let height = |share: f64| floor.height(self.point(share));
            let [own, other] =
                [side, 1 - side].map(|end| (self.range[end], height(self.range[end])));
            if own.1 < 0.0 && other.1 <= 0.0 {
                return Err(side);
            }
            if own.1 < 0.0 {
                self.range[side] = root(height, own, other);
            }
        }
        Ok(())
    }

    /// The point at a share of the way from the left contact to the right one.
    fn point(&self, share: f64) -> DVec2 {
        let [left, right] = self.contacts;
        match self.center {
            Some(center) => center + DVec2::from_angle(-self.sweep() * share).rotate(left - center),
            None => left.lerp(right, share),
        }
    }

    /// The angle through which its arc turns.
    pub fn sweep(&self) -> f64 {
        let [left, right] = self.contacts;
        self.center
            .map_or(0.0, |center| (right - center).angle_to(left - center))
    }

    pub fn center(&self) -> Option<DVec3> {
        self.center.map(|center| self.frame.point(center))
    }

    pub fn contacts(&self) -> [DVec3; 2] {
        self.contacts.map(|contact| self.frame.point(contact))
    }

    pub fn floors(&self) -> impl Iterator<Item = Wall> {
        self.flanks
            .iter()
            .filter_map(|flank| Some(flank.floor?.wall))
    }

    /// The ends and the middle of what the floors leave of it, by which sections are compared.
    pub fn landmarks(&self) -> [DVec2; 3] {
        let [from, to] = self.range;
        [from, from.midpoint(to), to].map(|share| self.point(share))
    }

    /// A point between the crease and the blend, which the blend must take away or fill.
    pub fn witness(&self) -> DVec3 {
        self.frame.point(self.landmarks()[1] / 2.0)
    }

    /// How far the tool can stand off a flank here and touch nothing else.
    pub fn standoff(&self, task: &Task, side: usize) -> Standoff {
        let (flank, contact) = (&self.flanks[side], self.contacts[side]);
        let (outward, bulge) = (flank.outward(contact), flank.bulge(contact));
        let room = MARGIN * task.profile.size() / GAP_SHARE;
        let to_foot = flank
            .floor
            .map_or(1.0, |floor| floor.foot.length() / contact.length());
        let gap_at = |share: f64| {
            let start = contact * share * to_foot.min(1.0) + outward * (bulge + task.precision);
            let hit =
                task.facets
                    .first_hit(self.frame.point(start), self.frame.vector(outward), room);
            hit.map_or(room, |hit| hit.0)
        };
        let gap = gap_at(0.1).min(gap_at(0.9));
        Standoff {
            bulge,
            margin: (GAP_SHARE * gap).max(task.precision),
        }
    }

    /// The tool's outline, with this many chords in the blend.
    pub fn ring(&self, chords: usize, standoffs: [Standoff; 2], precision: f64) -> Ring {
        let [from, to] = self.range;
        let share = |i: usize| from + (to - from) * i as f64 / chords as f64;
        let mut blend: Vec<DVec2> = (0..=chords).map(|i| self.point(share(i))).collect();
        let contacts = [blend[0], blend[chords]];
        let inner = [blend[1], blend[chords - 1]];
        let outward = [0, 1].map(|side| self.flanks[side].outward(self.contacts[side]));
        let least_margin = standoffs[0].margin.min(standoffs[1].margin);
        let behind = (outward[0] + outward[1]).normalize_or_zero() * (least_margin / 2.0);
        let mut back = [DVec2::ZERO; 4];
        for side in 0..2 {
            let Standoff { bulge, margin } = standoffs[side];
            let (contact, outward) = (contacts[side], outward[side]);
            let onward = (contact - inner[side]).normalize_or_zero();
            let rise = match self.center {
                Some(center) => onward.dot((contact - center).normalize()).abs(),
                None => onward.dot(outward).abs(),
            };
            let overrun =
                (margin.min(2.0 * precision) / rise).min(self.contacts[side].length() / 2.0);
            let mut end = contact + onward * overrun;
            let mut shoulder =
                end + outward * (bulge + margin - end.dot(outward)).max(margin / 2.0);
            if let Some(floor) = self.flanks[side].floor {
                if floor.height(end) < 0.0 {
                    end = floor.crossing(inner[side], end);
                    let beyond_foot = (end - floor.foot).dot(floor.heading).max(0.0);
                    shoulder = floor.foot + floor.heading * (beyond_foot + bulge + margin);
                } else if floor.height(shoulder) < 0.0 {
                    shoulder = floor.crossing(end, shoulder);
                }
            }
            blend[side * chords] = end;
            back[3 * (1 - side)] = shoulder;
            back[2 - side] = outward * (bulge + margin) + behind;
        }
        let in_space = |p: DVec2| self.frame.point(p);
        Ring {
            blend: blend.into_iter().map(in_space).collect(),
            back: back.map(in_space),
            hub: self.frame.origin,
            contacts: contacts.map(in_space),
        }
    }
}

/// How far from the crease the flanks are followed: twice as far as flat ones would be needed.
fn reach(profile: &Profile, size: f64, [left, right]: [DVec3; 2]) -> f64 {
    let turn = left.angle_between(right);
    2.0 * match *profile {
        Profile::Round(_) | Profile::Varying(_) => {
            size * (turn / 2.0).tan().clamp(1.0, 1.0 / GRAZING)
        }
        Profile::Bevel(_) => size,
        Profile::Uneven {
            other: Slope::Distance(second),
            ..
        } => size.max(second),
        Profile::Uneven {
            other: Slope::Degrees(degrees),
            ..
        } => size / (turn - degrees.to_radians()).sin().max(GRAZING),
    }
}

/// The centre of the ball that touches both flanks, and where it does.
fn ball(flanks: &[Flank; 2], radius: f64) -> Option<(DVec2, [DVec2; 2])> {
    let heading = |side: usize| Some(flanks[side].at_distance(GROWTH[0] * radius)?.normalize());
    let (left, right) = (heading(0)?, heading(1)?);
    let opening = Some(left.angle_to(right)).filter(|angle| *angle > GRAZING)?;
    let bisector = DVec2::from_angle(opening / 2.0).rotate(left);
    let (mut center, mut grown) = (bisector / (opening / 2.0).sin(), 1.0);
    for radius in GROWTH.map(|share| share * radius) {
        center = settle(flanks, center * (radius / grown), radius)?;
        grown = radius;
    }
    let contacts = [0, 1].map(|side| flanks[side].nearest(center).0);
    let turns_right_way = (contacts[1] - center).perp_dot(contacts[0] - center) > 0.0;
    let clears_crease = contacts
        .iter()
        .all(|contact| contact.length() > GRAZING * radius);
    (turns_right_way && clears_crease).then_some((center, contacts))
}

fn settle(flanks: &[Flank; 2], mut center: DVec2, radius: f64) -> Option<DVec2> {
    for _ in 0..MAX_NEWTON_STEPS {
        let nearest = [0, 1].map(|side| flanks[side].nearest(center));
        let lacking =
            DVec2::from(nearest.map(|(foot, normal)| radius - (center - foot).dot(normal)));
        if lacking.length() <= NEGLIGIBLE * radius {
            return Some(center);
        }
        let normals = DMat2::from_cols(nearest[0].1, nearest[1].1).transpose();
        if normals.determinant().abs() < GRAZING {
            return None;
        }
        center += (normals.inverse() * lacking).clamp_length_max(center.length() / 2.0);
    }
    None
}

/// Where a bevel meets the flanks. The `first` side takes the profile's first distance.
fn bevel(flanks: &[Flank; 2], profile: &Profile, first: usize) -> Option<[DVec2; 2]> {
    let near = flanks[first].at_distance(profile.size())?;
    let second = &flanks[1 - first];
    let far = match *profile {
        Profile::Uneven {
            other: Slope::Distance(distance),
            ..
        } => second.at_distance(distance)?,
        Profile::Uneven {
            other: Slope::Degrees(degrees),
            ..
        } => {
            let (sin, cos) = degrees.to_radians().sin_cos();
            second.hit_by(
                near,
                -near.normalize() * cos - flanks[first].outward(near) * sin,
            )?
        }
        _ => second.at_distance(profile.size())?,
    };
    let contacts = if first == 0 { [near, far] } else { [far, near] };
    (contacts[0].angle_to(contacts[1]) > GRAZING).then_some(contacts)
}
