// An outline of one curve has a corner where it closes. Its area is 120 by Green's theorem; the
// blended areas come from solving for the blend with SciPy.
let drop = bezier([[0, 0], [20, 20], [20, -20], [0, 0]]).close()
assert_near(drop.area(), 120)
assert_near(drop.fillet(1).area(), 119.7678739, 1e-6)
assert_near(drop.chamfer(2).area(), 117.9674261, 1e-6)
assert_near((rect(40, 40, center: true) - drop).fillet(1, [[0, 0]]).area(), 1600 - 119.7678739, 1e-6)

// Extruded, the corner is an edge, and blending that gives the same solid.
let prism = drop.extrude(5)
let crease = edges(parallel: Z, min: X)
assert(len(prism.select(crease)) == 1)
assert_near(prism.fillet(1, crease).volume(), 5 * 119.7678739, 0.05)
// ---
bezier([[0, 0], [20, 20], [20, -20], [0, 0]]).close().fillet(7) // error: does not fit
// ---
// Bevels that would leave nothing are refused.
(circle(5) & rect(20, 20).translate(3, -10)).chamfer(8) // error: does not fit
// ---
// The crease is an edge however the outline is swept, and so is the one corner of a closed way.
let way = bezier([[0, 0], [20, 20], [20, -20], [0, 0]])
let drop = way.close()
assert(len(drop.translate(5).revolve().select(edges(convex: true))) == 1)
assert(len(loft([drop, drop.scale(0.5).translate(z: 5)]).select(edges(kind: "line", convex: true))) == 1)
assert(len(way.scale(3).pipe(1).select(edges())) == 1)
// ---
// A corner inside one spline stays a corner. Each parabola adds two thirds of its triangle.
let knots = [0, 0, 0, 1, 1, 2, 2, 2]
let lens = bspline([[0, 0], [5, -3], [10, 0], [5, 3], [0, 0]], degree: 2, knots: knots).close()
assert_near(lens.area(), 20)
assert(len(lens.extrude(1).select(edges(parallel: Z, convex: true))) == 2)
