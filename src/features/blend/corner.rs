//! Corners where every sharp edge is blended: a ball, a flat cap, or an elbow round the odd edge.
//! Mitres and plain ends need nothing here, since trimming finds them.

use std::collections::BTreeMap;

use glam::DVec3;

use super::chain::{Chain, Guide};
use super::fence::{Fence, Kind, crossing};
use super::job::{Attempt, Reason};
use super::piece::{Piece, RAILS};
use super::roll::Stretch;
use super::sheet::{Sheet, contacts_of};
use super::station::{Roller, Station};
use crate::features::fan::{MOST_REGIONS, triangulations};
use crate::geom::triangle::doubled_area;
use crate::geom::solve::{onto_both, root, settle};
use crate::geom::{Knot, Meeting, Surface, Trace};

/// One end of a chain, at a corner.
#[derive(Clone, Copy)]
struct Arm {
    ribbon: usize,
    end: usize,
    convex: bool,
    /// On its left and right as it comes towards the corner.
    faces: [usize; 2],
    /// The direction in which it leaves the corner.
    away: DVec3,
}

impl Arm {
    /// The side of its strips that is the left (0) or right (1) coming towards the corner.
    fn side(&self, side: usize) -> usize {
        if self.end == 1 { side } else { 1 - side }
    }
}

impl Sheet<'_> {
    pub fn close_corners(&mut self, chains: &[Chain]) -> Attempt<()> {
        let mut arms_at = BTreeMap::<usize, Vec<Arm>>::new();
        for (ribbon, chain) in chains.iter().enumerate() {
            for (end, &corner) in chain.ends().iter().flatten().enumerate() {
                let link = &chain.links[end * (chain.links.len() - 1)];
                let faces = if end == 1 { link.faces } else { [link.faces[1], link.faces[0]] };
                let away = link.away(end);
                if !link.fades_at(self.job, end) {
                    arms_at.entry(corner).or_default().push(Arm { ribbon, end, convex: chain.convex, faces, away });
                }
            }
        }
        for (corner, arms) in arms_at {
            let place = self.job.brep.place(corner);
            let is_full = arms.len() >= 3 && arms.len() == self.job.sharp_spokes(corner);
            let is_junction = self.junctions.corners.contains(&corner);
            match if is_full { self.cap(&arms, place) } else { Ok(false) } {
                Ok(false) if is_junction => drop(self.settle_junction(chains, corner)),
                Err(Reason::Corner) if is_junction && !self.job.profile.is_round() => {
                    self.faceted_corner(&arms, place).map_err(|reason| reason.at(place))?;
                }
                outcome => drop(outcome.map_err(|reason| reason.at(place))?),
            }
        }
        Ok(())
    }

    /// Tells whether the corner has a cap.
    fn cap(&mut self, arms: &[Arm], place: DVec3) -> Result<bool, Reason> {
        let arms = self.in_order(arms, place)?;
        let odd = (0..3).find(|&i| arms.len() == 3 && arms.iter().filter(|arm| arm.convex == arms[i].convex).count() == 1);
        match odd {
            Some(i) => self.elbow([i, i + 1, i + 2].map(|k| arms[k % 3]), place).map(|()| true),
            None if arms.iter().any(|arm| arm.convex != arms[0].convex) => Err(Reason::Corner),
            None if self.job.profile.is_round() => self.ball_corner(&arms, place).map(|()| true),
            None => self.flat_corner(&arms, place),
        }
    }

    /// So that each arm's right face is, or is tangent to, the left face of the next.
    fn in_order(&self, arms: &[Arm], place: DVec3) -> Result<Vec<Arm>, Reason> {
        let mut arms = arms.to_vec();
        let normal = |face: usize| self.surface(face).normal(place);
        for i in 1..arms.len() {
            let face = arms[i - 1].faces[1];
            let next = (i..arms.len()).find(|&j| arms[j].faces[0] == face);
            let next =
                next.or_else(|| (i..arms.len()).find(|&j| normal(arms[j].faces[0]).distance(normal(face)) < 0.01));
            arms.swap(i, next.ok_or(Reason::Corner)?);
        }
        Ok(arms)
    }

    /// Cuts an arm's ribbon off at the contacts, left and right of the arm, that `contacts` gives for one of its strips.
    /// Returns that strip and the new side as `neighbour` sees it.
    fn cut_arm(
        &mut self,
        arm: Arm,
        neighbour: usize,
        contacts: impl Fn(&Piece) -> [DVec3; 2],
        link: impl Fn(&Surface, DVec3, DVec3) -> Trace,
    ) -> Result<Fence, Reason> {
        let close = self.job.close;
        for strip in self.inward_from(arm.ribbon, arm.end) {
            let found = contacts(self.piece(strip));
            if let Some(trace) = self.piece_mut(strip).cut_off(
                arm.end,
                [0, 1].map(|side| found[arm.side(side)]),
                neighbour,
                close,
                &link,
            ) {
                self.drop_beyond(arm.ribbon, arm.end, strip);
                return Ok(Fence::new(trace, Kind::Seam, strip));
            }
        }
        Err(Reason::TooShort)
    }

    fn cut_arm_at_ball(&mut self, arm: Arm, neighbour: usize, center: DVec3) -> Result<Fence, Reason> {
        let job = self.job;
        let contacts = |strip: &Piece| [0, 1].map(|side| contacts_of(job, strip, center)[arm.side(side)]);
        self.cut_arm(arm, neighbour, contacts, |_, a, b| Trace::arc(center, a, b))
    }

    fn add_cap(&mut self, surface: Surface, arm: Arm) -> usize {
        let like = self.piece(self.ribbons[arm.ribbon][0]);
        self.add(Piece { surface, sides: Vec::new(), probes: Vec::new(), ..like.clone() })
    }

    /// Gives a cap its sides, each after the one that ends where it starts.
    fn enclose(&mut self, cap: usize, mut sides: Vec<Fence>) {
        for i in 1..sides.len() {
            let gap = |j: &usize| sides[*j].trace.start().distance(sides[i - 1].trace.end());
            let next = (i..sides.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(i);
            sides.swap(i, next);
        }
        self.piece_mut(cap).sides = sides;
    }

    /// What the ball can reach: a sphere wherever it touches three or more faces, and a strip between two such places.
    fn ball_corner(&mut self, arms: &[Arm], place: DVec3) -> Result<(), Reason> {
        let mut faces: Vec<usize> = arms.iter().flat_map(|arm| arm.faces).collect();
        faces.dedup();
        faces.truncate(faces.len() - usize::from(faces[0] == faces[faces.len() - 1]));
        let convex = arms[0].convex;
        let radius = self.job.profile.size_at(arms[0].end as f64, false);
        let balls = self.resting_places(&faces, place, if convex { -radius } else { radius }, arms);
        let caps: Vec<usize> = balls
            .iter()
            .map(|ball| self.add_cap(Surface { flipped: !convex, ..Surface::sphere(ball.0, radius) }, arms[0]))
            .collect();
        let mut sides = vec![Vec::new(); balls.len()];
        for &arm in arms {
            let touched = |ball: &usize| balls.len() == 1 || arm.faces.iter().all(|face| balls[*ball].1.contains(face));
            let ball = (0..balls.len()).find(touched).ok_or(Reason::NoFit)?;
            sides[ball].push(self.cut_arm_at_ball(arm, caps[ball], balls[ball].0)?);
        }
        for (a, b) in (0..balls.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let shared: Vec<usize> = balls[a].1.iter().copied().filter(|face| balls[b].1.contains(face)).collect();
            let [p, q] = shared[..] else { continue };
            let (from, to) = (balls[a].0, balls[b].0);
            let turn = self.surface(p).normal(from).cross(self.surface(q).normal(from)).dot(to - from);
            let bridge =
                self.bridge(Trace::line(from, to), if (turn > 0.0) == convex { [p, q] } else { [q, p] }, convex)?;
            for (end, ball) in [a, b].into_iter().enumerate() {
                self.join(bridge, end, caps[ball]);
                sides[ball].push(self.piece(bridge).sides[super::piece::ENDS[end]].reversed(bridge));
            }
        }
        caps.into_iter().zip(sides).for_each(|(cap, sides)| self.enclose(cap, sides));
        Ok(())
    }

    /// The centres near `place` of balls that lie `height` above three or more of `faces` and are clear of the rest,
    /// each with the faces that it touches.
    fn resting_places(&self, faces: &[usize], place: DVec3, height: f64, arms: &[Arm]) -> Vec<(DVec3, Vec<usize>)> {
        let (count, close) = (faces.len(), self.job.close);
        let lifted = |face: usize, p: DVec3| self.surface(face).probe(p).lifted(height);
        let mut balls: Vec<(DVec3, Vec<usize>)> = Vec::new();
        for triple in (0..count).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c]))) {
            let triple = triple.map(|i| faces[i]);
            let known = balls.iter().any(|ball| triple.iter().all(|face| ball.1.contains(face)));
            let are_apart = |center: &DVec3| {
                let normals = triple.map(|face| self.surface(face).normal(*center));
                (0..3).all(|i| normals[i].distance(normals[(i + 1) % 3]) > 1e-4)
            };
            let within = |face: usize, center: DVec3| {
                let contact = self.surface(face).nearest(center);
                let borders = self.job.smooth_fences(face).all.iter().filter(|fence| faces.contains(&fence.other));
                borders.into_iter().all(|fence| fence.sight(self.surface(face), contact).depth >= -close)
            };
            // Of faces that continue one another only one counts: the one that the ball really touches.
            let has_smooth = count > arms.len();
            let fits = |&center: &DVec3| {
                let clear = |&face: &usize| {
                    lifted(face, center).distance * height.signum() >= -close || (has_smooth && !within(face, center))
                };
                faces.iter().all(clear) && (!has_smooth || triple.into_iter().all(|face| within(face, center)))
            };
            // Where a face ends in a cusp, the ball is found only from along one of its edges.
            let inside = place + faces.iter().map(|&face| self.surface(face).normal(place)).sum::<DVec3>().normalize_or_zero() * height;
            let starts = [place].into_iter().chain(arms.iter().map(|arm| inside + arm.away * height.abs()));
            let centers = starts.filter(|_| !known).filter_map(|start| settle(start, |p| triple.map(|face| lifted(face, p))));
            if let Some(center) = centers.filter(are_apart).find(fits) {
                let touched = faces.iter().copied().filter(|&face| lifted(face, center).distance.abs() <= close);
                balls.push((center, touched.collect()));
            }
        }
        balls
    }

    /// The strip of a ball that rolls on two faces from one end of `path` to the other.
    fn bridge(&mut self, path: Trace, supports: [usize; 2], convex: bool) -> Result<usize, Reason> {
        let roller = Roller::new(self.job, Guide::new([path.clone()], false), convex);
        let faces = supports.map(|face| self.surface(face));
        let station = |i: u32| {
            let s = path.span() * f64::from(i) / 12.0;
            roller.solve(&Station { s, center: path.point(s), contacts: [DVec3::ZERO; 2] }, 1.0, faces)
        };
        let stations = (0..=12).map(station).collect::<Option<_>>().ok_or(Reason::NoFit)?;
        let strip = roller.strip(&Stretch { supports, stations }, faces).ok_or(Reason::NoFit)?;
        Ok(self.add(Piece { probes: Vec::new(), ..strip }))
    }

    /// Where the right rail of one arm crosses the left rail of the next: the point, and the two strips.
    fn rails_cross(&self, first: Arm, second: Arm, place: DVec3) -> Result<(DVec3, [usize; 2]), Reason> {
        let mut found = Vec::new();
        for a in self.inward_from(first.ribbon, first.end) {
            for b in self.inward_from(second.ribbon, second.end) {
                let rails = [&self.piece(a).sides[RAILS[first.side(1)]], &self.piece(b).sides[RAILS[second.side(0)]]];
                let within = |at: &[f64; 2]| {
                    (0..2).all(|i| {
                        (rails[i].full[0] - self.job.close..=rails[i].full[1] + self.job.close).contains(&at[i])
                    })
                };
                let start = place + (first.away + second.away) * (0.01 * self.piece(a).width);
                let at = (rails[0].other == rails[1].other)
                    .then(|| crossing(&rails[0].trace, &rails[1].trace, start, self.job.close));
                found.extend(at.flatten().filter(within).map(|at| (rails[0].trace.point(at[0]), [a, b])));
            }
        }
        found.into_iter().min_by(|a, b| a.0.distance(place).total_cmp(&b.0.distance(place))).ok_or(Reason::TooShort)
    }

    fn cut_arm_by_plane(&mut self, arm: Arm, cap: usize, contacts: [DVec3; 2]) -> Result<Fence, Reason> {
        let (plane, slack) = (self.surface(cap).clone(), self.job.brep.slack());
        self.cut_arm(arm, cap, |_| contacts, |surface, a, b| Meeting([surface, &plane]).between(a, b, slack))
    }

    /// Where the border of each chamfer crosses that of the next.
    fn crossings(&self, arms: &[Arm], place: DVec3) -> Result<Vec<DVec3>, Reason> {
        (0..arms.len()).map(|i| Ok(self.rails_cross(arms[i], arms[(i + 1) % arms.len()], place)?.0)).collect()
    }

    /// For chamfers that cannot meet each other: the flat triangles of least area between their crossings.
    fn faceted_corner(&mut self, arms: &[Arm], place: DVec3) -> Result<(), Reason> {
        let arms = self.in_order(arms, place)?;
        let (points, count) = (self.crossings(&arms, place)?, arms.len());
        let normal = |corners: [usize; 3]| doubled_area(corners.map(|corner| points[corner]));
        let area = |triangles: &Vec<[usize; 3]>| triangles.iter().map(|&corners| normal(corners).length()).sum::<f64>();
        let least = self.job.close * self.job.profile.size();
        let ways = (count <= MOST_REGIONS).then(|| triangulations(count, &|corners| normal(corners).length() > least));
        let triangles = ways.into_iter().flatten().min_by(|a, b| area(a).total_cmp(&area(b))).ok_or(Reason::Corner)?;
        let caps: Vec<usize> =
            triangles.iter().map(|&corners| self.add_cap(Surface::plane(points[corners[0]], normal(corners)), arms[0])).collect();
        for (&cap, &[a, b, c]) in caps.iter().zip(&triangles) {
            let mut sides = Vec::new();
            for [from, to] in [[a, b], [b, c], [c, a]] {
                let shares = |&other: &usize| caps[other] != cap && [from, to].iter().all(|end| triangles[other].contains(end));
                sides.push(match (0..caps.len()).find(shares) {
                    Some(other) => Fence::new(Trace::line(points[from], points[to]), Kind::Seam, caps[other]),
                    None => self.cut_arm_by_plane(arms[to], cap, [points[from], points[to]])?,
                });
            }
            self.enclose(cap, sides);
        }
        Ok(())
    }

    /// A flat face through the points where the borders of the chamfers cross.
    fn flat_corner(&mut self, arms: &[Arm], place: DVec3) -> Result<bool, Reason> {
        let count = arms.len();
        let points = self.crossings(arms, place)?;
        let normal = |points: &[DVec3]| {
            (1..points.len() - 1).map(|i| (points[i] - points[0]).cross(points[i + 1] - points[0])).sum::<DVec3>()
        };
        let plane = Surface::plane(points[0], normal(&points).try_normalize().ok_or(Reason::Corner)?);
        if points.iter().any(|&p| plane.distance(p).abs() > self.job.close) {
            // With no one plane through them the chamfers just run on until they meet.
            return Ok(false);
        }
        let cap = self.add_cap(plane, arms[0]);
        let sides =
            (0..count).map(|i| self.cut_arm_by_plane(arms[i], cap, [points[(i + count - 1) % count], points[i]]));
        let sides = sides.collect::<Result<_, _>>()?;
        self.enclose(cap, sides);
        Ok(true)
    }

    /// The two arms of one convexity run round the blend of the odd one, on the face that they share.
    fn elbow(&mut self, [odd, first, second]: [Arm; 3], place: DVec3) -> Result<(), Reason> {
        let (near, [odd_strip, first_strip]) = self.rails_cross(odd, first, place)?;
        let (far, [second_strip, other_strip]) = self.rails_cross(second, odd, place)?;
        let floor_rails = [(first_strip, first.side(1)), (second_strip, second.side(0))]
            .map(|(strip, side)| self.piece(strip).sides[RAILS[side]].clone());
        let floor = floor_rails[0].other;
        if odd_strip != other_strip || floor != floor_rails[1].other {
            return Err(Reason::Corner);
        }
        if !self.job.profile.is_round() {
            return self.flat_elbow([odd, first, second], [near, far], floor_rails, odd_strip);
        }
        let height = self.job.profile.size() * if first.convex { -1.0 } else { 1.0 };
        let knot = |contact: DVec3, towards: DVec3| {
            let normal = self.surface(odd_strip).normal(contact);
            let point = contact + normal * height;
            let along = normal.cross(self.surface(floor).normal(point)).normalize();
            Knot { point, tangent: along * along.dot(towards).signum() }
        };
        let ends = [knot(near, -first.away), knot(far, second.away)];
        let elbow = self.bridge(Trace::through(&ends, false, 0.0), [odd_strip, floor], first.convex)?;
        for (end, arm) in [first, second].into_iter().enumerate() {
            let strip = self.cut_arm_at_ball(arm, elbow, ends[end].point)?.other;
            self.join(elbow, end, strip);
        }
        self.piece_mut(elbow).sides[RAILS[0]].kind = Kind::Seam;
        let seam = self.piece(elbow).sides[RAILS[0]].trace.clone();
        let link = |_: &Surface, a: DVec3, _: DVec3| {
            if a.distance(seam.start()) < a.distance(seam.end()) { seam.clone() } else { seam.reversed() }
        };
        self.cut_arm(odd, elbow, |_| [far, near], link).map(drop)
    }

    /// For chamfers the elbow is a flat face from the `tops`, on the odd chamfer, down to the floor.
    fn flat_elbow(
        &mut self,
        [odd, first, second]: [Arm; 3],
        tops: [DVec3; 2],
        floor_rails: [Fence; 2],
        odd_strip: usize,
    ) -> Result<(), Reason> {
        let (floor, size) = (floor_rails[0].other, self.job.profile.size());
        let [wall, ground] = [odd_strip, floor].map(|face| self.surface(face).clone());
        let base = onto_both(&wall, &ground, tops[0].midpoint(tops[1])).ok_or(Reason::Corner)?;
        let outward =
            wall.normal(base).reject_from(ground.normal(base)).normalize() * if first.convex { -size } else { size };
        let foot = ground.nearest(base + outward);
        let plane = Surface::plane(foot, (tops[0] - foot).cross(tops[1] - foot))
            .facing(foot, wall.normal(base) + ground.normal(base));
        let meet = |rail: &Fence| {
            let (at, height) = (rail.trace.nearest(foot), |at: f64| plane.distance(rail.trace.point(at)));
            rail.trace.point(root(height, (at - size, height(at - size)), (at + size, height(at + size))))
        };
        let feet = [meet(&floor_rails[0]), meet(&floor_rails[1])];
        let rail =
            Fence::new(Meeting([&plane, &ground]).between(feet[0], feet[1], self.job.brep.slack()), Kind::Rail, floor);
        let cap = self.add_cap(plane, first);
        let sides = vec![
            rail,
            self.cut_arm_by_plane(first, cap, [tops[0], feet[0]])?,
            self.cut_arm_by_plane(second, cap, [feet[1], tops[1]])?,
            self.cut_arm_by_plane(odd, cap, [tops[1], tops[0]])?,
        ];
        self.enclose(cap, sides);
        Ok(())
    }
}
