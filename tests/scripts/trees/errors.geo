octree(sphere(1), 13) // error: within the limit of 12
// ---
quadtree(circle(1), 21) // error: within the limit of 20
// ---
octree_from_codes(["0123456701234"], 8) // error: past the limit of 12
// ---
octree_from_codes(["18"], 8) // error: the code "18" cannot have `8` there
// ---
octree_from_codes(["1x2"], 8) // error: cannot have `x` there
// ---
quadtree_from_string("1(011)00", 8) // error: character 6 of the text is `)`
// ---
quadtree_from_string("101", 8) // error: the text ends where
// ---
quadtree_from_nodes([[0, 1, 1, 1], 1], 8) // error: row 0 points to 0
// ---
octree(cube(8), 3).translate(1) // error: 1 mm out of its root
// ---
octree(cube(8), 3) + octree(cube(9), 3) // error: different roots
// hint: the same `origin:` and `size:`
// ---
octree(cube(8), 3) + sphere(2) // error: the solid reaches out of the octree's root
// ---
octree(cube(8), 2, size: 4) // warning: is cut off there
// ---
quadtree(circle(4), 3).rotate(90, axis: X) // error: out of the XY plane
// ---
octree(cube(1) - cube(2), 3) // error: the shape is empty
// ---
strip_tree([[0, 0], [4, 4], [8, 0]], 1).contains([4, 1]) // error: an open line
// ---
strip_tree([[0, 0]], 1) // error: from 2 to 1000000 points
