use super::piped;
use crate::support::Folder;

const UNTIDY: &str = "let a=cube( 2 )//two\n\n\n\na\n.translate(1,2)";
const TIDY: &str = "let a = cube(2) //two\n\na\n  .translate(1, 2)\n";

#[test]
fn check_lists_what_fmt_then_mends() {
    let folder = Folder::with_script(TIDY);
    folder.write("lib/clip.geo", UNTIDY);
    let run = folder.geo(&["fmt", "--check", "."]);
    assert_eq!(run.status, Some(1));
    assert!(
        run.stdout.contains("clip.geo") && !run.stdout.contains("part.geo"),
        "{run:?}"
    );
    assert_eq!(folder.read("lib/clip.geo"), UNTIDY.as_bytes());

    folder.geo(&["fmt", "."]).ok();
    assert_eq!(folder.read("lib/clip.geo"), TIDY.as_bytes());
    folder.geo(&["fmt", "--check", "."]).ok();
}

#[test]
fn a_script_at_fault_is_left_alone_and_the_rest_are_done() {
    let folder = Folder::with_script(UNTIDY);
    folder.write("bad.geo", "cube( 2");
    folder
        .geo(&["fmt", "bad.geo", "part.geo"])
        .fails(1, "bad.geo:1:5");
    assert_eq!(
        [folder.read("bad.geo"), folder.read("part.geo")],
        [b"cube( 2", TIDY.as_bytes()]
    );
    folder
        .geo(&["fmt", "missing.geo"])
        .fails(1, "cannot read missing.geo");
}

#[test]
fn a_pipe_keeps_its_line_ends() {
    assert_eq!(
        piped(
            &Folder::empty(),
            &["fmt", "-"],
            &UNTIDY.replace('\n', "\r\n")
        )
        .ok(),
        TIDY.replace('\n', "\r\n")
    );
}
