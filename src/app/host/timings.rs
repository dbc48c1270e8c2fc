//! `--timings`: the lines of a script, by what their calls and set operations cost.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::time::Duration;

use crate::lang::syntax::{Sources, Span};

const ROWS: usize = 10;
const CODE_WIDTH: usize = 70;

pub fn table(timings: &[(Span, Duration)], sources: &Sources) -> String {
    let mut by_line = BTreeMap::<_, Duration>::new();
    for (span, time) in timings {
        if let Some(source) = sources.get(span.source) {
            *by_line
                .entry((span.source, source.position(span.start).0))
                .or_default() += *time;
        }
    }
    let total: Duration = by_line.values().sum();
    let mut rows: Vec<_> = by_line.into_iter().collect();
    rows.sort_by_key(|(_, time)| std::cmp::Reverse(*time));

    let mut table = format!("{:>10} {:>6}  line\n", "time", "share");
    for ((id, line), time) in rows.into_iter().take(ROWS) {
        let Some(source) = sources.get(id) else {
            continue;
        };
        let code: String = source
            .text
            .lines()
            .nth(line - 1)
            .unwrap_or_default()
            .trim()
            .chars()
            .take(CODE_WIDTH)
            .collect();
        let share = 100.0 * time.as_secs_f64() / total.as_secs_f64().max(f64::MIN_POSITIVE);
        let _ = writeln!(
            table,
            "{:>7.1} ms {share:>5.0}%  {}:{line}  {code}",
            1e3 * time.as_secs_f64(),
            source.name
        );
    }
    table
}
