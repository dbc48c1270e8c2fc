//! The files that a build writes: which, in what format, and safely.
//!
//! Every file is made in full before any takes its place, so a build that fails or is interrupted leaves earlier
//! output as it was. A file that the script read is never written.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use tempfile::NamedTempFile;

use super::disk::print_to_stderr;
use super::{print_text, report};
use crate::io::formats::{self, Content, ExportOptions, Format, Part};
use crate::io::render::{self, Size, Style, View};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, show_number};
use crate::lang::eval::{Blame, Error};
use crate::lang::syntax::Sources;

#[derive(clap::Args, Clone, Default)]
pub struct OutputArgs {
    /// A file to write, in the format of its extension; `-` is standard output [default: SCRIPT.stl]
    #[arg(short, long = "output", value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub outputs: Vec<PathBuf>,
    /// The format where no extension gives one: stl, 3mf, obj, svg, dxf, png or gif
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
    /// iso, top, bottom, front, back, left, right, AZIMUTH,ELEVATION, or all for four views with dimensions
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

fn usage(message: String, hint: impl Into<String>) -> Error {
    Error::new(message)
        .hint(hint.into())
        .blaming(Blame::Invocation)
}

fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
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
        if plan
            .targets
            .iter()
            .filter(|(path, _)| is_stdout(path))
            .count()
            * (1 + usize::from(self.split))
            > 1
        {
            return Err(usage(
                "standard output can carry only one file".into(),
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
                Err(usage("`-o -` needs a --format".into(), formats))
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
        let parts = pick_parts(parts, &self.args.parts)?;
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
        let summary = format!(
            "{}: {}",
            list_files(&files),
            describe(&parts, context, triangles)?
        );
        put_in_place(&files, context)?;
        warnings.dedup();
        warnings
            .into_iter()
            .for_each(|warning| report::warn(&warning.into(), &Sources::default()));
        Ok(summary)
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

fn refuse_input(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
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

fn list_files(files: &[(PathBuf, Vec<u8>)]) -> String {
    let name = |(path, _): &(PathBuf, _)| {
        if is_stdout(path) {
            "stdout".into()
        } else {
            path.display().to_string()
        }
    };
    match files {
        [first, .., last] if files.len() > 6 => {
            format!("{} files, {} to {}", files.len(), name(first), name(last))
        }
        _ => files.iter().map(name).collect::<Vec<_>>().join(", "),
    }
}

/// The size, the volume and the triangles, or what stands for them. They are the mesh's: exact measures are slow.
fn describe(
    parts: &[Part],
    context: &BuildContext,
    written: Option<usize>,
) -> Result<String, Error> {
    let box_of = |part: &Part| match part.content.shape() {
        Content::Solid(solid) => solid.evaluate(context).map(|brep| brep.bounds()),
        other => other.bounds(context),
    };
    let bounds: Bounds = parts.iter().map(box_of).collect::<Result<_, _>>()?;
    let sides = bounds.size().to_array().map(show_number);
    let mut facts = Vec::new();
    if !bounds.is_empty() {
        facts.push(format!(
            "{} mm",
            sides[..if bounds.size().z > 0.0 { 3 } else { 2 }].join(" x ")
        ));
    }
    let (mut volume, mut triangles, mut area) = (0.0, 0, 0.0);
    for part in parts {
        match part.content.shape() {
            Content::Solid(solid) => {
                let brep = solid.evaluate(context)?;
                (volume, triangles) = (
                    volume + brep.mesh().signed_volume(),
                    triangles + brep.mesh().triangles.len(),
                );
            }
            Content::Sketch(sketch) => area += sketch.area(),
            Content::Image(image) => {
                facts.push(format!("{} x {} pixels", image.width(), image.height()))
            }
            Content::Animation(film) => facts.push(format!("{} frames", film.frames.len())),
            Content::Curve(_) | Content::Drawn { .. } => {}
        }
    }
    if triangles > 0 {
        // Five digits are all that a mesh's volume is good for.
        let per_step = 10f64.powf((4.0 - volume.log10().floor()).clamp(0.0, 3.0));
        let volume = show_number((volume * per_step).round() / per_step);
        facts.push(format!(
            "volume {volume} mm³, {} triangles",
            written.unwrap_or(triangles)
        ));
    } else if area > 0.0 {
        facts.push(format!("area {} mm²", show_number(area)));
    }
    Ok(facts.join(", "))
}

/// Writes one file so that it is either whole or as it was.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    put_in_place(&[(path.into(), bytes.into())], &BuildContext::default())
}

fn put_in_place(files: &[(PathBuf, Vec<u8>)], context: &BuildContext) -> Result<(), Error> {
    let failed = |path: &Path, error: io::Error| {
        let hint = match error.kind() {
            io::ErrorKind::NotFound => "make its folder first",
            _ => "check that it is a file that you may write, and that the disk has room",
        };
        Error::new(format!("cannot write {}: {}", path.display(), error.kind())).hint(hint)
    };
    let mut staged = Vec::new();
    for (path, bytes) in files {
        staged.push(stage(path, bytes).map_err(|error| failed(path, error))?);
    }
    context.check_cancelled()?;
    for ((path, bytes), staged) in files.iter().zip(staged) {
        let written = match staged {
            Some((temporary, real)) => temporary.persist(real).map_err(|failure| failure.error),
            None if !is_stdout(path) => fs::write(path, bytes),
            None if io::stdout().is_terminal() && std::str::from_utf8(bytes).is_err() => {
                return Err(usage(
                    "a binary file would garble the terminal".into(),
                    "send it to a file or a pipe",
                ));
            }
            None => match io::stdout()
                .write_all(bytes)
                .and_then(|()| io::stdout().flush())
            {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                written => written,
            },
        };
        written.map_err(|error| failed(path, error))?;
    }
    Ok(())
}

/// Writes the bytes beside the file that `path` leads to, and gives both. A pipe or a device cannot be replaced,
/// and gives nothing.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<Option<(tempfile::TempPath, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    match &existing {
        _ if is_stdout(path) => return Ok(None),
        Some(file) if file.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(file) if !file.is_file() => return Ok(None),
        Some(file) if file.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    let real = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    // Opened in the usual way, it gets the usual permissions and not a temporary file's.
    let create = |path: &Path| fs::File::create_new(path);
    let mut file: NamedTempFile = tempfile::Builder::new()
        .prefix(".geo-")
        .make_in(real.parent().unwrap_or(&real), create)?;
    file.write_all(bytes)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(Some((file.into_temp_path(), real)))
}
