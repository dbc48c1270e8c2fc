//! The commands that stay running, and those that serve an editor.

use std::process::ExitCode;

use super::Failure;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(_command: Option<Command>) -> Result<ExitCode, Failure> {
    Err(Failure::usage("name a command; `geo --help` lists them"))
}
