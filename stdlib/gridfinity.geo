// Gridfinity bins and baseplates, to the dimensions of Zack Freedman's open standard. Both stand on
// z = 0 and are centred on the Z axis, so a bin is made where it sits in a baseplate of its size.

let _pitch = 42
let _unit = 7
// A bin is this much smaller than its cells on every side.
let _play = 0.25

// Profiles from the bottom up, as [height, distance in from the edge of the cell or the bin].
let _foot = [[0, 2.95], [0.8, 2.15], [2.6, 2.15], [4.75, 0]]
let _socket = [[0, 2.85], [0.7, 2.15], [2.5, 2.15], [4.65, 0]]
let _lip = [[-1.2, 2.6], [0, 2.6], [0.7, 1.9], [2.5, 1.9], [4.4, 0]]

// The rounded rectangle of some cells, `inset` smaller all round. Its corners keep their centres.
fn _outline(nx, ny, inset) {
  rect(nx * _pitch - 2 * inset, ny * _pitch - 2 * inset, center: true, radius: 4 - inset)
}

fn _stack(nx, ny, profile, inset) {
  loft(for [z, step] in profile { _outline(nx, ny, inset + step).translate(z: z) })
}

fn _check_count(count, name) {
  assert(type(count) == "number" and count >= 1 and count == round(count), "`{name}` must be a whole number, at least 1, not {count}")
}

/// The middles of `nx` by `ny` cells, as 2D points.
/// Example: use std.gridfinity
/// assert(gridfinity.cells(2, 1) == [[-21, 0], [21, 0]], "42 mm apart")
fn cells(nx, ny) {
  _check_count(nx, "nx")
  _check_count(ny, "ny")
  grid(nx, ny, _pitch, center: true)
}

fn _magnet_places(nx, ny) {
  for cell in cells(nx, ny), corner in grid(2, 2, 26, center: true) { cell + corner }
}

// The room of one compartment, from the origin, with a round floor.
fn _compartment(size, radius, scoop, label) {
  let side = rect(size.y, size.z + 2 * radius)
    .fillet(max(scoop, radius), [0, 0])
    .fillet(radius, [size.y, 0])
  let room = side.on("yz").extrude(size.x).fillet(radius, edges(of: [left, right]) - top)
  if label == 0 { return room }
  // The shelf's underside leans at 45 degrees, so it needs no support.
  let level = size.z + _lip[0][0]
  let shelf = path([size.y + 1, level]).line_by([-label - 1, 0]).line_by([0, -1]).line_by([label + 1, -label - 1])
  room - shelf.close().on("yz", offset: -1).extrude(size.x + 2)
}

/// A bin of `nx` by `ny` cells, `height` units of 7 mm tall without its stacking `lip`. `divisions` is
/// the number of compartments along X and Y, or `none` for a solid block to cut your own pockets in.
/// `scoop` rounds their front floors, and `label` is the width of a shelf at their backs. `magnets`
/// adds holes for 6 x 2 mm magnets, and `screws` holes for M3 screws, to the corners of each foot.
/// Example: use std.gridfinity
/// gridfinity.bin(2, 1, 3, divisions: [3, 1], scoop: 10, magnets: true)
fn bin(nx, ny, height, divisions = [1, 1], scoop = 0, label = 0, lip = true, magnets = false, screws = false, wall = 1.2) {
  let least = if divisions == none { 1 } else { 2 }
  assert(height >= least, "the height is in units of 7 mm, and must be at least {least}, not {height}")
  assert(wall >= 0.4 and wall <= 2.4, "the wall must be from 0.4 to 2.4, not {wall}")
  let [base, brim] = [_foot[-1][0], height * _unit]
  let feet = _stack(1, 1, _foot, _play)
  if magnets { feet -= cylinder(d: 6.5, h: 2.4).at(_magnet_places(1, 1)) }
  let outline = _outline(nx, ny, _play)
  // The foot of a bin on top of this one reaches below the brim, so what is inside stops lower.
  let inside = if lip { brim + _lip[0][0] } else { brim }
  let body = outline.extrude(inside - base).translate(z: base) + feet.at(cells(nx, ny))

  if divisions != none {
    assert(type(divisions) == "list" and len(divisions) == 2, "`divisions` must be [along X, along Y], not {divisions}")
    for count in divisions { _check_count(count, "divisions") }
    let step = outline.size() - [wall, wall]
    step = [step.x / divisions.x, step.y / divisions.y]
    let size = [step.x - wall, step.y - wall, brim - _unit]
    assert(min(size.x, size.y) >= 4, "{divisions} compartments would be only {min(size.x, size.y)} wide")
    let radius = min(4 - _play - wall, size.x / 2.5, size.y / 2.5)
    let most = min(size.y - 2 * radius, size.z - 2.5)
    assert(scoop >= 0 and scoop <= most, "the scoop must be from 0 to {most}, not {scoop}")
    assert(label >= 0 and label <= most, "the label must be from 0 to {most}, not {label}")
    let room = _compartment(size, radius, scoop, label).translate(-size.x / 2, -size.y / 2, _unit)
    body -= room.at(grid(divisions.x, divisions.y, step, center: true))
  }
  if lip {
    // Under the lip, a slope of 45 degrees leads back into the wall.
    let [foot, reach] = [_lip[0][0], _lip[0][1] - wall / 2]
    let support = if divisions == none { [] } else { [[foot - reach, wall / 2]] }
    let profile = concat(support, _lip)
    let ring = outline.extrude(_lip[-1][0] - profile[0][0]).translate(z: profile[0][0])
    body += (ring - _stack(nx, ny, profile, _play)).translate(z: brim)
  }
  if screws { body -= cylinder(d: 3, h: min(6, inside - 0.6)).at(_magnet_places(nx, ny)) }
  body
}

/// A baseplate of `nx` by `ny` cells, 4.65 mm high. It is an open frame, unless it has a `floor` of that
/// thickness under z = 0. `magnets` sinks holes for 6 x 2 mm magnets into a floor, by default of 3.2.
/// Example: use std.gridfinity
/// gridfinity.baseplate(3, 2)
fn baseplate(nx, ny, floor = none, magnets = false) {
  if floor == none { floor = if magnets { 3.2 } else { 0 } }
  assert(floor >= 0, "the floor must be 0 or more, not {floor}")
  assert(floor > 2.4 or not magnets, "magnets need a floor of more than 2.4, not {floor}")
  let sockets = _stack(1, 1, _socket, 0).at(cells(nx, ny))
  let plate = _outline(nx, ny, 0).extrude(floor + _socket[-1][0]).translate(z: -floor) - sockets
  if magnets { plate - cylinder(d: 6.5, h: 2.4).translate(z: -2.4).at(_magnet_places(nx, ny)) } else { plate }
}
