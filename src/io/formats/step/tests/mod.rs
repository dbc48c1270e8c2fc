//! The expected measures are closed forms. `tests/verdicts` has another program judge our files.

mod reading;
mod refusals;
pub mod samples;
mod writing;

use std::sync::Arc;

use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::ACCURACY;

/// The placed solids, and the warnings.
#[track_caller]
fn read(text: impl AsRef<[u8]>) -> (Vec<Arc<Brep>>, Vec<String>) {
    let (context, mut warnings) = (BuildContext::default(), Vec::new());
    let solids = super::read(text.as_ref(), &mut warnings, &context).unwrap();
    let breps = solids.iter().map(|it| it.evaluate(&context).unwrap());
    (breps.collect(), warnings)
}

/// The one solid of a file that gives no cause for a warning.
#[track_caller]
fn read_one(text: impl AsRef<[u8]>) -> Arc<Brep> {
    let (mut solids, warnings) = read(text);
    assert_eq!((solids.len(), warnings), (1, Vec::new()));
    solids.remove(0)
}

#[track_caller]
fn assert_volume(brep: &Brep, expected: f64) {
    let found = brep.measures().volume;
    assert!(
        (found / expected - 1.0).abs() <= ACCURACY,
        "{found} is not {expected}"
    );
}

/// The text with one part of it changed, which must be there.
#[track_caller]
fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "there is no `{from}`");
    text.replacen(from, to, 1)
}
