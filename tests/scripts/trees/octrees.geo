// Linear octrees: set operations, drawing order and motions.
let a = octree_from_codes(["122", "123", "301", "302", "303", "305", "307"], 8)
let b = octree_from_codes(["12x", "300", "302", "304", "306"], 8)
assert((a + b).codes() == ["12x", "30x"], "union")
assert((a & b).codes() == ["122", "123", "302"], "intersection")
let steps = octree_from_codes(["0x", "10", "12", "13", "14", "2x", "4x", "6x", "7x"], 4)
assert(steps.draw_order([1, -1, 1]) == ["2x", "6x", "0x", "4x", "7x", "12", "10", "13", "14"], "back to front")
assert_near([steps.volume(), steps.to_solid().volume()], [44, 44])
assert(octree(box(4, 4, 2), 3, origin: [0, 0, 0], size: 8).codes() == ["00x", "02x", "04x", "06x"], "a slab")
let slab = octree(box(20, 12, 6, center: true), 6, origin: [-16, -16, -16], size: 32)
let turned = slab
for _ in 0..36 { turned = turned.rotate(10) }
assert(turned.codes() == slab.codes(), "36 turns of 10 degrees leave no error")
let ball = 4000 * PI / 3
assert(octree(sphere(10), 6, rule: "inside").volume() < ball and ball < octree(sphere(10), 6).volume(), "bounds")
// ---
// A solid beside a tree is cut into that tree's cells, on either side.
let block = octree(cube(8), 3)
let notch = cube(4).translate(4, 4, 4)
assert((block - notch).codes() == ["0xx", "1xx", "2xx", "3xx", "4xx", "5xx", "6xx"])
assert((notch & block).codes() == ["7xx"])
assert((block & halfspace(Z, offset: 4)).codes() == ["0xx", "2xx", "4xx", "6xx"])
assert((block - [notch, cube(4)]).volume() == 384)
// ---
// Measures, and what is on the boundary.
let t = octree_from_codes(["0", "4"], 2)
assert_near([t.volume(), t.area()], [2, 10])
assert_near([t.centroid(), t.bounds()[1]], [[1, 0.5, 0.5], [2, 1, 1]])
assert(for p in [[1, 0.5, 0.5], [1, 1, 0.5], [1, 1.5, 0.5]] { t.classify(p) } == ["inside", "on", "outside"])
assert(t.storage() == {nodes: 9, black: 2, white: 6, grey: 1, edge: 0, pointer_bytes: 297, linear_bytes: 2, family_bytes: 8})
// ---
// Motions: whole cells move as they are, and any other motion cuts the shape anew by its centres.
let cut = |shape, rule| octree(shape, 5, origin: [-16, -16, -16], size: 32, rule: rule)
let rod = cylinder(3.3, 9)
let t = cut(rod, "touch")
assert(t.translate(2, -3, 1) == cut(rod.translate(2, -3, 1), "touch"))
assert(t.rotate(90, axis: X).volume() == t.volume())
assert(t.rotate(30, axis: X) == cut(rod.rotate(30, axis: X), "center"))
assert(t.rotate(30, axis: X).rotate(-30, axis: X) == t)
assert(octree_from_codes(["00"], 4).scale(2).codes() == ["0x"])
// ---
// A function is cut without a mesh, into the cells of the solid that it describes.
let ball = implicit(|x, y, z| norm([x, y, z]) - 6.3, bounds: [[-7, -7, -7], [7, 7, 2.2]])
for rule in ["touch", "inside", "center"] {
  let cut = |shape| octree(shape, 4, origin: [-8, -8, -8], size: 16, rule: rule)
  assert(cut(ball) == cut(sphere(6.3) & halfspace(Z, offset: 2.2)), rule)
}
// ---
let t = octree(sphere(10), 5, rule: "inside")
assert(t.coarsen(3, rule: "inside") == octree(sphere(10), 3, rule: "inside"))
assert(octree_from_nodes(t.nodes(), 20).codes() == t.codes())
// ---
// Cells are told on the exact surface: a cell meets a ball if its nearest point does, and lies in it if its farthest does.
let c = [4.3, 4.6, 4.1]
let cells = for i in 0..8, j in 0..8, k in 0..8 { map([i, j, k] + [0.5, 0.5, 0.5] - c, abs) }
for r in [2.101, 2.401, 2.7, 3, 3.299], [rule, reach] in [["touch", -0.5], ["center", 0], ["inside", 0.5]] {
  let count = len(for cell in cells { if norm(for x in cell { max(x + reach, 0) }) < r - 1e-6 { 1 } })
  assert_near(octree(sphere(r).translate(c), 3, origin: [0, 0, 0], size: 8, rule: rule).volume(), count)
}
// ---
// What a cutter leaves keeps to the tree's rule.
let rod = cylinder(3, 30, center: true)
assert((octree(sphere(10), 4) - rod).contains([3.2, 0.1, 0]))
assert(not (octree(sphere(10), 4, rule: "inside") - rod).contains([2.9, 0.1, 0]))
