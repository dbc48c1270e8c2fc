//! Joins curves that meet end to end, whatever their order and direction.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::DVec3;

use super::{Curve, Span};
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Bounds, Error, Result, show_point};

impl Curve {
    /// The same points, from the end to the start.
    pub fn reversed(&self) -> Self {
        let spans = self.spans.iter().rev().map(|span| span.part(1.0, 0.0));
        let last = self.shares[self.spans.len()];
        Self {
            start: self.end(),
            spans: Arc::new(spans.collect()),
            shares: Arc::new(self.shares.iter().rev().map(|share| last - share).collect()),
            heading: self.spans.is_empty().then(|| -self.heading()),
            ..*self
        }
    }

    /// Another curve with this one's colour, which answers in 2D if this one does.
    pub fn redrawn(&self, spans: Vec<Span>) -> Self {
        Self {
            two_dimensional: self.two_dimensional,
            color: self.color,
            ..Self::from_spans(spans)
        }
    }

    /// The runs that curves make end to end. Each has the direction of its earliest curve.
    pub fn chains(curves: &[Self]) -> Vec<Self> {
        let bounds: Bounds = curves.iter().map(Self::bounds).collect();
        let slack = NUDGE * bounds.size().length();
        let mut loose: VecDeque<Self> = curves.iter().cloned().collect();
        let mut chains = Vec::new();
        while let Some(first) = loose.pop_front() {
            let mut links = VecDeque::from([first]);
            let ends = |links: &VecDeque<Self>| (links[0].start, links[links.len() - 1].end());
            let is_open = |links: &VecDeque<Self>| {
                let (start, end) = ends(links);
                start.distance(end) > slack || links.iter().all(|link| link.spans.is_empty())
            };
            while is_open(&links) {
                let (start, end) = ends(&links);
                if let Some(next) = take_from(&mut loose, end, slack) {
                    links.push_back(next);
                } else if let Some(before) = take_from(&mut loose, start, slack) {
                    links.push_front(before.reversed());
                } else {
                    break;
                }
            }
            chains.push(Self::linked(links.make_contiguous()));
        }
        chains
    }

    /// The one curve that all of these make end to end. There is at least one.
    pub fn joined(curves: &[Self]) -> Result<Self> {
        let mut chains = Self::chains(curves);
        let whole = chains.remove(0);
        let own_ends = [whole.start, whole.end()];
        let other_ends = chains.iter().flat_map(|other| [other.start, other.end()]);
        let gaps = other_ends.flat_map(|other| own_ends.map(|own| (own, other)));
        let width = |gap: &(DVec3, DVec3)| gap.0.distance(gap.1);
        let Some(gap) = gaps.min_by(|a, b| width(a).total_cmp(&width(b))) else {
            return Ok(whole);
        };
        let [here, there] = [gap.0, gap.1].map(show_point);
        let near = NUDGE * whole.bounds().size().length();
        let mut other_ends = chains.iter().flat_map(|other| [other.start, other.end()]);
        if let Some(fork) = other_ends.find(|&end| whole.distance(end) <= near) {
            return Err(
                Error::new(format!("the curves branch at {}", show_point(fork)))
                    .at(fork)
                    .hint("only two can meet at a point; keep the others in a list"),
            );
        }
        let error = if whole.is_closed() {
            Error::new(format!(
                "the curve at {there} cannot join one that is closed"
            ))
            .hint("keep them in a list, or make each a sketch with `close` and add those")
        } else {
            let message = format!(
                "the curves do not meet end to end: {here} is {} from {there}",
                super::rounded_down(width(&gap))
            );
            Error::new(message).hint("bridge the gap with `line_to`, or keep the curves in a list")
        };
        Err(error.at(gap.0))
    }

    /// Curves that follow each other, as one.
    fn linked(links: &[Self]) -> Self {
        let (mut spans, mut shares) = (Vec::<Span>::new(), vec![0.0]);
        for link in links {
            let (first, shift) = (spans.len(), shares[spans.len()] - link.shares[0]);
            shares.extend(link.shares[1..].iter().map(|share| share + shift));
            spans.extend_from_slice(&link.spans);
            // A line gives way, so that no hair of a gap is left.
            match &mut spans[first.saturating_sub(1)..] {
                _ if first == 0 => {}
                [before, Span::Line(from, _), ..] => *from = before.point(1.0),
                [Span::Line(_, to), after, ..] => *to = after.point(0.0),
                _ => {}
            }
        }
        Self {
            start: links[0].start,
            spans: Arc::new(spans),
            shares: Arc::new(shares),
            two_dimensional: links.iter().all(Self::is_2d),
            heading: links[links.len() - 1].heading,
            color: links.iter().find_map(|link| link.color),
        }
    }
}

/// Takes out the first curve that has an end at `point`, and turns it to start there.
fn take_from(curves: &mut VecDeque<Curve>, point: DVec3, slack: f64) -> Option<Curve> {
    let is_there = |end: DVec3| end.distance(point) <= slack;
    let index = curves
        .iter()
        .position(|curve| is_there(curve.start) || is_there(curve.end()))?;
    let curve = curves.remove(index)?;
    Some(if is_there(curve.start) {
        curve
    } else {
        curve.reversed()
    })
}
