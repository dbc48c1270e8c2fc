//! Lists every script under `stdlib/`, so that the binary embeds them.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn find_scripts(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            find_scripts(&path, found)?;
        } else if path.extension().is_some_and(|extension| extension == "geo") {
            found.push(path);
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=stdlib");
    println!("cargo::rustc-check-cfg=cfg(fuzzing)");
    let mut scripts = Vec::new();
    find_scripts(Path::new("stdlib"), &mut scripts)?;
    scripts.sort();

    let mut table = String::from("&[\n");
    for script in scripts {
        let path = script.to_string_lossy().replace('\\', "/");
        let name = path.trim_start_matches("stdlib/").trim_end_matches(".geo");
        writeln!(table, r#"({name:?}, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", {path:?}))),"#)?;
    }
    table.push(']');
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("stdlib.rs"), table)?)
}
