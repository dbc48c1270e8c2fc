//! The REPL, `geo watch`, `geo fmt`, `geo lsp` and shell completions. The viewer's page is tested
//! in `editors/tests`.

mod fmt;
mod lsp;
mod repl;
mod watch;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::support::{Folder, Run};

/// A `geo` that is talked to while it runs, and is ended with the test.
struct Running {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Running {
    fn start(mut command: Command) -> Self {
        command.stderr(Stdio::null());
        Self::with_own_stderr(command)
    }

    fn with_own_stderr(mut command: Command) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        Self {
            output: BufReader::new(child.stdout.take().unwrap()),
            child,
        }
    }

    fn send(&mut self, text: &str) {
        self.child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(text.as_bytes())
            .unwrap();
    }

    fn line(&mut self) -> String {
        let mut line = String::new();
        assert_ne!(
            self.output.read_line(&mut line).unwrap(),
            0,
            "geo has ended"
        );
        line
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn piped(folder: &Folder, arguments: &[&str], input: &str) -> Run {
    folder.write("typed.txt", input);
    Run::of(
        folder
            .command(arguments)
            .stdin(std::fs::File::open(folder.path("typed.txt")).unwrap()),
    )
}

#[test]
fn completions_name_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Folder::empty().geo(&["completions", shell]).ok();
        assert!(
            script.contains("watch") && script.contains("tolerance"),
            "{shell}"
        );
    }
    Folder::empty()
        .geo(&["completions", "dos"])
        .fails(2, "bash");
}
