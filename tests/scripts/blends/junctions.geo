// Corners of four or more edges, faces that only touch, and steps lower than the blend.
fn same(a, b) {
  assert_near([a.volume() / b.volume(), a.area() / b.area()], [1, 1], within: 1e-4)
  assert(topology(a).genus == topology(b).genus, "another genus")
}
fn has_volume(solid, volume) { assert_near(solid.volume() / volume, 1, within: 2e-5) }
fn is_smooth(solid) { assert(len(solid.select(edges())) == 0, "a sharp edge is left") }
let spandrel = 1 - PI / 4

// A gusset whose tip lies on the plate's edge blends like one on a longer plate.
fn gusset(length) { box(length, 20, 5) + wedge(20, 6, 12).translate(20, 7, 5) }
let flanks = edges(concave: true, parallel: X)
same(gusset(40).fillet(1.5, flanks), gusset(50).fillet(1.5, flanks) & box(40, 20, 20))
same(gusset(40).chamfer(1.5, flanks), gusset(50).chamfer(1.5, flanks) & box(40, 20, 20))
is_smooth(gusset(40).fillet(1))

// Under an overhang, each root ends on the wall of the other.
let overhang = box(30, 20, 5) + box(20, 8, 5).translate(20, 6, 5)
has_volume(overhang.fillet(1, edges(concave: true) - edges(x: 20)), 3800 + spandrel * (10 + 10 + 8))

// A boss exactly as wide as its bar.
fn boss(width) { box(40, width, 5, center: "xy") + cylinder(10, 12) }
same(boss(20).fillet(2, edges(concave: true)), boss(30).fillet(2, edges(concave: true)) & box(40, 20, 12, center: "xy"))
let rims = edges(parallel: X, z: 5)
same(boss(20).fillet(1, rims), box(40, 20, 5, center: "xy").fillet(1, rims) + cylinder(10, 12))

// The boss keeps its root when the blend is elsewhere.
has_volume(boss(20).chamfer(1, edges(parallel: Z)), 4000 + 700 * PI - 4 * 2.5)

// A root whose border touches the border of a round.
let post = (box(20, 20, 5, center: "xy") + cylinder(7, 10)).fillet(2, edges(concave: true))
let root = 2 * PI * (7 + 2 * (10 - 3 * PI) / (12 - 3 * PI)) * 4 * spandrel
has_volume(post.fillet(1, edges(parallel: X, z: 5)), 2000 + 245 * PI + root - 2 * 20 * spandrel)

// Six chamfers of both kinds close with a hexagon, in the plane x + y + z = 12.
let bar = box(40, 8, 8, center: true)
let jack = bar + bar.rotate(90) + bar.rotate(90, axis: Y)
let hexagon = jack.chamfer(1.5).select(faces(normal: [1, 1, 1], at: [4, 4, 4]))[0]
assert_near([hexagon.area, hexagon.center], [1.5 * sqrt(3) * 4.5, [4, 4, 4]], within: 1e-6)
is_smooth(jack.fillet(1.5))

// Ball corners in a pocket shallower than their radius, and flat ones on a pad lower than its chamfers.
fn pocket(height) { box(40, 30, height) - box(20, 12, 20).translate(10, 9, 5) }
same(pocket(6).fillet(2, edges(concave: true)), pocket(12).fillet(2, edges(concave: true)) & box(40, 30, 6))
let pad = box(20, 12, 6).translate(10, 9, 0)
let ridges = edges(convex: true, within: [[5, 5, 1], [35, 25, 6]])
same((box(40, 30, 5) + pad).chamfer(1.5, ridges), box(40, 30, 5) + pad.chamfer(1.5))

// On a low boss the root comes first, and the round rolls on it.
let reach = sqrt(8)
let [hollow, crest] = [[6.5, 1.5], [6.5 - reach, 0.5]]
fn towards(center, a, b) { center + 1.5 * normalize(normalize(a) + normalize(b)) }
let section = path([0, -5]).line_to([20, -5]).line_to([20, 0]).line_to([6.5, 0])
  .arc_to((hollow + crest) / 2, via: towards(hollow, [0, -1], crest - hollow))
  .arc_to([crest.x, 2], via: towards(crest, [0, 1], hollow - crest))
  .line_to([0, 2])
  .close()
let button = cylinder(20, 5).translate(z: -5) + cylinder(5, 2)
same(button.fillet(1.5, edges(radius: 5)), section.revolve())

// Up a mitre no chamfer of full width can end, so it narrows to a point and leaves the top alone.
let pillow = box(20, 20, 10).fillet(3, top)
let bevelled = pillow.chamfer(1, edges(parallel: Z))
assert_near(bevelled.select(top)[0].area, 14 * 14, within: 1e-6)
same(bevelled & box(20, 20, 7), box(20, 20, 7).chamfer(1, edges(parallel: Z)))
assert(bevelled.volume() < pillow.volume() - 4 * 0.5 * 7, "the mitres are not bevelled")
