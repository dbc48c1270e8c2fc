//! What a script has made.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Diagnostic, guarded};
use crate::app::host::atomic::write_atomically;
use crate::app::host::output::refuse_input;
use crate::app::host::usage;
use crate::io::formats::{self, Content, ExportOptions, Format};
use crate::kernel::context::BuildContext;
use crate::lang::eval;
use crate::lang::syntax::Sources;

/// The result of a script.
#[derive(Clone)]
pub struct Model {
    run: Arc<Run>,
    parts: Vec<Part>,
    warnings: Vec<Diagnostic>,
    printed: Vec<String>,
}

/// One named shape of a [`Model`]. It is cheap to clone, and can outlive the model.
#[derive(Clone)]
pub struct Part {
    run: Arc<Run>,
    inner: formats::Part,
}

/// What a [`Part`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PartKind {
    /// It has a volume and a mesh.
    Solid,
    /// A flat region.
    Sketch,
    /// A path, flat or in space.
    Curve,
    /// Something that can only be drawn, such as an image or an animation.
    Picture,
}

/// The measures of the exact shape, not of its mesh. Those that do not apply are `None`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The lowest and the highest corner of the box round it.
    pub bounds: Option<[[f64; 3]; 2]>,
    /// Of a solid, in mm³.
    pub volume: Option<f64>,
    /// Of a sketch, or of all the faces of a solid, in mm².
    pub area: Option<f64>,
    /// Of a curve, in mm.
    pub length: Option<f64>,
    /// The centre of mass of a solid or a sketch.
    pub centroid: Option<[f64; 3]>,
}

/// A closed mesh, within the script's tolerance of a solid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Where pieces of a solid only touch, each has a point of its own at that place.
    pub points: Vec<[f64; 3]>,
    /// Positions in `points`, counter-clockwise seen from outside.
    pub triangles: Vec<[u32; 3]>,
}

/// What the parts of one run share.
pub(super) struct Run {
    /// Its cache holds the solids that the run built.
    pub context: BuildContext,
    pub sources: Sources,
    /// The files that must not be overwritten.
    pub inputs: Vec<PathBuf>,
}

impl Run {
    fn attempt<T: Send>(
        &self,
        work: impl FnOnce(&BuildContext) -> eval::Result<T> + Send,
    ) -> Result<T, Diagnostic> {
        guarded(|| work(&self.context)).map_err(|error| Diagnostic::error(&error, &self.sources))
    }

    fn write(&self, parts: &[formats::Part], path: &Path) -> Result<Vec<Diagnostic>, Diagnostic> {
        let warnings = self.attempt(|context| {
            let unknown = |formats| {
                usage(
                    format!("the extension of {} names no format", path.display()),
                    formats,
                )
            };
            let format = Format::of_path(path).map_err(unknown)?;
            refuse_input(path, &self.inputs)?;
            let file = formats::export(parts, format, &ExportOptions::default(), context)?;
            write_atomically(path, &file.bytes)?;
            Ok(file.warnings)
        })?;
        let warnings = warnings.into_iter().map(eval::Error::from);
        Ok(warnings
            .map(|warning| Diagnostic::warning(&warning, &self.sources))
            .collect())
    }
}

impl Model {
    pub(super) fn new(
        run: Run,
        parts: Vec<formats::Part>,
        warnings: Vec<Diagnostic>,
        printed: Vec<String>,
    ) -> Self {
        let run = Arc::new(run);
        let parts = parts
            .into_iter()
            .map(|inner| Part {
                run: run.clone(),
                inner,
            })
            .collect();
        Self {
            run,
            parts,
            warnings,
            printed,
        }
    }

    /// At least one. A record's fields name them, and a list's items are numbered from 1.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The part of this name.
    pub fn part(&self, name: &str) -> Option<&Part> {
        self.parts.iter().find(|part| part.name() == name)
    }

    /// What the script was warned of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What the script printed, one item for each `print`.
    pub fn printed(&self) -> &[String] {
        &self.printed
    }

    /// Writes all the parts to one file, as [`Part::write`] does. STL gets their union.
    ///
    /// # Errors
    ///
    /// As for [`Part::write`].
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Diagnostic> {
        let parts: Vec<_> = self.parts.iter().map(|part| part.inner.clone()).collect();
        self.run.write(&parts, path.as_ref())
    }
}

impl Part {
    /// What the script calls it.
    pub fn name(&self) -> &str {
        &self.inner.name
    }

    /// What it is.
    pub fn kind(&self) -> PartKind {
        match self.inner.content.shape() {
            Content::Solid(_) => PartKind::Solid,
            Content::Sketch(_) => PartKind::Sketch,
            Content::Curve(_) => PartKind::Curve,
            Content::Image(_) | Content::Drawn { .. } | Content::Animation(_) => PartKind::Picture,
        }
    }

    /// Its size, volume and so on.
    ///
    /// # Errors
    ///
    /// If its solid cannot be built.
    pub fn measure(&self) -> Result<Measures, Diagnostic> {
        self.run.attempt(|context| {
            let mut measures = Measures::default();
            let bounds = self.inner.content.bounds(context)?;
            if !bounds.is_empty() {
                measures.bounds = Some([bounds.lo.into(), bounds.hi.into()]);
            }
            match self.inner.content.shape() {
                Content::Solid(solid) => {
                    let brep = solid.evaluate(context)?;
                    let exact = brep.measures();
                    measures.volume = Some(exact.volume);
                    measures.area = Some(exact.area);
                    measures.centroid = Some(exact.centroid.into());
                }
                Content::Sketch(sketch) => {
                    measures.area = Some(sketch.area());
                    measures.centroid =
                        (!sketch.is_empty()).then(|| sketch.in_space(sketch.centroid()).into());
                }
                Content::Curve(curve) => measures.length = Some(curve.length()),
                Content::Image(_) | Content::Drawn { .. } | Content::Animation(_) => {}
            }
            Ok(measures)
        })
    }

    /// The triangles of a solid.
    ///
    /// # Errors
    ///
    /// If it is no solid, or cannot be built.
    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        self.run.attempt(|context| {
            let Content::Solid(solid) = self.inner.content.shape() else {
                let (name, kind) = (self.name(), self.inner.content.describe());
                let message = format!("`{name}` is {kind}, and only a solid has a mesh");
                return Err(usage(
                    message,
                    "a sketch becomes a solid with `.extrude(h)`",
                ));
            };
            let brep = solid.evaluate(context)?;
            Ok(Mesh {
                points: brep
                    .mesh()
                    .points
                    .iter()
                    .map(|point| point.to_array())
                    .collect(),
                triangles: brep.mesh().triangles.clone(),
            })
        })
    }

    /// Writes it in the format of the path's extension, and gives any warnings about that file.
    /// The file is either whole or as it was.
    ///
    /// # Errors
    ///
    /// If the format is unknown or cannot hold the part, the file cannot be written, or it is the
    /// script or a file that the script read.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Diagnostic> {
        self.run
            .write(std::slice::from_ref(&self.inner), path.as_ref())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Model")
            .field("parts", &self.parts)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Part")
            .field("name", &self.name())
            .field("kind", &self.kind())
            .finish_non_exhaustive()
    }
}
