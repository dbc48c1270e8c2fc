//! The line editor: history, multi-line input, highlighting and completion.

use std::borrow::Cow;
use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Cmd, CompletionType, Config, Context, KeyCode, KeyEvent, Modifiers};

use super::commands::{self, COMMANDS, is_command};
use super::shell::Shell;
use crate::app::host::read_script;
use crate::app::host::report::allows_color;
use crate::lang::assist::{Document, Role, roles};
use crate::lang::builtins::{help, library};
use crate::lang::eval::{Error, Result, Value};
use crate::lang::syntax::tokens::continues_statement;
use crate::lang::syntax::{is_unfinished, word_start};

const PROMPT: &str = "geo> ";
const HISTORY_ENTRIES: usize = 2000;

pub struct Editor {
    inner: rustyline::Editor<Helper, FileHistory>,
    history: Option<PathBuf>,
}

fn terminal_fault(cause: ReadlineError) -> Error {
    Error::new(format!("cannot read from the terminal: {cause}"))
}

/// Where the system keeps such state, unless `GEO_HISTORY` names a file. An empty name keeps none.
fn history_file() -> Option<PathBuf> {
    let setting = |name| std::env::var_os(name).map(PathBuf::from);
    let folder = || {
        let set = setting("XDG_STATE_HOME")
            .or_else(|| setting("LOCALAPPDATA"))
            .filter(|folder| folder.is_absolute());
        set.or_else(|| Some(std::env::home_dir()?.join(".local/state")))
    };
    let file = setting("GEO_HISTORY").or_else(|| Some(folder()?.join("geo/history")))?;
    std::fs::create_dir_all(file.parent()?).ok().map(|()| file)
}

impl Editor {
    pub fn new() -> Result<Self> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(HISTORY_ENTRIES);
        let mut inner = config
            .and_then(|config| rustyline::Editor::with_config(config.build()))
            .map_err(terminal_fault)?;
        inner.bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::ALT), Cmd::Newline);
        let history = history_file();
        // A history that cannot be read or written is no reason to stop.
        let _ = history.as_ref().map(|file| inner.load_history(file));
        Ok(Self { inner, history })
    }

    /// The next input, or none at the end. Ctrl-C drops what has been typed.
    pub fn read(&mut self, shell: &Shell) -> Result<Option<String>> {
        self.inner.set_helper(Some(Helper {
            earlier: shell.transcript.code(),
            subject: shell.transcript.subject().into(),
            variables: shell
                .session
                .variables()
                .map(|(name, value)| (name.into(), value.clone()))
                .collect(),
        }));
        match self.inner.readline(PROMPT) {
            Ok(input) => {
                let _ = self.inner.add_history_entry(input.trim());
                let _ = self
                    .history
                    .as_ref()
                    .map(|file| self.inner.append_history(file));
                Ok(Some(input))
            }
            Err(ReadlineError::Interrupted | ReadlineError::Signal(_)) => Ok(Some(String::new())),
            Err(ReadlineError::Eof) => Ok(None),
            Err(cause) => Err(terminal_fault(cause)),
        }
    }
}

struct Helper {
    /// The inputs that succeeded.
    earlier: String,
    /// What a line that starts with a dot applies to.
    subject: String,
    variables: Vec<(String, Value)>,
}

impl rustyline::Helper for Helper {}

impl Hinter for Helper {
    type Hint = String;
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_open = !is_command(context.input()) && is_unfinished(context.input());
        Ok(if is_open {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Helper {
    /// What could follow `typed`, from the start of its last word. A variable's value tells what
    /// its dot leads to.
    fn complete_code(&self, typed: &str) -> Vec<String> {
        let subject = if continues_statement(typed) {
            self.subject.as_str()
        } else {
            ""
        };
        let text = format!("{}{subject}{typed}", self.earlier);
        let (before, word) = text.split_at(word_start(&text));
        let receiver = self.receiver(before);
        let mut found = Vec::new();
        if let Some(Value::Record(record)) = receiver {
            let fields = record.names().filter(|field| field.starts_with(word));
            found.extend(fields.map(String::from));
        }
        if found.is_empty() {
            let document = Document::new(&text, PathBuf::new()).reading_by(read_script);
            for completion in document.completions(text.len()) {
                let label = completion.label;
                if label.starts_with(word) && applies_to(&label, receiver) {
                    found.push(label);
                }
            }
        }
        // Before a letter is typed, a call's arguments would be lost among all the other names.
        if word.is_empty() && found.first().is_some_and(|first| first.ends_with(": ")) {
            found.retain(|label| label.ends_with(": "));
        }
        found
    }

    /// The value of the variable whose name and dot `code` ends in.
    fn receiver(&self, code: &str) -> Option<&Value> {
        let code = code.strip_suffix('.')?;
        let wanted = &code[word_start(code)..];
        let (_, value) = self.variables.iter().find(|(name, _)| name == wanted)?;
        Some(value)
    }
}

/// False only for a builtin that has no form for the receiver's kind.
fn applies_to(name: &str, receiver: Option<&Value>) -> bool {
    let Some(object) = receiver.and_then(Value::as_object) else {
        return true;
    };
    let forms = library().forms(name);
    let mut kinds = forms.iter().map(|form| &form.signature().kinds);
    forms.is_empty() || kinds.any(|kinds| kinds.is_empty() || kinds.contains(&object.kind()))
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let later_line = typed.rsplit_once('\n').map(|(_, last)| last);
        let is_indenting = later_line.is_some_and(|last| last.trim().is_empty());
        let (start, mut words) = match typed.split_once(' ') {
            None if is_command(typed) => (
                0,
                COMMANDS
                    .iter()
                    .map(|command| command.name.to_string())
                    .collect(),
            ),
            Some((word, rest)) if is_command(word) => {
                match commands::find(word).map(|command| command.argument) {
                    Ok("FILE") => return FilenameCompleter::new().complete_path(line, cursor),
                    Ok("[NAME]") => (
                        cursor - rest.len(),
                        help::all_entries().map(|entry| entry.name).collect(),
                    ),
                    _ => (word_start(typed), self.complete_code(rest)),
                }
            }
            _ if is_indenting => (cursor, vec!["  ".into()]),
            _ => (word_start(typed), self.complete_code(typed)),
        };
        words.retain(|word| word.starts_with(&typed[start..]));
        words.sort();
        words.dedup();
        let candidate = |word: String| Pair {
            display: word.clone(),
            replacement: word,
        };
        Ok((start, words.into_iter().map(candidate).collect()))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        if is_command(line) || !allows_color() {
            return line.into();
        }
        let mut painted = line.to_string();
        for (range, role) in roles(line).into_iter().rev() {
            let color = match role {
                Role::Keyword => "35",
                Role::Constant => "33",
                Role::Text => "32",
                Role::Comment => "2",
                Role::Function => "34",
                Role::Argument => "36",
            };
            painted.replace_range(
                range.clone(),
                &format!("\x1b[{color}m{}\x1b[0m", &line[range]),
            );
        }
        painted.into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::solid::Solid;

    fn helper() -> Helper {
        let variables = vec![
            (
                "cutter".into(),
                Solid::halfspace(glam::DVec3::Z, 0.0).into(),
            ),
            ("parts".into(), Value::record([("lid", Value::None)])),
        ];
        Helper {
            earlier: "let cutter = 1\nfn peg(tall) { 1 }\n".into(),
            subject: "cutter".into(),
            variables,
        }
    }

    fn completed(typed: &str) -> Vec<String> {
        let (start, pairs) = helper()
            .complete(typed, typed.len(), &Context::new(&FileHistory::new()))
            .unwrap();
        pairs
            .iter()
            .map(|pair| format!("{}{}", &typed[..start], pair.replacement))
            .collect()
    }

    #[test]
    fn names_methods_fields_arguments_and_commands_complete() {
        for (typed, wanted) in [
            ("1 + cutt", "1 + cutter"),
            ("cutter.fill", "cutter.fillet"),
            (".cham", ".chamfer"),
            ("parts.l", "parts.lid"),
            ("cube(9).hole(3, counters", "cube(9).hole(3, countersink: "),
            ("peg(tal", "peg(tall: "),
            (":exp", ":export"),
            (":help cylin", ":help cylinder"),
        ] {
            assert_eq!(completed(typed), [wanted]);
        }
    }

    #[test]
    fn a_solid_is_not_offered_a_sketchs_methods() {
        assert!(completed("cutter.extru").is_empty());
        assert_eq!(completed("circle(1).extru"), ["circle(1).extrude"]);
    }
}
