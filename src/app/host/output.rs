//! The files that a build writes: which, and in what format. A file that the script read is never
//! written.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::atomic::{is_stdout, put_in_place};
use super::summary::{self, describe, list_files};
use super::terminal::{print_text, print_to_stderr};
use super::{report, usage};
use crate::io::formats::{self, ExportOptions, Format, Part};
use crate::io::render::{self, Size, Style, View};
use crate::kernel::context::BuildContext;
use crate::kernel::geom;
use crate::lang::eval::Error;
use crate::lang::syntax::Sources;

#[derive(clap::Args, Clone, Default)]
pub struct OutputArgs {
    /// A file to write, in the format of its extension; `-` is standard output [default:
    /// SCRIPT.stl]
    #[arg(short, long = "output", value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub outputs: Vec<PathBuf>,
    /// The format where no extension gives one: stl, 3mf, obj, step, svg, dxf, png or gif
    #[arg(long)]
    format: Option<Format>,
    /// Write STL as text
    #[arg(long)]
    ascii: bool,
    /// Write only this part; it can be given several times
    #[arg(long = "part", value_name = "NAME")]
    parts: Vec<String>,
    /// Write a file for each part, named FILE-PART
    #[arg(long)]
    split: bool,
    /// iso, top, bottom, front, back, left, right, AZIMUTH,ELEVATION, or all for four views with
    /// dimensions
    #[arg(long, help_heading = "Pictures", allow_hyphen_values = true)]
    view: Option<View>,
    /// In pixels [default: 1200x900]
    #[arg(long, help_heading = "Pictures", value_name = "WIDTHxHEIGHT")]
    size: Option<Size>,
    /// shaded, wireframe or hidden-line [default: shaded]
    #[arg(long, help_heading = "Pictures")]
    style: Option<Style>,
}

/// What to write, settled before the script runs.
pub struct Plan {
    targets: Vec<(PathBuf, Format)>,
    args: OutputArgs,
}

/// The files of a build, not yet in their places.
struct Written {
    files: Vec<(PathBuf, Vec<u8>)>,
    warnings: Vec<geom::Error>,
    /// How many the first mesh format has.
    triangles: Option<usize>,
}

impl OutputArgs {
    pub fn plan(&self, script: &Path) -> Result<Plan, Error> {
        let mut paths = self.outputs.clone();
        if paths.is_empty() {
            let stem = Path::new(script.file_stem().unwrap_or_default());
            paths.push(stem.with_added_extension(self.format.unwrap_or(Format::Stl).extension()));
        }
        let targets = paths
            .into_iter()
            .map(|path| Ok((path.clone(), self.format_of(&path)?)));
        let plan = Plan {
            targets: targets.collect::<Result<_, Error>>()?,
            args: self.clone(),
        };
        let piped = plan
            .targets
            .iter()
            .filter(|(path, _)| is_stdout(path))
            .count();
        if piped > 1 || (piped == 1 && self.split) {
            return Err(usage(
                "standard output can carry only one file",
                "name the files with -o FILE",
            ));
        }
        plan.targets
            .iter()
            .try_for_each(|(path, _)| refuse_input(path, &[script.into()]))?;
        Ok(plan)
    }

    fn format_of(&self, path: &Path) -> Result<Format, Error> {
        let shown = path.display();
        match (Format::of_path(path), self.format) {
            (Ok(own), Some(asked)) if own != asked && self.outputs.len() == 1 => Err(usage(
                format!("{shown} is named as {own}, but --format asks for {asked}"),
                "leave one of them out",
            )),
            (Ok(format), _) | (Err(_), Some(format)) => Ok(format),
            (Err(formats), None) if is_stdout(path) => {
                Err(usage("`-o -` needs a --format", formats))
            }
            (Err(formats), None) => Err(usage(
                format!("the extension of {shown} names no format"),
                formats,
            )),
        }
    }
}

/// The parts with these names, or all if there are no names.
pub fn pick_parts(parts: &[Part], names: &[String]) -> Result<Vec<Part>, Error> {
    if let Some(name) = names
        .iter()
        .find(|name| parts.iter().all(|part| part.name != **name))
    {
        let known: Vec<&str> = parts.iter().take(30).map(|part| &*part.name).collect();
        return Err(usage(
            format!("there is no part `{name}`"),
            format!("the parts are {}", known.join(", ")),
        ));
    }
    Ok(parts
        .iter()
        .filter(|part| names.is_empty() || names.contains(&part.name))
        .cloned()
        .collect())
}

impl Plan {
    /// Whether a file goes to standard output, which must then carry nothing else.
    pub fn uses_stdout(&self) -> bool {
        self.targets.iter().any(|(path, _)| is_stdout(path))
    }

    /// Writes the files, and prints any warnings and a line that sums the build up.
    /// `inputs` are the files that the script read.
    pub fn write(
        &self,
        parts: &[Part],
        context: &BuildContext,
        inputs: &[PathBuf],
        started: Instant,
    ) -> Result<(), Error> {
        let line = format!(
            "{}, {} ms\n",
            self.write_files(parts, context, inputs)?,
            started.elapsed().as_millis()
        );
        if self.uses_stdout() {
            print_to_stderr(&line)
        } else {
            print_text(&line)
        }
        Ok(())
    }

    /// Gives the summary, without the time.
    fn write_files(
        &self,
        parts: &[Part],
        context: &BuildContext,
        inputs: &[PathBuf],
    ) -> Result<String, Error> {
        let parts = pick_parts(parts, &self.args.parts)?;
        // The exact size takes about as long as a mesh file, so another thread finds it meanwhile.
        let mut size = Ok(None);
        let written = rayon::in_place_scope(|scope| {
            scope.spawn(|_| size = summary::size(&parts, context));
            self.export(&parts, context, inputs)
        });
        let mut written = written?;
        let facts = describe(&parts, size?, context, written.triangles)?;
        put_in_place(&written.files, context)?;
        written.warnings.dedup();
        for warning in written.warnings {
            report::warn(&warning.into(), &Sources::default());
        }
        Ok(format!("{}: {facts}", list_files(&written.files)))
    }

    fn export(
        &self,
        parts: &[Part],
        context: &BuildContext,
        inputs: &[PathBuf],
    ) -> Result<Written, Error> {
        let OutputArgs {
            ascii,
            split,
            view,
            size,
            style,
            ..
        } = self.args;
        let picture = render::Options {
            view,
            size,
            style: style.unwrap_or_default(),
        };
        let options = ExportOptions { ascii, picture };
        let (mut files, mut warnings, mut triangles) = (Vec::new(), Vec::new(), None);
        for (path, format) in &self.targets {
            let mut count = None;
            for group in parts.chunks(if split { 1 } else { parts.len() }) {
                let path = if split {
                    path_for_part(path, &group[0].name)
                } else {
                    path.clone()
                };
                refuse_input(&path, inputs)?;
                if split && files.iter().any(|(earlier, _)| *earlier == path) {
                    return Err(usage(
                        format!("two parts would be written to {}", path.display()),
                        "rename one",
                    ));
                }
                let exported = formats::export(group, *format, &options, context)?;
                count = exported.triangles.map(|own| own + count.unwrap_or(0));
                warnings.extend(exported.warnings);
                files.push((path, exported.bytes));
            }
            triangles = triangles.or(count);
        }
        Ok(Written {
            files,
            warnings,
            triangles,
        })
    }
}

/// Writes one file in the format of its extension, and sums it up.
pub fn export_to(
    path: &Path,
    parts: &[Part],
    context: &BuildContext,
    inputs: &[PathBuf],
) -> Result<String, Error> {
    let args = OutputArgs {
        outputs: vec![path.into()],
        ..OutputArgs::default()
    };
    Plan {
        targets: vec![(path.into(), args.format_of(path)?)],
        args,
    }
    .write_files(parts, context, inputs)
}

fn path_for_part(path: &Path, part: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!(
        "-{}",
        part.replace(|c: char| !(c.is_alphanumeric() || c == '-'), "_")
    ));
    path.with_file_name(name)
        .with_added_extension(path.extension().unwrap_or_default())
}

pub fn refuse_input(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    let Ok(real) = path.canonicalize() else {
        return Ok(());
    };
    if inputs
        .iter()
        .any(|input| input.canonicalize().is_ok_and(|input| input == real))
    {
        let message = format!(
            "{} is an input of this build, and will not be overwritten",
            path.display()
        );
        return Err(usage(message, "name another file with -o"));
    }
    Ok(())
}
