//! Lists every script in `stdlib/`, so that the binary embeds them.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=stdlib");
    println!("cargo::rustc-check-cfg=cfg(fuzzing)");
    let files = fs::read_dir("stdlib")?
        .map(|entry| Ok(entry?.file_name()))
        .collect::<io::Result<Vec<_>>>()?;
    let mut modules: Vec<_> = files
        .iter()
        .filter_map(|file| file.to_str()?.strip_suffix(".geo"))
        .collect();
    modules.sort_unstable();
    let mut table = String::from("&[\n");
    for name in modules {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/stdlib/{name}.geo")"#);
        writeln!(table, "({name:?}, include_str!({path})),")?;
    }
    table.push(']');
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("stdlib.rs"),
        table,
    )?)
}
