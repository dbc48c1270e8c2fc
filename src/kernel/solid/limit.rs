//! The largest size at which a feature still works, for the hint of a refusal.
use crate::kernel::context::BuildContext;

/// The largest number of two significant digits below `size` for which `works` holds, if one is found.
pub fn largest_working(
    size: f64,
    context: &BuildContext,
    works: impl Fn(f64) -> bool,
) -> Option<f64> {
    // Rung 0 is 1.0, rung 1 is 1.1, and rung 90 is 10.
    let rung = |step: i32| {
        format!("{}e{}", 10 + step.rem_euclid(90), step.div_euclid(90) - 1)
            .parse()
            .unwrap_or(0.0)
    };
    let below = |value: f64| {
        let decade = value.log10().floor() as i32;
        (90 * decade - 1..90 * decade + 91)
            .rfind(|&step| rung(step) < value * (1.0 - 1e-9))
            .unwrap_or(90 * decade - 1)
    };
    let works = |step: i32| !context.is_cancelled() && works(rung(step));
    let mut failing = below(size) + 1;
    let mut working = [2.0, 4.0, 10.0, 30.0, 100.0, 1000.0]
        .into_iter()
        .map(|ratio| below(size / ratio))
        .find(|&step| {
            let found = works(step);
            failing = if found { failing } else { step };
            found
        })?;
    while failing - working > 1 {
        let middle = working.midpoint(failing);
        if works(middle) {
            working = middle
        } else {
            failing = middle
        }
    }
    Some(rung(working))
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
}
