//! `geo check`: reports what would spoil a print of each part.

use std::process::ExitCode;

use crate::app::host::output::pick_parts;
use crate::app::host::script::ScriptArgs;
use crate::app::host::{Failure, print_text};
use crate::io::formats::{Content, printable};
use crate::io::printing::{self, Bed, Printer};
use crate::kernel::geom::Error;

/// More problems of one kind than this are counted and not listed.
const MAX_LISTED: usize = 8;

#[derive(clap::Args)]
pub struct CheckArgs {
    #[command(flatten)]
    script: ScriptArgs,
    /// Check only this part; it can be given several times
    #[arg(long = "part", value_name = "NAME")]
    parts: Vec<String>,
    /// The thinnest wall that the printer can make
    #[arg(long, value_name = "MM", default_value_t = 0.4, value_parser = read_nozzle)]
    nozzle: f64,
    /// How far a face may lean out from upright without support; 90 allows any
    #[arg(long, value_name = "DEGREES", default_value_t = 45.0, value_parser = read_overhang)]
    overhang: f64,
    /// The room in the printer, such as 220x220x250; the height may be left out
    #[arg(long, value_name = "XxYxZ")]
    bed: Option<Bed>,
}

fn read_nozzle(text: &str) -> Result<f64, &'static str> {
    text.trim_end_matches("mm")
        .parse()
        .ok()
        .filter(|width| (0.0..=100.0).contains(width))
        .ok_or("expected 0 to 100 mm")
}

fn read_overhang(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|angle| (0.0..=90.0).contains(angle))
        .ok_or("expected 0 to 90 degrees")
}

/// The exit status is 1 if anything is found.
pub fn run(args: &CheckArgs) -> Result<ExitCode, Failure> {
    let loaded = args.script.load()?;
    let printer = Printer {
        nozzle: args.nozzle,
        overhang: args.overhang,
        bed: args.bed,
    };
    let mut status = ExitCode::SUCCESS;
    for part in pick_parts(&loaded.parts, &args.parts)? {
        let name = printable(&part.name);
        let Content::Solid(solid) = part.content.shape() else {
            let message = format!(
                "`{name}` is {}, and only a solid can be printed",
                part.content.describe()
            );
            return Err(loaded
                .failure(Error::new(message).hint("a sketch becomes a solid with `.extrude(h)`")));
        };
        let brep = solid
            .evaluate(loaded.session.build())
            .map_err(|error| loaded.failure(error))?;
        let problems = printing::check(&brep, &printer);
        let mut text = match problems.len() {
            0 => format!("{name}: no problems found\n"),
            1 => format!("{name}: 1 problem\n"),
            count => format!("{name}: {count} problems\n"),
        };
        for kind in problems.chunk_by(|a, b| std::mem::discriminant(a) == std::mem::discriminant(b))
        {
            text.extend(
                kind.iter()
                    .take(MAX_LISTED)
                    .map(|problem| format!("  {problem}\n")),
            );
            if kind.len() > MAX_LISTED {
                text += &format!("  and {} more of that kind\n", kind.len() - MAX_LISTED);
            }
            text += &format!("    help: {}\n", kind[0].remedy());
            status = ExitCode::FAILURE;
        }
        print_text(&text);
    }
    Ok(status)
}
