use std.seats
assert(seats.bearing_size("608") == {bore: 8, outer: 22, width: 7}, "ISO 15")
assert(seats.bearing_size(6204) == {bore: 20, outer: 47, width: 14}, "ISO 15")
let housing = cylinder(16, 10) - seats.bearing("608", through: 3).translate(z: 10)
let ring = cylinder(d: 22, h: 7)
assert((housing & ring.translate(z: 3)).volume() == 0 and (housing & ring.translate(z: 2.9)).volume() > 0, "a shoulder")
assert(topology(housing).genus == 1, "the shaft passes")
assert_near(seats.insert("M3").select(faces(kind: "cylinder"))[0].radius, 2)
assert_near(seats.insert("M4", length: 4, spare: 0).bounds()[0].z, -4)
let boss = seats.insert_boss("M3", 10)
assert(boss.contains([0, 0, 3.2]) and not boss.contains([0, 0, 3.4]), "5.7 deep, and 1 to spare")
// ---
use std.teardrop
assert_near(teardrop.outline(10).area(), 25 * (1 + 3 * PI / 4))
assert_near(teardrop.outline(10, flat: true).area(), 25 * (1 + 3 * PI / 4 - (sqrt(2) - 1) ^ 2))
assert_near(teardrop.outline(10, overhang: 30).bounds()[1].y, 10)
assert_near(teardrop.hole(10, 7).bounds(), [[-5, 0, -5], [5, 7, 5 * sqrt(2)]], within: 1e-6)
assert_near(teardrop.hole(10, 8, dir: X, center: true).bounds()[0], [-4, -5, -5], within: 1e-6)
// ---
use std.enclosure
for inserts in [false, true] {
  let shut = enclosure.parts([60, 40, 20], inserts: inserts, closed: true)
  assert_near(shut.base.bounds(), [[-32, -22, 0], [32, 22, 22]], within: 1e-6)
  assert_near(shut.lid.bounds(), [[-32, -22, 20], [32, 22, 24]], within: 1e-6)
  assert((shut.base & shut.lid).volume() == 0, "the lid fits")
  assert((shut.base & shut.lid.translate(x: 0.3)).volume() > 0, "and its lip holds it")
  assert((shut.base & box(60, 25, 20, center: "xy").translate(z: 2)).volume() == 0, "the room is free")
  let screws = cylinder(d: 2.4, h: 8).at(enclosure.screw_places([60, 40, 20])).translate(z: 16)
  assert((screws & (shut.base + shut.lid)).volume() == 0, "the holes line up")
}
// ---
use std.enclosure
enclosure.base([10, 10, 10]) // error: need an inside of at least
// ---
use std.seats
seats.bearing("609") // error: there is no bearing 609
