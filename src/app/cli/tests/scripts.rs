//! The script tests: every `.geo` file under `tests/scripts`, except those in a folder named `lib`.
//!
//! A line that starts with `// ---` begins a new script. One passes if it runs, its result (if a
//! shape) evaluates, and all that it reports is what its comments expect:
//!
//! | Comment | Expects |
//! |---|---|
//! | `// error: words` | an error with these words, that starts on this line |
//! | `// warning: words` | likewise a warning |
//! | `// hint: words` | these words in the hint |
//! | `// at: code` | that exactly this is underlined |
//! | `// prints: line` | the next printed line |
//!
//! An `error` or `warning` comment on a line of its own may be met anywhere in the script.

use super::{assert_no_faults, files, session};
use crate::app::host::report::render;
use crate::lang::eval::Error;
use crate::lang::syntax::Sources;

struct Expectation<'a> {
    words: &'a str,
    line: Option<usize>,
}

fn expectations<'a>(text: &'a str, kind: &str) -> Vec<Expectation<'a>> {
    let marker = format!("// {kind}: ");
    let expectation = |(line, number): (&'a str, usize)| {
        let (code, words) = line.split_once(&marker)?;
        Some(Expectation {
            words: words.trim(),
            line: (!code.trim().is_empty()).then_some(number),
        })
    };
    text.lines().zip(1..).filter_map(expectation).collect()
}

/// What is wrong with the errors or the warnings of a script.
fn compare(text: &str, kind: &str, reported: &[Error], sources: &Sources) -> Vec<String> {
    let expected = expectations(text, kind);
    let line_of = |error: &Error| {
        error
            .span
            .and_then(|span| Some(sources.get(span.source)?.position(span.start).0))
    };
    let meets = |error: &Error, wanted: &Expectation| {
        error.message.contains(wanted.words)
            && wanted.line.is_none_or(|line| line_of(error) == Some(line))
    };
    let missing = expected
        .iter()
        .filter(|wanted| !reported.iter().any(|error| meets(error, wanted)));
    let unexpected = reported
        .iter()
        .filter(|error| !expected.iter().any(|wanted| meets(error, wanted)));
    let missing = missing.map(|wanted| format!("missing {kind}: {}", wanted.words));
    missing
        .chain(unexpected.map(|error| format!("unexpected {kind}:\n{}", render(error, sources))))
        .collect()
}

fn faults(name: &str, text: &str) -> Vec<String> {
    let (mut session, recorder) = session();
    let outcome =
        session
            .run(name, text)
            .and_then(|outcome| match outcome.value.leaves().as_slice() {
                [shape] => session
                    .context(outcome.span.unwrap_or_default())
                    .show(shape)
                    .map(drop),
                _ => Ok(()),
            });
    let errors = Vec::from_iter(outcome.err());
    let warnings = session.take_warnings();
    let sources = session.sources();
    let mut faults = [
        compare(text, "error", &errors, &sources),
        compare(text, "warning", &warnings, &sources),
    ]
    .concat();

    let reported = || errors.iter().chain(&warnings);
    let hints: Vec<_> = reported()
        .filter_map(|error| error.hint.as_deref())
        .collect();
    for Expectation { words, .. } in expectations(text, "hint") {
        if !hints.iter().any(|hint| hint.contains(words)) {
            faults.push(format!("missing hint `{words}` among {hints:?}"));
        }
    }
    let underlined: Vec<_> = reported()
        .filter_map(|error| error.span)
        .map(|span| &sources.get(span.source).unwrap().text[span.range()])
        .collect();
    for Expectation { words, .. } in expectations(text, "at") {
        if !underlined.contains(&words) {
            faults.push(format!(
                "`{words}` is not among the underlined {underlined:?}"
            ));
        }
    }
    let (expected, printed) = (expectations(text, "prints"), recorder.take_printed());
    if !expected.is_empty() && !expected.iter().map(|line| line.words).eq(printed.iter()) {
        faults.push(format!("printed {printed:?}"));
    }
    faults
}

#[test]
fn script_tests_pass() {
    let mut all = Vec::new();
    for path in files("tests/scripts", "geo")
        .iter()
        .filter(|path| !path.iter().any(|part| part == "lib"))
    {
        let name = path.to_string_lossy();
        let text = std::fs::read_to_string(path).unwrap();
        let lines: Vec<_> = text.lines().collect();
        let mut start = 0;
        for section in lines.chunk_by(|_, next| !next.starts_with("// ---")) {
            // Blank lines keep the numbers of the file.
            let script = "\n".repeat(start) + &section.join("\n");
            all.extend(
                faults(&name, &script)
                    .into_iter()
                    .map(|fault| format!("{name}:{}: {fault}", start + 1)),
            );
            start += section.len();
        }
    }
    assert_no_faults(all);
}

#[test]
fn the_runner_notices_what_a_script_does_not_expect() {
    for script in [
        "assert(false)",
        "1 // error: nothing",
        "1 // error: by zero\n1 / 0",
        "print(1) // prints: 2",
    ] {
        assert!(!faults("case.geo", script).is_empty(), "{script}");
    }
}
