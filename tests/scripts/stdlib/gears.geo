use std.gears
let figures = gears.dimensions(2, 20)
assert_near([figures.pitch, figures.base, figures.tip, figures.root], [40, 37.588, 44, 35], within: 0.001)
let disc = gears.outline(2, 20, backlash: 0)
let at = |r, angle| [cos(angle), sin(angle)] * r
assert(disc.contains(at(21.99, 0)) and not disc.contains(at(22.01, 0)), "the tip circle")
assert(disc.contains(at(17.49, 9)) and not disc.contains(at(17.51, 9)), "the root circle")
assert(disc.contains(at(20, 4.49)) and not disc.contains(at(20, 4.51)), "half the pitch is tooth")
// The tables give a span of 7.6604 modules over three of 20 teeth.
let span = (disc & rect(10, 16.4, center: "y").translate(x: 17.6)).bounds()
assert_near(span[1].y - span[0].y, 2 * 7.6604, within: 0.003)
// ---
use std.gears
// Gears in mesh are clear all through a tooth's passage, undercut or not, and collide when out of step.
for teeth in [[12, 25], [8, 9]] {
  let [driver, driven] = map(teeth, |count| gears.outline(1.5, count))
  for turn in [0, 100, 200] / teeth[0] {
    assert((driver.rotate(turn) & gears.meshed(driven, 1.5, teeth[1], teeth[0], turn)).area() == 0, "{teeth} at {turn}")
  }
  assert((driver.rotate(2) & gears.meshed(driven, 1.5, teeth[1], teeth[0])).area() > 0, "{teeth} drive")
}
let pinion = gears.spur(2, 10, 4, bore: 5)
assert((pinion & gears.meshed(gears.spur(2, 17, 4), 2, 17, 10)).volume() == 0, "as solids")
let rack = gears.rack(2, 6, 4)
assert_near(rack.bounds(), [[0, -6.5, 0], [12 * PI, 2, 4]])
for roll in [0, 13] {
  assert((rack & pinion.rotate(-90 - roll).translate(4 * PI + 10 * roll * PI / 180, 10)).volume() == 0, "on a rack")
}
// ---
use std.gears
gears.spur(2, 4, 5) // error: at least 6
// ---
use std.gears
gears.outline(2, 1e6) // error: at most 10000
// ---
use std.gears
gears.spur(1, 10, 5, bore: 8) // error: root diameter
// ---
use std.gears
// A helix of 30 degrees on a pitch circle of 18 has a lead of 18 pi / tan(30), and so turns by 14.7 degrees in 4 mm.
let gear = gears.helical(1.5, 12, 4, helix: 30)
assert_near(gear.volume() / (4 * gears.outline(1.5, 12).area()), 1, within: 1e-4)
let tip = |angle, z| [10.4 * cos(angle), 10.4 * sin(angle), z]
assert(gear.contains(tip(14.7, 3.99)) and not gear.contains(tip(0, 3.99)))
let chevron = gears.herringbone(1.5, 12, 8, bore: 4)
assert(chevron.contains(tip(14.7, 4)) and chevron.contains(tip(0, 7.99)) and chevron.topology().genus == 1)
let mate = gears.meshed(gears.herringbone(1.5, 9, 8, helix: -30), 1.5, 9, 12)
assert((chevron & mate).volume() == 0, "opposite hands mesh")
assert((chevron & mate.translate(z: 1)).volume() > 0, "and hold each other along the axle")
