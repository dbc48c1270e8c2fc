polygon([[0, 0], [10, 10], [10, 0], [0, 10]]) // error: crosses itself at [5, 5, 0]
// ---
polygon([[0, 0], [1, 1]]) // error: at least 3 points
// ---
polygon([[0, 0], [1, 1], [2, 2]]) // error: encloses no area
// ---
polygon([[0, 0], [4, 0], [4, 4], [0, 4]], radius: 3) // error: too short for its rounds
// hint: a radius of 2 fits
// ---
path([0, 0]).line_to([5, 0]).line_to([5, 5]).extrude(1) // error: this path is open: it runs from [0, 0, 0] to [5, 5, 0]
// hint: close()
// ---
helix(5, 2, 1).close() // error: does not lie in one plane
// ---
arc([0, 0], [1, 1], [2, 2]) // error: no arc runs from
// ---
spline([[0, 0]]) // error: at least 2 different points
// ---
bspline([[0, 0], [1, 1], [2, 0]], degree: 2, knots: [0, 0, 1, 1]) // error: need 6 knots, not 4
// ---
bspline([[0, 0], [1, 1], [2, 0]], degree: 2, knots: [0, 0, 2, 1, 3, 3]) // error: knot 3 is 1
// ---
bezier([[0, 0], [1, 1], [2, 0]], weights: [1, 0, 1]) // error: weight 1 is 0
// ---
bezier_surface([[[0, 0], [0, 1]], [[1, 0]]]) // error: row 1 has 1 points
// ---
curve(|t| [t, floor(t)], 0, 2.5) // error: jumps
// ---
segment([0, 0], [1, 0]).point(2) // error: from 0 to 1
// ---
circle(2) + circle(2).translate(z: 1) // error: different planes
// ---
(circle(1) - circle(2)).extrude(1) // error: the sketch is empty
// ---
rect(10, 4).fillet(3) // error: does not fit the corner
// hint: the largest that fits is 2
// ---
rect(10, 4).fillet(1, corners(concave: true)) // error: picks no corner
// hint: 4 convex and 0 concave
// ---
circle(2).revolve() // error: crosses the axis
// ---
arc([3, 0], [0, 3], [-3, 0]).pipe(4) // error: folds over itself
// ---
polyline([[0, 0], [5, 0], [2, 0]]).pipe(1) // error: turns straight back at [5, 0, 0]
// ---
loft([circle(5), circle(3)]) // error: lie in one plane
// ---
loft([circle(5) - circle(1), circle(3).translate(z: 5)]) // error: differ in their number of pieces or holes
// ---
circle(1).on(sphere(5), faces()) // error: needs a flat face
// ---
cube(9).boss(circle(1), "next") // error: no next face
// ---
cube(9).rib(segment([9, 4, 9], [20, 4, 0]), 1) // error: runs past the solid
// ---
cube(9).groove(1, 1) // error: no cylindrical face
// ---
tangents([9, 0], ellipse(3, 2)) // error: not a circle
// ---
let doubled = corners()
while true { doubled += doubled } // error: more than the limit of 100000 others
// ---
let chained = corners()
while true { chained += corners() } // error: more than the limit of 100000 others
