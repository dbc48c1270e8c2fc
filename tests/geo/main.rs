//! Tests that run the `geo` binary as a user would.

mod command;
mod files;
mod fractals;
mod language;
mod solids;
mod sweeps;
mod trees;
mod workbench;
