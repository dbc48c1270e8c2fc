// The textbook tree: a cube and a ball in common, less three rods.
let rod = cylinder(8, 50, center: true)
(cube(30, center: true) & sphere(20)) - [rod, rod.rotate(90, axis: X), rod.rotate(90, axis: Y)]
