// --- balls: Steiner's formula, whichever way they are turned
fn near(a, b) { assert_near(a / b, 1, within: 2e-5) }
fn kinds(solid) {
  ["plane", "cylinder", "cone", "sphere", "torus", "freeform"].map(|kind| {
    len(solid.select(faces(kind: kind)))
  })
}
let corners = range(8).map(|i| [10 * (i % 2), 20 * (floor(i / 2) % 2), 30 * floor(i / 4)])
for move in [|s| s, |s| s.rotate(53, axis: [1, -2, 3]), |s| s.mirror([1, 2, 3])] {
  let round = |points, r| hull(points.map(|p| move(sphere(r).translate(p))))
  let capsule = round([[0, 0, 0], [10, 0, 0], [20, 0, 0]], 5)
  near(capsule.volume(), 500 * PI / 3 + 500 * PI)
  assert(kinds(capsule) == [0, 1, 0, 2, 0, 0])
  let cushion = round([[0, 0, 0], [30, 0, 0], [0, 40, 0]], 3)
  near(cushion.volume(), 6 * 600 + 120 * 9 * PI / 2 + 36 * PI)
  assert(kinds(cushion) == [2, 3, 0, 3, 0, 0])
  let brick = round(corners, 2)
  near(brick.volume(), 6000 + 2 * 2200 + 4 * PI * 60 + 32 * PI / 3)
  near(brick.area(), 2200 + 4 * PI * 60 + 16 * PI)
  assert(kinds(brick) == [6, 12, 0, 8, 0, 0])
  assert(len(brick.select(edges(convex: true))) == 0)
}

// --- unequal balls are joined by the cone that touches both
let [big, small, apart] = [5, 2, 20]
let lean = (big - small) / apart
let [a, b] = [big, small].map(|r| r * sqrt(1 - lean ^ 2))
let cap = |r, h| PI * h ^ 2 * (3 * r - h) / 3
let frustum = PI * apart * (1 - lean ^ 2) * (a ^ 2 + a * b + b ^ 2) / 3
let club = hull([sphere(big), sphere(small).translate(apart)])
assert_near(club.volume(), cap(big, big * (1 + lean)) + frustum + cap(small, small * (1 - lean)), within: 0.01)
assert(len(club.select(faces(kind: "cone"))) == 1)
assert(hull([sphere(2), sphere(5).translate(10), sphere(2).translate(20)]).topology().faces == 5)
assert(hull([sphere(5), cube(1)]).topology().faces == 1)

// --- cylinders, cones, tori and half balls
fn check(shapes, volume, count) {
  for move in [|s| s, |s| s.rotate(53, axis: [1, -2, 3]), |s| s.mirror([1, 2, 3])] {
    let solid = hull(shapes.map(move))
    assert_near(solid.volume() / volume, 1, within: 2e-5)
    assert(solid.topology().faces == count)
  }
}
fn twice(shape, step) { [shape, shape.translate(step)] }
check(twice(cylinder(5, 10), 20 * X), 2000 + 250 * PI, 6)
check(twice(cone(5, 10), 20 * X), 1000 + 250 * PI / 3, 5)
check([cylinder(10, 1), cylinder(5, 1).translate(z: 20)], 100 * PI + 20 * PI * 175 / 3, 4)
check([cylinder(5, 10), sphere(5).translate(z: 10)], 250 * PI + 250 * PI / 3, 3)
check([cylinder(5, 10), box(10, 10, 10).translate(y: -5)], 1000 + 125 * PI, 6)
let puck = 400 * PI + 40 * PI ^ 2 + 32 * PI / 3
check([torus(10, 2)], puck, 3)
check(twice(torus(10, 2), 30 * X), puck + 30 * (80 + 4 * PI), 6)
check(twice(sphere(5) & halfspace(-Z), 20 * X), 250 * PI / 3 + 250 * PI, 4)
check(twice(sphere(5) & halfspace(-Z), 20 * Z), 250 * PI / 3 + 500 * PI, 3)
check(twice(box(10, 20, 30, radius: 2), 30 * X), 36 * 16 * 26 + 4 * 1928 + 4 * PI * 78 + 32 * PI / 3, 26)
check(twice(sphere(5).scale([1, 2, 0.7]), 20 * X), 700 * PI / 3 + 700 * PI, 3)

// --- ruled bridges
fn near(a, b) { assert_near(a / b, 1, within: 1e-4) }
near(hull([circle(5), circle(5).translate(4, 0, 9)]).volume(), 225 * PI)
near(hull([circle(5), [8, 0, 9]]).volume(), 75 * PI)
// Every section of two crossed circles is a square.
near(hull([circle(5), circle(5).on("xz")]).volume(), 1000 / 3)
// An oloid has the area of the ball of its radius.
near(hull([circle(5), circle(5).on("xz").translate(5)]).area(), 100 * PI)
// Sections of this hood are rounded squares, so Simpson's rule is exact.
let hood = hull([rect(40, 40, center: true), circle(15).translate(z: 30)])
near(hood.volume(), 5 * (1600 + 4 * (400 + 80 * 7.5 + PI * 7.5 ^ 2) + 225 * PI))
assert(hood.topology().faces == 10)
// The top of the lower slab and the bottom of the upper one end a leaning frustum.
let slabs = hull([cylinder(10, 0.01), cylinder(5, 0.01).translate(3, 0, 20)])
near(slabs.volume(), PI + 20 * PI * 175 / 3)
assert(slabs.topology().faces == 4)

// --- a hull is blended and shelled
let slot = hull([cylinder(5, 10), cylinder(5, 10).translate(20)])
let spandrel = 1 - PI / 4
let inset = (10 - 3 * PI) / (12 - 3 * PI)
assert_near(slot.volume() - slot.fillet(1, top).volume(), spandrel * (40 + 2 * PI * (5 - inset)), within: 0.01)
assert_near(slot.shell(1, open: top).volume(), 2000 + 250 * PI - 9 * (160 + 16 * PI), within: 0.01)
let capsule = hull([sphere(5), sphere(5).translate(20)])
assert_near(capsule.offset(1).volume(), 288 * PI + 720 * PI, within: 0.05)

// ---
hull([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]]).volume() // error: this hull has no volume
