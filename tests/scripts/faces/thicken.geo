// Surfaces that are thickened past their centres of curvature, or into themselves.
fn is(solid, volume, area, faces) {
  assert_near([solid.volume() / volume, solid.area() / area], [1, 1], within: 5e-4)
  assert(topology(solid).faces == faces, "other faces")
}
fn tube(degrees) { surface(|a, z| [2 * cos(a), 2 * sin(a), z], u: [0, degrees], v: [0, 10]) }
fn ball(from) { surface(|a, b| 2 * [cos(a) * cos(b), sin(a) * cos(b), sin(b)], u: [0, 360], v: [from, 90]) }

// The inner side shrinks away, and leaves a sector, a rod, half a ball and a ball.
is(tube(90).thicken(6), 62.5 * PI, 37.5 * PI + 100, 5)
is(tube(360).thicken(6), 250 * PI, 150 * PI, 3)
is(tube(360).thicken(4), 160 * PI, 112 * PI, 3)
is(ball(0).thicken(6), 250 * PI / 3, 75 * PI, 2)
is(ball(-90).thicken(6), 500 * PI / 3, 100 * PI, 1)

// A sheet that is rolled more than once is one tube.
is(tube(400).thicken(1), 40 * PI, 88 * PI, 4)

// The tip of a cone is round outside and sharp inside.
let funnel = surface(|a, r| [r * cos(a), r * sin(a), r], u: [0, 360], v: [0, 10]).thicken(2)
let s = sqrt(0.5)
let profile = path([0, -1]).arc_to([s, -s], via: [sin(20), -cos(20)]).line_to([10 + s, 10 - s])
  .line_to([10 - s, 10 + s]).line_to([0, 2 * s]).close().revolve()
is(funnel, profile.volume(), profile.area(), 4)

// A wave whose crests are tighter than half the thickness.
let wave = surface(|x, y| [x, y, 3 * cos(x * 45)], u: [0, 16], v: [0, 5]).thicken(3)
assert(topology(wave).bodies == 1 and topology(wave).genus == 0)
assert(wave.contains([8, 2, 0.9]) and not wave.contains([8, 2, -1]))
