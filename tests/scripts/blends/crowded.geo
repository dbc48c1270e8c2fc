// A ball swallows a bevel that is too small for it, and rests on the faces beyond.
let bevelled = cube(10).chamfer(0.1, edges(x: 10, y: 10))
let rounded = bevelled.fillet(1, edges(parallel: Z, within: [[9, 9, -1], [11, 11, 11]]))
assert_near(rounded.volume(), 1000 - 10 * (1 - PI / 4), within: 1e-3)
assert(len(rounded.select(faces())) == 7)
// --- on a thin wall two blends trim each other: each takes half of a circular segment's box
let wall = box(20, 1, 10).fillet(1, edges(parallel: X, z: 10)) // warning: meets itself in a crease
assert_near(wall.volume(), 20 * (9 + PI / 3 - sqrt(3) / 4), within: 1e-2)
// --- a slot is not filled
let slot = box(20, 20, 10) - box(1, 30, 5).translate(10, -5, 5)
let rooted = slot.fillet(1, edges(concave: true)) // warning: meets itself in a crease
assert_near(rooted.volume() - slot.volume(), 20 * (1 - PI / 3 + sqrt(3) / 4), within: 1e-2)
// --- a kink is no obstacle: the blend is that of a rectangle, to within the kink's own area
for rise in [0.001, 0.02, -0.02, 0.05] {
  let plate = polygon([[0, 0], [20, 0], [20, 10], [10, 10 + rise], [0, 10]]).extrude(3)
  let rim = 60 * (1 - PI / 4) - 4 * (5 / 3 - PI / 2)
  assert_near(plate.volume() - plate.fillet(1, top).volume(), rim, within: 5e-3)
  assert_near(plate.volume() - plate.chamfer(1, top).volume(), 30 - 4 / 3, within: 5e-3)
}
// --- a blend as large as the round that it runs into: Steiner's formula for the inner box
let tray = rect(20, 12, radius: 2).extrude(10).fillet(2, edges(z: 0, kind: "line"))
assert_near(tray.volume(), 16 * 8 * 10 + 48 * (2 * 8 + PI) + 4 * PI * 8 + 16 * PI / 3, within: 1e-2)
// --- only the picked edge
let block = box(30, 20, 20).fillet(3, edges(parallel: Z))
let edge = edges(y: 0, z: 0)
assert_near(block.volume() - block.fillet(2, edge, run_on: false).volume(), 24 * (4 - PI), within: 1e-2)
assert_near(block.volume() - block.chamfer(2, edge, run_on: false).volume(), 48, within: 1e-2)
// --- a warning says when a pick ran on
box(30, 20, 20).fillet(3, edges(parallel: Z)).fillet(12, edges(y: 0, z: 0)) // warning: in a crease
// hint: the pick ran on
// --- a radius may reach 0: the pocket is a cone, with a third of the volume of a prism
let spike = 8000 - cube(20).fillet([0.5, 0], edges(y: 0, z: 0)).volume()
assert_near(spike / (20 * 0.25 * (1 - PI / 4) / 3), 1, within: 0.01)
assert(cube(20).fillet([2, 0, 2], edges(y: 0, z: 0)).volume() < 8000)
// ---
cube(20).fillet([0, 0], top) // error: greater than zero somewhere
// --- a hole under a blended corner stays
let plate = box(20, 20, 10) - cylinder(2, 20).translate(3, 2.5, -5)
let corner = polygon([[0, 0], [20, 0], [20, 20], [0, 20]], radius: [6, 0, 0, 0]).extrude(10)
assert_near(plate.fillet(6, edges(x: 0, y: 0)).volume(), (plate & corner).volume(), within: 0.05)
// --- letters have short edges and slight kinks
for letter in ["n", "s", "B", "y"] {
  let raised = text(letter, 14).extrude(3)
  assert(raised.fillet(0.4).volume() < raised.fillet(0.4, top).volume())
  assert(raised.chamfer(0.4, top).volume() < raised.fillet(0.4, top).volume())
}
// --- a notch narrower than the ball is filled flush with the top, and keeps no groove
let notched = polygon([[0, 0], [20, 0], [20, 14], [9, 14], [5, 7], [5, 10], [0, 10]]).extrude(4).fillet(1)
assert_near((notched & box(0.1, 0.1, 5).translate(5.25, 7.95)).volume(), 0.04, within: 1e-4)
// --- a flat top stays, though all its corners lie on the chamfer round it
let kinked = polygon([[0, 0], [20, 0], [20, 10], [10, 10.03], [0, 10]]).extrude(3)
let topped = (kinked + cylinder(3, 8).translate(10, 5)).chamfer(1, edges(convex: true) - bottom)
assert_near(topped.select(top)[0].area, 4 * PI, within: 1e-3)
