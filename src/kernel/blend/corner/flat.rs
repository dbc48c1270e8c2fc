//! Where chamfers meet: flat faces between the points in which their borders cross.

use glam::DVec3;

use super::Arm;
use crate::kernel::blend::job::Reason;
use crate::kernel::blend::pieces::Pieces;
use crate::kernel::blend::trim_curve::{TrimCurve, TrimKind};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::fan::{MAX_REGIONS, triangulations};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{EdgeCurve, Surface};

impl Pieces<'_> {
    /// A flat face through the points where the borders of the chamfers cross.
    pub(super) fn flat_corner(&mut self, arms: &[Arm], place: DVec3) -> Result<bool, Reason> {
        let count = arms.len();
        let points = self.crossings(arms, place)?;
        let normal: DVec3 = points[1..]
            .windows(2)
            .map(|side| doubled_area([points[0], side[0], side[1]]))
            .sum();
        let plane = Surface::plane(points[0], normal.try_normalize().ok_or(Reason::Corner)?);
        if points
            .iter()
            .any(|&p| plane.distance(p).abs() > self.job.close)
        {
            // With no one plane through them the chamfers just run on until they meet.
            return Ok(false);
        }
        let cap = self.add_cap(plane, arms[0]);
        let sides = (0..count).map(|i| {
            self.cut_arm_by_plane(arms[i], cap, [points[(i + count - 1) % count], points[i]])
        });
        let sides = sides.collect::<Result<_, _>>()?;
        self.enclose(cap, sides);
        Ok(true)
    }

    /// For chamfers that cannot meet each other: the flat triangles of least area between their
    /// crossings.
    pub(super) fn faceted_corner(&mut self, arms: &[Arm], place: DVec3) -> Result<(), Reason> {
        let arms = self.in_order(arms, place)?;
        let (points, count) = (self.crossings(&arms, place)?, arms.len());
        let normal = |corners: [usize; 3]| doubled_area(corners.map(|corner| points[corner]));
        let area = |triangles: &Vec<[usize; 3]>| {
            triangles
                .iter()
                .map(|&corners| normal(corners).length())
                .sum::<f64>()
        };
        let least = self.job.close * self.job.profile.size();
        let ways = (count <= MAX_REGIONS)
            .then(|| triangulations(count, &|corners| normal(corners).length() > least));
        let triangles = ways
            .into_iter()
            .flatten()
            .min_by(|a, b| area(a).total_cmp(&area(b)))
            .ok_or(Reason::Corner)?;
        let caps: Vec<FaceId> = triangles
            .iter()
            .map(|&corners| {
                self.add_cap(Surface::plane(points[corners[0]], normal(corners)), arms[0])
            })
            .collect();
        for (&cap, &[a, b, c]) in caps.iter().zip(&triangles) {
            let mut sides = Vec::new();
            for [from, to] in [[a, b], [b, c], [c, a]] {
                let shares = |&other: &usize| {
                    caps[other] != cap
                        && [from, to].iter().all(|end| triangles[other].contains(end))
                };
                sides.push(match (0..caps.len()).find(shares) {
                    Some(other) => TrimCurve::new(
                        EdgeCurve::line(points[from], points[to]),
                        TrimKind::Seam,
                        caps[other],
                    ),
                    None => self.cut_arm_by_plane(arms[to], cap, [points[from], points[to]])?,
                });
            }
            self.enclose(cap, sides);
        }
        Ok(())
    }

    /// Where the border of each chamfer crosses that of the next.
    fn crossings(&self, arms: &[Arm], place: DVec3) -> Result<Vec<DVec3>, Reason> {
        (0..arms.len())
            .map(|i| {
                Ok(self
                    .rails_cross(arms[i], arms[(i + 1) % arms.len()], place)?
                    .0)
            })
            .collect()
    }
}
