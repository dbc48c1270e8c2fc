//! The parser on damaged and on hostile text.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{SourceId, decode, is_unfinished, parse};

const SAMPLES: &[&str] = &[
    include_str!("../../../tests/scripts/language/expressions.geo"),
    include_str!("../../../tests/scripts/language/functions.geo"),
    include_str!("../../../tests/scripts/language/control.geo"),
    include_str!("../../../tests/scripts/language/modules.geo"),
];

const SPLINTERS: &[&str] = &[
    "", "(", ")", "[", "]", "{", "}", "\"", "\\", "|", ",", ".", "..", "=", ":", "\n", "/*", "//",
    "-", "é", "“", "\u{a0}", "if ", " else ", "fn ", "for ", " in ", "use ", "1e", "$",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mutated_script_parses_or_is_refused_with_a_place_and_a_hint(
        sample in select(SAMPLES),
        edits in prop::collection::vec((any::<Index>(), 0..4usize, select(SPLINTERS)), 1..4),
    ) {
        let mut text = sample.to_string();
        for (at, removed, inserted) in edits {
            let start = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + removed), inserted);
        }
        if let Err(error) = parse(&text, SourceId(0)) {
            let is_in_text = error.span.is_some_and(|span| text.get(span.range()).is_some());
            prop_assert!(is_in_text, "{error:?}");
            prop_assert!(error.hint.is_some());
        }
    }

    #[test]
    fn any_bytes_are_decoded_and_parsed_without_a_panic(
        bytes in prop::collection::vec(any::<u8>(), 0..60),
    ) {
        if let Ok(text) = decode(&bytes) {
            prop_assert!(!text.contains(['\r', '\0']));
            prop_assert!(!is_unfinished(&text) || parse(&text, SourceId(0)).is_err());
        }
    }
}

#[test]
fn nesting_without_brackets_is_limited_too() {
    for opener in ["|x| ", "if ", "while ", "for x in ", "|x| 1 +\n"] {
        let error = crate::lang::eval::with_deep_stack(|| {
            parse(&(opener.repeat(100_000) + "1"), SourceId(0)).unwrap_err()
        });
        assert!(
            error.message.contains("nested deeper than the limit"),
            "{opener}: {error}"
        );
    }
}

#[test]
fn a_fault_deep_inside_lambdas_is_found_without_retrying_each_level() {
    let text = "|x| 1 + f(".repeat(90) + "1 1" + &")".repeat(90);
    let error = crate::lang::eval::with_deep_stack(|| parse(&text, SourceId(0)).unwrap_err());
    assert_eq!(error.span.unwrap().start, 902);
}

#[test]
fn open_brackets_and_trailing_operators_are_unfinished() {
    for text in ["f(1,", "fn f() {", "1 +", "a and", "/* note", "let a ="] {
        assert!(is_unfinished(text), "{text}");
    }
    for text in ["f(1)", "1 // +", "band", "f(1))", "\"open"] {
        assert!(!is_unfinished(text), "{text}");
    }
}
