//! Piped input. The terminal is tested in `editors/tests`, through tmux.

use super::{Running, piped};
use crate::support::{Folder, Run, assert_near};

fn repl(input: &str) -> Run {
    piped(&Folder::empty(), &[], input)
}

#[test]
fn values_are_shown_and_the_last_is_kept() {
    let shown =
        repl("let a = 2\na * 3\n_ + 1\n\"x\"\nbox(1, 2, 3)\n_.volume()\n{lid: cube(2)}\n:quit\n9")
            .ok();
    let solids = [
        "solid, 1 x 2 x 3 mm, volume 6 mm³, 6 faces",
        "lid: solid, 2 x 2 x 2 mm, volume 8 mm³, 6 faces",
    ];
    assert_eq!(
        shown.lines().collect::<Vec<_>>(),
        ["6", "7", "\"x\"", solids[0], "6", solids[1]]
    );
}

#[test]
fn statements_run_over_lines_as_in_a_script() {
    let script = "fn f(x) {\n  x +\n  1\n}\nlet a = cube(f(1))\n\
        \n  // Twice.\n  .scale(2)\n  - cube(1)\n\
                  if a.volume() > 62.5 { 1 }\nelse { 2 }\nround(a.volume())";
    assert_eq!(repl(script).ok(), "1\n63\n");
    repl("cube(1,\n").fails(1, "never closed");
}

#[test]
fn a_failure_keeps_the_state_and_sets_the_status() {
    // The second input fails only when its solid is made.
    let run =
        repl("let a = cube(2)\nlet b = 1; a = a.hole(1, at: [9, 9])\nlet c = 1; oops\n:vars\n");
    assert_eq!(
        run.stdout,
        "a = solid, 2 x 2 x 2 mm, volume 8 mm³, 6 faces\n"
    );
    assert!(run.fails(1, "input:1:").contains("oops"));
}

#[test]
fn undo_takes_back_inputs_with_their_variables_and_their_shape() {
    let folder = Folder::empty();
    let input = "let a = cube(2)\na = cube(3)\nlet b = 1\n:vars\n:undo\n:undo\n:vars\n\
                 .volume()\n:undo\n:save a.geo\n:load a.geo\n";
    let shown = piped(&folder, &[], input).ok();
    let cube = "solid, 2 x 2 x 2 mm, volume 8 mm³, 6 faces";
    assert_eq!(
        shown.lines().skip(2).collect::<Vec<_>>(),
        [
            "undid let b = 1",
            "undid a = cube(3)",
            &format!("a = {cube}"),
            "8",
            "undid a.volume()",
            "saved a.geo",
            cube
        ]
    );
    repl("1\n:undo\n:undo\n").fails(1, "nothing to undo");
}

#[test]
fn each_input_is_answered_before_the_next_is_sent() {
    let folder = Folder::empty();
    let mut geo = Running::start(folder.command(&["repl"]));
    for (input, answer) in [
        ("let a = 20\n1 + 1\n", "2\n"),
        ("+ a\n", "22\n"),
        (".max(30)\n", "30\n"),
    ] {
        geo.send(input);
        assert_eq!(geo.line(), answer);
    }
}

#[test]
fn a_saved_session_builds_its_last_shape_without_warnings() {
    for (inputs, volume) in [
        ("cube(1)\ncube(2)", 8.0),
        ("3\ncube(_)\noops\n_ - cube(1)\n_.volume()\nlet n = _", 26.0),
        ("let a = cube(2)\na\na -= cube(1)\nprint(1)", 7.0),
        ("let a = cube(2)\na = 5", 8.0),
        (":load lib/part.geo\n_ - cube(side - 1)", 37.0),
    ] {
        let folder = Folder::empty();
        folder.write(
            "lib/part.geo",
            "use \"sizes.geo\"\nlet side = sizes.side\ncube(side)",
        );
        folder.write("lib/sizes.geo", "let side = 4");
        piped(
            &folder,
            &[],
            &format!("{inputs}\n:save part.geo\n:save lib/moved.geo\n"),
        );
        assert_near(&folder.parts(&["part.geo"])[0]["volume"], volume, 1e-9);
        let moved = folder.geo(&["run", "lib/moved.geo"]);
        assert_eq!(
            (moved.status, moved.stderr.as_str()),
            (Some(0), ""),
            "{inputs}"
        );
    }
}

#[test]
fn the_last_shape_is_exported_and_drawn() {
    let folder = Folder::empty();
    let shown = piped(
        &folder,
        &[],
        "let a = cube(2)\n1\n:export my cube.stl\n:show\n",
    )
    .ok();
    assert_eq!(folder.read("my cube.stl").len(), 84 + 12 * 50);
    assert!(
        shown.contains("volume 8") && shown.matches('▀').count() > 500,
        "{shown}"
    );
}

#[test]
fn commands_explain_themselves_and_their_faults() {
    assert!(repl(":help\n").ok().contains(":export FILE"));
    assert!(repl(":help cylinder\n").ok().starts_with("cylinder(r, h"));
    for (input, words) in [
        (":exprot a.stl", "did you mean `:export`"),
        (":s", "could be `:save` or `:show`"),
        (":export", "needs a file"),
        (":export a.stl", "no shape yet"),
        ("cube(1)\n:export a.xyz", "names no format"),
        (":load nowhere.geo", "no such file"),
        (":help cylindr", "did you mean `cylinder`"),
    ] {
        repl(input).fails(1, words);
    }
}
