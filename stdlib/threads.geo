// ISO metric threads, bolts, nuts and washers. Every thread runs along +Z and has a ridge on +X at z = 0,
// so parts that are a whole number of pitches apart fit together.

// Name, diameter and coarse pitch (ISO 261); across flats and head height (ISO 4017); nut height (ISO 4032);
// washer bore, diameter and thickness (ISO 7089); socket head diameter, key and key depth (ISO 4762).
let _sizes = [
  ["M2", 2, 0.4, 4, 1.4, 1.6, 2.2, 5, 0.3, 3.8, 1.5, 1],
  ["M2.5", 2.5, 0.45, 5, 1.7, 2, 2.7, 6, 0.5, 4.5, 2, 1.1],
  ["M3", 3, 0.5, 5.5, 2, 2.4, 3.2, 7, 0.5, 5.5, 2.5, 1.3],
  ["M4", 4, 0.7, 7, 2.8, 3.2, 4.3, 9, 0.8, 7, 3, 2],
  ["M5", 5, 0.8, 8, 3.5, 4.7, 5.3, 10, 1, 8.5, 4, 2.5],
  ["M6", 6, 1, 10, 4, 5.2, 6.4, 12, 1.6, 10, 5, 3],
  ["M8", 8, 1.25, 13, 5.3, 6.8, 8.4, 16, 1.6, 13, 6, 4],
  ["M10", 10, 1.5, 16, 6.4, 8.4, 10.5, 20, 2, 16, 8, 5],
  ["M12", 12, 1.75, 18, 7.5, 10.8, 13, 24, 2.5, 18, 10, 6],
  ["M14", 14, 2, 21, 8.8, 12.8, 15, 28, 2.5, 21, 12, 7],
  ["M16", 16, 2, 24, 10, 14.8, 17, 30, 3, 24, 14, 8],
  ["M20", 20, 2.5, 30, 12.5, 18, 21, 37, 3, 30, 17, 10],
  ["M24", 24, 3, 36, 15, 21.5, 25, 44, 4, 36, 19, 12],
]

fn _row(size) {
  let found = filter(_sizes, |row| row[0] == size or row[1] == size)
  assert(len(found) == 1, "there is no size {size}; the sizes are {map(_sizes, |row| row[0])}")
  found[0]
}

/// A thread's figures: `major`, `pitch`, `pitch_diameter` and `minor` of the basic profile (ISO 68-1).
/// `size` is "M2" to "M24", or any diameter if there is a `pitch`; the default pitch is the coarse one.
/// Example: use std.threads
/// assert_near(threads.dimensions("M8").minor, 6.647, within: 0.001)
fn dimensions(size, pitch = none) {
  let major = if type(size) == "text" { _row(size)[1] } else { size }
  if pitch == none { pitch = _row(size)[2] }
  assert(pitch > 0 and pitch < major / 2, "the pitch must be above 0 and below half the diameter, not {pitch}")
  let height = pitch * sqrt(3) / 2
  {major: major, pitch: pitch, pitch_diameter: major - 3 / 4 * height, minor: major - 5 / 4 * height}
}

/// The figures of a size's hardware: `flats`, `head_height` and `nut_height`; `washer_bore`, `washer_diameter` and
/// `washer_thickness`; `socket_diameter`, `key` and `key_depth`.
/// Example: use std.threads
/// assert(threads.hardware("M8").flats == 13, "a 13 mm spanner")
fn hardware(size) {
  let row = _row(size)
  {
    flats: row[3], head_height: row[4], nut_height: row[5],
    washer_bore: row[6], washer_diameter: row[7], washer_thickness: row[8],
    socket_diameter: row[9], key: row[10], key_depth: row[11],
  }
}

// The basic profile, `grow` larger in radius, from below z = 0 to above `length`.
fn _screw(thread, length, grow, left) {
  assert(length > 0, "the length must be above 0, not {length}")
  assert(abs(grow) < thread.minor / 4, "a clearance of {abs(grow)} is too much for a diameter of {thread.major}")
  let pitch = thread.pitch
  let crest = thread.major / 2 + grow
  let root = thread.minor / 2 + grow
  // The ridge's foot is buried in the core.
  let foot = root - pitch / 10
  let half = pitch / 16 + (crest - foot) * tan(30)
  let turns = ceil(length / pitch) + 2
  let ridge = polygon([[foot, -half], [crest, -pitch / 16], [crest, pitch / 16], [foot, half]])
    .revolve(360 * turns, pitch: pitch)
  let screw = (ridge + cylinder(root, turns * pitch)).translate(z: -pitch)
  if left { screw.mirror(Y) } else { screw }
}

fn _check_clearance(clearance) {
  assert(clearance >= 0, "the clearance must be 0 or more, not {clearance}")
}

/// A threaded rod that stands on the origin, `clearance` thinner in radius than the basic profile. With `chamfer`, its
/// upper end is bevelled so that a nut starts easily.
/// Example: use std.threads
/// threads.rod("M8", 10)
fn rod(size, length, pitch = none, clearance = 0.1, chamfer = true, left = false) {
  _check_clearance(clearance)
  let thread = dimensions(size, pitch)
  let screw = _screw(thread, length, -clearance, left)
  let wide = thread.major / 2 + thread.pitch / 4
  let tip = thread.minor / 2 - clearance - thread.pitch / 8
  let bevel = min(wide - tip, length)
  let blank = if chamfer { [[tip + bevel, 0], [tip + bevel, length - bevel], [tip, length]] } else { [[wide, 0], [wide, length]] }
  screw & polygon(concat([[0, length], [0, 0]], blank)).revolve()
}

/// What to subtract for a threaded hole from z = 0 up to `length`, `clearance` wider in radius than the basic profile.
/// `chamfer` countersinks the "top", the "bottom", "both" or "none".
/// Example: use std.threads
/// box(16, 16, 6, center: "xy") - threads.tap("M8", 6)
fn tap(size, length, pitch = none, clearance = 0.1, chamfer = "both", left = false) {
  _check_clearance(clearance)
  assert(["top", "bottom", "both", "none"].contains(chamfer), "`chamfer` must be \"top\", \"bottom\", \"both\" or \"none\", not {chamfer}")
  let thread = dimensions(size, pitch)
  let screw = _screw(thread, length, clearance, left) & cylinder(thread.major, length)
  let mouth = thread.major / 2 + clearance + thread.pitch / 8
  let depth = min(thread.pitch * 0.8, length / 2.5)
  let sink = cone(mouth, depth, top: mouth - depth)
  let sunk = |end| chamfer == end or chamfer == "both"
  union([screw, if sunk("bottom") { sink }, if sunk("top") { sink.mirror(Z).translate(z: length) }])
}

// A hexagon from z = 0 up, whose corners are turned off at 30 degrees at the bottom, and at the top if `both`.
fn _hexagon(flats, height, both) {
  let face = 0.475 * flats
  let reach = 0.6 * flats
  let drop = (reach - face) * tan(30)
  let upper = if both { [[reach, height - drop], [face, height]] } else { [[reach, height]] }
  let blank = polygon(concat([[0, height], [0, 0], [face, 0], [reach, drop]], upper)).revolve()
  prism(6, flats: flats, h: height + 2).translate(z: -1) & blank
}

/// A bolt with its head below z = 0 and `length` of shank above. `head` is "hex" (ISO 4017) or "socket" (ISO 4762).
/// It is threaded all along, or for `threaded` mm from the tip.
/// Example: use std.threads
/// threads.bolt("M6", 12, head: "socket")
fn bolt(size, length, head = "hex", threaded = none, pitch = none, clearance = 0.1, left = false) {
  assert(head == "hex" or head == "socket", "`head` must be \"hex\" or \"socket\", not {head}")
  let figures = hardware(size)
  let major = dimensions(size, pitch).major
  let cap = if head == "hex" {
    _hexagon(figures.flats, figures.head_height, false).translate(z: -figures.head_height)
  } else {
    let key = prism(6, flats: figures.key + 2 * clearance, h: figures.key_depth)
    (cylinder(d: figures.socket_diameter, h: major).chamfer(major / 12, bottom) - key).translate(z: -major)
  }
  let shank = rod(size, length, pitch, clearance, left: left)
  if threaded != none and threaded < length {
    assert(threaded > 0, "`threaded` must be above 0, not {threaded}")
    let plain = length - threaded
    shank = shank - cylinder(major, plain) + cylinder(major / 2 - clearance, plain)
  }
  cap + shank
}

/// A hexagon nut (ISO 4032) that stands on the origin.
/// Example: use std.threads
/// threads.nut("M8")
fn nut(size, pitch = none, clearance = 0.1, left = false) {
  let figures = hardware(size)
  _hexagon(figures.flats, figures.nut_height, true) - tap(size, figures.nut_height, pitch, clearance, left: left)
}

/// A plain washer (ISO 7089) that lies on the origin, with a bore `clearance` wider in radius.
/// Example: use std.threads
/// threads.washer("M8")
fn washer(size, clearance = 0.1) {
  _check_clearance(clearance)
  let figures = hardware(size)
  (circle(d: figures.washer_diameter) - circle(figures.washer_bore / 2 + clearance)).extrude(figures.washer_thickness)
}

/// A part screwed `z` up the thread, so that it still fits.
/// Example: use std.threads
/// {bolt: threads.bolt("M6", 12), nut: threads.screwed(threads.nut("M6"), "M6", 4.3)}
fn screwed(part, size, z, pitch = none, left = false) {
  let turns = z / dimensions(size, pitch).pitch
  part.rotate(if left { -360 * turns } else { 360 * turns }).translate(z: z)
}
