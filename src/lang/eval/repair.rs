//! Hints that are found by trying. When a builtin refuses its arguments, the usual slips are undone
//! one at a time, and one that the builtin then accepts is given back in the script's own words.

use super::ir::CallSite;
use super::{Call, Context, Error, Form, Span, Value, with_article};
use crate::lang::syntax::ast::Name;
use crate::lang::syntax::closest;

/// Longer calls are not worth repeating in a hint.
const MAX_ARGUMENTS: usize = 12;

#[derive(Clone)]
struct Argument {
    name: Option<Name>,
    value: Value,
    code: String,
}

/// The call as it would work, and what was changed, if a slip explains why it did not.
pub(super) fn repaired_call(
    forms: &'static [Form],
    site: &CallSite,
    values: &[Value],
    context: Context,
) -> Option<String> {
    let is_written = site.arguments.len() == values.len() && values.len() <= MAX_ARGUMENTS;
    // A function would run again, and print again.
    if !is_written || values.iter().any(|value| value.kind() == "function") {
        return None;
    }
    let argument = |((name, span), value): (&(Option<Name>, Span), &Value)| Argument {
        name: name.clone(),
        value: value.clone(),
        code: context.text(*span),
    };
    let all: Vec<_> = site.arguments.iter().zip(values).map(argument).collect();
    let (receiver, given) = all.split_at(usize::from(site.is_method));
    let is_accepted = |arguments: &[Argument]| {
        let all = || receiver.iter().chain(arguments);
        let places = all().map(|argument| (argument.name.clone(), site.span));
        let values: Vec<_> = all().map(|argument| argument.value.clone()).collect();
        let site = CallSite::new(site.span, places.collect());
        let attempt = || Call::run(forms, &site, &values, context);
        context.world.quietly_succeeds(attempt)
    };
    // Numbers are regrouped to fill a parameter that is required, never one that has a default.
    let required = forms.iter().map(|form| form.signature().required).max();
    let required = required.unwrap_or(0).saturating_sub(receiver.len());
    let repairs = [
        ("what belongs together goes in a list", grouped(given)),
        ("a point goes in a list", point_after_size(given, required)),
        ("it takes a list of these", wrapped(given)),
        ("it takes these one by one", spread(given, required)),
        ("these go the other way round", swapped(given)),
    ];
    repairs.into_iter().find_map(|(reason, candidates)| {
        let arguments = candidates.into_iter().find(|it| is_accepted(it))?;
        let written = arguments.iter().map(|argument| match &argument.name {
            Some(name) => format!("{}: {}", name.text, argument.code),
            None => argument.code.clone(),
        });
        let (name, written) = (forms[0].builtin.name(), Vec::from_iter(written).join(", "));
        Some(format!("{reason}: `{name}({written})`"))
    })
}

fn listed(items: &[Argument]) -> Argument {
    let codes: Vec<_> = items.iter().map(|item| item.code.as_str()).collect();
    Argument {
        name: items[0].name.clone(),
        value: Value::list(items.iter().map(|item| item.value.clone())),
        code: format!("[{}]", codes.join(", ")),
    }
}

/// `scale(1, 2, 3)`, `segment(0, 0, 4, 3)`, `loft(a, b)`: each run of one kind as a list, or as
/// points.
fn grouped(given: &[Argument]) -> Vec<Vec<Argument>> {
    let continues =
        |a: &Argument, b: &Argument| b.name.is_none() && a.value.kind() == b.value.kind();
    let (mut candidates, mut start) = (Vec::new(), 0);
    for run in given.chunk_by(continues) {
        let end = start + run.len();
        let as_points = [2, 3]
            .into_iter()
            .filter(|size| run.len() > *size && run.len() % size == 0);
        for size in as_points.chain((run.len() > 1).then_some(run.len())) {
            let lists: Vec<_> = run.chunks(size).map(listed).collect();
            candidates.push([&given[..start], &lists, &given[end..]].concat());
        }
        start = end;
    }
    candidates
}

/// `hole(3, 10, 10)`: the numbers after the first as a point, if a second argument is required.
fn point_after_size(given: &[Argument], required: usize) -> Vec<Vec<Argument>> {
    let is_bare_number = |it: &&Argument| it.name.is_none() && it.value.kind() == "number";
    let numbers = given.iter().take_while(is_bare_number).count();
    if numbers < 3 || required < 2 {
        return Vec::new();
    }
    vec![
        [
            &given[..1],
            &[listed(&given[1..numbers])],
            &given[numbers..],
        ]
        .concat(),
    ]
}

/// `spline_to([5, 5])`: one point as a list of one.
fn wrapped(given: &[Argument]) -> Vec<Vec<Argument>> {
    let is_point = |&at: &usize| given[at].value.kind() == "list";
    let wrap = |at: usize| [&given[..at], &[listed(&given[at..=at])], &given[at + 1..]].concat();
    (0..given.len()).filter(is_point).map(wrap).collect()
}

/// `rect([30, 20])`: the items of a short list as arguments.
fn spread(given: &[Argument], required: usize) -> Vec<Vec<Argument>> {
    if given.iter().filter(|it| it.name.is_none()).count() >= required {
        return Vec::new();
    }
    let opened = |(at, argument): (usize, &Argument)| {
        let Value::List(items) = &argument.value else {
            return None;
        };
        if argument.name.is_some() || !(2..=3).contains(&items.len()) {
            return None;
        }
        let inner = argument
            .code
            .strip_prefix('[')
            .and_then(|it| it.strip_suffix(']'));
        let written: Vec<_> = inner
            .unwrap_or_default()
            .split(',')
            .map(str::trim)
            .collect();
        let item = |(i, value): (usize, &Value)| Argument {
            name: None,
            value: value.clone(),
            code: if written.len() == items.len() {
                written[i].into()
            } else {
                format!("{}[{i}]", argument.code)
            },
        };
        let items: Vec<_> = items.iter().enumerate().map(item).collect();
        Some([&given[..at], &items, &given[at + 1..]].concat())
    };
    given.iter().enumerate().filter_map(opened).collect()
}

/// `fillet(top, 2)`: two neighbours of different kinds in the other order.
fn swapped(given: &[Argument]) -> Vec<Vec<Argument>> {
    let may_swap = |&at: &usize| {
        let (a, b) = (&given[at - 1], &given[at]);
        a.name.is_none() && b.name.is_none() && a.value.kind() != b.value.kind()
    };
    let swap = |at: usize| {
        let mut arguments = given.to_vec();
        arguments.swap(at - 1, at);
        arguments
    };
    (1..given.len()).filter(may_swap).map(swap).collect()
}

/// Says what a value does have, when it has no field of this name. Brackets are suggested only if
/// there is a function that they would call.
pub(super) fn missing_field(error: Error, value: &Value, name: &str, context: Context) -> Error {
    if error.hint.is_some() {
        return error;
    }
    let (library, kind) = (context.world.library, value.kind());
    let forms = library.forms(name);
    let site = CallSite::unwritten(context.span);
    let attempt = || Call::run(forms, &site, std::slice::from_ref(value), context);
    // What takes any number of arguments would take this too, and may print it.
    let takes_one = forms
        .iter()
        .any(|it| !it.builtin.is_constant() && !it.signature().variadic);
    if takes_one && context.world.quietly_succeeds(attempt) {
        return error.hint(format!("it is a function, so add brackets: `.{name}()`"));
    }
    let is_for_kind = |form: &&Form| match form.signature().kinds.as_slice() {
        [] => form.signature().required > 1 && value.holds_geometry(),
        kinds => kinds.contains(&kind),
    };
    error.hint(match (forms.iter().find(is_for_kind), kind, name) {
        (Some(form), ..) => format!("it is a function, called as `{}`", form.builtin.signature),
        (_, "list" | "range" | "text", "length" | "size" | "count") => {
            "count its items with `.len()`".into()
        }
        (_, "list", _) => "its items are `.x`, `.y` and `.z`, or `[0]` and so on".into(),
        (_, _, "x" | "y" | "z" | "width" | "height" | "depth") if value.holds_geometry() => {
            "ask the box round it: `.size().x`, or `.bounds()` for its corners".into()
        }
        (_, _, "x" | "y" | "z") => "a point is a list, such as `[10, 20, 5]`".into(),
        _ if forms.is_empty() => {
            let is_function = |name: &&str| !library.forms(name)[0].builtin.is_constant();
            match closest(name, library.names().into_iter().filter(is_function)) {
                Some(meant) => format!("did you mean the function `{meant}`?"),
                None => "only records, modules and points have fields".into(),
            }
        }
        _ => format!("`{name}` does not apply to {}", with_article(kind)),
    })
}
