// --- along a segment, a convex solid gains its shadow times the length
fn check(solid, step, volume, count) {
  for move in [|s| s, |s| s.rotate(53, axis: [1, -2, 3]), |s| s.mirror([1, 2, 3])] {
    let swept = move(solid).sweep(move(segment([0, 0, 0], step)))
    assert_near(swept.volume() / volume, 1, within: 1e-4)
    assert(swept.topology().faces == count)
  }
}
check(cube(4), [1, 2, 3], 64 + 16 * 6, 12)
check(cube(4), [9, 0, 0], 16 * 13, 6)
check(sphere(3), [0, 12, 16], 36 * PI + 180 * PI, 3)
check(cylinder(3, 5), [20, 0, 0], 45 * PI + 600, 6)
check(cylinder(3, 5), [0, 0, 7], 108 * PI, 3)
check(cylinder(3, 5), [8, 0, 7], 108 * PI + 240, 8)

// --- holes last along their axis, and close across it
fn near(a, b) { assert_near(a / b, 1, within: 1e-4) }
let tube = cylinder(5, 4) - cylinder(2, 4)
let longer = tube.sweep(segment([0, 0, 0], [0, 0, 6]))
near(longer.volume(), 210 * PI)
assert(longer.topology().genus == 1)
let filled = tube.sweep(segment([0, 0, 0], [6, 0, 0]))
near(filled.volume(), 4 * (25 * PI + 60))
assert(filled.topology().genus == 0)
let lens = 8 * PI / 3 - 2 * sqrt(3)
near(tube.sweep(segment([0, 0, 0], [2, 0, 0])).volume(), 4 * (25 * PI + 20 - lens))
near(torus(10, 2).sweep(segment([0, 0, 0], [0, 0, 5])).volume(), 20 * PI * (4 * PI + 20))
near((cube(10) - cube(4).translate(3, 3, 3)).sweep(segment([0, 0, 0], [1, 1, 1])).volume(), 1300 - 27)

// --- round corners
fn near(a, b) { assert_near(a / b, 1, within: 1e-4) }
let corner = polyline([[0, 0, 0], [20, 0, 0], [20, 15, 0]])
near(cube(2).sweep(corner).volume(), 4 * 37)
near(cylinder(2, 3).sweep(corner).volume(), 3 * (140 + 5 * PI - 4))
// The two pipes share a quarter of Steinmetz's solid, and the corner adds a quarter of the ball.
near(sphere(2).sweep(corner).volume(), 140 * PI + 32 * PI / 3 + 8 * PI / 3 - 32 / 3)
let frame = cube(2).sweep(rect(20, 10))
near(frame.volume(), 2 * (22 * 12 - 18 * 8))
assert(frame.topology().genus == 1)

// --- along curves
fn near(a, b) { assert_near(a / b, 1, within: 2e-4) }
near(sphere(2).sweep(circle(10)).volume(), 80 * PI ^ 2)
near(cylinder(2, 3).sweep(circle(10)).volume(), 3 * PI * (144 - 64))
let half = arc([10, 0], [0, 10], [-10, 0])
near(cylinder(2, 3).sweep(half).volume(), 3 * (40 * PI + 4 * PI))
near(sphere(2).sweep(half).volume(), 40 * PI ^ 2 + 32 * PI / 3)
// The square covers the middle of this circle all the way round.
near(cube(10).sweep(circle(2)).volume(), 10 * (100 + 80 + 4 * PI))
let coil = helix(10, pitch: 8, turns: 1.5)
near(sphere(2).sweep(coil).volume(), 4 * PI * coil.length() + 32 * PI / 3)

// ---
cube(1).sweep(5) // error: `curve` must be a curve
// ---
halfspace(Z).sweep(segment([0, 0, 0], [1, 0, 0])).volume() // error: half-space
