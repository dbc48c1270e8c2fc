// Blends on imported meshes. A 16-gon whose flats lie `a` from its centre has an area of `k` a².
let k = 16 * tan(180 / 16)
let pin = import("lib/pin.obj")
fn check(before, after, taken, within) {
  assert_near(before.volume() - after.volume(), taken, within: within)
}
assert_near(pin.volume(), k * 100 * 12, within: 1e-4)

// The facets that a blend does not reach stay, so only the wedge is gone.
let bevelled = pin.chamfer(2, top, tag: "bevel")
check(pin, bevelled, k * (10 * 4 - 8 / 3), 1e-3)
assert(topology(bevelled).faces == 4)
assert(len(bevelled.select(faces(tag: "bevel"))) == 1)
check(pin, pin.chamfer([3, 1], top), k * (10 * 3 - 3), 1e-3)
check(pin, pin.chamfer(3, top, angle: 30), k * (10 * 3 - 3) * 3 * tan(30), 1e-3)
check(pin, pin.chamfer(2), 2 * k * (10 * 4 - 8 / 3), 1e-3)

// A fillet is made of chords, which lie at most the tolerance from its arc.
let spandrel = 1 - PI / 4
let inset = (10 - 3 * PI) / (12 - 3 * PI)
fn chords(radius, length) { 0.01 * 2 / 3 * PI / 2 * radius * length }
check(pin, pin.fillet(3, top), 9 * spandrel * 2 * k * (10 - 3 * inset), chords(3, 20 * k))

// As a bore, and at the root of a boss.
let block = box(40, 40, 8, center: "xy")
let bored = block - pin.translate(z: -2)
check(bored, bored.chamfer(2, top), k * (40 + 8 / 3) + 2 * 160 - 32 / 3, 1e-3)
let boss = block + pin
check(block.join(pin, chamfer: 2), boss, k * (40 + 8 / 3), 1e-3)
let root = 4 * spandrel * 2 * k * (10 + 2 * inset)
check(boss.fillet(2, edges(concave: true)), boss, root, chords(2, 22 * k))

// On a step lower than itself a chamfer keeps its shape, and the floor grows to meet it.
let step = block + pin.translate(z: -3)
check(step, step.chamfer(2, top), k * (100 - (729 - 512) / 3), 1e-3)
assert(topology(step.chamfer(2, top)).faces == topology(step).faces)

// Corners that are tighter than the chamfer become mitres.
let plate = import("lib/plate.obj")
check(plate, plate.chamfer(2, top), 50 * 4 - 32 / 3 - (4 - k) * (2 - 1 / 3), 1e-2)

// A pick runs on over folds of less than 30 degrees.
check(plate.chamfer(0.5, edges(at: [15, 0, 6])), plate.chamfer(0.5, top), 0, 1e-6)

// The place and the handedness do not matter.
let turned = pin.mirror([1, 2, 0]).rotate(37, axis: [1, 2, 3]).translate(5, 6, 7)
check(turned.chamfer(2), pin.chamfer(2), 0, 1e-3)

// --- corners of three blends, and both convexities
// Beside the pin a shape is blended as facets are. The pin itself is then taken off again.
let pin = import("lib/pin.obj").translate(x: 60)
fn chamfered(shape, d) { (shape + pin).chamfer(d).volume() - pin.chamfer(d).volume() }
fn filleted(shape, r) { (shape + pin).fillet(r).volume() - pin.fillet(r).volume() }
assert_near(chamfered(cube(20), 3), 8000 - 4.5 * 12 * 14 - 8 * 27 * 5 / 6, within: 1e-3)
assert_near(filleted(cube(20), 3), 14 ^ 3 + 18 * 14 ^ 2 + 27 * PI * 14 + 36 * PI, within: 6)
let ell = polygon([[0, 0], [20, 0], [20, 8], [8, 8], [8, 20], [0, 20]]).extrude(10)
assert_near(filleted(ell, 1), ell.fillet(1).volume(), within: 2.5)

// --- terrain
let land = terrain(60, 3)
let octagon = polygon([[3, 0], [57, 0], [60, 3], [60, 57], [57, 60], [3, 60], [0, 57], [0, 3]])
let cut = land & octagon.extrude(20)
assert_near(land.chamfer(3, edges(parallel: Z)).volume(), cut.volume(), within: 1e-3)
assert(topology(land.fillet(3, edges(parallel: Z))).faces == 10)

// --- an implicit solid
// By Pappus's rule a bevel takes its section times the path of the section's centroid.
let bar = implicit(|x, y, z| x ^ 4 + y ^ 4 - 10 ^ 4, bounds: [[-11, -11, 0], [11, 11, 5]])
let rim = bar.select(edges(of: top))[0].length
assert_near(bar.volume() - bar.chamfer(1, top).volume(), (rim - 2 * PI / 3) / 2, within: 0.3)

// --- folds are not edges
import("lib/plate.obj").fillet(1, edges(parallel: Z)) // error: there is no sharp edge here
// --- no ball fits
import("lib/pin.obj").fillet(11, top) // error: does not fit the closed edge through
// hint: the largest fillet that works here is 10
