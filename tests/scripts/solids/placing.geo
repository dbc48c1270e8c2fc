// --- by the box
let block = box(10, 20, 30)
assert(block.size() == [10, 20, 30] and rect(3, 4).size() == [3, 4])
assert_near(sphere(5).rotate(17, axis: X).size(), [10, 10, 10])
assert([cube(1), {a: cube(1).translate(4)}].size() == [5, 1, 1] and [[1, 2], [4, 0]].size() == [3, 2])
assert(block.align(x: "center", z: "max").bounds() == [[-5, 0, -30], [5, 20, 0]])
assert(block.align("max", to: [3, 4]).bounds() == [[-7, 0, 0], [3, 20, 30]])
assert(cube(2).align(x: "max", y: "center", to: block).bounds() == [[8, 9, 0], [10, 11, 2]])
assert(rect(2, 2).align(x: "center", y: "center").bounds() == [[-1, -1], [1, 1]])
assert(rect(2, 2).align(z: "max", to: block).bounds() == [[0, 0, 30], [2, 2, 30]])
assert([cube(1), cube(1).translate(4)].align(x: "max").map(|c| c.bounds()[0].x) == [-5, -1])
assert(cube(2).beside(block, Z, gap: 1).bounds() == [[0, 0, 31], [2, 2, 33]])
assert(cube(2).beside(block, -X, gap: -1).bounds() == [[-1, 0, 0], [1, 2, 2]])
assert(circle(1).beside(rect(4, 4), [0, 1]).centroid().y == 5)
// --- a mirror that keeps
assert(box(10, 20, 30).mirror(X, keep: true).topology().faces == 6)
assert(box(10, 20, 30).mirror(X, about: [12, 0, 0], keep: true).size().x == 24)
assert_near(polygon([[0, 0], [4, 0], [0, 3]]).mirror(X, keep: true).mirror(Y, keep: true).area(), 24)
assert([[0, 0], [3, 1], [2, 5]].mirror(X, keep: true) == [[0, 0], [3, 1], [2, 5], [-2, 5], [-3, 1]])
assert({a: cube(1)}.mirror(X, keep: true).a.size() == [2, 1, 1])
// --- splitting
let block = box(10, 20, 30)
assert_near(block.split(plane([0, 0, 10], Z)).map(|s| s.volume()), [2000, 4000])
assert_near(block.split(plane([0, 0, 10], -Z)).map(|s| s.volume()), [4000, 2000])
assert_near(block.split("xy").map(|s| s.volume()), [0, 6000])
assert_near(sphere(6).split(plane([0, 0, 0], [1, 2, 3]))[1].volume(), 144 * PI, within: 0.05)
assert_near(rect(10, 4).split(plane([3, 0], X)).map(|s| s.area()), [12, 28])
assert_near(rect(10, 4).on("xz").split(plane([0, 0, 1], Z)).map(|s| s.area()), [10, 30])
assert_near(rect(10, 4).split(plane([0, 0, -1], Z)).map(|s| s.area()), [0, 40])
assert_near(rect(10, 4).split(plane([99, 0], X)).map(|s| s.area()), [40, 0])
assert_near((circle(10) & halfspace(X)).centroid(), [-40 / 3 / PI, 0])
assert_near((halfspace(X) & circle(10) & halfspace(Y)).area(), 25 * PI)
assert_near((circle(10) - (halfspace(X) & halfspace(Y))).area(), 75 * PI)
assert_near((rect(10, 4) - halfspace(Y).rotate(-90).translate(3)).area(), 28)
assert_near((rect(4, 4) & halfspace([1, 1, 1], offset: 4 / sqrt(3))).area(), 8)
// --- bodies
assert_near((cube(1).translate(20) + cube(2)).bodies().map(|s| s.volume()), [8, 1])
assert((cube(1) & cube(1).translate(5)).bodies() == [] and len(cube(1).bodies()) == 1)
let nest = cube(10, center: true) - cube(9.5, center: true) + cube(8, center: true) - cube(2, center: true)
assert_near(nest.bodies().map(|s| s.volume()), [504, 1000 - 9.5 ^ 3])
let balls = sphere(1).at([[8, 0], [0, 8], [0, 0], [4, 0]]).bodies()
assert_near(balls.map(|s| s.centroid()), [[0, 0, 0], [0, 8, 0], [4, 0, 0], [8, 0, 0]], within: 1e-4)
assert_near(balls[2].scale(10).centroid(), [40, 0, 0], within: 1e-3)
assert(len((cube(1) + cube(1).translate(1, 1)).bodies()) == 2)
let rings = circle(9) - circle(8) + (circle(6) - circle(1))
assert_near(rings.bodies().map(|s| s.area()), [35 * PI, 17 * PI])
// --- a face as a sketch
let block = box(10, 20, 30).fillet(2, edges(parallel: Z)).hole(4, at: [5, 5])
assert_near(block.face(top).area(), 200 - 16)
assert_near(block.face(top).extrude(2).bounds(), [[0, 0, 30], [10, 20, 32]])
assert_near(block.face(bottom).extrude(2).bounds(), [[0, 0, -2], [10, 20, 0]])
assert_near(block.face(left).extrude(2).bounds(), [[-2, 2, 0], [0, 18, 30]])
assert(block.face(top).outlines().map(|c| c.kind()).contains("circle"))
assert((block + block.face(top).extrude(5)).topology().faces == block.topology().faces)
assert_near((cube(4) - box(1, 4, 1).translate(1, 0, 3)).face(top).area(), 12)
assert_near((cylinder(5, 20) & halfspace([0, 1, 1], offset: 8)).face(faces(normal: [0, 1, 1])).area(), 25 * PI * sqrt(2), within: 1e-5)
assert_near(cube(10).pocket(cube(10).face(top).offset(-1), 3).volume(), 1000 - 192)
// --- planes
assert_near(circle(1).on("xz", offset: 5).extrude(1).centroid(), [0, -5.5, 0], within: 1e-4)
assert(rect(1, 1, center: true).on(cube(4), right, offset: -1).centroid() == [3, 2, 2])
let turned = plane([1, 2, 3], Z, x: [0, 5, 1])
assert_near(rect(4, 2).on(turned).bounds(), [[-1, 2, 3], [1, 6, 3]])
assert_near([turned.point(1, 0), turned.rotate(90).point(1, 0)], [[1, 3, 3], [-3, 1, 3]])
assert_near(box(2, 8, 9).section(turned).on("xy").size(), [8, 2])
// --- ribs with draft
let slab = box(40, 20, 5)
assert_near(slab.rib(segment([10, 10, 15], [30, 10, 15]), 2, draft: 20).volume(), 4000 + 200 * (2 + 10 * tan(20)), within: 1e-6)
assert_near(slab.rib(segment([10, 10, 15], [30, 10, 15]), 4, draft: -5).volume(), 4000 + 200 * (4 - 10 * tan(5)), within: 1e-6)
// A gusset's length at the depth s under its top is 1.5 s, and its thickness 2 + 2 s tan(5).
let angle = slab + box(5, 20, 30)
let gusset = angle.rib(segment([5, 10, 25], [35, 10, 5]), 2, draft: 5)
assert_near(gusset.volume() - angle.volume(), 600 + 8000 * tan(5), within: 1e-6)
// --- drill points and countersinks
let block = cube(20)
fn removed(drilled) { 8000 - drilled.volume() }
fn frustum(big, small, h) { PI * h / 3 * (big ^ 2 + big * small + small ^ 2) }
let pointed = block.hole(4, at: [9, 9], depth: 10, tip: 118)
assert_near(removed(pointed), 40 * PI + frustum(2, 0, 2 / tan(59)), within: 0.02)
assert(pointed.topology().faces == 8)
assert(block.hole(4, at: [9, 9], depth: 19, tip: 90).topology().genus == 1)
for angle in [60, 82, 120] {
  let deep = 2 / tan(angle / 2)
  let sunk = block.hole(4, at: [9, 9], countersink: [8, angle])
  assert_near(removed(sunk), 4 * PI * (20 - deep) + frustum(4, 2, deep), within: 0.05)
  let stepped = block.hole(4, at: [9, 9], counterbore: [10, 3], countersink: [8, angle], depth: 12)
  assert_near(removed(stepped), 75 * PI + 4 * PI * (9 - deep) + frustum(4, 2, deep), within: 0.05)
}
let [rim, bore] = [0.531in, 0.281in] / 2
let deep = (rim - bore) / tan(41)
assert_near(removed(block.hole("1/4", at: [10, 10], countersink: true)), PI * bore ^ 2 * (20 - deep) + frustum(rim, bore, deep), within: 0.1)
assert_near(block.hole("#6-32", at: [9, 9], fit: "tap").select(faces(kind: "cylinder"))[0].radius, 0.1065in / 2)
// ---
cube(9).hole(3, at: [4, 4], tip: 118) // warning: `tip` does nothing
// ---
cube(9).hole(3, at: [4, 4], countersink: [6, 180]) // error: must be from 1 to 179
// ---
cube(9).hole(3, at: [4, 4], countersink: [7, 60], depth: 3) // error: must be at least 3.464
// ---
cube(1).align() // error: there is no axis to align on
// ---
cube(1).align(x: "centre") // error: must be "min", "center" or "max"
// ---
cube(1).beside(cube(1), [1, 1, 0]) // error: must be X, Y, Z or the opposite
// ---
[1, 2].size() // error: must be a shape
// ---
cube(1).face(top + left) // error: lie in different planes
// ---
sphere(1).face(faces()) // error: a sketch needs a flat face
// ---
plane([0, 0, 0], Z, x: -Z) // error: runs along the plane's normal
// ---
circle(1) + halfspace(X) // error: cannot take the union
