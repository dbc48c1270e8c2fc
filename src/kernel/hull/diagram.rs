//! Gift wrapping: finds all the nodes and bridges of a hull, each from its neighbour.

use glam::{DVec2, DVec3};

use super::bridge::{End, Roller, Ruling, passes};
use super::gather::without_noise;
use super::node::{Node, Piece};
use super::site::{Contact, Extent, Sites};
use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{GRAZING, SPECK};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Error, Result, circle_point};

/// Bridges that end in planes at less than this angle end at one node. Curves that are no circles
/// are known to the slack, which moves a node by a few times that over the size of its face.
const SAME_NODE: f64 = 5e-6;

/// The directions on a spiral from pole to pole between which bridges are looked for, and its laps.
const SPIRAL_POINTS: usize = 96;
const SPIRAL_LAPS: f64 = 6.37;

/// The angle to which a bridge is narrowed down before it is solved. Sites that only tie along it
/// have then still fallen clearly behind.
const BRACKET: f64 = 1e-4;

/// How many of the longest edges of the faceted hull are looked across, and how many of the others.
const EDGE_LOOKS: usize = 40;

pub struct Bridge {
    /// A closed bridge repeats its first.
    pub rulings: Vec<Ruling>,
    pub closed: bool,
}

#[derive(Default)]
pub struct Diagram {
    pub nodes: Vec<Node>,
    pub bridges: Vec<Bridge>,
}

struct Wrapper<'a> {
    roller: Roller<'a>,
    context: &'a BuildContext,
    diagram: Diagram,
    /// The sides of nodes that have no bridge yet.
    open: Vec<Ruling>,
}

/// `rough` is the hull of the operands' meshes.
pub fn wrap(sites: &Sites, rough: &Mesh, context: &BuildContext) -> Result<Diagram> {
    let flats = flat_faces(sites);
    let mut wrapper = Wrapper {
        roller: Roller {
            sites,
            flats: flats.clone(),
        },
        context,
        diagram: Diagram::default(),
        open: Vec::new(),
    };
    for (normal, height) in flats {
        wrapper.add_node(normal, height)?;
    }
    wrapper.close_open_sides()?;
    // The diagram may be in several pieces, as for a large ball between two small ones.
    let mut from = wrapper.look(on_spiral(0))?;
    for number in 1..SPIRAL_POINTS {
        let to = wrapper.look(on_spiral(number))?;
        wrapper.explore_between(from, to)?;
        from = to;
    }
    for [from, to] in across_long_edges(rough) {
        let (from, to) = (wrapper.look(from)?, wrapper.look(to)?);
        wrapper.explore_between(from, to)?;
    }
    let mut bridges = Vec::new();
    for bridge in wrapper.diagram.bridges {
        bridges.extend(one_way_pieces(bridge, &wrapper.roller)?);
    }
    Ok(Diagram {
        nodes: wrapper.diagram.nodes,
        bridges,
    })
}

/// Cuts a bridge wherever a contact turns back along its curve, as at the ends of an oloid's edges.
fn one_way_pieces(bridge: Bridge, roller: &Roller) -> Result<Vec<Bridge>> {
    let pace = |ruling: &Ruling, end: usize| match roller.sites.rim(ruling.ends[end].site) {
        Some(_) => ruling.heading().dot(ruling.ends[end].tangent),
        None => 0.0,
    };
    let mut pieces = vec![vec![bridge.rulings[0]]];
    // For each rail, the sign of its pace: at first, and lately.
    let (mut first_ways, mut ways) = ([0.0; 2], [0.0; 2]);
    for pair in bridge.rulings.windows(2) {
        let mut turn = None;
        for end in (0..2).filter(|&end| pace(&pair[1], end).abs() > GRAZING) {
            let way = pace(&pair[1], end).signum();
            if ways[end] == -way {
                let has_turned = |at: &Ruling| pace(at, end) * way > 0.0;
                let piece = &pieces[pieces.len() - 1];
                let before = piece.iter().rposition(|at| !has_turned(at)).unwrap_or(0);
                turn = Some((
                    before,
                    roller.first_where(&piece[before], &pair[1], has_turned)?,
                ));
            } else if ways[end] == 0.0 {
                first_ways[end] = way;
            }
            ways[end] = way;
        }
        let last = pieces.len() - 1;
        if let Some((before, ruling)) = turn {
            pieces[last].truncate(before + 1);
            pieces[last].push(ruling);
            pieces.push(vec![ruling, pair[1]]);
        } else {
            pieces[last].push(pair[1]);
        }
    }
    if pieces.len() == 1 && ways == first_ways {
        return Ok(vec![bridge]);
    }
    if bridge.closed && ways == first_ways {
        let first = pieces.remove(0);
        let last = pieces.len() - 1;
        pieces[last].extend(&first[1..]);
    }
    let open = |rulings| Bridge {
        rulings,
        closed: false,
    };
    Ok(pieces.into_iter().map(open).collect())
}

/// The normals at both ends of some long edges of a faceted hull. Bridges are made of such edges,
/// so these find a site that barely pokes out of another.
fn across_long_edges(rough: &Mesh) -> Vec<[DVec3; 2]> {
    let mut normals = vec![DVec3::ZERO; rough.points.len()];
    let mut edges = Vec::new();
    for (triangle, ids) in rough.triangles.iter().enumerate() {
        let points = rough.corners(triangle);
        let normal = doubled_area(points).normalize_or_zero();
        for (i, &id) in ids.iter().enumerate() {
            let [ahead, behind] = [1, 2].map(|turn| points[(i + turn) % 3] - points[i]);
            normals[id as usize] += normal * ahead.angle_between(behind);
            if id < ids[(i + 1) % 3] {
                edges.push((ahead.length(), [id, ids[(i + 1) % 3]]));
            }
        }
    }
    edges.sort_by(|a, b| b.0.total_cmp(&a.0));
    let spread = edges.iter().step_by(edges.len().div_ceil(EDGE_LOOKS));
    let normal = |id: u32| normals[id as usize].try_normalize();
    let chosen = edges.iter().take(EDGE_LOOKS).chain(spread);
    let ends = chosen.filter_map(|&(_, [a, b])| Some([normal(a)?, normal(b)?]));
    // Between opposite directions there is no shortest way.
    ends.filter(|[a, b]| (a + b).length() > GRAZING).collect()
}

fn on_spiral(number: usize) -> DVec3 {
    let share = (number as f64 + 0.43) / SPIRAL_POINTS as f64;
    let (radius, height) = (share * std::f64::consts::PI).sin_cos();
    (DVec2::from_angle(share * SPIRAL_LAPS * std::f64::consts::TAU) * radius).extend(height)
}

/// The normal and the height of each supporting plane that a curve lies in.
fn flat_faces(sites: &Sites) -> Vec<(DVec3, f64)> {
    let mut flats: Vec<(DVec3, f64)> = Vec::new();
    for (site, rim) in (0..sites.all.len()).filter_map(|site| Some((site, sites.rim(site)?))) {
        let Some(axis) = rim.flat_normal.map(without_noise) else {
            continue;
        };
        for normal in [axis, -axis] {
            let height = sites.tracks[rim.track].start().dot(normal);
            let is_known = flats
                .iter()
                .any(|flat| flat.0.distance(normal) <= SAME_NODE);
            if !is_known && !is_pierced(sites, normal, height) && exists(sites, site, normal) {
                flats.push((normal, height));
            }
        }
    }
    flats
}

/// Whether anything lies above a plane.
fn is_pierced(sites: &Sites, normal: DVec3, height: f64) -> bool {
    (0..sites.all.len()).any(|site| {
        let mut found = Vec::new();
        sites.summits(site, normal, height + sites.level(), &mut found);
        if sites.lies_flat(site, normal) {
            return !found.is_empty() && sites.rim(site).is_some() && exists(sites, site, normal);
        }
        found.iter().any(|summit| sites.is_real(summit))
    })
}

/// Whether some of a flat curve is really there, as the crest of a part of a torus may not be.
fn exists(sites: &Sites, site: usize, normal: DVec3) -> bool {
    const LOOKS: usize = 64;
    let (x, y) = normal.any_orthonormal_pair();
    let is_there = |look: usize| {
        let way = circle_point(look, LOOKS);
        let mut found = Vec::new();
        sites.summits(site, x * way.x + y * way.y, f64::NEG_INFINITY, &mut found);
        found.iter().any(|contact| sites.is_real(contact))
    };
    let is_edge = sites
        .rim(site)
        .is_some_and(|rim| matches!(rim.extent, Extent::Arcs(_)));
    is_edge || (0..LOOKS).any(is_there)
}

impl Wrapper<'_> {
    fn add_node(&mut self, normal: DVec3, height: f64) -> Result<()> {
        let node = Node::new(self.roller.sites, normal, height)?;
        for piece in &node.outline {
            if let Piece::Side(ruling) = piece {
                self.open.push(*ruling);
            }
        }
        self.diagram.nodes.push(node);
        Ok(())
    }

    fn reach_node(&mut self, normal: DVec3, last: &Ruling) -> Result<()> {
        let nodes = &self.diagram.nodes;
        if nodes
            .iter()
            .all(|node| node.normal.distance(normal) > SAME_NODE)
        {
            let normal = without_noise(normal);
            self.add_node(normal, last.ends[0].point.dot(normal))?;
        }
        Ok(())
    }

    /// The newest side goes first, so that a node with two sides is left as soon as it is reached.
    fn close_open_sides(&mut self) -> Result<()> {
        while let Some(side) = self.open.pop() {
            self.context.check_cancelled()?;
            let (mut rulings, end) = self.roller.roll(side, false)?;
            if let End::Node(normal) = end {
                self.land(&mut rulings, normal)?;
            }
            self.diagram.bridges.push(Bridge {
                rulings,
                closed: false,
            });
        }
        Ok(())
    }

    /// Ends a bridge on a side of the node with this normal.
    fn land(&mut self, rulings: &mut [Ruling], normal: DVec3) -> Result<()> {
        let last = &mut rulings[rulings.len() - 1];
        self.reach_node(normal, last)?;
        let gap = |side: &Ruling| {
            side.ends[0].point.distance(last.ends[1].point)
                + side.ends[1].point.distance(last.ends[0].point)
        };
        let fits = |side: &Ruling| {
            side.normal.distance(normal) <= SAME_NODE
                && side.heading().dot(last.heading()) < 0.0
                && gap(side) <= SPECK * self.roller.sites.size
        };
        let sides = self.open.iter().enumerate().filter(|(_, side)| fits(side));
        let Some((number, _)) = sides.min_by(|a, b| gap(a.1).total_cmp(&gap(b.1))) else {
            return Err(Error::fault("a bridge of the hull ends at no side").at(last.ends[0].point));
        };
        let side = self.open.remove(number).reversed();
        last.normal = side.normal;
        for (own, end) in last.ends.iter_mut().zip(side.ends) {
            own.point = end.point;
        }
        Ok(())
    }

    fn look(&self, way: DVec3) -> Result<(DVec3, Contact)> {
        let contact = self.roller.sites.support(way);
        Ok((
            way,
            contact.ok_or_else(|| Error::fault("the hull has a side with no site"))?,
        ))
    }

    /// Adds the pieces of the diagram that lie between two directions.
    fn explore_between(&mut self, from: (DVec3, Contact), to: (DVec3, Contact)) -> Result<()> {
        let sites = self.roller.sites;
        self.context.check_cancelled()?;
        let moved = sites.follow(&from.1, to.0);
        if from.1.site == to.1.site && moved.is_none_or(|moved| sites.are_near(&moved, &to.1)) {
            return Ok(());
        }
        if from.0.distance(to.0) > BRACKET {
            let middle = self.look(from.0.midpoint(to.0).normalize())?;
            self.explore_between(from, middle)?;
            return self.explore_between(middle, to);
        }
        let Some(seed) = Ruling::solve(sites, [from.1, to.1], from.0) else {
            return Ok(());
        };
        let is_bridge = seed.normal.distance(from.0) <= 10.0 * BRACKET
            && seed.across().distance(to.1.point - from.1.point) < 0.5 * seed.across().length()
            && seed.ends.iter().all(|end| sites.is_real(end))
            && sites
                .contacts(seed.normal, seed.height() + sites.level())
                .is_empty();
        if is_bridge && !self.knows(&seed) {
            self.grow_from(seed)?;
        }
        Ok(())
    }

    fn knows(&self, seed: &Ruling) -> bool {
        let is_at = |node: &Node| node.normal.distance(seed.normal) <= GRAZING;
        let holds = |pair: &[Ruling]| {
            passes(&pair[0], &pair[1], seed) || passes(&pair[0], &pair[1], &seed.reversed())
        };
        let has_sites = |bridge: &&Bridge| {
            let own = bridge.rulings[0].ends;
            seed.ends
                .iter()
                .any(|end| own.iter().any(|other| other.site == end.site))
        };
        let mut bridges = self.diagram.bridges.iter().filter(has_sites);
        self.diagram.nodes.iter().any(is_at)
            || bridges.any(|bridge| bridge.rulings.windows(2).any(holds))
    }

    /// Adds the piece of the diagram that holds a ruling.
    fn grow_from(&mut self, seed: Ruling) -> Result<()> {
        let (mut rulings, mut end) = self.roller.roll(seed, true)?;
        if end == End::Closed {
            if let Some(start) = self.upright_ruling(&rulings) {
                (rulings, end) = self.roller.roll(start, true)?;
            }
        } else if end == End::Tip {
            let ahead = rulings;
            (rulings, end) = self.roller.roll(seed.reversed(), false)?;
            rulings.splice(0..1, ahead.iter().rev().map(Ruling::reversed));
        }
        if let End::Node(normal) = end {
            self.reach_node(normal, &rulings[rulings.len() - 1])?;
            return self.close_open_sides();
        }
        self.diagram.bridges.push(Bridge {
            rulings,
            closed: end == End::Closed,
        });
        Ok(())
    }

    /// A ruling whose normal is square to an axis. A closed bridge that starts there has mesh
    /// points at its extremes, and in line with those of its neighbours.
    fn upright_ruling(&self, rulings: &[Ruling]) -> Option<Ruling> {
        [1, 0, 2].into_iter().find_map(|axis| {
            let crosses = |pair: &&[Ruling]| {
                let [a, b] = [0, 1].map(|i| pair[i].normal[axis]);
                a < 0.0 && b >= 0.0 && b - a > GRAZING
            };
            let pair = rulings.windows(2).find(crosses)?;
            let is_past = |at: &Ruling| at.normal[axis] >= 0.0;
            self.roller.first_where(&pair[0], &pair[1], is_past).ok()
        })
    }
}
