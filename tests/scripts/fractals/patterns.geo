// Strokes.
assert_near(segment([0, 0], [10, 0]).stroke(2).area(), 20 + PI)
assert_near(polyline([[0, 0], [10, 0], [10, 10]]).stroke(2).area(), 40 + PI + PI / 4 - 1)
assert_near(circle(5).stroke(2).area(), 20 * PI)
assert_near(circle(1).stroke(4).area(), 9 * PI)
assert_near(rect(10, 10).stroke(2).area(), 80 - 4 + PI)
assert_near(stroke([segment([-5, 0], [5, 0]), segment([0, -5], [0, 5])], 2).area(), 2 * (20 + PI) - 4)
let wave = spline([[0, 0], [10, 5], [20, 0], [30, 5]])
assert_near(wave.stroke(1).area(), wave.length() + PI / 4, within: 1e-6)
assert_near(segment([0, 0, 0], [10, 0, 10]).stroke(2).area(), 20 * sqrt(2) + PI)
assert(topology(dragon(8).scale(40).stroke(0.6).extrude(1)).bodies == 1, "a dragon touches itself")
// ---
// On planes.
let block = box(30, 20, 10)
assert_near(block.emboss(circle(5), 2).volume(), 6000 + 50 * PI, within: 0.01)
assert_near(block.emboss(circle(4), -1, on: faces()).volume(), 6000 - 6 * 16 * PI, within: 0.01)
assert_near(block.emboss(rect(100, 4, center: true), 1).volume(), 6120, within: 1e-6)
assert(topology(block.emboss(rect(100, 4, center: true), -1)).faces == 10, "a groove right across")
assert_near(block.hole(6, at: [15, 10]).emboss(circle(5), 1).volume(), 6000 - 90 * PI + 16 * PI, within: 0.01)
assert(block.emboss(rect(3, 2), 1, on: front).contains([17, -0.5, 6]), "x to the right and y up")
assert(block.emboss(rect(3, 2), 1, on: back, at: [5, 20, 2]).contains([3, 20.5, 3]), "as seen from outside")
assert(len(block.emboss(rect(3, 2), 1, tag: "mark").select("mark")) == 5, "tagged")
// ---
// A slab of depth h over an area A of a cylinder of radius r holds A h (1 + h / 2r).
let side = faces(kind: "cylinder")
let rod = cylinder(10, 30)
let gain = |solid, before| solid.volume() - before.volume()
let star = snowflake(2, 15, center: true)
assert_near(gain(rod.emboss(star, 1, on: side), rod), star.area() * 1.05, within: 0.02)
assert_near(gain(rod.emboss(circle(8), -2, on: side), rod), -64 * PI * 2 * 0.9, within: 0.05)
assert(rod.emboss(rect(3, 2), 1, on: side).contains([2, -10.3, 16]), "on the front, x to the right")
for length in [20 * PI, 100] {
  let collar = rod.emboss(rect(length, 4), 1, on: side)
  assert_near(gain(collar, rod), 84 * PI, within: 0.02)
  assert(topology(collar).faces == 7, "a band closes without a seam")
}
assert_near(gain(rod.emboss(rect(4, 99, center: true), -1, on: side), rod), -120 * 0.95, within: 0.02)
let tube = cylinder(12, 30) - rod
assert_near(gain(tube.emboss(star, 1, on: faces(radius: 10)), tube), star.area() * 0.95, within: 0.02)
assert(tube.emboss(rect(3, 2), 1, on: faces(radius: 10)).contains([-1, -9.5, 16]), "readable from inside")
let turned = rod.rotate(70, axis: [1, 2, 0]).translate(100, 5, -7)
assert_near(gain(turned.emboss(star, 1, on: side), turned), star.area() * 1.05, within: 0.02)
let drilled = rod.hole(4, at: [0, -10, 15], dir: Y).emboss(rect(99, 8, center: true), 1, on: faces(radius: 10))
assert(topology(drilled).genus == 1 and drilled.contains([3, 10, 15]), "a hole stays open")
let half = rod & halfspace(Y)
assert_near(gain(half.emboss(rect(99, 4), 1, on: side), half), 42 * PI, within: 0.02)
// ---
// A cone is not distorted: the rim of a shallow disc is as long as its circle.
let taper = cone(20, 30, top: 10)
let marked = taper.emboss(circle(8), 0.5, on: faces(kind: "cone"), tag: "disc")
let rim = marked.select(edges(of: "disc", concave: true))
assert_near(sum(map(rim, |edge| edge.length)), 16 * PI, within: 0.01)
// A band 4 wide and 1 deep has its centre half a depth outside the radius 15.
let hoop = taper.emboss(rect(200, 4, center: true), 1, on: faces(kind: "cone"), at: [0, -15, 15], band: true)
assert_near(hoop.volume() - taper.volume(), 8 * PI * (15 + 1.5 / sqrt(10)), within: 0.05)
assert(topology(hoop).faces == 7, "level all round")
assert(taper.emboss(rect(3, 2), 1, on: faces(kind: "cone"), at: [15, 0, 15]).contains([14.9, 2, 16.2]), "upright")
// ---
// On a ball, a circle of radius s covers a cap of s / r radians.
let ball = sphere(10)
let shell = |outer, inner| 2 * PI / 3 * (outer ^ 3 - inner ^ 3)
assert_near(ball.emboss(circle(10 * PI / 3), 1, on: faces()).volume() - ball.volume(), shell(11, 10) / 2, within: 0.05)
let belt = ball.emboss(rect(99, 10 * PI / 3, center: true), -1, on: faces(), band: true)
assert_near(ball.volume() - belt.volume(), shell(10, 9), within: 0.05)
let dome = ball & halfspace(-Z)
assert(dome.emboss(circle(2), 1, on: faces(kind: "sphere")).contains([0, 0, 10.5]), "on the middle of the face")
// ---
// An image rises where it is dark: here a disc of radius 5.
let disc = julia([0, 0], size: 90, palette: "mask")
assert_near(box(20, 20, 5).emboss(disc, 2, size: 15).volume(), 2000 + 50 * PI, within: 1.5)
let rod = cylinder(10, 30)
assert_near(rod.volume() - rod.emboss(disc, -1, on: faces(kind: "cylinder"), size: 15).volume(), 25 * PI * 0.95, within: 1.5)
assert_near(rod.paint(disc, on: faces(), size: 15).volume(), rod.volume())
// ---
// A face that does not go all round cuts the pattern off, however long that is.
let corner = box(30, 20, 10).fillet(4, edges(parallel: Z, x: 0, y: 0))
let marks = circle(0.5).translate(-1.5) + circle(0.5).translate(26)
assert_near(corner.emboss(marks, 0.5, on: faces(kind: "cylinder")).volume() - corner.volume(), PI / 8 * 1.0625, within: 0.005)
let half = cylinder(10, 30) & halfspace(Y)
let row = rect(2, 2, center: true) + circle(1).translate(20 * PI + 4)
assert_near(half.emboss(row, 1, on: faces(kind: "cylinder")).volume() - half.volume(), 4.2, within: 0.01)
// ---
// Across tangent faces nothing is distorted. Each quarter turn adds w h² π / 4.
let tin = box(30, 20, 10).fillet(4, edges(parallel: Z))
let sides = faces() - top - bottom
let gain = |solid| solid.volume() - tin.volume()
assert_near(gain(tin.emboss(rect(50, 4, center: true), 0.5, on: sides)), 100 + PI / 2, within: 0.02)
assert_near(gain(tin.emboss(rect(50, 4, center: true), 0.5, on: front, run_on: true)), 100 + PI / 2, within: 0.02)
assert_near(gain(tin.emboss(rect(50, 4, center: true), 0.5, on: front)), 44, within: 1e-6)
assert_near(gain(tin.emboss(rect(50, 40, center: true), -0.5, on: sides)), -250 + 5 * PI / 4, within: 0.05)
assert_near(gain(tin.emboss(rect(150, 4, center: true), -0.5, on: sides)), -2 * (68 + 8 * PI) + PI, within: 0.05)
assert_near(gain(tin.emboss(rect(1, 1), 0.5, on: sides, run_on: false)), 4 + 4 * 0.5 * 0.0625, within: 0.01)
// ---
// A band on a torus, by Pappus: a sector of a ring from 3 to 3.5, over 2 / 3 of a radian.
let ring = torus(10, 3)
let hoop = ring.emboss(rect(100, 2, center: true), 0.5, on: faces())
let moment = 10 * (3.5 ^ 2 - 9) / 3 + (3.5 ^ 3 - 27) / 3 * 2 * sin(60 / PI)
assert_near(hoop.volume() - ring.volume(), 2 * PI * moment, within: 0.1)
assert(topology(hoop).faces == 4, "it closes without a seam")
let crown = ring.emboss(rect(100, 2, center: true), 0.5, on: faces(), at: [10, 0, 3], band: true)
assert_near(crown.volume() - ring.volume(), 2 * PI * 10 * (3.5 ^ 2 - 9) / 3, within: 0.1)
// A tall strap keeps its width over the top of a can: 44 by 4, and half the depth times the curvature more,
// which is 1 / 10 over 14 mm of its length and about 1 / 3 + 1 / 15 over 3 π.
let can = cylinder(10, 20).fillet(3)
let strap = can.emboss(rect(4, 44, center: true), 1, on: faces(), at: [0, -10, 10])
assert_near(strap.volume() - can.volume(), 176 + 2 * (1.4 + 1.2 * PI), within: 1)
// ---
// On freeform and faceted faces, a shallow relief holds about its area times its depth.
let egg = sphere(10).scale([1, 1.2, 1.6])
let duct = loft([rect(30, 30, center: true, radius: 5), circle(10).translate(z: 30)])
let sign = rect(24, 3, center: true) - circle(1)
for [solid, on] in [[egg, faces()], [duct, faces() - top - bottom], [terrain(40, 4, height: 5), faces(kind: "freeform")]] {
  let marked = solid.emboss(sign, -0.1, on: on)
  assert_near((solid.volume() - marked.volume()) / 0.1, sign.area(), within: 2)
  assert(topology(marked).shells == 1)
}
assert(egg.emboss(rect(3, 2), 1, on: faces()).contains([2, -12.2, 1]), "on the front, x to the right")
