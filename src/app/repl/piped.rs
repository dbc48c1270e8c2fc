//! Splits piped text into inputs as a script is split into statements, and answers each without
//! waiting for the end.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use super::commands::is_command;
use crate::lang::eval::{Error, Result};
use crate::lang::syntax::tokens::{Token, continues_statement, tokens};
use crate::lang::syntax::{MAX_SOURCE_BYTES, decode, is_unfinished};

/// How long to wait for a line that might go on with a statement. A program that drives the REPL
/// sends none until it has its answer.
const LOOK_AHEAD: Duration = Duration::from_millis(100);

pub struct Inputs {
    lines: Receiver<Result<String>>,
    /// Read, and found to belong to the next input.
    ahead: Option<Result<String>>,
}

impl Inputs {
    pub fn from_stdin() -> Self {
        let (sender, lines) = sync_channel(1024);
        std::thread::spawn(move || {
            std::iter::from_fn(read_line).try_for_each(|line| sender.send(line))
        });
        Self { lines, ahead: None }
    }

    pub fn read(&mut self) -> Result<Option<String>> {
        let Some(mut input) = self
            .ahead
            .take()
            .or_else(|| self.lines.recv().ok())
            .transpose()?
        else {
            return Ok(None);
        };
        let mut is_open = false;
        while !is_command(&input) && input.len() <= MAX_SOURCE_BYTES {
            // A long list is not scanned anew for each of its lines.
            is_open = (is_open && input.trim_end().ends_with(',')) || is_unfinished(&input);
            let next = if is_open {
                self.lines.recv().ok()
            } else {
                self.lines.recv_timeout(LOOK_AHEAD).ok()
            };
            match next {
                Some(Ok(line)) if is_open || goes_on(&line) => input += &line,
                next => {
                    self.ahead = next;
                    break;
                }
            }
        }
        Ok(Some(input))
    }
}

fn read_line() -> Option<Result<String>> {
    let mut line = Vec::new();
    match io::stdin()
        .lock()
        .take(MAX_SOURCE_BYTES as u64 + 1)
        .read_until(b'\n', &mut line)
    {
        Ok(0) => None,
        Ok(_) => Some(decode(&line)),
        Err(cause) => Some(Err(Error::new(format!(
            "cannot read the input: {}",
            cause.kind()
        )))),
    }
}

/// A line without code may have one after it that goes on.
fn goes_on(line: &str) -> bool {
    let first = tokens(line).into_iter().find(Token::is_code);
    first.is_none_or(|first| first.text == "else" || continues_statement(&line[first.start..]))
}
