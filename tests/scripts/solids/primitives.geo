// --- volumes and places
assert_near(box(2, 3, 4).bounds(), [[0, 0, 0], [2, 3, 4]])
assert_near(box([2, 3, 4], center: "xy").bounds(), [[-1, -1.5, 0], [1, 1.5, 4]])
assert_near(cube(2, center: true).centroid(), [0, 0, 0])
assert_near(wedge(6, 2, 3).centroid(), [2, 1, 1])
let solids = [cylinder(d: 4, h: 3), cone(3, 4), cone(3, 4, top: 1), sphere(d: 6), torus(5, 1), pyramid(4, 3, 5)]
assert_near(solids.map(volume), [12 * PI, 12 * PI, 52 * PI / 3, 36 * PI, 10 * PI ^ 2, 30], within: 0.02)

// --- along an axis
assert_near(cylinder(2, 10, axis: -Y).bounds(), [[-2, -10, -2], [2, 0, 2]])
assert_near(cylinder(2, 10, axis: -Z).bounds(), [[-2, -2, -10], [2, 2, 0]])
assert_near(cylinder(2, 10, axis: X, center: true).bounds(), [[-5, -2, -2], [5, 2, 2]])
assert_near(sum(cone(4, 6, axis: [1, 1, 2], center: true).bounds()), [0, 0, 0], within: 0.02)

// --- across flats, and a centred box
assert_near(prism(6, flats: 10, h: 2).bounds()[1], [10 / sqrt(3), 5, 2])
assert_near(sum(prism(3, 6, 2, center: true).bounds()), [0, 0, 0])

// --- from points
let corners = [[0, 0, 0], [6, 0, 0], [0, 6, 0], [0, 0, 6]]
assert_near(polyhedron(corners, [[0, 1, 2], [0, 1, 3], [1, 2, 3], [0, 2, 3]]).volume(), 36)
assert_near([hull(corners).volume(), hull([cube(6), [3, 3, 12]]).volume()], [36, 288])
assert_near((cube(6) & halfspace([1, 1, 1], offset: sqrt(12))).volume(), 36, within: 1e-6)

// --- the hull of flat things
assert_near(hull([circle(2), circle(2).translate(10)]).area(), 40 + 4 * PI)
assert_near(hull(circle(2).on("xz"), circle(2).translate(10).on("xz")).area(), 40 + 4 * PI)
assert_near(hull([[0, 0], [4, 0], [1, 1], [0, 3]]).area(), 6)
assert_near(hull([rect(6, 6), [3, 3, 5]]).volume(), 60)

// ---
box(1, -2, 3) // error: `y` must be greater than zero, not -2
// at: -2
// ---
cylinder(d: 0, h: 1) // error: `d` must be greater than zero, not 0
// ---
sphere(1e308 * 10) // error: `r` must be a finite number
// ---
sphere(1e12) // error: `r` must be within the limit
// ---
cylinder(5, d: 10, h: 1) // error: `r` is given twice, since `d` stands in for it
// ---
cylinder(radius: 5, h: 1) // error: `cylinder` has no parameter `radius`
// hint: did you mean `r`?
// ---
cube(5, centre: true) // error: `cube` has no parameter `centre`
// hint: did you mean `center`?
// ---
cube([1, 2, 3]) // error: `size` must be a number
// hint: box([1, 2, 3])
// ---
box(10, 10, 4, radius: 3) // error: `radius` must be at most 2
// ---
prism(2, 5, 5) // error: `n` must be at least 3
// ---
cylinder(1, 1, axis: [0, 0, 0]) // error: `axis` must be a vector with a length
// ---
polyhedron([X, Y, Z], [[0, 1, 3]]) // error: must be an index into the 3 points, not 3
