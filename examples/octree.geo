// A cube and a ball in common, less three rods, as an octree with one octant taken away.
param depth = 5 in 1..9

let rod = cylinder(8, 50, center: true)
let part = (cube(30, center: true) & sphere(20)) - [rod, rod.rotate(90, axis: X), rod.rotate(90, axis: Y)]

octree(part, depth, rule: "center") - cube(15).translate(0, -15, 0)
