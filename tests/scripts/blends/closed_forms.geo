// A square corner's fillet of radius r takes `spandrel` r², whose centroid lies `inset` r from each face.
let spandrel = 1 - PI / 4
let inset = (10 - 3 * PI) / (12 - 3 * PI)
fn check(solid, volume, faces) {
  assert_near(solid.volume() / volume, 1, within: 2e-5)
  assert(topology(solid).faces == faces, "{topology(solid).faces} faces, not {faces}")
}

let block = box(40, 30, 20)
check(block.fillet(3, edges(between: [top, front])), 24000 - 40 * 9 * spandrel, 7)
check(block.fillet(3, top), 24000 - 9 * spandrel * (140 - 8 * 3 * inset), 10)
check(block.fillet(3), 34 * 24 * 14 + 6 * (34 * 24 + 34 * 14 + 24 * 14) + 9 * PI * 72 + 36 * PI, 26)
check(block.chamfer(3), 24000 - 4.5 * 4 * 72 - 8 * 27 * 5 / 6, 26)
check(block.chamfer([4, 2], edges(between: [top, front])), 24000 - 40 * 4, 7)
check(block.chamfer(4, edges(between: [top, front]), angle: 30), 24000 - 40 * 8 * tan(30), 7)
assert_near(block.chamfer([4, 2], edges(between: [top, front])).select(top)[0].area, 40 * 26)
assert_near(block.chamfer([4, 2], edges(between: [top, front]), from: front).select(top)[0].area, 40 * 28)

// Each section of an evenly growing fillet is the spandrel of its radius.
check(block.fillet([2, 6], edges(between: [top, front])), 24000 - spandrel * 40 * (4 + 12 + 36) / 3, 7)

// Pappus: a rim, a root and a hole's mouth.
check(cylinder(10, 8).fillet(2, top), 800 * PI - 4 * spandrel * 2 * PI * (10 - 2 * inset), 4)
let plate = box(40, 40, 5, center: "xy")
check(plate.join(cylinder(6, 15), fillet: 3), 8000 + 360 * PI + 9 * spandrel * 2 * PI * (6 + 3 * inset), 9)
check(plate.cut(cylinder(6, 15).translate(z: 2), fillet: 1), 8000 - 108 * PI - spandrel * 2 * PI * (6 + inset), 9)

// A mitre at an inside corner gives back what one at an outside corner takes.
let angle = polygon([[0, 0], [40, 0], [40, 8], [8, 8], [8, 30], [0, 30]]).extrude(20)
check(angle.fillet(2, top), 20 * 496 - 4 * spandrel * (140 - 8 * 2 * inset), 14)

// Blends that use up faces.
check(cube(10).fillet(5), 500 * PI / 3, 1)
check(cylinder(5, 10).fillet(5), 500 * PI / 3, 1)
check(box(10, 10, 30).fillet(5), 500 * PI + 500 * PI / 3, 3)
check(cylinder(15, 10).fillet(5), 1000 * PI + 25 * PI * PI * 10 + 500 * PI / 3, 3)

// A rounded tetrahedron is a smaller one grown by the ball (Steiner's formula).
let side = 20 - 2 * 2 * sqrt(6)
let grown = side ^ 3 / sqrt(72) + 2 * sqrt(3) * side ^ 2 + 12 * side * (180 - acos(1 / 3)) * PI / 180 + 32 * PI / 3
check(tetrahedron(20).fillet(2), grown, 14)

// An edge that is not picked stays sharp, though a convex and a concave blend meet beside it.
let ledge = (box(40, 20, 5) + box(5, 20, 30)).fillet(2, faces(z: 5))
assert_near(ledge.select(top)[0].area, 5 * 20)

// A root that runs out along the sides to which its boss is tangent is the full ring cut to the bar's width.
let eye = (box(30, 20, 5) + cylinder(10, 12).translate(30, 10)).fillet(2, edges(concave: true))
let roomy = (box(60, 40, 5).translate(y: -10) + cylinder(10, 12).translate(30, 10)).fillet(2, edges(concave: true))
assert_near(eye.volume(), (roomy & box(30, 20, 12)).volume() + 600 * PI, within: 0.05)
