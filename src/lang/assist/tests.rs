//! A `$` marks the cursor, and a `@` the place that is expected.

use std::path::PathBuf;

use super::Document;

fn at_cursor<T>(marked: &str, ask: impl FnOnce(&Document, usize) -> T) -> T {
    let offset = marked.replace('@', "").find('$').unwrap();
    ask(
        &Document::new(&marked.replace(['$', '@'], ""), PathBuf::new()),
        offset,
    )
}

fn labels(marked: &str) -> Vec<String> {
    at_cursor(marked, |document, offset| {
        document
            .completions(offset)
            .into_iter()
            .map(|it| it.label)
            .collect()
    })
}

#[test]
fn a_name_leads_to_the_definition_in_force() {
    for marked in [
        "let @a = 1\nlet a = $a + 1",
        "let a = 1\nlet @a = a\n  .f()\n$a",
        "let @a = 1\nfn f(a) { a }\n$a",
        "let a = 1\nfn f(b, [c, @a], d = 2) { { let a = 3 }; a$ }",
        "let @x = for x in xs, y in ys { x }\n$x",
        "for x in xs, @y in ys { [x, $y] }",
        "let @x = 1\nf(|x| x, $x)",
        "f(|y| y, |@x| [1, $x])",
        "fn f() { 1.$g() }\nfn @g(x) { x }",
        "param @w = 2 in 1..3\nbox($w, ",
        "let box = 1\n$box(1, 2, 3)",
    ] {
        let found = at_cursor(marked, |document, offset| {
            document.meanings_at(offset).unwrap().1.remove(0).source
        });
        assert_eq!(
            found.map(|(_, place)| place.start),
            marked.replace('$', "").find('@'),
            "{marked}"
        );
    }
}

#[test]
fn completion_fits_the_place() {
    for (marked, offered, withheld) in [
        ("fn f(inner) { 1 }\nlet outer = 1\n$", "outer", "inner"),
        ("fn f(inner) { $", "inner", "outer"),
        ("let reach = 1\ncube(1).$", "fillet", "reach"),
        ("cylinder($", "d: ", "x: "),
        ("path([0, 0]).$", "bend", "top"),
        ("path([0, 0]).arc_to([1, 1], $", "center: ", "p: "),
        ("cube(1).align(x: \"min\", $", "to: ", "x: "),
        ("use std.gridfinity\ngridfinity.$", "baseplate", "_stack"),
        ("cylinder(5, $)", "h: ", "d: "),
        ("cube(9).hole(3, $, depth: 2)", "at: ", "depth: "),
        ("cylinder([$", "cube", "h: "),
        ("let w = 1\n\"{$", "w", "h: "),
    ] {
        let labels = labels(marked);
        assert!(
            labels.contains(&offered.into()) && !labels.contains(&withheld.into()),
            "{marked}"
        );
    }
    for marked in ["// cu$", "\"cu$\"", "let cu$", "1.$"] {
        assert_eq!(labels(marked), [""; 0], "{marked}");
    }
}

#[test]
fn the_active_parameter_allows_for_receivers_and_names() {
    for (marked, wanted) in [
        ("f(1, [2, $", "b = [1, 2]"),
        ("0.f($)", "b = [1, 2]"),
        ("f(c: abs(1)$", "c = 3"),
        ("cube(1).tag($", "name"),
        ("tag(cube(1), $", "name"),
        ("sphere(d: $", "r"),
    ] {
        let marked = format!("fn f(a, b = [1, 2], c = 3) {{}}\n{marked}");
        let it = at_cursor(&marked, |document, offset| {
            document.signatures(offset).remove(0)
        });
        assert_eq!(
            &it.entry.signature[it.parameters[it.active.unwrap()].place.clone()],
            wanted,
            "{marked}"
        );
    }
}

#[test]
fn no_part_of_a_script_is_too_broken_to_ask_about() {
    let text = "use \"é.geo\" as m\n\
                fn f([a], b = |c| c) { for i in a { \"{i}µ\" } }\n\
                ) let [x] = m.g(f(y: 1).z) /* c */";
    let cuts = || (0..=text.len()).filter(|&cut| text.is_char_boundary(cut));
    for piece in cuts().flat_map(|cut| [&text[..cut], &text[cut..]]) {
        let document = Document::new(piece, PathBuf::new());
        for offset in [0, piece.floor_char_boundary(piece.len() / 2), piece.len()] {
            assert!(
                document
                    .completions(offset)
                    .iter()
                    .all(|it| !it.label.is_empty())
            );
            assert!(
                document
                    .signatures(offset)
                    .iter()
                    .all(|it| it.active.is_none_or(|at| at < it.parameters.len()))
            );
            assert!(
                document
                    .meanings_at(offset)
                    .is_none_or(|(place, _)| piece.get(place).is_some())
            );
        }
    }
}
