use std.threads
// Pitch and minor diameters as ISO 724 lists them.
for row in [["M3", 0.5, 2.675, 2.459], ["M6", 1, 5.350, 4.917], ["M10", 1.5, 9.026, 8.376], ["M24", 3, 22.051, 20.752]] {
  let thread = threads.dimensions(row[0])
  assert_near([thread.pitch, thread.pitch_diameter, thread.minor], [row[1], row[2], row[3]], within: 0.0005)
}
assert_near(threads.dimensions(8, pitch: 1).minor, 6.917, within: 0.0005)

// The ridge is half a pitch wide at the pitch diameter, and rises to the right.
let rod = threads.rod("M10", 6, clearance: 0, chamfer: false)
assert(rod.contains([4.513, 0, 3.35]) and not rod.contains([4.513, 0, 3.4]), "half a pitch")
assert(rod.contains([0, 4.95, 3.375]) and not rod.contains([0, -4.95, 3.375]), "right-handed")
assert(threads.rod("M10", 6, left: true).contains([0, -4.85, 3.375]), "left-handed")
// By Pappus: the core, and four turns of a trapezium 3/4 and 1/8 of a pitch wide.
let depth = 5 / 8 * 1.5 * sqrt(3) / 2
let root = 5 - depth
assert_near(rod.volume(), PI * root ^ 2 * 6 + 4 * 2 * PI * (root + depth * 8 / 21) * depth * 1.5 * 7 / 16, within: 0.1)
// ---
use std.threads
let bolt = threads.bolt("M8", 12)
let nut = threads.nut("M8")
assert_near(bolt.bounds(), [[-13 / sqrt(3), -6.5, -5.3], [13 / sqrt(3), 6.5, 12]], within: 1e-6)
assert_near(nut.bounds(), [[-13 / sqrt(3), -6.5, 0], [13 / sqrt(3), 6.5, 6.8]], within: 1e-6)
assert([topology(bolt).bodies, topology(bolt).genus, topology(nut).bodies, topology(nut).genus] == [1, 0, 1, 1], "whole")
for z in [0, 1.25, 3.1] {
  assert((bolt & threads.screwed(nut, "M8", z)).volume() == 0, "the nut turns freely at {z}")
}
assert((bolt & nut.translate(z: 0.625)).volume() > 10, "and cannot be pulled off")
assert_near(threads.washer("M8", clearance: 0).volume(), PI / 4 * (16 ^ 2 - 8.4 ^ 2) * 1.6, within: 0.01)
let cap = threads.bolt("M5", 10, head: "socket", threaded: 4)
assert_near(cap.bounds(), [[-4.25, -4.25, -5], [4.25, 4.25, 10]], within: 1e-6)
assert(not cap.contains([0, 1.9, -2.6]) and cap.contains([0, 0, -2.4]), "a 4 mm key, 2.5 deep")
assert(cap.contains([2.35, 0, 2]) and not cap.contains([2.35, 0, 7.6]), "plain under the head")
// ---
use std.threads
threads.nut("M7") // error: there is no size M7
// ---
use std.threads
threads.rod("M3", 5, clearance: -1) // error: clearance must be 0 or more
