//! Strokes as the edges of a graph in the plane, from which they are taken walk by walk.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::Stroke;
use crate::kernel::geom::connected_groups;
use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::tolerance::SPECK;
use crate::kernel::sketch::{Segment, Shape, signed_area};

/// A dart is a stroke with a direction: `2 * stroke` runs with it, and the next number against it.
pub(super) struct Graph {
    /// Those that have been taken are empty.
    strokes: Vec<Stroke>,
    /// For each dart, the joint that it leaves.
    starts: Vec<usize>,
    /// For each joint, the darts that leave it.
    darts_at: Vec<Vec<usize>>,
}

impl Graph {
    /// No stroke may be empty. Straight ends are moved onto their joints.
    pub fn new(mut strokes: Vec<Stroke>, gap: f64) -> Self {
        let (mut joints, mut known) = (Welder::new(gap), FxHashMap::default());
        // Equal ends must get one joint, though another may have come within the gap meanwhile.
        let mut joint_at = |point: DVec2| {
            let bits = (point + 0.0).to_array().map(f64::to_bits);
            let joint = *known
                .entry(bits)
                .or_insert_with(|| joints.number(point.extend(0.0)));
            (joint, joints.points[joint].truncate())
        };
        // A line can be stretched to meet a curve but not the other way, so the curves' ends come
        // first.
        for curve in strokes
            .iter()
            .flatten()
            .filter(|segment| segment.shape != Shape::Line)
        {
            joint_at(curve.from);
            joint_at(curve.to);
        }
        let mut starts = Vec::new();
        for stroke in &mut strokes {
            let last = stroke.len() - 1;
            let [(start, from), (end, to)] = [stroke[0].from, stroke[last].to].map(&mut joint_at);
            if stroke[0].shape == Shape::Line {
                stroke[0].from = from;
            }
            if stroke[last].shape == Shape::Line {
                stroke[last].to = to;
            }
            stroke.retain(|segment| segment.shape != Shape::Line || segment.from != segment.to);
            starts.extend([start, end]);
        }
        let mut darts_at = vec![Vec::new(); joints.points.len()];
        for (dart, &joint) in starts.iter().enumerate() {
            darts_at[joint].push(dart);
        }
        Self {
            strokes,
            starts,
            darts_at,
        }
    }

    fn is_left(&self, dart: usize) -> bool {
        !self.strokes[dart / 2].is_empty()
    }

    fn end(&self, dart: usize) -> usize {
        self.starts[dart ^ 1]
    }

    fn along(&self, dart: usize) -> Stroke {
        match &self.strokes[dart / 2] {
            stroke if dart.is_multiple_of(2) => stroke.clone(),
            stroke => stroke.iter().rev().map(Segment::reversed).collect(),
        }
    }

    /// Takes the strokes that lie on no closed walk, joined as far as they go without a fork.
    pub fn take_open_lines(&mut self) -> Vec<Stroke> {
        let mut is_open = self.bridges();
        let open_at = |joint: usize, is_open: &[bool]| -> Vec<usize> {
            self.darts_at[joint]
                .iter()
                .copied()
                .filter(|dart| is_open[dart / 2])
                .collect()
        };
        let count = |joint: usize| open_at(joint, &is_open).len();
        let runs_through: Vec<bool> = (0..self.darts_at.len())
            .map(|joint| count(joint) == 2)
            .collect();
        let (mut lines, taken) = (Vec::new(), is_open.clone());
        for first in (0..self.starts.len()).filter(|&dart| !runs_through[self.starts[dart]]) {
            let (mut line, mut next) = (Vec::new(), Some(first).filter(|dart| is_open[dart / 2]));
            while let Some(dart) = next {
                is_open[dart / 2] = false;
                line.extend(self.along(dart));
                next = open_at(self.end(dart), &is_open)
                    .pop()
                    .filter(|_| runs_through[self.end(dart)]);
            }
            lines.extend((!line.is_empty()).then_some(line));
        }
        for (stroke, _) in self
            .strokes
            .iter_mut()
            .zip(taken)
            .filter(|(_, is_taken)| *is_taken)
        {
            stroke.clear();
        }
        lines
    }

    /// For each stroke, whether the graph falls apart without it. A search in depth finds those
    /// below which no stroke leads back up (Tarjan, "A note on finding the bridges of a graph",
    /// 1974).
    fn bridges(&self) -> Vec<bool> {
        let mut is_bridge = vec![false; self.strokes.len()];
        let mut depths = vec![usize::MAX; self.darts_at.len()];
        let mut highest = depths.clone();
        for root in 0..self.darts_at.len() {
            if depths[root] != usize::MAX {
                continue;
            }
            (depths[root], highest[root]) = (0, 0);
            // Each joint on the way, with the stroke that led to it and the darts yet to try.
            let mut path = vec![(root, usize::MAX, self.darts_at[root].iter())];
            while let Some((joint, stroke, darts)) = path.last_mut() {
                let (joint, stroke) = (*joint, *stroke);
                match darts.next().map(|&dart| (dart / 2, self.end(dart))) {
                    Some((onward, _)) if onward == stroke => {}
                    Some((onward, next)) if depths[next] == usize::MAX => {
                        (depths[next], highest[next]) = (path.len(), path.len());
                        path.push((next, onward, self.darts_at[next].iter()));
                    }
                    Some((_, next)) => highest[joint] = highest[joint].min(depths[next]),
                    None => {
                        path.pop();
                        if let Some(&(above, ..)) = path.last() {
                            is_bridge[stroke] = highest[joint] > depths[above];
                            highest[above] = highest[above].min(highest[joint]);
                        }
                    }
                }
            }
        }
        is_bridge
    }

    /// Takes each connected set of strokes that has a joint with an odd number of them. Gives the
    /// outer rims of the sets, and the strokes within those. A closed stroke stays a loop of its
    /// own.
    pub fn take_rims(&mut self) -> (Vec<Stroke>, Vec<Stroke>) {
        let is_link = |&dart: &usize| self.is_left(dart) && self.starts[dart] != self.end(dart);
        let mut fans: Vec<Vec<usize>> = self
            .darts_at
            .iter()
            .map(|darts| darts.iter().copied().filter(is_link).collect())
            .collect();
        let links = fans
            .iter()
            .flatten()
            .map(|&dart| [self.starts[dart], self.end(dart)]);
        let mut sets = connected_groups(fans.len(), links);
        sets.retain(|joints| joints.iter().any(|&joint| fans[joint].len() % 2 == 1));
        let (mut rims, mut within) = (Vec::new(), Vec::new());
        let mut is_walked = vec![false; self.starts.len()];
        for joints in sets {
            for &joint in &joints {
                fans[joint].sort_by(|&a, &b| self.heading(a).total_cmp(&self.heading(b)));
            }
            let darts: Vec<usize> = joints
                .iter()
                .flat_map(|&joint| fans[joint].clone())
                .collect();
            let faces = darts
                .iter()
                .map(|&dart| self.face_left_of(dart, &fans, &mut is_walked));
            let outline = |face: &[usize]| {
                face.iter()
                    .flat_map(|&dart| self.along(dart))
                    .collect::<Stroke>()
            };
            // The face outside is the one that is walked clockwise.
            let measured = faces.map(|face| (signed_area(&outline(&face)), face));
            let (_, outside) = measured
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or_default();
            rims.push(outline(&outside));
            outside
                .iter()
                .for_each(|dart| self.strokes[dart / 2].clear());
            within.extend(
                darts
                    .iter()
                    .map(|dart| std::mem::take(&mut self.strokes[dart / 2])),
            );
        }
        within.retain(|stroke| !stroke.is_empty());
        (rims, within)
    }

    /// The angle at which a dart leaves. A short chord tells curves apart that start alike.
    fn heading(&self, dart: usize) -> f64 {
        let stroke = &self.strokes[dart / 2];
        let (segment, t) = match dart % 2 {
            0 => (&stroke[0], 0.0),
            _ => (&stroke[stroke.len() - 1], 1.0),
        };
        (segment.point(f64::abs(t - 10.0 * SPECK)) - segment.point(t)).to_angle()
    }

    /// The darts round a face, or none if it has been walked. `fans` run counter-clockwise.
    fn face_left_of(
        &self,
        mut dart: usize,
        fans: &[Vec<usize>],
        is_walked: &mut [bool],
    ) -> Vec<usize> {
        let mut face = Vec::new();
        while !std::mem::replace(&mut is_walked[dart], true) {
            face.push(dart);
            let fan = &fans[self.end(dart)];
            let back = fan.iter().position(|&other| other == dart ^ 1).unwrap_or(0);
            dart = fan[(back + fan.len() - 1) % fan.len()];
        }
        face
    }

    /// Takes all that is left. Every joint must have an even number of strokes, so that a walk can
    /// only get stuck where it began, as in Hierholzer's algorithm.
    pub fn take_walks(mut self) -> Vec<Stroke> {
        let mut walks = Vec::new();
        for first in 0..self.darts_at.len() {
            let (mut joint, mut walk) = (first, Vec::new());
            while let Some(dart) = self.darts_at[joint].pop() {
                if self.is_left(dart) {
                    walk.extend(self.along(dart));
                    self.strokes[dart / 2].clear();
                    joint = self.end(dart);
                }
            }
            walks.extend((!walk.is_empty()).then_some(walk));
        }
        walks
    }
}
