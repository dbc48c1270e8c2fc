// --- steps
assert_near(path([0, 0]).ahead(20).bend(5, 180).ahead(20).bend(5, 180).close().area(), 200 + 25 * PI)
assert(path([0, 0], heading: 90).ahead(3).ahead(4, turn: -90).point(1) == [4, 3])
assert(path([0, 0]).ahead(0, turn: 90).ahead(2).point(1) == [0, 2])
assert(path([1, 1], heading: 90).tangent(0) == [0, 1])
assert(path([0, 0], heading: 90).rotate(90).ahead(2).point(1) == [-2, 0])
assert(path([0, 0], heading: 90).line_to([0, 0]).ahead(2).point(1) == [0, 2])
assert_near(path([0, 0]).bend(2, -90).point(1), [2, -2])
assert_near(path([0, 0]).bend(2, 360).close().area(), 4 * PI)
assert_near(path([0, 0]).bend(2, 0).ahead(1).length(), 1)
assert_near(arc([5, 0], [0, 5], [-5, 0]).ahead(3).point(1), [-5, -3])
assert(path([1, 1]).line_by([3, 0]).line_by([0, 4, 2]).point(1) == [4, 5, 2])
assert(path([0, 0, 7]).ahead(3, turn: 90).point(1) == [0, 3, 7])
assert_near(path([0, 0], heading: Z).ahead(5).bend(2, 90, axis: Y).point(1), [2, 0, 7])
let hexagon = path([0, 0])
for _ in 0..6 { hexagon = hexagon.ahead(4).bend(1, 60) }
assert_near(hexagon.close().area(), 24 * sqrt(3) + 24 + PI)
assert(hexagon.close().extrude(1).topology().faces == 14)
// --- arcs
let start = path([0, 0]).line_to([10, 0])
assert_near(start.arc_to([20, 10]).length(), 10 + 5 * PI)
assert_near(start.arc_to([10, -6]).length(), 10 + 3 * PI)
assert_near(start.arc_to([5, 5]).length(), 10 + 7.5 * PI)
assert_near(start.arc_to([15, 0]).length(), 15)
assert_near(start.arc_to([14, 0, 4]).tangent(1), Z)
assert_near(path([0, 0], heading: 90).arc_to([4, 0]).point(0.5), [2, 2])
let east = path([10, 0])
assert_near(east.arc_to([0, 10], r: 10).line_to([0, 0]).close().area(), 25 * PI)
assert_near(east.arc_to([0, 10], r: -10).line_to([0, 0]).close().area(), 100 - 25 * PI)
assert_near(east.arc_to([0, 10], r: 10, clockwise: true).point(0.5), [10, 10] - [1, 1] * sqrt(50))
assert_near(east.arc_to([-10, 0], r: 10).point(0.5), [0, 10])
assert_near(east.arc_to([-10, 0], d: -20).point(0.5), [0, -10])
assert_near(path([0, 0]).arc_to([1, 1], r: sqrt(2) / 2).length(), PI / sqrt(2))
assert_near(east.arc_to([0, 10], center: [0, 0]).length(), 5 * PI)
assert_near(east.arc_to([0, 10], center: [0, 0], clockwise: true).length(), 15 * PI)
assert_near(east.arc_to([-10, 0], center: [0, 0]).point(0.5), [0, 10])
assert_near(east.arc_to([10, 0], center: [0, 0]).length(), 20 * PI)
assert_near(east.arc_to([7.071, 7.071], center: [0, 0]).point(1), [7.071, 7.071])
assert_near(path([10, 0, 0]).arc_to([0, 0, 10], center: [0, 0, 0]).length(), 5 * PI)
assert(east.arc_to([0, 10], [6, 8]).point(0) == [10, 0])
// --- splines
let bow = spline([[0, 0], [5, 5], [10, 0]], tangents: [[0, 1], [0, -9]])
assert_near([bow.tangent(0), bow.point(0.5), bow.tangent(0.5), bow.tangent(1)], [[0, 1], [5, 5], [1, 0], [0, -1]])
assert_near(spline([[0, 0], [9, 3]], tangents: [0, 90]).tangent(1), [0, 1])
assert_near(spline([[0, 0], [9, 3]], tangents: [90, none]).tangent(0), [0, 1])
assert_near(spline([[0, 0], [9, 3]], tangents: [none, Z]).tangent(1), Z)
let smooth = path([0, 0]).ahead(10).spline_to([[14, 8], [8, 14]], smooth: true, tangent: 180)
assert_near([smooth.tangent(1 / 3), smooth.tangent(1)], [[1, 0], [-1, 0]])
assert(len(smooth.close().select()) == 3 - 1)
// --- joining
let [a, b, c] = [segment([0, 0], [10, 0]), arc([10, 0], [15, 5], [10, 10]), segment([0, 10], [10, 10])]
assert_near((a + b).reverse().point(0), [10, 10])
assert_near((a + b + c).points(), [[0, 0], [10, 0], [10, 10], [0, 10]])
assert_near(union([b, c, a]).points(), [[0, 0], [10, 0], [10, 10], [0, 10]])
assert_near((b.reverse() + a).point(1), [0, 0])
assert_near(close([c, a, b]).area(), 100 + 12.5 * PI)
assert_near(close([a, b, c, segment([0, 0], [0, 10]), circle(2).translate(5, 5).outlines()]).area(), 100 + 8.5 * PI)
assert_near((a + b + c).mirror(X, keep: true).close().area(), 200 + 25 * PI)
assert_near(segment([5, 0], [0, 5]).around(4).close().area(), 50)
let wave = spline([[0, 0], [4, 3], [9, 1], [12, 6]]) + segment([12, 6], [12, 9])
assert_near(wave.reverse().point(0.3), wave.point(0.7))
assert_near(wave.reverse().tangent(0.6), -wave.tangent(0.4))
// --- corners
let elbow = polyline([[0, 0], [10, 0], [10, 10]])
assert_near(elbow.fillet(4).length(), 12 + 2 * PI)
assert_near(elbow.fillet(10).length(), 5 * PI)
assert_near(elbow.chamfer(3).length(), 14 + 3 * sqrt(2))
assert_near(path([0, 0]).ahead(9).ahead(1).ahead(10, turn: 90).fillet(4).length(), 12 + 2 * PI)
assert_near(elbow.line_to([10, 10, 10]).fillet(2).length(), 22 + 2 * PI)
assert_near(elbow.line_to([20, 10]).fillet(2, corners(concave: true)).points()[1], [10, 0])
assert_near(elbow.line_to([0, 10]).line_to([0, 0]).fillet(2).close().area(), 100 - 16 + 4 * PI)
let dee = path([0, -10]).arc_to([0, 10], r: 10).line_to([0, -10])
assert_near(dee.fillet(2).close().area(), dee.close().fillet(2).area())
// The round's centre is 2 from the line and 8 from the origin.
assert_near(path([0, 0]).line_to([10, 0]).arc_to([0, 10], center: [0, 0]).fillet(2).points()[1], [sqrt(60), 0])
// A round runs on over a joint that is no corner: here it leaves a short line for the arc before it.
// Its centre is 4 from the wall at x = 1, and 10 - 4 from the arc's centre at [0, 10].
let ramp = path([-10, 10], heading: -90).bend(10, 90).ahead(1).ahead(20, turn: 90)
assert_near(ramp.fillet(4).points()[2], [1, 10 - sqrt(27)])
assert_near(ramp.close().fillet(4, [1, 0]).area(), ramp.fillet(4).close().area())
assert_near(ramp.chamfer(3).points().map(|p| norm(p - [1, 0]))[1..3], [3, 3])
// --- parallels
let elbow = polyline([[0, 0], [10, 0], [10, 10]])
assert_near(elbow.offset(1).points(), [[0, 1], [9, 1], [9, 10]])
assert_near(elbow.offset(-1).length(), 20 + PI / 2)
assert_near(elbow.offset(-1, join: "sharp").length(), 22)
assert_near(elbow.fillet(4).offset(1).length(), 12 + 1.5 * PI)
assert_near(elbow.fillet(2).offset(2).length(), 16)
assert_near(elbow.fillet(2).offset(3).points(), [[0, 3], [7, 3], [7, 10]])
assert_near(elbow.chamfer(1).offset(3).points(), [[0, 3], [7, 3], [7, 10]])
assert_near(segment([0, 0], [0, 5]).offset(2).points(), [[-2, 0], [-2, 5]])
assert_near(elbow.on("xz").offset(1).point(0), [0, 0, 1])
assert_near(circle(5).outlines()[0].offset(1).length(), 8 * PI)
assert_near(circle(5).outlines()[0].reverse().offset(1).length(), 12 * PI)
// The tip of y = x^2 bends more tightly than 1, so its parallel has a corner on the axis, at 1 + 1/4.
let inner = parabola([-3, 9], [0, 0], [3, 9]).offset(1)
assert_near(inner.points()[1], [0, 1.25], within: 1e-6)
// A parallel is shorter by the distance times the angle turned.
let coil = curve(|a| [cos(a), sin(a)] * (10 + a / 360), 0, 720)
let turned = 720 + atan2(coil.tangent(1).y, coil.tangent(1).x) - atan2(coil.tangent(0).y, coil.tangent(0).x)
assert_near(coil.offset(3).length(), coil.length() - 3 * turned / 1rad, within: 1e-6)
// --- tangents of two circles
let [big, small] = [circle(5), circle(2).translate(10)]
let all = tangents(big, small)
assert_near(all.map(|s| s.length()), [sqrt(91), sqrt(91), sqrt(51), sqrt(51)])
assert_near(all[0].points(), [[1.5, -5 * sqrt(0.91)], [10.6, -2 * sqrt(0.91)]])
assert(all[2].point(0).y < 0 and all[2].point(1).y > 0)
assert([7, 6, 3, 1, 0].map(|x| len(tangents(big, circle(2).translate(x)))) == [2, 2, 0, 0, 0])
assert(len(tangents(arc([5, 0], [0, 5], [-5, 0]), small)) == 2)
assert_near(tangents(circle(3), [5, 0]).map(|s| s.point(0)), [[1.8, -2.4], [1.8, 2.4]])
assert_near(tangents(big.on("xz"), small.on("xz"))[0].point(0), [1.5, 0, -5 * sqrt(0.91)])
assert_near(tangents(p: [5, 0], circle: circle(3)), [[1.8, -2.4], [1.8, 2.4]])
// --- a slot between two points
assert_near(slot([1, 1], [4, 5], 2).area(), 10 + PI)
assert_near(slot([1, 1], [4, 5], width: 2).bounds(), [[0, 0], [5, 6]])
assert_near(slot([1, 1], [1, 1], 2).area(), PI)
// ---
path([0, 0]).ahead(5).arc_to([-3, 0]) // error: lies straight behind
// ---
path([0, 0]).arc_to([10, 0], r: 4) // error: an arc of radius 4 cannot reach
// hint: they are 10 apart
// ---
path([10, 0]).arc_to([0, 9], center: [0, 0]) // error: which is 10 from it, to [0, 9, 0], which is 9
// ---
path([10, 0]).arc_to([0, 10], r: 10, center: [0, 0]) // error: only one of
// ---
path([10, 0]).arc_to([0, 10], clockwise: true) // error: can run only one way
// ---
path([10, 0]).arc_to([0, 10, 3], r: 20) // error: not at one height
// ---
path([0, 0]).arc_to([0, 0]) // error: is at [0, 0, 0] already
// ---
path([0, 0], heading: Z).bend(5, 90) // error: has no left or right
// ---
path([0, 0]).ahead(-1) // error: must be zero or more
// ---
spline([[0, 0], [5, 5], [9, 0]], closed: true, tangents: [X, X]) // error: has no ends
// ---
segment([0, 0], [1, 0]) + segment([1.5, 0], [2, 0]) // error: [1, 0, 0] is 0.5 from [1.5, 0, 0]
// ---
segment([0, 0], [5, 0]).around(3) // error: the curves branch at [0, 0, 0]
// ---
polyline([[0, 0], [10, 0], [10, 4]]).fillet(5) // error: does not fit the corner at [10, 0, 0]
// hint: the largest that fits is 4
// ---
polyline([[0, 0], [10, 0], [10, 2], [0, 2]]).offset(3) // error: leaves no single curve
// ---
helix(5, 2, 1).offset(1) // error: spans no one plane
// ---
tangents(circle(1), rect(3, 3)) // error: not a circle
// ---
tangents(circle(1), circle(1).translate(5, 0, 1)) // error: lie in different planes
