// Quadrics become exact faces, however they are written, and can be blended.
let box9 = [[-9, -9, -9], [9, 9, 9]]
let bead = implicit(|x, y, z| max(norm([x, y, z]) - 5, 9 - x * x - y * y), bounds: box9)
assert(sort(for face in bead.select(faces()) { face.kind }) == ["cylinder", "sphere"])
assert_near(bead.volume(), PI * 8 ^ 3 / 6, within: 0.1)
let diamond = implicit(|x, y, z| abs(x) + abs(y) + abs(z) - 6, bounds: box9)
assert_near(diamond.volume(), 288)
assert(topology(diamond).vertices == 6)
// ---
// Branches choose by region.
fn stepped(x, y, z) {
  if z > 0 and x < 2 { return 1 }
  x ^ 2 + y ^ 2 - if z > 0 { 1 } else { 16 }
}
assert_near(implicit(stepped, bounds: [[-5, -5, -3], [5, 5, 3]]).volume(), 48 * PI, within: 0.1)
// ---
// A smooth surface is one face, and takes set operations.
let ring = implicit(|x, y, z| (sqrt(x ^ 2 + y ^ 2) - 5) ^ 2 + z ^ 2 - 4, bounds: [[-9, -9, -9], [9, 9, 9]])
assert([topology(ring).faces, topology(ring).genus] == [1, 1])
assert_near(ring.volume(), 40 * PI ^ 2, within: 1)
assert_near((ring - cube(10)).volume(), 35 * PI ^ 2, within: 1)
// ---
// The usual distance to a block hides its edges inside a root.
fn block(x, y, z) {
  let q = [abs(x) - 2, abs(y) - 3, abs(z) - 4]
  norm(map(q, |c| max(c, 0))) + min(max(q), 0)
}
let solid = implicit(block, bounds: [[-9, -9, -9], [9, 9, 9]])
assert_near(solid.volume(), 192, within: 1e-6)
assert(len(solid.select(faces(kind: "plane"))) == 6 and topology(solid).edges == 12)
// ---
// Repetition by remainder.
let balls = implicit(|x, y, z| norm([x % 4 - 2, y % 4 - 2, z]) - 1, bounds: [[0, 0, -2], [12, 8, 2]])
assert(len(balls.select(faces(kind: "sphere"))) == 6)
assert_near(balls.volume(), 8 * PI, within: 0.1)
// ---
// A function that jumps.
let stairs = implicit(|x, y, z| z - floor(x) - 1, bounds: [[0.5, 0, 0], [3.5, 2, 5]])
assert_near(stairs.volume(), 2 * (0.5 + 2 + 3 + 2), within: 0.01)
// ---
// A small thing in large bounds.
let pebble = implicit(|x, y, z| (x - 31) ^ 4 + y ^ 4 + z ^ 4 - 1, bounds: [[-500, -500, -500], [500, 500, 500]])
assert_near(pebble.volume(), 6.482, within: 0.05)
// ---
// The usual distance to a can: each face gets the surface of its own branch.
fn can(x, y, z) {
  let d = [norm([x, y]) - 4, abs(z) - 3]
  min(max(d), 0) + norm([max(d.x, 0), max(d.y, 0)])
}
let kinds = for face in implicit(can, bounds: [[-9, -9, -9], [9, 9, 9]]).select(faces()) { face.kind }
assert(sort(kinds) == ["cylinder", "plane", "plane"])
// ---
// Cones are exact however they are written: double, slim, oval, hollow or tilted.
let room = [[-5, -5, -4], [5, 5, 4]]
for [f, thirds] in [
  [|x, y, z| x ^ 2 + y ^ 2 - z ^ 2, 128],
  [|x, y, z| norm([x, y]) + 0.02 * z - 0.08, 0.16 ^ 2 * 8],
  [|x, y, z| x ^ 2 + 4 * y ^ 2 - (z + 4) ^ 2 / 4, 64],
  [|x, y, z| z ^ 2 - x ^ 2 - y ^ 2, 2400 / PI - 128],
] {
  assert_near(implicit(f, bounds: room).volume() / (thirds * PI / 3), 1, within: 1e-4)
}
let axis = [1, 2, 2] / 3
let tilted = implicit(|x, y, z| max(norm([x, y, z]) * cos(30) - dot([x, y, z], axis), dot([x, y, z], axis) - 3), bounds: room)
assert_near(tilted.volume(), 3 * PI, within: 0.001)
assert(len(tilted.select(faces(kind: "cone"))) == 1)
