// A box with a screwed lid. `inside` is the room within the walls, [x, y, z], centred on the Z axis; a post for a
// screw stands in each of its corners.
use std.seats
use std.threads

// Posts suit an insert whether or not they get one, so that one lid fits both.
fn _post_radius(screw) { seats.insert_size(screw).hole / 2 + 1.6 }

fn _check(inside) {
  let is_size = type(inside) in ["list", "range"] and len(inside) == 3
  assert(is_size, "`inside` must be three sizes, such as `[60, 40, 20]`, not {inside}")
}

/// Where the four screws are, as 2D points.
/// Example: use std.enclosure
/// print(enclosure.screw_places([60, 40, 20]))
fn screw_places(inside, screw = "M3") {
  _check(inside)
  let post = _post_radius(screw)
  assert(min(inside.x, inside.y) >= 6 * post, "{screw} screws need an inside of at least {6 * post} each way, not {inside}")
  grid(2, 2, [inside.x - 2 * post, inside.y - 2 * post], center: true)
}

fn _outside(inside, wall, radius) {
  assert(wall > 0, "the wall must be above 0, not {wall}")
  rect(inside.x + 2 * wall, inside.y + 2 * wall, center: true, radius: radius)
}

// The room, without the posts. Each post fills its corner right up to the walls.
fn _room(inside, wall, radius, screw) {
  let post = _post_radius(screw)
  assert(radius >= 0 and radius <= wall + post, "the corner radius must be from 0 to {wall + post}, not {radius}")
  let corners = rect(4 * post, 4 * post, center: true, radius: post).at(grid(2, 2, [inside.x, inside.y], center: true))
  rect(inside.x, inside.y, center: true) - corners
}

/// The box, standing on the origin, with a floor as thick as its walls. Its posts have holes for screws to cut their
/// own threads in, or seats for heat-set `inserts`.
/// Example: use std.enclosure
/// enclosure.base([60, 40, 20], inserts: true)
fn base(inside, wall = 2, radius = 4, screw = "M3", inserts = false) {
  _check(inside)
  let height = wall + inside.z
  let mouths = for p in screw_places(inside, screw) { [p.x, p.y, height] }
  let needed = seats.insert_size(screw).length + 1
  assert(inside.z >= needed, "{screw} screws need an inside at least {needed} high, not {inside.z}")
  let room = _room(inside, wall, radius, screw).extrude(inside.z).translate(z: wall)
  let tub = _outside(inside, wall, radius).extrude(height) - room
  if inserts {
    tub - seats.insert(screw).at(mouths)
  } else {
    tub.hole(screw, at: mouths, fit: "tap", depth: min(inside.z, 4 * threads.dimensions(screw).major))
  }
}

/// The lid as it is printed: its outer face lies on z = 0, and a `lip` that fits into the box with `clearance` points up.
/// Example: use std.enclosure
/// enclosure.lid([60, 40, 20])
fn lid(inside, wall = 2, radius = 4, screw = "M3", clearance = 0.2, lip = 2) {
  _check(inside)
  assert(clearance >= 0, "the clearance must be 0 or more, not {clearance}")
  assert(lip >= 0 and lip < inside.z, "the lip must be from 0 to below the inside's height, not {lip}")
  let mouths = for p in screw_places(inside, screw) { [p.x, p.y, 0] }
  let plate = _outside(inside, wall, radius).extrude(wall).hole(screw, at: mouths, dir: Z)
  let rim = _room(inside, wall, radius, screw).offset(-clearance)
  if lip > 0 { plate + (rim - rim.offset(-1.2)).extrude(lip).translate(z: wall) } else { plate }
}

/// The record `{base, lid}`, side by side for printing, or with the lid on if `closed`.
/// Example: use std.enclosure
/// enclosure.parts([60, 40, 20])
fn parts(inside, wall = 2, radius = 4, screw = "M3", inserts = false, clearance = 0.2, lip = 2, closed = false) {
  let cover = lid(inside, wall, radius, screw, clearance, lip)
  let placed = if closed {
    cover.rotate(180, axis: X).translate(z: inside.z + 2 * wall)
  } else {
    cover.translate(y: inside.y + 2 * wall + 5)
  }
  {base: base(inside, wall, radius, screw, inserts), lid: placed}
}
