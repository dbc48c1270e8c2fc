//! The inputs that start with a colon.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::graphics;
use super::shell::{INPUT, MAX_UNDO, Shell};
use crate::app::host::atomic::write_atomically;
use crate::app::host::output::export_to;
use crate::app::host::{fitted, print_text};
use crate::app::watch::{Model, Viewer};
use crate::io::formats::Part;
use crate::lang::builtins::help;
use crate::lang::eval::{Error, Outcome, Result, Span, Value, listing};

pub struct Command {
    pub name: &'static str,
    /// `FILE` must be given; what is in brackets may be.
    pub argument: &'static str,
    purpose: &'static str,
    /// Gives what to print. Only `:quit` has none.
    run: Option<fn(&mut Shell, &str) -> Result<String>>,
}

pub const COMMANDS: [Command; 9] = [
    Command {
        name: ":help",
        argument: "[NAME]",
        purpose: "explain a builtin; `:help all` lists them",
        run: Some(explain),
    },
    Command {
        name: ":vars",
        argument: "",
        purpose: "list the variables",
        run: Some(list_variables),
    },
    Command {
        name: ":undo",
        argument: "",
        purpose: "take back the last input that succeeded",
        run: Some(undo),
    },
    Command {
        name: ":load",
        argument: "FILE",
        purpose: "run a script, and keep its variables",
        run: Some(load),
    },
    Command {
        name: ":save",
        argument: "FILE",
        purpose: "write the inputs that succeeded as a script",
        run: Some(save),
    },
    Command {
        name: ":export",
        argument: "FILE",
        purpose: "write the last shape as STL, 3MF, STEP, PNG...",
        run: Some(export),
    },
    Command {
        name: ":show",
        argument: "[SHAPE]",
        purpose: "draw the last shape, or this one, here",
        run: Some(show),
    },
    Command {
        name: ":view",
        argument: "",
        purpose: "follow the last shape in the browser",
        run: Some(view),
    },
    Command {
        name: ":quit",
        argument: "",
        purpose: "leave, as Ctrl-D does",
        run: None,
    },
];

const KEYS: &str = "\n`_` is the last value, and a line such as `.fillet(2)` goes on from it.\n\
    Tab completes, Alt-Enter starts a new line, and Ctrl-C stops a long operation.\n";

pub fn is_command(input: &str) -> bool {
    input.trim_start().starts_with(':')
}

/// A command may be cut short while only one starts so.
pub fn find(word: &str) -> Result<&'static Command> {
    match COMMANDS
        .iter()
        .filter(|command| command.name.starts_with(word))
        .collect::<Vec<_>>()[..]
    {
        [only] => Ok(only),
        ref several @ [_, _, ..] if word != ":" => {
            let names = listing(
                several.iter().map(|command| format!("`{}`", command.name)),
                "or",
            );
            Err(Error::new(format!("`{word}` could be {names}")).hint("type more of it"))
        }
        _ => Err(Error::new(format!("there is no command `{word}`"))
            .hint("`:help` lists the commands")
            .did_you_mean(word, COMMANDS.iter().map(|command| command.name))),
    }
}

pub fn obey(shell: &mut Shell, input: &str) -> Result<ControlFlow<()>> {
    let (word, argument) = input.split_once(char::is_whitespace).unwrap_or((input, ""));
    let (
        Command {
            name,
            argument: wanted,
            purpose,
            run,
        },
        argument,
    ) = (find(word)?, argument.trim());
    match (*wanted, argument) {
        ("FILE", "") => {
            return Err(Error::new(format!("`{name}` needs a file"))
                .hint(format!("`{name} FILE`: {purpose}")));
        }
        ("", extra) if !extra.is_empty() => {
            return Err(Error::new(format!("`{name}` takes nothing after it"))
                .hint(format!("write just `{name}`")));
        }
        _ => {}
    }
    let Some(run) = run else {
        return Ok(ControlFlow::Break(()));
    };
    print_text(&run(shell, argument)?);
    Ok(ControlFlow::Continue(()))
}

/// The rest of the line, with or without quotes, where `~` is the home folder.
fn path_in(argument: &str) -> PathBuf {
    let path = Path::new(argument.trim_matches(['"', '\'']));
    let in_home = path.strip_prefix("~").ok().zip(std::env::home_dir());
    in_home.map_or_else(|| path.into(), |(rest, home)| home.join(rest))
}

fn explain(shell: &mut Shell, name: &str) -> Result<String> {
    let line = |command: &Command| {
        format!(
            "{:<16}{}\n",
            format!("{} {}", command.name, command.argument),
            command.purpose
        )
    };
    match (name, shell.variable(name)) {
        ("", _) => Ok(COMMANDS.iter().map(line).collect::<String>() + KEYS),
        ("all", _) => Ok(help::index()),
        _ if is_command(name) => find(name).map(line),
        (_, Some(Value::Function(function)))
            if function.name() == name && help::entries(name).is_empty() =>
        {
            Ok(format!("{name}({})\n", function.parameters().join(", ")))
        }
        _ => help::text(name).map(|text| fitted(&text)),
    }
}

fn list_variables(shell: &mut Shell, _: &str) -> Result<String> {
    let line = |(name, value)| {
        Ok(format!(
            "{name} = {}\n",
            shell.brief(value, Span::default())?
        ))
    };
    let lines = shell
        .session
        .variables()
        .map(line)
        .collect::<Result<String>>()?;
    Ok(if lines.is_empty() {
        "there are no variables yet\n".into()
    } else {
        lines
    })
}

fn undo(shell: &mut Shell, _: &str) -> Result<String> {
    let code = shell.undo().ok_or_else(|| {
        Error::new("there is nothing to undo").hint(format!(
            "`:undo` takes back the last {MAX_UNDO} inputs that succeeded"
        ))
    })?;
    if let Some(viewer) = shell.viewer.as_ref().filter(|_| shell.shape.is_none()) {
        viewer.show(&Model::new(Vec::new(), shell.session.build())?.into());
    }
    // The input is undone even if the viewer cannot follow, as when the solid is empty.
    let _ = refresh_viewer(shell);
    let mut lines = code.lines();
    let first = lines.next().unwrap_or_default();
    let more = if lines.next().is_some() { " …" } else { "" };
    Ok(format!("undid {first}{more}\n"))
}

fn load(shell: &mut Shell, file: &str) -> Result<String> {
    let outcome = shell.session.run_file(&path_in(file))?;
    if let Some(source) = outcome
        .span
        .and_then(|span| shell.session.sources().get(span.source).cloned())
    {
        shell.accept(&source.text, &source.folder, outcome)?;
    }
    Ok(String::new())
}

fn save(shell: &mut Shell, file: &str) -> Result<String> {
    let path = path_in(file);
    let script = shell.transcript.script(path.parent().unwrap_or(&path));
    if script.is_empty() {
        return Err(Error::new("there is nothing to save yet")
            .hint("`:save` writes the inputs that succeeded"));
    }
    write_atomically(&path, script.as_bytes())?;
    Ok(format!("saved {}\n", path.display()))
}

fn last_parts(shell: &Shell) -> Result<Vec<Part>> {
    let no_shape =
        || Error::new("there is no shape yet").hint("make one first, such as `box(30, 20, 10)`");
    let (name, value) = shell.shape.clone().ok_or_else(no_shape)?;
    shell.session.parts(
        &Outcome { value, span: None },
        if name == "_" { "part" } else { &name },
    )
}

fn export(shell: &mut Shell, file: &str) -> Result<String> {
    Ok(export_to(
        &path_in(file),
        &last_parts(shell)?,
        shell.session.build(),
        &shell.session.files_read(),
    )? + "\n")
}

fn show(shell: &mut Shell, code: &str) -> Result<String> {
    if code.is_empty() {
        return graphics::draw(&last_parts(shell)?, shell.session.build());
    }
    // A command is not saved, so it must set no variable.
    let before = shell.session.checkpoint();
    let outcome = shell.session.run(INPUT, code)?;
    shell.session.restore(before);
    graphics::draw(
        &shell.session.parts(&outcome, "part")?,
        shell.session.build(),
    )
}

fn view(shell: &mut Shell, _: &str) -> Result<String> {
    let model = Model::new(last_parts(shell)?, shell.session.build())?;
    let is_new = shell.viewer.is_none();
    let viewer = shell
        .viewer
        .take()
        .map_or_else(|| Viewer::serve("REPL", None, drop), Ok)?;
    viewer.show(&model.into());
    if is_new && std::io::stdout().is_terminal() {
        viewer.open_browser();
    }
    Ok(format!(
        "viewing at {}; each new shape will show there\n",
        shell.viewer.insert(viewer).address()
    ))
}

/// Sends the last shape to the viewer, if `:view` has started it.
pub fn refresh_viewer(shell: &Shell) -> Result<()> {
    if let Some(viewer) = &shell.viewer {
        viewer.show(&Model::new(last_parts(shell)?, shell.session.build())?.into());
    }
    Ok(())
}
