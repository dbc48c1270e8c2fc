use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::format;
use crate::lang::syntax::tokens::{Kind, tokens};
use crate::lang::syntax::{SourceId, parse};

fn formatted(text: &str) -> String {
    format(text, SourceId::default()).unwrap_or_else(|error| panic!("{error}: {text:?}"))
}

#[test]
fn spaces_are_set() {
    for (given, wanted) in [
        ("let[a,b]=[ 1,- 2, ]", "let [a, b] = [1, -2]"),
        ("param w=2in in 20 .. 120;", "param w = 2in in 20..120"),
        (
            "fn f (a,b=2){return -a^b-1}",
            "fn f(a, b = 2) { return -a ^ b - 1 }",
        ),
        (
            "{ lid : a . f ( x:1 ) [0], b:{ } }",
            "{lid: a.f(x: 1)[0], b: {}}",
        ),
        (
            "map(xs,| x,f=| y |y |-x,| |1)",
            "map(xs, |x, f = |y| y| -x, || 1)",
        ),
        (
            "if not(a)and b{1}else{x-=1;2}",
            "if not (a) and b { 1 } else { x -= 1; 2 }",
        ),
        (
            "use std . threads as t\t//  why  ",
            "use std.threads as t //  why",
        ),
        (
            "print( \"a  {b+1}\"/* c */ )",
            "print(\"a  {b+1}\" /* c */)",
        ),
    ] {
        assert_eq!(formatted(given), format!("{wanted}\n"));
    }
}

const STANDARD: &str = "\
// A part.
param width = 40 // across
param h = 5      // up

fn arm(a,
  b) {
  let spots = for x in xs,
    y in ys {
    [x, y]
  }
  if a and
    b {
    return
  } else {
    -1
    // nothing more
  }
}

let body = union(for i in 0..3 {
  cube(i)
})
let long =
  1 +
  2

(base + wall
  - slot)
  // The inner corner.
  .fillet(6, edges(
    concave: true,
  ))
  - cutter
-x
";

#[test]
fn lines_are_indented_whatever_they_start_with() {
    for margin in ["", "\t   "] {
        let given: String = STANDARD
            .lines()
            .map(|line| format!("{margin}{}\n", line.trim()))
            .collect();
        assert_eq!(formatted(&given), STANDARD);
    }
}

#[test]
fn blank_lines_come_singly_and_not_at_the_ends() {
    assert_eq!(
        formatted("\n\na\n\n\n\nf(\n\n1\n\n)\n\n"),
        "a\n\nf(\n  1\n)\n"
    );
    assert_eq!(formatted(" \n"), "");
}

#[test]
fn a_minus_keeps_its_meaning_at_the_start_of_a_line() {
    assert_eq!(formatted("a\n-b\n-  c;\n- d"), "a\n-b\n  - c;\n-d\n");
}

#[test]
fn a_script_that_does_not_parse_is_refused() {
    assert_eq!(
        format("box(1", SourceId::default()).unwrap_err().message,
        "this `(` is never closed"
    );
}

/// Expressions with a `~` wherever space may go.
fn expression() -> impl Strategy<Value = String> {
    let leaf =
        prop::sample::select(&["a", "1", ".5", "2e-3in", "none", "\"x {a}\"", "{~}", "[~]"][..]);
    let forms = &[
        "A~+~B",
        "A~-~B",
        "-~A",
        "A~..~B",
        "A~^~B",
        "not A~and B",
        "(~A~)",
        "[~A~,~B~,~]",
        "A~.~f(~x~:~B~)",
        "A[~B~]",
        "{~k~:~A~,~m:B~}",
        "{~A~;~B~}",
        "{~A\nB~;~}",
        "|~x~,~y~=~A~|~B",
        "if A~{~B~}~else~{~}",
        "for i in A~{~B~}",
        "{fn f(~x~)~{return A~}\nlet y~=~B}",
    ][..];
    leaf.prop_map(String::from)
        .prop_recursive(4, 24, 2, move |inner| {
            (prop::sample::select(forms), inner.clone(), inner)
                .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
        })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(9),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn whatever_parses_is_formatted_once_and_for_all(code in expression(), seed: u64) {
        let gaps = [
            "", "", "", "", " ", " ", " ", "  ", "\t", "/* c */", "\n", "\n\n\n", " // d\n",
        ];
        let mut random = fastrand::Rng::with_seed(seed);
        let with_gap = |piece| [piece, gaps[random.usize(..gaps.len())]];
        let text: String = code.split('~').flat_map(with_gap).collect();
        if parse(&text, SourceId::default()).is_ok() {
            let comments = |text: &str| {
                tokens(text).iter().filter(|token| token.kind == Kind::Comment).count()
            };
            let once = formatted(&text);
            prop_assert_eq!(comments(&once), comments(&text));
            prop_assert_eq!(formatted(&once), once);
        }
    }
}
