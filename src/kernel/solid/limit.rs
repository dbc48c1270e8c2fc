//! The largest size at which a feature still works, for the hint of a refusal.
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::NEGLIGIBLE;

/// There are this many numbers of two significant digits from 1 to 10.
const RUNGS_IN_DECADE: i32 = 90;
/// The size is divided by each of these until one works. Halving then finds the limit.
const SHRINKS: [f64; 6] = [2.0, 4.0, 10.0, 30.0, 100.0, 1000.0];
/// The share by which an estimate of the limit is expected to fall short.
const ESTIMATE_ERROR: f64 = 0.02;

/// The largest number of two significant digits below `size` for which `works` holds, if one is
/// found.
pub fn largest_working(
    size: f64,
    context: &BuildContext,
    works: impl Fn(f64) -> bool,
) -> Option<f64> {
    largest_working_near(size, None, context, works)
}

/// The same, with few trials if it is just under the `estimate`.
pub fn largest_working_near(
    size: f64,
    estimate: Option<f64>,
    context: &BuildContext,
    works: impl Fn(f64) -> bool,
) -> Option<f64> {
    let works = |step: i32| !context.is_cancelled() && works(rung(step));
    let mut failing = rung_below(size) + 1;
    let mut working = None;
    let likely = estimate.map(|near| [1.0, 1.0 + ESTIMATE_ERROR].map(|by| rung_below(near * by)));
    let likely = likely
        .into_iter()
        .flat_map(|[under, over]| [over + 1, under]);
    for step in likely.chain(SHRINKS.map(|ratio| rung_below(size / ratio))) {
        if step >= failing {
            continue;
        }
        if works(step) {
            working = Some(step);
            break;
        }
        failing = step;
    }
    let mut working = working?;
    while failing - working > 1 {
        let middle = working.midpoint(failing);
        if works(middle) {
            working = middle;
        } else {
            failing = middle;
        }
    }
    Some(rung(working))
}

/// A number of two significant digits well below `size` for which `works` holds, if one is found.
pub fn some_working(size: f64, context: &BuildContext, works: impl Fn(f64) -> bool) -> Option<f64> {
    let sizes = SHRINKS.map(|ratio| rung(rung_below(size / ratio) + 1));
    sizes
        .into_iter()
        .take_while(|_| !context.is_cancelled())
        .find(|&size| works(size))
}

/// Rung 0 is 1.0, rung 1 is 1.1, and rung 90 is 10. It is parsed, so that it prints as it reads.
fn rung(step: i32) -> f64 {
    let digits = 10 + step.rem_euclid(RUNGS_IN_DECADE);
    let exponent = step.div_euclid(RUNGS_IN_DECADE) - 1;
    format!("{digits}e{exponent}").parse().unwrap_or(0.0)
}

fn rung_below(value: f64) -> i32 {
    let first = RUNGS_IN_DECADE * value.log10().floor() as i32;
    let is_below = |step: &i32| rung(*step) < value * (1.0 - NEGLIGIBLE);
    (first..=first + RUNGS_IN_DECADE)
        .rfind(is_below)
        .unwrap_or(first - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_round_limit_exactly() {
        let context = BuildContext::default();
        assert_eq!(
            largest_working(6.0, &context, |size| size <= 5.0),
            Some(5.0)
        );
        assert_eq!(
            largest_working(40.0, &context, |size| size < 0.376),
            Some(0.37)
        );
        assert_eq!(largest_working(1.0, &context, |_| false), None);
    }

    #[test]
    fn a_good_estimate_saves_trials_and_a_bad_one_does_no_harm() {
        let (context, trials) = (BuildContext::default(), std::cell::Cell::new(0));
        let works = |size: f64| {
            trials.set(trials.get() + 1);
            size <= 2.46
        };
        let near = |estimate| largest_working_near(8.0, Some(estimate), &context, works);
        assert_eq!((near(2.44), trials.get()), (Some(2.4), 2));
        assert_eq!([near(0.3), near(7.0), near(50.0)], [Some(2.4); 3]);
    }
}
