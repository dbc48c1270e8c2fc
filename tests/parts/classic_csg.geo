// The textbook tree: a cube and a ball in common, less three rods.
// expect: {"volume": 12567.986621, "area": 5700.599118, "bodies": 1, "genus": 5}
// source: Open CASCADE
let rod = cylinder(8, 50, center: true)
(cube(30, center: true) & sphere(20)) - [rod, rod.rotate(90, axis: X), rod.rotate(90, axis: Y)]
