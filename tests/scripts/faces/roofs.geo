// Drafted extrusions whose walls meet.
fn is(solid, volume, area, faces) {
  assert_near([solid.volume() / volume, solid.area() / area], [1, 1], within: 2e-4)
  assert(topology(solid).faces == faces, "other faces")
}
// At 45 degrees a whole roof has its floor's area, and that times root 2 on top.
let whole = 1 + sqrt(2)

// A pyramid, a ridge and a cone.
is(rect(8, 8).extrude(10, draft: 45), 64 * 4 / 3, 64 * whole, 5)
is(rect(20, 8).rotate(31).on("xz").extrude(-9, draft: 45), 12 * 16 + 256 / 3, 160 * whole, 5)
is(circle(5).extrude(9, draft: 45), PI * 125 / 3, PI * 25 * whole, 2)

// Valleys: an L, and a frame. A section at the height z has the area A - P z + 4 z^2 (1 - holes).
is(polygon([[0, 0], [20, 0], [20, 6], [6, 6], [6, 20], [0, 20]]).extrude(5, draft: 45),
  204 * 3 - 40 * 9 + 36, 204 * whole, 7)
is((rect(20, 20, center: true) - rect(12, 12, center: true)).extrude(5, draft: 45), 256, 256 * whole, 9)

// Arcs that shrink to a point, and a ring.
is(slot(20, 8).extrude(6, draft: 45), 12 * 16 + PI * 64 / 3, (96 + 16 * PI) * whole, 5)
is((circle(10) - circle(6)).extrude(5, draft: 45), 64 * PI, 64 * PI * whole, 3)

// Two discs are two cones that run into each other.
let cones = cone(5, 5) + cone(5, 5).translate(8)
is((circle(5) + circle(5).translate(8)).extrude(6, draft: 45), cones.volume(), cones.area(), 3)

// Outward, a hole closes.
is((circle(10) - circle(2)).extrude(4, draft: -45), PI * (14 ^ 3 - 1000 - 8) / 3,
  PI * (96 + 196 + sqrt(2) * (96 + 4)), 4)

// Whatever the sketch, each section is its sharp offset.
fn sections_agree(sketch, height, draft) {
  let roof = sketch.extrude(height, draft: draft)
  for z in [0.3 * height, 0.9 * height] {
    let inset = sketch.offset(-z * tan(draft), join: "sharp")
    assert_near(roof.section(plane([0, 0, z], Z)).area(), inset.area(), within: 0.01 * sketch.length())
  }
}
sections_agree(rect(10, 10) + rect(10, 10).translate(16) + rect(8, 2).translate(9, 4), 3, 45)
sections_agree(rect(10, 10) + rect(10, 10).translate(12), 3, -45)
sections_agree(circle(10) - circle(3).translate(5), 2, 45)
sections_agree(ellipse(12, 5), 4.5, 45)
sections_agree(text("B", 10), 1, 35)
sections_agree(text("B", 10), 2, -35)
sections_agree(circle(8) - circle(6).translate(4), 2.5, 45)
