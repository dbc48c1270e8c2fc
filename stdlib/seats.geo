// Seats for heat-set inserts and ball bearings. A seat is a solid to subtract: its mouth is at the origin,
// and it reaches down along -Z.

// Name, the hole's diameter, and the insert's length. No standard covers them; these are the usual brass ones.
let _inserts = [
  ["M2", 3.2, 4], ["M2.5", 4, 5.7], ["M3", 4, 5.7], ["M4", 5.6, 8.1],
  ["M5", 6.4, 9.5], ["M6", 8, 12.7], ["M8", 9.6, 12.7],
]

// Name, bore, outer diameter and width (ISO 15).
let _bearings = [
  ["623", 3, 10, 4], ["624", 4, 13, 5], ["625", 5, 16, 5], ["626", 6, 19, 6], ["607", 7, 19, 6], ["608", 8, 22, 7],
  ["6000", 10, 26, 8], ["6001", 12, 28, 8], ["6002", 15, 32, 9], ["6003", 17, 35, 10], ["6004", 20, 42, 12],
  ["6200", 10, 30, 9], ["6201", 12, 32, 10], ["6202", 15, 35, 11], ["6203", 17, 40, 12], ["6204", 20, 47, 14],
  ["6800", 10, 19, 5], ["6801", 12, 21, 5], ["6802", 15, 24, 5], ["6803", 17, 26, 5], ["6804", 20, 32, 7],
]

fn _row(table, name, what) {
  let found = filter(table, |row| row[0] == "{name}")
  assert(len(found) == 1, "there is no {what} {name}; there are {map(table, |row| row[0])}")
  found[0]
}

fn _warn_if_negative(size, name, effect) {
  if size < 0 { warn("`{name}` is {size}, so {effect}", hint: "sizes are positive: write `{name}: {-size}`") }
}

// A flat-bottomed pocket with a bevel at its mouth.
fn _pocket(d, depth, bevel) {
  polygon([[0, 0], [0, -depth], [d / 2, -depth], [d / 2, -bevel], [d / 2 + bevel, 0]]).revolve()
}

/// The `hole` diameter and the `length` of a heat-set insert, "M2" to "M8".
/// Example: use std.seats
/// assert(seats.insert_size("M3").hole == 4, "a 4 mm hole")
fn insert_size(size) {
  let row = _row(_inserts, size, "insert")
  {hole: row[1], length: row[2]}
}

/// The seat of a heat-set insert, `spare` deeper than the insert to take the melt. `hole` and `length` replace the
/// usual figures with your maker's.
/// Example: use std.seats
/// box(30, 12, 8, center: "xy") - seats.insert("M3").at([[-8, 0, 8], [8, 0, 8]])
fn insert(size, hole = none, length = none, spare = 1) {
  if hole == none { hole = insert_size(size).hole }
  if length == none { length = insert_size(size).length }
  _warn_if_negative(hole, "hole", "the seat's bevel points up")
  _warn_if_negative(length, "length", "the seat holds no insert")
  _warn_if_negative(spare, "spare", "the seat is shallower than the insert")
  _pocket(hole, length + spare, hole / 12)
}

/// A post that stands on the origin, with an insert's seat in its top and `wall` round that.
/// Example: use std.seats
/// seats.insert_boss("M3", 10)
fn insert_boss(size, height, wall = 2) {
  let figures = insert_size(size)
  assert(height >= figures.length, "an {size} insert needs a height of {figures.length}, not {height}")
  if wall <= 0 {
    warn("`wall` is {wall}, so nothing stands round the insert", hint: "it is the thickness round the seat, such as `wall: 2`")
  }
  cylinder(figures.hole / 2 + wall, height) - insert(size).translate(z: height)
}

/// The `bore`, `outer` diameter and `width` of a deep-groove ball bearing, such as "608" or "6001".
/// Example: use std.seats
/// assert(seats.bearing_size("608").outer == 22, "a skate bearing")
fn bearing_size(name) {
  let row = _row(_bearings, name, "bearing")
  {bore: row[1], outer: row[2], width: row[3]}
}

/// The seat of a bearing, `clearance` wider in radius. Under it a narrower hole goes `through` deeper, which leaves a
/// shoulder for the outer ring and frees the inner one.
/// Example: use std.seats
/// cylinder(16, 10) - seats.bearing("608", through: 3).translate(z: 10)
fn bearing(name, clearance = 0.05, through = 1) {
  let figures = bearing_size(name)
  _warn_if_negative(through, "through", "there is no hole under the seat")
  // A printed seat gives a little, so a small negative clearance is a press fit.
  if clearance < -0.2 { _warn_if_negative(clearance, "clearance", "the bearing cannot be pressed in") }
  let seat = _pocket(figures.outer + 2 * clearance, figures.width, 0.4)
  let relief = figures.outer - (figures.outer - figures.bore) / 4
  if through > 0 { seat + cylinder(d: relief, h: through + 1).translate(z: -figures.width - through) } else { seat }
}
