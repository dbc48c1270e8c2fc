//! All the triangles that the result may be made of: the solid's, the tools' and the sheets'.

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::site::Site;
use crate::kernel::brep::{Face, FaceId, Mesh};
use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::{Bounds, Surface};

/// What a triangle is for. Each looks the way that it would on the result.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Solid,
    /// A part of the solid that shows although it lies in a tool.
    Ledge,
    /// The blend's surface beside its edge, or on a corner.
    Core,
    /// The same past the end of its edge, toward the blend of another.
    Overrun,
    /// The same where no other blend is to be met.
    Stray,
    /// The low wall on which the blend stands, so that it crosses the facets of its face squarely.
    Lip,
    /// The rest of the closed tool, which should end up buried.
    Back,
    /// A flat end of a tool, where its edge ends or it meets a corner.
    End,
    /// The same within a tool.
    Partition,
    /// The surface of a face, grown past its edges.
    Sheet,
    /// It parts the sheets of two faces that are tangent.
    Divider,
}

impl Role {
    pub fn bounds_tool(self) -> bool {
        matches!(
            self,
            Self::Core | Self::Overrun | Self::Stray | Self::Lip | Self::Back | Self::End
        )
    }
}

/// The first triangles and faces are the solid's.
pub(super) struct Soup<'a> {
    pub site: &'a Site<'a>,
    tag: Option<&'a Arc<str>>,
    pub mesh: Mesh,
    pub roles: Vec<Role>,
    /// For each new face, the faces of the solid that it lies between.
    pub parents: FxHashMap<u32, Vec<FaceId>>,
    /// The first triangle of each tool.
    tools: Vec<usize>,
    /// The faces that have sheets, each with the box that its sheet spans.
    pub grown: Vec<(FaceId, Bounds)>,
    /// Tools that meet at a section lay it apart, and must get the same points.
    places: Welder,
}

impl<'a> Soup<'a> {
    pub fn new(site: &'a Site<'a>, tag: Option<&'a Arc<str>>) -> Self {
        let mesh = site.brep.mesh().clone();
        Self {
            site,
            tag,
            roles: vec![Role::Solid; mesh.triangles.len()],
            mesh,
            parents: FxHashMap::default(),
            tools: Vec::new(),
            grown: Vec::new(),
            places: Welder::new(site.brep.slack() / 2.0),
        }
    }

    pub fn start_tool(&mut self) {
        self.tools.push(self.roles.len());
    }

    pub fn tool_of(&self, triangle: usize) -> usize {
        self.tools.partition_point(|&first| first <= triangle)
    }

    pub fn add_point(&mut self, p: DVec3) -> u32 {
        let number = self.site.brep.mesh().points.len() + self.places.number(p);
        if number == self.mesh.points.len() {
            self.mesh.add_point(p);
        }
        number as u32
    }

    pub fn add_triangle(&mut self, corners: [u32; 3], face: u32, role: Role) {
        self.mesh.add_triangle(corners, face);
        self.roles.resize(self.mesh.triangles.len(), role);
    }

    pub fn add_quad(&mut self, [a, b, c, d]: [u32; 4], face: u32, role: Role) {
        self.add_triangle([a, b, c], face, role);
        self.add_triangle([a, c, d], face, role);
    }

    pub fn add_face(&mut self, face: Face) -> u32 {
        self.mesh.faces.push(face);
        self.mesh.faces.len() as u32 - 1
    }

    /// A face that the blend makes between `parents`. It takes the colour of the earliest.
    pub fn add_offspring(&mut self, surface: Surface, parents: &[FaceId]) -> u32 {
        let brep = self.site.brep;
        let earliest = parents
            .iter()
            .fold(parents[0], |least, &face| least.min(face));
        let mut face = brep.face(earliest).offspring(surface, self.tag);
        parents
            .iter()
            .for_each(|&parent| face.generate_from(brep.face(parent)));
        let number = self.add_face(face);
        self.parents.insert(number, parents.to_vec());
        number
    }
}
