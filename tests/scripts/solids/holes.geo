// --- each option against its closed form
let plate = box(40, 40, 10, center: "xy")
fn removes(drilled, volume, faces) {
  assert_near(16000 - drilled.volume(), volume, within: 0.002 * volume)
  assert(drilled.topology().faces == 6 + faces, "{drilled}")
}
let o = [0, 0]
removes(plate.hole(6, at: o), 90 * PI, 1)
removes(plate.hole(6, at: o, depth: 4), 36 * PI, 2)
removes(plate.hole(6, at: o, counterbore: [10, 3]), 138 * PI, 3)
removes(plate.hole(6, at: o, countersink: 10), 90 * PI + 44 * PI / 3, 2)
removes(plate.hole(6, at: o, countersink: 10, depth: 3), 27 * PI + 44 * PI / 3, 3)
removes(plate.hole(6, at: o, countersink: 10, counterbore: [12, 3]), 171 * PI + 44 * PI / 3, 4)
removes(plate.hole("M5", at: o, counterbore: true), PI * (25 * 5.4 + 2.75 ^ 2 * 4.6), 3)
removes(plate.hole("M4", at: o, fit: "tap"), 1.65 ^ 2 * 10 * PI, 1)
removes(plate.hole("M4", at: o, nut: 3), sqrt(3) / 2 * 7.3 ^ 2 * 3 + 2.25 ^ 2 * 7 * PI, 8)
removes(plate.hole(4, at: [-20, 0, 5], dir: X), 160 * PI, 1)
removes(plate.hole(4, at: polar(5, 12), dir: Z, depth: 2), 40 * PI, 10)
assert(not plate.hole(4, at: o, dir: Z, depth: 2).contains([0, 0, 1]), "a hole that points up starts below")

// --- a nut takes the far end when a head has the mouth
let part = box(20, 20, 12, center: "xy").hole("M4", at: [0, 0], counterbore: true, nut: 3)
assert(len(part.select(faces(normal: -Z, z: 3))) == 1 and len(part.select(faces(normal: Z, z: 7.6))) == 1)

// --- one wall, or all
let channel = box(20, 20, 20, center: "xy") - box(20, 14, 14, center: "xy").translate(z: 3)
assert([none, "next"].map(|depth| channel.hole(4, at: [0, 0], depth: depth).topology().genus) == [3, 2])
let tube = cylinder(10, 40, axis: X, center: true) - cylinder(8, 40, axis: X, center: true)
let pierced = tube.hole(12, at: [0, 0], depth: "next")
assert(pierced.topology().genus == 2 and pierced.contains([0, 0, -9]) and pierced.topology().faces == 5)

// --- on a slope the cut reaches back until it is clear, and no farther
let ramp = wedge(40, 20, 20)
let bored = ramp.hole(4, at: [20, 10], counterbore: [10, 4])
assert_near(ramp.volume() - bored.volume(), PI * (25 * 4 + 4 * 6), within: 0.5)
let roofed = (ramp + box(40, 20, 2).translate(z: 19)).hole(4, at: [20, 10, 10], countersink: 8)
assert(roofed.contains([20, 10, 20]) and not roofed.contains([16.2, 10, 11]))

// --- a later hole is placed on what earlier ones left
let stepped = cube(20).hole(10, at: [10, 10], depth: 5).hole(4, at: [10, 10], depth: 5)
assert_near(8000 - stepped.volume(), 145 * PI, within: 0.5)
let widened = cube(20).hole(4, at: [10, 10]).hole(10, at: [10, 10], depth: 5)
assert_near(8000 - widened.volume(), 185 * PI, within: 0.5)

// --- holes one by one are the same as a list of them
let spots = grid(6, 5, 5).translate(4, 4)
let plate = box(34, 28, 3)
let all = plate.hole(3, at: spots, countersink: 4, tag: "bore")
for spot in spots { plate = plate.hole(3, at: spot, countersink: 4) }
assert_near(plate.volume(), all.volume(), within: 1e-6)
assert(plate.topology() == all.topology() and len(all.select("bore")) == 60)

// ---
cube(10)
  .hole(2, at: [50, 5]) // error: the hole at [50, 5] misses the solid
  .hole(2, at: [5, 5])
// ---
cube(10).hole(2, at: [5, 5, 10], dir: Z) // error: the hole at [5, 5, 10] along [0, 0, 1] misses the solid
// ---
cube(10).hole(2, at: [5, 5], dir: X) // error: a level hole needs a 3D point
// ---
cube(10).hole("M7", at: [5, 5]) // error: `d` must be a diameter or a screw size
// ---
cube(10).hole(3, at: [5, 5], counterbore: true) // error: this `counterbore` needs a screw size
// ---
cube(10).hole(3, at: [5, 5], countersink: 3) // error: must be wider than the hole's 3
// ---
cube(10).hole(3, at: [5, 5], counterbore: [6, 4], depth: 2) // error: `depth` must be at least 4
