// A feature that is added and removed again leaves the part as it was.
fn restores(part, featured) {
  let healed = featured.defeature("f")
  assert_near([healed.volume() / part.volume(), healed.area() / part.area()], [1, 1], within: 1e-4)
  assert(topology(healed).faces == topology(part).faces, "other faces")
}
fn fills(part, cutter) { restores(part, part - cutter.tag("f")) }
fn shaves(part, lump) { restores(part, part + lump.tag("f")) }
let plate = box(40, 30, 10)
let drum = cylinder(10, 20)
let drilled = plate.hole(4, at: [20, 15])

// Holes.
restores(plate, plate.hole(6, at: [[10, 15], [30, 15]], counterbore: [10, 3], tag: "f"))
fills(drum, cylinder(3, 40, center: true).rotate(90, axis: X).translate(z: 10))
fills(sphere(10), cylinder(3, 40, center: true))
fills(torus(12, 4), cylinder(2, 40, center: true).translate(12))
fills(drilled, cylinder(3, 60, center: true).rotate(90, axis: Y).translate(20, 15, 5))
fills(plate, sphere(3).translate(20, 15, 5))

// A counterbore and a countersink go, and the bore stays.
fills(drilled, cylinder(5, 5).translate(20, 15, 7))
fills(drilled, cone(1, 5, top: 6).translate(20, 15, 6))

// Cuts through edges.
fills(plate, box(5, 50, 10).translate(10, -10, 6))
fills(plate, box(5, 50, 10).translate(10, -10, 6) + box(60, 4, 10).translate(-10, 12, 7))
fills(plate, cube(8, center: true).translate(40, 30, 10))
fills(plate, box(8, 50, 10).translate(35, -10, 6))
fills(drum, box(4, 4, 40).translate(8, -2, -10))
fills(drum, (cylinder(12, 2) - cylinder(8, 2)).translate(z: 9))
fills(plate.fillet(3), box(5, 50, 10).translate(10, -10, 5))
fills(ellipse(12, 7).extrude(10), box(3, 40, 10).translate(2, -20, 6))

// Bosses and ribs.
shaves(plate, cylinder(4, 8).translate(20, 15, 8))
shaves(plate, cylinder(4, 8).translate(40, 15, 5))
shaves(drum, box(16, 6, 8).translate(0, -3, 5))
shaves(plate + box(5, 30, 30), wedge(20, 3, 15).translate(4, 12, 9))
restores(drilled, (plate + cylinder(6, 8).translate(20, 15, 9).tag("f")).hole(4, at: [20, 15]))

// Blends, with their corners.
let post = plate + cylinder(5, 12).translate(20, 15, 9)
let angle = plate + box(10, 30, 25)
let rounded = plate.fillet(4, edges(parallel: Z))
restores(plate, plate.fillet(2, tag: "f"))
restores(plate, plate.chamfer(2, tag: "f"))
restores(plate, plate.fillet(2, top, tag: "f"))
restores(plate, plate.chamfer([3, 1], edges(of: top) & edges(of: left), tag: "f"))
restores(plate, plate.fillet([1, 3], edges(of: top) & edges(of: left), tag: "f"))
restores(post, post.fillet(2, tag: "f"))
restores(angle, angle.fillet(2, tag: "f"))
restores(rounded, rounded.fillet(2, top, tag: "f"))
restores(rounded, rounded.fillet(4, top, tag: "f"))
restores(pyramid(4, 15, 15), pyramid(4, 15, 15).fillet(1, tag: "f"))
restores(plate.fillet(2, top), plate.fillet(4, edges(parallel: Z)).fillet(2, top).defeature(
  faces(radius: 4) + faces(kind: "torus")).hole(2, at: [20, 15], tag: "f"))
let tee = drum + cylinder(5, 18).rotate(90, axis: Y).translate(z: 10)
restores(tee, tee.fillet(1.5, edges(concave: true), tag: "f"))
let askew = angle.rotate(37, axis: [1, 2, 3]).mirror(X)
restores(askew, askew.fillet(1, tag: "f"))

// Faces grow on past where they ever were: to an apex, and to a ridge.
assert_near(cone(10, 5, top: 5).defeature(top).volume(), PI * 100 * 10 / 3, within: 0.1)
assert_near(rect(20, 8).extrude(2, draft: 45).defeature(top).volume(), 12 * 16 + 256 / 3)
