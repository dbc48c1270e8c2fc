//! Tests that run the `geo` binary as a user would.

mod command;
mod files;
mod fractals;
mod language;
mod layers;
mod support;
mod sweeps;
mod trees;
mod workbench;
