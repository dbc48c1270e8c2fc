//! Solids as immutable trees, hashed by content. Building one does no geometry.

use std::any::Any;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Brep, Color, Input, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Fingerprint, Origin, Result};

#[derive(Clone)]
pub struct Solid {
    branch: Arc<Branch>,
    origin: Option<Origin>,
}

struct Branch {
    node: Node,
    inputs: Vec<Solid>,
    fingerprint: u64,
    depth: usize,
    bounded: bool,
}

type Build = dyn Fn(&[Arc<Brep>], &BuildContext) -> Result<Brep> + Send + Sync;

/// What a solid does to its [inputs](Solid::inputs).
#[derive(Clone)]
pub enum Node {
    /// A primitive or a sweep, which has no inputs, or a feature.
    Built {
        name: Arc<str>,
        build: Arc<Build>,
    },
    /// All p with `normal . p <= offset`.
    Halfspace {
        normal: DVec3,
        offset: f64,
    },
    Moved(DAffine3),
    /// A difference takes all the later inputs from the first.
    Combined(SetOp),
    Marked(Mark),
    /// Facts that are no geometry, such as a material. They do not count towards the hash.
    Noted(Arc<dyn Any + Send + Sync>),
}

#[derive(Debug, Clone, Hash)]
pub enum Mark {
    Tag(Arc<str>),
    Color(Color),
    /// See [`Brep::traced`].
    Trace(Input),
}

impl Solid {
    pub fn new(node: Node, inputs: Vec<Solid>, own: Fingerprint) -> Self {
        let fingerprint = match node {
            Node::Noted(_) => inputs[0].fingerprint(),
            _ => inputs
                .iter()
                .fold(own, |print, input| print.value(input.fingerprint()))
                .finish(),
        };
        let bounded = match node {
            Node::Halfspace { .. } => false,
            Node::Built { .. } => true,
            Node::Combined(SetOp::Intersection) => inputs.iter().any(Self::is_bounded),
            Node::Combined(SetOp::Difference) => inputs[0].is_bounded(),
            _ => inputs.iter().all(Self::is_bounded),
        };
        let depth = inputs
            .iter()
            .map(|input| input.depth() + 1)
            .max()
            .unwrap_or(0);
        Self {
            branch: Arc::new(Branch {
                node,
                inputs,
                fingerprint,
                depth,
                bounded,
            }),
            origin: None,
        }
    }

    /// A solid that `mesh` makes to the context's tolerance. `name` is how the tree shows it, and
    /// `fingerprint` must hold all that decides it. The mesh may be inside out and its surfaces may
    /// look either way.
    pub fn leaf(
        name: impl Into<Arc<str>>,
        fingerprint: Fingerprint,
        mesh: impl Fn(&BuildContext) -> Result<Mesh> + Send + Sync + 'static,
    ) -> Self {
        Self::derived(name, fingerprint, Vec::new(), move |_, context| {
            let mut mesh = mesh(context)?;
            mesh.orient();
            Brep::new(mesh, context.tolerance())
        })
    }

    /// A solid that `build` makes from the evaluated `inputs`.
    pub fn derived(
        name: impl Into<Arc<str>>,
        fingerprint: Fingerprint,
        inputs: Vec<Solid>,
        build: impl Fn(&[Arc<Brep>], &BuildContext) -> Result<Brep> + Send + Sync + 'static,
    ) -> Self {
        Self::new(
            Node::Built {
                name: name.into(),
                build: Arc::new(build),
            },
            inputs,
            fingerprint,
        )
    }

    /// All p with `normalize(normal) . p <= offset`.
    pub fn halfspace(normal: DVec3, offset: f64) -> Self {
        let normal = normal.normalize();
        Self::new(
            Node::Halfspace { normal, offset },
            Vec::new(),
            Fingerprint::new("halfspace")
                .points([normal])
                .numbers([offset]),
        )
    }

    /// `operands` must not be empty.
    pub fn combined(op: SetOp, operands: Vec<Solid>) -> Self {
        Self::new(
            Node::Combined(op),
            operands,
            Fingerprint::new("combined").value(op),
        )
    }

    /// `motion` must be invertible.
    pub fn moved(&self, motion: &DAffine3) -> Self {
        let (source, motion) = match self.node() {
            Node::Moved(earlier) => (&self.inputs()[0], *motion * *earlier),
            _ => (self, *motion),
        };
        Self::new(
            Node::Moved(motion),
            vec![source.clone()],
            Fingerprint::new("moved").numbers(motion.to_cols_array()),
        )
    }

    /// Marks all the faces it has now.
    pub fn marked(&self, mark: Mark) -> Self {
        let fingerprint = Fingerprint::new("marked").value(&mark);
        Self::new(Node::Marked(mark), vec![self.clone()], fingerprint)
    }

    pub fn noted(&self, note: impl Any + Send + Sync) -> Self {
        Self::new(
            Node::Noted(Arc::new(note)),
            vec![self.clone()],
            Fingerprint::new("noted"),
        )
    }

    /// Errors of this node will name `origin`.
    pub fn with_origin(self, origin: Origin) -> Self {
        Self {
            origin: Some(origin),
            ..self
        }
    }

    pub fn origin(&self) -> Option<Origin> {
        self.origin
    }

    pub fn node(&self) -> &Node {
        &self.branch.node
    }

    pub fn inputs(&self) -> &[Solid] {
        &self.branch.inputs
    }

    pub fn fingerprint(&self) -> u64 {
        self.branch.fingerprint
    }

    /// False when it may reach to infinity, as a half-space does.
    pub fn is_bounded(&self) -> bool {
        self.branch.bounded
    }

    /// The length of the longest chain of operations under it.
    pub fn depth(&self) -> usize {
        self.branch.depth
    }
}

impl std::fmt::Debug for Solid {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Solid({:016x})", self.fingerprint())
    }
}

impl Drop for Branch {
    /// Without recursion, since a loop in a script makes a tree as deep as it is long.
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.inputs);
        while let Some(solid) = orphans.pop() {
            if let Some(mut branch) = Arc::into_inner(solid.branch) {
                orphans.append(&mut branch.inputs);
            }
        }
    }
}
