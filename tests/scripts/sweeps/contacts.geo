// A shared stretch gives its ends, however the curves run over it.
assert(intersections(polyline([[0, 0], [4, 0], [1, 0]]), segment([2, 0], [3, 0])) == [[2, 0], [3, 0]])
assert(intersections(segment([0, 0], [9, 0]), polyline([[1, 0], [6, 0], [3, 0]])) == [[1, 0], [6, 0]])
let there_and_back = bezier([[0, 0], [8, 0], [0, 0]])
assert_near(intersections(there_and_back, there_and_back), [[0, 0], [4, 0]])
// ---
// Where a curve crosses a stretch that it shares, that is no end.
let hook = polyline([[0, 0], [4, 0], [2, 2], [2, -2]])
assert_near(intersections(hook, segment([1, 0], [3, 0])), [[1, 0], [3, 0]])
// ---
// A shared loop gives its first point.
assert_near(intersections(circle(5), circle(5)), [[-5, 0]])
assert_near(intersections(circle(5), circle(5).rotate(33)), [[-5, 0]])
assert_near(intersections(circle(5), plane([0, 0, 0], Z)), [[-5, 0, 0]])
assert_near(intersections(circle(5), sphere(5)), [[-5, 0, 0]])
assert_near(intersections(rect(4, 3), box(4, 3, 2)), [[0, 0, 0]])
assert_near(intersections(circle(5) - circle(2), circle(5) - circle(2)), [[-5, 0], [-2, 0]])
assert_near(intersections(circle(5), circle(5) - circle(2).translate(1)), [[-5, 0]])
// ---
// A stretch on a face ends at the face's border.
assert_near(intersections(circle(5), box(20, 20, 2).translate(-3, -10)), [[-3, -4, 0], [-3, 4, 0]])
let sheet = bezier_surface([[[-3, -9, 0], [-3, 9, 0]], [[9, -9, 0], [9, 9, 0]]])
assert_near(intersections(circle(5), sheet), [[-3, -4, 0], [-3, 4, 0]], 1e-6)
