// Drafts beside tangent faces, on free walls, and over hidden edges.
fn same(a, b) {
  assert_near([a.volume() / b.volume(), a.area() / b.area()], [1, 1], within: 1e-4)
  assert(topology(a).faces == topology(b).faces, "other faces")
}

// One side takes its tangent neighbours along.
let outline = rect(30, 20, radius: 4)
same(outline.extrude(10).draft(5, left), outline.extrude(10, draft: 5))
// Its rounds may shrink to a point on the way.
same(rect(30, 20, radius: 1).extrude(20).draft(5, left), rect(30, 20, radius: 1).extrude(20, draft: 5))

// Fillets come off and go back on, with their tags.
let block = box(30, 20, 10)
let lid = block.fillet(2, top, tag: "rim").draft(5)
same(lid, block.draft(5).fillet(2, top))
assert(len(lid.select("rim")) == 4)
same(block.fillet(2).draft(5, about: [0, 0, 0]), block.draft(5).fillet(2))
same(block.fillet(2).draft(5, left, about: [0, 0, 0]), block.draft(5).fillet(2))
same(outline.extrude(10).fillet(2, top).fillet(1, bottom).draft(5, about: [0, 0, 0]),
  outline.extrude(10, draft: 5).fillet(2, top).fillet(1, bottom))
let post = block + cylinder(5, 12).translate(15, 10, 9)
same(post.fillet(2, edges(concave: true)).draft(4, faces(kind: "cylinder"), about: [0, 0, 10]),
  post.draft(4, faces(kind: "cylinder"), about: [0, 0, 10]).fillet(2, edges(concave: true)))

// A section of a smooth convex wall that has moved in by d has the area A - P d + PI d^2.
let oval = ellipse(12, 7)
let d = 10 * tan(5)
let volume = 10 * (oval.area() - oval.length() * d / 2 + PI * d ^ 2 / 3)
assert_near(oval.extrude(10).draft(5).volume() / volume, 1, within: 1e-4)
assert_near(oval.on("yz").extrude(10).draft(5, pull: X).volume() / volume, 1, within: 1e-4)
same(text("S", 20).extrude(3).draft(3), text("S", 20).extrude(3, draft: 3))

// A post that draws back from a slope uncovers the slope's edge with the top.
let bank = polygon([[0, 0], [20, 0], [12, 20], [0, 20]]).on("xz").extrude(20, center: true)
let pillar = box(6, 4, 30).translate(7, -2)
same((bank + pillar).draft(5, faces(x: 13), about: [0, 0, 0]), bank + pillar.draft(5, right))
let mound = polygon([[0, 0], [20, 0], [12, 20], [0, 20]]).revolve(90)
let prism = polygon([[8, 4], [14, 4], [8, 10]]).extrude(26)
same((mound + prism).draft(5, faces(normal: [1, 1, 0]), about: [0, 0, 0]),
  mound + prism.draft(5, faces(normal: [1, 1, 0])))

// Fillets that meet a drafted wall's in mitres are blended anew with it.
same(block.fillet(2, top).draft(5, left), block.draft(5, left).fillet(2, top))
